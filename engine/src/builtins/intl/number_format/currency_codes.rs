//! Where a locale writes a currency's code, though the locale that it inherits from has a symbol. ICU4X's data leaves
//! these entries out, so by it alone Italian would have `US$` for `USD`.

use super::data::LocaleData;

/// A locale's row takes the place of its ancestors' rows.
#[rustfmt::skip]
const WRITTEN_AS_CODES: &[(&str, &str)] = &[
    ("af ms", "CAD MXN PHP USD"),
    ("am ar as az bn chr da el et eu fa fo gu he hi hy kgp kk km kn ko kok lb lo lv ml mn mr mt ne or pcm pt qu ru \
      sd si sw ta te tr ur uz yrl zu",
     "PHP"),
    ("ar-LB", "PHP SDG"),
    ("ast de gd id ja pa th vi yue yue-Hans zh zh-Hans-HK zh-Hans-MO zh-Hant", "PHP XXX"),
    ("be", "BRL CAD NZD PHP"),
    ("bg", "AUD BRL CAD CNY GBP HKD ILS INR JPY KRW MXN NZD PHP TWD VND XCD"),
    ("br", "BRL CNY ILS JPY KRW PHP TWD VND XCD XXX"),
    ("bs", "AUD BRL CAD CNY GBP HKD ILS MXN NZD PHP USD XCD XPF"),
    ("ca", "BRL CAD CNY MXN PHP USD XCD XCG XXX"),
    ("cs", "ILS INR PHP VND XXX"),
    ("cy", "KRW PHP XXX"),
    ("de-CH de-LI", "EUR PHP XXX"),
    ("dsb hsb", "AUD"),
    ("en-AU", "BRL CAD CNY EUR GBP HKD ILS INR JPY KRW MXN NZD PHP TWD USD VND XAF XCD XOF"),
    ("eo", "AUD BRL CAD CNY GBP HKD ILS INR JPY KRW MXN NZD PHP TWD USD VND XAF XCD XCG XOF XPF"),
    ("es", "AUD BRL CAD CNY GBP HKD ILS INR JPY KRW MXN NZD PHP TWD XAF XCD XOF"),
    ("es-419", "AUD BRL CAD CNY EUR GBP HKD ILS INR JPY KRW MXN NZD PHP THB TWD USD VND XAF XCD XOF"),
    ("es-AR es-CL es-CO es-CU es-DO es-EC es-PR es-SV es-UY",
     "AUD BRL CAD CNY EUR GBP HKD ILS INR JPY KRW MXN NZD PHP THB TWD VND XAF XCD XOF"),
    ("es-GQ", "AUD BRL CAD CNY GBP HKD ILS INR JPY KRW MXN NZD PHP TWD XCD XOF"),
    ("es-MX", "AUD BRL CAD CNY EUR GBP HKD ILS INR JPY KRW NZD PHP THB TWD USD VND XAF XCD XOF"),
    ("es-US", "AUD BRL CAD CNY EUR GBP HKD ILS INR KRW MXN NZD PHP THB TWD VND XAF XCD XOF"),
    ("fi", "AUD BRL CAD CNY HKD ILS INR KRW MXN NZD PHP TWD VND XCD XPF XXX"),
    ("fr", "CNY HKD JPY PHP TWD XCD"),
    ("fr-CA",
     "ARS BMD BND BZD CLP COP FJD FKP GIP ILS INR KRW LBP MXN NAD PHP SBD SRD TTD TWD UYU VND WST XAF XCD XOF XPF"),
    ("fr-LU", "CNY FRF HKD JPY PHP TWD XCD"),
    ("fy", "XPF"),
    ("ga", "XXX"),
    ("gl", "PHP XCD"),
    ("hr", "AUD BRL CAD CNY GBP HKD ILS INR JPY KRW MXN NZD PHP TWD USD VND XCD XPF XXX"),
    ("hu uk", "AUD BRL CAD CNY EUR GBP HKD ILS INR KRW MXN NZD PHP TWD USD VND XCD"),
    ("is", "AUD BRL CAD EUR GBP INR KRW MXN NZD PHP TWD USD VND XCG"),
    ("it", "BRL HKD INR JPY KRW MXN TWD USD VND"),
    ("ka", "AUD CNY HKD ILS INR JPY KRW NZD PHP VND"),
    ("ky", "AUD BRL CAD GBP HKD ILS INR KRW MXN NZD PHP TWD USD XCD"),
    ("lt", "AUD BRL CAD CNY GBP HKD ILS INR JPY KRW MXN NZD PHP TWD USD VND XAF XCD XOF XPF"),
    ("mk", "AUD CNY GBP HKD ILS INR JPY KRW NZD PHP TWD VND"),
    ("nl", "PHP XPF XXX"),
    ("nn", "AUD BRL CAD CNY GBP HKD ILS INR JPY KRW MXN NZD PHP TWD USD VND XAF XCD XPF XXX"),
    ("no", "AUD BRL CAD CNY HKD ILS INR JPY KRW MXN NZD PHP TWD USD VND XAF XCD XPF XXX"),
    ("pl", "AUD CAD CNY GBP HKD ILS INR JPY KRW MXN NZD PHP TWD USD VND XCG"),
    ("pt-CV", "PHP PTE"),
    ("ro", "AUD BRL CAD CNY EUR GBP HKD ILS INR JPY KRW MXN NZD PHP TWD USD VND XCD"),
    ("sk", "AUD BRL CAD CNY GBP HKD INR JPY KRW NZD PHP TWD USD VND XXX"),
    ("sl", "AUD BRL CAD GBP MXN NZD PHP TWD XCD"),
    ("sq", "BRL PHP"),
    ("sr sr-Latn", "AUD KRW NZD PHP VND"),
    ("sv", "AUD CNY GBP HKD INR JPY KRW NZD PHP TWD VND XCG"),
    ("ti", "CNY JPY"),
    ("tk", "EUR GBP PHP"),
    ("vec", "AUD BRL CAD CNY EUR GBP HKD ILS INR JPY KRW MXN NZD PHP TWD USD VND XAF XCD XOF XPF"),
];

pub(super) fn is_written_as_code(locale: &LocaleData, code: &str) -> bool {
    locale.pick(WRITTEN_AS_CODES).is_some_and(|codes| codes.split(' ').any(|listed| listed == code))
}
