//! Ranges of times: <https://unicode.org/reports/tr35/tr35-dates.html#intervalFormats>.

use super::catalog::Catalog;
use super::formatter::{Format, Formatter};
use super::matcher::{ANY_WIDTH, with_hours_of};
use super::pattern::{Field, Pattern, Skeleton, Unit};
use super::writer::{Reading, Template};
use crate::builtins::intl::parts::{Parts, Role};

/// The largest unit in which the ends differ, if it is no smaller than all that `skeleton` shows.
fn greatest_difference(skeleton: &Skeleton, start: &Reading, end: &Reading) -> Option<Unit> {
    let last_digit = 10_i32.pow(3 - u32::from(skeleton.get(Unit::Fraction).map_or(3, |fraction| fraction.width)));
    let differences = [
        (Unit::Era, start.year.era().map(|year| year.era) != end.year.era().map(|year| year.era)),
        (Unit::Year, start.year.extended_year() != end.year.extended_year()),
        (Unit::Month, start.month.ordinal != end.month.ordinal),
        (Unit::Day, start.days != end.days),
        (Unit::DayPeriod, start.hour / 12 != end.hour / 12),
        (Unit::Hour, start.hour != end.hour),
        (Unit::Minute, start.minute != end.minute),
        (Unit::Second, start.second != end.second),
        (Unit::Fraction, start.millisecond / last_digit != end.millisecond / last_digit),
    ];
    let (unit, _) = differences.into_iter().find(|&(_, differs)| differs)?;
    let smallest = skeleton.fields().rfind(|field| field.unit != Unit::Zone)?.unit;
    (unit <= smallest || unit == Unit::Day && smallest == Unit::Weekday).then_some(unit)
}

/// `skeleton` with the fields of the date from `unit` down to those that it has, which tell the two ends apart.
fn extended(skeleton: &Skeleton, unit: Unit) -> Skeleton {
    let mut extended = *skeleton;
    let fields = Skeleton::parse("GyMd");
    let is_needed = |field: &Field| field.unit >= unit && skeleton.fields().any(|shown| shown.unit > field.unit);
    fields.fields().filter(is_needed).for_each(|field| extended.add(field));
    extended
}

/// How far apart two skeletons are, if they have the same fields.
fn distance(wanted: &Skeleton, offered: &Skeleton) -> Option<u32> {
    let length = |field: Field| if field.is_numeric() { field.width } else { field.width.max(3) };
    let of_unit = |pair: (Option<Field>, Option<Field>)| match pair {
        (Some(a), Some(b)) if a.is_of_twelve_hours() != b.is_of_twelve_hours() => None,
        // CLDR has no ranges for offsets, cyclic years, or the name of a month that stands alone.
        (Some(a), Some(_)) if matches!(a.letter, b'O' | b'L' | b'r' | b'U') => None,
        (Some(a), Some(b)) if a.is_numeric() != b.is_numeric() => Some(0x100),
        (Some(a), Some(b)) => Some(length(a).abs_diff(length(b)).into()),
        (None, None) => Some(0),
        _ => None,
    };
    wanted.0.into_iter().zip(offered.0).map(of_unit).sum()
}

impl Catalog {
    /// The locale's own pattern for a range of dates or of times.
    fn tailored_range(&self, skeleton: &Skeleton, unit: Unit) -> Option<Pattern> {
        let is_flexible = skeleton.get(Unit::DayPeriod).is_some_and(|period| period.letter == b'B');
        let wanted = skeleton.only(|unit| unit != Unit::DayPeriod || is_flexible);
        let measured =
            self.range_skeletons().filter_map(|name| Some((distance(&wanted, &Skeleton::parse(name))?, name)));
        let (_, name) = measured.min_by_key(|&(distance, _)| distance)?;
        let offered = Skeleton::parse(name);
        let widen = |field: Field| match (wanted.get(field.unit), offered.get(field.unit)) {
            (Some(zone), _) if field.unit == Unit::Zone => zone,
            _ if field.is_numeric() && field.unit != Unit::Year => field,
            (Some(asked), Some(offered)) if field.width == offered.width && asked.width > offered.width => {
                Field { width: asked.width, ..field }
            }
            _ => field,
        };
        Some(with_hours_of(skeleton, &self.range(name, unit)?.map(widen)))
    }

    fn range_pattern(&self, skeleton: &Skeleton, unit: Unit) -> Pattern {
        let usual_hours =
            |field: Field| if field.unit == Unit::Hour { Field::new(field.letter, ANY_WIDTH) } else { field };
        let skeleton = &skeleton.fields().map(usual_hours).collect::<Skeleton>();
        let twice = |skeleton: &Skeleton| {
            let pattern = self.best_pattern(skeleton);
            self.glue_of_ends().join(&pattern, &pattern)
        };
        let (date, time) = (skeleton.date(), skeleton.time());
        if time.is_empty() {
            let wanted = if skeleton.has(unit) { date } else { extended(&date, unit) };
            return self.tailored_range(&wanted, unit).unwrap_or_else(|| twice(skeleton));
        }
        if unit.is_of_date() {
            let is_tailored = self.tailored_range(&time, Unit::Hour).is_some();
            return twice(&match (date.is_empty(), is_tailored) {
                (true, _) => extended(skeleton, unit.min(Unit::Year)),
                (false, true) => extended(skeleton, unit),
                (false, false) => *skeleton,
            });
        }
        let times = self.tailored_range(&time, unit).unwrap_or_else(|| twice(&time));
        if date.is_empty() { times } else { self.glue_of_times().join(&times, &self.best_pattern(&date)) }
    }
}

/// Each end reaches from the first to the last of the fields that come twice. The rest is shared.
fn with_sources(parts: &Parts) -> Parts {
    let kinds: Vec<_> = parts.iter().map(|(role, _)| role.kind).collect();
    let twin = |index: usize| (index + 1..kinds.len()).find(|&later| kinds[later] == kinds[index]);
    let fields = (0..kinds.len()).filter(|&index| kinds[index] != "literal");
    let (firsts, seconds): (Vec<_>, Vec<_>) = fields.filter_map(|index| Some((index, twin(index)?))).unzip();
    let spans = |ends: &[usize], index| ends.iter().any(|&at| at <= index) && ends.iter().any(|&at| at >= index);
    let mut sourced = Parts::default();
    for (index, (role, text)) in parts.iter().enumerate() {
        let source = match (spans(&firsts, index), spans(&seconds, index)) {
            (true, _) => "startRange",
            (_, true) => "endRange",
            _ => "shared",
        };
        sourced.push_role(Role { kind: role.kind, detail: Some(source) }, text);
    }
    sourced
}

impl Format {
    /// <https://tc39.es/ecma402/#sec-partitiondatetimerangepattern>
    pub fn write_range(&self, formatter: &Formatter, start: &Reading, end: &Reading) -> Parts {
        let Some(unit) = greatest_difference(&self.skeleton, start, end) else {
            return with_sources(&self.template.write(formatter, start, start));
        };
        let mut ranges = self.ranges.borrow_mut();
        let position = ranges.iter().position(|known| known.0 == unit).unwrap_or_else(|| {
            let pattern = formatter.catalog.range_pattern(&self.skeleton, unit);
            ranges.push((unit, Template::new(&formatter.catalog, &pattern)));
            ranges.len() - 1
        });
        with_sources(&ranges[position].1.write(formatter, start, end))
    }
}
