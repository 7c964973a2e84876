//! Date patterns and skeletons, in the notation of <https://unicode.org/reports/tr35/tr35-dates.html>.

use icu_datetime::provider::fields::{FieldLength, FieldNumericOverrides};
use icu_datetime::provider::pattern::PatternItem;

/// What a field shows. The largest comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Unit {
    Era,
    Year,
    Month,
    Weekday,
    Day,
    DayPeriod,
    Hour,
    Minute,
    Second,
    Fraction,
    Zone,
}

impl Unit {
    pub fn is_of_date(self) -> bool {
        self <= Self::Day
    }
}

/// A run of one letter, such as `MMM`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Field {
    pub unit: Unit,
    pub letter: u8,
    pub width: u8,
    /// Numerals that take the place of the locale's digits.
    pub numerals: Option<FieldNumericOverrides>,
}

impl Field {
    pub const fn new(letter: u8, width: u8) -> Self {
        let unit = match letter {
            b'G' => Unit::Era,
            b'y' | b'Y' | b'u' | b'U' | b'r' => Unit::Year,
            b'M' | b'L' => Unit::Month,
            b'E' | b'e' | b'c' => Unit::Weekday,
            b'd' | b'D' => Unit::Day,
            b'a' | b'b' | b'B' => Unit::DayPeriod,
            b'h' | b'H' | b'k' | b'K' => Unit::Hour,
            b'm' => Unit::Minute,
            b's' => Unit::Second,
            b'S' => Unit::Fraction,
            _ => Unit::Zone,
        };
        Self { unit, letter, width, numerals: None }
    }

    pub fn is_numeric(self) -> bool {
        match self.unit {
            Unit::Era | Unit::Weekday | Unit::DayPeriod | Unit::Zone => false,
            Unit::Year => self.letter != b'U',
            Unit::Month => self.width <= 2,
            _ => true,
        }
    }

    pub fn is_of_twelve_hours(self) -> bool {
        matches!(self.letter, b'h' | b'K')
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Item {
    Field(Field),
    Literal(char),
    /// `{0}` or `{1}`, in a pattern that joins two others.
    Hole(u8),
}

#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Pattern(pub Vec<Item>);

impl Pattern {
    pub fn parse(text: &str) -> Self {
        let mut items = Vec::with_capacity(text.len());
        let mut is_quoted = false;
        let mut characters = text.chars().peekable();
        while let Some(character) = characters.next() {
            match character {
                '\'' if characters.next_if_eq(&'\'').is_some() => items.push(Item::Literal('\'')),
                '\'' => is_quoted = !is_quoted,
                '{' if !is_quoted => {
                    items.push(Item::Hole(u8::from(characters.next() == Some('1'))));
                    characters.next();
                }
                'a'..='z' | 'A'..='Z' if !is_quoted => {
                    let repeats = std::iter::from_fn(|| characters.next_if_eq(&character)).count();
                    items.push(Item::Field(Field::new(character as u8, repeats as u8 + 1)));
                }
                _ => items.push(Item::Literal(character)),
            }
        }
        Self(items)
    }

    pub fn from_icu(items: impl Iterator<Item = PatternItem>) -> Self {
        let convert = |item| match item {
            PatternItem::Literal(character) => Item::Literal(character),
            PatternItem::Field(field) => {
                let letter = char::from(field.symbol) as u8;
                let (width, numerals) = match field.length {
                    FieldLength::One => (1, None),
                    FieldLength::Two => (2, None),
                    // ICU4X writes the `G` of CLDR as `GGG`, which means the same.
                    FieldLength::Three => (if letter == b'G' { 1 } else { 3 }, None),
                    FieldLength::Four => (4, None),
                    FieldLength::Five => (5, None),
                    FieldLength::Six => (6, None),
                    FieldLength::NumericOverride(numerals) => (1, Some(numerals)),
                };
                Item::Field(Field { numerals, ..Field::new(letter, width) })
            }
        };
        Self(items.map(convert).collect())
    }

    pub fn fields(&self) -> impl Iterator<Item = Field> {
        self.0.iter().filter_map(|item| if let Item::Field(field) = item { Some(*field) } else { None })
    }

    pub fn find(&self, unit: Unit) -> Option<Field> {
        self.fields().find(|field| field.unit == unit)
    }

    pub fn map(&self, change: impl Fn(Field) -> Field) -> Self {
        Self(
            self.0
                .iter()
                .map(|&item| if let Item::Field(field) = item { change(field).into() } else { item })
                .collect(),
        )
    }

    /// This pattern with its holes filled.
    pub fn join(&self, zero: &Self, one: &Self) -> Self {
        let fill = self.0.iter().flat_map(|item| match item {
            Item::Hole(0) => &zero.0[..],
            Item::Hole(_) => &one.0[..],
            _ => std::slice::from_ref(item),
        });
        Self(fill.copied().collect())
    }

    pub fn skeleton(&self) -> Skeleton {
        self.fields().collect()
    }
}

impl From<Field> for Item {
    fn from(field: Field) -> Self {
        Self::Field(field)
    }
}

/// Fields without an order, at most one of each unit.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Skeleton(pub [Option<Field>; Unit::Zone as usize + 1]);

impl Skeleton {
    pub fn parse(text: &str) -> Self {
        text.as_bytes().chunk_by(|a, b| a == b).map(|run| Field::new(run[0], run.len() as u8)).collect()
    }

    pub fn get(&self, unit: Unit) -> Option<Field> {
        self.0[unit as usize]
    }

    pub fn has(&self, unit: Unit) -> bool {
        self.get(unit).is_some()
    }

    /// Adds `field` unless there is one of its unit.
    pub fn add(&mut self, field: Field) {
        self.0[field.unit as usize].get_or_insert(Field { numerals: None, ..field });
    }

    pub fn fields(&self) -> impl DoubleEndedIterator<Item = Field> {
        self.0.iter().flatten().copied()
    }

    pub fn is_empty(&self) -> bool {
        self.fields().next().is_none()
    }

    pub fn only(&self, is_kept: impl Fn(Unit) -> bool) -> Self {
        Self(self.0.map(|field| field.filter(|field| is_kept(field.unit))))
    }

    pub fn date(&self) -> Self {
        self.only(Unit::is_of_date)
    }

    pub fn time(&self) -> Self {
        self.only(|unit| !unit.is_of_date())
    }

    /// With the fields that the others call for: a period exactly if the hours are twelve, and no gap at the seconds.
    pub fn completed(mut self) -> Self {
        match self.get(Unit::Hour) {
            Some(hour) if hour.is_of_twelve_hours() => self.add(Field::new(b'a', 1)),
            Some(_) => self.0[Unit::DayPeriod as usize] = None,
            None => {}
        }
        if self.has(Unit::Minute) && self.has(Unit::Fraction) {
            self.add(Field::new(b's', 1));
        }
        self
    }
}

impl FromIterator<Field> for Skeleton {
    fn from_iter<T: IntoIterator<Item = Field>>(fields: T) -> Self {
        let mut skeleton = Self::default();
        fields.into_iter().for_each(|field| skeleton.add(field));
        skeleton
    }
}
