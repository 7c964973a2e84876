//! Gives each binding a place, finds the place of a name, and makes the nodes that enter a scope.

use std::rc::Rc;

use super::prelude::*;
use crate::eval::environment::{Environment, MOST_CELLS};
use crate::eval::frame::CLOSURE_ENVIRONMENT;
use crate::syntax::scope::{Binding, BindingKind, Scope, ScopeKind};

pub(in crate::eval) const TOO_MANY_VARIABLES: &str = "Too many variables declared (only 4194304 allowed)";

/// What the builder knows about a binding at the node that it is building.
///
/// Nodes are built in the order in which they run, and no jump goes backwards within one instance of a scope. So a
/// binding in a slot is known to be initialised or known not to be, except in a `switch` and for `this` before `super()`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    Uninitialized,
    Unknown,
    Initialized,
}

/// A scope of the function that is being built.
struct Open {
    scope: Rc<Scope>,
    /// The slot of each binding that is not captured, and its state.
    bindings: Vec<(SlotIndex, State)>,
    environment: Option<SlotIndex>,
    /// In a `switch`, the positions of the bindings that the current case has initialised.
    declared_in_case: Option<Vec<usize>>,
}

pub(super) struct Scopes {
    open: Vec<Open>,
    /// The innermost scope outside the function, and the slot that has the innermost environment from there on.
    outer: Option<Rc<Scope>>,
    outer_environment: SlotIndex,
}

/// The environment `hops` parents up from the one in a slot.
#[derive(Clone, Copy)]
pub(super) struct EnvironmentPath {
    pub slot: SlotIndex,
    pub hops: u32,
}

impl EnvironmentPath {
    #[inline(always)]
    pub fn value<'a>(self, frame: Frame) -> &'a Value {
        (0..self.hops).fold(frame.get(self.slot), |environment, _| Environment::of(environment).parent())
    }

    #[inline(always)]
    pub fn follow(self, frame: Frame) -> Environment {
        Environment::of(self.value(frame))
    }
}

#[derive(Clone, Copy)]
pub(super) enum Storage {
    Slot(SlotIndex, State),
    Cell(EnvironmentPath, u32),
    /// A cell of a module, which the code's unit keeps alive.
    Fixed(Environment, u32),
}

/// A binding, and where its value is.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub storage: Storage,
    pub kind: BindingKind,
}

/// What a name means.
pub(super) struct Resolution {
    /// The objects that may have the name first, each with whether it is that of a `with`.
    pub objects: Vec<(Place, bool)>,
    /// `None` for a global.
    pub place: Option<Place>,
}

/// The scope that a `var` in sloppy code goes to, unless that is the global one.
pub(in crate::eval) fn variable_scope(scope: &Scope) -> Option<&Scope> {
    scope.chain().find(|scope| matches!(scope.kind, ScopeKind::Function | ScopeKind::Body))
}

impl Scopes {
    pub fn inside(outer: Option<Rc<Scope>>) -> Self {
        Self::inside_at(outer, CLOSURE_ENVIRONMENT)
    }

    pub fn inside_at(outer: Option<Rc<Scope>>, outer_environment: SlotIndex) -> Self {
        Self { open: Vec::new(), outer, outer_environment }
    }

    pub fn innermost(&self) -> Option<Rc<Scope>> {
        self.open.last().map(|open| Rc::clone(&open.scope)).or_else(|| self.outer.clone())
    }

    /// The slot of the innermost environment.
    pub fn environment(&self) -> SlotIndex {
        self.open.iter().rev().find_map(|open| open.environment).unwrap_or(self.outer_environment)
    }

    /// Each scope from the innermost out, with the way to the innermost environment from there on.
    pub fn chain(&self) -> impl Iterator<Item = (&Scope, EnvironmentPath)> {
        let open = self.open.iter().rev().map(|open| {
            (&*open.scope, EnvironmentPath { slot: open.environment.unwrap_or(self.outer_environment), hops: 0 })
        });
        let outer = self.outer.iter().flat_map(|scope| scope.chain()).scan(0, |hops, scope| {
            let path = EnvironmentPath { slot: self.outer_environment, hops: *hops };
            *hops += u32::from(scope.cells() > 0);
            Some((scope, path))
        });
        open.chain(outer)
    }

    fn open_for(&self, scope: &Scope) -> Option<&Open> {
        self.open.iter().rev().find(|open| std::ptr::eq(&*open.scope, scope))
    }

    pub fn set_state(&mut self, name: &Name, state: State) {
        if let Some((open, (position, _))) = self.open.iter_mut().rev().find_map(|open| {
            let found = open.scope.find(name)?;
            Some((open, found))
        }) {
            open.bindings[position].1 = state;
            open.declared_in_case.iter_mut().for_each(|declared| declared.push(position));
        }
    }
}

impl Builder<'_> {
    /// The place of a binding of `scope` itself.
    pub(super) fn place_in(&self, scope: &Scope, path: EnvironmentPath, name: &Name) -> Option<Place> {
        let (position, Binding { kind, cell, .. }) = scope.find(name)?;
        let storage = match cell {
            Some(_) if scope.kind == ScopeKind::Module => {
                let (environment, index) = self.unit.read().module.as_ref()?.peek().read().resolve(name)?.place();
                Storage::Fixed(environment, index)
            }
            Some(cell) => Storage::Cell(path, cell),
            None => {
                let (slot, state) =
                    self.scopes.open_for(scope).expect("a closure's variables are captured").bindings[position];
                Storage::Slot(slot, state)
            }
        };
        Some(Place { storage, kind })
    }

    /// The nearest binding of a name that no object can hide.
    pub(super) fn place(&self, name: &Name) -> Option<Place> {
        self.scopes.chain().find_map(|(scope, path)| self.place_in(scope, path, name))
    }

    pub(super) fn resolve(&self, name: &Name) -> Resolution {
        let mut objects = Vec::new();
        for (scope, path) in self.scopes.chain() {
            let place = self.place_in(scope, path, name);
            let object = match scope.kind {
                _ if place.is_some_and(|place| place.kind != BindingKind::OwnName) => None,
                ScopeKind::With => self.place_in(scope, path, &text!("%with")).map(|place| (place, true)),
                ScopeKind::Function | ScopeKind::Body => {
                    self.place_in(scope, path, &text!("%eval")).map(|place| (place, false))
                }
                _ => None,
            };
            objects.extend(object);
            if place.is_some() {
                return Resolution { objects, place };
            }
        }
        Resolution { objects, place: None }
    }

    /// Enters a scope. `given` names the bindings whose first value is already in a slot, which they then live in or
    /// are copied from.
    pub(super) fn enter(&mut self, steps: &mut Steps, scope: &Rc<Scope>, given: &[(Name, SlotIndex, State)]) {
        let mut bindings = vec![(0, State::Uninitialized); scope.bindings().len()];
        let mut is_given = vec![false; bindings.len()];
        let mut copies = Vec::new();
        for (name, slot, state) in given {
            let Some((position, binding)) = scope.find(name) else { continue };
            (bindings[position], is_given[position]) = ((*slot, *state), true);
            copies.extend(binding.cell.filter(|_| *state != State::Uninitialized).map(|cell| (cell, *slot)));
        }
        let mut undefined = Vec::new();
        for (position, binding) in scope.bindings().iter().enumerate().filter(|(position, _)| !is_given[*position]) {
            match (binding.cell, binding.kind == BindingKind::Var) {
                (Some(cell), true) => undefined.push(cell),
                (Some(_), false) => {}
                (None, false) => bindings[position].0 = self.slot(),
                (None, true) => {
                    let is_fresh = self.next_slot == self.most_slots;
                    bindings[position] = (self.slot(), State::Initialized);
                    if !is_fresh {
                        steps.push(self, Op::UNDEFINED.node().into_store(bindings[position].0));
                    }
                }
            }
        }

        let (parent, cells) = (self.scopes.environment(), scope.cells());
        let environment = (cells > 0).then(|| self.slot());
        if cells > MOST_CELLS {
            steps.push(self, statement(|cx, _| Err(cx.range_error(TOO_MANY_VARIABLES))));
        } else if let Some(slot) = environment {
            let has_dead_zone = |(binding, (_, state)): (&Binding, &(SlotIndex, State))| {
                binding.cell.is_some() && *state == State::Uninitialized && binding.kind != BindingKind::Var
            };
            let has_holes = scope.bindings().iter().zip(&bindings).any(has_dead_zone);
            let (first, undefined) = if has_holes { (Value::HOLE, undefined) } else { (Value::UNDEFINED, Vec::new()) };
            steps.push(
                self,
                action(move |_, frame| {
                    let created = Environment::create(frame.get(parent), cells, |_| Slot::copy_of(&first));
                    let environment = Environment::of(&created);
                    undefined.iter().for_each(|&cell| environment.cell(cell).set(Value::UNDEFINED));
                    copies.iter().for_each(|&(cell, slot)| environment.cell(cell).put(Slot::copy_of(frame.get(slot))));
                    frame.set(slot, created);
                }),
            );
        }
        self.scopes.open.push(Open { scope: Rc::clone(scope), bindings, environment, declared_in_case: None });
        if scope.find(&text!("%eval")).is_some() {
            let variables = expression(|_, _| Ok(Object::with_prototype(None).into()));
            self.initialize(steps, &text!("%eval"), variables.into());
        }
    }

    pub(super) fn leave(&mut self) {
        self.scopes.open.pop();
    }

    /// Enters a block's scope, if it has one, and creates its functions.
    pub(super) fn enter_block(&mut self, steps: &mut Steps, block: &tree::Block) {
        if let Some(scope) = &block.scope {
            self.enter(steps, scope, &[]);
        }
        self.hoist_functions(steps, block);
    }

    pub(super) fn hoist_functions(&mut self, steps: &mut Steps, block: &tree::Block) {
        for (name, function) in &block.functions {
            let closure = self.closure(function, None);
            self.initialize(steps, &name.name, closure);
        }
    }

    pub(super) fn leave_block(&mut self, block: &tree::Block) {
        if block.scope.is_some() {
            self.leave();
        }
    }

    /// Enters the scope of a `switch`, whose cases can be reached past declarations. Its slots get the mark that checks
    /// look for, and keep it until the declaration runs.
    pub(super) fn enter_cases(&mut self, steps: &mut Steps, block: &tree::Block) {
        self.enter_block(steps, block);
        let (Some(scope), Some(open)) = (&block.scope, self.scopes.open.last_mut()) else { return };
        let mut slots = Vec::new();
        for (binding, (slot, state)) in scope.bindings().iter().zip(&mut open.bindings) {
            if binding.cell.is_none() && *state == State::Uninitialized {
                *state = State::Unknown;
                slots.push(*slot);
            }
        }
        open.declared_in_case = Some(Vec::new());
        if !slots.is_empty() {
            steps.push(self, action(move |_, frame| slots.iter().for_each(|&slot| frame.set(slot, Value::HOLE))));
        }
    }

    /// At a `case`, the declarations of the one before may not have run.
    pub(super) fn start_case(&mut self, block: &tree::Block) {
        let (Some(_), Some(open)) = (&block.scope, self.scopes.open.last_mut()) else { return };
        for position in open.declared_in_case.replace(Vec::new()).into_iter().flatten() {
            open.bindings[position].1 = State::Unknown;
        }
    }
}
