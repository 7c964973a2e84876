//! The table of built-in modules. Each is made on first use, and `require` and `import` reach it with or without `node:`.
//!
//! - `rust("os", os::create)`: the function gives the module's exports.
//! - `script!("events")`: the file `node/events.js`, in the style of CommonJS. It sees `exports`, `module`, and a
//!   `require` that reaches built-in modules alone. Cycles work as they do in CommonJS.
//! - `script!("util", util::NATIVES)`: the same, and the file sees that table of Rust functions as the object `natives`.
//!
//! A module whose name starts with `internal/` is only for other built-in modules and for the table of globals.
//! The named exports that `import` sees are the enumerable own properties of the exports.

mod assert;
mod buffer;
mod bytes;
mod crypto;
mod fetch;
#[cfg(unix)]
mod fs;
mod os;
mod querystring;
mod stdin;
mod text_codec;
mod tty;
mod types;
mod url;

use std::cell::RefCell;
use std::collections::HashMap;

use espalier_engine::{Call, Completion, Context, ErrorKind, Object, Source, Value, key};

use crate::declare::{Method, object_with};
use crate::errors::{string_argument, throw_coded};

macro_rules! script {
    ($name:literal) => {
        script!($name, &[])
    };
    ($name:literal, $natives:expr) => {
        Builtin { name: $name, body: Body::Script(include_str!(concat!($name, ".js")), $natives) }
    };
}

#[rustfmt::skip]
const MODULES: &[Builtin] = &[
    rust("process", crate::process::create),
    rust("module", crate::loader::create_module_class),
    rust("timers", crate::event_loop::create_timers),
    script!("timers/promises"),
    rust("internal/performance", crate::performance::create),
    script!("perf_hooks"),
    rust("console", crate::console::create),
    script!("internal/console", crate::console::NATIVES),
    rust("internal/inspect", crate::inspect::create_module),
    script!("internal/validate"),
    script!("util", tty::COLOR_NATIVES),
    rust("util/types", types::create),
    script!("internal/parse_args"),
    script!("internal/deep_equal", types::EQUALITY_NATIVES),
    script!("assert", assert::NATIVES),
    rust("assert/strict", |cx| load(cx, "assert")?.get(cx, key!("strict"))),
    script!("internal/assertion_error", tty::COLOR_NATIVES),
    script!("events"),
    script!("path"),
    rust("path/posix", |cx| load(cx, "path")?.get(cx, key!("posix"))),
    rust("path/win32", |cx| load(cx, "path")?.get(cx, key!("win32"))),
    script!("os", os::NATIVES),
    script!("querystring", querystring::NATIVES),
    rust("tty", tty::create),
    script!("diagnostics_channel"),
    script!("internal/web_interface"),
    script!("internal/dom_exception"),
    script!("internal/event_target"),
    script!("internal/abort"),
    script!("buffer", buffer::NATIVES),
    script!("internal/buffer_numbers"),
    script!("internal/encodings"),
    script!("string_decoder"),
    script!("internal/text_codec", text_codec::NATIVES),
    script!("url"),
    script!("internal/url", url::NATIVES),
    script!("internal/search_params", url::FORM_NATIVES),
    script!("crypto", crypto::NATIVES),
    script!("internal/web_crypto", crypto::NATIVES),
    #[cfg(unix)] script!("constants"),
    #[cfg(unix)] script!("fs"),
    #[cfg(unix)] script!("fs/promises"),
    #[cfg(unix)] script!("internal/fs/arguments"),
    #[cfg(unix)] script!("internal/fs/drive", fs::NATIVES),
    #[cfg(unix)] script!("internal/fs/entries"),
    #[cfg(unix)] script!("internal/fs/operations"),
    #[cfg(unix)] script!("internal/fs/trees"),
    #[cfg(unix)] script!("internal/fs/streams"),
    script!("stream"),
    script!("stream/consumers"),
    script!("stream/promises"),
    script!("internal/stream/duplex"),
    script!("internal/stream/lifecycle"),
    script!("internal/stream/pipeline"),
    script!("internal/stream/readable"),
    script!("internal/stream/series"),
    script!("internal/stream/writable"),
    script!("internal/queue"),
    script!("internal/stdin", stdin::NATIVES),
    script!("readline"),
    script!("readline/promises"),
    script!("internal/blob"),
    script!("internal/readable_stream"),
    script!("internal/fetch", fetch::NATIVES),
    script!("internal/fetch/body"),
    script!("internal/fetch/form_data"),
    script!("internal/fetch/headers"),
    script!("internal/fetch/messages"),
];

struct Builtin {
    name: &'static str,
    body: Body,
}

enum Body {
    Rust(fn(&mut Context) -> Completion<Value>),
    Script(&'static str, &'static [Method]),
}

const fn rust(name: &'static str, create: fn(&mut Context) -> Completion<Value>) -> Builtin {
    Builtin { name, body: Body::Rust(create) }
}

/// The `module` object of each built-in module that has been started.
#[derive(Default)]
struct Loaded(RefCell<HashMap<&'static str, Object>>);

/// The names of the modules that scripts may load, without `node:`.
pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    MODULES.iter().map(|builtin| builtin.name).filter(|name| !name.starts_with("internal/"))
}

/// The name in the table, if a script may load `specifier` as a built-in module.
pub(crate) fn find(specifier: &str) -> Option<&'static str> {
    let wanted = specifier.strip_prefix("node:").unwrap_or(specifier);
    names().find(|&name| name == wanted)
}

/// The exports of a built-in module, which may be an internal one.
pub(crate) fn load(cx: &mut Context, name: &str) -> Completion<Value> {
    let name = name.strip_prefix("node:").unwrap_or(name);
    let loaded = cx.state::<Loaded>();
    let started = loaded.0.borrow().get(name).cloned();
    if let Some(module) = started {
        return module.get(cx, key!("exports"));
    }
    let Some(builtin) = MODULES.iter().find(|builtin| builtin.name == name) else {
        let message = format!("No such built-in module: node:{name}");
        return Err(throw_coded(cx, ErrorKind::Error, "ERR_UNKNOWN_BUILTIN_MODULE", &message));
    };
    let (module, exports) = (Object::new(cx), Object::new(cx));
    module.create_property(cx, key!("exports"), exports)?;
    loaded.0.borrow_mut().insert(builtin.name, module.clone());
    if let Err(thrown) = builtin.fill(cx, &module) {
        // An interrupt or a full stack must not leave half a module behind.
        loaded.0.borrow_mut().remove(name);
        return Err(thrown);
    }
    module.get(cx, key!("exports"))
}

impl Builtin {
    fn fill(&self, cx: &mut Context, module: &Object) -> Completion<()> {
        match self.body {
            Body::Rust(create) => create(cx).and_then(|exports| module.set(cx, key!("exports"), exports)),
            Body::Script(text, natives) => {
                let source = Source::new(format!("node:{}", self.name), text);
                let function = cx.compile_function(&source, &["exports", "require", "module", "natives"])?;
                let exports = module.get(cx, key!("exports"))?;
                let (require, natives) = (cx.function("require", 1, require), object_with(cx, natives)?);
                function.call(cx, &exports, &[exports.clone(), require.into(), module.into(), natives.into()]).map(drop)
            }
        }
    }
}

fn require(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let name = string_argument(cx, "id", call.arg(0))?;
    load(cx, &name)
}
