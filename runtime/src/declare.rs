//! Tables of native functions.
//!
//! ```text
//! const METHODS: &[Method] = &[("hostname", 0, hostname), ("uptime", 0, uptime)];
//! ```

use espalier_engine::{Attributes, Completion, Context, NativeFn, Object};

/// A function's name, its `length`, and its code.
pub(crate) type Method = (&'static str, u32, NativeFn);

/// Gives `object` the functions of a table.
pub(crate) fn define_methods(
    cx: &mut Context,
    object: &Object,
    methods: &[Method],
    attributes: Attributes,
) -> Completion<()> {
    for &(name, length, function) in methods {
        let function = cx.function(name, length, function);
        object.define(cx, &name.into(), espalier_engine::Descriptor::data(function, attributes))?;
    }
    Ok(())
}

/// A plain object with the functions of a table, which are enumerable, as the exports of a module are.
pub(crate) fn object_with(cx: &mut Context, methods: &[Method]) -> Completion<Object> {
    let object = Object::new(cx);
    define_methods(cx, &object, methods, Attributes::ALL)?;
    Ok(object)
}
