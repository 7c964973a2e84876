//! Buffers, their views, and what a host can do with them.

use std::time::Duration;

use espalier_engine::{Context, Object, Promise, PromiseState, SharedMemory, Source, key};

use crate::script::{check, is_interruptible, outcome_in};

fn object(cx: &mut Context, code: &str) -> Object {
    cx.run_script(&Source::new("test.js", code)).unwrap().into_object().unwrap()
}

fn context_sharing(memory: &SharedMemory) -> Context {
    let mut cx = Context::new();
    let buffer = Object::new_shared_array_buffer(&mut cx, memory);
    cx.global().set(&mut cx, key!("shared"), buffer).unwrap();
    cx
}

fn shared_memory() -> SharedMemory {
    object(&mut Context::new(), "new SharedArrayBuffer(8)").shared_memory().unwrap()
}

#[test]
fn a_host_reads_and_writes_only_the_bytes_of_a_view() {
    let cx = &mut Context::new();
    let buffer = Object::new_array_buffer(cx, [1, 2, 3, 4, 5, 6]);
    cx.global().set(cx, key!("buffer"), &buffer).unwrap();
    let view = object(cx, "new Uint16Array(buffer, 2, 1)");
    let info = view.view_info().unwrap();
    assert_eq!((info.kind, info.byte_offset, info.byte_length, info.length), ("Uint16Array", 2, 2, 1));
    assert_eq!(info.buffer, buffer);
    view.with_bytes_mut(|bytes| bytes.fill(9));
    assert_eq!(outcome_in(cx, "new Uint8Array(buffer)"), "1,2,9,9,5,6");
    assert_eq!(view.with_bytes(|part| buffer.with_bytes(|whole| part.len() + whole.len())), Some(Some(8)));
    assert_eq!(Object::new(cx).with_bytes(<[u8]>::len), None);
}

#[test]
fn a_detached_buffer_leaves_its_views_empty() {
    let cx = &mut Context::new();
    let view = object(cx, "var view = Uint8Array.of(1, 2); view");
    assert_eq!(view.view_info().unwrap().buffer.detach_buffer(), Some(vec![1, 2]));
    assert_eq!(view.with_bytes(<[u8]>::len), Some(0));
    assert_eq!(outcome_in(cx, "view[0] = 5; [view[0], view.length, view.buffer.detached]"), ",0,true");
    assert_eq!(
        outcome_in(cx, "view.fill(0)"),
        "TypeError: Cannot perform %TypedArray%.prototype.fill on a detached ArrayBuffer"
    );
    assert_eq!(object(cx, "new SharedArrayBuffer(1)").detach_buffer(), None);
}

#[test]
fn a_view_follows_its_buffer_through_shrinking_and_growing() {
    let code =
        "var buffer = new ArrayBuffer(4, { maxByteLength: 1 << 20 }), view = new Uint8Array(buffer, 1, 2).fill(7);
        buffer.resize(2); var lost = view[0]; buffer.resize(1 << 20); [lost, view[0], view[1]]";
    check(code, ",7,0");
}

#[test]
fn impossible_buffers_are_range_errors() {
    for code in [
        "new ArrayBuffer(2 ** 50)",
        "new ArrayBuffer(0, { maxByteLength: 2 ** 50 })",
        "new SharedArrayBuffer(2 ** 50)",
        "new Float64Array(2 ** 53 - 1)",
        "new ArrayBuffer(1).transfer(2 ** 50)",
    ] {
        check(code, "RangeError: Array buffer allocation failed");
    }
}

#[test]
fn dropped_buffers_count_toward_a_collection() {
    let cx = &mut Context::new();
    outcome_in(cx, "for (var i = 0; i < 1000; i++) new Uint8Array(1 << 20)");
    assert!(cx.heap_size() < 200 << 20, "{}", cx.heap_size());
}

#[test]
fn no_stored_nan_is_taken_for_another_value() {
    let code = "var bytes = new Uint8Array(8).fill(255);
        [Float64Array, Float32Array, Float16Array].map((Type) => new Type(bytes.buffer)[0])";
    check(code, "NaN,NaN,NaN");
}

#[test]
fn half_precision_rounds_once() {
    check(
        "Float16Array.of(1 + 2 ** -11, 1 + 2 ** -11 + 2 ** -50, 65519.999999999, 65520)",
        "1,1.0009765625,65504,Infinity",
    );
}

#[test]
fn typed_arrays_sort_by_value_with_every_nan_last() {
    let code = "var a = Float32Array.of(0, 2, NaN, 0, -0, -Infinity, -1); new Int32Array(a.buffer)[0] = -1;
        Array.from(a.sort(), (x) => Object.is(x, -0) ? '-0' : x)";
    check(code, "-Infinity,-1,-0,0,2,NaN,NaN");
    check("[Int8Array.of(1, -128, -1).sort(), BigInt64Array.of(1n, -5n).sort()]", "-128,-1,1,-5,1");
}

#[test]
fn searching_a_typed_array_does_not_convert_the_value() {
    check("[256, 0.5, '0', 0n, -0].map((x) => new Uint8Array(1).indexOf(x))", "-1,-1,-1,-1,0");
    check("[0.1, 0, NaN].map((x) => Float32Array.of(0.1, -0, NaN).indexOf(x))", "-1,1,-1");
}

#[test]
fn shared_memory_is_read_and_written_across_words() {
    let code = "var bytes = new Uint8Array(new SharedArrayBuffer(13)).fill(1, 1), view = new DataView(bytes.buffer);
        view.setUint32(6, 0x02030405); bytes.copyWithin(10, 7, 9); [bytes.toHex(), view.getUint16(7)]";
    check(code, "00010101010102030405030401,772");
}

#[test]
fn threads_lose_no_update_to_the_same_or_a_neighbouring_element() {
    let memory = shared_memory();
    std::thread::scope(|scope| {
        for own in 1..=2 {
            let code = format!(
                "var a = new Uint16Array(shared); for (var i = 0; i < 20000; i++) {{ Atomics.add(a, 0, 1); a[{own}]++; }}"
            );
            let memory = &memory;
            scope.spawn(move || outcome_in(&mut context_sharing(memory), &code));
        }
    });
    assert_eq!(outcome_in(&mut context_sharing(&memory), "new Uint16Array(shared)"), "40000,20000,20000,0");
}

const NOTIFY: &str = "while (Atomics.notify(new Int32Array(shared), 1) === 0);";

#[test]
fn a_notification_wakes_another_thread() {
    let memory = shared_memory();
    std::thread::scope(|scope| {
        scope.spawn(|| outcome_in(&mut context_sharing(&memory), NOTIFY));
        assert_eq!(outcome_in(&mut context_sharing(&memory), "Atomics.wait(new Int32Array(shared), 1, 0)"), "ok");
    });
}

#[test]
fn a_host_can_block_until_an_asynchronous_wait_settles() {
    let memory = shared_memory();
    let cx = &mut context_sharing(&memory);
    let mut wait = |arguments| {
        let code = format!("Atomics.waitAsync(new Int32Array(shared), {arguments}).value");
        Promise::from_value(object(cx, &code).as_value()).unwrap()
    };
    let (timed, notified) = (wait("0, 0, 1"), wait("1, 0"));
    let outcome = |promise: &Promise| match promise.state() {
        PromiseState::Fulfilled(value) => value.as_string().map(ToString::to_string),
        _ => None,
    };
    assert!(cx.settle_waits(None).unwrap());
    assert_eq!((outcome(&timed), outcome(&notified)), (Some("timed-out".into()), None));
    assert!(!cx.settle_waits(Some(Duration::ZERO)).unwrap() && cx.has_pending_waits());
    std::thread::scope(|scope| {
        scope.spawn(|| outcome_in(&mut context_sharing(&memory), NOTIFY));
        assert!(cx.settle_waits(None).unwrap());
    });
    assert_eq!(outcome(&notified), Some("ok".into()));
    assert!(!cx.has_pending_waits());
}

#[test]
fn a_dropped_context_leaves_the_queues() {
    let memory = shared_memory();
    assert_eq!(
        outcome_in(&mut context_sharing(&memory), "Atomics.waitAsync(new Int32Array(shared), 0, 0).async"),
        "true"
    );
    assert_eq!(outcome_in(&mut context_sharing(&memory), "Atomics.notify(new Int32Array(shared), 0)"), "0");
}

#[test]
fn a_blocked_thread_can_be_interrupted() {
    assert!(is_interruptible("Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)"));
}

#[test]
fn a_host_can_forbid_blocking() {
    let cx = &mut context_sharing(&shared_memory());
    cx.set_can_block(false);
    let refusal = "TypeError: Atomics.wait cannot be called in this context";
    assert_eq!(outcome_in(cx, "Atomics.wait(new Int32Array(shared), 0, 0, 0)"), refusal);
}
