//! `WeakRef`.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{require_weak, this_data};
use crate::builtins::prelude::*;
use crate::heap::WeakSlot;

pub(crate) struct WeakRef(pub WeakSlot);
traced!(WeakRef { 0 });
impl ObjectData for WeakRef {}

pub(super) const WEAK_REF: Constructor = Constructor {
    name: "WeakRef",
    length: 1,
    function: construct,
    intrinsics: (Intrinsic::WeakRef, Intrinsic::WeakRefPrototype),
    parents: BASE,
    statics: &[],
    members: &[method("deref", 0, deref), tag("WeakRef")],
};

/// The targets that a script has seen in this turn, by identity.
#[derive(Default)]
struct Kept(RefCell<FxHashMap<u64, Value>>);

/// <https://tc39.es/ecma262/#sec-addtokeptobjects>
fn keep(cx: &mut Context, target: &Value) {
    cx.state::<Kept>().0.borrow_mut().insert(target.bits(), target.clone());
}

/// <https://tc39.es/ecma262/#sec-clear-kept-objects>
pub(super) fn release_targets(cx: &mut Context) {
    cx.state::<Kept>().0.take();
}

/// <https://tc39.es/ecma262/#sec-weak-ref-target>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if call.new_target().is_some() {
        require_weak(cx, call.arg(0), "WeakRef: invalid target")?;
    }
    let prototype = call.prototype_for_new(cx, Intrinsic::WeakRefPrototype)?;
    keep(cx, call.arg(0));
    Ok(Object::with_data(Some(&prototype), WeakRef(WeakSlot::new(call.arg(0)))).into())
}

/// <https://tc39.es/ecma262/#sec-weak-ref.prototype.deref>
fn deref(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let WeakRef(target) = this_data(cx, call, "WeakRef", "deref")?;
    Ok(target.get().inspect(|target| keep(cx, target)).into())
}
