//! The names of currencies.
//!
//! ICU4X's table of them takes 1.3 MB, and nearly all are the singular that `Intl.NumberFormat` writes after an amount.
//! So that is used.

use icu_experimental::dimension::provider::currency::extended::CurrencyExtendedDataV1;
use icu_experimental::provider::Baked;
use icu_locale::LanguageIdentifier;
use icu_plurals::PluralRules;
use icu_provider::prelude::*;

/// `code` is three capital letters.
pub(super) fn name(id: &LanguageIdentifier, code: &str) -> Option<String> {
    let locale = DataLocale::from(id);
    let rules = PluralRules::try_new_cardinal(id.into()).ok()?;
    let code = DataMarkerAttributes::try_from_str(code).ok()?;
    let id = DataIdentifierBorrowed::for_marker_attributes_and_locale(code, &locale);
    let names: DataResponse<CurrencyExtendedDataV1> = Baked.load(DataRequest { id, ..Default::default() }).ok()?;
    let singular = names.payload.get().get(1_u8.into(), &rules);
    Some(if locale.language.as_str() == "en" { title_case(singular) } else { singular.into() })
}

fn title_case(name: &str) -> String {
    let mut title = String::with_capacity(name.len());
    for word in name.split_inclusive([' ', '(']) {
        let mut letters = word.chars();
        if !matches!(word, "and " | "of " | "for " | "the ") {
            title.extend(letters.next().into_iter().flat_map(char::to_uppercase));
        }
        title.extend(letters);
    }
    title
}
