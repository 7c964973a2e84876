//! Decides whether a file is an ES module, CommonJS or JSON, and parses it as that.

use std::path::Path;
use std::rc::Rc;

use espalier_engine::{Completion, Context, ErrorKind, Module, Object, Source, Value, key};

use super::Problem;
use super::packages::Packages;

pub(super) const COMMONJS_PARAMETERS: &[&str] = &["exports", "require", "module", "__filename", "__dirname"];

#[derive(Clone)]
pub(super) enum Format {
    Module,
    /// With the `package.json` that says so, unless the extension does.
    CommonJs(Option<Rc<Path>>),
    Json,
    #[cfg(feature = "webassembly")]
    Wasm,
    /// Its syntax decides.
    Undeclared,
}

pub(super) enum Code {
    Module(Module),
    /// The function whose body is the file.
    CommonJs(Object),
    Json(Value),
}

impl Format {
    /// As hooks and `_compile` know it.
    pub fn name(&self) -> Value {
        match self {
            Self::Module => "module".into(),
            Self::CommonJs(_) => "commonjs".into(),
            Self::Json => "json".into(),
            #[cfg(feature = "webassembly")]
            Self::Wasm => "wasm".into(),
            Self::Undeclared => Value::UNDEFINED,
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        match name {
            "module" => Some(Self::Module),
            "commonjs" => Some(Self::CommonJs(None)),
            "json" => Some(Self::Json),
            _ => None,
        }
    }
}

impl Code {
    pub fn format(&self) -> Format {
        match self {
            Self::Module(_) => Format::Module,
            Self::CommonJs(_) => Format::CommonJs(None),
            Self::Json(_) => Format::Json,
        }
    }
}

fn refusal(path: &Path, what: &str) -> Problem {
    Problem::of(ErrorKind::Type, "ERR_UNKNOWN_FILE_EXTENSION", format!("Cannot run '{}': {what}", path.display()))
}

pub(super) fn addon(path: &Path) -> Problem {
    refusal(path, "it is a native addon for Node, and Espalier runs only JavaScript")
}

impl Packages {
    /// `None` for an extension that means nothing.
    pub fn format_of(&self, path: &Path) -> Result<Option<Format>, Problem> {
        Ok(Some(
            match path.extension().map_or("js".into(), |extension| extension.to_string_lossy().to_lowercase()).as_str()
            {
                "mjs" => Format::Module,
                "cjs" => Format::CommonJs(None),
                "json" => Format::Json,
                #[cfg(feature = "webassembly")]
                "wasm" => Format::Wasm,
                "js" => match self.scope(path.parent().unwrap_or(path))?.map(|own| own.format.clone()) {
                    #[cfg(feature = "webassembly")]
                    Some(Format::Module) if super::wasm::is_unmarked(path) => Format::Wasm,
                    declared => declared.unwrap_or(Format::Undeclared),
                },
                "ts" | "mts" | "cts" | "tsx" => {
                    return Err(refusal(path, "it is TypeScript, and Espalier runs only JavaScript")
                        .help("compile it to JavaScript first, for example with tsc or esbuild"));
                }
                "node" => return Err(addon(path)),
                _ => return Ok(None),
            },
        ))
    }
}

/// The format of a text that nothing declares, and that a hook may yet have to compile into JavaScript.
pub(super) fn detect(cx: &mut Context, source: &Source) -> Completion<Format> {
    Ok(match cx.attempt(|cx| parse(cx, source, &Format::Undeclared))? {
        Ok(code) => code.format(),
        Err(_) if has_declarations(source) => Format::Module,
        Err(_) => Format::CommonJs(None),
    })
}

pub(super) fn parse(cx: &mut Context, source: &Source, format: &Format) -> Completion<Code> {
    crate::node::source_maps::of(cx).note(source);
    let as_commonjs = |cx: &mut Context| cx.compile_function(source, COMMONJS_PARAMETERS);
    match format {
        Format::Module => Module::parse(cx, source).map(Code::Module),
        Format::Json => parse_json(cx, source).map(Code::Json),
        #[cfg(feature = "webassembly")]
        Format::Wasm => Err(super::wasm::not_javascript(cx, source.name())),
        Format::Undeclared => Ok(else_module(cx, source, as_commonjs)?.map_or_else(Code::Module, Code::CommonJs)),
        Format::CommonJs(package) => {
            let help = match package {
                Some(package) => format!(
                    "{} says \"type\": \"commonjs\"; change that to \"module\", or name this file .mjs",
                    package.display()
                ),
                None => "a .cjs file is CommonJS; name it .mjs, or use require() and module.exports".into(),
            };
            never_module(cx, source, &help, as_commonjs).map(Code::CommonJs)
        }
    }
}

/// An error's message starts with the name of the file, since a program that catches it may print nothing else.
fn parse_json(cx: &mut Context, source: &Source) -> Completion<Value> {
    cx.attempt(|cx| cx.parse_json_source(source))?.or_else(|error| {
        let reason = error.get(cx, key!("message"))?.to_string(cx)?;
        error.to_object(cx)?.set(cx, key!("message"), format!("{}: {reason}", source.name()))?;
        Err(cx.throw(error))
    })
}

/// Parses with `first`, and failing that as a module. If both fail, the error is that of the one that got further.
pub(super) fn else_module<T>(
    cx: &mut Context,
    source: &Source,
    first: impl FnOnce(&mut Context) -> Completion<T>,
) -> Completion<Result<T, Module>> {
    let first_error = match cx.attempt(first)? {
        Ok(parsed) => return Ok(Ok(parsed)),
        Err(error) => error,
    };
    let place = |error: &Value| Some(error.as_object()?.error_sites().first().map(|site| (site.line(), site.column())));
    match cx.attempt(|cx| Module::parse(cx, source))? {
        Ok(module) => Ok(Err(module)),
        Err(error) if place(&error) >= place(&first_error) || has_declarations(source) => Err(cx.throw(error)),
        Err(_) => Err(cx.throw(first_error)),
    }
}

/// Whether some line looks like an `import` or `export` declaration. It only chooses between two errors.
fn has_declarations(source: &Source) -> bool {
    source.text().to_string().lines().any(|line| line.starts_with("import ") || line.starts_with("export "))
}

/// Parses with `parse`. If that fails on a text that is a valid module, the error carries `help`.
pub(super) fn never_module<T>(
    cx: &mut Context,
    source: &Source,
    help: &str,
    parse: impl FnOnce(&mut Context) -> Completion<T>,
) -> Completion<T> {
    cx.attempt(parse)?.or_else(|error| {
        let site = error.as_object().and_then(|error| error.error_sites().into_iter().next());
        let (Ok(_), Some(site)) = (cx.attempt(|cx| Module::parse(cx, source))?, site) else {
            return Err(cx.throw(error));
        };
        let error = cx.new_error_at(
            ErrorKind::Syntax,
            "This is the syntax of an ES module, but the file is not run as one",
            site,
        );
        error.set_error_help(help);
        Err(cx.throw(error))
    })
}
