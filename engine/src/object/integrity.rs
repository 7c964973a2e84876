//! Sealing and freezing.

use super::layout::{FIXED_LENGTH, FROZEN, SEALED};
use super::{Attributes, Descriptor, Object};
use crate::{Completion, Context};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Integrity {
    Sealed,
    Frozen,
}

impl Integrity {
    /// The attributes that no property has at this level.
    fn forbidden(self) -> Attributes {
        Attributes::CONFIGURABLE.with(Attributes::WRITABLE, self == Self::Frozen)
    }
}

impl Object {
    /// The level that an ordinary object has been given, which it can never lose.
    fn known_integrity(&self) -> Option<Integrity> {
        match self.sparse() {
            Some(sparse) => sparse.integrity.get(),
            None if self.raw().has(FROZEN) => Some(Integrity::Frozen),
            None => self.raw().has(SEALED).then_some(Integrity::Sealed),
        }
    }

    /// <https://tc39.es/ecma262/#sec-setintegritylevel>
    pub(crate) fn set_integrity(&self, cx: &mut Context, level: Integrity) -> Completion<bool> {
        if self.known_integrity() >= Some(level) {
            return Ok(true);
        } else if !self.prevent_extensions(cx)? {
            return Ok(false);
        }
        let freezes = level == Integrity::Frozen;
        if self.has_only_dense_elements() {
            let fixed_length = if self.is_array_object() { FIXED_LENGTH } else { 0 };
            self.raw().raise(if freezes { SEALED | FROZEN | fixed_length } else { SEALED });
            let lost = level.forbidden();
            self.change_attributes(|_, key, old| if key.is_private() { old } else { old.with(lost, false) });
            return Ok(true);
        }
        for key in self.own_keys(cx)? {
            let mut changes = Descriptor { configurable: Some(false), ..Descriptor::default() };
            if freezes {
                let Some(property) = self.own_property(cx, &key)? else { continue };
                changes.writable = property.value().map(|_| false);
            }
            self.define(cx, &key, changes)?;
        }
        if let Some(sparse) = self.sparse().filter(|_| self.exotic().is_none()) {
            sparse.integrity.set(Some(level));
        }
        Ok(true)
    }

    /// <https://tc39.es/ecma262/#sec-testintegritylevel>
    pub(crate) fn has_integrity(&self, cx: &mut Context, level: Integrity) -> Completion<bool> {
        if self.known_integrity() >= Some(level) {
            return Ok(true);
        } else if self.is_extensible(cx)? {
            return Ok(false);
        }
        // The first element usually settles it, and saves listing the others.
        let first = self.next_index(0).and_then(|index| self.stored_element(index));
        if first.is_some_and(|(_, attributes)| attributes.has(level.forbidden())) {
            return Ok(false);
        }
        for key in self.own_keys(cx)? {
            if self.own_attributes(cx, &key)?.is_some_and(|attributes| attributes.has(level.forbidden())) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
