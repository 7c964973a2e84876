//! Module namespace objects.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::record::Record;
use super::{Module, ModuleStatus};
use crate::eval::Variable;
use crate::explain::Demand;
use crate::heap::{GcSlot, Weight, traced};
use crate::object::{Exotic, ObjectData};
use crate::{
    Attributes, Completion, Context, Descriptor, ImportPhase, Object, Property, PropertyKey, Value, WellKnown, key,
};

pub(crate) struct Namespace {
    module: GcSlot<Record>,
    is_deferred: bool,
    /// Made on first use, since most namespaces that a graph re-exports are never looked at. A deferred namespace has
    /// it only once its module has run.
    table: OnceCell<Table>,
}
traced!(Namespace { module, table });

struct Table {
    keys: Vec<PropertyKey>,
    variables: FxHashMap<PropertyKey, Variable>,
    _weight: Weight,
}
traced!(Table { variables });

impl Module {
    /// The object that `import * as` gives. Reading an export from it throws until that has been initialised.
    ///
    /// <https://tc39.es/ecma262/#sec-getmodulenamespace>
    pub fn namespace(&self, _cx: &mut Context) -> Object {
        self.0.read().namespace.object().unwrap_or_else(|| {
            let object = Namespace { module: GcSlot::new(&self.0), is_deferred: false, table: OnceCell::new() }.build();
            self.0.namespace.set(&object);
            object
        })
    }

    fn deferred_namespace(&self) -> Object {
        self.0.read().deferred_namespace.object().unwrap_or_else(|| {
            let object = Namespace { module: GcSlot::new(&self.0), is_deferred: true, table: OnceCell::new() }.build();
            self.0.deferred_namespace.set(&object);
            object
        })
    }

    /// What an import of the whole module gives.
    pub(super) fn in_phase(&self, cx: &mut Context, phase: ImportPhase) -> Value {
        match phase {
            ImportPhase::Source => self.source_object().into(),
            ImportPhase::Defer => self.deferred_namespace().into(),
            ImportPhase::Evaluation => self.namespace(cx).into(),
        }
    }
}

impl Object {
    /// If this is the namespace of an `import defer` whose module has not run to its end, that module. Looking at the
    /// object's properties would then run it, or throw.
    pub fn deferred_module(&self) -> Option<Module> {
        let namespace = self.data::<Namespace>().filter(|namespace| namespace.is_deferred)?;
        Some(Module(namespace.module.get())).filter(|module| module.cycle_root().status() != ModuleStatus::Evaluated)
    }
}

impl Namespace {
    fn build(self) -> Object {
        let tag = if self.is_deferred { "Deferred Module" } else { "Module" };
        let object = Object::with_data(None, self);
        object.insert(WellKnown::ToStringTag.key(), tag, Attributes::NONE);
        object.ordinary_prevent_extensions();
        object
    }

    /// Whether `key` never means an export. A promise must be able to give a deferred namespace without running it.
    #[inline]
    fn is_ordinary(&self, key: &PropertyKey) -> bool {
        key.as_symbol().is_some() || self.is_deferred && key == key!("then")
    }

    #[inline]
    fn table(
        &self,
        cx: &mut Context,
        object: &Object,
        demand: Demand,
        key: Option<&PropertyKey>,
    ) -> Completion<&Table> {
        self.table.get().map_or_else(|| self.make_table(cx, object, demand, key), Ok)
    }

    #[cold]
    fn make_table(
        &self,
        cx: &mut Context,
        object: &Object,
        demand: Demand,
        key: Option<&PropertyKey>,
    ) -> Completion<&Table> {
        let module = Module(self.module.get());
        if module.status() == ModuleStatus::New {
            return Err(module.not_ready(cx, "loaded"));
        } else if self.is_deferred {
            module.run_on_demand(cx, demand, key)?;
            // A collection in the meantime has forgotten that the object is being changed.
            object.as_box().touch();
        }
        let (mut keys, mut variables) = (Vec::new(), FxHashMap::default());
        for name in module.exported_names() {
            let key = PropertyKey::from(&name);
            if !self.is_ordinary(&key)
                && let Ok(binding) = module.resolve_export(&name)
            {
                keys.push(key.clone());
                variables.insert(key, binding.variable(cx));
            }
        }
        Ok(self.table.get_or_init(|| Table { _weight: Weight::new(keys.len() * 40), keys, variables }))
    }

    #[inline]
    fn read(&self, cx: &mut Context, object: &Object, demand: Demand, key: &PropertyKey) -> Completion<Option<Value>> {
        let Some(variable) = self.table(cx, object, demand, Some(key))?.variables.get(key) else { return Ok(None) };
        variable.get().map_or_else(|| self.read_unready(cx, key, variable), Ok).map(Some)
    }

    /// The export is lazy, or its declaration has not run.
    #[cold]
    fn read_unready(&self, cx: &mut Context, key: &PropertyKey, variable: &Variable) -> Completion<Value> {
        let module = Module(self.module.get());
        let name = key.as_string().cloned().unwrap_or_else(|| key.to_string().into());
        if let Ok(binding) = module.resolve_export(&name)
            && let Some(own_name) = binding.export_name()
        {
            binding.module.make_export(cx, own_name)?;
        }
        variable.get().ok_or_else(|| {
            let thrown = cx.reference_error(format!("Cannot access '{key}' before initialization"));
            cx.with_help(thrown, |cx| module.help_for_early_export(cx, key.as_string()?))
        })
    }

    fn describe(
        &self,
        cx: &mut Context,
        object: &Object,
        demand: Demand,
        key: &PropertyKey,
    ) -> Completion<Option<Property>> {
        if self.is_ordinary(key) {
            return object.ordinary_own_property(cx, key);
        }
        let value = self.read(cx, object, demand, key)?;
        Ok(value.map(|value| Property::data(value, Attributes::WRITABLE | Attributes::ENUMERABLE)))
    }

    fn contains(&self, cx: &mut Context, object: &Object, demand: Demand, key: &PropertyKey) -> Completion<bool> {
        if self.is_ordinary(key) {
            return Ok(object.ordinary_attributes(key).is_some());
        }
        Ok(self.table(cx, object, demand, Some(key))?.variables.contains_key(key))
    }
}

impl ObjectData for Namespace {
    fn as_exotic(&self) -> Option<&dyn Exotic> {
        Some(self)
    }
}

/// <https://tc39.es/ecma262/#sec-module-namespace-exotic-objects>
impl Exotic for Namespace {
    fn intercepts(&self, _key: &PropertyKey) -> bool {
        true
    }

    fn own_property(&self, cx: &mut Context, object: &Object, key: &PropertyKey) -> Completion<Option<Property>> {
        self.describe(cx, object, Demand::Describe, key)
    }

    fn define(&self, cx: &mut Context, object: &Object, key: &PropertyKey, changes: Descriptor) -> Completion<bool> {
        let Some(current) = self.describe(cx, object, Demand::Define, key)? else { return Ok(false) };
        Ok(changes.is_compatible_with(&current)
            && changes.writable.is_none_or(|writable| writable == current.attributes.writable())
            && changes.value.as_ref().zip(current.value()).is_none_or(|(new, old)| new.same_value(old)))
    }

    fn has(&self, cx: &mut Context, object: &Object, key: &PropertyKey) -> Completion<bool> {
        self.contains(cx, object, Demand::Has, key)
    }

    fn get(&self, cx: &mut Context, object: &Object, key: &PropertyKey, receiver: &Value) -> Completion<Value> {
        if self.is_ordinary(key) {
            return object.ordinary_own_property(cx, key)?.map_or(Ok(Value::UNDEFINED), |tag| tag.read(cx, receiver));
        }
        Ok(self.read(cx, object, Demand::Get, key)?.into())
    }

    fn set(&self, _: &mut Context, _: &Object, _: &PropertyKey, _: Value, _: &Value) -> Completion<bool> {
        Ok(false)
    }

    fn delete(&self, cx: &mut Context, object: &Object, key: &PropertyKey) -> Completion<bool> {
        Ok(!self.contains(cx, object, Demand::Delete, key)?)
    }

    fn own_keys(&self, cx: &mut Context, object: &Object) -> Completion<Vec<PropertyKey>> {
        Ok(self.table(cx, object, Demand::Keys, None)?.keys.iter().cloned().chain(object.ordinary_own_keys()).collect())
    }
}
