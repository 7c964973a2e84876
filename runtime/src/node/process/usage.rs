//! The time and the memory that the process has used.

use espalier_engine::{Call, Completion, Context, ErrorKind, Object, Value, key};

use crate::host::clock::uptime;
use crate::host::errors::{invalid_argument, throw_coded};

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
            let length = earlier.length(cx)?;
            if length != 2 {
                let message = format!("The value of \"time\" is out of range. It must be 2. Received {length}");
                return Err(throw_coded(cx, ErrorKind::Range, "ERR_OUT_OF_RANGE", &message));
            }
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
