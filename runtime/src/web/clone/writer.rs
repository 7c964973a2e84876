//! Turns values into bytes. It walks depth first, with its stack on the heap.

use std::cell::RefCell;
use std::collections::HashMap;
use std::vec::IntoIter;

use espalier_engine::{
    BufferInfo, Completion, Context, Entries, JsBigInt, JsString, Object, ObjectKind, PropertyKey, PropertyKind,
    Thrown, Units, Value, Variant, ViewInfo, WellKnown, key,
};
use num_bigint::Sign;

use super::wire::{self, error_tag, tag};
use crate::host::cloning;
use crate::inspect::string_of;

/// What a [`Writer`] leaves to its user.
pub(crate) trait Sender {
    /// Throws the error for what cannot be written.
    fn refuse(&self, cx: &mut Context, message: &str) -> Thrown;

    /// If the object is the user's to write, [starts](Writer::start_host_object) and writes it.
    fn write_own(&self, cx: &mut Context, writer: &Writer, object: &Object, kind: ObjectKind) -> Completion<Written>;

    /// The number of an `ArrayBuffer` that travels apart from the bytes, if this one does.
    fn buffer_apart(&self, cx: &mut Context, buffer: &Object) -> Completion<Option<u32>>;

    /// The number under which a `SharedArrayBuffer` travels.
    fn share(&self, cx: &mut Context, buffer: &Object) -> Completion<u32>;

    /// The number of a string that travels apart from the bytes, if this one does.
    fn string_apart(&self, _text: &JsString) -> Option<u32> {
        None
    }
}

/// What a [`Sender`] has made of an object.
pub(crate) enum Written {
    Nothing,
    Whole,
    /// It has been started, and this value is the rest of it.
    AllBut(Value),
}

/// What is yet to be written of an object.
enum Rest {
    Properties(Properties),
    /// The elements from this index on, and then the other properties.
    Elements(u32, Properties),
    /// Values, then a mark and perhaps a count.
    Values(IntoIter<Value>, Option<u8>, Option<usize>),
}

struct Properties {
    source: Object,
    keys: IntoIter<PropertyKey>,
    count: usize,
    end: u8,
    length: Option<u32>,
}

/// The bytes so far. A [`Sender`] may use it again while it is writing.
#[derive(Default)]
pub(crate) struct Writer {
    bytes: RefCell<Vec<u8>>,
    ids: RefCell<HashMap<Object, usize>>,
}

impl Writer {
    pub fn header(&self) {
        self.mark(tag::VERSION);
        self.integer(wire::VERSION.into());
    }

    pub fn take_bytes(&self) -> Vec<u8> {
        self.bytes.take()
    }

    fn mark(&self, tag: u8) {
        self.bytes.borrow_mut().push(tag);
    }

    pub fn integer(&self, mut number: u64) {
        let mut bytes = self.bytes.borrow_mut();
        while number >= 0x80 {
            bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        bytes.push(number as u8);
    }

    fn size(&self, size: usize) {
        self.integer(size as u64);
    }

    pub fn double(&self, number: f64) {
        self.raw(&number.to_le_bytes());
    }

    pub fn raw(&self, bytes: &[u8]) {
        self.bytes.borrow_mut().extend_from_slice(bytes);
    }

    /// Stops the script if the bytes, with so many more, would pass the heap limit.
    pub fn reserve(&self, cx: &mut Context, more: usize) -> Completion<()> {
        let length = self.bytes.borrow().len();
        cx.reserve(length + more)
    }

    /// Marks the start of an object whose bytes are the [`Sender`]'s own.
    pub fn start_host_object(&self, object: &Object) {
        self.remember(object);
        self.mark(tag::HOST);
    }

    fn remember(&self, object: &Object) {
        let mut ids = self.ids.borrow_mut();
        let id = ids.len();
        ids.insert(object.clone(), id);
    }

    pub fn value(&self, cx: &mut Context, sender: &dyn Sender, value: &Value) -> Completion<()> {
        let mut unfinished = Vec::from_iter(self.start(cx, sender, value)?);
        while let Some(rest) = unfinished.last_mut() {
            cx.poll()?;
            self.reserve(cx, 0)?;
            match self.next(cx, rest)? {
                Some(value) => unfinished.extend(self.start(cx, sender, &value)?),
                None => drop(unfinished.pop()),
            }
        }
        Ok(())
    }

    /// Writes what comes before the next value of an object, and gives that; or writes the object's end.
    fn next(&self, cx: &mut Context, rest: &mut Rest) -> Completion<Option<Value>> {
        match rest {
            Rest::Elements(next, properties) => {
                while Some(*next) < properties.length {
                    let key = PropertyKey::from(*next);
                    *next += 1;
                    // A getter may have deleted it.
                    if properties.source.has_own_property(cx, &key)? {
                        return properties.source.get(cx, &key).map(Some);
                    }
                    self.mark(tag::HOLE);
                }
                self.next_property(cx, properties)
            }
            Rest::Properties(properties) => self.next_property(cx, properties),
            Rest::Values(values, end, count) => {
                let value = values.next();
                if value.is_none() {
                    end.iter().for_each(|&end| self.mark(end));
                    count.iter().for_each(|&count| self.size(count));
                }
                Ok(value)
            }
        }
    }

    fn next_property(&self, cx: &mut Context, properties: &mut Properties) -> Completion<Option<Value>> {
        for key in properties.keys.by_ref() {
            if properties.source.has_own_property(cx, &key)? {
                let value = properties.source.get(cx, &key)?;
                match (key.as_index(), key.as_string()) {
                    (Some(index), _) => self.number(index.into()),
                    (_, Some(name)) => self.string(cx, name)?,
                    _ => continue,
                }
                properties.count += 1;
                return Ok(Some(value));
            }
        }
        self.mark(properties.end);
        self.size(properties.count);
        properties.length.iter().for_each(|&length| self.integer(length.into()));
        Ok(None)
    }

    fn number(&self, number: f64) {
        let whole = number as i32;
        if f64::from(whole).to_bits() == number.to_bits() {
            self.mark(tag::INT32);
            self.integer(((whole << 1) ^ (whole >> 31)).cast_unsigned().into());
        } else {
            self.mark(tag::DOUBLE);
            self.double(number);
        }
    }

    fn string(&self, cx: &mut Context, text: &JsString) -> Completion<()> {
        self.reserve(cx, text.len())?;
        match text.units() {
            Units::Latin1(bytes) => {
                self.mark(tag::LATIN1);
                self.size(bytes.len());
                self.raw(bytes);
            }
            Units::Utf16(units) => {
                // The units start at an even offset.
                let size = units.len() * 2;
                let head = 2 + size.max(1).ilog2() as usize / 7;
                if !(self.bytes.borrow().len() + head).is_multiple_of(2) {
                    self.mark(tag::PADDING);
                }
                self.mark(tag::UTF16);
                self.size(size);
                self.bytes.borrow_mut().extend(units.iter().flat_map(|unit| unit.to_le_bytes()));
            }
        }
        Ok(())
    }

    fn bigint(&self, tag: u8, number: &JsBigInt) {
        let digits = number.iter_u64_digits();
        self.mark(tag);
        self.size((digits.len() * 8) << 1 | usize::from(number.sign() == Sign::Minus));
        digits.for_each(|digit| self.raw(&digit.to_le_bytes()));
    }

    /// Writes a value, or the start of it.
    fn start(&self, cx: &mut Context, sender: &dyn Sender, value: &Value) -> Completion<Option<Rest>> {
        match value.variant() {
            Variant::Undefined => self.mark(tag::UNDEFINED),
            Variant::Null => self.mark(tag::NULL),
            Variant::Bool(truth) => self.mark(if truth { tag::TRUE } else { tag::FALSE }),
            Variant::Number(number) => self.number(number),
            Variant::BigInt(number) => self.bigint(tag::BIGINT, number),
            Variant::String(text) => match sender.string_apart(text) {
                Some(number) => self.numbered(tag::STRING_APART, number),
                None => self.string(cx, text)?,
            },
            Variant::Symbol(_) => return Err(refuse_value(cx, sender, value)),
            Variant::Object(object) => return self.start_object(cx, sender, object),
        }
        Ok(None)
    }

    fn numbered(&self, tag: u8, number: u32) {
        self.mark(tag);
        self.integer(number.into());
    }

    fn start_object(&self, cx: &mut Context, sender: &dyn Sender, object: &Object) -> Completion<Option<Rest>> {
        let known = self.ids.borrow().get(object).copied();
        if let Some(id) = known {
            self.mark(tag::REFERENCE);
            self.size(id);
            return Ok(None);
        }
        let kind = match object.kind() {
            ObjectKind::Proxy if cloning::is_record(cx, object) => ObjectKind::Ordinary,
            kind => kind,
        };
        match sender.write_own(cx, self, object, kind)? {
            Written::Nothing => {}
            Written::Whole => return Ok(None),
            Written::AllBut(value) => return Ok(Some(Rest::Values(vec![value].into_iter(), None, None))),
        }
        if let Some(view) = object.view_info() {
            return self.view(cx, sender, object, &view).map(|()| None);
        }
        self.remember(object);
        match kind {
            ObjectKind::Ordinary => {
                self.mark(tag::OBJECT);
                let keys = object.enumerable_keys(cx)?.into_iter();
                let end = tag::OBJECT_END;
                Ok(Some(Rest::Properties(Properties { source: object.clone(), keys, count: 0, end, length: None })))
            }
            ObjectKind::Array => self.start_array(cx, object).map(Some),
            ObjectKind::Map | ObjectKind::Set if let Some((entries, _)) = object.collection_entries(usize::MAX) => {
                let (start, values, end) = match entries {
                    Entries::Pairs(pairs) => {
                        (tag::MAP, pairs.into_iter().flat_map(<[Value; 2]>::from).collect(), tag::MAP_END)
                    }
                    Entries::Values(values) => (tag::SET, values, tag::SET_END),
                };
                self.mark(start);
                let count = values.len();
                Ok(Some(Rest::Values(values.into_iter(), Some(end), Some(count))))
            }
            ObjectKind::Error => self.start_error(cx, object).map(Some),
            _ => self.leaf(cx, sender, object).map(|()| None),
        }
    }

    fn start_array(&self, cx: &mut Context, array: &Object) -> Completion<Rest> {
        let length = array.length(cx)? as u32;
        let mut keys = array.enumerable_keys(cx)?;
        let is_dense = keys.partition_point(|key| key.as_index().is_some()) == length as usize;
        if is_dense {
            keys = keys.split_off(length as usize);
        }
        let end = if is_dense { tag::DENSE_ARRAY_END } else { tag::SPARSE_ARRAY_END };
        self.numbered(if is_dense { tag::DENSE_ARRAY } else { tag::SPARSE_ARRAY }, length);
        let properties =
            Properties { source: array.clone(), keys: keys.into_iter(), count: 0, end, length: Some(length) };
        Ok(if is_dense { Rest::Elements(0, properties) } else { Rest::Properties(properties) })
    }

    fn start_error(&self, cx: &mut Context, error: &Object) -> Completion<Rest> {
        self.mark(tag::ERROR);
        let name = error.get(cx, key!("name"))?;
        let is_named = |class: &str| name.as_string().is_some_and(|name| *name == class);
        if let Some((class, _)) = wire::ERROR_CLASSES.into_iter().find(|(_, class)| is_named(class)) {
            self.mark(class);
        }
        if let Some(message) = own_value(cx, error, key!("message"))? {
            let message = message.to_string(cx)?;
            self.mark(error_tag::MESSAGE);
            self.string(cx, &message)?;
        }
        if let Some(stack) = error.get(cx, key!("stack"))?.as_string() {
            self.mark(error_tag::STACK);
            self.string(cx, stack)?;
        }
        let cause = own_value(cx, error, key!("cause"))?;
        if cause.is_some() {
            self.mark(error_tag::CAUSE);
        }
        Ok(Rest::Values(Vec::from_iter(cause).into_iter(), Some(error_tag::END), None))
    }

    fn leaf(&self, cx: &mut Context, sender: &dyn Sender, object: &Object) -> Completion<()> {
        if let Some(time) = object.date_value() {
            self.mark(tag::DATE);
            self.double(time);
        } else if let Some((pattern, flags)) = object.regexp_parts(cx)? {
            self.mark(tag::REGEXP);
            self.string(cx, &pattern)?;
            let flags = flags.to_string();
            self.integer(wire::REGEXP_FLAGS.iter().filter(|(flag, _)| flags.contains(*flag)).map(|(_, bit)| bit).sum());
        } else if let Some(info) = object.buffer_info() {
            self.buffer(cx, sender, object, info)?;
        } else {
            match object.boxed_value().unwrap_or_default().variant() {
                Variant::Bool(truth) => self.mark(if truth { tag::BOXED_TRUE } else { tag::BOXED_FALSE }),
                Variant::Number(number) => {
                    self.mark(tag::BOXED_NUMBER);
                    self.double(number);
                }
                Variant::BigInt(number) => self.bigint(tag::BOXED_BIGINT, number),
                Variant::String(text) => {
                    self.mark(tag::BOXED_STRING);
                    self.string(cx, text)?;
                }
                _ => return Err(refuse_value(cx, sender, object.as_value())),
            }
        }
        Ok(())
    }

    fn buffer(&self, cx: &mut Context, sender: &dyn Sender, buffer: &Object, info: BufferInfo) -> Completion<()> {
        if info.is_shared {
            self.numbered(tag::SHARED_BUFFER, sender.share(cx, buffer)?);
        } else if info.is_detached {
            return Err(sender.refuse(cx, "An ArrayBuffer is detached and could not be cloned."));
        } else if let Some(number) = sender.buffer_apart(cx, buffer)? {
            self.numbered(tag::BUFFER_APART, number);
        } else {
            self.reserve(cx, info.byte_length)?;
            self.mark(if info.max_byte_length.is_some() { tag::RESIZABLE_BUFFER } else { tag::BUFFER });
            self.size(info.byte_length);
            info.max_byte_length.iter().for_each(|&most| self.size(most));
            buffer.with_bytes(|bytes| self.raw(bytes));
        }
        Ok(())
    }

    /// A view follows its buffer.
    fn view(&self, cx: &mut Context, sender: &dyn Sender, object: &Object, view: &ViewInfo) -> Completion<()> {
        self.start_object(cx, sender, &view.buffer)?;
        let kind = wire::VIEW_KINDS.into_iter().find(|(_, name, _)| *name == view.kind);
        let Some((kind, ..)) = kind.filter(|_| !view.is_out_of_bounds) else {
            return Err(refuse_value(cx, sender, object.as_value()));
        };
        self.remember(object);
        self.raw(&[tag::VIEW, kind]);
        self.size(view.byte_offset);
        self.size(view.byte_length);
        let buffer = view.buffer.buffer_info().filter(|buffer| buffer.max_byte_length.is_some());
        let tracks_length = if view.tracks_length && buffer.is_some() { wire::VIEW_TRACKS_LENGTH } else { 0 };
        let is_of_resizable = if buffer.is_some_and(|it| !it.is_shared) { wire::VIEW_IS_OF_RESIZABLE } else { 0 };
        self.integer(tracks_length | is_of_resizable);
        Ok(())
    }
}

fn own_value(cx: &mut Context, object: &Object, key: &PropertyKey) -> Completion<Option<Value>> {
    Ok(match object.own_property(cx, key)?.map(|property| property.kind) {
        Some(PropertyKind::Data(value)) => Some(value),
        _ => None,
    })
}

/// Throws the error that says that this value could not be cloned.
pub(crate) fn refuse_value(cx: &mut Context, sender: &dyn Sender, value: &Value) -> Thrown {
    let name = match value.as_object().filter(|object| !object.is_callable()).map(Object::kind) {
        Some(ObjectKind::Proxy | ObjectKind::Ordinary | ObjectKind::Arguments) => Ok("#<Object>".into()),
        Some(ObjectKind::WebAssembly) => {
            let tag = value.get(cx, WellKnown::ToStringTag.key()).and_then(|tag| string_of(cx, &tag));
            tag.map(|tag| format!("#<{}>", tag.trim_start_matches("WebAssembly.")))
        }
        Some(_) if let Some((class, _)) = value.as_object().and_then(Object::temporal_parts) => {
            Ok(format!("[object {class}]"))
        }
        Some(kind) => Ok(format!("#<{kind:?}>")),
        None => string_of(cx, value),
    };
    name.map_or_else(|thrown| thrown, |name| sender.refuse(cx, &format!("{name} could not be cloned.")))
}
