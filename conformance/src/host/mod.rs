//! What test262 asks of a host: `print`, `$262`, a module loader and an event loop.

mod agent;
mod loader;

use std::cell::RefCell;
use std::time::{Duration, Instant};

pub use agent::has_stray_agents;
use espalier_engine::{
    Attributes, Call, Completion, Context, Descriptor, NativeFn, Object, Source, Termination, Thrown, Value, key,
};
pub use loader::Loader;

use crate::Fallible;

type Methods = [(&'static str, u32, NativeFn)];

const METHODS: &Methods = &[
    ("createRealm", 0, create_realm),
    ("detachArrayBuffer", 1, detach),
    ("evalScript", 1, eval_script),
    ("gc", 0, gc),
];

/// The host's state for one context.
#[derive(Default)]
pub struct Host {
    pub agents: agent::Agents,
    /// What an async test has printed of its end. A failure is never replaced.
    async_result: RefCell<Option<Fallible<()>>>,
    /// In the order in which they are due.
    timers: RefCell<Vec<(Instant, Object)>>,
}

impl Host {
    pub fn async_verdict(&self) -> Fallible<()> {
        self.async_result.take().unwrap_or_else(|| Err("the test ended without calling $DONE".into()))
    }
}

/// Defines `print` and `$262` in the current realm, and gives `$262`.
///
/// The Atomics tests need `timers`: the harness's own `setTimeout` is an unbroken chain of jobs, during which no
/// `Atomics.waitAsync` could end.
pub fn install(cx: &mut Context, timers: bool) -> Completion<Object> {
    let global = cx.global();
    let (api, agent) = (Object::new(cx), Object::new(cx));
    define_methods(cx, &agent, agent::METHODS)?;
    define_methods(cx, &api, METHODS)?;
    let document_all = cx.function("IsHTMLDDA", 0, |_, _| Ok(Value::NULL));
    document_all.emulate_undefined();
    define(cx, &api, "IsHTMLDDA", document_all)?;
    let abstract_module_source = cx.abstract_module_source();
    define(cx, &api, "AbstractModuleSource", abstract_module_source)?;
    define(cx, &api, "agent", agent)?;
    define(cx, &api, "global", global.clone())?;
    define(cx, &global, "$262", api.clone())?;
    define_methods(cx, &global, &[("print", 1, print)])?;
    if timers {
        define_methods(cx, &global, &[("setTimeout", 2, set_timeout)])?;
    }
    Ok(api)
}

fn define(cx: &mut Context, object: &Object, name: &str, value: Object) -> Completion<()> {
    object.define(cx, &name.into(), Descriptor::data(value, Attributes::METHOD))
}

fn define_methods(cx: &mut Context, object: &Object, methods: &Methods) -> Completion<()> {
    methods.iter().try_for_each(|&(name, length, body)| {
        let function = cx.function(name, length, body);
        define(cx, object, name, function)
    })
}

fn print(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let text = call.arg(0).to_string(cx)?.to_string();
    let result = match text.strip_prefix("Test262:AsyncTestFailure:") {
        Some(message) => Some(Err(message.into())),
        None => (text == "Test262:AsyncTestComplete").then_some(Ok(())),
    };
    let host = cx.state::<Host>();
    if result.is_some() && !matches!(*host.async_result.borrow(), Some(Err(_))) {
        host.async_result.replace(result);
    }
    Ok(Value::UNDEFINED)
}

fn create_realm(cx: &mut Context, _: Call<'_>) -> Completion<Value> {
    let realm = cx.create_realm();
    cx.in_realm(&realm, |cx| install(cx, false)).map(Value::from)
}

fn detach(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let bytes = call.arg(0).as_object().and_then(Object::detach_buffer);
    bytes.map(|_| Value::NULL).ok_or_else(|| cx.type_error("$262.detachArrayBuffer needs an ArrayBuffer"))
}

fn eval_script(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let source = Source::new("evalScript", call.arg(0).to_string(cx)?);
    cx.run_script(&source)
}

fn gc(cx: &mut Context, _: Call<'_>) -> Completion<Value> {
    cx.collect_garbage();
    Ok(Value::UNDEFINED)
}

/// A number of milliseconds, taken as zero or a day if it lies beyond those.
fn to_duration(cx: &mut Context, milliseconds: &Value) -> Completion<Duration> {
    let seconds = (milliseconds.to_number(cx)? / 1000.0).clamp(0.0, 86_400.0);
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or_default())
}

fn set_timeout(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let callback = call.arg(0).require_function(cx)?.clone();
    let due = Instant::now() + to_duration(cx, call.arg(1))?;
    let host = cx.state::<Host>();
    let mut timers = host.timers.borrow_mut();
    let place = timers.partition_point(|(other, _)| *other <= due);
    timers.insert(place, (due, callback));
    Ok(Value::UNDEFINED)
}

/// Runs jobs, timers and the ends of `Atomics.waitAsync`, until none is left or the test has said that it is done.
pub fn run_event_loop(cx: &mut Context) -> Completion<()> {
    let host = cx.state::<Host>();
    loop {
        cx.run_jobs()?;
        let patience = host.timers.borrow().first().map(|(due, _)| due.saturating_duration_since(Instant::now()));
        if host.async_result.borrow().is_some() || (patience.is_none() && !cx.has_pending_waits()) {
            return Ok(());
        }
        if cx.settle_waits(patience)? {
            continue;
        }
        if patience.is_some() {
            let (due, callback) = host.timers.borrow_mut().remove(0);
            std::thread::sleep(due.saturating_duration_since(Instant::now()));
            callback.call(cx, &Value::UNDEFINED, &[])?;
        }
    }
}

/// An exception as text. Errors are not asked for their `toString`, which the test may have changed.
pub fn describe(cx: &mut Context, exception: &Value) -> String {
    let text = |cx: &mut Context| {
        if !exception.as_object().is_some_and(Object::is_error) {
            return Ok(exception.to_string(cx)?.to_string());
        }
        let name = exception.get(cx, key!("name"))?.to_string(cx)?;
        Ok(format!("{name}: {}", exception.get(cx, key!("message"))?.to_string(cx)?))
    };
    match cx.attempt(text) {
        Ok(Ok(text)) if exception.as_object().is_some() => text,
        Ok(Ok(text)) => format!("threw the {} {text}", exception.type_name()),
        _ => format!("threw a value of type {} that has no string form", exception.type_name()),
    }
}

pub fn describe_thrown(cx: &mut Context, thrown: Thrown) -> String {
    match cx.catch(thrown) {
        Ok(exception) => describe(cx, &exception),
        Err(thrown) => match cx.termination(&thrown) {
            Some((Termination::HeapLimit, _)) => "stopped at the heap limit".into(),
            _ => "stopped by the host".into(),
        },
    }
}
