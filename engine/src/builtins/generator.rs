//! Generator objects, and the constructor of generator functions.

use std::cell::Cell;

use super::prelude::*;
use crate::NativeFn;
use crate::eval::{self, Resume, Step};

/// A sibling of `Function`, for one kind of function that can be suspended.
pub(super) struct FunctionKind {
    pub name: &'static str,
    pub function: NativeFn,
    /// The constructor, and the prototype of the functions.
    pub intrinsics: (Intrinsic, Intrinsic),
}

impl FunctionKind {
    /// `instances` is the prototype of the objects that calls of such functions give.
    pub fn create(&self, cx: &mut Context, instances: Option<&Object>) {
        let Self { name, function, intrinsics } = *self;
        let parents = (Intrinsic::Function, Intrinsic::FunctionPrototype);
        let (constructor, prototype) =
            Constructor { name, length: 1, function, intrinsics, parents, statics: &[], members: &[] }.create(cx);
        prototype.insert(key!("constructor"), constructor, Attributes::CONFIGURABLE);
        if let Some(instances) = instances {
            prototype.insert(key!("prototype"), instances, Attributes::CONFIGURABLE);
            instances.insert(key!("constructor"), &prototype, Attributes::CONFIGURABLE);
        }
        install(cx, &prototype, &[tag(name)]);
    }
}

const GENERATOR_FUNCTION: FunctionKind = FunctionKind {
    name: "GeneratorFunction",
    function: |cx, call| eval::dynamic_function(cx, call, false, true),
    intrinsics: (Intrinsic::GeneratorFunction, Intrinsic::GeneratorFunctionPrototype),
};

const MEMBERS: &[Member] = &[
    method("next", 1, |cx, call| resume_for_result(cx, call, "next", Resume::Next))
        .stepping(step)
        .known_as(Intrinsic::GeneratorNext),
    method("return", 1, |cx, call| resume_for_result(cx, call, "return", Resume::Return)),
    method("throw", 1, |cx, call| resume_for_result(cx, call, "throw", Resume::Throw)),
    tag("Generator"),
];

pub(super) fn create_intrinsics(cx: &mut Context) {
    let prototype = namespace(cx, Intrinsic::GeneratorPrototype, Intrinsic::IteratorPrototype, &[]);
    GENERATOR_FUNCTION.create(cx, Some(&prototype));
    install(cx, &prototype, MEMBERS);
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    Unstarted,
    Suspended,
    Running,
    Done,
}

pub(crate) struct Generator {
    state: Cell<State>,
    /// `undefined` once it is done, which frees its variables.
    coroutine: Slot,
}
traced!(Generator { coroutine });
impl ObjectData for Generator {}

/// The generator object for a coroutine whose parameters are bound and whose body has not started.
pub(crate) fn create(prototype: &Object, coroutine: &Gc<Coroutine>) -> Object {
    let generator = Generator { state: Cell::new(State::Unstarted), coroutine: Slot::copy_of(coroutine.as_value()) };
    Object::with_data(Some(prototype), generator)
}

impl Generator {
    fn finish(&self) {
        self.state.set(State::Done);
        self.coroutine.set(Value::UNDEFINED);
    }
}

/// <https://tc39.es/ecma262/#sec-generatorresume> and <https://tc39.es/ecma262/#sec-generatorresumeabrupt>
#[inline(always)]
pub(crate) fn resume(cx: &mut Context, this: &Value, method: &str, how: Resume) -> Completion<Step> {
    let Some(generator) = this.data::<Generator>() else {
        return Err(cx.type_error(format!("{method} method called on incompatible receiver {}", this.describe_bare())));
    };
    match generator.state.get() {
        State::Running => return Err(cx.type_error("Generator is already running")),
        State::Unstarted if !matches!(how, Resume::Next(_)) => generator.finish(),
        _ => {}
    }
    let coroutine = generator.coroutine.get();
    let Some(coroutine) = Gc::<Coroutine>::from_value(&coroutine) else {
        return match how {
            Resume::Next(_) => Ok(Step::Return(Value::UNDEFINED)),
            Resume::Return(value) => Ok(Step::Return(value)),
            Resume::Throw(exception) => Err(cx.throw(exception)),
        };
    };
    generator.state.set(State::Running);
    let step = cx.guarded(
        #[inline(always)]
        |cx| coroutine.resume(cx, how),
        |_| generator.finish(),
    );
    match step {
        Ok(Step::Return(_)) | Err(_) => generator.finish(),
        Ok(_) => generator.state.set(State::Suspended),
    }
    step
}

#[inline]
fn resume_for_result(cx: &mut Context, call: Call<'_>, method: &str, how: fn(Value) -> Resume) -> Completion<Value> {
    Ok(match resume(cx, call.this(), method, how(call.arg(0).clone()))? {
        Step::Yield(value) | Step::Await(value) => iterator_result(cx, value, false).into(),
        Step::YieldResult(result) => result,
        Step::Return(value) => iterator_result(cx, value, true).into(),
    })
}

fn step(cx: &mut Context, this: &Value) -> Completion<Option<Value>> {
    match resume(cx, this, "next", Resume::Next(Value::UNDEFINED))? {
        Step::Yield(value) | Step::Await(value) => Ok(Some(value)),
        Step::YieldResult(result) if !result.get(cx, key!("done"))?.to_boolean() => {
            result.get(cx, key!("value")).map(Some)
        }
        Step::YieldResult(_) | Step::Return(_) => Ok(None),
    }
}
