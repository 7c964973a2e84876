//! Reads the arguments of `Intl.DateTimeFormat`, and of the methods that stand for it.

use icu_locale::Locale;

use super::pattern::{Field, Skeleton, Unit};
use crate::builtins::date::zone_id::ZoneId;
use crate::builtins::intl::options::{Options, choices};
use crate::builtins::intl::tag::requested_locales;
use crate::builtins::prelude::*;

choices!(pub(super) Style { Full = "full", Long = "long", Medium = "medium", Short = "short" });
choices!(pub(super) HourCycle { H11 = "h11", H12 = "h12", H23 = "h23", H24 = "h24" });
choices!(FormatMatcher { Basic = "basic", BestFit = "best fit" });

impl Style {
    pub const EACH: [Self; 4] = [Self::Full, Self::Long, Self::Medium, Self::Short];
}

impl HourCycle {
    pub fn letter(self) -> u8 {
        b"KhHk"[self as usize]
    }
}

/// What a caller shows: the fields that count as a choice, and those that it takes if none is chosen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shown {
    /// `Intl.DateTimeFormat` itself: any field is a choice, and the default is the date.
    Any,
    Date,
    Time,
    Both,
}

/// An option that chooses the form of a field.
pub(super) struct Component {
    pub key: fn() -> &'static PropertyKey,
    pub values: &'static [&'static str],
    /// The field for each of the values.
    pub fields: &'static [Field],
}

macro_rules! component {
    ($key:literal: $($value:literal = $letter:literal * $width:literal),*) => {
        Component { key: || key!($key), values: &[$($value),*], fields: &[$(Field::new($letter, $width)),*] }
    };
}

/// <https://tc39.es/ecma402/#table-datetimeformat-components>, up to the seconds.
pub(super) const COMPONENTS: [Component; 9] = [
    component!("weekday": "narrow" = b'E' * 5, "short" = b'E' * 3, "long" = b'E' * 4),
    component!("era": "narrow" = b'G' * 5, "short" = b'G' * 3, "long" = b'G' * 4),
    component!("year": "2-digit" = b'y' * 2, "numeric" = b'y' * 1),
    component!("month":
        "2-digit" = b'M' * 2, "numeric" = b'M' * 1, "narrow" = b'M' * 5, "short" = b'M' * 3, "long" = b'M' * 4),
    component!("day": "2-digit" = b'd' * 2, "numeric" = b'd' * 1),
    component!("dayPeriod": "narrow" = b'B' * 5, "short" = b'B' * 1, "long" = b'B' * 4),
    component!("hour": "2-digit" = b'H' * 2, "numeric" = b'H' * 1),
    component!("minute": "2-digit" = b'm' * 2, "numeric" = b'm' * 1),
    component!("second": "2-digit" = b's' * 2, "numeric" = b's' * 1),
];

pub(super) const ZONE_NAME: Component = component!("timeZoneName":
    "short" = b'z' * 1, "long" = b'z' * 4, "shortOffset" = b'O' * 1, "longOffset" = b'O' * 4,
    "shortGeneric" = b'v' * 1, "longGeneric" = b'v' * 4);

impl Component {
    fn read(&self, cx: &mut Context, options: &Options) -> Completion<Option<Field>> {
        Ok(options.position(cx, (self.key)(), self.values)?.map(|position| self.fields[position]))
    }

    /// The value that stands for the form which a pattern with these fields has.
    pub fn resolved(&self, skeleton: &Skeleton) -> Option<&'static str> {
        let shown = skeleton.get(self.fields[0].unit).filter(|field| field.letter != b'a')?;
        let width = |field: Field| match field.width {
            width @ (4 | 5) if !field.is_numeric() => width,
            _ if !field.is_numeric() && field.unit != Unit::Year => 3,
            2 => 2,
            _ => 1,
        };
        let is_same =
            |&field: &Field| width(field) == width(shown) && (field.unit != Unit::Zone || field.letter == shown.letter);
        self.fields.iter().position(is_same).map(|position| self.values[position])
    }
}

/// All that a formatter is made from. The zone is not part of it, so that one formatter serves every zone.
#[derive(Clone, PartialEq)]
pub(super) struct Request {
    pub shown: Shown,
    /// The hours are `H`, whatever the cycle.
    pub components: Skeleton,
    pub date_style: Option<Style>,
    pub time_style: Option<Style>,
    pub hour12: Option<bool>,
    pub hour_cycle: Option<HourCycle>,
    pub locales: Vec<Locale>,
    pub calendar: Option<String>,
    pub numbering_system: Option<String>,
}

/// Where the zone comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ZoneSource {
    Options,
    /// The value that is formatted has one, and the options must not.
    #[cfg(feature = "temporal")]
    Value,
}

impl Request {
    /// The part of <https://tc39.es/ecma402/#sec-createdatetimeformat> that a script can watch. It also gives the zone.
    pub fn read(
        cx: &mut Context,
        call: Call<'_>,
        service: &'static str,
        shown: Shown,
        zone_source: ZoneSource,
    ) -> Completion<(Self, Option<ZoneId>)> {
        let locales = requested_locales(cx, call.arg(0))?;
        let options = Options::coerce(cx, call.arg(1), service)?;
        options.check_locale_matcher(cx)?;
        let calendar = options.keyword(cx, key!("calendar"))?;
        let numbering_system = options.keyword(cx, key!("numberingSystem"))?;
        let hour12 = options.boolean(cx, key!("hour12"))?;
        let hour_cycle = options.choice(cx, key!("hourCycle"))?;
        let zone = match options.get(cx, key!("timeZone"))? {
            None => None,
            Some(name) if zone_source == ZoneSource::Options => {
                let name = name.to_string(cx)?.to_string();
                Some(
                    ZoneId::parse(&name)
                        .ok_or_else(|| cx.range_error(format!("Invalid time zone specified: {name}")))?,
                )
            }
            Some(_) => return Err(cx.type_error(format!("{service} takes no timeZone option: the value has a zone"))),
        };
        let components = read_components(cx, &options)?;
        options.choice::<FormatMatcher>(cx, key!("formatMatcher"))?;
        let date_style = options.choice(cx, key!("dateStyle"))?;
        let time_style = options.choice(cx, key!("timeStyle"))?;
        let request =
            Self { shown, components, date_style, time_style, hour12, hour_cycle, locales, calendar, numbering_system };
        request.check_styles(cx)?;
        Ok((request, zone))
    }

    pub fn has_style(&self) -> bool {
        self.date_style.is_some() || self.time_style.is_some()
    }

    fn check_styles(&self, cx: &mut Context) -> Completion<()> {
        if self.has_style()
            && let Some(field) = self.components.fields().next()
        {
            let component =
                COMPONENTS.iter().chain([&ZONE_NAME]).find(|component| component.fields[0].unit == field.unit);
            let key = component.map_or(key!("fractionalSecondDigits"), |component| (component.key)());
            let style = if self.date_style.is_some() { "dateStyle" } else { "timeStyle" };
            return Err(cx.type_error(format!("Invalid option : {key} cannot be used with {style}")));
        }
        match self.shown {
            Shown::Date if self.time_style.is_some() => Err(cx.type_error("Invalid option : timeStyle")),
            Shown::Time if self.date_style.is_some() => Err(cx.type_error("Invalid option : dateStyle")),
            _ => Ok(()),
        }
    }
}

fn read_components(cx: &mut Context, options: &Options) -> Completion<Skeleton> {
    let mut skeleton = Skeleton::default();
    for component in &COMPONENTS {
        if let Some(field) = component.read(cx, options)? {
            skeleton.add(field);
        }
    }
    if let Some(digits) = options.integer(cx, key!("fractionalSecondDigits"), 1, 3)? {
        skeleton.add(Field::new(b'S', digits as u8));
    }
    if let Some(field) = ZONE_NAME.read(cx, options)? {
        skeleton.add(field);
    }
    Ok(skeleton)
}
