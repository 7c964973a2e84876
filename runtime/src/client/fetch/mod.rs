//! The natives of `fetch`.

use espalier_engine::{Call, Completion, Context, Object, Value};

use crate::host::declare::Method;
use crate::host::errors::string_argument;
use crate::host::grants::Grant;

pub(crate) const NATIVES: &[Method] = &[
    ("readDataUrl", 1, read_data_url),
    ("requireNetwork", 0, |cx, _| Grant::Network.require(cx).map(|()| Value::UNDEFINED)),
];

/// The media type and the bytes, or `undefined` for a bad URL.
fn read_data_url(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let text = string_argument(cx, "url", call.arg(0))?;
    let Ok(url) = data_url::DataUrl::process(&text) else { return Ok(Value::UNDEFINED) };
    let Ok((bytes, _fragment)) = url.decode_to_vec() else { return Ok(Value::UNDEFINED) };
    let parts = [Value::from(url.mime_type().to_string()), Object::new_uint8_array(cx, bytes).into()];
    Ok(Object::new_array(cx, parts).into())
}
