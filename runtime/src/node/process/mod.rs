//! The `process` object.

mod environment;
mod events;
mod exit;
pub(crate) mod stdin;
mod streams;
mod usage;
mod warning;

use std::cell::RefCell;

use espalier_engine::{Attributes, Call, Completion, Context, Descriptor, ErrorKind, Object, Value, WellKnown};

pub(crate) use self::events::emit;
pub(crate) use self::exit::{announce_exit, exit_code, set_exit_code};
pub(crate) use self::warning::call_emit_warning;
use crate::host::declare::{Method, class_prototype, define_methods};
use crate::host::errors::{string_argument, throw_coded};
use crate::host::grants::Grant;
use crate::host::output::Stream;
use crate::host::{clock, modules, scheduling};

/// The release of Node that the host follows. Packages read it to choose among features.
const NODE_VERSION: &str = "26.10.0";

const METHODS: &[Method] = &[
    ("nextTick", 1, scheduling::next_tick),
    ("exit", 1, exit::exit),
    ("cwd", 0, cwd),
    ("chdir", 1, chdir),
    ("uptime", 0, |cx, _| Ok(clock::uptime(cx).as_secs_f64().into())),
    ("cpuUsage", 1, usage::cpu_usage),
    ("emitWarning", 4, warning::emit_warning),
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
    ("title", |_| Ok("espalier".into())),
    ("version", |_| Ok(format!("v{NODE_VERSION}").into())),
    ("versions", |cx| record(cx, [("node", NODE_VERSION), ("espalier", env!("CARGO_PKG_VERSION"))])),
    ("release", |cx| record(cx, [("name", "node")])),
    ("arch", |_| Ok(architecture().into())),
    ("platform", |_| Ok(platform().into())),
    ("pid", |_| Ok(std::process::id().into())),
    #[cfg(unix)]
    ("ppid", |_| Ok(std::os::unix::process::parent_id().into())),
    ("argv", argv),
    ("argv0", executable),
    ("execPath", executable),
    ("execArgv", |cx| Ok(Object::new_array(cx, [Value::UNDEFINED; 0]).into())),
    ("env", environment::create),
    ("hrtime", usage::create_hrtime),
    ("memoryUsage", usage::create_memory_usage),
    ("stdin", |cx| modules::load(cx, "node/process/stdin")),
    ("stdout", |cx| streams::create(cx, Stream::Out)),
    ("stderr", |cx| streams::create(cx, Stream::Err)),
];

/// `process.argv`, without the executable.
#[derive(Default)]
pub(crate) struct Arguments(pub RefCell<Vec<String>>);

pub(crate) fn create(cx: &mut Context) -> Completion<Value> {
    let prototype = class_prototype(cx, "process", &[])?;
    let process = events::new_emitter(cx, &prototype)?;
    for &(name, make) in PROPERTIES {
        process.define_lazy(cx, &name.into(), Attributes::ALL, make)?;
    }
    define_methods(cx, &process, METHODS, Attributes::ALL)?;
    exit::define_exit_code(cx, &process)?;
    process.define(cx, WellKnown::ToStringTag.key(), Descriptor::data("process", Attributes::WRITABLE))?;
    Ok(process.into())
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

fn argv(cx: &mut Context) -> Completion<Value> {
    let mut all = vec![executable(cx)?];
    all.extend(cx.state::<Arguments>().0.borrow().iter().map(|argument| argument.as_str().into()));
    Ok(Object::new_array(cx, all).into())
}

fn folder_error(cx: &mut Context, error: &std::io::Error, action: &str) -> espalier_engine::Thrown {
    let (code, text) = match error.kind() {
        std::io::ErrorKind::NotFound => ("ENOENT", "no such file or directory".into()),
        std::io::ErrorKind::NotADirectory => ("ENOTDIR", "not a directory".into()),
        std::io::ErrorKind::PermissionDenied => ("EACCES", "permission denied".into()),
        _ => ("EINVAL", error.to_string()),
    };
    throw_coded(cx, ErrorKind::Error, code, &format!("{code}: {text}, {action}"))
}

fn cwd(cx: &mut Context, _: Call<'_>) -> Completion<Value> {
    Grant::Environment.require(cx)?;
    let folder = std::env::current_dir().map_err(|error| folder_error(cx, &error, "uv_cwd"))?;
    Ok(folder.to_string_lossy().as_ref().into())
}

fn chdir(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Grant::Environment.require(cx)?;
    let to = string_argument(cx, "directory", call.arg(0))?;
    let from = std::env::current_dir().unwrap_or_default();
    std::env::set_current_dir(&to)
        .map_err(|error| folder_error(cx, &error, &format!("chdir '{}' -> '{to}'", from.display())))?;
    Ok(Value::UNDEFINED)
}

fn get_builtin_module(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let name = string_argument(cx, "id", call.arg(0))?;
    modules::names(cx).find(&name).map_or(Ok(Value::UNDEFINED), |name| modules::load(cx, name))
}
