//! Tables of native functions.
//!
//! ```text
//! const METHODS: &[Method] = &[("hostname", 0, hostname), ("uptime", 0, uptime)];
//! ```

use espalier_engine::{Attributes, Completion, Context, Descriptor, NativeFn, Object, key};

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
        object.define(cx, &name.into(), Descriptor::data(function, attributes))?;
    }
    Ok(())
}

/// A plain object with the functions of a table, which are enumerable, as the exports of a module are.
pub(crate) fn object_with(cx: &mut Context, methods: &[Method]) -> Completion<Object> {
    let object = Object::new(cx);
    define_methods(cx, &object, methods, Attributes::ALL)?;
    Ok(object)
}

/// The prototype, with these methods, of a class whose objects only the host makes.
pub(crate) fn class_prototype(cx: &mut Context, name: &str, methods: &[Method]) -> Completion<Object> {
    let prototype = Object::new(cx);
    let class = cx.function(name, 0, |cx, _| Err(cx.type_error("Illegal constructor")));
    class.define(cx, key!("prototype"), Descriptor::data(&prototype, Attributes::NONE))?;
    prototype.define(cx, key!("constructor"), Descriptor::data(class, Attributes::METHOD))?;
    define_methods(cx, &prototype, methods, Attributes::METHOD)?;
    Ok(prototype)
}
