//! The units of a duration, and the argument that gives an amount of each.

use crate::builtins::intl::options::{Choice, choices};
use crate::builtins::prelude::*;

choices!(
    /// From the largest to the smallest. The names are those of `Intl.NumberFormat`.
    #[derive(PartialOrd)]
    pub(super) Field {
        Years = "year", Months = "month", Weeks = "week", Days = "day", Hours = "hour", Minutes = "minute",
        Seconds = "second", Milliseconds = "millisecond", Microseconds = "microsecond", Nanoseconds = "nanosecond",
    }
);

pub(super) const FIELD_COUNT: usize = Field::ALL.len();

impl Field {
    /// Its name in a duration, and that of the option for its style.
    pub fn key(self) -> &'static PropertyKey {
        self.keys().0
    }

    /// The option that says whether to show it when it is zero.
    pub fn display_key(self) -> &'static PropertyKey {
        self.keys().1
    }

    fn keys(self) -> (&'static PropertyKey, &'static PropertyKey) {
        match self {
            Self::Years => (key!("years"), key!("yearsDisplay")),
            Self::Months => (key!("months"), key!("monthsDisplay")),
            Self::Weeks => (key!("weeks"), key!("weeksDisplay")),
            Self::Days => (key!("days"), key!("daysDisplay")),
            Self::Hours => (key!("hours"), key!("hoursDisplay")),
            Self::Minutes => (key!("minutes"), key!("minutesDisplay")),
            Self::Seconds => (key!("seconds"), key!("secondsDisplay")),
            Self::Milliseconds => (key!("milliseconds"), key!("millisecondsDisplay")),
            Self::Microseconds => (key!("microseconds"), key!("microsecondsDisplay")),
            Self::Nanoseconds => (key!("nanoseconds"), key!("nanosecondsDisplay")),
        }
    }

    /// The units below this one, from the largest.
    pub fn smaller(self) -> &'static [Self] {
        &Self::ALL[self as usize + 1..]
    }

    /// The units of the calendar have no fixed length.
    fn nanoseconds(self) -> Option<u128> {
        Some(match self {
            Self::Years | Self::Months | Self::Weeks => return None,
            Self::Days => 86_400 * SECOND,
            Self::Hours => 3_600 * SECOND,
            Self::Minutes => 60 * SECOND,
            Self::Seconds => SECOND,
            Self::Milliseconds => 1_000_000,
            Self::Microseconds => 1_000,
            Self::Nanoseconds => 1,
        })
    }
}

const SECOND: u128 = 1_000_000_000;

const ALPHABETICAL: [Field; FIELD_COUNT] = {
    use Field::*;
    [Days, Hours, Microseconds, Milliseconds, Minutes, Months, Nanoseconds, Seconds, Weeks, Years]
};

/// <https://tc39.es/ecma402/#sec-duration-records>
pub(super) struct Amounts([i128; FIELD_COUNT]);

impl Amounts {
    /// <https://tc39.es/ecma402/#sec-todurationrecord>, or with Temporal, also one of its durations or strings.
    pub fn from_value(cx: &mut Context, value: &Value) -> Completion<Self> {
        #[cfg(feature = "temporal")]
        if value.is_string() || crate::builtins::temporal::slots::<temporal_rs::Duration>(value).is_some() {
            return Ok(Self::from(&crate::builtins::temporal::to_temporal_duration(cx, value)?));
        }
        let Some(object) = value.as_object() else {
            let message = format!("A duration must be an object such as {{ hours: 1 }}, not {}", value.describe());
            return Err(if value.is_string() { cx.range_error(message) } else { cx.type_error(message) });
        };
        let mut amounts = [None; FIELD_COUNT];
        for field in ALPHABETICAL {
            let amount = object.get(cx, field.key())?;
            if amount.is_undefined() {
                continue;
            }
            let amount = amount.to_number(cx)?;
            if amount.fract() != 0.0 {
                let amount = Value::from(amount).describe();
                return Err(
                    cx.range_error(format!("The {} of a duration must be an integer, not {amount}", field.key()))
                );
            }
            amounts[field as usize] = Some(amount as i128);
        }
        if amounts.iter().all(Option::is_none) {
            return Err(cx.type_error("A duration must have at least one of the fields from years to nanoseconds"));
        }
        let amounts = Self(amounts.map(Option::unwrap_or_default));
        amounts.check().map_err(|message| cx.range_error(message))?;
        Ok(amounts)
    }

    /// <https://tc39.es/ecma402/#sec-isvalidduration>
    fn check(&self) -> Result<(), &'static str> {
        if self.is_negative() && self.0.iter().any(|&amount| amount > 0) {
            return Err("The fields of a duration must not have different signs");
        }
        let mut time: u128 = 0;
        for &field in Field::ALL {
            match field.nanoseconds() {
                Some(length) => time = time.saturating_add(self.magnitude(field).saturating_mul(length)),
                None if self.magnitude(field) < 1 << 32 => {}
                None => return Err("The years, months and weeks of a duration must each be fewer than 2³²"),
            }
        }
        if time < SECOND << 53 {
            Ok(())
        } else {
            Err("The days and time of a duration must be less than 2⁵³ seconds")
        }
    }

    pub fn is_negative(&self) -> bool {
        self.0.iter().any(|&amount| amount < 0)
    }

    pub fn magnitude(&self, field: Field) -> u128 {
        self.0[field as usize].unsigned_abs()
    }
}

#[cfg(feature = "temporal")]
impl From<&temporal_rs::Duration> for Amounts {
    fn from(duration: &temporal_rs::Duration) -> Self {
        Self([
            duration.years().into(),
            duration.months().into(),
            duration.weeks().into(),
            duration.days().into(),
            duration.hours().into(),
            duration.minutes().into(),
            duration.seconds().into(),
            duration.milliseconds().into(),
            duration.microseconds(),
            duration.nanoseconds(),
        ])
    }
}
