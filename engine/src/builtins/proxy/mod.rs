//! `Proxy`.

mod traps;

use super::prelude::*;
use crate::object::{Class, Exotic};

/// The target and the handler are both `undefined` once the proxy is revoked.
pub(crate) struct ProxyData {
    target: Slot,
    handler: Slot,
    is_callable: bool,
    is_constructor: bool,
}
traced!(ProxyData { target, handler });

impl ProxyData {
    fn parts(&self) -> Option<(Object, Object)> {
        self.target.object().zip(self.handler.object())
    }
}

impl ObjectData for ProxyData {
    fn class(&self) -> Class {
        if self.is_callable { Class::CallableData } else { Class::Data }
    }

    fn as_exotic(&self) -> Option<&dyn Exotic> {
        Some(self)
    }
}

pub(super) fn create_intrinsics(cx: &mut Context) {
    let mut native = Native::new(cx, text!("Proxy"), 2, construct);
    native.is_constructor = true;
    let constructor = native.build(cx);
    cx.register(Intrinsic::Proxy, &constructor);
    install(cx, &constructor, &[method("revocable", 2, revocable)]);
}

/// <https://tc39.es/ecma262/#sec-proxycreate>
fn create(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (Some(target), Some(handler)) = (call.arg(0).as_object(), call.arg(1).as_object()) else {
        return Err(cx.type_error("Cannot create proxy with a non-object as target or handler"));
    };
    let (is_callable, is_constructor) = (target.is_callable(), target.is_constructor());
    let data = ProxyData { target: Slot::new(target), handler: Slot::new(handler), is_callable, is_constructor };
    Ok(Object::with_data(None, data).into())
}

/// <https://tc39.es/ecma262/#sec-proxy-target-handler>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if call.new_target().is_none() { Err(cx.type_error("Constructor Proxy requires 'new'")) } else { create(cx, call) }
}

/// <https://tc39.es/ecma262/#sec-proxy.revocable>
fn revocable(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (proxy, result) = (create(cx, call)?, Object::new(cx));
    let revoke = Native::new(cx, JsString::empty(), 0, revoke).capturing(std::slice::from_ref(&proxy)).build(cx);
    result.append(key!("proxy"), proxy, Attributes::ALL);
    result.append(key!("revoke"), revoke.into(), Attributes::ALL);
    Ok(result.into())
}

fn revoke(_cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if let Some(proxy) = call.capture(0).data::<ProxyData>() {
        proxy.target.set(Value::UNDEFINED);
        proxy.handler.set(Value::UNDEFINED);
    }
    call.set_capture(0, Value::UNDEFINED);
    Ok(Value::UNDEFINED)
}

impl Object {
    /// The target and the handler of a proxy, both `null` if it has been revoked. No trap runs.
    pub fn proxy_parts(&self) -> Option<(Value, Value)> {
        let parts = self.data::<ProxyData>()?.parts();
        Some(parts.map_or((Value::NULL, Value::NULL), |(target, handler)| (target.into(), handler.into())))
    }
}
