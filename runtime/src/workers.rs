//! What a worker's thread runs: a runtime of its own, which has what its parent's has and no more.
//!
//! The table of modules hands these natives down to `node/worker_threads`.

use espalier_engine::{Call, Completion, Context, ErrorKind, Value, key};

use crate::host::declare::{Method, object_with};
#[cfg(unix)]
use crate::host::descriptors::Descriptors;
use crate::host::errors::{function_argument, string_argument, throw_coded};
use crate::host::flags::{self, NodeFlags};
use crate::host::grants::Grant;
use crate::host::{bytes, modules, output};
use crate::node::process::Launch;
use crate::node::worker_threads::environment::{self, SharedVariables};
use crate::node::worker_threads::{self, Ending, Link};
use crate::web::clone::{Message, list_of};
use crate::web::messaging::{self, Groups};
use crate::{Preload, Program, Runtime, Stop, loader};

/// Our frames are larger than V8's, so a megabyte of `stackSizeMb` is so many bytes.
const STACK_PER_MB: f64 = if cfg!(debug_assertions) { 24e6 } else { 7e6 };
const LEAST_STACK: usize = 2 << 20;
const MOST_STACK: usize = 128 << 20;
/// The name of code that a worker is given as text.
const CODE_NAME: &str = "[worker eval]";

/// How the flags start that have no meaning for one thread.
const PROCESS_FLAGS: &[&str] = &["--env-file", "--max-old-space-size", "--watch"];
/// The one flag of the command's own that a worker can be given without its parent.
const PROPOSALS_FLAG: &str = "--proposals";

const FUNCTIONS: &[Method] = &[("heapLimit", 0, |cx, _| Ok(cx.max_heap().into())), ("start", 4, start)];

pub(crate) fn create_launcher(cx: &mut Context) -> Completion<Value> {
    Ok(object_with(cx, FUNCTIONS)?.into())
}

/// All that a new thread needs, in a form that can go there.
struct Plan {
    program: Program,
    arguments: Vec<String>,
    grants: [(Grant, bool); 4],
    max_heap: usize,
    has_tail_calls: bool,
    has_proposals: bool,
    #[cfg(feature = "intl")]
    locale: String,
    has_real_descriptors: bool,
    options: Options,
    groups: Groups,
    /// The parent's, and whether those that the worker opens are closed when it ends.
    #[cfg(unix)]
    descriptors: (Descriptors, bool),
    shared_variables: Option<SharedVariables>,
}

fn words(cx: &mut Context, list: &Value) -> Completion<Vec<String>> {
    list_of(cx, list)?.iter().map(|word| string_argument(cx, "argument", word)).collect()
}

/// A worker's flags.
struct Options {
    /// For `process.execArgv`.
    words: Vec<String>,
    flags: NodeFlags,
    conditions: Vec<String>,
}

impl Options {
    fn read(cx: &mut Context, settings: &Value) -> Completion<Self> {
        let refuse = |cx: &mut Context, problem: String| {
            throw_coded(
                cx,
                ErrorKind::Error,
                "ERR_WORKER_INVALID_EXEC_ARGV",
                &format!("Initiated Worker with {problem}"),
            )
        };
        let node_options = settings.get(cx, key!("nodeOptions"))?.as_string().map(ToString::to_string);
        let first = NodeFlags::from_node_options(&node_options.unwrap_or_default())
            .map_err(|error| refuse(cx, format!("invalid NODE_OPTIONS env variable: {error}")))?;
        let inherited = cx.state::<Launch>().exec_arguments.borrow().clone();
        let given = settings.get(cx, key!("execArgv"))?;
        if given.is_undefined() {
            let flags = first.followed_by(&flags::given(cx));
            return Ok(Self { words: inherited, flags, conditions: loader::conditions(cx) });
        }
        let words = words(cx, &given)?;
        let flags =
            parse_flags(&words, &inherited).map_err(|why| refuse(cx, format!("invalid execArgv flags: {why}")))?;
        Ok(Self { words, flags: first.followed_by(&flags), conditions: Vec::new() })
    }
}

/// Scripts pass their own `process.execArgv` on, so what the parent was given is no fault.
fn parse_flags(words: &[String], inherited: &[String]) -> Result<NodeFlags, String> {
    let mut flags = NodeFlags::default();
    let mut rest = words.iter();
    while let Some(word) = rest.next() {
        let is_known = flags.take(word, || rest.next().cloned()).map_err(|error| error.to_string())?;
        let is_for_workers = is_known && !PROCESS_FLAGS.iter().any(|start| word.replace('_', "-").starts_with(start));
        if !is_for_workers && word != PROPOSALS_FLAG && !inherited.contains(word) {
            return Err(word.clone());
        }
    }
    Ok(flags)
}

/// The program, and its name in `process.argv`.
fn program_of(cx: &mut Context, settings: &Value, input_type: Option<&str>) -> Completion<(Program, String)> {
    let target = settings.get(cx, key!("target"))?.to_string(cx)?.to_string();
    Ok(match &*settings.get(cx, key!("kind"))?.to_string(cx)?.to_string() {
        "code" => {
            let program = Program::text(CODE_NAME, target);
            let program = match input_type {
                Some("module") => program.as_module(),
                Some(_) => program.as_commonjs(),
                None => program,
            };
            (program, CODE_NAME.into())
        }
        "import" => {
            let text = format!("import {};", serde_json::Value::from(target));
            (Program::text(CODE_NAME, text).as_module(), CODE_NAME.into())
        }
        _ => {
            // A program's file is read whatever the grants are.
            Grant::Files.require(cx)?;
            let plain = std::path::absolute(&target).map(|path| loader::join(&path, ""));
            let path = plain.map_or(target, |path| path.to_string_lossy().into_owned());
            (Program::file(&path), path)
        }
    })
}

/// `(settings, start, transfer, listener)`: `options.js` makes the settings, and `inside.js` gets a copy of `start`.
fn start(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let settings = call.arg(0);
    let listener = function_argument(cx, "listener", call.arg(3))?;
    let options = Options::read(cx, settings)?;
    let (program, name) = program_of(cx, settings, options.flags.value("input-type"))?;
    let arguments = settings.get(cx, key!("argv"))?;
    let plan = Plan {
        program,
        arguments: [vec![name], words(cx, &arguments)?].concat(),
        grants: [Grant::Files, Grant::Network, Grant::Environment, Grant::Processes].map(|it| (it, it.is_given(cx))),
        max_heap: bytes::size(&settings.get(cx, key!("maxHeap"))?).min(cx.max_heap()),
        has_tail_calls: cx.has_tail_calls(),
        has_proposals: cx.has_proposals() || options.words.iter().any(|word| word == PROPOSALS_FLAG),
        #[cfg(feature = "intl")]
        locale: cx.default_locale(),
        has_real_descriptors: output::has_real_descriptors(cx),
        options,
        groups: messaging::groups(cx),
        #[cfg(unix)]
        descriptors: (Descriptors::clone(&cx.state()), settings.get(cx, key!("closesFiles"))?.to_boolean()),
        shared_variables: settings.get(cx, key!("sharesEnv"))?.to_boolean().then(|| environment::shared(cx)),
    };
    let stack_size = (settings.get(cx, key!("stackMb"))?.to_number(cx)? * STACK_PER_MB) as usize;
    let transfer = list_of(cx, call.arg(2))?;
    let start = Message::pack(cx, call.arg(1), &transfer)?;
    worker_threads::spawn(cx, stack_size.clamp(LEAST_STACK, MOST_STACK), listener, move |link| plan.run(start, link))
}

impl Plan {
    fn build(&mut self, link: &Link) -> Runtime {
        let builder = Runtime::builder()
            .arguments(&self.arguments)
            .exec_arguments(&self.options.words)
            .node_flags(self.options.flags.clone())
            .conditions(&self.options.conditions)
            .output(link.sink(self.max_heap));
        let mut runtime = builder.build();
        let interrupter = runtime.interrupter();
        link.set_interrupt(move || interrupter.interrupt());
        let cx = runtime.context();
        for (grant, is_given) in self.grants {
            grant.set(cx, is_given);
        }
        cx.set_max_heap(self.max_heap);
        cx.set_tail_calls(self.has_tail_calls);
        cx.set_proposals(self.has_proposals);
        #[cfg(feature = "intl")]
        assert!(cx.set_default_locale(&self.locale), "the parent's locale has data");
        cx.state::<Launch>().is_worker.set(true);
        output::set_real_descriptors(cx, self.has_real_descriptors);
        #[cfg(unix)]
        cx.state::<Descriptors>().join(&self.descriptors.0, self.descriptors.1);
        messaging::set_groups(cx, self.groups.clone());
        if let Some(variables) = self.shared_variables.take() {
            variables.adopt(cx);
        }
        worker_threads::wake_for_notifications(cx);
        runtime
    }

    fn run(self, start: Message, link: &Link) -> Ending {
        let ending = self.run_to_end(start, link);
        free_heap();
        ending
    }

    fn run_to_end(mut self, start: Message, link: &Link) -> Ending {
        let mut runtime = self.build(link);
        let begun = runtime.enter(|cx| {
            let (start, _) = start.unpack(cx)?;
            modules::load(cx, "node/worker_threads/inside")?.invoke(cx, key!("begin"), &[start]).map(drop)
        });
        let result = begun.and_then(|()| {
            link.report_online();
            let required = self.options.flags.values("require").map(|it| Preload::Require(it.into()));
            let imported = self.options.flags.values("import").map(|it| Preload::Import(it.into()));
            required.chain(imported).try_for_each(|module| runtime.preload(&module))?;
            runtime.run(&self.program)
        });
        let stop = result.err().map(|stop| report(&mut runtime, link, stop));
        let last_stop = match (runtime.finish(stop.as_ref()), stop) {
            (Ok(_), Some(stop @ (Stop::Interrupted(_) | Stop::HeapLimit(_)))) => stop,
            (Ok(status), _) => return Ending::Status(status),
            (Err(stop), _) => report(&mut runtime, link, stop),
        };
        match last_stop {
            Stop::HeapLimit(_) => Ending::OutOfMemory,
            _ => link.reason_to_stop().unwrap_or(Ending::Status(1)),
        }
    }
}

/// The host's data that one collection drops may have held roots, and what a thread leaves is never freed.
fn free_heap() {
    let mut cx = Context::new();
    let mut before = usize::MAX;
    while cx.realm_count() > 1 && cx.heap_size() < before {
        before = cx.heap_size();
        cx.collect_garbage();
    }
}

/// Sends an uncaught exception to the parent. It gives the stop back, or else a limit that was hit meanwhile.
fn report(runtime: &mut Runtime, link: &Link, stop: Stop) -> Stop {
    let Stop::Uncaught(thrown) = &stop else { return stop };
    let packed = runtime.enter(|cx| {
        let pack = |cx: &mut Context| {
            modules::load(cx, "node/worker_threads/errors")?.invoke(cx, key!("pack"), std::slice::from_ref(thrown))
        };
        let packed = cx.attempt(pack)?.unwrap_or_default();
        Message::pack(cx, &packed, &[])
    });
    match packed {
        Ok(message) => link.report_failure(message),
        Err(limit @ (Stop::Interrupted(_) | Stop::HeapLimit(_))) => return limit,
        Err(_) => {}
    }
    stop
}
