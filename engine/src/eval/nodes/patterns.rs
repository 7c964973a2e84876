//! Declarations and destructuring.

use super::assignments::{Between, Reference};
use super::callee_text::text_of;
use super::iteration::{closing, open_into};
use super::literals::key_in;
use super::prelude::*;
use crate::syntax::tree::{ArrayPattern, Declaration, DeclarationKind, Key, ObjectPattern, Pattern};

impl Builder<'_> {
    pub(super) fn declaration(&mut self, steps: &mut Steps, declaration: &Declaration) {
        let initializes = declaration.kind != DeclarationKind::Var;
        for (target, value) in &declaration.declarators {
            let first_free = self.next_slot;
            match (target, value) {
                (_, None) if !initializes => {}
                (Pattern::Name(_), Some(value)) if !initializes => {
                    let assignment = self.assign(steps, target, value);
                    steps.push(self, assignment.statement());
                }
                _ => {
                    let built = value.as_ref().map_or(Op::UNDEFINED, |value| self.expression(value));
                    let span = value.as_ref().map(|value| value.span);
                    let built = self.used(declaration.kind, built, span.unwrap_or_default());
                    self.bind(steps, target, None, span, initializes, |_| built);
                }
            }
            self.next_slot = first_free;
        }
    }

    /// Gives `target` the value that `source` builds, or its default. A reference is evaluated before the value.
    pub(super) fn bind(
        &mut self,
        steps: &mut Steps,
        target: &Pattern,
        default: Option<&tree::Expr>,
        source_span: Option<Span>,
        initializes: bool,
        source: impl FnOnce(&mut Self) -> Op,
    ) {
        let reference = match target {
            Pattern::Name(name) if !initializes => Some(self.name_reference(steps, name.clone())),
            Pattern::Expr(target) => Some(self.reference(steps, target, Between::Anything)),
            _ => None,
        };
        let mut value = source(self);
        if let Some(default) = default {
            let given = self.remembered_if(default.suspends, value).input();
            let default = self.expression(default).node();
            value = Op::Node(expression(move |cx, frame| {
                let value = given.evaluate(cx, frame)?;
                if value.is_undefined() { default.evaluate(cx, frame) } else { Ok(value) }
            }));
        }
        match (reference, target) {
            (Some(reference), _) => {
                let written = self.write(steps, reference, value);
                steps.push(self, written.statement());
            }
            (None, Pattern::Name(name)) => self.initialize(steps, &name.name, value),
            (None, pattern) => {
                let source = self.spill(steps, value);
                self.destructure(steps, pattern, source, source_span, initializes);
            }
        }
    }

    /// Takes apart the value in the slot `source`, which came from the expression at `span` if there is one.
    pub(super) fn destructure(
        &mut self,
        steps: &mut Steps,
        pattern: &Pattern,
        source: SlotIndex,
        span: Option<Span>,
        initializes: bool,
    ) {
        let nested = self.nest_statement(|this| {
            let mut steps = Steps::default();
            match pattern {
                Pattern::Array(pattern) => this.array_pattern(&mut steps, pattern, source, span, initializes),
                Pattern::Object(pattern) => this.object_pattern(&mut steps, pattern, source, span, initializes),
                target => this.bind(&mut steps, target, None, span, initializes, |_| Op::Local(source)),
            }
            Some(this.block_of(steps))
        });
        nested.into_iter().for_each(|nested| steps.push(self, nested));
    }

    fn array_pattern(
        &mut self,
        steps: &mut Steps,
        pattern: &ArrayPattern,
        source: SlotIndex,
        span: Option<Span>,
        initializes: bool,
    ) {
        let (iteration, position) = (self.slots(2), span.unwrap_or(pattern.span));
        steps.push(self, open_into(iteration, Op::Local(source), position, span.is_some()));
        let mut inner = Steps::default();
        for element in &pattern.elements {
            let Some(element) = element else {
                inner.push(self, statement(move |cx, frame| frame.iteration(iteration).skip(cx).map(drop)));
                continue;
            };
            let first_free = self.next_slot;
            let next = expression(move |cx, frame| Ok(frame.iteration(iteration).step(cx)?.unwrap_or_default()));
            self.bind(&mut inner, &element.target, element.default.as_ref(), None, initializes, |_| next.into());
            self.next_slot = first_free;
        }
        if let Some(rest) = &pattern.rest {
            let others = expression(move |cx, frame| {
                let values = std::mem::take(frame.iteration(iteration)).collect(cx)?;
                Ok(Object::new_array(cx, values).into())
            });
            self.bind(&mut inner, rest, None, None, initializes, |_| others.into());
        }
        steps.push(self, closing(iteration, self.block_of(inner)));
    }

    fn object_pattern(
        &mut self,
        steps: &mut Steps,
        pattern: &ObjectPattern,
        source: SlotIndex,
        span: Option<Span>,
        initializes: bool,
    ) {
        let position = pattern.span;
        let first = match pattern.properties.first() {
            Some((Key::Fixed(name), _)) => Some(name.clone()),
            _ => None,
        };
        steps.push(
            self,
            statement(move |cx, frame| {
                if frame.get(source).is_nullish() {
                    Err(cannot_destructure(cx, frame, source, first.as_ref(), span, position))
                } else {
                    Ok(())
                }
            }),
        );
        let mut taken = Vec::new();
        for (key, element) in &pattern.properties {
            let value = match key {
                Key::Fixed(name) if pattern.rest.is_none() => self
                    .read(Reference::Named(Op::Local(source), tree::Identifier { name: name.clone(), span: position })),
                _ => {
                    let slot = self.key(steps, key);
                    taken.push(slot);
                    self.read(Reference::Index(Op::Local(source), Op::Local(slot), position))
                }
            };
            let first_free = self.next_slot;
            self.bind(steps, &element.target, element.default.as_ref(), None, initializes, |_| value);
            self.next_slot = first_free;
        }
        if let Some(rest) = &pattern.rest {
            let others = expression(move |cx, frame| {
                let taken = taken.iter().map(|&slot| key_in(cx, frame, slot)).collect::<Completion<Vec<_>>>()?;
                let others = Object::new(cx);
                others.copy_properties(cx, frame.get(source), &taken).map(|()| others.into())
            });
            self.bind(steps, rest, None, None, initializes, |_| others.into());
        }
    }
}

#[cold]
fn cannot_destructure(
    cx: &mut Context,
    frame: Frame,
    source: SlotIndex,
    first: Option<&Name>,
    span: Option<Span>,
    position: Span,
) -> Thrown {
    frame.at(position);
    let value = frame.get(source).describe();
    let shown = span.map_or_else(
        || if value == "null" { "object null".into() } else { value.clone() },
        |span| text_of(frame, span),
    );
    let what = first.map_or_else(String::new, |name| format!("property '{name}' of "));
    let thrown = cx.type_error(format!("Cannot destructure {what}'{shown}' as it is {value}."));
    cx.with_help(thrown, |cx| match (&*shown, &*value) {
        ("this", "undefined") => crate::explain::help::missing_this(cx),
        (path, _) => crate::explain::help::not_a_method(cx, path),
    })
}
