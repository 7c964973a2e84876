//! Arguments objects.

use std::cell::Cell;

use super::environment::Environment;
use crate::context::Layout;
use crate::heap::{Slot, traced};
use crate::object::{Class, Exotic, Family, ObjectData, Shape};
use crate::syntax::tree::Pattern;
use crate::{
    Attributes, Completion, Context, Descriptor, Intrinsic, Object, Property, PropertyKey, Value, WellKnown, key,
};

/// Whether it is an arguments object, mapped or not.
pub(crate) fn is_arguments(object: &Object) -> bool {
    object.class() == Class::Arguments || object.is::<Mapped>()
}

/// An arguments object with nothing mapped.
pub(super) fn create(cx: &mut Context, callee: &Object, values: &[Value]) -> Object {
    let function = callee.as_closure().and_then(|closure| closure.code.function.as_ref());
    let shows_callee = function.is_some_and(|function| {
        let is_name = |parameter: &crate::syntax::tree::PatternElement| {
            parameter.default.is_none() && matches!(parameter.target, Pattern::Name(_))
        };
        !function.strict && function.rest.is_none() && function.parameters.iter().all(is_name)
    });
    let root = Shape::root(Some(&cx.intrinsic(Intrinsic::ObjectPrototype)), Family::PLAIN);
    let object = Object::with_element_room(Class::Arguments, root, values.len());
    object.extend_elements(values.iter().map(Slot::copy_of));
    if shows_callee {
        let shape = cx.layout(Layout::SloppyArguments, |cx| {
            let sample = Object::new(cx);
            add_properties(cx, &sample, 0, Some(Value::UNDEFINED));
            sample
        });
        object.fill_shape(&shape, [values.len().into(), callee.into(), cx.intrinsic(Intrinsic::ArrayValues).into()]);
    } else {
        add_properties(cx, &object, values.len(), None);
    }
    object
}

fn add_properties(cx: &mut Context, object: &Object, length: usize, callee: Option<Value>) {
    object.append(key!("length"), length.into(), Attributes::METHOD);
    match callee {
        Some(callee) => object.append(key!("callee"), callee, Attributes::METHOD),
        None => {
            let thrower = cx.intrinsic(Intrinsic::ThrowTypeError);
            object.insert_accessor(key!("callee"), Some(thrower.clone()), Some(thrower), Attributes::NONE);
        }
    }
    object.append(WellKnown::Iterator.key(), cx.intrinsic(Intrinsic::ArrayValues).into(), Attributes::METHOD);
}

/// The data of an arguments object whose elements are also the function's parameters.
struct Mapped {
    environment: Slot,
    /// For each element that is still mapped, its parameter's cell and its attributes. It is not stored otherwise.
    elements: Box<[Cell<Option<(u32, Attributes)>>]>,
}
traced!(Mapped { environment });

/// A copy of the fresh arguments object `plain`, in which each element is the cell that `cells` gives for it, if any.
pub(super) fn map(
    cx: &mut Context,
    plain: &Object,
    callee: Object,
    environment: &Value,
    cells: &[Option<u32>],
) -> Object {
    let cells = &cells[..cells.len().min(plain.dense_len())];
    let elements = cells.iter().map(|cell| Cell::new(cell.map(|cell| (cell, Attributes::ALL)))).collect();
    let data = Mapped { environment: Slot::copy_of(environment), elements };
    let object = Object::with_data(Some(&cx.intrinsic(Intrinsic::ObjectPrototype)), data);
    let is_mapped = |index| matches!(cells.get(index), Some(Some(_)));
    let slots = plain.dense().iter().enumerate();
    object.extend_elements(slots.map(|(index, slot)| if is_mapped(index) { Slot::hole() } else { slot.clone() }));
    add_properties(cx, &object, plain.dense_len(), Some(callee.into()));
    object
}

impl Mapped {
    fn entry(&self, key: &PropertyKey) -> Option<&Cell<Option<(u32, Attributes)>>> {
        self.elements.get(key.as_index()? as usize)
    }

    fn property(&self, key: &PropertyKey) -> Option<Property> {
        let (cell, attributes) = self.entry(key)?.get()?;
        Some(Property::data(Environment::of(self.environment.peek()).cell(cell).get(), attributes))
    }
}

impl ObjectData for Mapped {
    fn as_exotic(&self) -> Option<&dyn Exotic> {
        Some(self)
    }
}

/// <https://tc39.es/ecma262/#sec-arguments-exotic-objects>
impl Exotic for Mapped {
    fn intercepts(&self, key: &PropertyKey) -> bool {
        self.entry(key).is_some_and(|entry| entry.get().is_some())
    }

    fn own_property(&self, _cx: &mut Context, _object: &Object, key: &PropertyKey) -> Completion<Option<Property>> {
        Ok(self.property(key))
    }

    fn define(&self, _cx: &mut Context, object: &Object, key: &PropertyKey, changes: Descriptor) -> Completion<bool> {
        let current = self.property(key).filter(|current| changes.is_compatible_with(current));
        let (Some(current), Some(entry)) = (current, self.entry(key)) else { return Ok(false) };
        let Some((cell, _)) = entry.get() else { return Ok(false) };
        if let Some(value) = &changes.value {
            Environment::of(self.environment.peek()).set(cell, Slot::copy_of(value));
        }
        let property = changes.apply_to(Some(current));
        entry.set(Some((cell, property.attributes)).filter(|_| property.attributes.writable()));
        if entry.get().is_none() {
            let (stored, attributes) = property.into_stored();
            object.insert(key, stored, attributes);
        }
        Ok(true)
    }

    fn delete(&self, _cx: &mut Context, _object: &Object, key: &PropertyKey) -> Completion<bool> {
        let entry =
            self.entry(key).filter(|entry| entry.get().is_some_and(|(_, attributes)| attributes.configurable()));
        Ok(entry.and_then(Cell::take).is_some())
    }

    fn own_keys(&self, _cx: &mut Context, object: &Object) -> Completion<Vec<PropertyKey>> {
        let mapped = (0..self.elements.len()).map(PropertyKey::from).filter(|key| self.intercepts(key));
        let mut keys: Vec<_> = mapped.chain(object.ordinary_own_keys()).collect();
        keys.sort_by_key(|key| key.as_index().unwrap_or(u32::MAX));
        Ok(keys)
    }
}
