//! How an object holds one of the crate's values.

use std::borrow::Borrow;

use temporal_rs::{
    Duration, Instant, PlainDate, PlainDateTime, PlainMonthDay, PlainTime, PlainYearMonth, ZonedDateTime,
};

use crate::builtins::prelude::*;

/// A value that one of Temporal's classes holds.
pub(crate) trait Stored: Clone + 'static {
    /// Such as `Temporal.PlainDate`.
    const CLASS: &'static str;
    type Storage: From<Self> + Borrow<Self>;
}

/// A value that is aligned to 16 bytes, which an object's data cannot be.
pub(crate) struct Boxed<T> {
    value: Box<T>,
    _weight: Weight,
}

impl<T> From<T> for Boxed<T> {
    fn from(value: T) -> Self {
        Self { value: Box::new(value), _weight: Weight::new(size_of::<T>()) }
    }
}

impl<T> Borrow<T> for Boxed<T> {
    fn borrow(&self) -> &T {
        &self.value
    }
}

macro_rules! stored {
    ($($type:ident in $storage:ty),* $(,)?) => {
        $(impl Stored for $type {
            const CLASS: &'static str = concat!("Temporal.", stringify!($type));
            type Storage = $storage;
        })*
    };
}

stored!(
    Duration in Boxed<Self>,
    Instant in Boxed<Self>,
    PlainDate in Self,
    PlainDateTime in Self,
    PlainMonthDay in Self,
    PlainTime in Self,
    PlainYearMonth in Self,
    ZonedDateTime in Boxed<Self>,
);

struct Slots<T: Stored>(T::Storage);

impl<T: Stored> Trace for Slots<T> {
    fn trace(&self, _tracer: &mut Tracer) {}
}

impl<T: Stored> ObjectData for Slots<T> {}

/// What `value` holds, if it is a Temporal object of that class.
#[inline]
pub(crate) fn slots<T: Stored>(value: &Value) -> Option<&T> {
    value.data::<Slots<T>>().map(|slots| slots.0.borrow())
}

pub(super) fn with_slots<T: Stored>(prototype: &Object, value: T) -> Value {
    Object::with_data(Some(prototype), Slots::<T>(value.into())).into()
}
