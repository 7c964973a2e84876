//! The tokens of a text, with its brackets matched.

use std::ops::Range;

use super::text::{Text, spells};
use super::tree::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    /// A reserved word, or the `of` of a loop.
    Keyword,
    /// Any word after a dot.
    Property,
    Private,
    Number,
    String,
    /// A whole template, or the last piece of one.
    Template,
    RegExp,
    Open(Group),
    Close,
    Punctuator,
    /// A string, template or comment that does not end.
    Unterminated,
    End,
}

/// What a pair of brackets encloses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Group {
    Parentheses,
    /// Of `if`, `while`, `switch`, `with` or `catch`.
    Head,
    ForHead,
    /// Of a `function`.
    Parameters,
    Brackets,
    /// Also the whole text.
    Block,
    FunctionBody,
    ClassBody,
    Object,
    /// Its opener is the piece of a template before it.
    Substitution,
}

/// What may follow a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Next {
    Operator,
    Operand,
    Statement,
}

#[derive(Clone, Copy)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
    pub next: Next,
    pub starts_line: bool,
    /// The opener of the brackets around it.
    pub parent: u32,
    pub partner: u32,
}

/// The first token is an imaginary opener and the last is `End`, which also stands for any index past it.
pub(super) struct Tokens<'a> {
    pub text: Text<'a>,
    pub list: Vec<Token>,
    /// Where a `-->` starts a comment.
    pub html_closers: Vec<u32>,
}

impl<'a> Tokens<'a> {
    /// The indices of the real tokens.
    pub fn indices(&self) -> Range<usize> {
        1..self.list.len() - 1
    }

    #[inline]
    pub fn at(&self, index: usize) -> &Token {
        &self.list[index.min(self.list.len() - 1)]
    }

    #[inline]
    pub fn kind(&self, index: usize) -> Kind {
        self.at(index).kind
    }

    #[inline]
    pub fn span(&self, index: usize) -> Span {
        self.at(index).span
    }

    /// Whether the token is this word or punctuator, and not a name after a dot.
    #[inline]
    pub fn is(&self, index: usize, spelling: &str) -> bool {
        let token = self.at(index);
        spells(self.text.slice(token.span), spelling) && token.kind != Kind::Property
    }

    pub fn is_any(&self, index: usize, spellings: &[&str]) -> bool {
        spellings.iter().any(|spelling| self.is(index, spelling))
    }

    pub fn is_escaped(&self, index: usize) -> bool {
        self.text.find(b'\\', self.span(index)).is_some()
    }

    pub fn parent(&self, index: usize) -> usize {
        self.at(index).parent as usize
    }

    /// The other bracket of a pair. One that is never closed is paired with `End`.
    pub fn partner(&self, index: usize) -> usize {
        self.at(index).partner as usize
    }

    /// The kind of the brackets around a token.
    pub fn group(&self, index: usize) -> Group {
        match self.kind(self.parent(index)) {
            Kind::Open(group) => group,
            _ => Group::Block,
        }
    }

    /// The token before this one, taking a closer back to its opener.
    pub fn start_of_previous(&self, index: usize) -> usize {
        let previous = index.saturating_sub(1);
        if self.kind(previous) == Kind::Close { self.partner(previous) } else { previous }
    }

    /// The token after this one or, for an opener, after its closer.
    pub fn after(&self, index: usize) -> usize {
        if matches!(self.kind(index), Kind::Open(_)) { self.partner(index) + 1 } else { index + 1 }
    }

    /// Whether the token surely is the first of a statement that follows another.
    pub fn starts_statement(&self, index: usize) -> bool {
        let previous = self.at(index - 1);
        let follows_end = match (previous.next, self.text.byte(previous.span.start)) {
            (Next::Statement, last) => matches!(last, b';' | b'}'),
            (Next::Operator, _) => self.at(index).starts_line && matches!(self.kind(index), Kind::Word | Kind::Keyword),
            (Next::Operand, _) => false,
        };
        follows_end && !self.is(index, "else")
    }

    /// The token at or next after a position.
    pub fn index_at(&self, offset: u32) -> usize {
        self.list.partition_point(|token| token.span.end <= offset).clamp(1, self.list.len() - 1)
    }
}
