//! Shows the tree that a text would run from.

use super::script::parse_source;
use crate::syntax::{self, dump};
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
        let text = source.text();
        let was_eager = std::mem::replace(&mut self.parses_eagerly, true);
        let outline = parse_source(self, source, |terms| match goal {
            TreeGoal::Script => syntax::parse_script(terms, text).map(|script| dump::dump_block(&script.body)),
            TreeGoal::Module => syntax::parse_module(terms, text).map(|module| dump::dump_block(&module.body)),
            TreeGoal::Function(names) => {
                syntax::parse_function_body(terms, text, names).map(|it| dump::dump_function(&it))
            }
        });
        self.parses_eagerly = was_eager;
        outline
    }
}
