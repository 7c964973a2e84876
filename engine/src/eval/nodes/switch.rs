//! `switch`.

use rustc_hash::FxHashMap;

use super::prelude::*;
use crate::value::number::as_exact_int;

/// Up to so many cases that fit no table are compared one by one.
const FEW_CASES: usize = 8;

/// Finds the statement at which a `switch` starts.
enum Cases {
    /// For each integer from `lowest` on.
    Integers {
        lowest: i32,
        starts: Box<[u32]>,
    },
    Strings(FxHashMap<JsString, u32>),
    /// Any mixture of numbers, strings, booleans, `null` and `undefined`.
    Constants(FxHashMap<Constant, u32>),
    Tests(Box<[(Expr, u32)]>, Parts),
}

/// A primitive in a form that is equal where `===` holds.
#[derive(PartialEq, Eq, Hash)]
enum Constant {
    String(JsString),
    Number(u64),
    Other(u64),
}

impl Constant {
    fn of(value: &Value) -> Option<Self> {
        if let Some(string) = value.as_string() {
            Some(Self::String(string.clone()))
        } else if let Some(number) = value.as_number() {
            (!number.is_nan()).then(|| Self::Number((number + 0.0).to_bits()))
        } else {
            value.as_box().is_none().then(|| Self::Other(value.bits()))
        }
    }
}

impl Cases {
    /// A table for the cases, if their tests are constants that allow one. Of two equal cases, the first counts.
    fn table(cases: &[(Op, u32)], default: u32) -> Option<Self> {
        let constant = |(test, start): &(Op, u32)| match test {
            Op::Constant(value) => Some((value.clone(), *start)),
            _ => None,
        };
        let cases: Vec<_> = cases.iter().rev().map(constant).collect::<Option<_>>()?;
        let integers: Option<Vec<_>> = cases.iter().map(|(test, start)| Some((test.as_int()?, *start))).collect();
        if let Some(integers) = integers {
            let (lowest, highest) = (integers.iter().min()?.0, integers.iter().max()?.0);
            let range = highest.abs_diff(lowest) as usize;
            if range < 256 + integers.len() * 8 {
                let mut starts = vec![default; range + 1];
                integers.iter().for_each(|&(case, start)| starts[case.abs_diff(lowest) as usize] = start);
                return Some(Self::Integers { lowest, starts: starts.into() });
            }
        }
        match cases.iter().map(|(test, start)| Some((test.as_string()?.clone(), *start))).collect() {
            Some(strings) if cases.len() > 2 => Some(Self::Strings(strings)),
            _ if cases.len() > FEW_CASES => {
                let constants = cases.iter().map(|(test, start)| Some((Constant::of(test)?, *start)));
                constants.collect::<Option<_>>().map(Self::Constants)
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn find(&self, cx: &mut Context, frame: Frame, subject: &Value) -> Completion<Option<u32>> {
        Ok(match self {
            Self::Integers { lowest, starts } => {
                let integer = subject.as_int().or_else(|| as_exact_int(subject.as_double()? + 0.0));
                integer.and_then(|integer| starts.get(integer.wrapping_sub(*lowest) as u32 as usize)).copied()
            }
            Self::Strings(starts) => subject.as_string().and_then(|string| starts.get(string)).copied(),
            Self::Constants(starts) => Constant::of(subject).and_then(|constant| starts.get(&constant)).copied(),
            Self::Tests(tests, parts) => {
                for (test, start) in &tests[parts.finished(frame)..] {
                    if test.evaluate(cx, frame)?.strictly_equals(subject) {
                        return Ok(Some(*start));
                    }
                }
                None
            }
        })
    }
}

impl Builder<'_> {
    fn cases(&mut self, switch: &tree::Switch, default: u32) -> Cases {
        let (mut cases, mut ends) = (Vec::new(), Vec::new());
        for (test, start) in switch.cases.iter().filter_map(|(test, start)| Some((test.as_ref()?, *start as u32))) {
            cases.push((self.expression(test), start));
            ends.push(self.points);
        }
        Cases::table(&cases, default).unwrap_or_else(|| {
            let tests = cases.into_iter().map(|(test, start)| (test.node(), start));
            Cases::Tests(tests.collect(), Parts::new(self.replay, ends))
        })
    }

    fn statements_of_cases(&mut self, switch: &tree::Switch) -> (Box<[Stmt]>, Parts) {
        let mut starts = switch.cases.iter().map(|(_, start)| *start).peekable();
        let (mut statements, mut ends) = (Vec::new(), Vec::new());
        for (index, statement) in switch.body.statements.iter().enumerate() {
            while starts.next_if_eq(&index).is_some() {
                self.start_case(&switch.body);
            }
            statements.push(self.body(statement));
            ends.push(self.points);
        }
        (statements.into(), Parts::new(self.replay, ends))
    }

    pub(super) fn switch(&mut self, switch: &tree::Switch, names: Vec<Name>) -> Stmt {
        let mut steps = Steps::default();
        let subject = self.expression(&switch.subject);
        let tests_suspend = switch.cases.iter().any(|(test, _)| test.as_ref().is_some_and(|test| test.suspends));
        let needs_slot = tests_suspend || switch.body.scope.is_some();
        let subject = if needs_slot { Op::Local(self.spill(&mut steps, subject)) } else { subject }.input();
        self.enter_cases(&mut steps, &switch.body);

        let end = switch.body.statements.len();
        let default = switch.cases.iter().find(|(test, _)| test.is_none()).map_or(end, |(_, start)| *start) as u32;
        let cases = self.cases(switch, default);
        let (replay, last_of_tests) = (self.replay, self.points);
        let ((statements, parts), exit) = self.breakable(names, |this| this.statements_of_cases(switch));
        let node = flowing(move |cx, frame| {
            // The tests could now choose another case, so a replay goes by its point alone.
            let start = if replay.target(frame) > last_of_tests {
                parts.finished(frame)
            } else {
                let subject = subject.evaluate(cx, frame)?;
                cases.find(cx, frame, &subject)?.unwrap_or(default) as usize
            };
            for statement in &statements[start..] {
                let flow = statement.execute(cx, frame)?;
                if !flow.is_normal() {
                    return Ok(if flow.goes_to(exit) { Flow::NORMAL } else { flow });
                }
            }
            Ok(Flow::NORMAL)
        });
        steps.push(self, node);
        self.leave_block(&switch.body);
        self.block_of(steps)
    }
}
