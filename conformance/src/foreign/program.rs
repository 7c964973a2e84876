//! Puts the host, the harness and one mode of a test together, as files for another engine.

use std::path::{Path, PathBuf};

use super::scratch::Scratch;
use crate::Fallible;
use crate::metadata::{Metadata, Mode, code_of};

const HOST: &str = include_str!("host.js");
/// The variable that holds what `host.js` returns.
const RUNNER: &str = "$runner262";

/// A way to have an engine run a global script.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Route {
    /// A CommonJS file compiles each script with `node:vm`.
    Vm,
    /// A script loads each of the others with the shell's `load`.
    Load,
    /// The engine is given one script, of which the test is the end.
    Whole,
}

impl Route {
    /// The best comes first: the others tell less about an error.
    pub const ALL: [Self; 3] = [Self::Vm, Self::Load, Self::Whole];

    /// Whether the engine gets the test's text alone, so that only its exit status tells how it ended.
    pub fn is_bare(self, metadata: &Metadata) -> bool {
        self == Self::Whole && metadata.has_flag("raw") && !metadata.has_flag("module")
    }
}

/// Its path and its text.
pub type HarnessFile = (PathBuf, String);

#[derive(Clone, Copy)]
pub struct Case<'a> {
    /// Its place in the temporary folder. The file is there if the test may import something.
    pub file: &'a Path,
    pub text: &'a str,
    pub metadata: &'a Metadata,
    pub harness: &'a [HarnessFile],
}

/// Files that are removed when this is dropped. The last is the one for the engine's command line.
pub struct Program<'a> {
    scratch: &'a Scratch,
    /// The test's own, from where its imports resolve.
    folder: &'a Path,
    files: Vec<PathBuf>,
}

impl Program<'_> {
    pub fn main(&self) -> &Path {
        self.files.last().expect("a program is assembled before it is used")
    }

    fn add(&mut self, extension: &str, text: &str) -> Fallible<&Path> {
        self.files.push(self.scratch.new_file(self.folder, extension, text)?);
        Ok(self.main())
    }

    /// The expression that runs a script to its end, on a route that has a function for that.
    fn script(&mut self, route: Route, case: &Case<'_>, prologue: &str) -> Fallible<String> {
        let run = match route {
            Route::Vm => compile(case.file, &format!("{prologue}{}", case.text)),
            _ => load(self.add("js", &format!("{prologue}{}{}", start_mark(case.metadata), case.text))?),
        };
        Ok(format!("{run} && {RUNNER}.end()"))
    }

    /// The expression that imports a module. The test keeps its name and its text, since it may import itself.
    fn module(&mut self, case: &Case<'_>) -> Fallible<String> {
        let first = specifier(self.add("mjs", &format!("{RUNNER}.start();"))?);
        let entry = specifier(self.add("mjs", &format!("import {first};\nimport {};", specifier(case.file)))?);
        let mut alone = "undefined".into();
        let may_import = ["import", "from"].iter().any(|word| code_of(case.text).contains(word));
        if case.metadata.negative.is_some() && may_import {
            // One folder up, none of its fixtures is found either.
            let text = format!("import \"./missing.mjs\";\n{}", case.text);
            let file = self.scratch.new_file(self.scratch.root(), "mjs", &text)?;
            let name = file.file_name().unwrap_or_default().to_string_lossy();
            let up = if self.folder == self.scratch.root() { "." } else { ".." };
            alone = format!("function () {{ return import(\"{up}/{name}\"); }}");
            self.files.push(file);
        }
        Ok(format!("{RUNNER}.watch(import({entry}), {alone})"))
    }
}

impl Drop for Program<'_> {
    fn drop(&mut self) {
        self.files.iter().for_each(|file| drop(std::fs::remove_file(file)));
    }
}

pub fn assemble<'a>(scratch: &'a Scratch, route: Route, case: &Case<'a>, mode: Mode) -> Fallible<Program<'a>> {
    let mut program = Program { scratch, folder: case.file.parent().unwrap_or(scratch.root()), files: Vec::new() };
    let prologue = mode.prologue();
    let text = if route.is_bare(case.metadata) {
        case.text.into()
    } else if route == Route::Whole {
        let harness: String = case.harness.iter().flat_map(|(_, text)| [text, "\n;"]).collect();
        let test = match (mode, &case.metadata.negative) {
            (Mode::Module, _) => program.module(case)?,
            // What followed could complete a text that must not parse.
            (_, Some(_)) => format!("{}{}", start_mark(case.metadata), case.text),
            (_, None) => format!("{}\n;{RUNNER}.end();", case.text),
        };
        format!("{prologue}var {RUNNER} = {};\n{harness}{test}", host("this"))
    } else {
        let harness = case.harness.iter();
        let harness = harness.map(|(file, text)| if route == Route::Vm { compile(file, text) } else { load(file) });
        let test = if mode == Mode::Module { program.module(case)? } else { program.script(route, case, prologue)? };
        let steps: Vec<_> = harness.chain([test]).collect();
        let global = "Function(\"return this\")()";
        let define = format!("Object.defineProperty({global}, \"{RUNNER}\", {{ value: {} }});", host(global));
        format!("{define}\n{};\n", steps.join(" &&\n"))
    };
    program.add(if route == Route::Vm { "cjs" } else { "js" }, &text)?;
    Ok(program)
}

fn host(global: &str) -> String {
    format!("({HOST})({global}, typeof require === \"function\" ? require : undefined)")
}

/// The statement that shows that a negative test has got past parsing.
fn start_mark(metadata: &Metadata) -> String {
    if metadata.negative.is_some() && !metadata.has_flag("raw") { format!("{RUNNER}.start();") } else { String::new() }
}

fn compile(file: &Path, text: &str) -> String {
    format!("{RUNNER}.compile({}, {})", literal(&file.to_string_lossy()), literal(text))
}

fn load(file: &Path) -> String {
    format!("{RUNNER}.load({})", literal(&file.to_string_lossy()))
}

/// The literal by which a neighbour imports `file`.
fn specifier(file: &Path) -> String {
    literal(&format!("./{}", file.file_name().unwrap_or_default().to_string_lossy()))
}

/// Before ES2019, two characters that JSON allows in a string ended a line of JavaScript.
fn literal(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('\u{2028}', "\\u2028").replace('\u{2029}', "\\u2029")
}
