//! The program that a runtime starts with.

use std::path::{Path, PathBuf};

use espalier_engine::{Attributes, Completion, Context, Descriptor, Module, Object, Source, TreeGoal, Value, key};

use super::format::{self, Code, Format};
use super::paths::Completer;
use super::{Loader, Problem, absolute, commonjs, hooks, import, lookup, path_value, resolve, steps, text};
use crate::event_loop;
use crate::host::errors::string_argument;
use crate::host::grants::Grant;
use crate::host::modules;

/// The code that a [`Runtime`](crate::Runtime) starts with.
#[derive(Clone, Debug)]
#[must_use]
pub struct Program {
    origin: Origin,
    goal: Goal,
}

#[derive(Clone, Debug)]
enum Origin {
    File(PathBuf),
    Text { name: String, bytes: Vec<u8> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Goal {
    Detect,
    Script,
    Module,
    CommonJs,
}

impl Program {
    /// A file, which is read whatever the grants are. Its extension, its `package.json` or its syntax says whether it
    /// is an ES module or CommonJS.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self { origin: Origin::File(path.into()), goal: Goal::Detect }
    }

    /// Code that imports as if it were a file of this name in the working folder. It is a global script that has
    /// `require`, unless its syntax makes it a module.
    pub fn text(name: impl Into<String>, code: impl Into<Vec<u8>>) -> Self {
        Self { origin: Origin::Text { name: name.into(), bytes: code.into() }, goal: Goal::Detect }
    }

    /// Makes it a classic global script, with no `require`.
    pub fn as_script(self) -> Self {
        Self { goal: Goal::Script, ..self }
    }

    /// Makes it an ES module.
    pub fn as_module(self) -> Self {
        Self { goal: Goal::Module, ..self }
    }

    /// Makes it CommonJS, whatever its syntax. A text is then a global script that has `require`.
    pub fn as_commonjs(self) -> Self {
        Self { goal: Goal::CommonJs, ..self }
    }

    /// Its path, its source and its format, which for a text is left to its syntax.
    fn read(&self, loader: &Loader) -> Result<(PathBuf, Source, Format), Problem> {
        match &self.origin {
            Origin::Text { name, bytes } => Ok((
                absolute(Path::new(name)),
                Source::new(name, text::decode(name, bytes.clone())?),
                Format::Undeclared,
            )),
            Origin::File(given) => {
                let path = locate(loader, given, &[".js".into(), ".json".into()])?;
                let format = loader.packages.format_of(&path)?.unwrap_or(Format::Undeclared);
                let text = match format {
                    #[cfg(feature = "webassembly")]
                    Format::Wasm => String::new(),
                    _ => loader.read(&path)?,
                };
                let source = Source::new(path.to_string_lossy(), text);
                Ok((path, source, format))
            }
        }
    }

    /// Parses it. A global script is only checked, and only if `checks` or if it might be a module.
    fn parse(&self, cx: &mut Context, checks: bool) -> Completion<(PathBuf, Source, Option<Code>)> {
        let (path, source, format) = self.read(&cx.state::<Loader>()).map_err(|problem| problem.throw(cx, None))?;
        let code = match (self.goal, &self.origin) {
            #[cfg(feature = "webassembly")]
            (Goal::Detect | Goal::Module, _) if let Format::Wasm = format => {
                Some(Code::Module(super::wasm::load_file(cx, &path)?))
            }
            #[cfg(feature = "webassembly")]
            _ if let Format::Wasm = format => return Err(super::wasm::not_javascript(cx, source.name())),
            (Goal::Script, _) if checks => check_script(cx, &source).map(|()| None)?,
            (Goal::Script, _) => None,
            (Goal::Module, _) => Some(format::parse(cx, &source, &Format::Module)?),
            (Goal::CommonJs, Origin::File(_)) => Some(format::parse(cx, &source, &Format::CommonJs(None))?),
            (Goal::CommonJs, Origin::Text { .. }) => {
                let help = "it is run as CommonJS; leave out --input-type=commonjs";
                format::never_module(cx, &source, help, |cx| cx.check_script(&source)).map(|()| None)?
            }
            (Goal::Detect, Origin::File(_)) => Some(format::parse(cx, &source, &format)?),
            (Goal::Detect, Origin::Text { .. }) => {
                format::else_module(cx, &source, |cx| cx.check_script(&source))?.err().map(Code::Module)
            }
        };
        Ok((path, source, code))
    }

    pub(crate) fn check(&self, cx: &mut Context) -> Completion<()> {
        // It is the eager path that judges a text, and the recogniser can only agree with it.
        let was_eager = cx.has_eager_parsing();
        cx.set_eager_parsing(true);
        let checked = self.parse(cx, true).map(drop);
        cx.set_eager_parsing(was_eager);
        checked
    }

    pub(crate) fn dump_tree(&self, cx: &mut Context) -> Completion<String> {
        let (_, source, code) = self.parse(cx, true)?;
        let goal = match code {
            None => TreeGoal::Script,
            Some(Code::Module(_)) => TreeGoal::Module,
            Some(Code::CommonJs(_)) => TreeGoal::Function(format::COMMONJS_PARAMETERS),
            Some(Code::Json(_)) => return Err(cx.type_error("A JSON file is data, and has no tree of code")),
        };
        cx.dump_tree(&source, goal)
    }

    /// Runs its first turn. A global script's completion value goes to `completed`, before any tick.
    pub(crate) fn start(
        &self,
        cx: &mut Context,
        completed: impl FnOnce(&mut Context, Value) -> Completion<()>,
    ) -> Completion<()> {
        let loader = cx.state::<Loader>();
        let is_first = !loader.has_started_a_program.replace(true);
        if let (Goal::Detect, Origin::File(given)) = (self.goal, &self.origin)
            && is_first
            && steps::are_exposed(cx)
        {
            // What has been preloaded may have a say in how the file is found and read.
            let path = locate(&loader, given, &lookup::endings(cx)?).map_err(|problem| problem.throw(cx, None))?;
            loader.commonjs.main_path.replace(Some(path.clone()));
            event_loop::guard(cx, |cx| steps::RUN_MAIN.call(cx, &[path_value(&path)]).map(drop))?;
            if event_loop::main_is_pending(cx) {
                return finish_first_turn(cx);
            }
            event_loop::drain(cx)?;
            return run_first_timers(cx);
        }
        let (path, source, code) = self.parse(cx, false)?;
        if let (Goal::Detect | Goal::CommonJs, Origin::Text { name, .. }) = (self.goal, &self.origin) {
            expose_require(cx, name)?;
        }
        match code {
            Some(Code::Module(module)) => return start_module(cx, &path, &module),
            Some(code) => {
                loader.commonjs.main_path.replace(Some(path.clone()));
                // An embedder may run one file many times.
                steps::cache(cx)?.delete(cx, &path.to_string_lossy().as_ref().into())?;
                event_loop::invoke(cx, |cx| commonjs::load_parsed(cx, &path, source, code).map(drop))?;
            }
            None => event_loop::invoke(cx, |cx| match cx.attempt(|cx| cx.run_script(&source))? {
                Ok(value) => completed(cx, value),
                Err(error) => check_script(cx, &source).and_then(|()| Err(cx.throw(error))),
            })?,
        }
        run_first_timers(cx)
    }
}

fn run_first_timers(cx: &mut Context) -> Completion<()> {
    if event_loop::is_alive(cx) { event_loop::run_first_timers(cx) } else { Ok(()) }
}

/// `Module.runMain(path)`. An ES module is only started, and runs in the next microtasks.
pub(super) fn run_main(cx: &mut Context, _: &Value, [given, ..]: &[Value; 4]) -> Completion<Value> {
    let loader = cx.state::<Loader>();
    let given = match given.is_undefined() {
        true => modules::load(cx, "process")?.get(cx, key!("argv"))?.to_object(cx)?.get_index(cx, 1)?,
        false => given.clone(),
    };
    let mut path = PathBuf::from(string_argument(cx, "main", &given)?);
    if loader.commonjs.main_path.borrow().as_ref() != Some(&path) {
        Grant::Files.require(cx)?;
        path = locate(&loader, &path, &lookup::endings(cx)?).map_err(|problem| problem.throw(cx, None))?;
        loader.commonjs.main_path.replace(Some(path.clone()));
    }
    let url = resolve::file_url(&path);
    let module = match (hooks::registered(cx), loader.packages.format_of(&path)) {
        (Some(hooks), _) => hooks::import(cx, &hooks, &url, None, Object::with_prototype(None))?,
        (None, Ok(Some(Format::Module))) if let Some(known) = loader.registry.es_module(&url) => known,
        (None, Ok(Some(Format::Module))) => {
            let text = loader.read(&path).map_err(|problem| problem.throw(cx, None))?;
            let source = Source::new(path.to_string_lossy(), text);
            import::create(cx, url.clone(), url, Some(path), source, &Format::Module)?
        }
        #[cfg(feature = "webassembly")]
        (None, Ok(Some(Format::Wasm))) => super::wasm::load_file(cx, &path)?,
        (None, _) => {
            return steps::LOAD.call(cx, &[path_value(&path), Value::NULL, true.into()]).map(|_| Value::UNDEFINED);
        }
    };
    import::start_main(cx, &module).map(|()| Value::UNDEFINED)
}

fn check_script(cx: &mut Context, source: &Source) -> Completion<()> {
    format::never_module(cx, source, "it is run as a classic script; leave out --script", |cx| cx.check_script(source))
}

fn start_module(cx: &mut Context, path: &Path, module: &Module) -> Completion<()> {
    let loader = cx.state::<Loader>();
    loader.registry.add_es_module(resolve::file_url(path), Some(path), module);
    import::start_main(cx, module)?;
    finish_first_turn(cx)
}

/// A module runs inside a microtask, so the microtasks that it queues come before its ticks.
fn finish_first_turn(cx: &mut Context) -> Completion<()> {
    event_loop::run_microtasks(cx)?;
    event_loop::drain(cx)
}

fn locate(loader: &Loader, given: &Path, endings: &[String]) -> Result<PathBuf, Problem> {
    let completer = Completer { packages: &loader.packages, real_paths: &loader.resolvers.real_paths, endings };
    let (path, name) = (absolute(given), given.display());
    match path.metadata() {
        Ok(metadata) if metadata.is_dir() => {
            let index = || ["index.mjs", "main.mjs"].iter().map(|name| path.join(name)).find(|file| file.is_file());
            let main = completer.main_file(&path).ok().flatten().or_else(index);
            Err(Problem::new("EISDIR", format!("Cannot run '{name}': it is a folder, not a file"))
                .maybe_help(main.map(|main| format!("did you mean {}?", main.display()))))
        }
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => completer.complete(&path)?.ok_or_else(|| {
            Problem::new("MODULE_NOT_FOUND", format!("Cannot find module '{name}': there is no such file"))
                .maybe_help(resolve::similar_file(&path, &name.to_string()))
        }),
        // A pipe such as /dev/stdin has no real path.
        _ => Ok(path.canonicalize().ok().filter(|real| real.exists()).unwrap_or(path)),
    }
}

/// Defines the globals of `-e` and the REPL: `require`, `module`, and each built-in module under its name.
pub(crate) fn expose_require(cx: &mut Context, name: &str) -> Completion<()> {
    let global = cx.global();
    if global.has_own_property(cx, key!("require"))? {
        return Ok(());
    }
    let module = commonjs::module_at(cx, &absolute(Path::new(name)))?;
    let (require, exports) = (commonjs::new_require(cx, module.as_value())?, module.get(cx, key!("exports"))?);
    let values: [(_, Value); _] = [
        ("require", require.into()),
        ("module", module.into()),
        ("exports", exports),
        ("__filename", name.into()),
        ("__dirname", ".".into()),
    ];
    for (name, value) in values {
        global.define(cx, &name.into(), Descriptor::data(value, Attributes::METHOD))?;
    }
    for name in
        modules::names(cx).iter().filter(|name| !name.contains(['/', ':']) && !name.starts_with('_') && *name != "sys")
    {
        if !global.has_own_property(cx, &name.into())? {
            global.define_lazy(cx, &name.into(), Attributes::METHOD, move |cx| modules::load(cx, name))?;
        }
    }
    Ok(())
}
