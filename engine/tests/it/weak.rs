//! Weak collections, `WeakRef` and `FinalizationRegistry`.

use espalier_engine::Context;

use crate::script::outcome_in;

/// Ends the turn, collects, and runs what that leaves to do.
fn collect(cx: &mut Context) {
    cx.run_jobs().unwrap();
    cx.collect_garbage();
    cx.run_jobs().unwrap();
}

#[test]
fn a_weak_ref_keeps_its_target_until_the_turn_ends() {
    let mut cx = Context::new();
    outcome_in(&mut cx, "var kept = {}, refs = [{}, Symbol(), kept].map((target) => new WeakRef(target))");
    let types = "refs.map((ref) => typeof ref.deref())";
    cx.collect_garbage();
    assert_eq!(outcome_in(&mut cx, types), "object,symbol,object");
    collect(&mut cx);
    assert_eq!(outcome_in(&mut cx, types), "undefined,undefined,object");
}

#[test]
fn a_weak_maps_value_lives_as_long_as_its_key_and_the_map() {
    let mut cx = Context::new();
    let script = "
        var map = new WeakMap(), other = new WeakMap(), kept = {};
        var refs = [[map, kept], [map, {}], [other, kept]].map(([map, key]) => {
            const value = { key };
            map.set(key, value);
            return new WeakRef(value);
        });
        other = null";
    outcome_in(&mut cx, script);
    collect(&mut cx);
    assert_eq!(outcome_in(&mut cx, "refs.map((ref) => ref.deref() !== undefined)"), "true,false,false");
}

#[test]
fn a_registry_reports_each_collected_target_once_unless_it_is_unregistered() {
    let mut cx = Context::new();
    let script = "
        var seen = [], kept = {}, token = {}, registry = new FinalizationRegistry((held) => seen.push(held));
        registry.register({}, 'first');
        registry.register(kept, 'kept', kept);
        registry.register({}, 'withdrawn', token);
        registry.register(Symbol(), 'symbol', {});
        [registry.unregister(token), registry.unregister(token)]";
    assert_eq!(outcome_in(&mut cx, script), "true,false");
    collect(&mut cx);
    collect(&mut cx);
    assert_eq!(outcome_in(&mut cx, "kept = null; seen"), "first,symbol");
    collect(&mut cx);
    assert_eq!(outcome_in(&mut cx, "seen"), "first,symbol,kept");
}

#[test]
fn a_registry_that_is_collected_calls_nothing() {
    let mut cx = Context::new();
    outcome_in(&mut cx, "var calls = 0; new FinalizationRegistry(() => calls++).register({}, 1)");
    collect(&mut cx);
    assert_eq!(outcome_in(&mut cx, "calls"), "0");
}
