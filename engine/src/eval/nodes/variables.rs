//! Reading, writing and initialising the bindings of scopes.

use super::prelude::*;
use super::scopes::{EnvironmentPath, Place, State, Storage};
use crate::eval::environment::Environment;
use crate::syntax::scope::{BindingKind, ScopeKind};

#[cold]
pub(in crate::eval) fn this_before_super(cx: &mut Context) -> Thrown {
    cx.reference_error(
        "Must call super constructor in derived class before accessing 'this' or returning from derived constructor",
    )
}

/// A use of a name, for the error if that comes too early.
pub(super) struct Use {
    pub name: Name,
    pub span: Span,
}

impl Use {
    #[cold]
    #[inline(never)]
    pub fn too_early<T>(&self, cx: &mut Context, frame: Frame) -> Completion<T> {
        frame.at(self.span);
        if self.name == "%this" {
            let thrown = this_before_super(cx);
            return Err(cx.with_help(thrown, crate::explain::help::this_before_super));
        }
        let name = if self.name == "%default" { "default".into() } else { self.name.to_string() };
        let thrown = cx.reference_error(format!("Cannot access '{name}' before initialization"));
        Err(cx.with_help(thrown, |cx| crate::module::help_for_early_use(cx, &self.name)))
    }
}

#[cold]
pub(super) fn assignment_to_constant(cx: &mut Context) -> Thrown {
    cx.type_error("Assignment to constant variable.")
}

/// The way to an environment.
trait Route: 'static {
    fn environment(&self, frame: Frame) -> Environment;
}

struct Hops<const HOPS: u32>(SlotIndex);

impl<const HOPS: u32> Route for Hops<HOPS> {
    #[inline(always)]
    fn environment(&self, frame: Frame) -> Environment {
        EnvironmentPath { slot: self.0, hops: HOPS }.follow(frame)
    }
}

impl Route for EnvironmentPath {
    #[inline(always)]
    fn environment(&self, frame: Frame) -> Environment {
        self.follow(frame)
    }
}

impl Route for Environment {
    #[inline(always)]
    fn environment(&self, _frame: Frame) -> Environment {
        *self
    }
}

/// Compiles `$body` for each kind of route to a cell. A slot goes to `$slot`.
macro_rules! with_route {
    ($storage:expr, |$route:ident, $index:ident| $body:expr, $pattern:pat => $slot:expr) => {
        match $storage {
            $pattern => $slot,
            Storage::Cell(EnvironmentPath { slot, hops: 0 }, $index) => {
                let $route = Hops::<0>(slot);
                $body
            }
            Storage::Cell(EnvironmentPath { slot, hops: 1 }, $index) => {
                let $route = Hops::<1>(slot);
                $body
            }
            Storage::Cell($route, $index) => $body,
            Storage::Fixed($route, $index) => $body,
        }
    };
}

struct ReadCell<R> {
    route: R,
    index: u32,
    used: Use,
}

impl<R: Route> Expression for ReadCell<R> {
    #[inline(always)]
    fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        let cell = self.route.environment(frame).cell(self.index);
        if cell.is_hole() { self.used.too_early(cx, frame) } else { Ok(cell.get()) }
    }
}

struct WriteCell<R> {
    route: R,
    index: u32,
    value: Input,
    used: Use,
}

impl<R: Route> WriteCell<R> {
    #[inline(always)]
    fn write(&self, cx: &mut Context, frame: Frame, value: Slot) -> Completion<()> {
        let environment = self.route.environment(frame);
        if environment.cell(self.index).is_hole() {
            return self.used.too_early(cx, frame);
        }
        environment.set(self.index, value);
        Ok(())
    }
}

impl<R: Route> Expression for WriteCell<R> {
    fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        let value = self.value.evaluate(cx, frame)?;
        self.write(cx, frame, Slot::copy_of(&value)).map(|()| value)
    }

    #[inline(always)]
    fn perform(&self, cx: &mut Context, frame: Frame) -> Completion<()> {
        let value = self.value.evaluate(cx, frame)?;
        self.write(cx, frame, Slot::new(value))
    }
}

impl Place {
    /// The value, which may be the mark of an uninitialised binding. It must not be kept across a safe point.
    #[inline(always)]
    pub(super) fn peek<'a>(self, frame: Frame) -> &'a Value {
        match self.storage {
            Storage::Slot(slot, _) => frame.get(slot),
            Storage::Cell(path, index) => path.follow(frame).cell(index).peek(),
            Storage::Fixed(environment, index) => environment.cell(index).peek(),
        }
    }

    /// Stores a value, whatever the binding's kind and state.
    #[inline(always)]
    pub(super) fn store(self, frame: Frame, value: Value) {
        match self.storage {
            Storage::Slot(slot, _) => frame.set(slot, value),
            Storage::Cell(path, index) => path.follow(frame).set(index, Slot::new(value)),
            Storage::Fixed(environment, index) => environment.set(index, Slot::new(value)),
        }
    }

    pub(super) fn read(self, used: Use) -> Op {
        if let (Storage::Fixed(environment, index), BindingKind::Const) = (self.storage, self.kind)
            && !environment.cell(index).is_hole()
        {
            return Op::Constant(environment.cell(index).get());
        }
        Op::Node(with_route!(self.storage, |route, index| Box::new(ReadCell { route, index, used }),
            Storage::Slot(slot, state) => match state {
                State::Initialized => return Op::Local(slot),
                State::Uninitialized => expression(move |cx, frame| used.too_early(cx, frame)),
                State::Unknown => expression(move |cx, frame| {
                    if frame.get(slot).is_hole() { used.too_early(cx, frame) } else { Ok(frame.get(slot).clone()) }
                }),
            }
        ))
    }

    /// The slot, if an assignment is no more than a store to it.
    pub(super) fn writable_slot(self) -> Option<SlotIndex> {
        match self.storage {
            Storage::Slot(slot, State::Initialized) if self.is_mutable() => Some(slot),
            _ => None,
        }
    }

    fn is_mutable(self) -> bool {
        !matches!(self.kind, BindingKind::Const | BindingKind::Import | BindingKind::OwnName)
    }

    pub(super) fn write(self, used: Use, value: Op, strict: bool) -> Op {
        if let Some(slot) = self.writable_slot() {
            return value.stored_in(slot);
        } else if self.kind == BindingKind::OwnName && !strict {
            return value.node().into();
        }
        let value = value.input();
        if self.is_mutable() && !matches!(self.storage, Storage::Slot(..)) {
            return Op::Node(
                with_route!(self.storage, |route, index| Box::new(WriteCell { route, index, value, used }),
                Storage::Slot(..) => unreachable!("it has just been ruled out")),
            );
        }
        let span = used.span;
        let check = if self.kind == BindingKind::Import { Op::UNDEFINED } else { self.read(used) }.node();
        Op::Node(expression(move |cx, frame| {
            let value = value.evaluate(cx, frame)?;
            check.perform(cx, frame)?;
            if !self.is_mutable() {
                frame.at(span);
                return Err(assignment_to_constant(cx));
            }
            self.store(frame, value.clone());
            Ok(value)
        }))
    }
}

impl Builder<'_> {
    /// Gives a declared name its first value.
    pub(super) fn initialize(&mut self, steps: &mut Steps, name: &Name, value: Op) {
        let step = match self.place(name) {
            Some(Place { storage: Storage::Slot(slot, _), .. }) => match value {
                Op::Local(source) if source == slot => None,
                value => Some(value.node().into_store(slot)),
            },
            Some(place) => {
                let value = value.input();
                Some(statement(move |cx, frame| value.evaluate(cx, frame).map(|value| place.store(frame, value))))
            }
            None => Some(super::globals::initialize_lexical(name, value)),
        };
        step.into_iter().for_each(|step| steps.push(self, step));
        self.scopes.set_state(name, State::Initialized);
    }

    /// Reads one of the bindings that the engine invents, or gives `None` if no scope has it.
    pub(super) fn read_internal(&mut self, name: Name, span: Span) -> Option<Op> {
        Some(self.place(&name)?.read(Use { name, span }))
    }

    pub(super) fn this(&mut self, span: Span) -> Op {
        self.uses_this = true;
        self.read_internal(text!("%this"), span).unwrap_or_else(|| {
            if self.scopes.chain().any(|(scope, _)| scope.kind == ScopeKind::Module) {
                return Op::UNDEFINED;
            }
            expression(|cx, _| Ok(cx.global().into())).into()
        })
    }
}
