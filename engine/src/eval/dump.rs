//! Shows the tree that a text would run from.

use super::script::refuse;
use crate::syntax::{self, Terms, dump};
use crate::{Completion, Context, Source};

/// How [`Context::dump_tree`] reads a text.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum TreeGoal<'a> {
    Script,
    Module,
    /// The body of a function with these parameters.
    Function(&'a [&'a str]),
}

impl Context {
    /// An outline of the text's tree and scopes, for work on the engine. Its form may change in any release.
    #[doc(hidden)]
    pub fn dump_tree(&mut self, source: &Source, goal: TreeGoal<'_>) -> Completion<String> {
        let (text, mut terms) = (source.text(), Terms::of(self));
        terms.is_eager = true;
        match goal {
            TreeGoal::Script => syntax::parse_script(&terms, text).map(|script| dump::dump_block(&script.body)),
            TreeGoal::Module => syntax::parse_module(&terms, text).map(|module| dump::dump_block(&module.body)),
            TreeGoal::Function(names) => {
                syntax::parse_function_body(&terms, text, names).map(|it| dump::dump_function(&it))
            }
        }
        .map_err(|error| refuse(self, source, &error))
    }
}
