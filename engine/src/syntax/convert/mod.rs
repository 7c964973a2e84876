//! Turns the parser's tree into ours in one pass, checking early errors and resolving scopes on the way.

mod chain;
mod class;
mod deferred;
mod expression;
mod function;
mod literal;
mod loops;
mod module;
mod names;
mod pattern;
mod program;
mod statement;

use boa_ast::Spanned;
use boa_interner::Interner;

use self::names::Names;
use super::clauses::Clause;
use super::cost::Size;
use super::error::{Parsed, SyntaxError, fail};
use super::messages;
use super::parse::{Goal, Job};
use super::patch::{Input, Patch};
use super::piece::Piece;
use super::resolver::Resolver;
use super::text::Text;
use super::tokens::Tokens;
use super::tree::{Expr, ExprKind, Span, Statement, StatementKind};

/// What the code being converted may do.
#[derive(Clone, Copy, Default)]
struct Context {
    strict: bool,
    is_async: bool,
    is_generator: bool,
    can_return: bool,
    has_arguments: bool,
    in_parameters: bool,
    /// An arrow's parameters cannot be named `yield` inside a generator.
    reserves_yield: bool,
    /// How many places that suspend have been met in this function. A node suspends if converting it adds to them.
    suspensions: u32,
}

pub(super) struct Converter<'a> {
    text: Text<'a>,
    input: &'a Input,
    patch: &'a Patch,
    goal: Goal,
    allows_proposals: bool,
    clauses: &'a [Clause],
    /// `None` if the parser has read all of the text.
    piece: Option<&'a Piece<'a>>,
    size: Size,
    names: Names<'a>,
    resolver: Resolver,
    context: Context,
    /// The literals whose patterns are yet to be checked.
    regexps: Vec<Span>,
}

/// The stack that one level of the conversion may need, and the size of each further segment.
const RED_ZONE: usize = 64 << 10;
const SEGMENT: usize = 4 << 20;

impl<'a> Converter<'a> {
    pub fn new(job: &'a Job<'a>, input: &'a Input, patch: &'a Patch, interner: &'a Interner, size: Size) -> Self {
        let Job { text, goal, piece, .. } = *job;
        Self {
            text,
            input,
            patch,
            goal,
            allows_proposals: job.terms.allows_proposals(),
            clauses: &job.clauses,
            piece,
            size,
            names: Names::new(interner, patch.mark()),
            resolver: Resolver::new(),
            context: Context { strict: goal.is_strict(), is_async: goal.can_await(), ..Context::default() },
            regexps: Vec::new(),
        }
    }

    pub fn finish(self) -> Parsed<Vec<Span>> {
        if self.names.found_mark_in_literal {
            let message = "Cannot tell a division from a regular expression: put parentheses around the operands";
            return fail(message, Span::default());
        }
        Ok(self.regexps)
    }

    /// Only for nodes that record their span. The parser works out the others' by recursion, and gets many wrong.
    #[inline]
    fn span(&self, node: &impl Spanned) -> Span {
        self.input.span(node.span())
    }

    /// A node whose conversion began when `before` suspensions had been met.
    #[inline]
    fn expr(&self, kind: ExprKind, span: Span, before: u32) -> Expr {
        Expr { kind, span, suspends: self.context.suspensions != before }
    }

    fn statement_since(&self, kind: StatementKind, before: u32) -> Statement {
        Statement { kind, suspends: self.context.suspensions != before }
    }

    #[inline]
    fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        stacker::maybe_grow(RED_ZONE, SEGMENT, || work(self))
    }

    /// For errors only.
    #[cold]
    fn tokens(&self) -> Tokens<'a> {
        if let Some(piece) = self.piece {
            return Tokens::of_piece(piece);
        }
        let start = if self.text.has(0, "#!") { self.text.line_end(0) } else { 0 };
        Tokens::scan(self.text, start, self.goal != Goal::Module)
    }

    /// The error for the token at or next after a position.
    #[cold]
    fn unexpected(&self, at: u32) -> SyntaxError {
        let tokens = self.tokens();
        messages::unexpected(&tokens, tokens.index_at(at))
    }
}

/// Collects into a vector with no spare room.
fn map_all<T, U>(items: &[T], mut convert: impl FnMut(&T) -> Parsed<U>) -> Parsed<Vec<U>> {
    let mut converted = Vec::with_capacity(items.len());
    for item in items {
        converted.push(convert(item)?);
    }
    Ok(converted)
}
