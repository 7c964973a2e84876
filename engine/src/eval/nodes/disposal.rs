//! `using` and `await using`.

use super::prelude::*;
use super::unwinding::Pending;
use crate::builtins::{disposable, error};
use crate::eval::{Resume, Step};
use crate::syntax::tree::{DeclarationKind, StatementKind};

/// An `await using` of null or undefined has been passed, which costs one turn unless something else is awaited.
const OWES_AWAIT: i32 = 1;
const HAS_AWAITED: i32 = 2;

/// <https://tc39.es/ecma262/#sec-disposeresources>
struct Disposal {
    /// An array with the value, the method and whether it is async, for each resource.
    resources: SlotIndex,
    progress: SlotIndex,
    pending: Pending,
    point: Option<Point>,
}

impl Disposal {
    fn fail(&self, cx: &mut Context, frame: Frame, exception: Value) {
        self.pending.throw(frame, |earlier| match earlier {
            Some(earlier) => error::create_suppressed(cx, exception, earlier).into(),
            None => exception,
        });
    }

    fn run(&self, cx: &mut Context, frame: Frame) -> Completion<()> {
        let mut progress = 0;
        if let Some(how) = self.point.and_then(|point| point.resumed(frame)) {
            progress = frame.get(self.progress).as_int().unwrap_or(0);
            if let Resume::Throw(exception) = how {
                self.fail(cx, frame, exception);
            }
        }
        let wait = |cx: &mut Context, progress: i32, value| {
            frame.set(self.progress, progress);
            Err(self.point.expect("only an `await using` waits").suspend(cx, frame, Step::Await(value)))
        };
        let resources = frame.object(self.resources);
        loop {
            let is_async = resources.dense().last().map(|is_async| is_async.peek().to_boolean());
            if progress == OWES_AWAIT && is_async != Some(true) {
                return wait(cx, 0, Value::UNDEFINED);
            }
            let Some(is_async) = is_async else { return Ok(()) };
            let [_, method, value] = std::array::from_fn(|_| resources.pop_element().unwrap_or_default());
            let Some(method) = method.as_object() else {
                progress |= OWES_AWAIT;
                continue;
            };
            match cx.attempt(|cx| method.call(cx, &value, &[]))? {
                Ok(result) if is_async => return wait(cx, progress | HAS_AWAITED, result),
                Ok(_) => {}
                Err(exception) => self.fail(cx, frame, exception),
            }
        }
    }
}

fn is_using(kind: DeclarationKind) -> bool {
    matches!(kind, DeclarationKind::Using | DeclarationKind::AwaitUsing)
}

fn declaration_kinds(statements: &[tree::Statement]) -> impl Iterator<Item = DeclarationKind> + Clone {
    statements.iter().filter_map(|statement| match &statement.kind {
        StatementKind::Declaration(declaration) => Some(declaration.kind),
        _ => None,
    })
}

pub(super) fn has_resources(statements: &[tree::Statement]) -> bool {
    declaration_kinds(statements).any(is_using)
}

impl Builder<'_> {
    /// The value of a declarator, which a `using` also notes down for disposal.
    pub(super) fn used(&mut self, kind: DeclarationKind, value: Op, span: Span) -> Op {
        let Some(resources) = self.resources.filter(|_| is_using(kind)) else { return value };
        let (value, is_async) = (value.node(), kind == DeclarationKind::AwaitUsing);
        Op::Node(expression(move |cx, frame| {
            let value = value.evaluate(cx, frame)?;
            frame.at(span);
            let method = disposable::dispose_method(cx, &value, is_async)?;
            if method.is_some() || is_async {
                [value.clone(), method.into(), is_async.into()]
                    .into_iter()
                    .for_each(|it| frame.object(resources).push_element(it));
            }
            Ok(value)
        }))
    }

    /// Adds the steps that `build` makes, which hold declarations of these kinds, and what disposes of those.
    pub(super) fn with_resources(
        &mut self,
        steps: &mut Steps,
        mut kinds: impl Iterator<Item = DeclarationKind> + Clone,
        build: impl FnOnce(&mut Self, &mut Steps),
    ) {
        if !kinds.clone().any(is_using) {
            return build(self, steps);
        }
        let resources = self.spill(steps, expression(|cx, _| Ok(Object::empty_array(cx, 3).into())).into());
        let (pending, progress, mut inner) = (Pending::new(self), self.slot(), Steps::default());
        let outer = self.resources.replace(resources);
        self.without_tail_calls(|this| build(this, &mut inner));
        self.resources = outer;
        let body = self.block_of(inner);
        let node = pending.finally(self, body, |this| {
            let point = kinds.any(|kind| kind == DeclarationKind::AwaitUsing).then(|| this.point());
            let disposal = Disposal { resources, progress, pending, point };
            statement(move |cx, frame| disposal.run(cx, frame))
        });
        steps.push(self, node);
    }

    pub(super) fn statements_with_resources(&mut self, steps: &mut Steps, statements: &[tree::Statement]) {
        self.with_resources(steps, declaration_kinds(statements), |this, steps| this.statements(steps, statements));
    }
}
