//! Standard input.

use std::io::{BufRead, BufReader, Write};

use crate::sandbox::{Run, Sandbox, espalier};

fn feed(code: &str, input: &str) -> Run {
    Sandbox::with(&[("main.mjs", code)]).feed(&["main.mjs"], input)
}

#[test]
fn input_arrives_as_events() {
    let code = "let all = ''; process.stdin.setEncoding('utf8').on('data', (text) => all += text)
        .on('end', () => console.log(all.length, all.at(-1), process.stdin.isTTY));";
    feed(code, &"€".repeat(100_000)).prints(&["100000 € undefined"]);
}

#[test]
fn input_can_be_iterated_piped_or_read_as_a_file() {
    feed("for await (const chunk of process.stdin) console.log(chunk);", "ab").prints(&["<Buffer 61 62>"]);
    feed("process.stdin.pipe(process.stdout);", "a\nb\n").prints(&["a", "b"]);
    feed("import fs from 'fs'; console.log(fs.readFileSync(0, 'utf8'));", "é").prints(&["é"]);
}

#[test]
fn input_is_split_into_lines() {
    let code = "import { createInterface } from 'readline';
        for await (const line of createInterface({ input: process.stdin })) console.log([line]);";
    feed(code, "a\r\n\nb").prints(&["[ 'a' ]", "[ '' ]", "[ 'b' ]"]);
}

#[test]
fn timers_run_during_a_question_and_closing_ends_the_program_while_input_is_open() {
    let code = "import { createInterface } from 'readline/promises';
        const lines = createInterface({ input: process.stdin, output: process.stdout });
        setTimeout(() => console.log('tick'), 1);
        console.log('hello', await lines.question('name? '));
        lines.close();";
    let sandbox = Sandbox::with(&[("main.mjs", code)]);
    let mut child = espalier().arg(sandbox.path().join("main.mjs")).spawn().unwrap();
    let (mut input, mut lines) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    assert_eq!(lines.next().unwrap().unwrap(), "name? tick");
    input.write_all(b"Ada\n").unwrap();
    assert_eq!(lines.next().unwrap().unwrap(), "hello Ada");
    assert!(child.wait().unwrap().success());
}
