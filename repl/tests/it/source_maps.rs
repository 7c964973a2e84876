//! Source maps in reports and stacks.

use crate::sandbox::Sandbox;

const GENERATED: &str = "function fail() { throw new Error('no'); }\nfail();\n";
const ORIGINAL: &str = "// A comment.\nfunction fail(): never {\n  throw new Error('no');\n}\nfail();\n";
/// The `new` of line 1 is at 3:9, and line 2 is line 5.
const MAPPINGS: &str = "AACA,wBACQ;AAER";

fn map(more: &str) -> String {
    format!(r#"{{"version":3,"sources":["../src/a.ts"],"names":[],"mappings":"{MAPPINGS}"{more}}}"#)
}

fn project(link: &str, map: &str) -> Sandbox {
    Sandbox::with(&[("out/a.js", &format!("{GENERATED}//# sourceMappingURL={link}\n")), ("out/a.js.map", map)])
}

#[test]
fn a_report_shows_the_original_text_from_its_file() {
    let sandbox = project("a.js.map", &map(""));
    sandbox.write("src/a.ts", ORIGINAL);
    let parts = ["--> src/a.ts:3:9", "3 |   throw new Error('no');\n  |         ^^^\n", "at fail (ROOT/src/a.ts:3:9)"];
    sandbox.run(&["--enable-source-maps", "out/a.js"]).fails(1, &parts);
    sandbox.run(&["out/a.js"]).fails(1, &["--> out/a.js:1:25"]);
}

#[test]
fn an_inline_map_may_hold_the_original_text() {
    let json = map(&format!(r#","sourcesContent":[{ORIGINAL:?}]"#));
    let link = format!("data:application/json,{}", json.bytes().map(|byte| format!("%{byte:02X}")).collect::<String>());
    project(&link, "").run(&["--enable-source-maps", "out/a.js"]).fails(1, &["3 |   throw new", "src/a.ts:5:1"]);
}

#[test]
fn without_the_original_text_the_excerpt_is_the_generated_one() {
    let run = project("a.js.map", &map("")).run(&["--enable-source-maps", "out/a.js"]);
    run.fails(1, &["--> out/a.js:1:25", "at fail (ROOT/src/a.ts:3:9)"]);
}

#[test]
fn a_broken_map_never_hides_the_error() {
    let wrong_source = map("").replace(MAPPINGS, "AEAA");
    let cases = [("a.js.map", "{"), ("a.js.map", &wrong_source), ("absent", ""), (".", ""), ("data:;base64,-1", "")];
    for (link, map) in cases {
        project(link, map).run(&["--enable-source-maps", "out/a.js"]).fails(1, &["Error: no", "--> out/a.js:1:25"]);
    }
}

#[test]
fn a_script_can_turn_source_maps_on_and_look_places_up() {
    let code = "process.setSourceMapsEnabled(true);
        try { require('./out/a.js') } catch (error) { console.log(error.stack.split('\\n')[1].trim()) }
        const { fileName, lineNumber } = require('module').findSourceMap(path.resolve('out/a.js')).findOrigin(2, 1);
        console.log(fileName, lineNumber, process.sourceMapsEnabled)";
    project("a.js.map", &map(""))
        .run(&["-e", code])
        .prints(&["at fail (ROOT/src/a.ts:3:9)", "file://ROOT/src/a.ts 5 true"]);
}
