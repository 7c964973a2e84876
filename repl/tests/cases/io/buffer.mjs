// Buffer, its encodings, and the decoders of text.
import buffer, { isAscii, isUtf8 } from 'node:buffer';
import { StringDecoder } from 'node:string_decoder';
import { attempt } from './lib/attempt.mjs';

const ENCODINGS = ['utf8', 'UTF-16LE', 'binary', 'ascii', 'base64', 'base64url', 'hex'];
const sample = Buffer.from('aé€😀?>\ud800');
for (const name of ENCODINGS) {
  const text = sample.toString(name);
  console.log(name, JSON.stringify(text), Buffer.from(text, name), Buffer.byteLength(text, name));
  const decoder = new StringDecoder(name);
  console.log(JSON.stringify([...sample].map((byte) => decoder.write(Buffer.of(byte))).concat(decoder.end())));
}
for (const text of ['YQ', 'Y Q\n=', 'YQ==YQ==', '-_+/', 'Y', 'YR']) console.log(Buffer.from(text, 'base64'));
console.log(Buffer.from('1fzz00', 'hex'), Buffer.from('abc', 'hex'), Buffer.of(0xf0, 0x9f, 0x41, 0xff).toString());
console.log(Buffer.alloc(0), Buffer.alloc(51, 'ab'), Object.assign(Buffer.of(1), { note: 'x' }), { nested: [Buffer.of(255)] });
console.log(JSON.stringify(Buffer.of(1, 2)), Buffer.from({ type: 'Buffer', data: [3] }), Buffer.from(new Uint16Array([258, 1])));
console.log(Buffer.from(new String('s')), Buffer.from({ length: 2, 0: 7 }), Buffer.copyBytesFrom(new Uint16Array([1, 2]), 1));
console.log(sample instanceof Uint8Array, Buffer.isBuffer(sample.subarray(1)), Buffer.isBuffer(sample.map((x) => x)), sample.constructor === Buffer);
console.log(Buffer.isEncoding('ucs2'), Buffer.isEncoding(''), isUtf8(sample), isUtf8(sample.subarray(2)), isAscii(sample), buffer.Blob === Blob);

const memory = new Uint8Array([1, 2, 3, 4]);
Buffer.from(memory.buffer, 1, 2).slice(1)[0] = 9;
console.log(memory);

const words = Buffer.from('one two one');
const blank = (size = 6) => Buffer.alloc(size);
const changed = (target, change) => [change(target), target];
attempt(
  () => [words.indexOf('one', 1), words.lastIndexOf('one'), words.lastIndexOf('one', -4), words.indexOf(0x74), words.indexOf('', 99)],
  () => [words.includes(Buffer.from('two')), words.indexOf('6e65', 'hex'), words.indexOf('e', -2), words.toString('utf8', 4, 99), words.toString('utf8', 5, 2)],
  () => [words.equals(words), words.compare(Buffer.from('two'), 0, 3, 4, 7), [Buffer.of(2), Buffer.of(1, 5), Buffer.of(1)].sort(Buffer.compare)],
  () => [Buffer.concat([words, words], 13), Buffer.concat([Uint8Array.of(1)], 3), Buffer.concat([])],
  () => changed(blank(), (b) => b.write('a€€', 1)),
  () => changed(blank(5), (b) => b.write('abc', 'utf16le')),
  () => changed(blank(), (b) => b.write('ffeedd', 1, 2, 'hex')),
  () => changed(blank(), (b) => words.copy(b, 2, 4)),
  () => changed(Buffer.from('abcdef'), (b) => b.copy(b, 1, 0, 4)),
  () => [blank().fill('xy', 1, 4), blank().fill(257), blank().fill('0102', 'hex'), blank().fill(Buffer.of(7, 8), 3)],
  () => [Buffer.from('12345678').swap16().toString(), Buffer.from('12345678').swap32().toString(), Buffer.from('12345678').swap64().toString()],
);
for (const [type, value, size] of [['Int16', -2], ['Uint32', 0xfffefdfc], ['Int', -123456789012, 6], ['UInt', 70000, 3], ['Float', 1.5], ['Double', -0.1], ['BigInt64', -5n], ['BigUInt64', 2n ** 63n]]) {
  for (const order of ['LE', 'BE']) {
    const target = blank(9);
    console.log(target[`write${type}${order}`](value, 1, size), target, target[`read${type}${order}`](1, size));
  }
}
attempt(
  () => Buffer.from(5),
  () => Buffer.from('a', 'nope'),
  () => Buffer.from(new ArrayBuffer(2), 3),
  () => Buffer.alloc(-1),
  () => Buffer.alloc('1'),
  () => Buffer.concat([1]),
  () => Buffer.byteLength(1),
  () => blank().fill('zz', 'hex'),
  () => blank().write('a', 7),
  () => blank().readInt32LE(3),
  () => blank().readInt32LE(0.5),
  () => blank(2).readInt32LE(),
  () => blank().readUIntBE(0, 7),
  () => blank().writeUInt8(256),
  () => blank().writeIntLE(2 ** 40, 0, 5),
  () => blank(8).writeBigUInt64LE(-1n),
  () => blank(3).swap16(),
  () => blank().equals('a'),
  () => blank().indexOf({}),
  () => new StringDecoder('nope'),
  () => [btoa('é\0'), atob(' 6Q A= '), atob('YQ')],
  () => btoa('€'),
  () => atob('Y'),
  () => atob('Y*=='),
);
