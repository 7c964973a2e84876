//! Promise capabilities: a promise of any class, with the means to settle it.

use super::{Outcome, Promise, anonymous};
use crate::builtins::prelude::*;

/// What a constructor other than `Promise` has made, and has given to its executor.
#[derive(Default)]
struct Custom {
    promise: Slot,
    resolve: Slot,
    reject: Slot,
}
traced!(Custom { promise, resolve, reject });

/// A built-in promise, which needs no functions to be settled, or else a `Gc<Custom>`.
pub(super) struct Capability(Value);

impl From<Promise> for Capability {
    #[inline]
    fn from(promise: Promise) -> Self {
        Self(promise.into())
    }
}

impl Capability {
    /// <https://tc39.es/ecma262/#sec-newpromisecapability>
    pub fn new(cx: &mut Context, constructor: &Value) -> Completion<Self> {
        let Some(constructor) = constructor.as_object().filter(|object| object.is_constructor()) else {
            return Err(cx.type_error(format!("{} is not a constructor", constructor.describe())));
        };
        if *constructor == cx.intrinsic(Intrinsic::Promise) {
            return Ok(Promise::new(cx).into());
        }
        let custom = Gc::new(Custom::default());
        let executor = anonymous(cx, 2, std::slice::from_ref(custom.as_value()), receive_functions);
        let promise = constructor.construct(cx, &[executor])?;
        if custom.resolve.peek().as_function().is_none() || custom.reject.peek().as_function().is_none() {
            return Err(cx.type_error("Promise resolve or reject function is not callable"));
        }
        custom.promise.set(promise);
        Ok(Self(custom.into()))
    }

    /// The inverse of [`as_value`](Self::as_value).
    #[inline]
    pub fn from_value(value: Value) -> Self {
        Self(value)
    }

    #[inline]
    pub fn as_value(&self) -> &Value {
        &self.0
    }

    fn custom(&self) -> Option<&Custom> {
        Gc::<Custom>::from_value(&self.0).map(Gc::read)
    }

    pub fn is_builtin(&self) -> bool {
        self.0.is_object()
    }

    #[inline]
    pub fn promise(&self) -> Value {
        self.custom().map_or_else(|| self.0.clone(), |custom| custom.promise.get())
    }

    /// The functions that resolve and reject it.
    pub fn functions(&self, cx: &mut Context) -> [Value; 2] {
        match self.custom() {
            Some(custom) => [custom.resolve.get(), custom.reject.get()],
            None => Promise::from_value(&self.0).map(|promise| promise.resolving_functions(cx, 0)).unwrap_or_default(),
        }
    }

    /// Resolves or rejects it, and gives what the function for that returned.
    #[inline]
    pub fn complete(&self, cx: &mut Context, outcome: Outcome) -> Completion<Value> {
        if let Some(promise) = Promise::from_value(&self.0) {
            return promise.complete(cx, outcome).map(|()| Value::UNDEFINED);
        }
        let [resolve, reject] = self.functions(cx);
        let (function, argument) = outcome.map_or_else(|reason| (reject, reason), |value| (resolve, value));
        function.require_function(cx)?.call(cx, &Value::UNDEFINED, &[argument])
    }
}

fn receive_functions(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if let Some(custom) = Gc::<Custom>::from_value(&call.capture(0)) {
        if !custom.resolve.peek().is_undefined() || !custom.reject.peek().is_undefined() {
            return Err(cx.type_error("Promise executor has already been invoked with non-undefined arguments"));
        }
        custom.resolve.set(call.arg(0));
        custom.reject.set(call.arg(1));
    }
    Ok(Value::UNDEFINED)
}
