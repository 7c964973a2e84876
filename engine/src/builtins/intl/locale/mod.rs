//! `Intl.Locale`.

mod info;
mod likely;
mod regions;

use icu_locale::extensions::unicode::{self, Key};
use icu_locale::subtags::{Variant as VariantSubtag, Variants};

use super::options::{Choice, Options, choices};
use super::tag::{self, Tag};
use super::{aliases, this_data};
use crate::builtins::prelude::*;

const CLASS: &str = "Intl.Locale";

/// How the option `firstDayOfWeek` and the keyword `fw` spell the days, by their numbers.
const WEEKDAYS: [&str; 8] = ["sun", "mon", "tue", "wed", "thu", "fri", "sat", "sun"];

choices!(HourCycle { H11 = "h11", H12 = "h12", H23 = "h23", H24 = "h24" });
choices!(CaseFirst { Upper = "upper", Lower = "lower", False = "false" });

pub(super) struct LocaleData {
    pub tag: Tag,
    _weight: Weight,
}
traced!(LocaleData {});
impl ObjectData for LocaleData {}

const LOCALE: Constructor = Constructor {
    name: "Locale",
    length: 1,
    function: construct,
    intrinsics: (Intrinsic::Locale, Intrinsic::LocalePrototype),
    parents: BASE,
    statics: &[],
    members: &[
        method("toString", 0, |cx, call| Ok(this_tag(cx, call)?.to_string().into())),
        method("maximize", 0, maximize),
        method("minimize", 0, minimize),
        getter("language", |cx, call| Ok(this_tag(cx, call)?.language().into())),
        getter("script", |cx, call| Ok(this_tag(cx, call)?.locale.id.script.as_ref().map(|it| it.as_str()).into())),
        getter("region", |cx, call| Ok(this_tag(cx, call)?.locale.id.region.as_ref().map(|it| it.as_str()).into())),
        getter("variants", variants),
        getter("baseName", |cx, call| Ok(this_tag(cx, call)?.base_name().into())),
        getter("calendar", |cx, call| this_keyword(cx, call, unicode::key!("ca"))),
        getter("caseFirst", |cx, call| this_keyword(cx, call, unicode::key!("kf"))),
        getter("collation", |cx, call| this_keyword(cx, call, unicode::key!("co"))),
        getter("firstDayOfWeek", |cx, call| this_keyword(cx, call, unicode::key!("fw"))),
        getter("hourCycle", |cx, call| this_keyword(cx, call, unicode::key!("hc"))),
        getter("numeric", numeric),
        getter("numberingSystem", |cx, call| this_keyword(cx, call, unicode::key!("nu"))),
        method("getCalendars", 0, info::calendars),
        method("getCollations", 0, info::collations),
        method("getHourCycles", 0, info::hour_cycles),
        method("getNumberingSystems", 0, info::numbering_systems),
        method("getTimeZones", 0, info::time_zones),
        method("getTextInfo", 0, info::text_info),
        method("getWeekInfo", 0, info::week_info),
        tag(CLASS),
    ],
};

pub(in crate::builtins) fn create_intrinsics(cx: &mut Context) {
    LOCALE.create(cx);
}

fn create(prototype: &Object, tag: Tag) -> Value {
    let weight = Weight::new(tag::tag_bytes(&tag));
    Object::with_data(Some(prototype), LocaleData { tag, _weight: weight }).into()
}

/// <https://tc39.es/ecma402/#sec-Intl.Locale>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let prototype = call.prototype_for_new(cx, Intrinsic::LocalePrototype)?;
    let argument = call.arg(0);
    let text = match argument.data::<LocaleData>() {
        Some(locale) => locale.tag.to_string().as_str().into(),
        None if argument.is_object() || argument.as_string().is_some() => argument.to_string(cx)?,
        None => return Err(cx.type_error(MISSING_TAG)),
    };
    let options = Options::coerce(cx, call.arg(1), "locale")?;
    let mut tag = Tag::parse_or_throw(cx, &text, |text| {
        if text.is_empty() { MISSING_TAG.into() } else { format!("{INCORRECT}: {text}") }
    })?;
    update_language_id(cx, &mut tag, &options)?;
    update_keywords(cx, &mut tag, &options)?;
    aliases::replace_in(&mut tag.locale);
    Ok(create(&prototype, tag))
}

const MISSING_TAG: &str = "First argument to Intl.Locale constructor can't be empty or missing";
const INCORRECT: &str = "Incorrect locale information provided";

/// Reads an option that is a part of a tag. `parse` gives `None` if it is not well-formed.
fn subtag_option<T>(
    cx: &mut Context,
    options: &Options,
    key: &PropertyKey,
    parse: impl FnOnce(&str) -> Option<T>,
) -> Completion<Option<T>> {
    let Some(text) = options.string(cx, key)? else { return Ok(None) };
    tag::check_length(cx, text.len())?;
    parse(&text.to_string()).map(Some).ok_or_else(|| cx.range_error(format!("{INCORRECT}: {key} \"{text}\"")))
}

/// <https://tc39.es/ecma402/#sec-updatelanguageid>
fn update_language_id(cx: &mut Context, tag: &mut Tag, options: &Options) -> Completion<()> {
    subtag_option(cx, options, key!("language"), |text| tag.set_language(text).then_some(()))?;
    let id = &mut tag.locale.id;
    id.script = subtag_option(cx, options, key!("script"), |text| text.parse().ok())?.or(id.script);
    id.region = subtag_option(cx, options, key!("region"), |text| text.parse().ok())?.or(id.region);
    if let Some(variants) = subtag_option(cx, options, key!("variants"), parse_variants)? {
        id.variants = variants;
    }
    Ok(())
}

fn parse_variants(text: &str) -> Option<Variants> {
    let mut variants: Vec<VariantSubtag> =
        text.split('-').map(|variant| variant.parse().ok()).collect::<Option<_>>()?;
    variants.sort_unstable();
    variants.windows(2).all(|pair| pair[0] != pair[1]).then(|| Variants::from_vec_unchecked(variants))
}

/// <https://tc39.es/ecma402/#sec-makelocalerecord>
fn update_keywords(cx: &mut Context, tag: &mut Tag, options: &Options) -> Completion<()> {
    let mut set = |key: Key, value: Option<unicode::Value>| {
        if let Some(value) = value {
            tag.locale.extensions.unicode.keywords.set(key, value);
        }
    };
    set(unicode::key!("ca"), subtag_option(cx, options, key!("calendar"), parse_type)?);
    set(unicode::key!("co"), subtag_option(cx, options, key!("collation"), parse_type)?);
    set(unicode::key!("fw"), subtag_option(cx, options, key!("firstDayOfWeek"), parse_weekday)?);
    let hour_cycle = options.choice(cx, key!("hourCycle"))?.map(HourCycle::name);
    set(unicode::key!("hc"), hour_cycle.and_then(parse_type));
    let case_first = options.choice(cx, key!("caseFirst"))?.map(CaseFirst::name);
    set(unicode::key!("kf"), case_first.and_then(parse_type));
    let numeric = options.boolean(cx, key!("numeric"))?;
    set(unicode::key!("kn"), numeric.and_then(|numeric| parse_type(&numeric.to_string())));
    set(unicode::key!("nu"), subtag_option(cx, options, key!("numberingSystem"), parse_type)?);
    Ok(())
}

/// Reads the value of a keyword, which UTS 35 calls a type.
pub(super) fn parse_type(text: &str) -> Option<unicode::Value> {
    if text.split('-').all(|subtag| subtag.len() >= 3) { text.parse().ok() } else { None }
}

fn parse_weekday(text: &str) -> Option<unicode::Value> {
    match text.as_bytes() {
        &[digit @ b'0'..=b'7'] => parse_type(WEEKDAYS[usize::from(digit - b'0')]),
        _ => parse_type(text),
    }
}

fn this_tag<'a>(cx: &mut Context, call: Call<'a>) -> Completion<&'a Tag> {
    this_data::<LocaleData>(cx, call, CLASS).map(|locale| &locale.tag)
}

/// It is empty for a key that stands alone.
fn keyword(tag: &Tag, key: Key) -> Option<String> {
    tag.locale.extensions.unicode.keywords.get(&key).map(ToString::to_string)
}

fn this_keyword(cx: &mut Context, call: Call<'_>, key: Key) -> Completion<Value> {
    Ok(keyword(this_tag(cx, call)?, key).into())
}

/// <https://tc39.es/ecma402/#sec-Intl.Locale.prototype.numeric>
fn numeric(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(keyword(this_tag(cx, call)?, unicode::key!("kn")).is_some_and(|value| value.is_empty()).into())
}

/// <https://tc39.es/ecma402/#sec-Intl.Locale.prototype.variants>
fn variants(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let variants = &this_tag(cx, call)?.locale.id.variants;
    Ok((!variants.is_empty()).then(|| variants.to_string()).into())
}

/// <https://tc39.es/ecma402/#sec-Intl.Locale.prototype.maximize>
fn maximize(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let tag = this_tag(cx, call)?;
    Ok(create(&cx.intrinsic(Intrinsic::LocalePrototype), tag.with_id(likely::maximal(&tag.locale.id))))
}

/// <https://tc39.es/ecma402/#sec-Intl.Locale.prototype.minimize>
fn minimize(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let tag = this_tag(cx, call)?;
    Ok(create(&cx.intrinsic(Intrinsic::LocalePrototype), tag.with_id(likely::minimal(&tag.locale.id))))
}
