//! The table of built-in modules. `host/modules.rs` says how they are loaded.
//!
//! - `script!("node/os/os")` is the file `node/os/os.js`, and `rust("node/tty", create)` is what that function gives.
//! - `.named("os")` lets scripts load it, and `.named("node:test")` only with the prefix.
//! - `.with(NATIVES)` gives the file a table of Rust functions.

use espalier_engine::{Completion, Context, Value};

use crate::host::modules::{Body, Builtin};
use crate::{host, inspect, loader, node, web};

macro_rules! script {
    ($path:literal) => {
        Builtin::new($path, Body::Script(include_str!(concat!($path, ".js"))))
    };
}

const fn rust(path: &'static str, create: fn(&mut Context) -> Completion<Value>) -> Builtin {
    Builtin::new(path, Body::Rust(create))
}

const fn export(path: &'static str, module: &'static str, name: &'static str) -> Builtin {
    Builtin::new(path, Body::Export(module, name))
}

/// `process`, with the members that come from the modules above it.
fn create_process(cx: &mut Context) -> Completion<Value> {
    let process = node::process::create(cx)?;
    node::tty::add_standard_streams(cx, &process)?;
    #[cfg(unix)]
    node::child_process::channel::connect_to_parent(cx, process.as_value())?;
    loader::add_main_module(cx, process.into())
}

#[rustfmt::skip]
pub(crate) const MODULES: &[Builtin] = &[
    script!("host/encodings"),
    rust("host/ip", host::ip::create),
    script!("host/lacking").with(host::lacking::NATIVES),
    rust("host/lazy", host::lazy::create),
    rust("host/loop", host::scheduling::create),
    script!("host/queue"),
    rust("host/system_errors", host::system_errors::create),
    script!("host/validate").with(host::errors::NATIVES),
    rust("inspect", inspect::create_module),
    script!("web/blob/blob"),
    rust("web/console", |cx| web::console::create(cx, |cx| host::modules::load(cx, "process"))).named("console"),
    script!("web/console/class").with(web::console::NATIVES),
    script!("web/console/guard"),
    script!("web/crypto/crypto").with(web::crypto::NATIVES),
    script!("web/crypto/key_slots"),
    script!("web/encoding/text_codec").with(web::encoding::NATIVES),
    script!("web/events/abort"),
    script!("web/events/event_target"),
    script!("web/fetch/body"),
    #[cfg(feature = "network")] script!("web/fetch/fetch").with(web::fetch::NATIVES),
    script!("web/fetch/form_data"),
    script!("web/fetch/headers"),
    script!("web/fetch/messages"),
    script!("web/messaging/message_event"),
    rust("web/performance", web::performance::create),
    script!("web/performance/user_timing"),
    script!("web/streams/readable_stream"),
    script!("web/url/search_params").with(web::url::FORM_NATIVES),
    script!("web/url/url").with(web::url::NATIVES),
    script!("web/webidl/dom_exception"),
    script!("web/webidl/interface").with(host::cloning::NATIVES),
    script!("node/assert/assert").named("assert").with(node::assert::NATIVES),
    script!("node/assert/assertion_error").with(node::tty::COLOR_NATIVES),
    export("node/assert/strict", "assert", "strict").named("assert/strict"),
    script!("node/async_hooks/async_hooks").named("async_hooks"),
    script!("node/async_hooks/storage"),
    script!("node/buffer/buffer").named("buffer").with(node::buffer::NATIVES),
    script!("node/buffer/numbers"),
    #[cfg(unix)] script!("node/child_process/blocking").with(node::child_process::BLOCKING_NATIVES),
    #[cfg(unix)] script!("node/child_process/channel").with(node::child_process::channel::NATIVES),
    #[cfg(unix)] script!("node/child_process/child").with(node::child_process::NATIVES),
    #[cfg(unix)] script!("node/child_process/child_process").named("child_process"),
    #[cfg(unix)] script!("node/child_process/exec"),
    #[cfg(unix)] script!("node/child_process/framing"),
    #[cfg(unix)] script!("node/child_process/handles"),
    #[cfg(unix)] script!("node/child_process/options"),
    #[cfg(unix)] script!("node/child_process/spawn"),
    #[cfg(unix)] script!("node/constants/constants").named("constants"),
    script!("node/crypto/crypto").named("crypto").with(web::crypto::NATIVES),
    script!("node/diagnostics_channel/diagnostics_channel").named("diagnostics_channel"),
    #[cfg(all(unix, feature = "network"))] script!("node/dns/dns").named("dns"),
    #[cfg(all(unix, feature = "network"))] script!("node/dns/lookup").with(node::dns::NATIVES),
    #[cfg(all(unix, feature = "network"))] script!("node/dns/promises").named("dns/promises"),
    script!("node/events/async_resource"),
    script!("node/events/events").named("events"),
    script!("node/events/listener_list"),
    #[cfg(unix)] script!("node/fs/arguments"),
    #[cfg(unix)] script!("node/fs/dir"),
    #[cfg(unix)] script!("node/fs/drive").with(node::fs::NATIVES),
    #[cfg(unix)] script!("node/fs/entries"),
    #[cfg(unix)] script!("node/fs/file_handle"),
    #[cfg(unix)] script!("node/fs/fs").named("fs").with(node::fs::MODULE_NATIVES),
    #[cfg(unix)] script!("node/fs/glob"),
    #[cfg(unix)] script!("node/fs/operations"),
    #[cfg(unix)] script!("node/fs/patterns").with(node::fs::names::NATIVES),
    #[cfg(unix)] script!("node/fs/promises").named("fs/promises"),
    #[cfg(unix)] script!("node/fs/streams"),
    #[cfg(unix)] script!("node/fs/transfers"),
    #[cfg(unix)] script!("node/fs/trees"),
    #[cfg(unix)] script!("node/fs/watch").with(node::fs::watch::NATIVES),
    #[cfg(unix)] script!("node/fs/watch_file"),
    #[cfg(unix)] script!("node/net/arguments"),
    #[cfg(unix)] script!("node/net/block_list").with(node::net::ADDRESS_NATIVES),
    #[cfg(unix)] script!("node/net/bound_socket"),
    #[cfg(unix)] script!("node/net/connect"),
    #[cfg(unix)] script!("node/net/handle").with(node::net::NATIVES),
    #[cfg(unix)] script!("node/net/net").named("net"),
    #[cfg(unix)] script!("node/net/server"),
    #[cfg(unix)] script!("node/net/socket"),
    #[cfg(unix)] script!("node/net/socket_address").with(node::net::ADDRESS_NATIVES),
    #[cfg(unix)] script!("node/net/user_buffer"),
    script!("node/os/os").named("os").with(node::os::NATIVES),
    script!("node/path/path").named("path"),
    export("node/path/posix", "path", "posix").named("path/posix"),
    export("node/path/win32", "path", "win32").named("path/win32"),
    script!("node/perf_hooks/perf_hooks").named("perf_hooks"),
    rust("node/process", create_process).named("process"),
    script!("node/process/members").with(node::process::members::NATIVES),
    #[cfg(unix)] script!("node/process/signals").with(node::process::signals::NATIVES),
    #[cfg(unix)] script!("node/process/system").with(node::process::system::NATIVES),
    script!("node/process/warning").with(node::process::members::NATIVES),
    script!("node/punycode/punycode").named("punycode"),
    script!("node/querystring/querystring").named("querystring").with(node::querystring::NATIVES),
    script!("node/readline/completion"),
    script!("node/readline/cursor"),
    script!("node/readline/editor"),
    script!("node/readline/history"),
    script!("node/readline/interface"),
    script!("node/readline/keys"),
    script!("node/readline/lines"),
    script!("node/readline/promises").named("readline/promises"),
    script!("node/readline/readline").named("readline"),
    script!("node/stream/consumers").named("stream/consumers"),
    script!("node/stream/duplex"),
    script!("node/stream/lifecycle"),
    script!("node/stream/pipeline"),
    script!("node/stream/promises").named("stream/promises"),
    script!("node/stream/readable"),
    script!("node/stream/series"),
    script!("node/stream/stream").named("stream"),
    script!("node/stream/writable"),
    script!("node/string_decoder/string_decoder").named("string_decoder"),
    rust("node/sys", |cx| host::modules::load(cx, "util")).named("sys"),
    rust("node/timers", node::timers::create).named("timers"),
    script!("node/timers/promises").named("timers/promises"),
    #[cfg(all(unix, feature = "network"))] script!("node/tls/algorithms"),
    #[cfg(all(unix, feature = "network"))] script!("node/tls/certificate").with(node::tls::DESCRIPTION_NATIVES),
    #[cfg(all(unix, feature = "network"))] script!("node/tls/common").named("_tls_common"),
    #[cfg(all(unix, feature = "network"))] script!("node/tls/connect"),
    #[cfg(all(unix, feature = "network"))] script!("node/tls/context").with(node::tls::CONTEXT_NATIVES),
    #[cfg(all(unix, feature = "network"))] script!("node/tls/errors"),
    #[cfg(all(unix, feature = "network"))] script!("node/tls/handle").with(node::tls::SESSION_NATIVES),
    #[cfg(all(unix, feature = "network"))] script!("node/tls/identity").with(node::net::ADDRESS_NATIVES),
    #[cfg(all(unix, feature = "network"))] script!("node/tls/roots").with(node::tls::ROOT_NATIVES),
    #[cfg(all(unix, feature = "network"))] script!("node/tls/server"),
    #[cfg(all(unix, feature = "network"))] script!("node/tls/socket"),
    #[cfg(all(unix, feature = "network"))] script!("node/tls/tls").named("tls"),
    #[cfg(all(unix, feature = "network"))] script!("node/tls/transport"),
    #[cfg(all(unix, feature = "network"))] script!("node/tls/wrap").named("_tls_wrap"),
    rust("node/tty", node::tty::create).named("tty"),
    script!("node/tty/input").with(node::tty::INPUT_NATIVES),
    script!("node/tty/output").with(node::tty::OUTPUT_NATIVES),
    script!("node/tty/terminal").with(node::tty::OUTPUT_NATIVES),
    script!("node/url/url").named("url"),
    script!("node/util/deep_equal").with(node::util::EQUALITY_NATIVES),
    script!("node/util/diff").with(node::util::diff::NATIVES),
    script!("node/util/mime"),
    script!("node/util/parse_args"),
    script!("node/util/style_text").with(node::tty::COLOR_NATIVES),
    script!("node/util/system"),
    rust("node/util/types", node::util::create_types).named("util/types"),
    script!("node/util/util").named("util").with(node::util::NATIVES),
    rust("loader", loader::create_module_class).named("module"),
    script!("loader/hooks").with(loader::hooks::NATIVES),
    script!("loader/module").with(loader::class::NATIVES),
];
