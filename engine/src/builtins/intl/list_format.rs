//! `Intl.ListFormat`.

use std::fmt;

use icu_list::ListFormatter;
use icu_list::options::{ListFormatterOptions, ListLength};
use icu_locale::Locale;
use writeable::{Part, PartsWrite, Writeable};

use super::negotiate::{SUPPORTED_LOCALES_OF, resolve_locale};
use super::options::{Options, Width, choices};
use super::tag::requested_locales;
use super::{record, this_data};
use crate::builtins::prelude::*;

const NAME: &str = "Intl.ListFormat";

const LIST_FORMAT: Constructor = Constructor {
    name: "ListFormat",
    length: 0,
    function: construct,
    intrinsics: (Intrinsic::ListFormat, Intrinsic::ListFormatPrototype),
    parents: BASE,
    statics: &[SUPPORTED_LOCALES_OF],
    members: &[
        method("resolvedOptions", 0, resolved_options),
        method("format", 1, format),
        method("formatToParts", 1, format_to_parts),
        tag(NAME),
    ],
};

pub(crate) fn create_intrinsics(cx: &mut Context) {
    LIST_FORMAT.create(cx);
}

choices!(pub(super) ListType { Conjunction = "conjunction", Disjunction = "disjunction", Unit = "unit" });

/// Spanish and Hebrew choose the last conjunction by how the last element starts. This many code units tell.
const TELLING_LENGTH: usize = 64;

pub(super) struct ListFormat {
    locale: Locale,
    list_type: ListType,
    style: Width,
    formatter: Box<ListFormatter>,
}
traced!(ListFormat {});
impl ObjectData for ListFormat {}

impl ListFormat {
    pub fn new(cx: &mut Context, locale: Locale, list_type: ListType, style: Width) -> Completion<Self> {
        let options = ListFormatterOptions::default().with_length(match style {
            Width::Long => ListLength::Wide,
            Width::Short => ListLength::Short,
            Width::Narrow => ListLength::Narrow,
        });
        let create = match list_type {
            ListType::Conjunction => ListFormatter::try_new_and,
            ListType::Disjunction => ListFormatter::try_new_or,
            ListType::Unit => ListFormatter::try_new_unit,
        };
        let formatter = create((&locale.id).into(), options)
            .map_err(|_| cx.range_error(format!("No list patterns for {locale}")))?;
        Ok(Self { locale, list_type, style, formatter: Box::new(formatter) })
    }

    /// The text around the elements of a list of `count` that ends with `last`.
    ///
    /// The elements themselves do not pass through ICU4X, which would lose their lone surrogates.
    pub fn gaps(&self, count: usize, last: &str) -> Gaps {
        let sample = &["", "", "", last][4 - count.min(4)..];
        let mut gaps = Gaps { count, texts: Default::default(), last: 0 };
        self.formatter.format(sample.iter()).write_to_parts(&mut gaps).expect("writing to a string cannot fail");
        gaps
    }

    fn gaps_of(&self, elements: &[JsString]) -> Gaps {
        let last = elements.last().map(|last| last.slice(0, TELLING_LENGTH).to_string());
        self.gaps(elements.len(), &last.unwrap_or_default())
    }
}

/// The gaps of a list of up to four elements. A longer one repeats the middle gap.
pub(super) struct Gaps {
    count: usize,
    texts: [String; 5],
    last: usize,
}

impl Gaps {
    /// The text before an element, or for the index of none, after them all.
    pub fn before(&self, index: usize) -> &str {
        let from_end = self.count - index;
        &self.texts[if from_end < 2 { self.last - from_end } else { index.min(2) }]
    }
}

impl fmt::Write for Gaps {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        // ICU4X joins the Hebrew "and" to a foreign word by a hyphen that does not break, and Node by a plain one.
        self.texts[self.last].extend(text.chars().map(|char| if char == '\u{2011}' { '-' } else { char }));
        Ok(())
    }
}

impl PartsWrite for Gaps {
    type SubPartsWrite = Self;

    fn with_part(&mut self, part: Part, mut write: impl FnMut(&mut Self) -> fmt::Result) -> fmt::Result {
        if part != icu_list::parts::ELEMENT {
            return write(self);
        }
        self.last += 1;
        Ok(())
    }
}

/// <https://tc39.es/ecma402/#sec-Intl.ListFormat>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let prototype = call.prototype_for_new(cx, Intrinsic::ListFormatPrototype)?;
    let requested = requested_locales(cx, call.arg(0))?;
    let options = Options::new(cx, call.arg(1), NAME)?;
    options.check_locale_matcher(cx)?;
    let locale = resolve_locale(cx, &requested).locale;
    let list_type = options.choice(cx, key!("type"))?.unwrap_or(ListType::Conjunction);
    let style = options.choice(cx, key!("style"))?.unwrap_or(Width::Long);
    Ok(Object::with_data(Some(&prototype), ListFormat::new(cx, locale, list_type, style)?).into())
}

/// <https://tc39.es/ecma402/#sec-Intl.ListFormat.prototype.resolvedoptions>
fn resolved_options(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let list: &ListFormat = this_data(cx, call, NAME)?;
    let entries = [
        (key!("locale"), list.locale.to_string().into()),
        (key!("type"), list.list_type.into()),
        (key!("style"), list.style.into()),
    ];
    record(cx, entries)
}

/// <https://tc39.es/ecma402/#sec-createstringlistfromiterable>
fn strings_of(cx: &mut Context, iterable: &Value) -> Completion<Vec<JsString>> {
    let mut strings = Vec::new();
    if iterable.is_undefined() {
        return Ok(strings);
    }
    let weight = Weight::default();
    Iter::open(cx, iterable)?.for_each(cx, |cx, value| {
        let Some(string) = value.as_string() else {
            return Err(cx.type_error(format!("Iterable yielded {} which is not a string", value.describe())));
        };
        strings.push(string.clone());
        weight.set(strings.capacity() * size_of::<JsString>());
        Ok(())
    })?;
    Ok(strings)
}

/// <https://tc39.es/ecma402/#sec-Intl.ListFormat.prototype.format>
fn format(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let list: &ListFormat = this_data(cx, call, NAME)?;
    let elements = strings_of(cx, call.arg(0))?;
    let gaps = list.gaps_of(&elements);
    let mut text = StringBuilder::default();
    for (index, element) in elements.iter().enumerate() {
        text.push_str(gaps.before(index));
        text.push(element);
        text.poll(cx)?;
    }
    text.push_str(gaps.before(elements.len()));
    Ok(text.finish(cx)?.into())
}

/// <https://tc39.es/ecma402/#sec-Intl.ListFormat.prototype.formatToParts>
fn format_to_parts(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let list: &ListFormat = this_data(cx, call, NAME)?;
    let elements = strings_of(cx, call.arg(0))?;
    let gaps = list.gaps_of(&elements);
    let mut parts = Vec::new();
    for index in 0..=elements.len() {
        cx.poll()?;
        let gap = gaps.before(index);
        if !gap.is_empty() {
            parts.push(record(cx, [(key!("type"), text!("literal").into()), (key!("value"), gap.into())])?);
        }
        if let Some(element) = elements.get(index) {
            parts.push(record(cx, [(key!("type"), text!("element").into()), (key!("value"), element.clone().into())])?);
        }
    }
    Ok(Object::new_array(cx, parts).into())
}
