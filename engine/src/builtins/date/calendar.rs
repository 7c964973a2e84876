//! Time values, which are milliseconds since 1970, to and from the fields of the proleptic Gregorian calendar.
//!
//! Dates reach 275,000 years either way, which is beyond the range of `jiff`.

pub(super) const MINUTE: i64 = 60_000;
pub(super) const DAY: i64 = 24 * 60 * MINUTE;
/// The calendar, weekdays included, repeats after the 400 years that have this many days.
pub(super) const CYCLE_DAYS: i64 = 146_097;
pub(super) const LATEST: f64 = 8.64e15;
/// From the first of March of the year 0 to 1970. In a year that starts in March, the leap day comes last.
const DAYS_TO_EPOCH: i64 = 719_468;

pub(super) const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
pub(super) const WEEKDAYS: [&str; 7] = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];

/// The fields of a valid time. As in JavaScript, January and Sunday are 0.
#[derive(Clone, Copy)]
pub(super) struct Civil {
    pub year: i64,
    pub month: i64,
    pub day: i64,
    pub weekday: i64,
    pub hour: i64,
    pub minute: i64,
    pub second: i64,
    pub millisecond: i64,
}

/// Year, month, day, hour, minute, second and millisecond, as the constructor takes them: any may be out of range.
pub(super) type Fields = [f64; 7];

/// The days from the start of a cycle to the first of March of one of its years.
fn days_before(year: i64) -> i64 {
    year * 365 + year / 4 - year / 100 + year / 400
}

/// The days from the first of March to the month that comes `months` after it.
fn days_after_march(months: i64) -> i64 {
    (153 * months + 2) / 5
}

impl Civil {
    #[inline]
    pub fn from_time(time: i64) -> Self {
        let (days, clock) = (time.div_euclid(DAY), time.rem_euclid(DAY));
        let (cycle, day) =
            ((days + DAYS_TO_EPOCH).div_euclid(CYCLE_DAYS), (days + DAYS_TO_EPOCH).rem_euclid(CYCLE_DAYS));
        let year = day / 365 - i64::from(days_before(day / 365) > day);
        let day = day - days_before(year);
        let months = (5 * day + 2) / 153;
        Self {
            year: cycle * 400 + year + i64::from(months >= 10),
            month: (months + 2) % 12,
            day: day - days_after_march(months) + 1,
            weekday: (days + 4).rem_euclid(7),
            hour: clock / (60 * MINUTE),
            minute: clock / MINUTE % 60,
            second: clock / 1000 % 60,
            millisecond: clock % 1000,
        }
    }

    pub fn fields(self) -> Fields {
        [self.year, self.month, self.day, self.hour, self.minute, self.second, self.millisecond]
            .map(|field| field as f64)
    }

    pub fn month_name(self) -> &'static str {
        MONTHS[self.month as usize]
    }

    pub fn weekday_name(self) -> &'static str {
        WEEKDAYS[self.weekday as usize]
    }
}

/// <https://tc39.es/ecma262/#sec-makedate>, of `MakeDay` and `MakeTime`. The order of the additions is observable.
pub(super) fn make_time(fields: Fields) -> f64 {
    let [year, month, day, hour, minute, second, millisecond] = fields.map(f64::trunc);
    let months_after_march = year * 12.0 + month - 2.0;
    if !fields.iter().all(|field| field.is_finite()) || !(-1e12..1e12).contains(&months_after_march) {
        return f64::NAN;
    }
    let (year, months) = ((months_after_march as i64).div_euclid(12), (months_after_march as i64).rem_euclid(12));
    let first = year.div_euclid(400) * CYCLE_DAYS + days_before(year.rem_euclid(400)) + days_after_march(months);
    let clock = hour * 3_600_000.0 + minute * 60_000.0 + second * 1000.0 + millisecond;
    ((first - DAYS_TO_EPOCH) as f64 + day - 1.0) * DAY as f64 + clock
}

/// <https://tc39.es/ecma262/#sec-timeclip>
pub(crate) fn clip(time: f64) -> f64 {
    if time.abs() <= LATEST { time as i64 as f64 } else { f64::NAN }
}

/// <https://tc39.es/ecma262/#sec-makefullyear>
pub(super) fn full_year(year: f64) -> f64 {
    if (0.0..=99.0).contains(&year.trunc()) { 1900.0 + year.trunc() } else { year }
}
