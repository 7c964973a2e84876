//! The nodes that report to an observer. A context that has none gets none of them.

use std::rc::Rc;

use super::assignments::Reference;
use super::members;
use super::prelude::*;
use crate::eval::reflection::plain_key;
use crate::explain::{Step, key_name};
use crate::syntax::scope::{BindingKind, Scope};
use crate::syntax::tree::{Class, ClassElementKind, Field, FunctionName, Key, MethodKind};

/// An operand of an observed access, which can be looked at again afterwards.
enum Kept {
    Slot(SlotIndex),
    Constant(Slot),
    /// A node, and the slot that has its value during the access.
    Node(Expr, SlotIndex),
}

impl Kept {
    fn op(&self) -> Op {
        match self {
            Self::Slot(slot) | Self::Node(_, slot) => Op::Local(*slot),
            Self::Constant(value) => Op::Constant(value.get()),
        }
    }

    #[inline(always)]
    fn peek(&self, frame: Frame) -> &Value {
        match self {
            Self::Slot(slot) | Self::Node(_, slot) => frame.get(*slot),
            Self::Constant(value) => value.peek(),
        }
    }
}

/// A read of `target[key]`, or with a third operand an assignment to it.
struct Access<const OPERANDS: usize> {
    operands: [Kept; OPERANDS],
    access: Expr,
    span: Span,
}

impl<const OPERANDS: usize> Expression for Access<OPERANDS> {
    fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        // The operands may use the same temporary slots, so those are filled only when all have run.
        let mut values = [const { None }; OPERANDS];
        for (operand, value) in self.operands.iter().zip(&mut values) {
            if let Kept::Node(node, slot) = operand {
                *value = Some((*slot, node.evaluate(cx, frame)?));
            }
        }
        values.into_iter().flatten().for_each(|(slot, value)| frame.set(slot, value));
        let result = self.access.evaluate(cx, frame);
        if cx.has_subjects()
            && let (Some(target), Ok(value)) = (self.operands[0].peek(frame).as_object(), &result)
            && let Some(key) = plain_key(self.operands[1].peek(frame))
        {
            frame.at(self.span);
            cx.accessed(target, &key, value, OPERANDS == 3);
        }
        for operand in &self.operands {
            if let Kept::Node(_, slot) = operand {
                drop(frame.take(*slot));
            }
        }
        result
    }
}

/// A statement that reports the step which `describe` gives.
fn telling(span: Option<Span>, describe: impl Fn(&Context, Frame) -> Step + 'static) -> Stmt {
    action(move |cx, frame| cx.tell(|cx| (describe(cx, frame), span.and_then(|span| frame.place(span)))))
}

fn class_title(name: &FunctionName, key: Option<&Value>) -> String {
    match (name, key.and_then(plain_key)) {
        (FunctionName::Known(name), _) if !name.is_empty() => name.to_string(),
        (FunctionName::FromKey, Some(key)) => key_name(&key),
        _ => "(anonymous)".into(),
    }
}

/// Reports when the code of a module starts, awaits, resumes and ends.
pub(super) fn observed_module(cx: &Context, replay: Replay, body: Expr) -> Expr {
    if !cx.is_observed() {
        return body;
    }
    expression(move |cx, frame| {
        let name = || frame.place(Span::default()).map(|site| site.source().name().to_string()).unwrap_or_default();
        let here = |cx: &Context| cx.activations().next()?.site();
        cx.tell(|cx| match replay.target(frame) {
            0 => (Step::ModuleStarts(name()), None),
            _ => (Step::ModuleResumes(name()), here(cx)),
        });
        let result = body.evaluate(cx, frame);
        cx.tell(|cx| match &result {
            Err(_) if cx.abrupt == Abrupt::Suspend => (Step::ModuleAwaits(name()), here(cx)),
            result => (Step::ModuleEnds(name(), cx.outcome(result.as_ref().map(|_| None))), None),
        });
        result
    })
}

impl Reference {
    pub(super) fn is_public_property(&self) -> bool {
        matches!(self, Self::Named(..) | Self::Index(..))
    }

    fn into_property(self) -> (Op, Op, Span) {
        match self {
            Self::Named(target, name) => (target, Op::Constant(name.name.into()), name.span),
            Self::Index(target, key, span) => (target, key, span),
            _ => unreachable!("only public properties are observed"),
        }
    }
}

impl Builder<'_> {
    fn kept(&mut self, operand: Op) -> Kept {
        match operand {
            Op::Local(slot) => Kept::Slot(slot),
            Op::Constant(value) => Kept::Constant(Slot::new(value)),
            other => Kept::Node(other.node(), self.slot()),
        }
    }

    pub(super) fn observed_read(&mut self, reference: Reference) -> Op {
        let (target, key, span) = reference.into_property();
        let operands = [target, key].map(|operand| self.kept(operand));
        let access = members::get_index(operands[0].op(), operands[1].op(), span).node();
        Op::Node(Box::new(Access { operands, access, span }))
    }

    pub(super) fn observed_write(&mut self, reference: Reference, value: Op) -> Op {
        let (target, key, span) = reference.into_property();
        let operands = [target, key, value].map(|operand| self.kept(operand));
        let access = members::set_index(operands[0].op(), operands[1].op(), operands[2].op(), self.strict, span).node();
        Op::Node(Box::new(Access { operands, access, span }))
    }

    /// Adds the steps that `build` makes; when observed, as the one statement that `wrap` makes of them.
    fn observed_steps<T>(
        &mut self,
        steps: &mut Steps,
        build: impl FnOnce(&mut Self, &mut Steps) -> T,
        wrap: impl FnOnce(Stmt) -> Stmt,
    ) -> T {
        if !self.cx.is_observed() {
            return build(self, steps);
        }
        let mut inner = Steps::default();
        let built = build(self, &mut inner);
        steps.push(self, wrap(self.block_of(inner)));
        built
    }

    fn observe(&mut self, steps: &mut Steps, step: impl FnOnce() -> Option<Stmt>) {
        if let Some(step) = self.cx.is_observed().then(step).flatten() {
            steps.push(self, step);
        }
    }

    /// Around the whole definition of a class.
    pub(super) fn observed_class(
        &mut self,
        steps: &mut Steps,
        class: &Class,
        build: impl FnOnce(&mut Self, &mut Steps) -> Op,
    ) -> Op {
        let (key, span, replay) = (self.naming_key, class.span, self.replay);
        self.observed_steps(steps, build, |definition| {
            let name = class.name.clone();
            flowing(move |cx, frame| {
                cx.tell(|_| {
                    let class = class_title(&name, key.map(|key| frame.get(key)));
                    (Step::Class { class, is_resumed: replay.target(frame) != 0 }, frame.place(span))
                });
                let result = definition.execute(cx, frame);
                cx.tell_end(result.as_ref().map(|_| None));
                result
            })
        })
    }

    pub(super) fn observe_heritage(&mut self, steps: &mut Steps, heritage: Option<(SlotIndex, Span)>) {
        self.observe(steps, || {
            heritage.map(|(slot, span)| telling(Some(span), move |_, frame| Step::Heritage(frame.get(slot).clone())))
        });
    }

    /// After `key` has been evaluated into a slot.
    pub(super) fn observe_key(&mut self, steps: &mut Steps, key: &Key, slot: SlotIndex) {
        let Key::Computed(key) = key else { return };
        self.observe(steps, || {
            Some(telling(Some(key.span), move |_, frame| Step::ComputedKey(frame.get(slot).clone())))
        });
    }

    /// After the public methods have been defined. `key` is the slot of the key that names the class.
    pub(super) fn observe_methods(&mut self, steps: &mut Steps, class: &Class, key: Option<SlotIndex>) {
        for is_static in [false, true] {
            self.observe(steps, || {
                let elements = class.elements.iter().filter(|element| element.is_static == is_static);
                let names = elements.filter_map(|element| match &element.kind {
                    ClassElementKind::Method(Key::Fixed(name), kind, _) => Some(match kind {
                        MethodKind::Method => key_name(&name.into()),
                        MethodKind::Getter => format!("get {}", key_name(&name.into())),
                        MethodKind::Setter => format!("set {}", key_name(&name.into())),
                    }),
                    _ => None,
                });
                let (names, name): (Vec<_>, _) = (names.collect(), class.name.clone());
                (!names.is_empty()).then(|| {
                    telling(None, move |_, frame| {
                        let class = class_title(&name, key.map(|key| frame.get(key)));
                        Step::Methods { class, names: names.clone(), is_static, is_private: false }
                    })
                })
            });
        }
    }

    /// After an object has got the brand of the class whose body is `body`.
    pub(super) fn observe_brand(&mut self, steps: &mut Steps, body: &Scope, is_static: bool) {
        self.observe(steps, || {
            let kinds = [BindingKind::PrivateMethod { is_static }, BindingKind::PrivateAccessor { is_static }];
            let names: Vec<_> =
                body.bindings().iter().filter(|it| kinds.contains(&it.kind)).map(|it| it.name.to_string()).collect();
            Some(telling(None, move |cx, _| Step::Methods {
                class: cx.current_class(),
                names: names.clone(),
                is_static,
                is_private: true,
            }))
        });
    }

    /// Around the static fields and blocks of the class in a slot.
    pub(super) fn observed_statics(
        &mut self,
        steps: &mut Steps,
        class: &Class,
        constructor: SlotIndex,
        build: impl FnOnce(&mut Self, &mut Steps),
    ) {
        self.observed_steps(steps, build, |statics| {
            let fields = class.elements.iter().filter_map(|element| match &element.kind {
                ClassElementKind::Field(field) if element.is_static => Some(Rc::clone(field)),
                _ => None,
            });
            let fields: Vec<_> = fields.collect();
            flowing(move |cx, frame| {
                let class = frame.object(constructor).clone();
                let declared = class.as_closure().map(|closure| closure.declared(fields.iter().map(|field| &**field)));
                cx.follow_statics(&class, declared.unwrap_or_default(), |cx| statics.execute(cx, frame))
            })
        });
    }

    pub(super) fn observed_static_block(&self, block: Stmt, constructor: SlotIndex, span: Span) -> Stmt {
        if !self.cx.is_observed() {
            return block;
        }
        statement(move |cx, frame| {
            let run = |cx: &mut Context| block.execute(cx, frame).map(|_| Value::UNDEFINED);
            cx.follow_initializer(frame.object(constructor), (None, None), frame.place(span), run).map(drop)
        })
    }

    /// Around the `value` of a field of the object in a slot. `key` is the slot of a computed key.
    pub(super) fn observed_field(&self, field: &Field, object: SlotIndex, key: Option<SlotIndex>, value: Op) -> Op {
        if !self.cx.is_observed() {
            return value;
        }
        let (fixed, private_name) = match &field.key {
            Key::Fixed(name) => (Some(name.clone()), None),
            Key::Private(name) => (None, Some(name.clone())),
            Key::Computed(_) => (None, None),
        };
        let (value, span) = (value.node(), field.span);
        Op::Node(expression(move |cx, frame| {
            let key = fixed.as_ref().map(PropertyKey::from).or_else(|| plain_key(frame.get(key?)));
            let names = (key, private_name.as_ref().map(Value::from));
            cx.follow_initializer(frame.object(object), names, frame.place(span), |cx| value.evaluate(cx, frame))
        }))
    }

    /// After `super()` has put its result in a slot.
    pub(super) fn observe_super(&mut self, steps: &mut Steps, this: SlotIndex, span: Span) {
        self.observe(steps, || Some(action(move |cx, frame| cx.super_returned(frame.object(this), frame.place(span)))));
    }

    /// After the instance fields.
    pub(super) fn observe_body(&mut self, steps: &mut Steps, is_after_super: bool) {
        if !self.instance_elements.as_ref().is_some_and(|class| class.has_constructor) {
            return;
        }
        self.observe(steps, || {
            Some(telling(None, move |cx, _| Step::Body { class: cx.current_class(), is_after_super }))
        });
    }
}
