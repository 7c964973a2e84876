//! The front end: source text to a checked, scope-resolved tree. `docs/syntax.md` explains the steps.

mod clauses;
mod convert;
pub(crate) mod cost;
mod dismantle;
pub(crate) mod dump;
mod error;
mod locate;
mod messages;
mod parse;
mod patch;
mod repair;
mod resolver;
mod scanner;
pub(crate) mod scope;
mod screen;
mod shortcuts;
mod stack;
#[cfg(test)]
mod tests;
mod text;
mod tokens;
pub(crate) mod tree;

use std::rc::Rc;

pub(crate) use self::error::SyntaxError;
pub(crate) use self::parse::Dialect;
use self::parse::{Goal, parse};
use self::scope::{Scope, ScopeKind};
use self::tree::{Function, Module, Script};
use crate::Context;
use crate::value::JsString;

impl Context {
    pub(crate) fn dialect(&self) -> Dialect {
        if self.has_proposals() { Dialect::Proposals } else { Dialect::Standard }
    }
}

/// <https://tc39.es/ecma262/#sec-parse-script>
pub(crate) fn parse_script(dialect: Dialect, text: &JsString) -> Result<Script, SyntaxError> {
    parse(text, Goal::Script, dialect, |converter, body| converter.script(body, ScopeKind::Script, None))
}

/// <https://tc39.es/ecma262/#sec-parsemodule>
pub(crate) fn parse_module(dialect: Dialect, text: &JsString) -> Result<Module, SyntaxError> {
    parse(text, Goal::Module, dialect, |converter, body| converter.module(body))
}

/// Parses the code of an `eval`. `caller` is the scope of a direct call, and `strict` whether that call is strict.
///
/// <https://tc39.es/ecma262/#sec-performeval>
pub(crate) fn parse_eval(
    dialect: Dialect,
    text: &JsString,
    caller: Option<Rc<Scope>>,
    strict: bool,
) -> Result<Script, SyntaxError> {
    parse(text, Goal::Eval { strict }, dialect, |converter, body| {
        converter.script(body, ScopeKind::Eval, caller.clone())
    })
}

/// Assembles and parses the source of `new Function` and its relatives.
///
/// <https://tc39.es/ecma262/#sec-createdynamicfunction>
pub(crate) fn parse_dynamic_function(
    dialect: Dialect,
    parameters: &JsString,
    body: &JsString,
    is_async: bool,
    is_generator: bool,
) -> Result<(JsString, Rc<Function>), SyntaxError> {
    let head =
        format!("{}function{} anonymous(", if is_async { "async " } else { "" }, if is_generator { "*" } else { "" });
    let mut units: Vec<u16> = head.encode_utf16().collect();
    units.extend(parameters.to_utf16());
    units.extend("\n) ".encode_utf16());
    let brace = units.len();
    units.extend("{\n".encode_utf16());
    units.extend(body.to_utf16());
    units.extend("\n}".encode_utf16());
    let text = JsString::from_utf16(&units);
    let function =
        parse(&text, Goal::Script, dialect, |converter, body| converter.dynamic_function(body, brace as u32))?;
    Ok((text, function))
}

/// Parses a whole file as the body of a function with these parameters, as CommonJS does.
pub(crate) fn parse_function_body(
    dialect: Dialect,
    text: &JsString,
    parameters: &[&str],
) -> Result<Rc<Function>, SyntaxError> {
    parse_function_body_within(dialect, text, parameters, 0)
}

/// As [`parse_function_body`], inside so many `with` statements.
pub(crate) fn parse_function_body_within(
    dialect: Dialect,
    text: &JsString,
    parameters: &[&str],
    withs: usize,
) -> Result<Rc<Function>, SyntaxError> {
    parse(text, Goal::Script, dialect, |converter, body| converter.wrapped_function(body, parameters, withs))
}

/// Parses input to the REPL: a script that may `await` and `import` at its top level.
pub(crate) fn parse_interactive(dialect: Dialect, text: &JsString) -> Result<Script, SyntaxError> {
    parse(text, Goal::Interactive, dialect, |converter, body| converter.script(body, ScopeKind::Script, None)).or_else(
        |error| {
            // `await` may be an ordinary name.
            if error.incomplete { Err(error) } else { parse_script(dialect, text).map_err(|_| error) }
        },
    )
}
