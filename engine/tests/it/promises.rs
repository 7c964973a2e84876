//! Jobs, promises, async functions and async generators.

use espalier_engine::{Context, Promise, PromiseState, Source, Termination, Value, key};

use crate::script::outcome_in;

/// What `script` has passed to `log` once all its jobs have run. It must be the same if every safe point collects.
pub fn logged(script: &str) -> String {
    let [plain, stressed] = [false, true].map(|stress| {
        let mut cx = Context::new();
        cx.set_collection_stress(stress);
        let script = format!("const lines = [], log = (line) => {{ lines.push(line); }};\n{script};'started'");
        assert_eq!(outcome_in(&mut cx, &script), "started");
        cx.run_jobs().expect("a job threw");
        cx.set_collection_stress(false);
        outcome_in(&mut cx, "lines.join(' ')")
    });
    assert_eq!(plain, stressed);
    plain
}

/// Logs 1 to 6, one for each round of jobs.
const TICKS: &str = "[1, 2, 3, 4, 5, 6].reduce((last, n) => last.then(() => log(n)), Promise.resolve());";

#[test]
fn await_takes_one_tick_and_returning_a_promise_three() {
    let script = "
        (async () => { await 0; log('value'); })();
        (async () => { await Promise.resolve(); log('promise'); })();
        (async () => { await { then(resolve) { resolve(); } }; log('thenable'); })();
        (async () => Promise.resolve())().then(() => log('returned'));
        Promise.resolve().finally(() => {}).then(() => log('finally'));";
    assert_eq!(logged(&format!("{script}{TICKS}")), "value promise 1 thenable 2 returned 3 finally 4 5 6");
}

#[test]
fn only_the_first_resolution_counts_also_along_thenables() {
    let script = "
        new Promise((resolve, reject) => {
            resolve({ then(inner, fail) { resolve('outer again'); inner({ then(last) { fail('stale'); last('last'); } }); } });
            reject('late');
            throw 'later';
        }).then(log, log)";
    assert_eq!(logged(script), "last");
}

#[test]
fn a_patched_then_is_called_by_combinators_and_by_resolution_but_not_by_await() {
    let script = "
        const then = Promise.prototype.then;
        Promise.prototype.then = function (...handlers) { log('then'); return then.apply(this, handlers); };
        (async () => {
            log(await Promise.resolve('awaited'));
            log(await Promise.all([1, 2]));
            log(await new Promise((resolve) => resolve(Promise.resolve('followed'))));
        })()";
    assert_eq!(logged(script), "awaited then then 1,2 then followed");
}

#[test]
fn a_subclass_makes_the_derived_promises() {
    let script = "
        class Traced extends Promise { constructor(executor) { super(executor); log('new'); } }
        const derived = Traced.all([1]).then((values) => log(values));
        log(derived instanceof Traced)";
    assert_eq!(logged(script), "new new new new true 1");
}

#[test]
fn combinators_keep_the_order_of_their_inputs() {
    let script = "
        const late = (value) => Promise.resolve().then(() => value), fail = (reason) => Promise.reject(reason);
        (async () => {
            log(await Promise.all([late('a'), 'b']));
            log(JSON.stringify(await Promise.allSettled([late(1), fail(2)])));
            log(await Promise.race([late('slow'), 'quick']));
            log(await Promise.any([fail('no'), late('yes')]));
            await Promise.any([late(fail(1)), fail(2)]).catch((error) => log(`${error.name}:${error.errors}`));
        })()";
    let settled = r#"[{"status":"fulfilled","value":1},{"status":"rejected","reason":2}]"#;
    assert_eq!(logged(script), format!("a,b {settled} quick yes AggregateError:1,2"));
}

#[test]
fn an_async_generator_answers_queued_requests_in_order() {
    let script = "
        const generator = (async function* () { try { yield 'a'; yield 'b'; } finally { await 0; log('finally'); } })();
        const show = ({ value, done }) => log(`${value}/${done}`);
        generator.next().then(show);
        generator.return(Promise.resolve('r')).then(show);
        generator.next().then(show);
        generator.throw('t').catch(log);
        generator.return('s').then(show)";
    assert_eq!(logged(script), "a/false finally r/true undefined/true t s/true");
}

#[test]
fn for_await_closes_a_sync_iterator_whose_value_is_rejected() {
    let script = "
        function* values() { try { yield 1; yield Promise.reject('bad'); } finally { log('closed'); } }
        (async () => { for await (const value of values()) log(value); })().catch(log)";
    assert_eq!(logged(script), "1 closed bad");
}

#[test]
fn a_rejection_that_is_handled_in_the_same_turn_is_not_reported() {
    let mut cx = Context::new();
    let script = "
        const late = Promise.reject('handled late');
        Promise.resolve().then(() => late.catch(() => {}));
        Promise.reject('first').then(() => {});
        (async () => { await 0; throw 'second'; })();";
    outcome_in(&mut cx, script);
    cx.run_jobs().unwrap();
    let states: Vec<_> = cx.take_unhandled_rejections().iter().map(Promise::state).collect();
    assert_eq!(format!("{states:?}"), r#"[Rejected("first"), Rejected("second")]"#);
    assert!(cx.take_unhandled_rejections().is_empty());
}

#[test]
fn the_host_settles_a_promise_once() {
    let mut cx = Context::new();
    let promise = Promise::new(&mut cx);
    cx.global().set(&mut cx, key!("answer"), promise.clone()).unwrap();
    let doubled = cx.run_script(&Source::new("test.js", "answer.then((n) => n * 2)")).unwrap();
    let doubled = Promise::from_value(&doubled).unwrap();
    cx.run_jobs().unwrap();
    assert!(matches!(doubled.state(), PromiseState::Pending));
    promise.resolve(&mut cx, 21).unwrap();
    promise.reject(&mut cx, Value::NULL);
    cx.run_jobs().unwrap();
    assert_eq!(format!("{:?}", doubled.state()), "Fulfilled(42)");
}

#[test]
fn a_job_that_throws_leaves_the_others_queued() {
    let mut cx = Context::new();
    cx.enqueue_job(|cx| Err(cx.throw("first")));
    outcome_in(&mut cx, "var ran = false; Promise.resolve().then(() => { ran = true; })");
    assert_eq!(format!("{:?}", cx.attempt(Context::run_jobs).unwrap()), r#"Err("first")"#);
    assert_eq!(outcome_in(&mut cx, "ran"), "false");
    cx.run_jobs().unwrap();
    assert_eq!(outcome_in(&mut cx, "ran"), "true");
}

#[test]
fn an_endless_chain_of_jobs_can_be_interrupted() {
    let mut cx = Context::new();
    outcome_in(&mut cx, "(async () => { for (;;) await 0; })()");
    let handle = cx.interrupt_handle();
    cx.enqueue_job(move |_| {
        handle.interrupt();
        Ok(())
    });
    let thrown = cx.run_jobs().unwrap_err();
    assert_eq!(cx.termination(&thrown).map(|(why, _)| why), Some(Termination::Interrupted));
    cx.discard_jobs();
    cx.run_jobs().unwrap();
    assert_eq!(outcome_in(&mut cx, "6 * 7"), "42");
}

#[test]
fn a_long_chain_of_promises_needs_no_stack() {
    let mut cx = Context::new();
    let script = "
        var result, open, last = new Promise((resolve) => { open = resolve; });
        for (let i = 0; i < 30000; i++) last = i % 2 ? last.then((n) => n + 1) : (async (p) => p)(last);
        last.then((n) => { result = n; });
        open(0)";
    outcome_in(&mut cx, script);
    cx.run_jobs().unwrap();
    assert_eq!(outcome_in(&mut cx, "result"), "15000");
}
