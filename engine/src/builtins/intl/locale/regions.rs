//! What CLDR 48 says about regions and ICU4X does not carry.

use icu_locale::subtags::{Language, Region};

/// Lists of regions with their calendars, the most used first. All others have just the Gregorian one.
const CALENDARS: &[(&str, &[&str])] = &[
    ("AE BH KW QA", &["gregory", "islamic-umalqura", "islamic-civil", "islamic-tbla"]),
    ("AF IR", &["persian", "gregory", "islamic-civil", "islamic-tbla"]),
    (
        "AL AZ BD DJ DZ EH ER ID IQ JO KM LB LY MA MR MV MY NE OM PK PS SD SY TD TJ TM TN TR UZ XK YE",
        &["gregory", "islamic-civil", "islamic-tbla"],
    ),
    ("CN CX HK MO SG", &["gregory", "chinese"]),
    ("EG", &["gregory", "coptic", "islamic-civil", "islamic-tbla"]),
    ("ET", &["gregory", "ethiopic"]),
    ("IL", &["gregory", "hebrew", "islamic-civil", "islamic-tbla"]),
    ("IN", &["gregory", "indian"]),
    ("JP", &["gregory", "japanese"]),
    ("KR", &["gregory", "dangi"]),
    ("SA", &["gregory", "islamic-umalqura"]),
    ("TH", &["buddhist", "gregory"]),
    ("TW", &["gregory", "roc", "chinese"]),
];

const TWELVE_HOUR_CLOCK: &str = "\
    419 AE AG AL AR AS AU BB BD BH BM BN BO BS BT CA CL CO CR CU CY DJ DM DO DZ EC EG EH ER ET FJ FM GD GH GM GR GT \
    GU GY HK HN IN IQ JM JO KH KI KN KP KR KW KY LB LC LR LS LY MH MO MP MR MW MX MY NA NI NZ OM PA PE PG PH PK PR \
    PS PW PY QA SA SB SD SG SL SO SS SV SY SZ TC TD TN TO TT TW UM US UY VC VE VG VI VU WS YE ZM";

/// The zones whose BCP 47 identifier does not start with their region.
const ZONE_REGIONS: &[(&str, &str)] = &[
    ("ancur", "CW"),
    ("fimhq", "AX"),
    ("gazastrp", "PS"),
    ("gpmsb", "MF"),
    ("gpsbh", "BL"),
    ("hebron", "PS"),
    ("jeruslm", "IL"),
];

fn lists(regions: &str, region: Region) -> bool {
    regions.split(' ').any(|listed| listed == region.as_str())
}

pub(super) fn calendars(region: Region) -> &'static [&'static str] {
    CALENDARS.iter().find(|(regions, _)| lists(regions, region)).map_or(&["gregory"], |(_, calendars)| calendars)
}

pub(super) fn hour_cycle(language: Language, region: Region) -> &'static str {
    match (language.as_str(), region.as_str()) {
        ("ar" | "en", "001") => "h12",
        ("fr", "CA") | ("ku", "SY") => "h23",
        _ if lists(TWELVE_HOUR_CLOCK, region) => "h12",
        _ => "h23",
    }
}

/// Whether the zone with a BCP 47 identifier, such as `usnyc`, lies in `region`.
pub(super) fn has_zone(region: Region, zone: &str) -> bool {
    if let Some((_, own)) = ZONE_REGIONS.iter().find(|(id, _)| *id == zone) {
        return *own == region.as_str();
    }
    let is_nowhere = zone.starts_with("utc") || zone == "gmt" || zone == "unk";
    !is_nowhere && zone.get(..2).is_some_and(|start| start.eq_ignore_ascii_case(region.as_str()))
}
