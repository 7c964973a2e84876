//! Words that change with the plural category of a number.

use icu_locale::langid;
use icu_plurals::{PluralCategory, PluralOperands, PluralRules, RawPluralOperands};

use super::affixes::Affixes;
use crate::builtins::intl::plural_rules::{PluralType, Plurals};

const CATEGORIES: [PluralCategory; 6] = {
    use PluralCategory::*;
    [Zero, One, Two, Few, Many, Other]
};

/// A text for each of the [`CATEGORIES`].
pub(super) struct Forms(pub [String; 6]);

/// Rules that have all categories.
pub(super) fn welsh() -> Plurals {
    Plurals::new(&langid!("cy"), PluralType::Cardinal)
}

impl Forms {
    pub fn new(singular: &str, plural: &str) -> Self {
        Self(CATEGORIES.map(|category| if category == PluralCategory::One { singular } else { plural }.into()))
    }

    /// ICU4X gives a packed form only for a number, so this asks for one Welsh number of each category. They end in `.0`,
    /// which keeps out the forms for exactly 0 and 1.
    pub fn unpack(get: &dyn Fn(PluralOperands, &PluralRules) -> String) -> Self {
        let welsh = welsh();
        Self(
            [0, 1, 2, 3, 6, 4]
                .map(|i| get(RawPluralOperands { i, v: 1, w: 0, f: 0, t: 0, c: 0 }.into(), welsh.rules())),
        )
    }

    pub fn singular(&self) -> &str {
        &self.0[1]
    }
}

/// What stands around a number of each category.
pub(super) struct ByPlural {
    other: Affixes,
    /// Those that differ from `other`.
    special: Vec<(PluralCategory, Affixes)>,
}

impl ByPlural {
    /// From patterns whose words are parts of one kind.
    pub fn new(Forms(patterns): &Forms, kind: &'static str) -> Self {
        let [.., other] = patterns;
        let special = CATEGORIES.into_iter().zip(patterns).filter(|(_, pattern)| *pattern != other);
        Self {
            special: special.map(|(category, pattern)| (category, Affixes::around(pattern, kind))).collect(),
            other: Affixes::around(other, kind),
        }
    }

    /// Works out the category only if it matters.
    pub fn get(&self, category: impl FnOnce() -> PluralCategory) -> &Affixes {
        if self.special.is_empty() {
            return &self.other;
        }
        let category = category();
        self.special.iter().find(|special| special.0 == category).map_or(&self.other, |special| &special.1)
    }
}
