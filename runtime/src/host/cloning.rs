//! What modules tell `structuredClone` about their objects, whose state it cannot see.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use espalier_engine::{Completion, Context, Object, ObjectKind, Value};

use super::declare::Method;

/// `setCopier(prototype, copy)`, for `web/webidl/interface.js`. A `copy` of null refuses the instances.
pub(crate) const NATIVES: &[Method] = &[("setCopier", 2, |cx, call| {
    let prototype = call.arg(0).to_object(cx)?;
    let copy = call.arg(1).as_function().cloned();
    cx.state::<Registry>().copiers.borrow_mut().insert(prototype, copy);
    Ok(Value::UNDEFINED)
})];

#[derive(Default)]
struct Registry {
    copiers: RefCell<HashMap<Object, Option<Object>>>,
    records: RefCell<HashSet<Object>>,
}

/// Lets a proxy of the host's be cloned as the plain object that it seems to be.
pub(crate) fn treat_as_record(cx: &mut Context, proxy: &Object) {
    cx.state::<Registry>().records.borrow_mut().insert(proxy.clone());
}

pub(crate) fn is_record(cx: &mut Context, proxy: &Object) -> bool {
    cx.state::<Registry>().records.borrow().contains(proxy)
}

/// What one of the host's classes makes of an instance.
pub(crate) enum Cloned {
    Copy(Object),
    Refused,
}

/// The answer of the nearest of the host's classes, if `source` is an instance of one.
pub(crate) fn clone_instance(cx: &mut Context, source: &Object) -> Completion<Option<Cloned>> {
    let registry = cx.state::<Registry>();
    let mut link = source.clone();
    while link.kind() != ObjectKind::Proxy
        && let Some(prototype) = link.prototype(cx)?
    {
        let copier = registry.copiers.borrow().get(&prototype).cloned();
        if let Some(copier) = copier {
            let Some(copier) = copier else { return Ok(Some(Cloned::Refused)) };
            if let Some(copy) = copier.call(cx, &Value::UNDEFINED, &[source.into()])?.into_object() {
                return Ok(Some(Cloned::Copy(copy)));
            }
        }
        cx.poll()?;
        link = prototype;
    }
    Ok(None)
}
