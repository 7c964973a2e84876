//! `$262`.

use crate::suite::{Suite, outcome};

#[test]
fn a_new_realm_has_its_own_globals_and_api() {
    let code = "var other = $262.createRealm();
        assert(other.evalScript('var only = 1; Array') === other.global.Array && other.global.Array !== Array);
        assert(other.global.$262 === other && !('only' in $262.global));";
    assert_eq!(outcome("", code), "passed");
}

#[test]
fn buffers_can_be_detached() {
    assert_eq!(outcome("", "var it = new ArrayBuffer(8); $262.detachArrayBuffer(it); assert(it.detached);"), "passed");
}

#[test]
fn the_document_all_object_looks_undefined() {
    let code = "var all = $262.IsHTMLDDA; assert(typeof all === 'undefined' && all !== undefined && all() === null);";
    assert_eq!(outcome("", code), "passed");
}

#[test]
fn an_agent_shares_memory_from_its_own_thread() {
    let code = "$262.agent.start(`$262.agent.receiveBroadcast((buffer, number) => {
            $262.agent.report(Atomics.wait(new Int32Array(buffer), 0, 0) + typeof number + number);
        })`);
        var cells = new Int32Array(new SharedArrayBuffer(4)), report;
        $262.agent.broadcast(cells.buffer, 5n);
        while (Atomics.notify(cells, 0) === 0) $262.agent.sleep(1);
        while ((report = $262.agent.getReport()) === null);
        assert(report === 'okbigint5');";
    assert_eq!(outcome("", code), "passed");
}

#[test]
fn an_exception_in_an_agent_fails_the_test() {
    let code = "$262.agent.start('throw new TypeError(`lost`)'); while (!$262.agent.getReport());";
    assert_eq!(outcome("", code), "in an agent: TypeError: lost");
}

#[test]
fn a_flag_forbids_blocking() {
    let code = "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 1);";
    assert_eq!(outcome("", code), "passed");
    assert!(outcome("flags: [CanBlockIsFalse]", code).starts_with("TypeError"));
}

#[test]
fn stress_collects_without_being_asked() {
    let code = "var held = new WeakRef({});
        Atomics.waitAsync(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1).value.then(() => {
            for (let i = 0; i < 100; i++) (() => {})();
            $DONE(held.deref());
        });";
    let suite = Suite::new();
    suite.test("weak", "flags: [async]", code);
    suite.run(&["--gc-stress"]).expect(0, &["garbage was collected at safe points"]);
    suite.run(&[]).expect(1, &["[object Object]"]);
}
