//! The objects that `Error.prepareStackTrace` is given, one for each frame.

use crate::builtins::prelude::*;

struct SiteData(CallSite);
traced!(SiteData {});

impl ObjectData for SiteData {}

macro_rules! reads {
    ($name:literal, $read:expr) => {
        method($name, 0, |cx, call| read(cx, call, $name, $read))
    };
}

/// A site keeps neither its function nor its `this` alive, so it answers as V8 does for strict code.
const MEMBERS: &[Member] = &[
    reads!("getColumnNumber", |site| site.column().into()),
    reads!("getEvalOrigin", |_| Value::UNDEFINED),
    reads!("getFileName", |site| site.source().name().into()),
    reads!("getFunction", |_| Value::UNDEFINED),
    reads!("getFunctionName", |site| or_null(names(site).1)),
    reads!("getLineNumber", |site| site.line().into()),
    reads!("getMethodName", |site| or_null(names(site).0.and(names(site).1))),
    reads!("getPosition", |site| site.range.start.into()),
    reads!("getPromiseIndex", |_| Value::NULL),
    reads!("getScriptNameOrSourceURL", |site| site.source().name().into()),
    reads!("getThis", |_| Value::UNDEFINED),
    reads!("getTypeName", |site| or_null(names(site).0)),
    reads!("isAsync", |_| Value::FALSE),
    reads!("isConstructor", |site| site.is_construction.into()),
    reads!("isEval", |_| Value::FALSE),
    reads!("isNative", |_| Value::FALSE),
    reads!("isPromiseAll", |_| Value::FALSE),
    reads!("isToplevel", |site| (!site.is_construction && names(site).0.is_none()).into()),
    reads!("toString", |site| site.to_string().into()),
];

const CALL_SITE: Constructor = Constructor {
    name: "CallSite",
    length: 0,
    function: |cx, _| Err(cx.type_error("Constructor CallSite cannot be called")),
    intrinsics: (Intrinsic::CallSite, Intrinsic::CallSitePrototype),
    parents: BASE,
    statics: &[],
    members: MEMBERS,
};

pub(crate) fn create_call_site_prototype(cx: &mut Context) {
    CALL_SITE.create(cx);
}

pub(super) fn wrap(prototype: &Object, site: &CallSite) -> Object {
    Object::with_data(Some(prototype), SiteData(site.clone()))
}

fn read(cx: &mut Context, call: Call<'_>, name: &str, read: fn(&CallSite) -> Value) -> Completion<Value> {
    let site = call.this().data::<SiteData>();
    site.map(|site| read(&site.0))
        .ok_or_else(|| cx.type_error(format!("CallSite method {name} expects CallSite as receiver")))
}

/// The two parts of a name such as `Cart.add`.
fn names(site: &CallSite) -> (Option<JsString>, Option<JsString>) {
    let whole = site.function_name();
    let (class, name) = match site.class_length {
        Some(length) => (Some(whole.slice(0, length as usize)), whole.slice(length as usize + 1, whole.len())),
        None => (None, whole.clone()),
    };
    (class, Some(name).filter(|name| !name.is_empty() && *name != "<anonymous>"))
}

fn or_null(name: Option<JsString>) -> Value {
    name.map_or(Value::NULL, Value::from)
}
