//! Sets up a context.

use std::rc::Rc;

use crate::{Context, ModuleLoader};

/// The settings of a [`Context`] that is yet to be made.
#[derive(Default)]
#[must_use]
pub struct ContextBuilder {
    max_heap: Option<usize>,
    tail_calls: bool,
    proposals: bool,
    loader: Option<Rc<dyn ModuleLoader>>,
}

impl Context {
    /// Starts to set up a context.
    pub fn builder() -> ContextBuilder {
        ContextBuilder::default()
    }
}

impl ContextBuilder {
    /// See [`Context::set_max_heap`].
    pub fn max_heap(self, bytes: usize) -> Self {
        Self { max_heap: Some(bytes), ..self }
    }

    /// See [`Context::set_tail_calls`].
    pub fn tail_calls(self, tail_calls: bool) -> Self {
        Self { tail_calls, ..self }
    }

    /// See [`Context::set_proposals`].
    pub fn proposals(self, proposals: bool) -> Self {
        Self { proposals, ..self }
    }

    /// Lets scripts import what `loader` provides. Without one, every import fails.
    pub fn module_loader(self, loader: Rc<dyn ModuleLoader>) -> Self {
        Self { loader: Some(loader), ..self }
    }

    /// Makes the context.
    pub fn build(self) -> Context {
        let mut cx = Context::new();
        cx.set_tail_calls(self.tail_calls);
        cx.set_proposals(self.proposals);
        self.max_heap.into_iter().for_each(|bytes| cx.set_max_heap(bytes));
        self.loader.into_iter().for_each(|loader| cx.set_module_loader(loader));
        cx
    }
}
