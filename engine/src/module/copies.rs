//! The modules of a `ShadowRealm`. The loader has one cache for all realms, so each such realm gets its own copies of
//! the modules that the loader gives.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::record::Record;
use super::{ImportRequest, Module};
use crate::context::RealmData;
use crate::heap::{GcSlot, traced};
use crate::{Completion, Context, Realm, Value};

pub(crate) struct Copies {
    /// Where the loader works: the nearest realm around that is not a shadow realm.
    host: GcSlot<RealmData>,
    /// By the identity of the original, which each copy keeps alive.
    by_original: RefCell<FxHashMap<u64, GcSlot<Record>>>,
}
traced!(Copies { host, by_original });

impl Copies {
    /// For a shadow realm that is made in `outer`.
    pub fn within(outer: &Realm) -> Self {
        Self { host: GcSlot::new(&outer.of_loader().0), by_original: RefCell::default() }
    }
}

impl Realm {
    /// The realm in which the loader answers this one's imports.
    pub(super) fn of_loader(&self) -> Self {
        self.0.read().module_copies.get().map_or_else(|| self.clone(), |copies| Self(copies.host.get()))
    }
}

impl Module {
    /// The module that the loader knows this one as.
    pub(super) fn original(&self) -> Self {
        self.0.read().original.get().map_or_else(|| self.clone(), |original| Self(original.get()))
    }
}

/// Turns the loader's answer into one that belongs to `realm`, if that is a shadow realm.
pub(super) fn localize(
    cx: &mut Context,
    request: &ImportRequest,
    realm: &Realm,
    answer: Result<Module, Value>,
) -> Completion<Result<Module, Value>> {
    let Some(copies) = realm.0.read().module_copies.get() else { return Ok(answer) };
    cx.attempt(|cx| {
        cx.in_realm(realm, |cx| {
            let original = answer.map_err(|error| cx.type_error(error.summary()))?;
            let known = copies.by_original.borrow().get(&original.0.id()).map(|copy| Module(copy.get()));
            known.map_or_else(|| make_copy(cx, request, &original), Ok)
        })
    })
}

fn make_copy(cx: &mut Context, request: &ImportRequest, original: &Module) -> Completion<Module> {
    let copy = if request.attribute("type").is_some_and(|kind| *kind == "json") {
        Module::json(cx, original.source())?
    } else if original.0.body.is_some() && original.source_object().is_none() {
        Module::parse(cx, original.source())?
    } else {
        let specifier = request.specifier();
        return Err(
            cx.type_error(format!("A ShadowRealm imports only ES modules and JSON, and '{specifier}' is neither"))
        );
    };
    copy.0.original.get_or_init(|| GcSlot::new(&original.0));
    if let Some(copies) = cx.realm.0.module_copies.get() {
        copies.by_original.borrow_mut().insert(original.0.id(), GcSlot::new(&copy.0));
    }
    Ok(copy)
}
