//! Puts the parser's errors into V8's words, at the user's own tokens.

use boa_parser::Error;
use boa_parser::lexer::Error as LexError;

use super::error::SyntaxError;
use super::locate;
use super::parse::Goal;
use super::patch::Input;
use super::text::is_reserved_if_strict;
use super::tokens::{Group, Kind, Next, Tokens};
use super::tree::Span;
use crate::Units;

pub(super) const INVALID_TARGET: &str = "Invalid left-hand side in assignment";
pub(super) const INVALID_PATTERN: &str = "Invalid destructuring assignment target";
pub(super) const MISPLACED_AWAIT: &str = "await is only valid in async functions and the top level bodies of modules";
pub(super) const EVAL_OR_ARGUMENTS: &str = "Unexpected eval or arguments in strict mode";
const INVALID_TOKEN: &str = "Invalid or unexpected token";

/// A phrase of the parser's, and what to say instead. An empty text blames the token itself.
const WORDING: &[(&str, &str)] = &[
    ("Invalid left-hand side in assignment", INVALID_TARGET),
    ("invalid variable for iterable loop", "Invalid left-hand side in for-loop"),
    ("destructuring pattern in iterable loop", INVALID_PATTERN),
    ("in formal parameter list", INVALID_PATTERN),
    ("invalid arrow-function arguments", "Malformed arrow function parameter list"),
    ("Expected initializer for", "Missing initializer in const declaration"),
    ("uplicate parameter name", "Duplicate parameter name not allowed in this context"),
    ("Duplicate __proto__", "Duplicate __proto__ fields are not allowed in object literals"),
    ("with statement not allowed", "Strict mode code may not include a with statement"),
    ("cannot delete variables", "Delete of an unqualified identifier in strict mode."),
    ("cannot delete private", "Private fields can not be deleted"),
    ("implicit octal literals", "Octal literals are not allowed in strict mode."),
    ("leading 0's", "Decimals with leading zeros are not allowed in strict mode."),
    ("octal escape sequences are not allowed in strict", "Octal escape sequences are not allowed in strict mode."),
    ("Hexadecimal escape", "Invalid hexadecimal escape sequence"),
    ("malformed Unicode", "Invalid Unicode escape sequence"),
    ("greater than 0x10FFFF", "Undefined Unicode code-point"),
    ("on regular expression", "Invalid regular expression: missing /"),
    ("in regular expressions", "Invalid regular expression: missing /"),
    ("regular expression flag", "Invalid regular expression flags"),
    ("only have one constructor", "A class may only have one constructor"),
    ("named 'prototype'", "Classes may not have a static property named 'prototype'"),
    ("field definitions named 'constructor'", "Classes may not have a field named 'constructor'"),
    (
        "'arguments' not allowed in class",
        "'arguments' is not allowed in class field initializer or static initialization block",
    ),
    ("invalid super", "'super' keyword unexpected here"),
    ("`eval`", EVAL_OR_ARGUMENTS),
    ("'eval'", EVAL_OR_ARGUMENTS),
    ("`arguments`", EVAL_OR_ARGUMENTS),
    ("'arguments'", EVAL_OR_ARGUMENTS),
    ("escaped characters", "Keyword must not contain escaped characters"),
    ("`import.meta` expression outside", "Cannot use 'import.meta' outside a module"),
    ("expected statement", ""),
    ("No exponential value", INVALID_TOKEN),
    ("eparator", "Numeric separators are not allowed here."),
    ("ield expression", "Yield expression not allowed in formal parameter"),
    ("unexpected private identifier", ""),
    ("keyword `", ""),
    ("unexpected '", INVALID_TOKEN),
    ("unexpected utf-8", INVALID_TOKEN),
    ("numeric literal must not be followed", INVALID_TOKEN),
];

pub(super) fn is_redeclaration(error: &Error) -> bool {
    const PHRASES: &[&str] =
        &["lexical name", "formal parameter `", "catch parameter identifier", "For loop initializer"];
    matches!(error, Error::General { message, .. } if PHRASES.iter().any(|phrase| message.contains(phrase)))
}

/// The error for a token that cannot stand where it does.
pub(super) fn unexpected(tokens: &Tokens<'_>, index: usize) -> SyntaxError {
    let span = tokens.span(index);
    let spelling = tokens.text.to_string(span);
    let message = match tokens.kind(index) {
        Kind::End => return SyntaxError::end_of_input(span.end),
        Kind::Unterminated => {
            let is_template = spelling.starts_with('`')
                || tokens.kind(tokens.start_of_previous(index)) == Kind::Open(Group::Substitution);
            let is_continued = spelling.starts_with("/*") || spelling.ends_with(['\\', '\n', '\r']);
            let message = if is_template { "Unterminated template literal" } else { INVALID_TOKEN };
            let incomplete = span.end == tokens.text.len() && (is_template || is_continued);
            return SyntaxError { incomplete, ..SyntaxError::new(message, span) };
        }
        Kind::Word if spelling == "await" => "Unexpected reserved word".into(),
        Kind::Keyword if spelling == "enum" => "Unexpected reserved word".into(),
        Kind::Word | Kind::Property | Kind::Private => format!("Unexpected identifier '{spelling}'"),
        Kind::Number => "Unexpected number".into(),
        Kind::String => "Unexpected string".into(),
        Kind::Template | Kind::Open(Group::Substitution) => "Unexpected template string".into(),
        Kind::RegExp => "Unexpected token '/'".into(),
        _ => format!("Unexpected token '{spelling}'"),
    };
    SyntaxError::new(message, span)
}

pub(super) fn translate(error: &Error, input: &Input, tokens: &Tokens<'_>, goal: Goal) -> SyntaxError {
    let first_unterminated = || tokens.indices().find(|&index| tokens.kind(index) == Kind::Unterminated);
    match error {
        Error::Expected { span, context: detail, .. } => misplaced(tokens, input.offset(span.start()), detail, goal),
        Error::Unexpected { span, message, .. } => misplaced(tokens, input.offset(span.start()), message, goal),
        Error::Lex { err: LexError::Syntax(message, _) } if message.starts_with("unterminated") => {
            unexpected(tokens, first_unterminated().unwrap_or(usize::MAX))
        }
        Error::Lex { err: LexError::IO(error) } if !error.to_string().starts_with("unterminated") => {
            let text = tokens.text;
            let at = (0..text.len()).rfind(|&at| text.has(at, "\\u{")).unwrap_or(0);
            SyntaxError::new("Invalid Unicode escape sequence", Span { start: at, end: at + 3 })
        }
        Error::Lex { err: LexError::IO(_) } => unexpected(tokens, first_unterminated().unwrap_or(usize::MAX)),
        Error::General { message, position } | Error::Lex { err: LexError::Syntax(message, position) } => {
            let at = input.offset(*position).min(tokens.text.len());
            unplaced(tokens, message).unwrap_or_else(|| reworded(tokens, at, message))
        }
        Error::AbruptEnd | Error::ScopeAnalysis { .. } => SyntaxError::end_of_input(tokens.text.len()),
    }
}

fn misplaced(tokens: &Tokens<'_>, at: u32, detail: &str, goal: Goal) -> SyntaxError {
    let index = tokens.index_at(at);
    let previous = index - 1;
    let is_operand = !matches!(tokens.kind(index), Kind::Punctuator | Kind::Close | Kind::End);
    let (message, blamed) = if tokens.is(previous, "await") && is_operand && !detail.contains("primary") {
        (MISPLACED_AWAIT, previous)
    } else if tokens.is(previous, "import") && detail == "import.meta" && !goal.can_await() {
        ("Cannot use import statement outside a module", previous)
    } else if detail.starts_with("strict reserved")
        && is_reserved_if_strict(Units::Utf16(&tokens.text.unescape(tokens.span(index))))
    {
        ("Unexpected strict mode reserved word", index)
    } else if detail == "argument list" {
        ("missing ) after argument list", previous)
    } else if detail == "try statement" && tokens.is(previous, "}") {
        ("Missing catch or finally after try", index)
    } else if detail == "throw statement" && tokens.is(previous, "throw") {
        ("Illegal newline after throw", previous)
    } else if detail == "template literal" {
        ("Missing } in template expression", previous)
    } else if detail.contains("more than one switch default") {
        ("More than one default clause in switch statement", index)
    } else if detail.starts_with("rest parameter must") {
        ("Rest parameter must be last formal parameter", previous)
    } else if detail.contains("non-binding expression") {
        (INVALID_PATTERN, index + 1)
    } else if detail.ends_with(" declaration") && tokens.is(index, "(") && tokens.is_any(previous, &["function", "*"]) {
        ("Function statements require a function name", previous)
    } else if tokens.is(index, "return") && detail == "statement" {
        ("Illegal return statement", index)
    } else if tokens.is(index, "**") {
        let message = "Unary operator used immediately before exponentiation expression. \
                       Parenthesis must be used to disambiguate operator precedence";
        if tokens.at(previous).next == Next::Operator { (message, index) } else { return unexpected(tokens, index) }
    } else {
        return unexpected(tokens, index);
    };
    SyntaxError::new(message, tokens.span(blamed))
}

/// The errors that the parser finds in a finished function, and reports at 1:1.
fn unplaced(tokens: &Tokens<'_>, message: &str) -> Option<SyntaxError> {
    let label = message.rsplit(' ').next().unwrap_or_default();
    let (message, index): (String, _) = if message.starts_with("invalid object literal") {
        ("Invalid shorthand property initializer".into(), locate::shorthand_initializer(tokens))
    } else if message.starts_with("illegal break") {
        ("Illegal break statement".into(), locate::stray_jump(tokens, "break"))
    } else if message.starts_with("illegal continue") {
        let message = "Illegal continue statement: no surrounding iteration statement";
        (message.into(), locate::stray_jump(tokens, "continue"))
    } else if message.starts_with("undefined break target") || message.starts_with("undefined continue target") {
        (format!("Undefined label '{label}'"), locate::undefined_label(tokens, label))
    } else if message.starts_with("duplicate label") {
        (format!("Label '{label}' has already been declared"), locate::repeated_label(tokens, label))
    } else {
        return None;
    };
    Some(SyntaxError::new(message, tokens.span(index.unwrap_or(1))))
}

fn reworded(tokens: &Tokens<'_>, at: u32, message: &str) -> SyntaxError {
    let mut index = tokens.index_at(at);
    let text = match WORDING.iter().find(|(phrase, _)| message.contains(phrase)) {
        Some((_, "")) => return unexpected(tokens, index),
        Some((_, text)) => (*text).to_owned(),
        None if message.starts_with("private identifier has already") => {
            index = (index..tokens.indices().end).find(|&index| tokens.kind(index) == Kind::Private).unwrap_or(index);
            format!("Identifier '{}' has already been declared", tokens.text.to_string(tokens.span(index)))
        }
        None => {
            let mut characters = message.chars();
            characters.next().map_or(String::new(), |first| first.to_uppercase().chain(characters).collect())
        }
    };
    // These are reported at the token after the culprit.
    if text.starts_with("Missing initializer") || text.starts_with("Invalid left-hand side") {
        index = tokens.start_of_previous(index).max(1);
    } else if text.ends_with("missing /") {
        let is_opening =
            |&index: &usize| tokens.is_any(index, &["/", "/="]) && tokens.at(index - 1).next != Next::Operator;
        index = (1..index).rfind(is_opening).unwrap_or(index);
    }
    SyntaxError::new(text, tokens.span(index))
}
