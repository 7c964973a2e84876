//! The runtime as a library: grants, and a loop that the host drives.

use espalier_engine::Source;
use espalier_runtime::{Program, Runtime, Stop};

use crate::capture::Captured;

fn evaluate(runtime: &mut Runtime, code: &str) -> Result<String, Stop> {
    runtime.enter(|cx| Ok(cx.run_script(&Source::new("input", code))?.to_string(cx)?.to_string()))
}

#[test]
fn without_grants_a_script_reaches_no_file_and_no_variable() {
    let mut captured = Captured::new(Runtime::builder());
    captured.run(
        "for (const attempt of [() => import('./Cargo.toml'), () => require('./Cargo.toml'), () => process.cwd()])
           await Promise.try(attempt).catch((error) => console.log(error.code));
         console.log(Object.keys(process.env).length, (await import('data:text/javascript,export default 1')).default);",
    );
    assert_eq!(captured.text(), "ERR_ACCESS_DENIED\nERR_ACCESS_DENIED\nERR_ACCESS_DENIED\n0 1\n");
}

#[test]
fn navigator_tells_of_the_machine_only_with_the_environment_grant() {
    let mut captured = Captured::new(Runtime::builder());
    captured.run(
        "for (const name of ['language', 'hardwareConcurrency', 'platform'])
           console.log(await Promise.try(() => navigator[name]).catch((error) => error.code));",
    );
    assert_eq!(captured.text(), "en-US\nERR_ACCESS_DENIED\nERR_ACCESS_DENIED\n");
}

#[test]
fn each_grant_stands_alone() {
    let mut captured = Captured::new(Runtime::builder().allow_environment(true));
    captured
        .run("console.log(typeof process.cwd()); await import('./a.mjs').catch((error) => console.log(error.code))");
    assert_eq!(captured.text(), "string\nERR_ACCESS_DENIED\n");
    let mut captured = Captured::new(Runtime::builder().allow_files(true));
    captured.run("console.log(process.env.PATH); await import('./a.mjs').catch((error) => console.log(error.code))");
    assert_eq!(captured.text(), "undefined\nERR_MODULE_NOT_FOUND\n");
}

#[test]
fn exit_ends_the_script_and_not_the_host() {
    let stop = Runtime::builder().build().run(&Program::text("main", "process.exit(9)"));
    assert!(matches!(stop, Err(Stop::Exit(9))));
}

#[test]
fn a_host_can_step_the_loop_past_an_exception() {
    let mut runtime = Runtime::builder().build();
    evaluate(&mut runtime, "var log = []; setTimeout(() => { throw 1 }); setTimeout(() => log.push('next'))").unwrap();
    let mut exceptions = 0;
    loop {
        runtime.wait();
        match runtime.step() {
            Ok(true) => {}
            Ok(false) => break,
            Err(stop) => exceptions += u32::from(matches!(stop, Stop::Uncaught(_))),
        }
    }
    assert_eq!((exceptions, &*evaluate(&mut runtime, "log").unwrap()), (1, "next"));
}

#[test]
fn a_waker_ends_an_idle_wait() {
    let mut runtime = Runtime::builder().build();
    let waker = runtime.waker();
    std::thread::spawn(move || waker.wake());
    runtime.wait();
    assert_eq!(runtime.step().ok(), Some(false));
}

#[test]
fn an_interrupt_stops_a_sleeping_loop_and_the_runtime_goes_on() {
    let mut runtime = Runtime::builder().build();
    evaluate(&mut runtime, "var timer = setTimeout(() => {}, 1e9)").unwrap();
    let interrupter = runtime.interrupter();
    std::thread::spawn(move || interrupter.interrupt());
    assert!(matches!(runtime.run_event_loop(), Err(Stop::Interrupted(_))));
    evaluate(&mut runtime, "clearTimeout(timer)").unwrap();
    assert!(runtime.run_event_loop().is_ok());
}

#[test]
fn fs_fetch_and_input_need_their_grants() {
    let mut captured = Captured::new(Runtime::builder());
    // The server is never asked, and is there so that a faulty grant could reach nothing else.
    let server = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    captured.run(&format!(
        "const fs = await import('node:fs');
         for (const attempt of [
           () => fs.existsSync('Cargo.toml'),
           () => fs.promises.readFile('Cargo.toml'),
           () => fs.createReadStream('Cargo.toml').toArray(),
           () => fetch('http://{}', {{ signal: AbortSignal.timeout(1000) }}),
           () => process.stdin.toArray(),
         ]) await Promise.try(attempt).catch((error) => console.log(error.code));",
        server.local_addr().unwrap()
    ));
    assert_eq!(captured.text(), "ERR_ACCESS_DENIED\n".repeat(5));
}

#[test]
#[cfg(unix)]
fn a_script_cannot_use_the_descriptors_of_its_host() {
    use std::os::fd::AsRawFd;
    let file = std::fs::File::open("Cargo.toml").unwrap();
    let mut captured = Captured::new(Runtime::builder().allow_files(true));
    let attempt = format!("(await import('node:fs')).readFileSync({})", file.as_raw_fd());
    captured.run(&format!("try {{ {attempt} }} catch (error) {{ console.log(error.code) }}"));
    assert_eq!(captured.text(), "EBADF\n");
}
