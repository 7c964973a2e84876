//! What `assert` needs of the engine: the source of the call that failed.

use espalier_engine::{Call, Completion, Context, JsString, Object, Value};

use crate::host::declare::Method;

/// No call that is worth quoting is longer.
const LONGEST_CALL: usize = 4000;

pub(crate) const NATIVES: &[Method] = &[("callerSource", 0, caller_source)];

/// The source text from the start of the script's call into the module, and the column of that start.
fn caller_source(cx: &mut Context, _call: Call<'_>) -> Completion<Value> {
    let sites = cx.call_sites(4);
    let site = sites.iter().find(|site| !site.source().is_built_in());
    // Node 20 does not quote a call in an ES module, and scripts compare messages.
    let Some(site) = site.filter(|site| !site.source().name().ends_with(".mjs")) else {
        return Ok(Object::new_array(cx, [Value::from(""), 0.into()]).into());
    };
    let mut newlines = 0;
    let from_line = site.source().text().units().iter().skip_while(|&unit| {
        let is_before = newlines + 1 < site.line();
        newlines += u32::from(unit == u16::from(b'\n'));
        is_before
    });
    let column = site.column().saturating_sub(1) as usize;
    let text: Vec<_> = from_line.take(column + LONGEST_CALL).collect();
    // A method call's position is that of its last name.
    let is_callee = |unit: &&u16| u8::try_from(**unit).is_ok_and(|c| c.is_ascii_alphanumeric() || b"_$.".contains(&c));
    let column = column.min(text.len());
    let start = column - text[..column].iter().rev().take_while(is_callee).count();
    Ok(Object::new_array(cx, [Value::from(JsString::from_utf16(&text[start..])), start.into()]).into())
}
