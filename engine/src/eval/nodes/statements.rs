//! Chooses the nodes for each kind of statement.

use super::builder::Target;
use super::control::block;
use super::prelude::*;
use super::scopes::State;
use crate::syntax::tree::StatementKind;

impl Builder<'_> {
    /// The node for a statement, unless it does nothing.
    pub(super) fn statement(&mut self, statement: &tree::Statement) -> Option<Stmt> {
        self.labelled(statement, Vec::new())
    }

    pub(super) fn body(&mut self, statement: &tree::Statement) -> Stmt {
        self.statement(statement).unwrap_or_else(|| block(Vec::new()))
    }

    fn labelled(&mut self, statement: &tree::Statement, names: Vec<Name>) -> Option<Stmt> {
        self.nest_statement(|this| {
            let mut steps = Steps::default();
            this.add_statement(&mut steps, statement, names);
            (!steps.is_empty()).then(|| this.block_of(steps))
        })
    }

    /// Adds the nodes of some statements. The simple ones add their steps directly, which saves a level.
    pub(super) fn statements(&mut self, steps: &mut Steps, statements: &[tree::Statement]) {
        for statement in statements {
            if matches!(statement.kind, StatementKind::Expression(_) | StatementKind::Declaration(_)) {
                let first_free = self.next_slot;
                self.add_statement(steps, statement, Vec::new());
                self.next_slot = first_free;
            } else if let Some(node) = self.statement(statement) {
                steps.push(self, node);
            }
        }
    }

    pub(super) fn block(&mut self, block: &tree::Block) -> Stmt {
        let mut steps = Steps::default();
        self.enter_block(&mut steps, block);
        self.statements_with_resources(&mut steps, &block.statements);
        self.leave_block(block);
        self.block_of(steps)
    }

    /// Makes the completion value of a script undefined, as a compound statement does before it runs.
    pub(super) fn reset_completion(&mut self, steps: &mut Steps) {
        if let Some(slot) = self.completion {
            steps.push(self, Op::UNDEFINED.node().into_store(slot));
        }
    }

    fn add_statement(&mut self, steps: &mut Steps, statement: &tree::Statement, mut names: Vec<Name>) {
        use StatementKind::*;
        if matches!(
            statement.kind,
            If(..) | While(..) | DoWhile(..) | For(_) | ForEach(_) | Switch(_) | Try(_) | With(..)
        ) {
            self.reset_completion(steps);
        }
        let node = match &statement.kind {
            Labelled(name, inner) => {
                names.push(name.clone());
                self.labelled(inner, names)
            }
            While(test, body) => Some(self.conditional_loop(Some(test), body, None, None, names)),
            DoWhile(body, test) => Some(self.do_while(body, test, names)),
            For(header) => Some(self.for_loop(header, names)),
            ForEach(header) => Some(self.for_each(header, names)),
            Switch(switch) => Some(self.switch(switch, names)),
            _ if !names.is_empty() => {
                let target = Target { names, takes_plain_break: false, exit: self.label(), next_round: None };
                let exit = target.exit;
                let inner = self.targeted(target, |this| this.body(statement));
                Some(flowing(move |cx, frame| {
                    inner.execute(cx, frame).map(|flow| if flow.goes_to(exit) { Flow::NORMAL } else { flow })
                }))
            }
            Empty => None,
            Expression(expr) => match self.completion {
                Some(slot) => Some(self.expression(expr).node().into_store(slot)),
                None => return self.effect(steps, expr),
            },
            Declaration(declaration) => return self.declaration(steps, declaration),
            Class(name, class) => {
                let class = self.class(steps, class);
                return self.initialize(steps, &name.name, class);
            }
            CopyBlockFunction(name) => {
                let function = self.place(&name.name).map(|place| place.read(name.into()));
                function.and_then(|function| self.define_variable(&name.name, Some(function)))
            }
            Block(block) => Some(self.block(block)),
            If(..) if statement.suspends => Some(self.if_chain(statement)),
            If(test, then, otherwise) => {
                let test = self.expression(test);
                let then = self.body(then);
                Some(test.node().into_if(then, otherwise.as_ref().and_then(|otherwise| self.statement(otherwise))))
            }
            Continue(name) => Some(self.jump(name.as_ref(), |target| target.next_round)),
            Break(name) => Some(
                self.jump(name.as_ref(), |target| (name.is_some() || target.takes_plain_break).then_some(target.exit)),
            ),
            Return(value) => Some(self.return_value(value.as_ref()).node().into_return()),
            Throw(value) => {
                let (span, value) = (value.span, self.expression(value).node());
                Some(super::statement(move |cx, frame| {
                    let value = value.evaluate(cx, frame)?;
                    cx.last_throw = frame.place(span).map(|site| (site, value.bits()));
                    Err(cx.throw(value))
                }))
            }
            Try(statement) => Some(self.try_statement(statement)),
            With(object, scope, body) => {
                let (span, object) = (object.span, self.expression(object).node());
                let object = expression(move |cx, frame| {
                    let value = object.evaluate(cx, frame)?;
                    frame.at(span);
                    value.to_object(cx).map(Value::from)
                });
                let object = self.spill(steps, object.into());
                self.enter(steps, scope, &[(text!("%with"), object, State::Initialized)]);
                let body = self.statement(body);
                self.leave();
                body
            }
        };
        node.into_iter().for_each(|node| steps.push(self, node));
    }

    pub(super) fn return_value(&mut self, value: Option<&tree::Expr>) -> Op {
        let Some(value) = value else { return Op::UNDEFINED };
        let built = self.returned(value);
        if self.is_async_generator { self.await_value(built, value.span) } else { built }
    }

    fn jump(&self, name: Option<&Name>, label_of: impl Fn(&Target) -> Option<Label>) -> Stmt {
        let named = self.targets.iter().rev().filter(|target| name.is_none_or(|name| target.names.contains(name)));
        let label = named.filter_map(label_of).next().expect("the syntax pass has checked each jump");
        flowing(move |_, _| Ok(Flow::jump(label)))
    }

    pub(super) fn targeted<T>(&mut self, target: Target, build: impl FnOnce(&mut Self) -> T) -> T {
        self.targets.push(target);
        let built = build(self);
        self.targets.pop();
        built
    }

    /// Builds the inside of a `switch`, and gives the label at which a `break` leaves it.
    pub(super) fn breakable<T>(&mut self, names: Vec<Name>, build: impl FnOnce(&mut Self) -> T) -> (T, Label) {
        let exit = self.label();
        (self.targeted(Target { names, takes_plain_break: true, exit, next_round: None }, build), exit)
    }

    /// Builds code after which something is left to do, so that it has no tail calls.
    pub(super) fn without_tail_calls<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::take(&mut self.may_tail_call);
        let built = build(self);
        self.may_tail_call = outer;
        built
    }
}
