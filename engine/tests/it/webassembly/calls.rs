//! Values, exceptions and memory across the boundary.

use espalier_engine::Value;

use super::{check, context};
use crate::script::outcome_in;

#[test]
fn values_are_converted_in_both_directions() {
    check(
        r#"const types = 'i32 i64 f32 f64 externref funcref', object = {};
        const { f } = make(`(import "js" "echo" (func $echo (param ${types}) (result ${types})))
            (func (export "f") (param ${types}) (result ${types})
                local.get 0 local.get 1 local.get 2 local.get 3 local.get 4 local.get 5 call $echo)`,
            { echo: (...all) => new Set(all) });
        const all = f(2 ** 32 - 1, 2n ** 63n, 0.1, '0.1', object, f);
        [...all.slice(0, 4), all[4] === object, all[5] === f, f.name, f.length]"#,
        "-1,-9223372036854775808,0.10000000149011612,0.1,true,true,1,6",
    );
}

#[test]
fn vectors_and_plain_functions_cannot_cross() {
    let refusal = "TypeError: type incompatibility when transforming from/to JS";
    check(r#"make('(func (export "f") (param v128))').f()"#, refusal);
    check(r#"make('(func (export "f") (param funcref))').f(() => {})"#, refusal);
    check(r#"make('(global (export "g") v128 (v128.const i64x2 1 2))').g.value"#, refusal);
}

#[test]
fn an_exception_passes_through_unchanged() {
    check(
        r#"const thrown = {}, { f } = make(`(import "js" "back" (func $back (param i32)))
            (func (export "f") (param i32) (call $back (local.get 0)))`,
            { back(depth) { if (depth === 0) throw thrown; f(depth - 1) } });
        try { f(5) } catch (error) { error === thrown }"#,
        "true",
    );
    check(
        r#"make('(import "js" "f" (func $f)) (func (export "g") (return_call $f))', { f() { throw 'tail' } }).g()"#,
        "tail",
    );
    check(r#"make('(import "js" "f" (func $f)) (start $f)', { f() { throw 'start' } })"#, "start");
}

#[test]
fn a_trap_is_a_runtime_error_and_the_instance_goes_on() {
    check(
        r#"const { f } = make('(func (export "f") (param i32) (result i32) (i32.div_s (i32.const 6) (local.get 0)))');
        [failure(() => f(0)), f(2)]"#,
        "RuntimeError: divide by zero,3",
    );
}

#[test]
fn endless_recursion_is_a_range_error() {
    for script in [
        r#"make('(func $f (export "f") call $f)').f()"#,
        r#"var { f } = make('(import "js" "g" (func $g)) (func (export "f") call $g)', { g: () => f() }); f()"#,
        r#"const text = '(table (export "t") 1 funcref) (func (export "f") (call_indirect (i32.const 0)))';
        const a = make(text), b = make(text); a.t.set(0, b.f); b.t.set(0, a.f); a.f()"#,
    ] {
        assert_eq!(outcome_in(&mut context(), script), "RangeError: Maximum call stack size exceeded");
    }
}

#[test]
fn growth_in_the_middle_of_a_call_detaches_the_buffer() {
    check(
        r#"const seen = [], { memory, f } = make(`(import "js" "look" (func $look)) (memory (export "memory") 1)
            (func (export "f") (result i32) (drop (memory.grow (i32.const 40))) call $look (i32.load8_u (i32.const 5000000)))`,
            { look() { seen.push(old.length, new Uint8Array(memory.buffer)[9]); memory.grow(60); new Uint8Array(memory.buffer)[5e6] = 8 } });
        const old = new Uint8Array(memory.buffer);
        old[9] = 7;
        [f(), seen, old.buffer.detached]"#,
        "8,0,7,true",
    );
    check(
        r#"const { memory, f } = make(`(memory (export "memory") 1) (func (export "f") (drop (memory.grow (i32.const 1))) unreachable)`);
        const old = memory.buffer; failure(f); [old.detached, memory.buffer.byteLength]"#,
        "true,131072",
    );
}

#[test]
fn a_resizable_buffer_follows_its_memory() {
    check(
        r#"const { memory, f } = make(`(memory (export "memory") 1 90) (func (export "f") (drop (memory.grow (i32.const 50))))`);
        const fixed = memory.buffer, view = new Uint8Array(memory.toResizableBuffer());
        view[1] = 5; f(); view.buffer.resize(52 << 16);
        [fixed.detached, view.length >> 16, view[1], memory.grow(0), failure(() => view.buffer.resize(0))]"#,
        "true,52,5,52,RangeError: ArrayBuffer.prototype.resize: Invalid length parameter",
    );
}

#[test]
fn a_buffer_keeps_its_memory_and_cannot_be_taken() {
    check(
        r#"const view = new Uint8Array(make('(memory (export "m") 9) (data (i32.const 0) "*")').m.buffer);
        gc(); new Uint8Array(9 << 16).fill(1); [failure(() => view.buffer.transfer()).split(':')[0], view[0]]"#,
        "TypeError,42",
    );
    let buffer = context().eval("new Memory({ initial: 1 }).buffer").unwrap();
    assert_eq!(buffer.as_object().unwrap().detach_buffer(), None);
}

#[test]
fn a_memory_cannot_move_while_the_host_holds_its_bytes() {
    let mut cx = context();
    let buffer: Value = cx.eval("var memory = new Memory({ initial: 1 }); memory.buffer").unwrap();
    let said = buffer.as_object().unwrap().with_bytes(|_| outcome_in(&mut cx, "memory.grow(100)")).unwrap();
    assert_eq!(said, "TypeError: WebAssembly cannot run while the host is using the bytes of a memory");
    assert_eq!(outcome_in(&mut cx, "memory.grow(100)"), "1");
}
