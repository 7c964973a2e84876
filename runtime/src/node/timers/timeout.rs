//! `setTimeout` and `setInterval`, and the `Timeout` objects that they give.

use std::cell::{Cell, OnceCell, RefCell};
use std::time::Instant;

use espalier_engine::{Call, Completion, Context, Object, PropertyKey, Value, WellKnown, key};

use crate::event_loop::timers::{LONGEST_DELAY, Timer, Timers};
use crate::host;
use crate::host::declare::{Method, class_prototype};
use crate::host::errors::function_argument;

struct Timeouts {
    /// The one whose callback is running, which that can clear by its number.
    running: RefCell<Option<Object>>,
    prototype: OnceCell<Object>,
    id_key: PropertyKey,
    async_context_key: PropertyKey,
    unreferenced_key: PropertyKey,
    has_seen_negative: Cell<bool>,
    has_seen_nan: Cell<bool>,
}

impl Default for Timeouts {
    fn default() -> Self {
        Self {
            running: RefCell::default(),
            prototype: OnceCell::new(),
            id_key: PropertyKey::new_hidden(),
            async_context_key: PropertyKey::new_hidden(),
            unreferenced_key: PropertyKey::new_hidden(),
            has_seen_negative: Cell::new(false),
            has_seen_nan: Cell::new(false),
        }
    }
}

impl Timeouts {
    fn id_of(&self, timeout: &Object) -> Option<u64> {
        timeout.hidden(&self.id_key)?.as_number().map(|id| id as u64)
    }

    fn has_ref(&self, timeout: &Object) -> bool {
        !timeout.hidden(&self.unreferenced_key).is_some_and(|value| value.to_boolean())
    }

    fn schedule(&self, cx: &mut Context, id: u64, timeout: &Object, milliseconds: f64, now: Instant) {
        let async_context = timeout.hidden(&self.async_context_key).and_then(Value::into_object);
        let timer = Timer { id, subject: timeout.clone(), fire, async_context, keeps_alive: self.has_ref(timeout) };
        cx.state::<Timers>().schedule(timer, milliseconds, now);
    }
}

fn fire(cx: &mut Context, Timer { id, subject: timeout, .. }: &Timer) -> Completion<()> {
    let Some(callback) = timeout.get(cx, key!("_onTimeout"))?.into_object() else { return Ok(()) };
    let arguments = timeout.get(cx, key!("_timerArgs"))?;
    let arguments = spread(cx, &arguments)?;
    let timeouts = cx.state::<Timeouts>();
    let start = Instant::now();
    timeouts.running.replace(Some(timeout.clone()));
    let result = cx.attempt(|cx| callback.call(cx, timeout.as_value(), &arguments));
    timeouts.running.take();
    let result = result?;
    let is_cleared = timeout.get(cx, key!("_onTimeout"))?.is_nullish();
    match timeout.get(cx, key!("_repeat"))?.as_number() {
        Some(period) if !is_cleared && timeout.get(cx, key!("_idleTimeout"))?.as_number() != Some(-1.0) => {
            timeouts.schedule(cx, *id, timeout, period, start)
        }
        _ if !cx.state::<Timers>().is_scheduled(*id) => timeout.set(cx, key!("_destroyed"), true)?,
        _ => {}
    }
    result.map(drop).map_err(|error| cx.throw(error))
}

/// The elements of an array of arguments, or none if `value` is not an object.
fn spread(cx: &mut Context, value: &Value) -> Completion<Vec<Value>> {
    let Some(array) = value.as_object() else { return Ok(Vec::new()) };
    let length = array.length(cx)?;
    if length > 1 << 22 {
        return Err(cx.range_error("Too many arguments in function call"));
    }
    (0..length).map(|index| array.get_index(cx, index)).collect()
}

const METHODS: &[Method] = &[
    ("refresh", 0, refresh),
    ("unref", 0, |cx, call| set_ref(cx, call, false)),
    ("ref", 0, |cx, call| set_ref(cx, call, true)),
    ("hasRef", 0, |cx, call| Ok(receiver(cx, call).map(|(this, _)| cx.state::<Timeouts>().has_ref(this))?.into())),
    ("close", 0, |cx, call| clear_timer(cx, call.this()).map(|()| call.this().clone())),
];

fn prototype(cx: &mut Context, timeouts: &Timeouts) -> Completion<Object> {
    if let Some(prototype) = timeouts.prototype.get() {
        return Ok(prototype.clone());
    }
    let prototype = class_prototype(cx, "Timeout", METHODS)?;
    let number = cx.function("[Symbol.toPrimitive]", 0, |cx, call| Ok((receiver(cx, call)?.1 as f64).into()));
    prototype.create_property(cx, WellKnown::ToPrimitive.key(), number)?;
    let close = prototype.get(cx, key!("close"))?;
    prototype.create_property(cx, WellKnown::Dispose.key(), close)?;
    Ok(timeouts.prototype.get_or_init(|| prototype).clone())
}

/// A delay that is out of range counts as 1. Of a negative one and of NaN, only the first is worth a warning.
fn delay_of(cx: &mut Context, given: &Value) -> Completion<f64> {
    let delay = if given.is_undefined() { 1.0 } else { given.to_number(cx)? };
    if (0.0..=LONGEST_DELAY).contains(&delay) {
        return Ok(delay.max(1.0));
    }
    let timeouts = cx.state::<Timeouts>();
    let (name, problem) = if delay > LONGEST_DELAY {
        ("TimeoutOverflowWarning", "does not fit into a 32-bit signed integer")
    } else if delay < 0.0 && !timeouts.has_seen_negative.replace(true) {
        ("TimeoutNegativeWarning", "is a negative number")
    } else if delay.is_nan() && !timeouts.has_seen_nan.replace(true) {
        ("TimeoutNaNWarning", "is not a number")
    } else {
        return Ok(1.0);
    };
    let shown = Value::from(delay).to_string(cx)?;
    host::warn(cx, name, format!("{shown} {problem}.\nTimeout duration was set to 1."))?;
    Ok(1.0)
}

pub(super) fn start(cx: &mut Context, call: Call<'_>, repeats: bool) -> Completion<Value> {
    let callback = function_argument(cx, "callback", call.arg(0))?;
    let delay = delay_of(cx, call.arg(1))?;
    let timeouts = cx.state::<Timeouts>();
    let timeout = Object::with_prototype(Some(&prototype(cx, &timeouts)?));
    let arguments = (call.args().len() > 2).then(|| Object::new_array(cx, call.args_from(2)));
    timeout.create_property(cx, key!("_idleTimeout"), delay)?;
    timeout.create_property(cx, key!("_onTimeout"), callback)?;
    timeout.create_property(cx, key!("_timerArgs"), arguments.map_or(Value::UNDEFINED, Value::from))?;
    timeout.create_property(cx, key!("_repeat"), if repeats { delay.into() } else { Value::NULL })?;
    timeout.create_property(cx, key!("_destroyed"), false)?;
    let id = cx.state::<Timers>().next_number();
    timeout.set_hidden(&timeouts.id_key, id as f64);
    if let Some(async_context) = cx.async_context() {
        timeout.set_hidden(&timeouts.async_context_key, async_context);
    }
    timeouts.schedule(cx, id, &timeout, delay, Instant::now());
    Ok(timeout.into())
}

/// Clears a timer, given its object or its number. Anything else is ignored.
pub(super) fn clear_timer(cx: &mut Context, timer: &Value) -> Completion<()> {
    let timeouts = cx.state::<Timeouts>();
    let id = match timer.as_object() {
        Some(timeout) => timeouts.id_of(timeout),
        None if timer.as_string().is_some() || timer.as_number().is_some() => Some(timer.to_number(cx)? as u64),
        None => None,
    };
    let Some(id) = id else { return Ok(()) };
    let running = || timeouts.running.borrow().clone().filter(|timeout| timeouts.id_of(timeout) == Some(id));
    let scheduled = cx.state::<Timers>().cancel(id).map(|timer| timer.subject);
    if let Some(timeout) = scheduled.or_else(|| timer.as_object().cloned()).or_else(running) {
        timeout.set(cx, key!("_onTimeout"), Value::NULL)?;
        timeout.set(cx, key!("_destroyed"), true)?;
    }
    Ok(())
}

fn receiver<'a>(cx: &mut Context, call: Call<'a>) -> Completion<(&'a Object, u64)> {
    let timeouts = cx.state::<Timeouts>();
    let timeout = call.this().as_object().and_then(|timeout| Some((timeout, timeouts.id_of(timeout)?)));
    timeout.ok_or_else(|| cx.type_error("Value of \"this\" must be of type Timeout"))
}

fn refresh(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (timeout, id) = receiver(cx, call)?;
    if !timeout.get(cx, key!("_onTimeout"))?.is_nullish() {
        let delay = timeout.get(cx, key!("_idleTimeout"))?.to_number(cx)?;
        timeout.set(cx, key!("_destroyed"), false)?;
        cx.state::<Timeouts>().schedule(cx, id, timeout, delay, Instant::now());
    }
    Ok(timeout.into())
}

fn set_ref(cx: &mut Context, call: Call<'_>, keeps_alive: bool) -> Completion<Value> {
    let timeouts = cx.state::<Timeouts>();
    if let Some(timeout) = call.this().as_object()
        && let Some(id) = timeouts.id_of(timeout)
    {
        timeout.set_hidden(&timeouts.unreferenced_key, !keeps_alive);
        cx.state::<Timers>().set_ref(id, keeps_alive);
    }
    Ok(call.this().clone())
}
