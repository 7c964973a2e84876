//! Objects that a Rust closure needs, but cannot take as captures.
//!
//! An object inside a closure is a root, and each leads back to its realm, so the whole heap would outlive its context.
//! A worker would leave its heap behind. These roots belong to the context, and go with it.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::{Rc, Weak};

use espalier_engine::{Completion, Context, Object};

#[derive(Default)]
struct Roots {
    objects: RefCell<HashMap<u64, Object>>,
    newest: Cell<u64>,
}

/// Keeps an object alive until this or its context is dropped.
pub(crate) struct Held(Weak<Roots>, u64);

impl Held {
    pub fn new(cx: &mut Context, object: Object) -> Self {
        let roots = cx.state::<Roots>();
        roots.newest.update(|number| number + 1);
        roots.objects.borrow_mut().insert(roots.newest.get(), object);
        Self(Rc::downgrade(&roots), roots.newest.get())
    }

    pub fn get(&self, cx: &mut Context) -> Completion<Object> {
        let object = self.0.upgrade().and_then(|roots| roots.objects.borrow().get(&self.1).cloned());
        object.ok_or_else(|| cx.type_error("The runtime that this belongs to has ended"))
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        if let Some(roots) = self.0.upgrade() {
            roots.objects.borrow_mut().remove(&self.1);
        }
    }
}
