//! Showing an object: choosing its outline by its kind, and filling that with its entries.

use espalier_engine::{Completion, JsString, Object, ObjectKind, PropertyKey, Value, Variant, WellKnown, key};

use super::contents::Contents;
use super::layout::{Align, Frame};
use super::naming::{Identity, kind_name};
use super::primitive::style_of;
use super::style::Style;
use super::{Compact, InspectOptions, Inspector, Sorted, inspect};

/// The text grows with the square of the nesting, so even an unlimited depth ends here.
const DEEPEST_LEVEL: u32 = 1000;
/// Once the objects of one level have taken this many bytes, no more are opened.
const LEVEL_BUDGET: usize = 1 << 27;
/// Each level copies the text of those inside it, so this bounds the time that deep and wide nesting takes.
const WHOLE_BUDGET: u64 = 1 << 32;

/// What there is to show of an object.
struct Outline {
    frame: Frame,
    /// The style of the label, when nothing follows it.
    style: Option<Style>,
    contents: Contents,
    keys: Vec<PropertyKey>,
}

impl Inspector<'_> {
    pub(super) fn object(&mut self, object: &Object, level: u32) -> Completion<String> {
        let identity = self.identify(object, level)?;
        let Outline { mut frame, style, contents, keys } = self.outline(object, &identity)?;
        let is_closed = self.is_too_deep(level);
        let inherited =
            if self.options.show_hidden && !is_closed { self.inherited(object, level)? } else { Vec::new() };
        let private = if self.options.show_private { object.private_fields() } else { Vec::new() };
        let is_bare = contents.is_empty() && keys.is_empty() && inherited.is_empty() && private.is_empty();
        if is_bare || (is_closed && matches!(style, Some(Style::RegExp))) {
            return Ok(match style {
                Some(style) => self.palette.paint(frame.label, style),
                None if frame.label.is_empty() => frame.open + frame.close,
                None => frame.label,
            });
        } else if is_closed {
            let title = identity.title(kind_name(object), None);
            return Ok(self.special(if identity.class.is_some() { format!("[{title}]") } else { title }));
        } else if level >= DEEPEST_LEVEL {
            let title = identity.title(kind_name(object), None);
            let reason = "Inspection interrupted prematurely. Maximum call stack size exceeded.";
            return Ok(self.special(format!("[{title}: {reason}]")));
        }

        self.last_opened = level + 1;
        let is_list = matches!(contents, Contents::Elements(_) | Contents::ElementsAndExtent(_));
        let mut entries = self.inside(object, |this| {
            let mut entries = this.contents(object, &contents, &mut frame, level + 1)?;
            for (name, value) in &private {
                entries.push(format!("{name}: {}", this.child(value, level + 1)?));
            }
            for key in &keys {
                entries.push(this.property(object, key, is_list, level + 1)?);
            }
            Ok(entries)
        })?;
        entries.extend(inherited);
        let first_sorted = if is_list { entries.len() - keys.len() } else { 0 };
        self.sort(&mut entries[first_sorted..])?;
        if let Some(number) = self.cycle_number(object) {
            let place = if self.options.compact == Compact::Always { &mut frame.open } else { &mut frame.label };
            *place = self.special(format!("<ref *{number}>")) + if place.is_empty() { "" } else { " " } + place;
        }
        let align = is_list.then(|| self.alignment(object, entries.len())).transpose()?;
        // Each entry may get a line of its own.
        self.hold(entries.len().saturating_mul(self.indent + 4))?;
        let text = self.arrange(&frame, &entries, align, level + 1);
        self.spend(level as usize, text.len());
        Ok(text)
    }

    pub(super) fn proxy(&mut self, target: &Value, handler: &Value, level: u32) -> Completion<String> {
        if self.is_too_deep(level) {
            return Ok(self.special("Proxy [Array]"));
        }
        let entries = [self.child(target, level + 1)?, self.child(handler, level + 1)?];
        Ok(self.arrange(&Frame { open: "Proxy [".into(), close: "]", ..Frame::default() }, &entries, None, level + 1))
    }

    fn outline(&mut self, object: &Object, identity: &Identity) -> Completion<Outline> {
        use ObjectKind as Kind;
        let kind = object.kind();
        let is_collection = matches!(
            kind,
            Kind::Array | Kind::TypedArray | Kind::Map | Kind::Set | Kind::MapIterator | Kind::SetIterator
        ) && (identity.class.is_none()
            || object.has_property(self.cx, WellKnown::Iterator.key())?);
        let wrapped = object.boxed_value();
        let is_indexed = is_collection && matches!(kind, Kind::Array | Kind::TypedArray);
        let mut keys =
            self.keys(object, is_indexed || wrapped.as_ref().is_some_and(|value| value.as_string().is_some()))?;
        let title = |size| identity.title(kind_name(object), size);
        let braced = |title: String| Frame { label: String::new(), open: title + " {", close: "}" };
        let labelled = |label: String| Frame { label, open: "{".into(), close: "}" };
        let titled = |text: String| {
            labelled(if title(None) == kind_name(object) { text } else { format!("{} {text}", title(None)) })
        };

        let (frame, style, contents) = match kind {
            _ if is_indexed => {
                let length = match object.view_info() {
                    Some(view) => view.length,
                    None => object.length(self.cx)? as usize,
                };
                let is_plain = identity.is("Array") && identity.tag.is_empty();
                let open = if is_plain { "[".into() } else { title(Some(length)) + " [" };
                let contents = match kind {
                    Kind::TypedArray if self.options.show_hidden => Contents::ElementsAndExtent(length),
                    _ => Contents::Elements(length),
                };
                (Frame { label: String::new(), open, close: "]" }, None, contents)
            }
            Kind::Map | Kind::Set if is_collection => {
                let size = object.collection_entries(0).map_or(0, |(_, size)| size);
                (braced(title(Some(size))), None, if size == 0 { Contents::None } else { Contents::Collection })
            }
            _ if is_collection => {
                let name = if kind == Kind::MapIterator { "Map Iterator" } else { "Set Iterator" };
                (
                    braced(format!("{} [{name}]", identity.tag_unless(name)).trim_start().into()),
                    None,
                    Contents::Iterator,
                )
            }
            _ if object.is_callable() => {
                (labelled(self.function_label(object, identity)?), Some(Style::Special), Contents::None)
            }
            Kind::Arguments if identity.is("Object") => (braced("[Arguments]".into()), None, Contents::None),
            Kind::Temporal if let Some((_, text)) = object.temporal_parts() => {
                (labelled(format!("{} {text}", title(None))), Some(Style::Date), Contents::None)
            }
            _ if identity.is("Object") && identity.tag.is_empty() => (labelled(String::new()), None, Contents::None),
            _ if identity.is("Object") => (braced(title(None)), None, Contents::None),
            Kind::RegExp => (titled(self.regexp_text(object)?), Some(Style::RegExp), Contents::None),
            Kind::Date => {
                (titled(object.iso_date().unwrap_or_else(|| "Invalid Date".into())), Some(Style::Date), Contents::None)
            }
            _ if self.is_error(object)? => {
                (labelled(self.error_label(object, identity, &mut keys)?), None, Contents::None)
            }
            Kind::ArrayBuffer | Kind::SharedArrayBuffer => {
                keys.insert(0, key!("byteLength").clone());
                (braced(title(None)), None, Contents::Bytes)
            }
            Kind::DataView => {
                keys.splice(0..0, ["byteLength", "byteOffset", "buffer"].map(PropertyKey::from));
                (braced(title(None)), None, Contents::None)
            }
            Kind::Promise => (braced(title(None)), None, Contents::Promise),
            Kind::WeakMap | Kind::WeakSet => (braced(title(None)), None, Contents::Unknown),
            Kind::ModuleNamespace => (braced(identity.title("Module", None)), None, Contents::Exports),
            _ => match wrapped {
                Some(value) => {
                    (labelled(self.wrapper_label(&value, identity)?), Some(style_of(&value)), Contents::None)
                }
                None => (braced(title(None)), None, Contents::None),
            },
        };
        Ok(Outline { frame, style, contents, keys })
    }

    fn regexp_text(&mut self, regexp: &Object) -> Completion<String> {
        let (source, flags) = regexp.regexp_parts(self.cx)?.unwrap_or_default();
        Ok(format!("/{source}/{flags}"))
    }

    fn wrapper_label(&mut self, value: &Value, identity: &Identity) -> Completion<String> {
        let kind = match value.variant() {
            Variant::Number(_) => "Number",
            Variant::String(_) => "String",
            Variant::Bool(_) => "Boolean",
            Variant::BigInt(_) => "BigInt",
            _ => "Symbol",
        };
        let class = identity.class.as_deref().unwrap_or("null prototype");
        let subclass = if class == kind { String::new() } else { format!(" ({class})") };
        let text = inspect(self.cx, value, &InspectOptions { colors: false, ..self.options.clone() })?;
        Ok(format!("[{kind}{subclass}: {text}]{}", identity.tag_unless(class)))
    }

    /// Numbers line up on the right.
    fn alignment(&mut self, list: &Object, entries: usize) -> Completion<Align> {
        for index in 0..if entries > 6 { entries } else { 0 } {
            let element = list.get_index(self.cx, index as u64)?;
            if !matches!(element.variant(), Variant::Number(_) | Variant::BigInt(_)) {
                return Ok(Align::Left);
            }
        }
        Ok(Align::Right)
    }

    fn sort(&mut self, entries: &mut [String]) -> Completion<()> {
        match &self.options.sorted {
            Sorted::No => {}
            Sorted::ByText => entries.sort_by(|a, b| a.encode_utf16().cmp(b.encode_utf16())),
            Sorted::By(compare) => {
                let list = Object::new_array(self.cx, entries.iter().map(|entry| JsString::from(entry.as_str())));
                list.as_value().invoke(self.cx, key!("sort"), &[compare.into()])?;
                for (index, entry) in (0..).zip(entries) {
                    *entry = list.get_index(self.cx, index)?.to_string(self.cx)?.to_string();
                }
            }
        }
        Ok(())
    }

    fn spend(&mut self, level: usize, bytes: usize) {
        self.spent.resize(self.spent.len().max(level + 1), 0);
        self.spent[level] += bytes;
        self.spent_in_all += bytes as u64;
        if self.spent[level] > LEVEL_BUDGET || self.spent_in_all > WHOLE_BUDGET {
            self.options.depth = Some(-1.0);
        }
    }
}
