//! Values as text for people, as Node shows them.

mod contents;
mod error;
mod format;
mod function;
mod layout;
mod naming;
mod object;
mod options;
mod primitive;
mod property;
mod style;
pub(crate) mod text;

use espalier_engine::{Completion, Context, JsString, ModuleStatus, Object, PropertyKey, Value};

pub(crate) use format::format;
pub(crate) use function::{create_module, default_options};
pub use options::{Compact, Getters, InspectOptions, Sorted};
use style::{Palette, Style};

/// The value as `util.inspect` shows it.
///
/// It may run a script's code, such as a custom inspection method, and passes on what that throws.
pub fn inspect(cx: &mut Context, value: &Value, options: &InspectOptions) -> Completion<String> {
    Inspector::new(cx, options.clone())?.value(value, 0)
}

/// As [`inspect`], with the default options and those of `given`, if that is an object.
pub(crate) fn inspect_with(cx: &mut Context, value: &Value, given: &Value) -> Completion<String> {
    let mut options = InspectOptions::default();
    if let Some(given) = given.as_object() {
        options.read(cx, given)?;
    }
    inspect(cx, value, &options)
}

/// One inspection. Its methods take the `level` of a value: how many objects are around it.
struct Inspector<'a> {
    cx: &'a mut Context,
    options: InspectOptions,
    /// What else the script put among the options, for custom methods to read.
    other_options: Vec<(PropertyKey, Value)>,
    palette: Palette,
    indent: usize,
    /// The objects whose entries are being shown.
    ancestors: Vec<Object>,
    /// The objects that have been met inside themselves, in the order of their numbers.
    cyclic: Vec<Object>,
    /// The level of the entries of the object that was opened last.
    last_opened: u32,
    /// The bytes of text made for the objects of each level.
    spent: Vec<usize>,
    spent_in_all: u64,
    /// The memory of the texts that wait to be joined into those of the objects around them.
    held: usize,
}

/// What a text takes besides its characters: its place in a growing list, and the allocator's share.
const TEXT_OVERHEAD: usize = 2 * size_of::<String>() + 16;

impl<'a> Inspector<'a> {
    fn new(cx: &'a mut Context, options: InspectOptions) -> Completion<Self> {
        let palette = if options.colors { Palette::current(cx)? } else { Palette::default() };
        let (other_options, ancestors, cyclic, spent) = Default::default();
        Ok(Self {
            cx,
            options,
            other_options,
            palette,
            indent: 0,
            ancestors,
            cyclic,
            last_opened: 0,
            spent,
            spent_in_all: 0,
            held: 0,
        })
    }

    /// The text counts against the heap limit until that of the object around it takes its place.
    fn value(&mut self, value: &Value, level: u32) -> Completion<String> {
        let around = self.held;
        let text = self.text_of(value, level)?;
        self.held = around;
        self.hold(text.capacity() + TEXT_OVERHEAD)?;
        Ok(text)
    }

    fn hold(&mut self, bytes: usize) -> Completion<()> {
        self.held = self.held.saturating_add(bytes);
        self.cx.reserve(self.held)
    }

    fn text_of(&mut self, value: &Value, level: u32) -> Completion<String> {
        self.cx.poll()?;
        let Some(given) = value.as_object() else { return self.primitive(value) };
        if self.options.show_proxy
            && let Some((target, handler)) = given.proxy_parts()
        {
            return self.proxy(&target, &handler, level);
        }
        let Some(object) = behind_proxies(given) else { return Ok(self.special("<Revoked Proxy>")) };
        if let Some(module) = object.deferred_module() {
            let state = match module.status() {
                ModuleStatus::Linked => "<not run yet>",
                ModuleStatus::Failed => "<failed>",
                _ => "<running>",
            };
            return Ok(format!("[Module: null prototype] [Deferred Module] {{ {} }}", self.special(state)));
        }
        if self.options.custom_inspect
            && let Some(text) = self.custom(&object, value, level)?
        {
            return Ok(text);
        }
        if !self.ancestors.contains(&object) {
            return self.object(&object, level);
        }
        let number = self.cycle_number(&object).unwrap_or_else(|| {
            self.cyclic.push(object);
            self.cyclic.len()
        });
        Ok(self.special(format!("[Circular *{number}]")))
    }

    /// A value that is an entry of another.
    fn child(&mut self, value: &Value, level: u32) -> Completion<String> {
        self.indented(2, |this| this.value(value, level))
    }

    fn indented<T>(&mut self, step: usize, show: impl FnOnce(&mut Self) -> T) -> T {
        self.indent += step;
        let result = show(self);
        self.indent -= step;
        result
    }

    fn inside<T>(&mut self, object: &Object, show: impl FnOnce(&mut Self) -> T) -> T {
        self.ancestors.push(object.clone());
        let result = show(self);
        self.ancestors.pop();
        result
    }

    fn cycle_number(&self, object: &Object) -> Option<usize> {
        self.cyclic.iter().position(|other| other == object).map(|position| position + 1)
    }

    fn is_too_deep(&self, level: u32) -> bool {
        self.options.depth.is_some_and(|depth| f64::from(level) > depth)
    }

    fn special(&self, text: impl Into<String>) -> String {
        self.palette.paint(text, Style::Special)
    }
}

/// The object that is not a proxy at the end of a chain of proxies, unless one of them is revoked.
fn behind_proxies(object: &Object) -> Option<Object> {
    let mut object = object.clone();
    while let Some((target, _)) = object.proxy_parts() {
        object = target.into_object()?;
    }
    Some(object)
}

/// `String(value)`.
pub(crate) fn string_of(cx: &mut Context, value: &Value) -> Completion<String> {
    match value.as_symbol() {
        Some(symbol) => Ok(symbol.to_string()),
        None => Ok(value.to_string(cx)?.to_string()),
    }
}

/// Hands text to a script, if a string can be that long.
pub(crate) fn to_script_string(cx: &mut Context, text: String) -> Completion<Value> {
    if text.len() > JsString::MAX_LENGTH { Err(cx.range_error("Invalid string length")) } else { Ok(text.into()) }
}
