//! The `toLocaleString` of dates and times.

use super::prelude::*;

pub(super) fn to_locale_string<T: Class>(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(this::<T>(cx, call)?.text().into())
}
