//! The report of a top-level `await` that can never settle.

use std::collections::HashMap;

use espalier_engine::{Module, Stall, Wait};

use super::excerpt::{Page, short_name};

/// More modules than this are counted, not named.
const MOST_NAMED: usize = 20;

fn name(module: &Module) -> String {
    short_name(module.source().name())
}

fn awaited(wait: &Wait) -> Option<&Module> {
    match wait {
        Wait::Dependency(module) => Some(module),
        Wait::Import { module, .. } => module.as_ref(),
        _ => None,
    }
}

pub(super) fn describe(page: &mut Page, stalls: &[Stall]) {
    page.heading("", "Error", "Detected unsettled top-level await: nothing is left to run that could settle it");
    let cycle = find_cycle(stalls);
    let culprits = || cycle.iter().map(|&index| &stalls[index]).chain(stalls);
    let import_site = |stall: &Stall| {
        stall
            .waits_for
            .iter()
            .find_map(|wait| if let Wait::Import { site, .. } = wait { Some(site.clone()) } else { None })
    };
    page.excerpt(culprits().find_map(|stall| stall.site.clone().or_else(|| import_site(stall))).as_slice());
    if let Some(first) = cycle.first() {
        let names: Vec<_> = cycle.iter().chain([first]).map(|&index| name(&stalls[index].module)).collect();
        page.note("help", &format!("these modules wait for each other in a cycle: {}", names.join(" -> ")));
    }
    for stall in stalls.iter().take(MOST_NAMED) {
        let waits: Vec<_> = stall
            .waits_for
            .iter()
            .filter_map(|wait| match wait {
                Wait::Import { specifier, .. } => Some(format!("awaits import('{specifier}')")),
                wait => awaited(wait).map(|module| format!("waits for its import {}", name(module))),
            })
            .collect();
        let why =
            if waits.is_empty() { "awaits a promise that nothing will settle".into() } else { waits.join(" and ") };
        let line = stall.site.as_ref().map(|site| format!(":{}", site.line())).unwrap_or_default();
        page.note("help", &format!("{}{line} {why}", name(&stall.module)));
    }
    if stalls.len() > MOST_NAMED {
        page.note("help", &format!("{} more modules wait", stalls.len() - MOST_NAMED));
    }
}

/// The indices of stalls that wait for each other in a ring, or none.
fn find_cycle(stalls: &[Stall]) -> Vec<usize> {
    let indices: HashMap<_, _> = stalls.iter().enumerate().map(|(index, stall)| (&stall.module, index)).collect();
    let (mut is_seen, mut is_on_path) = (vec![false; stalls.len()], vec![false; stalls.len()]);
    for start in (0..stalls.len()).rev() {
        let mut path = Vec::new();
        let mut next = Some(start);
        loop {
            match next {
                Some(index) if is_on_path[index] => {
                    return path.into_iter().map(|(index, _)| index).skip_while(|&other| other != index).collect();
                }
                Some(index) if !is_seen[index] => {
                    (is_seen[index], is_on_path[index]) = (true, true);
                    path.push((index, stalls[index].waits_for.iter()));
                }
                _ => {}
            }
            let Some((index, waits)) = path.last_mut() else { break };
            next = waits.find_map(|wait| indices.get(awaited(wait)?).copied());
            if next.is_none() {
                is_on_path[*index] = false;
                path.pop();
            }
        }
    }
    Vec::new()
}
