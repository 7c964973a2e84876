//! Runs code in a runtime whose output is kept.

use std::cell::RefCell;
use std::rc::Rc;

use espalier_runtime::{Builder, Program, Runtime};

pub struct Captured {
    runtime: Runtime,
    written: Rc<RefCell<Vec<u8>>>,
}

impl Captured {
    pub fn new(builder: Builder) -> Self {
        let written = Rc::<RefCell<Vec<u8>>>::default();
        let sink = Rc::clone(&written);
        Self { runtime: builder.output(move |_, bytes| sink.borrow_mut().extend(bytes)).build(), written }
    }

    /// Runs `code`, which may import and await, to its end. It must not fail.
    #[track_caller]
    pub fn run(&mut self, code: &str) {
        if let Err(stop) = self.runtime.run(&Program::text("test.mjs", code)) {
            panic!("{}{}", self.text(), stop.report(self.runtime.context(), false));
        }
    }

    /// All that has been written to both streams.
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.written.borrow()).into_owned()
    }
}
