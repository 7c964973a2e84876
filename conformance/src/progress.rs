//! The progress bar, which is drawn only on a terminal.

use std::io::{IsTerminal, Write};
use std::time::{Duration, Instant};

const WIDTH: usize = 30;
const REDRAW_AFTER: Duration = Duration::from_millis(100);
const ERASE_LINE: &str = "\r\x1b[K";

pub struct Progress {
    total: usize,
    done: usize,
    failed: usize,
    start: Instant,
    /// `None` if there is no terminal.
    next_draw: Option<Instant>,
}

impl Progress {
    pub fn new(total: usize) -> Self {
        let start = Instant::now();
        let is_shown = std::io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        Self { total, done: 0, failed: 0, start, next_draw: is_shown.then_some(start) }
    }

    pub fn advance(&mut self, failed: bool) {
        self.done += 1;
        self.failed += usize::from(failed);
        let now = Instant::now();
        if self.next_draw.is_some_and(|due| due <= now) {
            self.next_draw = Some(now + REDRAW_AFTER);
            let Self { total, done, failed, .. } = *self;
            let bar = "#".repeat(done * WIDTH / total);
            let seconds = (now - self.start).as_secs();
            draw(&format!("[{bar:<WIDTH$}] {done}/{total}, {failed} failed, {seconds} s"));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.next_draw.is_some() {
            draw("");
        }
    }
}

fn draw(line: &str) {
    let _ = std::io::stderr().write_all(format!("{ERASE_LINE}{line}").as_bytes());
}
