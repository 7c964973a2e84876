//! `--timeout`.

use std::io::Write;
use std::time::Duration;

use espalier_runtime::{Interrupter, report_at};

/// How long a script gets to notice, which it cannot while it is blocked in a system call.
const GRACE: Duration = Duration::from_secs(1);

pub fn message(limit: Duration) -> String {
    format!("The script was stopped: it reached the time limit (--timeout {})", limit.as_secs_f64())
}

/// Interrupts the script after `limit`, and ends the process if that does not.
pub fn watch(limit: Duration, interrupter: Interrupter) -> std::io::Result<()> {
    let watch = move || {
        std::thread::sleep(limit);
        interrupter.interrupt();
        std::thread::sleep(GRACE);
        // Standard error may be what the script is blocked on.
        let report = report_at(&format!("{}, inside a call that cannot be interrupted", message(limit)), &[], false);
        drop(std::thread::Builder::new().spawn(move || std::io::stderr().write_all(report.as_bytes())));
        std::thread::sleep(GRACE / 10);
        std::process::exit(1);
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(watch).map(drop)
}
