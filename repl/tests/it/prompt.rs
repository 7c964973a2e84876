//! The REPL, on piped input.

use crate::sandbox::{Run, Sandbox};

fn enter(lines: &str) -> Run {
    Sandbox::with(&[("lib.mjs", "export default 6; export const seven = 7;")]).feed(&["-i"], lines)
}

#[test]
fn an_entry_may_span_lines_and_braces_are_an_object() {
    enter("[1,\n2]\n{ a: 1 }\n{ a: 1,\nb: 2\n}\n{ let a = 3; a }\n`a\nb`\n.5 + 1\n").prints(&[
        "[ 1, 2 ]",
        "{ a: 1 }",
        "{ a: 1, b: 2 }",
        "3",
        r"'a\nb'",
        "1.5",
    ]);
}

#[test]
fn await_import_and_require_work_at_the_top() {
    let lines = "import six, { seven } from './lib.mjs'\nsix * await new Promise((r) => setTimeout(r, 1, seven))\n\
        require('path').basename('a/b')\n";
    enter(lines).prints(&["undefined", "42", "'b'"]);
}

#[test]
fn the_last_value_and_error_are_kept() {
    let run = enter("20\n_ + 1\nnull.x\n[_, _error.name]\n_ = 'mine'\n1\n_\n");
    run.prints(&["20", "21", "[ 21, 'TypeError' ]", "'mine'", "1", "'mine'"]);
    run.fails(0, &["TypeError: Cannot read properties of null"]);
}

#[test]
fn names_can_be_declared_again() {
    let lines = "const a = 1; class A {} function read() { return a } read()\nconst a = 2; class A {} read()\n\
        let b = null.x\nb = 3\nlet b = 4; b\n";
    enter(lines).prints(&["1", "2", "3", "4"]);
}

#[test]
fn const_stays_constant_after_await() {
    let run = enter("const a = await 1\na = 2\na\n");
    run.prints(&["undefined", "1"]);
    run.fails(0, &["Assignment to constant variable."]);
}

#[test]
fn no_error_ends_the_repl() {
    let run = enter(
        "1 +* 2\nawait Promise.reject(new Error('awaited'))\nawait new Promise(() => {})\n\
        setTimeout(() => { throw new Error('late') }); await new Promise((r) => setTimeout(r, 5, 'alive'))\n.nope\n(\n",
    );
    run.prints(&["'alive'"]);
    run.fails(0, &["SyntaxError", "awaited", "never settle", "late", "no command .nope", "Unexpected end of input"]);
}

#[test]
fn results_show_private_fields_and_logs_do_not() {
    enter("const cart = new (class Cart { #items = [] })(); cart\nconsole.log(cart)\n").prints(&[
        "Cart { #items: [] }",
        "Cart {}",
        "undefined",
    ]);
}

#[test]
fn entries_can_be_saved_cleared_and_loaded() {
    let run = enter("let a = 1\n[a += 1]\nnull.x\n.save kept.js\n.clear\ntypeof a\n.load kept.js\n.exit\n'not run'\n");
    run.prints(&["undefined", "[ 2 ]", "Saved to kept.js", "Cleared.", "'undefined'", "[ 2 ]"]);
    assert!(enter(".help\n").stdout.contains(".why OBJ.PROP"));
}

#[test]
fn the_repl_can_follow_a_file_and_exit_with_a_status() {
    let sandbox = Sandbox::with(&[("setup.mjs", "globalThis.ready = 5")]);
    sandbox.feed(&["-i", "setup.mjs"], "ready\nprocess.exit(3)\n1\n").ends(3, &["5"]);
}

const CLASSES: &str = "class A { #id = 1; #m() {} draw() {} get size() { throw 1 } set tag(v) {} } class B extends A { n = 2; draw() {} } var b = new B()\n";

#[test]
fn chain_shows_links_members_shadows_and_brands() {
    let run = enter(&format!("{CLASSES}.chain b\n"));
    let expected = "B instance\n│  #id = 1\n│  brand of A (its private methods)\n│  n = 2\n▼\n\
        B.prototype\n│  draw()  (shadows A.prototype)\n▼\n\
        A.prototype\n│  draw()  (shadowed by B.prototype)\n│  get size\n│  set tag\n▼\n\
        Object.prototype\n│  … 11 more\n▼\nnull\n";
    assert_eq!(run.stdout.strip_prefix("undefined\n"), Some(expected), "{}", run.stderr);
}

#[test]
fn chain_gives_diagrams_and_stops_at_a_proxy() {
    enter(
        ".chain --dot { __proto__: null, a: '\"' }\n.chain new Proxy({}, { getPrototypeOf() { throw 1 } }) --mermaid\n",
    )
    .prints(&[
        "digraph chain {",
        "  node [shape=box];",
        r#"  link0 [label="plain object\la = '\"'\l"];"#,
        "  link0 -> link1;",
        r#"  link1 [label="null\l"];"#,
        "}",
        "flowchart TB",
        r#"  link0["Proxy<br>its traps decide what is here and beyond"]"#,
    ]);
}

#[test]
fn why_tells_what_a_read_and_an_assignment_do() {
    let cases = [
        ("b.draw", "  B.prototype: found, function draw\n  A.prototype: shadowed, function draw\n"),
        ("b.draw", "An assignment creates an own property, which shadows that of B.prototype."),
        (
            "b.size",
            "It runs the getter of A.prototype.\nAn assignment fails, since A.prototype has a getter and no setter",
        ),
        ("b['t' + 'ag']", "It gives undefined.\nAn assignment runs the setter of A.prototype."),
        ("b.n", "It gives 2.\nAn assignment changes the object's own property."),
        ("Object.freeze(b).other", "An assignment fails, since the object is not extensible"),
        ("b.#id", "#id is a private field of the object itself: 1"),
    ];
    for (access, expected) in cases {
        let run = enter(&format!("{CLASSES}.why {access}\n"));
        assert!(run.stdout.contains(expected), "{access}: {run:?}");
    }
}
