//! Generator objects, iterator helpers and disposable stacks.

use crate::promises::logged;
use crate::script::outcome;

/// Counts from 0 to `end`, and logs when it ends or is closed.
const COUNT: &str = "
    function* count(name, end = Infinity) { try { for (let n = 0; n < end; n++) yield n; } finally { log(name); } }";

#[test]
fn a_generator_cannot_resume_itself() {
    let script = "var self = (function* () { self.next(); })(); self.next()";
    assert_eq!(outcome(script), "TypeError: Generator is already running");
}

#[test]
fn a_generator_that_is_closed_before_its_start_never_runs() {
    let script = "const it = count('ran'); log(it.return(5).value); log(it.next().done)";
    assert_eq!(logged(&format!("{COUNT}{script}")), "5 true");
}

#[test]
fn helpers_are_lazy_and_close_their_source() {
    let script = "log(count('outer').drop(1).filter((n) => n % 2).flatMap((n) => count('inner', n)).map(String).take(3).toArray())";
    assert_eq!(logged(&format!("{COUNT}{script}")), "inner inner outer 0,0,1");
}

#[test]
fn only_chunks_and_a_first_window_may_be_short() {
    let script = "
        const show = (iterator) => log(iterator.toArray().join('|') || 'none'), of = (...values) => values.values();
        show(of(1, 2, 3).chunks(2));
        show(of(1, 2, 3).windows(2, 'allow-partial'));
        show(of(1).windows(2));
        show(of(1).windows(2, 'allow-partial'))";
    assert_eq!(logged(script), "1,2|3 1,2|2,3 none 1");
}

#[test]
fn zip_closes_the_other_inputs_last_first() {
    let script = "
        log(Iterator.zip([count('a'), count('short', 1), count('b')]).toArray().join('|'));
        log(JSON.stringify(Iterator.zipKeyed({ x: [1], y: [2, 3] }, { mode: 'longest', padding: { x: 0 } }).toArray()));
        try { Iterator.zip([[], count('c')], { mode: 'strict' }).next(); } catch (error) { log(error.name); }";
    assert_eq!(logged(&format!("{COUNT}{script}")), r#"short b a 0,0,0 [{"x":1,"y":2},{"x":0,"y":3}] c TypeError"#);
}

#[test]
fn a_deep_pile_of_helpers_is_a_range_error() {
    let script = "let it = [1].values(); for (let i = 0; i < 400000; i++) it = it.drop(0); it.next()";
    assert_eq!(outcome(script), "RangeError: Maximum call stack size exceeded");
}

#[test]
fn a_stack_disposes_last_first_and_keeps_every_error() {
    let script = "
        const stack = new DisposableStack();
        stack.defer(() => { throw 'first'; });
        stack.use({ name: 'used', [Symbol.dispose]() { log(this.name); } });
        stack.adopt('second', (value) => { throw value; });
        const heir = stack.move();
        stack.dispose();
        log(stack.disposed);
        try { heir.dispose(); } catch ({ error, suppressed }) { log(`${error}/${suppressed}`); }";
    assert_eq!(logged(script), "true used first/second");
}

#[test]
fn an_async_stack_waits_for_each_resource() {
    let script = "
        const stack = new AsyncDisposableStack();
        stack.use({ [Symbol.dispose]() { log('sync'); return new Promise(() => {}); } });
        stack.defer(async () => { await 0; await 0; log('slow'); throw 'failed'; });
        stack.disposeAsync().catch(log)";
    assert_eq!(logged(script), "slow sync failed");
}
