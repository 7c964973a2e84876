//! The keys that a `for…in` visits.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Object;
use super::cursor::Cursor;
use crate::heap::{Gc, Slot, traced};
use crate::{Completion, Context, JsString, PropertyKey, Value};

/// The state of a `for…in`.
pub(crate) struct Enumeration {
    object: Slot,
    /// Gives the first keys of a large object. `names` has the others.
    cursor: RefCell<Option<Cursor>>,
    names: Rc<[JsString]>,
    next: Cell<usize>,
    /// While the object has this shape, no name can have been deleted.
    shape: Option<u64>,
}
traced!(Enumeration { object });

fn is_proxy(object: &Object) -> bool {
    object.exotic().is_some_and(|exotic| exotic.intercepts_prototype())
}

fn has_only_names(object: &Object) -> bool {
    object.has_only_dense_elements() && object.dense_len() == 0
}

fn inherits_no_keys(object: &Object) -> bool {
    std::iter::successors(object.direct_prototype(), Object::direct_prototype)
        .all(|link| has_only_names(&link) && link.shape().entries().iter().all(|(_, it)| !it.enumerable()))
}

fn names_along_chain(cx: &mut Context, object: &Object) -> Completion<Vec<JsString>> {
    let (mut names, mut nearer) = (Vec::new(), Vec::<Object>::new());
    let (mut link, mut of_proxies) = (Some(object.clone()), FxHashSet::default());
    while let Some(holder) = link {
        cx.poll()?;
        let is_proxy = is_proxy(&holder);
        // A proxy is asked whether a key is enumerable only when the key's turn comes.
        for key in if is_proxy { holder.own_keys(cx)? } else { holder.enumerable_keys(cx)? } {
            let mut is_shadowed = of_proxies.contains(&key);
            for nearer in &nearer {
                is_shadowed = is_shadowed || nearer.has_own_property(cx, &key)?;
            }
            names.extend(key.to_value().as_string().filter(|_| !is_shadowed).cloned());
            of_proxies.extend(is_proxy.then_some(key));
        }
        link = holder.prototype(cx)?;
        nearer.extend((!is_proxy).then_some(holder));
    }
    Ok(names)
}

/// Whether a key that was listed is still to be visited.
fn is_due(cx: &mut Context, object: &Object, key: &PropertyKey) -> Completion<bool> {
    let mut link = Some(object.clone());
    while let Some(holder) = link {
        if let Some(attributes) = holder.own_attributes(cx, key)? {
            return Ok(attributes.enumerable() || !is_proxy(&holder));
        }
        cx.poll()?;
        link = holder.prototype(cx)?;
    }
    Ok(false)
}

impl Enumeration {
    /// <https://tc39.es/ecma262/#sec-enumerate-object-properties>
    pub fn start(cx: &mut Context, subject: &Value) -> Completion<Value> {
        if subject.is_nullish() {
            return Ok(Value::UNDEFINED);
        }
        let object = subject.to_object(cx)?;
        let inherits_no_keys = inherits_no_keys(&object);
        let cursor = if inherits_no_keys { Cursor::open(&object) } else { None };
        let (names, shape) = if cursor.is_some() && !object.shape().is_shared() {
            (Rc::default(), None)
        } else if cursor.is_some() || inherits_no_keys && has_only_names(&object) {
            (object.shape().enumerable_names(), Some(object.shape().id()))
        } else {
            (names_along_chain(cx, &object)?.into(), None)
        };
        let cursor = RefCell::new(cursor);
        Ok(Gc::new(Self { object: Slot::new(object), cursor, names, next: Cell::new(0), shape }).into())
    }

    pub fn step(&self, cx: &mut Context) -> Completion<Option<Value>> {
        let Some(object) = self.object.object() else { return Ok(None) };
        if let Some(key) = self.cursor.borrow().as_ref().and_then(|cursor| cursor.next(&object)) {
            return Ok(Some(key.to_value()));
        }
        while let Some(name) = self.names.get(self.next.replace(self.next.get() + 1)) {
            if self.shape == Some(object.shape().id()) || is_due(cx, &object, &name.into())? {
                return Ok(Some(name.into()));
            }
        }
        Ok(None)
    }

    /// Comes after the loop, however that has ended.
    pub fn close(&self) {
        self.cursor.take();
    }
}
