//! Names that are looked up while the code runs: globals, and those that a `with` or an `eval` may provide.

use std::cell::Cell;

use super::prelude::*;
use super::scopes::{Place, variable_scope};
use super::variables::{Use, assignment_to_constant};
use crate::WellKnown;
use crate::context::BackedGlobal;
use crate::eval::GlobalLexical;
use crate::heap::BoxRef;
use crate::object::{Location, epoch};

#[cold]
fn not_defined(cx: &mut Context, name: &Name) -> Thrown {
    cx.reference_error(format!("{name} is not defined"))
}

fn lexical(cx: &Context, name: &Name) -> Option<GlobalLexical> {
    cx.realm.0.read().lexicals.borrow().get(name).cloned()
}

/// A global name, and where its value was last found.
pub(super) struct Global {
    /// The epoch in which `slot` is right. The realm keeps the slot's holder alive.
    epoch: Cell<u64>,
    slot: Cell<*const Slot>,
    used: Use,
}

impl Global {
    pub fn new(used: Use) -> Self {
        Self { epoch: Cell::new(0), slot: Cell::new(std::ptr::null()), used }
    }

    #[inline(always)]
    fn cached(&self) -> Option<&Slot> {
        // SAFETY: the slot stays in place within the epoch.
        (self.epoch.get() == epoch()).then(|| unsafe { &*self.slot.get() })
    }

    fn remember(&self, slot: &Slot) {
        self.slot.set(slot);
        self.epoch.set(epoch());
    }

    /// Remembers the slot, if the global object itself has a data property with these attributes.
    fn remember_property(&self, global: &Object, key: &PropertyKey, must_write: bool) {
        if let Location::Own(position, attributes) = global.locate(key)
            && attributes.is_plain()
            && (attributes.writable() || !must_write)
        {
            global.watch();
            self.remember(global.slot(position as usize));
        }
    }

    /// The value, or `None` if there is no such name.
    #[cold]
    #[inline(never)]
    pub fn find(&self, cx: &mut Context, frame: Frame) -> Completion<Option<Value>> {
        frame.at(self.used.span);
        if let Some(lexical) = lexical(cx, &self.used.name) {
            let Some(value) = lexical.variable.get() else { return self.used.too_early(cx, frame) };
            let (environment, index) = lexical.variable.place();
            self.remember(environment.cell(index));
            return Ok(Some(value));
        }
        let (global, key) = (cx.global(), PropertyKey::from(&self.used.name));
        if let Some(backed) = global.data::<BackedGlobal>() {
            return backed.find(cx, &global, &key, global.as_value());
        }
        self.remember_property(&global, &key, false);
        global.has_property(cx, &key)?.then(|| global.get(cx, &key)).transpose()
    }

    #[cold]
    #[inline(never)]
    fn read(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        self.find(cx, frame)?.ok_or_else(|| not_defined(cx, &self.used.name))
    }

    /// For `typeof`, which gives `undefined` for a name that does not exist.
    pub fn into_lenient(self) -> Op {
        Op::Node(expression(move |cx, frame| match self.cached() {
            Some(slot) => Ok(slot.get()),
            None => Ok(self.find(cx, frame)?.unwrap_or_default()),
        }))
    }
}

impl Expression for Global {
    #[inline(always)]
    fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        match self.cached() {
            Some(slot) => Ok(slot.get()),
            None => self.read(cx, frame),
        }
    }
}

struct WriteGlobal {
    global: Global,
    holder: Cell<Option<BoxRef>>,
    value: Input,
    strict: bool,
    replay: Replay,
}

impl WriteGlobal {
    #[inline(never)]
    fn write_anew(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        let name = &self.global.used.name;
        let (global, key) = (cx.global(), PropertyKey::from(name));
        // The name is resolved before the value is evaluated.
        let is_missing = self.strict
            && self.replay.target(frame) == 0
            && lexical(cx, name).is_none()
            && !global.has_property(cx, &key)?;
        let value = self.value.evaluate(cx, frame)?;
        if is_missing {
            frame.at(self.global.used.span);
            return Err(not_defined(cx, name));
        }
        self.write(cx, frame, value)
    }

    #[cold]
    #[inline(never)]
    fn write(&self, cx: &mut Context, frame: Frame, value: Value) -> Completion<Value> {
        let used = &self.global.used;
        frame.at(used.span);
        if let Some(lexical) = lexical(cx, &used.name) {
            if lexical.variable.get().is_none() {
                return used.too_early(cx, frame);
            } else if lexical.is_constant {
                return Err(assignment_to_constant(cx));
            }
            let (environment, index) = lexical.variable.place();
            environment.set(index, Slot::copy_of(&value));
            self.global.remember(environment.cell(index));
            self.holder.set(Some(environment.as_box()));
            return Ok(value);
        }
        let (global, key) = (cx.global(), PropertyKey::from(&used.name));
        set_binding(cx, &global, &used.name, value.clone(), self.strict)?;
        self.global.remember_property(&global, &key, true);
        self.holder.set(Some(global.as_box()));
        Ok(value)
    }
}

impl Expression for WriteGlobal {
    #[inline(always)]
    fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        if self.global.cached().is_none() {
            return self.write_anew(cx, frame);
        }
        let value = self.value.evaluate(cx, frame)?;
        let (Some(slot), Some(holder)) = (self.global.cached(), self.holder.get()) else {
            return self.write(cx, frame, value);
        };
        holder.touch();
        slot.put(Slot::copy_of(&value));
        Ok(value)
    }
}

/// <https://tc39.es/ecma262/#sec-object-environment-records-setmutablebinding-n-v-s>
fn set_binding(cx: &mut Context, object: &Object, name: &Name, value: Value, strict: bool) -> Completion<()> {
    let key = PropertyKey::from(name);
    if !object.has_property(cx, &key)? && strict {
        return Err(not_defined(cx, name));
    }
    if strict { object.set(cx, &key, value) } else { object.set_with(cx, &key, value, object.as_value()).map(drop) }
}

pub(super) fn read(used: Use) -> Op {
    // These three can be neither changed nor declared again.
    match &used.name {
        name if *name == "undefined" => Op::UNDEFINED,
        name if *name == "NaN" => Op::Constant(Value::NAN),
        name if *name == "Infinity" => Op::Constant(f64::INFINITY.into()),
        _ => Op::Node(Box::new(Global::new(used))),
    }
}

pub(super) fn write(used: Use, value: Op, strict: bool, replay: Replay) -> Op {
    let global = Global::new(used);
    Op::Node(Box::new(WriteGlobal { global, holder: Cell::new(None), value: value.input(), strict, replay }))
}

pub(super) fn initialize_lexical(name: &Name, value: Op) -> Stmt {
    let (name, value) = (name.clone(), value.node());
    statement(move |cx, frame| {
        let value = value.evaluate(cx, frame)?;
        lexical(cx, &name).into_iter().for_each(|lexical| lexical.variable.set(value.clone()));
        Ok(())
    })
}

pub(super) fn delete(name: &Name) -> Op {
    let name = name.clone();
    condition(move |cx, _| Ok(lexical(cx, &name).is_none() && cx.global().delete(cx, &(&name).into())?)).into()
}

/// Whether the object of a `with` provides `key`.
fn provides(cx: &mut Context, object: &Object, key: &PropertyKey) -> Completion<bool> {
    if !object.has_property(cx, key)? {
        return Ok(false);
    }
    let unscopables = object.get(cx, WellKnown::Unscopables.key())?;
    unscopables.as_object().map_or(Ok(true), |unscopables| Ok(!unscopables.get(cx, key)?.to_boolean()))
}

/// A name that one of some objects may provide. `holder` has that object, or `undefined`; the slot after it has the
/// `this` for a call.
#[derive(Clone, Copy)]
pub(super) struct Dynamic {
    pub holder: SlotIndex,
}

impl Dynamic {
    pub fn read(self, used: &Use, otherwise: Op, strict: bool) -> Op {
        let (name, span, otherwise) = (used.name.clone(), used.span, otherwise.node());
        Op::Node(expression(move |cx, frame| {
            let Some(holder) = frame.get(self.holder).as_object() else { return otherwise.evaluate(cx, frame) };
            frame.at(span);
            match holder.has_property(cx, &(&name).into())? {
                true => holder.get(cx, &(&name).into()),
                false if strict => Err(not_defined(cx, &name)),
                false => Ok(Value::UNDEFINED),
            }
        }))
    }

    /// `otherwise` writes the value from the slot `value`.
    pub fn write(self, used: &Use, value: SlotIndex, otherwise: Op, strict: bool) -> Op {
        let (name, span, otherwise) = (used.name.clone(), used.span, otherwise.node());
        Op::Node(expression(move |cx, frame| {
            let Some(holder) = frame.get(self.holder).as_object() else { return otherwise.evaluate(cx, frame) };
            frame.at(span);
            set_binding(cx, holder, &name, frame.get(value).clone(), strict).map(|()| frame.get(value).clone())
        }))
    }

    pub fn delete(self, name: &Name, otherwise: Op) -> Op {
        let (key, otherwise) = (PropertyKey::from(name), otherwise.node());
        Op::Node(condition(move |cx, frame| match frame.get(self.holder).as_object() {
            Some(holder) => holder.delete(cx, &key),
            None => otherwise.test(cx, frame),
        }))
    }
}

impl Builder<'_> {
    /// Adds the step that finds which of `objects` provides `name`, if there are any.
    pub(super) fn find_holder(
        &mut self,
        steps: &mut Steps,
        name: &Name,
        objects: Vec<(Place, bool)>,
    ) -> Option<Dynamic> {
        if objects.is_empty() {
            return None;
        }
        let (holder, key) = (self.slots(2), PropertyKey::from(name));
        steps.push(
            self,
            statement(move |cx, frame| {
                frame.set(holder, Value::UNDEFINED);
                frame.set(holder + 1, Value::UNDEFINED);
                for &(place, is_with) in &objects {
                    let Some(object) = place.peek(frame).as_object().cloned() else { continue };
                    if if is_with { provides(cx, &object, &key)? } else { object.has_own_property(cx, &key)? } {
                        frame.set(holder + 1, is_with.then_some(&object));
                        frame.set(holder, object);
                        break;
                    }
                }
                Ok(())
            }),
        );
        Some(Dynamic { holder })
    }

    /// Assigns to the variable `name` of sloppy code, past any block or `with`. With no value, it only makes sure that
    /// an `eval` has declared it.
    pub(super) fn define_variable(&mut self, name: &Name, value: Option<Op>) -> Option<Stmt> {
        let innermost = self.scopes.innermost();
        let target = innermost.as_deref().and_then(variable_scope);
        let found = target.and_then(|target| self.scopes.chain().find(|(scope, _)| std::ptr::eq(*scope, target)));
        let (name, value) = (name.clone(), value.map(Op::node));
        let Some((scope, path)) = found else {
            let value = value?;
            return Some(statement(move |cx, frame| {
                let value = value.evaluate(cx, frame)?;
                let global = cx.global();
                if lexical(cx, &name).is_some() { Ok(()) } else { set_binding(cx, &global, &name, value, false) }
            }));
        };
        let own =
            self.place_in(scope, path, &name).filter(|place| place.kind != crate::syntax::scope::BindingKind::OwnName);
        if let Some(place) = own {
            let value = value?;
            return Some(statement(move |cx, frame| value.evaluate(cx, frame).map(|value| place.store(frame, value))));
        }
        let (variables, key) = (self.place_in(scope, path, &text!("%eval"))?, PropertyKey::from(name));
        Some(statement(move |cx, frame| {
            let value = value.as_ref().map(|value| value.evaluate(cx, frame)).transpose()?;
            let variables = variables.peek(frame).as_object();
            if let Some(variables) = variables.filter(|all| value.is_some() || all.ordinary_attributes(&key).is_none())
            {
                variables.insert(&key, value, Attributes::ALL);
            }
            Ok(())
        }))
    }
}

impl Builder<'_> {
    /// The value of a script's top-level `const`, once it has one.
    pub(super) fn global_constant(&self, name: &Name) -> Option<Op> {
        let lexicals = self.unit.read().realm.peek().read().lexicals.borrow();
        let lexical = lexicals.get(name).filter(|lexical| lexical.is_constant && !lexical.is_replaceable)?;
        lexical.variable.get().map(Op::Constant)
    }
}
