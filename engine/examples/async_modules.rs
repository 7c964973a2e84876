//! Loads a module's imports later, as a network would, and settles a promise from the host.

use std::cell::RefCell;
use std::rc::Rc;

use espalier_engine::{Completion, Context, Error, ImportRequest, Module, ModuleLoader, Promise, Source, key};

/// Notes each request, and answers none at once.
#[derive(Default)]
struct Inbox(RefCell<Vec<ImportRequest>>);

impl ModuleLoader for Inbox {
    fn load(&self, _cx: &mut Context, request: &ImportRequest) -> Completion<Option<Module>> {
        self.0.borrow_mut().push(request.clone());
        Ok(None)
    }
}

fn main() -> Result<(), Error> {
    let inbox = Rc::new(Inbox::default());
    let mut cx = Context::builder().module_loader(inbox.clone()).build();
    let quantity = Promise::new(&mut cx);
    cx.define_global("quantity", quantity.as_value())?;

    let main = Source::new("main", "import { price } from 'prices'; export const total = price * (await quantity);");
    let main = cx.enter(|cx| Module::parse(cx, &main))?;
    let end = cx.enter(|cx| {
        let end = main.run(cx)?;
        cx.run_jobs()?;
        for request in inbox.0.take() {
            let module = Module::parse(cx, &Source::new("prices", "export const price = 14;"))?;
            request.finish(cx, Ok(module))?;
        }
        quantity.resolve(cx, 3)?;
        Ok(end)
    })?;

    cx.settle(end.as_value())?;
    println!("total: {:?}", cx.enter(|cx| main.namespace(cx).get(cx, key!("total")))?);
    Ok(())
}
