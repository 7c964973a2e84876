//! The instructions that the matcher runs.

use super::case::Folding;
use super::class::Class;
use super::next::{Next, SYMBOLS};
use super::tree::{Assertion, Target};

pub(super) struct Program {
    pub(super) code: Vec<Op>,
    pub(super) classes: Vec<Class>,
    pub(super) guards: Vec<Next>,
    pub(super) switches: Vec<[u32; SYMBOLS]>,
    pub(super) literals: Vec<u16>,
    /// The start and end of each group come first, and then the state of loops and lookarounds.
    pub(super) register_count: usize,
}

impl Program {
    pub(super) fn size(&self) -> usize {
        size_of_val(&self.code[..])
            + self.classes.iter().map(Class::size).sum::<usize>()
            + size_of_val(&self.guards[..])
            + size_of_val(&self.switches[..])
            + size_of_val(&self.literals[..])
    }
}

/// One instruction. Unless it says otherwise, it backtracks or goes on to the next.
///
/// `class`, `guard` and `table` index the tables of the [`Program`].
#[derive(Clone, Copy, Debug)]
pub(super) enum Op {
    Unit(u16),
    /// A slice of [`Program::literals`].
    Literal {
        start: u32,
        length: u32,
    },
    Class(u32),
    UnitBack(u16),
    ClassBack(u32),
    /// Takes as many members as it can, and never gives one back.
    PossessiveRun {
        class: u32,
        min: u32,
        max: u32,
    },
    /// Takes as many members as it can, and gives them back until `guard` admits the next unit.
    GreedyRun {
        class: u32,
        min: u32,
        max: u32,
        guard: u32,
    },
    /// Takes up to `max` members, pausing wherever `guard` admits the next unit.
    LazyRun {
        class: u32,
        max: u32,
        guard: u32,
    },
    /// Goes to `first`, and on failure to `second`. They are guarded by `guard` and `guard + 1`.
    Fork {
        first: u32,
        second: u32,
        guard: u32,
    },
    /// Goes to the first alternative that the next unit admits.
    Switch {
        table: u32,
    },
    Jump(u32),
    /// Puts the position into a register.
    Save(u32),
    /// Unsets the registers in a range.
    Clear {
        start: u32,
        end: u32,
    },
    ResetCounter(u32),
    Increment(u32),
    /// Goes to `body` below `min` turns, to `exit` at `max`, and in between on to the fork that follows.
    Count {
        counter: u32,
        min: u32,
        max: u32,
        body: u32,
        exit: u32,
    },
    /// Fails if the position is still that in `mark`.
    Advanced {
        mark: u32,
    },
    /// The same, once `counter` has reached `min`.
    AdvancedAfter {
        mark: u32,
        counter: u32,
        min: u32,
    },
    Assert(Assertion),
    /// A lookaround for one character.
    Peek {
        class: u32,
        behind: bool,
        negated: bool,
    },
    /// Notes the height of the stack in `register`, and the position in the one after it.
    EnterLook {
        register: u32,
    },
    /// Forgets the choices made since `EnterLook`, and returns to its position.
    AcceptLook {
        register: u32,
    },
    /// Undoes everything since `EnterLook`, and fails.
    RejectLook {
        register: u32,
    },
    Reference {
        target: Target,
        folding: Option<Folding>,
        backward: bool,
    },
    Fail,
    Match,
}
