//! The API for Rust programs.

use std::cell::Cell;
use std::error::Error as _;
use std::rc::Rc;

use espalier_engine::{Context, Source, Termination, Value, key};

fn text(cx: &mut Context, script: &str) -> String {
    cx.eval(script).map_or_else(|error| error.to_string(), |value| value.to_string(cx).unwrap().to_string())
}

#[test]
fn a_bare_context_has_no_host_access() {
    let names = "[typeof process, typeof require, typeof fetch, typeof console].join()";
    assert_eq!(text(&mut Context::new(), names), "undefined,undefined,undefined,undefined");
    assert!(Context::new().eval_module(&Source::new("main", "import 'node:fs'")).is_err());
}

#[test]
fn an_error_has_its_message_stack_and_cause() {
    let script =
        "function save() { throw new TypeError('outer', { cause: new RangeError('inner', { cause: 7 }) }) }\nsave()";
    let error = Context::new().eval(script).unwrap_err();
    assert_eq!((error.name(), error.message()), (Some("TypeError"), "outer"));
    assert_eq!(error.stack(), Some("TypeError: outer\n    at save (<script>:1:25)\n    at <script>:2:1"));
    let chain: Vec<_> =
        std::iter::successors(error.source(), |&cause| cause.source()).map(ToString::to_string).collect();
    assert_eq!(chain, ["RangeError: inner", "7"]);
}

#[test]
fn reading_an_error_survives_cycles_and_getters() {
    let mut cx = Context::new();
    assert!(cx.eval("var e = new Error('a'); e.cause = e; throw e").unwrap_err().cause().is_none());
    assert_eq!(text(&mut cx, "throw { name: 'Odd', message: 'm', get stack() { throw 1 } }"), "Odd: m");
}

#[test]
fn a_module_runs_through_its_awaits() {
    let mut cx = Context::new();
    let exports = cx.eval_module(&Source::new("main", "export const n = await Promise.resolve(5)")).unwrap();
    assert_eq!(cx.enter(|cx| exports.get(cx, key!("n"))).unwrap().as_number(), Some(5.0));
    let stalled = cx.eval_module(&Source::new("main", "await new Promise(() => {})")).unwrap_err();
    assert!(stalled.message().contains("still pending"), "{stalled}");
}

struct Tracked(Rc<Cell<u32>>, Cell<f64>);

impl Drop for Tracked {
    fn drop(&mut self) {
        self.0.set(self.0.get() + 1);
    }
}

#[test]
fn a_rust_class_can_be_extended_checks_its_receiver_and_is_dropped() {
    let (mut cx, drops) = (Context::new(), Rc::new(Cell::new(0)));
    let counter = Rc::clone(&drops);
    let class = cx
        .class("Gauge", 1, move |cx, call| Ok(Tracked(Rc::clone(&counter), Cell::new(call.arg(0).to_number(cx)?))))
        .accessor(
            "level",
            |_, gauge| Ok(gauge.1.get().into()),
            |cx, gauge, value| value.to_number(cx).map(|it| gauge.1.set(it)),
        )
        .method("double", 0, |_, gauge, _| Ok((gauge.1.get() * 2.0).into()))
        .build();
    cx.define_global("Gauge", class).unwrap();
    let script = "(() => { class Tank extends Gauge { #n = 1; get n() { return this.#n } }
        const tank = new Tank(3); tank.level += tank.n; return [tank.double(), tank instanceof Gauge] })()";
    assert_eq!(text(&mut cx, script), "8,true");
    assert_eq!(text(&mut cx, "Gauge(1)"), "TypeError: Constructor Gauge requires 'new'");
    let stranger = "TypeError: Method Gauge.prototype.double called on incompatible receiver #<Object>";
    assert_eq!(text(&mut cx, "Gauge.prototype.double.call({})"), stranger);
    cx.collect_garbage();
    assert_eq!(drops.get(), 1);
}

#[test]
fn a_context_works_again_after_an_interrupt() {
    let mut cx = Context::new();
    let handle = cx.interrupt_handle();
    let stop = cx.closure("stop", 0, &[], move |_, _| {
        let handle = handle.clone();
        std::thread::spawn(move || handle.interrupt());
        Ok(Value::UNDEFINED)
    });
    cx.define_global("stop", stop).unwrap();
    for endless in
        ["try { for (;;); } finally { ran = true }", "(function again() { Promise.resolve().then(again) })()"]
    {
        let error = cx.eval(&format!("var ran = false; stop(); {endless}")).unwrap_err();
        assert_eq!(error.termination(), Some(Termination::Interrupted));
        assert_eq!(text(&mut cx, "ran"), "false");
    }
}

#[test]
fn the_heap_limit_counts_every_kind_of_memory() {
    for item in [
        "({})",
        "'x'.repeat(1e5) + i + 'y'.toUpperCase()",
        "new Uint8Array(1e5)",
        "1n << BigInt(8e5 + i)",
        "new Array(1e4).fill(0)",
    ] {
        let mut cx = Context::builder().max_heap(8 << 20).build();
        let script =
            format!("try {{ const all = []; for (let i = 0; ; i++) {{ all.push({item}); all[i][0]; }} }} catch {{}}");
        assert_eq!(cx.eval(&script).unwrap_err().termination(), Some(Termination::HeapLimit), "{item}");
        assert_eq!(text(&mut cx, "1 + 1"), "2");
    }
}

#[test]
fn swapping_the_context_in_a_host_function_leaves_no_dangling_frame() {
    let (mut cx, spare) = (Context::new(), Rc::new(Cell::new(Some(Context::new()))));
    let kept = Rc::clone(&spare);
    let swap = cx.closure("swap", 0, &[], move |cx, _| {
        kept.set(kept.take().map(|other| std::mem::replace(cx, other)));
        Ok(Value::UNDEFINED)
    });
    cx.define_global("swap", swap).unwrap();
    cx.eval("(function inner() { swap() })()").unwrap();
    assert!(spare.take().unwrap().call_sites(10).is_empty());
}

#[cfg(feature = "serde")]
#[test]
fn serde_data_goes_both_ways() {
    use std::collections::BTreeMap;
    let mut cx = Context::new();
    let prices = cx.enter(|cx| cx.serialize(&BTreeMap::from([("tea", [1.5, 2.0])]))).unwrap();
    cx.define_global("prices", prices).unwrap();
    let result = cx.eval("({ tea: prices.tea.map((price) => price * 2) })").unwrap();
    let doubled: BTreeMap<String, Vec<u8>> = cx.enter(|cx| cx.deserialize(&result)).unwrap();
    assert_eq!(doubled["tea"], [3, 4]);
    let error = cx.enter(|cx| cx.deserialize::<Vec<u8>>(&result)).unwrap_err();
    assert_eq!(error.to_string(), "TypeError: invalid type: map, expected a sequence");
}
