//! Starts a child with the descriptors that it is meant to have, and no others.

use std::fs::File;
use std::io;
use std::os::fd::{AsRawFd, OwnedFd, RawFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::Arc;

use espalier_engine::{Completion, Context, Value, key};
use nix::libc;

use super::running::Running;
use crate::host::descriptors::Descriptors;
use crate::host::grants::Grant;
use crate::host::output;

/// One more than the highest signal of any system.
const SIGNAL_LIMIT: i32 = 129;

/// What the child finds at one of its descriptors.
enum Slot {
    Ignore,
    Pipe,
    /// One of the context's descriptors.
    Shared(i64),
}

/// A child that is yet to be started.
pub(super) struct Plan {
    command: Command,
    slots: Vec<Slot>,
    is_detached: bool,
    descriptors: Descriptors,
}

/// The parent's end of each pipe, at the index that the child has the other.
pub(super) type Pipes = Vec<Option<UnixStream>>;

fn strings(cx: &mut Context, list: &Value) -> Completion<Vec<String>> {
    list.iterate(cx)?.iter().map(|item| Ok(item.to_string(cx)?.to_string())).collect()
}

impl Plan {
    /// Reads `{ file, args, envPairs, cwd, detached, uid, gid, slots }`, which JavaScript has checked. The first of
    /// `args` is the program's own name. A slot is `'ignore'`, `'pipe'` or a descriptor.
    pub fn read(cx: &mut Context, options: &Value) -> Completion<Self> {
        Grant::Processes.require(cx)?;
        let mut command = Command::new(options.get(cx, key!("file"))?.to_string(cx)?.to_string());
        let arguments = options.get(cx, key!("args"))?;
        if let Some((name, rest)) = strings(cx, &arguments)?.split_first() {
            command.arg0(name).args(rest);
        }
        let pairs = options.get(cx, key!("envPairs"))?;
        command.env_clear().envs(strings(cx, &pairs)?.iter().filter_map(|pair| pair.split_once('=')));
        if let Some(folder) = options.get(cx, key!("cwd"))?.as_string().filter(|folder| !folder.is_empty()) {
            command.current_dir(folder.to_string());
        }
        if let Some(user) = options.get(cx, key!("uid"))?.as_number() {
            command.uid((user as i32).cast_unsigned());
        }
        if let Some(group) = options.get(cx, key!("gid"))?.as_number() {
            command.gid((group as i32).cast_unsigned());
        }
        let slot = |slot: &Value| match slot.as_number() {
            Some(descriptor) => Slot::Shared(descriptor as i64),
            None if slot.as_string().is_some_and(|name| *name == "pipe") => Slot::Pipe,
            None => Slot::Ignore,
        };
        let slots = options.get(cx, key!("slots"))?.iterate(cx)?.iter().map(slot).collect();
        let is_detached = options.get(cx, key!("detached"))?.to_boolean();
        Ok(Self { command, slots, is_detached, descriptors: Descriptors::clone(&cx.state()) })
    }

    /// A pipe for each slot that asks for one: the parent's ends, and the child's.
    pub fn make_pipes(&self) -> io::Result<(Pipes, Pipes)> {
        let pair = |slot: &Slot| match slot {
            Slot::Pipe => {
                let (ours, theirs) = UnixStream::pair()?;
                ours.set_nonblocking(true)?;
                Ok((Some(ours), Some(theirs)))
            }
            _ => Ok((None, None)),
        };
        self.slots.iter().map(pair).collect()
    }

    /// Starts it, with the child's ends from [`make_pipes`](Self::make_pipes).
    pub fn start(mut self, ends: Pipes) -> io::Result<Running> {
        let mut spare = Spare { floor: self.slots.len() as RawFd, held: Vec::new() };
        let mut moves = Vec::new();
        for ((target, slot), end) in (0..).zip(&self.slots).zip(ends) {
            let source = match (slot, end) {
                (_, Some(end)) => Arc::new(File::from(OwnedFd::from(end))),
                (Slot::Shared(descriptor), _) => self.descriptors.get(*descriptor)?,
                _ if target <= 2 => Arc::new(File::options().read(true).write(true).open("/dev/null")?),
                _ => continue,
            };
            moves.push((spare.copy_above_floor(&source)?, target));
            spare.held.push(source);
        }
        prepare_child(&mut self.command, moves, self.is_detached);
        // What was written before the child starts must come before what the child writes.
        output::flush();
        Running::start(&mut self.command)
    }
}

/// Descriptors that are held until the child has started.
struct Spare {
    /// The child's descriptors lie below it.
    floor: RawFd,
    held: Vec<Arc<File>>,
}

impl Spare {
    /// A copy that no move in the child overwrites. The free numbers below the floor are taken on the way, which also
    /// keeps safe the socket on which `Command` hears of a failed `exec`.
    fn copy_above_floor(&mut self, file: &File) -> io::Result<RawFd> {
        loop {
            let copy = file.try_clone()?;
            let number = copy.as_raw_fd();
            self.held.push(Arc::new(copy));
            if number >= self.floor {
                return Ok(number);
            }
        }
    }
}

/// `moves` are pairs of an open descriptor and its number in the child.
#[expect(unsafe_code, reason = "the standard library has no safe way to pass more than three descriptors")]
fn prepare_child(command: &mut Command, moves: Vec<(RawFd, RawFd)>, is_detached: bool) {
    let prepare = move || {
        // SAFETY: these calls take numbers, and pointers to a local that outlives them. They change only the child.
        unsafe {
            if is_detached {
                libc::setsid();
            }
            // What this process has inherited, or a library has opened, may lack the flag. Old kernels refuse the call.
            #[cfg(target_os = "linux")]
            libc::syscall(libc::SYS_close_range, 3, libc::c_uint::MAX, libc::CLOSE_RANGE_CLOEXEC);
            for &(source, target) in &moves {
                if libc::dup2(source, target) < 0 {
                    return Err(io::Error::last_os_error());
                }
                // Few programs can deal with standard streams that do not block.
                if target <= 2 {
                    libc::fcntl(target, libc::F_SETFL, libc::fcntl(target, libc::F_GETFL) & !libc::O_NONBLOCK);
                }
            }
            for signal in 1..SIGNAL_LIMIT {
                libc::signal(signal, libc::SIG_DFL);
            }
            let mut none = std::mem::zeroed();
            libc::sigemptyset(&raw mut none);
            libc::sigprocmask(libc::SIG_SETMASK, &raw const none, std::ptr::null_mut());
        }
        Ok(())
    };
    // SAFETY: the closure allocates nothing, takes no lock, and makes only calls that are safe after `fork`.
    unsafe { command.pre_exec(prepare) };
}
