//! Reads the `options` argument of Temporal's functions.

use std::fmt;

use temporal_rs::options::{
    Disambiguation, DisplayCalendar, DisplayOffset, DisplayTimeZone, OffsetDisambiguation, RoundingIncrement,
    RoundingMode, RoundingOptions, ToStringRoundingOptions, Unit,
};
use temporal_rs::parsers::Precision;

use super::fields::to_integer;
use super::prelude::*;

type Choices<T> = &'static [(&'static str, T)];

/// Each but the first may also be given in the plural.
const UNITS: Choices<Unit> = &[
    ("auto", Unit::Auto),
    ("year", Unit::Year),
    ("month", Unit::Month),
    ("week", Unit::Week),
    ("day", Unit::Day),
    ("hour", Unit::Hour),
    ("minute", Unit::Minute),
    ("second", Unit::Second),
    ("millisecond", Unit::Millisecond),
    ("microsecond", Unit::Microsecond),
    ("nanosecond", Unit::Nanosecond),
];

const ROUNDING_MODES: Choices<RoundingMode> = &[
    ("ceil", RoundingMode::Ceil),
    ("floor", RoundingMode::Floor),
    ("expand", RoundingMode::Expand),
    ("trunc", RoundingMode::Trunc),
    ("halfCeil", RoundingMode::HalfCeil),
    ("halfFloor", RoundingMode::HalfFloor),
    ("halfExpand", RoundingMode::HalfExpand),
    ("halfTrunc", RoundingMode::HalfTrunc),
    ("halfEven", RoundingMode::HalfEven),
];

pub(super) fn unit_name(unit: Unit) -> &'static str {
    UNITS.iter().find(|known| known.1 == unit).map_or("", |known| known.0)
}

/// The options that say how to round. For messages, it displays as ` with { … }`, or as nothing.
#[derive(Clone, Copy, Default)]
pub(super) struct Rounding {
    pub largest: Option<Unit>,
    pub increment: Option<RoundingIncrement>,
    pub mode: Option<RoundingMode>,
    pub smallest: Option<Unit>,
}

macro_rules! rounding_into {
    ($($type:ty),*) => {
        $(impl From<Rounding> for $type {
            fn from(rounding: Rounding) -> Self {
                let mut options = Self::default();
                options.largest_unit = rounding.largest;
                options.increment = rounding.increment;
                options.rounding_mode = rounding.mode;
                options.smallest_unit = rounding.smallest;
                options
            }
        })*
    };
}
rounding_into!(DifferenceSettings, RoundingOptions);

impl Rounding {
    /// The largest unit of the result.
    pub fn largest_or(self, default: Unit) -> Unit {
        self.largest.filter(|&unit| unit != Unit::Auto).unwrap_or(default.max(self.smallest.unwrap_or(default)))
    }

    pub fn for_text(self, precision: Precision) -> ToStringRoundingOptions {
        ToStringRoundingOptions { precision, smallest_unit: self.smallest, rounding_mode: self.mode }
    }

    /// The start of the message for a `toString` that fails.
    pub fn unwritable(self, this: &impl Class) -> String {
        format!("Cannot write {}{self}", this.text())
    }
}

impl fmt::Display for Rounding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let given = [
            self.largest.map(|unit| format!("largestUnit: \"{}\"", unit_name(unit))),
            self.smallest.map(|unit| format!("smallestUnit: \"{}\"", unit_name(unit))),
            self.increment.map(|increment| format!("roundingIncrement: {}", increment.get())),
            self.mode.map(|mode| format!("roundingMode: \"{mode}\"")),
        ];
        let given: Vec<_> = given.into_iter().flatten().collect();
        if given.is_empty() { Ok(()) } else { write!(formatter, " with {{ {} }}", given.join(", ")) }
    }
}

/// How to find the exact time for a date and a time in a zone.
pub(super) struct Placing {
    pub disambiguation: Disambiguation,
    pub offset: OffsetDisambiguation,
    pub overflow: Overflow,
}

/// An `options` argument. The order in which a method reads them can be seen, and is alphabetical.
pub(super) enum Options<'a> {
    None,
    Object(&'a Object),
    /// A text in place of the object, which stands for this one option.
    One(&'a PropertyKey, &'a Value),
}

impl<'a> Options<'a> {
    /// <https://tc39.es/ecma262/#sec-getoptionsobject>
    pub fn new(cx: &mut Context, options: &'a Value) -> Completion<Self> {
        match options.as_object() {
            Some(object) => Ok(Self::Object(object)),
            None if options.is_undefined() => Ok(Self::None),
            None => Err(cx.type_error(format!("Options must be an object, not {}", options.describe()))),
        }
    }

    /// For an argument that must be given, and may be just the text of the option `key`.
    pub fn or_text(cx: &mut Context, options: &'a Value, key: &'a PropertyKey) -> Completion<Self> {
        match options.as_object() {
            Some(object) => Ok(Self::Object(object)),
            None if options.is_string() => Ok(Self::One(key, options)),
            None => Err(cx.type_error(format!("Expected a {key} or an object of options, not {}", options.describe()))),
        }
    }

    pub fn get(&self, cx: &mut Context, key: &PropertyKey) -> Completion<Option<Value>> {
        Ok(match *self {
            Self::None => None,
            Self::Object(object) => Some(object.get(cx, key)?).filter(|value| !value.is_undefined()),
            Self::One(own, value) => (own == key).then(|| value.clone()),
        })
    }

    fn text(&self, cx: &mut Context, key: &PropertyKey) -> Completion<Option<JsString>> {
        self.get(cx, key)?.map(|value| value.to_string(cx)).transpose()
    }

    pub fn choice<T: Copy>(&self, cx: &mut Context, key: &PropertyKey, choices: Choices<T>) -> Completion<Option<T>> {
        let Some(text) = self.text(cx, key)? else { return Ok(None) };
        let found = choices.iter().find(|choice| text == choice.0).map(|choice| Some(choice.1));
        found.ok_or_else(|| not_a_choice(cx, key, &text, &mut choices.iter().map(|choice| choice.0)))
    }

    /// <https://tc39.es/proposal-temporal/#sec-temporal-gettemporalunitvaluedoption>
    pub fn unit(&self, cx: &mut Context, key: &PropertyKey) -> Completion<Option<Unit>> {
        let Some(text) = self.text(cx, key)? else { return Ok(None) };
        let is_plural = text.len().checked_sub(1).and_then(|last| text.get(last)) == Some(b's'.into());
        let singular = text.units().slice(0, text.len() - usize::from(is_plural));
        let is_it = |name: &str| singular.iter().eq(name.bytes().map(u16::from));
        let found = UNITS[usize::from(is_plural)..].iter().find(|unit| is_it(unit.0)).map(|unit| Some(unit.1));
        found.ok_or_else(|| not_a_choice(cx, key, &text, &mut UNITS[1..].iter().map(|unit| unit.0)))
    }

    /// A unit that cannot be `auto`.
    pub fn definite_unit(&self, cx: &mut Context, key: &PropertyKey) -> Completion<Option<Unit>> {
        match self.unit(cx, key)? {
            Some(Unit::Auto) => Err(not_a_choice(cx, key, &"auto".into(), &mut UNITS[1..].iter().map(|unit| unit.0))),
            unit => Ok(unit),
        }
    }

    /// <https://tc39.es/proposal-temporal/#sec-temporal-gettemporaloverflowoption>
    pub fn overflow(&self, cx: &mut Context) -> Completion<Overflow> {
        let choices = &[("constrain", Overflow::Constrain), ("reject", Overflow::Reject)];
        Ok(self.choice(cx, key!("overflow"), choices)?.unwrap_or_default())
    }

    /// For an argument that has no other option.
    pub fn overflow_of(cx: &mut Context, options: &'a Value) -> Completion<Overflow> {
        Self::new(cx, options)?.overflow(cx)
    }

    /// <https://tc39.es/proposal-temporal/#sec-temporal-gettemporaldisambiguationoption>
    pub fn disambiguation(&self, cx: &mut Context) -> Completion<Disambiguation> {
        use Disambiguation::{Compatible, Earlier, Later, Reject};
        let choices = &[("compatible", Compatible), ("earlier", Earlier), ("later", Later), ("reject", Reject)];
        Ok(self.choice(cx, key!("disambiguation"), choices)?.unwrap_or_default())
    }

    pub fn placing(&self, cx: &mut Context, default_offset: OffsetDisambiguation) -> Completion<Placing> {
        use OffsetDisambiguation::{Ignore, Prefer, Reject, Use};
        let offsets = &[("prefer", Prefer), ("use", Use), ("ignore", Ignore), ("reject", Reject)];
        Ok(Placing {
            disambiguation: self.disambiguation(cx)?,
            offset: self.choice(cx, key!("offset"), offsets)?.unwrap_or(default_offset),
            overflow: self.overflow(cx)?,
        })
    }

    /// <https://tc39.es/proposal-temporal/#sec-temporal-getroundingincrementoption>
    fn increment(&self, cx: &mut Context) -> Completion<Option<RoundingIncrement>> {
        let Some(value) = self.get(cx, key!("roundingIncrement"))? else { return Ok(None) };
        RoundingIncrement::try_from(to_integer(cx, &value, "roundingIncrement")?).map(Some).map_err(|_| {
            cx.range_error(format!("roundingIncrement must be from 1 to 1,000,000,000, not {}", value.describe()))
        })
    }

    fn mode(&self, cx: &mut Context) -> Completion<Option<RoundingMode>> {
        self.choice(cx, key!("roundingMode"), ROUNDING_MODES)
    }

    /// `roundingIncrement`, `roundingMode` and `smallestUnit`.
    pub fn rounding(&self, cx: &mut Context) -> Completion<Rounding> {
        Ok(Rounding {
            largest: None,
            increment: self.increment(cx)?,
            mode: self.mode(cx)?,
            smallest: self.definite_unit(cx, key!("smallestUnit"))?,
        })
    }

    /// <https://tc39.es/proposal-temporal/#sec-temporal-getdifferencesettings>. The crate checks that they fit together.
    pub fn difference_settings(&self, cx: &mut Context) -> Completion<Rounding> {
        Ok(Rounding { largest: self.unit(cx, key!("largestUnit"))?, ..self.rounding(cx)? })
    }

    /// `roundingMode` and `smallestUnit`, for `toString`.
    pub fn text_rounding(&self, cx: &mut Context) -> Completion<Rounding> {
        Ok(Rounding { mode: self.mode(cx)?, smallest: self.unit(cx, key!("smallestUnit"))?, ..Rounding::default() })
    }

    /// <https://tc39.es/proposal-temporal/#sec-temporal-gettemporalfractionalseconddigitsoption>
    pub fn precision(&self, cx: &mut Context) -> Completion<Precision> {
        let Some(value) = self.get(cx, key!("fractionalSecondDigits"))? else { return Ok(Precision::Auto) };
        match value.as_number() {
            Some(digits) if (0.0..10.0).contains(&digits) => Ok(Precision::Digit(digits as u8)),
            None if value.to_string(cx)? == "auto" => Ok(Precision::Auto),
            _ => Err(cx.range_error(format!(
                "fractionalSecondDigits must be \"auto\" or a number from 0 to 9, not {}",
                value.describe()
            ))),
        }
    }

    pub fn show_calendar(&self, cx: &mut Context) -> Completion<DisplayCalendar> {
        use DisplayCalendar::{Always, Auto, Critical, Never};
        let choices = &[("auto", Auto), ("always", Always), ("never", Never), ("critical", Critical)];
        Ok(self.choice(cx, key!("calendarName"), choices)?.unwrap_or_default())
    }

    pub fn show_offset(&self, cx: &mut Context) -> Completion<DisplayOffset> {
        let choices = &[("auto", DisplayOffset::Auto), ("never", DisplayOffset::Never)];
        Ok(self.choice(cx, key!("offset"), choices)?.unwrap_or_default())
    }

    pub fn show_time_zone(&self, cx: &mut Context) -> Completion<DisplayTimeZone> {
        use DisplayTimeZone::{Auto, Critical, Never};
        let choices = &[("auto", Auto), ("never", Never), ("critical", Critical)];
        Ok(self.choice(cx, key!("timeZoneName"), choices)?.unwrap_or_default())
    }
}

#[cold]
fn not_a_choice(cx: &mut Context, key: &PropertyKey, text: &JsString, names: &mut dyn Iterator<Item = &str>) -> Thrown {
    let names: Vec<_> = names.map(|name| format!("\"{name}\"")).collect();
    cx.range_error(format!("{key} must be one of {}, not {}", names.join(", "), text.as_value().describe()))
}
