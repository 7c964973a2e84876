//! The iterator objects that `map`, `zip` and the other lazy helpers give.

use std::cell::Cell;

use crate::builtins::generator::State;
use crate::builtins::prelude::*;

pub(super) const MEMBERS: &[Member] =
    &[method("next", 0, next).stepping(step), method("return", 0, close), tag("Iterator Helper")];

/// What one kind of helper does. Neither method is called after the end or an error, or while one of them runs.
pub(super) trait Steps: Trace + 'static {
    fn next(&self, cx: &mut Context) -> Completion<Option<Value>>;

    /// Closes the iterators that it reads.
    fn close(&self, cx: &mut Context) -> Completion<()>;
}

struct Helper {
    state: Cell<State>,
    steps: Box<dyn Steps>,
}
traced!(Helper { steps });
impl ObjectData for Helper {}

pub(super) fn create(cx: &mut Context, steps: impl Steps) -> Value {
    let helper = Helper { state: Cell::new(State::Unstarted), steps: Box::new(steps) };
    Object::with_data(Some(&cx.intrinsic(Intrinsic::IteratorHelperPrototype)), helper).into()
}

/// The helper that `this` is, unless it is done.
#[inline]
fn resumable<'a>(cx: &mut Context, this: &'a Value, method: &str) -> Completion<Option<&'a Helper>> {
    let Some(helper) = this.data::<Helper>() else {
        return Err(cx.incompatible_receiver(&format!("Iterator Helper.prototype.{method}"), this));
    };
    match helper.state.get() {
        State::Running => Err(cx.type_error("Generator is already running")),
        State::Done => Ok(None),
        State::Unstarted | State::Suspended => Ok(Some(helper)),
    }
}

fn step(cx: &mut Context, this: &Value) -> Completion<Option<Value>> {
    let Some(helper) = resumable(cx, this, "next")? else { return Ok(None) };
    helper.state.set(State::Running);
    let result = cx.guarded(|cx| helper.steps.next(cx), |_| helper.state.set(State::Done));
    helper.state.set(if matches!(result, Ok(Some(_))) { State::Suspended } else { State::Done });
    result
}

/// <https://tc39.es/ecma262/#sec-%iteratorhelperprototype%.next>
fn next(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let value = step(cx, call.this())?;
    let done = value.is_none();
    Ok(iterator_result(cx, value.into(), done).into())
}

/// <https://tc39.es/ecma262/#sec-%iteratorhelperprototype%.return>
fn close(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if let Some(helper) = resumable(cx, call.this(), "return")? {
        helper.state.update(|state| if state == State::Unstarted { State::Done } else { State::Running });
        let result = cx.guarded(|cx| helper.steps.close(cx), |_| helper.state.set(State::Done));
        helper.state.set(State::Done);
        result?;
    }
    Ok(iterator_result(cx, Value::UNDEFINED, true).into())
}
