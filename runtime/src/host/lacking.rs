//! What Node has and Espalier lacks. It can be imported, and throws an error that names it when it is used.

use espalier_engine::{Attributes, Completion, Context, ErrorKind, Object, Value};

use super::declare::Method;
use super::errors::{coded_error, string_argument};
use super::modules;

/// A module of Node's, and the exports that it lacks, between spaces.
///
/// A name that ends in `{}` is an object's. One that ends in `?` can be imported but gets no stand-in, since it is one of
/// Node's internals, which packages use only if it is there.
pub(crate) type Gap = (&'static str, &'static str);

/// For `lacking.js`.
pub(crate) const NATIVES: &[Method] = &[("lackingError", 1, |cx, call| {
    let what = string_argument(cx, "what", call.arg(0))?;
    Ok(error(cx, &what)?.into())
})];

/// `what` is such as `fs.statfs`, or `the option "x" of spawn`.
pub(crate) fn error(cx: &mut Context, what: &str) -> Completion<Object> {
    let message = format!("Espalier does not have {what}. See \"What is lacking\" in its docs/runtime.md");
    coded_error(cx, ErrorKind::Error, "ERR_NOT_IMPLEMENTED", &message)
}

/// The names that `import` finds in a module although its exports have no such property.
pub(crate) fn import_only_names(cx: &mut Context, module: &str) -> impl Iterator<Item = &'static str> + use<> {
    let gap = super::assembly(cx).gaps.iter().find(|gap| gap.0 == module);
    gap.into_iter().flat_map(|gap| gap.1.split_whitespace()).filter_map(|entry| entry.strip_suffix('?'))
}

/// Gives a module's exports a stand-in for each name that it lacks.
pub(super) fn add_stand_ins(cx: &mut Context, exports: &Object, (module, names): Gap) -> Completion<()> {
    for entry in names.split_whitespace().filter(|entry| !entry.ends_with('?')) {
        let (name, maker) = entry.strip_suffix("{}").map_or((entry, "lackingFunction"), |name| (name, "lackingObject"));
        let make = move |cx: &mut Context| -> Completion<Value> {
            let what = format!("{}.{name}", module.trim_start_matches("node:"));
            modules::load(cx, "host/lacking")?.invoke(cx, &maker.into(), &[what.into()])
        };
        if !exports.has_own_property(cx, &name.into())? {
            exports.define_lazy(cx, &name.into(), Attributes::ALL, make)?;
        }
    }
    Ok(())
}
