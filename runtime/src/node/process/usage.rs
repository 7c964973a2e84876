//! The time and the memory that the process has used.

use std::time::Duration;

use espalier_engine::{Call, Completion, Context, Object, Value, key};

use crate::host::clock::uptime;
use crate::host::errors::invalid_argument;

pub(super) fn create_hrtime(cx: &mut Context) -> Completion<Value> {
    let function = cx.function("hrtime", 1, hrtime);
    let bigint = cx.function("bigint", 0, |cx, _| Ok(num_bigint::BigInt::from(uptime(cx).as_nanos()).into()));
    function.create_property(cx, key!("bigint"), bigint)?;
    Ok(function.into())
}

fn hrtime(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let now = uptime(cx);
    let (mut seconds, mut nanoseconds) = (now.as_secs() as f64, f64::from(now.subsec_nanos()));
    match call.arg(0).as_object() {
        Some(earlier) if earlier.is_array(cx)? => {
            seconds -= earlier.get_index(cx, 0)?.to_number(cx)?;
            nanoseconds -= earlier.get_index(cx, 1)?.to_number(cx)?;
        }
        _ if call.arg(0).is_undefined() => {}
        _ => return Err(invalid_argument(cx, "time", "an instance of Array", call.arg(0))),
    }
    Ok(Object::new_array(
        cx,
        if nanoseconds < 0.0 { [seconds - 1.0, nanoseconds + 1e9] } else { [seconds, nanoseconds] },
    )
    .into())
}

pub(super) fn create_memory_usage(cx: &mut Context) -> Completion<Value> {
    let function = cx.function("memoryUsage", 0, memory_usage);
    let rss = cx.function("rss", 0, |cx, _| Ok(resident_bytes(cx).into()));
    function.create_property(cx, key!("rss"), rss)?;
    Ok(function.into())
}

/// Where the system does not tell, the size of the heap stands in.
fn resident_bytes(cx: &Context) -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let field = status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.strip_suffix("kB"));
    field.and_then(|kilobytes| kilobytes.trim().parse::<usize>().ok()).map_or(cx.heap_size(), |size| size << 10)
}

/// The heap's count includes buffers, so nothing is external to it.
fn memory_usage(cx: &mut Context, _: Call<'_>) -> Completion<Value> {
    let (usage, resident, heap) = (Object::new(cx), resident_bytes(cx), cx.heap_size());
    let fields = [
        ("rss", resident),
        ("heapTotal", heap.max(resident)),
        ("heapUsed", heap),
        ("external", 0),
        ("arrayBuffers", 0),
    ];
    for (name, bytes) in fields {
        usage.create_property(cx, &name.into(), bytes)?;
    }
    Ok(usage.into())
}

#[cfg(unix)]
fn processor_times() -> Option<[Duration; 2]> {
    use nix::sys::resource::{UsageWho, getrusage};
    use nix::sys::time::TimeValLike;

    let usage = getrusage(UsageWho::RUSAGE_SELF).ok()?;
    Some([usage.user_time(), usage.system_time()].map(|time| Duration::from_micros(time.num_microseconds() as u64)))
}

#[cfg(not(unix))]
fn processor_times() -> Option<[Duration; 2]> {
    None
}

pub(super) fn cpu_usage(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let times = processor_times().ok_or_else(|| cx.type_error("This system does not tell the processor time"))?;
    let usage = Object::new(cx);
    for (key, time) in [key!("user"), key!("system")].into_iter().zip(times) {
        let earlier = if call.arg(0).is_undefined() { 0.0 } else { call.arg(0).get(cx, key)?.to_number(cx)? };
        usage.create_property(cx, key, time.as_micros() as f64 - earlier)?;
    }
    Ok(usage.into())
}
