//! `caller` and `arguments` of a sloppy function, which old libraries read.

use super::frame::Frame;
use super::{Closure, arguments};
use crate::{Context, Intrinsic, Property, PropertyKey, PropertyKind, Value, key};

/// Whether reading a property of this name may mean [`of_running_function`].
pub(crate) fn names_a_running_call(key: &PropertyKey) -> bool {
    key == key!("caller") || key == key!("arguments")
}

/// What a sloppy function gives in place of the `property` that it inherits from `Function.prototype`.
///
/// The specification wants one getter for both names, so the getter itself cannot tell which of them is read.
pub(crate) fn of_running_function(
    cx: &mut Context,
    receiver: &Value,
    key: &PropertyKey,
    property: &Property,
) -> Option<Value> {
    let PropertyKind::Accessor { get: Some(getter), .. } = &property.kind else { return None };
    let function = receiver.as_object().filter(|_| names_a_running_call(key))?;
    let realm = function.as_closure().filter(|closure| closure.is_sloppy_function())?.realm();
    if realm.existing(Intrinsic::ThrowTypeError).as_ref() != Some(getter) {
        return None;
    }
    let mut frames = Frame::running();
    let Some(frame) = frames.find(|frame| frame.callee() == *function) else { return Some(Value::NULL) };
    if key == key!("arguments") {
        return Some(cx.in_realm(&realm, |cx| arguments::create(cx, function, &frame.arguments())).into());
    }
    // The code of an `eval` stands for the function that runs it.
    let caller = frames.map(Frame::callee).find(|callee| callee.as_closure().and_then(Closure::span).is_some());
    let is_shown = |closure: &Closure| !closure.code.strict && !closure.is_async() && !closure.is_generator();
    Some(caller.filter(|caller| caller.as_closure().is_some_and(is_shown)).map_or(Value::NULL, Value::from))
}
