//! Looks up a locale's data, in ICU4X and in the small tables that fill its gaps.

use icu_locale::{LanguageIdentifier, LocaleFallbacker};
use icu_provider::prelude::*;

pub(crate) struct LocaleData {
    locale: DataLocale,
    /// The locale and those that it inherits from, such as `en-AU`, `en-001` and `en`, without the root.
    lineage: Vec<String>,
}

impl LocaleData {
    pub fn new(id: &LanguageIdentifier) -> Self {
        let locale = DataLocale::from(id);
        let mut ancestors = LocaleFallbacker::new().for_config(Default::default()).fallback_for(locale);
        let mut lineage = Vec::new();
        while !ancestors.get().is_unknown() {
            lineage.push(ancestors.get().to_string());
            ancestors.step();
        }
        Self { locale, lineage }
    }

    pub(super) fn language(&self) -> &str {
        self.locale.language.as_str()
    }

    pub(super) fn load<M: DataMarker>(&self, source: &dyn DataProvider<M>, attribute: &str) -> Option<DataPayload<M>> {
        self.load_with_distance(source, attribute).map(|(payload, _)| payload)
    }

    /// The data, and how many steps of inheritance led to it.
    #[inline(never)]
    pub(super) fn load_with_distance<M: DataMarker>(
        &self,
        source: &dyn DataProvider<M>,
        attribute: &str,
    ) -> Option<(DataPayload<M>, usize)> {
        let attribute = DataMarkerAttributes::try_from_str(attribute).ok()?;
        let id = DataIdentifierBorrowed::for_marker_attributes_and_locale(attribute, &self.locale);
        let response = source.load(DataRequest { id, ..Default::default() }).ok()?;
        Some((response.payload, response.metadata.locale.map_or(0, |found| self.distance_to(&found))))
    }

    fn distance_to(&self, ancestor: &DataLocale) -> usize {
        let position = self.lineage.iter().position(|name| ancestor.strict_cmp(name.as_bytes()).is_eq());
        position.unwrap_or(self.lineage.len())
    }

    /// The value in the row of this locale or its nearest ancestor. A row's locales have spaces between them.
    pub(super) fn pick<T: Copy>(&self, table: &[(&str, T)]) -> Option<T> {
        let row_of = |name: &String| table.iter().find(|(locales, _)| locales.split(' ').any(|locale| locale == name));
        self.lineage.iter().find_map(row_of).map(|row| row.1)
    }
}
