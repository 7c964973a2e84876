//! What a script may reach outside its context.
//!
//! Each native function that touches the outside starts with, say, `Grant::Files.require(cx)?`.

use std::cell::Cell;

use espalier_engine::{Completion, Context, ErrorKind};

use crate::host::errors::throw_coded;

#[derive(Clone, Copy)]
pub(crate) enum Grant {
    /// Reading and writing files, and loading modules from them.
    Files,
    Network,
    /// Environment variables, the working folder, standard input, and facts about the machine and its user.
    Environment,
    /// Starting other programs, and sending signals to them.
    Processes,
}

#[derive(Default)]
struct Granted([Cell<bool>; 4]);

impl Grant {
    pub fn set(self, cx: &mut Context, granted: bool) {
        cx.state::<Granted>().0[self as usize].set(granted);
    }

    pub fn is_given(self, cx: &mut Context) -> bool {
        cx.state::<Granted>().0[self as usize].get()
    }

    /// Throws `ERR_ACCESS_DENIED` unless the embedder has given this.
    pub fn require(self, cx: &mut Context) -> Completion<()> {
        if self.is_given(cx) {
            return Ok(());
        }
        let what = match self {
            Self::Files => "files",
            Self::Network => "the network",
            Self::Environment => "the environment",
            Self::Processes => "other processes",
        };
        let message = format!("Access to {what} has not been granted to this script");
        Err(throw_coded(cx, ErrorKind::Error, "ERR_ACCESS_DENIED", &message))
    }
}
