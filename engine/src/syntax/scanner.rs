//! Splits a text into tokens and matches its brackets, without parsing it.
//!
//! Whether `/` divides and what a `{` opens are judged from the tokens before them. That is right for all but contrived
//! texts, and nothing built on it is trusted until the parser has agreed.

use super::piece::{Omission, Piece, StandIn};
use super::text::{Text, is_line_break, is_reserved, is_space, is_word_part, spells};
use super::tokens::{Group, Kind, Next, Token, Tokens};
use super::tree::Span;

impl<'a> Tokens<'a> {
    pub fn scan(text: Text<'a>, start: u32, html_comments: bool) -> Self {
        let scanner = Scanner::new(text, start, (text.len() - start) as usize / 8);
        Scanner { html_comments, ..scanner }.finish()
    }

    /// The tokens that the parser gets for a piece. Its regular expressions are holes, so every slash divides.
    pub fn of_piece(piece: &Piece<'a>) -> Self {
        let text = Text(piece.outline.text().slice(Span { start: 0, end: piece.span.end }));
        let mut scanner = Scanner { has_regexps: false, ..Scanner::new(text, piece.span.start, 0) };
        for &Omission { span, stand_in } in &piece.omissions {
            scanner.run(span.start);
            match stand_in {
                StandIn::Space => {}
                StandIn::LineBreak => scanner.starts_line = true,
                StandIn::Operand(_) => scanner.push(Kind::Number, span.end, Next::Operator),
                StandIn::Callable(hole) => {
                    let (_, function) = piece.outline.function(hole).expect("it stands in for a function");
                    for bracket in [span.start, function.parameters.end - 1, function.body_start, span.end - 1] {
                        scanner.at = bracket;
                        scanner.run(bracket + 1);
                    }
                }
            }
            scanner.at = span.end;
        }
        scanner.finish()
    }
}

/// The state inside one pair of brackets.
struct Level {
    opener: usize,
    /// How many `?` still wait for their `:`.
    conditionals: u32,
    /// What will follow the body of each class whose head is being read. One class may extend another.
    classes: Vec<Next>,
    /// What may follow the closer. For parameters, what may follow the body.
    after: Next,
}

struct Scanner<'a> {
    tokens: Tokens<'a>,
    at: u32,
    starts_line: bool,
    level: Level,
    outer: Vec<Level>,
    html_comments: bool,
    has_regexps: bool,
}

impl<'a> Scanner<'a> {
    fn new(text: Text<'a>, at: u32, expected_tokens: usize) -> Self {
        let first = Token {
            kind: Kind::Open(Group::Block),
            span: Span::default(),
            next: Next::Statement,
            starts_line: true,
            parent: 0,
            partner: 0,
        };
        let mut list = Vec::with_capacity(expected_tokens + 8);
        list.push(first);
        let tokens = Tokens { text, list, html_closers: Vec::new() };
        let level = Level { opener: 0, conditionals: 0, classes: Vec::new(), after: Next::Statement };
        Self { tokens, at, starts_line: true, level, outer: Vec::new(), html_comments: false, has_regexps: true }
    }

    /// Reads the tokens that start before `end`.
    fn run(&mut self, end: u32) {
        let text = self.tokens.text;
        while self.at < end {
            let at = self.at;
            let unit = text.unit(at);
            match text.byte(at) {
                b' ' => self.at += 1,
                b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'$' | b'\\' => self.word(),
                b'0'..=b'9' => self.number(),
                b'.' if text.byte(at + 1).is_ascii_digit() => self.number(),
                b'#' => self.push(Kind::Private, self.word_end(at + 1), Next::Operator),
                quote @ (b'"' | b'\'') => self.string(quote),
                b'`' => self.template(at + 1),
                b'(' => self.parenthesis(),
                b'[' => self.open(Group::Brackets, at + 1, Next::Operator),
                b'{' => self.brace(),
                b')' | b']' | b'}' => self.close(),
                b'/' => self.slash(),
                b'<' if self.html_comments && text.has(at, "<!--") => self.at = text.line_end(at),
                b'-' if self.html_comments && self.starts_line && text.has(at, "-->") => {
                    self.tokens.html_closers.push(at);
                    self.at = text.line_end(at);
                }
                _ if is_line_break(unit) => (self.at, self.starts_line) = (at + 1, true),
                _ if is_space(unit) => self.at += 1,
                0x80 => self.word(),
                _ => self.punctuator(),
            }
        }
    }

    fn finish(mut self) -> Tokens<'a> {
        let length = self.tokens.text.len();
        self.run(length);
        self.at = length;
        self.push(Kind::End, length, Next::Statement);
        let end = self.last() as u32;
        for level in self.outer.iter().chain([&self.level]) {
            self.tokens.list[level.opener].partner = end;
        }
        self.tokens
    }

    fn last(&self) -> usize {
        self.tokens.list.len() - 1
    }

    fn group(&self) -> Kind {
        self.tokens.kind(self.level.opener)
    }

    fn holds_members(&self) -> bool {
        matches!(self.group(), Kind::Open(Group::Object | Group::ClassBody))
    }

    /// What the token at `index`, or the one being read, is expected to be.
    fn expected(&self, index: usize) -> Next {
        let starts_line = self.tokens.list.get(index).map_or(self.starts_line, |token| token.starts_line);
        if starts_line && self.tokens.is_any(index - 1, &["return", "yield"]) {
            return Next::Statement;
        }
        self.tokens.at(index - 1).next
    }

    /// What may follow the function or class that starts at `index`.
    fn after_definition(&self, index: usize) -> Next {
        let is_expression =
            self.expected(index) == Next::Operand && !self.tokens.is_any(index - 1, &["default", "export"]);
        if is_expression { Next::Operator } else { Next::Statement }
    }

    fn push(&mut self, kind: Kind, end: u32, next: Next) {
        let end = end.min(self.tokens.text.len());
        let (span, parent) = (Span { start: self.at, end }, self.level.opener as u32);
        self.tokens.list.push(Token { kind, span, next, starts_line: self.starts_line, parent, partner: 0 });
        (self.at, self.starts_line) = (end, false);
    }

    fn word_end(&self, mut at: u32) -> u32 {
        let text = self.tokens.text;
        loop {
            if is_word_part(text.unit(at)) {
                at += 1;
            } else if text.byte(at) == b'\\' {
                at = text.unicode_escape(at).map_or(at + 1, |(_, end)| end);
            } else {
                return at;
            }
        }
    }

    fn word(&mut self) {
        let text = self.tokens.text;
        let end = self.word_end(self.at);
        let word = text.slice(Span { start: self.at, end });
        let is = |spellings: &[&str]| spellings.iter().any(|spelling| spells(word, spelling));
        if self.tokens.is_any(self.last(), &[".", "?."]) {
            self.push(Kind::Property, end, Next::Operator);
        } else if is_reserved(word) {
            if is(&["class"])
                && (is_word_part(text.unit(text.skip_trivia(end))) || b"{\\".contains(&text.next_byte(end)))
            {
                let after = self.after_definition(self.last() + 1);
                self.level.classes.push(after);
            }
            let next = if is(&["this", "super", "null", "true", "false"]) {
                Next::Operator
            } else if is(&["else", "do", "try", "catch", "finally", "break", "continue", "debugger"]) {
                Next::Statement
            } else {
                Next::Operand
            };
            self.push(Kind::Keyword, end, next);
        } else if is(&["of"]) && self.is_loop_operator(end) {
            self.push(Kind::Keyword, end, Next::Operand);
        } else {
            self.push(Kind::Word, end, if is(&["yield", "await"]) { Next::Operand } else { Next::Operator });
        }
    }

    fn is_loop_operator(&self, end: u32) -> bool {
        let (tokens, last) = (&self.tokens, self.last());
        self.group() == Kind::Open(Group::ForHead)
            && (tokens.at(last).next == Next::Operator
                || (tokens.kind(last) == Kind::Word && tokens.is_any(last - 1, &["(", "var", "let", "const", "using"])))
            && tokens.text.next_byte(end) != b'='
            && !(tokens.is(last, "let") && last == self.level.opener + 1)
            && !(tokens.is(last, "using") && tokens.is(last - 1, "await"))
    }

    fn number(&mut self) {
        let text = self.tokens.text;
        let skip = |mut at: u32| {
            while text.byte(at).is_ascii_digit() || text.byte(at) == b'_' {
                at += 1;
            }
            at
        };
        let mut end = skip(self.at);
        if text.byte(end) == b'.' {
            end = skip(end + 1);
        }
        if matches!((text.byte(end), text.byte(end + 1)), (b'e' | b'E', b'+' | b'-')) {
            end += 2;
        }
        self.push(Kind::Number, self.word_end(end), Next::Operator);
    }

    fn string(&mut self, quote: u8) {
        let text = self.tokens.text;
        let mut at = self.at + 1;
        while at < text.len() {
            match text.byte(at) {
                b'\\' => at += if text.has(at + 1, "\r\n") { 3 } else { 2 },
                b'\n' | b'\r' => break,
                byte if byte == quote => return self.push(Kind::String, at + 1, Next::Operator),
                _ => at += 1,
            }
        }
        self.push(Kind::Unterminated, at, Next::Operator);
    }

    fn template(&mut self, mut at: u32) {
        let text = self.tokens.text;
        while at < text.len() {
            match text.byte(at) {
                b'\\' => at += 2,
                b'`' => return self.push(Kind::Template, at + 1, Next::Operator),
                b'$' if text.byte(at + 1) == b'{' => return self.open(Group::Substitution, at + 2, Next::Operator),
                _ => at += 1,
            }
        }
        self.push(Kind::Unterminated, at, Next::Operator);
    }

    fn slash(&mut self) {
        let (text, at) = (self.tokens.text, self.at);
        if text.has(at, "//") {
            self.at = text.line_end(at);
        } else if text.has(at, "/*") {
            let Some(end) = text.comment_end(at) else {
                return self.push(Kind::Unterminated, text.len(), Next::Operator);
            };
            self.starts_line |= text.slice(Span { start: at, end }).iter().any(is_line_break);
            self.at = end;
        } else if self.has_regexps
            && let Some(end) = self.regexp_end()
        {
            self.push(Kind::RegExp, end, Next::Operator);
        } else {
            self.punctuator();
        }
    }

    /// Whether the token ends a statement that no operator can continue: a label, a name that is declared with no value,
    /// or the clause of an `import` or an `export`.
    fn ends_without_operator(&self, last: usize) -> bool {
        let tokens = &self.tokens;
        let is_specifier = |index| tokens.kind(index) == Kind::String && tokens.is_any(index - 1, &["import", "from"]);
        match tokens.kind(last) {
            Kind::Word if tokens.is(last - 1, ",") => self.is_in_declaration(last - 1),
            Kind::Word => tokens.is_any(last - 1, &["var", "let", "break", "continue"]),
            Kind::String => is_specifier(last) && tokens.parent(last) == 0,
            Kind::Close => {
                let before = tokens.partner(last) - 1;
                tokens.is(before, "export") || tokens.is_any(before, &["with", "assert"]) && is_specifier(before - 1)
            }
            _ => false,
        }
    }

    /// Whether a comma is one of a `var` or a `let`, and not an operator.
    fn is_in_declaration(&self, comma: usize) -> bool {
        let tokens = &self.tokens;
        if !matches!(tokens.group(comma), Group::Block | Group::FunctionBody) {
            return false;
        }
        let mut index = comma;
        while !tokens.starts_statement(index) && index > self.level.opener + 1 {
            index = tokens.start_of_previous(index);
            if tokens.is(index, "var") || tokens.is(index, "let") && tokens.kind(index + 1) == Kind::Word {
                return true;
            }
        }
        false
    }

    fn regexp_end(&self) -> Option<u32> {
        let (tokens, last) = (&self.tokens, self.last());
        if tokens.at(last).next == Next::Operator && !(self.starts_line && self.ends_without_operator(last)) {
            return None;
        }
        let (mut at, mut in_class) = (self.at + 1, false);
        while at < tokens.text.len() && !is_line_break(tokens.text.unit(at)) {
            match tokens.text.byte(at) {
                b'\\' if !is_line_break(tokens.text.unit(at + 1)) => at += 1,
                b'[' => in_class = true,
                b']' => in_class = false,
                b'/' if !in_class => return Some(self.word_end(at + 1)),
                _ => {}
            }
            at += 1;
        }
        None
    }

    fn punctuator(&mut self) {
        let (text, at) = (self.tokens.text, self.at);
        let first = text.byte(at);
        let mut next = Next::Operand;
        let length = match (first, text.byte(at + 1)) {
            (b',' | b'~', _) => 1,
            (b';', _) => {
                if self.group() != Kind::Open(Group::ForHead) {
                    next = Next::Statement;
                }
                1
            }
            (b':', _) => {
                if self.level.conditionals > 0 {
                    self.level.conditionals -= 1;
                } else if !self.holds_members() {
                    next = Next::Statement;
                }
                1
            }
            (b'.', _) if text.has(at, "...") => 3,
            (b'.', _) => 1,
            (b'?', b'.') if !text.byte(at + 2).is_ascii_digit() => 2,
            (b'?', second) if second != b'?' => {
                self.level.conditionals += 1;
                1
            }
            (b'+', b'+') | (b'-', b'-') => {
                if !self.starts_line && self.tokens.at(self.last()).next == Next::Operator {
                    next = Next::Operator;
                }
                2
            }
            (b'=', b'>') => 2,
            (b'=' | b'!', b'=') => 2 + u32::from(text.byte(at + 2) == b'='),
            _ => {
                let most = if first == b'>' { 3 } else { 1 + u32::from(b"<*&|?".contains(&first)) };
                let run = (0..most).take_while(|step| text.byte(at + step) == first).count() as u32;
                run + u32::from(text.byte(at + run) == b'=')
            }
        };
        self.push(Kind::Punctuator, at + length, next);
    }

    fn parenthesis(&mut self) {
        let (tokens, last) = (&self.tokens, self.last());
        let mut function = last;
        if tokens.kind(function) == Kind::Word {
            function -= 1;
        }
        if tokens.is(function, "*") {
            function -= 1;
        }
        let (group, after) = if tokens.is(function, "function") {
            let is_async = tokens.is(function - 1, "async") && !tokens.at(function).starts_line;
            (Group::Parameters, self.after_definition(function - usize::from(is_async)))
        } else if self.holds_members() {
            (Group::Parentheses, Next::Operator)
        } else if tokens.is(last, "for") || (tokens.is(last, "await") && tokens.is(last - 1, "for")) {
            (Group::ForHead, Next::Statement)
        } else if tokens.kind(last) == Kind::Keyword && tokens.is_any(last, &["if", "while", "switch", "with", "catch"])
        {
            (Group::Head, Next::Statement)
        } else {
            (Group::Parentheses, Next::Operator)
        };
        self.open(group, self.at + 1, after);
    }

    fn brace(&mut self) {
        let (tokens, last) = (&self.tokens, self.last());
        let closes = |group| tokens.kind(last) == Kind::Close && tokens.kind(tokens.partner(last)) == Kind::Open(group);
        let (group, after) = if closes(Group::Parameters) {
            (Group::FunctionBody, tokens.at(last).next)
        } else if let Some(after) = self.level.classes.pop_if(|_| !tokens.is_any(last, &["extends", "new"])) {
            (Group::ClassBody, after)
        } else if tokens.is(last, "=>") || (closes(Group::Parentheses) && self.holds_members()) {
            (Group::FunctionBody, Next::Statement)
        } else if self.expected(last + 1) == Next::Operand || tokens.is(last, "let") {
            (Group::Object, Next::Operator)
        } else {
            (Group::Block, Next::Statement)
        };
        self.open(group, self.at + 1, after);
    }

    fn open(&mut self, group: Group, end: u32, after: Next) {
        let holds_statements = matches!(group, Group::Block | Group::FunctionBody | Group::ClassBody);
        self.push(Kind::Open(group), end, if holds_statements { Next::Statement } else { Next::Operand });
        let level = Level { opener: self.last(), conditionals: 0, classes: Vec::new(), after };
        self.outer.push(std::mem::replace(&mut self.level, level));
    }

    fn close(&mut self) {
        let Some(outer) = self.outer.pop() else {
            return self.push(Kind::Punctuator, self.at + 1, Next::Statement);
        };
        let Level { opener, after, .. } = std::mem::replace(&mut self.level, outer);
        self.push(Kind::Close, self.at + 1, after);
        let closer = self.last();
        self.tokens.list[closer].partner = opener as u32;
        self.tokens.list[opener].partner = closer as u32;
        if self.tokens.kind(opener) == Kind::Open(Group::Substitution) {
            self.template(self.at);
        }
    }
}
