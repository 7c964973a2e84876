//! Runs text as a script, an `eval` or a function, and declares what that adds to the global scope.

use std::rc::Rc;

use super::code::{Code, Unit};
use super::nodes::{self, InstanceElements};
use super::{Frame, Variable};
use crate::builtins::error;
use crate::heap::{Gc, traced};
use crate::object::{Family, Shape, next_epoch};
use crate::syntax::scope::{BindingKind, Scope};
use crate::syntax::tree::{Function, Script};
use crate::syntax::{self, Parsed, SyntaxError, Terms};
use crate::{
    Attributes, Call, CallSite, Completion, Context, Descriptor, ErrorKind, Intrinsic, JsString, Object, Promise,
    PropertyKey, Realm, Source, Thrown, Value,
};

/// A top-level `let`, `const` or `class` of a script.
#[derive(Clone)]
pub(crate) struct GlobalLexical {
    pub(super) variable: Variable,
    pub(super) is_constant: bool,
    /// Whether an entry at a prompt has declared it, so that a later one may declare it again.
    pub(super) is_replaceable: bool,
}
traced!(GlobalLexical { variable });

/// What became of one entry at an interactive prompt.
pub enum Entry {
    /// It has run, and this is its value.
    Finished(Value),
    /// It has a top-level `await`. The promise gives an array whose one element is the entry's value.
    Awaiting(Promise),
}

pub(super) fn refuse(cx: &mut Context, source: &Source, error: &SyntaxError) -> Thrown {
    let kind = if error.too_deep { ErrorKind::Range } else { ErrorKind::Syntax };
    let site = CallSite::at(source, error.span.start..error.span.end);
    let error = error::create_at(cx, kind, error.message.as_str().into(), site);
    cx.throw(error)
}

/// Parses a source or a part of it, and throws its SyntaxError.
pub(super) fn parse_source<T>(
    cx: &mut Context,
    source: &Source,
    parse: impl Fn(&Terms<'_>) -> Parsed<T>,
) -> Completion<T> {
    cx.parse(parse)?.map_err(|error| refuse(cx, source, &error))
}

pub(super) fn run_program(cx: &mut Context, code: &Rc<Code>, environment: &Value) -> Completion<Value> {
    as_function(code, environment).call(cx, Value::undefined_ref(), &[])
}

pub(super) fn as_function(code: &Rc<Code>, environment: &Value) -> Object {
    code.close_over(Shape::root(None, Family::FRESH_FUNCTION), environment, Value::undefined_ref())
}

impl Context {
    /// Runs a classic script in the current realm, and gives its completion value. It does not run jobs.
    pub fn run_script(&mut self, source: &Source) -> Completion<Value> {
        let script = parse_source(self, source, |terms| syntax::parse_script(terms, source.text()))?;
        self.run_global(source, script, false)
    }

    /// Throws the SyntaxError of a classic script, if it has one, and runs nothing.
    pub fn check_script(&mut self, source: &Source) -> Completion<()> {
        parse_source(self, source, |terms| syntax::parse_script(terms, source.text())).map(drop)
    }

    /// Runs what was typed at a prompt: a script that may `await`, `import`, and declare a name again.
    pub fn run_entry(&mut self, source: &Source) -> Completion<Entry> {
        let script = parse_source(self, source, |terms| syntax::parse_interactive(terms, source.text()))?;
        let awaits = script.awaits;
        let value = self.run_global(source, script, true)?;
        Ok(Promise::from_value(&value).filter(|_| awaits).map_or(Entry::Finished(value), Entry::Awaiting))
    }

    /// Whether `text` is a whole [entry](Self::run_entry), or needs more lines. `None` if no more lines could mend it.
    pub fn entry_is_whole(&self, text: &str) -> Option<bool> {
        syntax::parse_interactive(&Terms::of(self), &text.into())
            .map_or_else(|error| error.incomplete.then_some(false), |_| Some(true))
    }

    /// After an [entry](Self::run_entry) has failed, makes the names that it did not get to initialise plain variables.
    pub fn abandon_entry(&mut self) {
        for lexical in self.realm.0.lexicals.borrow_mut().values_mut().filter(|it| it.variable.get().is_none()) {
            lexical.variable.set(Value::UNDEFINED);
            lexical.is_constant = false;
        }
    }

    /// The top-level `let`, `const` and `class` of scripts, which are global but not properties of the global object.
    pub fn global_lexicals(&self) -> Vec<(JsString, Value)> {
        let lexicals = self.realm.0.read().lexicals.borrow();
        lexicals.iter().map(|(name, lexical)| (name.clone(), lexical.variable.get().into())).collect()
    }

    /// A sloppy function of the global scope whose body is the whole source, as a CommonJS module is.
    pub fn compile_function(&mut self, source: &Source, parameters: &[&str]) -> Completion<Object> {
        let function =
            parse_source(self, source, |terms| syntax::parse_function_body(terms, source.text(), parameters))?;
        Ok(global_function(self, source, &function))
    }

    fn run_global(&mut self, source: &Source, script: Script, may_redeclare: bool) -> Completion<Value> {
        self.check_interrupt()?;
        if may_redeclare {
            forget_names(self, &script)?;
        }
        declare_globals(self, source, &script, may_redeclare)?;
        let unit = Unit::new(self, source, None, script.size);
        let code = Code::of_program(&unit, nodes::build_script(self, &unit, &script, None), script.awaits);
        drop(script);
        self.entered(|cx| run_program(cx, &code, Value::undefined_ref()))
    }
}

fn global_function(cx: &mut Context, source: &Source, function: &Rc<Function>) -> Object {
    let code = Code::of_function(&Unit::of_function(cx, source, function), function, None);
    code.close_over(code.closure_shape(cx), Value::undefined_ref(), Value::undefined_ref())
}

/// Lets a prompt's entry declare names that earlier ones have declared in another way.
fn forget_names(cx: &mut Context, script: &Script) -> Completion<()> {
    let functions = script.body.functions.iter().map(|(name, _)| name);
    for name in script.lexicals.iter().map(|(name, _)| name).chain(&script.vars).chain(functions) {
        let mut lexicals = cx.realm.0.lexicals.borrow_mut();
        // Code that has run may hold the value of a script's constant, and counts on the realm to keep it alive.
        if let Some(old) = lexicals.remove(&name.name).filter(|old| old.is_constant && !old.is_replaceable) {
            cx.realm.0.replaced_lexicals.borrow_mut().push(old);
        }
    }
    next_epoch();
    cx.poll()
}

/// <https://tc39.es/ecma262/#sec-globaldeclarationinstantiation>, and the same part of an `eval`. The code itself
/// assigns the functions.
pub(super) fn declare_globals(cx: &mut Context, source: &Source, script: &Script, deletable: bool) -> Completion<()> {
    let global = cx.global_for_declarations();
    let is_lexical = |cx: &Context, name: &JsString| cx.realm.0.read().lexicals.borrow().contains_key(name);
    let functions = script.body.functions.iter().map(|(name, _)| name);
    let variables = functions.clone().chain(&script.vars).map(|name| (name, false));
    for (name, is_new_lexical) in script.lexicals.iter().map(|(name, _)| (name, true)).chain(variables) {
        let is_fixed = || global.ordinary_attributes(&(&name.name).into()).is_some_and(|found| !found.configurable());
        if is_lexical(cx, &name.name) || is_new_lexical && is_fixed() {
            let message = format!("Identifier '{}' has already been declared", name.name);
            return Err(refuse(
                cx,
                source,
                &SyntaxError { message, span: name.span, too_deep: false, incomplete: false },
            ));
        }
    }
    for (name, is_function) in
        functions.clone().map(|name| (name, true)).chain(script.vars.iter().map(|name| (name, false)))
    {
        match global.ordinary_attributes(&(&name.name).into()) {
            Some(found) if is_function && !found.configurable() && !(found.writable() && found.enumerable()) => {
                return Err(cx.type_error(format!("Cannot redefine property: {}", name.name)));
            }
            None if !global.ordinary_is_extensible() => {
                return Err(cx.type_error(format!("Cannot add property {}, object is not extensible", name.name)));
            }
            _ => {}
        }
    }

    let attributes = Attributes::ALL.with(Attributes::CONFIGURABLE, deletable);
    for name in functions {
        let key = PropertyKey::from(&name.name);
        if global.ordinary_attributes(&key).is_none_or(Attributes::configurable) {
            global.insert(&key, Value::UNDEFINED, attributes);
        }
    }
    for name in script.block_function_vars.iter().chain(script.vars.iter().map(|name| &name.name)) {
        if !is_lexical(cx, name) && global.ordinary_attributes(&name.into()).is_none() {
            global.try_define(cx, &name.into(), Descriptor::data(Value::UNDEFINED, attributes))?;
        }
    }
    for (name, kind) in &script.lexicals {
        let lexical = GlobalLexical {
            variable: Variable::new(Value::HOLE),
            is_constant: *kind == BindingKind::Const,
            is_replaceable: deletable,
        };
        cx.realm.0.lexicals.borrow_mut().insert(name.name.clone(), lexical);
        next_epoch();
    }
    Ok(())
}

/// Where a direct `eval` is.
pub(super) struct EvalSite {
    pub scope: Option<Rc<Scope>>,
    pub strict: bool,
    pub instance_elements: Option<Rc<InstanceElements>>,
}

/// <https://tc39.es/ecma262/#sec-performeval>. `caller` is the unit and the environment of a direct call.
pub(super) fn eval(
    cx: &mut Context,
    text: &Value,
    site: &EvalSite,
    caller: Option<(&Gc<Unit>, &Value)>,
) -> Completion<Value> {
    let Some(text) = text.as_string() else { return Ok(text.clone()) };
    let (source, script) = parse_for_eval(cx, text, site)?;
    run_for_eval(cx, &source, script, site, caller)
}

fn parse_for_eval(cx: &mut Context, text: &JsString, site: &EvalSite) -> Completion<(Source, Script)> {
    check_code_from_strings(cx)?;
    let source = dynamic_source(text.clone());
    let script = parse_source(cx, &source, |terms| syntax::parse_eval(terms, text, site.scope.clone(), site.strict))?;
    Ok((source, script))
}

fn run_for_eval(
    cx: &mut Context,
    source: &Source,
    script: Script,
    site: &EvalSite,
    caller: Option<(&Gc<Unit>, &Value)>,
) -> Completion<Value> {
    if !script.strict && site.scope.as_deref().and_then(nodes::variable_scope).is_none() {
        declare_globals(cx, source, &script, true)?;
    }
    let unit = Unit::new(cx, source, caller.and_then(|(unit, _)| unit.read().module.clone()), script.size);
    let built = nodes::build_script(cx, &unit, &script, site.instance_elements.clone());
    drop(script);
    run_program(cx, &Code::of_program(&unit, built, false), caller.map_or(Value::undefined_ref(), |(_, scope)| scope))
}

/// <https://tc39.es/ecma262/#sec-hostensurecancompilestrings>
fn check_code_from_strings(cx: &mut Context) -> Completion<()> {
    if cx.realm.0.read().refuses_code_from_strings.get() {
        return Err(cx.throw_error(ErrorKind::Eval, "Code generation from strings disallowed for this context"));
    }
    Ok(())
}

/// Code from a string imports as the code that ran it does.
fn dynamic_source(text: JsString) -> Source {
    Source::evaluated(
        text,
        Frame::innermost().and_then(|frame| Some(frame.callee().as_closure()?.code.unit().source.clone())),
    )
}

/// The whole body of the global `eval`.
pub(crate) fn indirect_eval(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    eval(cx, call.arg(0), &EvalSite { scope: None, strict: false, instance_elements: None }, None)
}

/// An indirect `eval` in `realm`, which gives its value or its exception. A syntax error is the current realm's.
pub(crate) fn eval_in_realm(cx: &mut Context, text: &JsString, realm: &Realm) -> Completion<Result<Value, Value>> {
    let site = EvalSite { scope: None, strict: false, instance_elements: None };
    let (source, script) = parse_for_eval(cx, text, &site)?;
    cx.attempt(|cx| cx.in_realm(realm, |cx| run_for_eval(cx, &source, script, &site, None)))
}

/// <https://tc39.es/ecma262/#sec-createdynamicfunction>: the whole body of `Function` and its three siblings.
pub(crate) fn dynamic_function(
    cx: &mut Context,
    call: Call<'_>,
    is_async: bool,
    is_generator: bool,
) -> Completion<Value> {
    check_code_from_strings(cx)?;
    let (body, names) = call.args().split_last().map_or((None, &[][..]), |(body, names)| (Some(body), names));
    let mut parameters = crate::value::StringBuilder::default();
    for (index, name) in names.iter().enumerate() {
        parameters.push_str(if index == 0 { "" } else { "," });
        parameters.push(&name.to_string(cx)?);
    }
    let parameters = parameters.finish(cx)?;
    let body = body.map_or(Ok(JsString::empty()), |body| body.to_string(cx))?;
    cx.check_string_length(parameters.len() + body.len() + 64)?;
    let (text, function) =
        cx.parse(|terms| syntax::parse_dynamic_function(terms, &parameters, &body, is_async, is_generator))?.map_err(
            |error| cx.throw_error(if error.too_deep { ErrorKind::Range } else { ErrorKind::Syntax }, &error.message),
        )?;
    let source = dynamic_source(text);
    let function = global_function(cx, &source, &function);
    if let Some(new_target) = call.new_target().filter(|&new_target| new_target != call.callee) {
        let default = Intrinsic::function_prototype(is_async, is_generator);
        function.replace_prototype(Some(&new_target.prototype_for_instances(cx, default)?));
    }
    Ok(function.into())
}
