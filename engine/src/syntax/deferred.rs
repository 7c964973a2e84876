//! Functions whose parameters and body are parsed when they are first called.

use std::cell::OnceCell;
use std::rc::Rc;

use super::error::Parsed;
use super::outline::Outline;
use super::parse::{Goal, parse_piece};
use super::piece::Piece;
use super::scope::Scope;
use super::terms::Terms;
use super::tree::{Contents, Function, FunctionName, Span};

/// Where to find the contents of a function.
pub(crate) struct Deferred {
    outline: Rc<Outline>,
    hole: u32,
    /// The scope around the function.
    outer: Rc<Scope>,
}

impl Function {
    /// The function of a hole. `span` is the text that `toString` gives.
    pub(super) fn deferred(outline: &Rc<Outline>, hole: u32, outer: Rc<Scope>, name: FunctionName, span: Span) -> Self {
        let (_, summary) = outline.function(hole).expect("only functions are deferred");
        Self {
            kind: summary.kind,
            is_async: summary.is_async,
            is_generator: summary.is_generator,
            strict: summary.strict,
            uses_home: summary.uses_home,
            name,
            span,
            length: summary.length,
            contents: OnceCell::new(),
            deferred: Some(Deferred { outline: Rc::clone(outline), hole, outer }),
        }
    }

    /// Its contents, if they were parsed with the code around it or have been [kept](Self::keep).
    pub fn parsed(&self) -> Option<&Contents> {
        self.contents.get().map(Box::as_ref)
    }

    /// Parses the contents of a function that has none yet.
    pub fn parse(&self, terms: &Terms<'_>) -> Parsed<Contents> {
        let Deferred { outline, hole, outer } = self.deferred.as_ref().expect("a function is parsed or deferred");
        let (_, summary) = outline.function(*hole).expect("only functions are deferred");
        let goal = Goal::Late { strict: self.strict, is_async: self.is_async, is_generator: self.is_generator };
        let own_name = summary.own_name.map(|id| outline.name(id));
        parse_piece(&Piece::function(outline, *hole), goal, terms, |converter, body| {
            converter.late_contents(body, summary, own_name, outer)
        })
    }

    /// The names that the recogniser found it to use and not to bind.
    #[cfg(test)]
    pub(super) fn free_names(&self) -> Option<impl Iterator<Item = &super::tree::Name>> {
        let Deferred { outline, hole, .. } = self.deferred.as_ref()?;
        Some(outline.free_names(outline.function(*hole)?.1))
    }

    pub fn keep(&self, contents: Contents) -> &Contents {
        self.contents.get_or_init(|| Box::new(contents))
    }
}
