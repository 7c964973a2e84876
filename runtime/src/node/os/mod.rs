//! The facts about the machine that `os` reports.

mod constants;
#[cfg(unix)]
mod unix;

use espalier_engine::{Call, Completion, Context, ErrorKind, Object, Thrown, Value};

use crate::host::declare::Method;
use crate::host::errors::{string_argument, throw_coded};
use crate::host::grants::Grant;

pub(crate) const NATIVES: &[Method] = &[
    ("constants", 0, constants::constants),
    #[cfg(unix)]
    ("interfaces", 0, unix::interfaces),
    ("parallelism", 0, parallelism),
    #[cfg(unix)]
    ("priority", 2, unix::priority),
    ("report", 1, report),
    ("system", 0, system),
    ("user", 0, user),
];

fn unavailable(cx: &mut Context, what: &str, cause: impl std::fmt::Display) -> Thrown {
    throw_coded(cx, ErrorKind::Error, "ERR_SYSTEM_ERROR", &format!("Cannot get {what} from this system: {cause}"))
}

fn parallelism(cx: &mut Context, _call: Call<'_>) -> Completion<Value> {
    Grant::Environment.require(cx)?;
    Ok(std::thread::available_parallelism().map_or(1, usize::from).into())
}

/// One of the Linux kernel's reports on the machine.
fn report(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Grant::Environment.require(cx)?;
    let path = format!("/proc/{}", string_argument(cx, "name", call.arg(0))?);
    std::fs::read_to_string(&path).map(Value::from).map_err(|error| unavailable(cx, &path, error))
}

/// The system's name, the host's, the release, the version and the machine.
#[cfg(unix)]
fn system(cx: &mut Context, _call: Call<'_>) -> Completion<Value> {
    Grant::Environment.require(cx)?;
    let names = nix::sys::utsname::uname().map_err(|error| unavailable(cx, "its name", error))?;
    let fields = [names.sysname(), names.nodename(), names.release(), names.version(), names.machine()];
    Ok(Object::new_array(cx, fields.map(|field| field.to_string_lossy().into_owned())).into())
}

/// The user's id, group, name, home and shell.
#[cfg(unix)]
fn user(cx: &mut Context, _call: Call<'_>) -> Completion<Value> {
    use nix::unistd::{Uid, User};
    Grant::Environment.require(cx)?;
    let user = User::from_uid(Uid::effective()).and_then(|user| user.ok_or(nix::Error::ENOENT));
    let User { uid, gid, name, dir, shell, .. } = user.map_err(|error| unavailable(cx, "the user", error))?;
    let [home, shell] = [dir, shell].map(|path| Value::from(path.display().to_string()));
    Ok(Object::new_array(cx, [uid.as_raw().into(), gid.as_raw().into(), name.into(), home, shell]).into())
}

#[cfg(not(unix))]
fn system(cx: &mut Context, _call: Call<'_>) -> Completion<Value> {
    Err(unavailable(cx, "its name", "it is not Unix"))
}

#[cfg(not(unix))]
fn user(cx: &mut Context, _call: Call<'_>) -> Completion<Value> {
    Err(unavailable(cx, "the user", "it is not Unix"))
}
