//! Names of units that ICU4X has no data for: those of English, symbols for other languages, and speeds.

use super::data::LocaleData;
use super::plural_forms::Forms;
use super::symbols::percent_pattern;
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

/// A length per hour and per second, in the languages that inflect the time or have a word for the speed.
const LONG_SPEEDS: &[(&str, [&str; 2])] = &[
    ("ar", ["{0} في الساعة", "{0} في الثانية"]),
    ("bn", ["{0} প্রতি ঘণ্টা", "{0} প্রতি সেকেন্ড"]),
    ("cs", ["{0} za hodinu", "{0} za sekundu"]),
    ("da", ["{0} i timen", "{0} i sekundet"]),
    ("fi", ["{0} tunnissa", "{0} sekunnissa"]),
    ("it", ["{0} all’ora", "{0} al secondo"]),
    ("ja", ["時速 {0}", "秒速 {0}"]),
    ("ko", ["시속 {0}", "초속 {0}"]),
    ("pl", ["{0} na godzinę", "{0} na sekundę"]),
    ("ru", ["{0} в час", "{0} в секунду"]),
    ("uk", ["{0} за годину", "{0} за секунду"]),
    ("zh", ["每小时{0}", "每秒{0}"]),
];

/// The same, in the languages of the Latin script that do not write `/h`.
const SHORT_SPEEDS: &[(&str, [&str; 2])] = &[
    ("da no", ["{0}/t", "{0}/s"]),
    ("id", ["{0}/j", "{0}/dtk"]),
    ("nl", ["{0}/u", "{0}/s"]),
    ("tr", ["{0}/sa", "{0}/sn"]),
];

fn invariable(pattern: &str) -> Forms {
    Forms::new(pattern, pattern)
}

/// The English names that follow no rule. `en-001` is English outside the United States and Canada.
pub(super) fn irregular(locale: &LocaleData, unit: &str, width: Width) -> Option<Forms> {
    if locale.language() != "en" {
        return None;
    }
    let rows: &[(&str, &str)] = match (unit, width) {
        ("bit" | "byte", Width::Short) | ("bit", Width::Narrow) => {
            let space = if width == Width::Short { " " } else { "" };
            let singular = format!("{{0}}{space}{unit}");
            return locale.pick(&[("en-CA", ())]).map(|()| Forms::new(&singular, &format!("{singular}s")));
        }
        ("celsius", Width::Short) => &[("en-CA", "{0} °C")],
        ("celsius", Width::Narrow) => &[("en-CA", "{0}°")],
        ("degree", Width::Short) => &[("en", "{0} deg")],
        ("fahrenheit", Width::Short) => &[("en-CA", "{0} °F")],
        ("fahrenheit", Width::Narrow) => &[("en", "{0}°"), ("en-001 en-CA", "{0}°F")],
        ("kilometer-per-hour", Width::Short) => &[("en-IN", "{0} kph")],
        ("kilometer-per-hour", Width::Narrow) => &[("en-IN", "{0}kph"), ("en-AU", "{0} km/h")],
        ("mile-per-gallon", Width::Short) => &[("en", "{0} mpg"), ("en-001 en-CA", "{0} mpg US")],
        ("mile-per-gallon", Width::Narrow) => &[("en", "{0}mpg"), ("en-001 en-CA", "{0}mpgUS")],
        ("mile-per-hour", Width::Short) => &[("en", "{0} mph")],
        ("mile-per-hour", Width::Narrow) => &[("en", "{0}mph")],
        ("percent", Width::Long) => &[("en-001", "{0} per cent")],
        _ => &[],
    };
    locale.pick(rows).map(invariable)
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

fn english(unit: &str, symbol: &str, width: Width) -> Forms {
    if width == Width::Long {
        return english_long(unit);
    }
    let space = if width == Width::Short && symbol.starts_with(char::is_alphabetic) { " " } else { "" };
    invariable(&format!("{{0}}{space}{symbol}"))
}

/// `space` is what the locale puts before a symbol.
pub(super) fn simple(locale: &LocaleData, unit: &str, width: Width, space: &str) -> Forms {
    if let Some(forms) = irregular(locale, unit, width) {
        return forms;
    }
    let symbol = match (unit, width) {
        ("byte", Width::Narrow) => "B",
        _ => SYMBOLS.iter().find(|row| row.0 == unit).map_or(unit, |row| row.1),
    };
    if locale.language() == "en" {
        return english(unit, symbol, width);
    }
    let percent = || percent_pattern(locale, "latn").positive;
    let is_spaced = match unit {
        "percent" => return invariable(&percent().replace('#', "{0}").replace('\u{a0}', " ")),
        "degree" => false,
        // Those who set off the percent sign set off these too.
        "celsius" | "fahrenheit" => percent().contains(char::is_whitespace),
        _ => true,
    };
    let space = if is_spaced { space } else { "" };
    invariable(&format!("{{0}}{space}{symbol}"))
}

/// The pattern for a length that is divided by `unit`, where the locale's general one would be wrong.
pub(super) fn speed(locale: &LocaleData, unit: &str, width: Width) -> Option<&'static str> {
    let patterns = locale.pick(if width == Width::Long { LONG_SPEEDS } else { SHORT_SPEEDS })?;
    Some(patterns[["hour", "second"].iter().position(|&time| time == unit)?])
}

/// What follows the slash after `amount`, where that is not the unit's own name.
pub(super) fn divisor(locale: &LocaleData, unit: &str, width: Width, amount: &str) -> Option<&'static str> {
    let is_latin = amount.chars().all(|character| character.is_ascii() || !character.is_alphabetic());
    let is_english = locale.language() == "en";
    Some(match (unit, width) {
        (_, Width::Long) => return None,
        _ if !is_latin && !is_english => return None,
        ("second", _) => "s",
        ("minute", _) => "min",
        ("hour", _) => "h",
        _ if !is_english => return None,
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
