//! The locales that there is data for.
//!
//! ICU4X keeps no list of them, and drops each locale whose data equals its parent's. But its "tiny" names hold just
//! each language's own name, and those of the regions that CLDR has a locale of that language for.

use std::cell::Cell;

use icu_locale::LanguageIdentifier;
use icu_locale::provider::Baked;
use icu_locale::provider::names::{LocaleNamesLanguageMediumTinyV1, LocaleNamesRegionMediumTinyV1};
use icu_locale::subtags::{Language, Region, Script};
use icu_provider::prelude::*;

/// The languages whose locales name a script.
const WITH_SCRIPTS: &[&str] = &[
    "az", "bal", "bs", "ff", "hi", "kk", "kok", "ks", "ku", "kxv", "mni", "pa", "sat", "sd", "sr", "su", "uz", "yue",
    "zh",
];

/// The locales for groups of countries, which the tiny names leave out.
const GROUPS: &[(&str, &str)] = &[("ar", "001"), ("en", "001"), ("en", "150"), ("es", "419")];

/// Beside whole languages, the locales that have a collation of their own.
const COLLATED: &str = "ar-SA bs-Cyrl de-AT en-US fa-AF ff-Adlm fr-CA he-IL id-ID kk-Arab nb-NO pa-IN pa-Guru pa-Guru-IN \
    sr-BA sr-ME sr-RS sr-Cyrl sr-Cyrl-BA sr-Cyrl-ME sr-Cyrl-RS sr-Latn sr-Latn-BA sr-Latn-RS zh-CN zh-HK zh-MO zh-SG \
    zh-TW zh-Hans zh-Hans-CN zh-Hans-SG zh-Hant zh-Hant-HK zh-Hant-MO zh-Hant-TW";

/// Which locales of a language a constructor tells apart.
#[derive(Clone, Copy)]
pub(crate) enum Coverage {
    All,
    Collations,
    Plurals,
}

impl Coverage {
    /// The longest start of `id` that is covered.
    pub(super) fn longest_prefix(self, id: &LanguageIdentifier) -> Option<LanguageIdentifier> {
        let mut id = longest_prefix(id)?;
        let listed = match self {
            Self::All => return Some(id),
            Self::Collations => COLLATED,
            Self::Plurals => "kok-Latn pt-PT",
        };
        let is_listed = |id: &LanguageIdentifier| listed.split(' ').any(|tag| id.strict_cmp(tag.as_bytes()).is_eq());
        if id.region.is_some() && !is_listed(&id) {
            id.region = None;
        }
        if id.script.is_some() && !is_listed(&id) {
            id.script = None;
        }
        Some(id)
    }
}

type Subtags = (Language, Option<Script>, Option<Region>);

thread_local! {
    /// The latest question and its answer, since a loop asks the same each time.
    static LATEST: Cell<Option<(Subtags, Option<Subtags>)>> = const { Cell::new(None) };
}

/// The longest start of `id` that there is data for.
///
/// <https://tc39.es/ecma402/#sec-lookupmatchinglocalebyprefix>
pub(super) fn longest_prefix(id: &LanguageIdentifier) -> Option<LanguageIdentifier> {
    let asked = (id.language, id.script, id.region);
    let found = match LATEST.get() {
        Some((question, answer)) if question == asked => answer,
        _ => [asked, (id.language, id.script, None), (id.language, None, None)].into_iter().find(|&it| exists(it)),
    };
    LATEST.set(Some((asked, found)));
    found.map(LanguageIdentifier::from)
}

fn exists((language, script, region): Subtags) -> bool {
    if script.is_some() && !WITH_SCRIPTS.contains(&language.as_str()) {
        return false;
    }
    let locale = DataLocale::from(LanguageIdentifier::from((language, script, region)));
    has_name::<LocaleNamesLanguageMediumTinyV1>(&locale, language.as_str())
        && region.is_none_or(|region| {
            GROUPS.contains(&(language.as_str(), region.as_str()))
                || has_name::<LocaleNamesRegionMediumTinyV1>(&locale, region.as_str())
        })
}

fn has_name<M: DataMarker>(locale: &DataLocale, code: &str) -> bool
where
    Baked: DataProvider<M>,
{
    DataMarkerAttributes::try_from_str(code).is_ok_and(|code| {
        let id = DataIdentifierBorrowed::for_marker_attributes_and_locale(code, locale);
        Baked.load(DataRequest { id, ..Default::default() }).is_ok()
    })
}
