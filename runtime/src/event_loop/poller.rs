//! The one poller, which tells the loop's own thread when sockets, pipes, children and signals are ready.
//!
//! It is made when the first source is watched. It reports changes, not states: after a report, use the source until it
//! would block, or ask for [another turn](Watch::again) so that a busy source starves no other.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::{HashMap, VecDeque};
use std::io;
use std::rc::Rc;
use std::time::Duration;

use espalier_engine::{Completion, Context, Object};
use mio::event::Source;
use mio::{Events, Interest, Poll, Token};

use super::{Waker, invoke_within};

const WAKER: Token = Token(0);
const EVENTS_AT_ONCE: usize = 1024;

/// What a source may be ready for. An error or a hang-up counts as both, so that the next call finds it.
#[derive(Clone, Copy)]
pub(crate) struct Readiness {
    pub is_readable: bool,
    pub is_writable: bool,
}

type OnReady = Rc<dyn Fn(&mut Context, Readiness) -> Completion<()>>;

/// A source that is watched. It keeps the program alive until it is stopped or unreferenced.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Watch(usize);

struct Watched {
    on_ready: OnReady,
    async_context: Option<Object>,
    keeps_alive: bool,
    has_hung_up: bool,
}

#[derive(Default)]
pub(super) struct Poller {
    system: OnceCell<RefCell<(Poll, Events)>>,
    newest: Cell<usize>,
    watched: RefCell<HashMap<Watch, Watched>>,
    pub(super) keeping_alive: Cell<usize>,
    ready: RefCell<VecDeque<(Watch, Readiness)>>,
    /// Whether the system has been asked since the last round.
    is_fresh: Cell<bool>,
}

/// Has the loop call `on_ready`, under the present async context, whenever `source` becomes ready. What that throws is
/// an uncaught exception.
pub(crate) fn watch(
    cx: &mut Context,
    source: &mut dyn Source,
    interest: Interest,
    on_ready: impl Fn(&mut Context, Readiness) -> Completion<()> + 'static,
) -> io::Result<Watch> {
    let poller = cx.state::<Poller>();
    let watch = Watch(poller.newest.get() + 1);
    poller.start(&super::waker(cx))?.borrow().0.registry().register(source, Token(watch.0), interest)?;
    poller.newest.set(watch.0);
    let watched = Watched {
        on_ready: Rc::new(on_ready),
        async_context: cx.async_context(),
        keeps_alive: true,
        has_hung_up: false,
    };
    poller.watched.borrow_mut().insert(watch, watched);
    poller.keeping_alive.update(|count| count + 1);
    Ok(watch)
}

impl Watch {
    /// Ends the reports, also those that are already queued. Call it before the source is closed.
    pub fn stop(self, cx: &mut Context, source: &mut dyn Source) {
        let poller = cx.state::<Poller>();
        let Some(watched) = poller.watched.borrow_mut().remove(&self) else { return };
        poller.keeping_alive.update(|count| count - usize::from(watched.keeps_alive));
        if let Some(system) = poller.system.get() {
            // It fails only if the system has dropped the source by itself.
            drop(system.borrow().0.registry().deregister(source));
        }
    }

    /// Says whether the program waits for the source before it ends, as `ref` and `unref` do.
    pub fn set_keeps_alive(self, cx: &mut Context, on: bool) {
        let poller = cx.state::<Poller>();
        if let Some(watched) = poller.watched.borrow_mut().get_mut(&self) {
            let was_on = std::mem::replace(&mut watched.keeps_alive, on);
            poller.keeping_alive.update(|count| count + usize::from(on) - usize::from(was_on));
        }
    }

    /// Makes later reports run under the present async context, for a source that has passed to another user.
    pub fn adopt_async_context(self, cx: &mut Context) {
        if let Some(watched) = cx.state::<Poller>().watched.borrow_mut().get_mut(&self) {
            watched.async_context = cx.async_context();
        }
    }

    /// Whether a report has told of an error, or of the end of the source's input, which no later report will.
    pub fn has_hung_up(self, cx: &mut Context) -> bool {
        cx.state::<Poller>().watched.borrow().get(&self).is_none_or(|watched| watched.has_hung_up)
    }

    /// Has the source reported in the loop's next round, whatever the system says.
    pub fn again(self, cx: &mut Context, readiness: Readiness) {
        cx.state::<Poller>().ready.borrow_mut().push_back((self, readiness));
    }
}

impl Poller {
    fn start(&self, waker: &Waker) -> io::Result<&RefCell<(Poll, Events)>> {
        if let Some(system) = self.system.get() {
            return Ok(system);
        }
        let poll = Poll::new()?;
        waker.connect(mio::Waker::new(poll.registry(), WAKER)?);
        Ok(self.system.get_or_init(|| RefCell::new((poll, Events::with_capacity(EVENTS_AT_ONCE)))))
    }

    pub fn keep_alive(&self) -> bool {
        self.keeping_alive.get() > 0
    }

    pub fn is_watching(&self) -> bool {
        !self.watched.borrow().is_empty()
    }

    pub fn has_ready(&self) -> bool {
        !self.ready.borrow().is_empty()
    }

    /// Asks the system what is ready, and waits for something until `timeout` or a wake.
    pub fn poll(&self, timeout: Option<Duration>) {
        let Some(system) = self.system.get() else { return };
        let (poll, events) = &mut *system.borrow_mut();
        // A signal ends the wait with an error, and the loop then comes round again.
        if poll.poll(events, timeout).is_err() {
            return;
        }
        self.is_fresh.set(true);
        let reports = events.iter().filter(|event| event.token() != WAKER).map(|event| {
            if (event.is_read_closed() || event.is_error())
                && let Some(watched) = self.watched.borrow_mut().get_mut(&Watch(event.token().0))
            {
                watched.has_hung_up = true;
            }
            let is_readable = event.is_readable() || event.is_read_closed() || event.is_error();
            let is_writable = event.is_writable() || event.is_write_closed() || event.is_error();
            (Watch(event.token().0), Readiness { is_readable, is_writable })
        });
        self.ready.borrow_mut().extend(reports);
    }

    /// Reports the sources that are ready, but none that their callbacks make so.
    pub fn run_ready(&self, cx: &mut Context) -> Completion<()> {
        if !self.is_fresh.get() && self.is_watching() {
            self.poll(Some(Duration::ZERO));
        }
        self.is_fresh.set(false);
        let count = self.ready.borrow().len();
        for _ in 0..count {
            let Some((watch, readiness)) = self.ready.borrow_mut().pop_front() else { break };
            let found = self.watched.borrow().get(&watch).map(|it| (Rc::clone(&it.on_ready), it.async_context.clone()));
            if let Some((on_ready, async_context)) = found {
                invoke_within(cx, async_context, |cx| on_ready(cx, readiness))?;
            }
        }
        Ok(())
    }
}
