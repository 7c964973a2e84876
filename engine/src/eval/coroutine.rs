//! Calls that can stop and go on: generators, async functions and async modules.
//!
//! A coroutine's frame is on the heap. `replay.rs` tells how its body goes on from where it stopped.

use std::cell::{Cell, RefCell};
use std::ptr::NonNull;

use super::code::Closure;
use super::frame::{Frame, HEAD_WORDS, Passed, THIS};
use super::invoke;
use super::nodes::Expression;
use super::replay::Replay;
use crate::builtins::{async_function, async_generator, generator};
use crate::context::Abrupt;
use crate::heap::{self, Gc, Slot, Trace, Tracer};
use crate::{Completion, Context, Object, Value};

/// How a coroutine goes on. The value of its first `Next` is ignored; a first `Throw` or `Return` is the caller's to handle.
pub(crate) enum Resume {
    Next(Value),
    Throw(Value),
    /// Only at a `yield`. In an async generator the coroutine awaits the value itself.
    Return(Value),
}

/// Why a coroutine has stopped. After `Return` or an exception, it must not be resumed.
pub(crate) enum Step {
    /// In an async generator, the coroutine has already awaited the value if the specification says so.
    Yield(Value),
    /// A sync `yield*` passes the inner iterator's result object on as it is.
    YieldResult(Value),
    /// The operand of `await`, not yet made a promise. If making it one throws, resume with `Throw`.
    Await(Value),
    Return(Value),
}

/// What nodes and the code that runs them tell each other through the context.
#[derive(Default)]
pub(crate) struct Signals {
    /// Why the coroutine that is unwinding has stopped.
    pub(super) stop: Option<Step>,
    /// The callee, `this` and the arguments of the call that a function is unwinding for.
    pub(super) tail_call: Vec<Value>,
}

impl Resume {
    /// The value, or the unwinding that was asked for.
    #[inline(always)]
    pub(super) fn into_completion(self, cx: &mut Context) -> Completion<Value> {
        match self {
            Self::Next(value) => Ok(value),
            Self::Throw(exception) => Err(cx.throw(exception)),
            Self::Return(value) => Err(cx.unwind(Abrupt::Return, value)),
        }
    }
}

/// A suspended call of a generator, an async function, an async generator or an async module.
pub(crate) struct Coroutine {
    callee: Slot,
    words: NonNull<[std::mem::MaybeUninit<u64>]>,
    /// The slots that are filled: none after the end.
    slots: Cell<u32>,
    replay: Replay,
    is_running: Cell<bool>,
    /// Whether its slots are rooted values, as they are while it runs. If not, they are traced.
    is_rooted: Cell<bool>,
    /// The callee's body and the id of its realm, which the callee keeps alive.
    body: NonNull<dyn Expression>,
    realm: u64,
}

thread_local! {
    /// The coroutines whose slots are rooted. They stay so until the next collection, since many resume before that.
    static ROOTED: RefCell<Vec<Gc<Coroutine>>> = const { RefCell::new(Vec::new()) };
}

/// Before a collection, makes the slots of all suspended coroutines traced ones.
pub(crate) fn unroot_coroutines() {
    // While the thread is ending, the list may be gone. What it held then stays rooted.
    let _ = ROOTED.try_with(|all| {
        all.borrow_mut().retain(|coroutine| {
            let is_running = coroutine.is_running.get();
            if !is_running {
                coroutine.set_rooted(false);
            }
            is_running
        });
    });
}

impl Coroutine {
    /// A call that has not started.
    #[inline]
    pub(super) fn new(
        cx: &mut Context,
        (callee, closure): (&Object, &Closure),
        this: &Value,
        values: &[Value],
    ) -> Completion<Gc<Self>> {
        let built = closure.code.built(cx)?;
        let words = NonNull::from(Box::leak(Box::new_uninit_slice(HEAD_WORDS + built.slots as usize)));
        heap::retain(words.len() * 8);
        let coroutine = Gc::new(Self {
            callee: Slot::new(callee),
            words,
            slots: Cell::new(built.slots),
            replay: built.replay,
            is_running: Cell::new(false),
            is_rooted: Cell::new(true),
            body: NonNull::from(&*built.body),
            realm: closure.code.unit().realm.peek().id(),
        });
        let frame = coroutine.frame();
        // SAFETY: the frame was made for these slots, and the coroutine keeps its callee alive.
        unsafe {
            invoke::fill(cx, frame, callee, built, this.clone(), values);
            frame.set_callee(callee, closure, Passed::count(0), false);
        }
        if built.coerces_this && !frame.get(THIS).is_object() {
            invoke::coerce_this(cx, frame);
        }
        coroutine.list();
        Ok(coroutine)
    }

    /// Calls a generator or an async function of the current realm.
    pub(super) fn call(
        cx: &mut Context,
        (callee, closure): (&Object, &Closure),
        this: &Value,
        values: &[Value],
    ) -> Completion<Value> {
        let (code, coroutine) = (&closure.code, Self::new(cx, (callee, closure), this, values)?);
        if !code.is_generator {
            return Ok(async_function::start(cx, &coroutine)?.into());
        }
        // This binds the parameters, and stops before the body.
        coroutine.resume(cx, Resume::Next(Value::UNDEFINED))?;
        let prototype = callee.prototype_for_instances(cx, code.generator_prototype())?;
        Ok(if code.is_async {
            async_generator::create(&prototype, &coroutine)
        } else {
            generator::create(&prototype, &coroutine)
        }
        .into())
    }

    /// Where it is suspended, unless it has ended.
    pub(super) fn site(&self) -> Option<crate::CallSite> {
        if self.slots.get() == 0 { None } else { self.frame().call_site() }
    }

    /// Its realm, if that is not the current one.
    #[inline]
    pub fn foreign_realm(&self, cx: &Context) -> Option<crate::Realm> {
        let closure = self.callee.peek().as_object().filter(|_| self.realm != cx.realm.0.id())?.as_closure()?;
        Some(closure.realm())
    }

    #[inline(always)]
    fn frame(&self) -> Frame {
        // SAFETY: the words were allocated for the frame, and live as long as the coroutine.
        unsafe { Frame::in_words(self.words.cast()) }
    }

    /// The slots, while they are not rooted.
    fn stored(&self) -> *mut [Slot] {
        std::ptr::slice_from_raw_parts_mut(self.frame().pointer(0).cast(), self.slots.get() as usize)
    }

    /// Ends a run that the host's code has left with a panic.
    #[cold]
    fn abandon(&self, cx: &mut Context) {
        self.is_running.set(false);
        cx.signals.stop = None;
        // SAFETY: the slots of a running coroutine are filled and rooted, and these no longer count.
        unsafe { self.frame().clear(0, self.slots.take() as usize) };
    }

    fn set_rooted(&self, is_rooted: bool) {
        self.is_rooted.set(is_rooted);
        // SAFETY: these slots are filled.
        let boxes = unsafe { self.frame().slots(0, self.slots.get() as usize) }.iter().filter_map(Value::as_box);
        boxes.for_each(|target| if is_rooted { target.root() } else { target.unroot() });
    }
}

impl Gc<Coroutine> {
    fn list(&self) {
        let _ = ROOTED.try_with(|all| all.borrow_mut().push(self.clone()));
    }

    #[inline(never)]
    fn root(&self) {
        self.set_rooted(true);
        self.list();
    }

    #[cold]
    fn resume_in(&self, cx: &mut Context, realm: &crate::Realm, how: Resume) -> Completion<Step> {
        cx.in_realm(realm, |cx| self.resume(cx, how))
    }

    /// Runs to the next stop, in the coroutine's own realm. The caller keeps a running coroutine from being resumed.
    #[inline(always)]
    pub fn resume(&self, cx: &mut Context, how: Resume) -> Completion<Step> {
        cx.poll()?;
        let this = self.read();
        if let Some(realm) = this.foreign_realm(cx) {
            return self.resume_in(cx, &realm, how);
        }
        assert!(!this.is_running.replace(true) && this.slots.get() > 0, "only a suspended coroutine can be resumed");
        if !this.is_rooted.get() {
            self.root();
        }
        // SAFETY: the callee keeps its code alive, and code is built only once.
        let (frame, body) = (this.frame(), unsafe { this.body.as_ref() });
        this.replay.begin(frame, how);
        let result = cx.guarded(|cx| frame.run(|| body.evaluate(cx, frame)), |cx| this.abandon(cx));
        this.is_running.set(false);
        if let Some(step) = cx.signals.stop.take() {
            return Ok(step);
        }
        debug_assert_eq!(this.replay.target(frame), 0, "a replay has missed its point");
        // SAFETY: the slots are filled and rooted, and no longer count.
        unsafe { frame.clear(0, this.slots.take() as usize) };
        match result {
            Err(_) if cx.abrupt == Abrupt::Return => Ok(Step::Return(std::mem::take(&mut cx.pending))),
            result => result.map(Step::Return),
        }
    }
}

impl Trace for Coroutine {
    fn trace(&self, tracer: &mut Tracer) {
        self.callee.trace(tracer);
        if !self.is_rooted.get() {
            // SAFETY: these slots are filled.
            unsafe { &*self.stored() }.trace(tracer);
        }
    }
}

impl Drop for Coroutine {
    fn drop(&mut self) {
        heap::release(self.words.len() * 8);
        // SAFETY: the slots are filled, and the words came from a box.
        unsafe {
            self.stored().drop_in_place();
            drop(Box::from_raw(self.words.as_ptr()));
        }
    }
}
