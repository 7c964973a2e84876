//! Corners of evaluation that test262 does not reach. The expected values are Node's.

use crate::script::check;

#[test]
fn super_in_a_field_means_the_fields_own_class() {
    for capture in ["", "() => super.toString;"] {
        let script = format!(
            "({{ __proto__: {{ x: 'outer' }}, m() {{ super.x; {capture}
                 class Inner {{ a = super.x; }} Object.setPrototypeOf(Inner.prototype, {{ x: 'inner' }});
                 return new Inner().a; }} }}).m()"
        );
        check(&script, "inner");
    }
}

#[test]
fn a_scripts_constants_keep_their_values_and_their_dead_zone() {
    let script = "const read = () => [list[0], list.length, twice(0.25)], seen = [];
        try { read(); } catch (error) { seen.push(error.name); }
        const list = [1], twice = (n) => 2 * n;
        seen.push(read(), (() => { list[1] = twice(1.5); return list; })()); seen.join(' ')";
    check(script, "ReferenceError 1,1,0.5 1,3");
}

#[test]
fn iterating_an_array_follows_each_change_to_its_iterator() {
    let script =
        "const list = [1], seen = [], look = () => { for (let i = 0; i < 2; i++) { const [x] = list; seen.push(x); } };
        const above = Object.getPrototypeOf(list.values()), { next } = above, { values } = list;
        look(); above.next = () => ({ value: 2 }); look(); above.next = next; look();
        Array.prototype[Symbol.iterator] = function* () { yield 3; }; look(); Array.prototype[Symbol.iterator] = values;
        look(); Iterator.prototype.return = () => (seen.push('r'), {}); look(); seen.join('')";
    check(script, "1122113311r1r1");
}

#[test]
fn the_length_of_a_typed_array_follows_its_buffer_and_its_getter() {
    let script = "const buffer = new ArrayBuffer(4, { maxByteLength: 8 }), view = new Uint8Array(buffer), seen = [];
        const look = () => { for (let i = 0; i < 3; i++) seen.push(view.length); };
        look(); buffer.resize(6); look();
        Object.defineProperty(Object.getPrototypeOf(Uint8Array.prototype), 'length', { get: () => 7 }); look();
        Object.defineProperty(view, 'length', { value: 8 }); look(); seen.join('')";
    check(script, "444666777888");
}

#[test]
fn small_bigints_compute_as_large_ones_do() {
    // Scaling both sides by 2¹²⁸ takes the general path.
    let script = "const edges = [0n, 1n, 7n, 2n ** 63n, 2n ** 64n - 1n].flatMap((n) => [n, -n]), big = 2n ** 128n;
        edges.every((a) => edges.every((b) => (a + b) * big === a * big + b * big && a * b * big === a * big * b &&
            (a & b) * big === (a * big & b * big) && (a ^ b) * big === (a * big ^ b * big) &&
            a << 62n === a * big >> 66n && a >> 3n === a * big >> 131n &&
            (!b || a / b === a * big / (b * big) && a % b * big === a * big % (b * big))))";
    check(script, "true");
}

#[test]
fn a_long_bigint_reads_back() {
    check("const n = 7n ** 30000n; BigInt(`${n}`) === n && BigInt('1' + '0'.repeat(9000)) === 10n ** 9000n", "true");
}

#[test]
fn assigning_to_a_sparse_object_respects_attributes_and_setters() {
    let script = "const list = []; list[1e6] = 1; list[2e6] = 2; list[1e6] = 3;
        Object.defineProperty(list, 5, { value: 4 }); list[5] = 0;
        Object.setPrototypeOf(list, { set 9(value) { this[1e6] += value; } }); list[9] = 10;
        JSON.stringify([list.length, list[5], Object.entries(list)])";
    check(script, r#"[2000001,4,[["1000000",13],["2000000",2]]]"#);
}

#[test]
#[cfg(feature = "intl")]
fn date_and_time_styles_choose_the_fields() {
    let script = "['full', 'medium', 'short'].map((style) =>
        new Date(1e12).toLocaleString('en-US', { dateStyle: style, timeStyle: style, timeZone: 'UTC' })).join('|')";
    check(
        script,
        "Sunday, September 9, 2001 at 1:46:40 AM Coordinated Universal Time|Sep 9, 2001, 1:46:40 AM|9/9/01, 1:46 AM",
    );
}

#[test]
fn a_call_site_tells_the_method_from_its_class() {
    let script =
        "Error.prepareStackTrace = (_, [site]) => [site.getTypeName(), site.getFunctionName(), site.isToplevel()];
        new (class Cart { add() { return new Error().stack; } })().add()";
    check(script, "Cart,add,false");
}

#[test]
fn a_call_site_tells_the_method_from_a_class_whose_name_is_not_ascii() {
    let script = "Error.prepareStackTrace = (_, [site]) => `${site.getTypeName()}|${site.getMethodName()}`;
        class Größe { add() { return new Error().stack; } }
        class 𠮷車 extends Größe {}
        [new Größe().add(), new 𠮷車().add()]";
    check(script, "Größe|add,𠮷車|add");
}

#[test]
fn a_call_site_keeps_the_dots_inside_its_names() {
    let script = "Error.prepareStackTrace = (_, [site]) => `${site.getTypeName()}|${site.getFunctionName()}`;
        const shelf = { 'a.b'() { 'use strict'; return new Error().stack; } }, loose = shelf['a.b'];
        const Dotted = Object.defineProperty(class { add() { return new Error().stack; } }, 'name', { value: 'shop.Cart' });
        [shelf['a.b'](), loose(), new Dotted().add()]";
    check(script, "Object|a.b,null|a.b,shop.Cart|add");
}

#[test]
fn a_private_name_tells_evaluations_apart_after_it_has_been_cached() {
    let script = "const make = () => class { #x = 1; #m() {} static has = (it) => [#x in it, #m in it]; };
        const First = make(), first = new First(), before = [First.has(first), First.has(first)], Second = make();
        [before, Second.has(first), First.has(first), Second.has(new Second())].join(' ')";
    check(script, "true,true,true,true false,false true,true true,true");
}

#[test]
fn each_cargo_feature_decides_whether_its_global_exists() {
    let expected =
        format!("{},{},{}", cfg!(feature = "intl"), cfg!(feature = "temporal"), cfg!(feature = "webassembly"));
    check("['Intl', 'Temporal', 'WebAssembly'].map((name) => name in globalThis)", &expected);
}

#[cfg(not(feature = "intl"))]
#[test]
fn without_intl_dates_and_strings_know_no_locale() {
    check("new Date(0).toLocaleDateString('de') === new Date(0).toDateString()", "true");
    check(r"['a'.localeCompare('B'), '\u00e9'.localeCompare('e\u0301'), 'i'.toLocaleUpperCase('tr')]", "1,0,I");
}
