//! The natives of `node:v8`: the state of serializers and deserializers, and the figures of the heap.

use espalier_engine::{Call, Completion, Context, ErrorKind, Object, ObjectKind, Thrown, Units, Value, key};

use crate::host::bytes;
use crate::host::cloning::{self, Cloning};
use crate::host::declare::Method;
use crate::web::clone::{Hosted, Reader, Receiver, Sender, Writer, Written, refuse_value};

/// For `serialization.js`. The first argument is what `newWriter` or `newReader` gave. A read past the end gives
/// `undefined`.
pub(crate) const SERIALIZATION_NATIVES: &[Method] = &[
    ("newWriter", 0, |_, _| Ok(Object::with_host_data(None, Writer::default()).into())),
    ("writeHeader", 1, |cx, call| write(cx, call, Writer::header)),
    ("writeDouble", 2, |cx, call| write(cx, call, |writer| writer.double(call.arg(1).as_number().unwrap_or(f64::NAN)))),
    ("writeInteger", 3, |cx, call| {
        let [high, low] = [1, 2].map(|at| bytes::size(call.arg(at)) as u64);
        write(cx, call, |writer| writer.integer(high << 32 | low))
    }),
    ("writeRawBytes", 2, |cx, call| {
        let writer = state::<Writer>(cx, call)?;
        let length = bytes::view_length(cx, call.arg(1))?;
        writer.reserve(cx, length)?;
        bytes::read(cx, call.arg(1), |bytes| writer.raw(bytes)).map(|()| Value::UNDEFINED)
    }),
    ("writeValue", 4, |cx, call| {
        let hooks = Hooks { hooks: call.arg(2), takes_views: call.arg(3).to_boolean() };
        state::<Writer>(cx, call)?.value(cx, &hooks, call.arg(1)).map(|()| Value::UNDEFINED)
    }),
    ("takeBytes", 1, |cx, call| {
        let bytes = state::<Writer>(cx, call)?.take_bytes();
        Ok(Object::new_array_buffer(cx, bytes).into())
    }),
    ("newReader", 1, |cx, call| {
        let bytes = bytes::read(cx, call.arg(0), <[u8]>::to_vec)?;
        // The copy lies outside the heap, so a buffer of its size makes the collector count it.
        let weight = Object::new_array_buffer(cx, vec![0; bytes.len()]);
        let reader = Object::with_host_data(None, Reader::new(bytes));
        reader.create_property(cx, key!("weight"), weight).map(|()| reader.into())
    }),
    ("readHeader", 1, |cx, call| state::<Reader>(cx, call)?.header(cx).map(|()| Value::UNDEFINED)),
    ("versionOf", 1, |cx, call| Ok(state::<Reader>(cx, call)?.version().into())),
    ("readDouble", 1, |cx, call| Ok(state::<Reader>(cx, call)?.double().into())),
    ("readInteger", 1, |cx, call| {
        let halves = state::<Reader>(cx, call)?.integer().map(|number| [(number >> 32) as u32, number as u32]);
        Ok(halves.map(|halves| Object::new_array(cx, halves)).into())
    }),
    ("skipBytes", 2, |cx, call| {
        let reader = state::<Reader>(cx, call)?;
        let start = reader.position();
        Ok(reader.raw(bytes::size(call.arg(1))).map(|_| start).into())
    }),
    ("readValue", 2, |cx, call| {
        state::<Reader>(cx, call)?.value(cx, &Hooks { hooks: call.arg(1), takes_views: false })
    }),
];

/// For `v8.js`.
pub(crate) const NATIVES: &[Method] = &[
    ("heapFigures", 0, |cx, _| {
        let figures = [cx.heap_size(), cx.max_heap(), cx.realm_count()];
        Ok(Object::new_array(cx, figures).into())
    }),
    ("isLatin1", 1, |_, call| {
        Ok(call.arg(0).as_string().is_some_and(|text| matches!(text.units(), Units::Latin1(_))).into())
    }),
];

fn state<'a, T: 'static>(cx: &mut Context, call: Call<'a>) -> Completion<&'a T> {
    call.arg(0).as_object().and_then(Object::host_data).ok_or_else(|| cx.type_error("Illegal invocation"))
}

fn write(cx: &mut Context, call: Call<'_>, write: impl FnOnce(&Writer)) -> Completion<Value> {
    let writer = state::<Writer>(cx, call)?;
    write(writer);
    writer.reserve(cx, 0).map(|()| Value::UNDEFINED)
}

/// The object with which `serialization.js` answers for a script's serializer or deserializer.
struct Hooks<'a> {
    hooks: &'a Value,
    takes_views: bool,
}

impl Sender for Hooks<'_> {
    fn refuse(&self, cx: &mut Context, message: &str) -> Thrown {
        let error = self.hooks.invoke(cx, key!("error"), &[message.into()]);
        error.map_or_else(|thrown| thrown, |error| cx.throw(error))
    }

    fn write_own(&self, cx: &mut Context, writer: &Writer, object: &Object, kind: ObjectKind) -> Completion<Written> {
        let is_own = match kind {
            ObjectKind::TypedArray | ObjectKind::DataView => self.takes_views,
            ObjectKind::Ordinary => matches!(cloning::cloning_of(cx, object)?, Some(Cloning::Transferable(..))),
            _ => false,
        };
        if !is_own {
            return Ok(Written::Nothing);
        }
        writer.start_host_object(object);
        self.hooks.invoke(cx, key!("writeHostObject"), &[object.into()]).map(|_| Written::Whole)
    }

    fn buffer_apart(&self, cx: &mut Context, buffer: &Object) -> Completion<Option<u32>> {
        Ok(self.hooks.invoke(cx, key!("idOfBuffer"), &[buffer.into()])?.as_number().map(|id| id as u32))
    }

    fn share(&self, cx: &mut Context, buffer: &Object) -> Completion<u32> {
        let id = self.hooks.invoke(cx, key!("idOfSharedBuffer"), &[buffer.into()])?.as_number();
        id.map(|id| id as u32).ok_or_else(|| refuse_value(cx, self, buffer.as_value()))
    }
}

impl Receiver for Hooks<'_> {
    fn read_own(&self, cx: &mut Context, _: &Reader) -> Completion<Option<Hosted>> {
        match self.hooks.invoke(cx, key!("readHostObject"), &[])?.into_object() {
            Some(object) => Ok(Some(Hosted::Whole(object))),
            None => Err(cx.throw_error(ErrorKind::Type, "readHostObject must return an object")),
        }
    }

    fn buffer_apart(&self, cx: &mut Context, number: usize) -> Completion<Option<Object>> {
        Ok(self.hooks.invoke(cx, key!("bufferOfId"), &[number.into()])?.into_object())
    }

    fn shared_buffer(&self, cx: &mut Context, number: usize) -> Completion<Option<Object>> {
        Receiver::buffer_apart(self, cx, number)
    }
}
