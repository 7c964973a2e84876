//! Replaces the outdated parts of a tag, as UTS 35 has it. ICU4X knows those of the language, but few of the extensions.

use icu_locale::extensions::transform;
use icu_locale::extensions::unicode::{self, Key};
use icu_locale::{LanguageIdentifier, Locale, LocaleCanonicalizer};
use icu_time::zone::IanaParser;

/// Of `-t-` fields: the key, the alias and its replacement.
const FIELDS: &[(&str, &str, &str)] = &[
    ("d0", "name", "charname"),
    ("m0", "beta-metsehaf", "betamets"),
    ("m0", "ies-jes", "iesjes"),
    ("m0", "names", "prprname"),
    ("m0", "tekie-alibekit", "tekieali"),
];

/// The identifiers of zones that were merged into others.
const ZONES: &[(&str, &str)] = &[
    ("aqams", "aqmcm"),
    ("aukns", "auhba"),
    ("caffs", "cawnp"),
    ("camtr", "cator"),
    ("canpg", "cator"),
    ("capnt", "caiql"),
    ("cathu", "cator"),
    ("cayzf", "caedm"),
    ("cnckg", "cnsha"),
    ("cnhrb", "cnsha"),
    ("cnkhg", "cnurc"),
    ("cst6cdt", "uschi"),
    ("est5edt", "usnyc"),
    ("factory", "unk"),
    ("gaza", "gazastrp"),
    ("mncoq", "mnuln"),
    ("mst7mdt", "usden"),
    ("mxstis", "mxtij"),
    ("pst8pdt", "uslax"),
    ("uaozh", "uaiev"),
    ("uauzh", "uaiev"),
    ("umjon", "ushnl"),
    ("usnavajo", "usden"),
];

/// <https://unicode.org/reports/tr35/#Canonical_Unicode_Locale_Identifiers>
#[inline(never)]
pub(super) fn replace_in(locale: &mut Locale) {
    LocaleCanonicalizer::new_extended().canonicalize(locale);
    let extensions = &mut locale.extensions;
    if let Some(source) = &mut extensions.transform.lang {
        *source = canonical_id(source.clone());
    }
    if !extensions.transform.fields.is_empty() {
        replace_fields(&mut extensions.transform.fields);
    }
    let keywords = &mut extensions.unicode.keywords;
    let replaced: Vec<_> =
        keywords.iter().filter_map(|(&key, value)| Some((key, replacement(key, &value.to_string())?))).collect();
    for (key, value) in replaced {
        keywords.set(key, value);
    }
}

pub(super) fn canonical_id(id: LanguageIdentifier) -> LanguageIdentifier {
    let mut locale = Locale::from(id);
    replace_in(&mut locale);
    locale.id
}

fn replace_fields(fields: &mut transform::Fields) {
    for (key, alias, replacement) in FIELDS {
        if let Ok(key) = key.parse::<transform::Key>()
            && fields.get(&key).is_some_and(|value| value.to_string() == *alias)
            && let Ok(replacement) = replacement.parse()
        {
            fields.set(key, replacement);
        }
    }
}

/// What a `-u-` keyword has in place of `value`, which is in lower case. `None` means that it is no alias.
pub(super) fn replacement(key: Key, value: &str) -> Option<unicode::Value> {
    let replacement = match (key.as_str(), value) {
        ("ca", "ethiopic-amete-alem") => "ethioaa",
        ("ca", "islamicc") => "islamic-civil",
        ("kb" | "kc" | "kh" | "kk" | "kn", "yes") => "true",
        ("ks", "primary") => "level1",
        ("ks", "tertiary") => "level3",
        ("ms", "imperial") => "uksystem",
        ("tz", _) => return zone_replacement(value),
        _ => return None,
    };
    replacement.parse().ok()
}

/// A short IANA name, such as `japan`, is an alias too.
fn zone_replacement(value: &str) -> Option<unicode::Value> {
    if let Some((_, replacement)) = ZONES.iter().find(|(alias, _)| *alias == value) {
        return replacement.parse().ok();
    }
    let zone = IanaParser::new().parse(value);
    (!zone.is_unknown()).then(|| unicode::Value::from_subtag(Some(zone.0)))
}
