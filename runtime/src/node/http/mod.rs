//! The natives of `http`: the parser behind `HTTPParser`, and the checks of what is sent.

mod head;
mod parser;

use std::cell::{Cell, RefCell};

use espalier_engine::{Call, Completion, Context, ErrorKind, JsString, Object, Units, Value, key};

use self::head::{Fault, Field, Leniency, METHODS};
use self::parser::{Event, Parser, Reading};
use crate::host::bytes::{self, size};
use crate::host::declare::Method;

pub(crate) const PARSER_NATIVES: &[Method] = &[
    ("createState", 0, |_, _| Ok(Object::with_host_data(None, Shared::default()).into())),
    ("execute", 3, execute),
    ("finish", 2, finish),
    ("listMethods", 0, |cx, _| Ok(Object::new_array(cx, METHODS.iter().copied()).into())),
    ("progress", 1, progress),
    ("reset", 4, reset),
];

pub(crate) const FIELD_NATIVES: &[Method] = &[
    ("isToken", 1, |_, call| Ok(is_token(call.arg(0)).into())),
    ("isValue", 2, |cx, call| Ok(is_value(&call.arg(0).to_string(cx)?, call.arg(1).to_boolean()).into())),
    ("judgeField", 3, judge_field),
];

/// The indices under which an `HTTPParser` has its callbacks.
#[derive(Clone, Copy)]
enum Callback {
    Begin,
    Trailers,
    Head,
    Body,
    End,
}

#[derive(Default)]
struct Shared {
    parser: RefCell<Parser>,
    /// Counts resets, so that one made by a callback ends the call that it came from.
    generation: Cell<u32>,
}

fn shared<'a>(cx: &mut Context, state: &'a Value) -> Completion<&'a Shared> {
    state.as_object().and_then(Object::host_data).ok_or_else(|| cx.type_error("Illegal invocation"))
}

/// `(state, readsResponses, mostHeadBytes, leniency)`
fn reset(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let shared = shared(cx, call.arg(0))?;
    let reading = if call.arg(1).to_boolean() { Reading::Responses } else { Reading::Requests };
    shared.parser.replace(Parser::new(reading, size(call.arg(2)), Leniency(size(call.arg(3)) as u32)));
    shared.generation.set(shared.generation.get().wrapping_add(1));
    Ok(Value::UNDEFINED)
}

/// `(state)` gives `[milliseconds, awaitsHead, isBetweenMessages]`. The time is 0 if no message is awaited.
fn progress(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let parser = shared(cx, call.arg(0))?.parser.borrow();
    let elapsed = parser.began.map_or(0.0, |began| began.elapsed().as_secs_f64() * 1000.0);
    let facts = [Value::from(elapsed), parser.awaits_head().into(), parser.is_between_messages().into()];
    Ok(Object::new_array(cx, facts).into())
}

fn notify(cx: &mut Context, owner: &Object, callback: Callback, arguments: &[Value]) -> Completion<Value> {
    match owner.get_index(cx, callback as u64)?.as_function() {
        Some(function) => function.call(cx, owner.as_value(), arguments),
        None => Ok(Value::UNDEFINED),
    }
}

fn parse_error(cx: &mut Context, Fault(code, reason): Fault, at: usize) -> Completion<Value> {
    let error = cx.new_error(ErrorKind::Error, &format!("Parse Error: {reason}"));
    error.create_property(cx, key!("bytesParsed"), at)?;
    error.create_property(cx, key!("code"), format!("HPE_{code}"))?;
    error.create_property(cx, key!("reason"), reason)?;
    Ok(error.into())
}

/// Names and values by turns.
fn field_list(cx: &mut Context, text: &[u8], fields: Vec<Field>) -> Value {
    let parts = fields.into_iter().flat_map(<[_; 2]>::from);
    Object::new_array(cx, parts.map(|part| JsString::from_latin1(&text[part]))).into()
}

/// The arguments of `kOnHeadersComplete`. Ours follow Node's: whether there is a host, an expectation, and a body.
fn head_arguments(cx: &mut Context, parser: &Parser, fields: Vec<Field>) -> [Value; 12] {
    let head = &parser.head;
    let words = Value::from(JsString::from_latin1(&parser.text[head.words.clone()]));
    let (method, target, status, reason) = match head.method {
        Some(method) => (method.into(), words, Value::UNDEFINED, Value::UNDEFINED),
        None => (Value::UNDEFINED, Value::UNDEFINED, head.status.into(), words),
    };
    [
        head.version.0.into(),
        head.version.1.into(),
        field_list(cx, &parser.text, fields),
        method,
        target,
        status,
        reason,
        parser.upgrades.into(),
        (head.allows_reuse() && !head.lasts_until_close()).into(),
        head.has_host.into(),
        head.has_expect.into(),
        (head.has_coding || head.length.is_some()).into(),
    ]
}

/// `(state, owner, bytes)` runs the owner's callbacks. It gives the number of bytes that were HTTP, or an error.
fn execute(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let shared = shared(cx, call.arg(0))?;
    let owner = call.arg(1).to_object(cx)?;
    let generation = shared.generation.get();
    let outcome = feed(cx, shared, &owner, call.arg(2));
    // The rest of these bytes is lost, so later ones could be taken for something that they are not.
    if outcome.is_err() && shared.generation.get() == generation {
        shared.parser.borrow_mut().fail(Fault("JS_EXCEPTION", "JS Exception"));
    }
    outcome
}

fn feed(cx: &mut Context, shared: &Shared, owner: &Object, input: &Value) -> Completion<Value> {
    let length = bytes::view_length(cx, input)?;
    let held = shared.parser.borrow().text.len();
    cx.reserve(held + length)?;
    let generation = shared.generation.get();
    let mut at = 0;
    while shared.generation.get() == generation {
        let event = match bytes::read(cx, input, |bytes| shared.parser.borrow_mut().next(bytes, &mut at))? {
            Ok(Some(event)) => event,
            Ok(None) => break,
            Err(fault) => return parse_error(cx, fault, at),
        };
        match event {
            Event::Begin => drop(notify(cx, owner, Callback::Begin, &[])?),
            Event::Head(fields) => {
                let arguments = head_arguments(cx, &shared.parser.borrow(), fields);
                let verdict = size(&notify(cx, owner, Callback::Head, &arguments)?);
                let mut parser = shared.parser.borrow_mut();
                parser.skips_body = verdict > 0;
                parser.upgrades |= verdict == 2;
            }
            Event::Body(part) if part.len() == length => {
                notify(cx, owner, Callback::Body, std::slice::from_ref(input))?;
            }
            Event::Body(part) => {
                let part = input.invoke(cx, key!("subarray"), &[part.start.into(), part.end.into()])?;
                notify(cx, owner, Callback::Body, &[part])?;
            }
            Event::Trailers(fields) if fields.is_empty() => {}
            Event::Trailers(fields) => {
                let fields = field_list(cx, &shared.parser.borrow().text, fields);
                notify(cx, owner, Callback::Trailers, &[fields, "".into()])?;
            }
            Event::End => drop(notify(cx, owner, Callback::End, &[])?),
            Event::Upgrade => return notify(cx, owner, Callback::End, &[]).map(|_| at.into()),
        }
    }
    Ok(length.into())
}

/// `(state, owner)` gives an error if the connection ended inside a message.
fn finish(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let outcome = shared(cx, call.arg(0))?.parser.borrow_mut().finish();
    let owner = call.arg(1).to_object(cx)?;
    match outcome {
        Ok(true) => notify(cx, &owner, Callback::End, &[]).map(|_| Value::UNDEFINED),
        Ok(false) => Ok(Value::UNDEFINED),
        Err(fault) => parse_error(cx, fault, 0),
    }
}

fn is_made_of(text: &JsString, is_allowed: impl Fn(u8) -> bool) -> bool {
    match text.units() {
        Units::Latin1(bytes) => bytes.iter().all(|&byte| is_allowed(byte)),
        Units::Utf16(units) => units.iter().all(|&unit| u8::try_from(unit).is_ok_and(&is_allowed)),
    }
}

fn is_token(name: &Value) -> bool {
    name.as_string().is_some_and(|name| !name.is_empty() && is_made_of(name, head::is_token))
}

fn is_value(text: &JsString, allows_controls: bool) -> bool {
    is_made_of(text, |byte| !head::is_control(byte) || (allows_controls && !b"\0\r\n".contains(&byte)))
}

/// `(name, text, allowsControls)` gives -1 for a field that may not be sent, 0 for an ordinary one, and a bit of its
/// own, which `fields.js` names, for each that bears on the message's framing or its default fields.
fn judge_field(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    const KNOWN: [&str; 7] =
        ["connection", "transfer-encoding", "content-length", "date", "expect", "trailer", "keep-alive"];
    if !is_token(call.arg(0)) || !is_value(&call.arg(1).to_string(cx)?, call.arg(2).to_boolean()) {
        return Ok((-1).into());
    }
    let name = call.arg(0).to_string(cx)?;
    let lower = || name.units().iter().map(|unit| (unit as u8).to_ascii_lowercase());
    let known = KNOWN.iter().position(|known| known.len() == name.len() && lower().eq(known.bytes()));
    Ok(known.map_or(0, |index| 1 << index).into())
}
