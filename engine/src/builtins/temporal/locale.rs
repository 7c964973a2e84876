//! The `toLocaleString` of dates and times.

use super::prelude::*;

#[cfg(feature = "intl")]
pub(super) fn to_locale_string<T: Class>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    this::<T>(cx, call)?;
    crate::builtins::intl::date_time_format::temporal_to_locale_string(cx, call)
}

#[cfg(not(feature = "intl"))]
pub(super) fn to_locale_string<T: Class>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(this::<T>(cx, call)?.text().into())
}
