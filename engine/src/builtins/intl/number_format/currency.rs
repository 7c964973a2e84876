//! Currencies: their digits, symbols and names, and where a locale puts them.

use std::sync::OnceLock;

use icu_experimental::dimension::provider::currency::essentials::CurrencyEssentialsV1;
use icu_experimental::dimension::provider::currency::extended::CurrencyExtendedDataV1;
use icu_experimental::dimension::provider::currency::fractions::CurrencyFractionsV1;
use icu_experimental::dimension::provider::currency::patterns::CurrencyPatternsDataV1;
use icu_experimental::dimension::provider::currency::symbols::CurrencySymbolsV1;
use icu_experimental::provider::Baked;
use icu_locale::langid;
use icu_provider::prelude::*;
use tinystr::TinyAsciiStr;

use super::affixes::{Layout, NUMBER, SignPattern};
use super::currency_codes::is_written_as_code;
use super::data::LocaleData;
use super::plural_forms::{ByPlural, Forms};
use super::symbols::Symbols;
use crate::builtins::intl::options::choices;

choices!(pub(crate) CurrencyDisplay { Code = "code", Symbol = "symbol", NarrowSymbol = "narrowSymbol", Name = "name" });

choices!(pub(crate) CurrencySign { Standard = "standard", Accounting = "accounting" });

/// Three capital letters.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Currency(TinyAsciiStr<3>);

#[inline(never)]
fn load_names(locale: &LocaleData, currency: Currency) -> Option<DataPayload<CurrencyExtendedDataV1>> {
    locale.load(&Baked, currency.code())
}

impl Currency {
    /// <https://tc39.es/ecma402/#sec-iswellformedcurrencycode>
    pub fn parse(code: &str) -> Option<Self> {
        let code = TinyAsciiStr::try_from_str(code).ok()?;
        (code.len() == 3 && code.is_ascii_alphabetic()).then(|| Self(code.to_ascii_uppercase()))
    }

    /// Those that have a name, sorted. ICU4X's data cannot be listed, so each code is tried.
    pub fn all() -> &'static [Self] {
        static ALL: OnceLock<Vec<Currency>> = OnceLock::new();
        ALL.get_or_init(|| {
            let english = LocaleData::new(&langid!("en"));
            let code = |number: u16| [number / 26 / 26, number / 26 % 26, number % 26].map(|place| b'A' + place as u8);
            let codes = (0..26 * 26 * 26).filter_map(|number| TinyAsciiStr::try_from_raw(code(number)).ok());
            codes.map(Self).filter(|&currency| load_names(&english, currency).is_some()).collect()
        })
    }

    pub fn code(&self) -> &str {
        &self.0
    }

    /// <https://tc39.es/ecma402/#sec-currencydigits>
    pub(super) fn digits(self) -> u16 {
        let response: Result<DataResponse<CurrencyFractionsV1>, _> = Baked.load(DataRequest::default());
        let table = response.ok().map(|response| response.payload);
        table
            .and_then(|table| table.get().fractions.get_copied(&self.0.to_unvalidated()))
            .map_or(2, |info| info.digits.into())
    }

    fn symbol(self, locale: &LocaleData, display: CurrencyDisplay) -> String {
        let widths: &[char] = match display {
            CurrencyDisplay::Code | CurrencyDisplay::Name => &[],
            CurrencyDisplay::Symbol if is_written_as_code(locale, self.code()) => &[],
            CurrencyDisplay::Symbol => &['s'],
            CurrencyDisplay::NarrowSymbol => &['n', 's'],
        };
        let load = |width| locale.load::<CurrencySymbolsV1>(&Baked, &format!("{width}/{}", self.code()));
        widths.iter().find_map(load).map_or_else(|| self.code().into(), |symbol| symbol.get().as_str().into())
    }

    /// For every display but `Name`.
    pub(super) fn layout(
        self,
        locale: &LocaleData,
        symbols: &Symbols,
        display: CurrencyDisplay,
        sign: CurrencySign,
    ) -> Layout {
        let load = |numbering| locale.load::<CurrencyEssentialsV1>(&Baked, numbering);
        let Some(data) = load(symbols.numbering.name).or_else(|| load("")) else { return Layout::plain() };
        let data = data.get();
        let (positive, negative) = match sign {
            CurrencySign::Standard => (data.get_positive(false, false), data.get_negative(false, false)),
            CurrencySign::Accounting => {
                (data.get_positive_accounting(false, false), data.get_negative_accounting(false, false))
            }
        };
        // ICU4X has filled in the minus sign, with its marks of direction.
        let with_sign = |pattern: String| pattern.replace('−', "-").replace("\u{200e}-", "-");
        let pattern = SignPattern {
            positive: positive.interpolate_to_string(["#", "¤"]),
            negative: negative.map(|negative| with_sign(negative.interpolate_to_string(["#", "¤"]))),
        };
        Layout { currency: self.symbol(locale, display), ..Layout::of(pattern) }
    }

    /// Puts in the separators that a locale has for money alone, which ICU4X lacks.
    pub(super) fn adjust_separators(self, locale: &LocaleData, symbols: &mut Symbols) {
        if let Some(group) = locale.pick(&[("de-AT", ".")]) {
            symbols.group = group.into();
        }
        if let Some(decimal) = locale.pick(&[("fr-CH", ".")]) {
            symbols.decimal = decimal.into();
        }
        // At home an escudo has a blank symbol, and its sign takes the place of the point.
        if self.symbol(locale, CurrencyDisplay::Symbol) == "\u{200b}" {
            symbols.decimal = "$".into();
        }
    }

    /// As in "2 US dollars".
    pub(super) fn names(self, locale: &LocaleData) -> ByPlural {
        let names = load_names(locale, self);
        let patterns = locale.load::<CurrencyPatternsDataV1>(&Baked, "").expect("the root locale has a pattern");
        let forms = Forms::unpack(&|operands, rules| {
            let name = names.as_ref().map_or(self.code(), |names| names.get().get(operands, rules));
            patterns.get().get(operands, rules).interpolate_to_string([NUMBER, name])
        });
        ByPlural::new(&forms, "currency")
    }
}
