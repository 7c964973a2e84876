//! What `querystring` needs for escapes that are not UTF-8.

use espalier_engine::{Call, Completion, Context, Value};

use crate::host::declare::Method;

pub(crate) const NATIVES: &[Method] = &[("decodeLossily", 1, decode_lossily)];

fn decode_lossily(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(call.arg(0).to_object(cx)?.with_bytes(|bytes| String::from_utf8_lossy(bytes).into_owned()).into())
}
