//! The texts that the specification gives for a valid time.

use super::calendar::Civil;
use super::zone::Zone;

fn year(civil: Civil) -> String {
    format!("{}{:04}", if civil.year < 0 { "-" } else { "" }, civil.year.abs())
}

fn clock(civil: Civil) -> String {
    format!("{:02}:{:02}:{:02}", civil.hour, civil.minute, civil.second)
}

/// <https://tc39.es/ecma262/#sec-date.prototype.todatestring>
pub(super) fn date(zone: &Zone, time: i64) -> String {
    let civil = zone.civil(time);
    format!("{:.3} {:.3} {:02} {}", civil.weekday_name(), civil.month_name(), civil.day, year(civil))
}

/// <https://tc39.es/ecma262/#sec-date.prototype.totimestring>
pub(super) fn time(zone: &Zone, time: i64) -> String {
    format!("{} {} ({})", clock(zone.civil(time)), zone.offset_text(time, ""), zone.name(time))
}

/// <https://tc39.es/ecma262/#sec-todatestring>
pub(super) fn date_and_time(zone: &Zone, at: i64) -> String {
    format!("{} {}", date(zone, at), time(zone, at))
}

/// <https://tc39.es/ecma262/#sec-date.prototype.toutcstring>
pub(super) fn utc(time: i64) -> String {
    let civil = Civil::from_time(time);
    format!(
        "{:.3}, {:02} {:.3} {} {} GMT",
        civil.weekday_name(),
        civil.day,
        civil.month_name(),
        year(civil),
        clock(civil)
    )
}

/// <https://tc39.es/ecma262/#sec-date-time-string-format>
pub(super) fn iso(time: i64) -> String {
    let Civil { year, month, day, hour, minute, second, millisecond, .. } = Civil::from_time(time);
    let year = if (0..=9999).contains(&year) { format!("{year:04}") } else { format!("{year:+07}") };
    format!("{year}-{:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{millisecond:03}Z", month + 1)
}
