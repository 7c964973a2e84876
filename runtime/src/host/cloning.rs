//! What modules tell `structuredClone` about their objects, whose state it cannot see.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use espalier_engine::{Completion, Context, Object, ObjectKind, Value};

use super::declare::Method;

/// `setCopier(prototype, copy)`, for `web/webidl/interface.js`.
pub(crate) const NATIVES: &[Method] = &[("setCopier", 2, |cx, call| {
    let prototype = call.arg(0).to_object(cx)?;
    let copy = call.arg(1).to_object(cx)?;
    cx.state::<Registry>().copiers.borrow_mut().insert(prototype, copy);
    Ok(Value::UNDEFINED)
})];

#[derive(Default)]
struct Registry {
    copiers: RefCell<HashMap<Object, Object>>,
    records: RefCell<HashSet<Object>>,
}

/// Lets a proxy of the host's be cloned as the plain object that it seems to be.
pub(crate) fn treat_as_record(cx: &mut Context, proxy: &Object) {
    cx.state::<Registry>().records.borrow_mut().insert(proxy.clone());
}

pub(crate) fn is_record(cx: &mut Context, proxy: &Object) -> bool {
    cx.state::<Registry>().records.borrow().contains(proxy)
}

/// The copy that the nearest of the host's classes makes of `source`, if it is an instance of one.
pub(crate) fn copy_instance(cx: &mut Context, source: &Object) -> Completion<Option<Object>> {
    let registry = cx.state::<Registry>();
    let mut link = source.clone();
    while link.kind() != ObjectKind::Proxy
        && let Some(prototype) = link.prototype(cx)?
    {
        let copier = registry.copiers.borrow().get(&prototype).cloned();
        if let Some(copier) = copier
            && let Some(copy) = copier.call(cx, &Value::UNDEFINED, &[source.into()])?.into_object()
        {
            return Ok(Some(copy));
        }
        cx.poll()?;
        link = prototype;
    }
    Ok(None)
}
