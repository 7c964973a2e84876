//! One order of strings: a locale's collation with its options.

use std::cell::{Cell, OnceCell};
use std::cmp::Ordering;

use icu_collator::options::{AlternateHandling, CaseLevel, CollatorOptions, Strength};
use icu_collator::preferences::{CollationCaseFirst, CollationNumericOrdering, CollationType};
use icu_collator::provider::{Baked, CollationMetadataV1, CollationTailoringV1};
use icu_collator::{CollatorBorrowed, CollatorPreferences};
use icu_locale::extensions::unicode::{Value as KeywordValue, key as keyword};
use icu_locale::{LanguageIdentifier, Locale};
use icu_provider::prelude::*;

use super::primaries::Primaries;
use super::{CaseFirst, Request, Sensitivity, Usage};
use crate::builtins::intl::negotiate::{Coverage, resolve_locale_among};
use crate::builtins::intl::options::Choice;
use crate::builtins::prelude::*;

/// Working out the [`Primaries`] takes some thousands of comparisons, so an order that is hardly used goes without.
const COMPARISONS_WITHOUT_PRIMARIES: u32 = 1000;

/// ICU4X keeps the collation elements of both strings, of which most characters have one or two.
const BYTES_PER_UNIT: usize = 16;

pub(super) struct Order {
    pub locale: Locale,
    pub usage: Usage,
    pub sensitivity: Sensitivity,
    pub collation: String,
    preferences: CollatorPreferences,
    collator: CollatorBorrowed<'static>,
    comparisons: Cell<u32>,
    primaries: OnceCell<Box<Primaries>>,
    weight: Weight,
}

impl Order {
    pub fn new(cx: &mut Context, request: &Request) -> Completion<Self> {
        let mut resolved =
            resolve_locale_among(cx, request.locales.as_deref().map_or(&[], Vec::as_slice), Coverage::Collations);
        let usage = request.usage.unwrap_or(Usage::Sort);
        let sensitivity = request.sensitivity.unwrap_or(Sensitivity::Variant);
        let base = CollatorPreferences::from(&resolved.locale.id);
        let has_collation = |name: &str| usage == Usage::Sort && source_of(base, name).is_some();
        let collation = resolved.keyword(keyword!("co"), request.collation.as_deref(), &has_collation);
        let case_first = request.case_first.map(Choice::name);
        let case_first = resolved.keyword(keyword!("kf"), case_first, &|name| CaseFirst::NAMES.contains(&name));
        let numeric = request.numeric.map(|numeric| if numeric { "true" } else { "false" });
        let numeric = resolved.keyword(keyword!("kn"), numeric, &|name| matches!(name, "true" | "false"));
        let locale = resolved.locale;

        let mut preferences = if usage == Usage::Sort { base } else { for_searching(&locale.id) };
        preferences.collation_type = collation.as_deref().and_then(collation_type).or(preferences.collation_type);
        let case_first = case_first.map(|name| match name.as_str() {
            "upper" => CollationCaseFirst::Upper,
            "lower" => CollationCaseFirst::Lower,
            _ => CollationCaseFirst::False,
        });
        preferences.case_first = case_first.or(preferences.case_first);
        preferences.numeric_ordering = (numeric.as_deref() == Some("true")).then_some(CollationNumericOrdering::True);

        let mut options = CollatorOptions::default();
        options.strength = Some(match sensitivity {
            Sensitivity::Base | Sensitivity::Case => Strength::Primary,
            Sensitivity::Accent => Strength::Secondary,
            Sensitivity::Variant => Strength::Tertiary,
        });
        options.case_level = (sensitivity == Sensitivity::Case).then_some(CaseLevel::On);
        options.alternate_handling = request
            .ignore_punctuation
            .map(|ignore| if ignore { AlternateHandling::Shifted } else { AlternateHandling::NonIgnorable });
        let collator = CollatorBorrowed::try_new(preferences, options)
            .map_err(|_| cx.range_error(format!("No collation data for {locale}")))?;

        Ok(Self {
            locale,
            usage,
            sensitivity,
            collation: collation.unwrap_or_else(|| default_collation(base, usage).into()),
            preferences,
            collator,
            comparisons: Cell::new(0),
            primaries: OnceCell::new(),
            weight: Weight::new(size_of::<Self>()),
        })
    }

    pub fn ignores_punctuation(&self) -> bool {
        self.collator.resolved_options().alternate_handling == AlternateHandling::Shifted
    }

    pub fn is_numeric(&self) -> bool {
        self.preferences.numeric_ordering.is_some()
    }

    pub fn case_first(&self) -> CaseFirst {
        match self.collator.resolved_options().case_first {
            CollationCaseFirst::Upper => CaseFirst::Upper,
            CollationCaseFirst::Lower => CaseFirst::Lower,
            _ => CaseFirst::Off,
        }
    }

    /// <https://tc39.es/ecma402/#sec-collator-comparestrings>
    #[inline]
    pub fn compare(&self, cx: &mut Context, left: &JsString, right: &JsString) -> Completion<Ordering> {
        let (left, right) = (left.units(), right.units());
        match self.primaries.get().and_then(|primaries| primaries.compare(left, right)) {
            Some(order) => Ok(order),
            None => self.compare_in_full(cx, left, right),
        }
    }

    fn compare_in_full(&self, cx: &mut Context, left: Units<'_>, right: Units<'_>) -> Completion<Ordering> {
        if self.comparisons.replace(self.comparisons.get().saturating_add(1)) == COMPARISONS_WITHOUT_PRIMARIES {
            self.derive_primaries();
        }
        cx.reserve(BYTES_PER_UNIT * (left.len() + right.len()))?;
        Ok(match (left, right) {
            (Units::Latin1(left), Units::Latin1(right)) => self.collator.compare_latin1(left, right),
            (Units::Latin1(left), Units::Utf16(right)) => self.collator.compare_latin1_utf16(left, right),
            (Units::Utf16(left), Units::Latin1(right)) => self.collator.compare_latin1_utf16(right, left).reverse(),
            (Units::Utf16(left), Units::Utf16(right)) => self.collator.compare_utf16(left, right),
        })
    }

    #[cold]
    fn derive_primaries(&self) {
        let mut options = CollatorOptions::default();
        options.strength = Some(Strength::Primary);
        options.alternate_handling = Some(self.collator.resolved_options().alternate_handling);
        let Ok(collator) = CollatorBorrowed::try_new(self.preferences, options) else { return };
        let name = self.preferences.collation_type.map_or("", |collation| collation.as_str());
        let tailoring = load::<CollationTailoringV1>(self.preferences, name).map(|response| response.payload);
        let tailoring = tailoring.as_ref().map(DataPayload::get);
        self.primaries.get_or_init(|| Box::new(Primaries::derive(&collator, tailoring)));
        self.weight.set(size_of::<Self>() + size_of::<Primaries>());
    }
}

/// ICU4X has no collations for searching, so this is the nearest one for sorting.
///
/// In CLDR a search goes by the root's alphabet, but for the languages below. German reads `ä` as `ae`, as in phone books.
fn for_searching(id: &LanguageIdentifier) -> CollatorPreferences {
    let mut preferences = CollatorPreferences::default();
    match (id.language.as_str(), id.script.as_ref().map(|script| script.as_str())) {
        ("de", _) => {
            preferences = (&LanguageIdentifier::from(id.language)).into();
            preferences.collation_type = Some(CollationType::Phonebk);
        }
        ("az" | "bs" | "da" | "es" | "fi" | "fo" | "gl" | "hr" | "is" | "nb" | "nn" | "no" | "sk" | "sv" | "tr", _)
        | ("sr", Some("Latn")) => preferences = id.into(),
        _ => {}
    }
    preferences.case_first = Some(CollationCaseFirst::False);
    preferences
}

fn collation_type(name: &str) -> Option<CollationType> {
    CollationType::try_from(&KeywordValue::try_from_str(name).ok()?).ok()
}

/// The data of the collation `name`, or for an empty name, that of the locale's usual one.
fn load<M: DataMarker>(preferences: CollatorPreferences, name: &str) -> Option<DataResponse<M>>
where
    Baked: DataProvider<M>,
{
    let locale = M::INFO.make_locale(preferences.locale_preferences);
    let attributes = DataMarkerAttributes::try_from_str(name).ok()?;
    let id = DataIdentifierBorrowed::for_marker_attributes_and_locale(attributes, &locale);
    Baked.load(DataRequest { id, ..Default::default() }).ok()
}

/// The locale from which another inherits a collation, if it has that collation at all.
fn source_of(preferences: CollatorPreferences, name: &str) -> Option<DataLocale> {
    Some(load::<CollationMetadataV1>(preferences, name)?.metadata.locale.unwrap_or_default())
}

/// The collations that some locale has, sorted.
pub(crate) const COLLATIONS: &[&str] =
    &["compat", "dict", "emoji", "eor", "phonebk", "pinyin", "stroke", "trad", "unihan", "zhuyin"];

/// Those that a script can ask for in a locale.
pub(crate) fn collations_of(id: &LanguageIdentifier) -> Vec<&'static str> {
    COLLATIONS.iter().copied().filter(|name| source_of(id.into(), name).is_some()).collect()
}

/// Only Chinese has a usual collation with a name of its own.
fn default_collation(preferences: CollatorPreferences, usage: Usage) -> &'static str {
    let script = source_of(preferences, "").and_then(|source| source.script);
    match (usage, script.as_ref().map(|script| script.as_str())) {
        (Usage::Sort, Some("Hans")) => "pinyin",
        (Usage::Sort, Some("Hant")) => "stroke",
        _ => "default",
    }
}
