//! The proposals that only add members to built-in objects.

use espalier_engine::{Context, Object, Source, key};

use crate::script::{check, outcome_in};

const MEMBERS: &str = "[Promise.allKeyed, Iterator.prototype.join, ArrayBuffer.prototype.sliceToImmutable,
    Object.getOwnPropertyDescriptor(Error.prototype, 'stack')].filter(Boolean).length";

/// The outcome of `script` with proposals on, or once its jobs have run that of `result`, if it sets that.
fn proposed(script: &str) -> String {
    let cx = &mut Context::builder().proposals(true).build();
    let outcome = outcome_in(cx, script);
    cx.run_jobs().unwrap();
    if script.contains("result =") { outcome_in(cx, "result") } else { outcome }
}

#[test]
fn members_follow_the_option_even_in_objects_that_exist() {
    let cx = &mut Context::new();
    assert_eq!(outcome_in(cx, MEMBERS), "0");
    cx.set_proposals(true);
    assert_eq!(outcome_in(cx, MEMBERS), "4");
    cx.set_proposals(false);
    assert_eq!(outcome_in(cx, MEMBERS), "0");
    assert_eq!(proposed(MEMBERS), "4");
}

#[test]
fn keyed_promises_keep_the_order_of_their_keys_and_not_of_their_outcomes() {
    let input = "{ late: Promise.resolve().then(() => 1), 7: 2, ['__proto__']: Promise.reject(3) }";
    let show = "(all) => result = Object.entries(all).map(([key, it]) => [key, it.value, it.reason]).join(' ')";
    let settled = proposed(&format!("Promise.allSettledKeyed({input}).then({show})"));
    assert_eq!(settled, "7,2, late,1, __proto__,,3");
    assert_eq!(proposed(&format!("Promise.allKeyed({input}).catch((it) => result = it)")), "3");
    let refusal = proposed("Promise.allKeyed(1).catch((it) => result = it)");
    assert_eq!(refusal, "TypeError: Promise.allKeyed needs an object, not 1");
}

#[test]
fn joining_leaves_nullish_values_empty() {
    assert_eq!(proposed("[1, null, 'é', undefined].values().join('-')"), "1--é-");
}

#[test]
fn joining_an_endless_iterator_meets_the_heap_limit() {
    let cx = &mut Context::builder().proposals(true).max_heap(16 << 20).build();
    let code = "const part = 'x'.repeat(1e4); Iterator.from({ next: () => ({ value: part }) }).join()";
    let thrown = cx.run_script(&Source::new("test.js", code)).unwrap_err();
    assert!(cx.termination(&thrown).is_some());
}

#[test]
fn an_error_has_its_own_stack_only_without_proposals() {
    let script = "const error = new Error('x'); [Object.hasOwn(error, 'stack'), error.stack.split(/\\s+at /)[0]]";
    check(script, "true,Error: x");
    assert_eq!(proposed(script), "false,Error: x");
}

#[test]
fn the_inherited_stack_is_prepared_once_and_survives_collection() {
    let cx = &mut Context::builder().proposals(true).build();
    cx.set_collection_stress(true);
    let script = "let calls = 0; const error = new Error('x');
        Error.prepareStackTrace = (it, sites) => ({ calls: ++calls, inner: it.stack.slice(0, 8), count: sites.length });
        void error.stack; for (let i = 0; i < 9; i++) [{}]; Object.values(error.stack)";
    assert_eq!(outcome_in(cx, script), "1,Error: x,1");
}

#[test]
fn capturing_a_stack_hides_the_inherited_one() {
    let script = "const error = new Error('x'); void error.stack;
        (function again() { Error.captureStackTrace(error); })(); [/again/.test(error.stack), Object.keys(error)]";
    assert_eq!(proposed(script), "true,");
}

#[test]
fn no_write_reaches_an_immutable_buffer() {
    let script = "const bytes = new Uint8Array(Uint8Array.of(3, 1, 2).buffer.transferToImmutable());
        for (let i = 0; i < 300; i++) bytes[i % 3] = 9;
        const writes = [() => { 'use strict'; bytes[0] = 9; }, () => { 'use strict'; bytes[1]++; },
            () => [].fill.call(bytes, 9), () => [].sort.call(bytes), () => Object.assign(bytes, [9]),
            () => Object.defineProperty(bytes, 0, { value: 9 }), () => bytes.subarray(1).fill(9),
            () => Atomics.store(bytes, 0, 9), () => new DataView(bytes.buffer).setUint8(0, 9),
            () => bytes.buffer.transfer()];
        writes.filter((write) => { try { write(); } catch (error) { return error instanceof TypeError; } }).length
            + ' ' + bytes + ' ' + bytes.toSorted() + ' ' + Object.isFrozen(Object.freeze(bytes))";
    assert_eq!(proposed(script), "10 3,1,2 1,2,3 true");
}

#[test]
fn a_host_can_make_and_read_an_immutable_array_but_not_change_it() {
    let cx = &mut Context::new();
    let array = Object::new_immutable_uint8_array(cx, [1, 2]);
    let buffer = array.view_info().unwrap().buffer;
    assert!(buffer.buffer_info().is_some_and(|info| info.is_immutable && !info.is_detachable));
    assert_eq!(array.with_bytes_mut(|bytes| bytes.fill(9)), None);
    assert_eq!(buffer.detach_buffer(), None);
    cx.global().set(cx, key!("array"), &array).unwrap();
    assert_eq!(outcome_in(cx, "array[0] = 9; array"), "1,2");
}
