//! The methods that make a string of the elements.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::receiver::{Receiver, skip_gap, this_object};
use crate::builtins::prelude::*;

/// The arrays whose elements are being converted. One that is met again inside itself gives the empty string.
#[derive(Default)]
struct Joining(RefCell<FxHashSet<u64>>);

struct Mark(Rc<Joining>, u64);

impl Mark {
    /// `None` if the array is marked already.
    fn new(cx: &mut Context, array: &Object) -> Option<Self> {
        let (joining, id) = (cx.state::<Joining>(), array.as_value().bits());
        let is_new = joining.0.borrow_mut().insert(id);
        is_new.then(|| Self(joining, id))
    }
}

impl Drop for Mark {
    fn drop(&mut self) {
        self.0.0.borrow_mut().remove(&self.1);
    }
}

fn push_integer(text: &mut StringBuilder, integer: i32) {
    let (mut digits, mut start, mut rest) = ([b'-'; 11], 11, integer.unsigned_abs());
    while rest > 0 || start == 11 {
        start -= 1;
        digits[start] = b'0' + (rest % 10) as u8;
        rest /= 10;
    }
    text.push_units(Units::Latin1(&digits[start - usize::from(integer < 0)..]));
}

fn push_repeatedly(cx: &mut Context, text: &mut StringBuilder, piece: Units<'_>, count: u64) -> Completion<()> {
    let count = if piece.len() == 0 { 0 } else { count };
    (0..count).try_for_each(|_| {
        text.push_units(piece);
        text.poll(cx)
    })
}

/// With `locale_arguments`, each element's `toLocaleString` is called with them.
fn join_with<const TYPED: bool>(
    cx: &mut Context,
    this: &Receiver<TYPED>,
    separator: &JsString,
    locale_arguments: Option<&[Value]>,
) -> Completion<Value> {
    let last = this.length.saturating_sub(1);
    let least = usize::try_from(last.saturating_mul(separator.len() as u64)).unwrap_or(usize::MAX);
    cx.check_string_length(least)?;
    let mut text = StringBuilder::with_capacity(least + this.length.min(1 << 12) as usize * 4);
    let (mut rest, mut separators, mut mark) = (this.all(), 0, None);
    while let Some(index) = rest.next() {
        text.poll(cx)?;
        let value = this.get(cx, index)?;
        if value.is_nullish() {
            skip_gap::<false>(&this.object, &mut rest);
            continue;
        }
        match index - std::mem::replace(&mut separators, index) {
            1 => text.push(separator),
            count => push_repeatedly(cx, &mut text, separator.units(), count)?,
        }
        // Arrays of primitives, which cannot be cyclic, do not pay for the mark.
        if value.is_object() && mark.is_none() {
            let Some(new) = Mark::new(cx, &this.object) else { return Ok(JsString::empty().into()) };
            mark = Some(new);
        }
        match (locale_arguments, value.as_string(), value.as_int()) {
            (Some(arguments), ..) => text.push(&value.invoke(cx, key!("toLocaleString"), arguments)?.to_string(cx)?),
            (_, Some(string), _) => text.push(string),
            (.., Some(integer)) => push_integer(&mut text, integer),
            _ => text.push(&value.to_string(cx)?),
        }
    }
    push_repeatedly(cx, &mut text, separator.units(), last - separators)?;
    Ok(text.finish(cx)?.into())
}

/// <https://tc39.es/ecma262/#sec-array.prototype.join>
pub(crate) fn join<const TYPED: bool>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = Receiver::<TYPED>::of(cx, call)?;
    let separator = if call.arg(0).is_undefined() { text!(",") } else { call.arg(0).to_string(cx)? };
    join_with(cx, &this, &separator, None)
}

/// <https://tc39.es/ecma402/#sup-array.prototype.tolocalestring>
pub(crate) fn to_locale_string<const TYPED: bool>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = Receiver::<TYPED>::of(cx, call)?;
    let arguments = [call.arg(0).clone(), call.arg(1).clone()];
    join_with(cx, &this, &text!(","), Some(if cfg!(feature = "intl") { &arguments } else { &[] }))
}

/// <https://tc39.es/ecma262/#sec-array.prototype.tostring>
pub(super) fn to_string(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this = this_object(cx, call)?;
    let join = this.get(cx, key!("join"))?.into_object().filter(Object::is_callable);
    join.unwrap_or_else(|| cx.intrinsic(Intrinsic::ObjectToString)).call(cx, this.as_value(), &[])
}
