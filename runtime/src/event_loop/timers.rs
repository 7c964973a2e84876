//! The queue of timers.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, HashMap};
use std::time::{Duration, Instant};

use espalier_engine::{Completion, Context, Object};

use super::invoke_within;

pub(crate) const LONGEST_DELAY: f64 = i32::MAX as f64;
/// Timers that one callback sets within this time count as set at once, so that their delays alone give their order.
const MOMENT: Duration = Duration::from_millis(5);

/// When a timer is due, counted from the start of its [`MOMENT`], and a number that breaks ties.
type Place = (Instant, u64);

pub(crate) struct Timer {
    /// From [`Timers::next_number`].
    pub id: u64,
    /// What `fire` works on.
    pub subject: Object,
    pub fire: fn(&mut Context, &Timer) -> Completion<()>,
    pub async_context: Option<Object>,
    pub keeps_alive: bool,
}

struct Scheduled {
    timer: Timer,
    /// When its whole delay has passed.
    earliest: Instant,
}

#[derive(Default)]
pub(crate) struct Timers {
    queue: RefCell<BTreeMap<Place, Scheduled>>,
    places: RefCell<HashMap<u64, Place>>,
    keeping_alive: Cell<usize>,
    /// The referenced timer whose callback is running, unless that has cancelled it.
    firing: Cell<Option<u64>>,
    counter: Cell<u64>,
    moment: Cell<Option<Instant>>,
}

impl Timers {
    pub fn next_number(&self) -> u64 {
        self.counter.update(|count| count + 1);
        self.counter.get()
    }

    /// Sets a timer, or moves it if it is set.
    pub fn schedule(&self, timer: Timer, milliseconds: f64, now: Instant) {
        self.remove(timer.id);
        let moment = self.moment.get().filter(|&moment| now.duration_since(moment) < MOMENT).unwrap_or(now);
        self.moment.set(Some(moment));
        let delay = Duration::from_millis(milliseconds.clamp(1.0, LONGEST_DELAY) as u64);
        self.insert((moment + delay, self.next_number()), Scheduled { timer, earliest: now + delay });
    }

    pub fn cancel(&self, id: u64) -> Option<Timer> {
        self.firing.update(|firing| firing.filter(|&firing| firing != id));
        self.remove(id).map(|(_, scheduled)| scheduled.timer)
    }

    pub fn is_scheduled(&self, id: u64) -> bool {
        self.places.borrow().contains_key(&id)
    }

    pub fn set_ref(&self, id: u64, keeps_alive: bool) {
        if let Some((place, mut scheduled)) = self.remove(id) {
            scheduled.timer.keeps_alive = keeps_alive;
            self.insert(place, scheduled);
        }
    }

    fn insert(&self, place: Place, scheduled: Scheduled) {
        self.keeping_alive.update(|count| count + usize::from(scheduled.timer.keeps_alive));
        self.places.borrow_mut().insert(scheduled.timer.id, place);
        self.queue.borrow_mut().insert(place, scheduled);
    }

    fn remove(&self, id: u64) -> Option<(Place, Scheduled)> {
        let place = self.places.borrow_mut().remove(&id)?;
        let scheduled = self.queue.borrow_mut().remove(&place)?;
        self.keeping_alive.update(|count| count - usize::from(scheduled.timer.keeps_alive));
        Some((place, scheduled))
    }

    /// How many are referenced, with the one that is firing.
    pub(super) fn count(&self) -> usize {
        self.keeping_alive.get() + usize::from(self.firing.get().is_some_and(|id| !self.is_scheduled(id)))
    }

    pub(super) fn keep_alive(&self) -> bool {
        self.keeping_alive.get() > 0
    }

    pub(super) fn next_due(&self) -> Option<Instant> {
        self.queue.borrow().first_key_value().map(|(place, _)| place.0)
    }

    /// Runs the timers that are due by `horizon`, but none that their callbacks set.
    pub(super) fn run_due(&self, cx: &mut Context, horizon: Instant) -> Completion<()> {
        let newest = self.counter.get();
        loop {
            self.moment.set(None);
            let first = self.queue.borrow().first_key_value().map(|(&place, scheduled)| (place, scheduled.timer.id));
            let due = first.filter(|&((due, number), _)| due <= horizon && number <= newest);
            let Some((_, Scheduled { timer, earliest })) = due.and_then(|(_, id)| self.remove(id)) else {
                return Ok(());
            };
            if let Some(rest) = earliest.checked_duration_since(Instant::now()) {
                std::thread::sleep(rest);
            }
            invoke_within(cx, timer.async_context.clone(), |cx| {
                self.firing.set(timer.keeps_alive.then_some(timer.id));
                let result = (timer.fire)(cx, &timer);
                self.firing.set(None);
                result
            })?;
        }
    }
}
