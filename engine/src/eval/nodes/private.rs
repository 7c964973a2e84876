//! Private fields, methods and accessors.
//!
//! A private field is a property whose key is a symbol that scripts never hold, made anew for each evaluation of the
//! class and kept in a cell of the class body's scope. All private methods and accessors of a class share one such key,
//! its *brand*, and the functions themselves are in cells too.

use std::cell::Cell;
use std::rc::Rc;

use super::cache::StoreCache;
use super::calls::Callee;
use super::classes::private_function_binding;
use super::comparisons::nothing_to_search;
use super::prelude::*;
use super::scopes::{EnvironmentPath, Storage};
use crate::Symbol;
use crate::explain::help::{PrivateOwner, closed_to_private, missing_private};
use crate::syntax::scope::{BindingKind, Scope};
use crate::syntax::tree::{Class, FunctionName, Identifier, MethodKind};

/// A cell of a class body's scope.
#[derive(Clone, Copy)]
struct ClassCell(EnvironmentPath, u32);

impl ClassCell {
    #[inline(always)]
    fn peek<'a>(self, frame: Frame) -> &'a Value {
        self.0.follow(frame).cell(self.1).peek()
    }

    fn key(self, frame: Frame) -> PropertyKey {
        PropertyKey::view(self.peek(frame)).expect("private names are made before any code of the class runs").clone()
    }
}

/// One use of a private name, and where it last found the field or the brand.
pub(super) struct Member {
    key: ClassCell,
    /// While the class has been evaluated only once, the name has only one key.
    evaluations: Rc<Cell<u32>>,
    known_key: Cell<u64>,
    known_shape: Cell<u64>,
    position: Cell<u32>,
    kind: BindingKind,
    name: Identifier,
}

impl Member {
    /// The object and the position of the field or the brand, if `target` is like the last one that had it.
    #[inline(always)]
    fn hit<'a>(&self, frame: Frame, target: &'a Value) -> Option<(&'a Object, usize)> {
        let object = target.as_object().filter(|object| object.shape().id() == self.known_shape.get())?;
        let is_same_key = self.evaluations.get() == 1 || self.key.peek(frame).bits() == self.known_key.get();
        is_same_key.then(|| (object, self.position.get() as usize))
    }

    /// The same, if `target` has it at all.
    #[inline(always)]
    fn find<'a>(&self, frame: Frame, target: &'a Value) -> Option<(&'a Object, usize)> {
        let found = |object| (object, self.position.get() as usize);
        self.hit(frame, target).or_else(|| target.as_object().filter(|object| self.search(frame, object)).map(found))
    }

    #[inline(never)]
    fn read_anew(&self, cx: &mut Context, frame: Frame, target: impl Held) -> Completion<Value> {
        self.require(cx, frame, &target, false).map(|(object, position)| object.slot(position).get())
    }

    #[inline(never)]
    fn write_anew(&self, cx: &mut Context, frame: Frame, target: impl Held, value: Value) -> Completion<()> {
        self.require(cx, frame, &target, true).map(|(object, position)| object.set_slot(position, Slot::new(value)))
    }

    #[inline(never)]
    fn search(&self, frame: Frame, object: &Object) -> bool {
        let key = self.key.key(frame);
        let Some((position, _)) = object.shape().find(&key) else { return false };
        self.known_key.set(key.bits());
        self.known_shape.set(object.shape().id());
        self.position.set(position as u32);
        true
    }

    #[inline(always)]
    fn require<'a>(
        &self,
        cx: &mut Context,
        frame: Frame,
        target: &'a Value,
        writes: bool,
    ) -> Completion<(&'a Object, usize)> {
        self.find(frame, target).ok_or_else(|| self.missing(cx, frame, target, writes))
    }

    #[cold]
    #[inline(never)]
    fn missing(&self, cx: &mut Context, frame: Frame, target: &Value, writes: bool) -> Thrown {
        let (name, class) = (&self.name.name, self.key.key(frame));
        frame.at(self.name.span);
        let thrown = cx.type_error(match self.kind {
            _ if target.is_nullish() && writes => {
                format!("Cannot set properties of {} (setting '{name}')", target.describe())
            }
            _ if target.is_nullish() => format!("Cannot read properties of {} (reading '{name}')", target.describe()),
            BindingKind::PrivateField if writes => {
                format!("Cannot write private member {name} to an object whose class did not declare it")
            }
            BindingKind::PrivateField => {
                format!("Cannot read private member {name} from an object whose class did not declare it")
            }
            kind if is_static(kind) => format!("Receiver must be class {class}"),
            _ => format!("Receiver must be an instance of class {class}"),
        });
        cx.with_help(thrown, |cx| missing_private(cx, target, name, &class))
    }

    /// Calls the getter or the setter in `function`, if the class has it.
    fn call_accessor(
        &self,
        cx: &mut Context,
        frame: Frame,
        function: Option<ClassCell>,
        this: &Value,
        values: &[Value],
    ) -> Completion<Value> {
        self.require(cx, frame, this, !values.is_empty())?;
        frame.at(self.name.span);
        let name = &self.name.name;
        match function.and_then(|function| function.peek(frame).as_object().cloned()) {
            Some(function) => function.call(cx, this, values),
            None if matches!(self.kind, BindingKind::PrivateMethod { .. }) => {
                Err(cx.type_error(format!("Private method '{name}' is not writable")))
            }
            None => Err(cx.type_error(format!(
                "'{name}' was defined without a {}",
                if values.is_empty() { "getter" } else { "setter" }
            ))),
        }
    }
}

fn is_static(kind: BindingKind) -> bool {
    matches!(kind, BindingKind::PrivateMethod { is_static: true } | BindingKind::PrivateAccessor { is_static: true })
}

fn brand_binding(is_static: bool) -> Name {
    if is_static { text!("%static_brand") } else { text!("%brand") }
}

struct GetField<O>(O, Member);

impl<O: Operand> Expression for GetField<O> {
    #[inline(always)]
    fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        let target = self.0.fetch(cx, frame)?;
        match self.1.hit(frame, &target) {
            Some((object, position)) => Ok(object.slot(position).get()),
            None => self.1.read_anew(cx, frame, target),
        }
    }
}

struct SetField<O>(O, Input, Member);

impl<O: Operand> Expression for SetField<O> {
    fn evaluate(&self, cx: &mut Context, frame: Frame) -> Completion<Value> {
        let (target, value) = (self.0.fetch(cx, frame)?, self.1.evaluate(cx, frame)?);
        let (object, position) = self.2.require(cx, frame, &target, true)?;
        object.set_slot(position, Slot::copy_of(&value));
        Ok(value)
    }

    #[inline(always)]
    fn perform(&self, cx: &mut Context, frame: Frame) -> Completion<()> {
        let (target, value) = (self.0.fetch(cx, frame)?, self.1.evaluate(cx, frame)?);
        let Some((object, position)) = self.2.hit(frame, &target) else {
            return self.2.write_anew(cx, frame, target, value);
        };
        object.set_slot(position, Slot::new(value));
        Ok(())
    }
}

/// A use of a private method.
pub(super) struct PrivateMethod(Member, ClassCell);

impl PrivateMethod {
    pub fn called_on(self, target: Op) -> impl Callee {
        (target.input(), self)
    }
}

impl Callee for (Input, PrivateMethod) {
    #[inline(always)]
    fn resolve(&self, cx: &mut Context, frame: Frame) -> Completion<(Value, Value)> {
        let (target, PrivateMethod(member, function)) = (self.0.evaluate(cx, frame)?, &self.1);
        member.require(cx, frame, &target, false)?;
        Ok((function.peek(frame).clone(), target))
    }
}

/// Adds a private field or a brand to the object in a slot.
struct Add<V> {
    object: SlotIndex,
    value: V,
    key: ClassCell,
    /// The key that the cache is for.
    known_key: Cell<u64>,
    cache: StoreCache,
    span: Span,
}

impl<V: Operand> Add<V> {
    #[inline(never)]
    fn miss(&self, cx: &mut Context, frame: Frame, value: Value) -> Completion<()> {
        let (object, key) = (frame.object(self.object), self.key.key(frame));
        if cx.has_proposals() {
            frame.at(self.span);
            if !object.is_extensible(cx)? {
                let thrown =
                    cx.type_error(format!("Cannot define {}, object is not extensible", described(&key, "property ")));
                return Err(cx.with_help(thrown, |cx| closed_to_private(cx, object, &key)));
            } else if object.exotic().is_some() && object.shape().find(&key).is_none() {
                // A proxy must be asked each time, so the cache may not learn its shape.
                object.append(&key, value, Attributes::WRITABLE);
                return Ok(());
            }
        }
        if self.known_key.replace(key.bits()) != key.bits() {
            self.cache.forget();
        }
        let Err(value) = self.cache.hit_any(object, value) else { return Ok(()) };
        if object.shape().find(&key).is_none() {
            self.cache.add(object, &key, value, Attributes::WRITABLE);
            return Ok(());
        }
        frame.at(self.span);
        Err(cx.type_error(format!("Cannot initialize {} twice on the same object", described(&key, ""))))
    }
}

/// What a key stands for. `lead` goes before the name of a field.
fn described(key: &PropertyKey, lead: &str) -> String {
    let name = key.to_string();
    if name.starts_with('#') { format!("{lead}{name}") } else { format!("private methods of class {name}") }
}

impl<V: Operand> Statement for Add<V> {
    fn execute(&self, cx: &mut Context, frame: Frame) -> Completion<Flow> {
        let value = self.value.value(cx, frame)?;
        let is_known = self.key.peek(frame).bits() == self.known_key.get();
        let stored = if is_known { self.cache.hit(frame.object(self.object), value) } else { Err(value) };
        stored.or_else(|value| self.miss(cx, frame, value))?;
        Ok(Flow::NORMAL)
    }
}

fn add(object: SlotIndex, key: ClassCell, value: Op, span: Span) -> Stmt {
    with_operand!(constant value, |value| Box::new(Add { object, value, key, known_key: Cell::new(0), cache: StoreCache::new(), span }))
}

impl Builder<'_> {
    /// The cell `binding` of the class whose body is `class`, if it has one.
    fn class_cell(&self, class: &Scope, binding: &Name) -> Option<ClassCell> {
        let (scope, path) = self.scopes.chain().find(|(scope, _)| std::ptr::eq(*scope, class))?;
        match self.place_in(scope, path, binding)?.storage {
            Storage::Cell(path, index) => Some(ClassCell(path, index)),
            _ => None,
        }
    }

    /// A use of `name`, and the cell of its function of the given kind.
    fn member(&self, name: &Identifier, function: MethodKind) -> (Member, Option<ClassCell>) {
        let declared = self.scopes.chain().find_map(|(scope, _)| Some((scope, scope.find(&name.name)?.1.kind)));
        let (class, kind) = declared.expect("the syntax pass has checked each private name");
        let binding =
            if kind == BindingKind::PrivateField { name.name.clone() } else { brand_binding(is_static(kind)) };
        let key = self.class_cell(class, &binding).expect("a class body's bindings are all captured");
        let (known_key, known_shape, position) = Default::default();
        let member = Member {
            key,
            evaluations: class.evaluations(),
            known_key,
            known_shape,
            position,
            kind,
            name: name.clone(),
        };
        (member, self.class_cell(class, &private_function_binding(&name.name, function)))
    }

    pub(super) fn private_method(&self, name: &Identifier) -> Option<PrivateMethod> {
        let (member, function) = self.member(name, MethodKind::Method);
        matches!(member.kind, BindingKind::PrivateMethod { .. }).then_some(PrivateMethod(member, function?))
    }

    pub(super) fn get_private(&mut self, target: Op, name: &Identifier) -> Op {
        if let Some(method) = self.private_method(name) {
            let method = method.called_on(target);
            return expression(move |cx, frame| Ok(method.resolve(cx, frame)?.0)).into();
        }
        let (member, getter) = self.member(name, MethodKind::Getter);
        if member.kind == BindingKind::PrivateField {
            return Op::Node(with_operand!(target, |target| Box::new(GetField(target, member))));
        }
        let target = target.input();
        expression(move |cx, frame| {
            target.evaluate(cx, frame).and_then(|this| member.call_accessor(cx, frame, getter, &this, &[]))
        })
        .into()
    }

    pub(super) fn set_private(&mut self, target: Op, name: &Identifier, value: Op) -> Op {
        let ((member, setter), value) = (self.member(name, MethodKind::Setter), value.input());
        if member.kind == BindingKind::PrivateField {
            return Op::Node(with_operand!(target, |target| Box::new(SetField(target, value, member))));
        }
        let target = target.input();
        Op::Node(expression(move |cx, frame| {
            let (this, value) = (target.evaluate(cx, frame)?, value.evaluate(cx, frame)?);
            member.call_accessor(cx, frame, setter, &this, std::slice::from_ref(&value)).map(|_| value)
        }))
    }

    pub(super) fn has_private(&mut self, target: Op, name: &Identifier) -> Op {
        let ((member, _), target) = (self.member(name, MethodKind::Method), target.input());
        Op::Node(condition(move |cx, frame| {
            let target = target.evaluate(cx, frame)?;
            if target.is_object() {
                return Ok(member.find(frame, &target).is_some());
            }
            frame.at(member.name.span);
            Err(nothing_to_search(cx, &member.name.name.to_string(), &target))
        }))
    }

    /// Makes fresh keys for the private fields and the brands of the class whose body has just been entered.
    pub(super) fn create_private_names(&mut self, steps: &mut Steps, class: &Class) {
        let class_name = match &class.name {
            FunctionName::Known(name) if !name.is_empty() && name.get(0) != Some(b'#'.into()) => name.clone(),
            _ => text!("anonymous"),
        };
        let owner = PrivateOwner::of(class, &self.unit.read().source);
        if class.scope.bindings().iter().any(|binding| binding.kind != BindingKind::Internal) {
            let count = class.scope.evaluations();
            steps.push(self, action(move |_, _| count.set(count.get().saturating_add(1))));
        }
        for binding in class.scope.bindings().iter() {
            let description = match binding.kind {
                BindingKind::PrivateField => binding.name.clone(),
                _ if [true, false].map(brand_binding).contains(&binding.name) => class_name.clone(),
                _ => continue,
            };
            let owner = Rc::clone(&owner);
            self.initialize(
                steps,
                &binding.name,
                expression(move |_, _| Ok(Symbol::new_private_name(description.clone(), owner.clone()).into())).into(),
            );
        }
    }

    /// Gives the object in a slot the private methods of a class, if that has any.
    pub(super) fn add_brand(
        &mut self,
        steps: &mut Steps,
        class: &Scope,
        is_static: bool,
        object: SlotIndex,
        span: Span,
    ) {
        if let Some(brand) = self.class_cell(class, &brand_binding(is_static)) {
            steps.push(self, add(object, brand, Op::UNDEFINED, span));
            self.observe_brand(steps, class, is_static);
        }
    }

    pub(super) fn add_private_field(&mut self, object: SlotIndex, name: &Name, value: Op, span: Span) -> Stmt {
        add(object, self.member(&Identifier { name: name.clone(), span }, MethodKind::Method).0.key, value, span)
    }
}
