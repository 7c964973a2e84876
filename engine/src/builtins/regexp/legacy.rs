//! `RegExp.$1` and the other static properties that tell of the latest match.
//!
//! <https://github.com/tc39/proposal-regexp-legacy-features>

use super::search::with_latest;
use crate::builtins::prelude::*;

pub(super) const STATICS: &[Member] = &[
    accessor("input", input, set_input),
    accessor("$_", input, set_input),
    getter("lastMatch", group::<0>),
    getter("$&", group::<0>),
    getter("lastParen", last_paren),
    getter("$+", last_paren),
    getter("leftContext", left_context),
    getter("$`", left_context),
    getter("rightContext", right_context),
    getter("$'", right_context),
    getter("$1", group::<1>),
    getter("$2", group::<2>),
    getter("$3", group::<3>),
    getter("$4", group::<4>),
    getter("$5", group::<5>),
    getter("$6", group::<6>),
    getter("$7", group::<7>),
    getter("$8", group::<8>),
    getter("$9", group::<9>),
];

fn require_constructor(cx: &mut Context, call: Call<'_>) -> Completion<()> {
    if call.this().same_value(cx.intrinsic(Intrinsic::RegExp).as_value()) {
        return Ok(());
    }
    Err(cx.type_error("The properties that tell of the latest match work only on RegExp itself"))
}

/// The part of the latest subject that `pick` chooses.
fn part(
    cx: &mut Context,
    call: Call<'_>,
    pick: fn(crate::regexp::Captures<'_>) -> Option<std::ops::Range<usize>>,
) -> Completion<Value> {
    require_constructor(cx, call)?;
    Ok(with_latest(cx, |latest| {
        let range = pick(latest.matcher.captures()).unwrap_or_default();
        latest.subject.slice(range.start, range.end).into()
    }))
}

fn group<const NUMBER: usize>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    part(cx, call, |captures| captures.get(NUMBER))
}

fn last_paren(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    part(cx, call, |captures| captures.get(captures.len().max(2) - 1))
}

fn left_context(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    part(cx, call, |captures| Some(0..captures.whole().start))
}

fn right_context(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    part(cx, call, |captures| Some(captures.whole().end..usize::MAX))
}

fn input(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    require_constructor(cx, call)?;
    Ok(with_latest(cx, |latest| latest.input.as_ref().unwrap_or(&latest.subject).clone().into()))
}

fn set_input(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    require_constructor(cx, call)?;
    let input = call.arg(0).to_string(cx)?;
    with_latest(cx, |latest| latest.input = Some(input));
    Ok(Value::UNDEFINED)
}
