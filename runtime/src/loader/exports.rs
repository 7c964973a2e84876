//! Finds the names that a CommonJS module exports, from its text: an importer is linked before the module runs.
//!
//! It knows the forms that people and compilers write. A name too many costs nothing but an undefined export.

use std::collections::{HashMap, VecDeque};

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
    let mut recent = VecDeque::from([Other; WINDOW]);
    // The depth inside the object literal that is being assigned to `module.exports`.
    let mut literal = None;
    // The variables that hold a required module.
    let mut required = HashMap::new();
    for (token, depth) in Scanner::new(text) {
        recent.pop_front();
        recent.push_back(token);
        let in_literal = literal == Some(depth - usize::from(token == OPEN) + usize::from(token == Mark(b'}')));
        literal = literal.filter(|&inside| depth >= inside);
        if !matches!(token, Mark(b'=' | b'{' | b',' | b')')) && !in_literal {
            continue;
        }
        match std::array::from_fn::<_, WINDOW, _>(|index| recent[index]) {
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
