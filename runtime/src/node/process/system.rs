//! What belongs to the whole process: its user, its mask, its use of the machine, and its program.

use std::ffi::CString;

use espalier_engine::{Call, Completion, Context, Object, Value};
use nix::errno::Errno;
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::stat::{Mode, umask};
use nix::sys::time::TimeValLike;
use nix::unistd::{self, Gid, Group, Uid, User};

use super::require_control;
use crate::host::declare::Method;
use crate::host::errors::string_argument;
use crate::host::grants::Grant;
use crate::host::output;
use crate::host::system_errors::SystemError;

/// For `system.js`, which checks the arguments.
pub(crate) const NATIVES: &[Method] = &[
    ("abort", 0, abort),
    ("execve", 3, execve),
    ("findGroup", 1, |cx, call| find(cx, call, |name| Some(Group::from_name(name).ok()??.gid.as_raw()))),
    ("findUser", 1, |cx, call| find(cx, call, |name| Some(User::from_name(name).ok()??.uid.as_raw()))),
    ("report", 1, report),
    ("setegid", 1, |cx, call| set_id(cx, call, "setegid", |id| unistd::setegid(id.into()))),
    ("seteuid", 1, |cx, call| set_id(cx, call, "seteuid", |id| unistd::seteuid(id.into()))),
    ("setgid", 1, |cx, call| set_id(cx, call, "setgid", |id| unistd::setgid(id.into()))),
    ("setuid", 1, |cx, call| set_id(cx, call, "setuid", |id| unistd::setuid(id.into()))),
    ("umask", 1, mask),
    ("usage", 0, |cx, _| usage(cx, UsageWho::RUSAGE_SELF)),
    #[cfg(target_os = "linux")]
    ("threadUsage", 0, |cx, _| usage(cx, UsageWho::RUSAGE_THREAD)),
    #[cfg(target_os = "linux")]
    ("getgroups", 0, get_groups),
    #[cfg(target_os = "linux")]
    ("initgroups", 2, init_groups),
    #[cfg(target_os = "linux")]
    ("setgroups", 1, set_groups),
];

fn check<T>(cx: &mut Context, syscall: &str, result: nix::Result<T>) -> Completion<T> {
    result.or_else(|errno| {
        let failure = SystemError::of(&errno.into());
        let error = failure.to_error(cx, syscall, &format!("{}, {}", failure.code, errno.desc()))?;
        Err(cx.throw(error))
    })
}

fn id_of(value: &Value) -> u32 {
    value.as_number().map_or(u32::MAX, |id| id as u32)
}

/// `(name)` gives the number, or `undefined`.
fn find(cx: &mut Context, call: Call<'_>, look_up: fn(&str) -> Option<u32>) -> Completion<Value> {
    Grant::Processes.require(cx)?;
    Ok(look_up(&string_argument(cx, "id", call.arg(0))?).map_or(Value::UNDEFINED, Value::from))
}

fn set_id(cx: &mut Context, call: Call<'_>, name: &str, set: fn(u32) -> nix::Result<()>) -> Completion<Value> {
    require_control(cx, name)?;
    check(cx, name, set(id_of(call.arg(0)))).map(|()| Value::UNDEFINED)
}

#[cfg(target_os = "linux")]
fn get_groups(cx: &mut Context, _: Call<'_>) -> Completion<Value> {
    Grant::Environment.require(cx)?;
    let mut groups = check(cx, "getgroups", unistd::getgroups())?;
    if !groups.contains(&unistd::getegid()) {
        groups.push(unistd::getegid());
    }
    Ok(Object::new_array(cx, groups.into_iter().map(Gid::as_raw)).into())
}

#[cfg(target_os = "linux")]
fn set_groups(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    require_control(cx, "setgroups")?;
    let groups: Vec<Gid> = call.arg(0).iterate(cx)?.iter().map(|group| id_of(group).into()).collect();
    check(cx, "setgroups", unistd::setgroups(&groups)).map(|()| Value::UNDEFINED)
}

/// `(userNumber, groupNumber)`
#[cfg(target_os = "linux")]
fn init_groups(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    require_control(cx, "initgroups")?;
    let user = User::from_uid(Uid::from_raw(id_of(call.arg(0)))).ok().flatten();
    let name = user.and_then(|user| CString::new(user.name).ok()).ok_or(Errno::EINVAL);
    let result = name.and_then(|name| unistd::initgroups(&name, id_of(call.arg(1)).into()));
    check(cx, "initgroups", result).map(|()| Value::UNDEFINED)
}

/// `(mask)` gives the mask before, and sets it if one is given.
fn mask(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Grant::Environment.require(cx)?;
    if let Some(mask) = call.arg(0).as_number() {
        // It decides who can read the embedder's new files too.
        require_control(cx, "umask")?;
        return Ok(f64::from(umask(Mode::from_bits_truncate(mask as u32 as _)).bits()).into());
    }
    // Where the system tells, no other thread gets to see a wrong mask.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let told = status.lines().find_map(|line| u32::from_str_radix(line.strip_prefix("Umask:")?.trim(), 8).ok());
    let probe = || {
        let mask = umask(Mode::S_IRWXG | Mode::S_IRWXO);
        umask(mask);
        f64::from(mask.bits())
    };
    Ok(told.map_or_else(probe, f64::from).into())
}

/// The fields of `process.resourceUsage()`, in its order.
fn usage(cx: &mut Context, who: UsageWho) -> Completion<Value> {
    let used = check(cx, "getrusage", getrusage(who))?;
    let times = [used.user_time(), used.system_time()].map(|time| time.num_microseconds() as f64);
    let counts = [
        if cfg!(target_os = "macos") { used.max_rss() / 1024 } else { used.max_rss() },
        used.shared_integral(),
        used.unshared_data_integral(),
        used.unshared_stack_integral(),
        used.minor_page_faults(),
        used.major_page_faults(),
        used.full_swaps(),
        used.block_reads(),
        used.block_writes(),
        used.ipc_sends(),
        used.ipc_receives(),
        used.signals(),
        used.voluntary_context_switches(),
        used.involuntary_context_switches(),
    ];
    Ok(Object::new_array(cx, times.into_iter().chain(counts.map(|count| count as f64))).into())
}

/// `(path)` gives one of the kernel's reports, which is empty where there is none.
fn report(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Grant::Environment.require(cx)?;
    let path = string_argument(cx, "path", call.arg(0))?;
    Ok(std::fs::read_to_string(path).unwrap_or_default().into())
}

fn abort(cx: &mut Context, _: Call<'_>) -> Completion<Value> {
    require_control(cx, "abort")?;
    output::flush();
    std::process::abort()
}

/// `(path, args, envPairs)` returns only by throwing.
fn execve(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    require_control(cx, "execve")?;
    let text = |cx: &mut Context, value: &Value| {
        let text = CString::new(value.to_string(cx)?.to_string());
        check(cx, "execve", text.map_err(|_| Errno::EINVAL))
    };
    let path = text(cx, call.arg(0))?;
    let arguments = call.arg(1).iterate(cx)?.iter().map(|it| text(cx, it)).collect::<Completion<Vec<_>>>()?;
    let pairs = call.arg(2).iterate(cx)?.iter().map(|it| text(cx, it)).collect::<Completion<Vec<_>>>()?;
    output::flush();
    check(cx, "execve", unistd::execve(&path, &arguments, &pairs)).map(|_| Value::UNDEFINED)
}
