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
    /// Where the latest token starts.
    start: usize,
    previous: Token<'a>,
    /// Whether an operand comes next, where `previous` does not tell.
    operand_follows: Option<bool>,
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

/// What a part of a text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lexeme {
    /// A comment, or a `#!` line.
    Comment,
    /// A string, or a part of a template between substitutions.
    Quoted,
    /// A regular expression, without its flags.
    Pattern,
    /// A name, a keyword, or a run of a number's digits and letters.
    Word,
    /// A bracket, an operator, or a part of one.
    Punctuation,
}

/// All of a text but its spaces, in order. It may be unfinished: a literal or comment that is not closed runs to the end.
pub fn lexemes(text: &str) -> Vec<(Lexeme, Range<usize>)> {
    let mut scanner = Scanner { comments: Some(Vec::new()), ..Scanner::new(text) };
    let mut found = Vec::new();
    while let Some((token, _)) = scanner.next() {
        let lexeme = match (token, text.as_bytes()[scanner.start]) {
            (Word(_), _) => Lexeme::Word,
            (Text(_) | Mark(b'$'), _) | (Other, b'`' | b'}') => Lexeme::Quoted,
            (Other, b'/') => Lexeme::Pattern,
            _ => Lexeme::Punctuation,
        };
        found.push((lexeme, scanner.start..scanner.at));
    }
    found.extend(scanner.comments.into_iter().flatten().map(|comment| (Lexeme::Comment, comment)));
    found.sort_by_key(|(_, range)| range.start);
    found
}

const BEFORE_AN_OPERAND: &str =
    "await case default delete do else extends in instanceof new return throw typeof void yield";

const IS_WORD_BYTE: [bool; 256] = {
    let mut table = [true; 256];
    let mut byte = 0u8;
    while byte.is_ascii() {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | b'#');
        byte += 1;
    }
    table
};

fn is_word_byte(byte: u8) -> bool {
    IS_WORD_BYTE[usize::from(byte)]
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0, start: 0, previous: Other, operand_follows: Some(true), open: Vec::new(), comments: None }
    }

    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    fn take(&mut self) -> Option<u8> {
        self.peek().inspect(|_| self.at += 1)
    }

    fn skip_while(&mut self, test: impl Fn(u8) -> bool) {
        let rest = &self.text.as_bytes()[self.at..];
        self.at += rest.iter().position(|&byte| !test(byte)).unwrap_or(rest.len());
    }

    fn expects_operand(&self) -> bool {
        self.operand_follows.unwrap_or_else(|| match self.previous {
            Word(word) => BEFORE_AN_OPERAND.split(' ').any(|keyword| keyword == word),
            token => matches!(token, Mark(_)),
        })
    }

    /// Goes past the comment that begins at `start`.
    fn skip_comment(&mut self, start: usize) {
        let body = &self.text[start + 2..];
        let bytes = body.as_bytes();
        let length = if self.text[start..].starts_with("/*") {
            memchr::memchr_iter(b'/', bytes).find(|&at| bytes[..at].ends_with(b"*")).map(|end| end + 1)
        } else {
            // The two separators start with 0xE2.
            let ends_line = |&at: &usize| body[at..].starts_with(['\n', '\r', '\u{2028}', '\u{2029}']);
            memchr::memchr3_iter(b'\n', b'\r', 0xE2, bytes).find(ends_line)
        };
        self.at = start + 2 + length.unwrap_or(body.len());
        if let Some(comments) = &mut self.comments {
            comments.push(start..self.at);
        }
    }

    /// Goes past the first unescaped byte for which `ends` holds, or else to the end of the text.
    fn skip_literal(&mut self, mut ends: impl FnMut(u8, Option<u8>) -> bool) -> Option<u8> {
        loop {
            match self.take()? {
                b'\\' => self.at += usize::from(self.take()? == b'\r' && self.peek() == Some(b'\n')),
                byte if ends(byte, self.peek()) => return Some(byte),
                _ => {}
            }
        }
    }

    fn template(&mut self) -> Token<'a> {
        if self.skip_literal(|byte, next| byte == b'`' || byte == b'$' && next == Some(b'{')) != Some(b'$') {
            return Other;
        }
        self.at += 1;
        self.open.push(Bracket::Substitution);
        Mark(b'$')
    }

    fn regular_expression(&mut self) -> Token<'a> {
        let mut in_class = false;
        self.skip_literal(|byte, _| {
            in_class = byte == b'[' || in_class && byte != b']';
            byte == b'\n' || byte == b'/' && !in_class
        });
        Other
    }
}

impl<'a> Iterator for Scanner<'a> {
    /// A token, and the number of brackets that are open after it.
    type Item = (Token<'a>, usize);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let mut operand_follows = None;
        let token = loop {
            self.skip_while(|byte| byte <= b' ');
            let start = self.at;
            self.start = start;
            match (self.take()?, self.peek()) {
                (b'/', Some(b'/' | b'*')) | (b'#', Some(b'!')) => self.skip_comment(start),
                (b'/', _) if self.expects_operand() => break self.regular_expression(),
                (quote @ (b'"' | b'\''), _) => {
                    let is_ended = self.skip_literal(|byte, _| byte == quote || byte == b'\n').is_some();
                    break Text(&self.text[start + 1..self.at - usize::from(is_ended)]);
                }
                (b'`', _) => break self.template(),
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
                    Some(Bracket::Substitution) => break self.template(),
                    bracket => {
                        operand_follows = Some(closer == b'}' || bracket == Some(Bracket::Head));
                        break Mark(closer);
                    }
                },
                (byte, _) if is_word_byte(byte) => {
                    self.skip_while(is_word_byte);
                    // A property may have the name of a keyword.
                    operand_follows = matches!(self.previous, Mark(b'.')).then_some(false);
                    break Word(&self.text[start..self.at]);
                }
                (byte, _) => break Mark(byte),
            }
        };
        self.operand_follows = operand_follows;
        self.previous = token;
        Some((token, self.open.len()))
    }
}
