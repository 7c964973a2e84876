//! The `timers` module.

mod immediate;
mod timeout;

use espalier_engine::{Attributes, Completion, Context, Descriptor, Value, key};

use crate::host::declare::{Method, object_with};
use crate::host::modules;

const FUNCTIONS: &[Method] = &[
    ("setTimeout", 2, |cx, call| timeout::start(cx, call, false)),
    ("clearTimeout", 1, |cx, call| timeout::clear_timer(cx, call.arg(0)).map(|()| Value::UNDEFINED)),
    ("setImmediate", 1, immediate::start),
    ("clearImmediate", 1, |cx, call| Ok(immediate::clear(cx, call.arg(0)))),
    ("setInterval", 2, |cx, call| timeout::start(cx, call, true)),
    ("clearInterval", 1, |cx, call| timeout::clear_timer(cx, call.arg(0)).map(|()| Value::UNDEFINED)),
];

pub(crate) fn create(cx: &mut Context) -> Completion<Value> {
    let exports = object_with(cx, FUNCTIONS)?;
    exports.define_lazy(cx, key!("promises"), Attributes::ALL, |cx| modules::load(cx, "timers/promises"))?;
    let promisified = cx.symbol_for("nodejs.util.promisify.custom").into();
    for name in ["setTimeout", "setImmediate"] {
        let get = cx.closure("get", 0, &[], move |cx, _| modules::load(cx, "timers/promises")?.get(cx, &name.into()));
        let function = exports.get(cx, &name.into())?.to_object(cx)?;
        function.define(cx, &promisified, Descriptor::accessor(Some(get), None, Attributes::CONFIGURABLE))?;
    }
    Ok(exports.into())
}
