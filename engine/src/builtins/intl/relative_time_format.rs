//! `Intl.RelativeTimeFormat`.

use std::cell::OnceCell;
use std::rc::Rc;

use icu_experimental::provider::Baked;
use icu_experimental::relativetime::provider::{self as markers, RelativeTimePatternData};
use icu_locale::extensions::unicode::key as keyword;
use icu_locale::{LanguageIdentifier, Locale};
use icu_pattern::PatternItem;
use icu_plurals::PluralRules;
use icu_provider::prelude::*;

use super::cache::cached;
use super::negotiate::{SUPPORTED_LOCALES_OF, resolve_locale};
use super::number_format::{NumberFormatter, NumberingSystem, Settings};
use super::options::{Choice, Options, Width, choices};
use super::parts::Parts;
use super::tag::requested_locales;
use super::{record, this_data};
use crate::builtins::prelude::*;

const NAME: &str = "Intl.RelativeTimeFormat";

const RELATIVE_TIME_FORMAT: Constructor = Constructor {
    name: "RelativeTimeFormat",
    length: 0,
    function: construct,
    intrinsics: (Intrinsic::RelativeTimeFormat, Intrinsic::RelativeTimeFormatPrototype),
    parents: BASE,
    statics: &[SUPPORTED_LOCALES_OF],
    members: &[
        method("resolvedOptions", 0, resolved_options),
        method("format", 2, format),
        method("formatToParts", 2, format_to_parts),
        tag(NAME),
    ],
};

pub(crate) fn create_intrinsics(cx: &mut Context) {
    RELATIVE_TIME_FORMAT.create(cx);
}

choices!(
    /// With `Auto`, a phrase such as "yesterday" stands in for a number where the locale has one.
    NumberUse { Always = "always", Auto = "auto" }
);

choices!(TimeUnit {
    Second = "second", Minute = "minute", Hour = "hour", Day = "day", Week = "week", Month = "month",
    Quarter = "quarter", Year = "year",
});

type Patterns = &'static RelativeTimePatternData<'static>;

#[derive(PartialEq)]
struct Request {
    style: Width,
    numeric: NumberUse,
    locales: Vec<Locale>,
    numbering_system: Option<String>,
}

/// Objects that were made from equal requests share one.
struct Formatter {
    locale: Locale,
    style: Width,
    numeric: NumberUse,
    numbers: NumberFormatter,
    plurals: PluralRules,
    patterns: [OnceCell<Patterns>; TimeUnit::ALL.len()],
    _weight: Weight,
}

struct RelativeTimeFormat(Rc<Formatter>);
traced!(RelativeTimeFormat {});
impl ObjectData for RelativeTimeFormat {}

impl Formatter {
    fn new(cx: &mut Context, request: &Request) -> Completion<Self> {
        let mut resolved = resolve_locale(cx, &request.locales);
        let numbering =
            resolved.keyword(keyword!("nu"), request.numbering_system.as_deref(), &NumberingSystem::is_supported);
        let locale = resolved.locale;
        Ok(Self {
            style: request.style,
            numeric: request.numeric,
            numbers: NumberFormatter::new(&locale.id, numbering.as_deref(), Settings::default()),
            plurals: PluralRules::try_new_cardinal((&locale.id).into()).expect("the root locale has plural rules"),
            patterns: Default::default(),
            locale,
            _weight: Weight::new(2 * size_of::<Self>()),
        })
    }

    /// <https://tc39.es/ecma402/#sec-PartitionRelativeTimePattern>
    fn partition(&self, value: f64, unit: TimeUnit) -> Parts {
        let patterns = self.patterns[unit as usize].get_or_init(|| patterns_of(&self.locale.id, unit, self.style));
        let mut parts = Parts::default();
        if self.numeric == NumberUse::Auto
            && f64::from(value as i8) == value
            && let Some(phrase) = patterns.relatives.get(&(value as i8))
        {
            parts.literal(phrase);
            return parts;
        }
        let number = self.numbers.round(value.abs().into());
        let tense = if value.is_sign_negative() { &patterns.past } else { &patterns.future };
        for item in tense.get(number.operands().unwrap_or_default(), &self.plurals).iter() {
            match item {
                PatternItem::Literal(text) => parts.literal(text),
                PatternItem::Placeholder(_) => parts.append(&self.numbers.parts(&number), Some(unit.name())),
            }
        }
        parts
    }
}

#[inline(never)]
fn patterns_of(id: &LanguageIdentifier, unit: TimeUnit, style: Width) -> Patterns {
    fn load<M>(request: DataRequest<'_>) -> Option<Patterns>
    where
        M: DataMarker<DataStruct = RelativeTimePatternData<'static>>,
        Baked: DataProvider<M>,
    {
        DataProvider::<M>::load(&Baked, request).ok()?.payload.get_static()
    }
    macro_rules! by_style {
        ($long:ident, $short:ident, $narrow:ident) => {
            match style {
                Width::Long => load::<markers::$long>,
                Width::Short => load::<markers::$short>,
                Width::Narrow => load::<markers::$narrow>,
            }
        };
    }
    let load = match unit {
        TimeUnit::Second => by_style!(LongSecondRelativeV1, ShortSecondRelativeV1, NarrowSecondRelativeV1),
        TimeUnit::Minute => by_style!(LongMinuteRelativeV1, ShortMinuteRelativeV1, NarrowMinuteRelativeV1),
        TimeUnit::Hour => by_style!(LongHourRelativeV1, ShortHourRelativeV1, NarrowHourRelativeV1),
        TimeUnit::Day => by_style!(LongDayRelativeV1, ShortDayRelativeV1, NarrowDayRelativeV1),
        TimeUnit::Week => by_style!(LongWeekRelativeV1, ShortWeekRelativeV1, NarrowWeekRelativeV1),
        TimeUnit::Month => by_style!(LongMonthRelativeV1, ShortMonthRelativeV1, NarrowMonthRelativeV1),
        TimeUnit::Quarter => by_style!(LongQuarterRelativeV1, ShortQuarterRelativeV1, NarrowQuarterRelativeV1),
        TimeUnit::Year => by_style!(LongYearRelativeV1, ShortYearRelativeV1, NarrowYearRelativeV1),
    };
    let locale = DataLocale::from(id);
    let request = DataRequest { id: DataIdentifierBorrowed::for_locale(&locale), ..Default::default() };
    load(request).expect("the root locale has patterns for relative time")
}

/// <https://tc39.es/ecma402/#sec-Intl.RelativeTimeFormat>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let prototype = call.prototype_for_new(cx, Intrinsic::RelativeTimeFormatPrototype)?;
    let locales = requested_locales(cx, call.arg(0))?;
    let options = Options::coerce(cx, call.arg(1), NAME)?;
    options.check_locale_matcher(cx)?;
    let request = Request {
        locales,
        numbering_system: options.keyword(cx, key!("numberingSystem"))?,
        style: options.choice(cx, key!("style"))?.unwrap_or(Width::Long),
        numeric: options.choice(cx, key!("numeric"))?.unwrap_or(NumberUse::Always),
    };
    Ok(Object::with_data(Some(&prototype), RelativeTimeFormat(cached(cx, request, Formatter::new)?)).into())
}

/// <https://tc39.es/ecma402/#sec-intl.relativetimeformat.prototype.resolvedoptions>
fn resolved_options(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let RelativeTimeFormat(formatter) = this_data(cx, call, NAME)?;
    let entries = [
        (key!("locale"), formatter.locale.to_string().into()),
        (key!("style"), formatter.style.into()),
        (key!("numeric"), formatter.numeric.into()),
        (key!("numberingSystem"), formatter.numbers.numbering_system().into()),
    ];
    record(cx, entries)
}

fn partition_arguments(cx: &mut Context, call: Call<'_>) -> Completion<Parts> {
    let RelativeTimeFormat(formatter) = this_data(cx, call, NAME)?;
    let value = call.arg(0).to_number(cx)?;
    let name = call.arg(1).to_string(cx)?.to_string();
    if !value.is_finite() {
        return Err(cx.range_error(format!("Value need to be finite number for {}()", call.method_name(NAME))));
    }
    let singular = name.strip_suffix('s').unwrap_or(&name);
    let Some(&unit) = TimeUnit::ALL.iter().find(|unit| unit.name() == singular) else {
        return Err(cx.range_error(format!("Invalid unit argument for {}() '{name}'", call.method_name(NAME))));
    };
    Ok(formatter.partition(value, unit))
}

/// <https://tc39.es/ecma402/#sec-Intl.RelativeTimeFormat.prototype.format>
fn format(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(partition_arguments(cx, call)?.text().into())
}

/// <https://tc39.es/ecma402/#sec-Intl.RelativeTimeFormat.prototype.formatToParts>
fn format_to_parts(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    partition_arguments(cx, call)?.to_array(cx, Some(key!("unit")))
}
