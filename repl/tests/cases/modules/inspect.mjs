// util.inspect's options, its custom hook and its defaults.
import { format, formatWithOptions, inspect } from 'node:util';

const sample = {
  text: 'some words that take up room\nand a second line that takes up a good deal more room than the first',
  list: [3, 1, { deep: { deeper: [1, 2] } }],
  map: new Map([['z', { a: 1 }], ['y', new Set([2, 1])]]),
  numbers: Array.from({ length: 30 }, (_, i) => i ** 3),
  call: Object.assign(function named() {}, { own: 1 }),
  [Symbol('key')]: [null, undefined, true, 1n, /r/, new Date(0), Object(1), , Symbol('s')],
};
sample.self = sample;
for (const options of [
  { compact: true }, { compact: true, breakLength: 30 }, { compact: 1 }, { compact: false, depth: 1, maxArrayLength: 2 },
  { breakLength: Infinity, depth: null }, { colors: true }, { sorted: true, maxStringLength: 5, maxArrayLength: 0 },
  { sorted: (a, b) => b.length - a.length, depth: 0 }, { depth: -1 }, { maxArrayLength: 8, breakLength: 40 },
]) console.log(inspect(sample, options));

console.log(inspect([1234567, -123456, 1234.56789, 12345678n, 1e21, NaN, 100], { numericSeparator: true }));
const accessors = { get a() { return 1; }, get b() { return { c: 1 }; }, set b(v) {}, get d() { throw new Error('no'); } };
for (const getters of [true, 'get', 'set']) console.log(inspect(accessors, { getters }));
class Base { get inherited() { return 1; } method() {} }
console.log(inspect([new Base(), [], Uint8Array.of(1), new Set([1]), Object('a'), /x/], { showHidden: true }));
console.log(inspect(new Proxy({ a: 1 }, { get() {} }), { showProxy: true }), inspect({ a: { b: 1 } }, false, 0));
console.log(inspect(new Map([[1, 2], [3, 4]]).entries(), { maxArrayLength: 1 }), inspect('x'.repeat(10002)).slice(-30));
console.log(inspect(new Map([[{ a: 1 }, 2]]).entries(), { compact: false }));

const hooked = {
  [inspect.custom](depth, options, given) {
    return `${options.stylize('Hook', 'special')}\n${depth} ${options.mine} ${given === inspect} ${Object.keys(options)}`;
  },
};
console.log(inspect({ hooked }, { colors: true, mine: 7 }), inspect(hooked, { customInspect: false }));
console.log(inspect({ a: 1, [inspect.custom]() { return this; } }), inspect({ [inspect.custom]: () => 5 }));
console.log(inspect.defaultOptions, inspect.styles, JSON.stringify(inspect.colors));
inspect.defaultOptions.depth = 0;
inspect.defaultOptions = { maxArrayLength: 1 };
inspect.styles.number = 'blue';
console.log({ a: {} }, [1, 2], formatWithOptions({ colors: true }, '%d %O', 1, 2, 'text', 3), format(), format('%s'));

let chain = null;
for (let i = 0; i < 100_000; i++) chain = { chain };
console.log(inspect(chain, { depth: null, compact: true, breakLength: Infinity }).includes('Inspection interrupted prematurely'));
