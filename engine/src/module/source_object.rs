//! What `import source` gives, and `%AbstractModuleSource%`, which such objects inherit from.

use super::Module;
use crate::builtins::error;
use crate::builtins::prelude::*;

const ABSTRACT_MODULE_SOURCE: Constructor = Constructor {
    name: "AbstractModuleSource",
    length: 0,
    function: |cx, _| Err(cx.type_error("Abstract class AbstractModuleSource not directly constructable")),
    intrinsics: (Intrinsic::AbstractModuleSource, Intrinsic::AbstractModuleSourcePrototype),
    parents: BASE,
    statics: &[],
    members: &[getter("[Symbol.toStringTag]", to_string_tag)],
};

pub(crate) fn create_abstract_module_source(cx: &mut Context) {
    ABSTRACT_MODULE_SOURCE.create(cx);
}

/// <https://tc39.es/proposal-source-phase-imports/#sec-get-%abstractmodulesource%.prototype.@@tostringtag>
fn to_string_tag(_cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(call.this().as_object().and_then(Object::module_source_name).into())
}

impl Context {
    /// The current realm's `%AbstractModuleSource%`, which has no global name. The class of a
    /// [source object](Module::set_source_object) should extend it.
    pub fn abstract_module_source(&mut self) -> Object {
        self.intrinsic(Intrinsic::AbstractModuleSource)
    }
}

impl Module {
    /// Sets what `import source` and `import.source()` give for this module, before the loader answers with it.
    /// Without a source object they are a SyntaxError. Any kind of module may have one.
    pub fn set_source_object(&self, object: &Object) {
        self.0.source_object.set(object);
    }

    /// What has been [set](Self::set_source_object).
    pub fn source_object(&self) -> Option<Object> {
        self.0.read().source_object.object()
    }

    pub(super) fn require_source_object(&self, cx: &mut Context, site: CallSite) -> Completion<Object> {
        self.source_object().ok_or_else(|| {
            let message = format!("Source phase import object is not defined for module '{}'", self.name());
            let error = error::create_at(cx, ErrorKind::Syntax, message.into(), site);
            error.insert(key!("code"), "ERR_SOURCE_PHASE_NOT_DEFINED", Attributes::ALL);
            error.set_error_help(
                "WebAssembly modules have a source, but JavaScript and JSON do not; leave out `source`",
            );
            cx.throw(error)
        })
    }
}
