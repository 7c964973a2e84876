//! Reads the values of literals that the recogniser has found to be only data, straight from the text.

use super::lexer::{Lexer, TemplateKind};
use super::token::{Spelling, Symbol, Token};
use crate::syntax::text::{Text, is_line_break};
use crate::syntax::tree::Span;
use crate::value::StringBuilder;
use crate::{JsString, Value};

/// One part of a literal. An array or an object comes after what it holds.
pub(crate) enum Datum {
    Primitive(Value),
    /// Comes before its value.
    Key(JsString),
    Array {
        length: usize,
    },
    Object {
        length: usize,
    },
}

/// The parts of the literal at `span`, which must be that of an [`ExprKind::Data`](crate::syntax::tree::ExprKind).
pub(crate) fn read(text: &JsString, span: Span) -> impl Iterator<Item = Datum> {
    let text = Text(text.units().slice(0, span.end as usize));
    let mut lexer = Lexer::new(text, span.start);
    // For each open bracket, how many values it holds so far.
    let mut lengths: Vec<usize> = Vec::new();
    std::iter::from_fn(move || {
        loop {
            let token = lexer.token;
            if token.symbol == Symbol::Backtick {
                lexer.template_piece(TemplateKind::Plain).ok()?;
            } else {
                lexer.advance();
            }
            let datum = match token.symbol {
                Symbol::End | Symbol::Unknown => return None,
                Symbol::Comma | Symbol::Colon => continue,
                Symbol::OpenBracket | Symbol::OpenBrace => {
                    lengths.push(0);
                    continue;
                }
                _ if lexer.token.symbol == Symbol::Colon => return Some(Datum::Key(key(text, token))),
                Symbol::CloseBracket => Datum::Array { length: lengths.pop().unwrap_or(0) },
                Symbol::CloseBrace => Datum::Object { length: lengths.pop().unwrap_or(0) },
                Symbol::Minus | Symbol::Not => {
                    let operand = number(text, lexer.token);
                    lexer.advance();
                    Datum::Primitive(if token.symbol == Symbol::Minus {
                        (-operand).into()
                    } else {
                        (operand == 0.0).into()
                    })
                }
                Symbol::Number => Datum::Primitive(number(text, token).into()),
                Symbol::String => Datum::Primitive(string_of(text, token).into()),
                Symbol::Backtick => {
                    Datum::Primitive(string(text, Span { end: lexer.previous_end, ..token.span }).into())
                }
                Symbol::True | Symbol::False => Datum::Primitive((token.symbol == Symbol::True).into()),
                _ => Datum::Primitive(Value::NULL),
            };
            lengths.last_mut().into_iter().for_each(|length| *length += 1);
            return Some(datum);
        }
    })
}

fn key(text: Text<'_>, token: Token) -> JsString {
    match token.symbol {
        Symbol::String => string_of(text, token),
        Symbol::Number => JsString::intern(ryu_js::Buffer::new().format(number(text, token))),
        _ => text.name(token.span),
    }
}

fn number(text: Text<'_>, token: Token) -> f64 {
    /// So many decimal digits are always exact.
    const EXACT_DIGITS: usize = 15;
    let units = text.slice(token.span);
    let (radix, prefix) = if token.spelling == Spelling::Coded { (16, 2) } else { (10, 0) };
    let add_digit =
        |sum: u64, unit: u16| Some(sum * u64::from(radix) + u64::from(char::from(unit as u8).to_digit(radix)?));
    if units.len() <= EXACT_DIGITS
        && let Some(whole) = units.iter().skip(prefix).try_fold(0, add_digit)
    {
        return whole as f64;
    }
    text.to_string(token.span).parse().unwrap_or(f64::NAN)
}

fn string_of(text: Text<'_>, token: Token) -> JsString {
    if token.spelling == Spelling::Plain {
        return JsString::intern_units(text.slice(Span { start: token.span.start + 1, end: token.span.end - 1 }));
    }
    string(text, token.span)
}

/// The value of a string or a whole template whose escapes are well-formed, and not octal.
pub(in crate::syntax) fn string(text: Text<'_>, literal: Span) -> JsString {
    let mut value = StringBuilder::with_capacity(literal.len());
    let (mut at, end) = (literal.start + 1, literal.end - 1);
    let is_template = text.byte(literal.start) == b'`';
    while at < end {
        let plain = text.find(b'\\', Span { start: at, end }).unwrap_or(end);
        // Only a template can hold a line break. Each sort that has a carriage return becomes a line feed.
        while is_template && let Some(carriage) = text.find(b'\r', Span { start: at, end: plain }) {
            value.push_units(text.slice(Span { start: at, end: carriage }));
            value.push_unit(b'\n'.into());
            at = carriage + 1 + u32::from(text.byte(carriage + 1) == b'\n');
        }
        value.push_units(text.slice(Span { start: at, end: plain }));
        at = if plain < end { unescape(text, plain, &mut value) } else { end };
    }
    value.into_string().interned()
}

/// Adds what the escape at `at` stands for, and gives its end.
fn unescape(text: Text<'_>, at: u32, value: &mut StringBuilder) -> u32 {
    let digit = |at| char::from(text.byte(at)).to_digit(16).unwrap_or(0);
    let (point, end) = match text.byte(at + 1) {
        b'\r' if text.byte(at + 2) == b'\n' => return at + 3,
        _ if is_line_break(text.unit(at + 1)) => return at + 2,
        b'u' if let Some(escape) = text.unicode_escape(at) => escape,
        b'x' => (digit(at + 2) * 16 + digit(at + 3), at + 4),
        b'0' => (0, at + 2),
        b'b' => (8, at + 2),
        b't' => (9, at + 2),
        b'n' => (10, at + 2),
        b'v' => (11, at + 2),
        b'f' => (12, at + 2),
        b'r' => (13, at + 2),
        _ => (u32::from(text.unit(at + 1)), at + 2),
    };
    value.push_code_point(point);
    end
}
