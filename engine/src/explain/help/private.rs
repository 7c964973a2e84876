//! Help for an object that lacks a private member.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::this::foreign_this;
use super::{MOST_FRAMES, missing_this, receiver_text};
use crate::explain::naming::{ANONYMOUS, class_name, has_own, prototypes, sort_of, unwrapped, with_article};
use crate::syntax::tree::{Class, ClassElementKind, FunctionName, Key, Name};
use crate::{CallSite, Context, Object, PropertyKey, Source, Value};

/// The class that a private key comes from, as it is written. All its evaluations share this.
pub(crate) struct PrivateOwner {
    name: Option<Name>,
    site: CallSite,
    /// Whether each of its private names is static.
    members: FxHashMap<Name, bool>,
}

impl PrivateOwner {
    pub fn of(class: &Class, source: &Source) -> Rc<Self> {
        let members = class.elements.iter().filter_map(|element| match &element.kind {
            ClassElementKind::Method(Key::Private(name), ..) => Some((name.clone(), element.is_static)),
            ClassElementKind::Field(field) if let Key::Private(name) = &field.key => {
                Some((name.clone(), element.is_static))
            }
            _ => None,
        });
        let name = match &class.name {
            FunctionName::Known(name) if !name.is_empty() => Some(name.clone()),
            _ => None,
        };
        Rc::new(Self { name, site: CallSite::at(source, class.span.start..class.span.end), members: members.collect() })
    }

    fn name(&self) -> String {
        self.name.as_ref().map_or(ANONYMOUS.into(), ToString::to_string)
    }

    fn place(&self) -> String {
        format!("{}:{}", self.site.source.name(), self.site.line())
    }

    fn is_written_as(&self, other: &Self) -> bool {
        self.site.range == other.site.range && self.site.source.text() == other.site.source.text()
    }
}

/// One failed use of a private name.
struct Miss<'a> {
    /// The receiver as the source has it.
    receiver: String,
    object: &'a Object,
    name: &'a Name,
    key: &'a PropertyKey,
    owner: &'a PrivateOwner,
    class: String,
    is_static: bool,
}

/// `target` lacks `key`, which is that of the private field `name`, or the brand that the method `name` needs.
pub(crate) fn missing_private(cx: &Context, target: &Value, name: &Name, key: &PropertyKey) -> Option<String> {
    let path = receiver_text(&cx.activations().next()?);
    if target.is_undefined() && path.as_deref() == Some("this") {
        return missing_this(cx);
    }
    let (object, owner) = (target.as_object()?, key.as_symbol()?.owner::<PrivateOwner>()?);
    let receiver = path.map_or("the object".into(), |path| format!("`{path}`"));
    let miss = Miss { receiver, object, name, key, owner, class: owner.name(), is_static: *owner.members.get(name)? };
    let cause = miss.behind_proxy().or_else(|| miss.too_early(cx)).or_else(|| miss.inherited());
    let lost = || foreign_this(cx).filter(|_| miss.receiver == "`this`" && !miss.is_static);
    Some(cause.or_else(|| miss.namesake()).or_else(lost).unwrap_or_else(|| miss.stranger()))
}

/// `object` is not extensible, and so cannot get `key`, which is that of a private field or a brand.
pub(crate) fn closed_to_private(cx: &Context, object: &Object, key: &PropertyKey) -> Option<String> {
    const RULE: &str = "with --proposals, that keeps private members out too";
    const CLOSED: &str = "frozen, sealed or made non-extensible";
    let class = key.as_symbol()?.owner::<PrivateOwner>()?.name();
    let declares = |class: &Object| class.as_closure().is_some_and(|closure| closure.declares_private(key));
    if declares(object) {
        return Some(format!("{class} was {CLOSED} before this static field had its turn, and {RULE}; do that last"));
    }
    let mut functions = cx.activations().take(MOST_FRAMES);
    let constructor = functions.find(|function| function.is_construction && declares(&function.callee))?.callee;
    let home = constructor.as_closure()?.home();
    let parent = constructor.direct_prototype().filter(Object::is_constructor).map(|parent| class_name(&parent));
    Some(match parent {
        Some(parent) if !prototypes(object).any(|link| Some(link) == home) => format!(
            "the {parent} constructor has returned {} that was {CLOSED}, and {RULE}; keep data about such an object \
             in a WeakMap",
            sort_of(&unwrapped(object))
        ),
        Some(parent) => format!(
            "the {parent} constructor or a field's initialiser has {CLOSED} `this` before {class} could add its \
             members, and {RULE}; do that at the end of the {class} constructor"
        ),
        None => {
            format!(
                "a field's initialiser has {CLOSED} `this`, and {RULE}; do that at the end of the {class} constructor"
            )
        }
    })
}

impl Miss<'_> {
    fn behind_proxy(&self) -> Option<String> {
        let (Self { receiver, name, .. }, target) = (self, unwrapped(self.object));
        has_own(&target, self.key).then(|| {
            format!(
                "{receiver} is a Proxy around {}, and private members such as {name} do not pass through proxies; \
                 have the `get` trap read from the target, and bind methods to it",
                sort_of(&target)
            )
        })
    }

    fn too_early(&self, cx: &Context) -> Option<String> {
        let Self { name, class, .. } = self;
        let declares = |class: &Object| class.as_closure().is_some_and(|closure| closure.declares_private(self.key));
        if self.is_static {
            return declares(self.object).then(|| {
                format!("the static fields of {class} are defined from top to bottom, and {name} has not had its turn")
            });
        }
        let mut functions = cx.activations().take(MOST_FRAMES);
        let constructor = functions.find(|function| function.is_construction && declares(&function.callee))?;
        let home = constructor.callee.as_closure()?.home();
        prototypes(self.object).find(|link| Some(link) == home.as_ref())?;
        if constructor.is_in_super_call() {
            let parent = class_name(&constructor.callee.direct_prototype()?);
            return Some(format!(
                "{class} adds {name} only when super() returns, and the {parent} constructor is still running; move \
                 this work to the {class} constructor, after super()"
            ));
        }
        (constructor.this.as_object().is_none_or(|this| this == self.object)).then(|| {
            format!("the fields of {class} are defined from top to bottom, and {name} has not had its turn; move it up")
        })
    }

    fn inherited(&self) -> Option<String> {
        let Self { receiver, name, class, .. } = self;
        prototypes(self.object).find(|link| has_own(link, self.key))?;
        Some(if self.is_static && self.object.is_callable() {
            format!(
                "{receiver} is {}, a subclass of {class}, and static private members are not inherited; write \
                 `{class}.{name}`",
                class_name(self.object)
            )
        } else {
            format!("{receiver} only inherits from an object that has {name}, and private members are not inherited")
        })
    }

    /// The object has a private member that is spelt the same.
    fn namesake(&self) -> Option<String> {
        let Self { receiver, name, class, owner, .. } = self;
        let entries = self.object.shape().entries().to_vec();
        let owners = entries.iter().filter_map(|(key, _)| key.as_ref()?.as_symbol()?.owner::<PrivateOwner>());
        let is_class = self.object.is_callable();
        let other = owners.into_iter().find(|other| other.members.get(*name) == Some(&is_class))?;
        Some(if other.site.source == owner.site.source && other.is_written_as(owner) {
            if is_class != self.is_static {
                return None;
            }
            format!(
                "{receiver} comes from another evaluation of the class {class} (line {}), and each evaluation makes a \
                 {name} of its own; define the class once, outside the function or loop",
                owner.site.line()
            )
        } else if other.is_written_as(owner) {
            format!(
                "{receiver} comes from another evaluation of the class {class}, with a {name} of its own: the code was \
                 loaded twice, at {} and at {}",
                other.place(),
                owner.place()
            )
        } else {
            let is_near = other.site.source == owner.site.source;
            let place = |it: &PrivateOwner| if is_near { format!("line {}", it.site.line()) } else { it.place() };
            format!(
                "{receiver} has the {name} of {} ({}), but this code means the {name} of {class} ({}); a private name \
                 belongs to the class that declares it",
                other.name(),
                place(other),
                place(owner)
            )
        })
    }

    fn stranger(&self) -> String {
        let (Self { receiver, name, class, .. }, sort) = (self, sort_of(&unwrapped(self.object)));
        if self.is_static {
            format!("{receiver} is {sort}, but {name} is static: only the class itself has it; write `{class}.{name}`")
        } else if sort == with_article(class) {
            format!(
                "{receiver} inherits from {class}.prototype, but the {class} constructor has not given it {name}; \
                 `Object.create` and copies do not carry private members"
            )
        } else {
            format!("{receiver} is {sort}, and only objects that the {class} constructor has made have {name}")
        }
    }
}
