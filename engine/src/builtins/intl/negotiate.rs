//! Chooses among the locales that a script asks for.

use icu_locale::extensions::unicode::{Key, Value as KeywordValue};
use icu_locale::{LanguageIdentifier, Locale};
use icu_provider::prelude::*;

use super::options::Options;
use super::{default_locale, tag};
use crate::builtins::prelude::*;

/// The longest start of `id` that there is data for.
pub(super) fn available_prefix(id: &LanguageIdentifier) -> Option<LanguageIdentifier> {
    let locale = DataLocale::from(id);
    let request = DataRequest { id: DataIdentifierBorrowed::for_locale(&locale), ..Default::default() };
    let response: DataResponse<icu_list::provider::ListAndV1> = icu_list::provider::Baked.load(request).ok()?;
    let has_data = !response.metadata.locale.unwrap_or(locale).is_unknown();
    has_data.then(|| LanguageIdentifier::from((id.language, id.script, id.region)))
}

/// The locale that a constructor has settled on.
pub(crate) struct ResolvedLocale {
    /// What `resolvedOptions` shows: the tag, with the keywords that were requested in it and are used.
    pub locale: Locale,
    requested: Option<Locale>,
}

/// <https://tc39.es/ecma402/#sec-resolvelocale>. Call [`ResolvedLocale::keyword`] for each relevant key.
pub(crate) fn resolve_locale(cx: &mut Context, requested: &[Locale]) -> ResolvedLocale {
    match requested.iter().find_map(|locale| Some((available_prefix(&locale.id)?, locale))) {
        Some((id, locale)) => ResolvedLocale { locale: id.into(), requested: Some(locale.clone()) },
        None => ResolvedLocale { locale: default_locale::get(cx).into(), requested: None },
    }
}

impl ResolvedLocale {
    /// The canonical value of a key such as `nu`: that of `option` if it is supported, or else that of the requested tag if
    /// it is. With `None` the locale's own applies. A key that stands alone has the value `true`.
    pub fn keyword(&mut self, key: Key, option: Option<&str>, is_supported: &dyn Fn(&str) -> bool) -> Option<String> {
        let text = |value: &KeywordValue| if value.is_empty() { "true".into() } else { value.to_string() };
        let in_tag = self.requested.as_ref().and_then(|locale| locale.extensions.unicode.keywords.get(&key));
        let in_tag = in_tag.filter(|value| is_supported(&text(value)));
        let option = option.filter(|option| is_supported(option));
        match (in_tag, option) {
            (Some(value), option) if option.is_none_or(|option| option == text(value)) => {
                self.locale.extensions.unicode.keywords.set(key, value.clone());
                Some(text(value))
            }
            (_, option) => option.map(String::from),
        }
    }
}

/// The static method of each constructor.
pub(crate) const SUPPORTED_LOCALES_OF: Member = method("supportedLocalesOf", 1, supported_locales_of);

/// <https://tc39.es/ecma402/#sec-filterlocales>
fn supported_locales_of(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let requested = tag::requested_locales(cx, call.arg(0))?;
    Options::coerce(cx, call.arg(1), "supportedLocalesOf")?.check_locale_matcher(cx)?;
    let supported = requested.iter().filter(|locale| available_prefix(&locale.id).is_some());
    Ok(Object::new_array(cx, supported.map(Locale::to_string)).into())
}
