//! The names of languages, scripts and regions.

use icu_experimental::displaynames::provider::{
    LanguageDisplayNamesV1, LocaleDisplayNamesV1, RegionDisplayNamesV1, ScriptDisplayNamesV1, VariantDisplayNamesV1,
};
use icu_experimental::provider::Baked;
use icu_locale::LanguageIdentifier;
use icu_locale::provider::names::LocaleNamesEssentialsV1;
use icu_locale::subtags::{Language, Region, Script, Variant};
use icu_provider::prelude::*;

use super::{Fallback, LanguageDisplay};
use crate::builtins::intl::options::Width;
use crate::builtins::intl::tag::Tag;

/// The names of one locale. It may lack any kind of them.
pub(super) struct Names {
    prefers_short: bool,
    is_english: bool,
    languages: Option<DataPayload<LanguageDisplayNamesV1>>,
    /// Those of a language with a script or a region, such as "British English".
    dialects: Option<DataPayload<LocaleDisplayNamesV1>>,
    scripts: Option<DataPayload<ScriptDisplayNamesV1>>,
    regions: Option<DataPayload<RegionDisplayNamesV1>>,
    variants: Option<DataPayload<VariantDisplayNamesV1>>,
    patterns: Option<DataPayload<LocaleNamesEssentialsV1>>,
}

fn load<M: DataMarker>(provider: &impl DataProvider<M>, locale: &DataLocale) -> Option<DataPayload<M>> {
    let request = DataRequest { id: DataIdentifierBorrowed::for_locale(locale), ..Default::default() };
    provider.load(request).ok().map(|response| response.payload)
}

impl Names {
    #[inline(never)]
    pub fn new(id: &LanguageIdentifier, width: Width) -> Self {
        let locale = &DataLocale::from(id);
        Self {
            prefers_short: width != Width::Long,
            is_english: id.language.as_str() == "en",
            languages: load(&Baked, locale),
            dialects: load(&Baked, locale),
            scripts: load(&Baked, locale),
            regions: load(&Baked, locale),
            variants: load(&Baked, locale),
            patterns: load(&icu_locale::provider::Baked, locale),
        }
    }

    fn choose<'a>(&self, short: Option<&'a str>, long: Option<&'a str>) -> Option<&'a str> {
        short.filter(|_| self.prefers_short).or(long)
    }

    pub fn region(&self, region: Region) -> Option<&str> {
        let data = self.regions.as_ref()?.get();
        let key = region.to_tinystr().to_unvalidated();
        // ICU4X drops a name that equals its code.
        let dropped = ["UN", "US"].into_iter().find(|&code| self.is_english && code == region.as_str());
        self.choose(data.short_names.get(&key).or(dropped), data.names.get(&key))
    }

    pub fn script(&self, script: Script) -> Option<&str> {
        let data = self.scripts.as_ref()?.get();
        let key = script.to_tinystr().to_unvalidated();
        self.choose(data.short_names.get(&key), data.names.get(&key))
    }

    fn variant(&self, variant: Variant) -> Option<&str> {
        self.variants.as_ref()?.get().names.get(&variant.to_tinystr().to_unvalidated())
    }

    fn bare_language(&self, language: Language) -> Option<&str> {
        let data = self.languages.as_ref()?.get();
        let key = language.to_tinystr().to_unvalidated();
        self.choose(data.short_names.get(&key), data.names.get(&key))
    }

    fn dialect(&self, id: &LanguageIdentifier) -> Option<&str> {
        let data = self.dialects.as_ref()?.get();
        let short = data.short_names.get_by(|key| id.strict_cmp(key).reverse());
        self.choose(short, data.names.get_by(|key| id.strict_cmp(key).reverse()))
    }

    /// With [`Fallback::Code`], each subtag that has no name stands for itself.
    ///
    /// <https://unicode.org/reports/tr35/tr35-general.html#locale_display_name_algorithm>
    pub fn language(&self, tag: &Tag, display: LanguageDisplay, fallback: Fallback) -> Option<String> {
        let id = &tag.locale.id;
        let name_or =
            |name: Option<&str>, code: &str| name.or((fallback == Fallback::Code).then_some(code)).map(String::from);
        let (language, script, region) = match self.dialect(&(id.language, id.script, id.region).into()) {
            Some(name) if display == LanguageDisplay::Dialect => (name.into(), None, None),
            _ => (name_or(self.bare_language(id.language), tag.language())?, id.script, id.region),
        };
        let script = script.map(|script| name_or(self.script(script), script.as_str()));
        let region = region.map(|region| name_or(self.region(region), region.as_str()));
        let variants = id.variants.iter().map(|&it| name_or(self.variant(it), &it.as_str().to_ascii_uppercase()));
        let details: Vec<String> = script.into_iter().chain(region).chain(variants).collect::<Option<_>>()?;
        self.with_details(language, details)
    }

    /// As in "English (Latin, Myanmar [Burma])".
    fn with_details(&self, language: String, details: Vec<String>) -> Option<String> {
        let patterns = self.patterns.as_ref()?.get();
        let join = |first: String, second: String| patterns.locale_separator.interpolate_to_string((first, second));
        let Some(details) = details.into_iter().reduce(join) else { return Some(language) };
        let is_wide = patterns.locale_pattern.interpolate_to_string(("", "")).contains('（');
        let [(open, square_open), (close, square_close)] =
            if is_wide { [('（', "［"), ('）', "］")] } else { [('(', "["), (')', "]")] };
        let details = details.replace(open, square_open).replace(close, square_close);
        Some(patterns.locale_pattern.interpolate_to_string((language, details)))
    }
}
