//! The settings of an inspection, and their form as a script's object.

use espalier_engine::{Completion, Context, Object, PropertyKey, Value, Variant, key};

/// How [`inspect`](super::inspect) shows a value. The defaults are those of Node's `util.inspect`.
#[derive(Clone, Debug)]
pub struct InspectOptions {
    /// How many levels of objects are opened below the first, or `None` for all.
    pub depth: Option<f64>,
    /// Whether to add a terminal's colour codes.
    pub colors: bool,
    /// Whether to show properties that are not enumerable.
    pub show_hidden: bool,
    /// Whether to show a proxy's target and handler, rather than its target alone.
    pub show_proxy: bool,
    /// Whether to show private fields. No script can turn this on.
    pub show_private: bool,
    /// Whether to call `Symbol.for('nodejs.util.inspect.custom')` methods.
    pub custom_inspect: bool,
    /// The most entries shown of an array or a collection.
    pub max_array_length: usize,
    /// The most code units shown of a string.
    pub max_string_length: usize,
    /// The width past which entries go on separate lines.
    pub break_length: usize,
    /// Which objects may share a line.
    pub compact: Compact,
    /// The order of properties and entries.
    pub sorted: Sorted,
    /// Which getters are called.
    pub getters: Getters,
    /// Whether to put `_` between each three digits.
    pub numeric_separator: bool,
}

/// Which objects may be put on one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compact {
    /// Those with fewer than this many levels of objects inside. Zero gives each entry its own line.
    Levels(u32),
    /// All that fit. Those that do not fit keep their brackets on the lines of their entries.
    Always,
}

/// The order of an object's properties and of a collection's entries.
#[derive(Clone, Debug)]
pub enum Sorted {
    /// Their own order.
    No,
    /// That of their text.
    ByText,
    /// That in which this function, as for `Array.prototype.sort`, puts their text.
    By(Object),
}

/// Which getters are called to show their value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Getters {
    /// No getter.
    None,
    /// Every getter.
    All,
    /// Those that have no setter.
    WithoutSetter,
    /// Those that have a setter.
    WithSetter,
}

impl Default for InspectOptions {
    fn default() -> Self {
        Self {
            depth: Some(2.0),
            colors: false,
            show_hidden: false,
            show_proxy: false,
            show_private: false,
            custom_inspect: true,
            max_array_length: 100,
            max_string_length: 10_000,
            break_length: 80,
            compact: Compact::Levels(3),
            sorted: Sorted::No,
            getters: Getters::None,
            numeric_separator: false,
        }
    }
}

impl InspectOptions {
    /// Takes over the settings in a script's object, and returns the entries that are not settings.
    pub(crate) fn read(&mut self, cx: &mut Context, object: &Object) -> Completion<Vec<(PropertyKey, Value)>> {
        let limit = |cx: &mut Context, value: &Value| -> Completion<usize> {
            Ok(if value.is_nullish() { usize::MAX } else { value.to_number(cx)? as usize })
        };
        let mut others = Vec::new();
        for key in object.enumerable_keys(cx)? {
            let value = object.get(cx, &key)?;
            match key.to_string().as_str() {
                "showHidden" => self.show_hidden = value.to_boolean(),
                "depth" => self.depth = (!value.is_nullish()).then(|| value.to_number(cx)).transpose()?,
                "colors" => self.colors = value.to_boolean(),
                "customInspect" => self.custom_inspect = value.to_boolean(),
                "showProxy" => self.show_proxy = value.to_boolean(),
                "maxArrayLength" => self.max_array_length = limit(cx, &value)?,
                "maxStringLength" => self.max_string_length = limit(cx, &value)?,
                "breakLength" => self.break_length = limit(cx, &value)?,
                "numericSeparator" => self.numeric_separator = value.to_boolean(),
                "compact" => {
                    self.compact = match value.variant() {
                        Variant::Bool(true) => Compact::Always,
                        _ => Compact::Levels(value.as_number().unwrap_or(0.0) as u32),
                    }
                }
                "sorted" => {
                    self.sorted = match value.as_function() {
                        Some(compare) => Sorted::By(compare.clone()),
                        None if value.to_boolean() => Sorted::ByText,
                        None => Sorted::No,
                    }
                }
                "getters" => {
                    self.getters = match value.variant() {
                        Variant::Bool(true) => Getters::All,
                        Variant::String(which) if *which == "get" => Getters::WithoutSetter,
                        Variant::String(which) if *which == "set" => Getters::WithSetter,
                        _ => Getters::None,
                    }
                }
                "stylize" => {}
                _ => others.push((key, value)),
            }
        }
        Ok(others)
    }

    /// Puts the settings that scripts know into `object`.
    pub(super) fn write(&self, cx: &mut Context, object: &Object) -> Completion<()> {
        let limit = |limit: usize| if limit == usize::MAX { Value::from(f64::INFINITY) } else { limit.into() };
        let compact = match self.compact {
            Compact::Always => true.into(),
            Compact::Levels(0) => false.into(),
            Compact::Levels(levels) => levels.into(),
        };
        let sorted = match &self.sorted {
            Sorted::By(compare) => compare.into(),
            other => matches!(other, Sorted::ByText).into(),
        };
        let getters = match self.getters {
            Getters::WithoutSetter => "get".into(),
            Getters::WithSetter => "set".into(),
            other => (other == Getters::All).into(),
        };
        let entries: [(_, Value); 12] = [
            (key!("showHidden"), self.show_hidden.into()),
            (key!("depth"), self.depth.map_or(Value::NULL, Value::from)),
            (key!("colors"), self.colors.into()),
            (key!("customInspect"), self.custom_inspect.into()),
            (key!("showProxy"), self.show_proxy.into()),
            (key!("maxArrayLength"), limit(self.max_array_length)),
            (key!("maxStringLength"), limit(self.max_string_length)),
            (key!("breakLength"), limit(self.break_length)),
            (key!("compact"), compact),
            (key!("sorted"), sorted),
            (key!("getters"), getters),
            (key!("numericSeparator"), self.numeric_separator.into()),
        ];
        entries.into_iter().try_for_each(|(key, value)| object.create_property(cx, key, value))
    }
}
