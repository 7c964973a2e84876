//! The internal methods of a proxy, which run its traps and hold them to the invariants:
//! <https://tc39.es/ecma262/#sec-proxy-object-internal-methods-and-internal-slots>.

use rustc_hash::FxHashSet;

use super::ProxyData;
use crate::builtins::object::object_or_null;
use crate::builtins::prelude::*;
use crate::object::Exotic;

/// A trap that the handler has.
struct Trap {
    name: &'static PropertyKey,
    function: Object,
    handler: Object,
}

impl Trap {
    #[inline]
    fn run(&self, cx: &mut Context, arguments: &[Value]) -> Completion<Value> {
        self.function.call(cx, self.handler.as_value(), arguments)
    }

    fn agrees(&self, cx: &mut Context, arguments: &[Value]) -> Completion<bool> {
        Ok(self.run(cx, arguments)?.to_boolean())
    }

    #[cold]
    fn violation<T>(&self, cx: &mut Context, what: impl AsRef<str>) -> Completion<T> {
        Err(cx.type_error(format!("'{}' on proxy: {}", self.name, what.as_ref())))
    }
}

fn revoked(cx: &mut Context, operation: impl std::fmt::Display) -> Thrown {
    cx.type_error(format!("Cannot perform '{operation}' on a proxy that has been revoked"))
}

/// The target's own property, if it is not configurable.
#[inline]
fn fixed_property(cx: &mut Context, target: &Object, key: &PropertyKey) -> Completion<Option<Property>> {
    if target.exotic().is_none() && target.ordinary_attributes(key).is_none_or(Attributes::configurable) {
        return Ok(None);
    }
    Ok(target.own_property(cx, key)?.filter(|property| !property.attributes.configurable()))
}

/// <https://tc39.es/ecma262/#sec-iscompatiblepropertydescriptor>
fn is_compatible(changes: &Descriptor, current: Option<&Property>, is_extensible: bool) -> bool {
    current.map_or(is_extensible, |current| changes.is_compatible_with(current))
}

impl ProxyData {
    /// The target, and the trap if there is one. The safe point here is what bounds a chain of proxies.
    #[inline]
    fn open(&self, cx: &mut Context, name: &'static PropertyKey) -> Completion<(Object, Option<Trap>)> {
        cx.poll()?;
        let (target, handler) = self.parts().ok_or_else(|| revoked(cx, name))?;
        let function = handler.as_value().get_method(cx, name)?;
        Ok((target, function.map(|function| Trap { name, function, handler })))
    }
}

/// The result of an `ownKeys` trap.
fn key_list(cx: &mut Context, list: &Value) -> Completion<Vec<PropertyKey>> {
    let list = list.as_object().ok_or_else(|| cx.type_error("CreateListFromArrayLike called on non-object"))?;
    let mut keys = Vec::new();
    for index in 0..list.length(cx)? {
        cx.poll()?;
        if index.is_power_of_two() {
            cx.reserve(keys.len() * 4 * size_of::<PropertyKey>())?;
        }
        let key = list.get_index(cx, index)?;
        if !key.is_string() && key.as_symbol().is_none() {
            return Err(cx.type_error(format!("{} is not a valid property name", key.describe())));
        }
        keys.push(key.to_property_key(cx)?);
    }
    Ok(keys)
}

impl Exotic for ProxyData {
    fn intercepts(&self, _key: &PropertyKey) -> bool {
        true
    }

    fn intercepts_prototype(&self) -> bool {
        true
    }

    fn is_constructor(&self) -> bool {
        self.is_constructor
    }

    fn target(&self, cx: &mut Context) -> Completion<Option<Object>> {
        self.target.object().map(Some).ok_or_else(|| revoked(cx, "IsArray"))
    }

    fn get_prototype(&self, cx: &mut Context, _: &Object) -> Completion<Option<Object>> {
        let (target, trap) = self.open(cx, key!("getPrototypeOf"))?;
        let Some(trap) = trap else { return target.prototype(cx) };
        let answer = trap.run(cx, &[(&target).into()])?;
        if !answer.is_object() && !answer.is_null() {
            return trap.violation(cx, "trap returned neither object nor null");
        } else if !target.is_extensible(cx)? && target.prototype(cx)?.as_ref() != answer.as_object() {
            return trap
                .violation(cx, "proxy target is non-extensible but the trap did not return its actual prototype");
        }
        Ok(answer.into_object())
    }

    fn set_prototype(&self, cx: &mut Context, _: &Object, prototype: Option<&Object>) -> Completion<bool> {
        let (target, trap) = self.open(cx, key!("setPrototypeOf"))?;
        let Some(trap) = trap else { return target.set_prototype(cx, prototype) };
        let is_done = trap.agrees(cx, &[(&target).into(), object_or_null(prototype.cloned())])?;
        if is_done && !target.is_extensible(cx)? && target.prototype(cx)?.as_ref() != prototype {
            return trap
                .violation(cx, "trap returned truish for setting a new prototype on the non-extensible proxy target");
        }
        Ok(is_done)
    }

    fn is_extensible(&self, cx: &mut Context, _: &Object) -> Completion<bool> {
        let (target, trap) = self.open(cx, key!("isExtensible"))?;
        let Some(trap) = trap else { return target.is_extensible(cx) };
        let (answer, truth) = (trap.agrees(cx, &[(&target).into()])?, target.is_extensible(cx)?);
        if answer != truth {
            let what = format!("trap result does not reflect extensibility of proxy target (which is '{truth}')");
            return trap.violation(cx, what);
        }
        Ok(answer)
    }

    fn prevent_extensions(&self, cx: &mut Context, _: &Object) -> Completion<bool> {
        let (target, trap) = self.open(cx, key!("preventExtensions"))?;
        let Some(trap) = trap else { return target.prevent_extensions(cx) };
        let is_done = trap.agrees(cx, &[(&target).into()])?;
        if is_done && target.is_extensible(cx)? {
            return trap.violation(cx, "trap returned truish but the proxy target is extensible");
        }
        Ok(is_done)
    }

    fn own_property(&self, cx: &mut Context, _: &Object, key: &PropertyKey) -> Completion<Option<Property>> {
        let (target, trap) = self.open(cx, key!("getOwnPropertyDescriptor"))?;
        let Some(trap) = trap else { return target.own_property(cx, key) };
        let answer = trap.run(cx, &[(&target).into(), key.to_value()])?;
        if !answer.is_object() && !answer.is_undefined() {
            return trap.violation(cx, format!("trap returned neither object nor undefined for property '{key}'"));
        }
        let current = target.own_property(cx, key)?;
        let attributes = current.as_ref().map(|current| current.attributes);
        if answer.is_undefined() {
            let fault = match attributes {
                Some(attributes) if !attributes.configurable() => "is non-configurable in the proxy target",
                Some(_) if !target.is_extensible(cx)? => "exists in the non-extensible proxy target",
                _ => return Ok(None),
            };
            return trap.violation(cx, format!("trap returned undefined for property '{key}' which {fault}"));
        }
        let is_extensible = target.is_extensible(cx)?;
        let property = Descriptor::from_value(cx, &answer)?.apply_to(None);
        let what = if !is_compatible(&property.clone().into(), current.as_ref(), is_extensible) {
            format!(
                "trap returned descriptor for property '{key}' that is incompatible with the existing property in the \
                 proxy target"
            )
        } else if property.attributes.configurable() {
            return Ok(Some(property));
        } else if attributes.is_none_or(Attributes::configurable) {
            format!(
                "trap reported non-configurability for property '{key}' which is either non-existent or configurable \
                 in the proxy target"
            )
        } else if !property.attributes.writable() && attributes.is_some_and(Attributes::writable) {
            format!(
                "trap reported non-configurable and writable for property '{key}' which is non-configurable, \
                 non-writable in the proxy target"
            )
        } else {
            return Ok(Some(property));
        };
        trap.violation(cx, what)
    }

    fn define(&self, cx: &mut Context, _: &Object, key: &PropertyKey, changes: Descriptor) -> Completion<bool> {
        let (target, trap) = self.open(cx, key!("defineProperty"))?;
        let Some(trap) = trap else { return target.try_define(cx, key, changes) };
        let descriptor = changes.clone().into_object(cx);
        if !trap.agrees(cx, &[(&target).into(), key.to_value(), descriptor.into()])? {
            return Ok(false);
        }
        let (current, is_extensible) = (target.own_property(cx, key)?, target.is_extensible(cx)?);
        let fixed = current.as_ref().map(|current| current.attributes).filter(|attributes| !attributes.configurable());
        let what = if current.is_none() && !is_extensible {
            format!("adding property '{key}'  to the non-extensible proxy target")
        } else if !is_compatible(&changes, current.as_ref(), is_extensible) {
            format!("adding property '{key}'  that is incompatible with the existing property in the proxy target")
        } else if changes.configurable == Some(false) && fixed.is_none() {
            format!(
                "defining non-configurable property '{key}' which is either non-existent or configurable in the proxy \
                 target"
            )
        } else if changes.writable == Some(false) && fixed.is_some_and(Attributes::writable) {
            format!(
                "defining non-configurable property '{key}' which cannot be non-writable, unless there exists a \
                 corresponding non-configurable, non-writable own property of the target object."
            )
        } else {
            return Ok(true);
        };
        trap.violation(cx, format!("trap returned truish for {what}"))
    }

    fn has(&self, cx: &mut Context, _: &Object, key: &PropertyKey) -> Completion<bool> {
        let (target, trap) = self.open(cx, key!("has"))?;
        let Some(trap) = trap else { return target.has_property(cx, key) };
        if trap.agrees(cx, &[(&target).into(), key.to_value()])? {
            return Ok(true);
        }
        let fault = match target.own_attributes(cx, key)? {
            Some(attributes) if !attributes.configurable() => "which exists in the proxy target as non-configurable",
            Some(_) if !target.is_extensible(cx)? => "but the proxy target is not extensible",
            _ => return Ok(false),
        };
        trap.violation(cx, format!("trap returned falsish for property '{key}' {fault}"))
    }

    fn get(&self, cx: &mut Context, _: &Object, key: &PropertyKey, receiver: &Value) -> Completion<Value> {
        let (target, trap) = self.open(cx, key!("get"))?;
        let Some(trap) = trap else { return target.get_with(cx, key, receiver) };
        let answer = trap.run(cx, &[(&target).into(), key.to_value(), receiver.clone()])?;
        let Some(fixed) = fixed_property(cx, &target, key)? else { return Ok(answer) };
        let what = match fixed.kind {
            PropertyKind::Data(value) if !fixed.attributes.writable() && !value.same_value(&answer) => format!(
                "property '{key}' is a read-only and non-configurable data property on the proxy target but the proxy \
                 did not return its actual value (expected '{}' but got '{}')",
                value.describe_bare(),
                answer.describe_bare()
            ),
            PropertyKind::Accessor { get: None, .. } if !answer.is_undefined() => format!(
                "property '{key}' is a non-configurable accessor property on the proxy target and does not have a \
                 getter function, but the trap did not return 'undefined' (got '{}')",
                answer.describe_bare()
            ),
            _ => return Ok(answer),
        };
        trap.violation(cx, what)
    }

    fn set(&self, cx: &mut Context, _: &Object, key: &PropertyKey, value: Value, this: &Value) -> Completion<bool> {
        let (target, trap) = self.open(cx, key!("set"))?;
        let Some(trap) = trap else { return target.set_with(cx, key, value, this) };
        if !trap.agrees(cx, &[(&target).into(), key.to_value(), value.clone(), this.clone()])? {
            return Ok(false);
        }
        let Some(fixed) = fixed_property(cx, &target, key)? else { return Ok(true) };
        let fault = match fixed.kind {
            PropertyKind::Data(old) if !fixed.attributes.writable() && !old.same_value(&value) => {
                "data property with a different value"
            }
            PropertyKind::Accessor { set: None, .. } => "accessor property without a setter",
            _ => return Ok(true),
        };
        let what = format!(
            "trap returned truish for property '{key}' which exists in the proxy target as a non-configurable and \
             non-writable {fault}"
        );
        trap.violation(cx, what)
    }

    fn delete(&self, cx: &mut Context, _: &Object, key: &PropertyKey) -> Completion<bool> {
        let (target, trap) = self.open(cx, key!("deleteProperty"))?;
        let Some(trap) = trap else { return target.delete(cx, key) };
        if !trap.agrees(cx, &[(&target).into(), key.to_value()])? {
            return Ok(false);
        }
        let fault = match target.own_attributes(cx, key)? {
            Some(attributes) if !attributes.configurable() => "which is non-configurable in the proxy target",
            Some(_) if !target.is_extensible(cx)? => "but the proxy target is non-extensible",
            _ => return Ok(true),
        };
        trap.violation(cx, format!("trap returned truish for property '{key}' {fault}"))
    }

    fn own_keys(&self, cx: &mut Context, _: &Object) -> Completion<Vec<PropertyKey>> {
        let (target, trap) = self.open(cx, key!("ownKeys"))?;
        let Some(trap) = trap else { return target.own_keys(cx) };
        let answer = trap.run(cx, &[(&target).into()])?;
        let (keys, mut unmatched) = (key_list(cx, &answer)?, FxHashSet::default());
        if !keys.iter().all(|key| unmatched.insert(key.bits())) {
            return trap.violation(cx, "trap returned duplicate entries");
        }
        let (is_extensible, mut required) = (target.is_extensible(cx)?, Vec::new());
        for key in target.own_keys(cx)? {
            if target.own_attributes(cx, &key)?.is_some_and(|attributes| !attributes.configurable()) || !is_extensible {
                required.push(key);
            }
        }
        if let Some(key) = required.iter().find(|key| !unmatched.remove(&key.bits())) {
            return trap.violation(cx, format!("trap result did not include '{key}'"));
        } else if !is_extensible && !unmatched.is_empty() {
            return trap.violation(cx, "trap returned extra keys but proxy target is non-extensible");
        }
        Ok(keys)
    }

    fn call(&self, cx: &mut Context, _: &Object, this: &Value, arguments: &[Value]) -> Completion<Value> {
        let (target, trap) = self.open(cx, key!("apply"))?;
        let Some(trap) = trap else { return target.call(cx, this, arguments) };
        let arguments = Object::new_array(cx, arguments);
        trap.run(cx, &[target.into(), this.clone(), arguments.into()])
    }

    fn construct(&self, cx: &mut Context, _: &Object, arguments: &[Value], new_target: &Object) -> Completion<Object> {
        let (target, trap) = self.open(cx, key!("construct"))?;
        let Some(trap) = trap else { return target.construct_with(cx, arguments, new_target) };
        let arguments = Object::new_array(cx, arguments);
        let answer = trap.run(cx, &[target.into(), arguments.into(), new_target.into()])?;
        answer.into_object().ok_or_else(|| cx.type_error("proxy [[Construct]] must return an object"))
    }
}
