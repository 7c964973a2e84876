//! Tab completion of commands, names and property chains.

use std::collections::BTreeSet;

use espalier_engine::{Completion, Context, Object, Value};

use super::highlight::{is_name_part, keywords};
use super::{commands, links};

/// Where the word before the end of `text` starts, and what it could be.
pub fn candidates(cx: &mut Context, text: &str) -> Completion<(usize, Vec<String>)> {
    if text.starts_with('.') && !text.contains(' ') {
        let names = commands::ALL.iter().filter_map(|(usage, _)| usage.split(' ').next());
        return Ok((0, names.filter(|name| name.starts_with(text)).map(String::from).collect()));
    }
    let start = text.trim_end_matches(|it| is_name_part(it) || it == '.' || it == '?').len();
    let path = text[start..].rsplit("...").next().unwrap_or_default().replace("?.", ".");
    let mut parts: Vec<&str> = path.rsplit('?').next().unwrap_or_default().split('.').collect();
    let word = parts.pop().unwrap_or_default();

    let mut names = BTreeSet::new();
    let holder = match parts.split_first() {
        None => {
            names.extend(cx.global_lexicals().into_iter().map(|(name, _)| name.to_string()));
            names.extend(keywords().map(String::from));
            Some(cx.global())
        }
        Some((&"", [])) if text[..start].ends_with(['"', '\'', '`']) => Some(Value::from("").to_object(cx)?),
        Some((first, others)) => follow(cx, first, others)?,
    };
    for link in holder.map(|holder| links::chain(cx, &holder)).transpose()?.unwrap_or_default() {
        names.extend(links::names(cx, &link)?.iter().filter_map(|key| key.as_string()).map(ToString::to_string));
    }
    let fits = |name: &String| {
        name.starts_with(word) && name.chars().all(is_name_part) && !(word.is_empty() && name.starts_with("__"))
    };
    Ok((text.len() - word.len(), names.into_iter().filter(fits).collect()))
}

/// The object that `first.others…` gives, if only data properties lead to it.
fn follow(cx: &mut Context, first: &str, others: &[&str]) -> Completion<Option<Object>> {
    let lexical = cx.global_lexicals().into_iter().find(|(name, _)| *name == first).map(|(_, value)| value);
    let global = cx.global();
    let mut value = match lexical {
        Some(value) => value,
        None => links::data(cx, &global, &first.into())?.unwrap_or_default(),
    };
    for name in others {
        let Some(object) = boxed(cx, &value)? else { break };
        value = links::data(cx, &object, &(*name).into())?.unwrap_or_default();
    }
    boxed(cx, &value)
}

fn boxed(cx: &mut Context, value: &Value) -> Completion<Option<Object>> {
    (!value.is_nullish()).then(|| value.to_object(cx)).transpose()
}
