//! The `process` object.

#[cfg(unix)]
pub(crate) mod dispositions;
mod env_file;
mod environment;
mod events;
mod exit;
pub(crate) mod members;
#[cfg(unix)]
pub(crate) mod signals;
#[cfg(unix)]
pub(crate) mod system;
mod usage;

use std::cell::{Cell, RefCell};

use espalier_engine::{Attributes, Call, Completion, Context, Descriptor, ErrorKind, Object, Value, WellKnown, key};

pub use self::env_file::parse_env;
pub(crate) use self::events::emit;
pub(crate) use self::exit::{announce_exit, exit_code, set_exit_code, set_failure_code};
use crate::host::declare::{Method, class_prototype};
use crate::host::errors::{string_argument, throw_coded};
use crate::host::grants::Grant;
use crate::host::system_errors::SystemError;
use crate::host::{clock, modules, scheduling};

/// The release of Node that the host follows. Packages read it to choose among features.
const NODE_VERSION: &str = "26.10.0";

/// Those of libraries are that release's, whose behaviour the host follows. It has none of them. `cldr`, `icu` and
/// `unicode` are the sources of ICU4X's data.
const VERSIONS: &[(&str, &str)] = &[
    ("node", NODE_VERSION),
    ("espalier", env!("CARGO_PKG_VERSION")),
    #[cfg(feature = "intl")]
    ("cldr", "48.2"),
    #[cfg(feature = "intl")]
    ("icu", "78.1"),
    ("modules", "147"),
    ("openssl", "3.6.5"),
    #[cfg(feature = "intl")]
    ("unicode", "17.0"),
    ("uv", "1.52.1"),
    ("v8", "14.6.202.34"),
];

const METHODS: &[Method] = &[
    ("nextTick", 1, scheduling::next_tick),
    ("exit", 1, exit::exit),
    ("cwd", 0, cwd),
    ("chdir", 1, chdir),
    ("uptime", 0, |cx, _| Ok(clock::uptime(cx).as_secs_f64().into())),
    ("reallyExit", 1, exit::really_exit),
    ("getActiveResourcesInfo", 0, members::active_resources),
    ("hasUncaughtExceptionCaptureCallback", 0, events::has_capture_callback),
    ("setUncaughtExceptionCaptureCallback", 1, events::set_capture_callback),
    ("getBuiltinModule", 1, get_builtin_module),
    #[cfg(unix)]
    ("getuid", 0, |cx, _| Grant::Environment.require(cx).map(|()| nix::unistd::getuid().as_raw().into())),
    #[cfg(unix)]
    ("geteuid", 0, |cx, _| Grant::Environment.require(cx).map(|()| nix::unistd::geteuid().as_raw().into())),
    #[cfg(unix)]
    ("getgid", 0, |cx, _| Grant::Environment.require(cx).map(|()| nix::unistd::getgid().as_raw().into())),
    #[cfg(unix)]
    ("getegid", 0, |cx, _| Grant::Environment.require(cx).map(|()| nix::unistd::getegid().as_raw().into())),
];

type Make = fn(&mut Context) -> Completion<Value>;

/// Each is made when it is first read.
const PROPERTIES: &[(&str, Make)] = &[
    ("version", |_| Ok(format!("v{NODE_VERSION}").into())),
    ("versions", |cx| record(cx, VERSIONS.iter().copied())),
    ("release", |cx| record(cx, [("name", "node")])),
    ("arch", |_| Ok(architecture().into())),
    ("platform", |_| Ok(platform().into())),
    ("pid", |_| Ok(std::process::id().into())),
    #[cfg(unix)]
    ("ppid", |_| Ok(std::os::unix::process::parent_id().into())),
    ("argv", argv),
    ("argv0", argv0),
    ("execPath", executable),
    ("execArgv", |cx| Ok(strings(cx, |launch| &launch.exec_arguments))),
    ("_exiting", |_| Ok(false.into())),
    ("env", environment::create),
    ("hrtime", usage::create_hrtime),
    ("memoryUsage", usage::create_memory_usage),
];

/// `process.argv`, without the executable.
#[derive(Default)]
pub(crate) struct Arguments(pub RefCell<Vec<String>>);

/// The rest of what the runtime was started with.
#[derive(Default)]
pub(crate) struct Launch {
    pub exec_arguments: RefCell<Vec<String>>,
    pub allowed_flags: RefCell<Vec<String>>,
    /// Those that `process.env` has where the environment does not.
    pub variables: RefCell<Vec<(String, String)>>,
    /// A worker hears no signals, and cannot change what all threads share.
    pub is_worker: Cell<bool>,
}

impl Launch {
    /// Makes it the context's.
    pub fn install(self, cx: &mut Context) {
        if let Some((_, zone)) = self.variables.borrow().iter().rfind(|(name, _)| name == "TZ")
            && std::env::var_os("TZ").is_none()
        {
            cx.set_time_zone_variable(Some(zone));
        }
        let own = cx.state::<Self>();
        own.exec_arguments.swap(&self.exec_arguments);
        own.allowed_flags.swap(&self.allowed_flags);
        own.variables.swap(&self.variables);
        own.is_worker.swap(&self.is_worker);
    }
}

fn is_worker(cx: &mut Context) -> bool {
    cx.state::<Launch>().is_worker.get()
}

/// Throws unless the script may change the whole process. `name` is that of the function that would.
#[cfg(unix)]
fn require_control(cx: &mut Context, name: &str) -> Completion<()> {
    refuse_in_worker(cx, name)?;
    Grant::Processes.require(cx)
}

fn refuse_in_worker(cx: &mut Context, name: &str) -> Completion<()> {
    if is_worker(cx) {
        let message = format!("process.{name}() is not supported in workers");
        return Err(throw_coded(cx, ErrorKind::Type, "ERR_WORKER_UNSUPPORTED_OPERATION", &message));
    }
    Ok(())
}

fn strings(cx: &mut Context, choose: fn(&Launch) -> &RefCell<Vec<String>>) -> Value {
    let launch = cx.state::<Launch>();
    Object::new_array(cx, choose(&launch).borrow().iter().map(String::as_str)).into()
}

/// Calls what `process.emitWarning` is now, since scripts replace it to silence warnings.
pub(crate) fn call_emit_warning(cx: &mut Context, arguments: &[Value]) -> Completion<()> {
    modules::load(cx, "process")?.invoke(cx, key!("emitWarning"), arguments).map(drop)
}

pub(crate) fn create(cx: &mut Context) -> Completion<Object> {
    let prototype = class_prototype(cx, "process", &[])?;
    let process = events::new_emitter(cx, &prototype)?;
    for &(name, make) in PROPERTIES {
        process.define_lazy(cx, &name.into(), Attributes::ALL, make)?;
    }
    for &(name, length, function) in METHODS {
        process
            .define_lazy(cx, &name.into(), Attributes::ALL, move |cx| Ok(cx.function(name, length, function).into()))?;
    }
    members::define(cx, &process)?;
    exit::define_exit_code(cx, &process)?;
    process.define(cx, WellKnown::ToStringTag.key(), Descriptor::data("process", Attributes::WRITABLE))?;
    Ok(process)
}

fn record<T: AsRef<str>>(cx: &mut Context, fields: impl IntoIterator<Item = (T, T)>) -> Completion<Value> {
    let object = Object::new(cx);
    for (name, value) in fields {
        object.create_property(cx, &name.as_ref().into(), value.as_ref())?;
    }
    Ok(object.into())
}

fn platform() -> &'static str {
    match std::env::consts::OS {
        "macos" => "darwin",
        "windows" => "win32",
        other => other,
    }
}

fn architecture() -> &'static str {
    match std::env::consts::ARCH {
        "x86_64" => "x64",
        "x86" => "ia32",
        "aarch64" => "arm64",
        other => other,
    }
}

fn executable(cx: &mut Context) -> Completion<Value> {
    let path = Grant::Environment.is_given(cx).then(std::env::current_exe).and_then(Result::ok);
    Ok(path.map_or_else(|| "espalier".into(), |path| path.to_string_lossy().as_ref().into()))
}

fn argv0(cx: &mut Context) -> Completion<Value> {
    let name = Grant::Environment.is_given(cx).then(|| std::env::args_os().next()).flatten();
    Ok(name.map_or_else(|| "espalier".into(), |name| name.to_string_lossy().as_ref().into()))
}

fn argv(cx: &mut Context) -> Completion<Value> {
    let mut all = vec![executable(cx)?];
    all.extend(cx.state::<Arguments>().0.borrow().iter().map(|argument| argument.as_str().into()));
    Ok(Object::new_array(cx, all).into())
}

fn folder_error(cx: &mut Context, error: &std::io::Error, syscall: &str, detail: &str) -> Completion<Object> {
    let failure = SystemError::of(error);
    failure.to_error(cx, syscall, &format!("{}: {}, {syscall}{detail}", failure.code, failure.text))
}

fn cwd(cx: &mut Context, _: Call<'_>) -> Completion<Value> {
    Grant::Environment.require(cx)?;
    match std::env::current_dir() {
        Ok(folder) => Ok(folder.to_string_lossy().as_ref().into()),
        Err(error) => folder_error(cx, &error, "uv_cwd", "").and_then(|error| Err(cx.throw(error))),
    }
}

fn chdir(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Grant::Environment.require(cx)?;
    refuse_in_worker(cx, "chdir")?;
    let to = string_argument(cx, "directory", call.arg(0))?;
    let Err(error) = std::env::set_current_dir(&to) else { return Ok(Value::UNDEFINED) };
    let from = std::env::current_dir().unwrap_or_default().to_string_lossy().into_owned();
    let error = folder_error(cx, &error, "chdir", &format!(" '{from}' -> '{to}'"))?;
    error.create_property(cx, key!("path"), from)?;
    error.create_property(cx, key!("dest"), to)?;
    Err(cx.throw(error))
}

fn get_builtin_module(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let name = string_argument(cx, "id", call.arg(0))?;
    modules::names(cx).find(&name).map_or(Ok(Value::UNDEFINED), |name| modules::load(cx, name))
}
