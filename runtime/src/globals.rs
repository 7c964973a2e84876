//! The table of the host's globals. Each is made when a script first touches it.

use espalier_engine::{Attributes, Completion, Context, Descriptor, Value, WellKnown};

use self::Global::{Export, Module, Rust};
use crate::host::declare::Method;
use crate::host::{modules, scheduling};
use crate::web;

#[derive(Clone, Copy)]
pub(crate) enum Global {
    Rust(fn(&mut Context) -> Completion<Value>),
    /// The whole of a built-in module.
    Module(&'static str),
    /// The export of the same name of a built-in module.
    Export(&'static str),
}

#[rustfmt::skip]
pub(crate) const GLOBALS: &[(&str, Global)] = &[
    ("console", Module("console")),
    ("global", Rust(|cx| Ok(cx.global().into()))),
    ("process", Module("process")),
    ("performance", Module("web/performance")),
    ("Performance", Export("perf_hooks")),
    ("PerformanceEntry", Export("perf_hooks")),
    ("PerformanceMark", Export("perf_hooks")),
    ("PerformanceMeasure", Export("perf_hooks")),
    ("PerformanceObserver", Export("perf_hooks")),
    ("PerformanceObserverEntryList", Export("perf_hooks")),
    ("PerformanceResourceTiming", Export("perf_hooks")),
    ("queueMicrotask", Rust(|cx| Ok(cx.function("queueMicrotask", 1, scheduling::queue_microtask).into()))),
    ("setTimeout", Export("timers")),
    ("clearTimeout", Export("timers")),
    ("setInterval", Export("timers")),
    ("clearInterval", Export("timers")),
    ("setImmediate", Export("timers")),
    ("clearImmediate", Export("timers")),
    ("structuredClone", Rust(|cx| Ok(cx.function("structuredClone", 1, web::clone::structured_clone).into()))),
    ("DOMException", Export("web/webidl/dom_exception")),
    ("QuotaExceededError", Export("web/webidl/quota_exceeded_error")),
    ("Event", Export("web/events/event_target")),
    ("CustomEvent", Export("web/events/event_target")),
    ("EventTarget", Export("web/events/event_target")),
    ("BroadcastChannel", Export("web/messaging/broadcast_channel")),
    ("MessageChannel", Export("web/messaging/ports")),
    ("MessagePort", Export("web/messaging/ports")),
    ("MessageEvent", Export("web/messaging/message_event")),
    ("AbortController", Export("web/events/abort")),
    ("AbortSignal", Export("web/events/abort")),
    ("Buffer", Export("buffer")),
    ("atob", Export("buffer")),
    ("btoa", Export("buffer")),
    ("TextEncoder", Export("web/encoding/text_codec")),
    ("TextDecoder", Export("web/encoding/text_codec")),
    ("URL", Export("web/url/url")),
    ("URLSearchParams", Export("web/url/search_params")),
    ("crypto", Export("web/crypto/crypto")),
    ("Crypto", Export("web/crypto/crypto")),
    ("CryptoKey", Export("web/crypto/crypto")),
    ("SubtleCrypto", Export("web/crypto/crypto")),
    ("Blob", Export("web/blob/blob")),
    ("File", Export("web/blob/blob")),
    ("ReadableStream", Export("web/streams/readable_stream")),
    ("ReadableStreamDefaultController", Export("web/streams/readable_stream")),
    ("ReadableStreamDefaultReader", Export("web/streams/readable_stream")),
    ("ReadableByteStreamController", Export("web/streams/byte_stream")),
    ("ReadableStreamBYOBReader", Export("web/streams/byte_stream")),
    ("ReadableStreamBYOBRequest", Export("web/streams/byte_stream")),
    ("WritableStream", Export("web/streams/writable_stream")),
    ("WritableStreamDefaultController", Export("web/streams/writable_stream")),
    ("WritableStreamDefaultWriter", Export("web/streams/writable_stream")),
    ("TransformStream", Export("web/streams/transform_stream")),
    ("TransformStreamDefaultController", Export("web/streams/transform_stream")),
    ("ByteLengthQueuingStrategy", Export("web/streams/strategies")),
    ("CountQueuingStrategy", Export("web/streams/strategies")),
    ("TextDecoderStream", Export("web/streams/text_streams")),
    ("TextEncoderStream", Export("web/streams/text_streams")),
    ("CompressionStream", Export("web/compression/streams")),
    ("DecompressionStream", Export("web/compression/streams")),
    ("navigator", Export("node/navigator/navigator")),
    ("Navigator", Export("node/navigator/navigator")),
    #[cfg(feature = "network")] ("fetch", Export("client/fetch/fetch")),
    #[cfg(all(unix, feature = "network"))] ("WebSocket", Export("client/websocket/websocket")),
    ("CloseEvent", Export("client/websocket/events")),
    ("ErrorEvent", Export("client/websocket/events")),
    ("FormData", Export("web/fetch/form_data")),
    ("Headers", Export("web/fetch/headers")),
    ("Request", Export("web/fetch/messages")),
    ("Response", Export("web/fetch/messages")),
];

/// For the fake timers of `node:test`, which replace globals.
pub(crate) const NATIVES: &[Method] = &[("globalObject", 0, |cx, _| Ok(cx.global().into()))];

pub(crate) fn expose_gc(cx: &mut Context) -> Completion<()> {
    let collect = cx.function("gc", 0, |cx, _| {
        cx.collect_garbage();
        Ok(Value::UNDEFINED)
    });
    cx.global().create_property(cx, &"gc".into(), collect)
}

impl Global {
    fn make(self, cx: &mut Context, name: &str) -> Completion<Value> {
        match self {
            Rust(make) => make(cx),
            Module(module) => modules::load(cx, module),
            Export(module) => modules::load(cx, module)?.get(cx, &name.into()),
        }
    }
}

pub(crate) fn install(cx: &mut Context) -> Completion<()> {
    let object = cx.global();
    for &(name, global) in GLOBALS {
        object.define_lazy(cx, &name.into(), Attributes::METHOD, move |cx| global.make(cx, name))?;
    }
    object.define(cx, WellKnown::ToStringTag.key(), Descriptor::data("global", Attributes::CONFIGURABLE))
}

/// The exports of `module`, with some of the globals, which may come from a layer above it.
#[cfg(feature = "network")]
pub(crate) fn lend(cx: &mut Context, module: &str, names: &[&str]) -> Completion<Value> {
    let exports = modules::load(cx, module)?.to_object(cx)?;
    for &(name, global) in GLOBALS.iter().filter(|(name, _)| names.contains(name)) {
        exports.define_lazy(cx, &name.into(), Attributes::ALL, move |cx| global.make(cx, name))?;
    }
    Ok(exports.into())
}
