//! Finds the pattern for a skeleton: <https://unicode.org/reports/tr35/tr35-dates.html#Matching_Skeletons>.

use std::cmp::Reverse;

use super::catalog::{Candidate, Catalog};
use super::pattern::{Field, Item, Pattern, Skeleton, Unit};
use super::request::{HourCycle, Style};

const EXTRA_FIELD: u32 = 0x10000;
const MISSING_FIELD: u32 = 0x1000;

/// Places the forms of a unit on a line: numbers are far from names, and two letters are further apart than two widths.
fn position(field: Field) -> i32 {
    let letter = 0x10
        * match field.letter {
            b'L' | b'K' | b'b' | b'O' | b'Y' | b'e' => 1,
            b'c' | b'v' | b'u' => 2,
            b'B' | b'r' => 3,
            b'H' => 10,
            b'k' => 11,
            _ => 0,
        };
    match field.width {
        width if field.is_numeric() => 0x100 + letter + i32::from(width),
        5 => -0x101 - letter,
        6 => -0x102 - letter,
        4 => -0x104 - letter,
        _ => -0x103 - letter,
    }
}

fn distance(wanted: &Skeleton, offered: &Skeleton) -> u32 {
    let of_unit = |pair| match pair {
        (Some(wanted), Some(offered)) => position(wanted).abs_diff(position(offered)),
        (Some(_), None) => MISSING_FIELD,
        (None, Some(_)) => EXTRA_FIELD,
        (None, None) => 0,
    };
    wanted.0.into_iter().zip(offered.0).map(of_unit).sum()
}

/// A width that leaves a field as the locale's pattern has it.
pub(super) const ANY_WIDTH: u8 = 0;

/// The candidate's pattern, with the letters and widths that are `wanted`.
fn adjust(candidate: &Candidate, wanted: &Skeleton) -> Pattern {
    candidate.pattern.map(|field| {
        let Some(asked) = wanted.get(field.unit) else { return field };
        let asked_width = if asked.letter == b'E' { asked.width.max(3) } else { asked.width };
        let offered_width = candidate.skeleton.get(field.unit).map(|offered| offered.width);
        let is_meant =
            candidate.is_tailored && (offered_width == Some(asked_width) || field.is_numeric() != asked.is_numeric());
        let keeps_width = is_meant || asked.width == ANY_WIDTH || matches!(field.unit, Unit::Minute | Unit::Second);
        let keeps_letter = matches!(field.unit, Unit::Year | Unit::Month | Unit::Weekday | Unit::Hour);
        Field::new(
            if keeps_letter { field.letter } else { asked.letter },
            if keeps_width { field.width } else { asked_width },
        )
    })
}

impl Catalog {
    /// The nearest candidate, and what it lacks. Of two that are as near, it is the one that lacks the smaller units.
    fn nearest(&self, wanted: &Skeleton) -> Option<(&Candidate, Skeleton)> {
        let lacks = |candidate: &Candidate| wanted.only(|unit| !candidate.skeleton.has(unit));
        let lack = |candidate| lacks(candidate).fields().map(|field| 1 << field.unit as u16).sum::<u16>();
        let least = self.candidates.iter().map(|candidate| distance(wanted, &candidate.skeleton)).min()?;
        let nearest = self.candidates.iter().filter(|candidate| distance(wanted, &candidate.skeleton) == least);
        nearest.min_by_key(|candidate| Reverse(lack(candidate))).map(|candidate| (candidate, lacks(candidate)))
    }

    /// The nearest pattern for a date or for a time, with what it lacks added.
    fn assemble(&self, wanted: &Skeleton) -> Pattern {
        let Some((first, mut missing)) = self.nearest(wanted) else { return Pattern::default() };
        let mut pattern = adjust(first, wanted);
        while !missing.is_empty() {
            let seconds = pattern.0.iter().position(|item| matches!(item, Item::Field(field) if field.letter == b's'));
            if let (Some(fraction), Some(seconds)) = (missing.get(Unit::Fraction), seconds) {
                pattern.0.insert(seconds + 1, fraction.into());
                missing = missing.only(|unit| unit != Unit::Fraction);
                continue;
            }
            let Some((next, rest)) = self.nearest(&missing) else { break };
            let Some(smallest) = missing.fields().rfind(|field| !rest.has(field.unit)) else { break };
            pattern = self.appendix(smallest.unit).join(&pattern, &adjust(next, wanted));
            missing = rest;
        }
        pattern
    }

    pub fn best_pattern(&self, wanted: &Skeleton) -> Pattern {
        let wanted = wanted.only(|unit| unit != Unit::Era || self.calendar.has_eras()).completed();
        let (date, time) = (wanted.date(), wanted.time());
        let pattern = match self.nearest(&wanted) {
            Some((whole, missing)) if missing.is_empty() => adjust(whole, &wanted),
            _ if date.is_empty() || time.is_empty() => self.assemble(&wanted),
            _ => {
                let style = match date.get(Unit::Month).map(|month| month.width) {
                    Some(4) if date.has(Unit::Weekday) => Style::Full,
                    Some(4) => Style::Long,
                    Some(3) => Style::Medium,
                    _ => Style::Short,
                };
                self.glue(style).join(&self.assemble(&time), &self.assemble(&date))
            }
        };
        with_hours_of(&wanted, &pattern)
    }

    /// <https://tc39.es/ecma402/#sec-date-time-style-format>
    pub fn styled_pattern(&self, date: Option<Style>, time: Option<Style>, cycle: HourCycle) -> Pattern {
        let pattern = match (date, time) {
            (Some(date), Some(time)) => self.glue(date).join(&self.time_style(time), &self.date_style(date)),
            (Some(date), None) => self.date_style(date),
            (None, time) => self.time_style(time.unwrap_or(Style::Medium)),
        };
        if pattern.find(Unit::Hour).is_none_or(|hour| hour.letter == cycle.letter()) {
            return pattern;
        }
        let in_cycle =
            |field: Field| if field.unit == Unit::Hour { Field::new(cycle.letter(), field.width) } else { field };
        self.best_pattern(&pattern.map(in_cycle).skeleton().only(|unit| unit != Unit::DayPeriod))
    }
}

/// `pattern`, counting its hours as `skeleton` does.
pub(super) fn with_hours_of(skeleton: &Skeleton, pattern: &Pattern) -> Pattern {
    pattern.map(|field| match skeleton.get(Unit::Hour) {
        Some(hour) if field.unit == Unit::Hour => Field { letter: hour.letter, ..field },
        _ => field,
    })
}
