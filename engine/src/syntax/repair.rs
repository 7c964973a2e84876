//! Rewrites valid forms that the parser rejects into forms that it accepts.
//!
//! Repairs run only once a parse has failed, and all at once, so a file is never parsed more than twice for them. Each
//! leaves a mark (`@` here) that the conversion undoes; it then applies the rules of the form that the user wrote, so
//! nothing invalid becomes valid. The marks are:
//!
//! | edited text | meaning |
//! | --- | --- |
//! | `@name`, `@7name` | `name`, hidden from the parser |
//! | `@`, `@7` | a filler, which means nothing alone |
//! | `x.#@` | `x` |
//! | `@(x)` | `(x)` |

use super::patch::Patch;
use super::text::{is_reserved, spells};
use super::tokens::{Group, Kind, Next, Tokens};
use super::tree::{DeclarationKind, Span};
use crate::Units;

pub(super) struct Repair {
    /// Valid scripts that the parser rejects. When it accepts them all, the repair can go.
    #[cfg_attr(not(test), expect(dead_code, reason = "the tests hold each entry to its examples"))]
    pub examples: &'static [&'static str],
    pub apply: fn(&Tokens<'_>, &mut Patch),
}

pub(super) const REPAIRS: &[Repair] = &[
    Repair { examples: &["({[k]: a = 1} = o)", "({[k]: {a}}) => 1", "({1: [a]} = o)"], apply: split_computed_keys },
    Repair { examples: &["[(a)] = o", "({a: (b.c)} = o)", "[...(a)] = o"], apply: parenthesized_targets },
    Repair { examples: &["[{__proto__: a, __proto__: b}] = o"], apply: repeated_proto },
    Repair { examples: &["f() = 1", "f()++", "--a.f()", "for (f() in o);"], apply: call_targets },
    Repair { examples: &["x = async(a, b)", "async: 1", "class A { async\nm() {} }"], apply: async_as_name },
    Repair { examples: &["of => 1", "let: 1", "x = class of {}"], apply: of_and_let_as_names },
    Repair { examples: &["using(x)", "for (using x of y);", "async () => {\nawait using x = y }"], apply: using },
    Repair { examples: &["class A { x = class { #m() { arguments } } }"], apply: hide_arguments },
    Repair { examples: &["async () => class { a = await; b = f(await.c, [await]) }"], apply: await_in_fields },
    Repair {
        examples: &[
            "class A extends B { constructor() { super().x } }",
            "class A extends B { 'constructor'() { super() } }",
        ],
        apply: hide_super,
    },
    Repair { examples: &["class A { #a; m() { #a in b in c } }"], apply: private_in },
    Repair { examples: &["let a = 1\n, b = 2", "if (a) b\n; else c"], apply: separators_that_start_lines },
    Repair { examples: &["--> a comment"], apply: html_closers },
    Repair { examples: &["/[\u{1F600}-\\uffff]/"], apply: hide_regexps },
    Repair { examples: &["switch (b) { case c(a => 1): let a }"], apply: names_in_case_tests },
];

pub(super) fn apply_all(tokens: &Tokens<'_>, patch: &mut Patch) {
    for repair in REPAIRS {
        (repair.apply)(tokens, patch);
    }
}

/// Whether the repairs are needed though the parser may not fail: at the start of the line after one of these names,
/// it takes a division for a regular expression.
pub(super) fn would_be_misread(tokens: &Tokens<'_>) -> bool {
    tokens.indices().any(|index| {
        tokens.at(index).starts_line
            && tokens.is_any(index, &["/", "/="])
            && ["async", "let"].iter().any(|word| is_word(tokens, index - 1, word))
    })
}

fn hide(tokens: &Tokens<'_>, index: usize, patch: &mut Patch) {
    patch.insert(tokens.span(index).start, "@");
}

/// Makes what ends at `index` look like a property access.
fn make_assignable(tokens: &Tokens<'_>, index: usize, patch: &mut Patch) {
    patch.insert(tokens.span(index).end, ".#@ ");
}

/// Whether a token is `word`, with or without escapes, and not after a dot.
fn is_word(tokens: &Tokens<'_>, index: usize, word: &str) -> bool {
    tokens.kind(index) == Kind::Word
        && (tokens.is(index, word)
            || (tokens.is_escaped(index) && spells(Units::Utf16(&tokens.text.unescape(tokens.span(index))), word)))
}

fn words<'a>(tokens: &'a Tokens<'_>, word: &'a str) -> impl Iterator<Item = usize> + 'a {
    tokens.indices().filter(move |&index| is_word(tokens, index, word))
}

/// For each token, whether it opens a literal that will be read again as a pattern.
pub(super) fn pattern_openers(tokens: &Tokens<'_>) -> Vec<bool> {
    let mut is_pattern = vec![false; tokens.indices().end];
    for index in tokens.indices() {
        let is_literal = match tokens.kind(index) {
            Kind::Open(Group::Object) => true,
            Kind::Open(Group::Brackets) => tokens.at(index - 1).next != Next::Operator,
            _ => false,
        };
        if is_literal {
            let (parent, after) = (tokens.parent(index), tokens.after(index));
            let is_element =
                tokens.is_any(index - 1, &["(", "[", ",", ":", "..."]) && tokens.is_any(after, &[")", "]", "}", ","]);
            let in_pattern = is_pattern[parent] || (tokens.is(parent, "(") && tokens.is(tokens.after(parent), "=>"));
            is_pattern[index] = tokens.is(after, "=") || ends_loop_target(tokens, after) || (is_element && in_pattern);
        }
    }
    is_pattern
}

fn ends_loop_target(tokens: &Tokens<'_>, index: usize) -> bool {
    tokens.group(index) == Group::ForHead && tokens.kind(index) == Kind::Keyword && tokens.is_any(index, &["in", "of"])
}

/// `[k]: target` becomes `[k]: @7, @: target`, since only a plain key may have any target.
fn split_computed_keys(tokens: &Tokens<'_>, patch: &mut Patch) {
    let is_pattern = pattern_openers(tokens);
    for colon in tokens.indices().filter(|&index| tokens.is(index, ":") && is_pattern[tokens.parent(index)]) {
        let key = tokens.start_of_previous(colon);
        if tokens.group(colon) == Group::Object
            && matches!(tokens.kind(key), Kind::Number | Kind::Open(Group::Brackets))
            && tokens.is_any(key - 1, &["{", ","])
        {
            patch.insert(tokens.span(colon).end, format!("@{colon},@:"));
        }
    }
}

fn parenthesized_targets(tokens: &Tokens<'_>, patch: &mut Patch) {
    let is_pattern = pattern_openers(tokens);
    for open in tokens.indices().filter(|&index| tokens.is(index, "(") && is_pattern[tokens.parent(index)]) {
        if tokens.is_any(open - 1, &["[", ",", ":", "..."]) && tokens.is_any(tokens.after(open), &["]", "}", ","]) {
            make_assignable(tokens, tokens.partner(open), patch);
        }
    }
}

fn repeated_proto(tokens: &Tokens<'_>, patch: &mut Patch) {
    let is_pattern = pattern_openers(tokens);
    words(tokens, "__proto__")
        .filter(|&index| is_pattern[tokens.parent(index)])
        .for_each(|index| hide(tokens, index, patch));
}

/// <https://tc39.es/ecma262/#sec-runtime-errors-for-function-call-assignment-targets>
fn call_targets(tokens: &Tokens<'_>, patch: &mut Patch) {
    const ASSIGNMENTS: &[&str] = &["=", "+=", "-=", "*=", "/=", "%=", "**=", "<<=", ">>=", ">>>=", "&=", "|=", "^="];
    let ends_call = |mut index: usize| {
        while tokens.is(index, ")") && tokens.kind(tokens.partner(index)) == Kind::Open(Group::Parentheses) {
            if tokens.at(tokens.partner(index) - 1).next == Next::Operator {
                return true;
            }
            index -= 1;
        }
        false
    };
    for index in tokens.indices() {
        let is_update = tokens.is_any(index, &["++", "--"]);
        let target_end = if is_update && tokens.at(index).next == Next::Operand {
            let mut next = tokens.after(index + 1);
            while tokens.is_any(next, &[".", "(", "["]) {
                next = if tokens.is(next, ".") { next + 2 } else { tokens.after(next) };
            }
            next - 1
        } else if is_update
            || ends_loop_target(tokens, index)
            || (tokens.is(index - 1, ")") && tokens.is_any(index, ASSIGNMENTS))
        {
            index - 1
        } else {
            continue;
        };
        if ends_call(target_end) {
            make_assignable(tokens, target_end, patch);
        }
    }
}

fn async_as_name(tokens: &Tokens<'_>, patch: &mut Patch) {
    for index in words(tokens, "async") {
        let next = index + 1;
        let key = next + usize::from(tokens.is(next, "*"));
        let parameters = tokens.after(key);
        let starts_method = matches!(tokens.group(index), Group::Object | Group::ClassBody)
            && !matches!(tokens.kind(key), Kind::Punctuator | Kind::Close | Kind::Open(Group::Parentheses))
            && tokens.is(parameters, "(")
            && tokens.is(tokens.after(parameters), "{");
        let starts_arrow =
            (tokens.is(next, "(") || tokens.kind(next) == Kind::Word) && tokens.is(tokens.after(next), "=>");
        let is_keyword = !tokens.at(next).starts_line && (tokens.is(next, "function") || starts_arrow || starts_method);
        if !is_keyword || tokens.is_escaped(index) {
            hide(tokens, index, patch);
        }
    }
}

fn of_and_let_as_names(tokens: &Tokens<'_>, patch: &mut Patch) {
    let declares = |index: usize| {
        !tokens.is_escaped(index)
            && (tokens.kind(index + 1) == Kind::Word || tokens.is_any(index + 1, &["[", "{"]))
            && (tokens.at(index - 1).next != Next::Operand
                || tokens.is_any(index - 1, &["(", "export"])
                || tokens.at(index).starts_line)
    };
    words(tokens, "of")
        .chain(words(tokens, "let").filter(|&index| !declares(index)))
        .for_each(|index| hide(tokens, index, patch));
}

/// A declaration becomes a `const`, which the parser knows in every position. Any other `using` is a name.
fn using(tokens: &Tokens<'_>, patch: &mut Patch) {
    for index in words(tokens, "using") {
        let name = tokens.at(index + 1);
        if name.kind != Kind::Word || name.starts_line || tokens.is_escaped(index) {
            hide(tokens, index, patch);
            continue;
        }
        let awaits = tokens.is(index - 1, "await") && !tokens.at(index).starts_line;
        let start = tokens.span(index - usize::from(awaits)).start;
        patch.replace(Span { start, end: tokens.span(index).end }, "const/*@*/");
        patch.usings.insert(name.span.start, if awaits { DeclarationKind::AwaitUsing } else { DeclarationKind::Using });
    }
}

fn hide_arguments(tokens: &Tokens<'_>, patch: &mut Patch) {
    let is_arguments = |&index: &usize| spells(tokens.text.slice(tokens.span(index)), "arguments");
    tokens.indices().filter(is_arguments).for_each(|index| hide(tokens, index, patch));
}

/// The parser takes `await` for an operator in the fields of a class in an async function. With no operand, it is none.
fn await_in_fields(tokens: &Tokens<'_>, patch: &mut Patch) {
    let lacks_operand = |next: usize| {
        matches!(tokens.kind(next), Kind::Close | Kind::Punctuator)
            && !tokens.is_any(next, &["+", "-", "!", "~", "++", "--", "/", "/="])
    };
    for index in tokens.indices().filter(|&index| tokens.is(index, "await")) {
        if lacks_operand(index + 1) && is_in_field(tokens, index) {
            hide(tokens, index, patch);
        }
    }
}

/// Whether a token surely is part of a field's initialiser, and of no async arrow or body inside that.
fn is_in_field(tokens: &Tokens<'_>, index: usize) -> bool {
    const LOOK_BEHIND: usize = 256;
    let earlier = std::iter::successors(Some(index), |&later| Some(tokens.start_of_previous(later)));
    for at in earlier.take(LOOK_BEHIND) {
        match tokens.group(at) {
            _ if tokens.is_any(at, &["async", ";"]) => break,
            Group::ClassBody if tokens.is(at, "=") => return true,
            Group::ClassBody if !tokens.at(at).starts_line && at - 1 != tokens.parent(at) => {}
            Group::Parentheses | Group::Brackets | Group::Object | Group::Substitution => {}
            _ => break,
        }
    }
    false
}

fn hide_super(tokens: &Tokens<'_>, patch: &mut Patch) {
    for index in
        tokens.indices().filter(|&index| tokens.is(index, "super") && tokens.is_any(index + 1, &["(", ".", "["]))
    {
        hide(tokens, index, patch);
    }
}

/// `#a in b` becomes `@.#a in b`.
fn private_in(tokens: &Tokens<'_>, patch: &mut Patch) {
    for index in tokens.indices().filter(|&index| tokens.kind(index) == Kind::Private && tokens.is(index + 1, "in")) {
        let starts_member = tokens.group(index) == Group::ClassBody && tokens.at(index - 1).next != Next::Operand;
        if !starts_member && !tokens.is_any(index - 1, &[".", "?."]) {
            patch.insert(tokens.span(index).start, " @.");
        }
    }
}

/// The parser inserts a semicolon at a line break without looking at what follows, so these move up a line.
fn separators_that_start_lines(tokens: &Tokens<'_>, patch: &mut Patch) {
    for index in tokens.indices().skip(1).filter(|&index| tokens.at(index).starts_line) {
        let moved = match tokens.text.byte(tokens.span(index).start) {
            _ if tokens.kind(index) != Kind::Punctuator || tokens.kind(index - 1) == Kind::Unterminated => continue,
            b',' => ",/*@*/",
            b';' => ";/*@*/",
            _ => continue,
        };
        patch.replace(Span { start: tokens.span(index - 1).end, end: tokens.span(index).end }, moved);
    }
}

fn html_closers(tokens: &Tokens<'_>, patch: &mut Patch) {
    tokens.html_closers.iter().for_each(|&at| patch.insert(at, " //@"));
}

/// The parser's verdict on a pattern is not our matcher's. The conversion reads the pattern from the user's text.
fn hide_regexps(tokens: &Tokens<'_>, patch: &mut Patch) {
    for index in tokens.indices().filter(|&index| tokens.kind(index) == Kind::RegExp) {
        patch.replace(tokens.span(index), "/@/");
    }
}

/// The parser takes what the functions in a `case` declare for variables of the `switch`, so those get other names.
fn names_in_case_tests(tokens: &Tokens<'_>, patch: &mut Patch) {
    // The block of the `switch` whose test is being passed.
    let mut block = None;
    for index in tokens.indices() {
        if block.is_none() && tokens.is(index, "case") && tokens.group(index) == Group::Block {
            block = Some(tokens.parent(index));
        } else if block == Some(tokens.parent(index))
            && tokens.at(index).next == Next::Statement
            && tokens.is(index, ":")
        {
            block = None;
        } else if block.is_some() && tokens.kind(index) == Kind::Word && is_only_a_name(tokens, index) {
            patch.insert(tokens.span(index).start, "@0");
        }
    }
}

/// Whether a word surely means nothing more to the parser than any other name would.
fn is_only_a_name(tokens: &Tokens<'_>, index: usize) -> bool {
    if tokens.is_escaped(index) || tokens.is_any(index, &["await", "yield"]) {
        return false;
    } else if tokens.is_any(index, &["constructor", "prototype"]) {
        return tokens.group(index) != Group::ClassBody || tokens.is(index + 1, "=>");
    }
    !tokens.is_any(index, &["async", "get", "let", "set", "static", "using"])
        || tokens.is_any(index + 1, &[",", ")", "]", "}", "=", "=>", ";", ":"])
        || tokens.is_any(index - 1, &["var", "function", "break", "continue"])
}

/// Gives every name a number of its own, so that the parser sees no clash. Only for explaining an error.
pub(super) fn make_names_distinct(tokens: &Tokens<'_>, patch: &mut Patch) {
    const SPECIAL: &[&str] = &["async", "await", "constructor", "get", "let", "of", "set", "static", "using", "yield"];
    for index in tokens.indices().filter(|&index| tokens.kind(index) == Kind::Word) {
        let is_label = tokens.is(index + 1, ":") || tokens.is_any(index - 1, &["break", "continue"]);
        let is_special = tokens.is_any(index, SPECIAL) || tokens.is_any(index, &["arguments", "__proto__"]);
        if !is_label && !is_special && !is_reserved(Units::Utf16(&tokens.text.unescape(tokens.span(index)))) {
            patch.insert(tokens.span(index).start, format!("@{index}"));
        }
    }
}
