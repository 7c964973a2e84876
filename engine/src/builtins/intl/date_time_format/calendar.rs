//! The calendars, and where the names and patterns of each are.

use icu_calendar::preferences::CalendarPreferences;
use icu_calendar::{AnyCalendar, AnyCalendarKind};
use icu_datetime::provider::names::*;
use icu_datetime::provider::packed_pattern::PackedPatterns;
use icu_datetime::provider::range_patterns::*;
use icu_datetime::provider::semantic_skeletons::*;
use icu_locale::Locale;

use super::data::{Loader, load};
use crate::builtins::intl::options::{Choice, choices};

choices!(pub(super) Calendar {
    Buddhist = "buddhist",
    Chinese = "chinese",
    Coptic = "coptic",
    Dangi = "dangi",
    Ethioaa = "ethioaa",
    Ethiopic = "ethiopic",
    Gregory = "gregory",
    Hebrew = "hebrew",
    Indian = "indian",
    IslamicCivil = "islamic-civil",
    IslamicTbla = "islamic-tbla",
    IslamicUmalqura = "islamic-umalqura",
    Iso8601 = "iso8601",
    Japanese = "japanese",
    Persian = "persian",
    Roc = "roc",
});

impl Calendar {
    /// The two Islamic calendars that depend on sighting the moon stand for a computed one.
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "islamic" | "islamic-rgsa" => Some(Self::IslamicTbla),
            _ => Self::ALL.iter().copied().find(|calendar| calendar.name() == name),
        }
    }

    pub fn of_locale(locale: &Locale) -> Self {
        let kind = AnyCalendarKind::try_new(CalendarPreferences::from(&locale.id)).ok();
        Self::ALL.iter().copied().find(|calendar| Some(calendar.kind()) == kind).unwrap_or(Self::Gregory)
    }

    pub fn arithmetic(self) -> AnyCalendar {
        AnyCalendar::new(self.kind())
    }

    fn kind(self) -> AnyCalendarKind {
        match self {
            Self::Buddhist => AnyCalendarKind::Buddhist,
            Self::Chinese => AnyCalendarKind::Chinese,
            Self::Coptic => AnyCalendarKind::Coptic,
            Self::Dangi => AnyCalendarKind::Dangi,
            Self::Ethioaa => AnyCalendarKind::EthiopianAmeteAlem,
            Self::Ethiopic => AnyCalendarKind::Ethiopian,
            Self::Gregory | Self::Iso8601 => AnyCalendarKind::Gregorian,
            Self::Hebrew => AnyCalendarKind::Hebrew,
            Self::Indian => AnyCalendarKind::Indian,
            Self::IslamicCivil => AnyCalendarKind::HijriTabularTypeIIFriday,
            Self::IslamicTbla => AnyCalendarKind::HijriTabularTypeIIThursday,
            Self::IslamicUmalqura => AnyCalendarKind::HijriUmmAlQura,
            Self::Japanese => AnyCalendarKind::Japanese,
            Self::Persian => AnyCalendarKind::Persian,
            Self::Roc => AnyCalendarKind::Roc,
        }
    }

    pub fn has_eras(self) -> bool {
        !matches!(self, Self::Chinese | Self::Dangi)
    }

    /// The name that CLDR keeps its patterns under.
    pub fn family(self) -> &'static str {
        match self {
            Self::Ethioaa => "ethiopic",
            Self::IslamicCivil | Self::IslamicTbla | Self::IslamicUmalqura => "islamic",
            _ => self.name(),
        }
    }

    pub fn year_names(self) -> Loader<YearNames<'static>> {
        match self {
            Self::Buddhist => load::<DatetimeNamesYearBuddhistV1>,
            Self::Chinese => load::<DatetimeNamesYearChineseV1>,
            Self::Coptic => load::<DatetimeNamesYearCopticV1>,
            Self::Dangi => load::<DatetimeNamesYearDangiV1>,
            Self::Ethioaa | Self::Ethiopic => load::<DatetimeNamesYearEthiopianV1>,
            Self::Gregory | Self::Iso8601 => load::<DatetimeNamesYearGregorianV1>,
            Self::Hebrew => load::<DatetimeNamesYearHebrewV1>,
            Self::Indian => load::<DatetimeNamesYearIndianV1>,
            Self::IslamicCivil | Self::IslamicTbla | Self::IslamicUmalqura => load::<DatetimeNamesYearHijriV1>,
            Self::Japanese => load::<DatetimeNamesYearJapaneseV1>,
            Self::Persian => load::<DatetimeNamesYearPersianV1>,
            Self::Roc => load::<DatetimeNamesYearRocV1>,
        }
    }

    pub fn month_names(self) -> Loader<MonthNames<'static>> {
        match self {
            Self::Buddhist | Self::Gregory | Self::Iso8601 | Self::Japanese | Self::Roc => {
                load::<DatetimeNamesMonthGregorianV1>
            }
            Self::Chinese => load::<DatetimeNamesMonthChineseV1>,
            Self::Coptic => load::<DatetimeNamesMonthCopticV1>,
            Self::Dangi => load::<DatetimeNamesMonthDangiV1>,
            Self::Ethioaa | Self::Ethiopic => load::<DatetimeNamesMonthEthiopianV1>,
            Self::Hebrew => load::<DatetimeNamesMonthHebrewV1>,
            Self::Indian => load::<DatetimeNamesMonthIndianV1>,
            Self::IslamicCivil | Self::IslamicTbla | Self::IslamicUmalqura => load::<DatetimeNamesMonthHijriV1>,
            Self::Persian => load::<DatetimeNamesMonthPersianV1>,
        }
    }

    pub fn patterns(self) -> Loader<PackedPatterns<'static>> {
        match self {
            Self::Buddhist => load::<DatetimePatternsDateBuddhistV1>,
            Self::Chinese => load::<DatetimePatternsDateChineseV1>,
            Self::Coptic => load::<DatetimePatternsDateCopticV1>,
            Self::Dangi => load::<DatetimePatternsDateDangiV1>,
            Self::Ethioaa | Self::Ethiopic => load::<DatetimePatternsDateEthiopianV1>,
            Self::Gregory | Self::Iso8601 => load::<DatetimePatternsDateGregorianV1>,
            Self::Hebrew => load::<DatetimePatternsDateHebrewV1>,
            Self::Indian => load::<DatetimePatternsDateIndianV1>,
            Self::IslamicCivil | Self::IslamicTbla | Self::IslamicUmalqura => load::<DatetimePatternsDateHijriV1>,
            Self::Japanese => load::<DatetimePatternsDateJapaneseV1>,
            Self::Persian => load::<DatetimePatternsDatePersianV1>,
            Self::Roc => load::<DatetimePatternsDateRocV1>,
        }
    }

    /// The tables of the calendars that are not named here hardly differ, so one is linked for all of them.
    pub fn range_patterns(self) -> Loader<PackedRangePatterns<'static>> {
        match self {
            Self::Chinese | Self::Dangi => load::<DatetimePatternsRangeDateChineseV1>,
            Self::Gregory | Self::Iso8601 => load::<DatetimePatternsRangeDateGregorianV1>,
            Self::Hebrew => load::<DatetimePatternsRangeDateHebrewV1>,
            Self::Buddhist => load::<DatetimePatternsRangeDateBuddhistV1>,
            _ => load::<DatetimePatternsRangeDatePersianV1>,
        }
    }
}
