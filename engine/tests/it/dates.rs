//! Dates, in a zone with daylight saving.

use espalier_engine::{Context, Value, key};

use crate::script::outcome_in;

/// The rule is spelled out, so that the machine needs no time zone database.
fn new_york() -> Context {
    let mut cx = Context::new();
    assert!(cx.set_time_zone("EST5EDT,M3.2.0,M11.1.0"));
    cx
}

fn in_new_york(script: &str) -> String {
    outcome_in(&mut new_york(), script)
}

#[test]
fn texts_show_the_offset_and_the_name_of_the_zone() {
    assert_eq!(
        in_new_york("new Date(1.7e12) + '|' + new Date(1.69e12)"),
        "Tue Nov 14 2023 17:13:20 GMT-0500 (Eastern Standard Time)|Sat Jul 22 2023 00:26:40 GMT-0400 (Eastern Daylight Time)"
    );
    assert_eq!(
        in_new_york(
            "[new Date(1.7e12).toUTCString(), new Date(8.64e15).toISOString(), new Date(-8.64e15).toUTCString()].join('|')"
        ),
        "Tue, 14 Nov 2023 22:13:20 GMT|+275760-09-13T00:00:00.000Z|Tue, 20 Apr -271821 00:00:00 GMT"
    );
}

#[test]
fn skipped_and_repeated_hours_take_the_earlier_rule() {
    assert_eq!(
        in_new_york("new Date(2021, 2, 14, 2, 30).toISOString() + ' ' + new Date(2021, 10, 7, 1, 30).toISOString()"),
        "2021-03-14T07:30:00.000Z 2021-11-07T05:30:00.000Z"
    );
    assert_eq!(
        in_new_york("var d = new Date(2021, 2, 13, 12); d.setDate(14); d.getHours() + ' ' + d.getTimezoneOffset()"),
        "12 240"
    );
}

#[test]
fn daylight_saving_goes_on_in_the_far_future() {
    assert_eq!(
        in_new_york("[new Date(200000, 0).getTimezoneOffset(), new Date(200000, 6).getTimezoneOffset()].join()"),
        "300,240"
    );
}

#[test]
fn an_iso_date_is_utc_and_an_iso_time_is_local() {
    assert_eq!(
        in_new_york(
            "['2020-01-05', '2020-01-05T10:00', '2020-01-05T10:00:00.123456+01:00', '2020-01-05T24:00Z'].map((s) => new Date(s).toJSON()).join()"
        ),
        "2020-01-05T00:00:00.000Z,2020-01-05T15:00:00.000Z,2020-01-05T09:00:00.123Z,2020-01-06T00:00:00.000Z"
    );
}

#[test]
fn everyday_forms_are_parsed() {
    assert_eq!(
        in_new_york(
            "['Jan 5 2020', '5 January 2020 3:04 pm', '1/5/20', '2020/1/5 10:00:01.5', 'Jan-05-2020'].map((s) => new Date(s).toJSON()).join()"
        ),
        "2020-01-05T05:00:00.000Z,2020-01-05T20:04:00.000Z,2020-01-05T05:00:00.000Z,2020-01-05T15:00:01.500Z,2020-01-05T05:00:00.000Z"
    );
    assert_eq!(
        in_new_york(
            "['Tue, 1 Jan 2019 10:00 PST', 'Jan 1 2019 10:00 GMT-0130 (a (b))', '2020-01-05 10:00Z', '2020-01-05 10:00 +05:30'].map((s) => new Date(s).toJSON()).join()"
        ),
        "2019-01-01T18:00:00.000Z,2019-01-01T11:30:00.000Z,2020-01-05T10:00:00.000Z,2020-01-05T04:30:00.000Z"
    );
}

#[test]
fn nonsense_is_an_invalid_date() {
    assert_eq!(
        in_new_york(
            "['', 'today', '13/1/2020', '2020-02-32', 'January 5th 2020', '2020-01-05T10', 'Jan 1 2019 13:00 pm', '9'.repeat(40)].map(Date.parse).join()"
        ),
        "NaN,NaN,NaN,NaN,NaN,NaN,NaN,NaN"
    );
}

#[test]
#[cfg(feature = "intl")]
fn locale_strings_are_those_of_american_english() {
    assert_eq!(
        in_new_york(
            "var d = new Date(1.7e12); [d.toLocaleString(), d.toLocaleDateString(), d.toLocaleTimeString()].join('|')"
        ),
        "11/14/2023, 5:13:20 PM|11/14/2023|5:13:20 PM"
    );
    assert_eq!(
        in_new_york(
            "new Date(1.7e12).toLocaleDateString('en-US', { weekday: 'long', year: 'numeric', month: 'long', day: 'numeric' })"
        ),
        "Tuesday, November 14, 2023"
    );
    assert_eq!(
        in_new_york(
            "new Date(1.7e12).toLocaleTimeString('en-US', { hour: '2-digit', minute: '2-digit', timeZone: 'UTC' })"
        ),
        "10:13 PM"
    );
}

#[test]
fn an_unknown_zone_is_refused() {
    assert!(!Context::new().set_time_zone("Middle/Earth"));
}

#[test]
fn the_calendar_agrees_with_another_one() {
    let (mut cx, mut random) = (Context::new(), fastrand::Rng::with_seed(5));
    for _ in 0..2000 {
        let time = random.i64(-62_000_000_000_000..253_000_000_000_000);
        let text = Value::from(cx.new_date(time as f64)).invoke(&mut cx, key!("toISOString"), &[]).unwrap();
        assert_eq!(
            text.as_string().unwrap().to_string(),
            format!("{:.3}", jiff::Timestamp::from_millisecond(time).unwrap())
        );
    }
}

#[test]
fn every_text_of_a_date_reads_back_as_it() {
    let (mut cx, mut random) = (new_york(), fastrand::Rng::with_seed(6));
    let constructor = cx.global().get(&mut cx, key!("Date")).unwrap();
    for round in 0..2000 {
        let reach = if round % 2 == 0 { 8_640_000_000_000 } else { 64_000_000_000 };
        let time = random.i64(-reach..reach) as f64 * 1000.0;
        for method in ["toString", "toUTCString", "toISOString"] {
            let text = Value::from(cx.new_date(time)).invoke(&mut cx, &method.into(), &[]).unwrap();
            let parsed = constructor.invoke(&mut cx, key!("parse"), std::slice::from_ref(&text)).unwrap();
            assert_eq!(parsed.as_number(), Some(time), "{text:?}");
        }
    }
}
