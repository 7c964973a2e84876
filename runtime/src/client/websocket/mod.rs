//! What the `WebSocket` client needs of bytes.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use espalier_engine::{Call, Completion, Context, ErrorKind, Object, Value};
use sha1::{Digest, Sha1};

use crate::host::bytes;
use crate::host::declare::Method;

pub(crate) const NATIVES: &[Method] = &[("challenge", 0, challenge), ("frame", 2, frame)];

const ACCEPT_SUFFIX: &str = "258EAFA5-E914-47DA-95CA-C5AB0DC85B11";
const IS_FINAL: u8 = 0x80;
const IS_MASKED: u8 = 0x80;

fn random<const N: usize>(cx: &mut Context) -> Completion<[u8; N]> {
    let mut bytes = [0; N];
    let filled = getrandom::fill(&mut bytes);
    filled.map(|()| bytes).map_err(|error| cx.throw_error(ErrorKind::Error, &format!("No random bytes: {error}")))
}

/// A new key, and the answer that a server must give to it. <https://www.rfc-editor.org/rfc/rfc6455#section-4.1>
fn challenge(cx: &mut Context, _call: Call<'_>) -> Completion<Value> {
    let key = STANDARD.encode(random::<16>(cx)?);
    let answer = STANDARD.encode(Sha1::digest(format!("{key}{ACCEPT_SUFFIX}")));
    Ok(Object::new_array(cx, [key, answer]).into())
}

/// `(opcode, payload)` gives a whole masked frame. <https://www.rfc-editor.org/rfc/rfc6455#section-5.2>
fn frame(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let length = bytes::view_length(cx, call.arg(1))?;
    cx.reserve(length)?;
    let mask = random::<4>(cx)?;
    let mut frame = vec![IS_FINAL | bytes::size(call.arg(0)) as u8];
    match length {
        ..126 => frame.push(IS_MASKED | length as u8),
        126..0x10000 => frame.extend([IS_MASKED | 126].into_iter().chain((length as u16).to_be_bytes())),
        _ => frame.extend([IS_MASKED | 127].into_iter().chain((length as u64).to_be_bytes())),
    }
    frame.extend(mask);
    bytes::read(cx, call.arg(1), |payload| {
        frame.extend(payload.iter().enumerate().map(|(at, byte)| byte ^ mask[at % 4]))
    })?;
    Ok(Object::new_uint8_array(cx, frame).into())
}
