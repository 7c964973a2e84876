//! `DisposableStack` and `AsyncDisposableStack`.

use std::cell::{Cell, RefCell};

use super::error::create_suppressed;
use super::map::wrong_receiver;
use super::prelude::*;
use super::promise::{Outcome, Promise, anonymous, await_value, promising};

const DISPOSABLE_STACK: Constructor = Constructor {
    name: SyncStack::NAME,
    length: 0,
    function: SyncStack::construct,
    intrinsics: (Intrinsic::DisposableStack, Intrinsic::DisposableStackPrototype),
    parents: BASE,
    statics: &[],
    members: &[
        method("use", 1, SyncStack::use_resource),
        method("dispose", 0, dispose),
        method("adopt", 2, SyncStack::adopt),
        method("defer", 1, SyncStack::defer),
        method("move", 0, SyncStack::move_resources),
        getter("disposed", SyncStack::disposed),
        alias("[Symbol.dispose]", "dispose"),
        tag(SyncStack::NAME),
    ],
};

const ASYNC_DISPOSABLE_STACK: Constructor = Constructor {
    name: AsyncStack::NAME,
    length: 0,
    function: AsyncStack::construct,
    intrinsics: (Intrinsic::AsyncDisposableStack, Intrinsic::AsyncDisposableStackPrototype),
    parents: BASE,
    statics: &[],
    members: &[
        method("use", 1, AsyncStack::use_resource),
        method("disposeAsync", 0, dispose_async),
        method("adopt", 2, AsyncStack::adopt),
        method("defer", 1, AsyncStack::defer),
        method("move", 0, AsyncStack::move_resources),
        getter("disposed", AsyncStack::disposed),
        alias("[Symbol.asyncDispose]", "disposeAsync"),
        tag(AsyncStack::NAME),
    ],
};

pub(super) fn create_intrinsics(cx: &mut Context) {
    DISPOSABLE_STACK.create(cx);
    ASYNC_DISPOSABLE_STACK.create(cx);
}

/// What `using` or `await using` calls to dispose of `value`; `None` if that is null or undefined.
///
/// <https://tc39.es/ecma262/#sec-getdisposemethod>
pub(crate) fn dispose_method(cx: &mut Context, value: &Value, is_async: bool) -> Completion<Option<Object>> {
    if value.is_nullish() {
        return Ok(None);
    } else if !value.is_object() {
        return Err(cx.type_error(format!("An object is expected with `using` declarations, not {}", value.describe())));
    }
    if is_async && let Some(method) = value.get_method(cx, WellKnown::AsyncDispose.key())? {
        return Ok(Some(method));
    }
    match value.get_method(cx, WellKnown::Dispose.key())? {
        Some(method) if is_async => Ok(anonymous(cx, 0, &[method.into()], dispose_as_promise).into_object()),
        Some(method) => Ok(Some(method)),
        None => {
            let wanted = if is_async { "[Symbol.asyncDispose] or [Symbol.dispose]" } else { "[Symbol.dispose]" };
            Err(cx.type_error(format!("{} is not disposable: it has no {wanted} method", value.describe())))
        }
    }
}

/// Calls a sync dispose method for `await using`, which does not wait for what that returns.
fn dispose_as_promise(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    promising(cx, |cx, promise| {
        call.capture(0).require_function(cx)?.call(cx, call.this(), &[])?;
        promise.resolve(cx, Value::UNDEFINED)
    })
}

struct Resource {
    method: Slot,
    this: Slot,
    argument: Option<Slot>,
}
traced!(Resource { method, this, argument });

#[derive(Default)]
struct Stack<const IS_ASYNC: bool> {
    is_disposed: Cell<bool>,
    resources: RefCell<Vec<Resource>>,
    weight: Weight,
    /// Whether null or undefined was added, so that an async stack must await at least once.
    owes_await: Cell<bool>,
    /// What the resources have thrown so far.
    error: RefCell<Option<Slot>>,
}

type SyncStack = Stack<false>;
type AsyncStack = Stack<true>;

impl<const IS_ASYNC: bool> Trace for Stack<IS_ASYNC> {
    fn trace(&self, tracer: &mut Tracer) {
        self.resources.trace(tracer);
        self.error.trace(tracer);
    }
}

impl<const IS_ASYNC: bool> ObjectData for Stack<IS_ASYNC> {}

impl<const IS_ASYNC: bool> Stack<IS_ASYNC> {
    const NAME: &str = if IS_ASYNC { "AsyncDisposableStack" } else { "DisposableStack" };
    const PROTOTYPE: Intrinsic =
        if IS_ASYNC { Intrinsic::AsyncDisposableStackPrototype } else { Intrinsic::DisposableStackPrototype };

    /// <https://tc39.es/ecma262/#sec-disposablestack>
    fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
        Ok(Object::with_data(Some(&call.prototype_for_new(cx, Self::PROTOTYPE)?), Self::default()).into())
    }

    fn of<'a>(cx: &mut Context, call: Call<'a>, method: &str) -> Completion<&'a Self> {
        call.this().data().ok_or_else(|| wrong_receiver(cx, call.this(), Self::NAME, method))
    }

    fn pending<'a>(cx: &mut Context, call: Call<'a>, method: &str) -> Completion<&'a Self> {
        let (stack, name) = (Self::of(cx, call, method)?, Self::NAME);
        if stack.is_disposed.get() {
            return Err(
                cx.reference_error(format!("Cannot call {name}.prototype.{method} on an already-disposed {name}"))
            );
        }
        Ok(stack)
    }

    fn push(&self, method: &Object, this: &Value, argument: Option<&Value>) {
        let mut resources = self.resources.borrow_mut();
        resources.push(Resource {
            method: Slot::new(method),
            this: Slot::new(this),
            argument: argument.map(Slot::new),
        });
        self.weight.set(resources.capacity() * size_of::<Resource>());
    }

    /// <https://tc39.es/ecma262/#sec-get-disposablestack.prototype.disposed>
    fn disposed(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
        Ok(Self::of(cx, call, "disposed")?.is_disposed.get().into())
    }

    /// <https://tc39.es/ecma262/#sec-disposablestack.prototype.use>
    fn use_resource(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
        let stack = Self::pending(cx, call, "use")?;
        match dispose_method(cx, call.arg(0), IS_ASYNC)? {
            Some(method) => stack.push(&method, call.arg(0), None),
            None => stack.owes_await.set(true),
        }
        Ok(call.arg(0).clone())
    }

    /// <https://tc39.es/ecma262/#sec-disposablestack.prototype.adopt>
    fn adopt(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
        Self::pending(cx, call, "adopt")?.push(call.arg(1).require_function(cx)?, &Value::UNDEFINED, Some(call.arg(0)));
        Ok(call.arg(0).clone())
    }

    /// <https://tc39.es/ecma262/#sec-disposablestack.prototype.defer>
    fn defer(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
        Self::pending(cx, call, "defer")?.push(call.arg(0).require_function(cx)?, &Value::UNDEFINED, None);
        Ok(Value::UNDEFINED)
    }

    /// <https://tc39.es/ecma262/#sec-disposablestack.prototype.move>
    fn move_resources(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
        let stack = Self::pending(cx, call, "move")?;
        stack.is_disposed.set(true);
        stack.weight.set(0);
        let resources = stack.resources.take();
        let weight = Weight::new(resources.capacity() * size_of::<Resource>());
        let heir =
            Self { resources: resources.into(), weight, owes_await: stack.owes_await.clone(), ..Self::default() };
        Ok(Object::with_data(Some(&cx.intrinsic(Self::PROTOTYPE)), heir).into())
    }

    /// Disposes of the last resource, if there is one, and gives what that returned or threw.
    fn dispose_last(&self, cx: &mut Context) -> Completion<Option<Outcome>> {
        let Some(resource) = self.resources.borrow_mut().pop() else { return Ok(None) };
        let (method, this, argument) =
            (resource.method.get(), resource.this.get(), resource.argument.map(|at| at.get()));
        cx.attempt(|cx| method.require_function(cx)?.call(cx, &this, argument.as_slice())).map(Some)
    }

    fn note(&self, cx: &mut Context, outcome: Outcome) {
        let Err(error) = outcome else { return };
        let error = match self.take_error() {
            Some(earlier) => create_suppressed(cx, error, earlier).into(),
            None => error,
        };
        self.error.replace(Some(Slot::new(error)));
    }

    fn take_error(&self) -> Option<Value> {
        self.error.take().map(|error| error.get())
    }
}

/// <https://tc39.es/ecma262/#sec-disposablestack.prototype.dispose>
fn dispose(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let stack = SyncStack::of(cx, call, "dispose")?;
    if stack.is_disposed.replace(true) {
        return Ok(Value::UNDEFINED);
    }
    while let Some(outcome) = stack.dispose_last(cx)? {
        stack.note(cx, outcome);
    }
    stack.take_error().map_or(Ok(Value::UNDEFINED), |error| Err(cx.throw(error)))
}

/// <https://tc39.es/ecma262/#sec-asyncdisposablestack.prototype.disposeAsync>
fn dispose_async(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    promising(cx, |cx, promise| {
        if AsyncStack::of(cx, call, "disposeAsync")?.is_disposed.replace(true) {
            return promise.resolve(cx, Value::UNDEFINED);
        }
        keep_disposing(cx, [call.this().clone(), promise.clone().into()], Ok(Value::UNDEFINED))
    })
}

/// <https://tc39.es/ecma262/#sec-disposeresources>, from one `await` to the next.
fn keep_disposing(cx: &mut Context, data: [Value; 2], outcome: Outcome) -> Completion<()> {
    let (Some(stack), Some(promise)) = (data[0].data::<AsyncStack>(), Promise::from_value(&data[1])) else {
        return Ok(());
    };
    stack.note(cx, outcome);
    while let Some(outcome) = stack.dispose_last(cx)?.or_else(|| stack.owes_await.get().then_some(Ok(Value::UNDEFINED)))
    {
        let error = match outcome {
            Ok(result) => {
                stack.owes_await.set(false);
                let Err(error) = cx.attempt(|cx| await_value(cx, result, keep_disposing, data.each_ref()))? else {
                    return Ok(());
                };
                error
            }
            Err(error) => error,
        };
        stack.note(cx, Err(error));
    }
    promise.complete(cx, stack.take_error().map_or(Ok(Value::UNDEFINED), Err))
}
