//! A host that keeps boxes of its own in the `gc` crate, on the engine's thread.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use espalier_engine::{Context, Object, Value};
use gc::{Finalize, Gc, GcCell, Trace, unsafe_empty_trace};

use crate::script::outcome_in;

const CHURN: &str = "for (let i = 0; i < 1e5; i++) globalThis.last = {};";

/// Counts its drops, and holds something of the engine's.
struct Leaf<T = ()>(Rc<Cell<u32>>, T);

impl<T> Finalize for Leaf<T> {}

// SAFETY: a leaf holds no handle of the `gc` crate.
unsafe impl<T> Trace for Leaf<T> {
    unsafe_empty_trace!();
}

impl<T> Drop for Leaf<T> {
    fn drop(&mut self) {
        self.0.set(self.0.get() + 1);
    }
}

fn leaf(freed: &Rc<Cell<u32>>) -> Gc<Leaf> {
    Gc::new(Leaf(Rc::clone(freed), ()))
}

#[test]
fn a_box_of_the_host_lives_as_long_as_another_holds_it() {
    let (mut cx, freed) = (Context::new(), Rc::default());
    let holder = Gc::new(GcCell::new(None));
    cx.collect_garbage();
    *holder.borrow_mut() = Some(leaf(&freed));
    cx.eval(CHURN).unwrap();
    cx.collect_garbage();
    assert_eq!(freed.get(), 0);
    drop(holder);
    cx.collect_garbage();
    assert_eq!(freed.get(), 1);
}

#[test]
fn the_host_may_use_the_crate_before_the_engine_does() {
    let freed = Rc::default();
    let holder = Gc::new(vec![leaf(&freed), leaf(&freed)]);
    let mut cx = Context::new();
    cx.eval(CHURN).unwrap();
    cx.collect_garbage();
    assert_eq!(freed.get(), 0);
    drop((holder, cx));
    assert_eq!(freed.get(), 2);
}

#[test]
fn a_collection_of_the_host_frees_its_garbage_and_nothing_of_the_engine() {
    let (mut cx, freed) = (Context::new(), Rc::<Cell<u32>>::default());
    let (counter, kept) = (Rc::clone(&freed), Gc::new(GcCell::new(Vec::new())));
    let interleave = cx.closure("interleave", 0, &[], move |cx, _| {
        kept.borrow_mut().push(leaf(&counter));
        let object = Object::new(cx);
        drop(leaf(&counter));
        gc::force_collect();
        Ok(object.into())
    });
    cx.define_global("interleave", interleave).unwrap();
    cx.set_collection_stress(true);
    let script = "let list = null, sum = 0;
        for (let n = 1; n <= 100; n++) list = { young: [{ n }], made: interleave(), next: list };
        for (; list; list = list.next) sum += list.young[0].n; sum";
    assert_eq!(outcome_in(&mut cx, script), "5050");
    assert_eq!(freed.get(), 100);
}

#[test]
fn the_host_may_turn_the_trigger_of_the_crate_on_again() {
    let mut cx = Context::new();
    gc::configure(|config| (config.threshold, config.used_space_ratio) = (0, 0.999));
    let script = "Array.from({ length: 2e4 }, (_, n) => [{ n }]).reduce((sum, [{ n }]) => sum + n, 0)";
    assert_eq!(outcome_in(&mut cx, script), "199990000");
}

#[test]
fn the_garbage_of_the_host_is_collected_while_scripts_run() {
    let (mut cx, freed) = (Context::new(), Rc::<Cell<u32>>::default());
    let counter = Rc::clone(&freed);
    let litter = cx.closure("litter", 0, &[], move |_, _| {
        drop(leaf(&counter));
        Ok(Value::UNDEFINED)
    });
    cx.define_global("litter", litter).unwrap();
    cx.eval("for (let i = 0; i < 1e5; i++) globalThis.last = [litter()];").unwrap();
    assert!(freed.get() > 50_000, "{}", freed.get());
}

#[test]
fn a_box_of_the_host_may_own_values_and_a_context() {
    let (mut cx, freed) = (Context::new(), Rc::<Cell<u32>>::default());
    let value = cx.eval("[[1], [2]]").unwrap();
    let owner = Gc::new(Leaf(Rc::clone(&freed), (RefCell::new(cx), value)));
    {
        let (mut cx, value) = (owner.1.0.borrow_mut(), &owner.1.1);
        cx.eval(CHURN).unwrap();
        gc::force_collect();
        assert_eq!(value.to_string(&mut cx).unwrap().to_string(), "1,2");
    }
    drop(owner);
    gc::force_collect();
    assert_eq!(freed.get(), 1);
    assert_eq!(outcome_in(&mut Context::new(), "1 + 1"), "2");
}
