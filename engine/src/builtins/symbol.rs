//! `Symbol`.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;

use super::prelude::*;

const SYMBOL: Constructor = Constructor {
    name: "Symbol",
    length: 0,
    function: construct,
    intrinsics: (Intrinsic::Symbol, Intrinsic::SymbolPrototype),
    parents: BASE,
    statics: &[method("for", 1, for_key), method("keyFor", 1, key_for)],
    members: &[
        method("toString", 0, to_string),
        method("valueOf", 0, |cx, call| Ok(this_symbol(cx, call, ".valueOf")?.into())),
        getter("description", |cx, call| Ok(this_symbol(cx, call, ".description")?.description().into())),
        tag("Symbol"),
        method("[Symbol.toPrimitive]", 1, |cx, call| Ok(this_symbol(cx, call, " [ @@toPrimitive ]")?.into()))
            .attributes(Attributes::CONFIGURABLE),
    ],
};

pub(super) fn create_intrinsics(cx: &mut Context) {
    let (constructor, _) = SYMBOL.create(cx);
    for &(symbol, name) in WellKnown::ALL {
        constructor.insert(&name.into(), symbol.key().to_value(), Attributes::NONE);
    }
}

/// The symbols of `Symbol.for`. One that nothing else holds can go, since nobody could tell it from a new one.
#[derive(Default)]
struct Registry {
    symbols: RefCell<FxHashMap<JsString, Symbol>>,
    /// The size at which the unused symbols are next removed.
    sweep_at: Cell<usize>,
}

impl Registry {
    fn find_or_add(&self, key: JsString) -> Symbol {
        let mut symbols = self.symbols.borrow_mut();
        if let Some(symbol) = symbols.get(&key) {
            return symbol.clone();
        }
        if symbols.len() >= self.sweep_at.get() {
            symbols.retain(|_, symbol| !symbol.is_unshared());
            self.sweep_at.set(symbols.len() * 2 + 64);
            symbols.shrink_to(self.sweep_at.get());
        }
        symbols.entry(key).or_insert_with_key(|key| Symbol::new_registered(key.clone())).clone()
    }
}

impl Context {
    /// `Symbol.for`.
    pub fn symbol_for(&mut self, key: impl Into<JsString>) -> Symbol {
        self.state::<Registry>().find_or_add(key.into())
    }
}

/// <https://tc39.es/ecma262/#sec-symbol-description>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if call.new_target().is_some() {
        return Err(cx.type_error("Symbol is not a constructor"));
    }
    let description = if call.arg(0).is_undefined() { None } else { Some(call.arg(0).to_string(cx)?) };
    Ok(Symbol::new(description).into())
}

/// <https://tc39.es/ecma262/#sec-symbol.for>
fn for_key(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let key = call.arg(0).to_string(cx)?;
    Ok(cx.symbol_for(key).into())
}

/// <https://tc39.es/ecma262/#sec-symbol.keyfor>
fn key_for(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    match call.arg(0).as_symbol() {
        Some(symbol) => Ok(symbol.description().filter(|_| symbol.is_registered()).into()),
        None => Err(cx.type_error(format!("{} is not a symbol", call.arg(0).describe_bare()))),
    }
}

fn this_symbol<'a>(cx: &mut Context, call: Call<'a>, member: &str) -> Completion<&'a Symbol> {
    let symbol = PrimitiveData::unwrap(call.this()).as_symbol();
    symbol.ok_or_else(|| cx.type_error(format!("Symbol.prototype{member} requires that 'this' be a Symbol")))
}

/// <https://tc39.es/ecma262/#sec-symbol.prototype.tostring>
fn to_string(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let description = this_symbol(cx, call, ".toString")?.description().cloned().unwrap_or_default();
    Ok(text!("Symbol(").concat(cx, description)?.concat(cx, text!(")"))?.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_registry_keeps_only_the_symbols_in_use() {
        let registry = Registry::default();
        let kept = registry.find_or_add("kept".into());
        for number in 0..10_000 {
            registry.find_or_add(JsString::from_integer(number));
        }
        assert!(registry.symbols.borrow().len() < 100);
        assert_eq!(registry.find_or_add("kept".into()), kept);
    }
}
