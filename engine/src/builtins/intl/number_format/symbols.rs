//! The signs and separators of a locale and a numbering system.

use icu_decimal::provider::{DecimalSymbolsV1, GroupingSizes};
use icu_experimental::dimension::provider::percent::PercentEssentialsV1;
use icu_locale::langid;
use icu_provider::DataPayload;

use super::affixes::SignPattern;
use super::data::LocaleData;
use super::numbering::NumberingSystem;

// ICU4X lacks these three symbols. The tables have the locales in which CLDR departs from English.

const NOT_A_NUMBER: &[(&str, &str)] = &[
    ("am", "በቁጥር\u{a0}ሊገለጽ\u{a0}የማይችል"),
    ("ar", "ليس\u{a0}رقمًا"),
    ("ast", "ND"),
    ("cv", "хисеп\u{a0}мар"),
    ("ee", "mnn"),
    ("fa", "ناعدد"),
    ("fi", "epäluku"),
    ("ga", "Nuimh"),
    ("hy", "ՈչԹ"),
    ("ka", "არ\u{a0}არის\u{a0}რიცხვი"),
    ("kk", "сан\u{a0}емес"),
    ("kk-Arab", "سان\u{a0}ەمەس"),
    ("ky", "сан\u{a0}эмес"),
    ("lo", "ບໍ່\u{200b}ແມ່ນ\u{200b}ໂຕ\u{200b}ເລກ"),
    ("lv", "NS"),
    ("my", "ဂဏန်းမဟုတ်သော"),
    ("ru", "не\u{a0}число"),
    ("sah", "чыыһыла\u{a0}буотах"),
    ("so", "MaL"),
    ("syr", "ܠܝܬ\u{a0}ܡܢܝܢܐ"),
    ("tk", "san\u{a0}däl"),
    ("to", "TF"),
    ("uz", "son\u{a0}emas"),
    ("uz-Cyrl", "ҳақиқий\u{a0}сон\u{a0}эмас"),
    ("yue zh-Hant", "非數值"),
    ("yue-Hans", "非数值"),
];

const EXPONENT: &[(&str, &str)] =
    &[("el en-AU en-SI en-SK sk sl", "e"), ("en-SE et lt sv", "×10^"), ("uk", "Е"), ("ff-Adlm", "𞤉")];

const RANGE: &[(&str, &str)] = &[
    ("bg bs hr jv kea sk", " – "),
    ("ca da es eu fil fy gu it ka lij ml nl oc-ES sq th tt vec vi yue yue-Hans zh zh-Hant", "-"),
    ("et", "‒"),
    ("ja", "～"),
    ("ko", "~"),
    ("mk", "\u{2009}–\u{2009}"),
    ("my pt-PT ro", " - "),
    ("to", "—"),
];

pub(super) struct Symbols {
    pub numbering: NumberingSystem,
    pub minus: String,
    pub plus: String,
    pub approximately: String,
    pub decimal: String,
    pub group: String,
    pub group_sizes: GroupingSizes,
    pub percent: &'static str,
    pub exponent: &'static str,
    pub not_a_number: &'static str,
    pub range: &'static str,
}

/// The symbols for a numbering system other than the locale's own, or with `""` for that one.
#[inline(never)]
pub(super) fn load(locale: &LocaleData, numbering: &str) -> Option<DataPayload<DecimalSymbolsV1>> {
    locale.load(&icu_decimal::provider::Baked, numbering)
}

#[inline(never)]
fn load_percent(locale: &LocaleData) -> DataPayload<PercentEssentialsV1> {
    locale.load(&icu_experimental::provider::Baked, "").expect("the root locale has a percent pattern")
}

/// The Arabic systems bring symbols of their own to any locale. The others take those that it has for Latin digits.
fn borrowed_symbols(locale: &LocaleData, numbering: &str) -> Option<DataPayload<DecimalSymbolsV1>> {
    match numbering {
        "arab" => load(&LocaleData::new(&langid!("ar-EG")), ""),
        "arabext" => load(&LocaleData::new(&langid!("ps")), ""),
        _ => load(locale, "latn"),
    }
}

impl Symbols {
    pub fn new(locale: &LocaleData, numbering: NumberingSystem) -> Self {
        let own = load(locale, "").expect("the root locale has symbols");
        let mut other = None;
        if own.get().numsys() != numbering.name {
            other = load(locale, numbering.name).or_else(|| borrowed_symbols(locale, numbering.name));
        }
        let symbols = other.as_ref().unwrap_or(&own).get();
        let (percent, exponent) = match (numbering.name, locale.language()) {
            ("arab", "ar") => ("٪\u{61c}", "أس"),
            ("arab", _) => ("٪\u{61c}", "اس"),
            ("arabext", _) => ("٪", "×۱۰^"),
            (_, "ar") => ("\u{200e}%\u{200e}", "E"),
            _ => ("%", locale.pick(EXPONENT).unwrap_or("E")),
        };
        Self {
            numbering,
            minus: symbols.minus_sign_prefix().into(),
            plus: symbols.plus_sign_prefix().into(),
            approximately: load_percent(locale).get().approximately_sign.to_string(),
            decimal: symbols.decimal_separator().into(),
            group: symbols.grouping_separator().into(),
            group_sizes: own.get().grouping_sizes,
            percent,
            exponent,
            not_a_number: locale.pick(NOT_A_NUMBER).unwrap_or("NaN"),
            range: locale.pick(RANGE).unwrap_or("–"),
        }
    }
}

/// ICU4X has the patterns for Latin digits alone, with their percent sign filled in.
pub(super) fn percent_pattern(locale: &LocaleData, numbering: &str) -> SignPattern {
    if numbering == "arab" {
        return SignPattern { positive: "#%".into(), negative: None };
    }
    let data = load_percent(locale);
    let without_marks = |pattern: String| pattern.replace("\u{200e}%\u{200e}", "%");
    SignPattern {
        positive: without_marks(data.get().unsigned_pattern.interpolate_to_string(["#"])),
        negative: Some(without_marks(data.get().signed_pattern.interpolate_to_string(["#", "-"]))),
    }
}
