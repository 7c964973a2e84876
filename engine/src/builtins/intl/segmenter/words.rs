//! Word boundaries: Unicode's rules, and for scripts that are written without spaces, a dictionary.
//!
//! ICU4X takes quadratic time on a long run of such a script, and misreads ideographs outside the basic plane. So the
//! runs are found here, and its rules never start in one.

use icu_properties::CodePointMapData;
use icu_properties::props::{Script, WordBreak};
use icu_segmenter::options::WordBreakInvariantOptions;
use icu_segmenter::provider::Baked;
use icu_segmenter::{WordSegmenter, WordSegmenterBorrowed};

use super::ideographs;
use crate::Units;
use crate::builtins::string::code_points;

const RULES: WordSegmenterBorrowed<'static> =
    WordSegmenter::new_for_non_complex_scripts(WordBreakInvariantOptions::default());

/// The most code units of a run that are divided at once.
const WINDOW: usize = 512;

/// How many words at the end of a full window are found again in the next, where what follows them can be seen.
const OVERLAP: usize = 4;

/// What decides where the words of a character's script end.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Writing {
    Spaced,
    /// A run of syllables is a word, apart from any digits and letters that touch it.
    Hangul,
    ChineseOrJapanese,
    SoutheastAsian,
}

fn writing_of(point: u32) -> Writing {
    let rules = Baked::SINGLETON_SEGMENTER_BREAK_WORD_V1;
    match point {
        ..0xE00 => Writing::Spaced,
        0xAC00..=0xD7A3 => Writing::Hangul,
        _ if word_break(point) == WordBreak::Katakana => Writing::ChineseOrJapanese,
        _ if matches!(script(point), Script::Han | Script::Hiragana) => Writing::ChineseOrJapanese,
        _ if rules.property_table.get32(point) == rules.complex_property => Writing::SoutheastAsian,
        _ => Writing::Spaced,
    }
}

fn script(point: u32) -> Script {
    CodePointMapData::<Script>::new().get32(point)
}

fn word_break(point: u32) -> WordBreak {
    CodePointMapData::<WordBreak>::new().get32(point)
}

/// Whether a character belongs to the one before it.
pub(super) fn is_attached(point: u32) -> bool {
    matches!(word_break(point), WordBreak::Extend | WordBreak::Format | WordBreak::ZWJ)
}

/// Each code point with its offset.
pub(super) fn positioned(text: &[u16]) -> impl Iterator<Item = (usize, u32)> {
    let mut offset = 0;
    code_points(Units::Utf16(text)).map(move |point| {
        let start = offset;
        offset += 1 + usize::from(point > 0xFFFF);
        (start, point)
    })
}

/// See [`Rules::end_of_segment`](super::Rules::end_of_segment).
pub(super) fn end_of_word(text: Units<'_>, start: usize, ahead: &mut Vec<usize>) -> usize {
    if ahead.is_empty() {
        match text {
            Units::Latin1(text) => {
                return RULES.segment_latin1(&text[start..]).nth(1).map_or(text.len(), |length| start + length);
            }
            Units::Utf16(text) => find_words(text, start, ahead),
        }
        ahead.reverse();
    }
    ahead.pop().unwrap_or(text.len())
}

/// Adds the ends of one or more words.
fn find_words(text: &[u16], mut start: usize, ends: &mut Vec<usize>) {
    let Writing::Spaced = writing_at(text, start) else { return divide_run(text, start, ends) };
    let end = end_by_rules(text, start);
    // To the rules, Hangul and katakana are letters that join others.
    while start < end {
        if writing_at(text, start) == Writing::Spaced {
            let run = &text[..start + run_length(&text[start..end], Writing::Spaced)];
            while start < run.len() {
                start = if ends.is_empty() && run.len() == end { end } else { end_by_rules(run, start) };
                ends.push(start);
            }
        } else {
            divide_run(&text[..end], start, ends);
            start = ends.last().copied().unwrap_or(end);
        }
    }
}

fn writing_at(text: &[u16], start: usize) -> Writing {
    code_points(Units::Utf16(&text[start..])).next().map_or(Writing::Spaced, writing_of)
}

fn end_by_rules(text: &[u16], start: usize) -> usize {
    RULES.segment_utf16(&text[start..]).nth(1).map_or(text.len(), |length| start + length)
}

fn run_length(text: &[u16], writing: Writing) -> usize {
    let other = positioned(text).find(|&(_, point)| writing_of(point) != writing && !is_attached(point));
    other.map_or(text.len(), |(offset, _)| offset)
}

/// Adds the ends of the first words in a run of a script that the rules do not divide.
fn divide_run(text: &[u16], start: usize, ends: &mut Vec<usize>) {
    let writing = writing_at(text, start);
    let rest = &text[start..];
    if writing == Writing::Hangul {
        return ends.push(start + run_length(rest, writing));
    }
    let limit = positioned(rest)
        .find(|&(offset, point)| !is_attached(point) && (offset >= WINDOW || writing_of(point) != writing));
    let run = &rest[..limit.map_or(rest.len(), |(offset, _)| offset)];
    let mut found = match writing {
        Writing::ChineseOrJapanese => ideographs::word_ends(run),
        _ => southeast_asian_ends(run),
    };
    if limit.is_some_and(|(_, point)| writing_of(point) == writing) && found.len() > 2 * OVERLAP {
        found.truncate(found.len() - OVERLAP);
    }
    ends.extend(found.into_iter().map(|end| start + end));
}

/// For Thai, Lao, Khmer and Burmese. Their dictionaries have no character outside the basic plane.
fn southeast_asian_ends(run: &[u16]) -> Vec<usize> {
    /// ICU4X leaves the first out of its table of Lao, and would break around it. The second has the same sound.
    const LAO_LO: (u16, u16) = (0xEA3, 0xEA5);
    let known = run.iter().take(2 * WINDOW).take_while(|unit| !(0xD800..=0xDFFF).contains(*unit));
    let known: Vec<u16> = known.map(|&unit| if unit == LAO_LO.0 { LAO_LO.1 } else { unit }).collect();
    let ends = WordSegmenter::new_dictionary(WordBreakInvariantOptions::default()).segment_utf16(&known);
    let starts_word = |&end: &usize| end > 0 && known.get(end).is_some_and(|&unit| !is_attached(unit.into()));
    ends.filter(starts_word).chain([run.len()]).collect()
}

/// Whether a segment is a word or a number, and not spaces, punctuation or symbols.
pub(super) fn is_word_like(segment: Units<'_>) -> bool {
    let mut connectors = 0;
    code_points(segment).any(|point| match word_break(point) {
        WordBreak::ALetter | WordBreak::HebrewLetter | WordBreak::Numeric | WordBreak::Katakana => true,
        WordBreak::ExtendNumLet => {
            connectors += 1;
            connectors > 1
        }
        WordBreak::Other => writing_of(point) != Writing::Spaced,
        _ => false,
    })
}
