//! The report of an uncaught exception, with all that caused it.

use std::collections::HashSet;

use espalier_engine::{Call, CallSite, Completion, Context, Object, PropertyKey, Value, key};

use super::excerpt::Page;
use crate::host::modules::original;

/// A getter can make a chain of causes that has no end.
const MOST_ERRORS: usize = 10_000;
/// Of the `errors` of an AggregateError.
const MOST_MEMBERS: u64 = 20;

pub(super) fn describe(cx: &mut Context, page: &mut Page, thrown: &Value) -> Completion<()> {
    let mut work = vec![(String::new(), thrown.clone())];
    let mut seen = HashSet::new();
    let mut throw_site = cx.throw_site(thrown);
    for _ in 0..MOST_ERRORS {
        let Some((lead, value)) = work.pop() else { break };
        let throw_site = throw_site.take();
        match value.as_object() {
            Some(error) if !seen.insert(error.clone()) => page.plain(&format!("{lead}[shown above]")),
            Some(error) if is_error(cx, error) => {
                describe_one(cx, page, &lead, error, throw_site)?;
                work.extend(related(cx, error)?.into_iter().rev());
            }
            _ => {
                let shown = show(cx, &value, page.colors)?;
                page.plain(&format!("{}{shown}", if lead.is_empty() { "Uncaught " } else { &lead }));
                page.excerpt(throw_site.as_slice());
                page.stack(throw_site.as_slice());
            }
        }
    }
    Ok(())
}

/// `(thrown)`: the advice that its report would give, on it and on all that caused it.
pub(super) fn advice(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let mut work = vec![call.arg(0).clone()];
    let mut seen = HashSet::new();
    let mut lines: Vec<Value> = Vec::new();
    while let Some(value) = work.pop().filter(|_| seen.len() < MOST_ERRORS) {
        let Some(error) = value.as_object().filter(|&error| is_error(cx, error) && seen.insert(error.clone())) else {
            continue;
        };
        let name = text_at(cx, error, key!("name"))?.unwrap_or_default();
        let message = text_at(cx, error, key!("message"))?.unwrap_or_default();
        lines.extend(error.error_help().or_else(|| host_help(&name, &message)).map(Value::from));
        work.extend(related(cx, error)?.into_iter().rev().map(|(_, cause)| cause));
    }
    Ok(Object::new_array(cx, lines).into())
}

/// A getter that throws must not hide the error that is being reported.
fn get(cx: &mut Context, error: &Object, key: &PropertyKey) -> Completion<Value> {
    Ok(cx.attempt(|cx| error.get(cx, key))?.unwrap_or_default())
}

fn text_at(cx: &mut Context, error: &Object, key: &PropertyKey) -> Completion<Option<String>> {
    let value = get(cx, error, key)?;
    Ok(if value.is_undefined() {
        None
    } else {
        cx.attempt(|cx| value.to_string(cx))?.ok().map(|text| text.to_string())
    })
}

fn show(cx: &mut Context, value: &Value, colors: bool) -> Completion<String> {
    let options = crate::inspect::InspectOptions { colors, ..Default::default() };
    Ok(cx.attempt(|cx| crate::inspect::inspect(cx, value, &options))?.unwrap_or_else(|_| format!("{value:?}")))
}

/// The errors of older libraries only inherit from `Error.prototype`.
fn is_error(cx: &mut Context, object: &Object) -> bool {
    let inherits = |cx: &mut Context| {
        let class = original(cx, "Error")?;
        object.as_value().instance_of(cx, class.as_value())
    };
    object.is_error() || matches!(cx.attempt(inherits), Ok(Ok(true)))
}

fn describe_one(
    cx: &mut Context,
    page: &mut Page,
    lead: &str,
    error: &Object,
    throw_site: Option<CallSite>,
) -> Completion<()> {
    let mut name = text_at(cx, error, key!("name"))?.unwrap_or_else(|| "Error".into());
    let message = text_at(cx, error, key!("message"))?.unwrap_or_default();
    let help = error.error_help().or_else(|| host_help(&name, &message));
    if let Some(class) = get(cx, error, key!("constructor"))?.as_object()
        && let Some(class) =
            text_at(cx, class, key!("name"))?.filter(|class| name == "Error" && class.ends_with("Error"))
    {
        name = class;
    }
    let code = text_at(cx, error, key!("code"))?.filter(|code| code.starts_with("ERR_"));
    page.heading(lead, &code.as_ref().map_or_else(|| name.clone(), |code| format!("{name} [{code}]")), &message);
    let sites = error.error_sites();
    page.excerpt(&[&sites, throw_site.as_slice()].concat());
    if let Some(help) = help {
        page.note("help", &help);
    }
    let keys = cx.attempt(|cx| error.enumerable_keys(cx))?.unwrap_or_default();
    let has_only_code = keys.len() == 1;
    for key in keys {
        let label = key.to_string();
        // With no stack, no script was there to test the code.
        let is_idle_code = label == "code" && (code.is_some() || sites.is_empty() && has_only_code);
        if !is_idle_code && !matches!(&*label, "name" | "message" | "stack" | "cause") {
            let value = get(cx, error, &key)?;
            let shown = show(cx, &value, page.colors)?;
            page.note(&label, &shown);
        }
    }
    if sites.is_empty() {
        let stack = text_at(cx, error, key!("stack"))?.unwrap_or_default();
        page.frames(stack.replacen(&message, "", 1).lines().filter_map(|line| line.strip_prefix("    at ")));
    }
    page.stack(&sites);
    Ok(())
}

/// Advice on names that other kinds of JavaScript file have.
fn host_help(name: &str, message: &str) -> Option<String> {
    let advice = match message.strip_suffix(" is not defined").filter(|_| name == "ReferenceError")? {
        "require" => "only CommonJS has `require`; use `import`, or `createRequire(import.meta.url)` from node:module",
        "module" | "exports" => "only CommonJS has it; use `export`, or name the file .cjs",
        "__dirname" => "only CommonJS has it; an ES module has `import.meta.dirname`",
        "__filename" => "only CommonJS has it; an ES module has `import.meta.filename`",
        "window" | "document" => "that is a global of browsers; the global object here is `globalThis`",
        _ => return None,
    };
    Some(advice.into())
}

/// The errors that `error` holds, each with the words that introduce it.
fn related(cx: &mut Context, error: &Object) -> Completion<Vec<(String, Value)>> {
    let mut related = Vec::new();
    let mut hidden = |key: &PropertyKey| {
        let property = cx.attempt(|cx| error.own_property(cx, key))?.ok().flatten();
        let is_hidden = property.is_some_and(|property| !property.attributes.enumerable());
        is_hidden.then(|| get(cx, error, key)).transpose()
    };
    let (members, later, earlier) = (hidden(key!("errors"))?, hidden(key!("error"))?, hidden(key!("suppressed"))?);
    if let Some(members) = members.and_then(Value::into_object) {
        let count = cx.attempt(|cx| members.length(cx))?.unwrap_or(0);
        for index in 0..count.min(MOST_MEMBERS) {
            related.push((format!("Error {} of {count}: ", index + 1), get(cx, &members, &index.into())?));
        }
    }
    related.extend(later.map(|error| ("Thrown in disposal: ".into(), error)));
    related.extend(earlier.map(|error| ("Suppressed: ".into(), error)));
    let cause = get(cx, error, key!("cause"))?;
    related.extend((!cause.is_undefined()).then(|| ("Caused by: ".into(), cause)));
    Ok(related)
}
