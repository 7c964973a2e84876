//! The Unicode properties that `\p{…}` can name.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use icu_properties::props::{BasicEmoji, GeneralCategory, GeneralCategoryGroup, Script};
use icu_properties::script::ScriptWithExtensions;
use icu_properties::{CodePointMapData, CodePointSetData, EmojiSetData, PropertyParser};

use super::charset::{CharSet, StringSet};

const EMOJI: &str = include_str!(concat!(env!("OUT_DIR"), "/emoji.txt"));

/// The characters with the property written as `expression`, which is `Name=Value` or a lone name.
pub(super) fn of_characters(expression: &str) -> Option<CharSet> {
    thread_local! {
        // A look-up walks a whole trie. There are only so many valid spellings.
        static KNOWN: RefCell<HashMap<String, CharSet>> = RefCell::default();
    }
    KNOWN.with_borrow_mut(|known| {
        if !known.contains_key(expression) {
            known.insert(expression.to_owned(), look_up(expression)?);
        }
        known.get(expression).cloned()
    })
}

fn look_up(expression: &str) -> Option<CharSet> {
    match expression.split_once('=') {
        Some(("General_Category" | "gc", value)) => general_category(value),
        Some(("Script" | "sc", value)) => {
            script(value, |script| collect(CodePointMapData::<Script>::new().iter_ranges_for_value(script)))
        }
        Some(("Script_Extensions" | "scx", value)) => {
            script(value, |script| collect(ScriptWithExtensions::new().get_script_extensions_ranges(script)))
        }
        Some(_) => None,
        None => general_category(expression).or_else(|| binary(expression)),
    }
}

fn general_category(value: &str) -> Option<CharSet> {
    /// One walk of the trie serves all categories.
    static RUNS: LazyLock<Vec<(RangeInclusive<u32>, GeneralCategory)>> = LazyLock::new(|| {
        CodePointMapData::<GeneralCategory>::new().iter_ranges().map(|run| (run.range, run.value)).collect()
    });
    let group = PropertyParser::<GeneralCategoryGroup>::new().get_strict(value)?;
    let runs = RUNS.iter().filter(|run| group.contains(run.1));
    Some(collect(runs.map(|run| run.0.clone())))
}

fn script(value: &str, members: impl Fn(Script) -> CharSet) -> Option<CharSet> {
    // ICU also knows the ISO 15924 codes that no character has. The language does not.
    PropertyParser::<Script>::new().get_strict(value).map(members).filter(|set| !set.ranges().is_empty())
}

fn binary(name: &str) -> Option<CharSet> {
    match name {
        "Any" => Some(CharSet::all()),
        "ASCII" => Some(CharSet::new(vec![(0, 0x7F)])),
        "Assigned" => Some(general_category("Unassigned")?.complement()),
        "space" => binary("White_Space"),
        _ => Some(collect(CodePointSetData::new_for_ecma262(name.as_bytes())?.iter_ranges())),
    }
}

fn collect(ranges: impl Iterator<Item = RangeInclusive<u32>>) -> CharSet {
    CharSet::new(ranges.map(RangeInclusive::into_inner).collect())
}

/// <https://tc39.es/ecma262/#table-binary-unicode-properties-of-strings>
pub(super) fn of_strings(name: &str) -> Option<StringSet> {
    let mut set = StringSet { may_contain_strings: true, ..StringSet::default() };
    let everything = name == "RGI_Emoji";
    if everything || name == "Basic_Emoji" {
        let basic = EmojiSetData::new::<BasicEmoji>().static_to_owned();
        let basic = basic.to_code_point_inversion_list_string_list();
        set.chars = collect(basic.code_points().iter_ranges());
        set.strings.extend(basic.strings().iter().map(points));
    } else if !SEQUENCE_KINDS.iter().any(|kind| kind.0 == name) {
        return None;
    }
    for emoji in EMOJI.lines() {
        let kind = SEQUENCE_KINDS.iter().find(|kind| emoji.chars().skip(1).any(|char| kind.1.contains(&char)));
        if kind.is_some_and(|kind| everything || kind.0 == name) {
            set.strings.insert(points(emoji));
        }
    }
    Some(set)
}

/// Each kind of emoji sequence, with the characters that mark it. A sequence is of the first kind that fits.
const SEQUENCE_KINDS: [(&str, RangeInclusive<char>); 5] = [
    ("RGI_Emoji_ZWJ_Sequence", '\u{200D}'..='\u{200D}'),
    ("Emoji_Keycap_Sequence", '\u{20E3}'..='\u{20E3}'),
    ("RGI_Emoji_Tag_Sequence", '\u{E007F}'..='\u{E007F}'),
    ("RGI_Emoji_Flag_Sequence", '\u{1F1E6}'..='\u{1F1FF}'),
    ("RGI_Emoji_Modifier_Sequence", '\u{1F3FB}'..='\u{1F3FF}'),
];

fn points(string: &str) -> Vec<u32> {
    string.chars().map(u32::from).collect()
}
