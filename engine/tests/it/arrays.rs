//! `Array`: what test262 leaves open.

use crate::script::{check, is_interruptible};

#[test]
fn an_array_inside_itself_joins_as_nothing() {
    check("var a = [1, 2]; a.push(a, [3, a]); a.join('-')", "1-2--3,");
    check("var a = [1]; a.push(a); a.toLocaleString()", "1,");
    check("var inner = [{}, 1]; [inner, inner].join(';')", "[object Object],1;[object Object],1");
}

#[test]
fn a_join_that_threw_is_forgotten() {
    check("var a = [{ toString() { throw 1; } }]; try { a.join(); } catch {} a[0] = [7]; a.join()", "7");
}

#[test]
fn join_writes_every_integer() {
    check("[0, -0, -1, 2 ** 31 - 1, -(2 ** 31), 2 ** 31, 1.5].join()", "0,0,-1,2147483647,-2147483648,2147483648,1.5");
}

#[test]
fn nesting_that_is_too_deep_is_a_range_error() {
    let overflow = "RangeError: Maximum call stack size exceeded";
    check("var a = []; a[0] = a; a.flat(Infinity)", overflow);
    check("var a = []; for (var i = 0; i < 2e5; i++) a = [a]; a.join()", overflow);
}

#[test]
fn impossible_sizes_are_refused_before_any_work() {
    for method in ["fill(0)", "toReversed()", "toSorted()", "with(0, 0)", "toSpliced()"] {
        check(&format!("Array(2 ** 32 - 1).{method}"), "RangeError: Invalid array length");
    }
    check("Array.from({ length: 2 ** 32 - 1 })", "RangeError: Invalid array length");
    check("Array(2 ** 32 - 1).join()", "RangeError: Invalid string length");
}

#[test]
fn the_gaps_of_a_sparse_array_are_skipped() {
    let sparse = |expression: &str| format!("var a = ['b']; a[2 ** 32 - 2] = 'a'; {expression}");
    check(&sparse("[a.indexOf('a'), a.lastIndexOf('b'), a.includes('c'), a.join('')]"), "4294967294,0,false,ba");
    check(&sparse("Object.entries(a.map((x) => x + x))"), "0,bb,4294967294,aa");
    check(&sparse("[Object.keys(a.slice(1)), Object.keys(a.concat()), a.flat()]"), "4294967293,0,4294967294,b,a");
    check(&sparse("Object.entries(a.sort())"), "0,a,1,b");
}

#[test]
fn an_element_that_a_callback_adds_to_a_gap_is_visited() {
    let code = "var a = [0], seen = []; a[5000] = 0; a.length = 1e6;
        a.forEach((_, index) => { seen.push(index); if (index === 5000) a[9000] = 0; }); seen";
    check(code, "0,5000,9000");
}

#[test]
fn endless_loops_over_array_likes_can_be_interrupted() {
    for method in ["indexOf", "lastIndexOf", "includes", "reverse", "shift", "sort", "flat"] {
        assert!(is_interruptible(&format!("[].{method}.call({{ length: 2 ** 53 - 1 }}, Array)")), "{method}");
    }
}

#[test]
fn sorting_is_stable_for_every_length_and_pattern() {
    let code = "var wrong = [], seed = 1;
        var patterns = [() => (seed = seed * 48271 % 2147483647) % 9, (i) => -i >> 1, (i) => i % 50, (i) => -i % 70];
        for (var length of [0, 1, 2, 31, 32, 33, 64, 65, 200, 777]) for (var key of patterns) {
            var a = Array.from({ length }, (_, i) => [key(i), i]).sort((x, y) => x[0] - y[0]);
            var ordered = a.every((x, i) => i === 0 || (x[0] - a[i - 1][0] || x[1] - a[i - 1][1]) > 0);
            if (!ordered || a.length !== length) wrong.push(length);
        }
        wrong.length";
    check(code, "0");
}

#[test]
fn an_inconsistent_comparator_loses_no_element() {
    let code = "var seed = 1, a = Array.from({ length: 500 }, (_, i) => i);
        a.sort(() => (seed = seed * 48271 % 2147483647) % 3 - 1);
        a.sort((x, y) => x - y).filter((x, i) => x === i).length";
    check(code, "500");
}

#[test]
fn careless_comparators_give_what_they_give_in_node() {
    check("[3, 1, 2].sort((a, b) => a > b)", "3,1,2");
    check("[3, 1, 2].sort(() => -1)", "2,1,3");
}

#[test]
fn a_comparator_that_throws_leaves_the_array_as_it_was() {
    check(
        "var a = [3, 1, 2], n = 0; try { a.sort((x, y) => { if (n++) throw 0; return x - y; }); } catch {} a",
        "3,1,2",
    );
}

#[test]
fn an_argument_that_shrinks_the_array_is_survived() {
    let shrinking = |call: &str| format!("var a = [1, 2, 3, 4], n = {{ valueOf: () => a.length = 1 }}; a.{call}");
    check(&shrinking("fill(9, n)"), "1,9,9,9");
    check(&shrinking("slice(n).length"), "3");
    check(&shrinking("copyWithin(n, 0)"), "1,1");
    check(&shrinking("splice(n, 1); a.length"), "3");
    check(&shrinking("indexOf(4, n)"), "-1");
    check(&shrinking("includes(undefined, n)"), "true");
}

#[test]
fn a_patched_species_is_noticed() {
    let code = "[1].slice(); class Other extends Array {}
        Object.defineProperty(Array, Symbol.species, { get: () => Other }); [1].slice() instanceof Other";
    check(code, "true");
}

#[test]
fn errors_name_the_method() {
    check("[].map.call(null)", "TypeError: Array.prototype.map called on null or undefined");
}
