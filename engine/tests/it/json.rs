//! `JSON`.

use espalier_engine::Context;
use fastrand::Rng;

use crate::script::outcome;

#[test]
fn a_syntax_error_says_what_is_wrong_and_where() {
    assert_eq!(outcome("JSON.parse('')"), "SyntaxError: Unexpected end of JSON input");
    assert_eq!(
        outcome(r#"JSON.parse('{"a":1,}')"#),
        "SyntaxError: Expected double-quoted property name in JSON at position 7"
    );
    assert_eq!(
        outcome("JSON.parse('[1 2]')"),
        "SyntaxError: Expected ',' or ']' after array element in JSON at position 3"
    );
    assert_eq!(outcome("JSON.parse('[1,]')"), r#"SyntaxError: Unexpected token ']', "[1,]" is not valid JSON"#);
    assert_eq!(outcome(r#"JSON.parse('"\\u12G4"')"#), "SyntaxError: Bad Unicode escape in JSON at position 5");
    assert_eq!(outcome("JSON.parse('01')"), "SyntaxError: Unexpected number in JSON at position 1");
    assert_eq!(
        outcome("JSON.parse('1 2')"),
        "SyntaxError: Unexpected non-whitespace character after JSON at position 2"
    );
    assert_eq!(outcome("JSON.parse(undefined)"), r#"SyntaxError: "undefined" is not valid JSON"#);
    assert_eq!(
        outcome(r#"JSON.parse('{"aaaaaaaaaaaaaaaaaaaaaaaa":x,"bbbbbbbbbbbbbbbbbbbbbbbbbbbbbb":1}')"#),
        r#"SyntaxError: Unexpected token 'x', ..."aaaaaaaa":x,"bbbbbbb"... is not valid JSON"#
    );
}

#[test]
fn repeated_and_index_keys_are_never_taken_for_a_known_shape() {
    assert_eq!(
        outcome(
            r#"JSON.stringify(JSON.parse('[{"a":1,"a":2},{"a":3,"a":4},{"b":1,"0":2},{"b":3,"0":4},{"__proto__":1}]'))"#
        ),
        r#"[{"a":2},{"a":4},{"0":2,"b":1},{"0":4,"b":3},{"__proto__":1}]"#
    );
}

#[test]
fn a_circle_is_described_by_its_path() {
    assert_eq!(
        outcome("var a = []; a[0] = a; JSON.stringify(a)"),
        "TypeError: Converting circular structure to JSON\n    --> starting at object with constructor 'Array'\n    --- index 0 closes the circle"
    );
    assert_eq!(
        outcome("var a = { b: { c: [{ d: { e: {} } }] } }; a.b.c[0].d.e.f = a; JSON.stringify(a)"),
        "TypeError: Converting circular structure to JSON\n    --> starting at object with constructor 'Object'\n    |     property 'b' -> object with constructor 'Object'\n    |     property 'c' -> object with constructor 'Array'\n    |     ...\n    |     property 'e' -> object with constructor 'Object'\n    --- property 'f' closes the circle"
    );
    assert_eq!(
        outcome(
            "var all = [{}]; for (var i = 0; i < 40; i++) all.push(all[i].k = {}); all[40].k = all[39]; JSON.stringify(all[0])"
        ),
        "TypeError: Converting circular structure to JSON\n    --> starting at object with constructor 'Object'\n    |     property 'k' -> object with constructor 'Object'\n    --- property 'k' closes the circle"
    );
}

#[test]
fn an_object_that_changes_while_it_is_written_keeps_its_list_of_keys() {
    assert_eq!(
        outcome(
            "var o = { a: { toJSON() { delete o.b; o.c = 5; o.d = 6; return 0 } }, b: 1, c: 2 }; JSON.stringify(o)"
        ),
        r#"{"a":0,"c":5}"#
    );
}

#[test]
fn only_lone_surrogates_are_escaped() {
    assert_eq!(outcome(r"JSON.stringify('\ud83d\ude00\ud83d \ude00é\x1f')"), r#""😀\ud83d \ude00é\u001f""#);
}

#[test]
fn indentation_leaves_empty_containers_closed() {
    assert_eq!(
        outcome("JSON.stringify({ a: [], b: { c: undefined }, d: [1, { 2: () => {}, 3: null }] }, null, 1)"),
        "{\n \"a\": [],\n \"b\": {},\n \"d\": [\n  1,\n  {\n   \"3\": null\n  }\n ]\n}"
    );
}

#[test]
fn a_reviver_sees_the_source_and_raw_json_writes_it_back() {
    let script = r#"JSON.stringify(JSON.parse('{"a": [12345678901234567890, 1.0]}',
        (key, value, { source }) => (source ? JSON.rawJSON(source) : value)))"#;
    assert_eq!(outcome(script), r#"{"a":[12345678901234567890,1.0]}"#);
}

#[test]
fn any_depth_is_parsed_and_too_much_depth_is_not_written() {
    let deep = "var text = '['.repeat(1e5) + ']'.repeat(1e5), deep = JSON.parse(text);";
    let overflow = "RangeError: Maximum call stack size exceeded";
    assert_eq!(outcome(&format!("{deep} for (var n = 0; deep; deep = deep[0]) n++; n")), "100000");
    assert_eq!(outcome(&format!("{deep} JSON.stringify(deep)")), overflow);
    assert_eq!(outcome(&format!("{deep} JSON.parse(text, (key, value) => value)")), overflow);
}

#[test]
fn an_array_too_long_for_any_string_fails_at_once() {
    assert_eq!(outcome("JSON.stringify(new Array(2 ** 32 - 1))"), "RangeError: Invalid string length");
}

fn one_of(random: &mut Rng, letters: &str) -> Option<char> {
    letters.chars().nth(random.usize(..letters.chars().count()))
}

/// Keys come from a small set, so that objects often have the same ones.
fn sample(random: &mut Rng, depth: u32) -> serde_json::Value {
    let string = |random: &mut Rng, longest| -> String {
        (0..random.u32(0..=longest)).filter_map(|_| one_of(random, "abc\"\\\n\u{1}é€😀")).collect()
    };
    match random.u32(0..if depth == 0 { 5 } else { 9 }) {
        0 => serde_json::Value::Null,
        1 => random.bool().into(),
        2 => random.i64(-(1 << 40)..1 << 40).into(),
        3 => (f64::from(random.i16(..)) + 0.25).into(),
        4 => string(random, 8).into(),
        5 | 6 => (0..random.u32(0..5)).map(|_| sample(random, depth - 1)).collect(),
        _ => (0..random.u32(0..5)).map(|_| (string(random, 2), sample(random, depth - 1))).collect(),
    }
}

#[test]
fn parsing_and_writing_gives_the_compact_text_back() {
    let (mut cx, mut random) = (Context::new(), Rng::with_seed(3));
    for _ in 0..500 {
        let data = sample(&mut random, 5);
        let parsed = cx.parse_json(&format!("{data:#}").into()).unwrap();
        assert_eq!(cx.to_json(&parsed).unwrap().unwrap().to_string(), data.to_string());
    }
}

#[test]
fn a_damaged_text_is_rejected_exactly_when_another_parser_rejects_it() {
    let (mut cx, mut random) = (Context::new(), Rng::with_seed(4));
    for _ in 0..5000 {
        let mut text: Vec<_> = sample(&mut random, 2).to_string().chars().collect();
        let at = random.usize(..text.len());
        text.splice(at..at + random.usize(0..2), one_of(&mut random, "[]{},:\"\\-+.0u \t"));
        let text: String = text.into_iter().collect();
        let ours = cx.attempt(|cx| cx.parse_json(&text.as_str().into())).unwrap();
        assert_eq!(ours.is_ok(), serde_json::from_str::<serde_json::Value>(&text).is_ok(), "{text}");
    }
}
