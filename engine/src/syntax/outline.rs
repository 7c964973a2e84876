//! What the recogniser has found in a valid text: the holes, which the parser need not read, and the comments.

use std::cell::OnceCell;
use std::ops::Range;

use super::text::Text;
use super::tree::{FunctionKind, Name, Span};
use crate::JsString;
use crate::heap::Weight;

/// A name, by its number among those of one text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct NameId(pub u32);

impl NameId {
    pub const THIS: Self = Self(0);
    pub const NEW_TARGET: Self = Self(1);
    pub const FUNCTION: Self = Self(2);
    pub const ARGUMENTS: Self = Self(3);
    pub const EVAL: Self = Self(4);
    /// The spellings of those.
    pub const FIXED: [&str; 5] = ["%this", "%new.target", "%function", "arguments", "eval"];

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub(super) struct Hole {
    pub span: Span,
    /// The index of the first hole after this one that is not inside it.
    pub next: u32,
    pub kind: HoleKind,
}

pub(super) enum HoleKind {
    Function(Summary),
    /// A large array or object that is only data.
    Data,
    /// A long one, or a long template with no substitution.
    String,
    RegExp,
    ImportMeta,
}

/// How much of a function its hole covers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Placement {
    /// The whole of an expression.
    Operand,
    /// The parameters and the body of a declaration or a method.
    AfterName,
    AfterSetterName,
}

/// All that the code around a function needs to know of it.
pub(super) struct Summary {
    pub kind: FunctionKind,
    pub placement: Placement,
    pub is_async: bool,
    pub is_generator: bool,
    pub strict: bool,
    /// Whether it holds a direct `eval`, at any depth.
    pub sees_eval: bool,
    pub uses_home: bool,
    pub length: u32,
    /// That of a function expression.
    pub own_name: Option<NameId>,
    /// With any parentheses.
    pub parameters: Span,
    /// Whether each is a name, with no default.
    pub has_plain_parameters: bool,
    pub body_start: u32,
    /// Where the free names of the functions inside it start. Its own come after those.
    pub first_free_name: u32,
    pub free_names: Range<u32>,
}

/// All that lies between two tokens, where that includes a comment.
#[derive(Clone, Copy)]
pub(super) struct Comment {
    pub span: Span,
    pub breaks_line: bool,
}

pub(super) struct Outline {
    pub text: JsString,
    /// In the order of their starts.
    pub holes: Box<[Hole]>,
    pub comments: Box<[Comment]>,
    free_names: Box<[NameId]>,
    /// Where each is written. It is interned when it is first needed.
    names: Box<[(Span, OnceCell<Name>)]>,
    _weight: Weight,
}

impl Outline {
    pub fn new(
        text: &JsString,
        holes: Vec<Hole>,
        comments: Vec<Comment>,
        free_names: Vec<NameId>,
        names: impl Iterator<Item = Span>,
    ) -> Self {
        let names: Box<[_]> = names.map(|span| (span, OnceCell::new())).collect();
        let bytes = size_of_val(&*holes) + size_of_val(&*comments) + size_of_val(&*free_names) + size_of_val(&*names);
        Self {
            text: text.clone(),
            holes: holes.into(),
            comments: comments.into(),
            free_names: free_names.into(),
            names,
            _weight: Weight::new(bytes),
        }
    }

    pub fn text(&self) -> Text<'_> {
        Text(self.text.units())
    }

    pub fn name(&self, id: NameId) -> &Name {
        let (span, name) = &self.names[id.index()];
        name.get_or_init(|| match NameId::FIXED.get(id.index()) {
            Some(spelling) => JsString::intern(spelling),
            None => self.text().name(*span),
        })
    }

    /// The names that a function uses and does not bind.
    pub fn free_names(&self, function: &Summary) -> impl Iterator<Item = &Name> {
        let Range { start, end } = function.free_names;
        self.free_names[start as usize..end as usize].iter().map(|&id| self.name(id))
    }

    /// The hole at an index, if it is a function.
    pub fn function(&self, index: u32) -> Option<(Span, &Summary)> {
        match self.holes.get(index as usize)? {
            Hole { span, kind: HoleKind::Function(summary), .. } => Some((*span, summary)),
            _ => None,
        }
    }
}
