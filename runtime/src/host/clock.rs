//! The clock behind `performance` and `process.uptime`.

use std::time::{Duration, Instant};

use espalier_engine::Context;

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
