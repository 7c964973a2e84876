//! The periods of a day: AM and PM, or those such as "in the morning".

use icu_datetime::provider::names::{DatetimeNamesDayperiodV1, DayPeriodNames};

use super::catalog::Catalog;
use super::data::load;
use super::pattern::Field;

pub(super) struct Periods {
    /// AM, PM and noon.
    fixed: &'static DayPeriodNames<'static>,
    /// Each with its first hour, if they are wanted. ICU4X has them only where a locale's usual times show them.
    flexible: Vec<(i32, &'static str)>,
}

impl Periods {
    /// `form` is ICU4X's name for the width of `field`.
    pub fn load(catalog: &Catalog, field: Field, form: &str) -> Option<Self> {
        let of_width = match field.width {
            4 => "periods-long",
            5 => "periods-narrow",
            _ => "periods-short",
        };
        let list = catalog.correction(of_width).or_else(|| catalog.correction("periods-short"));
        let entries = list.filter(|_| field.letter == b'B').into_iter().flat_map(|list| list.split(';'));
        let parse =
            |entry: &'static str| entry.split_once(' ').and_then(|(hour, name)| Some((hour.parse().ok()?, name)));
        let fixed = load::<DatetimeNamesDayperiodV1>(&catalog.locale, form)?;
        Some(Self { fixed, flexible: entries.filter_map(parse).collect() })
    }

    /// `is_sharp` tells that the time which is shown is a full hour.
    pub fn name(&self, hour: i32, is_sharp: bool) -> Option<&'static str> {
        let Some(&(_, flexible)) = self.flexible.iter().rfind(|period| period.0 <= hour) else {
            return self.fixed.names.get(usize::from(hour >= 12));
        };
        self.fixed.names.get(2).filter(|noon| hour == 12 && is_sharp && !noon.is_empty()).or(Some(flexible))
    }
}
