//! `setTimeout` and `setInterval`, and the `Timeout` objects that they give.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::{BTreeMap, HashMap};
use std::time::{Duration, Instant};

use espalier_engine::{Call, Completion, Context, Object, PropertyKey, Value, WellKnown, key};

use super::{invoke, spread};
use crate::declare::{Method, class_prototype};
use crate::errors::function_argument;
use crate::process;

const LONGEST_DELAY: f64 = i32::MAX as f64;
/// Timers that one callback sets within this time count as set at once, so that their delays alone give their order.
const MOMENT: Duration = Duration::from_millis(5);

/// When a timer is due, counted from the start of its [`MOMENT`], and a number that breaks ties.
type Place = (Instant, u64);

struct Scheduled {
    id: u64,
    timeout: Object,
    /// When its whole delay has passed.
    earliest: Instant,
    keeps_alive: bool,
}

pub(super) struct Timers {
    queue: RefCell<BTreeMap<Place, Scheduled>>,
    places: RefCell<HashMap<u64, Place>>,
    keeping_alive: Cell<usize>,
    counter: Cell<u64>,
    moment: Cell<Option<Instant>>,
    /// The timer whose callback is running, which that can clear by its number.
    running: RefCell<Option<Object>>,
    prototype: OnceCell<Object>,
    id_key: PropertyKey,
    unreferenced_key: PropertyKey,
}

impl Default for Timers {
    fn default() -> Self {
        Self {
            queue: RefCell::default(),
            places: RefCell::default(),
            keeping_alive: Cell::default(),
            counter: Cell::default(),
            moment: Cell::default(),
            running: RefCell::default(),
            prototype: OnceCell::new(),
            id_key: PropertyKey::new_hidden(),
            unreferenced_key: PropertyKey::new_hidden(),
        }
    }
}

impl Timers {
    fn next_number(&self) -> u64 {
        self.counter.update(|count| count + 1);
        self.counter.get()
    }

    fn id_of(&self, timeout: &Object) -> Option<u64> {
        timeout.hidden(&self.id_key)?.as_number().map(|id| id as u64)
    }

    fn has_ref(&self, timeout: &Object) -> bool {
        !timeout.hidden(&self.unreferenced_key).is_some_and(|value| value.to_boolean())
    }

    fn schedule(&self, id: u64, timeout: &Object, milliseconds: f64, now: Instant) {
        self.unschedule(id);
        let moment = self.moment.get().filter(|&moment| now.duration_since(moment) < MOMENT).unwrap_or(now);
        self.moment.set(Some(moment));
        let delay = Duration::from_millis(milliseconds.clamp(1.0, LONGEST_DELAY) as u64);
        let scheduled =
            Scheduled { id, timeout: timeout.clone(), earliest: now + delay, keeps_alive: self.has_ref(timeout) };
        self.insert((moment + delay, self.next_number()), scheduled);
    }

    fn insert(&self, place: Place, scheduled: Scheduled) {
        self.keeping_alive.update(|count| count + usize::from(scheduled.keeps_alive));
        self.places.borrow_mut().insert(scheduled.id, place);
        self.queue.borrow_mut().insert(place, scheduled);
    }

    fn unschedule(&self, id: u64) -> Option<(Place, Scheduled)> {
        let place = self.places.borrow_mut().remove(&id)?;
        let scheduled = self.queue.borrow_mut().remove(&place)?;
        self.keeping_alive.update(|count| count - usize::from(scheduled.keeps_alive));
        Some((place, scheduled))
    }

    pub fn keep_alive(&self) -> bool {
        self.keeping_alive.get() > 0
    }

    pub fn next_due(&self) -> Option<Instant> {
        self.queue.borrow().first_key_value().map(|(place, _)| place.0)
    }

    /// Runs the timers that are due by `horizon`, but none that their callbacks set.
    pub fn run_due(&self, cx: &mut Context, horizon: Instant) -> Completion<()> {
        let newest = self.counter.get();
        loop {
            self.moment.set(None);
            let first = self.queue.borrow().first_key_value().map(|(&place, scheduled)| (place, scheduled.id));
            let due = first.filter(|&((due, number), _)| due <= horizon && number <= newest);
            let Some((_, scheduled)) = due.and_then(|(_, id)| self.unschedule(id)) else { return Ok(()) };
            if let Some(rest) = scheduled.earliest.checked_duration_since(Instant::now()) {
                std::thread::sleep(rest);
            }
            invoke(cx, |cx| self.fire(cx, &scheduled))?;
        }
    }

    fn fire(&self, cx: &mut Context, Scheduled { id, timeout, .. }: &Scheduled) -> Completion<()> {
        let Some(callback) = timeout.get(cx, key!("_onTimeout"))?.into_object() else { return Ok(()) };
        let arguments = timeout.get(cx, key!("_timerArgs"))?;
        let arguments = spread(cx, &arguments)?;
        let start = Instant::now();
        self.running.replace(Some(timeout.clone()));
        let result = cx.attempt(|cx| callback.call(cx, timeout.as_value(), &arguments));
        self.running.take();
        let result = result?;
        let is_cleared = timeout.get(cx, key!("_onTimeout"))?.is_nullish();
        match timeout.get(cx, key!("_repeat"))?.as_number() {
            Some(period) if !is_cleared => self.schedule(*id, timeout, period, start),
            _ if !self.places.borrow().contains_key(id) => timeout.set(cx, key!("_destroyed"), true)?,
            _ => {}
        }
        result.map(drop).map_err(|error| cx.throw(error))
    }
}

const METHODS: &[Method] = &[
    ("refresh", 0, refresh),
    ("unref", 0, |cx, call| set_ref(cx, call, false)),
    ("ref", 0, |cx, call| set_ref(cx, call, true)),
    ("hasRef", 0, |cx, call| Ok(receiver(cx, call).map(|(this, _)| cx.state::<Timers>().has_ref(this))?.into())),
    ("close", 0, |cx, call| clear_timer(cx, call.this()).map(|()| call.this().clone())),
];

fn prototype(cx: &mut Context, timers: &Timers) -> Completion<Object> {
    if let Some(prototype) = timers.prototype.get() {
        return Ok(prototype.clone());
    }
    let prototype = class_prototype(cx, "Timeout", METHODS)?;
    let number = cx.function("[Symbol.toPrimitive]", 0, |cx, call| Ok((receiver(cx, call)?.1 as f64).into()));
    prototype.create_property(cx, WellKnown::ToPrimitive.key(), number)?;
    let close = prototype.get(cx, key!("close"))?;
    prototype.create_property(cx, WellKnown::Dispose.key(), close)?;
    Ok(timers.prototype.get_or_init(|| prototype).clone())
}

pub(super) fn start(cx: &mut Context, call: Call<'_>, repeats: bool) -> Completion<Value> {
    let callback = function_argument(cx, "callback", call.arg(0))?;
    let mut delay = call.arg(1).to_number(cx)?;
    if delay > LONGEST_DELAY {
        let shown = Value::from(delay).to_string(cx)?;
        let message = format!("{shown} does not fit into a 32-bit signed integer.\nTimeout duration was set to 1.");
        process::warn(cx, "TimeoutOverflowWarning", &message)?;
    }
    if !(1.0..=LONGEST_DELAY).contains(&delay) {
        delay = 1.0;
    }
    let timers = cx.state::<Timers>();
    let timeout = Object::with_prototype(Some(&prototype(cx, &timers)?));
    let arguments = (call.args().len() > 2).then(|| Object::new_array(cx, call.args_from(2)));
    timeout.create_property(cx, key!("_idleTimeout"), delay)?;
    timeout.create_property(cx, key!("_onTimeout"), callback)?;
    timeout.create_property(cx, key!("_timerArgs"), arguments.map_or(Value::UNDEFINED, Value::from))?;
    timeout.create_property(cx, key!("_repeat"), if repeats { delay.into() } else { Value::NULL })?;
    timeout.create_property(cx, key!("_destroyed"), false)?;
    let id = timers.next_number();
    timeout.set_hidden(&timers.id_key, id as f64);
    timers.schedule(id, &timeout, delay, Instant::now());
    Ok(timeout.into())
}

/// Clears a timer, given its object or its number. Anything else is ignored.
pub(super) fn clear_timer(cx: &mut Context, timer: &Value) -> Completion<()> {
    let timers = cx.state::<Timers>();
    let id = match timer.as_object() {
        Some(timeout) => timers.id_of(timeout),
        None if timer.as_string().is_some() || timer.as_number().is_some() => Some(timer.to_number(cx)? as u64),
        None => None,
    };
    let Some(id) = id else { return Ok(()) };
    let running = || timers.running.borrow().clone().filter(|timeout| timers.id_of(timeout) == Some(id));
    let scheduled = timers.unschedule(id).map(|(_, scheduled)| scheduled.timeout);
    if let Some(timeout) = scheduled.or_else(|| timer.as_object().cloned()).or_else(running) {
        timeout.set(cx, key!("_onTimeout"), Value::NULL)?;
        timeout.set(cx, key!("_destroyed"), true)?;
    }
    Ok(())
}

fn receiver<'a>(cx: &mut Context, call: Call<'a>) -> Completion<(&'a Object, u64)> {
    let timers = cx.state::<Timers>();
    let timeout = call.this().as_object().and_then(|timeout| Some((timeout, timers.id_of(timeout)?)));
    timeout.ok_or_else(|| cx.type_error("Value of \"this\" must be of type Timeout"))
}

fn refresh(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (timeout, id) = receiver(cx, call)?;
    if !timeout.get(cx, key!("_onTimeout"))?.is_nullish() {
        let delay = timeout.get(cx, key!("_idleTimeout"))?.to_number(cx)?;
        timeout.set(cx, key!("_destroyed"), false)?;
        cx.state::<Timers>().schedule(id, timeout, delay, Instant::now());
    }
    Ok(timeout.into())
}

fn set_ref(cx: &mut Context, call: Call<'_>, keeps_alive: bool) -> Completion<Value> {
    let (timeout, id) = receiver(cx, call)?;
    let timers = cx.state::<Timers>();
    timeout.set_hidden(&timers.unreferenced_key, !keeps_alive);
    if let Some((place, scheduled)) = timers.unschedule(id) {
        timers.insert(place, Scheduled { keeps_alive, ..scheduled });
    }
    Ok(timeout.into())
}
