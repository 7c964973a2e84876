//! Chooses among the locales that a script asks for.

use icu_locale::Locale;
use icu_locale::extensions::unicode::{Key, Keywords, Value as KeywordValue};

pub(crate) use super::available::Coverage;
use super::options::Options;
use super::tag::{self, Tag};
use super::{aliases, available, default_locale};
use crate::builtins::prelude::*;

/// The locale that a constructor has settled on.
pub(crate) struct ResolvedLocale {
    /// What `resolvedOptions` shows: the tag, with the keywords that were requested in it and are used.
    pub locale: Locale,
    requested: Keywords,
}

/// <https://tc39.es/ecma402/#sec-resolvelocale>. Call [`ResolvedLocale::keyword`] for each relevant key.
pub(crate) fn resolve_locale(cx: &mut Context, requested: &[Locale]) -> ResolvedLocale {
    resolve_locale_among(cx, requested, Coverage::All)
}

/// The same, for a constructor that has fewer locales.
pub(crate) fn resolve_locale_among(cx: &mut Context, requested: &[Locale], coverage: Coverage) -> ResolvedLocale {
    match requested.iter().find_map(|locale| Some((coverage.longest_prefix(&locale.id)?, locale))) {
        Some((id, locale)) => {
            ResolvedLocale { locale: id.into(), requested: locale.extensions.unicode.keywords.clone() }
        }
        None => ResolvedLocale { locale: default_locale::get(cx), requested: Keywords::new() },
    }
}

impl ResolvedLocale {
    /// The canonical value of a key such as `nu`: that of `option` if it is supported, or else that of the requested tag if
    /// it is. With `None` the locale's own applies. A key that stands alone has the value `true`.
    pub fn keyword(&mut self, key: Key, option: Option<&str>, is_supported: &dyn Fn(&str) -> bool) -> Option<String> {
        let text = |value: &KeywordValue| if value.is_empty() { "true".into() } else { value.to_string() };
        let option =
            option.map(|option| aliases::replacement(key, option).map_or_else(|| option.into(), |it| text(&it)));
        let option = option.filter(|option| is_supported(option));
        if let Some(value) = self.requested.get(&key)
            && let in_tag = text(value)
            && option.as_ref().map_or_else(|| is_supported(&in_tag), |option| *option == in_tag)
        {
            self.locale.extensions.unicode.keywords.set(key, value.clone());
            return Some(in_tag);
        }
        option
    }
}

/// The static method of each constructor.
pub(crate) const SUPPORTED_LOCALES_OF: Member = method("supportedLocalesOf", 1, supported_locales_of);

/// <https://tc39.es/ecma402/#sec-filterlocales>
fn supported_locales_of(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let requested = tag::requested_tags(cx, call.arg(0))?;
    Options::coerce(cx, call.arg(1), "supportedLocalesOf")?.check_locale_matcher(cx)?;
    let supported = requested.iter().filter(|tag| available::longest_prefix(&tag.locale.id).is_some());
    Ok(Object::new_array(cx, supported.map(Tag::to_string)).into())
}
