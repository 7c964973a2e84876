//! Builds whole functions, scripts and modules, and the nodes that create closures.

use std::rc::Rc;

use super::InstanceElements;
use super::calls::Arguments;
use super::construction::home_of;
use super::disposal::has_resources;
use super::literals::key_in;
use super::prelude::*;
use super::scopes::{Scopes, State};
use crate::eval::code::{Built, Code, Unit};
use crate::eval::frame::THIS;
use crate::eval::{Step, arguments};
use crate::heap::Gc;
use crate::syntax::scope::{BindingKind, Scope, ScopeKind};
use crate::syntax::tree::{Block, Contents, Function, FunctionKind, FunctionName, Pattern, Script, StatementKind};

pub(in crate::eval) fn build_function(
    cx: &mut Context,
    code: &Code,
    function: &Function,
    contents: &Contents,
) -> Built {
    let may_tail_call = cx.tail_calls && code.strict && !code.is_async && !code.is_generator && !code.is_class();
    let mut builder = Builder::new(cx, code.unit.get(), Scopes::inside(contents.scope.parent.clone()), function.strict);
    builder.own_scope = Some(Rc::clone(&contents.scope));
    builder.instance_elements = code.instance_elements.clone();
    builder.is_async_generator = code.is_async && code.is_generator;
    builder.may_tail_call = may_tail_call;
    builder.function(function, contents)
}

pub(in crate::eval) fn build_module(cx: &mut Context, unit: &Gc<Unit>, body: &Block, awaits: bool) -> Built {
    let mut builder = Builder::new(cx, unit.clone(), Scopes::inside(body.scope.clone()), true);
    if awaits {
        builder.prepare_replay();
    }
    let mut steps = Steps::default();
    builder.statements_with_resources(&mut steps, &body.statements);
    let body = builder.sequence(steps, Op::UNDEFINED).node();
    let body = super::observing::observed_module(builder.cx, builder.replay, body);
    builder.finish(body)
}

pub(in crate::eval) fn build_script(
    cx: &mut Context,
    unit: &Gc<Unit>,
    script: &Script,
    elements: Option<Rc<InstanceElements>>,
) -> Built {
    let scope = script.body.scope.as_ref().expect("a script has a scope");
    let mut builder = Builder::new(cx, unit.clone(), Scopes::inside(scope.parent.clone()), script.strict);
    let (mut steps, completion) = (Steps::default(), builder.slot());
    builder.instance_elements = elements;
    builder.completion = Some(completion);
    if script.awaits {
        builder.prepare_replay();
    }
    builder.enter(&mut steps, scope, &[]);
    for name in script.block_function_vars.iter().chain(script.vars.iter().map(|name| &name.name)) {
        builder.define_variable(name, None).into_iter().for_each(|step| steps.push(&builder, step));
    }
    if scope.kind == ScopeKind::Eval && script.strict {
        builder.hoist_functions(&mut steps, &script.body);
    } else {
        for (name, function) in &script.body.functions {
            let closure = builder.closure(function, None);
            builder.define_variable(&name.name, Some(closure)).into_iter().for_each(|step| steps.push(&builder, step));
        }
    }
    builder.statements_with_resources(&mut steps, &script.body.statements);
    // An array keeps the promise of a prompt's entry from adopting a value that is a promise itself.
    let wrapped = expression(move |cx, frame| Ok(Object::new_array(cx, [frame.take(completion)]).into()));
    let body = builder.sequence(steps, if script.awaits { wrapped.into() } else { Op::Local(completion) }).node();
    Built { coerces_this: false, ..builder.finish(body) }
}

fn name_of_kind(scope: &Scope, kind: BindingKind) -> Option<Name> {
    scope.bindings().iter().find(|binding| binding.kind == kind).map(|binding| binding.name.clone())
}

fn plain_name(parameter: &tree::PatternElement) -> Option<&Name> {
    match &parameter.target {
        Pattern::Name(name) if parameter.default.is_none() => Some(&name.name),
        _ => None,
    }
}

impl Builder<'_> {
    fn function(mut self, function: &Function, contents: &Contents) -> Built {
        let (scope, mut steps) = (&contents.scope, Steps::default());
        let is_derived = function.kind == FunctionKind::DerivedConstructor;
        let forwards = is_derived && self.instance_elements.as_ref().is_some_and(|class| !class.has_constructor);
        self.slots(contents.parameters.len() as SlotIndex);
        let new_target = (forwards || scope.find(&text!("%new.target")).is_some()).then(|| self.slot());
        let rest = (forwards || contents.rest.is_some()).then(|| self.slot());
        let arguments = name_of_kind(scope, BindingKind::Arguments).map(|name| (name, self.slot()));
        if function.is_async || function.is_generator {
            self.prepare_replay();
        }

        let mut given = vec![(text!("%this"), THIS, if is_derived { State::Unknown } else { State::Initialized })];
        given.extend(new_target.map(|slot| (text!("%new.target"), slot, State::Initialized)));
        given.extend(arguments.clone().map(|(name, slot)| (name, slot, State::Initialized)));
        self.give_callee(&mut steps, &mut given, function, contents);
        let plain = contents.parameters.iter().map_while(plain_name).count();
        for (slot, parameter) in (1..).zip(&contents.parameters) {
            if let Pattern::Name(name) = &parameter.target {
                given.push((
                    name.name.clone(),
                    slot,
                    if slot as usize <= plain { State::Initialized } else { State::Uninitialized },
                ));
            }
        }
        self.enter(&mut steps, scope, &given);
        let is_mapped = !self.strict && plain == contents.parameters.len() && rest.is_none();
        if is_mapped && let Some((name, slot)) = &arguments {
            self.map_arguments(&mut steps, contents, name, *slot);
        }
        if function.kind == FunctionKind::BaseConstructor {
            self.add_instance_elements(&mut steps, THIS);
            self.observe_body(&mut steps, false);
        }
        let later =
            (1..).zip(&contents.parameters).skip(plain).map(|(slot, it)| (slot, &it.target, it.default.as_ref()));
        for (slot, target, default) in
            later.chain(rest.zip(contents.rest.as_ref()).map(|(slot, target)| (slot, target, None)))
        {
            let first_free = self.next_slot;
            self.bind(&mut steps, target, default, None, true, |_| Op::Local(slot));
            self.next_slot = first_free;
        }

        let this = is_derived.then(|| self.place(&text!("%this"))).flatten();
        if let (true, Some(new_target), Some(rest)) = (forwards, new_target, rest) {
            let parent = expression(|_, frame| Ok(frame.callee().direct_prototype().map_or(Value::NULL, Value::from)));
            let arguments = Arguments::Listed(Op::Local(rest).node());
            self.bind_this(&mut steps, parent.into(), Op::Local(new_target), arguments, function.span);
        }
        let mut body = self.function_body(steps, function, contents);
        if let Some(this) = this {
            let inner = body;
            body = expression(move |cx, frame| {
                inner.evaluate(cx, frame).map(|it| if it.is_undefined() { this.peek(frame).clone() } else { it })
            });
        }
        let shares_this = scope.find(&text!("%this")).map(|(_, binding)| binding.cell.is_some());
        self.uses_this = shares_this.is_some_and(|is_shared| is_shared || self.uses_this);
        let parameters = contents.parameters.len() as u32;
        let arguments = arguments.map(|(_, slot)| slot);
        Built { parameters, new_target, rest, arguments, shows_callee: is_mapped, ..self.finish(body) }
    }

    /// Gives the function itself to the bindings that hold it.
    fn give_callee(
        &mut self,
        steps: &mut Steps,
        given: &mut Vec<(Name, SlotIndex, State)>,
        function: &Function,
        contents: &Contents,
    ) {
        let active = contents.scope.find(&text!("%function")).filter(|(_, binding)| binding.cell.is_some());
        let wants_home = function.kind == FunctionKind::ClassInitializer;
        for name in name_of_kind(&contents.scope, BindingKind::OwnName)
            .into_iter()
            .chain(active.map(|(_, binding)| binding.name))
        {
            let callee = expression(move |_, frame| {
                Ok(if wants_home { home_of(frame.callee().as_value()) } else { frame.callee().into() })
            });
            given.push((name, self.spill(steps, callee.into()), State::Initialized));
        }
    }

    /// Makes the elements of `arguments` the same variables as the parameters.
    fn map_arguments(&mut self, steps: &mut Steps, contents: &Contents, name: &Name, slot: SlotIndex) {
        let mut seen = rustc_hash::FxHashSet::default();
        let cell_of = |name: &Name| contents.scope.find(name)?.1.cell.filter(|&cell| seen.insert(cell));
        let mut cells: Vec<_> = contents.parameters.iter().rev().filter_map(plain_name).map(cell_of).collect();
        cells.reverse();
        if cells.iter().any(Option::is_some) {
            let environment = self.scopes.environment();
            let mapped = expression(move |cx, frame| {
                Ok(arguments::map(cx, frame.object(slot), frame.callee(), frame.get(environment), &cells).into())
            });
            self.initialize(steps, name, mapped.into());
        }
    }

    fn function_body(&mut self, mut steps: Steps, function: &Function, contents: &Contents) -> Expr {
        if let Some(scope) = &contents.body.scope {
            let mut given = Vec::new();
            for binding in
                scope.bindings().iter().filter(|it| matches!(it.kind, BindingKind::Var | BindingKind::Arguments))
            {
                if contents.scope.find(&binding.name).is_some_and(|(_, outer)| outer.kind != BindingKind::OwnName) {
                    let first = self.read_internal(binding.name.clone(), function.span).unwrap_or(Op::UNDEFINED);
                    given.push((binding.name.clone(), self.spill(&mut steps, first), State::Initialized));
                }
            }
            self.enter(&mut steps, scope, &given);
        }
        self.hoist_functions(&mut steps, &contents.body);
        if function.is_generator {
            let start = self.stop(Op::UNDEFINED, function.span, Step::Yield);
            steps.push(self, start.statement());
        }
        let statements = &contents.body.statements[..];
        let (statements, last) = match statements.split_last() {
            Some((tree::Statement { kind: StatementKind::Return(value), .. }, others)) if !has_resources(others) => {
                (others, value.as_ref())
            }
            _ => (statements, None),
        };
        self.statements_with_resources(&mut steps, statements);
        let result = self.return_value(last);
        self.sequence(steps, result).node()
    }

    /// The node that creates a closure. `home` is the slot of a method's home object.
    pub(super) fn closure(&mut self, function: &Rc<Function>, home: Option<SlotIndex>) -> Op {
        let elements = self.instance_elements.clone().filter(|_| function.kind == FunctionKind::Arrow);
        let code = Code::of_function(&self.unit, function, elements);
        let (shape, environment) = (code.closure_shape(self.cx), self.scopes.environment());
        let home = home.filter(|_| function.uses_home);
        let key = self.naming_key.take().filter(|_| matches!(function.name, FunctionName::FromKey));
        Op::Node(expression(move |cx, frame| {
            let home = home.map_or(Value::undefined_ref(), |home| frame.get(home));
            let closure = code.close_over(shape.clone(), frame.get(environment), home);
            if let Some(key) = key {
                closure.insert(key!("name"), key_in(cx, frame, key)?.to_function_name(""), Attributes::CONFIGURABLE);
            }
            Ok(closure.into())
        }))
    }
}
