//! Modules: loading, linking, evaluation order, and what the host can ask.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use espalier_engine::{
    Completion, Context, ImportRequest, Module, ModuleLoader, ModuleStatus, Object, PromiseState, Source, Value, Wait,
    key,
};

use crate::script::outcome_in;

#[derive(Default)]
struct Files {
    texts: HashMap<String, String>,
    modules: RefCell<HashMap<String, Module>>,
    answers_later: Cell<bool>,
    unanswered: RefCell<Vec<ImportRequest>>,
}

impl Files {
    fn module(&self, cx: &mut Context, name: &str) -> Completion<Module> {
        if let Some(module) = self.modules.borrow().get(name) {
            return Ok(module.clone());
        }
        let text = self.texts.get(name).ok_or_else(|| cx.type_error(format!("no file {name}")))?;
        let source = Source::new(name, text.as_str());
        let module = if name.ends_with(".json") { Module::json(cx, &source) } else { Module::parse(cx, &source) }?;
        self.modules.borrow_mut().insert(name.into(), module.clone());
        Ok(module)
    }
}

impl ModuleLoader for Files {
    fn load(&self, cx: &mut Context, request: &ImportRequest) -> Completion<Option<Module>> {
        if self.answers_later.get() {
            self.unanswered.borrow_mut().push(request.clone());
            return Ok(None);
        }
        self.module(cx, &request.specifier().to_string()).map(Some)
    }

    fn fill_import_meta(&self, cx: &mut Context, module: &Module, meta: &Object) -> Completion<()> {
        meta.create_property(cx, key!("url"), module.source().name())
    }
}

struct Project {
    files: Rc<Files>,
    cx: Context,
}

impl Project {
    fn new<T: ToString>(files: &[(T, T)]) -> Self {
        let texts = files.iter().map(|(name, text)| (name.to_string(), text.to_string())).collect();
        let (files, mut cx) = (Rc::new(Files { texts, ..Files::default() }), Context::new());
        cx.set_module_loader(files.clone());
        cx.set_proposals(true);
        outcome_in(&mut cx, "const lines = [], log = (line) => { lines.push(line); }");
        Self { files, cx }
    }

    fn module(&mut self, name: &str) -> Module {
        self.files.module(&mut self.cx, name).unwrap()
    }

    fn run(&mut self, name: &str) -> PromiseState {
        let promise = self.module(name).run(&mut self.cx).unwrap();
        self.cx.run_jobs().unwrap();
        promise.state()
    }

    fn error(&mut self, name: &str) -> Object {
        let PromiseState::Rejected(error) = self.run(name) else { panic!("{name} did not fail") };
        error.into_object().unwrap()
    }

    fn log(&mut self) -> String {
        outcome_in(&mut self.cx, "lines.join(' ')")
    }

    fn text(&mut self, value: &Value) -> String {
        value.to_string(&mut self.cx).unwrap().to_string()
    }
}

/// What running the first file logs. It must be the same if every safe point collects.
fn logged(files: &[(&str, &str)]) -> String {
    let [plain, stressed] = [false, true].map(|stress| {
        let mut project = Project::new(files);
        project.cx.set_collection_stress(stress);
        let state = project.run(files[0].0);
        project.cx.set_collection_stress(false);
        assert!(matches!(state, PromiseState::Fulfilled(_)), "{state:?} after {}", project.log());
        project.log()
    });
    assert_eq!(plain, stressed);
    plain
}

#[test]
fn a_cycle_sees_hoisted_functions_and_live_bindings() {
    let files = [
        (
            "a",
            "import { bump, count } from 'b'; export function f() { return 'f'; } export let late; bump(); log(count)",
        ),
        (
            "b",
            "import * as a from 'a'; export let count = 0; export const bump = () => count++; log(a.f());
               try { a.late } catch (error) { log(error.name) }",
        ),
    ];
    assert_eq!(logged(&files), "f ReferenceError 1");
}

#[test]
fn an_await_holds_up_importers_but_not_siblings() {
    let files = [
        ("main", "import 'x'; import 'y'; import 'sibling'; log('main')"),
        ("x", "import 'slow'; log('x')"),
        ("y", "import 'slow'; log('y'); await 0; log('y2')"),
        ("slow", "log('slow'); await 0; log('slow2')"),
        ("sibling", "log('sibling')"),
    ];
    assert_eq!(logged(&files), "slow sibling slow2 x y y2 main");
}

#[test]
fn a_failed_module_gives_the_same_error_to_every_importer() {
    let files = [
        (
            "main",
            "const fail = (name) => import(name).catch((error) => error), first = await fail('parent');
                  log(first === await fail('bad') && first === await fail('other'))",
        ),
        ("parent", "import 'bad'; log('parent')"),
        ("other", "import 'parent'; log('other')"),
        ("bad", "log('bad'); await 0; throw new Error()"),
    ];
    assert_eq!(logged(&files), "bad true");
}

#[test]
fn a_namespace_is_sorted_and_leaves_out_ambiguous_names() {
    let files = [
        ("main", "import * as all from 'all'; log(Object.keys(all)); log(Reflect.set(all, 'b', 1)); log(all.inner.b)"),
        ("all", "export * from 'one'; export * from 'two'; export * as inner from 'one'; export * from 'all'"),
        ("one", "export let b = 'b', clash, shared; export default 0"),
        ("two", "export let a, clash; export { shared } from 'one'"),
    ];
    assert_eq!(logged(&files), "a,b,inner,shared false b");
}

#[test]
fn json_modules_and_import_meta_come_from_the_loader() {
    let files = [
        (
            "main",
            "import data from 'd.json' with { type: 'json' }; log(data.n); log(import.meta.url);
                  await import('d.json', { with: { colour: 'red' } }).catch((error) => log(error.name))",
        ),
        ("d.json", r#"{ "n": 4 }"#),
    ];
    assert_eq!(logged(&files), "4 main TypeError");
}

#[test]
fn a_missing_export_is_reported_at_the_import_with_a_near_name() {
    let mut project =
        Project::new(&[("main", "log('ran');\nimport { totla } from 'cart'"), ("cart", "export let total")]);
    let error = project.error("main");
    let message = "SyntaxError: The requested module 'cart' does not provide an export named 'totla'";
    assert_eq!(project.text(error.as_value()), message);
    assert_eq!(error.error_sites()[0].to_string(), "main:2:10");
    assert_eq!(error.error_help().as_deref(), Some("did you mean `total`?"));
    assert_eq!((project.log().as_str(), project.module("cart").status()), ("", ModuleStatus::Loaded));
}

#[test]
fn without_a_loader_an_import_says_so() {
    let mut cx = Context::new();
    outcome_in(&mut cx, "var message; import('fs').catch((error) => { message = error.message; })");
    cx.run_jobs().unwrap();
    assert_eq!(outcome_in(&mut cx, "message"), "Cannot import 'fs': this context has no module loader");
}

#[test]
fn the_order_of_a_loaders_answers_does_not_change_the_order_of_evaluation() {
    let files = [("main", "import 'a'; import 'b'; log('main')"), ("a", "import 'b'; log('a')"), ("b", "log('b')")];
    let mut project = Project::new(&files);
    project.files.answers_later.set(true);
    assert!(matches!(project.run("main"), PromiseState::Pending));
    loop {
        let Some(request) = project.files.unanswered.borrow_mut().pop() else { break };
        assert_eq!(project.log(), "");
        let module = project.module(&request.specifier().to_string());
        request.finish(&mut project.cx, Ok(module)).unwrap();
        project.cx.run_jobs().unwrap();
    }
    assert_eq!(project.log(), "b a main");
}

#[test]
fn a_synthetic_module_gets_its_values_when_its_turn_comes() {
    let mut project =
        Project::new(&[("main", "import 'first'; import { n } from 'host'; log(n)"), ("first", "log(1)")]);
    let host = Module::synthetic(&mut project.cx, &Source::new("host", ""), ["n"], |cx, module| {
        assert!(module.set_export("n", outcome_in(cx, "lines.length + 1")) && !module.set_export("other", 0));
        Ok(())
    });
    project.files.modules.borrow_mut().insert("host".into(), host);
    project.run("main");
    assert_eq!(project.log(), "1 2");
}

#[test]
fn a_lazy_export_is_made_once_when_it_is_bound_or_read() {
    let mut project = Project::new(&[
        (
            "main",
            "import { early } from 'host'; import * as all from 'barrel'; log(early); log('read' in all);
                  [all.read, all.read, all[0]].forEach(log);
                  try { all.shaky } catch (error) { log(error) } log(all.shaky)",
        ),
        ("barrel", "export * from 'host'; export { numbered as '0' } from 'host'"),
        ("second", "import { late, read } from 'barrel'; log(late); log(read)"),
    ]);
    let names = ["early", "late", "read", "numbered", "shaky", "unused"];
    let host = Module::synthetic(&mut project.cx, &Source::new("host", ""), names, move |cx, module| {
        cx.eval("var failures = 1").unwrap();
        for name in names {
            let failure = if name == "shaky" { "if (failures--) throw 'failed';" } else { "" };
            let make = cx.eval(&format!("() => {{ {failure} log('+{name}'); return '{name}' }}")).unwrap();
            assert!(module.set_export_lazily(cx, name, make.as_object().unwrap())?);
            assert!(!module.set_export_lazily(cx, "other", make.as_object().unwrap())?);
        }
        cx.collect_garbage();
        Ok(())
    });
    project.files.modules.borrow_mut().insert("host".into(), host);
    project.run("main");
    project.cx.collect_garbage();
    project.run("second");
    assert_eq!(
        project.log(),
        "+early early true +read +numbered read read numbered failed +shaky shaky +late late read"
    );
}

#[test]
fn running_at_once_refuses_a_top_level_await_before_anything_runs() {
    let files =
        [("main", "import 'sync'; import 'slow'"), ("sync", "log('sync'); export let n = 3"), ("slow", "await 0")];
    let mut project = Project::new(&files);
    let (main, sync) = (project.module("main"), project.module("sync"));
    let error = project.cx.attempt(|cx| main.run_now(cx)).unwrap().unwrap_err();
    let code = error.get(&mut project.cx, key!("code")).unwrap();
    assert_eq!((project.text(&code).as_str(), project.log().as_str()), ("ERR_REQUIRE_ASYNC_MODULE", ""));
    let namespace = sync.run_now(&mut project.cx).unwrap();
    assert_eq!(namespace.get(&mut project.cx, key!("n")).unwrap().as_number(), Some(3.0));
}

#[test]
fn a_module_that_was_stopped_has_failed() {
    let mut project = Project::new(&[("main", "import 'stops'"), ("stops", "stop()")]);
    let stop = project.cx.function("stop", 0, |cx, _| Err(cx.terminate()));
    project.cx.global().set(&mut project.cx, key!("stop"), stop).unwrap();
    project.module("main").run(&mut project.cx).unwrap();
    let thrown = project.cx.run_jobs().unwrap_err();
    assert!(project.cx.termination(&thrown).is_some());
    let error = project.error("stops");
    assert_eq!(project.text(error.as_value()), "Error: The evaluation of the module 'main' was stopped");
}

#[test]
fn a_deadlock_through_import_calls_is_explained() {
    let mut project = Project::new(&[
        ("main", "import { load } from 'lib';\nawait Promise.all([load()])"),
        ("lib", "export async function load() { return (await import('plugin')).default; }"),
        ("plugin", "import 'main'"),
    ]);
    assert!(matches!(project.run("main"), PromiseState::Pending));
    let describe = |wait: &Wait| match wait {
        Wait::Dependency(module) => module.source().name().to_owned(),
        Wait::Import { specifier, site, .. } => format!("{specifier} from {}", site.source().name()),
        _ => unreachable!(),
    };
    let stalls = project.cx.stalled_modules();
    let stalls = stalls.iter().map(|stall| {
        let waits: Vec<_> = stall.waits_for.iter().map(describe).collect();
        format!("{} {:?} {waits:?}", stall.module.source().name(), stall.site)
    });
    assert_eq!(stalls.collect::<Vec<_>>(), [r#"main Some(main:2:1) ["plugin from lib"]"#, r#"plugin None ["main"]"#]);
}

#[test]
fn a_chain_of_ten_thousand_modules_needs_no_stack() {
    for (last, expected) in [("export const n = await 5", "5"), ("export const n = await Promise.reject(6)", "6")] {
        let link = |n: u32| format!("export {} from '{}'", if n.is_multiple_of(2) { "*" } else { "{ n }" }, n + 1);
        let mut files: Vec<_> = (0..10_000).map(|n| (n.to_string(), link(n))).collect();
        files.push(("10000".into(), last.into()));
        files.push(("main".into(), "import('0').then(({ n }) => log(n), log)".into()));
        let mut project = Project::new(&files);
        project.run("main");
        assert_eq!(project.log(), expected);
    }
}

#[test]
fn a_wide_barrel_resolves_every_name() {
    let each = |line: fn(u32) -> String| (0..2000).map(line).collect::<String>();
    let mut files: Vec<_> = (0..2000).map(|n| (n.to_string(), format!("export let v{n} = {n}, clash"))).collect();
    files.push(("barrel".into(), each(|n| format!("export * from '{n}';"))));
    let (names, sum) = (each(|n| format!("v{n},")), each(|n| format!("sum += v{n};")));
    let main = format!("import {{ {names} }} from 'barrel'; let sum = 0; {sum} log(sum)");
    files.extend([("main".into(), main), ("bad".into(), "import { clash } from 'barrel'".into())]);
    let mut project = Project::new(&files);
    project.run("main");
    assert_eq!(project.log(), "1999000");
    let error = project.error("bad");
    assert!(project.text(error.as_value()).ends_with("contains conflicting star exports for name 'clash'"));
}

#[test]
fn a_source_import_neither_runs_a_module_nor_loads_its_imports() {
    let mut project = Project::new(&[
        ("main", "import source code from 'compiled'; log(code.mark); log(code === await import.source('compiled'))"),
        ("compiled", "import 'missing'; log('ran')"),
    ]);
    let (compiled, source) = (project.module("compiled"), Object::new(&mut project.cx));
    source.create_property(&mut project.cx, key!("mark"), "marked").unwrap();
    compiled.set_source_object(&source);
    assert!(matches!(project.run("main"), PromiseState::Fulfilled(_)));
    assert_eq!((&*project.log(), compiled.status()), ("marked true", ModuleStatus::New));
}

#[test]
fn a_deferred_graph_runs_only_what_awaits_until_it_is_used() {
    let files = [
        ("main", "import defer * as ns from 'lazy'; log('main'); log(ns.inner.x); log([{}] && ns.inner.x)"),
        ("lazy", "export * as inner from 'plain'; import 'slow'; log('lazy')"),
        ("plain", "export const x = 1; log('plain')"),
        ("slow", "await 0; log('slow')"),
    ];
    assert_eq!(logged(&files), "slow main plain lazy 1 1");
}

#[test]
fn a_dynamic_deferral_waits_for_every_await_and_fails_with_the_first() {
    let files = [
        ("main", "await import.defer('both'); log('deferred'); await import.defer('broken').catch(log)"),
        ("both", "import 'slow'; import 'quick'; log('both')"),
        ("slow", "await 0; await 0; await 0; await 0; log('slow')"),
        ("quick", "await 0; log('quick')"),
        ("broken", "import 'endless'; import 'throws'"),
        ("endless", "await new Promise(() => {})"),
        ("throws", "await 0; throw 'thrown'"),
    ];
    assert_eq!(logged(&files), "quick slow deferred thrown");
}
