//! The encodings and searches behind `Buffer`.

use base64::Engine;
use base64::engine::general_purpose::{GeneralPurpose, NO_PAD, STANDARD, URL_SAFE_NO_PAD};
use espalier_engine::{Call, Completion, Context, JsString, Object, Units, Value};
use memchr::memmem;

use crate::host::bytes::{self, size, utf8};
use crate::host::declare::Method;

pub(crate) const NATIVES: &[Method] = &[
    ("callerFile", 0, caller_file),
    ("compare", 2, compare),
    ("decode", 4, decode),
    ("encode", 3, encode),
    ("find", 4, find),
    ("forgivingBase64", 1, forgiving_base64),
    ("isAscii", 1, |cx, call| bytes::read(cx, call.arg(0), |bytes| bytes.is_ascii().into())),
    ("isUtf8", 1, |cx, call| bytes::read(cx, call.arg(0), |bytes| str::from_utf8(bytes).is_ok().into())),
    ("namedKeys", 1, named_keys),
    ("utf8Length", 1, |cx, call| bytes::read_data(cx, call.arg(0), |bytes| bytes.len().into())),
    ("write", 5, write),
];

/// How many bytes a search looks at first.
const FIRST_REACH: usize = 512;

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

    /// The bytes of `text`, or of enough of its start to give the first `room` of them.
    fn encode(self, text: &JsString, room: usize) -> Vec<u8> {
        let needed = match self {
            // The last unit may be the first of a pair.
            Self::Utf8 | Self::Utf16 | Self::Latin1 | Self::Ascii => room.saturating_add(1),
            Self::Hex => room.saturating_mul(2),
            // Any number of characters may have to be skipped.
            Self::Base64 | Self::Base64Url => text.len(),
        };
        let units = match text.units() {
            Units::Latin1(units) => Units::Latin1(&units[..needed.min(units.len())]),
            Units::Utf16(units) => Units::Utf16(&units[..needed.min(units.len())]),
        };
        let low_bytes = || units.iter().map(|unit| unit as u8);
        match self {
            Self::Utf8 => bytes::units_as_utf8(units).into_owned().into_bytes(),
            Self::Utf16 => units.iter().flat_map(u16::to_le_bytes).collect(),
            Self::Latin1 | Self::Ascii => low_bytes().collect(),
            Self::Base64 | Self::Base64Url => lenient_base64(low_bytes(), self.longest_text(room)),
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

/// Takes both alphabets, skips what is in neither, and stops at padding or after `most_digits`.
fn lenient_base64(text: impl Iterator<Item = u8>, most_digits: usize) -> Vec<u8> {
    const DECODER: GeneralPurpose =
        GeneralPurpose::new(&base64::alphabet::STANDARD, NO_PAD.with_decode_allow_trailing_bits(true));
    let standard = |digit: u8| match digit {
        b'-' | b'+' => Some(b'+'),
        b'_' | b'/' => Some(b'/'),
        _ => digit.is_ascii_alphanumeric().then_some(digit),
    };
    let mut digits: Vec<_> = text.take_while(|&digit| digit != b'=').filter_map(standard).take(most_digits).collect();
    if digits.len() % 4 == 1 {
        digits.pop();
    }
    DECODER.decode(digits).unwrap_or_default()
}

/// The bytes of `(text, encoding)`, of which those after the first `room` may be missing.
fn encoded(cx: &mut Context, call: Call<'_>, room: usize) -> Completion<Vec<u8>> {
    let text = call.arg(0).to_string(cx)?;
    cx.reserve(text.len().min(room))?;
    Ok(Encoding::named(call.arg(1)).encode(&text, room))
}

/// `(text, encoding, room)`, where `room` may be left out.
fn encode(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let room = if call.arg(2).is_undefined() { usize::MAX } else { size(call.arg(2)) };
    let bytes = encoded(cx, call, room)?;
    Ok(Object::new_array_buffer(cx, bytes).into())
}

/// `(view, encoding, start, end)`
fn decode(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (encoding, range) = (Encoding::named(call.arg(1)), size(call.arg(2))..size(call.arg(3)));
    bytes::check_text_length(cx, encoding.longest_text(range.len()))?;
    bytes::read_part(cx, call.arg(0), range, |bytes| encoding.decode(bytes).into())
}

/// `(text, encoding, view, offset, room)`. It writes no part of a character, and gives the number of bytes.
fn write(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let offset = size(call.arg(3));
    let room = bytes::view_length(cx, call.arg(2))?.saturating_sub(offset).min(size(call.arg(4)));
    let source = encoded(cx, call, room)?;
    let mut count = source.len().min(room);
    match Encoding::named(call.arg(1)) {
        Encoding::Utf8 => {
            while source.get(count).is_some_and(|byte| byte & 0xc0 == 0x80) {
                count -= 1;
            }
        }
        Encoding::Utf16 => count &= !1,
        _ => {}
    }
    bytes::write_at(cx, call.arg(2), offset, &source[..count])?;
    Ok(count.into())
}

fn compare(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let other = call.arg(1).as_object();
    bytes::read(cx, call.arg(0), |left| other.and_then(|other| other.with_bytes(|right| left.cmp(right) as i32)).into())
}

/// `(haystack, needle, from, isBackward)`. It looks in ever larger parts, so that it takes time by how far it has to go.
fn find(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let needle = bytes::read(cx, call.arg(1), <[u8]>::to_vec)?;
    let length = bytes::view_length(cx, call.arg(0))?;
    let from = size(call.arg(2)).min(length);
    let is_backward = call.arg(3).to_boolean();
    let whole = if is_backward { 0..length.min(from + needle.len()) } else { from..length };
    let mut reach = FIRST_REACH + needle.len();
    loop {
        reach = reach.min(whole.len());
        let start = if is_backward { whole.end - reach } else { whole.start };
        let found = bytes::read_part(cx, call.arg(0), start..start + reach, |part| {
            if is_backward { memmem::rfind(part, &needle) } else { memmem::find(part, &needle) }
        })?;
        match found {
            Some(at) => return Ok((start + at).into()),
            None if reach == whole.len() => return Ok((-1).into()),
            None => reach = reach.saturating_mul(8),
        }
    }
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

/// The name of the script that has called into the module.
fn caller_file(cx: &mut Context, _call: Call<'_>) -> Completion<Value> {
    let sites = cx.call_sites(4);
    Ok(sites.iter().find(|site| !site.source().is_built_in()).map_or("", |site| site.source().name()).into())
}

/// The keys of a buffer's own properties, without the cost of listing its indices.
fn named_keys(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let keys = call.arg(0).to_object(cx)?.named_keys();
    Ok(Object::new_array(cx, keys.iter().map(|key| key.to_value())).into())
}
