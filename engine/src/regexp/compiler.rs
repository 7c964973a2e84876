//! A [`Tree`] to a [`Program`].

use std::collections::HashMap;
use std::ops::Range;

use super::charset::CharSet;
use super::class::Class;
use super::next::{Next, SYMBOLS, Summary};
use super::program::{Op, Program};
use super::text::push_point;
use super::tree::{Node, NodeId, Repeat, Tree, UNBOUNDED};

/// From this many alternatives on, a jump table is worth its kilobyte.
const SWITCH_THRESHOLD: usize = 4;
/// A bound on the memory that jump tables take in one pattern.
const MAX_SWITCHES: usize = 256;

pub(super) fn compile(tree: &Tree, summaries: &[Summary]) -> Program {
    let program = Program {
        code: Vec::new(),
        classes: tree.sets.iter().map(|set| Class::new(set.clone(), tree.unicode)).collect(),
        guards: Vec::new(),
        switches: Vec::new(),
        literals: Vec::new(),
        register_count: 2 * tree.group_count as usize,
    };
    let mut compiler =
        Compiler { tree, summaries, program, steps: Vec::new(), labels: Vec::new(), char_classes: HashMap::new() };
    let failure = compiler.label();
    debug_assert_eq!(failure, FAILURE);
    compiler.steps.extend([Step::Node(tree.root, Flow::FORWARD), Step::Op(Op::Match)]);
    compiler.steps.extend([Step::Label(FAILURE), Step::Op(Op::Fail)]);
    compiler.steps.reverse();
    while let Some(step) = compiler.steps.pop() {
        match step {
            Step::Op(op) => compiler.program.code.push(op),
            Step::Label(label) => compiler.labels[label as usize] = compiler.program.code.len() as u32,
            Step::Node(node, flow) => {
                let base = compiler.steps.len();
                compiler.expand(node, flow);
                compiler.steps[base..].reverse();
            }
        }
    }
    compiler.link()
}

/// A place in the code. Instructions hold labels until [`Compiler::link`] turns them into addresses.
type Label = u32;

const FAILURE: Label = 0;

enum Step {
    Node(NodeId, Flow),
    Op(Op),
    Label(Label),
}

/// How a node is matched.
#[derive(Clone, Copy)]
struct Flow {
    backward: bool,
    /// What must come next after the node, for the match to succeed.
    follow: Next,
}

impl Flow {
    const FORWARD: Self = Self { backward: false, follow: Next::ANY };
    const BACKWARD: Self = Self { backward: true, follow: Next::ANY };
}

struct Compiler<'a> {
    tree: &'a Tree,
    summaries: &'a [Summary],
    program: Program,
    /// The work that is left, last first. Expanding a node appends its steps in order, and they are then reversed.
    steps: Vec<Step>,
    labels: Vec<u32>,
    char_classes: HashMap<u32, u32>,
}

impl Compiler<'_> {
    fn expand(&mut self, node: NodeId, flow: Flow) {
        match self.tree.nodes[node] {
            Node::Char(_) => self.sequence(&[node], flow),
            Node::Set(class) => self.op(if flow.backward { Op::ClassBack(class) } else { Op::Class(class) }),
            Node::Sequence(ref terms) => self.sequence(terms, flow),
            Node::Alternatives(ref list) => self.alternatives(list, flow, None),
            Node::Capture { group, body } => {
                let backward = u32::from(flow.backward);
                self.op(Op::Save(2 * group + backward));
                self.steps.push(Step::Node(body, flow));
                self.op(Op::Save(2 * group + 1 - backward));
            }
            Node::Look { behind, negated, body } => self.look(body, behind, negated),
            Node::Repeat(ref repeat) => self.repeat(repeat, flow),
            Node::Assertion(assertion) => self.op(Op::Assert(assertion)),
            Node::Reference { target, folding } => self.op(Op::Reference { target, folding, backward: flow.backward }),
        }
    }

    /// What must come next before `node`. Nothing is known when matching backwards.
    fn before(&self, node: NodeId, flow: Flow) -> Next {
        if flow.backward { Next::ANY } else { self.summaries[node].before(flow.follow) }
    }

    fn sequence(&mut self, terms: &[NodeId], mut flow: Flow) {
        let nodes = &self.tree.nodes;
        let is_char = |term: &NodeId| matches!(nodes[*term], Node::Char(_));
        let base = self.steps.len();
        for chunk in terms.chunk_by(|a, b| is_char(a) && is_char(b)).rev() {
            let mut units = Vec::new();
            for &term in chunk {
                if let Node::Char(char) = nodes[term] {
                    push_point(&mut units, char);
                }
            }
            match units[..] {
                [] => self.steps.push(Step::Node(chunk[0], flow)),
                _ if flow.backward => units.iter().rev().for_each(|&unit| self.op(Op::UnitBack(unit))),
                [unit] => self.op(Op::Unit(unit)),
                _ => {
                    self.op(Op::Literal { start: self.program.literals.len() as u32, length: units.len() as u32 });
                    self.program.literals.extend(units);
                }
            }
            flow.follow = self.before(chunk[0], flow);
        }
        if !flow.backward {
            self.steps[base..].reverse();
        }
    }

    /// The alternative `run`, which is one character, takes as many of them as there are.
    fn alternatives(&mut self, list: &[NodeId], flow: Flow, run: Option<NodeId>) {
        let guards: Vec<_> = list.iter().map(|&one| self.before(one, flow)).collect();
        let mut later = vec![Next::NONE; list.len()];
        for index in (1..list.len()).rev() {
            later[index - 1] = later[index] | guards[index];
        }
        let entries: Vec<_> = list.iter().map(|_| self.label()).collect();
        let bodies: Vec<_> = list.iter().map(|_| self.label()).collect();
        if list.len() >= SWITCH_THRESHOLD && !flow.backward && self.program.switches.len() < MAX_SWITCHES {
            let (mut table, mut taken) = ([FAILURE; SYMBOLS], Next::NONE);
            for (index, guard) in guards.iter().enumerate() {
                for symbol in guard.without(taken).symbols() {
                    table[symbol] = if later[index].has(symbol) { entries[index] } else { bodies[index] };
                }
                taken = taken | *guard;
            }
            self.op(Op::Switch { table: self.program.switches.len() as u32 });
            self.program.switches.push(table);
        }
        let end = self.label();
        for (index, &one) in list.iter().enumerate() {
            self.bind(entries[index]);
            let next = entries.get(index + 1);
            if let Some(&next) = next {
                self.fork((bodies[index], guards[index]), (next, later[index]), true);
            }
            self.bind(bodies[index]);
            match run.filter(|&run| run == one).and_then(|run| self.class_of(run)) {
                Some(class) => self.op(Op::PossessiveRun { class, min: 1, max: UNBOUNDED }),
                None => self.steps.push(Step::Node(one, flow)),
            }
            if next.is_some() {
                self.op(Op::Jump(end));
            }
        }
        self.bind(end);
    }

    fn look(&mut self, body: NodeId, behind: bool, negated: bool) {
        if let Some(class) = self.class_of(body) {
            return self.op(Op::Peek { class, behind, negated });
        }
        let flow = if behind { Flow::BACKWARD } else { Flow::FORWARD };
        let register = self.registers(2);
        self.op(Op::EnterLook { register });
        if negated {
            let (start, end) = (self.label(), self.label());
            self.fork((start, self.before(body, flow)), (end, Next::ANY), true);
            self.steps.extend([Step::Label(start), Step::Node(body, flow)]);
            self.steps.extend([Step::Op(Op::RejectLook { register }), Step::Label(end)]);
        } else {
            self.steps.extend([Step::Node(body, flow), Step::Op(Op::AcceptLook { register })]);
        }
    }

    fn repeat(&mut self, repeat: &Repeat, flow: Flow) {
        let Repeat { body, min, max, .. } = *repeat;
        let always_empty = self.summaries[body].always_empty;
        if max == 0 || (always_empty && min == 0) {
            return;
        }
        if always_empty || (min, max) == (1, 1) {
            return self.steps.push(Step::Node(body, flow));
        }
        if !flow.backward
            && let Some(class) = self.class_of(body)
        {
            return self.run(class, repeat, flow.follow);
        }
        self.general_loop(repeat, flow);
    }

    /// A loop over one character, which needs at most one entry on the stack.
    fn run(&mut self, class: u32, repeat: &Repeat, follow: Next) {
        let Repeat { body, min, max, greedy, .. } = *repeat;
        if min == max || !self.summaries[body].consumes.overlaps(follow) {
            return self.op(Op::PossessiveRun { class, min, max });
        }
        let guard = self.guard(follow);
        if greedy {
            return self.op(Op::GreedyRun { class, min, max, guard });
        }
        if min > 0 {
            self.op(Op::PossessiveRun { class, min, max: min });
        }
        self.op(Op::LazyRun { class, max: max - min, guard });
    }

    fn general_loop(&mut self, repeat: &Repeat, flow: Flow) {
        let Repeat { body, min, max, greedy, .. } = *repeat;
        let summary = self.summaries[body];
        let follow = if max == 1 { flow.follow } else { flow.follow | summary.consumes };
        let inner = Flow { follow, ..flow };
        let (head, start, exit) = (self.label(), self.label(), self.label());
        let (again, leave) = ((start, self.before(body, inner)), (exit, flow.follow));
        let counted = min > 1 || (max > 1 && max != UNBOUNDED) || (min == 1 && summary.may_be_empty);
        let counter = counted.then(|| self.registers(1));
        let mark = summary.may_be_empty.then(|| self.registers(1));

        if let Some(counter) = counter {
            self.steps.extend([Step::Op(Op::ResetCounter(counter)), Step::Label(head)]);
            self.op(Op::Count { counter, min, max, body: start, exit });
        }
        if counted || min == 0 {
            self.fork(again, leave, greedy);
        }
        self.bind(start);
        self.steps.extend(mark.map(|mark| Step::Op(Op::Save(mark))));
        let stale = self.stale_groups(repeat);
        if !stale.is_empty() {
            self.op(Op::Clear { start: 2 * stale.start, end: 2 * stale.end });
        }
        match &self.tree.nodes[body] {
            Node::Alternatives(list) if max == UNBOUNDED && !counted && mark.is_none() && !flow.backward => {
                self.alternatives(list, inner, self.forced_alternative(list, flow.follow));
            }
            _ => self.steps.push(Step::Node(body, inner)),
        }
        match (mark, counter) {
            (Some(mark), Some(counter)) => self.op(Op::AdvancedAfter { mark, counter, min }),
            (Some(mark), None) => self.op(Op::Advanced { mark }),
            (None, _) => {}
        }
        if let Some(counter) = counter {
            self.steps.extend([Step::Op(Op::Increment(counter)), Step::Op(Op::Jump(head))]);
        } else if max > 1 {
            self.fork(again, leave, greedy);
        }
        self.bind(exit);
    }

    /// The groups in which one turn of a loop could see, or leave standing, what the turn before it captured.
    fn stale_groups(&self, repeat: &Repeat) -> Range<u32> {
        match self.tree.nodes[repeat.body] {
            _ if repeat.max == 1 => 0..0,
            Node::Capture { .. } if !self.tree.has_references => repeat.groups.start + 1..repeat.groups.end,
            _ => repeat.groups.clone(),
        }
    }

    /// In a loop such as `(?:[^"\\]|\\.)*"`, the one-character alternative that is the only way on when it fits.
    fn forced_alternative(&self, list: &[NodeId], follow: Next) -> Option<NodeId> {
        let index = list.iter().position(|&one| matches!(self.tree.nodes[one], Node::Set(_)))?;
        let others = list[..index].iter().chain(&list[index + 1..]);
        let rivals = others.fold(follow, |rivals, &other| rivals | self.summaries[other].consumes);
        (!self.summaries[list[index]].consumes.overlaps(rivals)).then_some(list[index])
    }

    /// The class of a node that is one character.
    fn class_of(&mut self, node: NodeId) -> Option<u32> {
        match self.tree.nodes[node] {
            Node::Set(class) => Some(class),
            Node::Char(char) => Some(*self.char_classes.entry(char).or_insert_with(|| {
                self.program.classes.push(Class::new(CharSet::single(char), self.tree.unicode));
                self.program.classes.len() as u32 - 1
            })),
            _ => None,
        }
    }

    fn fork(&mut self, a: (Label, Next), b: (Label, Next), in_order: bool) {
        let (first, second) = if in_order { (a, b) } else { (b, a) };
        let guard = self.guard(first.1);
        self.guard(second.1);
        self.op(Op::Fork { first: first.0, second: second.0, guard });
    }

    fn guard(&mut self, next: Next) -> u32 {
        self.program.guards.push(next);
        self.program.guards.len() as u32 - 1
    }

    fn registers(&mut self, count: usize) -> u32 {
        self.program.register_count += count;
        (self.program.register_count - count) as u32
    }

    fn op(&mut self, op: Op) {
        self.steps.push(Step::Op(op));
    }

    fn label(&mut self) -> Label {
        self.labels.push(0);
        self.labels.len() as Label - 1
    }

    fn bind(&mut self, label: Label) {
        self.steps.push(Step::Label(label));
    }

    fn link(self) -> Program {
        let Self { mut program, labels, .. } = self;
        let resolve = |label: &mut u32| *label = labels[*label as usize];
        program.switches.iter_mut().flatten().for_each(resolve);
        let code = &mut program.code;
        for op in code.iter_mut() {
            match op {
                Op::Jump(target) => resolve(target),
                Op::Fork { first: a, second: b, .. } | Op::Count { body: a, exit: b, .. } => {
                    resolve(a);
                    resolve(b);
                }
                _ => {}
            }
        }
        // An instruction that never falls through can stand in for a jump to it.
        for index in (0..code.len()).rev() {
            if let Op::Jump(target) = code[index]
                && let op @ (Op::Jump(_) | Op::Fork { .. } | Op::Switch { .. } | Op::Match) = code[target as usize]
            {
                code[index] = op;
            }
        }
        program
    }
}
