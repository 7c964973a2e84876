//! Objects that carry Rust data, and may have internal methods of their own.

use std::any::TypeId;

use super::layout::EXOTIC;
use super::{Class, Descriptor, Family, Object, Property, Shape};
use crate::heap::{Trace, Tracer};
use crate::{Completion, Context, PropertyKey, Value};

/// The internal slots of a kind of object. They are shared, so what changes is in a `Cell`, a `RefCell` or a `Slot`.
pub(crate) trait ObjectData: Trace + 'static {
    /// `Data`, `TypedArray`, or `CallableData` for an exotic object that can be called.
    fn class(&self) -> Class {
        Class::Data
    }

    /// `Some(self)` for an exotic object.
    fn as_exotic(&self) -> Option<&dyn Exotic> {
        None
    }

    /// The name of its class, if it is the source object of a kind of module, as a `WebAssembly.Module` is.
    fn module_source_name(&self) -> Option<&'static str> {
        None
    }
}

/// The internal methods in which an exotic object may differ. Each one is the ordinary one by default.
///
/// Those that take a key are used only for the keys that the object [intercepts](Self::intercepts). Such a key must
/// not be among the ordinary dense elements, which are read without asking.
pub(crate) trait Exotic {
    /// For a key that is not an array index, the answer must be the same for all objects of the type.
    fn intercepts(&self, key: &PropertyKey) -> bool;

    /// Whether it is an arguments object with mapped parameters.
    fn is_arguments(&self) -> bool {
        false
    }

    /// Whether the prototype may be something else than the one in the shape.
    fn intercepts_prototype(&self) -> bool {
        false
    }

    fn get_prototype(&self, _cx: &mut Context, object: &Object) -> Completion<Option<Object>> {
        Ok(object.direct_prototype())
    }

    fn set_prototype(&self, _cx: &mut Context, object: &Object, prototype: Option<&Object>) -> Completion<bool> {
        Ok(object.ordinary_set_prototype(prototype))
    }

    fn is_extensible(&self, _cx: &mut Context, object: &Object) -> Completion<bool> {
        Ok(object.ordinary_is_extensible())
    }

    fn prevent_extensions(&self, _cx: &mut Context, object: &Object) -> Completion<bool> {
        object.ordinary_prevent_extensions();
        Ok(true)
    }

    fn own_property(&self, cx: &mut Context, object: &Object, key: &PropertyKey) -> Completion<Option<Property>> {
        object.ordinary_own_property(cx, key)
    }

    fn define(&self, cx: &mut Context, object: &Object, key: &PropertyKey, changes: Descriptor) -> Completion<bool> {
        object.ordinary_define(cx, key, changes)
    }

    fn has(&self, cx: &mut Context, object: &Object, key: &PropertyKey) -> Completion<bool> {
        if self.own_property(cx, object, key)?.is_some() {
            return Ok(true);
        }
        object.direct_prototype().map_or(Ok(false), |prototype| prototype.has_property(cx, key))
    }

    fn get(&self, cx: &mut Context, object: &Object, key: &PropertyKey, receiver: &Value) -> Completion<Value> {
        match (self.own_property(cx, object, key)?, object.direct_prototype()) {
            (Some(property), _) => property.read(cx, receiver),
            (None, Some(prototype)) => prototype.get_with(cx, key, receiver),
            (None, None) => Ok(Value::UNDEFINED),
        }
    }

    fn set(
        &self,
        cx: &mut Context,
        object: &Object,
        key: &PropertyKey,
        value: Value,
        this: &Value,
    ) -> Completion<bool> {
        object.ordinary_set(cx, key, value, this)
    }

    fn delete(&self, _cx: &mut Context, object: &Object, key: &PropertyKey) -> Completion<bool> {
        Ok(object.ordinary_delete(key))
    }

    fn own_keys(&self, _cx: &mut Context, object: &Object) -> Completion<Vec<PropertyKey>> {
        Ok(object.ordinary_own_keys())
    }

    fn is_constructor(&self) -> bool {
        false
    }

    /// Used only if the class is `CallableData`.
    fn call(&self, cx: &mut Context, object: &Object, _this: &Value, _arguments: &[Value]) -> Completion<Value> {
        Err(cx.type_error(format!("{} is not a function", object.as_value().describe())))
    }

    /// Used only if it [is a constructor](Self::is_constructor).
    fn construct(&self, cx: &mut Context, object: &Object, _: &[Value], _new_target: &Object) -> Completion<Object> {
        Err(cx.type_error(format!("{} is not a constructor", object.as_value().describe())))
    }

    /// The object that a proxy or a bound function stands for. A revoked proxy throws.
    fn target(&self, _cx: &mut Context) -> Completion<Option<Object>> {
        Ok(None)
    }
}

struct DataType {
    id: TypeId,
    view: fn(&Object) -> &dyn ObjectData,
}

#[repr(C)]
struct Typed<T> {
    of_type: &'static DataType,
    data: T,
}

impl Object {
    /// An object with no properties that carries `data`.
    #[inline]
    pub(crate) fn with_data<T: ObjectData>(prototype: Option<&Self>, data: T) -> Self {
        fn view<T: ObjectData>(object: &Object) -> &dyn ObjectData {
            // SAFETY: this is reached only through the object that is made below.
            unsafe { object.data_unchecked::<T>() }
        }
        let of_type = const { &DataType { id: TypeId::of::<T>(), view: view::<T> } };
        let (class, is_exotic) = (data.class(), data.as_exotic().is_some());
        assert!(class >= Class::CallableData);
        let family = if is_exotic { Family(std::ptr::from_ref(of_type).addr()) } else { Family::PLAIN };
        // SAFETY: these classes promise a `Typed`.
        let object = unsafe { Self::allocate(class, Shape::root(prototype, family), Typed { of_type, data }) };
        if is_exotic {
            object.raw().raise(EXOTIC);
        }
        object
    }

    #[inline(always)]
    fn data_type(&self) -> Option<&'static DataType> {
        // SAFETY: these classes promise a `Typed`, which starts so.
        (self.class() >= Class::CallableData).then(|| *unsafe { self.tail() })
    }

    #[inline(always)]
    pub(crate) fn is<T: ObjectData>(&self) -> bool {
        self.data_type().is_some_and(|of_type| of_type.id == TypeId::of::<T>())
    }

    /// The object's data, if it is a `T`.
    #[inline(always)]
    pub(crate) fn data<T: ObjectData>(&self) -> Option<&T> {
        self.is::<T>().then(|| {
            self.as_box().touch();
            // SAFETY: the type has just been checked.
            unsafe { self.data_unchecked() }
        })
    }

    /// # Safety
    /// The object must carry a `T`, and no value may be stored through the reference.
    #[inline(always)]
    pub(crate) unsafe fn data_unchecked<T>(&self) -> &T {
        // SAFETY: as the caller promised.
        &unsafe { self.tail::<Typed<T>>() }.data
    }

    pub(crate) fn module_source_name(&self) -> Option<&'static str> {
        (self.data_type()?.view)(self).module_source_name()
    }

    pub(super) fn trace_data(&self, tracer: &mut Tracer) {
        if let Some(of_type) = self.data_type() {
            (of_type.view)(self).trace(tracer);
        }
    }

    #[inline(always)]
    pub(crate) fn exotic(&self) -> Option<&dyn Exotic> {
        if !self.raw().has(EXOTIC) {
            return None;
        }
        self.as_box().touch();
        (self.data_type()?.view)(self).as_exotic()
    }

    #[inline(always)]
    pub(crate) fn exotic_for(&self, key: &PropertyKey) -> Option<&dyn Exotic> {
        self.exotic().filter(|exotic| !key.is_private() && exotic.intercepts(key))
    }
}

impl Value {
    /// The data of the object, if this is one that carries a `T`.
    #[inline(always)]
    pub(crate) fn data<T: ObjectData>(&self) -> Option<&T> {
        self.as_object()?.data()
    }
}
