//! Converts a top level that has `import` and `export` clauses: a module, or interactive input.

use std::rc::Rc;

use boa_ast::declaration::{Binding, LexicalDeclaration, Variable};
use boa_ast::function::FunctionBody;
use boa_ast::{self as ast, StatementListItem as Item};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Converter;
use super::names::Role;
use super::statement::Place;
use crate::syntax::clauses::Clause;
use crate::syntax::error::{Parsed, fail};
use crate::syntax::scope::{BindingKind, Scope, ScopeKind};
use crate::syntax::tree::{
    Block, Declaration, DeclarationKind, Export, ExportSource, Expr, ExprKind, FunctionName, Identifier, Import,
    ImportPhase, Key, Module, ModuleRequest, Name, ObjectPattern, Pattern, PatternElement, Property, Span, Statement,
    StatementKind,
};
use crate::value::JsString;

/// A statement at the top level, and the clause that it stands for, with its declarators, if it does.
type Entry<'a, 'n> = (&'n Item, Option<(&'a Clause, &'n [Variable])>);

type RequestKey = (JsString, Vec<(JsString, JsString)>, ImportPhase);

#[derive(Default)]
struct Tables {
    requests: Vec<ModuleRequest>,
    request_indices: FxHashMap<RequestKey, usize>,
    imports: Vec<Import>,
    exports: Vec<Export>,
    exported_names: FxHashSet<Name>,
    /// The exports of names that must turn out to be declared.
    listed: Vec<(usize, Identifier)>,
    star_exports: Vec<usize>,
}

impl Tables {
    fn request(&mut self, request: &ModuleRequest) -> usize {
        let key = (request.specifier.clone(), request.attributes.clone(), request.phase);
        *self.request_indices.entry(key).or_insert_with(|| {
            self.requests.push(request.clone());
            self.requests.len() - 1
        })
    }

    fn export(&mut self, exported: &Identifier, source: ExportSource) -> Parsed<()> {
        if !self.exported_names.insert(exported.name.clone()) {
            return fail(format!("Duplicate export of '{}'", exported.name), exported.span);
        }
        self.exports.push(Export { exported: exported.clone(), source });
        Ok(())
    }

    fn add(&mut self, clause: &Clause) -> Parsed<()> {
        match clause {
            Clause::Import(request, names) => {
                let request = self.request(request);
                self.imports.extend(names.iter().map(|(imported, local)| Import {
                    request,
                    imported: imported.as_ref().map(|imported| imported.name.clone()),
                    local: local.clone(),
                }));
            }
            Clause::ExportList(Some(request), names) => {
                let request = self.request(request);
                for (imported, exported) in names {
                    self.export(exported, ExportSource::Other { request, imported: Some(imported.name.clone()) })?;
                }
            }
            Clause::ExportList(None, names) => {
                for (local, exported) in names {
                    self.listed.push((self.exports.len(), local.clone()));
                    self.export(exported, ExportSource::Local(local.name.clone()))?;
                }
            }
            Clause::ExportAll(request, name) => {
                let request = self.request(request);
                match name {
                    Some(name) => self.export(name, ExportSource::Other { request, imported: None })?,
                    None => self.star_exports.push(request),
                }
            }
            Clause::ExportDeclaration | Clause::ExportDefaultDeclaration(_) | Clause::ExportDefaultExpression(_) => {}
        }
        Ok(())
    }

    /// Checks the names in `export { … }`, and passes on those that are imports.
    fn resolve_listed(&mut self, scope: &Scope) -> Parsed<()> {
        let imports: FxHashMap<&Name, &Import> =
            self.imports.iter().map(|import| (&import.local.name, import)).collect();
        for (index, local) in &self.listed {
            if let Some(import) = imports.get(&local.name) {
                self.exports[*index].source =
                    ExportSource::Other { request: import.request, imported: import.imported.clone() };
            } else if scope.find(&local.name).is_none() {
                return fail(format!("Export '{}' is not defined in module", local.name), local.span);
            }
        }
        Ok(())
    }
}

fn identifier(name: &str, span: Span) -> Identifier {
    Identifier { name: JsString::intern(name), span }
}

fn constant(target: Pattern, value: Expr) -> Statement {
    let suspends = value.suspends;
    let declaration = Declaration { kind: DeclarationKind::Const, declarators: vec![(target, Some(value))] };
    Statement { kind: StatementKind::Declaration(declaration), suspends }
}

impl<'a> Converter<'a> {
    pub(super) fn check_phase(&self, phase: ImportPhase, span: Span) -> Parsed<()> {
        if phase == ImportPhase::Defer && !self.allows_proposals {
            return fail("`import defer` is a proposal (Deferred Import Evaluation); --proposals turns it on", span);
        }
        Ok(())
    }

    fn clause_of<'n>(&mut self, item: &'n Item) -> Option<(&'a Clause, &'n [Variable])> {
        let Item::Declaration(declaration) = item else { return None };
        let ast::Declaration::Lexical(LexicalDeclaration::Const(list)) = &**declaration else { return None };
        let variables: &[Variable] = list.as_ref();
        let Binding::Identifier(name) = variables.first()?.binding() else { return None };
        let Role::Filler(number) = self.names.role(name.sym()) else { return None };
        Some((self.clauses.get(number)?, variables))
    }

    /// Pairs the statements with their clauses, and declares the names of both.
    fn declare_top_level<'n>(&mut self, items: &'n [Item], place: Place) -> Parsed<Vec<Entry<'a, 'n>>> {
        let entries: Vec<Entry<'a, 'n>> = items.iter().map(|item| (item, self.clause_of(item))).collect();
        if entries.iter().filter(|(_, clause)| clause.is_some()).count() != self.clauses.len() {
            self.names.found_mark_in_literal = true;
        }
        for (item, clause) in &entries {
            match clause {
                None => self.declare_lexicals([*item], place)?,
                Some((Clause::Import(request, names), _)) => {
                    self.check_phase(request.phase, request.span)?;
                    for (imported, local) in names {
                        let is_live = imported.is_some() && place == Place::Module;
                        self.resolver.declare(local, if is_live { BindingKind::Import } else { BindingKind::Const })?;
                    }
                }
                Some(_) => {}
            }
        }
        Ok(entries)
    }

    pub fn module(&mut self, node: &FunctionBody) -> Parsed<Module> {
        let mut defaults = self.clauses.iter().filter_map(|clause| match clause {
            Clause::ExportDefaultDeclaration(span) | Clause::ExportDefaultExpression(span) => Some(*span),
            _ => None,
        });
        if let Some(span) = defaults.nth(1) {
            return fail("Duplicate export of 'default'", span);
        }
        let scope = self.resolver.open_outermost(ScopeKind::Module, None, true);
        let entries = self.declare_top_level(node.statements(), Place::Module)?;
        let mut body = Block::with_capacity(Some(scope.clone()), entries.len());
        let (mut tables, mut previous) = (Tables::default(), None);
        for (item, clause) in entries {
            match (clause, previous.take()) {
                (Some((Clause::ExportDefaultExpression(span), variables)), _) => {
                    body.statements.push(self.default_expression(*span, variables, &mut tables)?);
                }
                (Some((clause, _)), _) => {
                    tables.add(clause)?;
                    previous = Some(clause);
                }
                (None, clause) => {
                    self.item(item, Place::Module, &mut body)?;
                    self.export_declared(item, clause, &mut tables)?;
                }
            }
        }
        tables.resolve_listed(&scope)?;
        self.resolver.close();
        let Tables { requests, imports, exports, star_exports, .. } = tables;
        Ok(Module {
            body: body.finish(),
            requests,
            imports,
            exports,
            star_exports,
            awaits: self.context.suspensions > 0,
            size: self.size,
        })
    }

    fn default_expression(&mut self, span: Span, variables: &[Variable], tables: &mut Tables) -> Parsed<Statement> {
        let Some(node) = variables.first().and_then(Variable::init) else { return Err(self.unexpected(span.end)) };
        let value = self.named(node, || FunctionName::Known(JsString::intern("default")))?;
        if variables.len() > 1 {
            return Err(self.unexpected(self.extent(node, &value).end));
        }
        let local = identifier("%default", span);
        self.resolver.declare(&local, BindingKind::Const)?;
        tables.export(&identifier("default", span), ExportSource::Local(local.name.clone()))?;
        Ok(constant(Pattern::Name(local), value))
    }

    /// Exports what a statement declares, if the clause before it says so.
    fn export_declared(&mut self, item: &Item, clause: Option<&Clause>, tables: &mut Tables) -> Parsed<()> {
        let default = match clause {
            Some(Clause::ExportDeclaration) => None,
            Some(Clause::ExportDefaultDeclaration(span)) => Some(identifier("default", *span)),
            _ => return Ok(()),
        };
        let mut export = |_: &mut Self, local: Identifier| {
            tables.export(default.as_ref().unwrap_or(&local), ExportSource::Local(local.name.clone()))
        };
        let variables: &[Variable] = match item {
            Item::Statement(statement) => match &**statement {
                ast::Statement::Var(list) => list.0.as_ref(),
                _ => &[],
            },
            Item::Declaration(declaration) => {
                let name = match &**declaration {
                    ast::Declaration::ClassDeclaration(class) => Some(class.name()),
                    other => self.declaration_parts(other).and_then(|parts| parts.written_name),
                };
                match (name, &**declaration) {
                    (Some(name), _) => return self.binding_name(name).and_then(|local| export(self, local)),
                    (None, ast::Declaration::Lexical(lexical)) => lexical.variable_list().as_ref(),
                    (None, _) => &[],
                }
            }
        };
        variables.iter().try_for_each(|variable| self.each_bound_name(variable.binding().into(), &mut export))
    }

    pub(super) fn interactive_body(&mut self, scope: Rc<Scope>, items: &[Item]) -> Parsed<Block> {
        let mut body = Block::with_capacity(Some(scope), items.len());
        for (item, clause) in self.declare_top_level(items, Place::Script)? {
            if let Some((Clause::Import(request, names), _)) = clause {
                self.context.suspensions += 1;
                lower_import(request, names, &mut body.statements);
            } else {
                self.item(item, Place::Script, &mut body)?;
            }
        }
        Ok(body.finish())
    }
}

/// `import a, * as b from "m"` becomes `const b = await import("m"), {default: a} = await import("m")`.
fn lower_import(request: &ModuleRequest, names: &[(Option<Identifier>, Identifier)], statements: &mut Vec<Statement>) {
    let span = request.span;
    let expr = |kind| Expr { kind, span, suspends: false };
    let load = || {
        let attributes = request.attributes.iter();
        let attributes = attributes
            .map(|(key, value)| Property::Value(Key::Fixed(key.clone()), expr(ExprKind::String(value.clone()))));
        let with = Property::Value(Key::Fixed(JsString::intern("with")), expr(ExprKind::Object(attributes.collect())));
        let options = (!request.attributes.is_empty()).then(|| expr(ExprKind::Object([with].into())).into());
        let specifier = expr(ExprKind::String(request.specifier.clone()));
        let call = ExprKind::ImportCall(request.phase, specifier.into(), options);
        Expr { kind: ExprKind::Await(expr(call).into()), span, suspends: true }
    };
    let mut properties = Vec::new();
    for (imported, local) in names {
        let target = Pattern::Name(local.clone());
        match imported {
            Some(imported) => {
                properties.push((Key::Fixed(imported.name.clone()), PatternElement { target, default: None }))
            }
            None => statements.push(constant(target, load())),
        }
    }
    if !properties.is_empty() || names.is_empty() {
        statements.push(constant(Pattern::Object(ObjectPattern { properties, rest: None, span }.into()), load()));
    }
}
