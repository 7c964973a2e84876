//! The table of the host's globals. Each is made when a script first touches it.

use espalier_engine::{Attributes, Completion, Context, Value};

use self::Global::{Export, Module, Rust};
use crate::node;

#[derive(Clone, Copy)]
enum Global {
    Rust(fn(&mut Context) -> Completion<Value>),
    /// The whole of a built-in module.
    Module(&'static str),
    /// The export of the same name of a built-in module.
    Export(&'static str),
}

#[rustfmt::skip]
const GLOBALS: &[(&str, Global)] = &[
    ("console", Module("console")),
    ("global", Rust(|cx| Ok(cx.global().into()))),
    ("process", Module("process")),
    ("performance", Module("internal/performance")),
    ("queueMicrotask", Rust(|cx| Ok(cx.function("queueMicrotask", 1, crate::event_loop::queue_microtask).into()))),
    ("setTimeout", Export("timers")),
    ("clearTimeout", Export("timers")),
    ("setInterval", Export("timers")),
    ("clearInterval", Export("timers")),
    ("setImmediate", Export("timers")),
    ("clearImmediate", Export("timers")),
    ("structuredClone", Rust(|cx| Ok(cx.function("structuredClone", 1, crate::structured_clone::structured_clone).into()))),
    ("DOMException", Export("internal/dom_exception")),
    ("Event", Export("internal/event_target")),
    ("CustomEvent", Export("internal/event_target")),
    ("EventTarget", Export("internal/event_target")),
    ("AbortController", Export("internal/abort")),
    ("AbortSignal", Export("internal/abort")),
    ("Buffer", Export("buffer")),
    ("atob", Export("buffer")),
    ("btoa", Export("buffer")),
    ("TextEncoder", Export("internal/text_codec")),
    ("TextDecoder", Export("internal/text_codec")),
    ("URL", Export("internal/url")),
    ("URLSearchParams", Export("internal/search_params")),
    ("crypto", Export("internal/web_crypto")),
    ("Blob", Export("internal/blob")),
    ("File", Export("internal/blob")),
    ("ReadableStream", Export("internal/readable_stream")),
    ("fetch", Export("internal/fetch")),
    ("FormData", Export("internal/fetch/form_data")),
    ("Headers", Export("internal/fetch/headers")),
    ("Request", Export("internal/fetch/messages")),
    ("Response", Export("internal/fetch/messages")),
];

pub(crate) fn install(cx: &mut Context) -> Completion<()> {
    let object = cx.global();
    for &(name, global) in GLOBALS {
        object.define_lazy(cx, &name.into(), Attributes::METHOD, move |cx| match global {
            Rust(make) => make(cx),
            Module(module) => node::load(cx, module),
            Export(module) => node::load(cx, module)?.get(cx, &name.into()),
        })?;
    }
    Ok(())
}
