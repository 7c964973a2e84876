//! Finds the names that a CommonJS module exports, from its text: an importer is linked before the module runs.
//!
//! It knows the forms that people and compilers write. A name too many costs nothing but an undefined export.

use std::collections::HashMap;

use super::scanner::Token::{Mark, Other, Text, Word};
use super::scanner::{SPREAD, Scanner, Token};

#[derive(Debug, Default)]
pub(super) struct Exports<'a> {
    pub names: Vec<&'a str>,
    /// The specifiers of modules whose exports it passes on.
    pub reexports: Vec<&'a str>,
}

/// How many tokens the longest form has.
const WINDOW: usize = 8;

const DOT: Token<'_> = Mark(b'.');
const COMMA: Token<'_> = Mark(b',');
const ASSIGN: Token<'_> = Mark(b'=');
const OPEN: Token<'_> = Mark(b'(');
const CLOSE: Token<'_> = Mark(b')');
const EXPORTS: Token<'_> = Word("exports");

pub(super) fn find(text: &str) -> Exports<'_> {
    let mut found = Exports::default();
    let mut recent = [Other; WINDOW];
    // The number of the latest token that is one of the words of which each form has one.
    let mut cue = 0;
    // The depth inside the object literal that is being assigned to `module.exports`.
    let mut literal = None;
    // The variables that hold a required module.
    let mut required = HashMap::new();
    for (number, (token, depth)) in Scanner::new(text).enumerate() {
        recent[number % WINDOW] = token;
        if matches!(token, Word("exports" | "require" | "keys")) {
            cue = number;
        }
        if literal.is_none() && number - cue >= WINDOW {
            continue;
        }
        let in_literal = literal == Some(depth - usize::from(token == OPEN) + usize::from(token == Mark(b'}')));
        literal = literal.filter(|&inside| depth >= inside);
        if !matches!(token, Mark(b'=' | b'{' | b',' | b')')) && !in_literal {
            continue;
        }
        match std::array::from_fn::<_, WINDOW, _>(|index| recent[(number + 1 + index) % WINDOW]) {
            [.., Word("module"), DOT, EXPORTS, ASSIGN, Mark(b'{')] => literal = Some(depth),
            [.., EXPORTS, DOT, Word(name), ASSIGN]
            | [.., EXPORTS, Mark(b'['), Text(name), Mark(b']'), ASSIGN]
            | [.., Word("defineProperty"), OPEN, EXPORTS, COMMA, Text(name), COMMA]
            | [.., Word("defineProperty"), OPEN, _, DOT, EXPORTS, COMMA, Text(name), COMMA] => found.names.push(name),
            [.., before, Word(name) | Text(name), Mark(b':' | b',' | b'(' | b'}')] if in_literal => {
                let is_key = matches!(before, Mark(b'{' | b',' | b'*') | Word("async" | "get"));
                found.names.extend(is_key.then_some(name));
            }
            [before @ .., Word("require"), OPEN, Text(specifier), CLOSE] => match before {
                [.., SPREAD] if in_literal => found.reexports.push(specifier),
                [Word("module"), DOT, EXPORTS, ASSIGN]
                | [.., Word("__exportStar" | "__export" | "_export_star"), OPEN]
                | [.., Word("__exportStar"), CLOSE, OPEN] => found.reexports.push(specifier),
                [.., Word(variable), ASSIGN] | [Word(variable), ASSIGN, Word("_interopRequireWildcard"), OPEN] => {
                    required.insert(variable, specifier);
                }
                _ => {}
            },
            // Babel's `export *` is `Object.keys(_lib).forEach(…)`.
            [.., Word("Object"), DOT, Word("keys"), OPEN, Word(variable), CLOSE] if depth == 0 => {
                found.reexports.extend(required.get(variable));
            }
            _ => {}
        }
    }
    found
}

/// The name that the inside of a string literal spells, unless that has a lone surrogate.
pub(super) fn unescape(literal: &str) -> Option<String> {
    let mut units = Vec::new();
    let mut rest = literal;
    while let Some((plain, escape)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let letter = escape.chars().next()?;
        rest = &escape[letter.len_utf8()..];
        let code = if matches!(letter, 'u' | 'x') {
            let digits;
            (digits, rest) = match rest.strip_prefix('{') {
                Some(braced) => braced.split_once('}')?,
                None => rest.split_at_checked(if letter == 'u' { 4 } else { 2 })?,
            };
            u32::from_str_radix(digits, 16).ok()?
        } else {
            "0btnvfr".find(letter).map_or(letter.into(), |at| [0, 8, 9, 10, 11, 12, 13][at])
        };
        match u16::try_from(code) {
            Ok(unit) => units.push(unit),
            Err(_) => units.extend_from_slice(char::from_u32(code)?.encode_utf16(&mut [0; 2])),
        }
    }
    units.extend(rest.encode_utf16());
    String::from_utf16(&units).ok()
}
