//! How a built-in module is declared and loaded. Each is made on first use.
//!
//! A module is known by its path under `src`, without an extension. Only built-in code can load it by that. Scripts
//! reach the ones that have a [name](Builtin::named), with or without `node:`, and `import` sees the enumerable own
//! properties of the exports.
//!
//! A JavaScript file is in the style of CommonJS, and reads nothing from the global object. Its wrapper gives it
//! `exports`, `module`, `natives`, a `require` for built-in modules, and the original of each of the language's globals
//! that it names. It has to `require` the host's globals, such as `process` and `URL`.

use std::borrow::Cow;
use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::LazyLock;

use espalier_engine::{Call, Completion, Context, ErrorKind, Object, Source, Value, key};

use super::declare::{Method, object_with};
use super::errors::{string_argument, throw_coded};
use super::{Assembly, lacking};

pub(crate) struct Builtin {
    pub path: &'static str,
    pub name: Option<&'static str>,
    pub body: Body,
    natives: &'static [Method],
    shielded: &'static [&'static str],
}

pub(crate) enum Body {
    /// Gives the exports.
    Rust(fn(&mut Context) -> Completion<Value>),
    Script(&'static str),
    /// It is one export of another module: that module, and the export's name.
    Export(&'static str, &'static str),
}

impl Builtin {
    pub const fn new(path: &'static str, body: Body) -> Self {
        Self { path, name: None, body, natives: &[], shielded: &[] }
    }

    /// Lets scripts load it by this name. One that starts with `node:` has to be written so.
    pub const fn named(self, name: &'static str) -> Self {
        Self { name: Some(name), ..self }
    }

    /// Gives its JavaScript these functions, as the object `natives`.
    pub const fn with(self, natives: &'static [Method]) -> Self {
        Self { natives, ..self }
    }

    /// Lets built-in code keep the originals of these exports, which tests replace with fakes.
    pub const fn shielding(self, shielded: &'static [&'static str]) -> Self {
        Self { shielded, ..self }
    }

    /// Whether `id` is its name or its path.
    pub fn is(&self, id: &str) -> bool {
        self.name.is_some_and(|name| bare(name) == id) || self.path == id
    }

    fn fill(&self, cx: &mut Context, module: &Object) -> Completion<()> {
        let exports = match self.body {
            Body::Rust(create) => create(cx)?,
            Body::Export(id, name) => load(cx, id)?.get(cx, &name.into())?,
            Body::Script(text) => return self.run(cx, module, &self.live_text(text)),
        };
        module.set(cx, key!("exports"), exports)
    }

    /// A build with `ESPALIER_LIVE_SCRIPTS` set reads each file from its source folder, so that an edit needs no rebuild.
    fn live_text(&self, built_in: &'static str) -> Cow<'static, str> {
        if option_env!("ESPALIER_LIVE_SCRIPTS").is_none() {
            return built_in.into();
        }
        let path = format!("{}/src/{}.js", env!("CARGO_MANIFEST_DIR"), self.path);
        std::fs::read_to_string(path).map_or(built_in.into(), Cow::Owned)
    }

    fn run(&self, cx: &mut Context, module: &Object, text: &str) -> Completion<()> {
        let name =
            self.name.map_or_else(|| format!("node:internal/{}", self.path), |name| format!("node:{}", bare(name)));
        let exports = module.get(cx, key!("exports"))?;
        let require = cx.function("require", 1, require);
        let natives = object_with(cx, self.natives)?;
        let mut parameters = vec!["exports", "require", "module", "natives"];
        let mut arguments = vec![exports.clone(), require.into(), module.into(), natives.into()];
        for global in mentioned_globals(text) {
            parameters.push(global);
            arguments.push(cx.original_global(global).into());
        }
        let function = cx.compile_function(&Source::built_in(name, text), &parameters)?;
        function.call(cx, &exports, &arguments).map(drop)
    }
}

/// Those of the language's globals that stand in `text` as words. One in a comment or a string is only made early.
fn mentioned_globals(text: &str) -> Vec<&'static str> {
    /// For each first letter, a bit for each length that a global has.
    static LENGTHS: LazyLock<[u64; 256]> = LazyLock::new(|| {
        let mut lengths = [0; 256];
        for name in Context::original_global_names() {
            lengths[usize::from(name.as_bytes()[0])] |= 1 << (name.len() % 64);
        }
        lengths
    });
    let lengths = &*LENGTHS;
    // Strict code cannot have a parameter called `eval`.
    let mut unseen: Vec<_> = Context::original_global_names().filter(|&name| name != "eval").collect();
    let mut found = Vec::new();
    for word in text.as_bytes().split(|&byte| !IS_LETTER[usize::from(byte)]) {
        if let Some(&first) = word.first()
            && lengths[usize::from(first)] >> (word.len() % 64) & 1 == 1
            && let Some(at) = unseen.iter().position(|name| name.as_bytes()[0] == first && name.as_bytes() == word)
        {
            found.push(unseen.swap_remove(at));
        }
    }
    found
}

const IS_LETTER: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < 128 {
        table[byte] = (byte as u8).is_ascii_alphanumeric();
        byte += 1;
    }
    table
};

/// The `module` object of each built-in module that has been started, under its path and its name.
#[derive(Default)]
struct Loaded(RefCell<HashMap<&'static str, Object>>);

/// What built-in code gets in place of the exports of a module that is [shielding](Builtin::shielding) some.
#[derive(Default)]
struct Originals(RefCell<HashMap<&'static str, Object>>);

fn bare(name: &str) -> &str {
    name.strip_prefix("node:").unwrap_or(name)
}

type Create = dyn Fn(&mut Context) -> Completion<Value>;

/// A module of the embedder's.
pub(crate) struct Added {
    pub name: &'static str,
    pub create: Box<Create>,
}

#[derive(Default)]
struct AllAdded(OnceCell<Vec<Added>>);

impl AllAdded {
    fn iter(&self) -> impl Iterator<Item = &Added> {
        self.0.get().into_iter().flatten()
    }
}

/// Panics if a name is taken.
pub(crate) fn add(cx: &mut Context, modules: Vec<Added>) {
    for (at, Added { name, .. }) in modules.iter().enumerate() {
        let is_path = super::assembly(cx).modules.iter().any(|builtin| builtin.path == bare(name));
        let is_built_in = is_path || names(cx).iter().any(|other| bare(other) == bare(name));
        assert!(!is_built_in, "`{name}` is a built-in module");
        assert!(modules[..at].iter().all(|other| bare(other.name) != bare(name)), "the module `{name}` is added twice");
    }
    cx.state::<AllAdded>().0.get_or_init(|| modules);
}

pub(crate) fn names(cx: &mut Context) -> Names {
    Names(super::assembly(cx), cx.state())
}

/// The names of the modules that scripts may load.
pub(crate) struct Names(&'static Assembly, Rc<AllAdded>);

impl Names {
    fn present(&self) -> impl Iterator<Item = &'static str> {
        self.0.modules.iter().filter_map(|builtin| builtin.name).chain(self.1.iter().map(|added| added.name))
    }

    /// Each, with `node:` only if it cannot be loaded without.
    pub fn iter(&self) -> impl Iterator<Item = &'static str> {
        let lacking = self.0.gaps.iter().map(|gap| gap.0).filter(|&name| self.present().all(|other| other != name));
        self.present().chain(lacking)
    }

    /// The one that `specifier` means, without `node:`.
    pub fn find(&self, specifier: &str) -> Option<&'static str> {
        let mut all = self.present().chain(self.0.gaps.iter().map(|gap| gap.0));
        all.find(|&name| name == specifier || name == bare(specifier)).map(bare)
    }
}

pub(crate) fn is_loaded(cx: &mut Context, id: &str) -> bool {
    cx.state::<Loaded>().0.borrow().contains_key(id)
}

/// The exports of a built-in module, given its name or its path.
pub(crate) fn load(cx: &mut Context, id: &str) -> Completion<Value> {
    let id = bare(id);
    let loaded = cx.state::<Loaded>();
    let started = loaded.0.borrow().get(id).cloned();
    if let Some(module) = started {
        return module.get(cx, key!("exports"));
    }
    let assembly = super::assembly(cx);
    let builtin = assembly.modules.iter().find(|builtin| builtin.is(id));
    let name = builtin.map_or(Some(id), |builtin| builtin.name.map(bare));
    let gap = assembly.gaps.iter().find(|gap| Some(bare(gap.0)) == name);
    let all_added = cx.state::<AllAdded>();
    let added = all_added.iter().find(|added| bare(added.name) == id);
    let ids: Vec<_> = match (builtin, gap, added) {
        (Some(builtin), _, _) => builtin.name.map(bare).into_iter().chain([builtin.path]).collect(),
        (None, Some(gap), _) => vec![bare(gap.0)],
        (None, None, Some(added)) => vec![bare(added.name)],
        (None, None, None) => {
            let message = format!("No such built-in module: node:{id}");
            return Err(throw_coded(cx, ErrorKind::Error, "ERR_UNKNOWN_BUILTIN_MODULE", &message));
        }
    };
    let module = Object::new(cx);
    let exports = Object::new(cx);
    module.create_property(cx, key!("exports"), exports)?;
    loaded.0.borrow_mut().extend(ids.iter().map(|&id| (id, module.clone())));
    let exports = match added {
        Some(added) => (added.create)(cx).and_then(|made| module.set(cx, key!("exports"), &made).map(|()| made)),
        None => complete(cx, &module, builtin, gap),
    };
    if exports.is_err() {
        // An interrupt or a full stack must not leave half a module behind.
        loaded.0.borrow_mut().retain(|id, _| !ids.contains(id));
    }
    exports
}

fn complete(
    cx: &mut Context,
    module: &Object,
    builtin: Option<&Builtin>,
    gap: Option<&lacking::Gap>,
) -> Completion<Value> {
    if let Some(builtin) = builtin {
        builtin.fill(cx, module)?;
    }
    let exports = module.get(cx, key!("exports"))?;
    if let (Some(gap), Some(exports)) = (gap, exports.as_object()) {
        lacking::add_stand_ins(cx, exports, *gap)?;
    }
    if let Some(builtin) = builtin.filter(|builtin| !builtin.shielded.is_empty()) {
        let originals = Object::with_prototype(exports.as_object());
        for &name in builtin.shielded {
            let original = exports.get(cx, &name.into())?;
            originals.create_property(cx, &name.into(), original)?;
        }
        cx.state::<Originals>().0.borrow_mut().extend(builtin.name.map(|name| (name, originals)));
    }
    Ok(exports)
}

fn require(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let id = string_argument(cx, "id", call.arg(0))?;
    let exports = load(cx, &id)?;
    Ok(cx.state::<Originals>().0.borrow().get(&*id).map_or(exports, Value::from))
}

/// One of the language's globals, as it was before any script ran.
pub(crate) fn original(cx: &mut Context, name: &str) -> Completion<Object> {
    cx.original_global(name).ok_or_else(|| cx.type_error(format!("{name} is not one of the language's globals")))
}
