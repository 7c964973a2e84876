//! Writes values as JSON text.

use rustc_hash::FxHashSet;

use super::path::Path;
use super::{RawJson, root_holder};
use crate::builtins::prelude::*;

const WIDEST_GAP: usize = 10;

struct Writer<'a> {
    text: StringBuilder,
    path: Path,
    replacer: Option<&'a Object>,
    /// The only keys to write, if the replacer was a list.
    chosen: Option<&'a [PropertyKey]>,
    gap: JsString,
}

/// <https://tc39.es/ecma262/#sec-json.stringify>
pub(super) fn stringify(
    cx: &mut Context,
    value: &Value,
    replacer: &Value,
    space: &Value,
) -> Completion<Option<JsString>> {
    let chosen = match replacer.as_object() {
        Some(list) if !list.is_callable() && list.is_array(cx)? => Some(chosen_keys(cx, list)?),
        _ => None,
    };
    let (text, path, gap) = (StringBuilder::with_capacity(128), Path::default(), gap(cx, space)?);
    let mut writer = Writer { text, path, replacer: replacer.as_function(), chosen: chosen.as_deref(), gap };
    let holder = root_holder(cx, value);
    let Some(value) = writer.prepare(cx, &holder, key!(""), value.clone())? else { return Ok(None) };
    writer.value(cx, key!(""), &value)?;
    writer.text.finish(cx).map(Some)
}

fn chosen_keys(cx: &mut Context, list: &Object) -> Completion<Vec<PropertyKey>> {
    let (mut keys, mut seen) = (Vec::new(), FxHashSet::default());
    for index in 0..list.length(cx)? {
        cx.poll()?;
        let item = list.get_index(cx, index)?;
        if matches!(PrimitiveData::unwrap(&item).variant(), Variant::String(_) | Variant::Number(_)) {
            let key = PropertyKey::from(item.to_string(cx)?);
            keys.extend(seen.insert(key.bits()).then_some(key));
        }
    }
    Ok(keys)
}

/// One level of indentation.
fn gap(cx: &mut Context, space: &Value) -> Completion<JsString> {
    Ok(match PrimitiveData::unwrap(space).variant() {
        Variant::Number(_) => {
            JsString::from_latin1(&[b' '; WIDEST_GAP][..WIDEST_GAP.min(space.to_integer(cx)? as usize)])
        }
        Variant::String(_) => space.to_string(cx)?.slice(0, WIDEST_GAP),
        _ => JsString::empty(),
    })
}

impl Writer<'_> {
    /// What is to be written for a property, if anything: <https://tc39.es/ecma262/#sec-serializejsonproperty>.
    #[inline(always)]
    fn prepare(&self, cx: &mut Context, holder: &Object, key: &PropertyKey, value: Value) -> Completion<Option<Value>> {
        let may_change = value.is_object() || value.as_bigint().is_some() || self.replacer.is_some();
        let value = if may_change { self.convert(cx, holder, key, value)? } else { value };
        let is_left_out = value.is_undefined() || value.as_symbol().is_some() || value.as_function().is_some();
        Ok((!is_left_out).then_some(value))
    }

    fn convert(&self, cx: &mut Context, holder: &Object, key: &PropertyKey, mut value: Value) -> Completion<Value> {
        if (value.is_object() || value.as_bigint().is_some())
            && let Some(to_json) = value.get(cx, key!("toJSON"))?.as_function()
        {
            value = to_json.call(cx, &value, &[key.to_value()])?;
        }
        if let Some(replacer) = self.replacer {
            value = replacer.call(cx, holder.as_value(), &[key.to_value(), value])?;
        }
        let Some(primitive) = value.as_object().and_then(Object::boxed_value) else { return Ok(value) };
        Ok(match primitive.variant() {
            Variant::Number(_) => value.to_number(cx)?.into(),
            Variant::String(_) => value.to_string(cx)?.into(),
            Variant::Symbol(_) => value,
            _ => primitive,
        })
    }

    #[inline(always)]
    fn ascii(&mut self, text: &str) {
        self.text.push_units(Units::Latin1(text.as_bytes()));
    }

    #[inline(always)]
    fn mark(&mut self, mark: u8) {
        self.text.push_unit(mark.into());
    }

    fn value(&mut self, cx: &mut Context, key: &PropertyKey, value: &Value) -> Completion<()> {
        self.text.poll(cx)?;
        if let Some(integer) = value.as_int() {
            self.ascii(itoa::Buffer::new().format(integer));
            return Ok(());
        }
        match value.variant() {
            Variant::String(string) => self.quote(cx, string)?,
            Variant::Number(number) if number.is_finite() => self.ascii(ryu_js::Buffer::new().format(number)),
            Variant::Bool(truth) => self.ascii(if truth { "true" } else { "false" }),
            Variant::BigInt(_) => return Err(cx.type_error("Do not know how to serialize a BigInt")),
            Variant::Object(object) => match object.data::<RawJson>() {
                Some(raw) => self.text.push(&raw.0),
                None => return self.container(cx, key, object),
            },
            _ => self.ascii("null"),
        }
        Ok(())
    }

    fn container(&mut self, cx: &mut Context, key: &PropertyKey, object: &Object) -> Completion<()> {
        let is_array = object.is_array(cx)?;
        self.path.enter(cx, key, object)?;
        self.mark(if is_array { b'[' } else { b'{' });
        let count = if is_array { self.elements(cx, object) } else { self.properties(cx, object) }?;
        self.path.leave();
        if count > 0 {
            self.new_line();
        }
        self.mark(if is_array { b']' } else { b'}' });
        self.text.poll(cx)
    }

    #[inline(always)]
    fn new_line(&mut self) {
        if !self.gap.is_empty() {
            self.mark(b'\n');
            (0..self.path.depth()).for_each(|_| self.text.push(&self.gap));
        }
    }

    /// Starts an element or a property that has `written` others before it.
    #[inline(always)]
    fn separate(&mut self, written: u64) {
        if written > 0 {
            self.mark(b',');
        }
        self.new_line();
    }

    /// <https://tc39.es/ecma262/#sec-serializejsonarray>. It gives the number of elements.
    fn elements(&mut self, cx: &mut Context, array: &Object) -> Completion<u64> {
        let length = array.length(cx)?;
        for index in 0..length {
            let (key, element) = (PropertyKey::from(index), array.get_index(cx, index)?);
            let element = self.prepare(cx, array, &key, element)?.unwrap_or(Value::NULL);
            if index == 0 {
                cx.check_string_length(usize::try_from(length * 2).unwrap_or(usize::MAX))?;
            }
            self.separate(index);
            self.value(cx, &key, &element)?;
        }
        Ok(length)
    }

    /// <https://tc39.es/ecma262/#sec-serializejsonobject>. It gives the number of properties written.
    fn properties(&mut self, cx: &mut Context, object: &Object) -> Completion<u64> {
        let (shape, mut written) = (object.shape().clone(), 0);
        if self.chosen.is_none() && shape.is_shared() && object.has_only_dense_elements() && object.dense_len() == 0 {
            for position in 0..shape.len() {
                let (key, attributes) = shape.entries()[position].clone();
                let Some(key) = key.filter(|key| attributes.enumerable() && key.as_string().is_some()) else {
                    continue;
                };
                let is_in_place = attributes.is_plain() && object.shape().id() == shape.id();
                let value = if is_in_place { object.slot(position).get() } else { object.get(cx, &key)? };
                self.property(cx, object, &key, value, &mut written)?;
            }
            return Ok(written);
        }
        let own = if self.chosen.is_none() { object.enumerable_keys(cx)? } else { Vec::new() };
        for key in self.chosen.unwrap_or(&own) {
            let value = object.get(cx, key)?;
            self.property(cx, object, key, value, &mut written)?;
        }
        Ok(written)
    }

    #[inline]
    fn property(
        &mut self,
        cx: &mut Context,
        holder: &Object,
        key: &PropertyKey,
        value: Value,
        written: &mut u64,
    ) -> Completion<()> {
        let Some(value) = self.prepare(cx, holder, key, value)? else { return Ok(()) };
        self.separate(*written);
        *written += 1;
        match (key.as_string(), key.as_index()) {
            (Some(name), _) => self.quote(cx, name)?,
            (None, index) => ["\"", itoa::Buffer::new().format(index.unwrap_or(0)), "\""]
                .into_iter()
                .for_each(|part| self.ascii(part)),
        }
        self.mark(b':');
        if !self.gap.is_empty() {
            self.mark(b' ');
        }
        self.value(cx, key, &value)
    }

    /// <https://tc39.es/ecma262/#sec-quotejsonstring>
    fn quote(&mut self, cx: &mut Context, string: &JsString) -> Completion<()> {
        let mut rest = string.units();
        self.mark(b'"');
        while let Some(at) = first_to_escape(rest) {
            self.text.push_units(rest.slice(0, at));
            self.escape(rest.at(at));
            rest = rest.slice(at + 1, rest.len());
            // Escapes make a string up to six times as long.
            if rest.len() >= 1 << 16 {
                self.text.poll(cx)?;
            }
        }
        self.text.push_units(rest);
        self.mark(b'"');
        Ok(())
    }

    fn escape(&mut self, unit: u16) {
        match unit {
            0x08 => self.ascii("\\b"),
            0x09 => self.ascii("\\t"),
            0x0A => self.ascii("\\n"),
            0x0C => self.ascii("\\f"),
            0x0D => self.ascii("\\r"),
            0x22 => self.ascii("\\\""),
            0x5C => self.ascii("\\\\"),
            _ => self.ascii(&format!("\\u{unit:04x}")),
        }
    }
}

/// The position of the first control character, quote, backslash or lone surrogate.
#[inline]
fn first_to_escape(units: Units<'_>) -> Option<usize> {
    match units {
        Units::Latin1(bytes) => bytes.iter().position(|byte| matches!(byte, 0..0x20 | b'"' | b'\\')),
        Units::Utf16(wide) => (0..wide.len()).find(|&at| match wide[at] {
            0..0x20 | 0x22 | 0x5C => true,
            0xD800..0xDC00 => !matches!(wide.get(at + 1), Some(0xDC00..0xE000)),
            0xDC00..0xE000 => !matches!(wide[..at].last(), Some(0xD800..0xDC00)),
            _ => false,
        }),
    }
}
