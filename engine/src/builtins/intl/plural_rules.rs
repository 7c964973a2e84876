//! `Intl.PluralRules`.

use std::rc::Rc;

use icu_locale::{LanguageIdentifier, Locale, langid};
use icu_plurals::{PluralCategory, PluralOperands, PluralRuleType, PluralRulesWithRanges};

use super::cache::cached;
use super::negotiate::{Coverage, SUPPORTED_LOCALES_OF, resolve_locale_among};
use super::number_format::{CompactDisplay, DigitOptions, DigitRange, LocaleData, Notation, Numeric, Rounded, Rounder};
use super::options::{Options, choices};
use super::{record, tag, this_data};
use crate::builtins::prelude::*;

const CLASS: &str = "Intl.PluralRules";

const PLURAL_RULES: Constructor = Constructor {
    name: "PluralRules",
    length: 0,
    function: construct,
    intrinsics: (Intrinsic::PluralRules, Intrinsic::PluralRulesPrototype),
    parents: BASE,
    statics: &[SUPPORTED_LOCALES_OF],
    members: &[
        method("resolvedOptions", 0, resolved_options),
        method("select", 1, select),
        method("selectRange", 2, select_range),
        tag(CLASS),
    ],
};

pub(crate) fn create_intrinsics(cx: &mut Context) {
    PLURAL_RULES.create(cx);
}

choices!(pub(super) PluralType { Cardinal = "cardinal", Ordinal = "ordinal" });

/// A locale's rules of one type.
pub(super) struct Plurals(PluralRulesWithRanges<icu_plurals::PluralRules>);

impl Plurals {
    #[inline(never)]
    pub fn new(id: &LanguageIdentifier, plural_type: PluralType) -> Self {
        let rule_type = match plural_type {
            PluralType::Cardinal => PluralRuleType::Cardinal,
            PluralType::Ordinal => PluralRuleType::Ordinal,
        };
        // Rules go by the language, but for Portugal's. ICU4X would give a second script, as in `sr-Latn`, none at all.
        let portugal = langid!("pt-PT");
        let is_portugal = (id.language, id.region) == (portugal.language, portugal.region);
        let id = &if is_portugal { portugal } else { id.language.into() };
        Self(PluralRulesWithRanges::try_new(id.into(), rule_type.into()).expect("the root locale has plural rules"))
    }

    pub fn rules(&self) -> &icu_plurals::PluralRules {
        self.0.rules()
    }

    pub fn category(&self, operands: PluralOperands) -> PluralCategory {
        self.rules().category_for(operands)
    }

    /// <https://tc39.es/ecma402/#sec-resolveplural>
    pub fn select(&self, number: &Rounded) -> PluralCategory {
        number.operands().map_or(PluralCategory::Other, |operands| self.category(operands))
    }

    pub fn of_range(&self, start: PluralCategory, end: PluralCategory) -> PluralCategory {
        self.0.resolve_range(start, end)
    }
}

/// All that the arguments of the constructor say.
#[derive(Clone, PartialEq)]
struct Request {
    plural_type: PluralType,
    notation: Notation,
    compact_display: CompactDisplay,
    digits: DigitOptions,
    locales: Vec<Locale>,
}

/// Objects that were made from equal requests share one.
struct Resolved {
    locale: Locale,
    plural_type: PluralType,
    compact_display: CompactDisplay,
    rounder: Rounder,
    plurals: Plurals,
    _weight: Weight,
}

struct PluralRules(Rc<Resolved>);
traced!(PluralRules {});
impl ObjectData for PluralRules {}

fn resolve(cx: &mut Context, request: &Request) -> Completion<Resolved> {
    let &Request { plural_type, notation, compact_display, digits, .. } = request;
    let locale = resolve_locale_among(cx, &request.locales, Coverage::Plurals).locale;
    let rounder = Rounder::new(&LocaleData::new(&locale.id), digits, notation, compact_display);
    let plurals = Plurals::new(&locale.id, plural_type);
    Ok(Resolved { locale, plural_type, compact_display, rounder, plurals, _weight: Weight::new(size_of::<Resolved>()) })
}

/// <https://tc39.es/ecma402/#sec-intl.pluralrules>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let prototype = call.prototype_for_new(cx, Intrinsic::PluralRulesPrototype)?;
    let locales = tag::requested_locales(cx, call.arg(0))?;
    let options = Options::coerce(cx, call.arg(1), CLASS)?;
    options.check_locale_matcher(cx)?;
    let plural_type = options.choice(cx, key!("type"))?.unwrap_or(PluralType::Cardinal);
    let notation = options.choice(cx, key!("notation"))?.unwrap_or(Notation::Standard);
    let compact_display = options.choice(cx, key!("compactDisplay"))?.unwrap_or(CompactDisplay::Short);
    let digits = DigitOptions::read(cx, &options, DigitRange(0, 3), notation == Notation::Compact)?;
    let resolved = cached(cx, Request { plural_type, notation, compact_display, digits, locales }, resolve)?;
    Ok(Object::with_data(Some(&prototype), PluralRules(resolved)).into())
}

fn name_of(category: PluralCategory) -> Value {
    match category {
        PluralCategory::Zero => text!("zero"),
        PluralCategory::One => text!("one"),
        PluralCategory::Two => text!("two"),
        PluralCategory::Few => text!("few"),
        PluralCategory::Many => text!("many"),
        PluralCategory::Other => text!("other"),
    }
    .into()
}

/// <https://tc39.es/ecma402/#sec-intl.pluralrules.prototype.select>
fn select(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let PluralRules(this) = this_data(cx, call, CLASS)?;
    let number = Numeric::from_value(cx, call.arg(0))?;
    Ok(name_of(this.plurals.select(&this.rounder.round(number))))
}

/// <https://tc39.es/ecma402/#sec-intl.pluralrules.prototype.selectrange>
fn select_range(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let PluralRules(this) = this_data(cx, call, CLASS)?;
    let [start, end] = Numeric::range(cx, call, ["startRange", "endRange"])?.map(|end| this.rounder.round(end));
    let first = this.plurals.select(&start);
    Ok(name_of(if start == end { first } else { this.plurals.of_range(first, this.plurals.select(&end)) }))
}

/// <https://tc39.es/ecma402/#sec-intl.pluralrules.prototype.resolvedoptions>
fn resolved_options(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let PluralRules(this) = this_data(cx, call, CLASS)?;
    let Rounder { digits, notation, .. } = this.rounder;
    let mut entries = vec![
        (key!("locale"), this.locale.to_string().into()),
        (key!("type"), this.plural_type.into()),
        (key!("notation"), notation.into()),
        (key!("compactDisplay"), (notation == Notation::Compact).then_some(this.compact_display).into()),
    ];
    entries.extend(digits.counts());
    let categories: Vec<_> = this.plurals.rules().categories().map(name_of).collect();
    entries.push((key!("pluralCategories"), Object::new_array(cx, categories).into()));
    entries.extend(digits.rounding());
    record(cx, entries)
}
