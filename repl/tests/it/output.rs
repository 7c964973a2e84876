//! Output through pipes.

use std::io::{BufRead, BufReader, Read};

use crate::sandbox::{Run, espalier, run_module};

#[test]
fn the_two_streams_keep_their_order() {
    let (mut reader, writer) = std::io::pipe().unwrap();
    let code = "for (let i = 0; i < 600; i++) console[i % 7 ? 'log' : 'error'](i)";
    let mut child = espalier().args(["-e", code]).stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
    let mut text = String::new();
    reader.read_to_string(&mut text).unwrap();
    assert!(child.wait().unwrap().success());
    assert_eq!(text, (0..600).map(|number| format!("{number}\n")).collect::<String>());
}

#[test]
fn nothing_is_lost_however_the_program_ends() {
    for ending in ["", "process.exit(2)", "throw 1"] {
        let run = run_module(&format!("for (let i = 0; i < 3000; i++) console.log('x'.repeat(49)); {ending}"));
        assert_eq!(run.stdout.len(), 150_000, "{ending}");
    }
}

#[test]
fn nothing_is_held_back_while_the_program_computes() {
    let code = "for (let i = 1; i <= 200; i++) console.log(i); for (;;);";
    let mut child = espalier().args(["--timeout", "60", "-e", code]).spawn().unwrap();
    let last = BufReader::new(child.stdout.take().unwrap()).lines().nth(199);
    child.kill().unwrap();
    let run = Run::from(child.wait_with_output().unwrap());
    assert_eq!((&*last.unwrap().unwrap(), &*run.stderr), ("200", ""));
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let mut child = espalier().args(["-e", "for (;;) try { console.log('y') } catch {}"]).spawn().unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "y");
    let run = Run::from(child.wait_with_output().unwrap());
    assert_eq!((run.status, &*run.stderr), (Some(0), ""));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_reported_even_for_the_last_batch() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let code = "for (let i = 0; i < 100; i++) console.error(i); console.log('lost')";
    Run::from(espalier().args(["-e", code]).stdout(full).output().unwrap()).fails(1, &["Cannot write output"]);
}

#[test]
fn standard_output_stays_open_after_its_end() {
    run_module(
        "process.stdout.on('finish', () => setImmediate(() => process.stdout.write('c\\n'))).end('a\\n');
         process.stdout.write('b\\n');",
    )
    .prints(&["a", "b", "c"]);
}
