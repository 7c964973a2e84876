//! The conversions behind `TextEncoder` and `TextDecoder`.

use std::cell::RefCell;

use encoding_rs::{Decoder, DecoderResult, Encoding};
use espalier_engine::{Call, Completion, Context, Object, Units, Value};

use crate::host::bytes::{self, utf8};
use crate::host::declare::Method;

pub(crate) const NATIVES: &[Method] =
    &[("decoder", 3, decoder), ("encode", 1, encode), ("encodeInto", 2, encode_into), ("nameOf", 1, name_of)];

fn encode(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let text = call.arg(0).to_string(cx)?;
    cx.reserve(text.len())?;
    Ok(Object::new_uint8_array(cx, utf8(&text).into_owned()).into())
}

/// `(text, view)` gives the code units read and the bytes written.
fn encode_into(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let text = call.arg(0).to_string(cx)?;
    // The converters may scribble past what they report, so they do not get the script's memory.
    let mut scratch = vec![0; bytes::view_length(cx, call.arg(1))?.min(text.len() * 3)];
    let (read, written) = match text.units() {
        Units::Latin1(units) => encoding_rs::mem::convert_latin1_to_utf8_partial(units, &mut scratch),
        Units::Utf16(units) => encoding_rs::mem::convert_utf16_to_utf8_partial(units, &mut scratch),
    };
    bytes::write_at(cx, call.arg(1), 0, &scratch[..written])?;
    Ok(Object::new_array(cx, [read, written]).into())
}

fn labelled(label: &Value) -> Option<&'static Encoding> {
    Encoding::for_label_no_replacement(utf8(label.as_string()?).as_bytes())
}

fn name_of(_: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(labelled(call.arg(0)).map(|encoding| encoding.name().to_ascii_lowercase()).into())
}

/// `(label, isFatal, keepsBom)` gives a function of `(bytes, isLast)`, whose result is `undefined` for a fatal fault.
fn decoder(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let encoding = labelled(call.arg(0)).unwrap_or(encoding_rs::UTF_8);
    let (is_fatal, keeps_bom) = (call.arg(1).to_boolean(), call.arg(2).to_boolean());
    let unfinished = RefCell::new(None);
    let decode = cx.closure("decode", 2, &[], move |cx, call| {
        let length = bytes::read(cx, call.arg(0), <[u8]>::len)?;
        bytes::check_text_length(cx, length)?;
        let mut decoder = unfinished.take().unwrap_or_else(|| match keeps_bom {
            true => encoding.new_decoder_without_bom_handling(),
            false => encoding.new_decoder_with_bom_removal(),
        });
        let is_last = call.arg(1).to_boolean();
        let text = bytes::read(cx, call.arg(0), |bytes| decode_chunk(&mut decoder, bytes, is_last, is_fatal))?;
        if !is_last && text.is_some() {
            unfinished.replace(Some(decoder));
        }
        Ok(text.into())
    });
    Ok(decode.into())
}

fn decode_chunk(decoder: &mut Decoder, bytes: &[u8], is_last: bool, is_fatal: bool) -> Option<String> {
    let mut text = String::with_capacity(decoder.max_utf8_buffer_length(bytes.len())?);
    if is_fatal {
        let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, is_last);
        return (result == DecoderResult::InputEmpty).then_some(text);
    }
    let (result, ..) = decoder.decode_to_string(bytes, &mut text, is_last);
    (result == encoding_rs::CoderResult::InputEmpty).then_some(text)
}
