//! The specification's operations on objects, which are built from the internal methods.

use super::{Attributes, Bound, Descriptor, Object};
use crate::heap::Slot;
use crate::value::number::MAX_SAFE_INTEGER;
use crate::{Completion, Context, Intrinsic, PropertyKey, Value, WellKnown, key};

/// The most arguments that one call can have.
const MOST_ARGUMENTS: u64 = 1 << 22;

impl Object {
    /// Assigns to a property, as strict code does: a refusal is a TypeError.
    pub fn set(&self, cx: &mut Context, key: &PropertyKey, value: impl Into<Value>) -> Completion<()> {
        let is_done = self.set_with(cx, key, value.into(), self.as_value())?;
        if is_done { Ok(()) } else { Err(self.as_value().refused_assignment(cx, key)) }
    }

    /// `Object.defineProperty`.
    pub fn define(&self, cx: &mut Context, key: &PropertyKey, changes: Descriptor) -> Completion<()> {
        if self.try_define(cx, key, changes)? { Ok(()) } else { Err(self.refused_definition(cx, key)) }
    }

    /// Defines a named data property whose value `make` gives when it is first needed.
    pub fn define_lazy(
        &self,
        cx: &mut Context,
        key: &PropertyKey,
        attributes: Attributes,
        make: impl Fn(&mut Context) -> Completion<Value> + 'static,
    ) -> Completion<()> {
        if key.as_index().is_some()
            || self.exotic().is_some()
            || self.ordinary_attributes(key).is_some()
            || !self.may_add(key)
        {
            let value = make(cx)?;
            return self.define(cx, key, Descriptor::data(value, attributes));
        }
        self.insert_lazy(key, cx.closure("", 0, &[], move |cx, _| make(cx)), attributes);
        Ok(())
    }

    /// Defines a writable, enumerable and configurable property, as an object literal does.
    pub fn create_property(&self, cx: &mut Context, key: &PropertyKey, value: impl Into<Value>) -> Completion<()> {
        if self.try_create_property(cx, key, value.into())? { Ok(()) } else { Err(self.refused_definition(cx, key)) }
    }

    /// <https://tc39.es/ecma262/#sec-deletepropertyorthrow>
    pub(crate) fn delete_or_throw(&self, cx: &mut Context, key: &PropertyKey) -> Completion<()> {
        if self.delete(cx, key)? { Ok(()) } else { Err(self.refused_deletion(cx, key)) }
    }

    /// `Object.hasOwn`.
    #[inline]
    pub fn has_own_property(&self, cx: &mut Context, key: &PropertyKey) -> Completion<bool> {
        Ok(self.own_attributes(cx, key)?.is_some())
    }

    /// Reads the property at an integer index.
    #[inline]
    pub fn get_index(&self, cx: &mut Context, index: u64) -> Completion<Value> {
        self.element(index as usize).map_or_else(|| self.get(cx, &index.into()), Ok)
    }

    /// <https://tc39.es/ecma262/#sec-lengthofarraylike>
    #[inline]
    pub fn length(&self, cx: &mut Context) -> Completion<u64> {
        if self.is_array_object() {
            return Ok(self.array_length().into());
        }
        Ok(self.get(cx, key!("length"))?.to_length(cx)?.min(MAX_SAFE_INTEGER))
    }

    /// The object behind any number of proxies, and with `bound` also bound functions.
    pub(crate) fn innermost_target(&self, cx: &mut Context, bound: bool) -> Completion<Self> {
        let mut object = self.clone();
        while let Some(exotic) = object.exotic().filter(|_| bound || !object.is::<Bound>()) {
            let Some(target) = exotic.target(cx)? else { break };
            object = target;
        }
        Ok(object)
    }

    /// `Array.isArray`.
    #[inline]
    pub fn is_array(&self, cx: &mut Context) -> Completion<bool> {
        Ok(self.is_array_object() || self.exotic().is_some() && self.innermost_target(cx, false)?.is_array_object())
    }

    /// `Object.keys`, as property keys.
    pub fn enumerable_keys(&self, cx: &mut Context) -> Completion<Vec<PropertyKey>> {
        if self.exotic().is_none() {
            let indices = self.element_indices().into_iter().filter(|(_, attributes)| attributes.enumerable());
            let names = self.shape().enumerable_names();
            return Ok(indices.map(|(index, _)| index.into()).chain(names.iter().map(PropertyKey::from)).collect());
        }
        let mut keys = Vec::new();
        for key in self.own_keys(cx)?.into_iter().filter(|key| key.as_symbol().is_none()) {
            if self.own_attributes(cx, &key)?.is_some_and(Attributes::enumerable) {
                keys.push(key);
            }
        }
        Ok(keys)
    }

    /// <https://tc39.es/ecma262/#sec-copydataproperties>
    pub(crate) fn copy_properties(&self, cx: &mut Context, source: &Value, excluded: &[PropertyKey]) -> Completion<()> {
        if source.is_nullish() {
            return Ok(());
        }
        let source = source.to_object(cx)?;
        for key in source.own_keys(cx)?.iter().filter(|key| !excluded.contains(key)) {
            if let Some(property) = source.own_property(cx, key)?.filter(|property| property.attributes.enumerable()) {
                let value =
                    if source.exotic().is_some() { source.get(cx, key) } else { property.read(cx, source.as_value()) };
                self.insert(key, value?, Attributes::ALL);
            }
        }
        Ok(())
    }

    /// <https://tc39.es/ecma262/#sec-speciesconstructor>
    pub(crate) fn species_constructor(&self, cx: &mut Context, default: Intrinsic) -> Completion<Self> {
        let constructor = self.get(cx, key!("constructor"))?;
        if constructor.is_undefined() {
            return Ok(cx.intrinsic(default));
        }
        let Some(constructor) = constructor.as_object() else {
            return Err(cx.type_error("The .constructor property is not an object"));
        };
        let species = constructor.get(cx, WellKnown::Species.key())?;
        if species.is_nullish() {
            return Ok(cx.intrinsic(default));
        }
        let species = species.into_object().filter(Self::is_constructor);
        species.ok_or_else(|| cx.type_error("object.constructor[Symbol.species] is not a constructor"))
    }

    /// <https://tc39.es/ecma262/#sec-getprototypefromconstructor>
    #[inline]
    pub(crate) fn prototype_for_instances(&self, cx: &mut Context, default: Intrinsic) -> Completion<Self> {
        if let Some(prototype) = self.get(cx, key!("prototype"))?.into_object() {
            return Ok(prototype);
        }
        let realm = self.function_realm(cx)?;
        Ok(cx.in_realm(&realm, |cx| cx.intrinsic(default)))
    }

    /// <https://tc39.es/ecma262/#sec-ordinaryhasinstance>
    pub(crate) fn ordinary_has_instance(&self, cx: &mut Context, value: &Value) -> Completion<bool> {
        if let Some(bound) = self.data::<Bound>() {
            cx.poll()?;
            return value.instance_of(cx, bound.function().as_value());
        }
        let Some(object) = value.as_object().filter(|_| self.is_callable()) else { return Ok(false) };
        let prototype = self.get(cx, key!("prototype"))?;
        let Some(prototype) = prototype.as_object() else {
            let shown = prototype.describe_bare();
            return Err(cx.type_error(format!("Function has non-object prototype '{shown}' in instanceof check")));
        };
        object.inherits_from(cx, prototype)
    }

    /// Whether `ancestor` is in the prototype chain.
    #[inline]
    pub(crate) fn inherits_from(&self, cx: &mut Context, ancestor: &Self) -> Completion<bool> {
        let mut link = self.prototype(cx)?;
        while let Some(object) = link {
            if object == *ancestor {
                return Ok(true);
            }
            cx.poll()?;
            link = object.prototype(cx)?;
        }
        Ok(false)
    }
}

impl Value {
    /// Reads a property, as `value[key]` does.
    pub fn get(&self, cx: &mut Context, key: &PropertyKey) -> Completion<Self> {
        if let Some(object) = self.as_object() {
            return object.get_with(cx, key, self);
        } else if let Some(string) = self.as_string() {
            if let Some(unit) = key.as_index().and_then(|index| string.get(index as usize)) {
                return Ok(crate::JsString::from_unit(unit).into());
            } else if key == key!("length") {
                return Ok(string.len().into());
            }
        }
        match cx.prototype_of_primitive(self) {
            Some(prototype) => prototype.get_with(cx, key, self),
            None => Err(cx.type_error(format!("Cannot read properties of {} (reading '{key}')", self.describe()))),
        }
    }

    /// <https://tc39.es/ecma262/#sec-getmethod>
    pub(crate) fn get_method(&self, cx: &mut Context, key: &PropertyKey) -> Completion<Option<Object>> {
        let method = self.get(cx, key)?;
        if method.is_nullish() { Ok(None) } else { method.require_function(cx).cloned().map(Some) }
    }

    /// Calls a method, as `value[key](...arguments)` does.
    pub fn invoke(&self, cx: &mut Context, key: &PropertyKey, arguments: &[Self]) -> Completion<Self> {
        match self.get(cx, key)?.as_function() {
            Some(method) => method.call(cx, self, arguments),
            None => Err(cx.type_error(format!("{}.{key} is not a function", self.describe()))),
        }
    }

    /// The `instanceof` operator.
    pub fn instance_of(&self, cx: &mut Context, target: &Self) -> Completion<bool> {
        let Some(constructor) = target.as_object() else {
            return Err(cx.type_error("Right-hand side of 'instanceof' is not an object"));
        };
        let key = WellKnown::HasInstance.key();
        if !constructor.peek_is(key, cx.intrinsic(Intrinsic::FunctionHasInstance).as_value()) {
            if let Some(method) = target.get_method(cx, key)? {
                return Ok(method.call(cx, target, std::slice::from_ref(self))?.to_boolean());
            } else if !constructor.is_callable() {
                return Err(cx.type_error("Right-hand side of 'instanceof' is not callable"));
            }
        }
        constructor.ordinary_has_instance(cx, self)
    }

    /// <https://tc39.es/ecma262/#sec-createlistfromarraylike>
    pub(crate) fn to_list(&self, cx: &mut Context) -> Completion<Vec<Self>> {
        let Some(object) = self.as_object() else {
            return Err(cx.type_error("CreateListFromArrayLike called on non-object"));
        };
        let length = object.length(cx)?;
        if length > MOST_ARGUMENTS {
            return Err(cx.range_error(format!("Too many arguments in function call (only {MOST_ARGUMENTS} allowed)")));
        }
        cx.reserve(length as usize * size_of::<Self>())?;
        match object.dense().get(..length as usize) {
            Some(slots) if !slots.iter().any(Slot::is_hole) => Ok(slots.iter().map(Slot::get).collect()),
            _ => (0..length).map(|index| object.get_index(cx, index)).collect(),
        }
    }
}
