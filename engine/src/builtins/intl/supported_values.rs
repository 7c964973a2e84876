//! `Intl.supportedValuesOf`. Each list is that of the code which accepts the values.

use super::number_format::{Currency, NumberingSystem, Unit};
use super::{collator, date_time_format};
use crate::builtins::date::zone_id::ZoneName;
use crate::builtins::prelude::*;

/// <https://tc39.es/ecma402/#sec-intl.supportedvaluesof>
pub(super) fn supported_values_of(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let key = call.arg(0).to_string(cx)?;
    let mut values: Vec<&str> = match key.to_string().as_str() {
        "calendar" => date_time_format::CALENDARS.to_vec(),
        "collation" => collator::COLLATIONS.to_vec(),
        "currency" => Currency::all().iter().map(Currency::code).collect(),
        "numberingSystem" => NumberingSystem::names().collect(),
        "timeZone" => ZoneName::primaries().map(ZoneName::as_str).collect(),
        "unit" => Unit::simple_names().collect(),
        _ => return Err(cx.range_error(format!("Invalid key : {key}"))),
    };
    values.sort_unstable();
    Ok(Object::new_array(cx, values).into())
}
