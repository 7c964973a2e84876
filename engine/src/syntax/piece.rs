//! The part of a recognised text that the parser reads at one time: the top level or one function, without its holes.

use std::rc::Rc;

use super::outline::{Comment, HoleKind, Outline, Placement, Summary};
use super::patch::Patch;
use super::text::is_word_part;
use super::tree::{FunctionKind, Span};

/// Text that the parser does not get.
#[derive(Clone, Copy)]
pub(super) struct Omission {
    pub span: Span,
    pub stand_in: StandIn,
}

/// What it gets instead. Those with a number stand for the hole at that index.
#[derive(Clone, Copy)]
pub(super) enum StandIn {
    Space,
    LineBreak,
    /// A zero.
    Operand(u32),
    /// Empty parameters and an empty body.
    Callable(u32),
}

/// What the parser gets before and after a piece.
type Wrapper = (&'static str, &'static str);
const BARE: Wrapper = ("", "");

pub(super) struct Piece<'a> {
    pub outline: &'a Rc<Outline>,
    pub span: Span,
    /// In order.
    pub omissions: Vec<Omission>,
    wrapper: Wrapper,
}

impl<'a> Piece<'a> {
    pub fn top_level(outline: &'a Rc<Outline>, start: u32) -> Self {
        Self::new(outline, Span { start, end: outline.text().len() }, 0, BARE)
    }

    /// A function from its parameters on, or only what its body holds if those are plain names.
    pub fn function(outline: &'a Rc<Outline>, hole: u32) -> Self {
        let (Span { start, end }, summary) = outline.function(hole).expect("only functions are deferred");
        let body = summary.body_start;
        let (span, wrapper) = if !summary.has_plain_parameters {
            let start = if summary.kind == FunctionKind::Arrow { start } else { summary.parameters.start };
            (Span { start, end }, wrapper(summary))
        } else if outline.text().byte(body) == b'{' {
            (Span { start: body + 1, end: end - 1 }, BARE)
        } else {
            (Span { start: body, end }, ("return ", ""))
        };
        Self::new(outline, span, hole + 1, wrapper)
    }

    fn new(outline: &'a Rc<Outline>, span: Span, mut index: u32, wrapper: Wrapper) -> Self {
        let mut omissions = Vec::new();
        let (mut comments, mut at) = (&outline.comments[..], span.start);
        loop {
            let hole = outline.holes.get(index as usize).filter(|hole| hole.span.start < span.end);
            if comments.first().is_some_and(|comment| comment.span.start < at) {
                comments = &comments[comments.partition_point(|comment| comment.span.start < at)..];
            }
            let end = hole.map_or(span.end, |hole| hole.span.start);
            omissions.extend(comments.iter().take_while(|comment| comment.span.end <= end).map(Omission::of_comment));
            let Some(hole) = hole else { return Self { outline, span, omissions, wrapper } };
            let stand_in = match &hole.kind {
                HoleKind::Function(summary) if summary.placement != Placement::Operand => StandIn::Callable(index),
                _ => StandIn::Operand(index),
            };
            omissions.push(Omission { span: hole.span, stand_in });
            (at, index) = (hole.span.end, hole.next);
        }
    }

    /// The index of the hole that starts at a position.
    pub fn hole_at(&self, start: u32) -> Option<u32> {
        let found = self.omissions.binary_search_by_key(&start, |omission| omission.span.start).ok()?;
        match self.omissions[found].stand_in {
            StandIn::Operand(index) | StandIn::Callable(index) => Some(index),
            StandIn::Space | StandIn::LineBreak => None,
        }
    }

    /// The edits that make it a text for the parser.
    pub fn edit(&self, patch: &mut Patch) {
        let (before, after) = self.wrapper;
        if !before.is_empty() {
            patch.insert(self.span.start, before);
        }
        for &Omission { span, stand_in } in &self.omissions {
            let is_setter =
                |index| self.outline.function(index).is_some_and(|(_, it)| it.placement == Placement::AfterSetterName);
            patch.replace(
                span,
                match stand_in {
                    StandIn::Space => " ",
                    StandIn::LineBreak => "\n",
                    // The dot lets another follow.
                    StandIn::Operand(_) => " 0.",
                    StandIn::Callable(index) if is_setter(index) => "(_){}",
                    StandIn::Callable(_) => "(){}",
                },
            );
            if matches!(stand_in, StandIn::Operand(_))
                && span.end < self.span.end
                && is_word_part(self.outline.text().unit(span.end))
            {
                patch.insert(span.end, " ");
            }
        }
        if !after.is_empty() {
            patch.insert(self.span.end, after);
        }
    }
}

impl Omission {
    fn of_comment(comment: &Comment) -> Self {
        Self { span: comment.span, stand_in: if comment.breaks_line { StandIn::LineBreak } else { StandIn::Space } }
    }
}

/// What makes a statement of a function's parameters and body. `convert/deferred.rs` takes that apart.
fn wrapper(function: &Summary) -> Wrapper {
    let sort = usize::from(function.is_async) * 2 + usize::from(function.is_generator);
    match function.kind {
        FunctionKind::Arrow => BARE,
        FunctionKind::Normal => (["function f", "function*f", "async function f", "async function*f"][sort], ""),
        FunctionKind::Method | FunctionKind::ClassInitializer => (["!{m", "!{*m", "!{async m", "!{async*m"][sort], "}"),
        FunctionKind::BaseConstructor | FunctionKind::DerivedConstructor => ("class c extends b{constructor", "}"),
    }
}
