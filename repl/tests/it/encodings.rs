//! Source files as people save them.

use crate::sandbox::{Sandbox, run_files};

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn marked_encodings_and_line_ends_give_the_same_text() {
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| format!("\u{FEFF}{text}").into(),
        |text| utf16(&format!("\u{FEFF}{text}"), u16::to_le_bytes),
        |text| utf16(&format!("\u{FEFF}{text}"), u16::to_be_bytes),
    ];
    for encode in encodings {
        let sandbox = Sandbox::with(&[]);
        let main = "#!/usr/bin/env espalier\nimport data from './data.json' with { type: 'json' };\n\
                    import { word } from './old.cjs';\nconsole.log(data.word, word, `é\n😀`.length);\n";
        sandbox.write("main.mjs", encode(main));
        sandbox.write("old.cjs", encode("#!/usr/bin/env espalier\nexports.word = 'naïve';\n"));
        sandbox.write("data.json", encode("{\n\"word\": \"café\"\n}\n"));
        sandbox.run(&["main.mjs"]).prints(&["café naïve 4"]);
    }
}

#[test]
fn other_encodings_are_refused_with_the_line_and_a_guess() {
    let sandbox = Sandbox::with(&[("main.mjs", "import './latin.json' with { type: 'json' }")]);
    sandbox.write("latin.json", b"{\r\n\"a\":\r\n\"caf\xE9\"}");
    sandbox.write("wide.mjs", utf16("console.log(1)", u16::to_le_bytes));
    sandbox.write("cut.mjs", b"\xFF\xFE1\0\n\x002");
    sandbox.run(&["main.mjs"]).fails(1, &["ROOT/latin.json", "line 3", "Windows-1252", "save the file as UTF-8"]);
    sandbox.run(&["wide.mjs"]).fails(1, &["wide.mjs", "UTF-16 without a byte-order mark"]);
    sandbox.run(&["cut.mjs"]).fails(1, &["line 2 is not valid UTF-16"]);
}

#[test]
fn paths_may_hold_what_is_special_in_urls() {
    let main = "import a from './b%20%23%25.mjs'; import c from './c.cjs'; console.log(a, c, import.meta.url, import.meta.dirname)";
    run_files(&[
        ("é #1 50%41?/main.mjs", main),
        ("é #1 50%41?/b #%.mjs", "export default 1"),
        ("é #1 50%41?/c.cjs", "module.exports = require('./d #%') + require('pack')"),
        ("é #1 50%41?/d #%.json", "2"),
        ("é #1 50%41?/node_modules/pack/index.js", "module.exports = 3"),
    ])
    .prints(&["1 5 file://ROOT/%C3%A9%20%231%2050%2541%3F/main.mjs ROOT/é #1 50%41?"]);
}

#[test]
fn an_extension_may_be_in_capitals() {
    run_files(&[("MAIN.MJS", "import a from './A.JSON' with { type: 'json' }; console.log(a)"), ("A.JSON", "1")])
        .prints(&["1"]);
}

#[test]
fn what_cannot_be_run_gets_a_plain_message() {
    let sandbox = Sandbox::with(&[("app/index.js", ""), ("typed.ts", "let a: number"), ("report.mjs", "")]);
    sandbox.run(&["app"]).fails(1, &["'app': it is a folder", "ROOT/app/index.js"]);
    sandbox.run(&["reprot.mjs"]).fails(1, &["'reprot.mjs': there is no such file", "did you mean 'report.mjs'?"]);
    sandbox.run(&["typed.ts"]).fails(1, &["typed.ts", "it is TypeScript"]);
    sandbox.run(&["-e", "import './typed.ts'"]).fails(1, &["typed.ts", "it is TypeScript"]);
}

#[test]
fn other_encodings_are_harmless_inside_comments() {
    let sandbox = Sandbox::with(&[]);
    sandbox
        .write("main.mjs", b"#!/caf\xE9\nimport { a } from './old.cjs'; /* \xA9\n\x95\x5C */ console.log(a) // \xE9");
    sandbox
        .write("old.cjs", b"// \xFF\xFE\rexports.a = `\xC3\xA9${6 /* \xE9 */ / 2}` + /[/*']/.source; // it's \xE9\r");
    sandbox.run(&["main.mjs"]).prints(&["é3[/*']"]);
}

#[test]
fn what_only_looks_like_a_comment_must_be_utf8() {
    let lines: [&[u8]; 7] = [
        b"'http://caf\xE9'",
        b"`/* \xE9 */`",
        b"`${1}// \xE9`",
        b"/[//]\xE9/",
        b"/* a */ caf\xE9",
        b"if (1) /[/*]\xE9/",
        b"'// cut short \xE9",
    ];
    let sandbox = Sandbox::with(&[]);
    for line in lines {
        for line_end in ["\n", "\r"] {
            sandbox.write("main.cjs", [b"// \xA9", line_end.as_bytes(), line].concat());
            sandbox.run(&["main.cjs"]).fails(1, &["line 2 is not valid UTF-8 (byte 0xE9)", "Latin-1"]);
        }
    }
}
