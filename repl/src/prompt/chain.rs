//! `.chain`: draws a prototype chain, as text or as a diagram.

use std::collections::HashMap;
use std::fmt::Write;

use espalier_engine::{Completion, Context, Object, Property, PropertyKind, Value};

use super::links;

/// The members that a link lists. Those that shadow or are shadowed are always among them.
const MOST_MEMBERS: usize = 16;

#[derive(Clone, Copy)]
pub enum Form {
    Text,
    Mermaid,
    Dot,
}

struct Link {
    title: String,
    members: Vec<String>,
}

fn member(cx: &mut Context, name: &str, property: &Property) -> String {
    match &property.kind {
        PropertyKind::Data(value) if value.as_function().is_some() => format!("{name}()"),
        PropertyKind::Data(value) => format!("{name} = {}", links::preview(cx, value)),
        PropertyKind::Accessor { get: Some(_), set: Some(_) } => format!("get/set {name}"),
        PropertyKind::Accessor { get, .. } => format!("{} {name}", if get.is_some() { "get" } else { "set" }),
    }
}

fn describe(cx: &mut Context, object: &Object) -> Completion<Vec<Link>> {
    let chain = links::chain(cx, object)?;
    let (mut titles, mut keys, mut holders) = (Vec::new(), Vec::new(), HashMap::<_, Vec<usize>>::new());
    for (position, link) in chain.iter().enumerate() {
        titles.push(links::title(cx, link)?);
        let mut names = links::names(cx, link)?;
        // Every link has these, so that they shadow each other is no news.
        let is_routine =
            |name: &str| name == "constructor" || link.is_callable() && ["length", "name", "prototype"].contains(&name);
        names.retain(|key| !is_routine(&key.to_string()));
        names.iter().for_each(|key| holders.entry(key.clone()).or_default().push(position));
        keys.push(names);
    }
    let mut described = Vec::new();
    for (position, link) in chain.iter().enumerate() {
        let mut members: Vec<_> =
            link.private_fields().iter().map(|(name, it)| format!("{name} = {}", links::preview(cx, it))).collect();
        members.extend(link.private_brands().iter().map(|class| format!("brand of {class} (its private methods)")));
        members.extend(links::is_proxy(link).then(|| "its traps decide what is here and beyond".into()));
        let (room, mut left_out) = (if titles[position] == "Object.prototype" { 0 } else { MOST_MEMBERS }, 0);
        for key in &keys[position] {
            let others = &holders[key];
            let relation = match others.iter().find(|&&holder| holder > position) {
                _ if others[0] < position => format!("  (shadowed by {})", titles[others[0]]),
                Some(&next) => format!("  (shadows {})", titles[next]),
                None if members.len() < room => String::new(),
                None => {
                    left_out += 1;
                    continue;
                }
            };
            members.extend(
                links::own(cx, link, key)?.map(|property| member(cx, &links::key_text(key), &property) + &relation),
            );
        }
        members.extend((left_out > 0).then(|| format!("… {left_out} more")));
        described.push(Link { title: titles[position].clone(), members });
    }
    if !chain.last().is_some_and(links::is_proxy) {
        described.push(Link { title: "null".into(), members: Vec::new() });
    }
    Ok(described)
}

pub fn draw(cx: &mut Context, value: &Value, form: Form) -> Completion<String> {
    if value.is_nullish() {
        return Ok(format!("{} has no prototype chain", links::preview(cx, value)));
    }
    let object = value.to_object(cx)?;
    let (links, mut text) = (describe(cx, &object)?, String::new());
    let mut line = |line: String| writeln!(text, "{line}").unwrap_or_default();
    match form {
        Form::Text => {}
        Form::Mermaid => line("flowchart TB".into()),
        Form::Dot => line("digraph chain {\n  node [shape=box];".into()),
    }
    for (position, Link { title, members }) in links.iter().enumerate() {
        let (rows, next) =
            (std::iter::once(title).chain(members), Some(position + 1).filter(|&next| next < links.len()));
        match form {
            Form::Text => {
                line(title.clone());
                members.iter().for_each(|member| line(format!("│  {member}")));
                next.into_iter().for_each(|_| line("▼".into()));
            }
            Form::Mermaid => {
                let entity = |it: char| if "#\"<>&`\n".contains(it) { format!("#{};", it as u32) } else { it.into() };
                let rows: Vec<String> = rows.map(|row| row.chars().map(entity).collect()).collect();
                line(format!("  link{position}[\"{}\"]", rows.join("<br>")));
                next.into_iter().for_each(|next| line(format!("  link{position} --> link{next}")));
            }
            Form::Dot => {
                let rows: Vec<_> = rows.map(|row| row.replace('\\', "\\\\").replace('"', "\\\"") + "\\l").collect();
                line(format!("  link{position} [label=\"{}\"];", rows.concat()));
                next.into_iter().for_each(|next| line(format!("  link{position} -> link{next};")));
            }
        }
    }
    Ok(if matches!(form, Form::Dot) { text + "}" } else { text.trim_end().into() })
}
