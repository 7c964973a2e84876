// The host's objects are cloned with their state or refused, and compared by it.
import { isDeepStrictEqual } from 'node:util';
import { attempt } from './lib/attempt.mjs';

const blob = new (class Mine extends Blob {})(['abc'], { type: 'text/plain' });
const [first, second] = structuredClone([blob, blob]);
console.log(first, first === second, await first.text());
const file = structuredClone(new Map([[1, new File(['é'], 'a.txt', { type: 'a/b', lastModified: 3 })]])).get(1);
console.log(file, await file.text());
console.log(structuredClone(Object.create(Blob.prototype)));

const exception = new DOMException('late', 'TimeoutError');
const copy = structuredClone(exception);
console.log(copy instanceof DOMException, copy.name, copy.message, copy.code, copy.stack === exception.stack);

process.env.CLONED = 'yes';
const { environment } = structuredClone({ environment: process.env });
environment.CLONED = 1;
console.log(environment.CLONED, process.env.CLONED, Object.keys(environment).length === Object.keys(process.env).length);

const refused = [new URL('http://a'), new URLSearchParams(), new Headers(), new FormData(), new Response()];
attempt(...refused.map((value) => () => structuredClone({ value })));

for (const [one, other] of [
  [new Blob(['a']), new Blob(['a'])],
  [new Blob(['a']), new Blob(['a'], { type: 'a/b' })],
  [new File([], 'a', { lastModified: 1 }), new File([], 'b', { lastModified: 1 })],
  [new TextDecoder(), new TextDecoder('latin1')],
  [AbortSignal.abort(), new AbortController().signal],
  [new Event('a'), new Event('b')],
]) {
  console.log(isDeepStrictEqual(one, other));
}
