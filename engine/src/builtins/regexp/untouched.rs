//! Tells when no script could observe the steps of a RegExp method, so that they can be skipped.

use std::cell::Cell;
use std::rc::Rc;

use super::pattern::Pattern;
use super::{RegExpData, state};
use crate::builtins::prelude::*;
use crate::object::ShapeGuard;

#[derive(Default)]
pub(super) struct Guards {
    /// The getters of the flags are the built-in ones, and `lastIndex` is writable.
    getters: ShapeGuard,
    /// The id of a shape whose `lastIndex` is writable.
    writable: Cell<u64>,
}

/// The pattern of a RegExp whose `exec` and flags are the built-in ones, and whose `lastIndex` is a writable number.
#[inline]
pub(super) fn pattern(cx: &mut Context, object: &Object) -> Option<Rc<Pattern>> {
    let data = object.data::<RegExpData>()?;
    let untouched =
        has_own_getters(cx, object) && has_own_exec(cx, object) && object.slot(0).peek().as_number().is_some();
    untouched.then(|| data.pattern())
}

/// The same, if a copy made through `Symbol.species` would be untouched too.
pub(super) fn pattern_of_species(cx: &mut Context, object: &Object) -> Option<Rc<Pattern>> {
    let constructor = cx.intrinsic(Intrinsic::RegExp);
    let prototype = cx.intrinsic(Intrinsic::RegExpPrototype);
    let pattern = pattern(cx, object)?;
    let untouched = object.peek_is(key!("constructor"), constructor.as_value())
        && has_getter(cx, &constructor, WellKnown::Species.key(), Intrinsic::RegExpSpecies)
        && matches!(object.peek(WellKnown::Match.key()), Peek::Data(_))
        && has_own_exec(cx, &prototype);
    untouched.then_some(pattern)
}

/// Whether `exec` is this realm's own.
#[inline]
pub(super) fn has_own_exec(cx: &mut Context, object: &Object) -> bool {
    object.peek_is(key!("exec"), cx.intrinsic(Intrinsic::RegExpExec).as_value())
}

/// Whether the getters of a RegExp's flags are this realm's own.
#[inline]
pub(super) fn has_own_getters(cx: &mut Context, object: &Object) -> bool {
    state(cx).guards.getters.holds(object) || check_getters(cx, object)
}

#[inline(never)]
fn check_getters(cx: &mut Context, object: &Object) -> bool {
    let getters = [
        (key!("flags"), Intrinsic::RegExpFlags),
        (key!("hasIndices"), Intrinsic::RegExpHasIndices),
        (key!("global"), Intrinsic::RegExpGlobal),
        (key!("ignoreCase"), Intrinsic::RegExpIgnoreCase),
        (key!("multiline"), Intrinsic::RegExpMultiline),
        (key!("dotAll"), Intrinsic::RegExpDotAll),
        (key!("unicode"), Intrinsic::RegExpUnicode),
        (key!("unicodeSets"), Intrinsic::RegExpUnicodeSets),
        (key!("sticky"), Intrinsic::RegExpSticky),
    ];
    // The guard does not notice when an object's own getter is exchanged.
    let untouched = object.ordinary_attributes(key!("lastIndex")).is_some_and(Attributes::writable)
        && getters.iter().all(|&(key, own)| object.shape().find(key).is_none() && has_getter(cx, object, key, own));
    if untouched {
        state(cx).guards.getters.remember(object);
    }
    untouched
}

fn has_getter(cx: &mut Context, object: &Object, key: &PropertyKey, expected: Intrinsic) -> bool {
    matches!(object.peek(key), Peek::Accessor(Some(getter)) if getter == cx.intrinsic(expected))
}

/// Assigns to the `lastIndex` of an object that is a RegExp.
#[inline]
pub(super) fn set_last_index(cx: &mut Context, regexp: &Object, index: usize) -> Completion<()> {
    if state(cx).guards.writable.get() == regexp.shape().id() {
        regexp.set_slot(0, Slot::new(index));
    } else {
        regexp.set(cx, key!("lastIndex"), index)?;
        state(cx).guards.writable.set(regexp.shape().id());
    }
    Ok(())
}
