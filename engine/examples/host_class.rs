//! Gives a script a Rust function and a Rust class, and reads its error.

use std::cell::Cell;

use espalier_engine::{Context, Error, Value};

fn main() -> Result<(), Error> {
    let mut cx = Context::new();

    let print = cx.closure("print", 1, &[], |cx, call| {
        println!("{}", call.arg(0).to_string(cx)?);
        Ok(Value::UNDEFINED)
    });
    cx.define_global("print", print)?;

    let counter = cx
        .class("Counter", 1, |cx, call| Ok(Cell::new(call.arg(0).to_number(cx)?)))
        .method("add", 1, |cx, count, call| {
            let step = call.arg(0).to_number(cx)?;
            count.set(count.get() + step);
            Ok(call.this().clone())
        })
        .getter("value", |_, count| Ok(count.get().into()))
        .build();
    cx.define_global("Counter", counter)?;

    cx.eval(
        "class Clicks extends Counter { click() { return this.add(1); } } print(new Clicks(40).click().click().value)",
    )?;

    if let Err(error) = cx.eval("try { null.x } catch (cause) { throw new Error('no luck', { cause }) }") {
        println!("{error}, because of {}", error.cause().map_or("nothing", Error::message));
    }
    Ok(())
}
