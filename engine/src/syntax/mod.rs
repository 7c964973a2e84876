//! The front end: source text to a checked, scope-resolved tree. `docs/syntax.md` explains the steps.

mod clauses;
mod convert;
pub(crate) mod cost;
mod deferred;
mod dismantle;
pub(crate) mod dump;
mod error;
mod locate;
mod messages;
mod outline;
mod parse;
mod patch;
mod piece;
mod recognizer;
mod repair;
mod resolver;
mod scanner;
pub(crate) mod scope;
mod screen;
mod shortcuts;
mod stack;
mod terms;
#[cfg(test)]
mod tests;
mod text;
mod tokens;
pub(crate) mod tree;

use std::rc::Rc;

pub(crate) use self::error::{Parsed, SyntaxError};
use self::parse::{Goal, outline, parse, parse_eagerly};
use self::recognizer::Doubt;
pub(crate) use self::recognizer::data::{Datum, read as read_data};
use self::scope::{Scope, ScopeKind};
pub(crate) use self::terms::Terms;
use self::tree::{Function, FunctionName, Module, Script, Span};
use crate::value::{JsString, StringBuilder};

/// <https://tc39.es/ecma262/#sec-parse-script>
pub(crate) fn parse_script(terms: &Terms<'_>, text: &JsString) -> Result<Script, SyntaxError> {
    parse(text, Goal::Script, None, terms, |converter, body| converter.script(body, ScopeKind::Script, None))
}

/// <https://tc39.es/ecma262/#sec-parsemodule>
pub(crate) fn parse_module(terms: &Terms<'_>, text: &JsString) -> Result<Module, SyntaxError> {
    parse(text, Goal::Module, None, terms, |converter, body| converter.module(body))
}

/// Parses the code of an `eval`. `caller` is the scope of a direct call, and `strict` whether that call is strict.
///
/// <https://tc39.es/ecma262/#sec-performeval>
pub(crate) fn parse_eval(
    terms: &Terms<'_>,
    text: &JsString,
    caller: Option<Rc<Scope>>,
    strict: bool,
) -> Result<Script, SyntaxError> {
    parse(text, Goal::Eval { strict }, caller.as_deref(), terms, |converter, body| {
        converter.script(body, ScopeKind::Eval, caller.clone())
    })
}

/// Assembles and parses the source of `new Function` and its relatives.
///
/// <https://tc39.es/ecma262/#sec-createdynamicfunction>
pub(crate) fn parse_dynamic_function(
    terms: &Terms<'_>,
    parameters: &JsString,
    body: &JsString,
    is_async: bool,
    is_generator: bool,
) -> Result<(JsString, Rc<Function>), SyntaxError> {
    let mut text = StringBuilder::with_capacity(parameters.len() + body.len() + 40);
    text.push_str(if is_async { "async function" } else { "function" });
    text.push_str(if is_generator { "* anonymous(" } else { " anonymous(" });
    text.push(parameters);
    let brace = text.len() as u32 + 3;
    text.push_str("\n) {\n");
    text.push(body);
    text.push_str("\n}");
    let text = text.into_string();

    let whole = Span { start: 0, end: text.len() as u32 };
    if let Ok(outline) = outline(&text, Goal::Script, None, terms)
        && outline.function(0).is_some_and(|(span, function)| function.body_start == brace && span.end == whole.end)
    {
        let outer = Rc::new(Scope::new(ScopeKind::Script, None));
        let name = FunctionName::Known(JsString::intern("anonymous"));
        return Ok((text, Rc::new(Function::deferred(&outline, 0, outer, name, whole))));
    }
    let function = parse_eagerly(&text, Doubt::Anywhere, Goal::Script, terms, &|converter, body| {
        converter.dynamic_function(body, brace)
    })?;
    Ok((text, function))
}

/// Parses a whole file as the body of a function with these parameters, as CommonJS does.
pub(crate) fn parse_function_body(
    terms: &Terms<'_>,
    text: &JsString,
    parameters: &[&str],
) -> Result<Rc<Function>, SyntaxError> {
    parse_function_body_within(terms, text, parameters, 0)
}

/// As [`parse_function_body`], inside so many `with` statements.
pub(crate) fn parse_function_body_within(
    terms: &Terms<'_>,
    text: &JsString,
    parameters: &[&str],
    withs: usize,
) -> Result<Rc<Function>, SyntaxError> {
    parse(text, Goal::FunctionBody, None, terms, |converter, body| converter.wrapped_function(body, parameters, withs))
}

/// Parses input to the REPL: a script that may `await` and `import` at its top level.
pub(crate) fn parse_interactive(terms: &Terms<'_>, text: &JsString) -> Result<Script, SyntaxError> {
    parse(text, Goal::Interactive, None, terms, |converter, body| converter.script(body, ScopeKind::Script, None))
        .or_else(|error| {
            // `await` may be an ordinary name.
            if error.incomplete { Err(error) } else { parse_script(terms, text).map_err(|_| error) }
        })
}
