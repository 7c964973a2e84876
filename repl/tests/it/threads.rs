//! Workers, ports, `vm` and serialization under the limits, and with bad input.

use crate::sandbox::{Sandbox, run_command};

#[test]
fn the_time_limit_covers_workers_and_passes_through_vm() {
    for code in [
        "new worker_threads.Worker('for (;;);', { eval: true })",
        "new MessageChannel().port1.on('message', () => {})",
        "try { vm.runInNewContext('for (;;);', {}, { timeout: 1e6 }) } catch { console.log('caught') }",
    ] {
        let run = run_command(&["--timeout", "1", "-e", code]);
        run.ends(1, &[]);
        run.fails(1, &["time limit"]);
        assert!(!run.stderr.contains("cannot be interrupted"), "{code}");
    }
}

#[test]
fn a_worker_cannot_ask_for_more_heap_than_its_parent_has() {
    let code = "new worker_threads.Worker('const all = []; while (all.length < 100) all.push(new ArrayBuffer(1e6))', {
        eval: true, resourceLimits: { maxOldGenerationSizeMb: 4000 } })";
    run_command(&["--max-heap", "32", "-e", code]).fails(1, &["ERR_WORKER_OUT_OF_MEMORY"]);
}

#[test]
fn messages_that_nobody_takes_count_for_the_heap() {
    let code =
        "const text = 'x'.repeat(1e4); for (let i = 0; i < 1e4; i++) new MessageChannel().port1.postMessage(text)";
    run_command(&["--max-heap", "32", "-e", code]).fails(1, &["heap limit"]);
}

#[test]
fn an_error_of_a_worker_that_nobody_hears_ends_the_program_with_its_stack() {
    let sandbox = Sandbox::with(&[("job.cjs", "function fail() { null.x; }\nfail();")]);
    sandbox.run(&["-e", "new worker_threads.Worker('./job.cjs')"]).fails(1, &["TypeError", "at fail (", "job.cjs:1:"]);
}

#[test]
fn a_worker_has_the_flags_of_its_parent_unless_it_is_given_others() {
    let code = "const job = 'console.log(globalThis.early, typeof gc, process.execArgv[0])';
        const start = (options) => new worker_threads.Worker(job, { eval: true, ...options });
        start().on('exit', () => start({ execArgv: ['--expose-gc'] }));
        for (const flag of ['--no-such-flag', '--watch']) try { start({ execArgv: [flag] }); } catch (e) { console.log(e.message); }";
    Sandbox::with(&[("early.cjs", "globalThis.early = 1")]).run(&["-r", "./early.cjs", "-e", code]).prints(&[
        "Initiated Worker with invalid execArgv flags: --no-such-flag",
        "Initiated Worker with invalid execArgv flags: --watch",
        "1 undefined -r",
        "undefined function --expose-gc",
    ]);
}

#[test]
fn endless_recursion_in_a_worker_is_an_error() {
    let code = "new worker_threads.Worker('(function down() { down() })()', { eval: true, resourceLimits: { stackSizeMb: 0.01 } })
        .on('error', (error) => console.log(error.message))";
    run_command(&["-e", code]).prints(&["Maximum call stack size exceeded"]);
}

#[test]
#[cfg(unix)]
fn a_worker_writes_to_a_descriptor_while_its_parent_is_blocked() {
    let code = "const cells = new Int32Array(new SharedArrayBuffer(4));
        const job = `const { cells, fd } = worker_threads.workerData;
            fs.writeSync(1, fs.readFileSync(fd)); Atomics.store(cells, 0, 1); Atomics.notify(cells, 0)`;
        new worker_threads.Worker(job, { eval: true, workerData: { cells, fd: fs.openSync('note') } });
        Atomics.wait(cells, 0, 0);
        process.exit()";
    Sandbox::with(&[("note", "read there\n")]).run(&["-e", code]).prints(&["read there"]);
}

#[test]
fn contexts_that_are_dropped_are_collected() {
    let code = "v8.setFlagsFromString('--expose-gc');
        for (let i = 0; i < 50; i++) vm.runInNewContext('function kept() { return console; }');
        vm.runInNewContext('gc')();
        v8.getHeapStatistics().number_of_native_contexts < 5";
    run_command(&["-p", code]).prints(&["true"]);
}

#[test]
fn serialization_takes_any_depth() {
    let code = "let deep = []; for (let i = 0; i < 1e5; i++) deep = [deep];
        let depth = 0; for (let at = v8.deserialize(v8.serialize(deep)); at.length; at = at[0]) depth++; depth";
    run_command(&["-p", code]).prints(&["100000"]);
}

#[test]
fn changed_bytes_give_a_value_or_an_error() {
    let code = "const error = Object.assign(new Error('x', { cause: 1 }), { stack: 's' });
        const serializer = new v8.Serializer();
        serializer.writeHeader();
        serializer.writeValue([new Map([[1, new Set(['€'])]]), error, /a/g, 10n, new Int16Array(2), [, new Date(0)]]);
        const whole = serializer.releaseBuffer();
        const outcomes = new Set();
        for (const at of whole.keys()) for (const byte of [0, 0x7f, 0xff, 0x5e, 0x56, 0x61, 0x7e]) {
            try { v8.deserialize(whole.with(at, byte)); outcomes.add('value'); } catch (e) { outcomes.add(e.name); }
        }
        [...outcomes].sort().join()";
    run_command(&["-p", code]).prints(&["Error,value"]);
}

#[test]
fn a_long_chain_of_ports_in_messages_is_dropped_without_recursion() {
    let code = "const job = `let last;
            for (let i = 0; i < 5000; i++) {
                const { port1, port2 } = new MessageChannel();
                port1.postMessage(last, last ? [last] : []);
                last = port2;
            }
            last.close()`;
        new worker_threads.Worker(job, { eval: true, resourceLimits: { stackSizeMb: 0.01 } }).on('exit', console.log)";
    run_command(&["-e", code]).prints(&["0"]);
}
