//! Module namespace objects.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::record::Record;
use super::{Module, ModuleStatus};
use crate::eval::Variable;
use crate::heap::{GcSlot, Weight, traced};
use crate::object::{Exotic, ObjectData};
use crate::{Attributes, Completion, Context, Descriptor, Object, Property, PropertyKey, Value, WellKnown};

pub(crate) struct Namespace {
    module: GcSlot<Record>,
    /// Made on first use, since most namespaces that a graph re-exports are never looked at.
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
            let object = Object::with_data(None, Namespace { module: GcSlot::new(&self.0), table: OnceCell::new() });
            object.insert(WellKnown::ToStringTag.key(), "Module", Attributes::NONE);
            object.ordinary_prevent_extensions();
            self.0.namespace.set(&object);
            object
        })
    }
}

impl Namespace {
    #[inline]
    fn table(&self, cx: &mut Context) -> Completion<&Table> {
        self.table.get().map_or_else(|| self.make_table(cx), Ok)
    }

    #[cold]
    fn make_table(&self, cx: &mut Context) -> Completion<&Table> {
        let module = Module(self.module.get());
        if module.status() == ModuleStatus::New {
            return Err(module.not_ready(cx, "loaded"));
        }
        let (mut keys, mut variables) = (Vec::new(), FxHashMap::default());
        for name in module.exported_names() {
            if let Ok(binding) = module.resolve_export(&name) {
                keys.push(PropertyKey::from(&name));
                variables.insert(name.into(), binding.variable(cx));
            }
        }
        Ok(self.table.get_or_init(|| Table { _weight: Weight::new(keys.len() * 40), keys, variables }))
    }

    #[inline]
    fn read(&self, cx: &mut Context, key: &PropertyKey) -> Completion<Option<Value>> {
        let variable = self.table(cx)?.variables.get(key);
        let unready = |cx: &mut Context| {
            let thrown = cx.reference_error(format!("Cannot access '{key}' before initialization"));
            cx.with_help(thrown, |cx| Module(self.module.get()).help_for_early_export(cx, key.as_string()?))
        };
        variable.map(|variable| variable.get().ok_or_else(|| unready(cx))).transpose()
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
        if key.as_symbol().is_some() {
            return object.ordinary_own_property(cx, key);
        }
        Ok(self.read(cx, key)?.map(|value| Property::data(value, Attributes::WRITABLE | Attributes::ENUMERABLE)))
    }

    fn define(&self, cx: &mut Context, object: &Object, key: &PropertyKey, changes: Descriptor) -> Completion<bool> {
        let Some(current) = self.own_property(cx, object, key)? else { return Ok(false) };
        Ok(changes.is_compatible_with(&current)
            && changes.writable.is_none_or(|writable| writable == current.attributes.writable())
            && changes.value.as_ref().zip(current.value()).is_none_or(|(new, old)| new.same_value(old)))
    }

    fn has(&self, cx: &mut Context, object: &Object, key: &PropertyKey) -> Completion<bool> {
        Ok(object.ordinary_attributes(key).is_some() || self.table(cx)?.variables.contains_key(key))
    }

    fn get(&self, cx: &mut Context, object: &Object, key: &PropertyKey, receiver: &Value) -> Completion<Value> {
        if key.as_symbol().is_some() {
            return object.ordinary_own_property(cx, key)?.map_or(Ok(Value::UNDEFINED), |tag| tag.read(cx, receiver));
        }
        Ok(self.read(cx, key)?.into())
    }

    fn set(&self, _: &mut Context, _: &Object, _: &PropertyKey, _: Value, _: &Value) -> Completion<bool> {
        Ok(false)
    }

    fn delete(&self, cx: &mut Context, object: &Object, key: &PropertyKey) -> Completion<bool> {
        Ok(!self.has(cx, object, key)?)
    }

    fn own_keys(&self, cx: &mut Context, object: &Object) -> Completion<Vec<PropertyKey>> {
        Ok(self.table(cx)?.keys.iter().cloned().chain(object.ordinary_own_keys()).collect())
    }
}
