//! Follows declarations and uses of names, to find the clashes and each function's free names.
//!
//! Both wait on stacks until their scope closes, since a declaration may follow its uses. It mirrors `resolver.rs`.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use rustc_hash::FxHashMap;

use super::token::{Spelling, Token};
use super::{Sure, require};
use crate::Units;
use crate::syntax::outline::NameId;
use crate::syntax::text::Text;
use crate::syntax::tree::{Name, Span};

/// How a name is declared. Each is a bit, so that one byte holds all that a scope does with a name.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Declaration {
    Lexical = 1,
    /// A plain function in a sloppy block, which may be repeated.
    BlockFunction = 2,
    Var = 4,
    /// The `var` of a `for…of`, which may not redeclare a catch parameter.
    LoopVar = 8,
    Parameter = 16,
    CatchName = 32,
    /// What a function binds unless something else does: `this`, its own name, and the variable that Annex B gives a
    /// function in a block.
    Implicit = 64,
}

use Declaration::{BlockFunction, CatchName, Implicit, Lexical, LoopVar, Parameter, Var};

/// The declarations that end with their block.
const OF_BLOCK: u8 = Lexical as u8 | BlockFunction as u8 | CatchName as u8;
/// A further bit: the name is declared before the body, so the parameters' defaults see it.
const IN_HEAD: u8 = 128;

impl Declaration {
    fn clashes(self) -> u8 {
        match self {
            Lexical => OF_BLOCK | Var as u8 | LoopVar as u8 | Parameter as u8,
            BlockFunction => Lexical as u8 | CatchName as u8 | Var as u8 | LoopVar as u8,
            Var => Lexical as u8 | BlockFunction as u8,
            LoopVar => OF_BLOCK,
            Parameter => Lexical as u8,
            CatchName | Implicit => 0,
        }
    }
}

#[derive(Clone, Copy, Default)]
struct NameState {
    span: Span,
    /// Where it was last put among the uses. It may have left since.
    latest_use: u32,
    /// The closing that `declarations` belongs to.
    closing: u32,
    declarations: u8,
}

/// Where a scope starts on the stacks.
#[derive(Clone, Copy)]
pub(super) struct Level {
    first_use: u32,
    first_declaration: u32,
    block_declarations: u32,
    outer_first_use: u32,
}

pub(super) struct Bindings<'a> {
    text: Text<'a>,
    /// Scripts choose the names, so the hash is seeded.
    hasher: RandomState,
    table: HashTable<NameId>,
    /// Those that are not ASCII, which escapes can spell in several ways.
    rare_names: FxHashMap<Name, NameId>,
    names: Vec<NameState>,
    uses: Vec<NameId>,
    declarations: Vec<(NameId, Declaration)>,
    /// How many of the declarations end with their block.
    block_declarations: u32,
    /// That of the innermost scope.
    first_use: u32,
    closings: u32,
}

fn hash(hasher: &RandomState, units: Units<'_>) -> u64 {
    match units {
        Units::Latin1(bytes) => hasher.hash_one(bytes),
        Units::Utf16(units) => hasher.hash_one(units),
    }
}

impl<'a> Bindings<'a> {
    pub fn new(text: Text<'a>) -> Self {
        let mut names = Vec::with_capacity(64);
        names.resize(NameId::FIXED.len(), NameState::default());
        Self {
            text,
            hasher: RandomState::default(),
            table: HashTable::with_capacity(28),
            rare_names: FxHashMap::default(),
            names,
            uses: Vec::with_capacity(64),
            declarations: Vec::with_capacity(32),
            block_declarations: 0,
            first_use: 0,
            closings: 0,
        }
    }

    /// About the memory that it takes.
    pub fn bytes(&self) -> usize {
        2 * size_of_val(&*self.names) + size_of_val(&*self.uses) + size_of_val(&*self.declarations)
    }

    /// Where each name is first written.
    pub fn spans(&self) -> impl Iterator<Item = Span> {
        self.names.iter().map(|name| name.span)
    }

    #[inline]
    pub fn name(&mut self, Token { span, spelling, .. }: Token) -> NameId {
        if spelling != Spelling::Plain {
            return self.rare_name(span);
        }
        let Self { text, hasher, table, names, .. } = self;
        let units = text.slice(span);
        let spelling = |names: &[NameState], name: NameId| text.slice(names[name.index()].span);
        let code = hash(hasher, units);
        if let Some(&name) = table.find(code, |&name| spelling(names, name) == units) {
            return name;
        }
        let name = NameId(names.len() as u32);
        names.push(NameState { span, ..NameState::default() });
        table.insert_unique(code, name, |&name| hash(hasher, spelling(names, name)));
        name
    }

    #[cold]
    fn rare_name(&mut self, span: Span) -> NameId {
        *self.rare_names.entry(self.text.name(span)).or_insert_with(|| {
            self.names.push(NameState { span, ..NameState::default() });
            NameId(self.names.len() as u32 - 1)
        })
    }

    #[inline]
    pub fn refer(&mut self, name: NameId) {
        let latest = &mut self.names[name.index()].latest_use;
        if *latest < self.first_use || self.uses.get(*latest as usize) != Some(&name) {
            *latest = self.uses.len() as u32;
            self.uses.push(name);
        }
    }

    #[inline]
    pub fn declare(&mut self, name: NameId, declaration: Declaration) {
        self.block_declarations += u32::from(declaration as u8 & OF_BLOCK != 0);
        self.declarations.push((name, declaration));
    }

    pub fn declaration_count(&self) -> usize {
        self.declarations.len()
    }

    /// Notes that the variables declared since there were so many declarations are those of a `for…of`.
    pub fn make_loop_variables(&mut self, count: usize) {
        self.declarations[count..].iter_mut().for_each(|(_, declaration)| *declaration = LoopVar);
    }

    #[inline]
    pub fn use_count(&self) -> u32 {
        self.uses.len() as u32
    }

    /// Takes back the uses that were made since there were so many.
    pub fn forget_uses(&mut self, count: u32) {
        self.uses.truncate(count as usize);
    }

    /// The names that a scope has left unbound, just after it has closed.
    pub fn free(&self, level: Level) -> &[NameId] {
        &self.uses[level.first_use as usize..]
    }

    #[inline]
    pub fn open(&mut self) -> Level {
        let first_use = self.use_count();
        Level {
            first_use,
            first_declaration: self.declarations.len() as u32,
            block_declarations: self.block_declarations,
            outer_first_use: std::mem::replace(&mut self.first_use, first_use),
        }
    }

    #[inline]
    pub fn close_block(&mut self, level: Level) -> Sure {
        if self.block_declarations == level.block_declarations {
            self.first_use = level.outer_first_use;
            return Ok(());
        }
        self.close_catch(level, level)
    }

    /// Closes a block together with the parameter before it.
    pub fn close_catch(&mut self, head: Level, body: Level) -> Sure {
        self.mark_declarations(head, body)?;
        self.drop_bound_uses(head, body, OF_BLOCK);
        let first = head.first_declaration as usize;
        let mut kept = first;
        for index in first..self.declarations.len() {
            let (name, declaration) = self.declarations[index];
            let is_hidden = self.names[name.index()].declarations & (Lexical as u8 | BlockFunction as u8) != 0;
            let outside = match declaration {
                Var | LoopVar => declaration,
                BlockFunction => Implicit,
                Implicit if !is_hidden => Implicit,
                _ => continue,
            };
            self.declarations[kept] = (name, outside);
            kept += 1;
        }
        self.declarations.truncate(kept);
        Ok(())
    }

    /// Closes a function's parameters and its body.
    pub fn close_function(&mut self, head: Level, body: Level) -> Sure<Closed> {
        let repeats_parameter = self.mark_declarations(head, body)?;
        let uses_home = self.drop_bound_uses(head, body, u8::MAX);
        self.declarations.truncate(head.first_declaration as usize);
        Ok(Closed { repeats_parameter, uses_home })
    }

    /// Tells whether a parameter is repeated.
    fn mark_declarations(&mut self, head: Level, body: Level) -> Sure<bool> {
        self.closings += 1;
        self.block_declarations = head.block_declarations;
        let mut repeats_parameter = false;
        for (index, &(name, declaration)) in self.declarations.iter().enumerate().skip(head.first_declaration as usize)
        {
            let state = &mut self.names[name.index()];
            if state.closing != self.closings {
                state.closing = self.closings;
                state.declarations = 0;
            }
            require(state.declarations & declaration.clashes() == 0)?;
            repeats_parameter |= state.declarations & declaration as u8 == Parameter as u8;
            state.declarations |= declaration as u8 | if index < body.first_declaration as usize { IN_HEAD } else { 0 };
        }
        Ok(repeats_parameter)
    }

    /// Leaves one use of each name that the marked declarations do not bind. Tells whether they bind a use of `super`.
    fn drop_bound_uses(&mut self, head: Level, body: Level, binding: u8) -> bool {
        let (first, mut uses_home) = (head.first_use as usize, false);
        let mut kept = first;
        for index in first..self.uses.len() {
            let name = self.uses[index];
            let state = &mut self.names[name.index()];
            let visible = if index < body.first_use as usize { IN_HEAD } else { binding };
            let latest = state.latest_use as usize;
            if state.closing == self.closings && state.declarations & visible != 0 {
                uses_home |= name == NameId::FUNCTION;
            } else if !(first..kept).contains(&latest) || self.uses[latest] != name {
                state.latest_use = kept as u32;
                self.uses[kept] = name;
                kept += 1;
            }
        }
        self.uses.truncate(kept);
        self.first_use = head.outer_first_use;
        uses_home
    }
}

/// What a function turned out to do.
pub(super) struct Closed {
    pub repeats_parameter: bool,
    pub uses_home: bool,
}
