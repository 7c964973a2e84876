//! The timeline, the warnings and the event log. `manual.rs` holds the whole text of each.

use crate::sandbox::{Run, Sandbox};

fn run(flags: &[&str], code: &str) -> Run {
    Sandbox::with(&[("main.mjs", code)]).run(&[flags, &["main.mjs"]].concat())
}

/// The code of each warning, with the field that it names.
#[track_caller]
fn warnings(code: &str) -> Vec<String> {
    let run = run(&["--warn"], code);
    assert_eq!(run.status, Some(0), "{}", run.stderr);
    let headings = run.stderr.lines().filter_map(|line| line.strip_prefix("warning[")?.split_once(']'));
    headings.map(|(code, message)| format!("{code} {}", message.split('`').nth(1).unwrap())).collect()
}

#[test]
fn an_early_read_is_seen_however_it_is_made() {
    let reads = ["this.x", "this['x']", "const { x } = this", "this.peek()", "outside(this)", "this.x?.()", "this?.x"];
    for read in reads {
        let code = format!(
            "const outside = (object) => object.x;
             class A {{ constructor() {{ {read}; }} peek() {{ return this.x; }} }}
             new (class B extends A {{ x = 1; }})();"
        );
        assert_eq!(warnings(&code), ["early-read x"], "{read}");
    }
    assert_eq!(warnings("new (class { a = this.b; b = 1; })();"), ["early-read b"]);
    assert_eq!(warnings("class A { static a = A.b; static b = 1; }"), ["early-read b"]);
    assert_eq!(warnings("class A { static { this.b; } static b = 1; }"), ["early-read b"]);
    assert_eq!(warnings("function Old() { this.x; } new (class extends Old { x = 1; })();"), ["early-read x"]);
    assert_eq!(warnings("const k = 'x'; new (class { a = this.x; [k] = 1; })();"), ["early-read x"]);
}

#[test]
fn a_warning_comes_once_for_each_place() {
    let code = "class A { constructor() { this.x = 1; } }
                const make = () => class extends A { x; };
                for (let i = 0; i < 50; i++) new (make())();
                new (class extends A { x = 2; })();";
    assert_eq!(warnings(code), ["overwritten x", "overwritten x"]);
}

#[test]
fn setters_and_accessors_are_found_anywhere_in_the_chain() {
    let code = "class A { set x(v) {} static set s(v) {} y = 1; } class B extends A {}
                class C extends B { x = 1; static s = 1; get y() { return 2; } } new C();";
    assert_eq!(warnings(code), ["skipped-setter s", "hidden-member y", "skipped-setter x"]);
}

#[test]
fn hazards_that_do_not_happen_are_silent() {
    for code in [
        "class A { constructor() { this.x; } } class B extends A { x = 1; } new A();",
        "class A { constructor(early) { if (early) this.x; } } new (class extends A { x = 1; })(false);",
        "class A { constructor(other) { other.x; } } new (class extends A { x = 1; })({});",
        "class A { constructor() { this.read = () => this.x; } } new (class extends A { x = 1; })().read();",
        "class A { x; constructor() { this.x = 1; this.x; } } new A();",
        "class A { constructor() { this.x = [1]; } } new (class extends A { x = [...this.x, 2]; })();",
        "class A extends Error { name = 'A'; } new A('message');",
        "class A { m() {} } new (class extends A { m = () => 1; })();",
        "new (class extends EventTarget { size = 1; })(); new URL('file:///a').searchParams;",
    ] {
        assert_eq!(warnings(code), [""; 0], "{code}");
    }
}

#[test]
fn nothing_is_explained_unless_asked_for() {
    let run = run(&[], "class A { constructor() { this.x = 1; } } new (class extends A { x; })();");
    assert_eq!((run.status, &*run.stderr), (Some(0), ""));
}

#[test]
fn explaining_runs_no_getter_trap_or_conversion() {
    let code = "const loud = () => console.log('ran');
        const spy = new Proxy({}, new Proxy({}, { get: loud }));
        const odd = { get a() { loud(); }, toString: loud, get [Symbol.toStringTag]() { loud(); } };
        class A { static get name() { loud(); } constructor() { this.x = odd; this.y; } }
        new (class extends A { x = spy; y = odd; })(spy, odd);";
    run(&["--explain"], code).prints(&[]);
}

#[test]
fn loops_and_recursion_stay_readable() {
    let looped = run(
        &["--explain"],
        "class A { n = Math.random(); } class B {} for (let i = 0; i < 5000; i++) new A(), new B();",
    );
    looped.fails(0, &["new A … 4,997 more times", "new B … 4,998 more times"]);
    let tree = "class T { constructor(n) { if (n) { this.l = new T(n - 1); this.r = new T(n - 1); } } } new T(12);";
    let list = "class L { constructor(n) { this.next = n && new L(n - 1); } } new L(500);";
    let fill = "new (class { constructor() { for (let i = 0; i < 5000; i++) this[i] = new (class {})(); } })();";
    for run in [looped, run(&["--explain"], tree), run(&["--explain"], list), run(&["--explain"], fill)] {
        assert!((5..200).contains(&run.stderr.lines().count()), "{}", run.stderr);
    }
}

#[test]
fn a_failed_construction_shows_where_it_stopped() {
    let code = "class A { a = 1; b = null.x; c = 3; } try { new A(); } catch {} new (class B {})();";
    let run = run(&["--explain"], code);
    run.fails(0, &["A field  a = 1", "│  └─ throws TypeError: Cannot read properties of null", "\n├─ new B()"]);
    assert!(!run.stderr.contains("field  c"));
}

#[test]
fn explain_only_leaves_other_classes_out() {
    let code = "class Keep {} class Sub extends Keep {} class Other { k = new Keep(); } new Other(); new Sub();";
    let narrowed = run(&["--explain-only", "Keep"], code);
    narrowed.fails(0, &["class Keep", "\nnew Keep()", "\nnew Sub()"]);
    assert!(!narrowed.stderr.contains("Other") && !narrowed.stderr.contains("module"), "{}", narrowed.stderr);
    run(&["--explain-only", "Kept"], code).fails(0, &["no class named Kept"]);
}

#[test]
fn the_event_log_has_a_version_and_every_event() {
    let sandbox = Sandbox::with(&[("main.mjs", "new (class A { a = this.b; b = '\"'; })();")]);
    let run = sandbox.run(&["--explain-json", "log.jsonl", "main.mjs"]);
    assert_eq!((run.status, &*run.stderr), (Some(0), ""));
    let read =
        "const all = fs.readFileSync('log.jsonl', 'utf8').trimEnd().split('\\n').map((line) => JSON.parse(line));
        console.log(all[0].version, all.map((it) => it.event + (it.depth ?? '')).join(' '));
        const { code, field, cause } = all.find((it) => it.event === 'warning');
        console.log(code, field.column, cause.column, all.filter((it) => it.event === 'end')[2].value);";
    sandbox.run(&["-e", read]).prints(&[
        "1 format module-starts0 class0 end0 construct0 created1 field1 read2 end1 field1 warning end1 end0 module-ends0",
        "early-read 28 25 '\"'",
    ]);
}

#[test]
fn the_event_log_does_not_overwrite_a_program_or_fail_in_silence() {
    let sandbox = Sandbox::with(&[("main.mjs", "console.log(1);")]);
    sandbox.run(&["--explain-json", "main.mjs"]).fails(2, &["would overwrite main.mjs"]);
    sandbox.run(&["--explain-json", "nowhere/log", "main.mjs"]).fails(2, &["cannot write nowhere/log"]);
    sandbox.run(&["main.mjs"]).prints(&["1"]);
    if cfg!(target_os = "linux") {
        sandbox.run(&["--explain-json", "/dev/full", "main.mjs"]).fails(1, &["Cannot write the event log"]);
    }
}

#[test]
fn the_repl_warns_and_explains_one_entry() {
    let entries = "class A { constructor() { this.x = 1 } }\nclass B extends A { x }\nnew B\n.explain new B\nnew A\n";
    let run = Sandbox::with(&[]).feed(&["-i"], entries);
    run.fails(0, &["warning[overwritten]", "\nnew B()", "A constructor assigns this.x = 1"]);
    assert_eq!(run.stderr.matches("object created").count(), 1);
}

#[test]
fn help_leaves_the_message_alone() {
    let code = "class A { #a; m() { this.#a; } } try { new Proxy(new A(), {}).m(); } catch (error) {
        console.log(error.message, Reflect.ownKeys(error), error.stack.includes('help')); }";
    let expected =
        "Cannot read private member #a from an object whose class did not declare it [ 'stack', 'message' ] false";
    run(&[], code).prints(&[expected]);
}

#[test]
fn help_names_the_object_that_a_method_got_in_place_of_its_own() {
    for body in ["this.#items.push(1)", "this.list.push(1)"] {
        let code = format!("class Cart {{ #items = []; list = []; add() {{ {body}; }} }} setTimeout(new Cart().add);");
        run(&[], &code)
            .fails(1, &["help: the method `add` of Cart was called without its object, so `this` is a Timeout"]);
    }
    run(&[], "new Proxy(new Map(), {}).get(1);").fails(1, &["help: `this` is a Proxy around a Map"]);
}
