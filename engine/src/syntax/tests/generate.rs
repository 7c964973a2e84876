//! Makes random programs that are valid or nearly so, from a grammar that knows no early errors, and then damages some.

/// Each rule has its choices, parted by `¦`, the shortest first. `⌫` joins two tokens, and `⏎` is a line break.
#[rustfmt::skip]
const GRAMMAR: &[(&str, &str)] = &[
    ("$module", "$list ¦ $clause $module ¦ $clause $module ¦ $item $module ¦ $item $clause"),
    ("$clause", "export { } $end ¦ import $name from 'm' $end ¦ import * as $name from 'm' $end ¦ import 'm' $end \
        ¦ import $name , { $name , $word as $name , 's' as $name } from 'm' with { type : 'json' } $end \
        ¦ export { $name as $word } $end ¦ export * from 'm' $end ¦ export * as $key from 'm' $end \
        ¦ export { $word } from 'm' $end ¦ export $declaration ¦ export $declaration ¦ export default $value $end \
        ¦ export default $function ¦ export default $class ¦ export default function ( $parameters ) $body"),
    ("$list", " ¦ $item ¦ $item ¦ $item $list ¦ $item $item"),
    ("$item", "$expression $end ¦ $statement ¦ $statement ¦ $declaration ¦ $declaration"),
    ("$end", "; ¦ ; ¦ ; ¦ ; ¦ ⏎ ¦ ⏎ ;"),
    ("$declaration", "var $name $end ¦ $kind $declarators $end ¦ $kind $declarators $end ¦ function $name ( ) $body \
        ¦ $head $name ( $parameters ) $body ¦ $head $name ( $parameters ) $body ¦ class $name $tail"),
    ("$kind", "var ¦ var ¦ let ¦ const"),
    ("$declarators", "$name ¦ $name = $value ¦ $name = $value ¦ $binding = $value ¦ $name = $value , $declarators"),
    ("$block", "{ } ¦ { $list } ¦ { $list }"),
    ("$statement", "; ¦ $expression $end ¦ $expression $end ¦ $block ¦ $block ¦ var $declarators $end \
        ¦ if ( $expression ) $statement ¦ if ( $expression ) $statement else $statement ¦ $loop ¦ $loop \
        ¦ $label : $statement ¦ $label : $loop ¦ return $end ¦ return $expression $end ¦ throw $expression $end \
        ¦ with ( $expression ) $statement ¦ switch ( $expression ) { $cases } ¦ debugger $end \
        ¦ try $block catch ( $binding ) $block ¦ try $block catch $block finally $block ¦ try $block finally $block"),
    ("$loop", "for ( ; ; ) $round ¦ while ( $expression ) $round ¦ do $round while ( $expression ) $end \
        ¦ for ( $kind $declarators ; $expression ; $expression ) $round ¦ for ( $expression ; ; ) $round \
        ¦ for ( $kind $binding $each $value ) $round ¦ for ( $target $each $expression ) $round \
        ¦ for await ( $kind $binding of $value ) $round"),
    ("$each", "of ¦ in"),
    ("$round", "$jump ¦ $statement ¦ $block ¦ { $item $jump }"),
    ("$jump", "break $end ¦ continue $end ¦ break $label $end ¦ continue $label $end"),
    ("$label", "a ¦ a ¦ b ¦ of ¦ $name"),
    ("$cases", " ¦ case $expression : $list $cases ¦ default : $list $cases ¦ case $value : $jump $cases"),
    ("$name", "a ¦ b ¦ c ¦ d ¦ e ¦ f ¦ g ¦ a ¦ b ¦ c ¦ d ¦ e ¦ f ¦ g ¦ h ¦ i ¦ j ¦ k ¦ $odd ¦ $odd"),
    ("$odd", "async ¦ of ¦ get ¦ set ¦ static ¦ eval ¦ arguments ¦ public ¦ let ¦ yield ¦ await ¦ using ¦ as ¦ from \
        ¦ exports ¦ é ¦ ꀀ ¦ 𐐀a ¦ \\u0061 ¦ \\u00e9 ¦ \\u{10400}a ¦ a\\u200c ¦ \\uA000 ¦ a\\u2028 ¦ undefined ¦ target ¦ meta ¦ __proto__ ¦ constructor ¦ prototype ¦ accessor"),
    ("$word", "$name ¦ $name ¦ $name ¦ $odd ¦ if ¦ class ¦ function ¦ default ¦ in ¦ null ¦ new ¦ super ¦ import ¦ true"),
    ("$key", "$word ¦ $word ¦ $word ¦ $string ¦ $number ¦ [ $value ]"),
    ("$private", "#a ¦ #a ¦ #a ¦ #b ¦ #b ¦ #é ¦ #\\u00e9 ¦ #constructor"),
    ("$binding", "$name ¦ $name ¦ $name ¦ [ $bindings ] ¦ [ , $element , ... $binding ] ¦ { $fields } ¦ { $name , ... $name }"),
    ("$element", "$binding ¦ $binding ¦ $binding = $value"),
    ("$bindings", " ¦ $element ¦ $element , $bindings"),
    ("$fields", " ¦ $name ¦ $name = $value ¦ $key : $element ¦ $name , $fields ¦ $key : $element , $fields"),
    ("$parameters", " ¦ $name ¦ $name , $name ¦ $bindings ¦ $element , ... $binding"),
    ("$target", "$name ¦ $name ¦ $access ¦ ( $target ) ¦ [ $targets ] ¦ [ ... $target ] ¦ { $slots } ¦ { ... $target }"),
    ("$targets", " ¦ $target ¦ $target = $value , $targets ¦ , $targets"),
    ("$slots", " ¦ $name ¦ $name = $value , $slots ¦ $key : $target , $slots ¦ $key : $target = $value"),
    ("$head", "function ¦ function ¦ function ¦ function * ¦ async function ¦ async function *"),
    ("$body", "{ } ¦ { $list } ¦ { $list } ¦ { $list } ¦ { 'use\u{a0}strict' $end $list } ¦ { $string $end $list } \
        ¦ { return $expression }"),
    ("$function", "function ( ) $body ¦ $head ( $parameters ) $body ¦ $head $name ( $parameters ) $body"),
    ("$arrow", "$name => $value ¦ ( $parameters ) => $value ¦ ( $parameters ) => $body ¦ ( ) => $body \
        ¦ async $name => $value ¦ async ( $parameters ) => $body"),
    ("$class", "class $tail ¦ class $name $tail"),
    ("$tail", "{ $members } ¦ extends $operand { $members } ¦ extends $name { constructor ( $parameters ) $body $members } \
        ¦ { #a ; $members } ¦ { $members #a ( ) $body #b $end }"),
    ("$members", " ¦ $member $members ¦ $member $members ¦ static $member $members ¦ static $block $members ¦ ; $members"),
    ("$member", "$key $end ¦ $method ¦ $method ¦ $key = $value $end ¦ $private = $value $end ¦ $private ( ) $body \
        ¦ get $private ( ) $body ¦ set $private ( $element ) $body ¦ 'constructor' ( ) $body"),
    ("$method", "$key ( ) $body ¦ $key ( $parameters ) $body ¦ get $key ( ) $body ¦ set $key ( $element ) $body \
        ¦ async $key ( $parameters ) $body ¦ * $key ( $parameters ) $body ¦ async * $key ( ) $body"),
    ("$expression", "$value ¦ $value ¦ $value ¦ $value , $value"),
    ("$value", "$name ¦ $operand ¦ $operand ¦ $binary ¦ $binary ¦ $arrow ¦ $target = $value ¦ $name $assign $value \
        ¦ $access $assign $value ¦ $binary ? $value : $value ¦ $data ¦ $wait"),
    ("$wait", "$operand ¦ $operand ¦ yield ¦ yield $value ¦ yield * $value ¦ await $unary"),
    ("$assign", "= ¦ += ¦ /= ¦ **= ¦ >>>= ¦ &&= ¦ ??="),
    ("$binary", "$unary ¦ $unary $operator $unary ¦ $unary $operator $binary"),
    ("$operator", "+ ¦ - ¦ * ¦ / ¦ ** ¦ < ¦ > ¦ >> ¦ <= ¦ === ¦ != ¦ & ¦ | ¦ && ¦ || ¦ ?? ¦ in ¦ instanceof ¦ && $private in"),
    ("$unary", "$operand ¦ $operand ¦ $operand ¦ $prefix $unary ¦ ++ $target ¦ $target -- ¦ delete $access"),
    ("$prefix", "! ¦ - ¦ + ¦ ~ ¦ typeof ¦ void ¦ delete"),
    ("$access", "$name . $word ¦ $operand . $word ¦ $operand [ $expression ] ¦ $operand ?. $word ¦ $inside"),
    ("$inside", "this . $word ¦ this . $private ¦ $name ?. $private ¦ super . $word ¦ super [ $value ]"),
    ("$operand", "$name ¦ $name ¦ $primary ¦ $primary ¦ $primary ¦ $access ¦ $operand ( $arguments ) ¦ $operand $template \
        ¦ new $operand ( $arguments ) ¦ new $operand ¦ $operand ?. ( $arguments ) ¦ $operand ?. [ $value ] ¦ $special"),
    ("$special", "this ¦ eval ( $value ) ¦ arguments ¦ new . target ¦ import . meta ¦ import ( $arguments ) ¦ super ( $arguments )"),
    ("$arguments", " ¦ $value ¦ $value , $arguments ¦ ... $value"),
    ("$primary", "$primitive ¦ ( $expression ) ¦ ( $expression ) ¦ [ $arguments ] ¦ [ , $value ] ¦ { $properties } \
        ¦ $function ¦ $function ¦ $class ¦ $template ¦ $regexp"),
    ("$properties", " ¦ $key : $value , $properties ¦ $name , $properties ¦ $method , $properties ¦ ... $value ¦ $method"),
    ("$data", "$primitive ¦ - $number ¦ ! $number ¦ [ ] ¦ [ $data , $data ] ¦ { $key : $data } ¦ { $key : $data , $key : $data , }"),
    ("$primitive", "1 ¦ $number ¦ $string ¦ $template ¦ null ¦ true ¦ false"),
    ("$number", "0 ¦ 1 ¦ 1.5 ¦ .5e-3 ¦ 5. ¦ 1e21 ¦ 0xFf ¦ 0b11 ¦ 0o7 ¦ 1_0 ¦ 1n ¦ 0x1n ¦ 010 ¦ 09 ¦ 0.0 ¦ 123456789012345678901 \
        ¦ 0xFFFFFFFFFFFFFFFF ¦ 1e400 ¦ 4294967295"),
    ("$string", "'a' ¦ \"b\" ¦ '' ¦ '1' ¦ '\\n\\x41\\u0042\\u{1F600}\\0\\q' ¦ 'é😀\\ud800' ¦ '\\1' ¦ '\\8' ¦ 'a\\⏎b' ¦ '\\\r⏎' \
        ¦ '__proto__' ¦ '\\x5f_proto__' ¦ 'constructor' ¦ 'prototype' ¦ 'use\u{a0}strict' ¦ '\u{2028}' ¦ '\\😀'"),
    ("$template", "`a` ¦ `a${ $expression }b` ¦ `${ $value }⏎${ $value }` ¦ `\\u{41}\\`$` ¦ `\r⏎\r\\\r⏎'` ¦ `\\1` ¦ `\\u`"),
    ("$regexp", "/a/ ¦ /[/]\\//g ¦ /=/ ¦ /'/u ¦ /(/ ¦ /a/gg ¦ /[😀-\\uffff]/"),
];

/// What damage adds, besides the grammar's own tokens.
#[rustfmt::skip]
const NOISE: &[&str] = &[
    "\n", "\n", "\n", "\n", "⌫", "⌫", "⌫", "\r\n", "\u{2028}", "\u{a0}", "/**/", "/* a comment of some length */",
    "/* a comment of\n two lines */", "// a comment of some length\n", "<!--", "-->", "#!", "@", "\\", "enum", "(", ")",
];

pub struct Generator {
    random: fastrand::Rng,
    rules: Vec<(&'static str, Vec<Vec<&'static str>>)>,
    terminals: Vec<&'static str>,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        // A string that must have a space holds one that does not break.
        let token = |token: &str| &*token.replace('⏎', "\n").replace('\u{a0}', " ").leak();
        let choice = |choice: &str| choice.split(' ').filter(|it| !it.is_empty()).map(token).collect::<Vec<_>>();
        let rules: Vec<(_, Vec<_>)> =
            GRAMMAR.iter().map(|(name, choices)| (*name, choices.split('¦').map(choice).collect())).collect();
        let mut terminals: Vec<_> = rules.iter().flat_map(|(_, choices)| choices.concat()).collect();
        terminals.retain(|token| !token.starts_with('$'));
        Self { random: fastrand::Rng::with_seed(seed), rules, terminals }
    }

    pub fn program(&mut self, is_module: bool) -> Vec<&'static str> {
        const WRAPPERS: &[(&str, &str)] = &[
            ("", ""),
            ("", ""),
            ("function w ( ) {", "}"),
            ("async function * w ( ) {", "}"),
            ("w = async ( ) => {", "}"),
            ("class w extends v { #a ; #b ; constructor ( ) {", "} }"),
            ("class w { #a ; static {", "} }"),
            ("w = { * m ( ) {", "} }"),
        ];
        let (before, after) = if is_module { WRAPPERS[0] } else { WRAPPERS[self.random.usize(..WRAPPERS.len())] };
        let mut tokens: Vec<_> = before.split_whitespace().collect();
        let depth = self.random.u32(4..14);
        self.expand(if is_module { "$module" } else { "$item" }, depth, &mut tokens);
        self.expand("$list", depth / 2, &mut tokens);
        tokens.extend(after.split_whitespace());
        while self.random.bool() && !tokens.is_empty() {
            self.damage(&mut tokens);
        }
        tokens
    }

    fn expand(&mut self, symbol: &'static str, depth: u32, tokens: &mut Vec<&'static str>) {
        let Some((_, choices)) = self.rules.iter().find(|(name, _)| *name == symbol) else {
            assert!(!symbol.starts_with('$'), "there is no rule for {symbol}");
            return tokens.push(symbol);
        };
        let is_free = depth > 0 && tokens.len() < 80 || symbol == "$name";
        for part in choices[if is_free { self.random.usize(..choices.len()) } else { 0 }].clone() {
            self.expand(part, depth.saturating_sub(1), tokens);
        }
    }

    fn damage(&mut self, tokens: &mut Vec<&'static str>) {
        let at = self.random.usize(..tokens.len());
        let terminal = self.terminals[self.random.usize(..self.terminals.len())];
        match self.random.u32(..8) {
            0 => drop(tokens.remove(at)),
            1 => tokens[at] = terminal,
            2 => tokens.insert(at, terminal),
            3 => tokens[at] = tokens[self.random.usize(..tokens.len())],
            // As a minifier would.
            4 => {
                let is_word = |text: &str| text.chars().any(char::is_alphanumeric);
                for at in (1..tokens.len()).rev() {
                    if !is_word(tokens[at - 1]) || !is_word(tokens[at]) {
                        tokens.insert(at, "⌫");
                    }
                }
            }
            _ => tokens.insert(at, NOISE[self.random.usize(..NOISE.len())]),
        }
    }
}
