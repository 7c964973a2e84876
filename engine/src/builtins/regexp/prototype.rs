//! The members of `RegExp.prototype`, and those of them that describe or change the pattern.

use super::untouched::{self, set_last_index};
use super::{RegExpData, exec, incompatible, iterator, matching, pattern_from, replace, split, this_object};
use crate::builtins::prelude::*;
use crate::regexp::Flags;

macro_rules! flag_getter {
    ($name:literal, $flag:ident, $intrinsic:ident) => {
        getter($name, |cx, call| has_flag(cx, call, $name, Flags::$flag)).known_as(Intrinsic::$intrinsic)
    };
}

pub(super) const MEMBERS: &[Member] = &[
    method("exec", 1, exec::exec).known_as(Intrinsic::RegExpExec),
    flag_getter!("dotAll", DOT_ALL, RegExpDotAll),
    getter("flags", flags).known_as(Intrinsic::RegExpFlags),
    flag_getter!("global", GLOBAL, RegExpGlobal),
    flag_getter!("hasIndices", HAS_INDICES, RegExpHasIndices),
    flag_getter!("ignoreCase", IGNORE_CASE, RegExpIgnoreCase),
    flag_getter!("multiline", MULTILINE, RegExpMultiline),
    getter("source", source),
    flag_getter!("sticky", STICKY, RegExpSticky),
    flag_getter!("unicode", UNICODE, RegExpUnicode),
    method("compile", 2, compile),
    method("toString", 0, to_string),
    method("test", 1, exec::test),
    flag_getter!("unicodeSets", UNICODE_SETS, RegExpUnicodeSets),
    method("[Symbol.match]", 1, matching::match_),
    method("[Symbol.matchAll]", 1, iterator::match_all),
    method("[Symbol.replace]", 2, replace::replace),
    method("[Symbol.search]", 1, matching::search),
    method("[Symbol.split]", 2, split::split),
];

/// The `this` of a getter. `RegExp.prototype` is allowed too, and has no data.
fn this_data<'a>(cx: &mut Context, call: Call<'a>, name: &str) -> Completion<Option<&'a RegExpData>> {
    let data = call.this().data();
    if data.is_some() || call.this().same_value(cx.intrinsic(Intrinsic::RegExpPrototype).as_value()) {
        return Ok(data);
    }
    Err(cx.type_error(format!("RegExp.prototype.{name} getter called on non-RegExp object")))
}

/// <https://tc39.es/ecma262/#sec-regexphasflag>
fn has_flag(cx: &mut Context, call: Call<'_>, name: &str, flag: Flags) -> Completion<Value> {
    Ok(this_data(cx, call, name)?.map(|data| data.flags().has(flag)).into())
}

/// <https://tc39.es/ecma262/#sec-get-regexp.prototype.flags>
fn flags(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let Some(regexp) = call.this().as_object() else {
        let this = call.this().describe_bare();
        return Err(cx.type_error(format!("RegExp.prototype.flags getter called on non-object {this}")));
    };
    if let Some(data) = regexp.data::<RegExpData>().filter(|_| untouched::has_own_getters(cx, regexp)) {
        return Ok(data.flags().to_string().into());
    }
    let mut letters = String::new();
    for (letter, key) in [
        ('d', key!("hasIndices")),
        ('g', key!("global")),
        ('i', key!("ignoreCase")),
        ('m', key!("multiline")),
        ('s', key!("dotAll")),
        ('u', key!("unicode")),
        ('v', key!("unicodeSets")),
        ('y', key!("sticky")),
    ] {
        letters.extend(regexp.get(cx, key)?.to_boolean().then_some(letter));
    }
    Ok(letters.into())
}

/// <https://tc39.es/ecma262/#sec-get-regexp.prototype.source>
fn source(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let Some(data) = this_data(cx, call, "source")? else { return Ok(text!("(?:)").into()) };
    Ok(data.escaped_source(cx)?.into())
}

impl RegExpData {
    /// <https://tc39.es/ecma262/#sec-escaperegexppattern>
    pub(crate) fn escaped_source(&self, cx: &mut Context) -> Completion<JsString> {
        let source = self.source();
        if source.is_empty() {
            return Ok(text!("(?:)"));
        }
        let mut out = StringBuilder::with_capacity(source.len());
        let (mut escaped, mut in_class) = (false, false);
        for unit in source.units().iter() {
            let spelling = match unit {
                0x0A => Some("n"),
                0x0D => Some("r"),
                0x2028 => Some("u2028"),
                0x2029 => Some("u2029"),
                0x2F if !in_class => Some("/"),
                _ => None,
            };
            match spelling {
                Some(spelling) if escaped => out.push_str(spelling),
                Some(spelling) => ["\\", spelling].iter().for_each(|part| out.push_str(part)),
                None => out.push_unit(unit),
            }
            if !escaped && matches!(unit, 0x5B | 0x5D) {
                in_class = unit == 0x5B;
            }
            escaped = !escaped && unit == 0x5C;
        }
        out.finish(cx)
    }
}

/// <https://tc39.es/ecma262/#sec-regexp.prototype.tostring>
fn to_string(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let regexp = this_object(cx, call, "toString")?;
    let mut out = StringBuilder::default();
    for key in [key!("source"), key!("flags")] {
        out.push_str("/");
        out.push(&regexp.get(cx, key)?.to_string(cx)?);
    }
    Ok(out.finish(cx)?.into())
}

/// <https://tc39.es/ecma262/#sec-regexp.prototype.compile>
fn compile(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let (Some(regexp), Some(data)) = (call.this().as_object(), call.this().data::<RegExpData>()) else {
        return Err(incompatible(cx, "compile", call.this()));
    };
    if data.legacy_realm != Some(cx.realm.0.id()) {
        return Err(
            cx.type_error("RegExp.prototype.compile cannot change an instance of a subclass or of another realm")
        );
    }
    let pattern = match call.arg(0).data::<RegExpData>() {
        Some(other) if call.arg(1).is_undefined() => other.pattern(),
        Some(_) => return Err(cx.type_error("Cannot supply flags when constructing one RegExp from another")),
        None => pattern_from(cx, call.arg(0), call.arg(1))?,
    };
    data.pattern.replace(pattern);
    set_last_index(cx, regexp, 0)?;
    Ok(call.this().clone())
}
