//! `$262.agent`: further contexts, each on a thread of its own, that share memory with the test.

use std::cell::{OnceCell, RefCell};
use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Condvar, LazyLock, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use espalier_engine::{
    Call, Completion, Context, ErrorKind, InterruptHandle, JsString, Object, SharedMemory, Source, Value, key,
};

use super::{Host, Methods, describe, install, run_event_loop, to_duration};
use crate::worker::spawn_engine_thread;

pub(super) const METHODS: &Methods = &[
    ("start", 1, start),
    ("broadcast", 2, broadcast),
    ("getReport", 0, get_report),
    ("receiveBroadcast", 1, receive_broadcast),
    ("report", 1, report),
    // An agent's thread ends by itself when it has no more to do.
    ("leaving", 0, |_, _| Ok(Value::UNDEFINED)),
    ("sleep", 1, sleep),
    ("monotonicNow", 0, monotonic_now),
];

/// How long `getReport` waits for a report. After a miss, the harness would sleep for a whole second.
const REPORT_PATIENCE: Duration = Duration::from_millis(500);
/// How long an agent may take to end once its test is over.
const LEAVING_PATIENCE: Duration = Duration::from_secs(1);

static HAS_STRAYS: AtomicBool = AtomicBool::new(false);

/// Whether some agent has outlived its test, which makes this process unfit for another.
pub fn has_stray_agents() -> bool {
    HAS_STRAYS.load(Ordering::Relaxed)
}

#[derive(Clone)]
struct Broadcast {
    memory: SharedMemory,
    number: Number,
}

#[derive(Clone)]
enum Number {
    Int32(i32),
    BigInt(String),
}

/// What the agents of one test have to tell it.
#[derive(Default)]
struct Mailbox {
    mail: Mutex<Mail>,
    arrived: Condvar,
}

#[derive(Default)]
struct Mail {
    reports: VecDeque<Vec<u16>>,
    /// The first exception that an agent did not catch.
    error: Option<String>,
}

impl Mailbox {
    fn open(&self) -> MutexGuard<'_, Mail> {
        self.mail.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn post(&self, change: impl FnOnce(&mut Mail)) {
        change(&mut self.open());
        self.arrived.notify_all();
    }
}

struct Started {
    thread: JoinHandle<()>,
    interrupt: InterruptHandle,
    broadcasts: SyncSender<Broadcast>,
}

/// One context's links to the other agents.
#[derive(Default)]
pub struct Agents {
    mailbox: OnceCell<Arc<Mailbox>>,
    started: RefCell<Vec<Started>>,
    /// Only an agent that was started has one.
    broadcasts: OnceCell<Receiver<Broadcast>>,
}

impl Agents {
    fn mailbox(&self) -> &Arc<Mailbox> {
        self.mailbox.get_or_init(Arc::default)
    }

    /// Stops the agents that this context started, and gives the error of one that had failed before.
    pub fn dismiss(&self) -> Option<String> {
        let error = self.mailbox.get()?.open().error.take();
        let stop = |agent: Started| {
            agent.interrupt.interrupt();
            agent.thread
        };
        let threads: Vec<_> = self.started.take().into_iter().map(stop).collect();
        let deadline = Instant::now() + LEAVING_PATIENCE;
        while !threads.iter().all(JoinHandle::is_finished) {
            if Instant::now() > deadline {
                HAS_STRAYS.store(true, Ordering::Relaxed);
                break;
            }
            thread::sleep(Duration::from_millis(1));
        }
        error
    }
}

fn start(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let script: Vec<u16> = call.arg(0).to_string(cx)?.units().iter().collect();
    let host = cx.state::<Host>();
    let mailbox = Arc::clone(host.agents.mailbox());
    // With no room in the channel, a broadcast blocks until the agent has taken it.
    let (broadcasts, received) = mpsc::sync_channel(0);
    let (announce, announced) = mpsc::channel();
    let thread = spawn_engine_thread(move || {
        let cx = &mut Context::new();
        let host = cx.state::<Host>();
        let mailbox = host.agents.mailbox.get_or_init(|| mailbox);
        host.agents.broadcasts.get_or_init(|| received);
        let _ = announce.send(cx.interrupt_handle());
        let source = Source::new("agent", JsString::from_utf16(&script));
        let run = |cx: &mut Context| install(cx, true).and_then(|_| cx.run_script(&source));
        if let Ok(Err(exception)) = cx.attempt(|cx| run(cx).and_then(|_| run_event_loop(cx))) {
            let message = format!("in an agent: {}", describe(cx, &exception));
            mailbox.post(|mail| mail.error = mail.error.take().or(Some(message)));
        }
    });
    let thread = thread.map_err(|message| cx.throw_error(ErrorKind::Error, &message))?;
    let interrupt = announced.recv().map_err(|_| cx.throw_error(ErrorKind::Error, "The agent did not start"))?;
    host.agents.started.borrow_mut().push(Started { thread, interrupt, broadcasts });
    Ok(Value::UNDEFINED)
}

fn broadcast(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let memory = call.arg(0).as_object().and_then(Object::shared_memory);
    let memory = memory.ok_or_else(|| cx.type_error("$262.agent.broadcast needs a SharedArrayBuffer"))?;
    let number = match call.arg(1).as_bigint() {
        Some(_) => Number::BigInt(call.arg(1).to_string(cx)?.to_string()),
        None => Number::Int32(call.arg(1).to_int32(cx)?),
    };
    let message = Broadcast { memory, number };
    for agent in cx.state::<Host>().agents.started.borrow().iter() {
        // An agent that has ended needs no message.
        let _ = agent.broadcasts.send(message.clone());
    }
    Ok(Value::UNDEFINED)
}

fn receive_broadcast(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let callback = call.arg(0).require_function(cx)?;
    let host = cx.state::<Host>();
    let broadcasts = host.agents.broadcasts.get().ok_or_else(|| cx.type_error("Only an agent receives broadcasts"))?;
    let Broadcast { memory, number } = broadcasts.recv().map_err(|_| cx.terminate())?;
    let number = match number {
        Number::Int32(number) => Value::from(number),
        Number::BigInt(digits) => cx.global().as_value().invoke(cx, key!("BigInt"), &[digits.into()])?,
    };
    let buffer = Object::new_shared_array_buffer(cx, &memory);
    callback.call(cx, &Value::UNDEFINED, &[buffer.into(), number])
}

fn report(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let text = call.arg(0).to_string(cx)?.units().iter().collect();
    cx.state::<Host>().agents.mailbox().post(|mail| mail.reports.push_back(text));
    Ok(Value::UNDEFINED)
}

fn get_report(cx: &mut Context, _: Call<'_>) -> Completion<Value> {
    let host = cx.state::<Host>();
    let mailbox = host.agents.mailbox();
    let is_empty = |mail: &mut Mail| mail.reports.is_empty() && mail.error.is_none();
    let waited = mailbox.arrived.wait_timeout_while(mailbox.open(), REPORT_PATIENCE, is_empty);
    let (mut mail, _) = waited.unwrap_or_else(PoisonError::into_inner);
    match mail.reports.pop_front() {
        Some(text) => Ok(JsString::from_utf16(&text).into()),
        // The test would ask for ever.
        None if mail.error.is_some() => Err(cx.terminate()),
        None => Ok(Value::NULL),
    }
}

fn sleep(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    thread::sleep(to_duration(cx, call.arg(0))?);
    Ok(Value::UNDEFINED)
}

fn monotonic_now(_: &mut Context, _: Call<'_>) -> Completion<Value> {
    static ORIGIN: LazyLock<Instant> = LazyLock::new(Instant::now);
    Ok((ORIGIN.elapsed().as_secs_f64() * 1000.0).into())
}
