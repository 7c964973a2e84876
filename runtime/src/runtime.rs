//! The runtime: a context with the host's globals, modules and event loop.

use std::path::Path;
use std::time::Duration;

use espalier_engine::{Completion, Context, InterruptHandle, Value};

use crate::event_loop::{self, Listeners, Waker};
use crate::host::flags::NodeFlags;
use crate::host::grants::Grant;
use crate::host::modules::Added;
use crate::host::output::{self, Sink, Stream};
use crate::host::{self, Assembly, clock};
use crate::loader::{self, Preload, Program};
use crate::node::{process, worker_threads};
use crate::report::Stop;
use crate::time_limit::TimeLimit;
use crate::{commands, explain, gaps, globals, inspect, modules};

const ASSEMBLY: Assembly = Assembly {
    modules: modules::MODULES,
    gaps: gaps::GAPS,
    show: inspect::inspect_with,
    emit_warning: process::call_emit_warning,
};

const LISTENERS: Listeners =
    Listeners { emit: process::emit, show: |cx, value| inspect::inspect(cx, value, &Default::default()) };

/// Says what a [`Runtime`]'s scripts may do. By default they reach nothing but standard output and error.
#[derive(Default)]
#[must_use]
pub struct Builder {
    files: bool,
    network: bool,
    environment: bool,
    processes: bool,
    arguments: Vec<String>,
    launch: process::Launch,
    inherits_descriptors: bool,
    sink: Option<Sink>,
    loading: loader::Settings,
    flags: NodeFlags,
    modules: Vec<Added>,
    max_heap: Option<usize>,
    time_limit: Option<Duration>,
}

impl Builder {
    /// Lets scripts read and write files, and load modules from them.
    pub fn allow_files(self, files: bool) -> Self {
        Self { files, ..self }
    }

    /// Lets scripts use the network.
    pub fn allow_network(self, network: bool) -> Self {
        Self { network, ..self }
    }

    /// Lets scripts see environment variables, the working folder, standard input, and facts about the machine.
    pub fn allow_environment(self, environment: bool) -> Self {
        Self { environment, ..self }
    }

    /// Lets scripts start other programs and send signals. A program that they start is bound by no grant.
    pub fn allow_processes(self, processes: bool) -> Self {
        Self { processes, ..self }
    }

    /// Grants files, the network and the environment, but not [processes](Self::allow_processes).
    pub fn allow_all(self) -> Self {
        self.allow_files(true).allow_network(true).allow_environment(true)
    }

    /// Sets what follows the executable in `process.argv`: by custom the script's path, and then its arguments.
    pub fn arguments(self, arguments: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { arguments: arguments.into_iter().map(Into::into).collect(), ..self }
    }

    /// Adds conditions that the `exports` and `imports` of packages may select, as Node's `--conditions` does.
    pub fn conditions(mut self, conditions: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.loading.conditions.extend(conditions.into_iter().map(Into::into));
        self
    }

    /// Gives it Node's flags: those on warnings, rejections, source maps, tests, conditions and `gc`. Those that say
    /// what to run, such as `--require`, `--env-file` and `--watch`, are left to the host.
    pub fn node_flags(self, flags: NodeFlags) -> Self {
        Self { flags: flags.clone(), ..self }.conditions(flags.values("conditions"))
    }

    /// Tells `listener` the path of the program's file, and of each module's file, before that is read.
    pub fn on_load(mut self, listener: impl FnMut(&Path) + 'static) -> Self {
        self.loading.on_load = Some(Box::new(listener));
        self
    }

    /// Gives scripts the descriptors above 2 that the process was started with, such as a parent's further pipes. Any that
    /// is not closed on `exec` counts as one, so leave this off if a C library has opened some.
    pub fn inherit_descriptors(self, inherits_descriptors: bool) -> Self {
        Self { inherits_descriptors, ..self }
    }

    /// Sets `process.execArgv`: the flags that came before the script, which `fork` passes on.
    pub fn exec_arguments(self, flags: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.launch.exec_arguments.replace(flags.into_iter().map(Into::into).collect());
        self
    }

    /// Sets `process.allowedNodeEnvironmentFlags`: the flags that the host takes from `NODE_OPTIONS`, with their dashes.
    pub fn environment_flags(self, flags: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.launch.allowed_flags.replace(flags.into_iter().map(Into::into).collect());
        self
    }

    /// Adds variables to `process.env`, such as those from [`parse_env`](crate::parse_env). They need no grant. Of two
    /// with one name the later counts, and one of the real environment counts before both.
    pub fn default_variables(self, variables: impl IntoIterator<Item = (String, String)>) -> Self {
        self.launch.variables.borrow_mut().extend(variables);
        self
    }

    /// Hands what scripts write to `sink`, in place of the process's standard output and error.
    pub fn output(self, sink: impl FnMut(Stream, &[u8]) + 'static) -> Self {
        Self { sink: Some(Box::new(sink)), ..self }
    }

    /// Adds a module beside the built-in ones. Scripts `import` or `require` it by `name`, and need no grant for it.
    ///
    /// `create` gives its exports when it is first loaded; their enumerable properties are the named exports. Workers do
    /// not have it. [`build`](Self::build) panics if the name is taken.
    pub fn module(mut self, name: &'static str, create: impl Fn(&mut Context) -> Completion<Value> + 'static) -> Self {
        self.modules.push(Added { name, create: Box::new(create) });
        self
    }

    /// Stops a script with [`Stop::HeapLimit`] when its live data outgrows so many bytes.
    pub fn max_heap(self, bytes: usize) -> Self {
        Self { max_heap: Some(bytes), ..self }
    }

    /// Ends a call of [`Runtime::run`], or of another method that runs code, with [`Stop::Interrupted`] when it has run
    /// and waited for so long. Each call has the whole time.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// The runtime, which stays on this thread.
    #[must_use]
    pub fn build(self) -> Runtime {
        let mut cx = Context::new();
        Grant::Files.set(&mut cx, self.files);
        Grant::Network.set(&mut cx, self.network);
        Grant::Environment.set(&mut cx, self.environment);
        Grant::Processes.set(&mut cx, self.processes);
        if let Some(sink) = self.sink {
            output::redirect(&mut cx, sink);
        }
        cx.state::<process::Arguments>().0.replace(self.arguments);
        self.launch.install(&mut cx);
        #[cfg(feature = "intl")]
        host::locale::take_from_environment(&mut cx);
        #[cfg(unix)]
        if self.inherits_descriptors {
            cx.state::<host::descriptors::Descriptors>().allow_inheritance();
        }
        clock::uptime(&mut cx);
        host::install(&mut cx, &ASSEMBLY);
        host::modules::add(&mut cx, self.modules);
        event_loop::set_listeners(&mut cx, &LISTENERS);
        loader::install(&mut cx, self.loading);
        #[cfg(feature = "webassembly")]
        cx.set_wasm_streaming(|cx, source| {
            let read = host::modules::load(cx, "web/fetch/wasm_source")?.to_object(cx)?;
            read.call(cx, &Value::UNDEFINED, std::slice::from_ref(source))
        });
        globals::install(&mut cx).expect("a fresh global object takes new properties");
        commands::apply_flags(&mut cx, self.flags).expect("no script has run that could refuse a flag's effect");
        // The variable may have come through a program that did not pass the descriptor on. Then there is no channel.
        #[cfg(unix)]
        drop(cx.attempt(crate::node::child_process::channel::connect_to_parent));
        if let Some(bytes) = self.max_heap {
            cx.set_max_heap(bytes);
        }
        let mut runtime = Runtime { cx, time_limit: None };
        runtime.time_limit = self.time_limit.map(|limit| TimeLimit::new(limit, runtime.interrupter()));
        runtime
    }
}

/// A JavaScript context with the host's globals, modules and event loop.
pub struct Runtime {
    cx: Context,
    time_limit: Option<TimeLimit>,
}

impl Runtime {
    /// A builder that grants nothing.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// The engine's context, for setting limits, adding globals and calling functions.
    pub fn context(&mut self) -> &mut Context {
        &mut self.cx
    }

    /// Runs a module ahead of the program. One whose top-level `await` can never end gives [`Stop::Stalled`].
    pub fn preload(&mut self, module: &Preload) -> Result<(), Stop> {
        self.enter(|cx| module.run(cx))?;
        if event_loop::main_is_pending(&mut self.cx) { Err(Stop::Stalled(self.cx.stalled_modules())) } else { Ok(()) }
    }

    /// [Starts](Self::start) a program, and [runs the loop](Self::run_event_loop) until nothing is pending.
    pub fn run(&mut self, program: &Program) -> Result<(), Stop> {
        self.timed(|runtime| runtime.start(program, |_, _| Ok(())).and_then(|()| runtime.run_event_loop()))
    }

    /// Runs `work` under the time limit, unless an outer call already does.
    fn timed<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let is_outermost = self.time_limit.as_mut().is_some_and(TimeLimit::start);
        let result = work(self);
        if is_outermost && let Some(limit) = &mut self.time_limit {
            limit.stop();
        }
        result
    }

    /// Runs a program, with its ticks and microtasks, until it has to wait. If it is a global script, `completed` gets
    /// its completion value as soon as there is one.
    pub fn start(
        &mut self,
        program: &Program,
        completed: impl FnOnce(&mut Context, Value) -> Completion<()>,
    ) -> Result<(), Stop> {
        self.enter(|cx| program.start(cx, completed))
    }

    /// Reads and parses a program, but not what it imports, and runs nothing.
    pub fn check(&mut self, program: &Program) -> Result<(), Stop> {
        self.enter(|cx| program.check(cx))
    }

    /// An outline of the program's tree and scopes, for work on the engine. Its form may change in any release.
    #[doc(hidden)]
    pub fn dump_tree(&mut self, program: &Program) -> Result<String, Stop> {
        self.enter(|cx| program.dump_tree(cx))
    }

    /// Runs callbacks, and sleeps between them, until nothing is pending.
    pub fn run_event_loop(&mut self) -> Result<(), Stop> {
        self.enter(|cx| {
            event_loop::drain(cx)?;
            loop {
                while event_loop::is_alive(cx) {
                    event_loop::wait(cx, output::flush);
                    event_loop::turn(cx)?;
                }
                let code = process::exit_code(cx).unwrap_or(0);
                event_loop::invoke(cx, |cx| process::emit(cx, "beforeExit", &[code.into()]).map(drop))?;
                if !event_loop::is_alive(cx) {
                    return Ok(());
                }
            }
        })?;
        if event_loop::main_is_pending(&mut self.cx) { Err(Stop::Stalled(self.cx.stalled_modules())) } else { Ok(()) }
    }

    /// Runs the callbacks that are ready, without waiting, and tells whether the program has more to wait for.
    ///
    /// With [`wait`](Self::wait) it makes a loop of the host's own. The runtime can go on after any [`Stop`].
    pub fn step(&mut self) -> Result<bool, Stop> {
        self.enter(|cx| event_loop::turn(cx).map(|()| event_loop::is_alive(cx)))
    }

    /// Sleeps until a callback is ready, or until the [`waker`](Self::waker) is used. If nothing is pending, only
    /// that ends it.
    pub fn wait(&mut self) {
        event_loop::wait(&mut self.cx, output::flush);
    }

    /// Shows `intercept` what the script is about to write to a terminal. If it answers true, that is not written. So a
    /// line editor can print above the line being edited.
    pub fn intercept_terminal_output(&mut self, intercept: impl FnMut(&[u8]) -> bool + 'static) {
        output::intercept(&mut self.cx, Box::new(intercept));
    }

    /// Lets another thread end a [`wait`](Self::wait).
    pub fn waker(&mut self) -> Waker {
        event_loop::waker(&mut self.cx)
    }

    /// Lets another thread stop the script, whether that is running or waiting.
    pub fn interrupter(&mut self) -> Interrupter {
        Interrupter { handle: self.cx.interrupt_handle(), waker: self.waker() }
    }

    /// Runs `work`, and turns what it throws into a [`Stop`]. Ticks and microtasks wait for the next
    /// [`step`](Self::step), or are dropped if the script was stopped by a limit. Buffered output is sent on.
    pub fn enter<T>(&mut self, work: impl FnOnce(&mut Context) -> Completion<T>) -> Result<T, Stop> {
        let result = self.timed(|Self { cx, .. }| work(cx).map_err(|thrown| Stop::from_thrown(cx, thrown)));
        if let Err(Stop::Interrupted(_) | Stop::HeapLimit(_)) = result {
            event_loop::discard_queued(&mut self.cx);
            worker_threads::stop_all(&mut self.cx);
        }
        // With no stack, only the loop's wait was ended, and the module can still go on.
        if let Err(Stop::Interrupted(sites) | Stop::HeapLimit(sites)) = &result
            && !sites.is_empty()
        {
            event_loop::excuse_main(&mut self.cx);
        }
        explain::flush(&mut self.cx);
        output::flush();
        result
    }

    /// Defines the globals that a REPL has: `require`, `module`, and each built-in module under its name. They load
    /// as if from a file called `name` in the working folder.
    pub fn expose_require(&mut self, name: &str) -> Result<(), Stop> {
        self.enter(|cx| loader::expose_require(cx, name))
    }

    /// Writes a warning to standard error for each hazard of class fields that happens, once for each place.
    ///
    /// Call it before any code runs. Only functions that first run after this, the [timeline](Self::set_timeline) or
    /// the [log](Self::log_events) has been turned on are observed, and those stay slower.
    pub fn set_warnings(&mut self, on: bool) {
        explain::set_warnings(&mut self.cx, on);
    }

    /// Writes a timeline of class definitions, constructions and modules to standard error.
    pub fn set_timeline(&mut self, on: bool) {
        explain::set_timeline(&mut self.cx, on);
    }

    /// Writes each event and warning to `writer` as a line of JSON. [`finish`](Self::finish) reports a failed write.
    pub fn log_events(&mut self, writer: impl std::io::Write + 'static) {
        explain::log_events(&mut self.cx, Box::new(writer));
    }

    /// Narrows the timeline, the warnings and the log to the class of this name and its subclasses.
    pub fn explain_only(&mut self, class: Option<&str>) {
        explain::explain_only(&mut self.cx, class);
    }

    /// Emits `exit` for a program that has ended so, unless a limit has stopped it, and gives its exit status.
    pub fn finish(&mut self, stop: Option<&Stop>) -> Result<i32, Stop> {
        let code = process::exit_code(&mut self.cx);
        match stop {
            Some(Stop::Interrupted(_) | Stop::HeapLimit(_)) => return Ok(1),
            Some(Stop::Uncaught(_)) => process::set_failure_code(&mut self.cx),
            Some(Stop::Stalled(_)) => {
                process::set_exit_code(&mut self.cx, code.filter(|&code| code != 0).unwrap_or(13))
            }
            Some(Stop::Exit(_)) | None => {}
        }
        for last_step in [process::announce_exit, explain::settle, output::settle] {
            match self.enter(last_step) {
                Ok(()) | Err(Stop::Exit(_)) => {}
                Err(stop) => return Err(stop),
            }
        }
        worker_threads::stop_all(&mut self.cx);
        Ok(process::exit_code(&mut self.cx).unwrap_or(0))
    }
}

/// Stops a [`Runtime`]'s script from any thread, with [`Stop::Interrupted`].
#[derive(Clone)]
pub struct Interrupter {
    handle: InterruptHandle,
    waker: Waker,
}

impl Interrupter {
    /// Stops the script that is running or waiting, or else the next one to run.
    pub fn interrupt(&self) {
        self.handle.interrupt();
        self.waker.wake();
    }

    /// Withdraws an interrupt that has not yet stopped anything, and tells whether there was one.
    pub fn cancel(&self) -> bool {
        self.handle.cancel()
    }
}

impl Drop for Runtime {
    fn drop(&mut self) {
        output::flush();
    }
}
