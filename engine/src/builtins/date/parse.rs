//! Reads dates: the specification's ISO form, and the looser forms that Node accepts.

use super::calendar::{MINUTE, MONTHS, make_time};
use super::zone::Zone;
use crate::{Context, JsString};

/// The words for zones, with their offsets in hours.
const ZONES: &[(&str, i64)] = &[
    ("z", 0),
    ("ut", 0),
    ("utc", 0),
    ("gmt", 0),
    ("edt", -4),
    ("est", -5),
    ("cdt", -5),
    ("cst", -6),
    ("mdt", -6),
    ("mst", -7),
    ("pdt", -7),
    ("pst", -8),
];

/// <https://tc39.es/ecma262/#sec-date.parse>, before clipping.
pub(super) fn parse(cx: &mut Context, text: &JsString) -> f64 {
    let text: Vec<_> = text.units().iter().map(fold_unit).collect();
    let Some(reading) = iso(Scanner(&text)).or_else(|| loose(Scanner(&text))).filter(Reading::is_valid) else {
        return f64::NAN;
    };
    let ([year, month, day], [hour, minute, second, millisecond]) = (reading.date, reading.clock);
    let shown = make_time([year, month - 1, day, hour, minute, second, millisecond].map(|field| field as f64));
    reading.offset.map_or_else(|| Zone::local(cx).to_utc(shown), |offset| shown - (offset * MINUTE) as f64)
}

/// A unit as lower-case ASCII. Any space is a blank, and anything else beyond ASCII is a letter of no known word.
fn fold_unit(unit: u16) -> u8 {
    match u8::try_from(unit) {
        _ if crate::value::number::is_space(unit) => b' ',
        Ok(ascii @ ..0x80) => ascii.to_ascii_lowercase(),
        _ => b'x',
    }
}

struct Reading {
    /// Year, month from 1, and day.
    date: [i64; 3],
    /// Hour, minute, second and millisecond.
    clock: [i64; 4],
    /// In minutes, or `None` for local time.
    offset: Option<i64>,
}

impl Reading {
    fn is_valid(&self) -> bool {
        matches!(self.date, [_, 1..=12, 1..=31]) && matches!(self.clock, [0..24, 0..60, 0..60, _] | [24, 0, 0, 0])
    }
}

/// What is left of the text.
struct Scanner<'a>(&'a [u8]);

impl<'a> Scanner<'a> {
    fn take(&mut self, expected: u8) -> bool {
        self.0.strip_prefix(&[expected]).map(|rest| self.0 = rest).is_some()
    }

    fn take_while(&mut self, belongs: impl FnMut(&&u8) -> bool) -> &'a [u8] {
        let (taken, rest) = self.0.split_at(self.0.iter().take_while(belongs).count());
        self.0 = rest;
        taken
    }

    fn sign(&mut self) -> Option<i64> {
        if self.take(b'-') { Some(-1) } else { self.take(b'+').then_some(1) }
    }

    fn digits(&mut self) -> Option<&'a [u8]> {
        Some(self.take_while(|unit| unit.is_ascii_digit())).filter(|digits| !digits.is_empty())
    }

    fn exactly(&mut self, count: usize) -> Option<i64> {
        self.digits().filter(|digits| digits.len() == count).map(value)
    }

    /// The digits after a decimal point, if there is one.
    fn milliseconds(&mut self) -> Option<i64> {
        if !self.take(b'.') {
            return Some(0);
        }
        let digits = self.digits()?;
        Some(value(&[0, 1, 2].map(|place| digits.get(place).copied().unwrap_or(b'0'))))
    }

    /// Skips a remark whose opening bracket has been taken.
    fn skip_remark(&mut self) {
        let mut depth = 1usize;
        self.take_while(|&&unit| {
            let is_inside = depth > 0;
            depth = (depth + usize::from(unit == b'(')).saturating_sub(usize::from(unit == b')'));
            is_inside
        });
    }
}

/// The number that some digits spell, or one that is too large for any field.
fn value(digits: &[u8]) -> i64 {
    digits.iter().fold(0, |sum, digit| (sum * 10 + i64::from(digit - b'0')).min(1 << 32))
}

/// <https://tc39.es/ecma262/#sec-date-time-string-format>
fn iso(mut text: Scanner<'_>) -> Option<Reading> {
    let year = match text.sign() {
        Some(sign) => sign * text.exactly(6).filter(|&year| year > 0 || sign > 0)?,
        None => text.exactly(4)?,
    };
    let mut part = || if text.take(b'-') { text.exactly(2) } else { Some(1) };
    let mut reading = Reading { date: [year, part()?, part()?], clock: [0; 4], offset: Some(0) };
    if text.take(b't') {
        let (hour, minute) = (text.exactly(2)?, text.take(b':').then(|| text.exactly(2))??);
        let (second, millisecond) = if text.take(b':') { (text.exactly(2)?, text.milliseconds()?) } else { (0, 0) };
        reading.clock = [hour, minute, second, millisecond];
        reading.offset = match text.sign() {
            Some(sign) => Some(sign * iso_offset(&mut text)?),
            None => text.take(b'z').then_some(0),
        };
    }
    text.0.is_empty().then_some(reading)
}

fn iso_offset(text: &mut Scanner<'_>) -> Option<i64> {
    let (hours, minutes) = match text.digits()? {
        both @ [_, _, _, _] => (value(&both[..2]), value(&both[2..])),
        hours @ [_, _] if text.take(b':') => (value(hours), text.exactly(2)?),
        _ => return None,
    };
    (hours < 24 && minutes < 60).then_some(hours * 60 + minutes)
}

/// The parts of a date in a loose form, which may come in nearly any order.
#[derive(Default)]
struct Parts {
    /// The numbers of the date, each with whether it is short enough to be a year without its century.
    numbers: Vec<(i64, bool)>,
    month: Option<i64>,
    clock: Option<[i64; 4]>,
    is_afternoon: Option<bool>,
    offset: Option<i64>,
}

/// Forms such as `Tue, 5 Jan 2021 15:04:05 GMT+0100`, `January 5, 2021 3:04 PM`, `1/5/21` and `2021-01-05 15:04`.
fn loose(mut text: Scanner<'_>) -> Option<Reading> {
    let mut parts = Parts::default();
    while let Some(&first) = text.0.first() {
        match first {
            b'0'..=b'9' => parts.number(&mut text, 1)?,
            b'a'..=b'z' => parts.word(&mut text)?,
            b'+' | b'-' if parts.clock.is_some() || parts.offset == Some(0) => parts.offset(&mut text)?,
            // The year of `toString`, before the year 0.
            b'-' if parts.month.is_some() && parts.numbers.len() == 1 && text.take(b'-') => {
                parts.number(&mut text, -1)?
            }
            b'+' | b'-' | b')' if parts.has_number() => return None,
            b'(' if text.take(b'(') => text.skip_remark(),
            _ => text.0 = &text.0[1..],
        }
    }
    parts.assemble()
}

impl Parts {
    fn has_number(&self) -> bool {
        !self.numbers.is_empty() || self.clock.is_some()
    }

    fn number(&mut self, text: &mut Scanner<'_>, sign: i64) -> Option<()> {
        let digits = text.digits()?;
        if !text.take(b':') {
            self.numbers.push((sign * value(digits), digits.len() < 4));
            text.take(b'-');
            return (self.numbers.len() <= 3).then_some(());
        }
        let minute = text.digits().map_or(0, value);
        let (second, millisecond) =
            if text.take(b':') { (value(text.digits()?), text.milliseconds()?) } else { (0, 0) };
        let ends_well = matches!(text.0, [] | [b' ' | b'+' | b'-' | b'z' | b',', ..]);
        (self.clock.replace([value(digits), minute, second, millisecond]).is_none() && ends_well).then_some(())
    }

    fn word(&mut self, text: &mut Scanner<'_>) -> Option<()> {
        let word = text.take_while(|unit| unit.is_ascii_lowercase());
        let is_month =
            |name: &&str| word.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(&name.as_bytes()[..3]));
        let zone = ZONES.iter().find(|zone| zone.0.as_bytes() == word).filter(|_| self.has_number());
        if matches!(word, b"am" | b"pm") && self.clock.is_some() {
            self.is_afternoon = Some(word == b"pm");
        } else if let Some(month) = MONTHS.iter().position(is_month) {
            self.month = Some(month as i64 + 1);
            text.take(b'-');
        } else if let Some((_, hours)) = zone {
            self.offset = Some(hours * 60);
        } else if self.has_number() || text.0.first().is_some_and(u8::is_ascii_digit) {
            // Only the words before the first number, such as the weekday, are ignored.
            return None;
        }
        Some(())
    }

    fn offset(&mut self, text: &mut Scanner<'_>) -> Option<()> {
        let (sign, digits) = (text.sign()?, text.digits()?);
        let minutes = match digits.len() {
            _ if text.take(b':') => value(digits) * 60 + value(text.digits()?),
            1 | 2 => value(digits) * 60,
            3 | 4 => value(digits) / 100 * 60 + value(digits) % 100,
            _ => return None,
        };
        self.offset = Some(sign * minutes);
        Some(())
    }

    fn assemble(self) -> Option<Reading> {
        let [first, second, third] = [0, 1, 2].map(|index| self.numbers.get(index).copied().unwrap_or((1, true)));
        let starts_with_year =
            self.numbers.first().map(|&(first, is_short)| !is_short || !(1..=31).contains(&first))?;
        let (year, month, day) = match (self.month, starts_with_year) {
            (Some(month), true) => (first, month, second.0),
            (Some(month), false) => (second, month, first.0),
            (None, true) => (first, second.0, third.0),
            (None, false) => (third, first.0, second.0),
        };
        let year = match year {
            (year @ 0..50, true) => 2000 + year,
            (year @ 50..100, true) => 1900 + year,
            (..0, true) => return None,
            (year, _) => year,
        };
        let mut clock = self.clock.unwrap_or_default();
        if let Some(is_afternoon) = self.is_afternoon {
            clock[0] = (clock[0] <= 12).then_some(clock[0] % 12 + if is_afternoon { 12 } else { 0 })?;
        }
        Some(Reading { date: [year, month, day], clock, offset: self.offset })
    }
}
