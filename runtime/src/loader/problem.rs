//! Why a module cannot be loaded, before that is made a JavaScript error.

use espalier_engine::{CallSite, Context, ErrorKind, Thrown, Value};

use crate::host::errors::add_code;

pub(super) struct Problem {
    kind: ErrorKind,
    code: &'static str,
    message: String,
    help: Option<String>,
    property: Option<Box<(&'static str, Value)>>,
}

impl Problem {
    pub fn new(code: &'static str, message: String) -> Self {
        Self::of(ErrorKind::Error, code, message)
    }

    pub fn of(kind: ErrorKind, code: &'static str, message: String) -> Self {
        Self { kind, code, message, help: None, property: None }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        self.maybe_help(Some(help.into()))
    }

    pub fn maybe_help(self, help: Option<String>) -> Self {
        Self { help, ..self }
    }

    /// Gives the error a further property.
    pub fn with(self, name: &'static str, value: impl Into<Value>) -> Self {
        Self { property: Some(Box::new((name, value.into()))), ..self }
    }

    /// `site` is the place of an `import` declaration, which is not on the stack.
    pub fn throw(self, cx: &mut Context, site: Option<&CallSite>) -> Thrown {
        let error = match site {
            Some(site) => cx.new_error_at(self.kind, &self.message, site.clone()),
            None => cx.new_error(self.kind, &self.message),
        };
        if let Some(help) = self.help {
            error.set_error_help(help);
        }
        let completed = add_code(cx, &error, self.code).and_then(|()| match self.property {
            Some(property) => error.create_property(cx, &property.0.into(), property.1),
            None => Ok(()),
        });
        completed.map_or_else(|thrown| thrown, |()| cx.throw(error))
    }
}

/// The name that `wanted` is most likely a misspelling of.
pub(super) fn nearest<'a>(wanted: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let wanted = wanted.to_lowercase();
    let tolerance = if wanted.len() > 8 { 2 } else { 1 };
    let similar = names.filter(|name| name.len().abs_diff(wanted.len()) <= tolerance);
    let rated = similar.map(|name| (strsim::osa_distance(&wanted, &name.to_lowercase()), name));
    rated.filter(|&(distance, _)| distance <= tolerance).min().map(|(_, name)| name)
}
