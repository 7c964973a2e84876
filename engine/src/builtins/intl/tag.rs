//! Language tags, and the `locales` argument.

use std::collections::HashSet;
use std::fmt;

use icu_locale::subtags::{Language, Subtag, language};
use icu_locale::{LanguageIdentifier, Locale};

use super::locale::LocaleData;
use super::{aliases, cache};
use crate::builtins::prelude::*;

/// ICU4X reads a tag in quadratic time, and cannot be interrupted.
const LONGEST_TAG: usize = 4096;

/// What ICU4X sees in place of a long language. It is for private use, so it has no data and no alias.
const STAND_IN: Language = language!("qaa");

/// A well-formed tag. UTS 35 allows languages of five to eight letters, which a `Locale` cannot hold.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Tag {
    pub locale: Locale,
    long_language: Option<Subtag>,
    /// That of the `-t-` extension.
    long_source_language: Option<Subtag>,
}

fn long_language(subtag: &str) -> Option<Subtag> {
    let is_long = subtag.len() >= 5 && subtag.bytes().all(|byte| byte.is_ascii_alphabetic());
    if is_long { Subtag::try_from_str(subtag).ok() } else { None }
}

impl Tag {
    /// <https://tc39.es/ecma402/#sec-canonicalizeunicodelocaleid>, or `None` for a tag that is not well-formed.
    pub fn parse(text: &str) -> Option<Self> {
        if text.len() > LONGEST_TAG {
            return None;
        }
        let mut tag = match Locale::try_from_str(text) {
            Ok(locale) => Self { locale, long_language: None, long_source_language: None },
            Err(_) => Self::parse_with_long_languages(text)?,
        };
        aliases::replace_in(&mut tag.locale);
        Some(tag)
    }

    fn parse_with_long_languages(text: &str) -> Option<Self> {
        let stand_in = STAND_IN;
        let mut subtags: Vec<&str> = text.split('-').collect();
        let mut public = subtags.iter().take_while(|subtag| !subtag.eq_ignore_ascii_case("x"));
        let transform = public.position(|subtag| subtag.eq_ignore_ascii_case("t"));
        let mut take = |position: usize| {
            let long = long_language(subtags.get(position)?)?;
            subtags[position] = stand_in.as_str();
            Some(long)
        };
        let long_language = take(0);
        let long_source_language = transform.and_then(|position| take(position + 1));
        Some(Self { locale: Locale::try_from_str(&subtags.join("-")).ok()?, long_language, long_source_language })
    }

    /// The same as [`parse`](Self::parse), for what a script has passed. `complain` words the RangeError.
    pub fn parse_or_throw(cx: &mut Context, text: &JsString, complain: fn(&JsString) -> String) -> Completion<Self> {
        check_length(cx, text.len())?;
        Self::parse(&text.to_string()).ok_or_else(|| cx.range_error(complain(text)))
    }

    pub fn language(&self) -> &str {
        self.long_language.as_ref().map_or(self.locale.id.language.as_str(), Subtag::as_str)
    }

    /// Tells whether `text` is well-formed.
    pub fn set_language(&mut self, text: &str) -> bool {
        let long = long_language(text);
        let Some(language) = long.map_or(Language::try_from_str(text).ok(), |_| Some(STAND_IN)) else { return false };
        self.locale.id.language = language;
        self.long_language = long;
        true
    }

    /// The tag without its extensions.
    pub fn base_name(&self) -> String {
        self.with_own_language(self.locale.id.to_string())
    }

    /// The same tag with another language, script and region.
    pub fn with_id(&self, id: LanguageIdentifier) -> Self {
        Self { locale: Locale { id, extensions: self.locale.extensions.clone() }, ..*self }
    }

    fn with_own_language(&self, mut text: String) -> String {
        if let Some(language) = self.long_language {
            text.replace_range(..STAND_IN.as_str().len(), language.as_str());
        }
        text
    }
}

impl fmt::Display for Tag {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.with_own_language(self.locale.to_string());
        match self.long_source_language {
            Some(language) => out.write_str(&text.replacen(&format!("-t-{STAND_IN}"), &format!("-t-{language}"), 1)),
            None => out.write_str(&text),
        }
    }
}

/// Throws for a tag, or a part of one, that is too long to be read.
pub(super) fn check_length(cx: &mut Context, length: usize) -> Completion<()> {
    if length > LONGEST_TAG {
        return Err(cx.range_error(format!("Invalid language tag: it is longer than {LONGEST_TAG} characters")));
    }
    Ok(())
}

/// The canonical form of a well-formed tag.
pub(crate) fn parse(tag: &str) -> Option<Locale> {
    Tag::parse(tag).map(|tag| tag.locale)
}

fn invalid_tag(text: &JsString) -> String {
    format!("Invalid language tag: {text}")
}

/// <https://tc39.es/ecma402/#sec-canonicalizelocalelist>
pub(super) fn requested_tags(cx: &mut Context, locales: &Value) -> Completion<Vec<Tag>> {
    if locales.is_undefined() {
        return Ok(Vec::new());
    }
    if locales.as_string().is_some() || locales.data::<LocaleData>().is_some() {
        return Ok(vec![tag_of(cx, locales)?]);
    }
    let list = locales.to_object(cx)?;
    let mut tags = Vec::new();
    let mut seen = HashSet::new();
    let mut bytes = 0;
    for index in 0..list.length(cx)? {
        cx.poll()?;
        let key = Value::from(index as f64).to_property_key(cx)?;
        if !list.has_property(cx, &key)? {
            continue;
        }
        let item = list.get(cx, &key)?;
        let tag = tag_of(cx, &item)?;
        if seen.insert(tag.clone()) {
            bytes += 2 * tag_bytes(&tag);
            cx.reserve(bytes)?;
            tags.push(tag);
        }
    }
    Ok(tags)
}

/// About how much memory a tag takes.
pub(super) fn tag_bytes(tag: &Tag) -> usize {
    size_of::<Tag>() + 4 * writeable::Writeable::writeable_length_hint(&tag.locale).capacity()
}

fn tag_of(cx: &mut Context, item: &Value) -> Completion<Tag> {
    if let Some(locale) = item.data::<LocaleData>() {
        return Ok(locale.tag.clone());
    }
    if !item.is_object() && item.as_string().is_none() {
        return Err(cx.type_error("Language ID should be string or object."));
    }
    let text = item.to_string(cx)?;
    Ok(Tag::clone(&*cache::cached(cx, text, |cx, text| Tag::parse_or_throw(cx, text, invalid_tag))?))
}

/// The canonical locales that a `locales` argument asks for, the most wanted first.
#[inline]
pub(crate) fn requested_locales(cx: &mut Context, locales: &Value) -> Completion<Vec<Locale>> {
    if locales.is_undefined() {
        return Ok(Vec::new());
    }
    if locales.as_string().is_some() {
        return Ok(vec![tag_of(cx, locales)?.locale]);
    }
    Ok(requested_tags(cx, locales)?.into_iter().map(|tag| tag.locale).collect())
}

/// <https://tc39.es/ecma402/#sec-intl.getcanonicallocales>
pub(super) fn get_canonical_locales(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let tags = requested_tags(cx, call.arg(0))?;
    Ok(Object::new_array(cx, tags.iter().map(Tag::to_string)).into())
}
