//! The names of time zones: <https://unicode.org/reports/tr35/tr35-dates.html#Using_Time_Zone_Names>.

use std::borrow::Cow;

use icu_datetime::provider::time_zones::*;
use icu_provider::DataLocale;
use icu_time::TimeZone;
use icu_time::provider::{Baked, MetazoneInfo, MetazoneMembershipKind, TimezonePeriods, VariantOffsets};
use icu_time::zone::{TimeZoneVariant, ZoneNameTimestamp};

use super::catalog::Catalog;
use super::data::load;
use super::numerals::Digits;
use super::pattern::{Field, Item, Pattern, Unit};
use crate::builtins::date::now;
use crate::builtins::date::zone::Zone;
use crate::builtins::date::zone_id::{ZoneId, ZoneName};

static PERIODS: &TimezonePeriods = Baked::SINGLETON_TIMEZONE_PERIODS_V1;

/// A zone keeps to standard time if its clocks do not change within two of these, either way.
const QUARTER: i64 = 92 * 86_400_000;

/// The zone that a time is shown in.
pub(super) struct Place {
    pub zone: Zone,
    /// It may be left out where no name is shown.
    pub id: Option<ZoneId>,
}

impl Place {
    pub fn of(id: ZoneId) -> Self {
        Self { zone: id.zone(), id: Some(id) }
    }
}

/// What CLDR knows of a zone at a time.
struct Period {
    zone: TimeZone,
    variant: TimeZoneVariant,
    /// The group of zones that it shares its names with.
    metazone: Option<MetazoneInfo>,
}

impl Period {
    fn find(place: &Place, time: i64) -> Option<Self> {
        let zone = TimeZone::from_iana_id(match place.id? {
            ZoneId::Named(name) => name.primary().as_str(),
            ZoneId::Offset(0) => "Etc/GMT",
            ZoneId::Offset(_) => return None,
        });
        let (VariantOffsets { standard, daylight, .. }, metazone) =
            PERIODS.get(zone, ZoneNameTimestamp::from_epoch_seconds(time.div_euclid(1000)))?;
        let offset = (place.zone.offset(time) / 1000) as i32;
        let variant = match daylight {
            Some(daylight) if daylight.to_seconds() == offset => TimeZoneVariant::Daylight,
            _ if standard.to_seconds() != offset && place.zone.is_daylight_saving(time) => TimeZoneVariant::Daylight,
            _ => TimeZoneVariant::Standard,
        };
        // The groups are not known before 1970, and the system's rules may be newer or older than CLDR's.
        let is_known = time >= 0 && (variant == TimeZoneVariant::Daylight || standard.to_seconds() == offset);
        Some(Self { zone, variant, metazone: metazone.filter(|_| is_known) })
    }
}

/// The name that `Date.prototype.toString` shows. As in Node, it is one of those that the zone has now.
pub(crate) fn english_zone_name(name: ZoneName, time: i64) -> Option<Cow<'static, str>> {
    let place = Place::of(ZoneId::Named(name));
    let period = Period { variant: Period::find(&place, time)?.variant, ..Period::find(&place, now())? };
    Names::load(&icu_locale::langid!("en").into(), Field::new(b'z', 4))?.specific_name(&period)
}

/// A locale's long or short names.
struct Names {
    is_long: bool,
    specific: &'static MetazoneSpecificNames<'static>,
    generic: &'static MetazoneGenericNames<'static>,
    standard: &'static MetazoneGenericNames<'static>,
    /// Those of the locale, and those that it shares with others.
    locations: [&'static Locations<'static>; 2],
}

impl Names {
    fn load(locale: &DataLocale, field: Field) -> Option<Self> {
        let is_long = field.width == 4;
        let (specific, generic) = if is_long {
            (load::<TimezoneNamesSpecificLongV1>(locale, "")?, load::<TimezoneNamesGenericLongV1>(locale, "")?)
        } else {
            (load::<TimezoneNamesSpecificShortV1>(locale, "")?, load::<TimezoneNamesGenericShortV1>(locale, "")?)
        };
        let standard = load::<TimezoneNamesStandardLongV1>(locale, "")?;
        let locations =
            [load::<TimezoneNamesLocationsOverrideV1>(locale, "")?, load::<TimezoneNamesLocationsRootV1>(locale, "")?];
        Some(Self { is_long, specific, generic, standard, locations })
    }

    fn location(&self, zone: TimeZone) -> Option<&'static str> {
        self.locations.iter().find_map(|names| names.locations.get(&zone))
    }

    /// Such as `Japan Time`.
    fn location_name(&self, zone: TimeZone) -> Option<Cow<'static, str>> {
        Some(self.locations[0].pattern_generic.interpolate_to_string([self.location(zone)?]).into())
    }

    /// Such as `Pacific Daylight Time`. ICU4X leaves out the long names that can be made from the location.
    fn specific_name(&self, period: &Period) -> Option<Cow<'static, str>> {
        if let Some(name) = self.specific.overrides.get(&(period.zone, period.variant)) {
            return Some(name.into());
        }
        let metazone = period.metazone?;
        let is_standard = period.variant == TimeZoneVariant::Standard;
        if metazone.kind == MetazoneMembershipKind::CustomVariants && !is_standard {
            return None;
        }
        if is_standard && self.is_long && self.specific.use_standard.binary_search(&metazone.id).is_ok() {
            return self.standard.defaults.get(&metazone.id).map(Cow::from).or_else(|| self.location_name(period.zone));
        }
        if let Some(name) = self.specific.defaults.get(&(metazone.id, period.variant)) {
            return Some(name.into());
        }
        let location = self.location(period.zone).filter(|_| self.is_long)?;
        let Locations { pattern_standard, pattern_daylight, .. } = self.locations[0];
        Some(if is_standard { pattern_standard } else { pattern_daylight }.interpolate_to_string([location]).into())
    }

    /// Such as `Pacific Time`.
    fn generic_name(&self, period: &Period, zone: &Zone, time: i64) -> Option<Cow<'static, str>> {
        if let Some(name) = self.generic.overrides.get(&period.zone).filter(|_| period.zone.as_str() != "utc") {
            return Some(name.into());
        }
        let shared = || {
            let metazone = period.metazone?;
            let offset = zone.offset(time);
            let keeps_standard_time = period.variant == TimeZoneVariant::Standard
                && [-2, -1, 1, 2].iter().all(|quarters| zone.offset(time + quarters * QUARTER) == offset);
            if keeps_standard_time && let Some(name) = self.specific_name(period) {
                return Some(name);
            }
            let name = self.generic.defaults.get(&metazone.id)?;
            match metazone.kind {
                MetazoneMembershipKind::CustomVariants => None,
                MetazoneMembershipKind::CustomTransitions if !keeps_standard_time => {
                    let pattern = &self.locations[0].pattern_partial_location;
                    Some(pattern.interpolate_to_string([self.location(period.zone)?, name]).into())
                }
                _ => Some(name.into()),
            }
        };
        shared().or_else(|| self.location_name(period.zone))
    }
}

/// Writes zones in one of the six styles.
pub(super) struct ZoneNames {
    letter: u8,
    names: Names,
    essentials: &'static TimeZoneEssentials<'static>,
    /// Ahead of UTC, and behind.
    offsets: [Pattern; 2],
}

impl ZoneNames {
    pub fn load(catalog: &Catalog, field: Field) -> Option<Self> {
        Some(Self {
            letter: field.letter,
            names: Names::load(&catalog.locale, field)?,
            essentials: load::<TimezoneNamesEssentialsV1>(&catalog.locale, "")?,
            offsets: [catalog.offset(false), catalog.offset(true)],
        })
    }

    pub fn write(&self, text: &mut String, digits: &Digits, place: &Place, time: i64) {
        let name = match self.letter {
            b'z' => Period::find(place, time).and_then(|period| self.names.specific_name(&period)),
            b'v' => Period::find(place, time).and_then(|period| self.names.generic_name(&period, &place.zone, time)),
            _ => None,
        };
        text.push_str(&name.unwrap_or_else(|| self.offset_name(digits, place.zone.offset(time)).into()));
    }

    /// Such as `GMT-8` or `GMT-08:00`.
    fn offset_name(&self, digits: &Digits, offset: i64) -> String {
        let total = (offset.abs() / 1000) as i32;
        let (minutes, seconds) = (total / 60 % 60, total % 60);
        let mut text = String::new();
        for &item in &self.offsets[usize::from(offset < 0)].0 {
            match item {
                Item::Field(field) if field.unit == Unit::Hour => {
                    digits.write(&mut text, total / 3600, if self.names.is_long { 2 } else { 1 });
                    if !self.names.is_long && minutes == 0 && seconds == 0 {
                        break;
                    }
                }
                Item::Field(_) => {
                    digits.write(&mut text, minutes, 2);
                    if seconds != 0 {
                        text.push_str(&self.essentials.offset_separator);
                        digits.write(&mut text, seconds, 2);
                    }
                }
                Item::Literal(character) => text.push(character),
                Item::Hole(_) => {}
            }
        }
        self.essentials.offset_pattern.interpolate_to_string([text.as_str()])
    }
}
