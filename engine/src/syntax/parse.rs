//! Runs the parser and the conversion, and runs them again on a repaired text if they fail.
//!
//! Every goal is given to the parser as a function body. That is the one entry that allows top-level `await` and does
//! not force its scope analysis, which is quadratic; what it lets through, the conversion checks.

use boa_ast::function::FunctionBody;
use boa_ast::{Position, Spanned};
use boa_interner::Interner;
use boa_parser::{Parser, Source};

use super::clauses::{self, Clause};
use super::convert::{Converter, RegExpLiteral};
use super::error::{Parsed, SyntaxError, fail};
use super::patch::{Input, Patch};
use super::text::Text;
use super::tokens::{Kind, Tokens};
use super::tree::Span;
use super::{messages, repair, screen, shortcuts, stack};
use crate::value::JsString;

/// Leaves room in 32 bits for the edits.
const LONGEST_TEXT: usize = 1 << 29;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    Script,
    Eval { strict: bool },
    Module,
    Interactive,
}

impl Goal {
    pub fn is_strict(self) -> bool {
        matches!(self, Self::Module | Self::Eval { strict: true })
    }

    pub fn can_await(self) -> bool {
        matches!(self, Self::Module | Self::Interactive)
    }
}

/// Whether the syntax of proposals is accepted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    Standard,
    Proposals,
}

enum Failure {
    Parser(boa_parser::Error, Box<Input>),
    Ours(SyntaxError),
}

struct Job<'a> {
    text: Text<'a>,
    goal: Goal,
    dialect: Dialect,
    /// After any hashbang.
    start: u32,
    clauses: Vec<Clause>,
}

pub(super) fn parse<T>(
    text: &JsString,
    goal: Goal,
    dialect: Dialect,
    convert: impl Fn(&mut Converter<'_>, &FunctionBody) -> Parsed<T>,
) -> Parsed<T> {
    if text.len() > LONGEST_TEXT {
        return fail("Source text is too long", Span::default());
    }
    let units = text.to_utf16();
    let text = Text(&units);
    let mut job = Job { text, goal, dialect, start: hashbang_end(text, goal), clauses: Vec::new() };
    let mut patch = Patch::default();
    if job.start > 0 {
        patch.replace(Span { start: 0, end: job.start }, "/*@*/");
    }

    let tokens = job.tokens();
    if goal.can_await() {
        job.clauses = clauses::extract(&tokens, goal, &mut patch)?;
    }
    shortcuts::prepare(&tokens, &mut patch)?;
    let screened = screen::check(&tokens);
    let would_be_misread = repair::would_be_misread(&tokens);
    drop(tokens);

    let first = if would_be_misread { Err(None) } else { job.attempt(&mut patch, &convert).map_err(Some) };
    let tree = first.or_else(|failure| job.retry(failure, patch, &convert))?;
    screened.map(|()| tree)
}

fn hashbang_end(text: Text<'_>, goal: Goal) -> u32 {
    let start = u32::from(text.unit(0) == 0xFEFF && !matches!(goal, Goal::Eval { .. }));
    if text.has(start, "#!") { text.line_end(start) } else { 0 }
}

impl<'a> Job<'a> {
    fn tokens(&self) -> Tokens<'a> {
        Tokens::scan(self.text, self.start, self.goal != Goal::Module)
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
        let input = patch.apply(self.text);
        let outcome = stack::with_reader(
            &input.bytes,
            || stack::longest_chain(&self.tokens()),
            |reader| {
                let mut interner = Interner::new();
                let mut parser = Parser::new(Source::from_reader(&mut *reader, None));
                if self.goal.is_strict() {
                    parser.set_strict();
                }
                let body = parser.parse_function_body(&mut interner, false, self.goal.can_await());
                drop(parser);
                if reader.stopped() {
                    return None;
                }
                Some(body.map(|body| {
                    self.check_end(&input, body.span().end())?;
                    let mut converter =
                        Converter::new(self.text, &input, patch, &interner, self.goal, self.dialect, &self.clauses);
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
        if self.text.byte(end.wrapping_sub(1)) != b'}' || input.ends_in_edit(position) {
            return Ok(());
        }
        let tokens = self.tokens();
        let index = tokens.index_at(end - 1);
        // Otherwise it ends with the first token of the last statement, which may be a name such as `\u{41}`.
        let is_name = tokens.kind(index) == Kind::Word;
        if is_name { Ok(()) } else { fail("Unexpected token '}'", Span { start: end - 1, end }) }
    }

    /// This waits until the parser's stack has been left, because the matcher measures the thread's own.
    fn check_regexps(&self, literals: &[RegExpLiteral]) -> Parsed<()> {
        literals.iter().try_for_each(|literal| {
            let flags = String::from_utf16_lossy(self.text.slice(literal.flags));
            let whole = Span { start: literal.pattern.start - 1, end: literal.flags.end };
            crate::regexp::validate(self.text.slice(literal.pattern), &flags).or_else(|message| fail(message, whole))
        })
    }
}
