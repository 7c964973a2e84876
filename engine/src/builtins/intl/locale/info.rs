//! What a locale prefers: the `get…` methods of `Intl.Locale`.

use icu_calendar::types::Weekday;
use icu_calendar::week::WeekInformation;
use icu_locale::extensions::unicode::{self, Key};
use icu_locale::subtags::{Language, Region, region};
use icu_locale::{Direction, LanguageIdentifier, Locale, LocaleDirectionality};
use icu_time::zone::IanaParser;

use super::{WEEKDAYS, keyword, likely, regions, this_tag};
use crate::builtins::date::zone_id::ZoneName;
use crate::builtins::intl::number_format::NumberingSystem;
use crate::builtins::intl::tag::Tag;
use crate::builtins::intl::{aliases, available, collator, record};
use crate::builtins::prelude::*;

/// <https://tc39.es/ecma402/#sec-canonicalunicodesubdivision>
fn region_of_subdivision(tag: &Tag, key: Key) -> Option<Region> {
    let subdivision = keyword(tag, key)?;
    let (region, rest) = subdivision.split_at_checked(if subdivision.starts_with(char::is_numeric) { 3 } else { 2 })?;
    let region = region.parse().ok().filter(|_| (1..=4).contains(&rest.len()) && !rest.contains('-'))?;
    aliases::canonical_id((Language::UNKNOWN, None, Some(region)).into()).region
}

/// The region whose customs apply.
///
/// <https://tc39.es/ecma402/#sec-regionpreference>
fn preferred_region(tag: &Tag) -> Region {
    let id = &tag.locale.id;
    region_of_subdivision(tag, unicode::key!("rg"))
        .filter(|&region| region != region!("ZZ"))
        .or(id.region)
        .or_else(|| region_of_subdivision(tag, unicode::key!("sd")))
        .or_else(|| likely::maximal(id).region)
        .unwrap_or(region!("001"))
}

/// An array of just the value of `key`, or else of what the locale prefers.
fn keyword_or(
    cx: &mut Context,
    call: Call<'_>,
    key: Key,
    preferred: fn(&Tag) -> Vec<&'static str>,
) -> Completion<Value> {
    let tag = this_tag(cx, call)?;
    Ok(match keyword(tag, key) {
        Some(value) => Object::new_array(cx, [value]).into(),
        None => Object::new_array(cx, preferred(tag)).into(),
    })
}

/// <https://tc39.es/ecma402/#sec-calendarsoflocale>
pub(super) fn calendars(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    keyword_or(cx, call, unicode::key!("ca"), |tag| regions::calendars(preferred_region(tag)).to_vec())
}

/// <https://tc39.es/ecma402/#sec-collationsoflocale>
pub(super) fn collations(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    keyword_or(cx, call, unicode::key!("co"), |tag| {
        collator::collations_of(&available::longest_prefix(&tag.locale.id).unwrap_or(LanguageIdentifier::UNKNOWN))
    })
}

/// <https://tc39.es/ecma402/#sec-hourcyclesoflocale>
pub(super) fn hour_cycles(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    keyword_or(cx, call, unicode::key!("hc"), |tag| {
        vec![regions::hour_cycle(tag.locale.id.language, preferred_region(tag))]
    })
}

/// <https://tc39.es/ecma402/#sec-numberingsystemsoflocale>
pub(super) fn numbering_systems(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    keyword_or(cx, call, unicode::key!("nu"), |tag| {
        vec![available::longest_prefix(&tag.locale.id).map_or("latn", |id| NumberingSystem::of_locale(&id).name)]
    })
}

/// <https://tc39.es/ecma402/#sec-timezonesoflocale>
pub(super) fn time_zones(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let Some(region) = this_tag(cx, call)?.locale.id.region else { return Ok(Value::UNDEFINED) };
    let names = ZoneName::primaries().map(ZoneName::as_str);
    let own = names.filter(|name| regions::has_zone(region, IanaParser::new().parse(name).as_str()));
    Ok(Object::new_array(cx, own).into())
}

/// <https://tc39.es/ecma402/#sec-Intl.Locale.prototype.getTextInfo>
pub(super) fn text_info(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let id = likely::maximal(&this_tag(cx, call)?.locale.id);
    let direction = LocaleDirectionality::new_common().get(&id);
    let direction = direction.map(|direction| if direction == Direction::RightToLeft { "rtl" } else { "ltr" });
    let info = Object::new(cx);
    info.create_property(cx, key!("direction"), direction)?;
    Ok(info.into())
}

/// <https://tc39.es/ecma402/#sec-Intl.Locale.prototype.getWeekInfo>
pub(super) fn week_info(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let tag = this_tag(cx, call)?;
    let locale = Locale::from((Language::UNKNOWN, None, Some(preferred_region(tag))));
    let week = WeekInformation::try_new(locale.into()).expect("the root locale has a week");
    let chosen = keyword(tag, unicode::key!("fw")).and_then(|name| WEEKDAYS.iter().rposition(|day| *day == name));
    let first_day = chosen.unwrap_or(week.first_weekday as usize);
    let weekend = (1..=7).filter(|&day| week.weekend.contains(Weekday::from_days_since_sunday(day as isize)));
    let weekend = Object::new_array(cx, weekend.collect::<Vec<usize>>());
    record(cx, [(key!("firstDay"), first_day.into()), (key!("weekend"), weekend.into())])
}
