//! The sanctioned units, alone and as `a-per-b`, and their names.

use icu_experimental::dimension::provider::units::categorized_display_names as markers;
use icu_experimental::dimension::provider::units::display_names::UnitsDisplayNames;
use icu_experimental::dimension::provider::units::essentials::UnitsEssentialsV1;
use icu_experimental::provider::Baked;
use icu_provider::prelude::*;

use super::affixes::{NUMBER, is_padding, number_pattern};
use super::data::LocaleData;
use super::plural_forms::{ByPlural, Forms};
use super::unit_names;
use crate::builtins::intl::options::{Choice, Width};

/// Which of ICU4X's tables has a unit's names.
#[derive(Clone, Copy, PartialEq)]
enum Table {
    Area,
    Duration,
    LongDuration,
    Length,
    Mass,
    Volume,
    Missing,
}

/// <https://tc39.es/ecma402/#table-sanctioned-single-unit-identifiers>, sorted.
#[rustfmt::skip]
const SIMPLE: &[(&str, Table)] = {
    use Table::*;
    &[
        ("acre", Area), ("bit", Missing), ("byte", Missing), ("celsius", Missing), ("centimeter", Length),
        ("day", Duration), ("degree", Missing), ("fahrenheit", Missing), ("fluid-ounce", Volume), ("foot", Length),
        ("gallon", Volume), ("gigabit", Missing), ("gigabyte", Missing), ("gram", Mass), ("hectare", Area),
        ("hour", Duration), ("inch", Length), ("kilobit", Missing), ("kilobyte", Missing), ("kilogram", Mass),
        ("kilometer", Length), ("liter", Volume), ("megabit", Missing), ("megabyte", Missing), ("meter", Length),
        ("microsecond", Duration), ("mile", Length), ("mile-scandinavian", Length), ("milliliter", Volume),
        ("millimeter", Length), ("millisecond", Duration), ("minute", Duration), ("month", LongDuration),
        ("nanosecond", Duration), ("ounce", Mass), ("percent", Missing), ("petabyte", Missing), ("pound", Mass),
        ("second", Duration), ("stone", Mass), ("terabit", Missing), ("terabyte", Missing), ("week", LongDuration),
        ("yard", Length), ("year", LongDuration),
    ]
};

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Unit {
    simple: (&'static str, Table),
    per: Option<(&'static str, Table)>,
}

/// The names in one table, and how many steps of inheritance led to the nearest sign that the unit is in it.
#[inline(never)]
fn load<M>(locale: &LocaleData, unit: &str, width: Width) -> Option<(Forms, usize)>
where
    M: DataMarker<DataStruct = UnitsDisplayNames<'static>>,
    Baked: DataProvider<M>,
{
    let load = |width: Width| locale.load_with_distance::<M>(&Baked, &format!("{}-{unit}", width.name()));
    let (names, distance) = load(width)?;
    // A symbol is left out where the root has the same, which a long name seldom is.
    Some((decode(names.get()), load(Width::Long).map_or(distance, |long| long.1.min(distance))))
}

fn decode(names: &UnitsDisplayNames<'_>) -> Forms {
    Forms::unpack(&|operands, rules| number_pattern(names.get(operands, rules)))
}

fn simple_forms(locale: &LocaleData, (name, table): (&str, Table), width: Width) -> Forms {
    type Load = fn(&LocaleData, &str, Width) -> Option<(Forms, usize)>;
    // A unit is in the first table of two where the region prefers it, so a locale may inherit from either.
    let loads: &[Load] = match table {
        Table::Area => &[load::<markers::UnitsNamesAreaCoreV1>, load::<markers::UnitsNamesAreaExtendedV1>],
        Table::Length => &[load::<markers::UnitsNamesLengthCoreV1>, load::<markers::UnitsNamesLengthExtendedV1>],
        Table::Mass => &[load::<markers::UnitsNamesMassCoreV1>, load::<markers::UnitsNamesMassExtendedV1>],
        Table::Volume => &[load::<markers::UnitsNamesVolumeCoreV1>, load::<markers::UnitsNamesVolumeExtendedV1>],
        Table::Duration => &[load::<markers::UnitsNamesDurationCoreV1>],
        Table::LongDuration => &[load::<markers::UnitsNamesDurationOutlierV1>],
        Table::Missing => &[],
    };
    match loads.iter().filter_map(|load| load(locale, name, width)).min_by_key(|found| found.1) {
        Some((forms, _)) => forms,
        None => unit_names::simple(locale, name, width, &space_before_symbol(locale, width)),
    }
}

/// What the locale has between a number and `kg`, which may be nothing.
fn space_before_symbol(locale: &LocaleData, width: Width) -> String {
    let width = if width == Width::Long { Width::Short } else { width };
    let Some((forms, _)) = load::<markers::UnitsNamesMassCoreV1>(locale, "kilogram", width) else { return " ".into() };
    let after = forms.singular().strip_prefix(NUMBER).unwrap_or(" ");
    after.chars().take_while(|character| character.is_whitespace()).collect()
}

/// A pattern in which `{0}` is the amount and `{1}` the unit that it is divided by.
#[inline(never)]
fn per_pattern(locale: &LocaleData, width: Width) -> String {
    let essentials = locale.load::<UnitsEssentialsV1>(&Baked, width.name());
    essentials.map_or_else(|| "{0}/{1}".into(), |essentials| essentials.get().per.to_string())
}

impl Unit {
    /// The simple units, sorted.
    pub fn simple_names() -> impl Iterator<Item = &'static str> {
        SIMPLE.iter().map(|unit| unit.0)
    }

    /// <https://tc39.es/ecma402/#sec-iswellformedunitidentifier>
    pub fn parse(name: &str) -> Option<Self> {
        let find = |name| Some(SIMPLE[SIMPLE.binary_search_by_key(&name, |unit| unit.0).ok()?]);
        Some(match name.split_once("-per-") {
            Some((simple, per)) => Self { simple: find(simple)?, per: Some(find(per)?) },
            None => Self { simple: find(name)?, per: None },
        })
    }

    pub(super) fn name(self) -> String {
        self.per.map_or_else(|| self.simple.0.into(), |per| format!("{}-per-{}", self.simple.0, per.0))
    }

    pub(super) fn is_percent(self) -> bool {
        self.simple.0 == "percent" && self.per.is_none()
    }

    pub(super) const PERCENT: Self = Self { simple: ("percent", Table::Missing), per: None };

    fn forms(self, locale: &LocaleData, width: Width) -> Forms {
        let Some(per) = self.per else { return simple_forms(locale, self.simple, width) };
        if let Some(forms) = unit_names::irregular(locale, &self.name(), width) {
            return forms;
        }
        let amounts = simple_forms(locale, self.simple, width);
        let speed = unit_names::speed(locale, per.0, width).filter(|_| self.simple.1 == Table::Length);
        let pattern = speed.map(String::from).unwrap_or_else(|| {
            let own = simple_forms(locale, per, width).singular().replace(NUMBER, "");
            let symbol = unit_names::divisor(locale, per.0, width, amounts.singular());
            per_pattern(locale, width).replace("{1}", symbol.unwrap_or(own.trim_matches(is_padding)))
        });
        Forms(amounts.0.map(|amount| pattern.replace(NUMBER, &amount)))
    }

    pub(super) fn names(self, locale: &LocaleData, width: Width) -> ByPlural {
        ByPlural::new(&self.forms(locale, width), "unit")
    }
}
