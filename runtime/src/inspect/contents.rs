//! Showing what an object holds besides its named properties: elements, entries, bytes, a promise's result.

use std::fmt::Write;

use espalier_engine::{Completion, Entries, Object, Promise, PromiseState, Value};

use super::Inspector;
use super::layout::Frame;
use super::naming::kind_name;
use super::style::Style;
use super::text::counted;

/// What comes before an object's properties.
pub(super) enum Contents {
    None,
    /// Those of an array or a typed array of this length.
    Elements(usize),
    /// Those of a typed array, and where in which buffer they are.
    ElementsAndExtent(usize),
    /// The entries of a Map or a Set.
    Collection,
    /// What the iterator of a Map or a Set has yet to give.
    Iterator,
    Bytes,
    Promise,
    /// The entries of a weak collection.
    Unknown,
    /// None, but a namespace shows its braces apart even when it is empty.
    Exports,
}

impl Contents {
    pub fn is_empty(&self) -> bool {
        matches!(self, Self::None | Self::Elements(0))
    }
}

fn note_rest(entries: &mut Vec<String>, rest: usize) {
    if rest > 0 {
        entries.push(format!("... {}", counted(rest, "more item")));
    }
}

impl Inspector<'_> {
    pub(super) fn contents(
        &mut self,
        object: &Object,
        contents: &Contents,
        frame: &mut Frame,
        level: u32,
    ) -> Completion<Vec<String>> {
        Ok(match *contents {
            Contents::None | Contents::Exports => Vec::new(),
            Contents::Elements(length) => self.elements(object, length, level)?,
            Contents::ElementsAndExtent(length) => {
                [self.elements(object, length, level)?, self.extent(object, level)?].concat()
            }
            Contents::Collection => self.collection(object, None, level)?,
            Contents::Iterator => self.collection(object, Some(frame), level)?,
            Contents::Bytes => vec![self.bytes(object)?],
            Contents::Promise => vec![match Promise::from_value(object.as_value()).map(|promise| promise.state()) {
                Some(PromiseState::Fulfilled(value)) => self.child(&value, level)?,
                Some(PromiseState::Rejected(reason)) => {
                    format!("{} {}", self.special("<rejected>"), self.child(&reason, level)?)
                }
                _ => self.special("<pending>"),
            }],
            Contents::Unknown => vec![self.special("<items unknown>")],
        })
    }

    fn elements(&mut self, list: &Object, length: usize, level: u32) -> Completion<Vec<String>> {
        let (mut entries, mut index) = (Vec::new(), 0);
        while index < length && entries.len() < self.options.max_array_length {
            if let Some(element) = list.own_property(self.cx, &index.into())? {
                entries.push(self.content(list, &element.kind, 2, level)?);
                index += 1;
            } else {
                let next = list.next_index(index as u32).map_or(length, |next| length.min(next as usize));
                entries
                    .push(self.palette.paint(format!("<{}>", counted(next - index, "empty item")), Style::Undefined));
                index = next;
            }
        }
        note_rest(&mut entries, length - index);
        Ok(entries)
    }

    fn extent(&mut self, array: &Object, level: u32) -> Completion<Vec<String>> {
        let mut entries = Vec::new();
        for name in ["BYTES_PER_ELEMENT", "length", "byteLength", "byteOffset", "buffer"] {
            let value = array.get(self.cx, &name.into())?;
            // The bytes have just been shown as elements.
            let text = match value.as_object().and_then(|buffer| Some((kind_name(buffer), buffer.buffer_info()?))) {
                Some((kind, info)) => format!("{kind} {{ byteLength: {} }}", self.primitive(&info.byte_length.into())?),
                None => self.child(&value, level)?,
            };
            entries.push(format!("[{name}]: {text}"));
        }
        Ok(entries)
    }

    /// The entries of a collection, or of its iterator if there is a `frame` to rename for pairs.
    fn collection(&mut self, object: &Object, frame: Option<&mut Frame>, level: u32) -> Completion<Vec<String>> {
        let Some((items, count)) = object.collection_entries(self.options.max_array_length) else {
            return Ok(Vec::new());
        };
        let mut entries = match (items, frame) {
            (Entries::Values(values), _) => {
                values.iter().map(|value| self.child(value, level)).collect::<Completion<Vec<_>>>()
            }
            (Entries::Pairs(pairs), None) => {
                pairs.iter().map(|pair| Ok(self.pair(pair, level)?.join(" => "))).collect()
            }
            (Entries::Pairs(pairs), Some(frame)) => {
                frame.open = frame.open.replace(" Iterator] {", " Entries] {");
                let brackets = Frame { label: String::new(), open: "[".into(), close: "]" };
                let entry = |pair| {
                    let parts = self.pair(pair, level)?;
                    Ok(self.indented(2, |this| this.arrange(&brackets, &parts, None, level)))
                };
                pairs.iter().map(entry).collect()
            }
        }?;
        let rest = count - entries.len();
        note_rest(&mut entries, rest);
        Ok(entries)
    }

    fn pair(&mut self, (key, value): &(Value, Value), level: u32) -> Completion<[String; 2]> {
        Ok([self.child(key, level)?, self.child(value, level)?])
    }

    fn bytes(&mut self, buffer: &Object) -> Completion<String> {
        let Some(info) = buffer.buffer_info().filter(|info| !info.is_detached) else {
            return Ok(self.special("(detached)"));
        };
        let count = info.byte_length.min(self.options.max_array_length);
        self.hold(count * "00 ".len())?;
        let mut text = self.special("[Uint8Contents]") + ": <";
        buffer.with_bytes_in(0..count, |bytes| {
            for (index, byte) in bytes.iter().enumerate() {
                _ = write!(text, "{}{byte:02x}", if index == 0 { "" } else { " " });
            }
        });
        if count < info.byte_length {
            _ = write!(text, " ... {}", counted(info.byte_length - count, "more byte"));
        }
        Ok(text + ">")
    }
}
