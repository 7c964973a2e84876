//! A generator goes on where it stopped, whatever has changed meanwhile.

use crate::script::check;

/// Runs `body` as a generator that is resumed with 1, 2, 3…, and checks what it passes to `log`.
#[track_caller]
fn check_log(body: &str, expected: &str) {
    let script = format!(
        "const seen = [], log = (...values) => seen.push(...values), running = (function* () {{ {body} }})();
         for (let turn = 0; !running.next(turn).done; turn++);
         seen.join(' ')"
    );
    check(&script, expected);
}

#[test]
fn a_case_goes_on_after_its_variable_has_changed() {
    check_log("let a = true; switch (true) { case a: a = false; yield; log('case'); } log(yield)", "case 2");
    check_log("let a = 0; switch (1) { case a: log('a'); break; default: a = 1; yield; log('default'); }", "default");
    check_log("let a = 1; switch (a) { case 1: a = 2; yield; log('one'); break; case 2: log('two'); }", "one");
}

#[test]
fn a_case_that_did_not_match_is_not_tested_again() {
    check_log("let a = 0; switch (1) { case a: log('a'); break; case (a = 1, yield): log('yield'); }", "yield");
    check_log(
        "let a = 2; switch (a) { case (a = 1, yield): log('first'); break; case yield: log('second'); }",
        "second",
    );
}

#[test]
fn a_replay_falls_through_cases_and_keeps_their_dead_zones() {
    let body = "for (const start of [0, 1]) switch (start) {
        case 0: let a = yield; log(a);
        case 1: yield; try { log(a); } catch (error) { log(error.name); } }";
    check_log(body, "1 1 ReferenceError");
}

#[test]
fn branches_and_loops_go_on_after_their_conditions_have_changed() {
    check_log("let a = 1; if (a) { a = 0; yield; log('then'); } else log('else');", "then");
    check_log("let a = 1; log(a ? (a = 0, yield) : 'else', a || (a = 5, yield), a && (a = 0, yield));", "1 2 3");
    check_log("let a = 1; while (a) { a = 0; yield; log('round'); }", "round");
    check_log("for (let i = 0, end = 1; i < end; i++) { end = 0; yield; log(i); }", "0");
    check_log("let a; let { b = (a = 7, yield) } = { b: a }; log(b);", "1");
}

#[test]
fn operands_keep_the_values_that_they_had() {
    check_log(
        "let a = 5; log(a + (a = 0, yield), [a, (a = 9, yield), a], `${a}-${(a = 0, yield)}-${a}`);",
        "6 0,2,9 9-3-0",
    );
    check_log("let a = 1; log(a - (yield) - (a = 5, yield) * a < (yield), null ?? (yield) ?? (yield));", "true 4");
    check_log("let f = log; f((f = null, yield));", "1");
}

#[test]
fn each_of_many_suspensions_is_reached_once() {
    let many = |part: &str| part.repeat(3000);
    check_log(&format!("let sum = 0; {} log(sum);", many("sum += yield;")), "4501500");
    check_log(&format!("log([{}].reduce((a, b) => a + b));", many("yield,")), "4501500");
    check_log(&format!("log(Math.max({}));", many("yield,")), "3000");
    check_log(&format!("log(`{}`.length);", many("${(yield) % 10}")), "3000");
    check_log(&format!("log({} 0);", many("(yield) + ")), "4501500");
    check_log(&format!("log({} 0);", "(yield) > 499 && (yield) || ".repeat(600)), "501");
    check_log(&format!("{} log('none');", "if ((yield) === 500) log(yield); else ".repeat(600)), "501");
    check_log(&format!("switch (2500) {{ {} }}", many("case yield: log('found'); break;")), "found");
}

#[test]
fn constant_cases_match_as_strict_equality_does() {
    let script = "const find = (value) => { switch (value) {
            case 1e9: return 0; case -1: return 1; case 0: return 2; case 0.5: return 3; case '1': return 4;
            case null: return 5; case undefined: return 6; case true: return 7; case -1: return 8; default: return 9; } };
        [1e9, -1, -0, 0.5, '1', null, undefined, true, 1, NaN, false, {}, 0n, 5e8 * 2].map(find).join('')";
    check(script, "01234567999990");
}
