//! Why a text has no tree.

use super::tree::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SyntaxError {
    pub message: String,
    pub span: Span,
    /// The text may be valid, but it nests more deeply than can be parsed. Scripts see a `RangeError`.
    pub too_deep: bool,
    /// More input could finish the text.
    pub incomplete: bool,
}

pub(crate) type Parsed<T> = Result<T, SyntaxError>;

impl SyntaxError {
    #[cold]
    pub(super) fn new(message: impl Into<String>, span: Span) -> Self {
        Self { message: message.into(), span, too_deep: false, incomplete: false }
    }

    pub(super) fn end_of_input(length: u32) -> Self {
        Self { incomplete: true, ..Self::new("Unexpected end of input", Span { start: length, end: length }) }
    }

    pub(super) fn too_deep(at: u32) -> Self {
        Self { too_deep: true, ..Self::new("Maximum call stack size exceeded", Span { start: at, end: at }) }
    }
}

#[cold]
pub(super) fn fail<T>(message: impl Into<String>, span: Span) -> Parsed<T> {
    Err(SyntaxError::new(message, span))
}
