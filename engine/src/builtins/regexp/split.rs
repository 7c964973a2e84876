//! `Symbol.split`.

use super::exec::exec_any;
use super::matching::Letters;
use super::search::{Search, group_value};
use super::{this_object, untouched};
use crate::builtins::prelude::*;
use crate::builtins::string::{Pieces, advance};
use crate::regexp::Flags;

/// <https://tc39.es/ecma262/#sec-regexp.prototype-%symbol.split%>
pub(super) fn split(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let regexp = this_object(cx, call, "@@split")?;
    let subject = call.arg(0).to_string(cx)?;
    let limit = call.arg(1);
    if !limit.is_object()
        && let Some(pattern) = untouched::pattern_of_species(cx, regexp)
    {
        let pieces = Pieces::new(cx, limit)?;
        let search = Search::new(cx, &pattern, &subject)?;
        return split_untouched(cx, search, pieces);
    }
    let species = regexp.species_constructor(cx, Intrinsic::RegExp)?;
    let letters = Letters::of(cx, regexp)?;
    let sticky = if letters.has(b'y') { letters.0.clone() } else { letters.0.clone().concat(cx, text!("y"))? };
    let splitter = species.construct(cx, &[regexp.clone().into(), sticky.into()])?;
    let pieces = Pieces::new(cx, limit)?;
    split_any(cx, &splitter, &subject, letters.unicode(), pieces)
}

/// One search does what a sticky try at each index would.
fn split_untouched(cx: &mut Context, mut search: Search<'_>, mut pieces: Pieces) -> Completion<Value> {
    let subject = search.subject;
    search.flags = search.flags.without(Flags::STICKY);
    if pieces.is_full() || (subject.is_empty() && search.find(cx, 0)?.is_some()) {
        return Ok(pieces.finish());
    }
    let (mut start, mut from) = (0, 0);
    while from < subject.len() && !pieces.is_full() {
        let Some(whole) = search.find(cx, from)?.filter(|whole| whole.start < subject.len()) else { break };
        if whole.end == start {
            from = search.step(from);
            continue;
        }
        pieces.push(subject.slice(start, whole.start));
        search.captures().iter().skip(1).for_each(|group| pieces.push(group_value(subject, group)));
        (start, from) = (whole.end, whole.end);
        cx.poll()?;
    }
    pieces.push(subject.slice(start, subject.len()));
    Ok(pieces.finish())
}

fn split_any(
    cx: &mut Context,
    splitter: &Object,
    subject: &JsString,
    unicode: bool,
    mut pieces: Pieces,
) -> Completion<Value> {
    if pieces.is_full() || (subject.is_empty() && exec_any(cx, splitter, subject)?.is_some()) {
        return Ok(pieces.finish());
    }
    let (mut start, mut at) = (0, 0);
    while at < subject.len() && !pieces.is_full() {
        cx.poll()?;
        splitter.set(cx, key!("lastIndex"), at)?;
        let result = exec_any(cx, splitter, subject)?;
        let end = match result {
            Some(_) => splitter.get(cx, key!("lastIndex"))?.to_length(cx)?.min(subject.len() as u64) as usize,
            None => start,
        };
        let Some(result) = result.filter(|_| end != start) else {
            at = if unicode { advance(subject.units(), at) } else { at + 1 };
            continue;
        };
        pieces.push(subject.slice(start, at));
        let length = if pieces.is_full() { 0 } else { result.length(cx)? };
        for group in 1..length {
            if pieces.is_full() {
                break;
            }
            pieces.push(result.get_index(cx, group)?);
            cx.poll()?;
        }
        (start, at) = (end, end);
    }
    pieces.push(subject.slice(start, subject.len()));
    Ok(pieces.finish())
}
