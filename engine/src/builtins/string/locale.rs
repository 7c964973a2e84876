//! Reads the `locales` argument of the string methods that take one.

use icu_locale_core::subtags::Language;

use crate::builtins::prelude::*;

/// The parts of a language tag that bear on case and order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Locale {
    pub language: Language,
    /// Whether the tag asks, with `-u-kn`, for digits to be compared as numbers.
    pub numeric: bool,
}

impl Locale {
    /// English follows the rules that Unicode gives for no language in particular.
    const DEFAULT: Self = Self { language: Language::UNKNOWN, numeric: false };

    /// The locale of a tag, or of the first in a list.
    pub fn first_of(cx: &mut Context, locales: &Value) -> Completion<Self> {
        let first = match locales.variant() {
            Variant::Undefined => return Ok(Self::DEFAULT),
            Variant::String(_) => locales.clone(),
            _ => locales.to_object(cx)?.get_index(cx, 0)?,
        };
        if first.is_undefined() {
            return Ok(Self::DEFAULT);
        }
        let tag = first.to_string(cx)?.to_string().to_ascii_lowercase();
        Self::parse(&tag).ok_or_else(|| cx.range_error("Incorrect locale information provided"))
    }

    fn parse(tag: &str) -> Option<Self> {
        let is_subtag =
            |part: &str| (1..=8).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_alphanumeric());
        let language = Language::try_from_str(tag.split('-').next()?).ok()?;
        let mut after_key = tag.split('-').skip_while(|&part| part != "u").skip_while(|&part| part != "kn");
        let numeric = after_key.next().is_some() && after_key.next() != Some("false");
        tag.split('-').all(is_subtag).then_some(Self { language, numeric })
    }
}
