//! `Intl.NumberFormat` and `Intl.PluralRules`, where Node cannot be the reference.

use espalier_engine::{Context, Termination};

use crate::script::{check, outcome_in};

#[test]
fn a_unit_without_names_is_its_symbol_outside_english() {
    let script = "[['de', 'megabyte'], ['de', 'celsius'], ['ko', 'gigabit'], ['tr', 'percent']]
        .map(([locale, unit]) => (2).toLocaleString(locale, { style: 'unit', unit, unitDisplay: 'long' })).join('|')";
    check(script, "2 MB|2 °C|2Gb|%2");
}

#[test]
fn a_percentage_keeps_its_divisor() {
    check("(2).toLocaleString('en', { style: 'unit', unit: 'percent-per-year' })", "2%/y");
}

#[test]
fn an_increment_alone_rounds_whole_numbers() {
    check("(1234.5).toLocaleString('en', { roundingIncrement: 50 })", "1,250");
}

#[test]
fn plural_rules_see_all_digits() {
    let script = "const rules = new Intl.PluralRules('ru');
        [10n ** 30n + 1n, '1000000000000000000000022', 10n ** 30n].map((number) => rules.select(number)).join()";
    check(script, "one,few,many");
}

#[test]
fn a_range_with_equal_ends_has_their_category() {
    check("new Intl.PluralRules('en').selectRange(1, 1.0001)", "one");
}

#[test]
fn kept_formatters_follow_the_default_locale() {
    let script = "(1.5).toLocaleString() + ' ' + (1.5).toLocaleString(undefined, { style: 'percent' })";
    let mut cx = Context::new();
    assert_eq!(outcome_in(&mut cx, script), "1.5 150%");
    assert!(cx.set_default_locale("tr"));
    assert_eq!(outcome_in(&mut cx, script), "1,5 %150");
}

#[test]
fn the_parts_of_a_long_number_count_towards_the_heap_limit() {
    let mut cx = Context::builder().max_heap(4 << 20).build();
    let error = cx.eval("new Intl.NumberFormat().formatToParts(1n << 200000n)").unwrap_err();
    assert_eq!(error.termination(), Some(Termination::HeapLimit));
}
