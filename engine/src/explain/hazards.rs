//! Judges each public field as it is defined, and words the warnings.

use super::naming::{class_name, class_of_prototype, has_own, head_of, key_name, link_name, on_this, prototypes};
use super::subject::{History, Subject, Touch};
use super::{Hazard, Label, Step, Warning};
use crate::eval::DeclaredField;
use crate::object::{Accessor, Peek};
use crate::{CallSite, Context, Object, PropertyKey, Value};

/// A field whose turn has come.
struct Definition<'a> {
    class: &'a Object,
    field: &'a DeclaredField,
    is_static: bool,
    /// `None` if its class failed before it had one.
    value: Option<&'a Value>,
}

/// What a field is about to replace.
enum Old {
    Assigned(Touch),
    /// The value of another field, of this class and at this place.
    Field(Object, CallSite),
    /// Something that built-in code has put there.
    Unseen,
}

impl Context {
    /// The innermost subject is about to get `value` as its field `key`.
    pub(super) fn check_field(&mut self, key: &PropertyKey, value: &Value, builds_on_old: bool) {
        let Some(subject) = self.observation.subjects.last_mut() else { return };
        let (Some(object), Some(history)) = (subject.core.clone(), subject.names.get_mut(key)) else { return };
        let Some((class, field)) = history.pending.pop() else { return };
        let (is_static, is_foreign) = (subject.new_target.is_none(), subject.is_foreign);
        let (read, write) = (history.read.take(), history.write.take());
        let defined = history.defined.replace((class.clone(), field.site.clone(), value.clone()));
        let definition = Definition { class: &class, field: &field, is_static, value: Some(value) };

        let is_harmless = |seen: &Value| seen.same_value(value) || builds_on_old && !seen.is_undefined();
        if let Some(read) = read.filter(|read| !is_harmless(&read.access.value)) {
            self.warn(Hazard::EarlyRead, &field.site, || definition.early_read(read));
        }
        if !has_own(&object, key) {
            return self.check_inherited(&object, &definition, builds_on_old);
        }
        let Peek::Data(lost) = object.peek(key) else { return };
        let old = match (write, defined) {
            _ if builds_on_old || lost.is_undefined() || lost.same_value(value) => return,
            (Some(write), _) => Old::Assigned(write),
            (None, Some((class, site, first))) if first.same_value(&lost) && !field.has_value => {
                Old::Field(class, site)
            }
            (None, Some((_, _, first))) if first.same_value(&lost) => return,
            (None, _) if is_static || is_foreign => return,
            (None, _) => Old::Unseen,
        };
        self.found(Hazard::Overwritten, || format!("replaces {}", lost.preview()));
        self.warn(Hazard::Overwritten, &field.site, || definition.overwritten(&lost, old));
    }

    fn found(&mut self, hazard: Hazard, note: impl FnOnce() -> String) {
        self.tell(|_| (Step::Hazard { hazard, note: note() }, None));
    }

    /// Looks at the inherited property that a field comes to stand in front of.
    fn check_inherited(&mut self, object: &Object, definition: &Definition<'_>, builds_on_old: bool) {
        let key = &definition.field.key;
        let Some(holder) = prototypes(object).find(|link| has_own(link, key)) else { return };
        let Some((position, attributes)) = holder.shape().find(key) else { return };
        let stored = holder.slot(position).get();
        let accessor = Accessor::of(&stored);
        let setter = accessor.and_then(Accessor::setter);
        let member = match accessor {
            Some(accessor) => accessor.getter().or(setter.clone()).map(|function| (function, "accessor")),
            None => stored.as_function().filter(|_| attributes.is_plain()).map(|function| (function.clone(), "method")),
        };
        let home = definition.class.as_closure().and_then(|closure| closure.home()).filter(|_| !definition.is_static);
        let is_of_subclass = prototypes(&holder).any(|link| Some(link) == home);
        let owner = || class_of_prototype(&holder).map_or_else(|| link_name(&holder), |class| class_name(&class));
        if let Some((function, sort)) = member.filter(|_| is_of_subclass) {
            if !builds_on_old {
                let site = head_of(&function);
                self.found(Hazard::HiddenMember, || format!("hides the {sort} of {}", owner()));
                let place = site.clone().unwrap_or_else(|| definition.field.site.clone());
                self.warn(Hazard::HiddenMember, &place, || definition.hidden_member(&owner(), sort, site));
            }
        } else if let Some(setter) = setter {
            self.found(Hazard::SkippedSetter, || format!("skips the setter of {}", owner()));
            let warning = || definition.skipped_setter(&owner(), head_of(&setter));
            self.warn(Hazard::SkippedSetter, &definition.field.site, warning);
        }
    }

    /// A subject has failed before it had all its fields. A read that found nothing may well be why.
    pub(super) fn check_unfinished(&mut self, subject: Subject) {
        let is_static = subject.new_target.is_none();
        let early = |mut history: History| history.pending.pop().zip(history.read);
        let mut reads: Vec<_> = subject.names.into_values().filter_map(early).collect();
        reads.sort_by_key(|((_, field), _)| field.site.range.start);
        for ((class, field), read) in reads.into_iter().filter(|(_, read)| read.access.value.is_undefined()) {
            let definition = Definition { class: &class, field: &field, is_static, value: None };
            self.warn(Hazard::EarlyRead, &field.site, || definition.early_read(read));
        }
    }
}

impl Touch {
    /// As in `View constructor reads it in render()`.
    fn doing(&self, what: &str) -> String {
        let through = self.access.through.as_ref().map(|function| format!(" in {function}")).unwrap_or_default();
        format!("{} {what}{through}", self.access.actor)
    }
}

impl Definition<'_> {
    fn names(&self) -> (String, String) {
        (class_name(self.class), key_name(&self.field.key))
    }

    /// As in ``the field `tag` of Row``.
    fn title(&self) -> String {
        let (class, name) = self.names();
        format!("the {}field `{name}` of {class}", if self.is_static { "static " } else { "" })
    }

    /// The property, as code would reach it.
    fn property(&self) -> String {
        on_this(&key_name(&self.field.key))
    }

    fn warning(&self, hazard: Hazard, message: String, label: String, help: String) -> Warning {
        let ((class, name), field) = (self.names(), Label { site: self.field.site.clone(), text: label });
        Warning { hazard, class, name, message, field, cause: None, calls: Vec::new(), help }
    }

    fn early_read(&self, read: Touch) -> Warning {
        let (class, name) = self.names();
        let help = if self.is_static {
            format!("static fields and blocks run from top to bottom: move `{name}` above the code that reads it")
        } else if read.class == *self.class {
            format!("fields are defined from top to bottom: move `{name}` above the field that reads it")
        } else {
            format!(
                "{class} gets its fields only when super() returns. Make `{name}` a getter or a method, which is there \
                 from the start, or pass the value to super()"
            )
        };
        let label = match self.value {
            Some(value) => format!("only afterwards does it become {}", value.preview()),
            None => "an exception came before this could run".into(),
        };
        let message = format!("{} was read before it was defined", self.title());
        let cause = Label { text: format!("{} and gets {}", read.doing("reads it"), read.shown), site: read.site };
        Warning { cause: Some(cause), calls: read.calls, ..self.warning(Hazard::EarlyRead, message, label, help) }
    }

    fn overwritten(&self, lost: &Value, old: Old) -> Warning {
        let ((_, name), property, lost) = (self.names(), self.property(), lost.preview());
        let value = self.value.map(Value::preview).unwrap_or_default();
        let is_own_doing = matches!(&old, Old::Assigned(write) if write.class == *self.class);
        let help = match self.field.has_value {
            _ if is_own_doing => format!("move `{name}` above the code that assigns to it"),
            false => format!("a bare `{name};` means `{name} = undefined`: remove it, or write `{name} = {property};`"),
            true => format!("write `{name} = {property} ?? …` for a default, or assign after super() to replace it"),
        };
        let message = format!("{} replaced a value that was already there", self.title());
        let warning = self.warning(Hazard::Overwritten, message, format!("this replaces {lost} with {value}"), help);
        let (site, text, calls) = match old {
            Old::Assigned(write) => {
                (Some(write.site.clone()), write.doing(&format!("assigns {}", write.shown)), write.calls)
            }
            Old::Field(class, site) => (Some(site), format!("{} defines it as {lost}", class_name(&class)), Vec::new()),
            Old::Unseen => {
                let parent = self.class.direct_prototype().map(|parent| class_name(&parent)).unwrap_or_default();
                (head_of(self.class), format!("constructing the parent, {parent}, sets it to {lost}"), Vec::new())
            }
        };
        Warning { cause: site.map(|site| Label { site, text }), calls, ..warning }
    }

    fn skipped_setter(&self, owner: &str, setter: Option<CallSite>) -> Warning {
        let place = if self.is_static { "a static block" } else { "the constructor" };
        let help = format!(
            "a field is defined, not assigned. To run the setter, remove the field and write `{} = …` in {place}",
            self.property()
        );
        let message = format!("{} skipped the setter of {owner}", self.title());
        let label = "this makes an own property, which hides the accessor from now on".into();
        let cause = setter.map(|site| Label { site, text: "this setter does not run".into() });
        Warning { cause, ..self.warning(Hazard::SkippedSetter, message, label, help) }
    }

    fn hidden_member(&self, owner: &str, sort: &str, member: Option<CallSite>) -> Warning {
        let (class, name) = self.names();
        let help = format!(
            "a read finds an own property before any prototype. Make `{name}` {} in {class}, or a field in {owner}",
            if sort == "method" { "a method" } else { "an accessor" }
        );
        let message = format!("{} hides the {sort} of its subclass {owner}", self.title());
        let label = "this makes an own property on each instance".into();
        let cause = member.map(|site| Label { site, text: format!("so this {sort} is never found") });
        Warning { cause, ..self.warning(Hazard::HiddenMember, message, label, help) }
    }
}
