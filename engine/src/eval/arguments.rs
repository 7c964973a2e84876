//! Arguments objects.

use std::cell::Cell;

use super::environment::Environment;
use crate::context::Layout;
use crate::heap::{Slot, traced};
use crate::object::{Accessor, Class, Exotic, Family, ObjectData, Shape};
use crate::{
    Attributes, Completion, Context, Descriptor, Intrinsic, Object, Property, PropertyKey, Value, WellKnown, key,
};

/// An arguments object with nothing mapped.
pub(super) fn create(cx: &mut Context, callee: &Object, values: &[Value]) -> Object {
    let shows_callee =
        callee.as_closure().and_then(|closure| closure.code.built.get()).is_some_and(|built| built.shows_callee);
    let root = Shape::root(Some(&cx.intrinsic(Intrinsic::ObjectPrototype)), Family::PLAIN);
    let object = Object::with_element_room(Class::Arguments, root, values.len());
    object.extend_elements(values.iter().map(Slot::copy_of));
    let layout = if shows_callee { Layout::SloppyArguments } else { Layout::StrictArguments };
    let shape = cx.layout(layout, |cx| {
        let sample = Object::new(cx);
        add_properties(&sample, property_values(cx, 0, shows_callee.then_some(callee)));
        sample
    });
    object.fill_shape(&shape, property_values(cx, values.len(), shows_callee.then_some(callee)));
    object
}

/// What the slots of `length`, `callee` and `Symbol.iterator` hold. With no callee, that property throws.
fn property_values(cx: &mut Context, length: usize, callee: Option<&Object>) -> [Value; 3] {
    let callee = callee.map(Value::from).unwrap_or_else(|| {
        let thrower = cx.intrinsic(Intrinsic::ThrowTypeError);
        Accessor::stored(Some(thrower.clone()), Some(thrower))
    });
    [length.into(), callee, cx.intrinsic(Intrinsic::ArrayValues).into()]
}

fn add_properties(object: &Object, [length, callee, iterator]: [Value; 3]) {
    let callee_attributes = if callee.is_object() { Attributes::METHOD } else { Attributes::ACCESSOR };
    object.append(key!("length"), length, Attributes::METHOD);
    object.append(key!("callee"), callee, callee_attributes);
    object.append(WellKnown::Iterator.key(), iterator, Attributes::METHOD);
}

/// The cell of an element's parameter and the element's attributes, while it is mapped.
type Mapping = Cell<Option<(u32, Attributes)>>;

/// The data of an arguments object whose elements are also the function's parameters.
struct Mapped {
    environment: Slot,
    /// An element that is mapped is not stored otherwise.
    elements: Box<[Mapping]>,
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
    add_properties(&object, property_values(cx, plain.dense_len(), Some(&callee)));
    object
}

impl Mapped {
    fn entry(&self, key: &PropertyKey) -> Option<&Mapping> {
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
    fn is_arguments(&self) -> bool {
        true
    }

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
