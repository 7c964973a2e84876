//! A value on its way to another port or thread: its bytes, and all that travels beside them.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::collections::{HashMap, HashSet};

#[cfg(feature = "webassembly")]
use espalier_engine::WasmModule;
use espalier_engine::{Completion, Context, JsString, Object, ObjectKind, SharedMemory, Thrown, Value, key};

use super::reader::{Hosted, Reader, Receiver, new_buffer};
use super::refuse;
use super::writer::{Sender, Writer, Written, refuse_value};
use crate::host::cloning::{self, ClassName, Cloning, Mark};

#[cfg(not(feature = "webassembly"))]
type WasmModule = std::convert::Infallible;

/// A shorter string is quicker to copy than to share.
const SHORTEST_SHARED_STRING: usize = 64;

/// What follows the mark of a host object: one of these, and a number in the list that it names.
const PACKED: u64 = 0;
const MOVED: u64 = 1;
#[cfg(feature = "webassembly")]
const WASM_MODULE: u64 = 2;

/// Something of Rust's that a script's object can carry in a transfer list, such as one end of a channel.
pub(crate) struct Parcel(Cell<Option<Box<dyn Any + Send>>>);

impl Parcel {
    pub fn wrap(contents: Box<dyn Any + Send>) -> Object {
        Object::with_host_data(None, Self(Cell::new(Some(contents))))
    }

    /// Takes the contents out.
    pub fn open<T: 'static>(value: &Value) -> Option<T> {
        value.as_object()?.host_data::<Self>()?.0.take()?.downcast().ok().map(|contents| *contents)
    }
}

#[derive(Clone, Default)]
struct Buffer {
    bytes: Vec<u8>,
    most: Option<usize>,
    is_immutable: bool,
}

/// An object that has been transferred, other than a buffer.
enum Moved {
    Parcel(Option<Box<dyn Any + Send>>),
    Instance(ClassName, Message),
}

#[derive(Default)]
pub(crate) struct Message {
    bytes: Vec<u8>,
    buffers: Vec<Buffer>,
    shared: Vec<SharedMemory>,
    classes: Vec<ClassName>,
    moved: Vec<Moved>,
    wasm_modules: Vec<WasmModule>,
}

#[derive(Default)]
struct Packer {
    message: RefCell<Message>,
    /// The number of each object of the transfer list, among the buffers or the moved ones.
    transferred: HashMap<Object, u32>,
    /// For a copy that stays on its thread, the long strings that it shares with the original.
    kept: Option<RefCell<Vec<Value>>>,
}

struct Unpacker {
    buffers: RefCell<Vec<Buffer>>,
    shared: Vec<SharedMemory>,
    classes: Vec<ClassName>,
    moved: Vec<Object>,
    #[cfg_attr(not(feature = "webassembly"), expect(dead_code))]
    wasm_modules: Vec<WasmModule>,
    kept: Vec<Value>,
}

/// A copy of `value` on this thread, to which the objects of `transfer` move.
pub(super) fn copy(cx: &mut Context, value: &Value, transfer: &[Value]) -> Completion<Value> {
    let mut packer = Packer { kept: Some(RefCell::default()), ..Packer::default() };
    let message = packer.pack(cx, value, transfer)?;
    Ok(message.unpack_with(cx, packer.kept.unwrap_or_default().take())?.0)
}

impl Message {
    /// Nothing is transferred if the value cannot be written.
    pub fn pack(cx: &mut Context, value: &Value, transfer: &[Value]) -> Completion<Self> {
        Packer::default().pack(cx, value, transfer)
    }

    /// The value, and the objects other than buffers that were transferred.
    pub fn unpack(self, cx: &mut Context) -> Completion<(Value, Vec<Object>)> {
        self.unpack_with(cx, Vec::new())
    }

    fn unpack_with(self, cx: &mut Context, kept: Vec<Value>) -> Completion<(Value, Vec<Object>)> {
        let Self { bytes, buffers, shared, classes, moved, wasm_modules } = self;
        let moved = moved.into_iter().map(|moved| moved.arrive(cx)).collect::<Completion<_>>()?;
        let unpacker = Unpacker { buffers: buffers.into(), shared, classes, moved, wasm_modules, kept };
        Ok((Reader::new(bytes).value(cx, &unpacker)?, unpacker.moved))
    }

    /// The same for a further receiver, without the objects that only one can have.
    pub fn duplicate(&self) -> Self {
        let (bytes, buffers) = (self.bytes.clone(), self.buffers.clone());
        Self {
            bytes,
            buffers,
            shared: self.shared.clone(),
            classes: self.classes.clone(),
            moved: Vec::new(),
            wasm_modules: self.wasm_modules.clone(),
        }
    }

    /// About how many bytes it holds.
    pub fn size(&self) -> usize {
        size_of::<Self>() + self.bytes.len() + self.buffers.iter().map(|buffer| buffer.bytes.len()).sum::<usize>()
    }

    /// Whether one of its parcels holds a `T` that passes the test.
    pub fn carries<T: 'static>(&self, test: &dyn Fn(&T) -> bool) -> bool {
        self.moved.iter().any(|moved| match moved {
            Moved::Parcel(contents) => contents.as_ref().and_then(|it| it.downcast_ref()).is_some_and(test),
            Moved::Instance(_, message) => message.carries(test),
        })
    }
}

impl Moved {
    fn arrive(self, cx: &mut Context) -> Completion<Object> {
        match self {
            Self::Parcel(contents) => Ok(Object::with_host_data(None, Parcel(Cell::new(contents)))),
            Self::Instance(class, message) => {
                let data = message.unpack(cx)?.0;
                class.unpacker(cx)?.call(cx, &Value::UNDEFINED, &[data])?.to_object(cx)
            }
        }
    }
}

/// How an object of a transfer list leaves.
enum Leaving {
    Buffer,
    Parcel,
    Instance(ClassName, Object),
}

fn way_to_leave(cx: &mut Context, item: &Value) -> Completion<(Object, Leaving)> {
    let invalid = "Found invalid value in transferList.";
    let Some(object) = item.as_object().cloned() else { return Err(refuse(cx, invalid)) };
    if Mark::Untransferable.is_on(cx, &object)
        || object.buffer_info().is_some_and(|info| !info.is_shared && !info.is_detachable)
    {
        return Err(refuse(cx, "Cannot transfer object of unsupported type."));
    } else if let Some(info) = object.buffer_info().filter(|info| !info.is_shared) {
        if info.is_detached {
            return Err(refuse(cx, "An ArrayBuffer is detached and could not be cloned"));
        }
        return Ok((object, Leaving::Buffer));
    } else if object.host_data::<Parcel>().is_some() {
        return Ok((object, Leaving::Parcel));
    }
    let Some(Cloning::Transferable(class, steps)) = cloning::cloning_of(cx, &object)? else {
        return Err(refuse(cx, invalid));
    };
    match steps.as_value().invoke(cx, key!("objection"), std::slice::from_ref(item))?.as_string() {
        Some(objection) => Err(refuse(cx, &objection.to_string())),
        None => Ok((object, Leaving::Instance(class, steps))),
    }
}

impl Packer {
    fn pack(&mut self, cx: &mut Context, value: &Value, transfer: &[Value]) -> Completion<Message> {
        self.plan_transfer(cx, transfer)?;
        let writer = Writer::default();
        writer.value(cx, self, value)?;
        // A getter may have closed or detached one of them meanwhile.
        let leaving: Vec<_> = transfer.iter().map(|item| way_to_leave(cx, item)).collect::<Completion<_>>()?;
        let mut message = Message { bytes: writer.take_bytes(), ..self.message.take() };
        for (object, way) in leaving {
            match way {
                Leaving::Buffer => {
                    let most = object.buffer_info().and_then(|info| info.max_byte_length);
                    let bytes = object.detach_buffer().unwrap_or_default();
                    message.buffers[self.transferred[&object] as usize] = Buffer { bytes, most, is_immutable: false };
                }
                Leaving::Parcel => {
                    message.moved.push(Moved::Parcel(object.host_data::<Parcel>().and_then(|parcel| parcel.0.take())));
                }
                Leaving::Instance(class, steps) => {
                    let detached = steps.as_value().invoke(cx, key!("detach"), &[object.into()])?;
                    let data = detached.get(cx, key!("data"))?;
                    let inner = detached.get(cx, key!("transfer"))?;
                    let inner = super::list_of(cx, &inner)?;
                    message.moved.push(Moved::Instance(class, Message::pack(cx, &data, &inner)?));
                }
            }
        }
        Ok(message)
    }

    fn plan_transfer(&mut self, cx: &mut Context, transfer: &[Value]) -> Completion<()> {
        let mut seen = HashSet::new();
        let mut moved = 0..;
        for item in transfer {
            let (object, way) = way_to_leave(cx, item)?;
            if !seen.insert(object.clone()) {
                let name = if let Leaving::Instance(class, _) = &way { class.name() } else { "ArrayBuffer" };
                return Err(refuse(cx, &format!("Transfer list contains duplicate {name}")));
            }
            let number = match way {
                Leaving::Buffer => push(&mut self.message.get_mut().buffers, Buffer::default()),
                _ => moved.next().unwrap_or_default(),
            };
            self.transferred.insert(object, number);
        }
        Ok(())
    }
}

/// Gives the number of the new item.
fn push<T>(list: &mut Vec<T>, item: T) -> u32 {
    list.push(item);
    list.len() as u32 - 1
}

impl Sender for Packer {
    fn refuse(&self, cx: &mut Context, message: &str) -> Thrown {
        refuse(cx, message)
    }

    fn write_own(&self, cx: &mut Context, writer: &Writer, object: &Object, kind: ObjectKind) -> Completion<Written> {
        let start = |list: u64, number: u32| {
            writer.start_host_object(object);
            writer.integer(list);
            writer.integer(number.into());
        };
        #[cfg(feature = "webassembly")]
        if let Some(module) = object.wasm_module() {
            start(WASM_MODULE, push(&mut self.message.borrow_mut().wasm_modules, module));
            return Ok(Written::Whole);
        }
        if !matches!(kind, ObjectKind::Ordinary | ObjectKind::Error) {
            return Ok(Written::Nothing);
        } else if let Some(&number) = self.transferred.get(object) {
            start(MOVED, number);
            return Ok(Written::Whole);
        }
        let unsupported = "Cannot clone object of unsupported type.";
        if Mark::Uncloneable.is_on(cx, object) {
            return Err(refuse(cx, unsupported));
        }
        match cloning::cloning_of(cx, object)? {
            None => Ok(Written::Nothing),
            Some(Cloning::Serializable(class, steps)) => {
                let data = steps.as_value().invoke(cx, key!("pack"), &[object.into()])?;
                start(PACKED, push(&mut self.message.borrow_mut().classes, class));
                Ok(Written::AllBut(data))
            }
            Some(Cloning::Transferable(..)) => {
                Err(refuse(cx, "Object that needs transfer was found in message but not listed in transferList"))
            }
            Some(Cloning::Refused) => Err(refuse(cx, unsupported)),
        }
    }

    fn buffer_apart(&self, cx: &mut Context, buffer: &Object) -> Completion<Option<u32>> {
        let (None, Some(info)) = (self.transferred.get(buffer), buffer.buffer_info()) else {
            return Ok(self.transferred.get(buffer).copied());
        };
        cx.reserve(info.byte_length)?;
        let copy = Buffer {
            bytes: buffer.with_bytes(<[u8]>::to_vec).unwrap_or_default(),
            most: info.max_byte_length,
            is_immutable: info.is_immutable,
        };
        Ok(Some(push(&mut self.message.borrow_mut().buffers, copy)))
    }

    fn share(&self, cx: &mut Context, buffer: &Object) -> Completion<u32> {
        let memory = buffer.shared_memory().ok_or_else(|| refuse_value(cx, self, buffer.as_value()))?;
        Ok(push(&mut self.message.borrow_mut().shared, memory))
    }

    fn string_apart(&self, text: &JsString) -> Option<u32> {
        let kept = self.kept.as_ref().filter(|_| text.len() >= SHORTEST_SHARED_STRING)?;
        Some(push(&mut kept.borrow_mut(), text.into()))
    }
}

impl Receiver for Unpacker {
    fn read_own(&self, cx: &mut Context, reader: &Reader) -> Completion<Option<Hosted>> {
        let (Some(list), Some(number)) = (reader.integer(), reader.size()) else { return Ok(None) };
        Ok(match list {
            PACKED => self.classes.get(number).map(|class| class.unpacker(cx)).transpose()?.map(Hosted::MadeBy),
            #[cfg(feature = "webassembly")]
            WASM_MODULE => self.wasm_modules.get(number).map(|it| Hosted::Whole(Object::new_wasm_module(cx, it))),
            MOVED => self.moved.get(number).cloned().map(Hosted::Whole),
            _ => None,
        })
    }

    fn buffer_apart(&self, cx: &mut Context, number: usize) -> Completion<Option<Object>> {
        let buffer = self.buffers.borrow_mut().get_mut(number).map(std::mem::take);
        match buffer {
            Some(Buffer { bytes, is_immutable: true, .. }) => {
                cx.reserve(bytes.len())?;
                Ok(Some(Object::new_immutable_array_buffer(cx, bytes)))
            }
            buffer => buffer.map(|buffer| new_buffer(cx, buffer.bytes, buffer.most)).transpose(),
        }
    }

    fn shared_buffer(&self, cx: &mut Context, number: usize) -> Completion<Option<Object>> {
        Ok(self.shared.get(number).map(|memory| Object::new_shared_array_buffer(cx, memory)))
    }

    fn string_apart(&self, number: usize) -> Option<Value> {
        self.kept.get(number).cloned()
    }
}
