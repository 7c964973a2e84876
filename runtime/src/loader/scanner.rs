//! Cuts JavaScript into rough tokens, without parsing it. It tells a regular expression from a division by the token before.

use std::ops::Range;

use self::Token::{Mark, Other, Text, Word};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Token<'a> {
    Word(&'a str),
    /// What is between the quotes of a string.
    Text(&'a str),
    /// A character of punctuation. `...` is `Mark(b'S')`.
    Mark(u8),
    /// A regular expression, the end of a template, or an operator that starts with `==` or `=>`.
    Other,
}

pub(crate) const SPREAD: Token<'_> = Mark(b'S');

#[derive(Clone, Copy, PartialEq, Eq)]
enum Bracket {
    Plain,
    /// The parentheses after `if` and the like, which a statement follows.
    Head,
    Substitution,
}

pub(crate) struct Scanner<'a> {
    text: &'a str,
    at: usize,
    previous: Token<'a>,
    expects_operand: bool,
    open: Vec<Bracket>,
    /// The comments that have been passed, if they are wanted.
    comments: Option<Vec<Range<usize>>>,
}

/// Where the comments of a text are, in order.
pub(super) fn comments(text: &str) -> Vec<Range<usize>> {
    let mut scanner = Scanner { comments: Some(Vec::new()), ..Scanner::new(text) };
    scanner.by_ref().for_each(drop);
    scanner.comments.unwrap_or_default()
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | b'#' | 0x80..)
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0, previous: Other, expects_operand: true, open: Vec::new(), comments: None }
    }

    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    fn take(&mut self) -> Option<u8> {
        self.peek().inspect(|_| self.at += 1)
    }

    /// Goes past the comment that begins at `start`.
    fn skip_comment(&mut self, start: usize) {
        let body = &self.text[start + 2..];
        let length = if self.text[start..].starts_with("/*") {
            body.find("*/").map(|end| end + 2)
        } else {
            body.find(['\n', '\r', '\u{2028}', '\u{2029}'])
        };
        self.at = start + 2 + length.unwrap_or(body.len());
        if let Some(comments) = &mut self.comments {
            comments.push(start..self.at);
        }
    }

    /// Goes past the first unescaped byte for which `ends` holds.
    fn skip_literal(&mut self, mut ends: impl FnMut(u8, Option<u8>) -> bool) -> Option<u8> {
        loop {
            match self.take()? {
                b'\\' => self.at += usize::from(self.take()? == b'\r' && self.peek() == Some(b'\n')),
                byte if ends(byte, self.peek()) => return Some(byte),
                _ => {}
            }
        }
    }

    fn template(&mut self) -> Option<Token<'a>> {
        if self.skip_literal(|byte, next| byte == b'`' || byte == b'$' && next == Some(b'{'))? == b'`' {
            return Some(Other);
        }
        self.at += 1;
        self.open.push(Bracket::Substitution);
        Some(Mark(b'$'))
    }

    fn regular_expression(&mut self) -> Option<Token<'a>> {
        let mut in_class = false;
        self.skip_literal(|byte, _| {
            in_class = byte == b'[' || in_class && byte != b']';
            byte == b'\n' || byte == b'/' && !in_class
        })?;
        Some(Other)
    }
}

impl<'a> Iterator for Scanner<'a> {
    /// A token, and the number of brackets that are open after it.
    type Item = (Token<'a>, usize);

    fn next(&mut self) -> Option<Self::Item> {
        let mut operand_follows = None;
        let token = loop {
            let start = self.at;
            match (self.take()?, self.peek()) {
                (..=b' ', _) => {}
                (b'/', Some(b'/' | b'*')) | (b'#', Some(b'!')) => self.skip_comment(start),
                (b'/', _) if self.expects_operand => break self.regular_expression()?,
                (quote @ (b'"' | b'\''), _) => {
                    self.skip_literal(|byte, _| byte == quote || byte == b'\n')?;
                    break Text(&self.text[start + 1..self.at - 1]);
                }
                (b'`', _) => break self.template()?,
                (b'.', Some(b'.')) if self.text[start..].starts_with("...") => {
                    self.at += 2;
                    break SPREAD;
                }
                (b'=', Some(b'=' | b'>')) => {
                    self.at += 1;
                    operand_follows = Some(true);
                    break Other;
                }
                (sign @ (b'+' | b'-'), Some(next)) if sign == next => {
                    self.at += 1;
                    break Other;
                }
                (opener @ (b'(' | b'[' | b'{'), _) => {
                    let is_head = opener == b'(' && matches!(self.previous, Word("if" | "while" | "for" | "with"));
                    self.open.push(if is_head { Bracket::Head } else { Bracket::Plain });
                    break Mark(opener);
                }
                (closer @ (b')' | b']' | b'}'), _) => match self.open.pop() {
                    Some(Bracket::Substitution) => break self.template()?,
                    bracket => {
                        operand_follows = Some(closer == b'}' || bracket == Some(Bracket::Head));
                        break Mark(closer);
                    }
                },
                (byte, _) if is_word_byte(byte) => {
                    while self.peek().is_some_and(is_word_byte) {
                        self.at += 1;
                    }
                    break Word(&self.text[start..self.at]);
                }
                (byte, _) => break Mark(byte),
            }
        };
        self.expects_operand = operand_follows.unwrap_or(match token {
            Word("return" | "typeof" | "case" | "do" | "else" | "in" | "instanceof" | "new" | "void" | "delete")
            | Word("throw" | "yield" | "await") => self.previous != Mark(b'.'),
            Mark(_) => true,
            _ => false,
        });
        self.previous = token;
        Some((token, self.open.len()))
    }
}
