//! Names of units that ICU4X has no data for: those of English, and symbols for other languages.

use super::data::LocaleData;
use super::plural_forms::Forms;
use crate::builtins::intl::options::Width;

const SYMBOLS: &[(&str, &str)] = &[
    ("bit", "bit"),
    ("byte", "byte"),
    ("celsius", "°C"),
    ("degree", "°"),
    ("fahrenheit", "°F"),
    ("gigabit", "Gb"),
    ("gigabyte", "GB"),
    ("kilobit", "kb"),
    ("kilobyte", "kB"),
    ("megabit", "Mb"),
    ("megabyte", "MB"),
    ("percent", "%"),
    ("petabyte", "PB"),
    ("terabit", "Tb"),
    ("terabyte", "TB"),
];

fn invariable(pattern: &str) -> Forms {
    Forms::new(pattern, pattern)
}

fn english_long(unit: &str) -> Forms {
    let (one, other) = match unit {
        "celsius" => ("degree Celsius", "degrees Celsius".into()),
        "fahrenheit" => ("degree Fahrenheit", "degrees Fahrenheit".into()),
        "percent" => (unit, unit.into()),
        _ => (unit, format!("{unit}s")),
    };
    Forms::new(&format!("{{0}} {one}"), &format!("{{0}} {other}"))
}

pub(super) fn simple(locale: &LocaleData, unit: &str, width: Width) -> Forms {
    let is_english = locale.language() == "en";
    let symbol = match (unit, width) {
        (_, Width::Long) if is_english => return english_long(unit),
        ("degree", Width::Short) if is_english => "deg",
        ("fahrenheit", Width::Narrow) if is_english => "°",
        ("byte", Width::Narrow) => "B",
        _ => SYMBOLS.iter().find(|row| row.0 == unit).map_or(unit, |row| row.1),
    };
    let is_word = symbol.starts_with(char::is_alphabetic);
    let space = if is_word && !(is_english && width == Width::Narrow) { " " } else { "" };
    invariable(&format!("{{0}}{space}{symbol}"))
}

/// For the quotients that have a name of their own.
pub(super) fn compound(locale: &LocaleData, unit: &str, width: Width) -> Option<Forms> {
    Some(invariable(match (locale.language(), unit, width) {
        ("en", "mile-per-hour", Width::Short) => "{0} mph",
        ("en", "mile-per-hour", Width::Narrow) => "{0}mph",
        ("en", "mile-per-gallon", Width::Short) => "{0} mpg",
        ("en", "mile-per-gallon", Width::Narrow) => "{0}mpg",
        _ => return None,
    }))
}

/// What follows the slash, where that is not the unit's own name.
pub(super) fn divisor(locale: &LocaleData, unit: &str, width: Width) -> Option<&'static str> {
    Some(match (unit, width) {
        (_, Width::Long) => return None,
        ("second", _) => "s",
        ("minute", _) => "min",
        ("hour", _) => "h",
        _ if locale.language() != "en" => return None,
        ("day", _) => "d",
        ("week", _) => "w",
        ("month", _) => "m",
        ("year", _) => "y",
        ("foot", _) => "ft",
        ("inch", _) => "in",
        ("pound", _) => "lb",
        ("gallon", Width::Short) => "gal US",
        _ => return None,
    })
}
