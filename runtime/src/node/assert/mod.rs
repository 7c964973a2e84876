//! What `assert` needs of the engine: the source of the call that failed.

use espalier_engine::{Call, Completion, Context, Object, Value};

use crate::host::declare::Method;

/// No call that is worth quoting is longer.
const LONGEST_CALL: usize = 4000;
/// Nor is what comes before the name of its method.
const LONGEST_RECEIVER: usize = 200;

pub(crate) const NATIVES: &[Method] = &[("callerLine", 0, caller_line)];

/// The line of the script's call into the module, in two parts: before the call's position, and from there.
fn caller_line(cx: &mut Context, _call: Call<'_>) -> Completion<Value> {
    let sites = cx.call_sites(4);
    let Some(site) = sites.iter().find(|site| !site.source().is_built_in()) else {
        return Ok(Object::new_array(cx, ["", ""]).into());
    };
    let (line, place) = site.excerpt();
    let (before, rest) = line.split_at(line.floor_char_boundary(place.start));
    let before = &before[before.floor_char_boundary(before.len().saturating_sub(LONGEST_RECEIVER))..];
    Ok(Object::new_array(cx, [before, &rest[..rest.floor_char_boundary(LONGEST_CALL)]]).into())
}
