//! The `performance` object, and the clock behind it.

use std::time::{Duration, Instant, SystemTime};

use espalier_engine::{Attributes, Completion, Context, Object, Value, key};

use crate::declare::{Method, class_prototype};
use crate::node;

/// These come from `perf_hooks.js`.
const USER_TIMING: &[&str] =
    &["mark", "measure", "clearMarks", "clearMeasures", "getEntries", "getEntriesByName", "getEntriesByType"];

const METHODS: &[Method] = &[("now", 0, |cx, _| Ok(milliseconds(uptime(cx))))];

struct Origin(Instant);

impl Default for Origin {
    fn default() -> Self {
        Self(Instant::now())
    }
}

/// The time since this was first called for the context, which the runtime does as it is built.
pub(crate) fn uptime(cx: &mut Context) -> Duration {
    cx.state::<Origin>().0.elapsed()
}

fn milliseconds(time: Duration) -> Value {
    (time.as_nanos() as f64 / 1e6).into()
}

pub(crate) fn create(cx: &mut Context) -> Completion<Value> {
    let prototype = class_prototype(cx, "Performance", METHODS)?;
    for &name in USER_TIMING {
        prototype.define_lazy(cx, &name.into(), Attributes::METHOD, move |cx| {
            node::load(cx, "perf_hooks")?.get(cx, key!("_userTiming"))?.get(cx, &name.into())
        })?;
    }
    let performance = Object::with_prototype(Some(&prototype));
    let origin = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().saturating_sub(uptime(cx));
    performance.create_property(cx, key!("timeOrigin"), milliseconds(origin))?;
    Ok(performance.into())
}
