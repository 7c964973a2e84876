//! Recognises operators, calls and accesses. With no tree to build, precedence matters only where it forbids something.

use super::lexer::TemplateKind;
use super::token::Symbol;
use super::{LINK, Recognizer, Sure, Unsure, require};
use crate::syntax::outline::{HoleKind, NameId};
use crate::syntax::parse::Goal;
use crate::syntax::tree::FunctionKind;

/// The parser is quadratic in a row of property accesses, which the eager path breaks up.
const MOST_ACCESSES: u32 = 256;

/// What the word `in` would be here.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum In {
    Operator,
    Loop,
}

/// As much of an expression as the rules around it ask for. Names and members may be in parentheses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Name(NameId),
    Member,
    PrivateMember,
    /// An optional chain that ends in a private name.
    PrivateChain,
    /// A literal that `data.rs` can read.
    Data,
    Other,
}

impl Recognizer<'_> {
    pub(super) fn expression(&mut self, keyword_in: In) -> Sure<Form> {
        let mut form = self.assignment(keyword_in)?;
        while self.eat(Symbol::Comma) {
            self.assignment(keyword_in)?;
            form = Form::Other;
        }
        Ok(form)
    }

    /// <https://tc39.es/ecma262/#prod-AssignmentExpression>
    pub(super) fn assignment(&mut self, keyword_in: In) -> Sure<Form> {
        self.nested(|this| {
            let mut is_first = true;
            loop {
                match this.assignment_link(keyword_in)? {
                    Some(form) => return Ok(if is_first { form } else { Form::Other }),
                    None => this.deepen(LINK)?,
                }
                is_first = false;
            }
        })
    }

    /// Reads an assignment expression to its end; or, giving `None`, up to another one that is its last part.
    #[inline(always)]
    fn assignment_link(&mut self, keyword_in: In) -> Sure<Option<Form>> {
        let first = self.symbol();
        if first == Symbol::Yield {
            return self.yield_start();
        } else if first == Symbol::Async && self.at_async_arrow_of_one() {
            return self.arrow(keyword_in).map(|()| Some(Form::Other));
        }
        let checkpoint = self.checkpoint();
        let form = self.binary(keyword_in)?;
        match self.symbol() {
            Symbol::Arrow => {
                self.rewind(checkpoint)?;
                return self.arrow(keyword_in).map(|()| Some(Form::Other));
            }
            Symbol::Question => {
                self.advance();
                self.assignment(In::Operator)?;
                self.expect(Symbol::Colon)?;
            }
            Symbol::Assign
                if matches!(first, Symbol::OpenBracket | Symbol::OpenBrace)
                    && matches!(form, Form::Data | Form::Other) =>
            {
                self.rewind(checkpoint)?;
                self.assignment_target()?;
                self.expect(Symbol::Assign)?;
            }
            Symbol::Assign | Symbol::SlashAssign | Symbol::OtherAssign => {
                self.check_target(form)?;
                self.advance();
            }
            _ => return Ok(Some(form)),
        }
        Ok(None)
    }

    /// Whether this is `async name`, which only `=>` can follow.
    fn at_async_arrow_of_one(&mut self) -> bool {
        let next = self.lexer.peek();
        next.symbol.is_name() && !next.starts_line
    }

    fn yield_start(&mut self) -> Sure<Option<Form>> {
        require(self.body.is_generator && !self.body.in_parameters)?;
        self.open_end = self.lexer.token.span.end;
        self.advance();
        match self.symbol() {
            symbol if self.starts_line() => require(!symbol.continues_operand()).map(|()| Some(Form::Other)),
            Symbol::CloseParenthesis
            | Symbol::CloseBracket
            | Symbol::CloseBrace
            | Symbol::Comma
            | Symbol::Semicolon
            | Symbol::Colon => Ok(Some(Form::Other)),
            _ => {
                self.eat(Symbol::Star);
                Ok(None)
            }
        }
    }

    #[inline]
    pub(super) fn check_target(&self, form: Form) -> Sure {
        require(match form {
            Form::Name(name) => !self.body.strict || name != NameId::EVAL && name != NameId::ARGUMENTS,
            Form::Member | Form::PrivateMember => true,
            Form::PrivateChain | Form::Data | Form::Other => false,
        })
    }

    #[inline(always)]
    fn binary(&mut self, keyword_in: In) -> Sure<Form> {
        // The operator before the operand, and the last `&&`, `||` or `??`.
        let (mut before, mut logical) = (None, None);
        loop {
            let first = self.symbol();
            let form = if first == Symbol::Private {
                require(matches!(before, None | Some(Symbol::Logical | Symbol::Coalesce)))?;
                self.private_use()?;
                require(self.at(Symbol::In) && keyword_in == In::Operator)?;
                Form::Other
            } else {
                self.unary()?
            };
            let operator = self.symbol();
            match operator {
                _ if !operator.is_binary_operator() || operator == Symbol::In && keyword_in == In::Loop => {
                    return Ok(if before.is_none() { form } else { Form::Other });
                }
                Symbol::Power => {
                    require(!is_unary_operator(first))?;
                    self.deepen(LINK)?;
                }
                Symbol::Logical | Symbol::Coalesce => {
                    require(logical.replace(operator).is_none_or(|earlier| earlier == operator))?;
                    self.deepen(LINK)?;
                }
                _ => {}
            }
            before = Some(operator);
            self.advance();
        }
    }

    #[inline(always)]
    fn unary(&mut self) -> Sure<Form> {
        if is_unary_operator(self.symbol()) { self.prefixed() } else { self.update() }
    }

    fn prefixed(&mut self) -> Sure<Form> {
        let (depth, start) = (self.depth, self.start());
        let mut last = self.lexer.token;
        while is_unary_operator(self.symbol()) {
            require(!self.at(Symbol::Await) || self.body.is_async && !self.body.in_parameters)?;
            self.deepen(LINK * 2)?;
            last = self.lexer.token;
            self.advance();
        }
        let is_number = self.at(Symbol::Number);
        let form = self.update()?;
        self.depth = depth;
        match (last.symbol, form) {
            (Symbol::Delete, Form::PrivateMember | Form::PrivateChain) => Err(Unsure),
            (Symbol::Delete, Form::Name(_)) if self.body.strict => Err(Unsure),
            (_, Form::Data)
                if is_number && last.span.start == start && b"-!".contains(&self.lexer.text.byte(start)) =>
            {
                Ok(Form::Data)
            }
            _ => Ok(Form::Other),
        }
    }

    #[inline(always)]
    fn update(&mut self) -> Sure<Form> {
        let is_prefix = self.eat(Symbol::Update);
        let form = self.left_hand_side()?;
        if is_prefix || !self.starts_line() && self.eat(Symbol::Update) {
            return self.check_target(form).map(|()| Form::Other);
        }
        Ok(form)
    }

    /// <https://tc39.es/ecma262/#prod-LeftHandSideExpression>
    pub(super) fn left_hand_side(&mut self) -> Sure<Form> {
        self.hides_division = false;
        let mut form = self.primary()?;
        let mut is_chain = false;
        loop {
            form = self.accesses(form, is_chain)?;
            match self.symbol() {
                Symbol::OpenParenthesis => {
                    if form == Form::Name(NameId::EVAL) {
                        self.note_direct_eval();
                    }
                    self.arguments()?;
                    form = Form::Other;
                }
                Symbol::QuestionDot => {
                    self.advance();
                    is_chain = true;
                    form = match self.symbol() {
                        Symbol::OpenParenthesis | Symbol::OpenBracket => Form::Other,
                        _ => self.property()?,
                    };
                }
                Symbol::Slash | Symbol::SlashAssign if self.hides_division => return Err(Unsure),
                _ if !is_chain => return Ok(form),
                _ => return Ok(if form == Form::PrivateMember { Form::PrivateChain } else { Form::Other }),
            }
        }
    }

    /// Reads property accesses and tagged templates.
    #[inline(always)]
    fn accesses(&mut self, mut form: Form, is_chain: bool) -> Sure<Form> {
        for _ in 0..MOST_ACCESSES {
            form = match self.symbol() {
                Symbol::Dot => {
                    self.advance();
                    self.property()?
                }
                Symbol::OpenBracket => {
                    self.advance();
                    self.expression(In::Operator)?;
                    require(self.at_closer(Symbol::CloseBracket))?;
                    self.advance();
                    Form::Member
                }
                Symbol::Backtick => {
                    require(!is_chain)?;
                    self.template(TemplateKind::Tagged)?
                }
                _ => return Ok(form),
            };
        }
        Err(Unsure)
    }

    #[inline]
    fn property(&mut self) -> Sure<Form> {
        if self.symbol().is_word() {
            self.advance();
            return Ok(Form::Member);
        }
        self.private_use().map(|()| Form::PrivateMember)
    }

    fn private_use(&mut self) -> Sure {
        let token = self.lexer.token;
        self.expect(Symbol::Private)?;
        self.private_uses.push((self.bindings.name(token), token.span));
        Ok(())
    }

    fn note_direct_eval(&mut self) {
        self.body.sees_eval = true;
        self.refer_to_all_that_super_call_needs();
        self.bindings.refer(NameId::ARGUMENTS);
    }

    fn refer_to_all_that_super_call_needs(&mut self) {
        for name in [NameId::THIS, NameId::NEW_TARGET, NameId::FUNCTION] {
            self.bindings.refer(name);
        }
    }

    fn arguments(&mut self) -> Sure {
        self.advance();
        self.list(Symbol::CloseParenthesis, |this| {
            this.eat(Symbol::Ellipsis);
            this.assignment(In::Operator).map(drop)
        })?;
        self.hides_division = false;
        Ok(())
    }

    /// Also what starts with `new`, `super` or `import`.
    #[inline(always)]
    fn primary(&mut self) -> Sure<Form> {
        if self.at(Symbol::Name) { self.reference() } else { self.other_primary() }
    }

    #[inline]
    pub(super) fn reference(&mut self) -> Sure<Form> {
        let is_async = self.at(Symbol::Async);
        let name = self.name()?;
        // The parser would take this division for a regular expression.
        require(!(is_async && self.starts_line() && matches!(self.symbol(), Symbol::Slash | Symbol::SlashAssign)))?;
        self.bindings.refer(name);
        Ok(Form::Name(name))
    }

    fn other_primary(&mut self) -> Sure<Form> {
        match self.symbol() {
            Symbol::String | Symbol::Number | Symbol::True | Symbol::False | Symbol::Null => return self.primitive(),
            Symbol::OpenParenthesis => return self.parentheses(),
            Symbol::OpenBracket => return self.array(),
            Symbol::OpenBrace => return self.object(),
            Symbol::This => {
                self.bindings.refer(NameId::THIS);
                self.advance();
            }
            Symbol::Slash | Symbol::SlashAssign => {
                let span = self.lexer.regular_expression()?;
                self.add_hole(span.start, HoleKind::RegExp);
            }
            Symbol::Backtick => return self.template(TemplateKind::Plain),
            Symbol::Class => self.nested(Self::class_expression)?,
            Symbol::New => self.nested(Self::construction)?,
            Symbol::Super => self.super_start()?,
            Symbol::Import => self.import_expression()?,
            _ if self.at_function() => self.function_expression()?,
            _ => return self.reference(),
        }
        Ok(Form::Other)
    }

    /// <https://tc39.es/ecma262/#prod-CoverParenthesizedExpressionAndArrowParameterList>
    fn parentheses(&mut self) -> Sure<Form> {
        self.advance();
        let mut is_first = true;
        loop {
            if self.eat(Symbol::CloseParenthesis) {
                self.covered += 1;
                return Ok(Form::Other);
            }
            self.covered += u32::from(self.eat(Symbol::Ellipsis));
            let form = self.assignment(In::Operator)?;
            if self.at_closer(Symbol::CloseParenthesis) {
                self.advance();
                return Ok(if is_first && form != Form::Data { form } else { Form::Other });
            }
            self.expect(Symbol::Comma)?;
            is_first = false;
        }
    }

    /// Checks for the bracket that ends a part of an operand.
    #[inline]
    pub(super) fn at_closer(&mut self, closer: Symbol) -> bool {
        self.hides_division |= self.lexer.previous_end == self.open_end;
        self.at(closer)
    }

    fn construction(&mut self) -> Sure {
        self.advance();
        if self.eat(Symbol::Dot) {
            require(self.is_spelled("target") && self.body.home.is_some())?;
            self.bindings.refer(NameId::NEW_TARGET);
            self.advance();
            return Ok(());
        }
        require(!self.at(Symbol::Import))?;
        let is_super = self.at(Symbol::Super);
        self.other_primary()?;
        require(!is_super || !self.at(Symbol::OpenParenthesis))?;
        self.accesses(Form::Other, false)?;
        if self.at(Symbol::OpenParenthesis) { self.arguments() } else { require(!self.at(Symbol::QuestionDot)) }
    }

    /// Reads the word, and checks the start of the call or the access after it.
    fn super_start(&mut self) -> Sure {
        self.advance();
        if self.at(Symbol::OpenParenthesis) {
            self.refer_to_all_that_super_call_needs();
            return require(self.body.home == Some(FunctionKind::DerivedConstructor));
        }
        require(!matches!(self.body.home, None | Some(FunctionKind::Normal)))?;
        self.bindings.refer(NameId::THIS);
        self.bindings.refer(NameId::FUNCTION);
        require(self.at(Symbol::OpenBracket) || self.at(Symbol::Dot) && self.lexer.peek().symbol.is_word())
    }

    fn import_expression(&mut self) -> Sure {
        let start = self.start();
        self.advance();
        if self.eat(Symbol::Dot) {
            require(self.is_spelled("meta") && self.goal == Goal::Module)?;
            self.advance();
            self.add_hole(start, HoleKind::ImportMeta);
            return Ok(());
        }
        self.expect(Symbol::OpenParenthesis)?;
        let mut count = 0;
        self.list(Symbol::CloseParenthesis, |this| {
            count += 1;
            this.assignment(In::Operator).map(drop)
        })?;
        require(matches!(count, 1 | 2))
    }
}

#[inline(always)]
fn is_unary_operator(symbol: Symbol) -> bool {
    use Symbol::{Await, Delete, Minus, Not, Plus, Typeof, Void};
    matches!(symbol, Not | Minus | Plus | Typeof | Void | Delete | Await)
}
