//! Follows each object that is getting its fields: an instance under construction, or a class during its static part.

use rustc_hash::FxHashMap;

use super::naming::{class_name, function_name, has_own, key_name, link_name, prototypes, unwrapped};
use super::{Access, Hazard, Step};
use crate::eval::{Activation, DeclaredField};
use crate::{CallSite, Completion, Context, Object, PropertyKey, Value};

/// An access is matched against so many subjects, which keeps deep recursion from taking quadratic time.
const MOST_SEARCHED: usize = 64;
const MOST_CALLS: usize = 8;

pub(super) struct Subject {
    /// `this`, once there is one.
    object: Option<Object>,
    /// The same, behind any proxies.
    pub core: Option<Object>,
    /// `None` for a class.
    pub new_target: Option<Object>,
    /// The constructors that are running for it, the most derived first; or the class itself.
    pub classes: Vec<Object>,
    /// Whether a constructor has returned an object that was made elsewhere, and may have had any properties.
    pub is_foreign: bool,
    /// The names that its classes declare as public fields.
    pub names: FxHashMap<PropertyKey, History>,
    initializer: Option<Initializer>,
}

/// A field's initialiser or a static block that is running.
struct Initializer {
    /// The field's key, if it is public.
    key: Option<PropertyKey>,
    /// The field's name, if it is private.
    private_name: Option<Value>,
    frame: usize,
    /// Whether it has read the property that it is about to define.
    builds_on_old: bool,
}

/// What has happened to one property so far.
#[derive(Default)]
pub(super) struct History {
    /// The fields that are still to define it, each with its class. The last one is next.
    pub pending: Vec<(Object, DeclaredField)>,
    pub read: Option<Touch>,
    pub write: Option<Touch>,
    /// The field that has defined it, with its class and its value.
    pub defined: Option<(Object, CallSite, Value)>,
}

/// An access that a warning may point at.
pub(super) struct Touch {
    pub access: Access,
    /// The class whose code was running.
    pub class: Object,
    /// The value as it looked then.
    pub shown: String,
    pub site: CallSite,
    pub calls: Vec<CallSite>,
}

impl Subject {
    fn new(new_target: Option<Object>) -> Self {
        let (classes, names) = Default::default();
        Self { object: None, core: None, new_target, classes, is_foreign: false, names, initializer: None }
    }

    fn expect(&mut self, class: &Object, fields: Vec<DeclaredField>) {
        self.classes.push(class.clone());
        for field in fields.into_iter().rev() {
            self.names.entry(field.key.clone()).or_default().pending.push((class.clone(), field));
        }
    }

    /// Makes `object` the `this`, and tells whether it takes the place of another.
    fn adopt(&mut self, object: &Object) -> bool {
        let core = unwrapped(object);
        if self.core.as_ref().is_some_and(|old| *old != core) {
            self.is_foreign = true;
            for history in self.names.values_mut() {
                (history.read, history.write, history.defined) = (None, None, None);
            }
        }
        self.core = Some(core);
        self.object.replace(object.clone()).is_some_and(|old| old != *object)
    }

    /// Whether `target` is this subject. A built-in parent may call methods of an object that has not been seen yet;
    /// that one lacks the fields which a finished instance has.
    fn is(&self, target: &Object, key: &PropertyKey) -> bool {
        if self.object.is_some() {
            return self.object.as_ref() == Some(target) || self.core.as_ref() == Some(target);
        }
        let home = || Some(self.new_target.as_ref()?.as_closure()?.home());
        self.names.contains_key(key) && !has_own(target, key) && home() == Some(target.direct_prototype())
    }

    /// Whether `function` is the constructor, the initialiser or the static block that is running for this subject.
    fn is_actor(&self, function: &Activation) -> bool {
        match &self.initializer {
            Some(Initializer { key: None, private_name: None, .. }) => function.is_static_block(),
            Some(initializer) => initializer.frame == function.id,
            None => function.is_construction && self.classes.last() == Some(&function.callee),
        }
    }

    fn actor(&self, class: &Object) -> String {
        let class = class_name(class);
        match &self.initializer {
            Some(Initializer { key: Some(key), .. }) => format!("{class} field {}", key_name(key)),
            Some(Initializer { private_name: Some(name), .. }) => format!("{class} field {}", name.describe_bare()),
            Some(_) => format!("{class} static block"),
            None => format!("{class} constructor"),
        }
    }
}

/// Whether a constructor was called by `super()`, for when it returns.
pub(crate) struct Entered(bool);

impl Context {
    fn here(&self) -> Option<CallSite> {
        self.activations().next()?.site()
    }

    fn innermost_subject(&mut self) -> Option<&mut Subject> {
        self.observation.subjects.last_mut()
    }

    /// A constructor is about to run, with the object `this` unless it is derived.
    #[inline(never)]
    pub(crate) fn enter_constructor(
        &mut self,
        callee: &Object,
        arguments: &[Value],
        new_target: &Object,
        this: &Value,
    ) -> Entered {
        let awaits_parent =
            |subject: &Subject| subject.object.is_none() && subject.new_target.as_ref() == Some(new_target);
        let is_super = callee != new_target && self.observation.subjects.last().is_some_and(awaits_parent);
        self.tell(|cx| {
            let (class, arguments) = (class_name(callee), arguments.to_vec());
            if is_super {
                return (Step::Super { class, arguments: Some(arguments) }, cx.here());
            }
            let ancestors = prototypes(callee).filter(Object::is_constructor).map(|parent| class_name(&parent));
            let (ancestors, new_target) = (ancestors.collect(), class_name(new_target));
            (Step::Construct { class, new_target, ancestors, arguments }, cx.here())
        });
        if !is_super {
            self.observation.subjects.push(Subject::new(Some(new_target.clone())));
        }
        if let Some(subject) = self.innermost_subject() {
            subject.expect(callee, callee.as_closure().map(|closure| closure.instance_fields()).unwrap_or_default());
        }
        this.as_object().into_iter().for_each(|this| self.created(this));
        Entered(is_super)
    }

    fn created(&mut self, this: &Object) {
        self.innermost_subject().map(|subject| subject.adopt(this));
        self.tell(|_| {
            let prototype = unwrapped(this).direct_prototype().map_or("null".into(), |link| link_name(&link));
            (Step::Created { prototype }, None)
        });
    }

    #[inline(never)]
    pub(crate) fn leave_constructor(&mut self, Entered(is_super): Entered, result: &Completion<Object>) {
        let mut is_news = true;
        if !is_super {
            self.close_subject(result.is_err());
        } else if let Some(subject) = self.innermost_subject() {
            let class = subject.classes.pop();
            match result {
                Ok(object) => is_news = subject.adopt(object),
                Err(_) => {
                    // The subclass may catch the exception and call `super()` again.
                    (subject.object, subject.core) = (None, None);
                    for history in subject.names.values_mut().filter(|history| history.read.is_none()) {
                        history.pending.retain(|(owner, _)| Some(owner) != class.as_ref());
                    }
                }
            }
        }
        self.tell_end(result.as_ref().map(|object| is_news.then(|| object.into())));
    }

    fn close_subject(&mut self, has_failed: bool) {
        if let Some(subject) = self.observation.subjects.pop().filter(|_| has_failed) {
            self.check_unfinished(subject);
        }
    }

    /// `super()` has returned `this`. That is news only if the parent is built in.
    pub(crate) fn super_returned(&mut self, this: &Object, site: Option<CallSite>) {
        let Some(subject) = self.observation.subjects.last().filter(|subject| subject.object.is_none()) else { return };
        let parent = subject.classes.last().and_then(Object::direct_prototype);
        self.tell(|_| {
            (Step::Super { class: parent.as_ref().map(class_name).unwrap_or_default(), arguments: None }, site)
        });
        self.created(this);
        self.tell_end(Ok(None));
    }

    /// Runs `work`, which gives `class` its static fields.
    pub(crate) fn follow_statics<T>(
        &mut self,
        class: &Object,
        fields: Vec<DeclaredField>,
        work: impl FnOnce(&mut Self) -> Completion<T>,
    ) -> Completion<T> {
        let mut subject = Subject::new(None);
        subject.adopt(class);
        subject.expect(class, fields);
        self.observation.subjects.push(subject);
        let result = work(self);
        self.close_subject(result.is_err());
        result
    }

    /// The name of the class whose turn it is on the innermost subject.
    pub(crate) fn current_class(&self) -> String {
        self.observation.subjects.last().and_then(|subject| subject.classes.last()).map(class_name).unwrap_or_default()
    }

    /// Runs `work`, which is a static block, or the initialiser of the field `key` or `private_name` of `object`.
    pub(crate) fn follow_initializer(
        &mut self,
        object: &Object,
        (key, private_name): (Option<PropertyKey>, Option<Value>),
        site: Option<CallSite>,
        work: impl FnOnce(&mut Self) -> Completion<Value>,
    ) -> Completion<Value> {
        let frame = self.activations().next().map_or(0, |function| function.id);
        // An arrow may call `super()` after its constructor has returned.
        let Some(subject) = self.innermost_subject().filter(|subject| subject.object.as_ref() == Some(object)) else {
            return work(self);
        };
        let (is_static, is_block) = (subject.new_target.is_none(), key.is_none() && private_name.is_none());
        subject.initializer =
            Some(Initializer { key: key.clone(), private_name: private_name.clone(), frame, builds_on_old: false });
        self.tell(|cx| {
            let (class, name) = (cx.current_class(), key.as_ref().map(key_name));
            match name.or(private_name.as_ref().map(Value::describe_bare)) {
                Some(name) => (Step::Field { class, name, is_static }, site),
                None => (Step::StaticBlock { class }, site),
            }
        });
        let result = work(self);
        let initializer = self.innermost_subject().and_then(|subject| subject.initializer.take());
        if let (Some(key), Some(initializer), Ok(value)) = (key, initializer, &result) {
            self.check_field(&key, value, initializer.builds_on_old);
        }
        self.tell_end(result.as_ref().map(|value| (!is_block).then(|| value.clone())));
        result
    }

    /// Whether any object is getting its fields.
    #[inline(always)]
    pub(crate) fn has_subjects(&self) -> bool {
        !self.observation.subjects.is_empty()
    }

    /// The running function has read `value` from a property, or assigned it to one.
    #[inline(never)]
    pub(crate) fn accessed(&mut self, target: &Object, key: &PropertyKey, value: &Value, is_write: bool) {
        let subjects = &self.observation.subjects;
        let found = (0..subjects.len()).rev().take(MOST_SEARCHED).find(|&index| subjects[index].is(target, key));
        let Some(index) = found else { return };
        let subject = &mut self.observation.subjects[index];
        let own = subject.initializer.as_mut().filter(|initializer| initializer.key.as_ref() == Some(key));
        let is_own = own.map(|initializer| initializer.builds_on_old |= !is_write).is_some();

        let subject = &self.observation.subjects[index];
        let history = subject.names.get(key);
        let next = history.and_then(|history| history.pending.last());
        let later = next.filter(|(_, field)| !is_own && (is_write || field.has_value));
        let hazard = if is_write { Hazard::Overwritten } else { Hazard::EarlyRead };
        let is_first = is_write || history.is_some_and(|history| history.read.is_none());
        let is_kept = later.is_some_and(|(_, field)| is_first && (is_write || !self.has_warned(hazard, &field.site)));
        // An assignment to an outer object is no step of the inner one.
        let is_step = next.is_some() || is_write && index + 1 == self.observation.subjects.len();
        if !(is_kept || is_step && self.wants_events()) {
            return;
        }
        let (Some(function), Some(class)) = (self.activations().next(), subject.classes.last()) else { return };
        let Some(site) = function.site() else { return };
        let through = (!subject.is_actor(&function)).then(|| match function_name(&function.callee) {
            Some(name) if function.is_construction => format!("new {name}()"),
            name => name.map_or("a function".into(), |name| name + "()"),
        });
        let defined_later_by = later.map(|(class, _)| class_name(class));
        let access = Access {
            actor: subject.actor(class),
            through,
            name: key_name(key),
            value: value.clone(),
            defined_later_by,
        };
        if is_kept {
            let depth = self.activations().take(MOST_CALLS).position(|function| subject.is_actor(&function));
            let calls = if depth == Some(0) {
                Vec::new()
            } else {
                self.call_sites(depth.map_or(MOST_CALLS, |depth| depth + 1))
            };
            let touch = Touch {
                access: access.clone(),
                class: class.clone(),
                shown: value.preview(),
                site: site.clone(),
                calls,
            };
            if let Some(history) = self.observation.subjects[index].names.get_mut(key) {
                *(if is_write { &mut history.write } else { &mut history.read }) = Some(touch);
            }
        }
        self.tell(|_| (if is_write { Step::Write(access) } else { Step::Read(access) }, Some(site)));
    }
}
