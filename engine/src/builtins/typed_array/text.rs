//! The methods of `Uint8Array` that convert to and from base64 and hex.

use super::base64::{Alphabet, Decoded, Fault, LastChunk, encode_hex};
use super::{Kind, TypedArray, require_length};
use crate::builtins::prelude::*;

pub(super) const STATICS: &[Member] = &[
    method("fromBase64", 1, |cx, call| from_text(cx, call, Decoder::base64)),
    method("fromHex", 1, |cx, call| from_text(cx, call, Decoder::hex)),
];

pub(super) const MEMBERS: &[Member] = &[
    method("toBase64", 0, to_base64),
    method("setFromBase64", 1, |cx, call| set_from_text(cx, call, Decoder::base64)),
    method("toHex", 0, to_hex),
    method("setFromHex", 1, |cx, call| set_from_text(cx, call, Decoder::hex)),
];

/// <https://tc39.es/ecma262/#sec-validateuint8array>
fn this_bytes<'a>(cx: &mut Context, call: Call<'a>) -> Completion<&'a TypedArray> {
    let array = call.this().as_object().and_then(Object::as_typed_array).filter(|array| array.kind == Kind::Uint8);
    array.ok_or_else(|| call.wrong_receiver(cx, "Uint8Array"))
}

fn option(cx: &mut Context, options: &Value, key: &PropertyKey) -> Completion<Value> {
    match options.as_object() {
        Some(options) => options.get(cx, key),
        None if options.is_undefined() => Ok(Value::UNDEFINED),
        None => Err(cx.type_error(format!("The options must be an object, not {}", options.describe()))),
    }
}

/// An option that is one of some strings. The first is the default.
fn choice<T: Copy>(cx: &mut Context, options: &Value, key: &PropertyKey, choices: &[(&str, T)]) -> Completion<T> {
    let value = option(cx, options, key)?;
    let is_chosen = |name: &str| value.is_undefined() || value.as_string().is_some_and(|chosen| *chosen == name);
    choices.iter().find(|choice| is_chosen(choice.0)).map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|choice| format!("\"{}\"", choice.0)).collect();
        cx.type_error(format!("The option {key} must be {}, not {}", names.join(" or "), value.describe()))
    })
}

fn alphabet(cx: &mut Context, options: &Value) -> Completion<Alphabet> {
    choice(cx, options, key!("alphabet"), &[("base64", Alphabet(*b"+/")), ("base64url", Alphabet(*b"-_"))])
}

/// The arguments of a method that decodes.
struct Decoder<'a> {
    text: &'a JsString,
    base64: Option<(Alphabet, LastChunk)>,
}

type ReadArguments = for<'a> fn(&mut Context, Call<'a>) -> Completion<Decoder<'a>>;

impl Decoder<'_> {
    fn hex<'a>(cx: &mut Context, call: Call<'a>) -> Completion<Decoder<'a>> {
        let text = call.arg(0).as_string().ok_or_else(|| cx.type_error("input argument must be a string"))?;
        Ok(Decoder { text, base64: None })
    }

    fn base64<'a>(cx: &mut Context, call: Call<'a>) -> Completion<Decoder<'a>> {
        const CHOICES: &[(&str, LastChunk)] = &[
            ("loose", LastChunk::Loose),
            ("strict", LastChunk::Strict),
            ("stop-before-partial", LastChunk::StopBeforePartial),
        ];
        let (text, alphabet) = (Self::hex(cx, call)?.text, alphabet(cx, call.arg(1))?);
        Ok(Decoder { text, base64: Some((alphabet, choice(cx, call.arg(1), key!("lastChunkHandling"), CHOICES)?)) })
    }

    fn run(&self, room: usize) -> (Decoded, Result<(), Fault>) {
        let mut decoded = Decoded::default();
        let outcome = match self.base64 {
            Some((alphabet, last)) => decoded.base64(self.text.units(), room, alphabet, last),
            None => decoded.hex(self.text.units(), room),
        };
        (decoded, outcome)
    }
}

/// <https://tc39.es/ecma262/#sec-uint8array.frombase64>, and `fromHex`.
fn from_text(cx: &mut Context, call: Call<'_>, read_arguments: ReadArguments) -> Completion<Value> {
    let (mut decoded, outcome) = read_arguments(cx, call)?.run(usize::MAX);
    outcome.map_err(|fault| cx.syntax_error(fault))?;
    decoded.bytes.shrink_to_fit();
    Ok(Object::new_uint8_array(cx, decoded.bytes).into())
}

/// <https://tc39.es/ecma262/#sec-uint8array.prototype.setfrombase64>, and `setFromHex`.
fn set_from_text(cx: &mut Context, call: Call<'_>, read_arguments: ReadArguments) -> Completion<Value> {
    let array = this_bytes(cx, call)?;
    array.buffer().require_mutable(cx, call, "Uint8Array")?;
    let decoder = read_arguments(cx, call)?;
    let (Decoded { bytes, read }, outcome) = decoder.run(require_length(cx, call, array)?);
    array.buffer().modify(array.bytes(0..bytes.len()), |target| target.copy_from_slice(&bytes));
    outcome.map_err(|fault| cx.syntax_error(fault))?;
    let result = Object::new(cx);
    result.insert(key!("read"), read, Attributes::ALL);
    result.insert(key!("written"), bytes.len(), Attributes::ALL);
    Ok(result.into())
}

/// <https://tc39.es/ecma262/#sec-uint8array.prototype.tobase64>
fn to_base64(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (array, alphabet) = (this_bytes(cx, call)?, alphabet(cx, call.arg(0))?);
    let pads = !option(cx, call.arg(0), key!("omitPadding"))?.to_boolean();
    let length = require_length(cx, call, array)?;
    cx.check_string_length(length.div_ceil(3).saturating_mul(4))?;
    Ok(JsString::from_latin1(&array.buffer().read(array.bytes(0..length), |bytes| alphabet.encode(bytes, pads))).into())
}

/// <https://tc39.es/ecma262/#sec-uint8array.prototype.tohex>
fn to_hex(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let array = this_bytes(cx, call)?;
    let length = require_length(cx, call, array)?;
    cx.check_string_length(length.saturating_mul(2))?;
    Ok(JsString::from_latin1(&array.buffer().read(array.bytes(0..length), encode_hex)).into())
}
