//! Writes a range of two numbers. What they share is written once, by the rules that Node follows.

use icu_plurals::PluralCategory;

use super::affixes::Affixes;
use super::formatter::{NumberFormatter, Output};
use super::notation::Rounded;
use crate::builtins::intl::parts::{Parts, Role};

const SHARED: Option<&str> = Some("shared");

fn add(parts: &mut Parts, source: Option<&'static str>, write: impl FnOnce(&mut Parts)) {
    let mut stretch = Parts::default();
    write(&mut stretch);
    parts.append(&stretch, source);
}

impl NumberFormatter {
    /// <https://tc39.es/ecma402/#sec-partitionnumberrangepattern>
    pub(super) fn range_parts(&self, start: &Rounded, end: &Rounded) -> Parts {
        let mut parts = Parts::default();
        if self.text(start) == self.text(end) {
            let signed = self.layout.fill(&self.symbols, self.sign(start), &self.symbols.approximately);
            add(&mut parts, SHARED, |parts| self.write(parts, start, &signed));
            return parts;
        }

        let category = || self.plurals.of_range(self.plural(start), self.plural(end));
        let name = self.names.as_ref().map(|names| match names.get(category) {
            name if name.replaces_number => names.get(|| PluralCategory::Other),
            name => name,
        });
        let wrappings = [self.wrapping(start), self.wrapping(end)];
        let length = wrappings[0].signed.length() + wrappings[0].compact.map_or(0, Affixes::length);
        // One character, such as `$` or a minus sign, is repeated.
        let shared = Some(wrappings[0]).filter(|&first| first == wrappings[1] && length > 1 && first.shows_number());
        let is_spaced = self.has_exponent() || shared.is_none() && length > 0;

        let add_end = |parts: &mut Parts, index: usize, source| {
            add(parts, Some(source), |parts| {
                let own = Some(wrappings[index]).filter(|_| shared.is_none());
                own.inspect(|wrapping| wrapping.open(parts));
                if wrappings[index].shows_number() {
                    self.write_magnitude(parts, [start, end][index]);
                }
                own.inspect(|wrapping| wrapping.close(parts));
            });
        };
        add(&mut parts, SHARED, |parts| {
            name.inspect(|name| parts.affix(&name.before));
            shared.inspect(|wrapping| wrapping.open(parts));
        });
        add_end(&mut parts, 0, "startRange");
        let dash = self.symbols.range;
        let space = if is_spaced && !dash.starts_with(' ') { " " } else { "" };
        parts.push_role(Role { kind: "literal", detail: SHARED }, &format!("{space}{dash}{space}"));
        add_end(&mut parts, 1, "endRange");
        add(&mut parts, SHARED, |parts| {
            shared.inspect(|wrapping| wrapping.close(parts));
            name.inspect(|name| parts.affix(&name.after));
        });
        parts
    }
}
