//! Builds the scopes during the conversion: finds clashing declarations, and decides which bindings are captured.
//!
//! A scope's lexical names are declared as it opens, and its variables as they are met. Uses of a name wait on a list,
//! and a closing scope takes those made inside it off the lists of its own names, so each use is looked at once.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::error::{Parsed, fail};
use super::scope::{BindingKind, Scope, ScopeKind};
use super::tree::{FunctionKind, Identifier, Name, Span};
use crate::value::{JsString, text};

struct Open {
    scope: Rc<Scope>,
    /// Where each binding was declared, up to those that are added on closing.
    places: Vec<Span>,
    first_use: u32,
    sees_eval: bool,
    /// Whether `var` declarations stop here.
    holds_variables: bool,
}

struct Use {
    /// The use of the same name before this one; zero for none.
    previous: u32,
    /// How many functions are around it.
    depth: u32,
}

/// The names that the resolver itself binds.
pub(super) struct Implicit {
    pub this: Name,
    pub new_target: Name,
    pub function: Name,
    pub arguments: Name,
}

/// The declarations of a script or a sloppy `eval` that no scope of its own binds.
#[derive(Default)]
pub(super) struct Outer {
    pub vars: Vec<Identifier>,
    pub block_function_vars: Vec<Name>,
    pub lexicals: Vec<(Identifier, BindingKind)>,
    seen_vars: FxHashSet<Name>,
    seen_block_functions: FxHashSet<Name>,
    lexical_places: FxHashMap<Name, Span>,
}

pub(super) struct Resolver {
    open: Vec<Open>,
    uses: Vec<Use>,
    latest_use: FxHashMap<Name, u32>,
    depth: u32,
    pub implicit: Implicit,
    pub outer: Outer,
}

fn redeclared<T>(identifier: &Identifier, other: Span) -> Parsed<T> {
    let later = if other.start > identifier.span.start { other } else { identifier.span };
    fail(format!("Identifier '{}' has already been declared", identifier.name), later)
}

fn blocks_variable(kind: BindingKind) -> bool {
    matches!(kind, BindingKind::Let | BindingKind::Const | BindingKind::Import)
}

impl Resolver {
    pub fn new() -> Self {
        let (this, new_target) = (text!("%this"), text!("%new.target"));
        let (function, arguments) = (text!("%function"), text!("arguments"));
        Self {
            open: Vec::new(),
            uses: vec![Use { previous: 0, depth: 0 }],
            latest_use: FxHashMap::default(),
            depth: 0,
            implicit: Implicit { this, new_target, function, arguments },
            outer: Outer::default(),
        }
    }

    fn innermost(&self) -> &Open {
        self.open.last().expect("the outermost scope stays open until the end")
    }

    pub fn scope(&self) -> &Rc<Scope> {
        &self.innermost().scope
    }

    fn push(&mut self, scope: Scope, holds_variables: bool) -> Rc<Scope> {
        let scope = Rc::new(scope);
        let first_use = self.uses.len() as u32;
        self.open.push(Open { scope: scope.clone(), places: Vec::new(), first_use, sees_eval: false, holds_variables });
        scope
    }

    pub fn open_outermost(&mut self, kind: ScopeKind, caller: Option<Rc<Scope>>, strict: bool) -> Rc<Scope> {
        self.push(Scope::new(kind, caller), strict && kind != ScopeKind::Script)
    }

    /// Goes on inside a scope that has been closed, for a function that is parsed late.
    pub fn reopen(&mut self, scope: Rc<Scope>) {
        self.open.push(Open { scope, places: Vec::new(), first_use: 1, sees_eval: false, holds_variables: true });
    }

    pub fn open(&mut self, kind: ScopeKind) -> Rc<Scope> {
        self.push(Scope::new(kind, Some(self.scope().clone())), kind == ScopeKind::Body)
    }

    pub fn open_function(&mut self, kind: FunctionKind, has_body: bool) -> Rc<Scope> {
        let mut scope = Scope::new(ScopeKind::Function, Some(self.scope().clone()));
        scope.has_body = has_body;
        if kind != FunctionKind::Arrow {
            scope.home = Some(kind);
        }
        self.depth += 1;
        self.push(scope, true)
    }

    fn add(&mut self, level: usize, identifier: &Identifier, kind: BindingKind) {
        self.open[level].scope.add(identifier.name.clone(), kind);
        self.open[level].places.push(identifier.span);
    }

    fn find(&self, level: usize, name: &Name) -> Option<(BindingKind, Span)> {
        let open = &self.open[level];
        if open.scope.kind == ScopeKind::Script {
            return self.outer.lexical_places.get(name).map(|&place| (BindingKind::Let, place));
        }
        open.scope.find(name).map(|(position, binding)| (binding.kind, open.places[position]))
    }

    /// Declares a name in the innermost scope, where nothing else may have it.
    pub fn declare(&mut self, identifier: &Identifier, kind: BindingKind) -> Parsed<()> {
        let level = self.open.len() - 1;
        if let Some((_, other)) = self.find(level, &identifier.name) {
            return redeclared(identifier, other);
        }
        if self.scope().kind == ScopeKind::Script {
            self.outer.lexical_places.insert(identifier.name.clone(), identifier.span);
            self.outer.lexicals.push((identifier.clone(), kind));
        } else {
            self.add(level, identifier, kind);
        }
        Ok(())
    }

    pub fn declare_internal(&mut self, name: &str) -> Name {
        let identifier = Identifier { name: JsString::intern(name), span: Span::default() };
        if self.scope().find(&identifier.name).is_none() {
            self.add(self.open.len() - 1, &identifier, BindingKind::Internal);
        }
        identifier.name
    }

    /// Checks that the body of a function or a `catch` declares none of the parameters lexically.
    pub fn check_against_parameters(&self) -> Parsed<()> {
        let open = self.innermost();
        for (binding, &span) in open.scope.bindings().iter().zip(&open.places) {
            if let Some((_, other)) = self.find(self.open.len() - 2, &binding.name) {
                return redeclared(&Identifier { name: binding.name.clone(), span }, other);
            }
        }
        Ok(())
    }

    /// Follows a variable outwards from the scope below `from`. Gives the scope that will hold it, or `None` if it
    /// leaves the code being parsed; or else the place of a declaration in its way.
    fn hoist(&self, name: &Name, from: usize) -> Result<Option<usize>, Span> {
        for level in (0..from).rev() {
            match self.find(level, name) {
                Some((kind, place)) if blocks_variable(kind) => return Err(place),
                _ if self.open[level].holds_variables => return Ok(Some(level)),
                _ => {}
            }
        }
        // <https://tc39.es/ecma262/#sec-evaldeclarationinstantiation>
        for scope in self.open[0].scope.chain().skip(1) {
            let kind = scope.find(name).map(|(_, binding)| binding.kind);
            let is_parameter = matches!(kind, Some(BindingKind::Parameter | BindingKind::Arguments));
            if kind.is_some_and(blocks_variable) || (scope.has_body && is_parameter) {
                return Err(Span::default());
            }
            if matches!(scope.kind, ScopeKind::Function | ScopeKind::Body) {
                break;
            }
        }
        Ok(None)
    }

    /// Declares a `var`, or a function at the top of a function, script or `eval`.
    pub fn declare_variable(&mut self, identifier: &Identifier, is_function: bool) -> Parsed<()> {
        match self.hoist(&identifier.name, self.open.len()) {
            Err(other) => return redeclared(identifier, other),
            Ok(Some(level)) if self.find(level, &identifier.name).is_none() => {
                self.add(level, identifier, BindingKind::Var)
            }
            Ok(None) if !is_function && self.outer.seen_vars.insert(identifier.name.clone()) => {
                self.outer.vars.push(identifier.clone());
            }
            Ok(_) => {}
        }
        Ok(())
    }

    /// Gives a function in the innermost block a variable too, if it may have one.
    ///
    /// <https://tc39.es/ecma262/#sec-block-level-function-declarations-web-legacy-compatibility-semantics>
    pub fn declare_block_function_variable(&mut self, identifier: &Identifier, has_arguments: bool) -> bool {
        let name = &identifier.name;
        match self.hoist(name, self.open.len() - 1) {
            Err(_) => false,
            Ok(Some(level)) => {
                let function = level - usize::from(self.open[level].scope.kind == ScopeKind::Body);
                let is_parameter = matches!(self.find(function, name), Some((BindingKind::Parameter, _)));
                if is_parameter || (has_arguments && *name == self.implicit.arguments) {
                    return false;
                }
                if self.find(level, name).is_none() {
                    self.add(level, identifier, BindingKind::Var);
                }
                true
            }
            Ok(None) => {
                if self.outer.seen_block_functions.insert(name.clone()) {
                    self.outer.block_function_vars.push(name.clone());
                }
                true
            }
        }
    }

    pub fn refer(&mut self, name: &Name) {
        let (first_use, next) = (self.innermost().first_use, self.uses.len() as u32);
        let previous = match self.latest_use.get_mut(name) {
            Some(&mut latest) if latest >= first_use && self.uses[latest as usize].depth >= self.depth => return,
            Some(latest) => std::mem::replace(latest, next),
            None => self.latest_use.insert(name.clone(), next).unwrap_or(0),
        };
        self.uses.push(Use { previous, depth: self.depth });
    }

    pub fn refer_implicit(&mut self, pick: impl Fn(&Implicit) -> &Name) {
        self.refer(&pick(&self.implicit).clone());
    }

    pub fn refer_to_all_that_super_call_needs(&mut self) {
        self.refer_implicit(|names| &names.this);
        self.refer_implicit(|names| &names.new_target);
        self.refer_implicit(|names| &names.function);
    }

    pub fn note_direct_eval(&mut self, strict: bool) {
        self.refer_to_all_that_super_call_needs();
        self.refer_implicit(|names| &names.arguments);
        if let Some(open) = self.open.last_mut() {
            open.sees_eval = true;
        }
        if !strict && let Some(level) = self.open.iter().rposition(|open| open.holds_variables) {
            let identifier = Identifier { name: JsString::intern("%eval"), span: Span::default() };
            if self.find(level, &identifier.name).is_none() {
                self.add(level, &identifier, BindingKind::Internal);
            }
        }
    }

    /// Has the effect that a function would have had, if it had been converted here.
    pub fn note_deferred_function<'n>(&mut self, free_names: impl Iterator<Item = &'n Name>, sees_eval: bool) {
        self.depth += 1;
        free_names.for_each(|name| self.refer(name));
        self.depth -= 1;
        if let Some(open) = self.open.last_mut() {
            open.sees_eval |= sees_eval;
        }
    }

    fn is_used(&self, name: &Name) -> bool {
        self.latest_use.get(name).is_some_and(|&latest| latest >= self.innermost().first_use)
    }

    /// `may_map` is whether an arguments object would be mapped, and `hides_arguments` whether a function declared in
    /// this scope has that name.
    pub fn close_function(
        &mut self,
        kind: FunctionKind,
        own_name: Option<&Name>,
        may_map: bool,
        hides_arguments: bool,
    ) {
        let scope = self.scope().clone();
        let mut is_mapped = false;
        if kind != FunctionKind::Arrow {
            let Implicit { this, new_target, function, arguments } = &self.implicit;
            scope.add(this.clone(), BindingKind::Internal);
            for name in [new_target, function].into_iter().filter(|name| self.is_used(name)) {
                scope.add(name.clone(), BindingKind::Internal);
            }
            if kind != FunctionKind::ClassInitializer && !hides_arguments && self.is_used(arguments) {
                is_mapped = may_map;
                match scope.find(arguments) {
                    None => scope.add(arguments.clone(), BindingKind::Arguments),
                    Some((position, binding)) if binding.kind == BindingKind::Var => {
                        scope.bindings.borrow_mut()[position].kind = BindingKind::Arguments;
                    }
                    Some(_) => is_mapped = false,
                }
            }
        }
        if let Some(name) = own_name
            && (self.is_used(name) || self.innermost().sees_eval)
            && scope.find(name).is_none()
        {
            scope.add(name.clone(), BindingKind::OwnName);
        }
        self.finish_scope(is_mapped);
        self.depth -= 1;
    }

    pub fn close(&mut self) {
        self.finish_scope(false);
    }

    fn finish_scope(&mut self, captures_parameters: bool) {
        let Some(Open { scope, first_use, sees_eval, .. }) = self.open.pop() else { return };
        if let Some(parent) = self.open.last_mut() {
            parent.sees_eval |= sees_eval;
        }
        let captures_all =
            sees_eval || matches!(scope.kind, ScopeKind::Module | ScopeKind::ClassBody | ScopeKind::With);
        let mut bindings = scope.bindings.borrow_mut();
        for binding in bindings.iter_mut() {
            let mut is_captured = captures_all || (captures_parameters && binding.kind == BindingKind::Parameter);
            if let Some(latest) = self.latest_use.get_mut(&binding.name) {
                while *latest >= first_use {
                    let found = &self.uses[*latest as usize];
                    is_captured |= found.depth > self.depth;
                    *latest = found.previous;
                }
            }
            if is_captured {
                binding.cell = Some(scope.cells.replace(scope.cells() + 1));
            }
        }
        bindings.shrink_to_fit();
    }
}
