//! The last steps of `require`: reading a file, and running its text in a `module` object.

use std::path::Path;

use espalier_engine::{Completion, Context, Module, Source, Value, key};

use super::format::{self, Code, Format};
use super::{Loader, commonjs, hooks, import, path_value, resolve, steps};
use crate::host::errors::string_argument;
use crate::host::grants::Grant;
use crate::host::lacking;

/// `require.extensions['.js'](module, filename)`, which also serves the extensions that have no handler.
pub(super) fn read_js(cx: &mut Context, _: &Value, [module, filename, ..]: &[Value; 4]) -> Completion<Value> {
    let loader = cx.state::<Loader>();
    let name = string_argument(cx, "filename", filename)?;
    let path = Path::new(&name);
    let is_replaced = steps::COMPILE.is_replaced_on(cx, module)?;
    let is_plain = !is_replaced && !has_own_wrapper(cx)?;
    let parsed = loader.commonjs.parsed.borrow_mut().remove(path);
    let (source, format) = match parsed {
        Some((_, code)) if is_plain => return run(cx, module, path, code),
        Some((source, code)) => (source, code.format()),
        None if is_plain && let Some(known) = loader.registry.es_module(&resolve::file_url(path)) => {
            return run(cx, module, path, Code::Module(known));
        }
        None if let Some(hooks) = hooks::registered(cx) => hooks::load_for_require(cx, &hooks, &name)?,
        None => {
            #[cfg(feature = "webassembly")]
            if !is_replaced && path.extension().is_some_and(|extension| extension == "wasm") {
                return Err(super::wasm::not_javascript(cx, &name));
            }
            let source = read(cx, path)?;
            let format = match loader.packages.format_of(path) {
                // A tool that takes the text may well be a compiler of TypeScript.
                Err(_) if is_replaced => None,
                found => found.map_err(|problem| problem.throw(cx, None))?,
            };
            (source, format.unwrap_or(Format::Undeclared))
        }
    };
    if is_replaced && !matches!(format, Format::Json) {
        return steps::COMPILE.call_on(cx, module, &[source.text().clone().into(), filename.clone(), format.name()]);
    }
    run_source(cx, module, &source, &format)
}

/// `require.extensions['.json'](module, filename)`
pub(super) fn read_json(cx: &mut Context, _: &Value, [module, filename, ..]: &[Value; 4]) -> Completion<Value> {
    let name = string_argument(cx, "filename", filename)?;
    let path = Path::new(&name);
    let parsed = cx.state::<Loader>().commonjs.parsed.borrow_mut().remove(path);
    let (source, format) = match (parsed, hooks::registered(cx)) {
        (Some((_, code)), _) => return run(cx, module, path, code),
        (None, Some(hooks)) => hooks::load_for_require(cx, &hooks, &name)?,
        (None, None) => (read(cx, path)?, Format::Json),
    };
    run_source(cx, module, &source, &format)
}

/// `require.extensions['.node'](module, filename)`
pub(super) fn read_addon(cx: &mut Context, _: &Value, [_, filename, ..]: &[Value; 4]) -> Completion<Value> {
    let name = string_argument(cx, "filename", filename)?;
    Err(format::addon(Path::new(&name)).throw(cx, None))
}

fn read(cx: &mut Context, path: &Path) -> Completion<Source> {
    let loader = cx.state::<Loader>();
    if loader.commonjs.main_path.borrow().as_deref() != Some(path) {
        Grant::Files.require(cx)?;
    }
    #[cfg(unix)]
    if let Some(fs) = crate::node::fs::with_replaced_reader(cx)? {
        loader.announce(path);
        let text = fs.invoke(cx, key!("readFileSync"), &[path_value(path), "utf8".into()])?.to_string(cx)?.to_string();
        return Ok(Source::new(path.to_string_lossy(), text.trim_start_matches('\u{FEFF}')));
    }
    let text = loader.read(path).map_err(|problem| problem.throw(cx, None))?;
    Ok(Source::new(path.to_string_lossy(), text))
}

/// `module._compile(text, filename, format)`
pub(super) fn compile(cx: &mut Context, module: &Value, [text, filename, format, _]: &[Value; 4]) -> Completion<Value> {
    let source = Source::new(string_argument(cx, "filename", filename)?, string_argument(cx, "content", text)?);
    let format = match format.as_string() {
        Some(name) => Format::named(&name.to_string()),
        None => Some(Format::Undeclared),
    };
    match format {
        Some(format) => run_source(cx, module, &source, &format),
        None => lacking::error(cx, "that format of module").and_then(|error| Err(cx.throw(error))),
    }
}

/// Whether a script has changed `Module.wrap` or `Module.wrapper`.
fn has_own_wrapper(cx: &mut Context) -> Completion<bool> {
    if steps::class(cx).is_none() {
        return Ok(false);
    }
    Ok(crate::host::modules::load(cx, "loader/module")?.invoke(cx, key!("hasOwnWrapper"), &[])?.to_boolean())
}

fn run_source(cx: &mut Context, module: &Value, source: &Source, format: &Format) -> Completion<Value> {
    let path = Path::new(source.name());
    if matches!(format, Format::CommonJs(_) | Format::Undeclared)
        && has_own_wrapper(cx)?
        && let Some(class) = steps::class(cx)
    {
        let wrapped = Value::from(class).invoke(cx, key!("wrap"), &[source.text().clone().into()])?.to_string(cx)?;
        let function = cx.run_script(&Source::new(source.name(), wrapped))?.to_object(cx)?;
        return run(cx, module, path, Code::CommonJs(function));
    }
    let code = match format::parse(cx, source, format)? {
        Code::Module(parsed) => {
            let (loader, url) = (cx.state::<Loader>(), resolve::file_url(path));
            Code::Module(loader.registry.es_module(&url).unwrap_or_else(|| {
                loader.registry.add_es_module(url, Some(path), &parsed);
                parsed
            }))
        }
        code => code,
    };
    run(cx, module, path, code)
}

/// It gives what the body of a CommonJS file returns.
fn run(cx: &mut Context, module: &Value, path: &Path, code: Code) -> Completion<Value> {
    let exports = match code {
        Code::Json(value) => value,
        Code::Module(es_module) if commonjs::is_main(cx, module) => {
            commonjs::set_main(cx, Value::UNDEFINED)?;
            return import::start_main(cx, &es_module).map(|()| Value::UNDEFINED);
        }
        Code::Module(es_module) => required_namespace(cx, path, &es_module)?,
        Code::CommonJs(function) => {
            let exports = module.get(cx, key!("exports"))?;
            let require = commonjs::new_require(cx, module)?;
            let folder = path_value(path.parent().unwrap_or(path));
            let arguments = [exports.clone(), require.into(), module.clone(), path_value(path), folder];
            return function.call(cx, &exports, &arguments);
        }
    };
    module.to_object(cx)?.set(cx, key!("exports"), exports).map(|()| Value::UNDEFINED)
}

/// What `require` gives for an ES module. Compiled code looks for `__esModule` before it trusts `default`.
fn required_namespace(cx: &mut Context, path: &Path, module: &Module) -> Completion<Value> {
    let namespace = module.run_now(cx)?;
    if namespace.has_property(cx, key!("module.exports"))? {
        return namespace.get(cx, key!("module.exports"));
    } else if !namespace.has_property(cx, key!("default"))? || namespace.has_property(cx, key!("__esModule"))? {
        return Ok(namespace.into());
    }
    let text = "export * from 'inner'; export { default } from 'inner'; export const __esModule = true;";
    let facade = Module::parse(cx, &Source::new(path.to_string_lossy(), text))?;
    let loader = cx.state::<Loader>();
    loader.registry.facades.borrow_mut().insert(facade.clone(), module.clone());
    let namespace = facade.run_now(cx);
    loader.registry.facades.borrow_mut().remove(&facade);
    Ok(namespace?.into())
}
