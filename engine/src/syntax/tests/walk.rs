//! Walks a whole tree as the evaluator would, and asserts what the evaluator relies on.

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::syntax::scope::{Scope, ScopeKind};
use crate::syntax::tree::*;
use crate::value::JsString;

#[derive(Default)]
pub struct Walk {
    scope: Option<Rc<Scope>>,
    suspensions: u32,
    pub expressions: Vec<Span>,
    /// The name (`?` if it comes from a key) and the span of each function.
    pub functions: Vec<(String, Span)>,
    /// The length of each function, whether it has a home, and its free names: for a deferred one, as recognised.
    pub summaries: Vec<(u32, bool, BTreeSet<Name>)>,
    /// Each string, array and object, with its [form](super::literals) if its tree is only data.
    pub literals: Vec<(Span, Option<String>)>,
    /// The literals that have no tree.
    pub data: Vec<Span>,
    /// How many of the functions were deferred.
    pub deferred: usize,
    /// In the order in which they are entered.
    pub scopes: Vec<Rc<Scope>>,
    /// The functions around the present place, with the free names that they have shown so far.
    open_functions: Vec<(Rc<Scope>, BTreeSet<Name>)>,
    failure: Option<String>,
}

impl Walk {
    pub fn of(body: &Block) -> Self {
        Self::try_of(body).unwrap()
    }

    /// It parses each deferred function, and fails if one cannot be.
    pub fn try_of(body: &Block) -> Result<Self, String> {
        let mut walk = Self::default();
        walk.block(body);
        walk.failure.take().map_or(Ok(walk), Err)
    }

    fn inside(&mut self, scope: Option<&Rc<Scope>>, work: impl FnOnce(&mut Self)) {
        let Some(scope) = scope else { return work(self) };
        assert_eq!(scope.parent.as_ref().map(Rc::as_ptr), self.scope.as_ref().map(Rc::as_ptr));
        let cells = scope.bindings().iter().filter_map(|binding| binding.cell).collect::<Vec<_>>();
        assert!(cells.into_iter().eq(0..scope.cells()));
        self.scopes.push(scope.clone());
        let outer = self.scope.replace(scope.clone());
        work(self);
        self.scope = outer;
    }

    fn resolve(&mut self, name: &Name) {
        let mut has_left_function = false;
        for scope in self.scope.iter().flat_map(|scope| scope.chain()) {
            if let Some((_, binding)) = scope.find(name) {
                if binding.cell.is_none() && has_left_function {
                    self.failure = Some(format!("{name} is not captured"));
                }
                return;
            }
            let left = self.open_functions.iter_mut().rfind(|(own, _)| std::ptr::eq(&**own, scope));
            if let Some((_, free)) = left.filter(|_| !name.to_string().starts_with('#')) {
                free.insert(name.clone());
            }
            has_left_function |= scope.kind == ScopeKind::Function;
        }
    }

    fn block(&mut self, block: &Block) {
        self.inside(block.scope.as_ref(), |walk| {
            block.functions.iter().for_each(|(_, function)| walk.function(function));
            block.statements.iter().for_each(|statement| walk.statement(statement));
        });
    }

    fn function(&mut self, function: &Function) {
        let name = if let FunctionName::Known(name) = &function.name { name.to_string() } else { "?".into() };
        self.functions.push((name, function.span));
        let parse = || super::with_terms(|terms| function.parse(&terms)).map(|contents| function.keep(contents));
        let contents = match function.parsed().map_or_else(parse, Ok) {
            Ok(contents) => contents,
            Err(error) => return self.failure = Some(format!("a deferred function fails: {}", error.message)),
        };
        let suspensions = self.suspensions;
        self.open_functions.push((contents.scope.clone(), BTreeSet::new()));
        self.inside(Some(&contents.scope), |walk| {
            contents.parameters.iter().for_each(|parameter| walk.element(parameter));
            contents.rest.iter().for_each(|rest| walk.pattern(rest));
            walk.block(&contents.body);
        });
        let (_, seen) = self.open_functions.pop().unwrap();
        self.deferred += usize::from(function.free_names().is_some());
        let free = function.free_names().map_or(seen, |names| names.cloned().collect());
        self.summaries.push((function.length, function.uses_home, free));
        self.suspensions = suspensions;
    }

    fn class(&mut self, class: &Class) {
        self.inside(class.own_name.as_ref().map(|(_, scope)| scope), |walk| {
            walk.exprs(&class.heritage);
            walk.inside(Some(&class.scope), |walk| {
                walk.function(&class.constructor);
                for element in &class.elements {
                    match &element.kind {
                        ClassElementKind::Method(key, _, function) => {
                            walk.key(key);
                            walk.function(function);
                        }
                        ClassElementKind::Field(field) => {
                            walk.key(&field.key);
                            assert_eq!(Rc::ptr_eq(&field.scope, &class.instance_scope), !element.is_static);
                            walk.inside(Some(&field.scope), |walk| walk.exprs(&field.value));
                        }
                        ClassElementKind::StaticBlock(function) => walk.function(function),
                    }
                }
            });
        });
    }

    fn statement(&mut self, statement: &Statement) {
        use StatementKind as Kind;
        let before = self.suspensions;
        match &statement.kind {
            Kind::Empty | Kind::Continue(_) | Kind::Break(_) | Kind::CopyBlockFunction(_) => {}
            Kind::Expression(value) | Kind::Throw(value) => self.expr(value),
            Kind::Return(value) => self.exprs(value),
            Kind::Declaration(declaration) => declaration.declarators.iter().for_each(|(target, value)| {
                self.pattern(target);
                self.exprs(value);
            }),
            Kind::Class(_, class) => self.class(class),
            Kind::Block(block) => self.block(block),
            Kind::If(test, then, otherwise) => {
                self.expr(test);
                [then].into_iter().chain(otherwise).for_each(|branch| self.statement(branch));
            }
            Kind::While(test, body) | Kind::DoWhile(body, test) => {
                self.expr(test);
                self.statement(body);
            }
            Kind::For(each) => self.inside(each.scope.as_ref(), |walk| {
                walk.exprs(each.test.iter().chain(&each.update));
                each.init.iter().chain([&each.body]).for_each(|statement| walk.statement(statement));
            }),
            Kind::ForEach(each) => self.inside(each.scope.as_ref(), |walk| {
                walk.pattern(&each.target);
                walk.expr(&each.subject);
                walk.statement(&each.body);
            }),
            Kind::Switch(switch) => {
                self.expr(&switch.subject);
                self.inside(switch.body.scope.as_ref(), |walk| {
                    walk.exprs(switch.cases.iter().flat_map(|(test, _)| test))
                });
                self.block(&switch.body);
            }
            Kind::Labelled(_, body) => self.statement(body),
            Kind::Try(attempt) => {
                [&attempt.body].into_iter().chain(&attempt.finally).for_each(|block| self.block(block));
                if let Some(catch) = &attempt.catch {
                    self.inside(catch.parameter.as_ref().map(|(_, scope)| scope), |walk| {
                        catch.parameter.iter().for_each(|(target, _)| walk.pattern(target));
                        walk.block(&catch.body);
                    });
                }
            }
            Kind::With(object, scope, body) => {
                self.expr(object);
                self.inside(Some(scope), |walk| walk.statement(body));
            }
        }
        assert!(statement.suspends || self.suspensions == before);
    }

    fn key(&mut self, key: &Key) {
        if let Key::Computed(key) = key {
            self.expr(key);
        }
    }

    fn element(&mut self, element: &PatternElement) {
        self.pattern(&element.target);
        self.exprs(&element.default);
    }

    fn pattern(&mut self, pattern: &Pattern) {
        match pattern {
            Pattern::Name(identifier) => self.resolve(&identifier.name),
            Pattern::Expr(target) => self.expr(target),
            Pattern::Array(array) => {
                array.elements.iter().flatten().for_each(|element| self.element(element));
                array.rest.iter().for_each(|rest| self.pattern(rest));
            }
            Pattern::Object(object) => {
                for (key, element) in &object.properties {
                    self.key(key);
                    self.element(element);
                }
                object.rest.iter().for_each(|rest| self.pattern(rest));
            }
        }
    }

    fn exprs<'a>(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn arguments(&mut self, arguments: &[Argument]) {
        for argument in arguments {
            if let Argument::Value(value) | Argument::Spread(value) = argument {
                self.expr(value);
            }
        }
    }

    fn expr(&mut self, expr: &Expr) {
        use ExprKind::*;
        let before = self.suspensions;
        self.expressions.push(expr.span);
        let implicit: &[&str] = match expr.kind {
            This => &["%this"],
            NewTarget => &["%new.target"],
            SuperMember(_) => &["%this", "%function"],
            SuperCall(_) => &["%this", "%function", "%new.target"],
            EvalCall(..) => &["%this", "%function", "%new.target", "arguments"],
            _ => &[],
        };
        if matches!(expr.kind, String(_) | Template(..) | Array(_) | Object(_)) {
            self.literals.push((expr.span, super::literals::of_tree(expr)));
        } else if matches!(expr.kind, Data) {
            self.data.push(expr.span);
        }
        implicit.iter().for_each(|name| self.resolve(&JsString::intern(name)));
        self.suspensions += u32::from(matches!(expr.kind, Yield(_) | YieldAll(_) | Await(_)));
        match &expr.kind {
            Null | Bool(_) | Number(_) | BigInt(_) | String(_) | RegExp { .. } | TemplateObject(_) => {}
            This | NewTarget | ImportMeta | Data => {}
            Name(name) => self.resolve(name),
            Template(_, parts) => self.exprs(parts.iter().map(|(part, _)| part)),
            Array(arguments) | SuperCall(arguments) => self.arguments(arguments),
            Object(properties) => properties.iter().for_each(|property| match property {
                Property::Value(key, value) => {
                    self.key(key);
                    self.expr(value);
                }
                Property::Method(key, _, function) => {
                    self.key(key);
                    self.function(function);
                }
                Property::Spread(value) | Property::Prototype(value) => self.expr(value),
            }),
            Function(function) => self.function(function),
            Class(class) => self.class(class),
            Member(a, _) | Private(a, _) | SuperMember(a) | PrivateIn(_, a) | Chain(a) | Optional(a) | Unary(_, a) => {
                self.expr(a)
            }
            Update { target: a, .. } | YieldAll(a) | Await(a) => self.expr(a),
            Index(a, b) | Binary(_, a, b) | Logical(_, a, b) | Compound(_, a, b) | LogicalAssign(_, a, b) => {
                self.exprs([&**a, b])
            }
            Conditional(a, b, c) => self.exprs([&**a, b, c]),
            Call(callee, arguments) | EvalCall(callee, arguments) | New(callee, arguments) => {
                self.expr(callee);
                self.arguments(arguments);
            }
            ImportCall(_, a, b) => self.exprs([&**a].into_iter().chain(b.as_deref())),
            Assign(target, value) => {
                self.pattern(target);
                self.expr(value);
            }
            Sequence(items) => self.exprs(items),
            Yield(value) => self.exprs(value.as_deref()),
        }
        assert_eq!(expr.suspends, self.suspensions != before);
    }
}
