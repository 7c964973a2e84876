//! Runs scripts that nobody trusts, with limits on their memory and their time.

use std::thread;
use std::time::Duration;

use espalier_engine::{Context, Error};

fn main() -> Result<(), Error> {
    let mut cx = Context::builder().max_heap(32 << 20).build();

    if let Err(error) = cx.eval("{ const all = []; while (true) all.push({}); }") {
        println!("{error}");
    }

    let handle = cx.interrupt_handle();
    thread::spawn(move || {
        thread::sleep(Duration::from_millis(100));
        handle.interrupt();
    });
    if let Err(error) = cx.eval("while (true) try { for (;;); } catch {}") {
        println!("{}", error.stack().unwrap_or_default());
    }

    println!("still usable: {:?}", cx.eval("6 * 7")?);
    Ok(())
}
