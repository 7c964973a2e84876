//! What a function written in JavaScript is made of: its unit of source, its code, and its closure.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::ModuleBody;
use super::frame::SlotIndex;
use super::nodes::{self, Expr, InstanceElements};
use super::replay::Replay;
use super::script::parse_source;
use crate::context::RealmData;
use crate::heap::{Gc, GcSlot, Slot, Trace, Tracer, Weight, stack, traced};
use crate::object::{Family, Shape};
use crate::syntax::cost::Size;
use crate::syntax::scope::Scope;
use crate::syntax::tree::{Contents, Function, FunctionKind, FunctionName, Span};
use crate::{Attributes, Completion, Context, Intrinsic, JsString, Object, Realm, Source, Value, key};

/// What all code from one script, module or `eval` shares.
pub(super) struct Unit {
    pub source: Source,
    pub realm: GcSlot<RealmData>,
    /// The module that the code is in, also through a direct `eval`.
    pub module: Option<GcSlot<ModuleBody>>,
    /// The first argument of each tagged template, by its place.
    pub templates: RefCell<FxHashMap<u32, Slot>>,
    weight: Weight,
}
traced!(Unit { realm, module, templates });

impl Unit {
    /// `size` is that of what has been parsed of the source so far.
    pub fn new(cx: &Context, source: &Source, module: Option<GcSlot<ModuleBody>>, size: Size) -> Gc<Self> {
        let realm = GcSlot::new(&cx.realm.0);
        let unit =
            Self { source: source.clone(), realm, module, templates: RefCell::default(), weight: Weight::new(512) };
        unit.count(size);
        Gc::new(unit)
    }

    /// The unit of a source that is one function.
    pub fn of_function(cx: &Context, source: &Source, function: &Function) -> Gc<Self> {
        Self::new(cx, source, None, function.parsed().map(|contents| contents.size).unwrap_or_default())
    }

    fn count(&self, size: Size) {
        let is_generated = self.source.origin() != &self.source;
        self.weight.set(self.weight.get() + if is_generated { size.kept_if_generated() } else { size.kept() });
    }
}

/// The executable form of a function, and how its frame is filled.
pub(super) struct Built {
    pub body: Expr,
    pub slots: u32,
    pub parameters: u32,
    /// A sloppy function that looks at `this`.
    pub coerces_this: bool,
    pub has_tail_calls: bool,
    pub new_target: Option<SlotIndex>,
    pub rest: Option<SlotIndex>,
    pub arguments: Option<SlotIndex>,
    /// Whether its arguments object has a `callee` that can be read.
    pub shows_callee: bool,
    pub replay: Replay,
    /// `None` for a script, a module or an `eval`.
    pub scope: Option<Rc<Scope>>,
}

pub(super) struct Code {
    /// The realm's id if a call from there needs only its arguments in a small frame; if not, zero.
    pub quick_call: Cell<u64>,
    /// The same for `new`.
    pub quick_construct: Cell<u64>,
    pub built: OnceCell<Built>,
    pub kind: FunctionKind,
    pub is_async: bool,
    pub is_generator: bool,
    pub strict: bool,
    /// `None` for a script, a module or an `eval`, which is built at once.
    pub function: Option<Rc<Function>>,
    /// Traced by each closure. Nodes hold the code of inner functions, but those have the same unit.
    pub unit: GcSlot<Unit>,
    /// What a constructor adds to its instances, or what a `super()` in this arrow does.
    pub instance_elements: Option<Rc<InstanceElements>>,
}

impl Code {
    pub fn of_function(unit: &Gc<Unit>, function: &Rc<Function>, elements: Option<Rc<InstanceElements>>) -> Rc<Self> {
        Rc::new(Self {
            quick_call: Cell::new(0),
            quick_construct: Cell::new(0),
            built: OnceCell::new(),
            kind: function.kind,
            is_async: function.is_async,
            is_generator: function.is_generator,
            strict: function.strict,
            function: Some(Rc::clone(function)),
            unit: GcSlot::new(unit),
            instance_elements: elements,
        })
    }

    pub fn of_program(unit: &Gc<Unit>, built: Built, is_async: bool) -> Rc<Self> {
        Rc::new(Self {
            quick_call: Cell::new(0),
            quick_construct: Cell::new(0),
            built: OnceCell::from(built),
            kind: FunctionKind::Arrow,
            is_async,
            is_generator: false,
            strict: true,
            function: None,
            unit: GcSlot::new(unit),
            instance_elements: None,
        })
    }

    #[inline(always)]
    pub fn unit(&self) -> &Unit {
        self.unit.peek().read()
    }

    /// The executable form, which the first call builds. The code's realm must be the current one.
    #[inline(always)]
    pub fn built(&self, cx: &mut Context) -> Completion<&Built> {
        self.built.get().map_or_else(|| self.parse_and_build(cx), Ok)
    }

    #[cold]
    #[inline(never)]
    fn parse_and_build(&self, cx: &mut Context) -> Completion<&Built> {
        let function = self.function.as_ref().expect("a program is built when it is made");
        if let Some(contents) = function.parsed() {
            return Ok(self.build(cx, function, contents));
        }
        // The parser needs more stack than is kept free, and the call would fail next anyway.
        cx.poll()?;
        let contents = parse_source(cx, &self.unit().source, |terms| function.parse(terms))?;
        self.unit().count(contents.size);
        // A tree that something else holds, as a prepared script does, may be built again.
        Ok(if Rc::strong_count(function) > 1 {
            self.build(cx, function, function.keep(contents))
        } else {
            self.build(cx, function, &contents)
        })
    }

    fn build(&self, cx: &mut Context, function: &Function, contents: &Contents) -> &Built {
        let built = nodes::build_function(cx, self, function, contents);
        let is_plain = built.rest.is_none() && built.arguments.is_none() && !built.has_tail_calls;
        if is_plain && !self.is_async && !self.is_generator && built.slots as usize <= super::invoke::SMALL_FRAME {
            self.quick_call.set(if self.is_class() { 0 } else { cx.realm.0.id() });
            // An observer learns of constructions on the slow way.
            self.quick_construct.set(if self.is_constructor() && !cx.is_observed() { cx.realm.0.id() } else { 0 });
        }
        self.built.get_or_init(|| built)
    }

    #[inline(always)]
    pub fn is_class(&self) -> bool {
        matches!(self.kind, FunctionKind::BaseConstructor | FunctionKind::DerivedConstructor)
    }

    #[inline(always)]
    pub fn is_constructor(&self) -> bool {
        self.is_class() || self.kind == FunctionKind::Normal && !self.is_async && !self.is_generator
    }

    pub fn start(&self) -> Span {
        let start = self.function.as_ref().map_or(0, |function| function.span.start);
        Span { start, end: start + 1 }
    }

    /// The shape of a new closure of this code, in the current realm.
    pub fn closure_shape(&self, cx: &mut Context) -> Shape {
        let prototype = cx.intrinsic(Intrinsic::function_prototype(self.is_async, self.is_generator));
        Shape::root(Some(&prototype), Family::FRESH_FUNCTION)
    }

    /// What the generator objects of this code inherit from by default.
    pub fn generator_prototype(&self) -> Intrinsic {
        if self.is_async { Intrinsic::AsyncGeneratorPrototype } else { Intrinsic::GeneratorPrototype }
    }

    #[inline(always)]
    pub fn close_over(self: &Rc<Self>, shape: Shape, environment: &Value, home: &Value) -> Object {
        let closure =
            Closure { code: Rc::clone(self), environment: Slot::copy_of(environment), home: Slot::copy_of(home) };
        Object::from_closure(shape, closure)
    }
}

impl Intrinsic {
    /// What a function of this sort inherits from.
    pub(super) fn function_prototype(is_async: bool, is_generator: bool) -> Self {
        match (is_async, is_generator) {
            (false, false) => Self::FunctionPrototype,
            (false, true) => Self::GeneratorFunctionPrototype,
            (true, false) => Self::AsyncFunctionPrototype,
            (true, true) => Self::AsyncGeneratorFunctionPrototype,
        }
    }
}

impl Drop for Code {
    fn drop(&mut self) {
        if let Some(built) = self.built.take() {
            stack::with_room(|| drop(built));
        }
    }
}

/// The data of a function written in JavaScript. It never changes.
pub(crate) struct Closure {
    pub(super) code: Rc<Code>,
    pub(super) environment: Slot,
    /// The object whose prototype `super` looks at.
    pub(super) home: Slot,
}

impl Trace for Closure {
    #[inline]
    fn trace(&self, tracer: &mut Tracer) {
        self.code.unit.trace(tracer);
        self.environment.trace(tracer);
        self.home.trace(tracer);
    }
}

impl Closure {
    #[inline]
    pub fn is_constructor(&self) -> bool {
        self.code.is_constructor()
    }

    pub fn is_class(&self) -> bool {
        self.code.is_class()
    }

    pub fn is_async(&self) -> bool {
        self.code.is_async
    }

    pub fn is_generator(&self) -> bool {
        self.code.is_generator
    }

    /// Whether it is a sloppy `function`, whose `caller` and `arguments` do not throw.
    pub fn is_sloppy_function(&self) -> bool {
        !self.code.strict && self.is_constructor()
    }

    pub fn source_text(&self) -> JsString {
        let span = self.code.function.as_ref().map(|function| function.span).unwrap_or_default();
        let source = &self.code.unit().source;
        let text = source.text().slice(span.start as usize, span.end as usize);
        match source.function_head().get() {
            Some(head)
                if self.code.kind == FunctionKind::Normal
                    && text.len() == source.text().len()
                    && self.name().is_empty() =>
            {
                let units = head.encode_utf16().chain(text.units().iter()).chain("\n}".encode_utf16());
                JsString::from_utf16(&units.collect::<Vec<_>>())
            }
            _ => text,
        }
    }

    pub fn realm(&self) -> Realm {
        Realm(self.code.unit().realm.get())
    }

    pub fn length(&self) -> u32 {
        self.code.function.as_ref().map_or(0, |function| function.length)
    }

    pub fn name(&self) -> JsString {
        match self.code.function.as_ref().map(|function| &function.name) {
            Some(FunctionName::Known(name)) => name.clone(),
            _ => JsString::empty(),
        }
    }

    /// The name in a stack trace, which for a method starts with the class of `this`, and the length of that part.
    pub(super) fn name_in_traces(
        &self,
        function: &Object,
        this: &Value,
        is_construction: bool,
    ) -> (JsString, Option<u32>) {
        let is_fresh = function.shape().family() == Family::FRESH_FUNCTION;
        let name = if is_fresh { self.name() } else { function.peek_name().unwrap_or_default().into() };
        let is_call_on_object = !is_construction && self.code.kind != FunctionKind::Arrow;
        let receiver = this.as_object().filter(|this| is_call_on_object && this.as_value().bits() != self.global());
        let class =
            receiver.and_then(|this| if this.is_callable() { this.peek_name() } else { this.peek_class_name() });
        let Some(class) = class.filter(|_| !name.units().iter().any(|unit| unit == 0x20)) else { return (name, None) };
        let whole = if name.is_empty() { format!("{class}.<anonymous>") } else { format!("{class}.{name}") };
        (whole.into(), Some(class.encode_utf16().count() as u32))
    }

    fn global(&self) -> u64 {
        self.code.unit().realm.peek().read().global.peek().bits()
    }

    /// The `prototype` property that a plain function or a generator function starts with.
    pub fn make_prototype(&self, function: &Object) -> Option<Object> {
        if self.is_generator() {
            return Some(Object::with_prototype(self.realm().existing(self.code.generator_prototype()).as_ref()));
        } else if self.is_class() || !self.is_constructor() {
            return None;
        }
        let prototype = Object::with_prototype(self.realm().existing(Intrinsic::ObjectPrototype).as_ref());
        prototype.append(key!("constructor"), function.into(), Attributes::METHOD);
        Some(prototype)
    }
}
