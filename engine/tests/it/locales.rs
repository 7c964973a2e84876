//! Language tags and the default locale. What agrees with Node is in the command's `cases/intl`.

use espalier_engine::Context;

use crate::script::{check, check_json, is_interruptible, outcome_in};

const RESOLVED: &str = "new Intl.DisplayNames([], { type: 'region' }).resolvedOptions().locale";

#[test]
fn the_default_locale_is_set_only_to_one_with_data() {
    let mut cx = Context::new();
    assert_eq!(outcome_in(&mut cx, RESOLVED), "en-US");
    assert!(cx.set_default_locale("IW-il-u-nu-arab"));
    assert!(!cx.set_default_locale("tlh"));
    assert!(!cx.set_default_locale("de_DE"));
    assert_eq!(outcome_in(&mut cx, RESOLVED), "he-IL");
}

#[test]
fn a_posix_name_becomes_a_tag() {
    let mut cx = Context::new();
    for (value, tag) in [
        ("de_AT.UTF-8", "de-AT"),
        ("de_DE.UTF-8@euro", "de-DE-x-lvariant-euro"),
        ("ca_ES@valencia", "ca-ES-valencia"),
        ("zh_TW.Big5", "zh-TW"),
        ("DE_us", "de-US"),
        ("fr_FR@?", "fr-FR"),
        ("en_US_POSIX", "en-US"),
    ] {
        cx.set_locale_variable(value);
        assert_eq!(outcome_in(&mut cx, RESOLVED), tag);
    }
}

#[test]
fn a_posix_name_without_data_gives_american_english() {
    let mut cx = Context::new();
    for value in ["C", "C.UTF-8", "POSIX", "", "xx_YY", "nonsense", "toolongtobealanguage", "/usr/é", "@", "."] {
        assert!(cx.set_default_locale("de"));
        cx.set_locale_variable(value);
        assert_eq!(cx.default_locale(), "en-US", "{value}");
    }
}

#[test]
fn a_language_may_have_up_to_eight_letters() {
    check_json(
        "Intl.getCanonicalLocales(['ENOCHIAN-latn-dd', 'en-t-Enochian-gb-x-t-qaa', 'posix', 'qaa', 'Posix'])",
        r#"["enochian-Latn-DE","en-t-enochian-gb-x-t-qaa","posix","qaa"]"#,
    );
    check("new Intl.Locale('en-GB', { language: 'Posix' }).maximize().baseName", "posix-GB");
    check("new Intl.Locale('posix-GB', { language: 'en' }).maximize()", "en-Latn-GB");
}

#[test]
fn a_tag_that_is_too_long_is_a_range_error() {
    let error = "RangeError: Invalid language tag: it is longer than 4096 characters";
    check("Intl.getCanonicalLocales('en-x' + '-a'.repeat(1e6))", error);
    check("new Intl.Locale('en', { calendar: 'abc' + '-abc'.repeat(1e6) })", error);
    check("new Intl.DisplayNames('en', { type: 'calendar' }).of('abc' + '-abc'.repeat(1e6))", error);
}

#[test]
fn an_endless_list_of_locales_can_be_interrupted() {
    assert!(is_interruptible("Intl.getCanonicalLocales({ length: Infinity })"));
}

#[test]
fn a_locale_is_not_available_in_a_script_that_has_no_data() {
    check(
        "['az-Cyrl', 'pa-PK', 'ff', 'ff-Adlm-SN'].map((tag) =>
           new Intl.DisplayNames(tag, { type: 'region' }).resolvedOptions().locale)",
        "az,pa,en-US,ff-Adlm-SN",
    );
}

#[test]
fn codes_are_named_in_any_case() {
    check(
        "[['region', 'us'], ['script', 'LATN'], ['currency', 'abc'], ['calendar', 'ROC']].map(([type, code]) =>
           new Intl.DisplayNames('en', { type }).of(code))",
        "United States,Latin,ABC,Minguo Calendar",
    );
}
