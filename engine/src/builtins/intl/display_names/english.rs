//! The names that ICU4X has no data for. Every locale gets the English ones.

use crate::builtins::intl::options::Width;

pub(super) fn calendar(code: &str) -> Option<&'static str> {
    Some(match code {
        "buddhist" => "Buddhist Calendar",
        "chinese" => "Chinese Calendar",
        "coptic" => "Coptic Calendar",
        "dangi" => "Dangi Calendar",
        "ethioaa" | "ethiopic-amete-alem" => "Ethiopic Amete Alem Calendar",
        "ethiopic" => "Ethiopic Calendar",
        "gregory" => "Gregorian Calendar",
        "hebrew" => "Hebrew Calendar",
        "indian" => "Indian National Calendar",
        "islamic" => "Hijri Calendar",
        "islamic-civil" => "Hijri Calendar (tabular, civil epoch)",
        "islamic-rgsa" => "Hijri Calendar (Saudi Arabia, sighting)",
        "islamic-tbla" => "Hijri Calendar (tabular, astronomical epoch)",
        "islamic-umalqura" => "Hijri Calendar (Umm al-Qura)",
        "iso8601" => "Gregorian Calendar (ISO 8601 Weeks)",
        "japanese" => "Japanese Calendar",
        "persian" => "Persian Calendar",
        "roc" => "Minguo Calendar",
        _ => return None,
    })
}

/// `None` means that there is no such field.
pub(super) fn date_time_field(code: &str, width: Width) -> Option<&'static str> {
    let [long, short, narrow] = match code {
        "era" => ["era"; 3],
        "year" => ["year", "yr.", "yr"],
        "quarter" => ["quarter", "qtr.", "qtr"],
        "month" => ["month", "mo.", "mo"],
        "weekOfYear" => ["week", "wk.", "wk"],
        "weekday" => ["day of the week", "day of wk.", "day of wk."],
        "day" => ["day"; 3],
        "dayPeriod" => ["AM/PM"; 3],
        "hour" => ["hour", "hr.", "hr"],
        "minute" => ["minute", "min.", "min"],
        "second" => ["second", "sec.", "sec"],
        "timeZoneName" => ["time zone", "zone", "zone"],
        _ => return None,
    };
    Some(match width {
        Width::Long => long,
        Width::Short => short,
        Width::Narrow => narrow,
    })
}
