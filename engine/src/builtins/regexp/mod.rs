//! `RegExp`: its objects, and the ways to make them.

mod escape;
mod exec;
mod iterator;
mod legacy;
mod matching;
mod pattern;
mod prototype;
mod replace;
mod search;
mod split;
mod untouched;

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use pattern::Pattern;

use super::prelude::*;
use crate::context::Layout;
use crate::regexp::Flags;

const REGEXP: Constructor = Constructor {
    name: "RegExp",
    length: 2,
    function: construct,
    intrinsics: (Intrinsic::RegExp, Intrinsic::RegExpPrototype),
    parents: BASE,
    statics: &[method("escape", 1, escape::escape), SPECIES.known_as(Intrinsic::RegExpSpecies)],
    members: prototype::MEMBERS,
};

pub(super) fn create_intrinsics(cx: &mut Context) {
    let (constructor, _) = REGEXP.create(cx);
    install(cx, &constructor, legacy::STATICS);
}

pub(super) fn create_iterator_prototype(cx: &mut Context) {
    namespace(cx, Intrinsic::RegExpStringIteratorPrototype, Intrinsic::IteratorPrototype, iterator::MEMBERS);
}

/// What a realm keeps for its regular expressions. It holds no objects, so it is not traced.
#[derive(Default)]
pub(crate) struct RealmState {
    patterns: RefCell<pattern::Cache>,
    /// Empty while a search has it.
    latest: Cell<Option<Box<search::Latest>>>,
    guards: untouched::Guards,
}

fn state(cx: &Context) -> &RealmState {
    &cx.realm.0.read().regexp
}

/// The internal slots of a RegExp. Its `lastIndex` is always its first property.
pub(crate) struct RegExpData {
    pattern: RefCell<Rc<Pattern>>,
    /// The realm in which `compile` may change it. An instance of a subclass has none.
    legacy_realm: Option<u64>,
}
traced!(RegExpData {});

impl ObjectData for RegExpData {}

impl RegExpData {
    #[inline]
    fn pattern(&self) -> Rc<Pattern> {
        self.pattern.borrow().clone()
    }

    /// The pattern as it was given, which `source` escapes.
    pub(crate) fn source(&self) -> JsString {
        self.pattern.borrow().source.clone()
    }

    pub(crate) fn flags(&self) -> Flags {
        self.pattern.borrow().flags
    }
}

/// What a literal keeps between its evaluations.
#[derive(Default)]
pub(crate) struct LiteralCache(OnceCell<Rc<Pattern>>);

/// Evaluates a literal, which the syntax pass has validated.
pub(crate) fn from_literal(
    cx: &mut Context,
    pattern: &JsString,
    flags: &JsString,
    cache: &LiteralCache,
) -> Completion<Object> {
    if let Some(pattern) = cache.0.get() {
        return Ok(instantiate(cx, pattern.clone()));
    }
    let flags = parse_flags(cx, flags)?;
    Ok(instantiate(cx, cache.0.get_or_init(|| Pattern::uncompiled(pattern.clone(), flags)).clone()))
}

/// <https://tc39.es/ecma262/#sec-regexpcreate>
pub(crate) fn create(cx: &mut Context, source: &Value, flags: &Value) -> Completion<Object> {
    let pattern = pattern_from(cx, source, flags)?;
    Ok(instantiate(cx, pattern))
}

/// A direct instance of this realm's `RegExp`.
fn instantiate(cx: &mut Context, pattern: Rc<Pattern>) -> Object {
    let prototype = cx.intrinsic(Intrinsic::RegExpPrototype);
    let shape = cx.layout(Layout::RegExp, |_| with_last_index(Object::with_prototype(Some(&prototype))));
    let data = RegExpData { pattern: pattern.into(), legacy_realm: Some(cx.realm.0.id()) };
    let object = Object::with_data(Some(&prototype), data);
    object.fill_shape(&shape, [Value::int(0)]);
    object
}

fn with_last_index(object: Object) -> Object {
    object.append(key!("lastIndex"), Value::int(0), Attributes::WRITABLE);
    object
}

fn parse_flags(cx: &mut Context, letters: &JsString) -> Completion<Flags> {
    Flags::parse(letters.units().iter()).ok_or_else(|| {
        cx.syntax_error(format!("Invalid flags supplied to RegExp constructor '{}'", letters.slice(0, 100)))
    })
}

/// <https://tc39.es/ecma262/#sec-regexpinitialize>
fn pattern_from(cx: &mut Context, source: &Value, flags: &Value) -> Completion<Rc<Pattern>> {
    let source = if source.is_undefined() { JsString::empty() } else { source.to_string(cx)? };
    let letters = if flags.is_undefined() { JsString::empty() } else { flags.to_string(cx)? };
    let flags = parse_flags(cx, &letters)?;
    Pattern::compiled(cx, source, flags)
}

/// <https://tc39.es/ecma262/#sec-isregexp>
#[inline]
pub(crate) fn is_regexp(cx: &mut Context, value: &Value) -> Completion<bool> {
    let Some(object) = value.as_object() else { return Ok(false) };
    let matcher = object.get(cx, WellKnown::Match.key())?;
    Ok(if matcher.is_undefined() { object.is::<RegExpData>() } else { matcher.to_boolean() })
}

/// <https://tc39.es/ecma262/#sec-regexp-pattern-flags>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (given, mut flags) = (call.arg(0), call.arg(1).clone());
    let given_regexp = is_regexp(cx, given)?;
    if call.new_target().is_none()
        && given_regexp
        && flags.is_undefined()
        && given.get(cx, key!("constructor"))?.same_value(call.callee.as_value())
    {
        return Ok(given.clone());
    }
    let original = given.data::<RegExpData>().map(RegExpData::pattern);
    let source = match &original {
        Some(original) => original.source.clone().into(),
        None if given_regexp => given.get(cx, key!("source"))?,
        None => given.clone(),
    };
    if original.is_none() && given_regexp && flags.is_undefined() {
        flags = given.get(cx, key!("flags"))?;
    }
    let subclass = call.new_target().filter(|&new_target| new_target != call.callee);
    let prototype = subclass.map(|class| class.prototype_for_instances(cx, Intrinsic::RegExpPrototype)).transpose()?;
    let pattern = match original {
        Some(original) if flags.is_undefined() => original,
        _ => pattern_from(cx, &source, &flags)?,
    };
    let Some(prototype) = prototype else { return Ok(instantiate(cx, pattern).into()) };
    let data = RegExpData { pattern: pattern.into(), legacy_realm: None };
    Ok(with_last_index(Object::with_data(Some(&prototype), data)).into())
}

/// The `this` of a method that works on any object. `method` is what follows `RegExp.prototype.`.
#[inline]
fn this_object<'a>(cx: &mut Context, call: Call<'a>, method: &str) -> Completion<&'a Object> {
    call.this().as_object().ok_or_else(|| incompatible(cx, method, call.this()))
}

#[cold]
fn incompatible(cx: &mut Context, method: &str, this: &Value) -> Thrown {
    cx.incompatible_receiver(&format!("RegExp.prototype.{method}"), this)
}

impl Object {
    /// The `source` and the `flags` of a RegExp, whatever its prototype and its properties claim.
    pub fn regexp_parts(&self, cx: &mut Context) -> Completion<Option<(JsString, JsString)>> {
        let Some(data) = self.data::<RegExpData>() else { return Ok(None) };
        Ok(Some((data.escaped_source(cx)?, data.flags().to_string().into())))
    }
}
