//! Writes a resolved tree as an outline, for those who work on the engine.
//!
//! A scope lists its bindings, each with its cell if it is captured. A name tells how many scopes up its binding is.

use std::fmt::Write;
use std::rc::Rc;

use super::scope::Scope;
use super::tree::*;

/// Deeper lines are not indented further, and start with their depth.
const DEEPEST_INDENT: usize = 60;

#[derive(Clone, Copy)]
enum Part<'a> {
    Block(&'a Block),
    Statement(&'a Statement),
    Expr(&'a Expr),
    Argument(&'a Argument),
    Property(&'a Property),
    Pattern(&'a Pattern),
    Element(Option<&'a Key>, &'a PatternElement),
    Function(&'a Function),
    Class(&'a Class),
    Member(&'a ClassElement),
    Catch(&'a Catch),
    Text(&'a Name),
}

/// One line, and the parts below it with their roles.
struct Outline<'a> {
    title: String,
    /// The scope of the parts that are added next.
    scope: Option<&'a Rc<Scope>>,
    below: Vec<(&'static str, Option<&'a Rc<Scope>>, Part<'a>)>,
}

pub(crate) fn dump_block(block: &Block) -> String {
    dump(Part::Block(block))
}

pub(crate) fn dump_function(function: &Function) -> String {
    dump(Part::Function(function))
}

/// It keeps a stack of its own, since a tree can be deeper than the thread's.
fn dump(root: Part<'_>) -> String {
    let mut text = String::new();
    let mut pending = vec![(0, ("", None, root))];
    while let Some((depth, (role, scope, part))) = pending.pop() {
        let mut outline = Outline { title: String::new(), scope, below: Vec::new() };
        outline.part(part);
        text += &"  ".repeat(depth.min(DEEPEST_INDENT));
        if depth > DEEPEST_INDENT {
            let _ = write!(text, "({depth}) ");
        }
        let _ = writeln!(text, "{role}{}{}", if role.is_empty() { "" } else { ": " }, outline.title.trim_start());
        pending.extend(outline.below.into_iter().rev().map(|below| (depth + 1, below)));
    }
    text
}

fn function_name(name: &FunctionName) -> String {
    match name {
        FunctionName::Known(name) => format!("{:?}", name.to_string()),
        FunctionName::FromKey => "(named by its key)".into(),
    }
}

impl<'a> Outline<'a> {
    fn say(&mut self, words: impl std::fmt::Display) -> &mut Self {
        let _ = write!(self.title, " {words}");
        self
    }

    fn say_if(&mut self, holds: bool, word: &str) -> &mut Self {
        if holds { self.say(word) } else { self }
    }

    fn add(&mut self, role: &'static str, parts: impl IntoIterator<Item = Part<'a>>) -> &mut Self {
        self.below.extend(parts.into_iter().map(|part| (role, self.scope, part)));
        self
    }

    fn exprs(&mut self, role: &'static str, exprs: impl IntoIterator<Item = &'a Expr>) -> &mut Self {
        self.add(role, exprs.into_iter().map(Part::Expr))
    }

    fn statement(&mut self, role: &'static str, statement: impl Into<Option<&'a Statement>>) -> &mut Self {
        self.add(role, statement.into().map(Part::Statement))
    }

    fn enter(&mut self, scope: impl Into<Option<&'a Rc<Scope>>>) -> &mut Self {
        let Some(scope) = scope.into() else { return self };
        self.scope = Some(scope);
        let bindings = scope.bindings();
        let listed = bindings.iter().map(|binding| match binding.cell {
            Some(cell) => format!("{}: {:?} in cell {cell}", binding.name, binding.kind),
            None => format!("{}: {:?}", binding.name, binding.kind),
        });
        self.say(format_args!("<{:?}: {}>", scope.kind, listed.collect::<Vec<_>>().join(", ")))
    }

    fn name(&mut self, name: &Name) -> &mut Self {
        let hops = self.scope.and_then(|scope| scope.chain().position(|scope| scope.find(name).is_some()));
        self.say(name).say(hops.map_or("(global)".into(), |hops| format!("({hops} up)")))
    }

    fn key(&mut self, key: &'a Key) -> &mut Self {
        match key {
            Key::Fixed(name) => self.say(format_args!("{:?}", name.to_string())),
            Key::Private(name) => self.name(name),
            Key::Computed(key) => self.exprs("key", [key]),
        }
    }

    fn method(&mut self, key: &'a Key, kind: MethodKind, function: &'a Function) -> &mut Self {
        self.say(format_args!("{kind:?}")).key(key).add("", [Part::Function(function)])
    }

    fn contents(&mut self, function: &'a Function) -> &mut Self {
        let Some(contents) = function.parsed() else { return self.say("(deferred)") };
        self.enter(&contents.scope)
            .add("parameter", contents.parameters.iter().map(|parameter| Part::Element(None, parameter)))
            .add("rest", contents.rest.iter().map(Part::Pattern))
            .add("", [Part::Block(&contents.body)])
    }

    fn part(&mut self, part: Part<'a>) -> &mut Self {
        match part {
            Part::Block(block) => self
                .say("Block")
                .enter(&block.scope)
                .add("hoisted", block.functions.iter().map(|(_, function)| Part::Function(function)))
                .add("", block.statements.iter().map(Part::Statement)),
            Part::Statement(statement) => self.of_statement(&statement.kind).say_if(statement.suspends, "[suspends]"),
            Part::Expr(expr) => self
                .of_expr(&expr.kind)
                .say(format_args!("@{}..{}", expr.span.start, expr.span.end))
                .say_if(expr.suspends, "[suspends]"),
            Part::Argument(Argument::Value(value)) => self.part(Part::Expr(value)),
            Part::Argument(Argument::Spread(value)) | Part::Property(Property::Spread(value)) => {
                self.say("Spread").exprs("", [value])
            }
            Part::Argument(Argument::Hole) => self.say("Hole"),
            Part::Property(Property::Value(key, value)) => self.say("Property").key(key).exprs("", [value]),
            Part::Property(Property::Method(key, kind, function)) => self.method(key, *kind, function),
            Part::Property(Property::Prototype(value)) => self.say("Prototype").exprs("", [value]),
            Part::Pattern(pattern) => self.of_pattern(pattern),
            Part::Element(key, element) => {
                self.say("Element");
                if let Some(key) = key {
                    self.key(key);
                }
                self.add("", [Part::Pattern(&element.target)]).exprs("default", &element.default)
            }
            Part::Function(function) => self
                .say(format_args!("Function {:?} {}", function.kind, function_name(&function.name)))
                .say_if(function.is_async, "async")
                .say_if(function.is_generator, "generator")
                .say_if(function.strict, "strict")
                .contents(function),
            Part::Class(class) => self
                .say(format_args!("Class {}", function_name(&class.name)))
                .enter(class.own_name.as_ref().map(|(_, scope)| scope))
                .exprs("extends", &class.heritage)
                .enter(&class.scope)
                .add("constructor", class.has_constructor.then_some(Part::Function(&class.constructor)))
                .add("", class.elements.iter().map(Part::Member)),
            Part::Member(element) => {
                self.say_if(element.is_static, "static");
                match &element.kind {
                    ClassElementKind::Method(key, kind, function) => self.method(key, *kind, function),
                    ClassElementKind::Field(field) => {
                        self.say("Field").key(&field.key).enter(&field.scope).exprs("", &field.value)
                    }
                    ClassElementKind::StaticBlock(block) => self.part(Part::Function(block)),
                }
            }
            Part::Catch(Catch { parameter, body }) => self
                .say("Catch")
                .enter(parameter.as_ref().map(|(_, scope)| scope))
                .add("parameter", parameter.iter().map(|(pattern, _)| Part::Pattern(pattern)))
                .add("", [Part::Block(body)]),
            Part::Text(text) => self.say(format_args!("{:?}", text.to_string())),
        }
    }

    fn of_pattern(&mut self, pattern: &'a Pattern) -> &mut Self {
        match pattern {
            Pattern::Name(name) => self.say("Name").name(&name.name),
            Pattern::Expr(target) => self.part(Part::Expr(target)),
            Pattern::Array(array) => {
                let element = |element: &'a Option<PatternElement>| match element {
                    Some(element) => Part::Element(None, element),
                    None => Part::Argument(&Argument::Hole),
                };
                let rest = array.rest.iter().map(Part::Pattern);
                self.say("ArrayPattern").add("", array.elements.iter().map(element)).add("rest", rest)
            }
            Pattern::Object(object) => self
                .say("ObjectPattern")
                .add("", object.properties.iter().map(|(key, element)| Part::Element(Some(key), element)))
                .add("rest", object.rest.iter().map(Part::Pattern)),
        }
    }

    fn of_statement(&mut self, statement: &'a StatementKind) -> &mut Self {
        let label = |name: &'a Option<Name>| name.iter().map(Part::Text);
        match statement {
            StatementKind::Empty => self.say("Empty"),
            StatementKind::Expression(expr) => self.say("Expression").exprs("", [expr]),
            StatementKind::Declaration(declaration) => {
                for (target, value) in &declaration.declarators {
                    self.add("", [Part::Pattern(target)]).exprs("value", value);
                }
                self.say(format_args!("{:?}", declaration.kind))
            }
            StatementKind::Class(name, class) => self.say("Declare").name(&name.name).add("", [Part::Class(class)]),
            StatementKind::CopyBlockFunction(name) => self.say("CopyBlockFunction").name(&name.name),
            StatementKind::Block(block) => self.part(Part::Block(block)),
            StatementKind::If(test, then, otherwise) => {
                self.say("If").exprs("", [test]).statement("then", &**then).statement("else", otherwise.as_deref())
            }
            StatementKind::While(test, body) => self.say("While").exprs("test", [test]).statement("", &**body),
            StatementKind::DoWhile(body, test) => self.say("DoWhile").statement("", &**body).exprs("test", [test]),
            StatementKind::For(header) => self
                .say("For")
                .enter(&header.scope)
                .statement("init", &header.init)
                .exprs("test", &header.test)
                .exprs("update", &header.update)
                .statement("", &header.body),
            StatementKind::ForEach(header) => self
                .say(format_args!("For{:?}", header.kind))
                .enter(&header.scope)
                .add("target", [Part::Pattern(&header.target)])
                .exprs("subject", [&header.subject])
                .statement("", &header.body),
            StatementKind::Switch(switch) => self.of_switch(switch),
            StatementKind::Continue(name) => self.say("Continue").add("label", label(name)),
            StatementKind::Break(name) => self.say("Break").add("label", label(name)),
            StatementKind::Return(value) => self.say("Return").exprs("", value),
            StatementKind::Labelled(name, inner) => self.say("Labelled").say(name).statement("", &**inner),
            StatementKind::Throw(value) => self.say("Throw").exprs("", [value]),
            StatementKind::Try(parts) => self
                .say("Try")
                .add("", [Part::Block(&parts.body)])
                .add("", parts.catch.iter().map(Part::Catch))
                .add("finally", parts.finally.iter().map(Part::Block)),
            StatementKind::With(object, scope, body) => {
                self.say("With").exprs("object", [object]).enter(scope).statement("", &**body)
            }
        }
    }

    fn of_switch(&mut self, Switch { subject, body, cases }: &'a Switch) -> &mut Self {
        self.say("Switch").exprs("", [subject]).enter(&body.scope);
        self.add("hoisted", body.functions.iter().map(|(_, function)| Part::Function(function)));
        let ends = cases.iter().skip(1).map(|(_, start)| *start).chain([body.statements.len()]);
        for ((test, start), end) in cases.iter().zip(ends) {
            let role = if test.is_some() { "then" } else { "default" };
            self.exprs("case", test).add(role, body.statements[*start..end].iter().map(Part::Statement));
        }
        self
    }

    fn with_operands(&mut self, title: impl std::fmt::Display, operands: &[&'a Expr]) -> &mut Self {
        self.say(title).exprs("", operands.iter().copied())
    }

    fn of_expr(&mut self, expr: &'a ExprKind) -> &mut Self {
        let arguments = |items: &'a [Argument]| items.iter().map(Part::Argument);
        match expr {
            ExprKind::Null => self.say("null"),
            ExprKind::Bool(truth) => self.say(truth),
            ExprKind::Number(number) => self.say(number),
            ExprKind::BigInt(bigint) => self.say(format_args!("{bigint}n")),
            ExprKind::String(text) => self.part(Part::Text(text)),
            ExprKind::RegExp { pattern, flags } => self.say(format_args!("/{pattern}/{flags}")),
            ExprKind::Template(head, parts) => self
                .say("Template")
                .add("", [Part::Text(head)])
                .add("", parts.iter().flat_map(|(part, after)| [Part::Expr(part), Part::Text(after)])),
            ExprKind::TemplateObject(strings) => {
                self.say("TemplateObject").add("raw", strings.iter().map(|(_, raw)| Part::Text(raw)))
            }
            ExprKind::Array(items) => self.say("Array").add("", arguments(items)),
            ExprKind::Object(properties) => self.say("Object").add("", properties.iter().map(Part::Property)),
            ExprKind::Data => self.say("Data"),
            ExprKind::Function(function) => self.part(Part::Function(function)),
            ExprKind::Class(class) => self.part(Part::Class(class)),
            ExprKind::Name(name) => self.say("Name").name(name),
            ExprKind::This => self.say("this"),
            ExprKind::NewTarget => self.say("new.target"),
            ExprKind::ImportMeta => self.say("import.meta"),
            ExprKind::Member(object, name) => self.with_operands("Member", &[object]).say(&name.name),
            ExprKind::Index(object, key) => self.with_operands("Index", &[object, key]),
            ExprKind::Private(object, name) => self.with_operands("Private", &[object]).name(&name.name),
            ExprKind::SuperMember(key) => self.with_operands("SuperMember", &[key]),
            ExprKind::PrivateIn(name, object) => self.with_operands("PrivateIn", &[object]).name(&name.name),
            ExprKind::Call(callee, items) => self.with_operands("Call", &[callee]).add("argument", arguments(items)),
            ExprKind::EvalCall(callee, items) => {
                self.with_operands("EvalCall", &[callee]).add("argument", arguments(items))
            }
            ExprKind::SuperCall(items) => self.say("SuperCall").add("argument", arguments(items)),
            ExprKind::New(callee, items) => self.with_operands("New", &[callee]).add("argument", arguments(items)),
            ExprKind::ImportCall(phase, specifier, options) => {
                self.with_operands(format!("ImportCall {phase:?}"), &[specifier]).exprs("options", options.as_deref())
            }
            ExprKind::Chain(links) => self.with_operands("Chain", &[links]),
            ExprKind::Optional(operand) => self.with_operands("Optional", &[operand]),
            ExprKind::Unary(operator, operand) => self.with_operands(format_args!("{operator:?}"), &[operand]),
            ExprKind::Update { increment, prefix, target } => self
                .with_operands(if *increment { "Increment" } else { "Decrement" }, &[target])
                .say_if(*prefix, "prefix"),
            ExprKind::Binary(operator, left, right) => self.with_operands(format_args!("{operator:?}"), &[left, right]),
            ExprKind::Logical(operator, left, right) => {
                self.with_operands(format_args!("{operator:?}"), &[left, right])
            }
            ExprKind::Conditional(test, then, otherwise) => self.with_operands("Conditional", &[test, then, otherwise]),
            ExprKind::Assign(target, value) => {
                self.say("Assign").add("", [Part::Pattern(target)]).exprs("", [&**value])
            }
            ExprKind::Compound(operator, target, value) => {
                self.with_operands(format_args!("Assign {operator:?}"), &[target, value])
            }
            ExprKind::LogicalAssign(operator, target, value) => {
                self.with_operands(format_args!("Assign {operator:?}"), &[target, value])
            }
            ExprKind::Sequence(items) => self.say("Sequence").exprs("", items),
            ExprKind::Yield(operand) => self.say("Yield").exprs("", operand.as_deref()),
            ExprKind::YieldAll(operand) => self.with_operands("YieldAll", &[operand]),
            ExprKind::Await(operand) => self.with_operands("Await", &[operand]),
        }
    }
}
