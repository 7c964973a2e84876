//! Showing and copying values.

use espalier_engine::Source;
use espalier_runtime::{InspectOptions, Runtime, inspect};

use crate::capture::Captured;

fn show(code: &str, options: &InspectOptions) -> String {
    let mut runtime = Runtime::builder().build();
    let cx = runtime.context();
    let value = cx.run_script(&Source::new("test.js", code)).unwrap();
    inspect(cx, &value, options).unwrap()
}

fn printed(code: &str) -> String {
    let mut captured = Captured::new(Runtime::builder());
    captured.run(code);
    captured.text()
}

fn with_private_fields() -> InspectOptions {
    InspectOptions { show_private: true, ..InspectOptions::default() }
}

#[test]
fn private_fields_show_only_when_the_host_asks() {
    let code = "class Cart { #items = []; owner = 1; #add() {} get #size() {} static #count = 0 }; [new Cart(), Cart]";
    assert_eq!(show(code, &with_private_fields()), "[ Cart { #items: [], owner: 1 }, [class Cart] { #count: 0 } ]");
    assert_eq!(show(code, &InspectOptions::default()), "[ Cart { owner: 1 }, [class Cart] ]");
}

#[test]
fn a_custom_method_cannot_pass_on_the_right_to_see_private_fields() {
    let code = "class Safe { #pin = 1234 }
        ({ [Symbol.for('nodejs.util.inspect.custom')]: (depth, options, inspect) => inspect(new Safe(), options) })";
    assert_eq!(show(code, &with_private_fields()), "Safe {}");
}

#[test]
fn a_long_list_is_shown_without_listing_its_indices() {
    let mut runtime = Runtime::builder().build();
    let cx = runtime.context();
    let value = cx.run_script(&Source::new("test.js", "new Uint8Array(20_000_000)")).unwrap();
    // The keys alone would take 160 MB.
    cx.set_max_heap(40 << 20);
    let options = InspectOptions { max_array_length: 1, ..InspectOptions::default() };
    assert_eq!(inspect(cx, &value, &options).unwrap(), "Uint8Array(20000000) [ 0, ... 19999999 more items ]");
}

#[test]
fn a_custom_method_that_never_ends_is_a_range_error() {
    let code = "const endless = () => ({ [Symbol.for('nodejs.util.inspect.custom')]: endless });
        try { console.log(endless()); } catch (error) { console.log(error.name); }";
    assert_eq!(printed(code), "RangeError\n");
}

#[test]
fn data_of_any_depth_can_be_cloned() {
    let code = "let list = null, length = 0;
        for (let i = 0; i < 100_000; i++) list = { next: [list] };
        for (let copy = structuredClone(list); copy; copy = copy.next[0]) length++;
        console.log(length);";
    assert_eq!(printed(code), "100000\n");
}

#[test]
fn facts_about_the_machine_need_a_grant() {
    let code = "import os from 'node:os';
        for (const name of ['hostname', 'userInfo', 'totalmem']) try { os[name](); } catch (e) { console.log(e.code); }";
    assert_eq!(printed(code), "ERR_ACCESS_DENIED\n".repeat(3));
}

#[test]
fn a_context_without_a_runtime_can_be_inspected_even_if_a_custom_method_fails() {
    let mut cx = espalier_engine::Context::new();
    let code = "({ [Symbol.for('nodejs.util.inspect.custom')](depth, options, inspect) {
                  try { inspect.defaultOptions = 1 } catch (error) { return error.code }
                } })";
    let value = cx.run_script(&Source::new("test.js", code)).unwrap();
    assert_eq!(inspect(&mut cx, &value, &InspectOptions::default()).unwrap(), "ERR_INVALID_ARG_TYPE");
}

#[cfg(feature = "temporal")]
#[test]
fn temporal_objects_show_their_class_and_their_iso_text() {
    let code = "class Day extends Temporal.PlainDate { note = 1; toString() { throw 1 } }
        const zoned = Temporal.ZonedDateTime.from('2024-03-04T05:06[Europe/Paris][u-ca=hebrew]');
        console.log(zoned, [Temporal.Duration.from('P1D')], { a: { b: { c: zoned.toPlainTime() } } });
        console.log(new Day(2024, 3, 4), Object.setPrototypeOf(zoned.toInstant(), null));";
    let expected = "Temporal.ZonedDateTime 2024-03-04T05:06:00+01:00[Europe/Paris][u-ca=hebrew] [ Temporal.Duration P1D ] \
        { a: { b: { c: Temporal.PlainTime 05:06:00 } } }\n\
        Day [Temporal.PlainDate] 2024-03-04 { note: 1 } [Temporal.Instant: null prototype] 2024-03-04T04:06:00Z\n";
    assert_eq!(printed(code), expected);
}

#[cfg(feature = "temporal")]
#[test]
fn temporal_objects_are_compared_by_value_and_cannot_be_cloned() {
    let code =
        "const { isDeepStrictEqual } = process.getBuiltinModule('util'), day = new Temporal.PlainDate(2024, 3, 4);
        console.log(...['P0D', 'P1D'].map((duration) => isDeepStrictEqual([day], [day.add(duration)])));
        try { structuredClone(day) } catch (error) { console.log(error.name, error.message) }";
    assert_eq!(printed(code), "true false\nDataCloneError [object Temporal.PlainDate] could not be cloned.\n");
}
