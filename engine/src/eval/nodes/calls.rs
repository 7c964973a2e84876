//! Calls.

use super::builder::operand_of;
use super::cache::MethodCache;
use super::callee_text::is_not;
use super::globals::Global;
use super::members::holder_for;
use super::prelude::*;
use crate::Call;
use crate::eval::frame::FrameSpace;
use crate::eval::invoke::{EAGER_SLOTS, SMALL_FRAME, run_in_place};
use crate::eval::script::{self, EvalSite};
use crate::syntax::tree::Argument;

/// More arguments than this do not fit in the frame that a node brings.
const MOST_IN_PLACE: usize = SMALL_FRAME - EAGER_SLOTS - 1;

/// Finds the function of a call, and its `this`.
pub(super) trait Callee: 'static {
    fn resolve(&self, cx: &mut Context, frame: Frame) -> Completion<(Value, Value)>;
}

struct Plain<E>(E);

impl Callee for Plain<Input> {
    #[inline(always)]
    fn resolve(&self, cx: &mut Context, frame: Frame) -> Completion<(Value, Value)> {
        Ok((self.0.evaluate(cx, frame)?, Value::UNDEFINED))
    }
}

impl Callee for Plain<Global> {
    #[inline(always)]
    fn resolve(&self, cx: &mut Context, frame: Frame) -> Completion<(Value, Value)> {
        Ok((self.0.evaluate(cx, frame)?, Value::UNDEFINED))
    }
}

struct WithThis(Input, Input);

impl Callee for WithThis {
    #[inline(always)]
    fn resolve(&self, cx: &mut Context, frame: Frame) -> Completion<(Value, Value)> {
        Ok((self.0.evaluate(cx, frame)?, self.1.evaluate(cx, frame)?))
    }
}

struct Method {
    target: Input,
    cache: MethodCache,
    span: Span,
}

impl Method {
    #[inline(never)]
    fn miss(&self, cx: &mut Context, frame: Frame, target: &Value) -> Completion<Value> {
        frame.at(self.span);
        if let Some(object) = target.as_object() {
            return self.cache.read(cx, object, target);
        }
        let holder = holder_for(cx, target, &self.cache.finder.key)?;
        self.cache.hit(&holder).map_or_else(|| self.cache.read(cx, &holder, target), |slot| Ok(slot.get()))
    }
}

impl Callee for Method {
    #[inline(always)]
    fn resolve(&self, cx: &mut Context, frame: Frame) -> Completion<(Value, Value)> {
        let target = self.target.evaluate(cx, frame)?;
        let holder = if target.is_string() { cx.realm.peek(Intrinsic::StringPrototype) } else { &target };
        match holder.as_object().and_then(|object| self.cache.hit(object)) {
            Some(slot) => Ok((slot.get(), target)),
            None => Ok((self.miss(cx, frame, &target)?, target)),
        }
    }
}

/// The places of a call in the source.
#[derive(Clone, Copy)]
pub(super) struct Site {
    /// What a stack trace points at.
    pub position: Span,
    pub callee: Span,
}

/// Evaluates `arguments` into the slots of `new` after `this`, which is filled.
///
/// # Safety
/// The frame must have room for them. If this throws, it is empty.
#[inline(always)]
pub(super) unsafe fn fill_arguments(cx: &mut Context, frame: Frame, new: Frame, arguments: &[Input]) -> Completion<()> {
    for (index, argument) in arguments.iter().enumerate() {
        // SAFETY: the slots before this argument's are filled.
        unsafe {
            let filled = new.clear_later(0, index + 1);
            new.initialize(index + 1, argument.evaluate(cx, frame)?);
            std::mem::forget(filled);
        }
    }
    Ok(())
}

struct CallInPlace<C, A> {
    callee: C,
    arguments: A,
    site: Site,
}

impl<C: Callee, A: AsRef<[Input]> + 'static> Expression for CallInPlace<C, A> {
    #[inline(never)]
    fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        let (callee, this) = self.callee.resolve(cx, frame)?;
        let (mut space, arguments) = (FrameSpace::<SMALL_FRAME>::new(), self.arguments.as_ref());
        let new = space.frame();
        // SAFETY: the builder makes this node only for as many arguments as fit.
        unsafe {
            new.initialize(0, this);
            fill_arguments(cx, frame, new, arguments)?;
            frame.at(self.site.position);
            if let Some(function) = callee.as_object()
                && let Some(closure) = function.as_closure()
                && closure.code.quick_call.get() == cx.realm.0.id()
            {
                return run_in_place(cx, new, arguments.len(), (function, closure), None);
            }
            call_other(cx, frame, new, arguments.len(), callee, &self.site)
        }
    }
}

/// # Safety
/// `new` must hold `this` and `count` arguments. It is empty afterwards.
#[inline(never)]
unsafe fn call_other(
    cx: &mut Context,
    frame: Frame,
    new: Frame,
    count: usize,
    callee: Value,
    site: &Site,
) -> Completion<Value> {
    // SAFETY: as the caller promised.
    let (this, arguments) = (new.get(0), unsafe { new.slots(1, count + 1) });
    // SAFETY: as above.
    let _filled = unsafe { new.clear_later(0, count + 1) };
    match callee.as_object() {
        Some(callee) if let Some(native) = callee.as_native() => {
            native.run(cx, Call { this, arguments, callee, new_target: None })
        }
        _ => site.call(cx, frame, &callee, this, arguments),
    }
}

impl Site {
    fn require_function<'a>(&self, cx: &mut Context, frame: Frame, callee: &'a Value) -> Completion<&'a Object> {
        frame.at(self.position);
        callee.as_function().ok_or_else(|| is_not(cx, frame, self.callee, "a function"))
    }

    fn call(
        &self,
        cx: &mut Context,
        frame: Frame,
        callee: &Value,
        this: &Value,
        arguments: &[Value],
    ) -> Completion<Value> {
        self.require_function(cx, frame, callee)?.call(cx, this, arguments)
    }
}

/// The arguments of a call.
pub(super) enum Arguments {
    InPlace(Vec<Input>),
    /// An array of them, when there is a spread or they are many.
    Listed(Expr),
}

impl Arguments {
    pub fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Vec<Value>> {
        match self {
            Self::InPlace(inputs) => inputs.iter().map(|input| input.evaluate(cx, frame)).collect(),
            Self::Listed(list) => list.evaluate(cx, frame)?.to_list(cx),
        }
    }
}

pub(super) fn call(callee: impl Callee, arguments: Arguments, site: Site) -> Op {
    fn fixed<const COUNT: usize>(callee: impl Callee, inputs: Vec<Input>, site: Site) -> Expr {
        let Ok(arguments) = <[Input; COUNT]>::try_from(inputs) else { unreachable!("the caller has counted them") };
        Box::new(CallInPlace { callee, arguments, site })
    }
    Op::Node(match arguments {
        Arguments::InPlace(inputs) => match inputs.len() {
            0 => fixed::<0>(callee, inputs, site),
            1 => fixed::<1>(callee, inputs, site),
            2 => fixed::<2>(callee, inputs, site),
            3 => fixed::<3>(callee, inputs, site),
            _ => Box::new(CallInPlace { callee, arguments: inputs.into_boxed_slice(), site }),
        },
        listed => expression(move |cx, frame| {
            let (callee, this) = callee.resolve(cx, frame)?;
            let arguments = listed.evaluate(cx, frame)?;
            site.call(cx, frame, &callee, &this, &arguments)
        }),
    })
}

fn site_of(callee: &tree::Expr) -> Site {
    let mut last = callee;
    while let ExprKind::Optional(inner) = &last.kind {
        last = inner;
    }
    match &last.kind {
        ExprKind::Member(_, name) | ExprKind::Private(_, name) => Site { position: name.span, callee: last.span },
        _ => Site { position: last.span, callee: last.span },
    }
}

impl Builder<'_> {
    /// Builds each item so that it keeps its value across the suspensions of later ones.
    pub(super) fn inputs<'e>(&mut self, items: impl Iterator<Item = &'e tree::Expr> + Clone) -> Vec<Input> {
        let last_suspending =
            items.clone().enumerate().filter(|(_, item)| item.suspends).last().map_or(0, |(index, _)| index);
        let build = |(index, item)| {
            let built = self.expression(item);
            self.remembered_if(index < last_suspending, built).input()
        };
        items.enumerate().map(build).collect()
    }

    pub(super) fn arguments(&mut self, arguments: &[Argument]) -> Arguments {
        if arguments.len() <= MOST_IN_PLACE && arguments.iter().all(|argument| matches!(argument, Argument::Value(_))) {
            return Arguments::InPlace(self.inputs(arguments.iter().filter_map(operand_of)));
        }
        Arguments::Listed(self.nest_expression(|this| this.array(arguments)).node())
    }

    /// The callee of any call, which is not evaluated again when an argument resumes.
    fn any_callee(&mut self, steps: &mut Steps, callee: &tree::Expr, arguments: &[Argument]) -> WithThis {
        let suspends = arguments.iter().filter_map(operand_of).any(|argument| argument.suspends);
        let later: Vec<_> = arguments.iter().filter_map(operand_of).filter(|_| suspends).collect();
        let (function, this) = self.callee_and_this(steps, callee, &later);
        let function = self.remembered_if(suspends, function);
        WithThis(function.input(), this.input())
    }

    pub(super) fn call(&mut self, steps: &mut Steps, callee: &tree::Expr, arguments: &[Argument]) -> Op {
        let site = site_of(callee);
        if !arguments.iter().filter_map(operand_of).any(|argument| argument.suspends) {
            match &callee.kind {
                ExprKind::Member(target, name) if name.name != "length" && !self.cx.is_observed() => {
                    let (target, cache) = (self.expression(target).input(), MethodCache::new((&name.name).into()));
                    return call(Method { target, cache, span: name.span }, self.arguments(arguments), site);
                }
                ExprKind::Private(target, name) if let Some(member) = self.private_method(name) => {
                    let method = member.called_on(self.expression(target));
                    return call(method, self.arguments(arguments), site);
                }
                ExprKind::Name(name)
                    if let resolution = self.resolve(name)
                        && resolution.objects.is_empty() =>
                {
                    if resolution.place.is_none() && self.global_constant(name).is_none() {
                        let global = Global::new(super::variables::Use { name: name.clone(), span: callee.span });
                        return call(Plain(global), self.arguments(arguments), site);
                    }
                    return call(Plain(self.expression(callee).input()), self.arguments(arguments), site);
                }
                _ => {}
            }
        }
        call(self.any_callee(steps, callee, arguments), self.arguments(arguments), site)
    }

    /// A call that may be a direct `eval`; or with `is_tail`, one that the caller's caller makes in its place.
    pub(super) fn special_call(
        &mut self,
        steps: &mut Steps,
        callee: &tree::Expr,
        items: &[Argument],
        is_eval: bool,
        is_tail: bool,
    ) -> Op {
        let (site, resolver, arguments) =
            (site_of(callee), self.any_callee(steps, callee, items), self.arguments(items));
        let (scope, environment) = (self.scopes.innermost(), self.scopes.environment());
        let direct =
            is_eval.then(|| EvalSite { scope, strict: self.strict, instance_elements: self.instance_elements.clone() });
        self.has_tail_calls |= is_tail;
        Op::Node(expression(move |cx, frame| {
            let (callee, this) = resolver.resolve(cx, frame)?;
            let arguments = arguments.evaluate(cx, frame)?;
            let function = site.require_function(cx, frame, &callee)?;
            if let Some(direct) = direct.as_ref().filter(|_| *function == cx.intrinsic(Intrinsic::Eval)) {
                let unit = frame.callee().as_closure().map(|closure| closure.code.unit.get());
                let text = arguments.first().unwrap_or(Value::undefined_ref());
                return script::eval(cx, text, direct, unit.as_ref().map(|unit| (unit, frame.get(environment))));
            } else if !is_tail {
                return function.call(cx, &this, &arguments);
            }
            cx.signals.tail_call = [callee, this].into_iter().chain(arguments).collect();
            Err(cx.unwind(Abrupt::TailCall, Value::UNDEFINED))
        }))
    }
}
