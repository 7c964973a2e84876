//! Linking: binds each import to the variable that it names.

use super::exports::{Binding, Export, Unresolved};
use super::{Module, ModuleStatus};
use crate::builtins::error;
use crate::syntax::tree::Span;
use crate::{Completion, Context, ErrorKind, ImportPhase, JsString, Thrown};

impl Module {
    /// Binds the imports of a [loaded](Self::load) module and of all that it imports. It throws a SyntaxError for a
    /// name that is not exported, and then leaves them all as they were.
    ///
    /// <https://tc39.es/ecma262/#sec-moduledeclarationlinking>
    pub fn link(&self, cx: &mut Context) -> Completion<()> {
        if self.status() == ModuleStatus::New {
            return Err(self.not_ready(cx, "loaded"));
        }
        // Variables exist before linking, so a cycle needs no order of its own.
        let modules = self.graph(|module| (module.status() == ModuleStatus::Loaded).then(|| module.dependencies()));
        let bindings = modules.iter().map(|module| module.resolve_imports(cx)).collect::<Completion<Vec<_>>>()?;
        for binding in bindings.iter().flatten().map(|(_, binding)| binding) {
            binding.export_name().map_or(Ok(()), |name| binding.module.keep_export_made(cx, name))?;
        }
        // The making of a lazy export may have linked some of them.
        for (module, bindings) in modules.iter().zip(bindings).filter(|(it, _)| it.status() == ModuleStatus::Loaded) {
            cx.in_realm(&module.realm(), |cx| module.initialize(cx, bindings));
            module.0.status.set(ModuleStatus::Linked);
        }
        Ok(())
    }

    pub(super) fn not_ready(&self, cx: &mut Context, step: &str) -> Thrown {
        cx.type_error(format!("The module '{}' has not been {step}", self.source().name()))
    }

    /// Checks the source imports and the re-exports, and gives the binding for each import that has a name.
    fn resolve_imports(&self, cx: &mut Context) -> Completion<Vec<(JsString, Binding)>> {
        let record = self.0.read();
        for (request, target) in self.requested().filter(|&(request, _)| self.phase(request) == ImportPhase::Source) {
            target.require_source_object(cx, self.site(record.requests[request].span))?;
        }
        let mut indirect: Vec<_> = (record.exports.own.values())
            .filter_map(|export| match export {
                Export::Indirect { request, name, span } => Some((*request, name, *span)),
                _ => None,
            })
            .collect();
        indirect.sort_unstable_by_key(|(.., span)| span.start);
        for (request, name, span) in indirect {
            self.resolve_import(cx, request, name, span)?;
        }
        let named = record.imports.iter().filter_map(|import| Some((import, import.imported.as_ref()?)));
        named
            .map(|(import, name)| {
                Ok((import.local.name.clone(), self.resolve_import(cx, import.request, name, import.local.span)?))
            })
            .collect()
    }

    fn resolve_import(&self, cx: &mut Context, request: usize, name: &JsString, span: Span) -> Completion<Binding> {
        cx.poll()?;
        let Some(target) = self.dependency(request) else { return Err(self.not_ready(cx, "loaded")) };
        target.resolve_export(name).map_err(|why| {
            let specifier = &self.0.read().requests[request].specifier;
            let (message, help) = match why {
                Unresolved::Missing => (
                    format!("The requested module '{specifier}' does not provide an export named '{name}'"),
                    target.help_for_missing(name),
                ),
                Unresolved::Circular => {
                    (format!("Detected cycle while resolving name '{name}' in '{specifier}'"), None)
                }
                Unresolved::Ambiguous(first, second) => (
                    format!("The requested module '{specifier}' contains conflicting star exports for name '{name}'"),
                    Some(format!("both {} and {} export it", first.source().name(), second.source().name())),
                ),
            };
            let error = error::create_at(cx, ErrorKind::Syntax, message.into(), self.site(span));
            if let Some(help) = help {
                error.set_error_help(help);
            }
            cx.throw(error)
        })
    }

    fn help_for_missing(&self, name: &JsString) -> Option<String> {
        let wanted = name.to_string();
        let names: Vec<String> = self.exported_names().iter().map(ToString::to_string).collect();
        if let Some(near) = nearest(&wanted, &names) {
            return Some(format!("did you mean `{near}`?"));
        }
        match names.as_slice() {
            [] => Some("the module exports nothing".into()),
            [only] if only == "default" => {
                Some("the module has only a default export, which is imported without braces".into())
            }
            [first, ..] if wanted == "default" => Some(format!(
                "the module has only named exports: import them in braces, as in `{{ {first} }}`, or all with `* as name`"
            )),
            _ => None,
        }
    }

    /// <https://tc39.es/ecma262/#sec-source-text-module-record-initialize-environment>
    fn initialize(&self, cx: &mut Context, bindings: Vec<(JsString, Binding)>) {
        let record = self.0.read();
        let Some(body) = record.body.as_ref().map(crate::heap::GcSlot::get) else { return };
        for (local, binding) in bindings {
            body.bind_import(&local, binding.variable(cx));
        }
        body.initialize(cx, self.0.as_value());
        for import in record.imports.iter().filter(|import| import.imported.is_none()) {
            if let (Some(variable), Some(target)) = (body.variable(&import.local.name), self.dependency(import.request))
            {
                variable.set(target.in_phase(cx, self.phase(import.request)));
            }
        }
    }
}

/// The name that `wanted` is most likely a misspelling of.
fn nearest<'a>(wanted: &str, names: &'a [String]) -> Option<&'a String> {
    let folded = wanted.to_lowercase();
    let tolerance = (folded.len() / 3).clamp(1, 3);
    let similar = names.iter().filter(|name| *name != wanted && name.len() <= 100);
    let similar = similar.filter(|name| name.len().abs_diff(wanted.len()) <= tolerance);
    let rated = similar.map(|name| (strsim::osa_distance(&folded, &name.to_lowercase()), name));
    rated.filter(|&(distance, _)| distance <= tolerance && distance < folded.len()).min().map(|(_, name)| name)
}
