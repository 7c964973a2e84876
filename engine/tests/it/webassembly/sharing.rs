//! Instances that share functions, tables, memories and globals.

use super::check;

/// An instance with state of every sort, some of it hidden.
const STATEFUL: &str = r#"
    let starts = 0;
    const stateful = () => make(`(import "js" "started" (func $started)) (start $started)
        (memory (export "memory") 1) (data (i32.const 0) "a") (table $t (export "table") 2 funcref) (elem (i32.const 0) $next)
        (table $kept 1 externref) (global $hidden (mut i32) (i32.const 0)) (global (export "global") (mut f64) (f64.const 0))
        (func $next (export "next") (result i32) (global.set $hidden (i32.add (global.get $hidden) (i32.const 1))) global.get $hidden)
        (func (export "swap") (param externref) (result externref)
            (table.get $kept (i32.const 0)) (table.set $kept (i32.const 0) (local.get 0)))
        (func (export "load") (param i32) (result i32) (i32.load8_u (local.get 0)))`, { started() { starts++ } });
"#;

#[test]
fn a_function_keeps_its_identity_wherever_it_goes() {
    check(
        r#"const { f } = make('(func (export "f") (result i32) i32.const 4)'), plain = () => 5;
        const other = make(`(import "js" "f" (func $f (result i32))) (import "js" "plain" (func $plain (result i32)))
            (export "f" (func $f)) (export "plain" (func $plain)) (table (export "t") funcref (elem $f $plain $hidden))
            (func $hidden)`, { f, plain });
        const table = new Table({ element: 'anyfunc', initial: 1 }, f);
        [other.f === f, other.t.get(0) === f, table.get(0) === f, other.plain === plain, other.t.get(1) === other.plain,
            other.plain(), other.t.get(2).name, other.t.get(2) === other.t.get(2)]"#,
        "true,true,true,false,true,5,2,true",
    );
}

#[test]
fn vectors_and_references_pass_between_separate_instances() {
    check(
        r#"const { echo } = make('(func (export "echo") (param v128 externref) (result externref v128) local.get 1 local.get 0)');
        make(`(import "js" "echo" (func $echo (param v128 externref) (result externref v128)))
            (func (export "f") (param externref) (result externref i32)
                (call $echo (v128.const i32x4 1 2 3 4) (local.get 0)) i32x4.extract_lane 2)`, { echo }).f('text')"#,
        "text,3",
    );
}

#[test]
fn what_a_script_has_made_keeps_its_contents_when_it_is_imported() {
    for pages in [1, 50] {
        let script = r#"const memory = new Memory({ initial: PAGES }), view = new Uint8Array(memory.buffer);
            const table = new Table({ element: 'externref', initial: 1 }, 'kept'), global = new Global({ value: 'i32', mutable: true }, 3);
            view[7] = 9;
            const text = `(import "js" "memory" (memory 1)) (import "js" "table" (table 1 externref))
                (import "js" "global" (global (mut i32))) (export "memory" (memory 0))
                (func (export "f") (result i32 externref) (global.set 0 (i32.add (global.get 0) (i32.const 1)))
                    (i32.store8 (global.get 0) (i32.const 1)) (i32.load8_u (i32.const 7)) (table.get (i32.const 0)))`;
            const [a, b] = [0, 0].map(() => make(text, { memory, table, global }));
            [a.f(), b.f(), global.value, view.subarray(3, 7), a.memory === memory, view.buffer === memory.buffer].join(' ')"#;
        check(&script.replace("PAGES", &pages.to_string()), "9,kept 9,kept 5 0,1,1,0 true true");
    }
}

#[test]
fn separate_instances_keep_their_state_when_a_third_joins_them() {
    let script = r#"const all = [stateful(), stateful(), stateful()];
        const views = all.map((it, index) => {
            for (let i = 0; i <= index; i++) it.next();
            it.memory.grow(index); it.table.grow(1, all[(index + 1) % 3].next); it.swap({ index }); it.global.value = index / 2;
            return new Uint8Array(it.memory.buffer).fill(index + 1);
        });
        const join = (a, b) => make(`(import "js" "memory" (memory 1)) (import "js" "table" (table 3 funcref))
            (func (export "f") (result i32 i32) (i32.load8_u (i32.const 0)) (call_indirect (result i32) (i32.const 0)))`,
            { memory: a.memory, table: b.table });
        const joined = [join(all[0], all[1]), join(all[2], all[0])];
        gc();
        views[0][0] = 70;
        [starts, ...joined.map((it) => it.f()), ...all.map((it, index) => [it.next(), it.load(0), it.load(views[index].length - 1),
            it.swap().index, it.global.value, it.table.get(0) === it.next, it.table.get(2) === all[(index + 1) % 3].next])].join(' ')"#;
    check(&format!("{STATEFUL}{script}"), "3 70,3 3,2 3,70,1,0,0,true,true 4,2,2,1,0.5,true,true 4,3,3,2,1,true,true");
}

#[test]
fn a_running_instance_can_be_joined_with_one_that_is_not() {
    let script = r#"const idle = stateful(), calling = (work) => make(`(import "js" "work" (func $work)) (memory (export "memory") 1)
            (func (export "run") (result i32) call $work (i32.load8_u (i32.const 0)))`, { work });
        const join = (a, b) => make(`(import "js" "a" (memory 1)) (import "js" "b" (memory 1))
            (start 0) (func (memory.copy 0 1 (i32.const 0) (i32.const 0) (i32.const 1)))`, { a: a.memory, b: b.memory });
        idle.memory.grow(20);
        const running = calling(() => join(running, idle));
        const outer = calling(() => inner.run()), inner = calling(() => join(outer, inner));
        [running.run(), failure(outer.run).split(':')[0]]"#;
    check(&format!("{STATEFUL}{script}"), "97,LinkError");
}

#[test]
fn what_a_failed_instantiation_has_written_stays() {
    check(
        r#"const table = new Table({ element: 'anyfunc', initial: 1 });
        const said = failure(() => make(`(import "js" "table" (table 1 funcref)) (memory 0) (elem (i32.const 0) $f)
            (func $f (result i32) i32.const 6) (data (i32.const 0) "a")`, { table }));
        gc(); [said, table.get(0)()]"#,
        "RuntimeError: WebAssembly.Instance(): a data segment is out of bounds,6",
    );
}
