//! The locale that is used where a script names none.

use std::cell::RefCell;

use icu_locale::{LanguageIdentifier, langid};

use super::{cache, negotiate, tag};
use crate::Context;

struct DefaultLocale(RefCell<LanguageIdentifier>);

impl Default for DefaultLocale {
    fn default() -> Self {
        Self(RefCell::new(langid!("en-US")))
    }
}

/// <https://tc39.es/ecma402/#sec-defaultlocale>
pub(crate) fn get(cx: &mut Context) -> LanguageIdentifier {
    cx.state::<DefaultLocale>().0.borrow().clone()
}

impl Context {
    /// Makes Intl use a locale such as `de-AT` where a script names none, and tells whether there is such a locale. By
    /// default it uses `en-US`.
    #[must_use]
    pub fn set_default_locale(&mut self, tag: &str) -> bool {
        let Some(id) = tag::parse(tag).and_then(|locale| negotiate::available_prefix(&locale.id)) else { return false };
        self.state::<DefaultLocale>().0.replace(id);
        cache::forget_all(self);
        true
    }
}
