//! The system's reports of changed files, on their way to `watch.js`.

use std::cell::{Cell, RefCell};
use std::collections::{HashMap, VecDeque};
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::{Arc, Mutex};

use espalier_engine::{Call, Completion, Context, Object, Value};
use nix::errno::Errno;
use notify::event::{ModifyKind, RenameMode};
use notify::{Config, EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, WatchPathConfig, Watcher};

use super::failure::During;
use super::{Data, conclude};
use crate::event_loop::tasks::{self, Sender, Task};
use crate::host::bytes;
use crate::host::declare::Method;
use crate::host::errors::function_argument;
use crate::host::grants::Grant;
use crate::host::lock;

pub(crate) const NATIVES: &[Method] = &[
    ("open", 3, open),
    ("close", 1, close),
    ("keepAlive", 2, |cx, call| {
        task_of(call).set_keeps_alive(cx, call.arg(1).to_boolean());
        Ok(Value::UNDEFINED)
    }),
];

/// Further changes are dropped while so many wait for a busy script, as Linux drops them.
const MOST_UNREAD: usize = 16_384;

/// Each path is relative to the one that is watched.
#[derive(Clone, PartialEq)]
enum Change {
    Name(PathBuf),
    /// A folder has come, perhaps with files in it.
    Folder(PathBuf),
    Contents(PathBuf),
    Failure(Errno),
}

type Unread = Arc<Mutex<VecDeque<Change>>>;

/// A watched path, and those who hear of it.
struct Route {
    root: PathBuf,
    listeners: Vec<(Task, Sender<()>, Unread)>,
}

type Routes = Arc<Mutex<HashMap<u64, Route>>>;

/// One of the system's watchers, which has a thread of its own.
struct Backend {
    watcher: RefCell<RecommendedWatcher>,
    routes: Routes,
    numbers: RefCell<HashMap<PathBuf, u64>>,
    last_number: Cell<u64>,
}

#[derive(Default)]
struct Watchers {
    /// A user may have only some 128 backends, and tools watch each file singly, so all but recursive watches share one.
    shared: RefCell<Option<Rc<Backend>>>,
    open: RefCell<HashMap<Task, (Rc<Backend>, u64)>>,
}

fn errno_of(error: &notify::Error) -> Errno {
    match &error.kind {
        notify::ErrorKind::Io(error) => error.raw_os_error().map_or(Errno::EIO, Errno::from_raw),
        notify::ErrorKind::PathNotFound => Errno::ENOENT,
        notify::ErrorKind::MaxFilesWatch => Errno::ENOSPC,
        _ => Errno::EIO,
    }
}

fn dispatch(routes: &Routes, report: &notify::Result<notify::Event>) {
    let number = report.as_ref().map_or_else(notify::Error::user_data, notify::Event::user_data);
    let routes = lock(routes);
    let Some(route) = number.and_then(|number| routes.get(&number)) else { return };
    let change = match report {
        Err(error) if errno_of(error) == Errno::ENOENT => return,
        Err(error) => Change::Failure(errno_of(error)),
        Ok(event) => {
            let Some(name) = event.paths.first().and_then(|path| path.strip_prefix(&route.root).ok()) else { return };
            match event.kind {
                // Each half of such a renaming has been reported already.
                EventKind::Modify(ModifyKind::Name(RenameMode::Both)) | EventKind::Access(_) => return,
                EventKind::Create(_) | EventKind::Modify(ModifyKind::Name(_)) if event.paths[0].is_dir() => {
                    Change::Folder(name.into())
                }
                EventKind::Create(_) | EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_)) => {
                    Change::Name(name.into())
                }
                _ => Change::Contents(name.into()),
            }
        }
    };
    for (_, sender, unread) in &route.listeners {
        let mut unread = lock(unread);
        if unread.back() != Some(&change) && unread.len() < MOST_UNREAD {
            unread.push_back(change.clone());
            sender.send(());
        }
    }
}

impl Backend {
    fn new() -> Result<Rc<Self>, Errno> {
        let routes = Routes::default();
        let theirs = Arc::clone(&routes);
        let config = Config::default().with_follow_symlinks(false).with_event_kinds(EventKindMask::CORE);
        let watcher = RecommendedWatcher::new(move |report| dispatch(&theirs, &report), config);
        let watcher = watcher.map_err(|error| errno_of(&error))?.into();
        Ok(Rc::new(Self { watcher, routes, numbers: RefCell::default(), last_number: Cell::new(0) }))
    }

    /// It gives the number of the route.
    fn add(&self, root: &Path, mode: RecursiveMode, listener: (Task, Sender<()>, Unread)) -> Result<u64, Errno> {
        self.last_number.update(|number| number + 1);
        let number = *self.numbers.borrow_mut().entry(root.into()).or_insert(self.last_number.get());
        let task = listener.0;
        let new_route = || Route { root: root.into(), listeners: Vec::new() };
        lock(&self.routes).entry(number).or_insert_with(new_route).listeners.push(listener);
        // It is asked for even if the path is watched already, since another file may have taken that name.
        let added = self.watcher.borrow_mut().watch_with(root, WatchPathConfig::new(mode).with_user_data(number));
        added.map(|()| number).map_err(|error| {
            self.remove(number, task);
            errno_of(&error)
        })
    }

    fn remove(&self, number: u64, task: Task) {
        let mut routes = lock(&self.routes);
        let Some(route) = routes.get_mut(&number) else { return };
        route.listeners.retain(|listener| listener.0 != task);
        if route.listeners.is_empty() {
            let root = std::mem::take(&mut route.root);
            routes.remove(&number);
            // The watcher's thread may be waiting for the lock, and `unwatch` waits for that thread.
            drop(routes);
            self.numbers.borrow_mut().remove(&root);
            // The watch of a file that has gone has ended by itself.
            self.watcher.borrow_mut().unwatch(&root).ok();
        }
    }

    /// Returns once the watcher's thread has dealt with what it has reported, and so watches any new folder.
    fn catch_up(&self) {
        self.watcher.borrow_mut().configure(Config::default()).ok();
    }
}

fn task_of(call: Call<'_>) -> Task {
    Task(bytes::size(call.arg(0)) as u32)
}

fn deliver(cx: &mut Context, callback: &Object, path: &Path, change: Change) -> Completion<()> {
    let is_folder = matches!(change, Change::Folder(_));
    let [kind, detail] = match change {
        Change::Name(name) | Change::Folder(name) => ["rename".into(), Data::from(name).into_value(cx)?],
        Change::Contents(name) => ["change".into(), Data::from(name).into_value(cx)?],
        Change::Failure(errno) => {
            let outcome = Err(errno).during("watch", &[path]);
            ["error".into(), cx.attempt(|cx| conclude(cx, outcome))?.unwrap_or_else(|error| error)]
        }
    };
    callback.call(cx, &Value::UNDEFINED, &[kind, detail, is_folder.into()]).map(drop)
}

/// `(path, isRecursive, callback)` gives a handle. The callback gets an event's type, a name's bytes or an error, and
/// whether that is a folder which has just come.
fn open(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    use std::os::unix::ffi::OsStrExt;

    Grant::Files.require(cx)?;
    let path = bytes::read_data(cx, call.arg(0), |bytes| PathBuf::from(std::ffi::OsStr::from_bytes(bytes)))?;
    let is_recursive = call.arg(1).to_boolean();
    let callback = function_argument(cx, "callback", call.arg(2))?;
    let watchers = cx.state::<Watchers>();
    let mut start = || -> io::Result<Data> {
        let root = path.canonicalize()?;
        let shared = watchers.shared.borrow().clone().filter(|_| !is_recursive);
        let backend = shared.map_or_else(Backend::new, Ok)?;
        if !is_recursive {
            watchers.shared.replace(Some(Rc::clone(&backend)));
        }
        let unread = Unread::default();
        let (queue, own, callback, path) = (Arc::clone(&unread), Rc::clone(&backend), callback.clone(), path.clone());
        let (task, sender) = tasks::listen(cx, move |cx, ()| {
            let Some(change) = lock(&queue).pop_front() else { return Ok(()) };
            if is_recursive && matches!(change, Change::Folder(_)) {
                own.catch_up();
            }
            deliver(cx, &callback, &path, change)
        });
        let mode = if is_recursive { RecursiveMode::Recursive } else { RecursiveMode::NonRecursive };
        let number = backend.add(&root, mode, (task, sender, unread)).inspect_err(|_| task.cancel(cx))?;
        watchers.open.borrow_mut().insert(task, (backend, number));
        Ok(Data::Number(task.0.into()))
    };
    let outcome = start().during("watch", &[&path]);
    conclude(cx, outcome)
}

fn close(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let task = task_of(call);
    let watch = cx.state::<Watchers>().open.borrow_mut().remove(&task);
    if let Some((backend, number)) = watch {
        backend.remove(number, task);
        task.cancel(cx);
    }
    Ok(Value::UNDEFINED)
}
