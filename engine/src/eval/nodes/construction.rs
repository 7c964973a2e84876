//! `new`, and what `super` needs.

use super::builder::operand_of;
use super::cache::ReadCache;
use super::callee_text::is_not;
use super::calls::{Arguments, Site, fill_arguments};
use super::prelude::*;
use super::scopes::State;
use crate::eval::frame::FrameSpace;
use crate::eval::invoke::{SMALL_FRAME, constructed, new_instance, run_in_place};
use crate::syntax::tree::{Argument, FunctionKind};

struct Construct {
    callee: Input,
    /// For `super()`. With `new` it is the callee.
    new_target: Option<Input>,
    arguments: Arguments,
    prototype: ReadCache,
    site: Site,
}

impl Construct {
    #[inline(never)]
    fn construct_any(
        &self,
        cx: &mut Context,
        frame: Frame,
        callee: &Value,
        values: &[Value],
        new_target: &Value,
    ) -> Completion<Value> {
        frame.at(self.site.position);
        match callee.as_object().filter(|callee| callee.is_constructor()).zip(new_target.as_object()) {
            Some((callee, new_target)) => callee.construct_with(cx, values, new_target).map(Value::from),
            None if self.new_target.is_none() => Err(is_not(cx, frame, self.site.callee, "a constructor")),
            None => {
                let parent = callee.as_object().and_then(Object::peek_name).unwrap_or_else(|| "null".into());
                let class = frame.callee().peek_name().unwrap_or_else(|| "anonymous class".into());
                Err(cx.type_error(format!("Super constructor {parent} of {class} is not a constructor")))
            }
        }
    }

    /// The `prototype` of `new_target`, if reading it runs nothing and gives an object.
    #[inline(always)]
    fn plain_prototype(&self, cx: &mut Context, new_target: &Object) -> Option<Object> {
        match self.prototype.hit(new_target) {
            Some(slot) => slot.object(),
            // The `prototype` of a constructor written in JavaScript is always an own data property.
            None => new_target.as_closure().and_then(|_| self.prototype.get(cx, new_target).ok()?.into_object()),
        }
    }
}

impl Expression for Construct {
    #[inline(never)]
    fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        let callee = self.callee.evaluate(cx, frame)?;
        let new_target = self.new_target.as_ref().map(|new_target| new_target.evaluate(cx, frame)).transpose()?;
        let new_target = new_target.as_ref().unwrap_or(&callee);
        let Arguments::InPlace(arguments) = &self.arguments else {
            let values = self.arguments.evaluate(cx, frame)?;
            return self.construct_any(cx, frame, &callee, &values, new_target);
        };
        let mut space = FrameSpace::<SMALL_FRAME>::new();
        let new = space.frame();
        // SAFETY: arguments are in place only if they fit. Each way out leaves the frame empty.
        unsafe {
            new.initialize(0, Value::HOLE);
            fill_arguments(cx, frame, new, arguments)?;
            frame.at(self.site.position);
            if let (Some(function), Some(target)) = (callee.as_object(), new_target.as_object())
                && let Some(closure) = function.as_closure()
                && closure.code.quick_construct.get() == cx.realm.0.id()
            {
                if closure.code.is_derived() {
                    let result = run_in_place(cx, new, arguments.len(), (function, closure), Some(target))?;
                    return constructed(cx, result, None).map(Value::from);
                } else if let Some(prototype) = self.plain_prototype(cx, target) {
                    let (this, root) = new_instance(&prototype);
                    new.initialize(0, (&this).into());
                    let result = run_in_place(cx, new, arguments.len(), (function, closure), Some(target))?;
                    return constructed(cx, result, Some(root.learn_from(this))).map(Value::from);
                }
            }
            let _filled = new.clear_later(1, arguments.len() + 1);
            self.construct_any(cx, frame, &callee, new.slots(1, arguments.len() + 1), new_target)
        }
    }
}

pub(super) fn construct(callee: Op, new_target: Option<Op>, arguments: Arguments, site: Site) -> Op {
    let (callee, new_target, prototype) =
        (callee.input(), new_target.map(Op::input), ReadCache::new(key!("prototype").clone()));
    Op::Node(Box::new(Construct { callee, new_target, arguments, prototype, site }))
}

/// The home object of a function.
#[inline]
pub(super) fn home_of(function: &Value) -> Value {
    function.as_object().and_then(Object::as_closure).map(|closure| closure.home.get()).unwrap_or_default()
}

/// The prototype of an ordinary object, or null.
#[inline]
fn parent_of(object: &Value) -> Value {
    object.as_object().and_then(Object::direct_prototype).map_or(Value::NULL, Value::from)
}

impl Builder<'_> {
    pub(super) fn new_expression(&mut self, callee: &tree::Expr, arguments: &[Argument], span: Span) -> Op {
        let site = Site { position: Span { start: span.start, end: callee.span.end }, callee: callee.span };
        let callee = self.operand_before(callee, arguments.iter().filter_map(operand_of));
        construct(callee, None, self.arguments(arguments), site)
    }

    /// The nearest function that is not an arrow, passed through `view` with whether it is already a home object.
    fn active_function(&mut self, view: impl Fn(&Value, bool) -> Value + 'static) -> Op {
        let scope = self.scopes.chain().map(|(scope, _)| scope).find(|scope| scope.find(&text!("%this")).is_some());
        let is_own = scope.is_none_or(|scope| self.own_scope.as_deref().is_some_and(|own| std::ptr::eq(own, scope)));
        let is_home = scope.is_some_and(|scope| scope.home == Some(FunctionKind::ClassInitializer));
        let place = if is_own { None } else { self.place(&text!("%function")) };
        Op::Node(match place {
            Some(place) => expression(move |_, frame| Ok(view(place.peek(frame), is_home))),
            None => expression(move |_, frame| Ok(view(frame.callee().as_value(), false))),
        })
    }

    pub(super) fn home_object(&mut self) -> Op {
        self.active_function(|active, is_home| if is_home { active.clone() } else { home_of(active) })
    }

    /// The object in which `super.name` looks.
    pub(super) fn super_base(&mut self) -> Op {
        self.active_function(|active, is_home| if is_home { parent_of(active) } else { parent_of(&home_of(active)) })
    }

    pub(super) fn super_call(&mut self, steps: &mut Steps, arguments: &[Argument], span: Span) -> Op {
        let parent = self.active_function(|function, _| parent_of(function));
        let parent =
            self.remembered_if(arguments.iter().filter_map(operand_of).any(|argument| argument.suspends), parent);
        let new_target = self.read_internal(text!("%new.target"), span).unwrap_or(Op::UNDEFINED);
        let arguments = self.arguments(arguments);
        self.bind_this(steps, parent, new_target, arguments, span)
    }

    /// Constructs `parent`, makes the result `this`, and gives it the class's fields.
    pub(super) fn bind_this(
        &mut self,
        steps: &mut Steps,
        parent: Op,
        new_target: Op,
        arguments: Arguments,
        span: Span,
    ) -> Op {
        let position = Span { start: span.start, end: span.end.min(span.start + "super".len() as u32) };
        let instance = construct(parent, Some(new_target), arguments, Site { position, callee: position }).node();
        let (place, slot) = (self.place(&text!("%this")).expect("a constructor binds `this`"), self.slot());
        steps.push(
            self,
            statement(move |cx, frame| {
                let instance = instance.evaluate(cx, frame)?;
                if !place.peek(frame).is_hole() {
                    return Err(cx.reference_error("Super constructor may only be called once"));
                }
                place.store(frame, instance.clone());
                frame.set(slot, instance);
                Ok(())
            }),
        );
        self.observe_super(steps, slot, position);
        self.add_instance_elements(steps, slot);
        self.observe_body(steps, true);
        // Only a statement of the constructor's own body is sure to have run for all that follows.
        if self.depth == 0 {
            self.scopes.set_state(&text!("%this"), State::Initialized);
        }
        Op::Local(slot)
    }
}
