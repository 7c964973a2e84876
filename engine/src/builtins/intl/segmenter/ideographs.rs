//! Divides Chinese and Japanese into the likeliest sequence of words.
//!
//! The dictionary gives each word a cost, which is lower for a common one. ICU4X leaves the costs aside, takes the longest
//! match and skips katakana. Browsers and Node take the cheapest path, with the constants below.

use icu_collections::char16trie::{Char16TrieIterator, TrieResult};
use icu_normalizer::ComposingNormalizerBorrowed;
use icu_provider::prelude::*;
use icu_segmenter::provider::{Baked, SegmenterDictionaryAutoV1};

use super::words::{is_attached, positioned};

const LONGEST_WORD: usize = 20;
const UNKNOWN_CHARACTER_COST: u32 = 255;

/// A whole run of katakana is often a loan word that the dictionary lacks. These are the costs by its length, from 1 on.
const KATAKANA_COSTS: [u32; 8] = [984, 408, 240, 204, 252, 300, 372, 480];
const LONG_KATAKANA_COST: u32 = 8192;

fn is_katakana(char: char) -> bool {
    matches!(char, '\u{30A1}'..='\u{30FA}' | '\u{30FC}'..='\u{30FE}')
}

/// The cheapest known way to reach a position.
#[derive(Clone, Copy)]
struct Path {
    cost: u32,
    last_word_start: usize,
}

/// The end of each word of `run`, in order.
pub(super) fn word_ends(run: &[u16]) -> Vec<usize> {
    let id = DataIdentifierBorrowed::for_marker_attributes(DataMarkerAttributes::from_str_or_panic("cjdict"));
    let response = DataProvider::<SegmenterDictionaryAutoV1>::load(&Baked, DataRequest { id, ..Default::default() });
    let dictionary = response.expect("the dictionary is compiled in").payload;
    let characters = normalized(run);
    let mut best = vec![Path { cost: u32::MAX, last_word_start: 0 }; characters.len() + 1];
    best[0].cost = 0;
    for start in 0..characters.len() {
        let rest = characters[start..].iter().take(LONGEST_WORD).map(|&(_, char)| char);
        let before = best[start].cost;
        let mut offer = |length: usize, cost: u32| {
            if before + cost < best[start + length].cost {
                best[start + length] = Path { cost: before + cost, last_word_start: start };
            }
        };
        let mut single_cost = UNKNOWN_CHARACTER_COST;
        let mut trie = Char16TrieIterator::new(&dictionary.get().trie_data);
        for (length, char) in (1..).zip(rest.clone()) {
            match trie.next(char) {
                TrieResult::NoMatch => break,
                TrieResult::NoValue => {}
                TrieResult::Intermediate(cost) | TrieResult::FinalValue(cost) if length == 1 => {
                    single_cost = cost as u32
                }
                TrieResult::Intermediate(cost) | TrieResult::FinalValue(cost) => offer(length, cost as u32),
            }
        }
        offer(1, single_cost);
        if start == 0 || !is_katakana(characters[start - 1].1) {
            let length = rest.take_while(|&char| is_katakana(char)).count();
            if (1..LONGEST_WORD).contains(&length) {
                offer(length, KATAKANA_COSTS.get(length - 1).copied().unwrap_or(LONG_KATAKANA_COST));
            }
        }
    }
    let mut ends = vec![run.len()];
    let mut start = best[characters.len()].last_word_start;
    while start > 0 {
        ends.push(characters[start].0);
        start = best[start].last_word_start;
    }
    ends.reverse();
    ends
}

/// Each character as the dictionary spells it, with its offset: in full width, with its voicing mark, and no other mark.
fn normalized(run: &[u16]) -> Vec<(usize, char)> {
    let nfkc = ComposingNormalizerBorrowed::new_nfkc();
    let mut characters: Vec<(usize, char)> = Vec::new();
    for (offset, point) in positioned(run) {
        let char = char::from_u32(point).unwrap_or(char::REPLACEMENT_CHARACTER);
        match (char, characters.last_mut()) {
            ('\u{3041}'..='\u{3096}' | '\u{30A1}'..='\u{30FC}' | '\u{3400}'..='\u{9FFF}', _) => {
                characters.push((offset, char));
            }
            (_, Some((_, base))) if is_attached(point) => {
                *base = nfkc.normalize_iter([*base, char].into_iter()).next().unwrap_or(*base);
            }
            _ => characters.push((offset, nfkc.normalize_iter([char].into_iter()).next().unwrap_or(char))),
        }
    }
    characters
}
