//! Reads the `import` and `export` clauses of a module, and takes them out of the text that the parser sees.
//!
//! Clause number 7 leaves `const @7 = 0;` behind. Only a statement list can hold that, so the parser still judges
//! whether the clause stands where it may.

use boa_interner::Interner;
use boa_parser::Lexer;
use boa_parser::lexer::TokenKind;

use super::error::{Parsed, fail};
use super::messages::unexpected;
use super::parse::Goal;
use super::patch::{Input, Patch};
use super::screen::check_escapes;
use super::text::{is_reserved, is_reserved_if_strict, is_word_part, spells};
use super::tokens::{Kind, Tokens};
use super::tree::{Identifier, ImportPhase, ModuleRequest, Name, Span};
use crate::value::{JsString, Units};

pub(super) enum Clause {
    /// The imported name is `None` for `* as` and `import source`.
    Import(ModuleRequest, Vec<(Option<Identifier>, Identifier)>),
    /// Each name here, or in the other module, with the name that it is exported under.
    ExportList(Option<ModuleRequest>, Vec<(Identifier, Identifier)>),
    ExportAll(ModuleRequest, Option<Identifier>),
    /// Applies to the next statement.
    ExportDeclaration,
    /// Applies to the next statement, which has been given the name `@default` if it had none.
    ExportDefaultDeclaration(Span),
    /// The expression is the initialiser of the `const` left behind.
    ExportDefaultExpression(Span),
}

pub(super) fn extract(tokens: &Tokens<'_>, goal: Goal, patch: &mut Patch) -> Parsed<Vec<Clause>> {
    let mut clauses = Vec::new();
    let mut reader = Reader { tokens, index: 1 };
    while reader.index < tokens.indices().end {
        let first = reader.index;
        reader.index = tokens.after(first);
        let clause = if tokens.is(first, "import") && !tokens.is_any(first + 1, &["(", "."]) {
            reader.import()?
        } else if tokens.is(first, "export") && goal == Goal::Module {
            reader.export(patch)?
        } else {
            continue;
        };
        let value = if matches!(clause, Clause::ExportDefaultExpression(_)) { " " } else { "0;" };
        let span = Span { start: tokens.span(first).start, end: tokens.span(reader.index - 1).end };
        patch.replace(span, format!("const @{}={value}", clauses.len()));
        clauses.push(clause);
    }
    if goal == Goal::Module {
        apply_module_lexing(tokens, patch);
    }
    Ok(clauses)
}

/// The parser does not know that this is a module, where `<!--` and `-->` are operators and `import.meta` exists.
fn apply_module_lexing(tokens: &Tokens<'_>, patch: &mut Patch) {
    let text = tokens.text;
    for index in tokens.indices() {
        let span = tokens.span(index);
        match tokens.kind(index) {
            Kind::Punctuator if text.has(span.start, "<!--") || text.has(span.start, "-->") => {
                patch.insert(span.end, "/*@*/");
            }
            Kind::Property
                if spells(text.slice(span), "meta") && tokens.is(index - 1, ".") && tokens.is(index - 2, "import") =>
            {
                patch.insert(tokens.span(index - 2).start, "@");
            }
            _ => {}
        }
    }
}

struct Reader<'a> {
    tokens: &'a Tokens<'a>,
    index: usize,
}

impl Reader<'_> {
    fn eat(&mut self, spelling: &str) -> bool {
        let found = self.tokens.is(self.index, spelling);
        self.index += usize::from(found);
        found
    }

    fn expect(&mut self, spelling: &str) -> Parsed<()> {
        if self.eat(spelling) { Ok(()) } else { self.unexpected() }
    }

    fn unexpected<T>(&self) -> Parsed<T> {
        Err(unexpected(self.tokens, self.index))
    }

    fn end_statement(&mut self) -> Parsed<()> {
        let token = self.tokens.at(self.index);
        if self.eat(";") || token.starts_line || token.kind == Kind::End { Ok(()) } else { self.unexpected() }
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.expect("{")?;
        let mut items = Vec::new();
        while !self.eat("}") {
            items.push(item(self)?);
            if !self.tokens.is(self.index, "}") {
                self.expect(",")?;
            }
        }
        Ok(items)
    }

    /// A string or any word, with its value.
    fn name_or_string(&mut self) -> Parsed<Identifier> {
        let (text, span) = (self.tokens.text, self.tokens.span(self.index));
        let is_string = match self.tokens.kind(self.index) {
            Kind::String => true,
            Kind::Word | Kind::Keyword => false,
            _ => return self.unexpected(),
        };
        check_escapes(text, span, true)?;
        let units = text.slice(span);
        let name = if is_string && !self.tokens.is_escaped(self.index) {
            JsString::intern_units(units.slice(1, units.len() - 1))
        } else if units.iter().all(|unit| unit < 0x80 && is_word_part(unit)) {
            JsString::intern_units(units)
        } else if let Some(name) = lex(units) {
            name
        } else {
            return fail("Invalid or unexpected token", span);
        };
        self.index += 1;
        Ok(Identifier { name, span })
    }

    fn string(&mut self) -> Parsed<Identifier> {
        if self.tokens.kind(self.index) == Kind::String { self.name_or_string() } else { self.unexpected() }
    }

    fn export_name(&mut self) -> Parsed<Identifier> {
        let name = self.name_or_string()?;
        if char::decode_utf16(name.name.to_utf16()).any(|unit| unit.is_err()) {
            return fail("Invalid module export name: contains unpaired surrogate", name.span);
        }
        Ok(name)
    }

    fn check_local(&self, local: &Identifier, is_declared: bool) -> Parsed<()> {
        let word = local.name.units();
        let message = if matches!(self.tokens.text.byte(local.span.start), b'"' | b'\'') {
            if is_declared { "Unexpected string" } else { "Invalid module export name without 'from' clause" }
        } else if is_reserved(word) || spells(word, "await") {
            "Unexpected reserved word"
        } else if is_reserved_if_strict(word) {
            "Unexpected strict mode reserved word"
        } else if is_declared && (spells(word, "eval") || spells(word, "arguments")) {
            "Unexpected eval or arguments in strict mode"
        } else {
            return Ok(());
        };
        fail(message, local.span)
    }

    fn request(&mut self, phase: ImportPhase) -> Parsed<ModuleRequest> {
        let Identifier { name: specifier, span } = self.string()?;
        let mut attributes = Vec::new();
        // `assert` is the earlier spelling, which published packages still use.
        if self.eat("with") || (!self.tokens.at(self.index).starts_line && self.eat("assert")) {
            attributes = self.list(|reader| {
                let key = reader.name_or_string()?;
                reader.expect(":")?;
                Ok((key, reader.string()?.name))
            })?;
        }
        attributes.sort_by_cached_key(|(key, _)| key.name.to_utf16());
        if let Some([_, (key, _)]) = attributes.windows(2).find(|pair| pair[0].0.name == pair[1].0.name) {
            return fail(format!("Import attribute has duplicate key '{}'", key.name), key.span);
        }
        self.end_statement()?;
        Ok(ModuleRequest {
            specifier,
            attributes: attributes.into_iter().map(|(key, value)| (key.name, value)).collect(),
            phase,
            span,
        })
    }

    /// `source` and `defer` may also be the name of a default import.
    fn phase(&mut self) -> ImportPhase {
        if self.tokens.is(self.index + 2, "from") && self.eat("source") {
            ImportPhase::Source
        } else if self.tokens.is(self.index + 1, "*") && self.eat("defer") {
            ImportPhase::Defer
        } else {
            ImportPhase::Evaluation
        }
    }

    /// <https://tc39.es/ecma262/#sec-imports>
    fn import(&mut self) -> Parsed<Clause> {
        let phase = self.phase();
        let mut names = Vec::new();
        if phase == ImportPhase::Source {
            let local = self.name_or_string()?;
            self.check_local(&local, true)?;
            names.push((None, local));
            self.expect("from")?;
        } else if self.tokens.kind(self.index) != Kind::String {
            let has_default = !self.tokens.is_any(self.index, &["*", "{"]);
            if has_default {
                let local = self.name_or_string()?;
                names.push((Some(Identifier { name: JsString::intern("default"), span: local.span }), local));
            }
            if !has_default || self.eat(",") {
                if self.eat("*") {
                    self.expect("as")?;
                    names.push((None, self.name_or_string()?));
                } else {
                    names.extend(self.renamings()?.into_iter().map(|(imported, local)| (Some(imported), local)));
                }
            }
            names.iter().try_for_each(|(_, local)| self.check_local(local, true))?;
            self.expect("from")?;
        }
        Ok(Clause::Import(self.request(phase)?, names))
    }

    fn renamings(&mut self) -> Parsed<Vec<(Identifier, Identifier)>> {
        self.list(|reader| {
            let name = reader.export_name()?;
            Ok((name.clone(), if reader.eat("as") { reader.export_name()? } else { name }))
        })
    }

    /// <https://tc39.es/ecma262/#sec-exports>
    fn export(&mut self, patch: &mut Patch) -> Parsed<Clause> {
        let tokens = self.tokens;
        if self.eat("*") {
            let name = if self.eat("as") { Some(self.export_name()?) } else { None };
            self.expect("from")?;
            return Ok(Clause::ExportAll(self.request(ImportPhase::Evaluation)?, name));
        }
        if tokens.is(self.index, "{") {
            let names = self.renamings()?;
            if self.eat("from") {
                return Ok(Clause::ExportList(Some(self.request(ImportPhase::Evaluation)?), names));
            }
            names.iter().try_for_each(|(local, _)| self.check_local(local, false))?;
            self.end_statement()?;
            return Ok(Clause::ExportList(None, names));
        }
        let word = tokens.span(self.index);
        if tokens.is(self.index, "defer") {
            return fail("`export defer` is a proposal (Deferred Re-exports) that is not supported", word);
        }
        let is_default = self.eat("default");
        let is_async = tokens.is(self.index, "async") && !tokens.at(self.index + 1).starts_line;
        let keyword = self.index + usize::from(is_async);
        let is_definition = tokens.is(keyword, "function") || tokens.is(self.index, "class");
        match (is_default, is_definition) {
            (true, true) => {
                let name = keyword + 1 + usize::from(tokens.is(keyword + 1, "*"));
                if tokens.is_any(name, &["(", "{", "extends"]) {
                    patch.insert(tokens.span(name).start, " @default ");
                }
                Ok(Clause::ExportDefaultDeclaration(word))
            }
            (true, false) => Ok(Clause::ExportDefaultExpression(word)),
            (false, false) if !tokens.is_any(self.index, &["var", "let", "const"]) => self.unexpected(),
            (false, _) => Ok(Clause::ExportDeclaration),
        }
    }
}

/// The value of one string or name, by the parser's own lexer.
fn lex(units: Units<'_>) -> Option<Name> {
    let input = Input::from_units(units);
    let mut interner = Interner::new();
    let token = Lexer::from(&input.bytes[..]).next(&mut interner).ok()??;
    if token.linear_span().end().pos() != units.len() {
        return None;
    }
    Some(match token.kind() {
        TokenKind::StringLiteral((value, _)) | TokenKind::IdentifierName((value, _)) => {
            JsString::intern_utf16(interner.resolve(*value)?.utf16())
        }
        word => JsString::intern(&word.to_string(&interner)),
    })
}
