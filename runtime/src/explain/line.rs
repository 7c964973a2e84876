//! Words each event as a line of the timeline.

use espalier_engine::{Access, CallSite, Demand, Event, Outcome, Step, Value};

use crate::report::short_name;

const MOST_ARGUMENTS: usize = 4;
const MOST_NAMES: usize = 12;

/// A line of the timeline, with those below it.
#[derive(Default)]
pub(super) struct Line {
    /// What happens, in words that stay the same when it happens again.
    pub subject: String,
    /// What follows those words, with the values of this time.
    pub detail: String,
    /// What is wrong with it.
    pub alert: Option<String>,
    pub site: Option<CallSite>,
    pub children: Vec<Line>,
    /// Whether the value that it ends with goes on the line itself.
    is_field: bool,
}

fn list(items: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    let rest = (items.len() > most).then(|| format!("… {} more", items.len() - most));
    items.take(most).chain(rest).collect::<Vec<_>>().join(", ")
}

fn arguments_of(values: &[Value]) -> String {
    format!("({})", list(values.iter().map(Value::preview), MOST_ARGUMENTS))
}

fn modifier(is_static: bool) -> &'static str {
    if is_static { "static " } else { "" }
}

fn deferral(module: &String, awaiting: &[String]) -> String {
    if awaiting.is_empty() {
        "is deferred".into()
    } else if awaiting.contains(module) {
        "cannot be deferred, since it has a top-level await".into()
    } else {
        let names = list(awaiting.iter().map(|name| short_name(name)), MOST_NAMES);
        format!("is deferred, but not the top-level await of {names}")
    }
}

fn purpose(demand: Demand, name: &str) -> String {
    let name = name.escape_debug();
    match demand {
        Demand::Get => format!("to read `{name}`"),
        Demand::Define => format!("to define `{name}`"),
        Demand::Delete => format!("to delete `{name}`"),
        Demand::Keys => "to list its exports".into(),
        _ => format!("to look for `{name}`"),
    }
}

impl Line {
    pub fn new(subject: impl Into<String>, detail: impl Into<String>) -> Self {
        Self { subject: subject.into(), detail: detail.into(), ..Self::default() }
    }

    /// The line of an event that has one.
    pub fn of(event: &Event) -> Option<Self> {
        let line = Self::of_class_step(&event.step).or_else(|| Self::of_module_step(&event.step))?;
        Some(Self { site: event.site.clone(), ..line })
    }

    fn of_class_step(step: &Step) -> Option<Self> {
        Some(match step {
            Step::Class { class, is_resumed } => {
                Self::new(format!("class {class}{}", if *is_resumed { " continues" } else { "" }), "")
            }
            Step::Heritage(parent) => Self::new("extends", format!(" {}", parent.preview())),
            Step::ComputedKey(key) => Self::new("computed key", format!(" → {}", key.preview())),
            Step::Methods { class, names, is_static, is_private } => Self::new(
                format!("{class} {}{}methods", modifier(*is_static), if *is_private { "private " } else { "" }),
                format!("  {}", list(names.iter().cloned(), MOST_NAMES)),
            ),
            Step::Construct { class, new_target, arguments, .. } => {
                let target = if class == new_target { String::new() } else { format!(" for new.target {new_target}") };
                Self::new(format!("new {class}"), arguments_of(arguments) + &target)
            }
            Step::Super { class, arguments } => {
                let arguments = arguments.as_deref().map_or("(…)".into(), arguments_of);
                Self::new("super", format!("{arguments} → {class}"))
            }
            Step::Created { prototype } => Self::new("object created", format!(", prototype {prototype}")),
            Step::Field { class, name, is_static } => {
                Self { is_field: true, ..Self::new(format!("{class} {}field  {name}", modifier(*is_static)), "") }
            }
            Step::StaticBlock { class } => Self::new(format!("{class} static block"), ""),
            Step::Body { class, is_after_super } => {
                Self::new(format!("{class} constructor {}", if *is_after_super { "continues" } else { "starts" }), "")
            }
            Step::Read(access) => Self::of_access(access, "reads", "→"),
            Step::Write(access) => Self::of_access(access, "assigns", "="),
            _ => return None,
        })
    }

    fn of_access(access: &Access, verb: &str, sign: &str) -> Self {
        let Access { actor, value, .. } = access;
        let property = access.property();
        let through = access.through.as_ref().map(|function| format!(", in {function}")).unwrap_or_default();
        let alert = access.defined_later_by.as_ref().map(|class| format!("{class} defines it later"));
        let detail = format!(" {property} {sign} {}{through}", value.preview());
        Self { alert, ..Self::new(format!("{actor} {verb}"), detail) }
    }

    fn of_module_step(step: &Step) -> Option<Self> {
        let (module, doing) = match step {
            Step::ModuleStarts(module) => (module, "starts".into()),
            Step::ModuleWaits { module, imports } => {
                (module, format!("waits for {}", list(imports.iter().map(|import| short_name(import)), MOST_NAMES)))
            }
            Step::ModuleCycle { module, import } => {
                (module, format!("imports {} in a cycle, and so runs before it", short_name(import)))
            }
            Step::ModuleAwaits(module) => (module, "waits for a top-level await".into()),
            Step::ModuleResumes(module) => (module, "resumes".into()),
            Step::ModuleEnds(module, Outcome::Done(_)) => (module, "ends".into()),
            Step::ModuleEnds(module, Outcome::Threw(error)) => (module, format!("fails with {}", error.preview())),
            Step::ModuleEnds(module, _) => (module, "is stopped".into()),
            Step::ModuleSource(module) => (module, "gives its source, and this import does not run it".into()),
            Step::ModuleDeferred { module, awaiting, .. } => (module, deferral(module, awaiting)),
            Step::ModuleNeeded { module, demand, name, .. } => {
                (module, format!("is needed now, {}", purpose(*demand, name.as_deref().unwrap_or_default())))
            }
            _ => return None,
        };
        Some(Self::new(format!("module {} {doing}", short_name(module)), ""))
    }

    /// Puts how this step has ended on its own line, or gives a last line to go below it.
    pub fn end(&mut self, outcome: &Outcome) -> Option<Self> {
        match outcome {
            Outcome::Done(None) => None,
            Outcome::Done(Some(value)) if self.is_field => {
                self.detail = format!(" = {}", value.preview());
                None
            }
            Outcome::Done(Some(value)) => Some(Self::new("returns", format!(" {}", value.preview()))),
            Outcome::Threw(error) => Some(Self::new("throws", format!(" {}", error.preview()))),
            Outcome::Suspended => Some(Self::new("waits at an await or a yield", "")),
            _ => Some(Self::new("is stopped", "")),
        }
    }
}
