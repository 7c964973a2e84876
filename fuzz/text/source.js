// The target for source text. It is parsed, and never run.

import { expectSame, unlessRefused } from './invariant.js';

export const samples = [
  '({[k]: a = 1, 0: [b] = c, ...d} = o);',
  '[(a), (b.c) = 1, ...(d)] = o;',
  '[{__proto__: a, __proto__: b}] = o;',
  'f()++; f() = 1; for (f() in o);',
  'async(a, b); of => 1; let\nlet1; using[0]; for (async.x of y); async\nx => x',
  '{ using a = b, c = d; for (using x of y); }',
  'async function f() { await using a = b; for (await using x of y); for await (const [z] of y) await z }',
  'x = class { y = class { #m() { arguments } }; static async *#g() { yield* await 1 } };',
  'class A extends B { "constructor"() { super().x; super[a] ??= new.target } }',
  'class A { #a; static { this.#a in b; #a in b in c } get #b() {} set #b(v) {} static x\n*y() {} }',
  'let a = 1\n, b = 2\n; const {c = 1, d: [e]} = f;',
  '--> a\n<!-- b\n/* c\n*/ --> d\n// e\n',
  'x = /[😀-\\uffff]/g; y = a / b / c; if (a) /=/.test(b); z = {} / 1; a++ / 2;',
  't`a${b}\\u${`c${{d}.d}`}`; `\\x41${1}\r\n`;',
  'a: b: for (var i = 0, j; i < 1; i++) { continue a; break b }',
  'switch (a) { case 1: let b; default: function f() {} case 2: }',
  'try { throw a } catch ({b, c = b}) { var d } finally { return } try {} catch {}',
  'function* g(a = 1, {b}, ...c) { yield\na; yield* b; x = yield /a/ }',
  'f = async (a, [b] = c) => ({a, b}); g = a => b => { "use strict"; }; (a, b,) => c;',
  'a?.b?.[c]?.(d).e; new a.b(...c); new new a()(); delete a?.b; import(a, b);',
  'o = {a, get b() {}, set b(c) {}, async *[d]() { super.e }, 1n: 2, "f": 3, ...g, get: 1, async() {}};',
  'x = 0x1f + 0b1 + 0o7 + 017 + 089 + 1_0.5e-3 + .5 + 5. + 1n + "\\u{1F600}\\07\\\n";',
  'with (a) { eval("b"); var c } if (a) function f() {} else do ; while (0) g()',
  'a ||= b ?? (c && d) ? -e : (+f) ** g >>> h, typeof i instanceof void j;',
  'var \\u0061b, é, 𠮷, yield1, await1; for (let in o); for (var k = 1 in o); debugger',
  '"use strict"; for (let [a, b] of c) { const d = () => a; class E extends (d, b) {} }',
];

const MARKS = '( ) [ ] { } ` ${ , ; : . ... ?. ? => = += &&= ?? ** * / ++ ! # #a /* */ // <!-- --> \\u{61} @ () {} []';
const NAMES = `async await yield let of in using static get set new super this class extends function function* var
  const arguments eval import export return break continue case default else for if constructor __proto__ new.target
  null enum delete`.split(/\s+/);

export const words = [...MARKS.split(' '), ...NAMES, ...NAMES.map((name) => ` ${name} `), '"use strict";', '\n'];

const KINDS = [function () {}, function* () {}, async function () {}, async function* () {}].map((f) => f.constructor);

export function check(text, random) {
  const Kind = random.oneIn(2) ? Function : random.pick(KINDS);
  const parse = (body) => unlessRefused(() => new Kind(body));
  const parsed = parse(text);
  if (!parsed) {
    if (random.oneIn(4)) expectSame(parse(`"use strict";\n${text}`), undefined, 'strict mode accepts no more');
    return false;
  }
  expectSame(String(parsed).endsWith(`{\n${text}\n}`), true, 'a function shows the text that was written');
  // These are among the rejected forms in docs/syntax.md.
  if (/(await|yield)\s*\//.test(text)) return true;
  // This forces the repairs, which must leave the rest of the text valid.
  expectSame(parse(`${text}\n;[(repaired)] = [];`) !== undefined, true, 'valid text stays valid beside a repair');
  return true;
}
