//! Exceptions and rejections that no script has dealt with. Each is offered to the listeners of `process` first.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::VecDeque;

use espalier_engine::{Completion, Context, ErrorKind, Promise, PromiseState, Value, key};

/// What the loop needs of the folders above it.
pub(crate) struct Listeners {
    /// Emits an event on `process`, and tells whether anything listened.
    pub emit: fn(&mut Context, &str, &[Value]) -> Completion<bool>,
    /// A value as text for people.
    pub show: fn(&mut Context, &Value) -> Completion<String>,
}

#[derive(Default)]
struct Installed(OnceCell<&'static Listeners>);

pub(crate) fn set_listeners(cx: &mut Context, listeners: &'static Listeners) {
    cx.state::<Installed>().0.get_or_init(|| listeners);
}

fn listeners(cx: &mut Context) -> &'static Listeners {
    cx.state::<Installed>().0.get().expect("a runtime sets the listeners before anything runs")
}

fn emit(cx: &mut Context, event: &str, arguments: &[Value]) -> Completion<bool> {
    (listeners(cx).emit)(cx, event, arguments)
}

/// The promise of the main module, until it is settled.
#[derive(Default)]
struct Main {
    promise: RefCell<Option<Promise>>,
    /// Whether a limit has cut some code short since it started, which may be why it never settles.
    is_excused: Cell<bool>,
}

/// Makes the rejection of `promise` an uncaught exception.
pub(crate) fn watch_main(cx: &mut Context, promise: Promise) {
    promise.mark_handled();
    let main = cx.state::<Main>();
    main.promise.replace(Some(promise));
    main.is_excused.set(false);
}

/// Keeps later programs from being reported as stalled on account of the present main module.
pub(crate) fn excuse_main(cx: &mut Context) {
    cx.state::<Main>().is_excused.set(true);
}

pub(crate) fn main_is_pending(cx: &mut Context) -> bool {
    let main = cx.state::<Main>();
    !main.is_excused.get() && main.promise.borrow().is_some()
}

pub(super) fn check_main(cx: &mut Context) -> Completion<()> {
    let main = cx.state::<Main>();
    let settled = main.promise.borrow_mut().take_if(|promise| !matches!(promise.state(), PromiseState::Pending));
    match settled.map(|promise| promise.state()) {
        Some(PromiseState::Rejected(error)) => offer(cx, error, "unhandledRejection"),
        _ => Ok(()),
    }
}

/// Runs `work`. What it throws goes on only if nothing listens for `uncaughtException`.
pub(crate) fn guard(cx: &mut Context, work: impl FnOnce(&mut Context) -> Completion<()>) -> Completion<()> {
    cx.attempt(work)?.or_else(|error| offer(cx, error, "uncaughtException"))
}

fn offer(cx: &mut Context, error: Value, origin: &str) -> Completion<()> {
    let arguments = [error.clone(), origin.into()];
    emit(cx, "uncaughtExceptionMonitor", &arguments)?;
    if emit(cx, "uncaughtException", &arguments)? { Ok(()) } else { Err(cx.throw(error)) }
}

/// The latest of the rejections that have been reported, which may still get a handler.
#[derive(Default)]
struct Reported(RefCell<VecDeque<Promise>>);

/// Each is kept alive, and looked at after every callback.
const MOST_REPORTED: usize = 64;

/// Emits `rejectionHandled` for one that has got a handler since, and tells whether there was one.
fn report_late_handler(cx: &mut Context, reported: &Reported) -> Completion<bool> {
    let at = reported.0.borrow().iter().position(Promise::is_handled);
    let Some(promise) = at.and_then(|at| reported.0.borrow_mut().remove(at)) else { return Ok(false) };
    guard(cx, |cx| emit(cx, "rejectionHandled", &[promise.as_value().clone()]).map(drop)).map(|()| true)
}

/// It gets the reason of a rejection.
type Reaction = fn(&mut Context, &Value) -> Completion<()>;

/// What becomes of an unhandled rejection, besides the event `unhandledRejection`.
#[derive(Clone, Copy, Default)]
pub(crate) enum Rejections {
    /// If nothing listens, it is an uncaught exception.
    #[default]
    Throw,
    /// It is an uncaught exception first, and then as for `ElseCall`.
    Strict(Reaction),
    /// The function is called if nothing listens.
    ElseCall(Reaction),
    AlwaysCall(Reaction),
}

impl Rejections {
    pub fn install(self, cx: &mut Context) {
        cx.state::<Cell<Self>>().set(self);
    }
}

/// Tells whether there were any, since their listeners may have queued more work.
pub(super) fn report_rejections(cx: &mut Context) -> Completion<bool> {
    let reported = cx.state::<Reported>();
    if report_late_handler(cx, &reported)? {
        return Ok(true);
    }
    let rejected = cx.take_unhandled_rejections_with_contexts();
    for (promise, async_context) in &rejected {
        cx.replace_async_context(async_context.clone());
        let PromiseState::Rejected(reason) = promise.state() else { continue };
        if reported.0.borrow().len() == MOST_REPORTED {
            reported.0.borrow_mut().pop_front();
        }
        reported.0.borrow_mut().push_back(promise.clone());
        let arguments = [reason.clone(), promise.as_value().clone()];
        let raise =
            |cx: &mut Context| as_error(cx, reason.clone()).and_then(|error| offer(cx, error, "unhandledRejection"));
        let policy = cx.state::<Cell<Rejections>>().get();
        if let Rejections::Strict(_) = policy {
            raise(cx)?;
        }
        match (cx.attempt(|cx| emit(cx, "unhandledRejection", &arguments))?, policy) {
            (Err(error), _) => offer(cx, error, "uncaughtException")?,
            (Ok(false), Rejections::Throw) => raise(cx)?,
            (Ok(false), Rejections::Strict(react) | Rejections::ElseCall(react))
            | (_, Rejections::AlwaysCall(react)) => {
                guard(cx, |cx| react(cx, &reason))?;
            }
            (Ok(true), _) => {}
        }
    }
    Ok(!rejected.is_empty())
}

fn as_error(cx: &mut Context, reason: Value) -> Completion<Value> {
    if let Some(object) = reason.as_object()
        && (object.is_error() || object.has_own_property(cx, key!("stack"))?)
    {
        return Ok(reason);
    }
    let shown = (listeners(cx).show)(cx, &reason)?;
    let message = format!("A promise was rejected with the reason {shown}, and nothing handled it");
    let error = match cx.throw_site(&reason) {
        Some(site) => cx.new_error_at(ErrorKind::Error, &message, site),
        None => cx.new_error(ErrorKind::Error, &message),
    };
    error.create_property(cx, key!("code"), "ERR_UNHANDLED_REJECTION").map(|()| error.into())
}
