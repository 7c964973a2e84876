//! What a worker has of its parent's runtime: grants, output, limits and lifetime.

use std::time::Duration;

use espalier_runtime::{Program, Runtime, Stop};

use crate::capture::Captured;

fn output_of(builder: espalier_runtime::Builder, code: &str) -> String {
    let mut captured = Captured::new(builder);
    captured.run(&format!("import {{ Worker }} from 'node:worker_threads'; {code}"));
    captured.text()
}

#[test]
#[cfg(unix)]
fn a_worker_has_the_grants_of_its_parent_and_no_more() {
    let code = "new Worker(`for (const work of [() => fs.statSync('/'), () => process.cwd(), () => process.kill(process.pid, 0)])
        try { work(); console.log('allowed'); } catch (error) { console.log(error.code); }`, { eval: true })";
    assert_eq!(output_of(Runtime::builder(), code), "ERR_ACCESS_DENIED\n".repeat(3));
    assert_eq!(
        output_of(Runtime::builder().allow_files(true), code),
        "allowed\nERR_ACCESS_DENIED\nERR_ACCESS_DENIED\n"
    );
}

#[test]
fn a_worker_from_a_file_needs_the_grant_for_files() {
    let code = "try { new Worker('./any.js'); } catch (error) { console.log(error.code); }";
    assert_eq!(output_of(Runtime::builder(), code), "ERR_ACCESS_DENIED\n");
}

#[test]
#[cfg(unix)]
fn all_output_of_nested_workers_reaches_the_sink() {
    let code = r#"const inner = "console.log('log'); console.error('error'); fs.writeSync(1, 'descriptor')";
        new Worker('new worker_threads.Worker(worker_threads.workerData, { eval: true })', { eval: true, workerData: inner })"#;
    assert_eq!(output_of(Runtime::builder().allow_files(true), code), "log\nerror\ndescriptor");
}

#[test]
fn two_runtimes_do_not_hear_each_others_broadcasts() {
    let mut listening = Captured::new(Runtime::builder());
    listening.run("globalThis.channel = new BroadcastChannel('news').unref();");
    Captured::new(Runtime::builder()).run("new BroadcastChannel('news').unref().postMessage('foreign');");
    listening.run(
        "new BroadcastChannel('news').unref().postMessage('own');
         console.log(worker_threads.receiveMessageOnPort(channel).message);",
    );
    assert_eq!(listening.text(), "own\n");
}

/// A runtime with a busy worker that does not keep it running.
fn runtime_with_busy_worker() -> Runtime {
    let mut runtime = Runtime::builder().build();
    let code = "var cells = new Int32Array(new SharedArrayBuffer(4));
        var busy = 'for (;;) Atomics.add(worker_threads.workerData, 0, 1)';
        var worker = new worker_threads.Worker(busy, { eval: true, workerData: cells });
        worker.unref();
        while (Atomics.load(cells, 0) === 0) Atomics.wait(cells, 0, 0, 1);";
    runtime.run(&Program::text("main.js", code)).unwrap();
    runtime
}

#[test]
fn an_interrupt_of_the_parent_stops_its_workers() {
    let mut runtime = runtime_with_busy_worker();
    runtime.interrupter().interrupt();
    assert!(matches!(runtime.run(&Program::text("next.js", "for (;;);")), Err(Stop::Interrupted(_))));
    let waiting = "worker.ref(); worker.on('exit', (status) => { process.exitCode = 40 + status; });";
    runtime.run(&Program::text("last.js", waiting)).unwrap();
    assert_eq!(runtime.finish(None).ok(), Some(41));
}

#[test]
fn workers_end_when_their_parent_is_dropped() {
    let mut runtime = runtime_with_busy_worker();
    let memory = runtime.context().eval("cells.buffer").unwrap().as_object().unwrap().shared_memory().unwrap();
    drop(runtime);
    let mut cx = espalier_engine::Context::new();
    let buffer = espalier_engine::Object::new_shared_array_buffer(&mut cx, &memory);
    let count = || buffer.with_bytes(<[u8]>::to_vec);
    let is_still = || {
        let before = count();
        std::thread::sleep(Duration::from_millis(500));
        count() == before
    };
    assert!((0..60).any(|_| is_still()));
}

/// What a worker's runtime leaves is lost with its thread.
#[test]
fn no_built_in_module_keeps_the_heap_of_a_dropped_runtime() {
    let code = "for (const name of require('module').builtinModules) require(name);
        globalThis.kept = [new vm.Script('1'), vm.createContext(), new MessageChannel(), process.stdout.writable];
        v8.deserialize(v8.serialize({}));";
    Captured::new(Runtime::builder().allow_all()).run(code);
    let mut cx = espalier_engine::Context::new();
    (0..3).for_each(|_| cx.collect_garbage());
    assert_eq!(cx.realm_count(), 1);
}
