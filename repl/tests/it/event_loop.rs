//! The order of callbacks, and the timers. The expected output is Node's.

use crate::sandbox::{run_commonjs, run_module};

const TICK_AND_MICROTASK: &str =
    "process.nextTick(console.log, 'tick'); queueMicrotask(() => console.log('microtask'))";

#[test]
fn ticks_come_before_microtasks_except_at_the_top_of_a_module() {
    run_commonjs(TICK_AND_MICROTASK).prints(&["tick", "microtask"]);
    run_module(TICK_AND_MICROTASK).prints(&["microtask", "tick"]);
    run_module(&format!("setTimeout(() => {{ {TICK_AND_MICROTASK} }})")).prints(&["tick", "microtask"]);
}

#[test]
fn each_queue_is_emptied_before_the_other_goes_on() {
    run_commonjs(
        "process.nextTick(() => { queueMicrotask(() => console.log('m2')); process.nextTick(console.log, 't2') });
         queueMicrotask(() => { process.nextTick(console.log, 't3'); console.log('m1') });",
    )
    .prints(&["t2", "m1", "m2", "t3"]);
}

#[test]
fn an_immediate_from_a_timer_comes_before_a_timer_from_it() {
    run_module(
        "setTimeout(() => {
           setTimeout(console.log, 0, 'timer');
           setImmediate(() => { console.log('first'); process.nextTick(console.log, 'tick') });
           clearImmediate(setImmediate(console.log, 'cleared'));
           setImmediate(console.log, 'second');
         })",
    )
    .prints(&["first", "tick", "second", "timer"]);
}

#[test]
fn a_chain_of_immediates_does_not_starve_timers() {
    run_module("let done; setTimeout(() => done = true, 2); (function spin() { done ? console.log('over') : setImmediate(spin) })()")
        .prints(&["over"]);
}

#[test]
fn a_timer_counts_from_when_it_is_set_and_is_never_early() {
    run_module(
        "setTimeout(console.log, 10, 'overdue');
         for (const end = Date.now() + 40; Date.now() < end;);
         const start = performance.now();
         setTimeout(() => console.log(performance.now() - start > 4), 5);",
    )
    .prints(&["overdue", "true"]);
}

#[test]
fn unreferenced_timers_do_not_keep_the_program_alive() {
    run_module(
        "const timer = setInterval(console.log, 1e6, 'never').unref();
         setTimeout(console.log, 1, 'along').unref();
         setTimeout(console.log, 30, 'kept').unref().ref();
         console.log(timer.hasRef(), timer.constructor.name);",
    )
    .prints(&["false Timeout", "along", "kept"]);
}

#[test]
fn refresh_starts_a_timer_again_unless_it_was_cleared() {
    run_module(
        "let count = 0;
         const timer = setTimeout(() => { console.log(++count); if (count < 3) setImmediate(() => timer.refresh()) });
         const cleared = setTimeout(console.log, 1, 'never');
         clearTimeout(cleared);
         cleared.refresh();",
    )
    .prints(&["1", "2", "3"]);
}

#[test]
fn a_timer_can_be_cleared_by_its_number() {
    run_module(
        "clearTimeout(`${+setTimeout(console.log, 1, 'never')}`);
         const id = +setInterval(function () { console.log(+this === id); clearInterval(id) }, 1);
         for (const other of [undefined, null, {}, 'x', 1e9]) clearTimeout(other);",
    )
    .prints(&["true"]);
}

#[test]
fn a_wrong_delay_is_one_millisecond_and_a_wrong_callback_throws() {
    let run = run_module(
        "for (const delay of [NaN, -5, 2 ** 31, 'x']) setTimeout(console.log, delay, `${delay}`);
         try { setTimeout('code') } catch (error) { console.log(error.code, error.message) }",
    );
    let error =
        "ERR_INVALID_ARG_TYPE The \"callback\" argument must be of type function. Received type string ('code')";
    run.prints(&[error, "NaN", "-5", "2147483648", "x"]);
    assert!(run.stderr.contains("TimeoutOverflowWarning"));
}

#[test]
fn timers_give_promises() {
    run_module(
        "import { setTimeout, setImmediate, setInterval, scheduler } from 'node:timers/promises';
         console.log(await setTimeout(1, 'a'), await setImmediate('b'), await scheduler.wait(1));
         let count = 0;
         for await (const value of setInterval(1, 'c')) if (++count === 3) { console.log(value); break }
         const signal = { aborted: false, reason: 'why', addEventListener: (_, f) => globalThis.setTimeout(f), removeEventListener() {} };
         await setTimeout(1e6, 0, { signal }).catch((error) => console.log(error.name, error.code, error.cause));",
    )
    .prints(&["a b undefined", "c", "AbortError ABORT_ERR why"]);
}

#[test]
fn marks_are_measured_and_observed() {
    run_module(
        "import { performance as imported, PerformanceObserver } from 'perf_hooks';
         new PerformanceObserver((list) => console.log(list.getEntries().map((entry) => entry.name))).observe({ type: 'measure' });
         performance.mark('a', { startTime: 2 });
         performance.mark('b', { startTime: 7 });
         const { startTime, duration } = performance.measure('ab', 'a', 'b');
         performance.clearMarks('a');
         console.log(imported === performance, startTime, duration, performance.getEntriesByType('mark').length);",
    )
    .prints(&["true 2 5 1", "[ 'ab' ]"]);
}
