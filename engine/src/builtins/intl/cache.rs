//! Keeps the formatters that were made last, since scripts ask for the same few again and again.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use crate::builtins::prelude::*;

const CAPACITY: usize = 16;

/// Goes up when a default changes that formatters depend on.
#[derive(Default)]
struct Generation(Cell<u64>);

/// The most recently used comes first.
struct Recent<K, V> {
    generation: Rc<Generation>,
    filled_in: Cell<u64>,
    entries: RefCell<Vec<(K, Rc<V>)>>,
}

struct State<K, V>(std::cell::OnceCell<Recent<K, V>>);

impl<K, V> Default for State<K, V> {
    fn default() -> Self {
        Self(std::cell::OnceCell::new())
    }
}

/// For when the default locale or the local time zone has changed.
pub(crate) fn forget_all(cx: &mut Context) {
    cx.state::<Generation>().0.update(|generation| generation + 1);
}

/// What `make` gave for an equal key, or gives now. Each pair of types has a list of its own.
///
/// Options are read on every call, since getters can tell. So the key is what was read, and `make` does the costly rest.
pub(crate) fn cached<K: PartialEq + 'static, V: 'static>(
    cx: &mut Context,
    key: K,
    make: impl FnOnce(&mut Context, &K) -> Completion<V>,
) -> Completion<Rc<V>> {
    let state = cx.state::<State<K, V>>();
    let recent =
        state.0.get_or_init(|| Recent { generation: cx.state(), filled_in: Cell::new(0), entries: RefCell::default() });
    {
        let mut entries = recent.entries.borrow_mut();
        if recent.filled_in.replace(recent.generation.0.get()) != recent.generation.0.get() {
            entries.clear();
        }
        if let Some(position) = entries.iter().position(|(known, _)| *known == key) {
            entries[..=position].rotate_right(1);
            return Ok(Rc::clone(&entries[0].1));
        }
    }
    let made = Rc::new(make(cx, &key)?);
    let mut entries = recent.entries.borrow_mut();
    entries.truncate(CAPACITY - 1);
    entries.insert(0, (key, Rc::clone(&made)));
    Ok(made)
}
