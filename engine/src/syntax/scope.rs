//! Scopes: which names each one binds, and which of those outlive a call.
//!
//! Besides the user's names, a scope may bind these, each of kind `Internal`:
//!
//! | name | in | when |
//! | --- | --- | --- |
//! | `%this` | `Function`, not an arrow's | always |
//! | `%new.target` | the same | `new.target` or `super()` is used, or there is a direct `eval` |
//! | `%function` | the same | `super` is used in any form, or there is a direct `eval` |
//! | `%with` | `With` | always |
//! | `%eval` | `Function` or `Body` | a sloppy direct `eval` may declare variables here |
//! | `%brand`, `%static_brand` | `ClassBody` | there is a private method or accessor of that placement |
//! | `%key0`, … | `ClassBody` | for each field with a computed key |
//! | `%get#x`, `%set#x` | `ClassBody` | for each private getter and setter |
//!
//! "Used" includes use from an arrow inside. A direct `eval` captures every binding that it can see. Every binding of
//! a `Module` or a `ClassBody` is captured, and so are `%with`, `%eval`, and the parameters of a function that has a
//! mapped `arguments` object.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::tree::{FunctionKind, Name};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ScopeKind {
    /// Binds nothing: a script's declarations are global.
    Script,
    Module,
    /// The lexical declarations of `eval` code and, if it is strict, its variables.
    Eval,
    /// A function's parameters and, unless there is a `Body`, its top-level declarations.
    Function,
    /// The top-level declarations of a function whose parameters hold expressions.
    Body,
    Block,
    Catch,
    With,
    /// Binds the name of a class for the class itself.
    ClassName,
    ClassBody,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BindingKind {
    /// Also a function declared at the top of a function, and the variable that Annex B gives a function in a block.
    Var,
    Parameter,
    /// Also a class declaration, a function declared in a block or a module, and a name in a catch pattern.
    Let,
    /// Also `using`.
    Const,
    /// A catch parameter that is a plain name.
    CatchName,
    /// A function expression's own name. It is in the `Function` scope, if it is used and nothing there has the name.
    OwnName,
    /// The arguments object, if it is used and no parameter, function or lexical declaration in the scope takes its name.
    Arguments,
    Import,
    PrivateField,
    PrivateMethod {
        is_static: bool,
    },
    PrivateAccessor {
        is_static: bool,
    },
    Internal,
}

#[derive(Clone)]
pub(crate) struct Binding {
    pub name: Name,
    pub kind: BindingKind,
    /// Its place in the scope's environment, if a closure or an `eval` may reach it. If not, it lives in the frame.
    pub cell: Option<u32>,
}

pub(crate) struct Scope {
    pub kind: ScopeKind,
    pub parent: Option<Rc<Scope>>,
    pub(super) bindings: RefCell<Vec<Binding>>,
    /// Filled only for a scope too wide to search.
    pub(super) index: RefCell<FxHashMap<Name, u32>>,
    pub(super) cells: Cell<u32>,
    /// The kind of the nearest function that is not an arrow, which decides what `super` and `new.target` may do.
    pub home: Option<FunctionKind>,
    /// Whether this is a `Function` scope that has a `Body`.
    pub(super) has_body: bool,
    evaluations: OnceCell<Rc<Cell<u32>>>,
}

/// The most bindings that are searched one by one.
const NARROW: usize = 8;

impl Scope {
    pub(super) fn new(kind: ScopeKind, parent: Option<Rc<Scope>>) -> Self {
        let home = parent.as_ref().and_then(|parent| parent.home);
        let (bindings, index, cells) = Default::default();
        Self { kind, parent, bindings, index, cells, home, has_body: false, evaluations: OnceCell::new() }
    }

    /// Adds a binding for a name that has none here.
    pub(super) fn add(&self, name: Name, kind: BindingKind) {
        let mut bindings = self.bindings.borrow_mut();
        bindings.push(Binding { name, kind, cell: None });
        if bindings.len() > NARROW {
            let mut index = self.index.borrow_mut();
            for (position, binding) in bindings.iter().enumerate().skip(index.len()) {
                index.insert(binding.name.clone(), position as u32);
            }
        }
    }

    /// This scope and those around it, innermost first.
    pub fn chain(&self) -> impl Iterator<Item = &Scope> {
        std::iter::successors(Some(self), |scope| scope.parent.as_deref())
    }

    /// The position of `name` among this scope's own bindings, and the binding.
    pub fn find(&self, name: &Name) -> Option<(usize, Binding)> {
        let bindings = self.bindings.borrow();
        let index = self.index.borrow();
        let position = if index.is_empty() {
            bindings.iter().position(|binding| binding.name == *name)?
        } else {
            *index.get(name)? as usize
        };
        Some((position, bindings[position].clone()))
    }

    pub fn bindings(&self) -> std::cell::Ref<'_, Vec<Binding>> {
        self.bindings.borrow()
    }

    /// For a class body with private names, the count of the class's evaluations, which the evaluator keeps.
    pub fn evaluations(&self) -> Rc<Cell<u32>> {
        Rc::clone(self.evaluations.get_or_init(Rc::default))
    }

    /// The size of this scope's environment. A scope with no captured binding has no environment.
    pub fn cells(&self) -> u32 {
        self.cells.get()
    }
}
