//! The default locale, which comes from the environment.

use espalier_engine::Context;

use super::declare::Method;

/// For `navigator.js`.
pub(crate) const NATIVES: &[Method] = &[("defaultLocale", 0, |cx, _| Ok(tag(cx).into()))];

/// As in Node, the first variable that is set decides, even if it is empty.
#[cfg(feature = "intl")]
pub(crate) fn take_from_environment(cx: &mut Context) {
    if super::grants::Grant::Environment.is_given(cx)
        && let Some(value) = ["LC_ALL", "LC_MESSAGES", "LANG"].into_iter().find_map(std::env::var_os)
    {
        cx.set_locale_variable(&value.to_string_lossy());
    }
}

#[cfg(feature = "intl")]
fn tag(cx: &mut Context) -> String {
    cx.default_locale()
}

#[cfg(not(feature = "intl"))]
fn tag(_: &mut Context) -> String {
    "en-US".into()
}
