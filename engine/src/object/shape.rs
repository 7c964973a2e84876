//! Shapes: what an object inherits from, and which named property lies in which slot.
//!
//! Objects that got the same properties in the same order share a shape. A prototype, a big object, or one that has
//! had a deletion has a *dictionary* shape of its own, which changes in place. Caches know a shape by its id, which is
//! never used again, and which a dictionary changes whenever a cached answer would become wrong.
//!
//! A shape holds its parent, but neither its children nor its prototype: each object traces that itself.

use std::cell::{Cell, OnceCell, Ref, RefCell, RefMut};
use std::mem::ManuallyDrop;
use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;

use super::table::Table;
use super::{Attributes, Object};
use crate::heap::{self, BoxRef};
use crate::{JsString, PropertyKey};

/// An object with more named properties becomes a dictionary.
const MOST_SHARED: usize = 64;

/// Keeps apart the shapes of objects that have properties which no shape lists.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Family(pub(super) usize);

impl Family {
    pub const PLAIN: Self = Self(0);
    pub const ARRAY: Self = Self(1);
    /// A function whose `length`, `name` and `prototype` are yet to be made.
    pub const FRESH_FUNCTION: Self = Self(2);
}

#[derive(Clone)]
#[repr(transparent)]
pub(crate) struct Shape(Rc<ShapeData>);

struct ShapeData {
    id: Cell<u64>,
    length: Cell<u32>,
    /// For an empty shape, how many properties constructors have given its objects.
    expected: Cell<u8>,
    prototype: Cell<Option<BoxRef>>,
    family: Family,
    /// Shared along a line of shapes, each of which uses its first `length` entries.
    table: Rc<RefCell<Table>>,
    links: Links,
}

enum Links {
    Shared { parent: Option<Shape>, children: RefCell<Children>, enumerable: OnceCell<Rc<[JsString]>> },
    Dictionary(Dictionary),
}

#[derive(Default)]
pub(super) struct Dictionary {
    /// The empty shapes of objects that inherit from this one.
    roots: RefCell<Vec<Shape>>,
    /// A cache has looked through this object as a prototype, or points at one of its slots.
    pub watched: Cell<bool>,
    /// A cache relies on some property being absent here.
    pub trusted_absence: Cell<bool>,
    pub fixed_prototype: Cell<bool>,
}

type Edge = (u64, Attributes);

#[derive(Default)]
struct Children {
    first: Option<(Edge, Weak<ShapeData>)>,
    others: FxHashMap<Edge, Weak<ShapeData>>,
}

thread_local! {
    static NEXT_ID: Cell<u64> = const { Cell::new(1) };
    static NULL_ROOTS: ManuallyDrop<RefCell<Vec<Shape>>> = const { ManuallyDrop::new(RefCell::new(Vec::new())) };
}

fn fresh_id() -> u64 {
    NEXT_ID.replace(NEXT_ID.get() + 1)
}

impl Links {
    fn shared(parent: Option<Shape>) -> Self {
        Self::Shared { parent, children: RefCell::default(), enumerable: OnceCell::new() }
    }
}

impl Shape {
    fn new(prototype: Option<BoxRef>, family: Family, table: Rc<RefCell<Table>>, links: Links) -> Self {
        heap::retain(size_of::<ShapeData>());
        let length = Cell::new(table.borrow().entries().len() as u32);
        Self(Rc::new(ShapeData {
            id: Cell::new(fresh_id()),
            length,
            expected: Cell::new(2),
            prototype: Cell::new(prototype),
            family,
            table,
            links,
        }))
    }

    /// The shape of an empty object. It may be used only while `prototype` is alive.
    #[inline(always)]
    pub fn root(prototype: Option<&Object>, family: Family) -> Self {
        // Only a prototype has roots, and most have one.
        if let Some(prototype) = prototype
            && let Some(dictionary) = prototype.shape().dictionary()
            && let Some(first) = dictionary.roots.borrow().first()
            && first.0.family == family
        {
            return first.clone();
        }
        Self::find_root(prototype, family)
    }

    #[inline(never)]
    fn find_root(prototype: Option<&Object>, family: Family) -> Self {
        let find = |roots: &RefCell<Vec<Self>>| {
            let found = roots.borrow().iter().find(|root| root.0.family == family).cloned();
            found.unwrap_or_else(|| Self::add_root(roots, prototype, family))
        };
        match prototype {
            Some(prototype) => find(&prototype.as_prototype().roots),
            None => NULL_ROOTS.with(|roots| find(roots)),
        }
    }

    #[cold]
    fn add_root(roots: &RefCell<Vec<Self>>, prototype: Option<&Object>, family: Family) -> Self {
        let root = Self::new(prototype.map(Object::as_box), family, Rc::default(), Links::shared(None));
        roots.borrow_mut().push(root.clone());
        root
    }

    #[inline(always)]
    pub fn id(&self) -> u64 {
        self.0.id.get()
    }

    /// The number of slots in use.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.0.length.get() as usize
    }

    #[inline(always)]
    pub fn prototype(&self) -> Option<BoxRef> {
        self.0.prototype.get()
    }

    #[inline(always)]
    pub fn family(&self) -> Family {
        self.0.family
    }

    #[inline(always)]
    pub fn expected_slots(&self) -> usize {
        self.0.expected.get().into()
    }

    /// Notes how large an object that started with this shape was when its constructor ended.
    #[inline(always)]
    pub fn learn_from(&self, object: Object) -> Object {
        if object.shape().len() > self.expected_slots() {
            self.0.expected.set(object.shape().len().min(MOST_SHARED) as u8);
        }
        object
    }

    #[inline(always)]
    pub fn is_shared(&self) -> bool {
        self.dictionary().is_none()
    }

    #[inline(always)]
    pub(super) fn dictionary(&self) -> Option<&Dictionary> {
        match &self.0.links {
            Links::Dictionary(dictionary) => Some(dictionary),
            Links::Shared { .. } => None,
        }
    }

    #[inline]
    pub fn parent(&self) -> Option<&Self> {
        match &self.0.links {
            Links::Shared { parent, .. } => parent.as_ref(),
            Links::Dictionary(_) => None,
        }
    }

    /// The slot and the attributes of a property.
    #[inline]
    pub fn find(&self, key: &PropertyKey) -> Option<(usize, Attributes)> {
        self.0.table.borrow().find(key).filter(|&(position, _)| position < self.len())
    }

    /// The key and the attributes of each slot. No shape may change while this is held.
    pub fn entries(&self) -> Ref<'_, [(Option<PropertyKey>, Attributes)]> {
        Ref::map(self.0.table.borrow(), |table| &table.entries()[..self.len()])
    }

    /// The position of the first property that has not been deleted.
    pub(super) fn first_position(&self) -> usize {
        self.0.table.borrow().first_position()
    }

    /// The enumerable string keys, in order.
    pub fn enumerable_names(&self) -> Rc<[JsString]> {
        let collect = || {
            let entries = self.entries();
            let enumerable = entries.iter().filter(|(_, attributes)| attributes.enumerable());
            enumerable.filter_map(|(key, _)| key.as_ref()?.as_string().cloned()).collect()
        };
        match &self.0.links {
            Links::Shared { enumerable, .. } => enumerable.get_or_init(collect).clone(),
            Links::Dictionary(_) => collect(),
        }
    }

    /// The shared shape with one more property, unless this is a dictionary or would get too big.
    #[inline]
    pub fn with(&self, key: &PropertyKey, attributes: Attributes) -> Option<Self> {
        let Links::Shared { children, .. } = &self.0.links else { return None };
        let edge = (key.bits(), attributes);
        let known = match &*children.borrow() {
            Children { first: Some((first, child)), .. } if *first == edge => child.upgrade(),
            Children { others, .. } => others.get(&edge).and_then(Weak::upgrade),
        };
        known.map(Self).or_else(|| (self.len() < MOST_SHARED).then(|| self.add_child(children, key, attributes)))
    }

    #[cold]
    fn add_child(&self, children: &RefCell<Children>, key: &PropertyKey, attributes: Attributes) -> Self {
        let is_last_user = self.0.table.borrow().entries().len() == self.len();
        let table = if is_last_user { self.0.table.clone() } else { self.copy_table() };
        table.borrow_mut().push(key.clone(), attributes);
        let child = Self::new(self.prototype(), self.family(), table, Links::shared(Some(self.clone())));
        let (edge, link) = ((key.bits(), attributes), Rc::downgrade(&child.0));
        match &mut *children.borrow_mut() {
            Children { first: first @ None, .. } => *first = Some((edge, link)),
            Children { others, .. } => drop(others.insert(edge, link)),
        }
        child
    }

    fn copy_table(&self) -> Rc<RefCell<Table>> {
        Rc::new(RefCell::new(Table::from_entries(self.entries().iter().cloned())))
    }

    pub(super) fn to_dictionary(&self) -> Self {
        Self::new(self.prototype(), self.family(), self.copy_table(), Links::Dictionary(Dictionary::default()))
    }

    /// Changes a dictionary's table.
    pub(super) fn edit<T>(&self, change: impl FnOnce(&mut RefMut<'_, Table>) -> T) -> T {
        let mut table = self.0.table.borrow_mut();
        let result = change(&mut table);
        self.0.length.set(table.entries().len() as u32);
        result
    }

    pub(super) fn renew_id(&self) {
        self.0.id.set(fresh_id());
    }

    pub(super) fn set_dictionary_prototype(&self, prototype: Option<&Object>) {
        self.0.prototype.set(prototype.map(Object::as_box));
    }
}

impl Drop for ShapeData {
    fn drop(&mut self) {
        heap::release(size_of::<Self>());
        let Links::Shared { parent: Some(parent), .. } = &self.links else { return };
        let Links::Shared { children, .. } = &parent.0.links else { return };
        // Children hold their parent, so this shape's entry is the last in its table.
        let mut table = self.table.borrow_mut();
        if let Some((Some(key), attributes)) = table.entries().last() {
            let (edge, mut children) = ((key.bits(), *attributes), children.borrow_mut());
            if children.first.take_if(|(first, _)| *first == edge).is_none() {
                children.others.remove(&edge);
            }
        }
        table.pop();
    }
}
