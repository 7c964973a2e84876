//! Asynchronous work of the embedder's, which the loop waits for and scripts see as a promise.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;
use std::task::{Poll, Wake};

use espalier_engine::{Completion, Context, Promise, Value};

use super::tasks::{self, Sender};

/// Runs `work` on a thread of the runtime's pool, and then `finish` on the loop.
///
/// The promise is for what `finish` returns or throws. If `work` panics, that is an uncaught exception.
pub fn spawn_blocking<T: Send + 'static>(
    cx: &mut Context,
    work: impl FnOnce() -> T + Send + 'static,
    finish: impl FnOnce(&mut Context, T) -> Completion<Value> + 'static,
) -> Promise {
    let promise = Promise::new(cx);
    let settled = promise.clone();
    tasks::spawn(cx, |_| work(), move |cx, result| settle(cx, &settled, |cx| finish(cx, result)));
    promise
}

/// Polls `future` on the loop's own thread, and then runs `finish`. It may be woken from any thread.
///
/// The promise is for what `finish` returns or throws. A future that needs another executor's reactor should run
/// there, with only its handle or its channel given here.
pub fn spawn_future<T: 'static>(
    cx: &mut Context,
    future: impl Future<Output = T> + 'static,
    finish: impl FnOnce(&mut Context, T) -> Completion<Value> + 'static,
) -> Promise {
    let promise = Promise::new(cx);
    let settled = promise.clone();
    let future = RefCell::new(Box::pin(future));
    let finish = RefCell::new(Some(finish));
    let own: Rc<OnceCell<(tasks::Task, std::task::Waker)>> = Rc::default();
    let shared = Rc::clone(&own);
    let (task, sender) = tasks::listen(cx, move |cx, ()| {
        let (task, waker) = shared.get().expect("it is set before anything is sent");
        let Poll::Ready(result) = future.borrow_mut().as_mut().poll(&mut std::task::Context::from_waker(waker)) else {
            return Ok(());
        };
        task.cancel(cx);
        finish.take().map_or(Ok(()), |finish| settle(cx, &settled, |cx| finish(cx, result)))
    });
    own.get_or_init(|| (task, Arc::new(Alarm(sender)).into())).1.wake_by_ref();
    promise
}

struct Alarm(Sender<()>);

impl Wake for Alarm {
    fn wake(self: Arc<Self>) {
        self.0.send(());
    }
}

fn settle(
    cx: &mut Context,
    promise: &Promise,
    result: impl FnOnce(&mut Context) -> Completion<Value>,
) -> Completion<()> {
    match cx.attempt(result)? {
        Ok(value) => promise.resolve(cx, value)?,
        Err(error) => promise.reject(cx, error),
    }
    Ok(())
}
