//! Runs the parser and the conversion, and runs them again on a repaired text if they fail.
//!
//! The parser gets a piece of a text that the recogniser is sure of, or else all of the text.
//!
//! Every goal is given to the parser as a function body. That is the one entry that allows top-level `await` and does
//! not force its scope analysis, which is quadratic; what it lets through, the conversion checks.

use std::rc::Rc;

use boa_ast::function::FunctionBody;
use boa_ast::{Position, Spanned};
use boa_interner::Interner;
use boa_parser::{Parser, Source};

use super::clauses::{self, Clause};
use super::convert::Converter;
use super::cost::{self, Size};
use super::error::{Parsed, SyntaxError, fail};
use super::outline::Outline;
use super::patch::{Input, Patch};
use super::piece::Piece;
use super::recognizer::{Doubt, Setting, recognize};
use super::scope::Scope;
use super::terms::Terms;
use super::text::Text;
use super::tokens::{Kind, Tokens};
use super::tree::Span;
use super::{messages, repair, screen, shortcuts, stack};
use crate::value::{JsString, Units};

/// Leaves room in 32 bits for the edits.
const LONGEST_TEXT: usize = 1 << 29;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Goal {
    Script,
    Eval {
        strict: bool,
    },
    Module,
    Interactive,
    /// A whole text that is the body of a function.
    FunctionBody,
    /// A function that was deferred.
    Late {
        strict: bool,
        is_async: bool,
        is_generator: bool,
    },
}

impl Goal {
    pub fn is_strict(self) -> bool {
        matches!(self, Self::Module | Self::Eval { strict: true } | Self::Late { strict: true, .. })
    }

    pub fn can_await(self) -> bool {
        matches!(self, Self::Module | Self::Interactive | Self::Late { is_async: true, .. })
    }

    fn can_yield(self) -> bool {
        matches!(self, Self::Late { is_generator: true, .. })
    }
}

enum Failure {
    Parser(boa_parser::Error, Box<Input>),
    Ours(SyntaxError),
}

pub(super) struct Job<'a> {
    pub text: Text<'a>,
    pub goal: Goal,
    pub terms: &'a Terms<'a>,
    /// `None` if the parser is to read all of the text.
    pub piece: Option<&'a Piece<'a>>,
    pub clauses: Vec<Clause>,
    /// What the parser reads, before the edits.
    span: Span,
}

/// Parses the top level of a text, and defers its functions if it can. `caller` is the scope of a direct `eval`.
pub(super) fn parse<T>(
    text: &JsString,
    goal: Goal,
    caller: Option<&Scope>,
    terms: &Terms<'_>,
    convert: impl Fn(&mut Converter<'_>, &FunctionBody) -> Parsed<T>,
) -> Parsed<T> {
    parse_lazily(text, goal, caller, terms, &convert).or_else(|doubt| parse_eagerly(text, doubt, goal, terms, &convert))
}

/// Succeeds only if the text is surely valid.
pub(super) fn parse_lazily<T>(
    text: &JsString,
    goal: Goal,
    caller: Option<&Scope>,
    terms: &Terms<'_>,
    convert: &impl Fn(&mut Converter<'_>, &FunctionBody) -> Parsed<T>,
) -> Result<T, Doubt> {
    let outline = outline(text, goal, caller, terms)?;
    let piece = Piece::top_level(&outline, hashbang_end(outline.text(), goal));
    // Only the conversion finds some errors of the top level, such as a clash with a caller's names.
    Job::of_piece(&piece, goal, terms).run_piece(&piece, convert).map_err(|_| Doubt::Anywhere)
}

pub(super) fn outline(
    text: &JsString,
    goal: Goal,
    caller: Option<&Scope>,
    terms: &Terms<'_>,
) -> Result<Rc<Outline>, Doubt> {
    if terms.is_eager || goal == Goal::Interactive || text.len() > LONGEST_TEXT {
        return Err(Doubt::Anywhere);
    }
    let start = hashbang_end(Text(text.units()), goal);
    recognize(text, Setting { goal, start, caller }, terms).map(Rc::new)
}

/// Parses a deferred function.
pub(super) fn parse_piece<T>(
    piece: &Piece<'_>,
    goal: Goal,
    terms: &Terms<'_>,
    convert: impl Fn(&mut Converter<'_>, &FunctionBody) -> Parsed<T>,
) -> Parsed<T> {
    Job::of_piece(piece, goal, terms).run_piece(piece, &convert)
}

/// Parses all that is in doubt at once. This path alone decides that a text is invalid.
pub(super) fn parse_eagerly<T>(
    text: &JsString,
    doubt: Doubt,
    goal: Goal,
    terms: &Terms<'_>,
    convert: &impl Fn(&mut Converter<'_>, &FunctionBody) -> Parsed<T>,
) -> Parsed<T> {
    if text.len() > LONGEST_TEXT {
        return fail("Source text is too long", Span::default());
    }
    terms.check()?;
    let span = match doubt {
        Doubt::Anywhere => Span { start: 0, end: text.len() as u32 },
        Doubt::Clause(span) => span,
    };
    let text = Text(text.units().slice(0, span.end as usize));
    let read = Text(text.slice(span));
    cost::check_room(read, Size::of(read), terms)?;
    let mut job = Job { text, goal, terms, piece: None, clauses: Vec::new(), span };
    let mut patch = Patch::default();
    if span.start == 0
        && let end @ 1.. = hashbang_end(text, goal)
    {
        patch.replace(Span { start: 0, end }, "/*@*/");
    }

    let tokens = job.tokens();
    if goal.can_await() {
        job.clauses = clauses::extract(&tokens, goal, &mut patch)?;
    }
    shortcuts::prepare(&tokens, &mut patch)?;
    let screened = screen::check(&tokens);
    let would_be_misread = repair::would_be_misread(&tokens);
    drop(tokens);

    let first = if would_be_misread { Err(None) } else { job.attempt(&mut patch, convert).map_err(Some) };
    let tree = first.or_else(|failure| job.retry(failure, patch, convert))?;
    screened.map(|()| tree)
}

fn hashbang_end(text: Text<'_>, goal: Goal) -> u32 {
    let start = u32::from(text.unit(0) == 0xFEFF && !matches!(goal, Goal::Eval { .. }));
    if text.has(start, "#!") { text.line_end(start) } else { 0 }
}

impl<'a> Job<'a> {
    fn of_piece(piece: &'a Piece<'a>, goal: Goal, terms: &'a Terms<'a>) -> Self {
        Self { text: piece.outline.text(), goal, terms, piece: Some(piece), clauses: Vec::new(), span: piece.span }
    }

    /// The recogniser has done the work of the screen, and is not sure of a text that needs a shortcut.
    fn run_piece<T>(
        mut self,
        piece: &Piece<'_>,
        convert: &impl Fn(&mut Converter<'_>, &FunctionBody) -> Parsed<T>,
    ) -> Parsed<T> {
        let mut patch = Patch::default();
        piece.edit(&mut patch);
        if self.goal == Goal::Module {
            self.clauses = clauses::extract(&self.tokens(), self.goal, &mut patch)?;
        }
        self.attempt(&mut patch, convert).or_else(|failure| self.retry(Some(failure), patch, convert))
    }

    fn tokens(&self) -> Tokens<'a> {
        self.piece.map_or_else(
            || {
                Tokens::scan(
                    self.text,
                    self.span.start.max(hashbang_end(self.text, self.goal)),
                    self.goal != Goal::Module,
                )
            },
            Tokens::of_piece,
        )
    }

    #[cold]
    fn retry<T>(
        &self,
        failure: Option<Failure>,
        mut patch: Patch,
        convert: &impl Fn(&mut Converter<'_>, &FunctionBody) -> Parsed<T>,
    ) -> Parsed<T> {
        if let Some(Failure::Ours(error @ SyntaxError { too_deep: true, .. })) = failure {
            return Err(error);
        }
        let tokens = self.tokens();
        let edits = patch.len();
        repair::apply_all(&tokens, &mut patch);
        let failure = match failure.filter(|_| patch.len() == edits) {
            Some(failure) => failure,
            None => match self.attempt(&mut patch, convert) {
                Ok(tree) => return Ok(tree),
                Err(failure) => failure,
            },
        };
        let (error, input) = match failure {
            Failure::Ours(error) => return Err(error),
            Failure::Parser(error, input) => (error, input),
        };
        if messages::is_redeclaration(&error) {
            // The parser says neither which name nor where. If it cannot see the clash, the conversion reports it.
            repair::make_names_distinct(&tokens, &mut patch);
            if let Err(Failure::Ours(error)) = self.attempt(&mut patch, convert) {
                return Err(error);
            }
        }
        Err(messages::translate(&error, &input, &tokens, self.goal))
    }

    fn attempt<T>(
        &self,
        patch: &mut Patch,
        convert: &impl Fn(&mut Converter<'_>, &FunctionBody) -> Parsed<T>,
    ) -> Result<T, Failure> {
        let input = patch.apply(self.text, self.span);
        let edited = Text(Units::Latin1(&input.bytes));
        let size = Size::of(edited);
        if self.piece.is_some() {
            cost::check_room(edited, size, self.terms).map_err(Failure::Ours)?;
        }
        let outcome = stack::with_reader(
            &input.bytes,
            self.terms,
            || stack::longest_chain(&self.tokens()),
            |reader| {
                let mut interner = Interner::new();
                let mut parser = Parser::new(Source::from_reader(&mut *reader, None));
                if self.goal.is_strict() {
                    parser.set_strict();
                }
                let body = parser.parse_function_body(&mut interner, self.goal.can_yield(), self.goal.can_await());
                drop(parser);
                if reader.stopped() {
                    return None;
                }
                Some(body.map(|body| {
                    self.check_end(&input, body.span().end())?;
                    let mut converter = Converter::new(self, &input, patch, &interner, size);
                    let tree = convert(&mut converter, &body)?;
                    Ok((tree, converter.finish()?))
                }))
            },
        );
        match outcome {
            Ok(Ok(Ok((tree, regexps)))) => self.check_regexps(&regexps).map(|()| tree).map_err(Failure::Ours),
            Ok(Ok(Err(error))) => Err(Failure::Ours(error)),
            Ok(Err(error)) => Err(Failure::Parser(error, Box::new(input))),
            Err(byte) => Err(Failure::Ours(SyntaxError::too_deep(input.offset_of_byte(byte)))),
        }
    }

    /// The parser ends a function body quietly at a stray `}`, and its span then ends with that token.
    fn check_end(&self, input: &Input, position: Position) -> Parsed<()> {
        let end = input.offset(position);
        if self.piece.is_some() || self.text.byte(end.wrapping_sub(1)) != b'}' || input.ends_in_edit(position) {
            return Ok(());
        }
        let tokens = self.tokens();
        let index = tokens.index_at(end - 1);
        // Otherwise it ends with the first token of the last statement, which may be a name such as `\u{41}`.
        let is_name = tokens.kind(index) == Kind::Word;
        if is_name { Ok(()) } else { fail("Unexpected token '}'", Span { start: end - 1, end }) }
    }

    /// This waits until the parser's stack has been left, because the matcher measures the thread's own.
    fn check_regexps(&self, literals: &[Span]) -> Parsed<()> {
        literals.iter().try_for_each(|&literal| screen::check_regexp(self.text, literal))
    }
}
