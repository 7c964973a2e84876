//! What modules tell `structuredClone` and message ports about their objects, whose state those cannot see.
//!
//! `web/webidl/interface.js` has the functions that classes call, and describes their steps.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use espalier_engine::{Call, Completion, Context, Object, ObjectKind, PropertyKey, Value, key};

use super::declare::Method;
use super::errors::string_argument;
use super::modules;

/// For `web/webidl/interface.js`.
pub(crate) const NATIVES: &[Method] = &[
    ("setRefused", 1, |cx, call| {
        let prototype = call.arg(0).to_object(cx)?;
        cx.state::<Registry>().rules.borrow_mut().insert(prototype, Cloning::Refused);
        Ok(Value::UNDEFINED)
    }),
    ("setSerializable", 4, |cx, call| set_steps(cx, call, Cloning::Serializable)),
    ("setTransferable", 4, |cx, call| set_steps(cx, call, Cloning::Transferable)),
];

/// One of the host's classes, in a form that holds on any thread: the module that defines it, and its name.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct ClassName(String, String);

/// What one of the host's classes makes of an instance.
#[derive(Clone)]
pub(crate) enum Cloning {
    Refused,
    /// It has these steps.
    Serializable(ClassName, Object),
    Transferable(ClassName, Object),
}

struct Registry {
    /// By prototype.
    rules: RefCell<HashMap<Object, Cloning>>,
    steps: RefCell<HashMap<ClassName, Object>>,
    records: RefCell<HashSet<Object>>,
    marks: [PropertyKey; 2],
}

impl Default for Registry {
    fn default() -> Self {
        let (rules, steps, records) = Default::default();
        Self { rules, steps, records, marks: [PropertyKey::new_hidden(), PropertyKey::new_hidden()] }
    }
}

/// `(prototype, module, name, steps)`.
fn set_steps(cx: &mut Context, call: Call<'_>, cloning: fn(ClassName, Object) -> Cloning) -> Completion<Value> {
    let prototype = call.arg(0).to_object(cx)?;
    let class = ClassName(string_argument(cx, "module", call.arg(1))?, string_argument(cx, "name", call.arg(2))?);
    let steps = call.arg(3).to_object(cx)?;
    let registry = cx.state::<Registry>();
    registry.steps.borrow_mut().insert(class.clone(), steps.clone());
    registry.rules.borrow_mut().insert(prototype, cloning(class, steps));
    Ok(Value::UNDEFINED)
}

impl ClassName {
    pub fn name(&self) -> &str {
        &self.1
    }

    /// The function that makes an instance of its data. The class's module is loaded if it has not been.
    pub fn unpacker(&self, cx: &mut Context) -> Completion<Object> {
        modules::load(cx, &self.0)?;
        let steps = cx.state::<Registry>().steps.borrow().get(self).cloned();
        let steps = steps.ok_or_else(|| cx.type_error(format!("{} does not define {}", self.0, self.1)))?;
        steps.get(cx, key!("unpack"))?.to_object(cx)
    }
}

/// What a script can say of one object.
#[derive(Clone, Copy)]
pub(crate) enum Mark {
    Uncloneable,
    Untransferable,
}

impl Mark {
    pub fn put_on(self, cx: &mut Context, object: &Object) {
        object.set_hidden(&cx.state::<Registry>().marks[self as usize], true);
    }

    pub fn is_on(self, cx: &mut Context, object: &Object) -> bool {
        object.hidden(&cx.state::<Registry>().marks[self as usize]).is_some()
    }
}

/// Lets a proxy of the host's be cloned as the plain object that it seems to be.
pub(crate) fn treat_as_record(cx: &mut Context, proxy: &Object) {
    cx.state::<Registry>().records.borrow_mut().insert(proxy.clone());
}

pub(crate) fn is_record(cx: &mut Context, proxy: &Object) -> bool {
    cx.state::<Registry>().records.borrow().contains(proxy)
}

/// The answer of the nearest of the host's classes, if `source` is an instance of one.
pub(crate) fn cloning_of(cx: &mut Context, source: &Object) -> Completion<Option<Cloning>> {
    let registry = cx.state::<Registry>();
    let mut link = source.clone();
    while link.kind() != ObjectKind::Proxy
        && let Some(prototype) = link.prototype(cx)?
    {
        let rule = registry.rules.borrow().get(&prototype).cloned();
        let applies = match &rule {
            None => false,
            // The prototype of a subclass is no instance.
            Some(Cloning::Refused) => !source.has_own_property(cx, key!("constructor"))?,
            Some(Cloning::Serializable(_, steps) | Cloning::Transferable(_, steps)) => {
                steps.as_value().invoke(cx, key!("is"), &[source.into()])?.to_boolean()
            }
        };
        if applies {
            return Ok(rule);
        }
        cx.poll()?;
        link = prototype;
    }
    Ok(None)
}
