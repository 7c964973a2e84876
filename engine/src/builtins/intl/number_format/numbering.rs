//! The numbering systems that have ten digits. ICU4X knows only those that some locale uses.

use icu_locale::LanguageIdentifier;

use super::data::LocaleData;
use super::symbols;

/// Each system with its zero, sorted by name.
///
/// <https://tc39.es/ecma402/#table-numbering-system-digits>
#[rustfmt::skip]
const ZEROS: &[(&str, u32)] = &[
    ("adlm", 0x1E950), ("ahom", 0x11730), ("arab", 0x660), ("arabext", 0x6F0), ("bali", 0x1B50), ("beng", 0x9E6),
    ("bhks", 0x11C50), ("brah", 0x11066), ("cakm", 0x11136), ("cham", 0xAA50), ("deva", 0x966), ("diak", 0x11950),
    ("fullwide", 0xFF10), ("gara", 0x10D40), ("gong", 0x11DA0), ("gonm", 0x11D50), ("gujr", 0xAE6), ("gukh", 0x16130),
    ("guru", 0xA66), ("hanidec", 0x3007), ("hmng", 0x16B50), ("hmnp", 0x1E140), ("java", 0xA9D0), ("kali", 0xA900),
    ("kawi", 0x11F50), ("khmr", 0x17E0), ("knda", 0xCE6), ("krai", 0x16D70), ("lana", 0x1A80), ("lanatham", 0x1A90),
    ("laoo", 0xED0), ("latn", 0x30), ("lepc", 0x1C40), ("limb", 0x1946), ("mathbold", 0x1D7CE), ("mathdbl", 0x1D7D8),
    ("mathmono", 0x1D7F6), ("mathsanb", 0x1D7EC), ("mathsans", 0x1D7E2), ("mlym", 0xD66), ("modi", 0x11650),
    ("mong", 0x1810), ("mroo", 0x16A60), ("mtei", 0xABF0), ("mymr", 0x1040), ("mymrepka", 0x116DA),
    ("mymrpao", 0x116D0), ("mymrshan", 0x1090), ("mymrtlng", 0xA9F0), ("nagm", 0x1E4F0), ("newa", 0x11450),
    ("nkoo", 0x7C0), ("olck", 0x1C50), ("onao", 0x1E5F1), ("orya", 0xB66), ("osma", 0x104A0), ("outlined", 0x1CCF0),
    ("rohg", 0x10D30), ("saur", 0xA8D0), ("segment", 0x1FBF0), ("shrd", 0x111D0), ("sind", 0x112F0), ("sinh", 0xDE6),
    ("sora", 0x110F0), ("sund", 0x1BB0), ("sunu", 0x11BF0), ("takr", 0x116C0), ("talu", 0x19D0), ("tamldec", 0xBE6),
    ("telu", 0xC66), ("thai", 0xE50), ("tibt", 0xF20), ("tirh", 0x114D0), ("tnsa", 0x16AC0), ("tols", 0x11DE0),
    ("vaii", 0xA620), ("wara", 0x118E0), ("wcho", 0x1E2F0),
];

/// The one system whose digits do not follow each other in Unicode.
const HAN_DIGITS: [char; 10] = ['〇', '一', '二', '三', '四', '五', '六', '七', '八', '九'];

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct NumberingSystem {
    pub name: &'static str,
    pub digits: [char; 10],
}

impl NumberingSystem {
    const LATIN: Self = Self { name: "latn", digits: ['0', '1', '2', '3', '4', '5', '6', '7', '8', '9'] };

    /// All names, sorted.
    pub fn names() -> impl Iterator<Item = &'static str> {
        ZEROS.iter().map(|system| system.0)
    }

    pub fn is_supported(name: &str) -> bool {
        Self::named(name).is_some()
    }

    pub fn named(name: &str) -> Option<Self> {
        let (name, zero) = ZEROS[ZEROS.binary_search_by_key(&name, |system| system.0).ok()?];
        let digit = |value| char::from_u32(zero + value as u32).unwrap_or(char::REPLACEMENT_CHARACTER);
        Some(Self { name, digits: if name == "hanidec" { HAN_DIGITS } else { std::array::from_fn(digit) } })
    }

    /// The one that a locale uses by default.
    pub fn of_locale(id: &LanguageIdentifier) -> Self {
        Self::of_data(&LocaleData::new(id))
    }

    pub fn decimal_separator(self, id: &LanguageIdentifier) -> String {
        symbols::Symbols::new(&LocaleData::new(id), self).decimal
    }

    pub(super) fn of_data(locale: &LocaleData) -> Self {
        let own = symbols::load(locale, "");
        own.and_then(|symbols| Self::named(symbols.get().numsys())).unwrap_or(Self::LATIN)
    }
}
