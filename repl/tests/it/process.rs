//! `process`. The expected output is Node's.

use crate::sandbox::{run_commonjs, run_module};

#[test]
fn exit_runs_its_listeners_and_nothing_else() {
    run_module(
        "process.on('exit', (code) => console.log('exit', code, process.exitCode));
         setTimeout(console.log, 0, 'timer');
         queueMicrotask(() => console.log('microtask'));
         try { process.exit(3) } catch { console.log('caught') } finally { console.log('finally') }",
    )
    .ends(3, &["exit 3 3"]);
}

#[test]
fn exit_code_is_the_status_and_a_listener_may_change_it() {
    run_module("process.exitCode = '5'").ends(5, &[]);
    run_module("process.exitCode = 6; process.exit()").ends(6, &[]);
    run_module("process.once('exit', () => { process.exitCode = 7 })").ends(7, &[]);
    run_module("process.on('exit', console.log); throw new Error").ends(1, &["1"]);
    run_module(
        "for (const code of ['x', 1.5]) try { process.exitCode = code } catch (error) { console.log(error.code) }",
    )
    .prints(&["ERR_INVALID_ARG_TYPE", "ERR_OUT_OF_RANGE"]);
}

#[test]
fn before_exit_may_give_the_loop_more_work() {
    run_module("let left = 2; process.on('beforeExit', () => left-- && setTimeout(console.log, 1, left))")
        .prints(&["1", "0"]);
}

#[test]
fn a_listener_takes_uncaught_exceptions_and_the_loop_goes_on() {
    run_commonjs(
        "process.on('uncaughtException', (error, origin) => console.log(error.message, origin));
         let beats = 0;
         const timer = setInterval(() => { if (++beats === 2) clearInterval(timer); throw new Error(`beat ${beats}`) }, 1);
         Promise.reject(new Error('rejection'));
         throw new Error('main');",
    )
    .prints(&["main uncaughtException", "rejection unhandledRejection", "beat 1 uncaughtException", "beat 2 uncaughtException"]);
}

#[test]
fn a_listener_takes_unhandled_rejections_but_not_a_failed_main_module() {
    run_module(
        "process.on('unhandledRejection', (why, which) => console.log(why, which === p)); const p = Promise.reject(4)",
    )
    .prints(&["4 true"]);
    run_module("process.on('unhandledRejection', () => console.log('taken')); throw new Error").ends(1, &[]);
}

#[test]
fn process_is_an_event_emitter_and_a_module() {
    run_module(
        "import imported, { cwd } from 'node:process';
         import EventEmitter from 'node:events';
         process.once('custom', console.log).emit('custom', 1);
         console.log(imported === process, process instanceof EventEmitter, `${process}`, cwd(), global === globalThis);",
    )
    .prints(&["1", "true true [object process] ROOT true"]);
}

#[test]
fn environment_variables_are_strings() {
    run_module(
        "process.env.COUNT = 5; process.env.GONE = 1; delete process.env.GONE;
         console.log([process.env.COUNT, process.env.GONE, typeof process.env.PATH, { ...process.env }.COUNT]);",
    )
    .prints(&["[ '5', undefined, 'string', '5' ]"]);
}

#[test]
fn clocks_go_forward_and_memory_is_counted() {
    run_module(
        "const [pair, big] = [process.hrtime(), process.hrtime.bigint()];
         await new Promise((done) => setTimeout(done, 3));
         const [seconds, nanoseconds] = process.hrtime(pair);
         console.log(seconds * 1e9 + nanoseconds > 1e6, process.hrtime.bigint() - big > 1000000n, process.uptime() > 0);
         console.log(Object.keys(process.memoryUsage()).join(), process.memoryUsage().heapUsed > 0, Object.keys(process.cpuUsage()));",
    )
    .prints(&["true true true", "rss,heapTotal,heapUsed,external,arrayBuffers true [ 'user', 'system' ]"]);
}

#[test]
fn standard_output_takes_strings_and_bytes() {
    run_module(
        "process.stdout.write('é', () => console.log('written'));
         process.stdout.write(new Uint8Array([0, 0x61, 10]).subarray(1));
         try { process.stdout.write(1) } catch (error) { console.log(error.code, process.stdout.isTTY, process.stderr.fd) }",
    )
    .prints(&["éa", "ERR_INVALID_ARG_TYPE undefined 2", "written"]);
}

#[test]
fn warnings_are_printed_and_emitted() {
    let run = run_module(
        "process.on('warning', (w) => console.log(w.name, w.code)); process.emitWarning('old', 'Aged', 'W1')",
    );
    run.prints(&["Aged W1"]);
    assert!(run.stderr.contains("[W1] Aged: old"));
}

#[test]
fn dates_follow_the_tz_variable() {
    run_module(
        "process.env.TZ = 'UTC';
         const date = new Date(0), hours = [date.getHours()];
         for (const zone of ['Asia/Tokyo', ':Europe/Paris', 'JST-9', 'nowhere', 'America/New_York']) {
           process.env.TZ = zone;
           hours.push(date.getHours());
         }
         console.log(...hours, new Date(1970, 0, 1).getTime(), date.toLocaleDateString('en-US'));
         const offsetWithout = (zone) => (process.env.TZ = zone, delete process.env.TZ, date.getTimezoneOffset());
         console.log(offsetWithout('Asia/Tokyo') === offsetWithout('Europe/Paris'));",
    )
    .prints(&["0 9 1 9 0 19 18000000 12/31/1969", "true"]);
}
