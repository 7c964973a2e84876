//! Converts between Rust's data and JavaScript's, by the rules of JSON.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Completion, Context, Value};

impl Context {
    /// `data` as `JSON.parse` would give it. What JSON cannot hold, such as a map with structs for keys, is a TypeError.
    pub fn serialize(&mut self, data: &(impl Serialize + ?Sized)) -> Completion<Value> {
        let text = serde_json::to_string(data).map_err(|error| self.type_error(error.to_string()))?;
        self.check_string_length(text.len())?;
        self.parse_json(&text.into())
    }

    /// What `JSON.stringify` sees of `value`, as a `T`. If it does not fit, the TypeError says how.
    pub fn deserialize<T: DeserializeOwned>(&mut self, value: &Value) -> Completion<T> {
        let text = self.to_json(value)?.map_or_else(|| "null".into(), |text| text.to_string());
        // By way of a tree, since a position in text that the caller never saw would not help.
        serde_json::from_str(&text).and_then(serde_json::from_value).map_err(|error| self.type_error(error.to_string()))
    }
}
