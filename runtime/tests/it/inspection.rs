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
