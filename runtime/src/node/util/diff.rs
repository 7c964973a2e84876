//! The shortest edit between two lists, by the greedy algorithm of Myers's "An O(ND) Difference Algorithm".
//!
//! Several edits may be as short, and scripts compare ours with Node's. The crates use the paper's linear-space form,
//! which chooses differently among them.

use espalier_engine::{Call, Completion, Context, Object, Value};

use crate::host::bytes;
use crate::host::declare::Method;

pub(crate) const NATIVES: &[Method] = &[("shortestEdit", 2, shortest_edit)];

/// For a diagonal of the next round: how far along the left list it starts, and whether a left item was taken for that.
fn entry(previous: &[usize], diagonal: usize) -> (usize, bool) {
    match (diagonal.checked_sub(1).map(|lower| previous[lower]), previous.get(diagonal)) {
        (Some(lower), upper) if upper.is_none_or(|&upper| lower >= upper) => (lower + 1, true),
        (_, upper) => (upper.copied().unwrap_or(0), false),
    }
}

/// Takes two `Uint32Array`s. Gives 1 for each item of the left alone, -1 for the right alone and 0 for both.
fn shortest_edit(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let items = |bytes: &[u8]| bytes.as_chunks::<4>().0.to_vec();
    let left = bytes::read(cx, call.arg(0), items)?;
    let right = bytes::read(cx, call.arg(1), items)?;
    // Round `n` has, for each count of left items among `n` edits, the furthest place reached in the left list.
    let mut rounds: Vec<Vec<usize>> = vec![Vec::new()];
    let mut diagonal = 'search: loop {
        let edits = rounds.len() - 1;
        cx.poll()?;
        cx.reserve(edits * edits * size_of::<usize>() / 2)?;
        let mut round = Vec::with_capacity(edits + 1);
        for diagonal in 0..=edits {
            let mut at = entry(&rounds[edits], diagonal).0;
            let across = |at: usize| at + edits - 2 * diagonal;
            while left.get(at).is_some_and(|item| right.get(across(at)) == Some(item)) {
                at += 1;
            }
            if at >= left.len() && across(at) >= right.len() {
                break 'search diagonal;
            }
            round.push(at);
        }
        rounds.push(round);
    };
    let mut sides = Vec::new();
    let mut at = left.len();
    for previous in rounds.iter().rev() {
        let (start, is_left) = entry(previous, diagonal);
        sides.extend(std::iter::repeat_n(0, at.saturating_sub(start)));
        if !previous.is_empty() {
            sides.push(if is_left { 1 } else { -1 });
        }
        at = start - usize::from(is_left);
        diagonal -= usize::from(is_left);
    }
    Ok(Object::new_array(cx, sides.into_iter().rev()).into())
}
