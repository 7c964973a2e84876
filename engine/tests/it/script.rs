//! Runs a script through the public API, and gives its outcome as text.

use espalier_engine::{Context, Source};

/// The value of `script`, or what it threw, as `String(…)` writes it.
pub fn outcome_in(cx: &mut Context, script: &str) -> String {
    let result = cx.attempt(|cx| cx.run_script(&Source::new("test.js", script))).expect("the script was terminated");
    let (Ok(value) | Err(value)) = result;
    value.to_string(cx).expect("the outcome has no text").to_string()
}

/// As [`outcome_in`], in a fresh context.
pub fn outcome(script: &str) -> String {
    outcome_in(&mut Context::new(), script)
}

/// Asserts that `script` has this [`outcome`].
#[track_caller]
pub fn check(script: &str, expected: &str) {
    assert_eq!(outcome(script), expected, "{script}");
}

/// Asserts that `expression` has this JSON, or throws this error.
#[track_caller]
pub fn check_json(expression: &str, expected: &str) {
    check(&format!("JSON.stringify({expression})"), expected);
}

/// Whether `script`, which never ends by itself, stops when another thread interrupts it.
pub fn is_interruptible(script: &str) -> bool {
    let mut cx = Context::new();
    let handle = cx.interrupt_handle();
    std::thread::spawn(move || {
        // The pause lets the script get into its loop. The answer is the same if it has not.
        std::thread::sleep(std::time::Duration::from_millis(100));
        handle.interrupt();
    });
    cx.run_script(&Source::new("test.js", script)).is_err_and(|thrown| cx.termination(&thrown).is_some())
}
