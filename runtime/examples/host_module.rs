//! A host that offers scripts a module of its own, with asynchronous work, under limits and with no grant.

use std::error::Error;
use std::time::Duration;

use espalier_engine::{Call, Completion, Context, Object, Value};
use espalier_runtime::{Program, Runtime, spawn_blocking};

const SCRIPT: &str = "
    import { priceOf } from 'shop';

    console.log(await Promise.all([priceOf('pear'), priceOf('quince')]));
    await priceOf('brick').catch((error) => console.log(error.message));
    for (;;) {}
";

/// Stands for a slow query.
fn look_up(item: &str) -> Option<u32> {
    std::thread::sleep(Duration::from_millis(10));
    [("pear", 3), ("quince", 5)].into_iter().find(|(name, _)| *name == item).map(|(_, price)| price)
}

fn price_of(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let item = call.arg(0).to_string(cx)?.to_string();
    let query = move || look_up(&item).ok_or(item);
    let promise = spawn_blocking(cx, query, |cx, price| match price {
        Ok(price) => Ok(price.into()),
        Err(item) => Err(cx.range_error(format!("The shop has no {item}"))),
    });
    Ok(promise.as_value().clone())
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut runtime = Runtime::builder()
        .module("shop", |cx| {
            let exports = Object::new(cx);
            let function = cx.function("priceOf", 1, price_of);
            exports.create_property(cx, &"priceOf".into(), function)?;
            Ok(exports.into())
        })
        .max_heap(64 << 20)
        .time_limit(Duration::from_millis(500))
        .build();
    if let Err(stop) = runtime.run(&Program::text("order.mjs", SCRIPT)) {
        println!("{stop}");
    }
    runtime.run(&Program::text("next.mjs", "console.log('The runtime goes on')"))?;
    Ok(())
}
