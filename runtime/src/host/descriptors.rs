//! The files that a context has open. A script reaches these and the standard streams, never the host's other files.

use std::collections::HashMap;
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, AsRawFd, FromRawFd};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, Weak};

use nix::errno::Errno;
use nix::libc;

use crate::host::lock;

#[derive(Clone, Default)]
pub(crate) struct Descriptors(Arc<View>);

/// One thread's view of the table, which a main thread and its workers share.
#[derive(Default)]
struct View {
    table: OnceLock<Arc<Mutex<Table>>>,
    /// For a worker whose files are closed when it ends, those that it has opened.
    tracked: OnceLock<Mutex<HashMap<i64, Weak<File>>>>,
}

impl Drop for View {
    fn drop(&mut self) {
        let (Some(table), Some(tracked)) = (self.table.get(), self.tracked.get()) else { return };
        let tracked = lock(tracked);
        lock(table).owned.retain(|number, file| tracked.get(number).is_none_or(|it| it.as_ptr() != Arc::as_ptr(file)));
    }
}

#[derive(Default)]
struct Table {
    owned: HashMap<i64, Arc<File>>,
    /// Those that sockets own. A script may use them and pass them on by their numbers, but not close them.
    lent: HashMap<i64, Weak<File>>,
    /// Whether those that the process was started with are the context's too.
    has_inheritance: bool,
}

/// Takes over a descriptor that the process was started with. Such a one lacks the flag that closes it on `exec`.
#[expect(unsafe_code, reason = "only its number is known")]
fn claim_inherited(descriptor: i64) -> Option<File> {
    static CLAIMING: Mutex<()> = Mutex::new(());
    let descriptor = i32::try_from(descriptor).ok().filter(|&descriptor| descriptor > 2)?;
    let _alone = lock(&CLAIMING);
    // SAFETY: `fcntl` accepts any number. Rust opens all of its own with the flag, and it is set here under a lock, so
    // one without the flag has no owner.
    unsafe {
        let is_free = libc::fcntl(descriptor, libc::F_GETFD) == 0;
        (is_free && libc::fcntl(descriptor, libc::F_SETFD, libc::FD_CLOEXEC) == 0)
            .then(|| File::from_raw_fd(descriptor))
    }
}

impl Descriptors {
    fn table(&self) -> MutexGuard<'_, Table> {
        lock(self.0.table.get_or_init(Arc::default))
    }

    /// Makes a new worker's table that of its parent.
    pub fn join(&self, parent: &Self, closes_at_end: bool) {
        self.0.table.get_or_init(|| Arc::clone(parent.0.table.get_or_init(Arc::default)));
        if closes_at_end {
            self.0.tracked.get_or_init(Mutex::default);
        }
    }

    /// Makes each descriptor that the process was started with the context's, when a script first names it.
    pub fn allow_inheritance(&self) {
        self.table().has_inheritance = true;
    }

    /// Makes this descriptor the context's, if the process was started with it.
    pub fn inherit(&self, descriptor: i64) {
        if let Some(file) = claim_inherited(descriptor) {
            self.add(file);
        }
    }

    /// The table, with the descriptor in it if that is an inherited one.
    fn table_for(&self, descriptor: i64) -> MutexGuard<'_, Table> {
        let mut table = self.table();
        if table.has_inheritance
            && !table.owned.contains_key(&descriptor)
            && let Some(file) = claim_inherited(descriptor)
        {
            table.owned.insert(descriptor, Arc::new(file));
        }
        table
    }

    pub fn add(&self, file: File) -> i32 {
        self.adopt(Arc::new(file))
    }

    /// As [`add`](Self::add), for what [`take`](Self::take) has given.
    pub fn adopt(&self, file: Arc<File>) -> i32 {
        let descriptor = file.as_raw_fd();
        if let Some(tracked) = self.0.tracked.get() {
            lock(tracked).insert(descriptor.into(), Arc::downgrade(&file));
        }
        self.table().owned.insert(descriptor.into(), file);
        descriptor
    }

    pub fn get(&self, descriptor: i64) -> io::Result<Arc<File>> {
        let standard = match descriptor {
            0 => io::stdin().as_fd().try_clone_to_owned(),
            1 => io::stdout().as_fd().try_clone_to_owned(),
            2 => io::stderr().as_fd().try_clone_to_owned(),
            _ => {
                let table = self.table_for(descriptor);
                let found = table.owned.get(&descriptor).cloned().or_else(|| table.lent.get(&descriptor)?.upgrade());
                return found.ok_or_else(|| Errno::EBADF.into());
            }
        };
        standard.map(|copy| Arc::new(copy.into()))
    }

    /// Gives a descriptor to a new owner. Of one that has an owner, such as a standard stream, it gives a copy.
    pub fn take(&self, descriptor: i64) -> io::Result<Arc<File>> {
        let owned = self.table_for(descriptor).owned.remove(&descriptor);
        owned.map_or_else(|| Ok(self.get(descriptor)?.try_clone()?.into()), Ok)
    }

    /// Lets [`get`](Self::get) find a file that stays its owner's, until that [recalls](Self::recall) it.
    pub fn lend(&self, file: &Arc<File>) {
        self.table().lent.insert(file.as_raw_fd().into(), Arc::downgrade(file));
    }

    pub fn recall(&self, descriptor: i32) {
        self.table().lent.remove(&descriptor.into());
    }

    /// The standard streams belong to the host, and stay open.
    pub fn close(&self, descriptor: i64) -> io::Result<()> {
        let was_open = (0..=2).contains(&descriptor) || self.table_for(descriptor).owned.remove(&descriptor).is_some();
        if was_open { Ok(()) } else { Err(Errno::EBADF.into()) }
    }
}
