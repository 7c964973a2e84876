//! The runtime: a context with the host's globals, modules and event loop.

use espalier_engine::Context;

use crate::grants::Grant;
use crate::output::{self, Sink, Stream};

/// Says what a [`Runtime`]'s scripts may do. By default they reach nothing but standard output and error.
#[derive(Default)]
#[must_use]
pub struct Builder {
    files: bool,
    network: bool,
    environment: bool,
    sink: Option<Sink>,
}

impl Builder {
    /// Lets scripts read and write files, and load modules from them.
    pub fn allow_files(self, files: bool) -> Self {
        Self { files, ..self }
    }

    /// Lets scripts use the network.
    pub fn allow_network(self, network: bool) -> Self {
        Self { network, ..self }
    }

    /// Lets scripts see environment variables, the working folder, standard input, and facts about the machine.
    pub fn allow_environment(self, environment: bool) -> Self {
        Self { environment, ..self }
    }

    /// Grants files, the network and the environment.
    pub fn allow_all(self) -> Self {
        self.allow_files(true).allow_network(true).allow_environment(true)
    }

    /// Hands what scripts write to `sink`, in place of the process's standard output and error.
    pub fn output(self, sink: impl FnMut(Stream, &[u8]) + 'static) -> Self {
        Self { sink: Some(Box::new(sink)), ..self }
    }

    /// The runtime, which stays on this thread.
    #[must_use]
    pub fn build(self) -> Runtime {
        let mut cx = Context::new();
        Grant::Files.set(&mut cx, self.files);
        Grant::Network.set(&mut cx, self.network);
        Grant::Environment.set(&mut cx, self.environment);
        if let Some(sink) = self.sink {
            output::redirect(&mut cx, sink);
        }
        crate::globals::install(&mut cx).expect("a fresh global object takes new properties");
        Runtime { cx }
    }
}

/// A JavaScript context with the host's globals, modules and event loop.
pub struct Runtime {
    cx: Context,
}

impl Runtime {
    /// A builder that grants nothing.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// The engine's context, for setting limits, adding globals and calling functions.
    pub fn context(&mut self) -> &mut Context {
        &mut self.cx
    }
}

impl Drop for Runtime {
    fn drop(&mut self) {
        output::flush();
    }
}
