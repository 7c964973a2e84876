//! The natives of message ports: the table of the ends that this thread holds.

mod bell;
mod channel;

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use espalier_engine::{Call, Completion, Context, Object, Value};

use self::bell::Switchboard;
use self::channel::{Arrival, End};
pub(crate) use self::channel::{Backlog, Groups, Share};
use crate::event_loop::tasks::{self, Task};
use crate::host::bytes;
use crate::host::cloning::Mark;
use crate::host::declare::Method;
use crate::host::errors::{function_argument, string_argument};
use crate::web::clone::{Message, Parcel, list_of};

/// For `endpoint.js`. An end is in a parcel until it is opened, and is then known by a number.
pub(crate) const NATIVES: &[Method] = &[
    ("newPair", 0, |cx, _| Ok(Object::new_array(cx, End::pair().map(|end| Parcel::wrap(Box::new(end)))).into())),
    ("joinGroup", 1, |cx, call| {
        let name = string_argument(cx, "name", call.arg(0))?;
        Ok(Parcel::wrap(Box::new(End::join(&groups(cx), name))).into())
    }),
    ("open", 2, open),
    ("release", 1, release),
    ("send", 3, send),
    ("sendToGroup", 3, |cx, call| {
        let name = string_argument(cx, "name", call.arg(0))?;
        let message = pack(cx, call)?;
        Ok(groups(cx).send_to_all(&name, message, &cx.state::<Ends>().backlog).into())
    }),
    ("take", 1, |cx, call| match end_of(cx, call).and_then(|end| end.take()) {
        Some(message) => {
            let (value, _) = message.unpack(cx)?;
            Ok(Object::new_array(cx, [value]).into())
        }
        None => Ok(Value::UNDEFINED),
    }),
    ("setReceiving", 2, |cx, call| with_end(cx, call, |end| end.set_receiving(call.arg(1).to_boolean()))),
    ("close", 1, |cx, call| with_end(cx, call, End::close)),
    ("discardQueued", 1, |cx, call| with_end(cx, call, End::discard_queued)),
    ("setKeepsAlive", 2, |cx, call| {
        set_keeps_alive(cx, number_of(call), call.arg(1).to_boolean());
        Ok(Value::UNDEFINED)
    }),
];

/// For the modules that export `markAsUncloneable` and its like.
pub(crate) const MARK_NATIVES: &[Method] = &[
    ("markAsUncloneable", 1, |cx, call| mark(cx, call, Mark::Uncloneable)),
    ("markAsUntransferable", 1, |cx, call| mark(cx, call, Mark::Untransferable)),
    ("isMarkedAsUntransferable", 1, |cx, call| {
        Ok(call.arg(0).as_object().is_some_and(|object| Mark::Untransferable.is_on(cx, object)).into())
    }),
];

struct Open {
    end: Rc<End>,
    deliver: Object,
    async_context: Option<Object>,
}

#[derive(Default)]
struct Ends {
    open: RefCell<HashMap<u64, Open>>,
    newest: Cell<u64>,
    keeping_alive: RefCell<HashSet<u64>>,
    /// The one task that delivers for them all.
    delivery: OnceCell<(Task, Switchboard)>,
    groups: RefCell<Groups>,
    backlog: Backlog,
}

pub(crate) fn groups(cx: &mut Context) -> Groups {
    cx.state::<Ends>().groups.borrow().clone()
}

/// Makes a worker's groups those of its parent.
pub(crate) fn set_groups(cx: &mut Context, groups: Groups) {
    cx.state::<Ends>().groups.replace(groups);
}

fn mark(cx: &mut Context, call: Call<'_>, mark: Mark) -> Completion<Value> {
    if let Some(object) = call.arg(0).as_object() {
        mark.put_on(cx, object);
    }
    Ok(Value::UNDEFINED)
}

fn number_of(call: Call<'_>) -> u64 {
    bytes::size(call.arg(0)) as u64
}

fn end_of(cx: &mut Context, call: Call<'_>) -> Option<Rc<End>> {
    cx.state::<Ends>().open.borrow().get(&number_of(call)).map(|open| Rc::clone(&open.end))
}

fn with_end(cx: &mut Context, call: Call<'_>, work: impl FnOnce(&End)) -> Completion<Value> {
    if let Some(end) = end_of(cx, call) {
        work(&end);
    }
    Ok(Value::UNDEFINED)
}

/// `(parcel, deliver)`. The loop calls `deliver(type, value, transferred)`, where the type is that of a port's event.
fn open(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let end = Parcel::open::<End>(call.arg(0)).ok_or_else(|| cx.type_error("The port is already open"))?;
    let deliver = function_argument(cx, "deliver", call.arg(1))?;
    let ends = cx.state::<Ends>();
    let (_, switchboard) = ends.delivery.get_or_init(|| {
        let (task, to_loop) = tasks::listen(cx, |cx, ()| deliver_next(cx));
        task.set_keeps_alive(cx, false);
        (task, Switchboard::new(to_loop))
    });
    ends.newest.update(|number| number + 1);
    let number = ends.newest.get();
    end.set_bell(Some(switchboard.bell(number)));
    ends.open.borrow_mut().insert(number, Open { end: Rc::new(end), deliver, async_context: cx.async_context() });
    Ok(number.into())
}

fn deliver_next(cx: &mut Context) -> Completion<()> {
    let ends = cx.state::<Ends>();
    let Some(number) = ends.delivery.get().and_then(|(_, switchboard)| switchboard.answer()) else { return Ok(()) };
    let found =
        ends.open.borrow().get(&number).map(|it| (it.end.answer_ring(), it.deliver.clone(), it.async_context.clone()));
    let Some((arrival, deliver, async_context)) = found else { return Ok(()) };
    cx.replace_async_context(async_context);
    let arguments = match arrival {
        Arrival::Nothing => return Ok(()),
        Arrival::Close => vec!["close".into()],
        Arrival::Message(message) => match cx.attempt(|cx| message.unpack(cx))? {
            Ok((value, moved)) => vec!["message".into(), value, Object::new_array(cx, moved).into()],
            Err(error) => vec!["messageerror".into(), error],
        },
    };
    deliver.call(cx, &Value::UNDEFINED, &arguments).map(drop)
}

fn set_keeps_alive(cx: &mut Context, number: u64, on: bool) {
    let ends = cx.state::<Ends>();
    let mut keeping_alive = ends.keeping_alive.borrow_mut();
    if on {
        keeping_alive.insert(number);
    } else {
        keeping_alive.remove(&number);
    }
    if let Some((task, _)) = ends.delivery.get() {
        task.set_keeps_alive(cx, !keeping_alive.is_empty());
    }
}

/// `(number, keeps)`: takes an end off the loop, and gives it in a parcel or else drops it.
fn release(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    set_keeps_alive(cx, number_of(call), false);
    let open = cx.state::<Ends>().open.borrow_mut().remove(&number_of(call));
    let end = open.and_then(|open| Rc::into_inner(open.end));
    let parcel = end.filter(|_| call.arg(1).to_boolean()).map(|end| {
        end.set_bell(None);
        Parcel::wrap(Box::new(end))
    });
    Ok(parcel.into())
}

/// Packs the second argument, with the third as its transfer list. What waits in queues counts for the sender's heap.
fn pack(cx: &mut Context, call: Call<'_>) -> Completion<Message> {
    let transfer = list_of(cx, call.arg(2))?;
    let message = Message::pack(cx, call.arg(1), &transfer)?;
    let waiting = cx.state::<Ends>().backlog.size();
    cx.reserve(waiting + message.size()).map(|()| message)
}

/// `(number, value, transfer)`. It gives false if the message was lost, since it carried the end that it was for.
fn send(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let message = pack(cx, call)?;
    let Some(end) = end_of(cx, call) else { return Ok(true.into()) };
    let is_lost = message.carries(&|carried| end.leads_to(carried));
    if !is_lost {
        end.send(message, &cx.state::<Ends>().backlog);
    }
    Ok((!is_lost).into())
}
