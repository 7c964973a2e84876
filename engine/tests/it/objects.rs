//! The functions of `Object`.

use crate::script::{check, outcome};

#[test]
fn a_getter_can_change_what_is_still_to_be_listed() {
    assert_eq!(
        outcome(
            "var o = { get a() { delete o.b; o.c = 4; o.d = 5; return 1 }, b: 2, c: 3 }; Object.entries(o).join(' ')"
        ),
        "a,1 c,4"
    );
}

#[test]
fn assigning_copies_strings_before_symbols() {
    assert_eq!(
        outcome(
            "var seen = []; Object.assign(new Proxy({}, { set: (_, key) => seen.push(String(key)) }), { [Symbol('s')]: 1, b: 1, 0: 1 }); seen.join()"
        ),
        "0,b,Symbol(s)"
    );
}

#[test]
fn a_refused_prototype_says_why() {
    assert_eq!(
        outcome("Object.setPrototypeOf(Object.preventExtensions({}), {})"),
        "TypeError: #<Object> is not extensible"
    );
    assert_eq!(outcome("var a = {}; Object.setPrototypeOf(a, Object.create(a))"), "TypeError: Cyclic __proto__ value");
    assert_eq!(
        outcome("Object.setPrototypeOf(Object.prototype, Object.create(null))"),
        "TypeError: Immutable prototype object 'Object.prototype' cannot have their prototype set"
    );
}

#[test]
fn each_kind_has_its_tag() {
    assert_eq!(
        outcome(
            "[null, 1, '', 1n, [], new Proxy([], {}), /a/, new Date(), new Error(), Math, () => {}].map((v) => ({}).toString.call(v).slice(8, -1)).join()"
        ),
        "Null,Number,String,BigInt,Array,Array,RegExp,Date,Error,Math,Function"
    );
}

#[test]
fn objects_behave_as_a_list_of_properties_does() {
    for seed in 1..=3 {
        assert_eq!(outcome(&format!("{}\ncompareWithModel({seed}, 12, 150)", include_str!("object_model.js"))), "1800");
    }
}

#[test]
fn an_object_keeps_its_level_of_integrity() {
    for make in ["[1, 2]", "Object.assign([], { 1e9: 1 })", "{ a: 1 }", "{ 0: 1, 1e9: 2 }", "new Proxy([1], {})"] {
        let script = format!(
            "const it = {make}, seen = [];
             for (const restrict of [Object, Object.preventExtensions, Object.seal, Object.freeze, Object.seal]) {{
                 restrict(it);
                 seen.push(Object.isSealed(it) + Object.isFrozen(it));
             }}
             seen.join('')"
        );
        check(&script, "00122");
    }
    check(
        "const it = Object.seal([1]); Object.defineProperty(it, 0, { writable: false }); Object.isFrozen(it)",
        "false",
    );
}

#[test]
fn an_object_whose_rising_keys_are_deleted_stays_small() {
    let mut cx = espalier_engine::Context::new();
    let mut size_after = |script: &str| {
        cx.eval(script).unwrap();
        cx.collect_garbage();
        cx.heap_size()
    };
    let before = size_after("var byId = {}, list = [];");
    let after = size_after(
        "for (let id = 0; id < 2e5; id++) for (let i = 0, it = byId; i < 2; i++, it = list) { it[id] = id; delete it[id - 3]; }",
    );
    assert!(after < before + 200_000, "{before} bytes, then {after}");
    let keys = crate::script::outcome_in(&mut cx, "`${Object.keys(byId)} ${Object.values(list)} ${list.length}`");
    assert_eq!(keys, "199997,199998,199999 199997,199998,199999 200000");
}
