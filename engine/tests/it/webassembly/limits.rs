//! Interrupts, the heap limit, and what is freed.

use espalier_engine::{Context, Source, Termination, Value};

use super::{check, context};
use crate::script::outcome_in;

fn termination(cx: &mut Context, script: &str) -> Option<Termination> {
    let script = format!("try {{ {script} }} catch {{}}");
    let thrown = cx.run_script(&Source::new("test.js", script.as_str())).err()?;
    cx.termination(&thrown).map(|(why, _)| why)
}

#[test]
fn an_interrupt_stops_an_endless_loop() {
    let endless = r#"(import "js" "arm" (func $arm)) (func $f (export "f") call $arm (loop br 0))"#;
    for script in [
        format!("make('{endless}', {{ arm }}).f()"),
        format!("make('{endless} (start $f)', {{ arm }})"),
        format!(r#"make('(import "js" "f" (func $f)) (start $f)', make('{endless}', {{ arm }}))"#),
        r#"make('(import "js" "arm" (func $arm)) (func $f (return_call $f)) (func (export "f") call $arm call $f)', { arm }).f()"#.into(),
    ] {
        let mut cx = context();
        let arm = cx.function("arm", 0, |cx, _| {
            cx.interrupt_handle().interrupt();
            Ok(Value::UNDEFINED)
        });
        cx.define_global("arm", arm).unwrap();
        assert_eq!(termination(&mut cx, &script), Some(Termination::Interrupted), "{script}");
        assert_eq!(outcome_in(&mut cx, r#"make('(func (export "f") (result i32) i32.const 1)').f()"#), "1");
    }
}

#[test]
fn memories_tables_and_code_count_towards_the_heap_limit() {
    for script in [
        "new Memory({ initial: 200 })",
        "new Memory({ initial: 1 }).grow(200)",
        "make('(memory 200)')",
        "make('(memory 1) (func (loop (drop (memory.grow (i32.const 1))) br 0)) (start 0)')",
        "new Table({ element: 'anyfunc', initial: 5e6 })",
        "make('(table 1 funcref) (func (loop (drop (table.grow (ref.null func) (i32.const 100))) br 0)) (start 0)')",
        "const bytes = wat(`(func ${'nop '.repeat(1e5)})`); Array.from({ length: 100 }, () => new Module(bytes))",
    ] {
        let mut cx = context();
        cx.set_max_heap(8 << 20);
        assert_eq!(termination(&mut cx, script), Some(Termination::HeapLimit), "{script}");
    }
}

#[test]
fn dropped_instances_are_freed_while_others_live() {
    let prelude = r#"const text = `(import "js" "f" (func $f)) (import "js" "g" (global i32)) (memory (export "memory") 16)
            (func (export "run") call $f)`;
        const module = compile(text), g = new Global({ value: 'i32' }), table = new Table({ element: 'anyfunc', initial: 1 });
        const kept = make(text, { f() {}, g });"#;
    for body in [
        "const { exports } = new Instance(module, { js: { f: () => exports.memory.buffer, g } }); exports.run()",
        "make(text, { f: kept.run, g }).run()",
        "table.set(0, make(text, { f() {}, g }).run)",
        r#"make('(import "js" "memory" (memory 1))', { memory: new Memory({ initial: 16 }) })"#,
    ] {
        let mut cx = context();
        cx.set_max_heap(16 << 20);
        let script = format!("{prelude} for (let i = 0; i < 200; i++) {{ {body} }} kept.run(); gc() < 4 << 20");
        assert_eq!(outcome_in(&mut cx, &script), "true", "{body}");
    }
}

#[test]
fn a_reference_lives_while_a_table_or_a_frame_has_it() {
    check(
        r#"const { table, hold } = make(`(import "js" "gc" (func $gc)) (table (export "table") 1 externref)
            (func (export "hold") (param externref) (result externref) call $gc local.get 0)`, { gc });
        table.set(0, new Uint8Array(8 << 20));
        const held = gc(), length = table.get(0).length;
        table.set(0, null);
        [length >> 20, held - gc() > 7 << 20, hold({ name: 'in a frame' }).name]"#,
        "8,true,in a frame",
    );
}

#[test]
fn references_that_only_pass_through_leave_memory_flat() {
    let script = r#"const { echo } = make('(func (export "echo") (param externref) (result externref) local.get 0)');
        const run = () => { for (let i = 0; i < 20000; i++) if (echo({ i }).i !== i) throw i; return gc() };
        const first = run(); run() - first < 100000"#;
    assert_eq!(outcome_in(&mut context(), script), "true");
}
