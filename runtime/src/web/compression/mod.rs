//! The natives of `codec.js`, on which `node:zlib` and the compression streams stand.

mod brotli;
mod codec;
mod deflate;
mod zstd;

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use espalier_engine::{Call, Completion, Context, Object, Value};

use self::codec::{Codec, Fault, Input, Settings};
use self::deflate::Wrapper;
use crate::event_loop::tasks;
use crate::host::bytes;
use crate::host::declare::Method;

pub(crate) const NATIVES: &[Method] =
    &[("close", 1, close), ("crc32", 2, crc32), ("open", 4, open), ("setLevel", 2, set_level), ("step", 6, step)];

/// A step takes at most this much input, so that it is short, and cheap to hand to another thread.
const MOST_INPUT: usize = 64 << 10;
const MOST_OUTPUT: usize = 1 << 20;
/// Until codecs hold this much, nobody looks for those that were dropped without being closed.
const FIRST_COLLECTION: usize = 32 << 20;

/// The memory of a context's codecs, which the collector cannot see.
#[derive(Default)]
struct Ledger {
    held: Cell<usize>,
    held_after_collection: Cell<usize>,
}

/// One codec's entry in the ledger.
struct Charge {
    ledger: Rc<Ledger>,
    bytes: Cell<usize>,
}

impl Charge {
    fn set(&self, bytes: usize) {
        let before = self.bytes.replace(bytes);
        self.ledger.held.update(|held| held - before + bytes);
    }

    /// Sets it, and stops the script if that takes it past the heap limit.
    fn update(&self, cx: &mut Context, bytes: usize) -> Completion<()> {
        let has_grown = bytes > self.bytes.get();
        self.set(bytes);
        if !has_grown {
            return Ok(());
        }
        let Ledger { held, held_after_collection } = &*self.ledger;
        if held.get() > FIRST_COLLECTION.max(2 * held_after_collection.get()) {
            cx.collect_garbage();
            held_after_collection.set(held.get());
        }
        cx.reserve(held.get())
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.set(0);
    }
}

/// The thread that runs a step holds it too.
#[derive(Clone)]
struct Shared(Arc<Mutex<Box<dyn Codec>>>);

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Box<dyn Codec>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct Handle {
    codec: RefCell<Option<Shared>>,
    charge: Charge,
}

fn handle_of(value: &Value) -> Option<&Handle> {
    value.as_object()?.host_data()
}

fn codec_of(cx: &mut Context, value: &Value) -> Completion<Shared> {
    handle_of(value)
        .and_then(|handle| handle.codec.borrow().clone())
        .ok_or_else(|| cx.type_error("The codec is closed"))
}

/// `(mode, parameters, dictionary, isSingle)` gives a handle, or `undefined` if the codec refuses its settings.
///
/// The modes are the constants of `node:zlib`. `parameters` is a `Float64Array` of keys and values in turn.
fn open(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let parameters = bytes::read(cx, call.arg(1), |bytes| {
        let numbers: Vec<_> = bytes.as_chunks().0.iter().map(|&number| f64::from_ne_bytes(number)).collect();
        numbers.as_chunks().0.iter().map(|&[key, value]| (key as u32, value as i64)).collect()
    })?;
    let dictionary = bytes::read(cx, call.arg(2), <[u8]>::to_vec)?;
    let settings = Settings { parameters, dictionary, is_single: call.arg(3).to_boolean() };
    let codec = match bytes::size(call.arg(0)) {
        1 => deflate::Compressor::open(Wrapper::Zlib, &settings),
        2 => deflate::Decompressor::open(Wrapper::Zlib, &settings),
        3 => deflate::Compressor::open(Wrapper::Gzip, &settings),
        4 => deflate::Decompressor::open(Wrapper::Gzip, &settings),
        5 => deflate::Compressor::open(Wrapper::None, &settings),
        6 => deflate::Decompressor::open(Wrapper::None, &settings),
        7 => deflate::Decompressor::open(Wrapper::Either, &settings),
        8 => brotli::Decompressor::open(&settings),
        9 => brotli::Compressor::open(&settings),
        10 => zstd::Compressor::open(&settings),
        11 => zstd::Decompressor::open(&settings),
        _ => None,
    };
    let Some(codec) = codec else { return Ok(Value::UNDEFINED) };
    let charge = Charge { ledger: cx.state::<Ledger>(), bytes: Cell::new(0) };
    charge.update(cx, codec.footprint())?;
    let codec = RefCell::new(Some(Shared(Arc::new(Mutex::new(codec)))));
    Ok(Object::with_host_data(None, Handle { codec, charge }).into())
}

fn close(_: &mut Context, call: Call<'_>) -> Completion<Value> {
    if let Some(handle) = handle_of(call.arg(0)) {
        handle.codec.take();
        handle.charge.set(0);
    }
    Ok(Value::UNDEFINED)
}

fn set_level(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let level = call.arg(1).to_number(cx)?;
    codec_of(cx, call.arg(0))?.lock().set_level(level as i32);
    Ok(Value::UNDEFINED)
}

struct Piece {
    output: Vec<u8>,
    read: usize,
    /// Whether another step would get further with the same input.
    has_more: bool,
    footprint: usize,
}

fn run(codec: &Shared, input: Input<'_>, room: usize) -> Result<Piece, Fault> {
    let mut codec = codec.lock();
    let mut output = vec![0; room];
    let progress = codec.step(input, &mut output)?;
    output.truncate(progress.written);
    output.shrink_to_fit();
    let has_more = progress.written == room || (input.unseen > 0 && progress.read == input.bytes.len());
    Ok(Piece { output, read: progress.read, has_more, footprint: codec.footprint() })
}

/// `[output, read, hasMore]`, or `[message, errno, code]` for a fault.
fn describe(cx: &mut Context, handle: &Value, outcome: Result<Piece, Fault>) -> Completion<Value> {
    let fields: [Value; 3] = match outcome {
        Ok(piece) => {
            if let Some(handle) = handle_of(handle).filter(|handle| handle.codec.borrow().is_some()) {
                handle.charge.update(cx, piece.footprint)?;
            }
            cx.reserve(piece.output.len())?;
            [Object::new_array_buffer(cx, piece.output).into(), piece.read.into(), piece.has_more.into()]
        }
        Err(fault) => [fault.message.into(), fault.errno.into(), fault.code.into()],
    };
    Ok(Object::new_array(cx, fields).into())
}

/// `(handle, view, offset, flush, room, callback)`. With a callback, it runs on another thread.
fn step(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    cx.poll()?;
    let codec = codec_of(cx, call.arg(0))?;
    let length = bytes::view_length(cx, call.arg(1))?;
    let start = bytes::size(call.arg(2)).min(length);
    let end = length.min(start + MOST_INPUT);
    let unseen = length - end;
    let flush = bytes::size(call.arg(3)) as u32;
    let room = bytes::size(call.arg(4)).clamp(1, MOST_OUTPUT);
    let Some(callback) = call.arg(5).as_function().cloned() else {
        let outcome =
            bytes::read_part(cx, call.arg(1), start..end, |bytes| run(&codec, Input { bytes, unseen, flush }, room))?;
        return describe(cx, call.arg(0), outcome);
    };
    let bytes = bytes::read_part(cx, call.arg(1), start..end, <[u8]>::to_vec)?;
    let handle = call.arg(0).clone();
    tasks::spawn(
        cx,
        move |_| run(&codec, Input { bytes: &bytes, unseen, flush }, room),
        move |cx, outcome| {
            let result = describe(cx, &handle, outcome)?;
            callback.call(cx, &Value::UNDEFINED, &[result]).map(drop)
        },
    );
    Ok(Value::UNDEFINED)
}

/// `(data, start)`.
fn crc32(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let start = bytes::size(call.arg(1)) as u32;
    Ok(f64::from(bytes::read_data(cx, call.arg(0), |bytes| zlib_rs::crc32::crc32(start, bytes))?).into())
}
