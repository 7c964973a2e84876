//! The test262 runner.

fn main() {}
