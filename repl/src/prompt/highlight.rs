//! Colours a line of JavaScript, and marks the bracket that matches the one at the cursor.

const KEYWORDS: &str = "async await break case catch class const continue debugger default delete do else export \
    extends finally for function if import in instanceof let new of return static super switch this throw try typeof \
    using var void while with yield";

pub fn is_name_part(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}

pub fn keywords() -> impl Iterator<Item = &'static str> {
    KEYWORDS.split(' ')
}

/// The length of the quoted text that `text` starts with, or all of it if that is not closed.
fn quoted_length(text: &str, quote: char) -> usize {
    let mut is_escaped = false;
    let mut closes = |character| {
        let closes = character == quote && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        closes
    };
    text.char_indices().skip(1).find(|&(_, character)| closes(character)).map_or(text.len(), |(at, _)| at + 1)
}

/// Whether what follows `import` starts with `defer` or `source`, and not as the name of a default import.
fn starts_with_phase(rest: &str) -> bool {
    let mut words = rest.split_whitespace();
    match (words.next(), words.next(), words.next()) {
        (Some("defer"), Some(next), _) => next.starts_with('*'),
        (Some("source"), Some(_), Some(third)) => third.starts_with("from"),
        _ => false,
    }
}

/// The length and the colour of the token that `rest` starts with. `previous` is the last one that was not a space.
fn token(rest: &str, previous: &str) -> (usize, Option<&'static str>) {
    let first = rest.chars().next().unwrap_or(' ');
    let word = rest.find(|character| !is_name_part(character)).unwrap_or(rest.len());
    let is_keyword = |word: &str| keywords().any(|keyword| keyword == word);
    let follows_operand =
        previous.ends_with(|last| is_name_part(last) || ")]}'\"`".contains(last)) && !is_keyword(previous);
    match first {
        _ if rest.starts_with("//") => (rest.find('\n').unwrap_or(rest.len()), Some("90")),
        _ if let Some(comment) = rest.strip_prefix("/*") => {
            (comment.find("*/").map_or(rest.len(), |at| at + 4), Some("90"))
        }
        '"' | '\'' | '`' => (quoted_length(rest, first), Some("32")),
        '/' if !follows_operand => (quoted_length(rest, first), Some("31")),
        _ if word == 0 => (first.len_utf8(), None),
        '0'..='9' => (word, Some("33")),
        _ if previous == "." || previous == "#" => (word, None),
        _ if ["true", "false", "null", "undefined", "NaN", "Infinity"].contains(&&rest[..word]) => (word, Some("33")),
        _ if previous == "import" && starts_with_phase(rest) => (word, Some("35")),
        _ => (word, is_keyword(&rest[..word]).then_some("35")),
    }
}

pub fn paint(line: &str, cursor: Option<usize>) -> String {
    let (mut tokens, mut open) = (Vec::<(usize, &str, _)>::new(), Vec::new());
    let (mut at, mut previous) = (0, "");
    while at < line.len() {
        let (length, color) = token(&line[at..], previous);
        let text = &line[at..at + length];
        tokens.push((at, text, color));
        if matches!(text, "(" | "[" | "{") {
            open.push(tokens.len() - 1);
        } else if let Some(opening) =
            open.pop_if(|&mut it| matches!((tokens[it].1, text), ("(", ")") | ("[", "]") | ("{", "}")))
        {
            let pair = [opening, tokens.len() - 1];
            if pair.iter().any(|&bracket| cursor.is_some_and(|cursor| cursor.wrapping_sub(tokens[bracket].0) <= 1)) {
                pair.iter().for_each(|&bracket| tokens[bracket].2 = Some("1;4;36"));
            }
        }
        previous = if text.trim().is_empty() { previous } else { text };
        at += length;
    }
    let shown = |&(_, text, color): &(usize, &str, Option<&str>)| {
        color.map_or(text.into(), |it| format!("\x1b[{it}m{text}\x1b[0m"))
    };
    tokens.iter().map(shown).collect::<Vec<String>>().concat()
}

#[cfg(test)]
mod tests {
    use super::paint;

    fn marked(line: &str, cursor: Option<usize>) -> String {
        paint(line, cursor).replace("\x1b[0m", ">").replace("\x1b[", "<")
    }

    #[test]
    fn each_kind_of_token_has_its_colour() {
        assert_eq!(marked(r"let a = 'b\'' / 2 // c", None), r"<35mlet> a = <32m'b\''> / <33m2> <90m// c>");
        assert_eq!(marked("é.new = /x/", None), "é.new = <31m/x/>");
    }

    #[test]
    fn a_phase_is_a_keyword_only_where_it_is_not_a_name() {
        assert_eq!(marked("import defer * as a", None), "<35mimport> <35mdefer> * as a");
        assert_eq!(marked("import source a from", None), "<35mimport> <35msource> a from");
        assert_eq!(marked("import source from 'a'", None), "<35mimport> source from <32m'a'>");
    }

    #[test]
    fn brackets_in_strings_are_not_matched() {
        assert_eq!(marked("f(')')", Some(6)), "f<1;4;36m(><32m')'><1;4;36m)>");
    }
}
