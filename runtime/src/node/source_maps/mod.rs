//! Source maps: the place in the original text that a place in generated code stands for.
//!
//! A map is read when a place in its source is first shown. One that is missing or broken leaves the place as it is.

mod map;

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use espalier_engine::{Attributes, Call, CallSite, Completion, Context, Object, Source, Value};

use self::map::Map;
use crate::host::declare::Method;
use crate::host::errors::string_argument;
use crate::host::grants::Grant;
use crate::host::modules;

/// Which sources have their maps used.
#[derive(Clone, Copy, Default)]
pub(crate) struct Support {
    pub is_on: bool,
    pub for_packages: bool,
    /// For `eval` and `new Function`.
    pub for_strings: bool,
}

impl Support {
    pub fn for_all(is_on: bool) -> Self {
        Self { is_on, for_packages: is_on, for_strings: is_on }
    }
}

struct Known {
    source: Source,
    map: OnceCell<Option<Rc<Map>>>,
}

#[derive(Default)]
pub(crate) struct SourceMaps {
    support: Cell<Support>,
    may_read_files: Cell<bool>,
    /// The latest source of each name.
    known: RefCell<HashMap<String, Rc<Known>>>,
}

/// A place in an original text.
pub(crate) struct Origin {
    /// A path, or else a URL.
    pub file: String,
    /// From 1, as is the column.
    pub line: u32,
    pub column: u32,
    map: Rc<Map>,
    source_id: u32,
}

pub(crate) fn of(cx: &mut Context) -> Rc<SourceMaps> {
    cx.state::<SourceMaps>()
}

pub(crate) fn set_support(cx: &mut Context, support: Support) {
    let maps = of(cx);
    maps.support.set(support);
    maps.may_read_files.set(Grant::Files.is_given(cx));
    cx.set_frame_text(|cx, site| of(cx).frame(site));
}

impl SourceMaps {
    pub fn is_on(&self) -> bool {
        self.support.get().is_on
    }

    /// Remembers a source that is being loaded, for `findSourceMap`.
    pub fn note(&self, source: &Source) {
        let support = self.support.get();
        let is_wanted = support.is_on
            && !source.is_built_in()
            && (support.for_packages || !source.name().contains("/node_modules/"))
            && (support.for_strings || source.name() != "<anonymous>");
        let mut known = self.known.borrow_mut();
        if is_wanted && known.get(source.name()).is_none_or(|known| known.source != *source) {
            known.insert(source.name().into(), Rc::new(Known { source: source.clone(), map: OnceCell::new() }));
        }
    }

    fn find(&self, name: &str) -> Option<(Source, Rc<Map>)> {
        let known = self.known.borrow().get(name).cloned()?;
        let read = || Map::of_source(name, &known.source.text().to_string(), self.may_read_files.get()).map(Rc::new);
        Some((known.source.clone(), known.map.get_or_init(read).clone()?))
    }

    pub fn origin(&self, site: &CallSite) -> Option<Origin> {
        self.note(site.source());
        if !self.is_on() {
            return None;
        }
        let (_, map) = self.find(site.source().name()).filter(|(source, _)| source == site.source())?;
        let token = map.token_at(site.line().checked_sub(1)?, site.column().checked_sub(1)?)?;
        let source_id = token.get_source_id()?;
        let url = map.source_url(source_id)?;
        let path = url.to_file_path().ok().filter(|_| url.scheme() == "file");
        let file = path.map_or_else(|| url.to_string(), |path| path.to_string_lossy().into_owned());
        let (line, column) = (token.get_src_line().checked_add(1)?, token.get_src_col().checked_add(1)?);
        Some(Origin { file, line, column, map, source_id })
    }

    /// The text of an origin's line, from the map or else from the file.
    pub fn line_at(&self, origin: &Origin) -> Option<String> {
        let line = |text: &str| text.lines().nth(origin.line as usize - 1).map(String::from);
        match origin.map.decoded.get_source_content(origin.source_id) {
            Some(text) => line(text),
            None if self.may_read_files.get() => line(&map::read(&origin.map.source_url(origin.source_id)?)?),
            None => None,
        }
    }

    /// A line of a stack trace, after `at`.
    pub fn frame(&self, site: &CallSite) -> String {
        let text = site.to_string();
        let Some(Origin { file, line, column, .. }) = self.origin(site) else { return text };
        let generated = format!("{}:{}:{}", site.source().name(), site.line(), site.column());
        text.replacen(&generated, &format!("{file}:{line}:{column}"), 1)
    }
}

pub(crate) fn add_to_module_class(cx: &mut Context, class: &Value) -> Completion<()> {
    let class = class.to_object(cx)?;
    for name in ["findSourceMap", "SourceMap", "getSourceMapsSupport", "setSourceMapsSupport"] {
        let make = move |cx: &mut Context| modules::load(cx, "node/source_maps/source_maps")?.get(cx, &name.into());
        class.define_lazy(cx, &name.into(), Attributes::ALL, make)?;
    }
    Ok(())
}

pub(crate) const NATIVES: &[Method] = &[
    ("decode", 1, decode),
    ("find", 1, find),
    ("setSupport", 3, |cx, call| {
        let [is_on, for_packages, for_strings] = [0, 1, 2].map(|index| call.arg(index).to_boolean());
        set_support(cx, Support { is_on, for_packages, for_strings });
        Ok(Value::UNDEFINED)
    }),
    ("support", 0, |cx, _| {
        let Support { is_on, for_packages, for_strings } = of(cx).support.get();
        Ok(Object::new_array(cx, [is_on, for_packages, for_strings].map(Value::from)).into())
    }),
];

fn optional(text: Option<&str>) -> Value {
    text.map_or(Value::UNDEFINED, Value::from)
}

/// `(json)`: six values for each token, in order. A broken map has none.
fn decode(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let json = string_argument(cx, "json", call.arg(0))?;
    let mut values: Vec<Value> = Vec::new();
    if let Some(map) = Map::decode(json, None) {
        cx.reserve(map.tokens.len() * 6 * size_of::<Value>())?;
        let sources: Vec<_> = map.decoded.get_sources().map(optional).collect();
        let names: Vec<_> = map.decoded.get_names().map(Value::from).collect();
        let pick =
            |list: &[Value], id: Option<u32>| id.and_then(|id| list.get(id as usize)).cloned().unwrap_or_default();
        for token in &map.tokens {
            values.extend(
                [token.get_dst_line(), token.get_dst_col(), token.get_src_line(), token.get_src_col()].map(Value::from),
            );
            values.extend([pick(&sources, token.get_source_id()), pick(&names, token.get_name_id())]);
        }
    }
    Ok(Object::new_array(cx, values).into())
}

/// `(name)`: for a loaded source with a map, its JSON, the generated text, and the URL of each source.
fn find(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let name = string_argument(cx, "path", call.arg(0))?;
    let maps = of(cx);
    let by_path = || maps.find(map::url_of(&name)?.to_file_path().ok()?.to_str()?);
    let Some((source, map)) = maps.find(&name).or_else(by_path) else { return Ok(Value::UNDEFINED) };
    let mut found = vec![map.json.as_str().into(), Value::from(source.text().clone())];
    let urls = (0..map.decoded.get_sources().len() as u32).map(|id| map.source_url(id));
    found.extend(urls.map(|url| optional(url.as_ref().map(url::Url::as_str))));
    Ok(Object::new_array(cx, found).into())
}
