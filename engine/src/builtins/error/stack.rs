//! The `stack` of an error, after <https://v8.dev/docs/stack-trace-api>.
//!
//! The call sites are captured when the error is made. The text is made when it is first read, from the `name` and the
//! `message` of that moment, as in Node 20. With proposals, an error has no `stack` of its own, and inherits an accessor.

use std::cell::Cell;

use super::{ErrorData, call_site, headline};
use crate::builtins::declare::set_on_instance;
use crate::builtins::prelude::*;

/// Whether `Error.prepareStackTrace` is running. The stacks that it reads itself get the plain text.
#[derive(Default)]
struct Preparing(Cell<bool>);

type FrameText = fn(&mut Context, &CallSite) -> String;

#[derive(Default)]
struct HostFrameText(Cell<Option<FrameText>>);

impl Context {
    /// Has `text` word each frame of an error's `stack`, after its `at`. So a host can apply source maps.
    pub fn set_frame_text(&mut self, text: fn(&mut Self, &CallSite) -> String) {
        self.state::<HostFrameText>().0.set(Some(text));
    }
}

/// The running functions, or those that led to the call of `below`, as far as `Error.stackTraceLimit` allows. The
/// inner workings of [built-in sources](crate::Source::built_in) are left off the top.
pub(super) fn capture(cx: &mut Context, below: Option<&Object>) -> Vec<CallSite> {
    let limit = match cx.intrinsic(Intrinsic::Error).peek(key!("stackTraceLimit")) {
        Peek::Data(limit) => limit.as_number().unwrap_or(0.0) as usize,
        _ => 0,
    };
    if limit == 0 {
        return Vec::new();
    }
    let mut wanted = limit;
    loop {
        let mut sites = cx.call_sites_below(below, wanted);
        let built_in = sites.iter().take_while(|site| site.source.is_built_in()).count();
        let has_caller = built_in < sites.len();
        // The outermost of them is the function that the script called, if a script called any.
        let inner = built_in - usize::from(has_caller && built_in > 0);
        if sites.len() < wanted || (has_caller && sites.len() - inner >= limit) {
            sites.drain(..inner);
            sites.truncate(limit);
            return sites;
        }
        wanted = wanted.saturating_mul(2);
    }
}

/// `Error.captureStackTrace`.
pub(super) fn capture_stack_trace(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let Some(object) = call.arg(0).as_object() else {
        return Err(cx.type_error(format!("Invalid argument {}", call.arg(0).describe_bare())));
    };
    let key = key!("stack");
    let sites = capture(cx, call.arg(1).as_function().filter(|function| function.as_closure().is_some()));
    if object.exotic_for(key).is_some() {
        let text = format(cx, object, &sites, None)?;
        object.define(cx, key, Descriptor::data(text, Attributes::METHOD))?;
        return Ok(Value::UNDEFINED);
    } else if !object.ordinary_attributes(key).map_or(object.ordinary_is_extensible(), Attributes::configurable) {
        return Err(object.refused_definition(cx, key));
    }
    let make = match object.data::<ErrorData>() {
        Some(data) => {
            data.replace_sites(sites);
            cx.intrinsic(Intrinsic::MakeErrorStack)
        }
        None => {
            let data = Gc::new(ErrorData::new(sites));
            Native::new(cx, JsString::empty(), 0, make_text).capturing(&[data.into()]).build(cx)
        }
    };
    object.insert_lazy(key, make, Attributes::METHOD);
    Ok(Value::UNDEFINED)
}

/// Makes the value of the lazy `stack` of `this`. The sites are in the error, or for other objects in the capture.
pub(super) fn make_text(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let captured = call.capture(0);
    let data = Gc::<ErrorData>::from_value(&captured).map(Gc::read).or_else(|| call.this().data());
    let (Some(object), Some(data)) = (call.this().as_object(), data) else { return Ok(Value::UNDEFINED) };
    let attempt = data.attempts.get().wrapping_add(1);
    data.attempts.set(attempt);
    let sites = data.sites.borrow().clone();
    let text = format(cx, object, &sites, data.code.get())?;
    // A script read `stack` meanwhile, which stored a provisional text.
    if data.attempts.get() != attempt && object.ordinary_attributes(key!("stack")) == Some(Attributes::METHOD) {
        object.insert(key!("stack"), &text, Attributes::METHOD);
    }
    Ok(text)
}

/// <https://tc39.es/proposal-error-stack-accessor/#sec-get-error.prototype-stack>
pub(super) fn get_stack(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let Some(error) = call.this().as_object() else {
        return Err(cx.incompatible_receiver("Error.prototype.stack", call.this()));
    };
    let Some(data) = error.data::<ErrorData>() else { return Ok(Value::UNDEFINED) };
    if !data.text.is_hole() {
        return Ok(data.text.get());
    }
    let sites = data.sites.borrow().clone();
    let text = format(cx, error, &sites, data.code.get())?;
    // Scripts have run, so the collector must be told again that the error changes.
    if let Some(data) = error.data::<ErrorData>() {
        data.text.set(&text);
    }
    Ok(text)
}

/// <https://tc39.es/proposal-error-stack-accessor/#sec-set-error.prototype-stack>
pub(super) fn set_stack(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if !call.arg(0).is_string() {
        return Err(cx.type_error(format!("The stack of an error must be a string, not {}", call.arg(0).describe())));
    }
    set_on_instance(cx, call, (Intrinsic::ErrorPrototype, "Error.prototype"), key!("stack"))
}

fn format(cx: &mut Context, object: &Object, sites: &[CallSite], code: Option<&JsString>) -> Completion<Value> {
    let (constructor, preparing) = (cx.intrinsic(Intrinsic::Error), cx.state::<Preparing>());
    if !preparing.0.get()
        && let Some(prepare) = constructor.get(cx, key!("prepareStackTrace"))?.as_function()
    {
        let prototype = cx.intrinsic(Intrinsic::CallSitePrototype);
        let sites = Object::new_array(cx, sites.iter().map(|site| call_site::wrap(&prototype, site)));
        preparing.0.set(true);
        let arguments = [object.into(), sites.into()];
        let result = cx.guarded(|cx| prepare.call(cx, constructor.as_value(), &arguments), |_| preparing.0.set(false));
        preparing.0.set(false);
        return result;
    }
    let mut text = StringBuilder::default();
    text.push(&cx.attempt(|cx| headline(cx, object, code))?.unwrap_or_else(|_| text!("<error>")));
    let frame_text = cx.state::<HostFrameText>().0.get().unwrap_or(|_, site| site.to_string());
    for site in sites {
        text.push_str("\n    at ");
        text.push_str(&frame_text(cx, site));
        text.poll(cx)?;
    }
    Ok(text.finish(cx)?.into())
}
