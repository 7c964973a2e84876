//! Temporal: its errors and limits, the local zone, and the rules that `temporal_rs` leaves to us.

use espalier_engine::{Context, Source};

use crate::script::{check, outcome, outcome_in};

fn is_range_error(script: &str) -> bool {
    outcome(script).contains("RangeError")
}

#[test]
fn errors_name_the_value_and_the_cause() {
    for (script, message) in [
        ("PlainDate.from('2023-02-29')", "Invalid Temporal.PlainDate \"2023-02-29\": the month has no such day"),
        ("PlainDate.from({ year: 2024, day: 1 })", "{ year: 2024, day: 1 } has no month or monthCode"),
        ("PlainDate.from(new Date())", "Convert a Date with its toTemporalInstant()"),
        ("PlainTime.from({ hour: -1 }, { overflow: 'reject' })", "{ hour: -1 }: there is no such time of day"),
        ("PlainDate.from('2024-03-04').add('P300000Y')", "Cannot add P300000Y to 2024-03-04: dates must lie within"),
        ("PlainDate.from('2024-03-04').with({ days: 1 })", "has none of the fields year, month, monthCode, day"),
        ("PlainDate.from('2024-03-04') < 1", "use Temporal.PlainDate.compare()"),
        ("PlainTime.from('12:00').round('fortnight')", "\"nanosecond\", not \"fortnight\""),
        ("Duration.from({ days: 1, hours: -1 })", "{ days: 1, hours: -1 }: its fields must all have the same sign"),
        ("Duration.from('P1M').total('days')", "Cannot total P1M in days: years, months and weeks have no fixed"),
        ("Now.plainDateISO('Mars/Olympus')", "Unknown time zone \"Mars/Olympus\""),
        ("ZonedDateTime.from('2024-03-04T12:00+05:00[UTC]')", "the zone does not have that offset at that time"),
        ("Instant.from('2024-03-04')", "it needs a date, a time, and Z or an offset"),
    ] {
        let thrown = outcome(&format!("Temporal.{script}"));
        assert!(thrown.contains(message), "{script}: {thrown}");
    }
}

#[test]
fn the_local_zone_is_that_of_the_context() {
    let mut cx = Context::new();
    for (zone, id) in
        [("asia/calcutta", "Asia/Kolkata"), ("Etc/GMT", "UTC"), ("UTC0", "UTC"), ("<+0545>-5:45", "+05:45")]
    {
        assert!(cx.set_time_zone(zone));
        assert_eq!(outcome_in(&mut cx, "Temporal.Now.timeZoneId()"), id);
    }
}

#[test]
fn date_and_temporal_agree_on_each_offset() {
    let mut cx = Context::new();
    assert!(cx.set_time_zone("Australia/Lord_Howe"));
    let script = "let differences = 0, offsets = new Set();
        for (let time = -8.6e15; time < 8.6e15; time += 1.234567e13) {
            const zoned = Temporal.Instant.fromEpochMilliseconds(time).toZonedDateTimeISO(Temporal.Now.timeZoneId());
            const date = new Date(time);
            differences += date.getHours() !== zoned.hour || date.getMinutes() !== zoned.minute;
            offsets.add(zoned.offset);
        }
        differences + ' ' + [...offsets].sort()";
    assert_eq!(outcome_in(&mut cx, script), "0 +10:30,+10:36:20,+11:00");
}

#[test]
fn malformed_texts_are_refused() {
    for script in [
        "Duration.from('PT18446744073709551615H')",
        "Duration.from('P1M2M')",
        "Duration.from('PT1H2h')",
        "PlainDate.from('2024-03-04[Europe/1]')",
        "PlainDate.from('2024-03-04[u-ca=islamic-rgsa]')",
        "PlainDate.from('2024-03-04').withCalendar('islamic')",
        "PlainDate.from('2024-03-04').withCalendar('2024-03-04T05:06:07.1234567890')",
        "Now.plainDateISO('T05:06Z')",
        "Now.plainDateISO('Asia/Hanoi')",
        "PlainTime.from('2024-03')",
    ] {
        assert!(is_range_error(&format!("Temporal.{script}")), "{script}");
    }
}

#[test]
fn a_time_that_only_starts_like_a_month_is_a_time() {
    check("Temporal.PlainTime.from('202403-04').toString()", "20:24:03");
}

#[test]
fn a_huge_year_keeps_its_leap_day() {
    let script = "[1e15, 1e15 + 100].map((year) => Temporal.PlainMonthDay.from({ year, month: 2, day: 29 })).join()";
    check(script, "02-29,02-28");
}

#[test]
fn lunar_months_are_counted_over_at_most_ten_thousand_years() {
    let start = "const start = Temporal.PlainDate.from('2000-01-01[u-ca=chinese]'), end = start.add('P200000Y');";
    for asked in [
        "start.until(end, { largestUnit: 'month' })",
        "end.toZonedDateTime('UTC').since(start.toZonedDateTime('UTC'), { smallestUnit: 'month' })",
        "Temporal.Duration.from('P200000Y').total({ unit: 'month', relativeTo: start })",
        "Temporal.Duration.from('P2000000M').round({ smallestUnit: 'day', relativeTo: start })",
    ] {
        assert!(outcome(&format!("{start} {asked}")).contains("at most 10,000 years"), "{asked}");
    }
    check(&format!("{start} start.until(end, {{ largestUnit: 'year' }}).toString()"), "P200000Y");
    check(&format!("{start} start.until(start.add('P19Y'), {{ largestUnit: 'month' }}).toString()"), "P235M");
}

#[test]
fn a_preview_shows_the_value() {
    let mut cx = Context::new();
    let value = cx.run_script(&Source::new("test.js", "({ due: new Temporal.PlainDate(2024, 3, 4) })")).unwrap();
    assert_eq!(value.preview(), "{ due: PlainDate 2024-03-04 }");
}
