//! Modules: records, linking, and evaluation with top-level await.

use crate::{Completion, Context, Source, Value};

/// `import(specifier, options)` in code from `source`. `module` is what its `ModuleBody` was given, or `undefined`.
pub(crate) fn import_dynamically(
    _cx: &mut Context,
    _source: &Source,
    _module: &Value,
    _specifier: &Value,
    _options: &Value,
) -> Completion<Value> {
    todo!()
}

/// `import.meta`. `module` is what the `ModuleBody` was given.
pub(crate) fn import_meta(_cx: &mut Context, _module: &Value) -> Completion<Value> {
    todo!()
}
