//! Measuring text as scripts and terminals do.

use std::borrow::Cow;

use espalier_engine::{JsString, Units};
use icu_properties::props::{EastAsianWidth, EmojiModifier, EmojiPresentation, GeneralCategory};
use icu_properties::{CodePointMapData, CodePointSetData};

/// Appends a string. A lone surrogate becomes U+FFFD.
pub(crate) fn push_string(out: &mut String, string: &JsString) {
    match string.units() {
        Units::Latin1(bytes) => match str::from_utf8(bytes) {
            Ok(text) if text.is_ascii() => out.push_str(text),
            _ => out.extend(bytes.iter().copied().map(char::from)),
        },
        Units::Utf16(units) => {
            out.extend(char::decode_utf16(units.iter().copied()).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)));
        }
    }
}

/// What `length` would be in a script.
pub(super) fn units(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.chars().map(char::len_utf16).sum() }
}

/// The columns that `text` takes on a terminal.
pub(crate) fn width(text: &str) -> usize {
    without_escapes(text).chars().map(char_width).sum()
}

fn char_width(c: char) -> usize {
    use GeneralCategory::{Control, EnclosingMark, Format, NonspacingMark};
    if c <= '\u{7e}' || c == '\u{ad}' {
        return usize::from(c >= ' ');
    }
    let category = CodePointMapData::<GeneralCategory>::new().get(c);
    if matches!(category, Control | Format | EnclosingMark | NonspacingMark)
        || CodePointSetData::new::<EmojiModifier>().contains(c)
    {
        return 0;
    }
    let class = CodePointMapData::<EastAsianWidth>::new().get(c);
    let is_wide = matches!(class, EastAsianWidth::Wide | EastAsianWidth::Fullwidth);
    1 + usize::from(is_wide || CodePointSetData::new::<EmojiPresentation>().contains(c))
}

/// `text` without the sequences that control a terminal.
pub(crate) fn without_escapes(text: &str) -> Cow<'_, str> {
    const INTRODUCERS: [char; 2] = ['\u{1b}', '\u{9b}'];
    if !text.contains(INTRODUCERS) {
        return text.into();
    }
    let (mut plain, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(start) = rest.find(INTRODUCERS) {
        let body = rest.ceil_char_boundary(start + 1);
        let after = skip_sequence(&rest[body..]);
        plain.push_str(&rest[..if after.is_some() { start } else { body }]);
        rest = after.unwrap_or(&rest[body..]);
    }
    (plain + rest).into()
}

/// What follows the control sequence whose introducer came just before `text`, if there is one.
fn skip_sequence(text: &str) -> Option<&str> {
    if let Some(command) = text.strip_prefix(']') {
        let end = command.trim_start_matches(|c: char| !c.is_control());
        return ["\u{7}", "\u{1b}\\", "\u{9c}"].into_iter().find_map(|terminator| end.strip_prefix(terminator));
    }
    let parameters = text.trim_start_matches(['[', '(', ')', '#', ';', '?']);
    let end = parameters.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
    end.strip_prefix(
        |c| matches!(c, 'A'..='P' | 'R'..='T' | 'Z' | 'c' | 'f'..='n' | 'q'..='u' | 'y' | '=' | '>' | '<' | '~'),
    )
    .or_else(|| (end.len() < parameters.len()).then_some(end))
}

/// Indents each line but the first.
pub(crate) fn hang(text: String, indent: usize) -> String {
    if indent == 0 || !text.contains('\n') { text } else { text.replace('\n', &line_break(indent)) }
}

/// A newline and the indentation of the next line.
pub(super) fn line_break(indent: usize) -> String {
    let mut text = String::from('\n');
    pad(&mut text, indent);
    text
}

pub(crate) fn pad(out: &mut String, spaces: usize) {
    out.extend(std::iter::repeat_n(' ', spaces));
}

/// "1 more item", "2 more items".
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
