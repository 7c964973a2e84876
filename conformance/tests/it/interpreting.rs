//! Running a test as its front matter says.

use crate::suite::{PASSES, Suite, outcome};

const SLOPPY: &str = "if (function () { return this; }() === undefined) throw new Error('strict');";
const STRICT: &str = "if (function () { return this; }() !== undefined) throw new Error('sloppy');";

fn negative(phase: &str, kind: &str) -> String {
    format!("negative:\n  phase: {phase}\n  type: {kind}")
}

#[test]
fn a_file_passes_only_if_both_modes_do() {
    assert_eq!(outcome("", PASSES), "passed");
    assert_eq!(outcome("", SLOPPY), "Error: strict [line 4, strict mode only]");
    assert_eq!(outcome("", STRICT), "Error: sloppy [line 4]");
}

#[test]
fn flags_choose_one_mode() {
    assert_eq!(outcome("flags: [noStrict]", SLOPPY), "passed");
    assert_eq!(outcome("flags: [onlyStrict]", STRICT), "passed");
    assert_eq!(outcome("flags: [module]", "assert(this === undefined); export {};"), "passed");
}

#[test]
fn a_raw_test_has_no_harness() {
    assert_eq!(outcome("flags: [raw]", &format!("{SLOPPY} if (this.assert) throw 1;")), "passed");
}

#[test]
fn includes_run_in_order() {
    let suite = Suite::new();
    suite.write("test262/harness/a.js", "var order = 'a';").write("test262/harness/b.js", "order += 'b';");
    suite.test("both", "includes: [a.js, b.js]", "assert(order === 'ab');").test("lost", "includes: [c.js]", PASSES);
    let outcomes = suite.outcomes(&[]);
    assert_eq!(outcomes["both"], "passed");
    assert!(outcomes["lost"].starts_with("cannot read") && outcomes["lost"].contains("c.js"));
}

#[test]
fn each_test_has_a_fresh_realm() {
    let code = "assert(!Object.prototype.mark); Object.prototype.mark = true;";
    Suite::new().test("a", "", code).test("b", "", code).run(&["--jobs", "1"]).expect(0, &["Passed 2 of 2"]);
}

#[test]
fn a_negative_test_needs_the_right_phase_and_type() {
    assert_eq!(outcome(&negative("parse", "SyntaxError"), "let let;"), "passed");
    assert_eq!(outcome(&negative("runtime", "Test262Error"), "throw new Test262Error();"), "passed");
    let late = outcome(&negative("parse", "SyntaxError"), "throw new SyntaxError('late');");
    assert!(late.starts_with("expected SyntaxError in the parse phase, but the runtime phase threw SyntaxError: late"));
    assert!(outcome(&negative("runtime", "TypeError"), "missing;").contains("threw ReferenceError"));
    assert!(outcome(&negative("runtime", "TypeError"), PASSES).ends_with("but nothing was thrown"));
}

#[test]
fn an_async_test_must_say_that_it_is_done() {
    assert_eq!(outcome("flags: [async]", "Promise.resolve().then($DONE);"), "passed");
    assert_eq!(outcome("flags: [async]", "$DONE('no'); $DONE();"), "no");
    assert_eq!(outcome("flags: [async]", PASSES), "the test ended without calling $DONE");
}

#[test]
fn modules_load_from_beside_the_test() {
    let suite = Suite::new();
    suite.test("in/one_FIXTURE", "", "export default 1;").write("test262/test/language/in/two.json", "2");
    let imports = "import one from './one_FIXTURE.js'; import two from './two.json' with { type: 'json' };
        import { own as same } from './static.js'; export const own = {}; assert(one + two === 3 && same === own);";
    suite.test("in/static", "flags: [module]", imports);
    suite.test(
        "in/dynamic",
        "flags: [async]",
        "import('./one_FIXTURE.js').then((it) => $DONE(it.default - 1), $DONE);",
    );
    let unresolved = format!("flags: [module]\n{}", negative("resolution", "SyntaxError"));
    suite.test("in/unresolved", &unresolved, "import { none } from './one_FIXTURE.js';");
    suite.run(&[]).expect(0, &["Passed 3 of 3"]);
}

#[test]
fn a_module_fails_if_it_rejects_or_never_ends() {
    assert_eq!(outcome("flags: [module]", "await 0; throw 7;"), "threw the number 7");
    assert_eq!(outcome("flags: [module]", "await new Promise(() => {});"), "a top-level await never settled");
}

#[test]
fn a_hang_fails_that_test_alone() {
    let suite = Suite::new();
    let outcomes = suite.test("a", "", "for (;;);").test("b", "", PASSES).outcomes(&["--jobs", "1", "--timeout", "3"]);
    assert_eq!([&outcomes["a"], &outcomes["b"]], ["timed out after 3 s", "passed"]);
}

#[test]
fn tail_calls_are_on_only_for_their_feature() {
    let code = "'use strict'; (function down(n) { return n && down(n - 1); })(1e6);";
    let suite = Suite::new();
    suite.test("on", "features: [tail-call-optimization]\nflags: [raw]", code).test("off", "", code);
    suite.run(&[]).expect(1, &["FAIL language/off.js: RangeError", "Passed 1 of 2", "were on for the 1 file of"]);
}
