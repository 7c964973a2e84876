//! The `performance` object.

use std::time::{Duration, SystemTime};

use espalier_engine::{Attributes, Completion, Context, Object, Value, key};

use crate::event_loop;
use crate::host::clock::uptime;
use crate::host::declare::{Method, class_prototype};
use crate::host::modules;

/// For `node_timing.js`.
pub(crate) const NATIVES: &[Method] = &[("idleTime", 0, |cx, _| Ok(milliseconds(event_loop::idle_time(cx))))];

/// These come from `user_timing.js`.
const USER_TIMING: &[&str] =
    &["mark", "measure", "clearMarks", "clearMeasures", "getEntries", "getEntriesByName", "getEntriesByType"];

/// These come from `node_timing.js`.
const NODE_TIMING: &[&str] = &[
    "clearResourceTimings",
    "eventLoopUtilization",
    "markResourceTiming",
    "nodeTiming",
    "setResourceTimingBufferSize",
    "timerify",
    "toJSON",
];

const METHODS: &[Method] = &[("now", 0, |cx, _| Ok(milliseconds(uptime(cx))))];

fn milliseconds(time: Duration) -> Value {
    (time.as_nanos() as f64 / 1e6).into()
}

pub(crate) fn create(cx: &mut Context) -> Completion<Value> {
    let prototype = class_prototype(cx, "Performance", METHODS)?;
    for &name in USER_TIMING {
        prototype.define_lazy(cx, &name.into(), Attributes::METHOD, move |cx| {
            modules::load(cx, "web/performance/user_timing")?.get(cx, key!("userTiming"))?.get(cx, &name.into())
        })?;
    }
    for &name in NODE_TIMING {
        prototype.define_lazy(cx, &name.into(), Attributes::METHOD, move |cx| {
            modules::load(cx, "web/performance/node_timing")?.get(cx, &name.into())
        })?;
    }
    let performance = Object::with_prototype(Some(&prototype));
    let origin = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().saturating_sub(uptime(cx));
    performance.create_property(cx, key!("timeOrigin"), milliseconds(origin))?;
    Ok(performance.into())
}
