//! The variables that threads have in common under `SHARE_ENV`. Each thread's `process.env` follows them.

use std::cell::RefCell;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use espalier_engine::{Context, Object, Value};

use crate::host::declare::Method;
use crate::host::errors::string_argument;

/// For `environment.js`.
pub(crate) const NATIVES: &[Method] = &[
    ("partsOfProxy", 1, |cx, call| {
        let parts = call.arg(0).as_object().and_then(Object::proxy_parts);
        Ok(parts.map(|(target, handler)| Object::new_array(cx, [target, handler])).into())
    }),
    ("version", 0, |cx, _| Ok(shared(cx).lock().version.into())),
    ("entries", 0, |cx, _| {
        let pairs = shared(cx).lock().pairs.clone();
        let pairs: Vec<_> = pairs.into_iter().map(|(name, value)| Object::new_array(cx, [name, value])).collect();
        Ok(Object::new_array(cx, pairs).into())
    }),
    ("publish", 2, |cx, call| {
        let name = string_argument(cx, "name", call.arg(0))?;
        shared(cx).lock().set(name, call.arg(1).as_string().map(ToString::to_string));
        Ok(Value::UNDEFINED)
    }),
];

#[derive(Clone, Default)]
pub(crate) struct SharedVariables(Arc<Mutex<Variables>>);

#[derive(Default)]
struct Variables {
    pairs: Vec<(String, String)>,
    /// It moves on with each change.
    version: u32,
}

#[derive(Default)]
struct Own(RefCell<SharedVariables>);

pub(crate) fn shared(cx: &mut Context) -> SharedVariables {
    cx.state::<Own>().0.borrow().clone()
}

impl SharedVariables {
    /// Makes them a worker's too.
    pub fn adopt(self, cx: &mut Context) {
        cx.state::<Own>().0.replace(self);
    }

    fn lock(&self) -> MutexGuard<'_, Variables> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Variables {
    fn set(&mut self, name: String, value: Option<String>) {
        self.version = self.version.wrapping_add(1);
        match (self.pairs.iter().position(|pair| pair.0 == name), value) {
            (Some(at), Some(value)) => self.pairs[at].1 = value,
            (Some(at), None) => drop(self.pairs.remove(at)),
            (None, value) => self.pairs.extend(value.map(|value| (name, value))),
        }
    }
}
