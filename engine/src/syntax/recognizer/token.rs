//! The tokens that the recogniser knows.

use crate::syntax::tree::Span;

/// The order matters: names come first, then the other words, then what may follow an operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Symbol {
    Name,
    Async,
    Get,
    Set,
    Of,
    Eval,
    Arguments,
    Static,
    ReservedIfStrict,

    // These three may be names too, but the recogniser is not sure of such a use.
    Await,
    Let,
    Yield,

    Break,
    Case,
    Catch,
    Class,
    Const,
    Continue,
    Debugger,
    Default,
    Delete,
    Do,
    Else,
    Enum,
    Export,
    Extends,
    False,
    Finally,
    For,
    Function,
    If,
    Import,
    New,
    Null,
    Return,
    Super,
    Switch,
    This,
    Throw,
    True,
    Try,
    Typeof,
    Var,
    Void,
    While,
    With,

    In,
    Instanceof,
    /// Any binary operator that has no rules of its own.
    Operator,
    Plus,
    Minus,
    Star,
    Slash,
    Power,
    /// `&&` or `||`.
    Logical,
    Coalesce,

    Assign,
    SlashAssign,
    OtherAssign,
    Question,
    Arrow,
    Dot,
    QuestionDot,
    OpenParenthesis,
    OpenBracket,
    /// Only the first character of a template.
    Backtick,

    /// `++` or `--`.
    Update,
    /// `!` or `~`.
    Not,
    OpenBrace,
    CloseBrace,
    CloseParenthesis,
    CloseBracket,
    Comma,
    Colon,
    Semicolon,
    Ellipsis,
    Private,
    Number,
    String,
    End,
    /// Text that is invalid or rare. Nothing accepts it.
    Unknown,
}

impl Symbol {
    #[inline]
    pub fn is_name(self) -> bool {
        self <= Self::ReservedIfStrict
    }

    #[inline]
    pub fn is_word(self) -> bool {
        self <= Self::Instanceof
    }

    #[inline]
    pub fn is_binary_operator(self) -> bool {
        (Self::In..=Self::Coalesce).contains(&self)
    }

    /// Whether it would go on with an operand before it, on the same line or not.
    pub fn continues_operand(self) -> bool {
        (Self::In..=Self::Backtick).contains(&self)
    }

    #[inline]
    pub fn of_word(word: &[u8]) -> Self {
        match word {
            b"arguments" => Self::Arguments,
            b"async" => Self::Async,
            b"await" => Self::Await,
            b"break" => Self::Break,
            b"case" => Self::Case,
            b"catch" => Self::Catch,
            b"class" => Self::Class,
            b"const" => Self::Const,
            b"continue" => Self::Continue,
            b"debugger" => Self::Debugger,
            b"default" => Self::Default,
            b"delete" => Self::Delete,
            b"do" => Self::Do,
            b"else" => Self::Else,
            b"enum" => Self::Enum,
            b"eval" => Self::Eval,
            b"export" => Self::Export,
            b"extends" => Self::Extends,
            b"false" => Self::False,
            b"finally" => Self::Finally,
            b"for" => Self::For,
            b"function" => Self::Function,
            b"get" => Self::Get,
            b"if" => Self::If,
            b"import" => Self::Import,
            b"in" => Self::In,
            b"instanceof" => Self::Instanceof,
            b"let" => Self::Let,
            b"new" => Self::New,
            b"null" => Self::Null,
            b"of" => Self::Of,
            b"return" => Self::Return,
            b"set" => Self::Set,
            b"static" => Self::Static,
            b"super" => Self::Super,
            b"switch" => Self::Switch,
            b"this" => Self::This,
            b"throw" => Self::Throw,
            b"true" => Self::True,
            b"try" => Self::Try,
            b"typeof" => Self::Typeof,
            b"var" => Self::Var,
            b"void" => Self::Void,
            b"while" => Self::While,
            b"with" => Self::With,
            b"yield" => Self::Yield,
            b"implements" | b"interface" | b"package" | b"private" | b"protected" | b"public" => Self::ReservedIfStrict,
            _ => Self::Name,
        }
    }
}

/// How a word, a string or a number is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Spelling {
    /// A word of ASCII, a string with no escape, or a decimal number.
    Plain,
    /// Any other word, a string with escapes, or a short hexadecimal number.
    Coded,
    /// A number that only the parser works out, such as a BigInt.
    Rare,
    /// With an octal form that strict code forbids.
    Legacy,
}

#[derive(Clone, Copy)]
pub(super) struct Token {
    pub symbol: Symbol,
    pub spelling: Spelling,
    pub starts_line: bool,
    pub span: Span,
}
