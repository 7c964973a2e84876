// Values become the bytes that Node makes of them, and those bytes become the values again.
import { isDeepStrictEqual } from 'node:util';
import v8 from 'node:v8';

const loop = { name: 'loop' };
loop.self = loop;
const error = new RangeError('too far', { cause: [1] });
error.stack = 'RangeError: too far\n    at somewhere';
const sparse = [1];
sparse[9] = 2;
const shared = new Date(0);
const values = {
  primitives: [undefined, null, true, false, 'a', 0, -1, 2 ** 31 - 1, -(2 ** 31)],
  zero: -0,
  double: 1.5,
  strings: ['', 'é', '€', 'a€', '\ud800'],
  bigints: [0n, -1n, 2n ** 64n],
  boxed: [Object(true), Object(1.5), Object('s'), Object(3n)],
  keys: { 1: 'index', b: 'name', 4294967294: 'large index' },
  named: Object.assign(['x'], { extra: 1 }),
  collections: [new Map([[shared, new Set([shared, 'x'])]])],
  regexps: [/a/dgimsy, /[b]/v, /c/u],
  buffers: [Uint8Array.of(1, 2).buffer, new ArrayBuffer(2, { maxByteLength: 8 })],
  views: [Buffer.from('hi'), Int16Array.of(-1, 2), Float64Array.of(0.5), new DataView(new ArrayBuffer(4), 1, 2)],
  loop,
  error,
  sparse,
};
for (const [name, value] of Object.entries(values)) {
  const bytes = v8.serialize(value);
  console.log(name, bytes.toString('hex'), isDeepStrictEqual(v8.deserialize(bytes), value));
}

function attempt(work) {
  try {
    return work();
  } catch (thrown) {
    return `${thrown.name}: ${thrown.message}`;
  }
}

// A plain serializer keeps views on one buffer, and takes what the script writes between values.
const memory = new ArrayBuffer(8);
const moved = new ArrayBuffer(1);
const serializer = new v8.Serializer();
serializer.transferArrayBuffer(7, moved);
serializer.writeHeader();
serializer.writeValue([new Uint16Array(memory, 2, 2), new DataView(memory), moved]);
serializer.writeUint32(300);
serializer.writeUint64(1, 2);
serializer.writeDouble(-0.25);
serializer.writeRawBytes(Buffer.from('end'));
const written = serializer.releaseBuffer();
const deserializer = new v8.Deserializer(written);
deserializer.transferArrayBuffer(7, moved);
deserializer.readHeader();
const [first, second, third] = deserializer.readValue();
console.log(written.toString('hex'), deserializer.getWireFormatVersion());
console.log(first.buffer === second.buffer, first.byteOffset, first.length, third === moved);
console.log(deserializer.readUint32(), deserializer.readUint64(), deserializer.readDouble());
console.log(deserializer.readRawBytes(3).toString());
console.log(attempt(() => deserializer.readDouble()));

for (const value of [Symbol('s'), () => 1, new WeakMap(), new SharedArrayBuffer(1)]) {
  console.log(attempt(() => v8.serialize(value)));
}
for (const hex of ['', 'ff63', 'ff0f', 'ff0f5e05', 'ff0f6f5f5f7b01', 'ff0f41ffffffff0f', 'ff0f6f7b01']) {
  console.log(attempt(() => v8.deserialize(Buffer.from(hex, 'hex'))));
}
const whole = v8.serialize(values);
const cuts = Array.from(whole, (_, length) => attempt(() => v8.deserialize(whole.subarray(0, length))));
console.log(cuts.every((outcome) => typeof outcome === 'string'));
