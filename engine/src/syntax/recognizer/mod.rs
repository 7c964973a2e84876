//! Reads a whole text by the grammar, builds no tree, and answers "surely valid" with an outline, or else "not sure".
//!
//! It is not sure of anything invalid, nor of rare forms, and never says why: the eager path then decides. Brackets that
//! turn out to hold a pattern or an arrow's parameters are read a second time, as that.

mod bindings;
mod class;
pub(crate) mod data;
mod expression;
mod function;
mod lexer;
mod literal;
mod module;
mod pattern;
mod statement;
mod token;

use self::bindings::{Bindings, Declaration};
pub(super) use self::function::plain_parameters;
use self::lexer::Lexer;
use self::token::Symbol;
use super::outline::{Hole, HoleKind, NameId, Outline};
use super::parse::Goal;
use super::scope::{Scope, ScopeKind};
use super::screen::check_regexp;
use super::terms::Terms;
use super::text::{Text, spells};
use super::tree::{FunctionKind, Span};
use crate::JsString;
use crate::regexp::COMPILER_BYTES_PER_UNIT;

/// Where the eager path has to look, in a text that is not surely valid.
pub(super) enum Doubt {
    Anywhere,
    /// At the start of an `import` or an `export` outside a module, with nothing before it that the parser rejects. A file
    /// that does not say what it is gets tried as a script first, so this failure must be cheap.
    Clause(Span),
}

struct Unsure;
type Sure<T = ()> = Result<T, Unsure>;

#[inline]
fn require(holds: bool) -> Sure {
    if holds { Ok(()) } else { Err(Unsure) }
}

/// The limits of the eager path lie well beyond this, so only that path has to enforce them.
const DEEPEST: u32 = 8000;
/// What a nested expression, pattern or function adds to the depth, and what a nested statement does.
const LEVEL: u32 = 16;
const STATEMENT: u32 = 4;
/// What a link adds, in the chains that are loops here and recursion in the parser: `else if`, `||`, `?:`, `=` and `!`.
const LINK: u32 = 2;
/// The stack that one level may need, and the size of each further segment.
const RED_ZONE: usize = 64 << 10;
const SEGMENT: usize = 2 << 20;
/// How much text is read between two looks at the limits.
const STRETCH: u32 = 1 << 18;

/// What the code around the text allows.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub goal: Goal,
    /// After any hashbang.
    pub start: u32,
    /// The scope of a direct `eval`.
    pub caller: Option<&'a Scope>,
}

/// The state of one function.
#[derive(Clone, Copy, Default)]
struct Body {
    strict: bool,
    is_async: bool,
    is_generator: bool,
    can_return: bool,
    in_parameters: bool,
    in_loop: bool,
    can_break: bool,
    /// Whether a parameter has a name that a directive of strictness would forbid.
    has_sloppy_name: bool,
    sees_eval: bool,
    /// As in [`Scope::home`].
    home: Option<FunctionKind>,
    first_label: usize,
}

struct Label {
    name: NameId,
    /// Where the statement that it names starts, after any further labels.
    statement: u32,
    is_loop: bool,
}

/// A place from which an expression can be read again.
#[derive(Clone, Copy)]
struct Checkpoint {
    start: u32,
    uses: u32,
    covered: u32,
}

struct Recognizer<'a> {
    lexer: Lexer<'a>,
    terms: &'a Terms<'a>,
    goal: Goal,
    body: Body,
    bindings: Bindings<'a>,
    labels: Vec<Label>,
    /// The uses of private names that no class has declared yet, and where they are.
    private_uses: Vec<(NameId, Span)>,
    holes: Vec<Hole>,
    free_names: Vec<NameId>,
    /// How many forms have been passed that only a pattern or an arrow's parameters may hold.
    covered: u32,
    /// How much more text may be read a second time.
    rereading_left: u32,
    /// Where the last arrow with braces or bare `yield` ends.
    open_end: u32,
    /// Whether a bracket has closed just after that, so that the parser would take a division for a regular expression.
    hides_division: bool,
    misplaced_clause: Option<Span>,
    depth: u32,
    next_look: u32,
}

pub(super) fn recognize(text: &JsString, setting: Setting<'_>, terms: &Terms<'_>) -> Result<Outline, Doubt> {
    let units = Text(text.units());
    let mut recognizer = Recognizer {
        lexer: Lexer::new(units, setting.start),
        terms,
        goal: setting.goal,
        body: Body {
            strict: setting.goal.is_strict(),
            is_async: setting.goal.can_await(),
            can_return: setting.goal == Goal::FunctionBody,
            home: if setting.goal == Goal::FunctionBody {
                Some(FunctionKind::Normal)
            } else {
                setting.caller.and_then(|scope| scope.home)
            },
            ..Body::default()
        },
        bindings: Bindings::new(units),
        labels: Vec::new(),
        private_uses: Vec::new(),
        holes: Vec::new(),
        free_names: Vec::new(),
        covered: 0,
        rereading_left: units.len() * 2 + 4096,
        open_end: 0,
        hides_division: false,
        misplaced_clause: None,
        depth: 0,
        next_look: STRETCH,
    };
    recognizer.program().map_err(|Unsure| recognizer.misplaced_clause.map_or(Doubt::Anywhere, Doubt::Clause))?;

    let Recognizer { lexer, bindings, private_uses, holes, free_names, .. } = recognizer;
    let is_declared = |&(_, span): &(NameId, Span)| {
        let name = units.name(span);
        let mut scopes = setting.caller.into_iter().flat_map(Scope::chain);
        scopes.any(|scope| scope.kind == ScopeKind::ClassBody && scope.find(&name).is_some())
    };
    // The matcher measures the thread's own stack, so this waits until any further one has been left.
    let is_valid = |regexp: &Hole| {
        let has_room = terms.has_room(regexp.span.len() * COMPILER_BYTES_PER_UNIT);
        has_room && !terms.is_interrupted() && check_regexp(units, regexp.span).is_ok()
    };
    let mut regexps = holes.iter().filter(|hole| matches!(hole.kind, HoleKind::RegExp));
    if !private_uses.iter().all(is_declared) || !regexps.all(is_valid) {
        return Err(Doubt::Anywhere);
    }
    Ok(Outline::new(text, holes, lexer.comments, free_names, bindings.spans()))
}

impl Recognizer<'_> {
    fn program(&mut self) -> Sure {
        let level = self.bindings.open();
        if self.goal == Goal::Module {
            self.module_items()?;
        } else {
            self.directives()?;
            while !self.at(Symbol::End) {
                if let Some(clause) = self.clause_start() {
                    self.bindings.close_function(level, level)?;
                    self.misplaced_clause = Some(clause).filter(|_| self.covered == 0);
                    return Err(Unsure);
                }
                self.top_statement(Declaration::Var)?;
            }
        }
        require(self.covered == 0)?;
        self.bindings.close_function(level, level).map(drop)
    }

    #[inline(always)]
    fn symbol(&self) -> Symbol {
        self.lexer.token.symbol
    }

    #[inline(always)]
    fn start(&self) -> u32 {
        self.lexer.token.span.start
    }

    #[inline(always)]
    fn starts_line(&self) -> bool {
        self.lexer.token.starts_line
    }

    /// From `start` to the end of the token before the present one.
    #[inline]
    fn span_from(&self, start: u32) -> Span {
        Span { start, end: self.lexer.previous_end }
    }

    #[inline(always)]
    fn at(&self, symbol: Symbol) -> bool {
        self.symbol() == symbol
    }

    fn is_spelled(&self, spelling: &str) -> bool {
        spells(self.lexer.text.slice(self.lexer.token.span), spelling)
    }

    #[inline(always)]
    fn advance(&mut self) {
        self.lexer.advance();
    }

    #[inline]
    fn eat(&mut self, symbol: Symbol) -> bool {
        let is_there = self.at(symbol);
        if is_there {
            self.advance();
        }
        is_there
    }

    #[inline]
    fn expect(&mut self, symbol: Symbol) -> Sure {
        require(self.eat(symbol))
    }

    /// Reads items with commas between them, up to and including `closer`.
    #[inline]
    fn list(&mut self, closer: Symbol, mut item: impl FnMut(&mut Self) -> Sure) -> Sure {
        while !self.eat(closer) {
            item(self)?;
            require(self.at(closer) || self.eat(Symbol::Comma))?;
        }
        Ok(())
    }

    #[inline]
    fn deepen(&mut self, step: u32) -> Sure {
        self.depth += step;
        require(self.depth <= DEEPEST)
    }

    #[inline(always)]
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Sure<T>) -> Sure<T> {
        self.nested_by(LEVEL, read)
    }

    /// Reads one level deeper. Every cycle of calls passes through here.
    #[inline(always)]
    fn nested_by<T>(&mut self, step: u32, read: impl FnOnce(&mut Self) -> Sure<T>) -> Sure<T> {
        let depth = self.depth;
        self.deepen(step)?;
        if self.start() >= self.next_look {
            self.check_limits()?;
        }
        let result = stacker::maybe_grow(RED_ZONE, SEGMENT, || read(self));
        self.depth = depth;
        result
    }

    #[cold]
    fn check_limits(&mut self) -> Sure {
        self.next_look = self.start() + STRETCH;
        let lists = size_of_val(&*self.holes) + size_of_val(&*self.free_names) + size_of_val(&*self.private_uses);
        require(!self.terms.is_interrupted() && self.terms.has_room(lists + self.bindings.bytes()))
    }

    #[inline]
    fn checkpoint(&self) -> Checkpoint {
        Checkpoint { start: self.start(), uses: self.bindings.use_count(), covered: self.covered }
    }

    /// Undoes all that was noted since the checkpoint. Nested brackets would make this exponential, but for its budget.
    fn rewind(&mut self, checkpoint: Checkpoint) -> Sure {
        self.rereading_left = self.rereading_left.checked_sub(self.start() - checkpoint.start).ok_or(Unsure)?;
        self.bindings.forget_uses(checkpoint.uses);
        self.covered = checkpoint.covered;
        while self.private_uses.pop_if(|(_, span)| span.start >= checkpoint.start).is_some() {}
        self.forget_holes(checkpoint.start);
        self.lexer.resume(checkpoint.start);
        Ok(())
    }

    fn forget_holes(&mut self, start: u32) {
        while let Some(hole) = self.holes.pop_if(|hole| hole.span.start >= start) {
            if let HoleKind::Function(summary) = hole.kind {
                self.free_names.truncate(summary.first_free_name as usize);
            }
        }
    }

    /// Notes a hole that has none inside it, and that ends with the token before the present one.
    fn add_hole(&mut self, start: u32, kind: HoleKind) {
        self.forget_holes(start);
        self.holes.push(Hole { span: self.span_from(start), next: self.holes.len() as u32 + 1, kind });
    }

    /// The present token as a name that is read.
    #[inline]
    fn name(&mut self) -> Sure<NameId> {
        let name = match self.symbol() {
            Symbol::Name | Symbol::Async | Symbol::Get | Symbol::Set | Symbol::Of => {
                self.bindings.name(self.lexer.token)
            }
            Symbol::Static | Symbol::ReservedIfStrict if !self.body.strict => self.bindings.name(self.lexer.token),
            Symbol::Eval => NameId::EVAL,
            Symbol::Arguments if self.body.home != Some(FunctionKind::ClassInitializer) => NameId::ARGUMENTS,
            _ => return Err(Unsure),
        };
        self.advance();
        Ok(name)
    }

    fn is_sloppy_name(&self) -> bool {
        (Symbol::Eval..=Symbol::ReservedIfStrict).contains(&self.symbol())
    }

    /// The present token as a name that is declared.
    #[inline]
    fn binding_name(&mut self) -> Sure<NameId> {
        if self.is_sloppy_name() {
            require(!self.body.strict)?;
            self.body.has_sloppy_name = true;
        }
        self.name()
    }

    #[inline]
    fn declare_name(&mut self, declaration: Declaration) -> Sure {
        let name = self.binding_name()?;
        self.bindings.declare(name, declaration);
        Ok(())
    }
}
