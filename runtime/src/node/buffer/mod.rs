//! The encodings and searches behind `Buffer`.

use base64::Engine;
use base64::engine::general_purpose::{GeneralPurpose, NO_PAD, STANDARD, URL_SAFE_NO_PAD};
use espalier_engine::{Call, Completion, Context, JsString, Object, Units, Value};
use memchr::memmem;

use crate::host::bytes::{self, size, utf8};
use crate::host::declare::Method;

pub(crate) const NATIVES: &[Method] = &[
    ("compare", 2, compare),
    ("decode", 4, decode),
    ("encode", 2, |cx, call| encoded(cx, call).map(|bytes| Object::new_array_buffer(cx, bytes).into())),
    ("find", 4, find),
    ("forgivingBase64", 1, forgiving_base64),
    ("isAscii", 1, |cx, call| bytes::read(cx, call.arg(0), |bytes| bytes.is_ascii().into())),
    ("isUtf8", 1, |cx, call| bytes::read(cx, call.arg(0), |bytes| str::from_utf8(bytes).is_ok().into())),
    ("namedKeys", 1, named_keys),
    ("utf8Length", 1, |cx, call| bytes::read_data(cx, call.arg(0), |bytes| bytes.len().into())),
    ("write", 5, write),
];

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16,
    Latin1,
    Ascii,
    Base64,
    Base64Url,
    Hex,
}

impl Encoding {
    /// `name` is one that `host/encodings.js` has normalised.
    fn named(name: &Value) -> Self {
        match name.as_string().map(utf8).as_deref() {
            Some("utf16le") => Self::Utf16,
            Some("latin1") => Self::Latin1,
            Some("ascii") => Self::Ascii,
            Some("base64") => Self::Base64,
            Some("base64url") => Self::Base64Url,
            Some("hex") => Self::Hex,
            _ => Self::Utf8,
        }
    }

    fn encode(self, text: &JsString) -> Vec<u8> {
        let low_bytes = || text.units().iter().map(|unit| unit as u8);
        match self {
            Self::Utf8 => utf8(text).into_owned().into_bytes(),
            Self::Utf16 => text.units().iter().flat_map(u16::to_le_bytes).collect(),
            Self::Latin1 | Self::Ascii => low_bytes().collect(),
            Self::Base64 | Self::Base64Url => lenient_base64(low_bytes()),
            Self::Hex => {
                let mut digits = low_bytes().map(|digit| char::from(digit).to_digit(16));
                std::iter::from_fn(|| Some((digits.next()?? * 16 + digits.next()??) as u8)).collect()
            }
        }
    }

    /// The most code units that this many bytes can give.
    fn longest_text(self, bytes: usize) -> usize {
        match self {
            Self::Utf8 | Self::Latin1 | Self::Ascii => bytes,
            Self::Utf16 => bytes / 2,
            Self::Base64 | Self::Base64Url => bytes.div_ceil(3).saturating_mul(4),
            Self::Hex => bytes.saturating_mul(2),
        }
    }

    fn decode(self, bytes: &[u8]) -> JsString {
        match self {
            Self::Utf8 => encoding_rs::UTF_8.decode_without_bom_handling(bytes).0.as_ref().into(),
            Self::Utf16 => {
                let units: Vec<_> = bytes.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair)).collect();
                JsString::from_utf16(&units)
            }
            Self::Latin1 => JsString::from_latin1(bytes),
            Self::Ascii => JsString::from_latin1(&bytes.iter().map(|byte| byte & 0x7f).collect::<Vec<_>>()),
            Self::Base64 => STANDARD.encode(bytes).into(),
            Self::Base64Url => URL_SAFE_NO_PAD.encode(bytes).into(),
            Self::Hex => {
                let digits = |byte: &u8| [byte >> 4, byte & 15].map(|half| b"0123456789abcdef"[usize::from(half)]);
                JsString::from_latin1(&bytes.iter().flat_map(digits).collect::<Vec<_>>())
            }
        }
    }
}

/// Takes both alphabets, skips what is in neither, and stops at padding.
fn lenient_base64(text: impl Iterator<Item = u8>) -> Vec<u8> {
    const DECODER: GeneralPurpose =
        GeneralPurpose::new(&base64::alphabet::STANDARD, NO_PAD.with_decode_allow_trailing_bits(true));
    let standard = |digit: u8| match digit {
        b'-' | b'+' => Some(b'+'),
        b'_' | b'/' => Some(b'/'),
        _ => digit.is_ascii_alphanumeric().then_some(digit),
    };
    let mut digits: Vec<_> = text.take_while(|&digit| digit != b'=').filter_map(standard).collect();
    if digits.len() % 4 == 1 {
        digits.pop();
    }
    DECODER.decode(digits).unwrap_or_default()
}

/// The bytes of `(text, encoding)`.
fn encoded(cx: &mut Context, call: Call<'_>) -> Completion<Vec<u8>> {
    let text = call.arg(0).to_string(cx)?;
    cx.reserve(text.len())?;
    Ok(Encoding::named(call.arg(1)).encode(&text))
}

/// `(view, encoding, start, end)`
fn decode(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (encoding, range) = (Encoding::named(call.arg(1)), size(call.arg(2))..size(call.arg(3)));
    bytes::check_text_length(cx, encoding.longest_text(range.len()))?;
    bytes::read(cx, call.arg(0), |bytes| encoding.decode(bytes.get(range).unwrap_or_default()).into())
}

/// `(text, encoding, view, offset, room)`. It writes no part of a character, and gives the number of bytes.
fn write(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let source = encoded(cx, call)?;
    bytes::change(cx, call.arg(2), |target| {
        let target = target.get_mut(size(call.arg(3))..).unwrap_or_default();
        let mut count = source.len().min(target.len()).min(size(call.arg(4)));
        match Encoding::named(call.arg(1)) {
            Encoding::Utf8 => {
                while source.get(count).is_some_and(|byte| byte & 0xc0 == 0x80) {
                    count -= 1;
                }
            }
            Encoding::Utf16 => count &= !1,
            _ => {}
        }
        target[..count].copy_from_slice(&source[..count]);
        count.into()
    })
}

fn compare(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let other = call.arg(1).as_object();
    bytes::read(cx, call.arg(0), |left| other.and_then(|other| other.with_bytes(|right| left.cmp(right) as i32)).into())
}

/// `(haystack, needle, from, isBackward)`
fn find(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (needle, from) = (bytes::read(cx, call.arg(1), <[u8]>::to_vec)?, size(call.arg(2)));
    let found = bytes::read(cx, call.arg(0), |haystack| match call.arg(3).to_boolean() {
        true => memmem::rfind(&haystack[..haystack.len().min(from.saturating_add(needle.len()))], &needle),
        false => memmem::find(haystack.get(from..)?, &needle).map(|at| at + from),
    })?;
    Ok(found.map_or((-1).into(), Value::from))
}

/// What `atob` gives, or `undefined` for bad input.
fn forgiving_base64(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let text = call.arg(0).to_string(cx)?;
    let decoded = match text.units() {
        Units::Latin1(bytes) => data_url::forgiving_base64::decode_to_vec(bytes),
        Units::Utf16(_) => data_url::forgiving_base64::decode_to_vec(utf8(&text).as_bytes()),
    };
    Ok(decoded.ok().map(|bytes| JsString::from_latin1(&bytes)).into())
}

/// The keys of a buffer's own properties, without the cost of listing its indices.
fn named_keys(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let keys = call.arg(0).to_object(cx)?.named_keys();
    Ok(Object::new_array(cx, keys.iter().map(|key| key.to_value())).into())
}
