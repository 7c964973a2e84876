//! Code that a host parses once and runs where it likes: scripts for any realm, and functions inside objects.

use std::rc::Rc;

use super::code::{Code, Unit};
use super::environment::Environment;
use super::nodes;
use super::script::{declare_globals, parse_source, run_program};
use crate::heap::{Slot, Weight};
use crate::syntax::{self, tree};
use crate::{Completion, Context, Object, Source, Value};

/// A classic script that has been parsed, and can run any number of times in any realm.
#[derive(Clone)]
pub struct Script {
    source: Source,
    parsed: Rc<(tree::Script, Weight)>,
}

impl Script {
    /// Parses a script, or throws its SyntaxError.
    pub fn parse(cx: &mut Context, source: &Source) -> Completion<Self> {
        let tree = parse_source(cx, source, |terms| syntax::parse_script(terms, source.text()))?;
        let weight = Weight::new(tree.size.kept());
        Ok(Self { source: source.clone(), parsed: Rc::new((tree, weight)) })
    }

    /// Runs it in the current realm, as [`Context::run_script`] does.
    pub fn run(&self, cx: &mut Context) -> Completion<Value> {
        let tree = &self.parsed.0;
        cx.check_interrupt()?;
        declare_globals(cx, &self.source, tree, false)?;
        let unit = Unit::new(cx, &self.source, None, tree.size);
        let code = Code::of_program(&unit, nodes::build_script(cx, &unit, tree, None), false);
        cx.entered(|cx| run_program(cx, &code, Value::undefined_ref()))
    }
}

impl Context {
    /// As [`compile_function`](Self::compile_function), inside a `with` for each of `scopes`, from the outermost. Its
    /// `toString()` has a head and braces.
    pub fn compile_function_within(
        &mut self,
        source: &Source,
        parameters: &[&str],
        scopes: &[Object],
    ) -> Completion<Object> {
        let function = parse_source(self, source, |terms| {
            syntax::parse_function_body_within(terms, source.text(), parameters, scopes.len())
        })?;
        source.function_head().get_or_init(|| format!("function ({}) {{\n", parameters.join(", ")));
        let code = Code::of_function(&Unit::of_function(self, source, &function), &function, None);
        let environment =
            scopes.iter().fold(Value::UNDEFINED, |outer, scope| Environment::create(&outer, 1, |_| Slot::new(scope)));
        Ok(code.close_over(code.closure_shape(self), &environment, Value::undefined_ref()))
    }
}
