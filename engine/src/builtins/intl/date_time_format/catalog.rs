//! The patterns of a locale and a calendar, each under the name that CLDR has for it.
//!
//! ICU4X keeps three lengths of a few sets of fields, and not CLDR's patterns for each skeleton. Most of those can be
//! worked out from it. `corrections.txt` has the rest, for the most used languages.

use icu_datetime::provider::packed_pattern::PackedPatterns;
use icu_datetime::provider::pattern::GenericPatternItem;
use icu_datetime::provider::range_patterns::{
    DateGreatestDifferenceField as DateDifference, DatetimePatternsRangeGlueV1, DatetimePatternsRangeTimeV1,
    RangePatternInfo, TimeGreatestDifferenceField as TimeDifference,
};
use icu_datetime::provider::semantic_skeletons::{DatetimePatternsGlueV1, DatetimePatternsTimeV1, GluePattern};
use icu_datetime::provider::time_zones::TimezoneNamesEssentialsV1;
use icu_locale::fallback::{LocaleFallbackConfig, LocaleFallbacker};
use icu_provider::DataLocale;

use super::calendar::Calendar;
use super::data::{Column, Length, cell_index, load};
use super::pattern::{Field, Item, Pattern, Skeleton, Unit};
use super::request::Style;
use crate::heap::Weight;

const CORRECTIONS: &str = include_str!("corrections.txt");

/// The skeletons that every locale has a pattern for.
const SKELETONS: &str = "Bh Bhm Bhms E EBh EBhm EBhms EHm EHms Ed Eh Ehm Ehms Gy GyM GyMEd GyMMM GyMMMEd GyMMMd GyMd \
    H Hm Hms Hmsv Hmv Hv M MEd MMM MMMEd MMMMd MMMd Md d h hm hms hmsv hmv hv ms y yM yMEd yMMM yMMMEd yMMMM yMMMd yMd";

/// The skeletons that every locale has patterns of ranges for.
const RANGE_SKELETONS: &str = "Bh Bhm Gy GyM GyMEd GyMMM GyMMMEd GyMMMd GyMd H Hm Hmv Hv M MEd MMM MMMEd MMMd Md d h \
    hm hmv hv y yM yMEd yMMM yMMMEd yMMMM yMMMd yMd";

const DATE_STYLES: [&str; 4] = ["date-full", "date-long", "date-medium", "date-short"];
const TIME_STYLES: [&str; 4] = ["time-full", "time-long", "time-medium", "time-short"];
const GLUES: [&str; 4] = ["glue-full", "glue-long", "glue-medium", "glue-short"];

/// A pattern that can be chosen for a skeleton.
pub(super) struct Candidate {
    pub skeleton: Skeleton,
    pub pattern: Pattern,
    /// Whether the locale gave the pattern for this skeleton, so that any other widths in it are meant.
    pub is_tailored: bool,
}

pub(super) struct Catalog {
    pub locale: DataLocale,
    pub calendar: Calendar,
    /// Of two that fit equally well, the earlier is chosen.
    pub candidates: Vec<Candidate>,
    /// Names and patterns. Those of the most specific locale come first.
    corrections: Vec<(&'static str, &'static str)>,
    weight: Weight,
}

/// The entries of the section of `corrections.txt` that starts with `heading`.
fn section(heading: &str) -> impl Iterator<Item = (&'static str, &'static str)> + use<> {
    let rest = memchr::memmem::find(CORRECTIONS.as_bytes(), heading.as_bytes()).map_or("", |at| &CORRECTIONS[at..]);
    let lines = rest.lines().skip(1).take_while(|line| !line.starts_with('['));
    lines.flat_map(|line| line.split(" | ")).filter_map(|entry| entry.split_once('='))
}

fn cell(table: Option<&PackedPatterns>, length: Length, column: Column) -> Pattern {
    let element = table.and_then(|table| table.elements.get(cell_index(table.header, length, column)));
    element.map(|element| Pattern::from_icu(element.get_default().1.iter())).unwrap_or_default()
}

/// `second` is the number of the placeholder that becomes hole 1.
fn glue_pattern(glue: Option<&GluePattern>, second: u8) -> Pattern {
    let convert = |item| match item {
        GenericPatternItem::Placeholder(number) => Item::Hole(u8::from(number == second)),
        GenericPatternItem::Literal(character) => Item::Literal(character),
    };
    glue.map_or_else(|| Pattern::parse("{0} {1}"), |glue| Pattern(glue.pattern.items.iter().map(convert).collect()))
}

/// ICU4X's name for the set of the date fields of `skeleton`, and the column to read.
fn date_table(skeleton: &Skeleton) -> (String, Column) {
    let names = [(Unit::Year, "y"), (Unit::Month, "m0"), (Unit::Day, "d"), (Unit::Weekday, "e")];
    let name = names.iter().filter(|(unit, _)| skeleton.has(*unit)).map(|(_, name)| *name).collect();
    (name, if skeleton.has(Unit::Era) { Column::ERA } else { Column::FULL_YEAR })
}

fn time_column(skeleton: &Skeleton) -> Column {
    match (skeleton.has(Unit::Minute), skeleton.has(Unit::Second)) {
        (_, true) => Column::SECONDS,
        (true, _) => Column::MINUTES,
        _ => Column::PLAIN,
    }
}

fn has_twelve_hours(skeleton: &Skeleton) -> bool {
    skeleton.get(Unit::Hour).is_some_and(Field::is_of_twelve_hours)
}

/// The pattern for the month of `skeleton`, among those that `of_length` gives.
fn by_month(skeleton: &Skeleton, of_length: impl Fn(Length) -> Option<Pattern>) -> Option<Pattern> {
    let abbreviate = |field: Field| match (field.unit, field.width) {
        (Unit::Month, 4) => Field { width: 3, ..field },
        (Unit::Weekday, 4) => Field::new(b'E', 1),
        _ => field,
    };
    let pattern = match skeleton.get(Unit::Month).map(|month| month.width) {
        Some(1) => of_length(Length::Short)?,
        Some(4) => of_length(Length::Long)?,
        // In many locales the month is a number at the medium length.
        Some(_) => match of_length(Length::Medium)? {
            medium if medium.find(Unit::Month).is_some_and(|month| !month.is_numeric()) => medium,
            _ => of_length(Length::Long)?.map(abbreviate),
        },
        None => of_length(Length::Medium)?,
    };
    Some(pattern.map(|field| Field::new(field.letter, if field.letter == b'y' { 1 } else { field.width })))
}

impl Catalog {
    pub fn new(locale: DataLocale, calendar: Calendar) -> Self {
        let mut corrections = Vec::new();
        let mut chain = LocaleFallbacker::new().for_config(LocaleFallbackConfig::default()).fallback_for(locale);
        let mut of_gregorian = Vec::new();
        loop {
            corrections.extend(section(&format!("[{} {}]", chain.get(), calendar.family())));
            if calendar != Calendar::Gregory {
                of_gregorian.extend(section(&format!("[{} gregory]", chain.get())));
            }
            if chain.get().is_unknown() {
                break;
            }
            chain.step();
        }
        let is_of_date = |name: &str| match name.split_once('-') {
            Some((kind, _)) => kind == "date",
            None => name.contains(['y', 'M', 'd']),
        };
        corrections.extend(of_gregorian.into_iter().filter(|(name, _)| !is_of_date(name)));
        let mut catalog = Self { locale, calendar, candidates: Vec::new(), corrections, weight: Weight::default() };
        catalog.candidates = catalog.gather_candidates();
        let bytes = |candidate: &Candidate| size_of::<Candidate>() + size_of_val(&candidate.pattern.0[..]);
        catalog.weight.set(catalog.candidates.iter().map(bytes).sum());
        catalog
    }

    pub fn correction(&self, name: &str) -> Option<&'static str> {
        self.corrections.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
    }

    fn corrected(&self, name: &str) -> Option<Pattern> {
        self.correction(name).map(Pattern::parse)
    }

    fn gather_candidates(&self) -> Vec<Candidate> {
        let lone = "G y M E d a H m s S v".split(' ').map(Pattern::parse);
        let styles = Style::EACH.into_iter().flat_map(|style| [self.time_style(style), self.date_style(style)]);
        let mut candidates: Vec<Candidate> = Vec::new();
        let shape = |skeleton: &Skeleton| {
            skeleton.0.map(|field| field.map(|field| (field.letter, if field.is_numeric() { 0 } else { field.width })))
        };
        for pattern in lone.chain(styles) {
            let skeleton = pattern.skeleton().completed();
            if !candidates.iter().any(|known| shape(&known.skeleton) == shape(&skeleton)) {
                let pattern = pattern.map(|field| Field { numerals: None, ..field });
                candidates.push(Candidate { skeleton, pattern, is_tailored: false });
            }
        }
        let corrected = self.corrections.iter().map(|entry| entry.0).filter(|name| !name.contains(['-', ':']));
        let mut names: Vec<_> = SKELETONS.split(' ').chain(corrected).collect();
        names.sort_unstable();
        names.dedup();
        for name in names {
            let skeleton = Skeleton::parse(name).completed();
            let pattern = self.corrected(name).unwrap_or_else(|| self.work_out(&skeleton));
            if pattern.0.is_empty() {
                continue;
            }
            let candidate = Candidate { skeleton, pattern, is_tailored: true };
            match candidates.iter_mut().find(|known| known.skeleton == skeleton) {
                Some(known) => *known = candidate,
                None => candidates.push(candidate),
            }
        }
        candidates.sort_by_key(|candidate| candidate.skeleton.fields().next().map(|field| field.letter));
        candidates
    }

    fn date_cell(&self, table: &str, length: Length, column: Column) -> Pattern {
        cell(self.calendar.patterns()(&self.locale, table), length, column)
    }

    fn time_cell(&self, table: &str, column: Column) -> Pattern {
        let table = [table, "j"].into_iter().find_map(|table| load::<DatetimePatternsTimeV1>(&self.locale, table));
        cell(table, Length::Medium, column)
    }

    fn with_zone(&self, time: &Pattern, zone: &str) -> Pattern {
        glue_pattern(load::<DatetimePatternsGlueV1>(&self.locale, "mtz"), 2).join(time, &Pattern::parse(zone))
    }

    /// `time` with the period and the zone that `skeleton` has.
    fn dress_time(&self, skeleton: &Skeleton, time: &Pattern) -> Pattern {
        let is_flexible = skeleton.get(Unit::DayPeriod).is_some_and(|period| period.letter == b'B');
        let time = time.map(|field| if is_flexible && field.letter == b'a' { Field::new(b'B', 1) } else { field });
        if skeleton.has(Unit::Zone) { self.with_zone(&time, "v") } else { time }
    }

    fn work_out(&self, skeleton: &Skeleton) -> Pattern {
        if skeleton.time().is_empty() {
            let (table, column) = date_table(skeleton);
            return by_month(skeleton, |length| Some(self.date_cell(&table, length, column))).unwrap_or_default();
        }
        let column = time_column(skeleton);
        let mut time = self.time_cell(if has_twelve_hours(skeleton) { "h" } else { "h0" }, column);
        if !skeleton.has(Unit::Hour) {
            time.0.drain(..time.0.iter().position(|&item| item == Field::new(b'm', 2).into()).unwrap_or(0));
        }
        if skeleton.has(Unit::Weekday) {
            let usual = self.date_cell("ej", Length::Medium, column);
            let fits = usual.find(Unit::Hour).map(Field::is_of_twelve_hours) == Some(has_twelve_hours(skeleton));
            time = if fits { usual } else { Pattern::parse("E {0}").join(&time, &time) };
        }
        self.dress_time(skeleton, &time)
    }

    pub fn date_style(&self, style: Style) -> Pattern {
        let usual = match style {
            Style::Full => self.date_cell("ym0de", Length::Long, Column::PLAIN),
            Style::Long => self.date_cell("ym0d", Length::Long, Column::PLAIN),
            Style::Medium => self.date_cell("ym0d", Length::Medium, Column::PLAIN),
            Style::Short => self.date_cell("ym0d", Length::Short, Column::PLAIN),
        };
        let numerals = |field: Field| usual.find(field.unit).filter(|_| field.is_numeric())?.numerals;
        let corrected = self.corrected(DATE_STYLES[style as usize]);
        corrected.map(|pattern| pattern.map(|field| Field { numerals: numerals(field), ..field })).unwrap_or(usual)
    }

    pub fn time_style(&self, style: Style) -> Pattern {
        self.corrected(TIME_STYLES[style as usize]).unwrap_or_else(|| match style {
            Style::Full => self.with_zone(&self.time_style(Style::Medium), "zzzz"),
            Style::Long => self.with_zone(&self.time_style(Style::Medium), "z"),
            Style::Medium => self.time_cell("j", Column::SECONDS),
            Style::Short => self.time_cell("j", Column::MINUTES),
        })
    }

    /// What joins a time, in hole 0, to a date of this style.
    pub fn glue(&self, style: Style) -> Pattern {
        self.corrected(GLUES[style as usize]).unwrap_or_else(|| {
            let name = ["ldt", "ldt", "mdt", "sdt"][style as usize];
            glue_pattern(load::<DatetimePatternsGlueV1>(&self.locale, name), 1)
        })
    }

    /// What joins a range of times, in hole 0, to their date.
    pub fn glue_of_times(&self) -> Pattern {
        self.corrected("glue-times").unwrap_or_else(|| self.glue(Style::Medium))
    }

    /// What joins the ends of a range that has no pattern of its own.
    pub fn glue_of_ends(&self) -> Pattern {
        self.corrected("glue-ends").unwrap_or_else(|| self.usual_glue_of_ends())
    }

    fn usual_glue_of_ends(&self) -> Pattern {
        glue_pattern(load::<DatetimePatternsRangeGlueV1>(&self.locale, ""), 1)
    }

    /// What adds a field, in hole 1, to a pattern that lacks it.
    pub fn appendix(&self, unit: Unit) -> Pattern {
        let (name, usual) = match unit {
            Unit::Era => ("add-era", "{1} {0}"),
            Unit::Year => ("add-year", "{1} {0}"),
            Unit::Month => ("add-month", "{0} ('month': {1})"),
            Unit::Weekday => ("add-weekday", "{0} {1}"),
            Unit::Day => ("add-day", "{0} ('day': {1})"),
            Unit::Hour => ("add-hour", "{0} ('hour': {1})"),
            Unit::Minute => ("add-minute", "{0} ('minute': {1})"),
            Unit::Second => ("add-second", "{0} ('second': {1})"),
            Unit::Zone => ("add-zone", "{0} {1}"),
            Unit::DayPeriod | Unit::Fraction => return Pattern::parse("{0} {1}"),
        };
        self.corrected(name).unwrap_or_else(|| Pattern::parse(usual))
    }

    pub fn prefers_twelve_hours(&self) -> bool {
        let clock = self.corrected("usual-hour").unwrap_or_else(|| self.time_cell("j", Column::MINUTES));
        has_twelve_hours(&clock.skeleton())
    }

    /// The pattern of the hours and minutes by which a zone is behind UTC, or ahead of it.
    pub fn offset(&self, is_behind: bool) -> Pattern {
        let (name, sign) = if is_behind { ("offset-behind", '-') } else { ("offset-ahead", '+') };
        self.corrected(name).unwrap_or_else(|| {
            let essentials = load::<TimezoneNamesEssentialsV1>(&self.locale, "");
            Pattern::parse(&format!("{sign}HH{}mm", essentials.map_or(":", |found| &found.offset_separator)))
        })
    }

    /// The names of the skeletons that [`Self::range`] knows.
    pub fn range_skeletons(&self) -> impl Iterator<Item = &'static str> {
        RANGE_SKELETONS.split(' ').chain(self.corrections.iter().filter_map(|entry| Some(entry.0.split_once(':')?.0)))
    }

    /// The pattern of a range whose ends differ in `unit` and in nothing larger.
    pub fn range(&self, name: &str, unit: Unit) -> Option<Pattern> {
        let letter = char::from(b"GyMEdahmsSv"[unit as usize]);
        if let Some(pattern) = self.corrected(&format!("{name}:{letter}")) {
            return Some(pattern).filter(|pattern| !pattern.0.is_empty());
        }
        let skeleton = Skeleton::parse(name);
        let whole = |info: RangePatternInfo| {
            let pattern = Pattern::from_icu(info.pattern().items.iter());
            match info {
                RangePatternInfo::Symmetric(_) => self.usual_glue_of_ends().join(&pattern, &pattern),
                RangePatternInfo::FullRange(_) => pattern,
            }
        };
        let difference = match unit {
            Unit::Era => DateDifference::Era,
            Unit::Year => DateDifference::Year,
            Unit::Month => DateDifference::Month,
            Unit::Day => DateDifference::Day,
            _ => {
                let names = [if has_twelve_hours(&skeleton) { "h" } else { "h0" }, "j"];
                let table =
                    names.into_iter().find_map(|name| load::<DatetimePatternsRangeTimeV1>(&self.locale, name))?;
                let element = table.elements.get(cell_index(table.header, Length::Medium, time_column(&skeleton)))?;
                let of_hours = element.get_time_pattern(TimeDifference::Hour);
                let info = match unit {
                    Unit::DayPeriod => element.get_time_pattern(TimeDifference::DayPeriodA).or(of_hours),
                    Unit::Hour => of_hours,
                    _ => element.get_time_pattern(TimeDifference::Minute),
                };
                return Some(self.dress_time(&skeleton, &whole(info?.into())));
            }
        };
        let (table, column) = date_table(&skeleton);
        let table = self.calendar.range_patterns()(&self.locale, &table)?;
        by_month(&skeleton, |length| {
            let element = table.elements.get(cell_index(table.header, length, column))?;
            Some(whole(element.get_date_pattern(difference)?.into()))
        })
    }
}
