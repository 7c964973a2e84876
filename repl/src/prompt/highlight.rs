//! Colours a line of JavaScript, and marks the bracket that matches the one at the cursor.

use espalier_runtime::{Lexeme, lexemes};

const KEYWORDS: &str = "async await break case catch class const continue debugger default delete do else export \
    extends finally for function if import in instanceof let new of return static super switch this throw try typeof \
    using var void while with yield";

pub fn is_name_part(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}

pub fn keywords() -> impl Iterator<Item = &'static str> {
    KEYWORDS.split(' ')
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

/// The colour of a token. `previous` is the one before it, and `rest` is the line from its start.
fn color_of(lexeme: Lexeme, text: &str, previous: &str, rest: &str) -> Option<&'static str> {
    match lexeme {
        Lexeme::Comment => Some("90"),
        Lexeme::Quoted => Some("32"),
        Lexeme::Pattern => Some("31"),
        Lexeme::Word if text.starts_with(|first: char| first.is_ascii_digit()) => Some("33"),
        Lexeme::Word if previous != "." => match text {
            "true" | "false" | "null" | "undefined" | "NaN" | "Infinity" => Some("33"),
            _ if previous == "import" && starts_with_phase(rest) => Some("35"),
            _ => keywords().any(|keyword| keyword == text).then_some("35"),
        },
        _ => None,
    }
}

pub fn paint(line: &str, cursor: Option<usize>) -> String {
    let (mut tokens, mut open) = (Vec::<(usize, &str, _)>::new(), Vec::new());
    for (lexeme, range) in lexemes(line) {
        let at = range.start;
        let text = &line[range];
        let previous = tokens.last().map_or("", |token| token.1);
        tokens.push((at, text, color_of(lexeme, text, previous, &line[at..])));
        if matches!(text, "(" | "[" | "{") {
            open.push(tokens.len() - 1);
        } else if lexeme == Lexeme::Punctuation
            && let Some(opening) =
                open.pop_if(|&mut it| matches!((tokens[it].1, text), ("(", ")") | ("[", "]") | ("{", "}")))
        {
            let pair = [opening, tokens.len() - 1];
            if pair.iter().any(|&bracket| cursor.is_some_and(|cursor| cursor.wrapping_sub(tokens[bracket].0) <= 1)) {
                pair.iter().for_each(|&bracket| tokens[bracket].2 = Some("1;4;36"));
            }
        }
    }
    let mut painted = String::new();
    let mut copied = 0;
    for (at, text, color) in tokens {
        if let Some(color) = color {
            painted += &format!("{}\x1b[{color}m{text}\x1b[0m", &line[copied..at]);
            copied = at + text.len();
        }
    }
    painted + &line[copied..]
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
    fn what_is_not_closed_is_coloured_to_the_end() {
        assert_eq!(marked("f('é", None), "f(<32m'é>");
        assert_eq!(marked("a = '", None), "a = <32m'>");
        assert_eq!(marked(r"a = 'b\", None), r"a = <32m'b\>");
        assert_eq!(marked("a = `b\nc", None), "a = <32m`b\nc>");
        assert_eq!(marked("a = /[/]", None), "a = <31m/[/]>");
        assert_eq!(marked("a /*/ 1", None), "a <90m/*/ 1>");
        assert_eq!(marked("a) } ", None), "a) } ");
    }

    #[test]
    fn a_substitution_is_code() {
        assert_eq!(marked("`a${this / 2}b` / c", None), "<32m`a${><35mthis> / <33m2><32m}b`> / c");
    }

    #[test]
    fn brackets_in_strings_are_not_matched() {
        assert_eq!(marked("f(')')", Some(6)), "f<1;4;36m(><32m')'><1;4;36m)>");
    }
}
