//! A stable sort whose comparison may throw, or contradict itself.
//!
//! It finds the runs that are already in order, lengthens the short ones by insertion, and merges neighbours. The
//! comparison always gets the later item first, as in V8, because scripts with a careless comparator rely on that.

use std::mem::{swap, take};

use crate::Completion;

const SHORTEST_RUN: usize = 32;

/// `precedes(later, earlier)` tells whether the two must change places. After an error, items may be missing.
pub(super) fn merge_sort<T: Default>(
    items: &mut [T],
    mut precedes: impl FnMut(&T, &T) -> Completion<bool>,
) -> Completion<()> {
    let mut starts = Vec::new();
    let mut spare = Vec::new();
    let mut end = 0;
    while end < items.len() {
        let mut start = end;
        end += make_run(&mut items[start..], &mut precedes)?;
        while let Some(earlier) = starts.pop_if(|earlier| end == items.len() || start - *earlier < (end - start) * 2) {
            merge(&mut items[earlier..end], start - earlier, &mut spare, &mut precedes)?;
            start = earlier;
        }
        if end < items.len() {
            starts.push(start);
        }
    }
    Ok(())
}

/// Puts some of the first items in order, and tells how many.
fn make_run<T>(items: &mut [T], precedes: &mut impl FnMut(&T, &T) -> Completion<bool>) -> Completion<usize> {
    if items.len() < 2 {
        return Ok(items.len());
    }
    let descends = precedes(&items[1], &items[0])?;
    let mut length = 2;
    while length < items.len() && precedes(&items[length], &items[length - 1])? == descends {
        length += 1;
    }
    if descends {
        items[..length].reverse();
    }
    while length < items.len().min(SHORTEST_RUN) {
        let (mut low, mut high) = (0, length);
        while low < high {
            let middle = low.midpoint(high);
            if precedes(&items[length], &items[middle])? { high = middle } else { low = middle + 1 }
        }
        items[low..=length].rotate_right(1);
        length += 1;
    }
    Ok(length)
}

/// Merges the runs before and from `middle`.
fn merge<T: Default>(
    items: &mut [T],
    middle: usize,
    spare: &mut Vec<T>,
    precedes: &mut impl FnMut(&T, &T) -> Completion<bool>,
) -> Completion<()> {
    if !precedes(&items[middle], &items[middle - 1])? {
        return Ok(());
    }
    spare.clear();
    spare.extend(items[..middle].iter_mut().map(take));
    let (mut next, mut right) = (0, middle);
    for left in spare {
        while right < items.len() && precedes(&items[right], left)? {
            items.swap(next, right);
            (next, right) = (next + 1, right + 1);
        }
        swap(&mut items[next], left);
        next += 1;
    }
    Ok(())
}
