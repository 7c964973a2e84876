//! `localeCompare`.

use super::this_string;
#[cfg(feature = "intl")]
use crate::builtins::intl::collator::locale_compare as compare;
use crate::builtins::prelude::*;

/// <https://tc39.es/ecma262/#sec-string.prototype.localecompare>
pub(super) fn locale_compare(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let left = this_string(cx, call, "localeCompare")?;
    let right = call.arg(0).to_string(cx)?;
    Ok(Value::int(compare(cx, call, &left, &right)? as i32))
}

/// Without Intl the order is that of code units, but canonically equivalent strings must still be equal.
#[cfg(not(feature = "intl"))]
fn compare(cx: &mut Context, _call: Call<'_>, left: &JsString, right: &JsString) -> Completion<std::cmp::Ordering> {
    let mut decompose = |string: &JsString| match string.units() {
        Units::Latin1(bytes) if bytes.is_ascii() => Ok(string.clone()),
        _ => super::unicode::map_text(cx, string, |text| {
            icu_normalizer::DecomposingNormalizerBorrowed::new_nfd().normalize(text)
        }),
    };
    Ok(decompose(left)?.units().iter().cmp(decompose(right)?.units().iter()))
}
