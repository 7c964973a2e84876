//! Links the release command at a fixed address on Linux, where relocating its tables is a fifth of its start-up.
//!
//! The heap, the stacks and the system's libraries are still placed at random. `ESPALIER_PIE=1` places the command so too.

fn main() {
    println!("cargo::rerun-if-env-changed=ESPALIER_PIE");
    let is = |name: &str, value: &str| std::env::var(name).is_ok_and(|found| found == value);
    let is_static = std::env::var("CARGO_CFG_TARGET_FEATURE").is_ok_and(|features| features.contains("crt-static"));
    let is_glibc = is("CARGO_CFG_TARGET_OS", "linux") && is("CARGO_CFG_TARGET_ENV", "gnu") && !is_static;
    if is_glibc && is("PROFILE", "release") && !is("ESPALIER_PIE", "1") {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
}
