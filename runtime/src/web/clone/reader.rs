//! Turns bytes into values. Any bytes give a value or an error, and the stack of unfinished objects is on the heap.

use std::cell::{Cell, RefCell};

use espalier_engine::{
    Attributes, Completion, Context, Descriptor, ErrorKind, JsString, Object, PropertyKey, Thrown, Value, key,
};
use num_bigint::{BigInt, Sign};

use super::wire::{self, error_tag, tag};
use crate::host::{bytes, modules};

/// The engine's limit on a BigInt.
const MOST_BIGINT_BYTES: usize = 1 << 21;

/// What a [`Reader`] leaves to its user. `None` means that the bytes are wrong.
pub(crate) trait Receiver {
    /// Reads what follows the mark of a host object.
    fn read_own(&self, cx: &mut Context, reader: &Reader) -> Completion<Option<Hosted>>;

    fn buffer_apart(&self, cx: &mut Context, number: usize) -> Completion<Option<Object>>;

    fn shared_buffer(&self, cx: &mut Context, number: usize) -> Completion<Option<Object>>;

    fn string_apart(&self, _number: usize) -> Option<Value> {
        None
    }
}

/// What a [`Receiver`] has read.
pub(crate) enum Hosted {
    Whole(Object),
    /// The function that makes the object of the value that follows.
    MadeBy(Object),
}

/// An object that waits for values.
struct Unfinished {
    object: Object,
    part: Part,
    /// The key whose value comes next.
    key: Option<Value>,
    /// How many elements, properties or members it has got in this part.
    count: usize,
}

#[derive(Clone, Copy)]
enum Part {
    /// So many elements.
    Elements(usize),
    /// Properties, up to this mark. An array has a length.
    Properties(u8, Option<usize>),
    Entries,
    Members,
    Error,
    /// The object is the function that makes the one with this id.
    Host(usize),
}

enum Item {
    Whole(Value),
    Started(Object, Part),
}

/// The bytes, and the place in them. A [`Receiver`] may use it again while it is reading.
pub(crate) struct Reader {
    bytes: Vec<u8>,
    position: Cell<usize>,
    version: Cell<Option<u32>>,
    /// By id. One that is being made is `None`.
    objects: RefCell<Vec<Option<Object>>>,
}

fn malformed(cx: &mut Context) -> Thrown {
    cx.throw_error(ErrorKind::Error, "Unable to deserialize cloned data.")
}

fn need<T>(cx: &mut Context, found: Option<T>) -> Completion<T> {
    found.ok_or_else(|| malformed(cx))
}

/// Arguments that the class refuses mean wrong bytes.
fn construct(cx: &mut Context, class: &str, arguments: &[Value]) -> Completion<Object> {
    let class = modules::original(cx, class)?;
    cx.attempt(|cx| class.construct(cx, arguments))?.map_err(|_| malformed(cx))
}

/// An `ArrayBuffer` of these bytes, which is resizable if it has a greatest length.
pub(super) fn new_buffer(cx: &mut Context, bytes: Vec<u8>, most: Option<usize>) -> Completion<Object> {
    cx.reserve(bytes.len())?;
    let Some(most) = most else { return Ok(Object::new_array_buffer(cx, bytes)) };
    let options = Object::new(cx);
    options.create_property(cx, key!("maxByteLength"), most)?;
    let buffer = construct(cx, "ArrayBuffer", &[bytes.len().into(), options.into()])?;
    buffer.with_bytes_mut(|target| target.copy_from_slice(&bytes));
    Ok(buffer)
}

impl Reader {
    pub fn new(bytes: Vec<u8>) -> Self {
        Self { bytes, position: Cell::new(0), version: Cell::new(None), objects: RefCell::default() }
    }

    pub fn header(&self, cx: &mut Context) -> Completion<()> {
        let version = self.skip(tag::VERSION).then(|| self.integer()).flatten().and_then(|it| u32::try_from(it).ok());
        self.version.set(version.filter(|version| (wire::OLDEST_VERSION..=wire::VERSION).contains(version)));
        let message = "Unable to deserialize cloned data due to invalid or unsupported version.";
        self.version.get().map(drop).ok_or_else(|| cx.throw_error(ErrorKind::Error, message))
    }

    /// That of the header, once it has been read.
    pub fn version(&self) -> Option<u32> {
        self.version.get()
    }

    pub fn position(&self) -> usize {
        self.position.get()
    }

    pub fn raw(&self, length: usize) -> Option<&[u8]> {
        let bytes = self.bytes[self.position.get()..].get(..length)?;
        self.position.update(|position| position + length);
        Some(bytes)
    }

    pub fn integer(&self) -> Option<u64> {
        let mut number = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.raw(1)?[0];
            number |= u64::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return Some(number);
            }
        }
        None
    }

    pub fn size(&self) -> Option<usize> {
        self.integer()?.try_into().ok()
    }

    pub fn double(&self) -> Option<f64> {
        let number = f64::from_le_bytes(self.raw(8)?.try_into().ok()?);
        Some(if number.is_nan() { f64::NAN } else { number })
    }

    fn peek(&self) -> Option<u8> {
        while self.bytes.get(self.position.get()) == Some(&tag::PADDING) {
            self.position.update(|position| position + 1);
        }
        self.bytes.get(self.position.get()).copied()
    }

    fn mark(&self) -> Option<u8> {
        self.peek()?;
        Some(self.raw(1)?[0])
    }

    /// Passes this mark, if it is next.
    fn skip(&self, tag: u8) -> bool {
        self.peek() == Some(tag) && self.mark().is_some()
    }

    pub fn value(&self, cx: &mut Context, receiver: &dyn Receiver) -> Completion<Value> {
        let mut unfinished: Vec<Unfinished> = Vec::new();
        loop {
            cx.poll()?;
            let finished = match unfinished.last_mut() {
                Some(innermost) => self.finish(cx, innermost)?,
                None => None,
            };
            let item = match finished {
                Some(object) => {
                    unfinished.pop();
                    Item::Whole(object.into())
                }
                None => self.item(cx, receiver)?,
            };
            match (item, unfinished.last_mut()) {
                (Item::Whole(value), None) => return Ok(value),
                (Item::Whole(value), Some(innermost)) => innermost.take(cx, value)?,
                (Item::Started(object, part), _) => unfinished.push(Unfinished { object, part, key: None, count: 0 }),
            }
        }
    }

    /// Reads up to the next value of an object; or to its end, and gives the object.
    fn finish(&self, cx: &mut Context, unfinished: &mut Unfinished) -> Completion<Option<Object>> {
        let (end, length) = match unfinished.part {
            Part::Host(id) => {
                let Some(data) = unfinished.key.take() else { return Ok(None) };
                let object = unfinished.object.call(cx, &Value::UNDEFINED, &[data])?.into_object();
                self.objects.borrow_mut()[id].clone_from(&object);
                return need(cx, object).map(Some);
            }
            _ if unfinished.key.is_some() => return Ok(None),
            Part::Elements(length) => {
                while unfinished.count < length && self.skip(tag::HOLE) {
                    unfinished.count += 1;
                }
                if unfinished.count < length {
                    return Ok(None);
                }
                unfinished.part = Part::Properties(tag::DENSE_ARRAY_END, Some(length));
                unfinished.count = 0;
                (tag::DENSE_ARRAY_END, Some(length))
            }
            Part::Properties(end, length) => (end, length),
            Part::Entries => (tag::MAP_END, None),
            Part::Members => (tag::SET_END, None),
            Part::Error => return self.finish_error(cx, &unfinished.object),
        };
        if !self.skip(end) {
            return Ok(None);
        } else if self.size() != Some(unfinished.count) || length.is_some() && self.size() != length {
            return Err(malformed(cx));
        } else if let Some(length) = length {
            unfinished.object.set(cx, key!("length"), length)?;
        }
        Ok(Some(unfinished.object.clone()))
    }

    fn finish_error(&self, cx: &mut Context, error: &Object) -> Completion<Option<Object>> {
        loop {
            let key = match self.mark() {
                Some(error_tag::MESSAGE) => key!("message"),
                Some(error_tag::STACK) => key!("stack"),
                Some(error_tag::CAUSE) => return Ok(None),
                Some(error_tag::END) => return Ok(Some(error.clone())),
                _ => return Err(malformed(cx)),
            };
            let text = self.string(cx, self.mark())?;
            error.define(cx, key, Descriptor::data(text, Attributes::METHOD))?;
        }
    }

    fn string(&self, cx: &mut Context, tag: Option<u8>) -> Completion<JsString> {
        let bytes = need(cx, self.size().and_then(|size| self.raw(size)))?;
        bytes::check_text_length(cx, if tag == Some(tag::UTF16) { bytes.len() / 2 } else { bytes.len() })?;
        match (tag, bytes.as_chunks()) {
            (Some(tag::LATIN1), _) => Ok(JsString::from_latin1(bytes)),
            (Some(tag::UTF8), _) => Ok(String::from_utf8_lossy(bytes).as_ref().into()),
            (Some(tag::UTF16), (pairs, [])) => {
                Ok(JsString::from_utf16(&pairs.iter().map(|&pair| u16::from_le_bytes(pair)).collect::<Vec<_>>()))
            }
            _ => Err(malformed(cx)),
        }
    }

    fn bigint(&self) -> Option<Value> {
        let head = self.size().filter(|head| head >> 1 <= MOST_BIGINT_BYTES)?;
        let sign = if head & 1 == 1 { Sign::Minus } else { Sign::Plus };
        Some(BigInt::from_bytes_le(sign, self.raw(head >> 1)?).into())
    }

    fn uint32(&self) -> Option<u32> {
        self.integer()?.try_into().ok()
    }

    fn item(&self, cx: &mut Context, receiver: &dyn Receiver) -> Completion<Item> {
        while self.skip(tag::OBJECT_COUNT) {
            need(cx, self.integer())?;
        }
        let tag = need(cx, self.mark())?;
        let primitive = match tag {
            tag::UNDEFINED => Some(Value::UNDEFINED),
            tag::NULL => Some(Value::NULL),
            tag::TRUE | tag::FALSE => Some((tag == tag::TRUE).into()),
            tag::INT32 => self.uint32().map(|bits| ((bits >> 1).cast_signed() ^ -(bits & 1).cast_signed()).into()),
            tag::UINT32 => self.uint32().map(Value::from),
            tag::DOUBLE => self.double().map(Value::from),
            tag::BIGINT => self.bigint(),
            tag::LATIN1 | tag::UTF8 | tag::UTF16 => Some(self.string(cx, Some(tag))?.into()),
            tag::STRING_APART => self.size().and_then(|number| receiver.string_apart(number)),
            tag::REFERENCE => {
                let known = self.size().and_then(|id| self.objects.borrow().get(id)?.clone());
                let object = need(cx, known)?;
                return self.with_view(cx, object);
            }
            _ => return self.object(cx, receiver, tag),
        };
        need(cx, primitive).map(Item::Whole)
    }

    fn object(&self, cx: &mut Context, receiver: &dyn Receiver, tag: u8) -> Completion<Item> {
        let id = self.objects.borrow().len();
        self.objects.borrow_mut().push(None);
        let (object, part) = match tag {
            tag::OBJECT => (Object::new(cx), Some(Part::Properties(tag::OBJECT_END, None))),
            tag::DENSE_ARRAY | tag::SPARSE_ARRAY => {
                let length = need(cx, self.uint32())? as usize;
                let sparse = Part::Properties(tag::SPARSE_ARRAY_END, Some(length));
                let part = if tag == tag::DENSE_ARRAY { Part::Elements(length) } else { sparse };
                (Object::new_array(cx, [Value::UNDEFINED; 0]), Some(part))
            }
            tag::MAP => (construct(cx, "Map", &[])?, Some(Part::Entries)),
            tag::SET => (construct(cx, "Set", &[])?, Some(Part::Members)),
            tag::ERROR => {
                let class = wire::ERROR_CLASSES.into_iter().find(|&(class, _)| self.skip(class));
                let error = construct(cx, class.map_or("Error", |(_, name)| name), &[])?;
                error.delete(cx, key!("stack"))?;
                error.define(cx, key!("stack"), Descriptor::data(Value::UNDEFINED, Attributes::METHOD))?;
                (error, Some(Part::Error))
            }
            tag::HOST => match receiver.read_own(cx, self)? {
                Some(Hosted::Whole(object)) => (object, None),
                Some(Hosted::MadeBy(make)) => return Ok(Item::Started(make, Part::Host(id))),
                None => return Err(malformed(cx)),
            },
            _ => {
                let leaf = self.leaf(cx, receiver, tag)?;
                (need(cx, leaf)?, None)
            }
        };
        self.objects.borrow_mut()[id] = Some(object.clone());
        match part {
            Some(part) => Ok(Item::Started(object, part)),
            None => self.with_view(cx, object),
        }
    }

    fn leaf(&self, cx: &mut Context, receiver: &dyn Receiver, tag: u8) -> Completion<Option<Object>> {
        let primitive = match tag {
            tag::BOXED_TRUE | tag::BOXED_FALSE => Some((tag == tag::BOXED_TRUE).into()),
            tag::BOXED_NUMBER => self.double().map(Value::from),
            tag::BOXED_BIGINT => self.bigint(),
            tag::BOXED_STRING => Some(self.string(cx, self.mark())?.into()),
            tag::DATE => return self.double().map(|time| construct(cx, "Date", &[time.into()])).transpose(),
            tag::REGEXP => {
                let pattern = self.string(cx, self.mark())?;
                let bits = need(cx, self.integer())?;
                let flags = wire::REGEXP_FLAGS.iter().filter(|(_, bit)| bits & bit != 0).map(|(flag, _)| flag);
                let flags: String = flags.collect();
                let is_known = flags.len() == bits.count_ones() as usize;
                return is_known.then(|| construct(cx, "RegExp", &[pattern.into(), flags.into()])).transpose();
            }
            tag::BUFFER | tag::RESIZABLE_BUFFER => {
                let length = need(cx, self.size())?;
                let most = (tag == tag::RESIZABLE_BUFFER).then(|| need(cx, self.size())).transpose()?;
                return self.raw(length).map(|bytes| new_buffer(cx, bytes.into(), most)).transpose();
            }
            tag::BUFFER_APART => return self.size().map_or(Ok(None), |number| receiver.buffer_apart(cx, number)),
            tag::SHARED_BUFFER => return self.size().map_or(Ok(None), |number| receiver.shared_buffer(cx, number)),
            _ => None,
        };
        primitive.map(|primitive| primitive.to_object(cx)).transpose()
    }

    /// The object; or if it is a buffer and a view follows, the view.
    fn with_view(&self, cx: &mut Context, object: Object) -> Completion<Item> {
        if object.buffer_info().is_none() || !self.skip(tag::VIEW) {
            return Ok(Item::Whole(object.into()));
        }
        let (class, offset, length) = need(cx, self.view())?;
        let view = construct(cx, class, &[object.into(), offset.into(), length.into()])?;
        self.objects.borrow_mut().push(Some(view.clone()));
        Ok(Item::Whole(view.into()))
    }

    /// The class, the offset, and the length unless that follows the buffer's.
    fn view(&self) -> Option<(&'static str, usize, Option<usize>)> {
        let mark = self.mark()?;
        let (_, class, element) = wire::VIEW_KINDS.into_iter().find(|&(kind, ..)| kind == mark)?;
        let offset = self.size()?;
        let size = self.size().filter(|size| size.is_multiple_of(element))?;
        let has_flags = self.version.get().is_none_or(|version| version >= wire::VIEW_FLAGS_VERSION);
        let flags = if has_flags { self.integer()? } else { 0 };
        Some((class, offset, (flags & wire::VIEW_TRACKS_LENGTH == 0).then_some(size / element)))
    }
}

impl Unfinished {
    /// Takes the next value.
    fn take(&mut self, cx: &mut Context, value: Value) -> Completion<()> {
        match (self.part, self.key.take()) {
            (Part::Properties(..), None) if value.as_string().is_none() && value.as_number().is_none() => {
                return Err(malformed(cx));
            }
            (Part::Properties(..) | Part::Host(_), None) => {
                self.key = Some(value);
                return Ok(());
            }
            (Part::Properties(..), Some(key)) => {
                let key = key.to_property_key(cx)?;
                cx.attempt(|cx| self.object.create_property(cx, &key, value))?.map_err(|_| malformed(cx))?;
            }
            (Part::Elements(_), _) => self.object.create_property(cx, &PropertyKey::from(self.count as u32), value)?,
            (Part::Entries, None) => self.key = Some(value),
            (Part::Entries, Some(key)) => self.object.add_collection_entry(cx, &key, &value)?,
            (Part::Members, _) => self.object.add_collection_entry(cx, &value, &value)?,
            (Part::Error, _) => self.object.define(cx, key!("cause"), Descriptor::data(value, Attributes::METHOD))?,
            (Part::Host(_), Some(_)) => return Err(malformed(cx)),
        }
        self.count += 1;
        Ok(())
    }
}
