//! The locale that is used where a script names none.

use std::cell::RefCell;

use icu_locale::subtags::Variant;
use icu_locale::{Locale, locale};

use super::{available, cache, tag};
use crate::Context;

#[derive(Default)]
struct DefaultLocale {
    /// The value of `LANG` or the like. It is not looked at until a script needs the locale.
    variable: RefCell<Option<String>>,
    locale: RefCell<Option<Locale>>,
}

/// <https://tc39.es/ecma402/#sec-defaultlocale>
pub(crate) fn get(cx: &mut Context) -> Locale {
    let default = cx.state::<DefaultLocale>();
    let from_variable = || default.variable.take().and_then(|value| from_posix(&value)).unwrap_or(locale!("en-US"));
    default.locale.borrow_mut().get_or_insert_with(from_variable).clone()
}

/// The canonical form of a tag that there is data for. A default locale has no keywords.
fn usable(tag: &str) -> Option<Locale> {
    let mut locale = tag::parse(tag)?;
    locale.extensions.unicode.clear();
    available::longest_prefix(&locale.id).map(|_| locale)
}

/// Reads `language_REGION.codeset@modifier`. As in Node, the modifier becomes a variant, or else a private use.
fn from_posix(value: &str) -> Option<Locale> {
    let (name, modifier) = value.split_once('@').unwrap_or((value, ""));
    let name = name.split('.').next()?.trim_end_matches('_').replace('_', "-");
    let name = name.strip_suffix("-POSIX").unwrap_or(&name);
    let suffix = match modifier.split('.').next()? {
        "" => String::new(),
        "nynorsk" => "-x-lvariant-ny".into(),
        variant if variant.parse::<Variant>().is_ok() => format!("-{variant}"),
        other => format!("-x-lvariant-{other}"),
    };
    usable(&format!("{name}{suffix}")).or_else(|| usable(name))
}

impl Context {
    /// Makes Intl use a locale such as `de-AT` where a script names none, and tells whether there is data for it. By
    /// default it uses `en-US`.
    #[must_use]
    pub fn set_default_locale(&mut self, tag: &str) -> bool {
        let Some(locale) = usable(tag) else { return false };
        self.state::<DefaultLocale>().locale.replace(Some(locale));
        cache::forget_all(self);
        true
    }

    /// Sets the default locale from the value of a variable such as `LANG`, for example `de_AT.UTF-8`. `C`, and
    /// whatever else there is no data for, gives `en-US`.
    pub fn set_locale_variable(&mut self, value: &str) {
        let default = self.state::<DefaultLocale>();
        default.variable.replace(Some(value.into()));
        if default.locale.take().is_some() {
            cache::forget_all(self);
        }
    }

    /// The tag of the locale that Intl uses where a script names none.
    pub fn default_locale(&mut self) -> String {
        get(self).to_string()
    }
}
