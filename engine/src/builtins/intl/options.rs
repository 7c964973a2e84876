//! Reads the `options` argument of Intl's functions.

use crate::builtins::prelude::*;

/// The values that a text option can have. [`choices!`] declares one.
pub(crate) trait Choice: Copy + 'static {
    const ALL: &'static [Self];
    const NAMES: &'static [&'static str];

    /// The text that scripts use.
    fn name(self) -> &'static str;
}

/// Declares an enum that is a [`Choice`] and converts to a `Value`: `choices!(pub Width { Long = "long", … });`.
macro_rules! choices {
    ($(#[$attribute:meta])* $visibility:vis $type:ident { $($variant:ident = $name:literal),+ $(,)? }) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $visibility enum $type {
            $($variant,)+
        }

        impl $crate::builtins::intl::options::Choice for $type {
            const ALL: &'static [Self] = &[$(Self::$variant,)+];
            const NAMES: &'static [&'static str] = &[$($name,)+];

            fn name(self) -> &'static str {
                Self::NAMES[self as usize]
            }
        }

        impl From<$type> for $crate::Value {
            fn from(choice: $type) -> Self {
                $crate::builtins::intl::options::Choice::name(choice).into()
            }
        }
    };
}
pub(crate) use choices;

choices!(
    /// How much room a name or a phrase may take.
    pub(crate) Width { Long = "long", Short = "short", Narrow = "narrow" }
);

choices!(LocaleMatcher { Lookup = "lookup", BestFit = "best fit" });

/// An `options` argument. Each of its readers gives `None` for an option that is undefined.
pub(crate) struct Options {
    object: Option<Object>,
    /// What the options are for, such as `Intl.Collator`, for messages.
    service: &'static str,
}

impl Options {
    /// <https://tc39.es/ecma402/#sec-getoptionsobject>
    pub fn new(cx: &mut Context, options: &Value, service: &'static str) -> Completion<Self> {
        if !options.is_undefined() && !options.is_object() {
            return Err(
                cx.type_error(format!("The options of {service} must be an object, not {}", options.describe()))
            );
        }
        Ok(Self { object: options.as_object().cloned(), service })
    }

    /// <https://tc39.es/ecma402/#sec-coerceoptionstoobject>
    pub fn coerce(cx: &mut Context, options: &Value, service: &'static str) -> Completion<Self> {
        let object = if options.is_undefined() { None } else { Some(options.to_object(cx)?) };
        Ok(Self { object, service })
    }

    pub fn get(&self, cx: &mut Context, key: &PropertyKey) -> Completion<Option<Value>> {
        let Some(object) = &self.object else { return Ok(None) };
        Ok(Some(object.get(cx, key)?).filter(|value| !value.is_undefined()))
    }

    pub fn boolean(&self, cx: &mut Context, key: &PropertyKey) -> Completion<Option<bool>> {
        Ok(self.get(cx, key)?.map(|value| value.to_boolean()))
    }

    pub fn string(&self, cx: &mut Context, key: &PropertyKey) -> Completion<Option<JsString>> {
        self.get(cx, key)?.map(|value| value.to_string(cx)).transpose()
    }

    pub fn choice<T: Choice>(&self, cx: &mut Context, key: &PropertyKey) -> Completion<Option<T>> {
        Ok(self.position(cx, key, T::NAMES)?.map(|position| T::ALL[position]))
    }

    /// Which of `names` the option is.
    pub fn position(&self, cx: &mut Context, key: &PropertyKey, names: &[&str]) -> Completion<Option<usize>> {
        let Some(text) = self.string(cx, key)? else { return Ok(None) };
        names.iter().position(|&name| text == name).map(Some).ok_or_else(|| self.out_of_range(cx, key, &text))
    }

    /// The RangeError for an option that cannot have the value `text`.
    #[cold]
    pub fn out_of_range(&self, cx: &mut Context, key: &PropertyKey, text: &JsString) -> Thrown {
        cx.range_error(format!("Value {text} out of range for {} options property {key}", self.service))
    }

    /// <https://tc39.es/ecma402/#sec-getnumberoption>
    pub fn integer(&self, cx: &mut Context, key: &PropertyKey, least: u16, most: u16) -> Completion<Option<u16>> {
        self.get(cx, key)?.map(|value| integer_between(cx, key, &value, least, most)).transpose()
    }

    /// Checks `localeMatcher`. Both of its values match in the same way.
    pub fn check_locale_matcher(&self, cx: &mut Context) -> Completion<()> {
        self.choice::<LocaleMatcher>(cx, key!("localeMatcher")).map(drop)
    }

    /// An option that can stand for a `-u-` keyword, such as `calendar` or `numberingSystem`, in lower case.
    pub fn keyword(&self, cx: &mut Context, key: &PropertyKey) -> Completion<Option<String>> {
        let Some(text) = self.string(cx, key)?.map(|text| text.to_string()) else { return Ok(None) };
        let is_subtag =
            |part: &str| (3..=8).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_alphanumeric());
        if !text.split('-').all(is_subtag) {
            return Err(cx.range_error(format!("Invalid {key} : {text}")));
        }
        Ok(Some(text.to_ascii_lowercase()))
    }
}

/// <https://tc39.es/ecma402/#sec-defaultnumberoption>
pub(crate) fn integer_between(
    cx: &mut Context,
    key: &PropertyKey,
    value: &Value,
    least: u16,
    most: u16,
) -> Completion<u16> {
    let number = value.to_number(cx)?;
    if !(f64::from(least)..=f64::from(most)).contains(&number) {
        return Err(cx.range_error(format!("{key} value is out of range.")));
    }
    Ok(number as u16)
}
