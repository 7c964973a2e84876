//! Adds and removes the subtags that go without saying: <https://unicode.org/reports/tr35/#Likely_Subtags>.

use icu_locale::subtags::{language, region, script};
use icu_locale::{LanguageIdentifier, LocaleExpander};

pub(super) fn maximal(id: &LanguageIdentifier) -> LanguageIdentifier {
    let mut id = id.clone();
    LocaleExpander::new_extended().maximize(&mut id);
    // ICU4X leaves out the last rule, which is that for `und` alone.
    if id.language.is_unknown() {
        id.language = language!("en");
        id.script.get_or_insert(script!("Latn"));
        id.region.get_or_insert(region!("US"));
    }
    id
}

pub(super) fn minimal(id: &LanguageIdentifier) -> LanguageIdentifier {
    let full = maximal(id);
    let trials = [(None, None), (None, full.region), (full.script, None)];
    let mut trials = trials.into_iter().map(|(script, region)| LanguageIdentifier { script, region, ..full.clone() });
    trials.find(|trial| maximal(trial) == full).unwrap_or_else(|| full.clone())
}
