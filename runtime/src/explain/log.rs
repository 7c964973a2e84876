//! Writes events and warnings as JSON Lines. `docs/object-model.md` describes the format.

use std::io::{self, BufWriter, Write};

use espalier_engine::{Access, CallSite, Demand, Event, Label, Outcome, Step, Value, Warning};
use serde_json::{Value as Json, json};

/// New events and members leave it as it is. It goes up only if an old one changes its meaning.
const VERSION: u32 = 1;

pub(super) struct Log {
    writer: BufWriter<Box<dyn Write>>,
    failure: Option<io::Error>,
}

fn merged(mut record: Json, more: Json) -> Json {
    if let (Some(record), Json::Object(more)) = (record.as_object_mut(), more) {
        record.extend(more.into_iter().filter(|(_, member)| !member.is_null()));
    }
    record
}

fn place(site: &CallSite) -> Json {
    json!({ "file": site.source().name(), "line": site.line(), "column": site.column() })
}

fn label(label: &Label) -> Json {
    merged(place(&label.site), json!({ "text": label.text }))
}

fn previews(values: &[Value]) -> Vec<String> {
    values.iter().map(Value::preview).collect()
}

fn outcome(outcome: &Outcome) -> Json {
    match outcome {
        Outcome::Done(value) => json!({ "outcome": "done", "value": value.as_ref().map(Value::preview) }),
        Outcome::Threw(error) => json!({ "outcome": "threw", "value": error.preview() }),
        Outcome::Suspended => json!({ "outcome": "suspended" }),
        _ => json!({ "outcome": "stopped" }),
    }
}

fn access(Access { actor, through, name, value, defined_later_by, .. }: &Access) -> Json {
    let value = value.preview();
    json!({ "actor": actor, "through": through, "name": name, "value": value, "definedLaterBy": defined_later_by })
}

fn demand_name(demand: Demand) -> &'static str {
    match demand {
        Demand::Get => "get",
        Demand::Has => "has",
        Demand::Define => "define",
        Demand::Delete => "delete",
        Demand::Keys => "keys",
        _ => "describe",
    }
}

/// The name of the event, and its own members.
fn describe(step: &Step) -> Option<(&'static str, Json)> {
    Some(match step {
        Step::Class { class, is_resumed } => ("class", json!({ "class": class, "resumed": is_resumed })),
        Step::Heritage(value) => ("heritage", json!({ "value": value.preview() })),
        Step::ComputedKey(value) => ("computed-key", json!({ "value": value.preview() })),
        Step::Methods { class, names, is_static, is_private } => {
            ("methods", json!({ "class": class, "names": names, "static": is_static, "private": is_private }))
        }
        Step::Construct { class, new_target, arguments, .. } => {
            ("construct", json!({ "class": class, "newTarget": new_target, "arguments": previews(arguments) }))
        }
        Step::Super { class, arguments } => {
            ("super", json!({ "class": class, "arguments": arguments.as_deref().map(previews) }))
        }
        Step::Created { prototype } => ("created", json!({ "prototype": prototype })),
        Step::Field { class, name, is_static } => {
            ("field", json!({ "class": class, "name": name, "static": is_static }))
        }
        Step::StaticBlock { class } => ("static-block", json!({ "class": class })),
        Step::Body { class, is_after_super } => ("body", json!({ "class": class, "afterSuper": is_after_super })),
        Step::Read(read) => ("read", access(read)),
        Step::Write(write) => ("write", access(write)),
        Step::Hazard { hazard, note } => ("hazard", json!({ "code": hazard.code(), "text": note })),
        Step::End(end) => ("end", outcome(end)),
        Step::ModuleStarts(module) => ("module-starts", json!({ "module": module })),
        Step::ModuleWaits { module, imports } => ("module-waits", json!({ "module": module, "imports": imports })),
        Step::ModuleCycle { module, import } => ("module-cycle", json!({ "module": module, "import": import })),
        Step::ModuleAwaits(module) => ("module-awaits", json!({ "module": module })),
        Step::ModuleResumes(module) => ("module-resumes", json!({ "module": module })),
        Step::ModuleEnds(module, end) => ("module-ends", merged(outcome(end), json!({ "module": module }))),
        Step::ModuleSource(module) => ("module-source", json!({ "module": module })),
        Step::ModuleDeferred { module, awaiting, .. } => {
            ("module-deferred", json!({ "module": module, "awaiting": awaiting }))
        }
        Step::ModuleNeeded { module, demand, name, .. } => {
            ("module-needed", json!({ "module": module, "access": demand_name(*demand), "name": name }))
        }
        _ => return None,
    })
}

impl Log {
    pub fn new(writer: Box<dyn Write>) -> Self {
        let mut log = Self { writer: BufWriter::new(writer), failure: None };
        log.write("format", json!({ "version": VERSION }));
        log
    }

    pub fn event(&mut self, event: &Event, depth: usize) {
        if let Some((name, members)) = describe(&event.step) {
            let members = merged(members, event.site.as_ref().map(place).unwrap_or_default());
            self.write(name, merged(members, json!({ "depth": depth })));
        }
    }

    pub fn warning(&mut self, warning: &Warning) {
        let Warning { class, name, message, help, .. } = warning;
        let members = json!({
            "code": warning.hazard.code(), "class": class, "name": name, "message": message, "help": help,
            "field": label(&warning.field), "cause": warning.cause.as_ref().map(label),
        });
        self.write("warning", members);
    }

    fn write(&mut self, name: &str, members: Json) {
        if self.failure.is_none() {
            self.failure = writeln!(self.writer, "{}", merged(json!({ "event": name }), members)).err();
        }
    }

    pub fn flush(&mut self) {
        self.failure = self.failure.take().or_else(|| self.writer.flush().err());
    }

    pub fn take_failure(&mut self) -> Option<io::Error> {
        self.failure.take()
    }
}
