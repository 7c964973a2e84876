// The functions of util other than inspection.
import util, { callbackify, deprecate, inherits, isDeepStrictEqual, parseArgs, promisify, styleText } from 'node:util';
import types from 'node:util/types';
import { attempt } from './lib/attempt.mjs';

const halve = promisify(function halve(n, done) { n % 2 ? done(new Error('odd')) : done(null, n / 2); });
console.log(halve.name, await halve(4), await halve(3).catch((error) => error.message), promisify(halve) === halve);
console.log(promisify(Object.assign(() => {}, { [promisify.custom]: Math.abs })) === Math.abs, await promisify(setTimeout)(1, 'late'));
for (const source of [async (n) => n, () => Promise.reject(null)]) {
  console.log(await new Promise((resolve) => callbackify(source)(1, (error, value) => resolve([error?.code, value]))));
}
function Parent() {}
function Child() {}
inherits(Child, Parent);
console.log(new Child() instanceof Parent, Child.super_);
attempt(() => promisify(1), () => inherits(Child, null), () => callbackify(async () => {})(1), () => styleText('nope', '').length);

process.on('warning', ({ name, message, code }) => console.log(name, message, code));
const old = deprecate((n) => n + 1, 'old is old', 'DEP_X');
console.log(old(1), old(2), util.debuglog('quiet').enabled);
await new Promise(setImmediate);

console.log([styleText(['bold', 'red'], 'a', { validateStream: false }), styleText('red', 'piped')]);
console.log([util.stripVTControlCharacters('\x1b[1;31mred\x1b[0m \x1b]8;;http://a.b\x07link\x1b]8;;\x07\x1b[2K\x1b[?25l')]);

const cycle = () => { const a = { b: {} }; a.b.a = a; return a; };
console.log([
  [NaN, NaN], [0, -0], [[1, , 2], [1, undefined, 2]], [cycle(), cycle()], [new Date(1), new Date(2)], [/a/g, /a/i],
  [new Set([{ a: 1 }, { a: 2 }]), new Set([{ a: 2 }, { a: 1 }])], [new Set([[1], [1]]), new Set([[1], [2]])],
  [new Map([[{}, 1], [{}, 2]]), new Map([[{}, 2], [{}, 1]])], [new Map([[1, undefined]]), new Map([[2, undefined]])],
  [Object(1), Object(2)], [Uint8Array.of(1), Int8Array.of(1)], [Float64Array.of(NaN), Float64Array.of(NaN)],
  [new Error('a'), new Error('b')], [new Error('a', { cause: 1 }), new Error('a', { cause: 2 })], [{}, Object.create(null)],
  [{ [Symbol.for('s')]: 1 }, {}], [Object.assign([], { a: 1 }), []], [new ArrayBuffer(1), new ArrayBuffer(2)],
  [new Proxy([1], {}), [1]], [{ a: undefined }, { b: undefined }], [() => {}, () => {}],
].map(([a, b]) => +isDeepStrictEqual(a, b)).join(''));

const tests = Object.keys(types).filter((name) => !/Key|Event|Float16/.test(name)).sort();
for (const value of [
  1, async function* () {}, (function* () {})(), new Map().keys(), Object(1n), Object(''), new DataView(new ArrayBuffer(0)),
  new Uint8Array(), new Proxy(new Date(), {}), Object.create(Error.prototype), new TypeError(), Promise.resolve(), /a/,
]) console.log(tests.filter((name) => types[name](value)).join());

const options = { force: { type: 'boolean', short: 'f' }, name: { type: 'string', short: 'n', multiple: true }, level: { type: 'string', default: '1' } };
const parse = (line, more) => () => parseArgs({ args: line.split(' '), options, ...more });
attempt(
  parse('-fna --name=b -n c file -- --force', { allowPositionals: true, tokens: true }),
  parse('--other=1 -xy --no-force --level', { strict: false }),
  parse('--no-force', { allowNegative: true }),
  parse('--other'), parse('-x', { allowPositionals: true }), parse('file'), parse('--name'), parse('--force=1'), parse('-n -f'),
  () => parseArgs({ options: { a: { type: 'number' } } }),
);
