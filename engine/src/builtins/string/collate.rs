//! `localeCompare`.

use std::cell::RefCell;

use icu_collator::options::{AlternateHandling, CaseLevel, CollatorOptions, Strength};
use icu_collator::preferences::{CollationCaseFirst, CollationNumericOrdering};
use icu_collator::{CollatorBorrowed, CollatorPreferences};
use icu_locale_core::LanguageIdentifier;
use icu_locale_core::subtags::Language;

use super::locale::Locale;
use super::this_string;
use crate::builtins::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq)]
struct Settings {
    language: Language,
    numeric: bool,
    case_first: Option<&'static str>,
    sensitivity: Option<&'static str>,
    ignore_punctuation: bool,
}

/// A sort asks for the same collator again and again.
#[derive(Default)]
struct LatestCollator(RefCell<Option<(Settings, CollatorBorrowed<'static>)>>);

/// <https://tc39.es/ecma402/#sup-String.prototype.localeCompare>
pub(super) fn locale_compare(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let left = this_string(cx, call, "localeCompare")?;
    let right = call.arg(0).to_string(cx)?;
    let settings = Settings::read(cx, call.arg(1), call.arg(2))?;
    cx.reserve(2 * (left.len() + right.len()))?;
    let latest = cx.state::<LatestCollator>();
    if latest.0.borrow().as_ref().is_none_or(|(known, _)| *known != settings) {
        latest.0.replace(settings.collator().map(|collator| (settings, collator)));
    }
    let order = latest.0.borrow().as_ref().map(|(_, collator)| match (left.units(), right.units()) {
        (Units::Latin1(left), Units::Latin1(right)) if left.is_ascii() && right.is_ascii() => {
            collator.compare_utf8(left, right)
        }
        (Units::Utf16(left), Units::Utf16(right)) => collator.compare_utf16(left, right),
        _ => collator.compare_utf16(&left.to_utf16(), &right.to_utf16()),
    });
    let order =
        order.ok_or_else(|| cx.range_error(format!("No collation data for the language {}", settings.language)))?;
    Ok(Value::int(order as i32))
}

impl Settings {
    fn read(cx: &mut Context, locales: &Value, options: &Value) -> Completion<Self> {
        let Locale { language, numeric } = Locale::first_of(cx, locales)?;
        if options.is_undefined() {
            return Ok(Self { language, numeric, case_first: None, sensitivity: None, ignore_punctuation: false });
        }
        let options = options.to_object(cx)?;
        let numeric_option = options.get(cx, key!("numeric"))?;
        Ok(Self {
            language,
            numeric: if numeric_option.is_undefined() { numeric } else { numeric_option.to_boolean() },
            case_first: choice(cx, &options, key!("caseFirst"), &["upper", "lower", "false"])?,
            sensitivity: choice(cx, &options, key!("sensitivity"), &["base", "accent", "case", "variant"])?,
            ignore_punctuation: options.get(cx, key!("ignorePunctuation"))?.to_boolean(),
        })
    }

    fn collator(self) -> Option<CollatorBorrowed<'static>> {
        let mut preferences = CollatorPreferences::from(&LanguageIdentifier::from(self.language));
        preferences.numeric_ordering = self.numeric.then_some(CollationNumericOrdering::True);
        preferences.case_first = self.case_first.map(|first| match first {
            "upper" => CollationCaseFirst::Upper,
            "lower" => CollationCaseFirst::Lower,
            _ => CollationCaseFirst::False,
        });
        let mut options = CollatorOptions::default();
        options.strength = Some(match self.sensitivity {
            Some("base" | "case") => Strength::Primary,
            Some("accent") => Strength::Secondary,
            _ => Strength::Tertiary,
        });
        options.case_level = (self.sensitivity == Some("case")).then_some(CaseLevel::On);
        options.alternate_handling = self.ignore_punctuation.then_some(AlternateHandling::Shifted);
        CollatorBorrowed::try_new(preferences, options).ok()
    }
}

/// An option that is undefined or one of `allowed`.
fn choice(
    cx: &mut Context,
    options: &Object,
    key: &PropertyKey,
    allowed: &[&'static str],
) -> Completion<Option<&'static str>> {
    let value = options.get(cx, key)?;
    if value.is_undefined() {
        return Ok(None);
    }
    let text = value.to_string(cx)?;
    let refuse = || cx.range_error(format!("Value {text} out of range for Intl.Collator options property {key}"));
    allowed.iter().copied().find(|&name| text == name).map(Some).ok_or_else(refuse)
}
