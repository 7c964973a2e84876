//! A terminal's raw mode, which is undone when the runtime is dropped, the process exits, or a signal ends it.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fs::File;
use std::io;
use std::sync::{Arc, Mutex, Once, PoisonError, Weak};

use espalier_engine::{Call, Completion, Context, Value};
use nix::libc;
use nix::sys::signal::Signal::{self, SIGABRT, SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2};
use nix::sys::termios::{
    ControlFlags, InputFlags, LocalFlags, OutputFlags, SetArg, SpecialCharacterIndices, tcgetattr, tcsetattr,
};

use crate::host::bytes::size;
use crate::host::grants::Grant;
use crate::host::system_errors::SystemError;
use crate::node::process::dispositions::{Claim, has_default_action};
use crate::node::process::signals::is_heard;

const FATAL_SIGNALS: [Signal; 8] = [SIGABRT, SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2];

/// A terminal, and its mode as it was.
struct Saved {
    terminal: Arc<File>,
    mode: libc::termios,
}

impl Saved {
    fn restore(&self) {
        // A terminal that has gone needs no mode.
        let _ = tcsetattr(&self.terminal, SetArg::TCSANOW, &self.mode.into());
    }
}

struct RawMode {
    saved: Arc<Saved>,
    _claims: Vec<Claim>,
}

impl Drop for RawMode {
    fn drop(&mut self) {
        self.saved.restore();
    }
}

/// By descriptor.
#[derive(Default)]
struct RawModes(RefCell<HashMap<usize, RawMode>>);

static AT_EXIT: Mutex<Vec<Weak<Saved>>> = Mutex::new(Vec::new());

#[expect(unsafe_code, reason = "the standard library has no hook at exit")]
fn restore_at_exit(saved: &Arc<Saved>) {
    extern "C" fn restore_all() {
        let all = AT_EXIT.lock().unwrap_or_else(PoisonError::into_inner);
        all.iter().rev().filter_map(Weak::upgrade).for_each(|saved| saved.restore());
    }
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        // SAFETY: the function lives as long as the process, and does not unwind.
        unsafe { libc::atexit(restore_all) };
    });
    let mut all = AT_EXIT.lock().unwrap_or_else(PoisonError::into_inner);
    all.retain(|other| other.strong_count() > 0);
    all.push(Arc::downgrade(saved));
}

#[expect(unsafe_code, reason = "a signal handler")]
fn restore_before_death(saved: Arc<Saved>, signal: Signal) -> io::Result<Claim> {
    let action = move || {
        // `abort` ends the process whoever listens.
        if signal == SIGABRT || !is_heard(signal) {
            saved.restore();
        }
        if !is_heard(signal) {
            drop(signal_hook::low_level::emulate_default_handler(signal as i32));
        }
    };
    // SAFETY: the action reads an atomic, and makes only system calls that a handler may make.
    unsafe { Claim::new(signal as i32, action) }
}

fn enter(terminal: Arc<File>) -> io::Result<RawMode> {
    let mut mode = tcgetattr(&terminal)?;
    let saved = Arc::new(Saved { terminal, mode: mode.clone().into() });
    restore_at_exit(&saved);
    let fatal = FATAL_SIGNALS.into_iter().filter(|&signal| has_default_action(signal as i32));
    let claims = fatal.map(|signal| restore_before_death(Arc::clone(&saved), signal)).collect::<io::Result<_>>()?;
    mode.input_flags -=
        InputFlags::BRKINT | InputFlags::ICRNL | InputFlags::INPCK | InputFlags::ISTRIP | InputFlags::IXON;
    mode.output_flags |= OutputFlags::ONLCR;
    mode.control_flags |= ControlFlags::CS8;
    mode.local_flags -= LocalFlags::ECHO | LocalFlags::ICANON | LocalFlags::IEXTEN | LocalFlags::ISIG;
    mode.control_chars[SpecialCharacterIndices::VMIN as usize] = 1;
    mode.control_chars[SpecialCharacterIndices::VTIME as usize] = 0;
    tcsetattr(&saved.terminal, SetArg::TCSADRAIN, &mode)?;
    Ok(RawMode { saved, _claims: claims })
}

/// `(descriptor, isOn)` gives the code of the error, if there is one.
pub(super) fn set(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Grant::Environment.require(cx)?;
    let modes = cx.state::<RawModes>();
    let mut modes = modes.0.borrow_mut();
    let descriptor = size(call.arg(0));
    if !call.arg(1).to_boolean() {
        modes.remove(&descriptor);
    } else if let std::collections::hash_map::Entry::Vacant(entry) = modes.entry(descriptor) {
        match super::file_of(cx, call.arg(0)).and_then(enter) {
            Ok(mode) => drop(entry.insert(mode)),
            Err(error) => return Ok(SystemError::of(&error).code.into()),
        }
    }
    Ok(Value::UNDEFINED)
}
