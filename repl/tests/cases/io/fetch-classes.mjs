// Headers, Request, Response, Blob, FormData and ReadableStream, with no network.
import { attempt, collect, settle } from './lib/attempt.mjs';

const URL = 'http://127.0.0.1/';
const headers = new Headers([['B', ' 1 '], ['a', '2'], ['b', '3'], ['Set-Cookie', 'x'], ['set-cookie', 'y']]);
console.log([...headers], headers.get('B'), headers.get('c'), headers.getSetCookie(), new Headers({ Name: 'v' }));
const request = new Request(`${URL}a b#c`, { method: 'post', body: new URLSearchParams({ a: 1 }) });
console.log(request.method, request.url, request.redirect, [...request.headers], request.signal.aborted);
attempt(
  () => headers.set('bad name', ''),
  () => headers.append('a', 'x\ny'),
  () => headers.append('a', '€'),
  () => new Request('/relative'),
  () => new Request(URL, { body: 'x' }),
  () => new Response('', { status: 99 }),
  () => new Response('', { status: 204 }),
  () => Response.redirect(URL, 301).headers.set('a', 'b'),
  () => [Response.error().type, Response.error().ok, new Response().body],
  () => new Response(null, { status: 201 }),
  () => [new Blob(['é', Uint8Array.of(1), new Blob(['x'])], { type: 'Text/Plain' }), new File([], 'name', { lastModified: 5 })],
);
await settle(
  async () => [await request.clone().text(), await new Request(request).text(), request.bodyUsed],
  () => request.text(),
  () => Response.json({ a: [1] }).json(),
  () => new Response(Buffer.from('abc').subarray(1)).arrayBuffer(),
  () => new Response(new Blob(['abc'], { type: 'a/b' })).blob(),
  () => new Blob(['abcdef']).slice(1, -1).text(),
  () => collect(new Blob(['ab']).stream()),
  async () => {
    const response = new Response(ReadableStream.from([Uint8Array.of(97), Uint8Array.of(98)]));
    const copy = response.clone();
    const reader = response.body.getReader();
    return [await reader.read(), response.bodyUsed, await copy.text(), await reader.read(), await reader.read()];
  },
  async () => {
    let count = 0;
    const stream = new ReadableStream({ pull: (controller) => controller.enqueue(++count), cancel: () => console.log('cancelled') });
    for await (const value of stream) if (value === 3) break;
    return stream.locked;
  },
  () => new Response(new ReadableStream({ start: (controller) => controller.error(new Error('broken')) })).text(),
  async () => {
    const form = new FormData();
    form.append('a"', 'x\ny');
    form.append('file', new Blob(['z']), 'z.txt');
    const response = new Response(form);
    return JSON.stringify((await response.text()).replaceAll(response.headers.get('content-type').split('=')[1], 'B').trimEnd());
  },
  async () => {
    const response = await fetch('data:text/x;base64,aGk=');
    return [response.status, response.headers.get('content-type'), await response.text()];
  },
  () => fetch('data:nonsense'),
  () => fetch('nope://x').catch((error) => error.cause.message),
  () => fetch('relative'),
  () => fetch('data:,', { signal: AbortSignal.abort() }),
);
