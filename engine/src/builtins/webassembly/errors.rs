//! `CompileError`, `LinkError` and `RuntimeError`, and which of them a failure of `wasmi` becomes.

use wasmi::TrapCode;

use crate::builtins::declare::string;
use crate::builtins::error;
use crate::builtins::prelude::*;

pub(super) const COMPILE: Intrinsic = Intrinsic::WasmCompileErrorPrototype;
pub(super) const LINK: Intrinsic = Intrinsic::WasmLinkErrorPrototype;
pub(super) const RUNTIME: Intrinsic = Intrinsic::WasmRuntimeErrorPrototype;

macro_rules! error_class {
    ($name:literal, $constructor:ident, $prototype:ident) => {
        Constructor {
            name: $name,
            length: 1,
            function: |cx, call| error::construct(cx, call, $prototype),
            intrinsics: (Intrinsic::$constructor, $prototype),
            parents: (Intrinsic::Error, Intrinsic::ErrorPrototype),
            statics: &[],
            members: &[string("name", $name), string("message", "")],
        }
    };
}

pub(super) const COMPILE_ERROR: Constructor = error_class!("CompileError", WasmCompileError, COMPILE);
pub(super) const LINK_ERROR: Constructor = error_class!("LinkError", WasmLinkError, LINK);
pub(super) const RUNTIME_ERROR: Constructor = error_class!("RuntimeError", WasmRuntimeError, RUNTIME);

#[cold]
pub(super) fn throw(cx: &mut Context, prototype: Intrinsic, message: &str) -> Thrown {
    let error = error::create_of(cx, prototype, message.into());
    cx.throw(error)
}

#[cold]
pub(super) fn stack_overflow(cx: &mut Context) -> Thrown {
    cx.range_error("Maximum call stack size exceeded")
}

/// Throws for a call that has failed.
#[cold]
pub(super) fn trap(cx: &mut Context, error: &wasmi::Error) -> Thrown {
    let Some(code) = error.as_trap_code() else {
        // A function is translated on its first call, and a valid one may be too much for `wasmi`.
        return throw(cx, COMPILE, &format!("A WebAssembly function cannot be compiled: {error}"));
    };
    let message = match code {
        TrapCode::StackOverflow | TrapCode::OutOfSystemMemory => return stack_overflow(cx),
        TrapCode::UnreachableCodeReached => "unreachable",
        TrapCode::MemoryOutOfBounds => "memory access out of bounds",
        TrapCode::TableOutOfBounds => "table index is out of bounds",
        TrapCode::IndirectCallToNull => "null function",
        TrapCode::BadSignature => "function signature mismatch",
        TrapCode::IntegerDivisionByZero => "divide by zero",
        TrapCode::IntegerOverflow => "divide result unrepresentable",
        TrapCode::BadConversionToInteger => "float unrepresentable in integer range",
        other => other.trap_message(),
    };
    throw(cx, RUNTIME, message)
}
