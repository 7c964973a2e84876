//! The checked syntax tree from which the evaluator builds its nodes.
//!
//! Every early error has been reported by the time a tree exists, also those in functions that are still deferred.
//! Parentheses are gone, having had their effect on
//! function names, optional chains and assignment targets.

use std::cell::OnceCell;
use std::rc::Rc;

use num_bigint::BigInt;

use super::cost::Size;
use super::deferred::Deferred;
use super::scope::Scope;
use crate::value::JsString;

/// An interned identifier. Private names keep their `#`; names that the engine invents start with `%`.
pub(crate) type Name = JsString;

/// A range of the user's source text, in UTF-16 code units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    #[inline]
    pub fn len(self) -> usize {
        (self.end - self.start) as usize
    }
}

/// A name and the place where it is written.
#[derive(Clone)]
pub(crate) struct Identifier {
    pub name: Name,
    pub span: Span,
}

/// A script, or the code of an `eval`.
pub(crate) struct Script {
    pub strict: bool,
    /// Its scope is always there, of kind `Script` or `Eval`. In a script or a sloppy `eval`, the `functions` are
    /// variables that the evaluator declares.
    pub body: Block,
    /// The `var` names that are not bindings of the scope: those of a script or a sloppy `eval`. No name repeats.
    pub vars: Vec<Identifier>,
    /// Functions in blocks that Annex B makes variables of a script or a sloppy `eval`, unless a global lexical
    /// declaration has the name. Conflicts with scopes that are known when parsing are already left out.
    pub block_function_vars: Vec<Name>,
    /// The top-level `let`, `const` and `class` of a script, which are global. Empty for an `eval`.
    pub lexicals: Vec<(Identifier, BindingKind)>,
    /// Whether there is a top-level `await`, which only interactive input may have.
    pub awaits: bool,
    pub size: Size,
}

pub(crate) use super::scope::BindingKind;

/// A module. Its `import` and `export` statements are tables here; declarations that they carry stay in the body.
pub(crate) struct Module {
    /// Its scope is always there, of kind `Module`. `export default EXPR` is a `const` named `%default`, and an
    /// anonymous default function or class is a declaration of `%default` whose own name is "default".
    pub body: Block,
    /// In source order, without repeats.
    pub requests: Vec<ModuleRequest>,
    pub imports: Vec<Import>,
    /// An export of an imported binding is listed as `ExportSource::Other`, as the specification has it.
    pub exports: Vec<Export>,
    /// The requests of `export * from`.
    pub star_exports: Vec<usize>,
    pub awaits: bool,
    pub size: Size,
}

#[derive(Clone)]
pub(crate) struct ModuleRequest {
    pub specifier: JsString,
    /// Sorted by key.
    pub attributes: Vec<(JsString, JsString)>,
    pub phase: ImportPhase,
    pub span: Span,
}

/// How far an import takes its module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ImportPhase {
    /// `import source` and `import.source()`: it is loaded, without what it imports, and does not run.
    Source,
    /// `import defer` and `import.defer()`: it is linked, and runs when its namespace is first used.
    Defer,
    /// Any other import: it runs.
    Evaluation,
}

#[derive(Clone)]
pub(crate) struct Import {
    pub request: usize,
    /// `None` for `* as` and `import source`, whose binding is of kind `Const`, not `Import`.
    pub imported: Option<Name>,
    pub local: Identifier,
}

#[derive(Clone)]
pub(crate) struct Export {
    pub exported: Identifier,
    pub source: ExportSource,
}

#[derive(Clone)]
pub(crate) enum ExportSource {
    Local(Name),
    /// `imported` is `None` for `export * as name from`, and for an import that has no such name.
    Other {
        request: usize,
        imported: Option<Name>,
    },
}

/// Statements with the declarations that belong to them.
pub(crate) struct Block {
    /// `None` if nothing is declared here.
    pub scope: Option<Rc<Scope>>,
    /// The function declarations that are initialised on entry, in source order; of two with one name, only the last.
    pub functions: Vec<(Identifier, Rc<Function>)>,
    pub statements: Vec<Statement>,
}

pub(crate) struct Statement {
    pub kind: StatementKind,
    /// Whether running it may suspend the enclosing function: it holds a `yield`, an `await`, a `for await`, an
    /// `await using`, or a `return EXPR` of an async generator.
    pub suspends: bool,
}

pub(crate) enum StatementKind {
    /// Also `debugger`, and the place of a hoisted function declaration.
    Empty,
    Expression(Expr),
    Declaration(Declaration),
    Class(Identifier, Box<Class>),
    /// The place of a function declared in a block, where Annex B copies it to the variable of the same name.
    CopyBlockFunction(Identifier),
    Block(Box<Block>),
    If(Expr, Box<Statement>, Option<Box<Statement>>),
    While(Expr, Box<Statement>),
    DoWhile(Box<Statement>, Expr),
    For(Box<For>),
    ForEach(Box<ForEach>),
    Switch(Box<Switch>),
    Continue(Option<Name>),
    Break(Option<Name>),
    Return(Option<Expr>),
    Labelled(Name, Box<Statement>),
    Throw(Expr),
    Try(Box<Try>),
    /// The scope is of kind `With`, and covers the body only.
    With(Expr, Rc<Scope>, Box<Statement>),
}

pub(crate) struct Declaration {
    pub kind: DeclarationKind,
    pub declarators: Vec<(Pattern, Option<Expr>)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DeclarationKind {
    Var,
    Let,
    Const,
    Using,
    AwaitUsing,
}

pub(crate) struct For {
    /// The scope of a lexical `init`, which covers the whole statement.
    pub scope: Option<Rc<Scope>>,
    /// An expression or a declaration.
    pub init: Option<Statement>,
    pub test: Option<Expr>,
    pub update: Option<Expr>,
    pub body: Statement,
}

/// `for…in`, `for…of` and `for await`. Annex B's `for (var x = 1 in o)` becomes a declaration and a loop.
pub(crate) struct ForEach {
    pub kind: ForEachKind,
    /// The scope of a lexical declaration. It also covers `subject`, which sees the names uninitialised.
    pub scope: Option<Rc<Scope>>,
    /// `None` if the target is assigned without a declaration.
    pub declaration: Option<DeclarationKind>,
    pub target: Pattern,
    pub subject: Expr,
    pub body: Statement,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ForEachKind {
    In,
    Of,
    AwaitOf,
}

pub(crate) struct Switch {
    pub subject: Expr,
    /// The statements of all cases, one after another. Its scope covers the tests too, but not `subject`.
    pub body: Block,
    /// Each case's test (`None` for `default`) and the index of its first statement.
    pub cases: Vec<(Option<Expr>, usize)>,
}

pub(crate) struct Try {
    pub body: Block,
    pub catch: Option<Catch>,
    pub finally: Option<Block>,
}

pub(crate) struct Catch {
    /// The parameter and its scope, of kind `Catch`.
    pub parameter: Option<(Pattern, Rc<Scope>)>,
    pub body: Block,
}

/// The target of a declaration or an assignment.
pub(crate) enum Pattern {
    Name(Identifier),
    /// A `Member`, `Index`, `Private` or `SuperMember`; or, in sloppy code, a call, which throws when it is assigned to.
    Expr(Box<Expr>),
    Array(Box<ArrayPattern>),
    Object(Box<ObjectPattern>),
}

pub(crate) struct ArrayPattern {
    /// `None` is an elision.
    pub elements: Vec<Option<PatternElement>>,
    pub rest: Option<Pattern>,
    pub span: Span,
}

pub(crate) struct ObjectPattern {
    pub properties: Vec<(Key, PatternElement)>,
    pub rest: Option<Pattern>,
    pub span: Span,
}

pub(crate) struct PatternElement {
    pub target: Pattern,
    pub default: Option<Expr>,
}

/// The name of a property in a literal, a pattern or a class.
pub(crate) enum Key {
    /// An identifier, a string, or a number or BigInt in its canonical text.
    Fixed(Name),
    Computed(Expr),
    /// Only in classes.
    Private(Name),
}

pub(crate) struct Expr {
    pub kind: ExprKind,
    /// The whole expression, from its first token to its last.
    pub span: Span,
    /// Whether it holds a `yield` or an `await` of the enclosing function.
    pub suspends: bool,
}

pub(crate) enum ExprKind {
    Null,
    Bool(bool),
    Number(f64),
    BigInt(Box<BigInt>),
    String(JsString),
    RegExp {
        pattern: JsString,
        flags: JsString,
    },
    /// The first string, then each substitution with the string after it.
    Template(JsString, Box<[(Expr, JsString)]>),
    /// The first argument of a tagged template, which is a `Call`: the cooked and the raw form of each string.
    TemplateObject(Box<[(Option<JsString>, JsString)]>),
    Array(Box<[Argument]>),
    Object(Box<[Property]>),
    /// An array or an object that is only data, which [`read_data`](super::read_data) reads from the text.
    Data,
    Function(Rc<Function>),
    Class(Box<Class>),
    Name(Name),
    This,
    NewTarget,
    ImportMeta,
    Member(Box<Expr>, Identifier),
    Index(Box<Expr>, Box<Expr>),
    Private(Box<Expr>, Identifier),
    /// `super.name` has a `String` for its key.
    SuperMember(Box<Expr>),
    /// `#name in object`.
    PrivateIn(Identifier, Box<Expr>),
    Call(Box<Expr>, Box<[Argument]>),
    /// `eval(…)`, where the callee is the plain name `eval`.
    EvalCall(Box<Expr>, Box<[Argument]>),
    SuperCall(Box<[Argument]>),
    New(Box<Expr>, Box<[Argument]>),
    ImportCall(ImportPhase, Box<Expr>, Option<Box<Expr>>),
    /// The extent of an optional chain: `a?.b.c` is `Chain(Member(Member(Optional(a), b), c))`.
    Chain(Box<Expr>),
    /// The operand before a `?.`, which ends the nearest `Chain` if it is null or undefined.
    Optional(Box<Expr>),
    Unary(UnaryOp, Box<Expr>),
    /// The target is a `Name` or what `Pattern::Expr` allows.
    Update {
        increment: bool,
        prefix: bool,
        target: Box<Expr>,
    },
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    Logical(LogicalOp, Box<Expr>, Box<Expr>),
    Conditional(Box<Expr>, Box<Expr>, Box<Expr>),
    Assign(Box<Pattern>, Box<Expr>),
    /// `+=` and the like. The target is as in `Update`.
    Compound(BinaryOp, Box<Expr>, Box<Expr>),
    LogicalAssign(LogicalOp, Box<Expr>, Box<Expr>),
    /// The comma operator, flattened.
    Sequence(Box<[Expr]>),
    Yield(Option<Box<Expr>>),
    YieldAll(Box<Expr>),
    Await(Box<Expr>),
}

/// An argument of a call, or an element of an array literal.
pub(crate) enum Argument {
    Value(Expr),
    Spread(Expr),
    /// Only in array literals.
    Hole,
}

pub(crate) enum Property {
    /// Also the shorthand form.
    Value(Key, Expr),
    Method(Key, MethodKind, Rc<Function>),
    Spread(Expr),
    /// `__proto__: value`.
    Prototype(Expr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MethodKind {
    Method,
    Getter,
    Setter,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UnaryOp {
    Minus,
    Plus,
    Not,
    BitNot,
    TypeOf,
    Void,
    Delete,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    ShiftRightUnsigned,
    Equal,
    NotEqual,
    StrictEqual,
    StrictNotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    In,
    InstanceOf,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LogicalOp {
    And,
    Or,
    Coalesce,
}

pub(crate) struct Function {
    pub kind: FunctionKind,
    pub is_async: bool,
    pub is_generator: bool,
    pub strict: bool,
    /// Whether its scope binds `%function`.
    pub uses_home: bool,
    pub name: FunctionName,
    /// The text that `toString` gives: for a constructor, the whole class.
    pub span: Span,
    /// The `length` property.
    pub length: u32,
    pub(super) contents: OnceCell<Box<Contents>>,
    pub(super) deferred: Option<Deferred>,
}

/// The parameters and the body of a function.
pub(crate) struct Contents {
    /// Of kind `Function`.
    pub scope: Rc<Scope>,
    pub parameters: Vec<PatternElement>,
    pub rest: Option<Pattern>,
    /// If the parameters hold expressions, the body has its own scope of kind `Body`. If not, `body.scope` is `None`
    /// and its declarations are in `scope`. An arrow's expression is a `Return`.
    pub body: Block,
    pub strict: bool,
    /// Nothing, if it was parsed with the code around it.
    pub size: Size,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FunctionKind {
    Normal,
    Arrow,
    /// Also getters and setters.
    Method,
    BaseConstructor,
    DerivedConstructor,
    /// A method that the engine makes to define fields or to run a static block.
    ClassInitializer,
}

/// Where a function or a class gets its `name` property from.
#[derive(Clone)]
pub(crate) enum FunctionName {
    /// Its own or an inferred name, with any `get ` or `set `; empty if it has none.
    Known(JsString),
    /// The computed key of the property, method or field whose value it directly is.
    FromKey,
}

pub(crate) struct Class {
    pub name: FunctionName,
    /// The class's own name and the scope, of kind `ClassName`, that binds it as a `Const`. It covers the heritage.
    pub own_name: Option<(Identifier, Rc<Scope>)>,
    pub heritage: Option<Expr>,
    /// Of kind `ClassBody`. It covers everything between the braces.
    pub scope: Rc<Scope>,
    /// Has an empty body if `has_constructor` is false.
    pub constructor: Rc<Function>,
    pub has_constructor: bool,
    /// In source order.
    pub elements: Vec<ClassElement>,
    /// The scope, of kind `Function`, in which the initialisers of all instance fields run.
    pub instance_scope: Rc<Scope>,
    pub span: Span,
}

pub(crate) struct ClassElement {
    pub is_static: bool,
    pub kind: ClassElementKind,
    /// The key, or the word `static` of a block.
    pub span: Span,
}

pub(crate) enum ClassElementKind {
    Method(Key, MethodKind, Rc<Function>),
    Field(Rc<Field>),
    /// Of kind `ClassInitializer`.
    StaticBlock(Rc<Function>),
}

pub(crate) struct Field {
    /// A computed key is evaluated in the class body's scope.
    pub key: Key,
    /// For a computed key, the `Internal` binding in the class body's scope that keeps it (`%key0`, `%key1`, …).
    pub key_binding: Option<Name>,
    /// The scope of `value`: the class's `instance_scope`, or for a static field a `Function` scope of its own.
    pub scope: Rc<Scope>,
    pub value: Option<Expr>,
    /// The key.
    pub span: Span,
}
