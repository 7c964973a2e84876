//! The rarer members of `process`, most of which are JavaScript.

use std::cell::RefCell;

use espalier_engine::{Attributes, Call, Completion, Context, Descriptor, Object, Value, key};

use super::parse_env;
use crate::event_loop;
use crate::host::declare::Method;
use crate::host::errors::string_argument;
use crate::host::flags::{self, NodeFlags};
use crate::host::modules;
use crate::host::output::{self, Stream};
use crate::node::source_maps;
use crate::web::console;

/// For `members.js` and `warning.js`.
pub(crate) const NATIVES: &[Method] = &[
    ("allowedFlags", 0, |cx, _| {
        let own = cx.state::<super::Launch>().allowed_flags.borrow().clone();
        let allowed = if own.is_empty() { NodeFlags::allowed_in_node_options() } else { own };
        Ok(Object::new_array(cx, allowed).into())
    }),
    ("complain", 1, |cx, call| {
        let text = string_argument(cx, "text", call.arg(0))?;
        console::write_standard(cx, Stream::Err, text).map(|()| Value::UNDEFINED)
    }),
    ("complainRaw", 1, |cx, call| {
        let text = string_argument(cx, "text", call.arg(0))?;
        output::write(cx, Stream::Err, text.as_bytes()).map(|()| Value::UNDEFINED)
    }),
    ("hasIntl", 0, |_, _| Ok(cfg!(feature = "intl").into())),
    ("hasNetwork", 0, |_, _| Ok(cfg!(feature = "network").into())),
    ("parseEnv", 1, |cx, call| {
        let variables = parse_env(&string_argument(cx, "content", call.arg(0))?);
        let pairs: Vec<_> = variables.into_iter().map(|(name, value)| Object::new_array(cx, [name, value])).collect();
        Ok(Object::new_array(cx, pairs).into())
    }),
];

/// Each file with its functions. It is loaded when one is called, since importing `process` reads them all.
const FUNCTIONS: &[(&str, &str)] = &[
    ("node/process/members", "_rawDebug loadEnvFile openStdin ref unref"),
    ("node/process/warning", "emitWarning"),
    ("node/source_maps/source_maps", "setSourceMapsEnabled"),
    #[cfg(unix)]
    ("node/process/signals", "_kill kill"),
    #[cfg(unix)]
    (
        "node/process/system",
        "abort availableMemory constrainedMemory cpuUsage execve getgroups initgroups resourceUsage setegid seteuid \
         setgid setgroups setuid threadCpuUsage umask",
    ),
];

/// Of `members.js`.
const OBJECTS: &[&str] = &["allowedNodeEnvironmentFlags", "config", "features", "finalization"];

/// The properties that are there, as `true`, when a flag is so.
const SET_BY_FLAGS: &[(&str, &str, bool)] = &[
    ("noDeprecation", "deprecation", false),
    ("noProcessWarnings", "warnings", false),
    ("throwDeprecation", "throw-deprecation", true),
    ("traceDeprecation", "trace-deprecation", true),
    ("traceProcessWarnings", "trace-warnings", true),
];

#[derive(Default)]
struct Title(RefCell<Option<Value>>);

pub(super) fn define(cx: &mut Context, process: &Object) -> Completion<()> {
    for &(file, names) in FUNCTIONS {
        for name in names.split(' ') {
            let forward =
                move |cx: &mut Context, call: Call<'_>| modules::load(cx, file)?.invoke(cx, &name.into(), call.args());
            process.define_lazy(cx, &name.into(), Attributes::ALL, move |cx| {
                Ok(cx.closure(name, 0, &[], forward).into())
            })?;
        }
    }
    for &name in OBJECTS {
        let make = move |cx: &mut Context| modules::load(cx, "node/process/members")?.get(cx, &name.into());
        process.define_lazy(cx, &name.into(), Attributes::ALL, make)?;
    }
    let given = flags::given(cx);
    for &(name, ..) in SET_BY_FLAGS.iter().filter(|&&(_, flag, is_on)| given.is_on(flag) == is_on) {
        process.create_property(cx, &name.into(), true)?;
    }
    let attributes = Attributes::ENUMERABLE | Attributes::CONFIGURABLE;
    let has_maps = cx.function("get", 0, |cx, _| Ok(source_maps::of(cx).is_on().into()));
    process.define(cx, &"sourceMapsEnabled".into(), Descriptor::accessor(Some(has_maps), None, attributes))?;
    let get = cx.function("get", 0, |cx, _| Ok(cx.state::<Title>().0.borrow().clone().unwrap_or("espalier".into())));
    let set = cx.function("set", 1, set_title);
    process.define(cx, key!("title"), Descriptor::accessor(Some(get), Some(set), attributes))
}

fn set_title(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let title = call.arg(0).to_string(cx)?;
    #[cfg(target_os = "linux")]
    if crate::host::grants::Grant::Processes.is_given(cx) && !super::is_worker(cx) {
        // The system keeps 15 bytes of it. Where it refuses, only scripts see the title.
        drop(std::fs::write("/proc/self/comm", title.to_string()));
    }
    cx.state::<Title>().0.replace(Some(title.into()));
    Ok(Value::UNDEFINED)
}

pub(super) fn active_resources(cx: &mut Context, _: Call<'_>) -> Completion<Value> {
    let kinds = ["Timeout", "Immediate", "FSReqCallback", "PipeWrap"].into_iter().zip(event_loop::census(cx));
    Ok(Object::new_array(cx, kinds.flat_map(|(kind, count)| std::iter::repeat_n(kind, count))).into())
}
