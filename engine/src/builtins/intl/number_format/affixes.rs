//! What stands before and after the digits, made once for each formatter from the locale's patterns.

use icu_pattern::SinglePlaceholderPattern;
use icu_properties::CodePointMapData;
use icu_properties::props::{GeneralCategory, GeneralCategoryGroup};

use super::symbols::Symbols;
use crate::builtins::intl::parts::Parts;

/// Stands for the number in a pattern of words.
pub(super) const NUMBER: &str = "{0}";

#[inline(never)]
pub(super) fn number_pattern(pattern: &SinglePlaceholderPattern) -> String {
    pattern.interpolate_to_string([NUMBER])
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Affixes {
    pub before: Parts,
    pub after: Parts,
    /// The words say the number too, as the Arabic dual does.
    pub replaces_number: bool,
    /// `before` ends in a currency that needs a space if a digit follows.
    pub space_before: bool,
    pub space_after: bool,
}

/// Spaces and marks of direction.
pub(super) fn is_padding(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}')
}

/// Adds a part, with the padding at its ends as literals.
pub(super) fn push_trimmed(parts: &mut Parts, kind: &'static str, text: &str) {
    let (start, rest) = text.split_at(text.len() - text.trim_start_matches(is_padding).len());
    let (middle, end) = rest.split_at(rest.trim_end_matches(is_padding).len());
    parts.literal(start);
    parts.push(kind, middle);
    parts.literal(end);
}

impl Affixes {
    /// The words of a pattern with a [`NUMBER`], as parts of one kind.
    pub fn around(pattern: &str, kind: &'static str) -> Self {
        let (before, after) = pattern.split_once(NUMBER).unwrap_or((pattern, ""));
        let mut affixes = Self { replaces_number: before.len() == pattern.len(), ..Self::default() };
        push_trimmed(&mut affixes.before, kind, before);
        push_trimmed(&mut affixes.after, kind, after);
        affixes
    }

    /// In code points.
    pub fn length(&self) -> usize {
        self.before.text().chars().count() + self.after.text().chars().count()
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sign {
    Hidden,
    Minus,
    Plus,
}

/// A pattern in CLDR's letters: `#` is the number, `-` its sign, `%` the percent sign and `¤` the currency.
pub(super) struct SignPattern {
    pub positive: String,
    /// Without one, the sign comes first.
    pub negative: Option<String>,
}

/// A pattern with what fills it.
pub(super) struct Layout {
    pub pattern: SignPattern,
    pub currency: String,
    /// The type of the percent sign's part.
    pub percent_kind: &'static str,
}

fn needs_space(edge_of_currency: Option<char>) -> bool {
    let spaceless = GeneralCategoryGroup::Symbol.union(GeneralCategoryGroup::Separator);
    edge_of_currency.is_some_and(|edge| !spaceless.contains(CodePointMapData::<GeneralCategory>::new().get(edge)))
}

impl Layout {
    pub fn plain() -> Self {
        Self::of(SignPattern { positive: "#".into(), negative: None })
    }

    pub fn of(pattern: SignPattern) -> Self {
        Self { pattern, currency: String::new(), percent_kind: "percentSign" }
    }

    /// `approximately` is the symbol for that, or empty. It goes where the sign does.
    pub fn fill(&self, symbols: &Symbols, sign: Sign, approximately: &str) -> Affixes {
        let is_marked = sign != Sign::Hidden || !approximately.is_empty();
        let pattern = match &self.pattern.negative {
            Some(negative) if sign == Sign::Minus || is_marked && negative.contains('-') => negative.clone(),
            _ => format!("-{}", self.pattern.positive),
        };
        let fill = |side: &str| {
            let mut parts = Parts::default();
            for letter in side.chars() {
                match letter {
                    '-' => {
                        push_trimmed(&mut parts, "approximatelySign", approximately);
                        match sign {
                            Sign::Hidden => {}
                            Sign::Minus => push_trimmed(&mut parts, "minusSign", &symbols.minus),
                            Sign::Plus => push_trimmed(&mut parts, "plusSign", &symbols.plus),
                        }
                    }
                    '%' => push_trimmed(&mut parts, self.percent_kind, symbols.percent),
                    '¤' => push_trimmed(&mut parts, "currency", &self.currency),
                    _ => parts.literal(letter.encode_utf8(&mut [0; 4])),
                }
            }
            parts
        };
        let (before, after) = pattern.split_once('#').unwrap_or((&pattern, ""));
        Affixes {
            before: fill(before),
            after: fill(after),
            replaces_number: false,
            space_before: before.ends_with('¤') && needs_space(self.currency.chars().next_back()),
            space_after: after.starts_with('¤') && needs_space(self.currency.chars().next()),
        }
    }
}
