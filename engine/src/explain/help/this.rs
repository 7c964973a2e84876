//! Help for a `this` that is not there yet, is lost, or lacks its fields.

use super::{MOST_FRAMES, receiver_text};
use crate::eval::Activation;
use crate::explain::naming::{class_name, function_name, has_own, is_name_part, prototypes, sort_of, unwrapped};
use crate::{Context, Object, PropertyKey, Value};

fn parent_name(class: &Object) -> String {
    class.direct_prototype().map(|parent| class_name(&parent)).unwrap_or_default()
}

/// The running function whose `this` the innermost one uses: itself, or one that it is an arrow in.
fn owner_of_this(cx: &Context) -> Option<Activation> {
    let inner = cx.activations().next()?;
    cx.activations().take(MOST_FRAMES).find(|outer| outer.gives_this_to(&inner))
}

pub(crate) fn this_before_super(cx: &Context) -> Option<String> {
    let Some(constructor) = owner_of_this(cx) else {
        return Some("this arrow uses the `this` of a constructor that never called super()".into());
    };
    let (class, parent) = (class_name(&constructor.callee), parent_name(&constructor.callee));
    let is_direct = cx.activations().next()?.id == constructor.id;
    Some(if !is_direct && constructor.is_in_super_call() {
        format!(
            "the {parent} constructor calls this arrow before the super() of {class} has returned, and only then does \
             the arrow get its `this`; call it after super()"
        )
    } else {
        format!(
            "{class} extends {parent}, so it is the {parent} constructor that makes `this`; use `this` only after \
             super() has returned"
        )
    })
}

/// The constructor has already left, so its name comes from the caller.
pub(crate) fn returned_without_super(cx: &Context) -> Option<String> {
    let caller = cx.activations().next()?;
    let call = caller.text(caller.position.start, caller.position.end.min(caller.position.start + 80));
    let class = match call.strip_prefix("new ").filter(|name| name.chars().all(|it| is_name_part(it) || it == '.')) {
        Some(name) => name.into(),
        None if caller.is_in_super_call() => parent_name(&caller.callee),
        None => "a derived class".into(),
    };
    Some(format!("the constructor of {class} has ended without calling super(), which is what makes the object"))
}

/// The running function has used `this`, which is undefined.
pub(crate) fn missing_this(cx: &Context) -> Option<String> {
    if cx.activations().next()?.is_outside_functions() {
        return Some(
            "`this` is undefined at the top level of a module, and so in arrows there; a method gets a `this` of its own"
                .into(),
        );
    }
    Some(lost_this(owner_of_this(cx), "undefined"))
}

/// Help if the running method has a `this` that has no such method, as a timer gives its callback.
pub(super) fn foreign_this(cx: &Context) -> Option<String> {
    let owner = owner_of_this(cx).filter(Activation::is_method)?;
    let name = function_name(&owner.callee).filter(|name| name.chars().all(is_name_part))?;
    let (this, key) = (unwrapped(owner.this.as_object()?), PropertyKey::from(&*name));
    let is_foreign = !has_own(&this, &key) && prototypes(&this).all(|link| !has_own(&link, &key));
    is_foreign.then(|| lost_this(Some(owner), &sort_of(&this)))
}

/// A built-in method has refused `this`.
pub(crate) fn proxied_receiver(this: &Value) -> Option<String> {
    let proxy = this.as_object().filter(|this| this.proxy_parts().is_some())?;
    Some(format!(
        "`this` is a Proxy around {}, and the hidden state of a built-in does not pass through proxies; have the `get` \
         trap bind methods to the target",
        sort_of(&unwrapped(proxy))
    ))
}

fn lost_this(owner: Option<Activation>, this: &str) -> String {
    let Some(owner) = owner else {
        return format!("the function around this arrow was called without an object, so `this` is {this}");
    };
    let name = function_name(&owner.callee);
    match name.as_ref().filter(|_| owner.is_method()) {
        Some(name) => {
            let class = owner.class_name().map(|class| format!(" of {class}")).unwrap_or_default();
            format!(
                "the method `{name}`{class} was called without its object, so `this` is {this}; pass \
                 `() => object.{name}()` or `object.{name}.bind(object)` in place of `object.{name}`"
            )
        }
        None => format!(
            "{} was called without an object, so `this` is {this}; bind it, or write an arrow function, which keeps \
             the `this` around it",
            name.map_or("this function".into(), |name| format!("`{name}`"))
        ),
    }
}

/// The running function has tried to use a property of `target`, which is null or undefined.
pub(crate) fn nullish_receiver(cx: &Context, target: &Value) -> Option<String> {
    match receiver_text(&cx.activations().next().filter(|_| target.is_undefined())?)?.as_str() {
        "this" => missing_this(cx),
        path => not_a_method(cx, path),
    }
}

/// The expression `path` has given nothing of use. There is something to say if it is a property of `this`.
pub(crate) fn not_a_method(cx: &Context, path: &str) -> Option<String> {
    let name = path.strip_prefix("this.").filter(|name| name.chars().all(is_name_part))?;
    let (owner, key) = (owner_of_this(cx)?, PropertyKey::from(name));
    let this = owner.this.as_object().filter(|this| !has_own(this, &key))?.clone();
    if this == cx.global() {
        return Some(lost_this(Some(owner), "the global object"));
    }
    let mut constructors = cx.activations().take(MOST_FRAMES).filter(|function| function.is_construction);
    let declares = |function: &Activation| {
        function.callee.as_closure().is_some_and(|closure| {
            closure.instance_fields().iter().any(|field| field.key == key)
                && prototypes(&this).any(|link| Some(link) == closure.home())
        })
    };
    let Some(constructor) = constructors.find(declares) else { return foreign_this(cx) };
    let class = class_name(&constructor.callee);
    Some(if constructor.is_in_super_call() {
        format!(
            "`{name}` is a field of {class}, and is defined only when super() returns; the {} constructor is still \
             running",
            parent_name(&constructor.callee)
        )
    } else {
        format!("the fields of {class} are defined from top to bottom, and `{name}` has not had its turn; move it up")
    })
}
