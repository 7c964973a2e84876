//! The backtracking matcher.

use std::ops::Range;

use super::Regex;
use super::captures::{Captures, UNSET};
use super::case::Folding;
use super::class::Class;
use super::next::{Next, symbol_at};
use super::program::Op;
use super::text::{Unit, char_after, char_before, splits_pair};
use super::tree::{Assertion, Target, UNBOUNDED};

/// The most entries that the backtrack stack may hold: 128 MB of them.
const MAX_STACK: usize = 1 << 23;
/// A stack that has grown past this is not kept for the next match.
const KEPT_STACK: usize = 1 << 14;
/// How much work, in steps and code units, is done between two polls.
const POLL_INTERVAL: usize = 1 << 16;

/// Why a search ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MatchError {
    /// The backtrack stack is full.
    StackOverflow,
    /// The poll asked to stop.
    Interrupted,
}

/// What to do on failure.
#[derive(Clone, Copy)]
enum Backtrack {
    Resume {
        pc: u32,
        at: u32,
    },
    Restore {
        register: u32,
        value: u32,
    },
    /// Shorten the greedy run at `pc`, which now ends at `at` and may not end before `shortest`.
    Shorten {
        pc: u32,
        at: u32,
        shortest: u32,
    },
    /// Lengthen the lazy run at `pc` by up to `left` characters.
    Lengthen {
        pc: u32,
        at: u32,
        left: u32,
    },
}

/// The working memory of searches, which is reused from one to the next.
#[derive(Default)]
pub(crate) struct Matcher {
    stack: Vec<Backtrack>,
    registers: Vec<u32>,
    /// Work done since the last poll.
    work: usize,
    captures: Vec<u32>,
}

impl Matcher {
    /// The groups of the latest search that succeeded.
    pub(crate) fn captures(&self) -> Captures<'_> {
        Captures(&self.captures)
    }

    /// Looks for the first match that starts at or after `from`, or with `sticky` just at `from`.
    ///
    /// A long search calls `poll` now and then, and stops when that returns true.
    pub(crate) fn find<U: Unit>(
        &mut self,
        regex: &Regex,
        text: &[U],
        from: usize,
        sticky: bool,
        poll: &mut dyn FnMut() -> bool,
    ) -> Result<bool, MatchError> {
        debug_assert!(text.len() < UNSET as usize);
        if from > text.len() {
            return Ok(false);
        }
        let from = from - usize::from(regex.unicode && splits_pair(text, from));
        let once = sticky || regex.start.anchored;
        let start = if regex.start.anywhere.has(symbol_at(text, from)) {
            Some(from)
        } else if once {
            None
        } else {
            candidate(regex, text, from + 1)
        };
        let Some(start) = start else { return Ok(false) };
        let result = self.search(regex, text, start, once, poll);
        self.stack.clear();
        if self.stack.capacity() > KEPT_STACK {
            self.stack = Vec::new();
        }
        result
    }

    fn search<U: Unit>(
        &mut self,
        regex: &Regex,
        text: &[U],
        mut start: usize,
        once: bool,
        poll: &mut dyn FnMut() -> bool,
    ) -> Result<bool, MatchError> {
        let program = &regex.program;
        let (code, classes, guards) = (&program.code[..], &program.classes[..], &program.guards[..]);
        let Self { stack, registers, work, captures } = self;
        registers.clear();
        registers.resize(program.register_count, UNSET);
        let registers = &mut registers[..];
        let first_start = start;
        // Whether a register was written with no entry to restore it.
        let mut dirty = false;
        let (mut pc, mut at) = (0, start);

        macro_rules! push {
            ($entry:expr) => {{
                if stack.len() == stack.capacity() {
                    grow(stack)?;
                }
                stack.push($entry);
            }};
        }
        macro_rules! set {
            ($register:expr, $value:expr) => {{
                let register = $register;
                let value = std::mem::replace(&mut registers[register as usize], $value);
                if stack.is_empty() {
                    dirty = true;
                } else {
                    push!(Backtrack::Restore { register, value });
                }
            }};
        }
        macro_rules! tick {
            () => {{
                *work += 1;
                if *work > POLL_INTERVAL {
                    *work = 0;
                    if poll() {
                        return Err(MatchError::Interrupted);
                    }
                }
            }};
        }

        loop {
            // Leaving this loop is failure.
            loop {
                let op = &code[pc];
                pc += 1;
                match *op {
                    Op::Unit(unit) => {
                        if text.get(at).is_none_or(|next| next.value() != u32::from(unit)) {
                            break;
                        }
                        at += 1;
                    }
                    Op::Literal { start, length } => {
                        let literal = &program.literals[start as usize..][..length as usize];
                        let Some(next) = text.get(at..at + literal.len()) else { break };
                        if !next.iter().zip(literal).all(|(a, &b)| a.value() == u32::from(b)) {
                            break;
                        }
                        at += literal.len();
                    }
                    Op::Class(class) => {
                        let Some(end) = classes[class as usize].step(text, at) else { break };
                        at = end;
                    }
                    Op::UnitBack(unit) => {
                        if at == 0 || text[at - 1].value() != u32::from(unit) {
                            break;
                        }
                        at -= 1;
                    }
                    Op::ClassBack(class) => {
                        let Some(start) = classes[class as usize].step_back(text, at) else { break };
                        at = start;
                    }
                    Op::PossessiveRun { class, min, max } => {
                        let Some((_, end)) = classes[class as usize].run(text, at, min, max) else {
                            *work += text.len().min(min as usize);
                            break;
                        };
                        *work += end - at;
                        at = end;
                    }
                    Op::GreedyRun { class, min, max, guard } => {
                        let class = &classes[class as usize];
                        let Some((shortest, longest)) = class.run(text, at, min, max) else {
                            *work += text.len().min(min as usize);
                            break;
                        };
                        *work += longest - at;
                        let Some(end) = last_end(text, shortest, longest, class, &guards[guard as usize]) else {
                            break;
                        };
                        at = end;
                        if at > shortest {
                            push!(Backtrack::Shorten { pc: pc as u32 - 1, at: at as u32, shortest: shortest as u32 });
                        }
                    }
                    Op::LazyRun { class, max, guard } => {
                        let (class, guard) = (&classes[class as usize], &guards[guard as usize]);
                        let Some((end, left)) = first_end(text, at, max, class, guard, work) else { break };
                        at = end;
                        if left > 0 {
                            push!(Backtrack::Lengthen { pc: pc as u32 - 1, at: at as u32, left });
                        }
                    }
                    Op::Fork { first, second, guard } => {
                        let symbol = symbol_at(text, at);
                        let guards = &guards[guard as usize..guard as usize + 2];
                        *work += 1;
                        if guards[0].has(symbol) {
                            if guards[1].has(symbol) {
                                push!(Backtrack::Resume { pc: second, at: at as u32 });
                            }
                            pc = first as usize;
                        } else if guards[1].has(symbol) {
                            pc = second as usize;
                        } else {
                            break;
                        }
                    }
                    Op::Switch { table } => pc = program.switches[table as usize][symbol_at(text, at)] as usize,
                    Op::Jump(target) => pc = target as usize,
                    Op::Save(register) => set!(register, at as u32),
                    Op::Clear { start, end } => {
                        for register in start..end {
                            if registers[register as usize] != UNSET {
                                set!(register, UNSET);
                            }
                        }
                        *work += (end - start) as usize;
                    }
                    Op::ResetCounter(counter) => set!(counter, 0),
                    Op::Increment(counter) => {
                        let turns = registers[counter as usize].saturating_add(1);
                        set!(counter, turns);
                    }
                    Op::Count { counter, min, max, body, exit } => {
                        tick!();
                        let turns = registers[counter as usize];
                        if turns < min {
                            pc = body as usize;
                        } else if turns >= max {
                            pc = exit as usize;
                        }
                    }
                    Op::Advanced { mark } => {
                        if registers[mark as usize] as usize == at {
                            break;
                        }
                    }
                    Op::AdvancedAfter { mark, counter, min } => {
                        if registers[mark as usize] as usize == at && registers[counter as usize] >= min {
                            break;
                        }
                    }
                    Op::Assert(assertion) => {
                        if !holds(assertion, text, at) {
                            break;
                        }
                    }
                    Op::Peek { class, behind, negated } => {
                        let class = &classes[class as usize];
                        if if behind { class.step_back(text, at) } else { class.step(text, at) }.is_some() == negated {
                            break;
                        }
                    }
                    // Nothing backtracks into a lookaround that has ended, so its registers need no restoring.
                    Op::EnterLook { register } => {
                        registers[register as usize] = stack.len() as u32;
                        registers[register as usize + 1] = at as u32;
                    }
                    Op::AcceptLook { register } => {
                        tick!();
                        drop_choices(stack, registers[register as usize] as usize);
                        at = registers[register as usize + 1] as usize;
                    }
                    Op::RejectLook { register } => {
                        unwind(stack, registers[register as usize] as usize, registers);
                        break;
                    }
                    Op::Reference { target, folding, backward } => {
                        if let Some(group) = referent(regex, Captures(registers), target) {
                            *work += group.len();
                            let Some(end) = repeats(text, group, at, folding, backward) else { break };
                            if regex.unicode && splits_pair(text, end) {
                                break;
                            }
                            at = end;
                        }
                    }
                    Op::Fail => break,
                    Op::Match => {
                        (registers[0], registers[1]) = (start as u32, at as u32);
                        captures.clear();
                        captures.extend(registers[..2 * regex.group_count].iter().copied());
                        return Ok(true);
                    }
                }
            }

            tick!();
            (pc, at) = loop {
                match stack.pop() {
                    Some(Backtrack::Resume { pc, at }) => break (pc as usize, at as usize),
                    Some(Backtrack::Restore { register, value }) => registers[register as usize] = value,
                    Some(Backtrack::Shorten { pc, at, shortest }) => {
                        let Op::GreedyRun { class, guard, .. } = code[pc as usize] else { continue };
                        let (class, guard) = (&classes[class as usize], &guards[guard as usize]);
                        let Some(end) = last_end(text, shortest as usize, at as usize - 1, class, guard) else {
                            continue;
                        };
                        if end > shortest as usize {
                            stack.push(Backtrack::Shorten { pc, at: end as u32, shortest });
                        }
                        break (pc as usize + 1, end);
                    }
                    Some(Backtrack::Lengthen { pc, at, left }) => {
                        let Op::LazyRun { class, guard, .. } = code[pc as usize] else { continue };
                        let (class, guard) = (&classes[class as usize], &guards[guard as usize]);
                        let Some(at) = class.step(text, at as usize) else { continue };
                        let Some((end, left)) = first_end(text, at, left - 1, class, guard, work) else { continue };
                        if left > 0 {
                            stack.push(Backtrack::Lengthen { pc, at: end as u32, left });
                        }
                        break (pc as usize + 1, end);
                    }
                    None => {
                        if once || (start == first_start && regex.start.rules_out(&text[start..])) {
                            return Ok(false);
                        }
                        if let Some(class) = regex.start.leading_run {
                            start = classes[class as usize].run(text, start, 0, UNBOUNDED).map_or(start, |run| run.1);
                        }
                        let Some(next) = candidate(regex, text, start + 1) else { return Ok(false) };
                        start = next;
                        if std::mem::take(&mut dirty) {
                            registers.fill(UNSET);
                        }
                        break (0, start);
                    }
                }
            };
        }
    }
}

#[inline(always)]
fn candidate<U: Unit>(regex: &Regex, text: &[U], mut from: usize) -> Option<usize> {
    loop {
        let start = regex.start.candidate(text, from)?;
        if !(regex.unicode && splits_pair(text, start)) {
            return Some(start);
        }
        from = start + 1;
    }
}

#[cold]
fn grow(stack: &mut Vec<Backtrack>) -> Result<(), MatchError> {
    if stack.len() >= MAX_STACK {
        return Err(MatchError::StackOverflow);
    }
    stack.try_reserve_exact(stack.len().max(64)).map_err(|_| MatchError::StackOverflow)
}

/// The last place from `shortest` to `longest` at which a run may end.
#[inline(always)]
fn last_end<U: Unit>(text: &[U], shortest: usize, longest: usize, class: &Class, guard: &Next) -> Option<usize> {
    let mut end = longest;
    while !guard.has(symbol_at(text, end)) || (class.pairs && splits_pair(text, end)) {
        if end <= shortest {
            return None;
        }
        end -= 1;
    }
    Some(end)
}

/// The first place at which a run may end if it takes up to `left` more characters, and how many it has left then.
#[inline(always)]
fn first_end<U: Unit>(
    text: &[U],
    start: usize,
    mut left: u32,
    class: &Class,
    guard: &Next,
    work: &mut usize,
) -> Option<(usize, u32)> {
    let mut at = start;
    let found = loop {
        if guard.has(symbol_at(text, at)) {
            break true;
        }
        match class.step(text, at) {
            Some(end) if left > 0 => (at, left) = (end, left - 1),
            _ => break false,
        }
    };
    *work += at - start;
    found.then_some((at, left))
}

/// Removes the choices above `height`, and keeps what restores the captures made there.
fn drop_choices(stack: &mut Vec<Backtrack>, height: usize) {
    let mut kept = height;
    for index in height..stack.len() {
        if matches!(stack[index], Backtrack::Restore { .. }) {
            stack[kept] = stack[index];
            kept += 1;
        }
    }
    stack.truncate(kept);
}

fn unwind(stack: &mut Vec<Backtrack>, height: usize, registers: &mut [u32]) {
    for entry in stack.drain(height..).rev() {
        if let Backtrack::Restore { register, value } = entry {
            registers[register as usize] = value;
        }
    }
}

#[inline(always)]
fn holds<U: Unit>(assertion: Assertion, text: &[U], at: usize) -> bool {
    let before = || text.get(at.wrapping_sub(1)).map(|unit| unit.value());
    let after = || text.get(at).map(|unit| unit.value());
    let ends_line = |unit| matches!(unit, None | Some(0x0A | 0x0D | 0x2028 | 0x2029));
    match assertion {
        Assertion::TextStart => at == 0,
        Assertion::TextEnd => at == text.len(),
        Assertion::LineStart => ends_line(before()),
        Assertion::LineEnd => ends_line(after()),
        Assertion::WordBoundary { negated, folded } => {
            let is_word = |unit| match unit {
                Some(0x30..=0x39 | 0x41..=0x5A | 0x5F | 0x61..=0x7A) => true,
                Some(0x17F | 0x212A) => folded,
                _ => false,
            };
            (is_word(before()) != is_word(after())) != negated
        }
    }
}

fn referent(regex: &Regex, captures: Captures<'_>, target: Target) -> Option<Range<usize>> {
    captures.get(match target {
        Target::Group(group) => group as usize,
        Target::Name(name) => captures.participant(&regex.names[name as usize].groups)?,
    })
}

/// The far end of a repetition of `group` that starts at `at`, or with `backward` ends there.
#[inline(never)]
fn repeats<U: Unit>(
    text: &[U],
    group: Range<usize>,
    mut at: usize,
    folding: Option<Folding>,
    backward: bool,
) -> Option<usize> {
    let original = text.get(group)?;
    let Some(folding) = folding else {
        let start = if backward { at.checked_sub(original.len())? } else { at };
        let end = start + original.len();
        return (text.get(start..end)? == original).then_some(if backward { start } else { end });
    };
    let read = if backward { char_before::<U> } else { char_after::<U> };
    let pairs = folding == Folding::Unicode;
    let mut index = if backward { original.len() } else { 0 };
    while let Some((expected, next_index)) = read(original, index, pairs) {
        let (found, next) = read(text, at, pairs)?;
        if found != expected && folding.canonicalize(found) != folding.canonicalize(expected) {
            return None;
        }
        (index, at) = (next_index, next);
    }
    Some(at)
}
