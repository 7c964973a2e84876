//! `Symbol.replace`.

use super::exec::{builtin_exec, exec_any, named_groups};
use super::matching::{Letters, take_matched};
use super::pattern::{Compiled, Pattern};
use super::search::{Search, group_value};
use super::untouched::{self, set_last_index};
use super::{RegExpData, this_object};
use crate::builtins::prelude::*;
use crate::builtins::string::{Match, Replacement, Rewriter};
use crate::regexp::{Captures, Flags};

/// <https://tc39.es/ecma262/#sec-regexp.prototype-%symbol.replace%>
pub(super) fn replace(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let regexp = this_object(cx, call, "@@replace")?;
    let subject = call.arg(0).to_string(cx)?;
    let replacement = Replacement::new(cx, call.arg(1))?;
    let mut rewriter = Rewriter::new(&subject, &replacement);
    match (untouched::pattern(cx, regexp), regexp.data()) {
        (Some(pattern), _) if pattern.flags.has(Flags::GLOBAL) => {
            set_last_index(cx, regexp, 0)?;
            replace_each(cx, &pattern, &subject, &mut rewriter)?;
        }
        (Some(pattern), Some(data)) => replace_first(cx, regexp, data, &pattern, &subject, &mut rewriter)?,
        _ => replace_any(cx, regexp, &subject, &mut rewriter)?,
    }
    rewriter.finish(cx)
}

fn replace_first(
    cx: &mut Context,
    regexp: &Object,
    data: &RegExpData,
    pattern: &Pattern,
    subject: &JsString,
    rewriter: &mut Rewriter<'_>,
) -> Completion<()> {
    let found = builtin_exec(cx, regexp, data, subject, |_, search| search.captures().0.to_vec())?;
    let Some(bounds) = found else { return Ok(()) };
    let code = pattern.code(cx)?;
    rewriter.replace(cx, &Found { code, subject, captures: Captures(&bounds) })
}

fn replace_each(
    cx: &mut Context,
    pattern: &Pattern,
    subject: &JsString,
    rewriter: &mut Rewriter<'_>,
) -> Completion<()> {
    let mut search = Search::new(cx, pattern, subject)?;
    let code = search.code;
    // A function is called only when all matches have been found.
    let mut postponed = Vec::new();
    let mut found = search.find(cx, 0)?;
    while let Some(whole) = found {
        if rewriter.calls_function() {
            postponed.extend_from_slice(search.captures().0);
            cx.reserve(size_of_val(&postponed[..]))?;
        } else {
            rewriter.replace(cx, &Found { code, subject, captures: search.captures() })?;
        }
        found = search.find_after(cx, &whole)?;
    }
    drop(search);
    let mut matches = postponed.chunks(2 * code.regex.group_count());
    matches.try_for_each(|bounds| rewriter.replace(cx, &Found { code, subject, captures: Captures(bounds) }))
}

/// A match as the matcher gave it.
struct Found<'a> {
    code: &'a Compiled,
    subject: &'a JsString,
    captures: Captures<'a>,
}

impl Match for Found<'_> {
    fn position(&self) -> usize {
        self.captures.whole().start
    }

    fn group_count(&self) -> usize {
        self.captures.len()
    }

    fn group(&self, group: usize) -> Option<Units<'_>> {
        self.captures.get(group).map(|range| self.subject.units().slice(range.start, range.end))
    }

    fn group_value(&self, group: usize) -> Value {
        group_value(self.subject, self.captures.get(group))
    }

    fn has_names(&self) -> bool {
        self.code.has_names()
    }

    fn names(&self) -> Value {
        named_groups(self.code, self.captures, |group| Some(self.group_value(group))).into()
    }

    fn named(&self, _cx: &mut Context, name: &PropertyKey) -> Completion<Value> {
        let groups = self.code.names().find(|(key, _)| *key == name).map_or(&[][..], |(_, groups)| groups);
        Ok(self.captures.participant(groups).map(|group| self.group_value(group)).into())
    }
}

fn replace_any(cx: &mut Context, regexp: &Object, subject: &JsString, rewriter: &mut Rewriter<'_>) -> Completion<()> {
    let letters = Letters::of(cx, regexp)?;
    let (global, unicode) = (letters.has(b'g'), letters.unicode());
    if global {
        regexp.set(cx, key!("lastIndex"), 0)?;
    }
    let mut results = Vec::new();
    while let Some(result) = exec_any(cx, regexp, subject)? {
        results.push(result.clone());
        if !global {
            break;
        }
        take_matched(cx, regexp, &result, subject, unicode)?;
        cx.reserve(size_of_val(&results[..]))?;
    }
    for result in results {
        let reported = Reported::read(cx, &result, subject, rewriter.calls_function())?;
        rewriter.replace(cx, &reported)?;
    }
    Ok(())
}

/// A match as some `exec` reported it.
struct Reported {
    position: usize,
    groups: Vec<Option<JsString>>,
    names: Value,
}

impl Reported {
    fn read(cx: &mut Context, result: &Object, subject: &JsString, for_function: bool) -> Completion<Self> {
        let length = result.length(cx)?;
        let mut groups = vec![Some(result.get_index(cx, 0)?.to_string(cx)?)];
        let position = (result.get(cx, key!("index"))?.to_integer(cx)? as usize).min(subject.len());
        for index in 1..length {
            let group = result.get_index(cx, index)?;
            groups.push(if group.is_undefined() { None } else { Some(group.to_string(cx)?) });
            cx.reserve(size_of_val(&groups[..]))?;
            cx.poll()?;
        }
        let names = result.get(cx, key!("groups"))?;
        let names = if for_function || names.is_undefined() { names } else { names.to_object(cx)?.into() };
        Ok(Self { position, groups, names })
    }
}

impl Match for Reported {
    fn position(&self) -> usize {
        self.position
    }

    fn group_count(&self) -> usize {
        self.groups.len()
    }

    fn group(&self, group: usize) -> Option<Units<'_>> {
        self.groups.get(group)?.as_ref().map(JsString::units)
    }

    fn group_value(&self, group: usize) -> Value {
        self.groups.get(group).cloned().flatten().into()
    }

    fn has_names(&self) -> bool {
        !self.names.is_undefined()
    }

    fn names(&self) -> Value {
        self.names.clone()
    }

    fn named(&self, cx: &mut Context, name: &PropertyKey) -> Completion<Value> {
        self.names.get(cx, name)
    }
}
