//! Properties and property descriptors.

use super::{Accessor, Object};
use crate::{Completion, Context, Value, key};

/// Whether a property is writable, enumerable and configurable. Combine them with `|`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Attributes(u8);

impl Attributes {
    /// None of the three.
    pub const NONE: Self = Self(0);
    /// Its value can be changed.
    pub const WRITABLE: Self = Self(1);
    /// It shows in `for…in` and `Object.keys`.
    pub const ENUMERABLE: Self = Self(2);
    /// It can be deleted and defined again.
    pub const CONFIGURABLE: Self = Self(4);
    /// All three, as an assignment gives.
    pub const ALL: Self = Self(7);
    /// Writable and configurable, as the methods of classes are.
    pub const METHOD: Self = Self(5);
    /// The slot holds an [`Accessor`].
    pub(crate) const ACCESSOR: Self = Self(8);
    /// The slot holds the function that makes the value.
    pub(crate) const LAZY: Self = Self(16);

    #[inline(always)]
    pub(crate) const fn has(self, any: Self) -> bool {
        self.0 & any.0 != 0
    }

    #[inline(always)]
    pub(crate) const fn with(self, bits: Self, on: bool) -> Self {
        Self(if on { self.0 | bits.0 } else { self.0 & !bits.0 })
    }

    /// Whether the slot holds the property's value itself.
    #[inline(always)]
    pub(crate) const fn is_plain(self) -> bool {
        !self.has(Self(Self::ACCESSOR.0 | Self::LAZY.0))
    }

    /// Whether it is a data property whose value can be changed.
    #[inline(always)]
    pub const fn writable(self) -> bool {
        self.has(Self::WRITABLE)
    }

    /// Whether it shows in `for…in` and `Object.keys`.
    #[inline(always)]
    pub const fn enumerable(self) -> bool {
        self.has(Self::ENUMERABLE)
    }

    /// Whether it can be deleted and defined again.
    #[inline(always)]
    pub const fn configurable(self) -> bool {
        self.has(Self::CONFIGURABLE)
    }
}

impl std::ops::BitOr for Attributes {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// An own property of an object.
#[derive(Clone, Debug)]
pub struct Property {
    /// Its value, or its getter and setter.
    pub kind: PropertyKind,
    /// Its attributes.
    pub attributes: Attributes,
}

/// What a [`Property`] holds.
#[derive(Clone, Debug)]
pub enum PropertyKind {
    /// A value.
    Data(Value),
    /// Functions that run when it is read and written.
    Accessor {
        /// The getter.
        get: Option<Object>,
        /// The setter.
        set: Option<Object>,
    },
}

impl Property {
    #[inline]
    pub(crate) fn data(value: impl Into<Value>, attributes: Attributes) -> Self {
        Self { kind: PropertyKind::Data(value.into()), attributes }
    }

    pub(crate) fn value(&self) -> Option<&Value> {
        match &self.kind {
            PropertyKind::Data(value) => Some(value),
            PropertyKind::Accessor { .. } => None,
        }
    }

    /// From the contents of a slot.
    pub(super) fn from_stored(stored: Value, attributes: Attributes) -> Self {
        let kind = match Accessor::of(&stored) {
            Some(accessor) => PropertyKind::Accessor { get: accessor.getter(), set: accessor.setter() },
            None => PropertyKind::Data(stored),
        };
        Self { kind, attributes: attributes.with(Attributes::ACCESSOR, false) }
    }

    /// To the contents of a slot.
    pub(crate) fn into_stored(self) -> (Value, Attributes) {
        match self.kind {
            PropertyKind::Data(value) => (value, self.attributes),
            PropertyKind::Accessor { get, set } => {
                (Accessor::stored(get, set), self.attributes.with(Attributes::WRITABLE, false) | Attributes::ACCESSOR)
            }
        }
    }
}

/// The changes that `Object.defineProperty` asks for. What is `None` stays as it is.
#[derive(Clone, Debug, Default)]
pub struct Descriptor {
    /// The value.
    pub value: Option<Value>,
    /// The getter, or `Some(None)` for `undefined`.
    pub get: Option<Option<Object>>,
    /// The setter, or `Some(None)` for `undefined`.
    pub set: Option<Option<Object>>,
    /// Whether the value can be changed.
    pub writable: Option<bool>,
    /// Whether it shows in `for…in` and `Object.keys`.
    pub enumerable: Option<bool>,
    /// Whether it can be deleted and defined again.
    pub configurable: Option<bool>,
}

impl From<Property> for Descriptor {
    fn from(Property { kind, attributes }: Property) -> Self {
        let (enumerable, configurable) = (Some(attributes.enumerable()), Some(attributes.configurable()));
        let common = Self { enumerable, configurable, ..Self::default() };
        match kind {
            PropertyKind::Data(value) => Self { value: Some(value), writable: Some(attributes.writable()), ..common },
            PropertyKind::Accessor { get, set } => Self { get: Some(get), set: Some(set), ..common },
        }
    }
}

impl Descriptor {
    /// A whole data property.
    pub fn data(value: impl Into<Value>, attributes: Attributes) -> Self {
        Property::data(value, attributes).into()
    }

    /// A whole accessor property.
    pub fn accessor(get: Option<Object>, set: Option<Object>, attributes: Attributes) -> Self {
        Property { kind: PropertyKind::Accessor { get, set }, attributes }.into()
    }

    pub(crate) fn is_accessor(&self) -> bool {
        self.get.is_some() || self.set.is_some()
    }

    pub(crate) fn is_data(&self) -> bool {
        self.value.is_some() || self.writable.is_some()
    }

    /// <https://tc39.es/ecma262/#sec-iscompatiblepropertydescriptor>, for a property that exists.
    pub(crate) fn is_compatible_with(&self, current: &Property) -> bool {
        let attributes = current.attributes;
        if attributes.configurable() {
            return true;
        } else if self.configurable == Some(true) || self.enumerable == Some(!attributes.enumerable()) {
            return false;
        }
        match &current.kind {
            PropertyKind::Accessor { get, set } => {
                let keeps = |new: &Option<Option<Object>>, old| new.as_ref().is_none_or(|new| new == old);
                !self.is_data() && keeps(&self.get, get) && keeps(&self.set, set)
            }
            PropertyKind::Data(value) => {
                let keeps = self.writable != Some(true) && self.value.as_ref().is_none_or(|new| new.same_value(value));
                !self.is_accessor() && (attributes.writable() || keeps)
            }
        }
    }

    /// The property that results from these changes. With no `current`, what is missing gets its default.
    pub(crate) fn apply_to(self, current: Option<Property>) -> Property {
        let Property { kind, attributes } = current.unwrap_or(Property::data(Value::UNDEFINED, Attributes::NONE));
        let attributes = attributes
            .with(Attributes::WRITABLE, self.writable.unwrap_or(attributes.writable()) && !self.is_accessor())
            .with(Attributes::ENUMERABLE, self.enumerable.unwrap_or(attributes.enumerable()))
            .with(Attributes::CONFIGURABLE, self.configurable.unwrap_or(attributes.configurable()));
        let kind = match kind {
            PropertyKind::Accessor { get, set } if !self.is_data() => {
                PropertyKind::Accessor { get: self.get.unwrap_or(get), set: self.set.unwrap_or(set) }
            }
            _ if self.is_accessor() => PropertyKind::Accessor { get: self.get.flatten(), set: self.set.flatten() },
            PropertyKind::Data(value) => PropertyKind::Data(self.value.unwrap_or(value)),
            PropertyKind::Accessor { .. } => PropertyKind::Data(self.value.unwrap_or_default()),
        };
        Property { kind, attributes }
    }

    /// <https://tc39.es/ecma262/#sec-topropertydescriptor>
    pub(crate) fn from_value(cx: &mut Context, source: &Value) -> Completion<Self> {
        let Some(source) = source.as_object() else {
            return Err(cx.type_error(format!("Property description must be an object: {}", source.describe_bare())));
        };
        let field = |cx: &mut Context, key| source.has_property(cx, key)?.then(|| source.get(cx, key)).transpose();
        let function = |cx: &mut Context, key, role: &str| match field(cx, key)? {
            Some(value) if !value.is_undefined() && value.as_function().is_none() => {
                Err(cx.type_error(format!("{role} must be a function: {}", value.describe_bare())))
            }
            value => Ok(value.map(Value::into_object)),
        };
        let descriptor = Self {
            enumerable: field(cx, key!("enumerable"))?.map(|value| value.to_boolean()),
            configurable: field(cx, key!("configurable"))?.map(|value| value.to_boolean()),
            value: field(cx, key!("value"))?,
            writable: field(cx, key!("writable"))?.map(|value| value.to_boolean()),
            get: function(cx, key!("get"), "Getter")?,
            set: function(cx, key!("set"), "Setter")?,
        };
        if descriptor.is_accessor() && descriptor.is_data() {
            return Err(cx.type_error(
                "Invalid property descriptor. Cannot both specify accessors and a value or writable attribute",
            ));
        }
        Ok(descriptor)
    }

    /// <https://tc39.es/ecma262/#sec-frompropertydescriptor>
    pub(crate) fn into_object(self, cx: &mut Context) -> Object {
        let object = Object::new(cx);
        let fields = [
            (key!("value"), self.value),
            (key!("writable"), self.writable.map(Value::from)),
            (key!("get"), self.get.map(Value::from)),
            (key!("set"), self.set.map(Value::from)),
            (key!("enumerable"), self.enumerable.map(Value::from)),
            (key!("configurable"), self.configurable.map(Value::from)),
        ];
        for (key, value) in fields {
            if let Some(value) = value {
                object.insert(key, value, Attributes::ALL);
            }
        }
        object
    }
}
