// Namespaces, wrappers, odd prototypes, sparse arrays, proxies and the remaining built-in kinds.
import * as shapes from './lib/exports.mjs';
import './lib/cycle.mjs';

console.log(shapes, await import('data:text/javascript,'), { a: { b: { c: shapes } } });
console.log(Object(1), Object('a\nb'), Object(false), Object(2n), Object(Symbol('s')), Object(-0));
console.log(Object.assign(new String('ab'), { x: 1 }), new (class Id extends Number {})(4));
const orphan = (object) => Object.setPrototypeOf(object, null);
console.log([new Map([[1, 2]]), new Set([1]), /a/g, new Date(0), Object(1), Uint8Array.of(1), class A {}].map(orphan));
console.log(Object.create(Object.create(null)), Object.create(Array.prototype), Object.create(Map.prototype), Function.prototype);
class Point { static origin = 0; get [Symbol.toStringTag]() { return 'Tag'; } }
console.log(Point, Point.prototype, new Point(), class extends Point {}, class Bare extends null {}, new (class {})());
console.log(async function* stream() {}, async () => {}, Point.bind(null), Math.max, Symbol, Object.assign(() => {}, { a: 1 }));
console.log((function* () {})(), (async function* () {})(), [].values(), 'a'.matchAll(/a/g), ''[Symbol.iterator]());
console.log(Math, JSON, Reflect, new WeakRef(Point), new FinalizationRegistry(() => {}), new SharedArrayBuffer(2));
console.log((function () { return arguments; })(1, 'b'), (function () { return arguments; })());
console.log([, 1, , , 2, ,], Array(5), Object.assign([], { 4e9: 1, 7: 2, key: 3, [-1]: 4 }), Array(2 ** 32 - 1));
console.log(Array.from({ length: 300 }, (_, i) => i).filter((i) => i % 2), Object.assign(Array(300), { 150: 1 }));
console.log('2024-05'.match(/(?<year>\d+)-(\d+)/d), [undefined, null], [[[[]]], [[[1]]], [[{}]], [[new Map([[1, 1]])]]]);
const { proxy, revoke } = Proxy.revocable({}, {});
revoke();
console.log(proxy, new Proxy(function target() {}, {}), new Proxy(new Map([[1, 2]]), {}));
console.log(new Proxy({ a: 1 }, { ownKeys() { throw new Error('no trap runs'); } }));
const [a, b] = [{ name: 'a' }, new Set()];
Object.assign(a, { a, b, list: [a] });
b.add(b).add(a);
console.log(a, b);
console.log({ 'a-b': 1, $c: 2, _d: 3, 5: 4, é: 5, "it's": 6, '': 7, ['__proto__']: 8, [Symbol('a\nb')]: 9, [Symbol()]: 0 });
console.log(['\ud83d', '\udc00x', '\x7f\x9f\xa0\v\0', '😀'], ['一', '二二', '😀', 'e\u0301', '五', '六', '七', 'ｆ']);
console.log(new Date(-1e14), new Date(-1), 1e21, 1e-7, -(2 ** 31), 2 ** 53, [0.1 + 0.2]);
class Hidden { #secret = 1; shown = 2; }
console.log(new Hidden());
console.dir(new Hidden(), { showHidden: true, showPrivate: true });
console.log('%s %s %s %s', () => 1, { [Symbol.toPrimitive]: () => 'primitive' }, new Date(0), Object.create(null));
console.log('%s', new Proxy({ a: 1 }, {}), '%d', 1);
console.log('%d %i %f %j', null, 1e21, [], { toJSON: () => 5 });
console.log('%s%', 1, '%', '%%');
console.log('%o', Object.assign(() => {}, { list: new Proxy([], {}) }));
console.table([{ b: 1, 2: 2 }, 5, () => {}]);
console.table(new Map([[1, 2]]).entries());
console.table(new Set([[1, 2, 3, 4, 5]]).values());
