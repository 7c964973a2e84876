//! The `toLocale…String` methods of dates: always for en-US, with the everyday options of `Intl.DateTimeFormat`.

use super::calendar::Civil;
use super::zone::Zone;
use crate::builtins::prelude::*;

/// What a method shows unless the options choose fields.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shown {
    Date,
    Time,
    Both,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Numeric,
    TwoDigit,
    Long,
    Short,
    Narrow,
}

const STYLES: [(&str, Style); 5] = [
    ("numeric", Style::Numeric),
    ("2-digit", Style::TwoDigit),
    ("long", Style::Long),
    ("short", Style::Short),
    ("narrow", Style::Narrow),
];

impl Style {
    fn number(self, number: i64) -> String {
        if self == Self::TwoDigit { format!("{:02}", number % 100) } else { number.to_string() }
    }

    fn word(self, word: &str) -> Option<&str> {
        match self {
            Self::Long => Some(word),
            Self::Short => Some(&word[..3]),
            Self::Narrow => Some(&word[..1]),
            Self::Numeric | Self::TwoDigit => None,
        }
    }
}

/// The style of each field that is shown.
struct Pattern {
    weekday: Option<Style>,
    /// Year, month and day.
    date: [Option<Style>; 3],
    /// Hour, minute and second.
    clock: [Option<Style>; 3],
    has_twelve_hours: bool,
    names_zone: bool,
}

/// For each `dateStyle`: whether it shows the weekday, and how the year and the month.
const DATE_STYLES: [(&str, (bool, Style, Style)); 4] = [
    ("full", (true, Style::Numeric, Style::Long)),
    ("long", (false, Style::Numeric, Style::Long)),
    ("medium", (false, Style::Numeric, Style::Short)),
    ("short", (false, Style::TwoDigit, Style::Numeric)),
];

/// For each `timeStyle`: whether it shows the seconds, and the zone.
const TIME_STYLES: [(&str, (bool, bool)); 4] =
    [("full", (true, true)), ("long", (true, true)), ("medium", (true, false)), ("short", (false, false))];

fn style<T: Copy>(cx: &mut Context, options: &Object, name: &str, allowed: &[(&str, T)]) -> Completion<Option<T>> {
    let value = options.get(cx, &name.into())?;
    if value.is_undefined() {
        return Ok(None);
    }
    let value = value.to_string(cx)?;
    let style = allowed.iter().find(|style| value == style.0).map(|style| Some(style.1));
    style.ok_or_else(|| {
        cx.range_error(format!("Value {value} out of range for Date.toLocaleString options property {name}"))
    })
}

fn join(parts: impl IntoIterator<Item = Option<String>>, separator: &str) -> Option<String> {
    parts.into_iter().flatten().reduce(|text, part| text + separator + &part)
}

impl Pattern {
    fn from_options(cx: &mut Context, options: &Object, shown: Shown) -> Completion<Self> {
        let (numbers, words) = STYLES.split_at(2);
        let hour12 = options.get(cx, key!("hour12"))?;
        let mut field = |name, allowed| style(cx, options, name, allowed);
        let mut weekday = field("weekday", words)?;
        let mut date = [field("year", numbers)?, field("month", &STYLES)?, field("day", numbers)?];
        let mut clock = [field("hour", numbers)?, field("minute", numbers)?, field("second", numbers)?];
        if let Some((has_weekday, year, month)) = style(cx, options, "dateStyle", &DATE_STYLES)? {
            (weekday, date) = (has_weekday.then_some(Style::Long), [year, month, Style::Numeric].map(Some));
        }
        let time_style = style(cx, options, "timeStyle", &TIME_STYLES)?;
        if let Some((has_seconds, _)) = time_style {
            clock = [true, true, has_seconds].map(|is_shown| is_shown.then_some(Style::Numeric));
        }
        let (has_date, has_clock) = (weekday.is_some() || date != [None; 3], clock != [None; 3]);
        let has_neither = shown == Shown::Both && !has_date && !has_clock;
        if has_neither || shown == Shown::Date && !has_date {
            date = [Some(Style::Numeric); 3];
        }
        if has_neither || shown == Shown::Time && !has_clock {
            clock = [Some(Style::Numeric); 3];
        }
        let has_twelve_hours = hour12.is_undefined() || hour12.to_boolean();
        Ok(Self { weekday, date, clock, has_twelve_hours, names_zone: time_style.is_some_and(|(_, zone)| zone) })
    }

    fn date(&self, civil: Civil) -> Option<String> {
        let [year, month, day] = self.date;
        // There is no year 0: before the year 1 come the years before Christ.
        let year = year.map(|style| style.number(if civil.year > 0 { civil.year } else { 1 - civil.year }));
        let day = day.map(|style| style.number(civil.day));
        let date = match month.and_then(|style| style.word(civil.month_name())) {
            Some(month) if day.is_none() => join([Some(month.into()), year], " "),
            Some(month) => join([join([Some(month.into()), day], " "), year], ", "),
            None => join([month.map(|style| style.number(civil.month + 1)), day, year], "/"),
        };
        join([self.weekday.and_then(|style| style.word(civil.weekday_name())).map(String::from), date], ", ")
    }

    fn clock(&self, civil: Civil) -> Option<String> {
        let [hour, minute, second] = self.clock;
        let is_alone = self.clock.iter().flatten().count() == 1;
        let padded = |number| if is_alone { Style::Numeric } else { Style::TwoDigit }.number(number);
        let half = hour.filter(|_| self.has_twelve_hours).map(|_| if civil.hour < 12 { "AM" } else { "PM" }.into());
        let hour = hour.map(|style| {
            if self.has_twelve_hours {
                style.number((civil.hour + 11) % 12 + 1)
            } else {
                Style::TwoDigit.number(civil.hour)
            }
        });
        join([join([hour, minute.map(|_| padded(civil.minute)), second.map(|_| padded(civil.second))], ":"), half], " ")
    }
}

/// <https://tc39.es/ecma402/#sup-date.prototype.tolocalestring>
pub(super) fn format(cx: &mut Context, time: i64, options: &Value, shown: Shown) -> Completion<String> {
    let options = if options.is_undefined() { Object::with_prototype(None) } else { options.to_object(cx)? };
    let zone = match options.get(cx, key!("timeZone"))? {
        name if name.is_undefined() => Zone::local(cx),
        name => {
            let name = name.to_string(cx)?.to_string();
            Zone::named(&name).ok_or_else(|| cx.range_error(format!("Invalid time zone specified: {name}")))?
        }
    };
    let (pattern, civil) = (Pattern::from_options(cx, &options, shown)?, zone.civil(time));
    let separator = if pattern.date[1] == Some(Style::Long) { " at " } else { ", " };
    let clock = join([pattern.clock(civil), pattern.names_zone.then(|| zone.name(time))], " ");
    Ok(join([pattern.date(civil), clock], separator).unwrap_or_default())
}
