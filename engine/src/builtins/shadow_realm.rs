//! `ShadowRealm`: a realm with which only primitives and wrapped functions are exchanged.

use super::function::length_and_name;
use super::prelude::*;
use super::promise::anonymous;
use crate::context::RealmData;
use crate::heap::GcSlot;
use crate::{ImportPhase, Promise, Realm, Source, eval, module};

struct ShadowRealm(GcSlot<RealmData>);
traced!(ShadowRealm { 0 });
impl ObjectData for ShadowRealm {}

const SHADOW_REALM: Constructor = Constructor {
    name: "ShadowRealm",
    length: 0,
    function: construct,
    intrinsics: (Intrinsic::ShadowRealm, Intrinsic::ShadowRealmPrototype),
    parents: BASE,
    statics: &[],
    members: &[method("evaluate", 1, evaluate), method("importValue", 2, import_value), tag("ShadowRealm")],
};

pub(super) fn create_intrinsics(cx: &mut Context) {
    SHADOW_REALM.create(cx);
}

/// <https://tc39.es/proposal-shadowrealm/#sec-shadowrealm>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let prototype = call.prototype_for_new(cx, Intrinsic::ShadowRealmPrototype)?;
    let realm = cx.create_realm();
    realm.0.refuses_code_from_strings.set(cx.realm.0.refuses_code_from_strings.get());
    realm.0.module_copies.get_or_init(|| Box::new(module::Copies::within(&cx.realm)));
    Ok(Object::with_data(Some(&prototype), ShadowRealm(GcSlot::new(&realm.0))).into())
}

fn this_realm(cx: &mut Context, call: Call<'_>) -> Completion<Realm> {
    let shadow = call.this().data::<ShadowRealm>().ok_or_else(|| call.wrong_receiver(cx, "ShadowRealm"))?;
    Ok(Realm(shadow.0.get()))
}

/// <https://tc39.es/proposal-shadowrealm/#sec-shadowrealm.prototype.evaluate>
fn evaluate(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let realm = this_realm(cx, call)?;
    let text = call.arg(0).as_string().ok_or_else(|| cx.type_error("ShadowRealm.prototype.evaluate needs a string"))?;
    let result = eval::eval_in_realm(cx, text, &realm)?;
    let value = result.map_err(|error| rethrow(cx, "ShadowRealm evaluate threw", &error))?;
    wrap(cx, &cx.realm(), &value)
}

/// <https://tc39.es/proposal-shadowrealm/#sec-shadowrealm.prototype.importvalue>
fn import_value(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let realm = this_realm(cx, call)?;
    let specifier = Value::from(call.arg(0).to_string(cx)?);
    if call.arg(1).as_string().is_none() {
        return Err(cx.type_error("ShadowRealm.prototype.importValue needs the name of an export, as a string"));
    }
    let caller = cx.call_sites(1).pop().map_or_else(|| Source::new("", ""), |site| site.source().origin().clone());
    let nothing = Value::undefined_ref();
    let import = cx.in_realm(&realm, |cx| {
        module::import_dynamically(cx, &caller, nothing, ImportPhase::Evaluation, &specifier, nothing)
    })?;
    let import = Promise::from_value(&import).expect("`import()` gives a promise");
    let on_fulfilled = anonymous(cx, 1, &[call.arg(1).clone(), specifier], take_export);
    let on_rejected = anonymous(cx, 1, &[], |cx, call| Err(rethrow(cx, "Cannot import in a ShadowRealm", call.arg(0))));
    Ok(import.then(cx, on_fulfilled.as_object(), on_rejected.as_object()).into())
}

/// Gets a namespace, and has captured the name of the export and the specifier.
fn take_export(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let name = call.capture(0).to_property_key(cx)?;
    let export = cx.attempt(|cx| {
        let namespace = call.arg(0).to_object(cx)?;
        namespace.has_own_property(cx, &name)?.then(|| namespace.get(cx, &name)).transpose()
    })?;
    let Some(value) = export.map_err(|error| rethrow(cx, "Cannot import in a ShadowRealm", &error))? else {
        let specifier = call.capture(1).to_string(cx)?;
        return Err(
            cx.type_error(format!("The requested module '{specifier}' does not provide an export named '{name}'"))
        );
    };
    wrap(cx, &cx.realm(), &value)
}

/// Throws a TypeError of the current realm in place of an exception of another, which must not come across.
fn rethrow(cx: &mut Context, what: &str, error: &Value) -> Thrown {
    cx.type_error(format!("{what} ({})", error.summary()))
}

/// The form in which `value` enters `realm`. Errors are those of the current realm.
///
/// <https://tc39.es/proposal-shadowrealm/#sec-getwrappedvalue>
fn wrap(cx: &mut Context, realm: &Realm, value: &Value) -> Completion<Value> {
    let Some(target) = value.as_object() else { return Ok(value.clone()) };
    if !target.is_callable() {
        let thrown = cx.type_error("Only primitives and functions can pass into or out of a ShadowRealm");
        return Err(
            cx.with_help(thrown, |_| Some("pass the object as JSON text, or a function that works on it".into()))
        );
    }
    let described = cx.attempt(|cx| length_and_name(cx, target))?;
    let (length, name) = described.map_err(|error| rethrow(cx, "Cannot wrap the function", &error))?;
    let wrapper = cx.in_realm(realm, |cx| {
        Native::new(cx, JsString::empty(), 0, call_wrapped).capturing(std::slice::from_ref(value)).build(cx)
    });
    wrapper.define(cx, key!("length"), Descriptor::data(length.max(0.0) + 0.0, Attributes::CONFIGURABLE))?;
    wrapper.define(cx, key!("name"), Descriptor::data(name, Attributes::CONFIGURABLE))?;
    Ok(wrapper.into())
}

/// <https://tc39.es/proposal-shadowrealm/#sec-ordinary-wrapped-function-call>
fn call_wrapped(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let target = call.capture(0).to_object(cx)?;
    let realm = target.function_realm(cx)?;
    let arguments = call.args().iter().map(|argument| wrap(cx, &realm, argument)).collect::<Completion<Vec<_>>>()?;
    let this = wrap(cx, &realm, call.this())?;
    // A proxy has no realm of its own, and would give its trap an array of this one.
    let result = cx.attempt(|cx| cx.in_realm(&realm, |cx| target.call(cx, &this, &arguments)))?;
    let value = result.map_err(|error| rethrow(cx, "WrappedFunction threw", &error))?;
    wrap(cx, &cx.realm(), &value)
}
