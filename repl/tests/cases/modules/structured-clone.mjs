// structuredClone: kinds, identity, transfer and depth.
import { attempt } from './lib/attempt.mjs';

Error.stackTraceLimit = 0;
const bytes = Uint8Array.of(1, 2, 3, 4);
const data = {
  list: Object.assign([1, , 2n, ,], { extra: -0 }), date: new Date(5), pattern: /a\/b/giu, boxes: [Object(1), Object('s'), Object(1n)],
  map: new Map([[{ k: 1 }, new Set([null])]]), bytes, view: new DataView(bytes.buffer, 1, 2),
  error: Object.assign(new RangeError('bad', { cause: { a: 1 } }), { dropped: 1 }),
  instance: new (class Point { x = 1; #y = 2; })(), get computed() { return 7; }, [Symbol('dropped')]: 1,
};
data.self = data;
const copy = structuredClone(data);
console.dir(copy, { depth: 3 });
console.log(copy !== data, copy.view.buffer === copy.bytes.buffer, copy.bytes.buffer !== bytes.buffer, copy.error instanceof RangeError);
structuredClone({ a: { get b() { console.log('inner first'); } }, get c() { console.log('outer second'); delete this.d; }, d() {} });

const moved = structuredClone(bytes, { transfer: [bytes.buffer] });
console.log(moved, bytes.length, bytes.buffer, structuredClone(new ArrayBuffer(1, { maxByteLength: 4 })).maxByteLength);
const shared = new Int32Array(new SharedArrayBuffer(4));
structuredClone(shared)[0] = 9;
console.log(shared[0], structuredClone(undefined), Object.keys(structuredClone(JSON.parse('{"__proto__":1}'))));
for (const value of [() => 1, Symbol('s'), new WeakMap(), Promise.resolve(), new Proxy({}, {}), [bytes.buffer]]) attempt(() => structuredClone(value));
attempt(() => structuredClone(1, { transfer: [{}] }));
