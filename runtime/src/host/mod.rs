//! What every module of the host stands on: how it is declared and loaded, grants, coded errors and argument checks.

pub(crate) mod bytes;
pub(crate) mod clock;
pub(crate) mod cloning;
pub(crate) mod declare;
#[cfg(unix)]
pub(crate) mod descriptors;
pub(crate) mod errors;
pub(crate) mod flags;
pub(crate) mod grants;
pub(crate) mod held;
pub(crate) mod ip;
pub(crate) mod lacking;
pub(crate) mod lazy;
pub(crate) mod locale;
pub(crate) mod modules;
pub(crate) mod output;
pub(crate) mod scheduling;
pub(crate) mod system_errors;

use std::cell::OnceCell;
use std::sync::{Mutex, MutexGuard, PoisonError};

use espalier_engine::{Completion, Context, Value};

use self::lacking::Gap;
use self::modules::Builtin;

/// What the lower folders need of the higher ones, which the runtime hands down.
pub(crate) struct Assembly {
    pub modules: &'static [Builtin],
    pub gaps: &'static [Gap],
    /// `util.inspect(value, options)`.
    pub show: fn(&mut Context, &Value, &Value) -> Completion<String>,
    /// Calls `process.emitWarning`, which a script may have replaced.
    pub emit_warning: fn(&mut Context, &[Value]) -> Completion<()>,
}

#[derive(Default)]
struct Installed(OnceCell<&'static Assembly>);

pub(crate) fn install(cx: &mut Context, assembly: &'static Assembly) {
    cx.state::<Installed>().0.get_or_init(|| assembly);
}

/// For a context with no runtime, which the public `inspect` accepts.
const BARE: Assembly =
    Assembly { modules: &[], gaps: &[], show: |_, value, _| Ok(format!("{value:?}")), emit_warning: |_, _| Ok(()) };

fn assembly(cx: &mut Context) -> &'static Assembly {
    cx.state::<Installed>().0.get().copied().unwrap_or(&BARE)
}

/// Locks a mutex, even one whose holder has panicked.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Emits a warning of the host's own, such as a `TimeoutOverflowWarning`.
pub(crate) fn warn(cx: &mut Context, name: &str, message: impl Into<Value>) -> Completion<()> {
    (assembly(cx).emit_warning)(cx, &[message.into(), name.into()])
}
