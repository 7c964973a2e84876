//! The ends of channels, which any thread may hold. Each has a queue of the messages that were sent to it.

use std::cell::RefCell;
use std::collections::{HashMap, VecDeque};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use super::bell::Bell;
use crate::host::lock;
use crate::web::clone::Message;

/// How many bytes a thread has sent that nobody has received.
#[derive(Clone, Default)]
pub(crate) struct Backlog(Arc<AtomicUsize>);

/// So many bytes of a backlog, until it is dropped.
pub(crate) struct Share(Backlog, usize);

impl Backlog {
    pub fn size(&self) -> usize {
        self.0.load(Ordering::Relaxed)
    }

    pub fn add(&self, bytes: usize) -> Share {
        self.0.fetch_add(bytes, Ordering::Relaxed);
        Share(self.clone(), bytes)
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        self.0.0.fetch_sub(self.1, Ordering::Relaxed);
    }
}

/// The named groups of ends that a main thread and its workers have. Other runtimes of the process have their own.
#[derive(Clone, Default)]
pub(crate) struct Groups(Arc<Mutex<HashMap<String, Vec<Inbox>>>>);

#[derive(Clone, Default)]
struct Inbox(Arc<Mutex<InboxState>>);

#[derive(Default)]
struct InboxState {
    queue: VecDeque<(Message, Share)>,
    /// Nothing more will be queued.
    is_closed: bool,
    /// Rings the loop that holds the end, once for each message and once for the close.
    bell: Option<Bell>,
    unanswered_rings: usize,
    is_receiving: bool,
}

enum Peers {
    Other(Inbox),
    Group(Groups, String),
}

/// One end of a channel. Dropping it closes the channel.
pub(super) struct End {
    inbox: Inbox,
    peers: Peers,
}

/// What the loop finds when it answers a ring.
pub(super) enum Arrival {
    Message(Message),
    Close,
    Nothing,
}

impl InboxState {
    /// Makes sure of a ring for each thing that could be delivered now.
    fn ring(&mut self) {
        let due = match self.is_receiving || self.queue.is_empty() {
            true => self.queue.len() + usize::from(self.is_closed),
            false => 0,
        };
        while let Some(bell) = self.bell.as_ref().filter(|_| self.unanswered_rings < due) {
            bell.ring();
            self.unanswered_rings += 1;
        }
    }
}

impl Inbox {
    fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    fn change<T>(&self, change: impl FnOnce(&mut InboxState) -> T) -> T {
        let mut state = lock(&self.0);
        let result = change(&mut state);
        state.ring();
        result
    }

    fn push(&self, message: Message, backlog: &Backlog) {
        let share = backlog.add(message.size());
        // One that is refused may carry ends, whose drop takes locks.
        let _refused = self.change(|state| {
            if state.is_closed {
                return Some(message);
            }
            state.queue.push_back((message, share));
            None
        });
    }
}

impl Groups {
    /// Sends to each member but `sender`, and tells whether there was any. Only the last gets what was transferred.
    fn send(&self, name: &str, sender: Option<&Inbox>, message: Message, backlog: &Backlog) -> bool {
        let mut members = lock(&self.0).get(name).cloned().unwrap_or_default();
        members.retain(|member| !sender.is_some_and(|sender| sender.is(member)));
        let Some((last, others)) = members.split_last() else { return false };
        others.iter().for_each(|member| member.push(message.duplicate(), backlog));
        last.push(message, backlog);
        true
    }

    pub(super) fn send_to_all(&self, name: &str, message: Message, backlog: &Backlog) -> bool {
        self.send(name, None, message, backlog)
    }

    fn leave(&self, name: &str, inbox: &Inbox) {
        let mut groups = lock(&self.0);
        let Some(members) = groups.get_mut(name) else { return };
        members.retain(|member| !member.is(inbox));
        if members.is_empty() {
            groups.remove(name);
        }
    }
}

impl End {
    pub fn pair() -> [Self; 2] {
        let [first, second] = [Inbox::default(), Inbox::default()];
        [(first.clone(), second.clone()), (second, first)]
            .map(|(inbox, other)| Self { inbox, peers: Peers::Other(other) })
    }

    pub fn join(groups: &Groups, name: String) -> Self {
        let inbox = Inbox::default();
        lock(&groups.0).entry(name.clone()).or_default().push(inbox.clone());
        Self { inbox, peers: Peers::Group(groups.clone(), name) }
    }

    /// Whether `other` is the end that this one sends to.
    pub fn leads_to(&self, other: &Self) -> bool {
        matches!(&self.peers, Peers::Other(inbox) if inbox.is(&other.inbox))
    }

    pub fn send(&self, message: Message, backlog: &Backlog) {
        match &self.peers {
            _ if lock(&self.inbox.0).is_closed => {}
            Peers::Other(inbox) => inbox.push(message, backlog),
            Peers::Group(groups, name) => drop(groups.send(name, Some(&self.inbox), message, backlog)),
        }
    }

    /// Gives the end to a loop, or takes it from one. It then receives nothing until it is told to.
    pub fn set_bell(&self, bell: Option<Bell>) {
        self.inbox.change(|state| {
            state.bell = bell;
            state.unanswered_rings = 0;
            state.is_receiving = false;
        });
    }

    pub fn set_receiving(&self, is_receiving: bool) {
        self.inbox.change(|state| state.is_receiving = is_receiving);
    }

    pub fn answer_ring(&self) -> Arrival {
        self.inbox.change(|state| {
            state.unanswered_rings = state.unanswered_rings.saturating_sub(1);
            if state.queue.is_empty() && state.is_closed {
                return Arrival::Close;
            }
            let next = if state.is_receiving { state.queue.pop_front() } else { None };
            next.map_or(Arrival::Nothing, |(message, _)| Arrival::Message(message))
        })
    }

    /// The next message, whether or not the end is receiving.
    pub fn take(&self) -> Option<Message> {
        self.inbox.change(|state| state.queue.pop_front()).map(|(message, _)| message)
    }

    /// Lets nothing more be sent either way. What is queued can still be received.
    pub fn close(&self) {
        self.inbox.change(|state| state.is_closed = true);
        match &self.peers {
            Peers::Other(inbox) => inbox.change(|state| state.is_closed = true),
            Peers::Group(groups, name) => groups.leave(name, &self.inbox),
        }
    }

    /// Drops what is queued. That may carry ends with queues of their own, to any depth, so this does not recurse.
    pub fn discard_queued(&self) {
        thread_local! {
            /// While some call is dropping messages, those that it has yet to.
            static DOOMED: RefCell<Option<Vec<(Message, Share)>>> = const { RefCell::new(None) };
        }
        let queue = self.inbox.change(|state| std::mem::take(&mut state.queue));
        // While the thread ends the list may be gone, and the queue is dropped with the closure.
        let is_outermost = DOOMED.try_with(|doomed| {
            let mut doomed = doomed.borrow_mut();
            let is_outermost = doomed.is_none();
            doomed.get_or_insert_default().extend(queue);
            is_outermost
        });
        if is_outermost == Ok(true) {
            while let Some(message) = DOOMED.with_borrow_mut(|doomed| doomed.as_mut()?.pop()) {
                drop(message);
            }
            DOOMED.set(None);
        }
    }
}

impl Drop for End {
    fn drop(&mut self) {
        self.set_bell(None);
        self.close();
        self.discard_queued();
    }
}
