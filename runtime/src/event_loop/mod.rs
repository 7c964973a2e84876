//! The event loop, in Node's order: finished tasks and I/O, immediates, timers; and after each callback, ticks and microtasks.

pub(crate) mod immediates;
pub(crate) mod poller;
mod pool;
pub(crate) mod tasks;
pub(crate) mod timers;
mod uncaught;
mod waker;
mod work;

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::time::{Duration, Instant};

use espalier_engine::{Completion, Context, Object, Value};

use self::immediates::Immediates;
use self::poller::Poller;
use self::tasks::Tasks;
use self::timers::Timers;
pub(crate) use self::uncaught::{
    Listeners, Rejections, excuse_main, guard, main_is_pending, set_listeners, watch_main,
};
pub use self::waker::Waker;
pub use self::work::{spawn_blocking, spawn_future};

/// A callback of `process.nextTick`, with its arguments and its async context.
type Tick = (Object, Box<[Value]>, Option<Object>);

#[derive(Default)]
struct Ticks(RefCell<VecDeque<Tick>>);

#[derive(Default)]
struct Idle(Cell<Duration>);

/// How long the loop has slept in all.
pub(crate) fn idle_time(cx: &mut Context) -> Duration {
    cx.state::<Idle>().0.get()
}

pub(crate) fn next_tick(cx: &mut Context, callback: Object, arguments: &[Value]) -> Completion<()> {
    let ticks = cx.state::<Ticks>();
    // The queue is outside the heap, but counts towards its limit.
    let length = ticks.0.borrow().len();
    cx.reserve(length * size_of::<Tick>())?;
    ticks.0.borrow_mut().push_back((callback, arguments.into(), cx.async_context()));
    Ok(())
}

pub(crate) fn waker(cx: &mut Context) -> Waker {
    cx.state::<Tasks>().waker.clone()
}

/// Runs a callback of the loop, and all that is to follow it at once. It throws what no listener takes.
pub(crate) fn invoke(cx: &mut Context, callback: impl FnOnce(&mut Context) -> Completion<()>) -> Completion<()> {
    guard(cx, callback)?;
    drain(cx)
}

/// As [`invoke`], under the async context in which the work was started.
fn invoke_within(
    cx: &mut Context,
    async_context: Option<Object>,
    callback: impl FnOnce(&mut Context) -> Completion<()>,
) -> Completion<()> {
    cx.replace_async_context(async_context);
    invoke(cx, callback)
}

pub(crate) fn run_microtasks(cx: &mut Context) -> Completion<()> {
    loop {
        guard(cx, Context::run_jobs)?;
        uncaught::check_main(cx)?;
        if !cx.has_jobs() {
            return Ok(());
        }
    }
}

/// Runs ticks and microtasks until there are none, and then reports the rejections that are still unhandled.
pub(crate) fn drain(cx: &mut Context) -> Completion<()> {
    let ticks = cx.state::<Ticks>();
    let next = || ticks.0.borrow_mut().pop_front();
    loop {
        while let Some((callback, arguments, async_context)) = next() {
            cx.replace_async_context(async_context);
            guard(cx, |cx| callback.call(cx, &Value::UNDEFINED, &arguments).map(drop))?;
        }
        run_microtasks(cx)?;
        if ticks.0.borrow().is_empty() && !uncaught::report_rejections(cx)? {
            cx.replace_async_context(None);
            return Ok(());
        }
    }
}

/// Drops the ticks and microtasks of a script that has been stopped.
pub(crate) fn discard_queued(cx: &mut Context) {
    cx.state::<Ticks>().0.take();
    cx.discard_jobs();
}

/// Whether anything is pending that the program has to wait for.
pub(crate) fn is_alive(cx: &mut Context) -> bool {
    cx.state::<Timers>().keep_alive()
        || cx.state::<Immediates>().keep_alive()
        || cx.state::<Tasks>().keep_alive()
        || cx.state::<Poller>().keep_alive()
}

/// How many timers, immediates, tasks and watched sources keep the program alive.
pub(crate) fn census(cx: &mut Context) -> [usize; 4] {
    [
        cx.state::<Timers>().count(),
        cx.state::<Immediates>().keeping_alive.get(),
        cx.state::<Tasks>().keeping_alive.get(),
        cx.state::<Poller>().keeping_alive.get(),
    ]
}

/// Runs the timers with the shortest delay, which in Node are due by the time that a script has started its loop.
pub(crate) fn run_first_timers(cx: &mut Context) -> Completion<()> {
    cx.state::<Timers>().run_due(cx, Instant::now() + Duration::from_millis(1))
}

/// Sleeps until there is something to run, or until the [`Waker`] is used. `before_sleep` runs if it has to.
pub(crate) fn wait(cx: &mut Context, before_sleep: fn()) {
    let tasks = cx.state::<Tasks>();
    let poller = cx.state::<Poller>();
    let until = [cx.state::<Timers>().next_due(), cx.next_wait_deadline()].into_iter().flatten().min();
    let is_busy = cx.state::<Immediates>().keep_alive() || tasks.ready() > 0 || poller.has_ready() || cx.has_jobs();
    if !is_busy && cx.state::<Ticks>().0.borrow().is_empty() && until.is_none_or(|until| until > Instant::now()) {
        before_sleep();
        let start = Instant::now();
        if !poller.is_watching() {
            tasks.waker.sleep(until);
        } else if !tasks.waker.take() {
            poller.poll(until.map(|until| until.saturating_duration_since(Instant::now())));
            tasks.waker.take();
        }
        cx.state::<Idle>().0.update(|idle| idle + start.elapsed());
    }
}

/// Runs what is ready, once round the loop.
pub(crate) fn turn(cx: &mut Context) -> Completion<()> {
    if cx.has_pending_waits() {
        cx.settle_waits(Some(Duration::ZERO))?;
    }
    drain(cx)?;
    let tasks = cx.state::<Tasks>();
    for _ in 0..tasks.ready() {
        tasks.finish_next(cx)?;
    }
    cx.state::<Poller>().run_ready(cx)?;
    cx.state::<Immediates>().run_queued(cx)?;
    cx.state::<Timers>().run_due(cx, Instant::now())
}
