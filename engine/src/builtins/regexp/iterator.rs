//! `Symbol.matchAll`, and the iterator that it makes.

use super::exec::exec_any;
use super::matching::{Letters, take_matched};
use super::{instantiate, this_object, untouched};
use crate::builtins::prelude::*;
use crate::regexp::Flags;

pub(super) const MEMBERS: &[Member] = &[method("next", 0, next).stepping(step), tag("RegExp String Iterator")];

struct Matches {
    /// `undefined` once the iteration is over.
    regexp: Slot,
    subject: JsString,
    global: bool,
    unicode: bool,
}
traced!(Matches { regexp });

impl ObjectData for Matches {}

/// <https://tc39.es/ecma262/#sec-regexp-prototype-%symbol.matchall%>
pub(super) fn match_all(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let regexp = this_object(cx, call, "@@matchAll")?;
    let subject = call.arg(0).to_string(cx)?;
    let (global, unicode, copy) = match untouched::pattern_of_species(cx, regexp) {
        Some(pattern) => (pattern.flags.has(Flags::GLOBAL), pattern.flags.either_unicode(), instantiate(cx, pattern)),
        None => {
            let species = regexp.species_constructor(cx, Intrinsic::RegExp)?;
            let letters = Letters::of(cx, regexp)?;
            (letters.has(b'g'), letters.unicode(), species.construct(cx, &[regexp.clone().into(), letters.0.into()])?)
        }
    };
    let last_index = regexp.get(cx, key!("lastIndex"))?.to_length(cx)?;
    copy.set(cx, key!("lastIndex"), last_index)?;
    let prototype = cx.intrinsic(Intrinsic::RegExpStringIteratorPrototype);
    Ok(Object::with_data(Some(&prototype), Matches { regexp: Slot::new(copy), subject, global, unicode }).into())
}

/// <https://tc39.es/ecma262/#sec-%regexpstringiteratorprototype%.next>
fn next(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let value = step(cx, call.this())?;
    let done = value.is_none();
    Ok(iterator_result(cx, value.into(), done).into())
}

fn step(cx: &mut Context, this: &Value) -> Completion<Option<Value>> {
    let Some(matches) = this.data::<Matches>() else {
        return Err(cx.incompatible_receiver("%RegExpStringIterator%.prototype.next", this));
    };
    let Some(regexp) = matches.regexp.object() else { return Ok(None) };
    let result = exec_any(cx, &regexp, &matches.subject)?;
    match &result {
        Some(result) if matches.global => drop(take_matched(cx, &regexp, result, &matches.subject, matches.unicode)?),
        _ => matches.regexp.set(Value::UNDEFINED),
    }
    Ok(result.map(Value::from))
}
