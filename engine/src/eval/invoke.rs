//! Calls and constructs functions written in JavaScript.
//!
//! A call node evaluates its arguments straight into a small frame, which most functions then run in. All other
//! calls copy their arguments into a frame of the right size.

use std::ptr::NonNull;

use super::code::{Built, Closure, Code};
use super::frame::{Frame, FrameSpace, HEAD_WORDS, Passed, THIS};
use super::{Coroutine, arguments};
use crate::context::Abrupt;
use crate::heap::Weight;
use crate::object::{Family, Shape};
use crate::syntax::tree::FunctionKind;
use crate::{Completion, Context, Intrinsic, Object, Value};

/// The slots of the frame that a call node brings.
pub(super) const SMALL_FRAME: usize = 24;
/// The slots after the arguments that are filled without looking whether the function needs them.
pub(super) const EAGER_SLOTS: usize = 4;

/// Runs a function whose `quick_call` or `quick_construct` holds, in a frame that has `this` and `count` arguments.
///
/// # Safety
/// The frame must have `SMALL_FRAME` slots, with `EAGER_SLOTS` to spare after the arguments. It is empty afterwards.
#[inline(always)]
pub(super) unsafe fn run_in_place(
    cx: &mut Context,
    frame: Frame,
    count: usize,
    function: (&Object, &Closure),
    new_target: Option<&Object>,
) -> Completion<Value> {
    // SAFETY: only built code is quick. The rest is as the caller promised.
    unsafe {
        if count > function.1.code.built.get().unwrap_unchecked().parameters as usize {
            return run_with_extra(cx, frame, count, function, new_target);
        }
        run_filled(cx, frame, (count, Passed::count(count)), function, new_target)
    }
}

/// Moves the arguments that no parameter takes out of the way of the function's variables, and runs it.
///
/// # Safety
/// As for [`run_in_place`].
#[inline(never)]
unsafe fn run_with_extra(
    cx: &mut Context,
    frame: Frame,
    count: usize,
    function: (&Object, &Closure),
    new_target: Option<&Object>,
) -> Completion<Value> {
    let mut space = FrameSpace::<SMALL_FRAME>::new();
    let aside = space.frame();
    // SAFETY: the values move to a frame of the same size, and are dropped from there alone.
    unsafe {
        let named = function.1.code.built.get().unwrap_unchecked().parameters as usize;
        (named..count).for_each(|index| aside.initialize(index - named, frame.pointer(0).add(index + 1).read()));
        let extra = aside.slots(0, count - named);
        let _filled = aside.clear_later(0, count - named);
        run_filled(cx, frame, (named, Passed::with_extra(&extra)), function, new_target)
    }
}

/// # Safety
/// As for [`run_in_place`], with no more arguments in the frame than the function has parameters.
#[inline(always)]
unsafe fn run_filled(
    cx: &mut Context,
    frame: Frame,
    (count, passed): (usize, Passed),
    (callee, closure): (&Object, &Closure),
    new_target: Option<&Object>,
) -> Completion<Value> {
    // SAFETY: only built code is quick, and its slots fit. Each slot is filled once and dropped once.
    unsafe {
        let built = closure.code.built.get().unwrap_unchecked();
        let slots = built.slots as usize;
        for after in 0..EAGER_SLOTS {
            frame.initialize(count + 1 + after, Value::UNDEFINED);
        }
        let mut next = count + 1 + EAGER_SLOTS;
        while next < slots {
            // Volatile, or the loop becomes a vectorised one that is slower for so few slots.
            frame.pointer(0).add(next).write_volatile(Value::UNDEFINED);
            next += 1;
        }
        frame.set_callee(callee, closure, passed, new_target.is_some());
        let _filled = frame.clear_later(0, slots);
        run_body(cx, frame, built, new_target)
    }
}

#[inline(always)]
fn run_body(cx: &mut Context, frame: Frame, built: &Built, new_target: Option<&Object>) -> Completion<Value> {
    if let Some(new_target) = new_target {
        if let Some(slot) = built.new_target {
            frame.set(slot, new_target);
        }
    } else if built.coerces_this && !frame.get(THIS).is_object() {
        coerce_this(cx, frame);
    }
    frame.run(
        #[inline(always)]
        || {
            cx.poll()?;
            built.body.evaluate(cx, frame)
        },
    )
}

#[cold]
#[inline(never)]
pub(super) fn coerce_this(cx: &mut Context, frame: Frame) {
    let this = frame.get(THIS);
    let object =
        if this.is_nullish() { cx.global() } else { this.to_object(cx).expect("only nullish values have no object") };
    frame.set(THIS, object);
}

/// Fills every slot of a frame for a call.
///
/// # Safety
/// The frame must have room for the slots of `built`, and hold nothing yet.
#[inline(always)]
pub(super) unsafe fn fill(
    cx: &mut Context,
    frame: Frame,
    callee: &Object,
    built: &Built,
    this: Value,
    values: &[Value],
) {
    let (named, others) = built.split_arguments(values);
    // SAFETY: `this` and the parameters are among the slots.
    unsafe {
        frame.initialize(0, this);
        named.iter().enumerate().for_each(|(index, value)| frame.initialize(index + 1, value.clone()));
        (named.len() + 1..built.slots as usize).for_each(|slot| frame.initialize(slot, Value::UNDEFINED));
    }
    if let Some(slot) = built.rest {
        frame.set(slot, Object::new_array(cx, others));
    }
    if let Some(slot) = built.arguments {
        frame.set(slot, arguments::create(cx, callee, values));
    }
}

#[inline(always)]
fn run_copying(
    cx: &mut Context,
    function: (&Object, &Closure),
    this: Value,
    values: &[Value],
    new_target: Option<&Object>,
) -> Completion<Value> {
    let built = function.1.code.built(cx)?;
    if built.slots as usize > SMALL_FRAME * 2 || values.len() > SMALL_FRAME * 2 {
        return run_large(cx, function, built, this, values, new_target);
    }
    let mut space = FrameSpace::<{ SMALL_FRAME * 2 }>::new();
    // SAFETY: the slots fit, as just checked.
    unsafe { fill_and_run(cx, space.frame(), function, built, (this, values), new_target) }
}

/// Large frames and long lists of arguments are not on the native stack, so they count against the heap limit.
#[inline(never)]
fn run_large(
    cx: &mut Context,
    function: (&Object, &Closure),
    built: &Built,
    this: Value,
    values: &[Value],
    new_target: Option<&Object>,
) -> Completion<Value> {
    let mut words = Vec::<u64>::with_capacity(HEAD_WORDS + built.slots as usize);
    let _weight = Weight::new((words.capacity() + values.len()) * 8);
    // SAFETY: the words have room for the frame, and outlive the call.
    unsafe {
        let frame = Frame::in_words(NonNull::new_unchecked(words.as_mut_ptr()));
        fill_and_run(cx, frame, function, built, (this, values), new_target)
    }
}

/// # Safety
/// The frame must have room for the slots of `built`, and hold nothing yet.
#[inline(always)]
unsafe fn fill_and_run(
    cx: &mut Context,
    frame: Frame,
    (callee, closure): (&Object, &Closure),
    built: &Built,
    (this, values): (Value, &[Value]),
    new_target: Option<&Object>,
) -> Completion<Value> {
    let slots = built.slots as usize;
    // SAFETY: the slots are filled once and dropped once; the caller holds `callee`.
    unsafe {
        fill(cx, frame, callee, built, this, values);
        let (named, extra) = built.split_arguments(values);
        frame.set_callee(callee, closure, Passed::of(named, &extra), new_target.is_some());
        let _filled = frame.clear_later(0, slots);
        run_body(cx, frame, built, new_target)
    }
}

pub(crate) fn call_closure(
    cx: &mut Context,
    callee: &Object,
    closure: &Closure,
    this: &Value,
    values: &[Value],
) -> Completion<Value> {
    if closure.code.quick_call.get() == cx.realm.0.id() && values.len() < SMALL_FRAME - EAGER_SLOTS {
        let mut space = FrameSpace::<SMALL_FRAME>::new();
        let frame = space.frame();
        // SAFETY: the frame is small and has slots to spare, as just checked.
        unsafe {
            let (named, extra) = closure.code.built.get().unwrap_unchecked().split_arguments(values);
            frame.initialize(0, this.clone());
            named.iter().enumerate().for_each(|(index, value)| frame.initialize(index + 1, value.clone()));
            return run_filled(cx, frame, (named.len(), Passed::of(named, &extra)), (callee, closure), None);
        }
    }
    let result = call_once(cx, (callee, closure), this, values);
    finish_tail_calls(cx, result)
}

#[inline(never)]
fn call_once(cx: &mut Context, function: (&Object, &Closure), this: &Value, values: &[Value]) -> Completion<Value> {
    let code = &function.1.code;
    if *code.unit().realm.peek() != cx.realm.0 {
        return cx.in_realm(&function.1.realm(), |cx| call_once(cx, function, this, values));
    } else if code.is_class() {
        let name = function.0.peek_name().map_or_else(|| "constructors".into(), |name| format!("constructor {name}"));
        return Err(cx.type_error(format!("Class {name} cannot be invoked without 'new'")));
    } else if code.is_async || code.is_generator {
        return Coroutine::call(cx, function, this, values);
    }
    run_copying(cx, function, this.clone(), values, None)
}

/// Makes the call that a function unwound for, and each one that follows from it.
#[inline(always)]
fn finish_tail_calls(cx: &mut Context, mut result: Completion<Value>) -> Completion<Value> {
    while result.is_err() && cx.abrupt == Abrupt::TailCall {
        let call = std::mem::take(&mut cx.signals.tail_call);
        let [callee, this, values @ ..] = call.as_slice() else { unreachable!("a tail call has a callee and a this") };
        let callee = callee.require_function(cx)?;
        result = match callee.as_closure() {
            Some(closure) => call_once(cx, (callee, closure), this, values),
            None => callee.call(cx, this, values),
        };
    }
    result
}

/// The `this` that a constructor starts with, for instances of `prototype`; and their first shape.
#[inline(always)]
pub(super) fn new_instance(prototype: &Object) -> (Object, Shape) {
    let root = Shape::root(Some(prototype), Family::PLAIN);
    (Object::with_room(root.clone(), root.expected_slots()), root)
}

/// What `new` gives for the `result` of a constructor's body. A derived one gives its `this` in place of `undefined`.
#[inline(always)]
pub(super) fn constructed(cx: &mut Context, result: Value, this: Option<Object>) -> Completion<Object> {
    #[cold]
    fn refuse(cx: &mut Context, is_unbound: bool) -> crate::Thrown {
        if is_unbound {
            let thrown = super::nodes::this_before_super(cx);
            return cx.with_help(thrown, crate::explain::help::returned_without_super);
        }
        cx.type_error("Derived constructors may only return object or undefined")
    }
    let is_unbound = result.is_hole();
    match (result.into_object(), this) {
        (Some(object), _) | (None, Some(object)) => Ok(object),
        (None, None) => Err(refuse(cx, is_unbound)),
    }
}

impl Built {
    /// The arguments that a parameter takes, and the others.
    #[inline(always)]
    fn split_arguments<'a>(&self, values: &'a [Value]) -> (&'a [Value], &'a [Value]) {
        values.split_at(values.len().min(self.parameters as usize))
    }
}

impl Code {
    #[inline(always)]
    pub(super) fn is_derived(&self) -> bool {
        self.kind == FunctionKind::DerivedConstructor
    }
}

pub(crate) fn construct_closure(
    cx: &mut Context,
    callee: &Object,
    closure: &Closure,
    values: &[Value],
    new_target: &Object,
) -> Completion<Object> {
    let this = match closure.code.is_derived() {
        true => None,
        false => Some(new_instance(&new_target.prototype_for_instances(cx, Intrinsic::ObjectPrototype)?)),
    };
    let receiver = this.as_ref().map_or(Value::HOLE, |(this, _)| this.into());
    let entered = cx.is_observed().then(|| cx.enter_constructor(callee, values, new_target, &receiver));
    let result =
        cx.in_realm(&closure.realm(), |cx| run_copying(cx, (callee, closure), receiver, values, Some(new_target)));
    let result = finish_tail_calls(cx, result)
        .and_then(|result| constructed(cx, result, this.map(|(this, root)| root.learn_from(this))));
    entered.into_iter().for_each(|entered| cx.leave_constructor(entered, &result));
    result
}
