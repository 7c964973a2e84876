// Makers of awkward values, and the built-in functions to hand them to.

const nested = (wrap, inner) => {
  for (let depth = 0; depth < 20000; depth++) inner = wrap(inner);
  return inner;
};
const revoked = () => {
  const { proxy, revoke } = Proxy.revocable(function () {}, {});
  revoke();
  return proxy;
};
const cyclic = (object) => Object.assign(object, { 0: object, cause: object });
const detached = (view) => (view.buffer.transfer(), view);

/** What the call in hand has been given so far, for the values that spoil the others while it runs. */
export const given = [];

function spoil() {
  for (const value of given) {
    try {
      if (Array.isArray(value)) value.length = 0;
      else if (value instanceof Map || value instanceof Set) value.clear();
      else if (value instanceof RegExp) value.compile('(x)');
      else (value.buffer ?? value).resizable ? (value.buffer ?? value).resize(1) : (value.buffer ?? value).transfer();
    } catch {}
  }
  return 1;
}

const resizable = () => new ArrayBuffer(32, { maxByteLength: 64 });

export const PLAIN = [
  () => undefined, () => null, () => true, () => 0, () => -0, () => 1, () => 2, () => 3, () => -1, () => 1.5, () => 37,
  () => NaN, () => Infinity, () => -Infinity, () => 2 ** 31, () => -(2 ** 31), () => 2 ** 32 - 1, () => 2 ** 32,
  () => 2 ** 53, () => 1e308, () => 5e-324, () => 0n, () => -1n, () => 2n ** 64n, () => '', () => 'a', () => 'length',
  () => '\ud800', () => 'é😀\udc00ß', () => '$1$<a>$`%', () => '((a)|[', () => '-1', () => 'hex', () => 'utf16le',
  () => 'file:///a/b?c#d', () => 'ab'.repeat(20) + 'é'.repeat(20), () => Symbol(), () => Symbol.iterator,
  () => ({ valueOf: spoil, toString: spoil }), () => spoil, () => (value) => value, () => () => ({}),
];

export const OBJECTS = [
  () => ({}), () => Object.create(null), () => Object.freeze([1, 2]), () => [], () => [3, , 1.5, 'a'], () => [[1, 2], [3]],
  () => [{ valueOf: spoil, toString: spoil }, 2, 3], () => Object.defineProperty([1, 2, 3], 1, { get: spoil }),
  () => ({ length: 3, 0: 1 }), () => ({ length: -1 }), () => (function () { return arguments; })(1, 2),
  () => cyclic([]), () => cyclic({}), () => cyclic(new Error()), () => nested((it) => [it], []),
  () => nested((it) => ({ it }), {}), () => nested((it) => new Proxy(it, {}), []), () => nested((it) => it.bind(), spoil),
  revoked, () => new Proxy([1, 2], {}), () => new Proxy({}, new Proxy({}, { get: () => () => 1 })),
  () => new Map([[1, 2], [{}, 3]]), () => new Set([1, 2, 3]), () => new WeakMap(), () => new WeakRef({}),
  () => ({ size: 2, has: spoil, keys: () => (spoil(), [1, 5].values()) }), () => new Date(8.64e15), () => new Date(NaN),
  () => /(?<a>a)|/dgu, () => Object.assign(/./sy, { lastIndex: 2 ** 40 }), () => new String('ab'), () => new Number(1),
  () => resizable(), () => new SharedArrayBuffer(8, { maxByteLength: 16 }), () => new Uint8Array(resizable()),
  () => new Float64Array(resizable(), 8, 2), () => new BigInt64Array(2), () => detached(new Int32Array(4)),
  () => new DataView(resizable(), 4), () => Buffer.from('abcdefgh'), () => [1, 2].values().map(spoil),
  () => (function* () { yield spoil(); })(), () => (async function* () {})(), () => Promise.resolve(1),
  () => new DisposableStack(), () => class extends Array {}, () => Uint8Array, () => new URL('file:///a?b=c'),
  () => new URLSearchParams('a=b'), () => new TextDecoder(), () => new Headers({ a: 'b' }), () => new EventTarget(),
];

/** With these a call may rightly run until a limit stops it. */
export const HUGE = [
  () => ({ length: 2 ** 53 - 1 }), () => ({ length: 2 ** 32 }), () => new Array(2 ** 32 - 1), () => 2 ** 29, () => 1e8,
  () => ({ raw: { length: 2 ** 53 } }), () => ({ [Symbol.iterator]: () => ({ next: Object }) }), () => 1n << 2000000n,
  () => Iterator.from({ next: Object }), () => 'a'.repeat(1 << 24), () => '9'.repeat(1 << 22), () => /(a*)*b/,
  () => new Uint8Array(1 << 26), () => ({ maxByteLength: 2 ** 40 }),
];

// These reach outside the process, wait, or end it.
const LEFT_OUT = new Set([
  'process', 'fetch', 'console', 'global', 'globalThis', 'wait', 'waitAsync', 'setInterval', 'setTimeout', 'constructor',
]);
const MODULES = ['util', 'path', 'url', 'querystring', 'buffer', 'assert', 'string_decoder', 'events'];

/** Each function, getter and setter that the globals and some modules lead to, with the object that holds it. */
export function builtIns() {
  const above = (object) => Object.getPrototypeOf(object);
  const holders = new Map([
    [globalThis, 'globalThis'],
    [above(Int8Array), 'TypedArray'],
    [above(function* () {}), 'Generator'],
    [above(async function* () {}), 'AsyncGenerator'],
    [above([].values().drop(0)), 'IteratorHelper'],
    ...MODULES.map((name) => [process.getBuiltinModule(name), name]),
  ]);
  const found = [];
  for (const [holder, path] of holders) {
    for (const key of Reflect.ownKeys(holder).filter((key) => !LEFT_OUT.has(key))) {
      const name = `${path}.${String(key)}`;
      const { value, get, set } = holder === globalThis ? { value: holder[key] } : Object.getOwnPropertyDescriptor(holder, key);
      for (const callee of [value, get, set]) if (typeof callee === 'function') found.push({ name, holder, callee });
      if (Object(value) === value && !holders.has(value)) holders.set(value, name.replace('globalThis.', ''));
    }
  }
  return found;
}
