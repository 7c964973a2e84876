//! `util.inspect` as scripts see it, and the custom inspection methods that receive it.

use std::cell::OnceCell;

use espalier_engine::{Attributes, Call, Completion, Context, Descriptor, Object, PropertyKey, Value, key};

use super::style::{ALIASES, STYLES, colors};
use super::text::{hang, width, without_escapes};
use super::{InspectOptions, Inspector};
use crate::host::declare::{Method, object_with};
use crate::host::errors::{invalid_argument, string_argument};

#[derive(Default)]
struct Shared {
    custom: OnceCell<PropertyKey>,
    function: OnceCell<Object>,
    defaults: OnceCell<Object>,
}

/// `util.inspect.custom`.
pub(super) fn custom_key(cx: &mut Context) -> PropertyKey {
    cx.state::<Shared>().custom.get_or_init(|| cx.symbol_for("nodejs.util.inspect.custom").into()).clone()
}

/// The settings that `util.inspect.defaultOptions` holds now.
pub(crate) fn default_options(cx: &mut Context) -> Completion<InspectOptions> {
    let mut options = InspectOptions::default();
    if let Some(defaults) = cx.state::<Shared>().defaults.get() {
        options.read(cx, defaults)?;
    }
    Ok(options)
}

const FUNCTIONS: &[Method] = &[
    ("format", 0, |cx, call| format_with(cx, None, call.args())),
    ("formatWithOptions", 1, |cx, call| match call.arg(0).as_object() {
        Some(options) => format_with(cx, Some(options), call.args_from(1)),
        None => Err(invalid_argument(cx, "inspectOptions", "of type object", call.arg(0))),
    }),
    ("stripVTControlCharacters", 1, |cx, call| {
        Ok(without_escapes(&string_argument(cx, "str", call.arg(0))?).as_ref().into())
    }),
    ("stringWidth", 1, |cx, call| Ok(width(&string_argument(cx, "str", call.arg(0))?).into())),
];

/// The module `inspect`, which needs no parsing.
pub(crate) fn create_module(cx: &mut Context) -> Completion<Value> {
    let (exports, function) = (object_with(cx, FUNCTIONS)?, inspect_function(cx)?);
    exports.create_property(cx, key!("inspect"), function)?;
    Ok(exports.into())
}

fn format_with(cx: &mut Context, given: Option<&Object>, values: &[Value]) -> Completion<Value> {
    let mut options = default_options(cx)?;
    given.map(|given| options.read(cx, given)).transpose()?;
    let text = super::format(cx, values, &options)?;
    super::to_script_string(cx, text)
}

/// `util.inspect`.
pub(super) fn inspect_function(cx: &mut Context) -> Completion<Object> {
    let shared = cx.state::<Shared>();
    if let Some(function) = shared.function.get() {
        return Ok(function.clone());
    }
    let function = cx.function("inspect", 2, inspect);
    let custom = custom_key(cx).to_value();
    function.create_property(cx, key!("custom"), custom)?;
    let (get, set) = (cx.function("get", 0, get_defaults), cx.function("set", 1, set_defaults));
    function.define(cx, key!("defaultOptions"), Descriptor::accessor(Some(get), Some(set), Attributes::NONE))?;

    let (codes, styles) = (Object::with_prototype(None), Object::with_prototype(None));
    for (name, pair) in colors() {
        let pair = Object::new_array(cx, pair);
        codes.create_property(cx, &name.as_str().into(), pair)?;
    }
    for (alias, name) in ALIASES {
        let pair = codes.get(cx, &name.into())?;
        codes.define(cx, &alias.into(), Descriptor::data(pair, Attributes::METHOD))?;
    }
    for (style, color) in STYLES.into_iter().filter_map(|(style, color)| Some((style, color?))) {
        styles.create_property(cx, &style.into(), color)?;
    }
    function.create_property(cx, key!("colors"), codes)?;
    function.create_property(cx, key!("styles"), styles)?;
    Ok(shared.function.get_or_init(|| function).clone())
}

/// Also takes the old form, `inspect(value, showHidden, depth, colors)`.
fn inspect(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let mut options = default_options(cx)?;
    options.show_hidden = call.arg(1).as_bool().unwrap_or(options.show_hidden);
    if !call.arg(2).is_undefined() {
        options.depth = call.arg(2).as_number();
    }
    options.colors = call.arg(3).as_bool().unwrap_or(options.colors);
    let others = call.arg(1).as_object().map(|object| options.read(cx, object)).transpose()?;
    let mut inspector = Inspector::new(cx, options)?;
    inspector.other_options = others.unwrap_or_default();
    let text = inspector.value(call.arg(0), 0)?;
    super::to_script_string(cx, text)
}

fn defaults(cx: &mut Context) -> Completion<Object> {
    let shared = cx.state::<Shared>();
    if let Some(defaults) = shared.defaults.get() {
        return Ok(defaults.clone());
    }
    let defaults = Object::new(cx);
    InspectOptions::default().write(cx, &defaults)?;
    Ok(shared.defaults.get_or_init(|| defaults).clone())
}

fn get_defaults(cx: &mut Context, _call: Call<'_>) -> Completion<Value> {
    Ok(defaults(cx)?.into())
}

fn set_defaults(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let Some(changes) = call.arg(0).as_object() else {
        return Err(invalid_argument(cx, "options", "of type object", call.arg(0)));
    };
    let defaults = defaults(cx)?;
    for key in changes.enumerable_keys(cx)? {
        let value = changes.get(cx, &key)?;
        defaults.set(cx, &key, value)?;
    }
    Ok(Value::UNDEFINED)
}

impl Inspector<'_> {
    /// What the custom method of `object` makes of `receiver`, which is the object or a proxy for it.
    pub(super) fn custom(&mut self, object: &Object, receiver: &Value, level: u32) -> Completion<Option<String>> {
        let key = custom_key(self.cx);
        let method = object.get(self.cx, &key)?;
        let Some(method) = method.as_function() else { return Ok(None) };
        let function = inspect_function(self.cx)?;
        // A prototype has the method, but not the state that the method expects.
        let constructor = object.get(self.cx, key!("constructor"))?;
        let is_prototype =
            constructor.to_boolean() && constructor.get(self.cx, key!("prototype"))?.as_object() == Some(object);
        if is_prototype || *method == function {
            return Ok(None);
        }
        let depth = self.options.depth.map_or(Value::NULL, |depth| (depth - f64::from(level)).into());
        let arguments = [depth, self.options_object()?.into(), function.into()];
        let result = method.call(self.cx, receiver, &arguments)?;
        match result.as_string() {
            Some(text) => Ok(Some(hang(text.to_string(), self.indent))),
            None if result.strictly_equals(receiver) => Ok(None),
            None => self.value(&result, level).map(Some),
        }
    }

    fn options_object(&mut self) -> Completion<Object> {
        let (object, palette) = (Object::new(self.cx), self.palette);
        let stylize = self.cx.closure("stylize", 2, &[], move |cx, call| {
            let name = call.arg(1).to_string(cx)?;
            match STYLES.iter().position(|(style, _)| name == *style) {
                Some(style) => Ok(palette.paint_nth(call.arg(0).to_string(cx)?.to_string(), style).into()),
                None => Ok(call.arg(0).clone()),
            }
        });
        object.create_property(self.cx, key!("stylize"), stylize)?;
        self.options.write(self.cx, &object)?;
        self.other_options.iter().try_for_each(|(key, value)| object.create_property(self.cx, key, value))?;
        Ok(object)
    }
}
