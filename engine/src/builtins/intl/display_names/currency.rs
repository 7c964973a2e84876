//! The names of currencies.

use icu_experimental::dimension::provider::currency::displayname::CurrencyDisplaynameV1;
use icu_experimental::provider::Baked;
use icu_locale::LanguageIdentifier;
use icu_provider::prelude::*;

/// `code` is three capital letters.
pub(super) fn name(id: &LanguageIdentifier, code: &str) -> Option<String> {
    let locale = DataLocale::from(id);
    let code = DataMarkerAttributes::try_from_str(code).ok()?;
    let id = DataIdentifierBorrowed::for_marker_attributes_and_locale(code, &locale);
    let name: DataResponse<CurrencyDisplaynameV1> = Baked.load(DataRequest { id, ..Default::default() }).ok()?;
    Some(name.payload.get().to_string())
}
