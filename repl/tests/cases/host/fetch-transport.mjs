// `fetch` against servers on loopback: encodings, ranges, integrity, streams, aborts and proxies.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import http from 'node:http';
import { text } from 'node:stream/consumers';
import zlib from 'node:zlib';

const content = 'some text, '.repeat(20_000);
const encoded = {
  gzip: zlib.gzipSync(content),
  deflate: zlib.deflateSync(content),
  DEFLATE: zlib.deflateRawSync(content),
  br: zlib.brotliCompressSync(content),
  zstd: zlib.zstdCompressSync(content),
  'gzip, br': zlib.brotliCompressSync(zlib.gzipSync(content)),
  unknown: content,
};
let sockets = 0;
const routes = {
  encoded(_request, response, coding) {
    response.setHeader('content-encoding', coding).end(encoded[coding]);
  },
  plain: (_request, response, body) => response.setHeader('content-encoding', 'gzip').end(body),
  header: (request, response, name) => response.end(request.headers[name]),
  many(_request, response) {
    for (let count = 0; count < 150; count++) response.setHeader(`x-${count}`, count);
    response.writeHead(200, 'All Fine').end();
  },
  echo: (request, response) =>
    request.pipe(response.setHeader('x-framing', request.headers['transfer-encoding'] ?? '-')),
  again: (_request, response) => response.writeHead(307, { location: '/echo' }).end(),
  silent: (request) => server.emit('waiting', request.socket),
  stall(request, response) {
    response.write('part');
    server.emit('waiting', request.socket);
  },
};
const server = http.createServer((request, response) => {
  const [, route, argument] = request.url.split('/').map(decodeURIComponent);
  routes[route](request, response, argument);
});
server.on('connection', () => sockets++);
await once(server.listen({ host: '127.0.0.1', port: 0 }), 'listening');
const origin = `http://127.0.0.1:${server.address().port}`;
const read = async (path, init) => (await fetch(origin + path, init)).text();
const show = (error) => `${error.name}: ${error.message}`;

// None of this may reach `fetch`.
http.request = http.get = http.globalAgent.addRequest = () => console.log('patched');

for (const [coding, bytes] of Object.entries(encoded)) {
  const response = await fetch(`${origin}/encoded/${coding}`);
  const keepsLength = response.headers.get('content-length') === `${bytes.length}`;
  console.log(response.headers.get('content-encoding'), keepsLength, (await response.text()) === content);
}
console.log('reuses connections:', sockets < 4);
console.log(
  'empty gzip:',
  JSON.stringify(await read('/plain/')),
  '| not gzip:',
  await read('/plain/words').catch(show),
);
console.log(
  await read('/header/accept-encoding'),
  '|',
  await read('/header/accept-encoding', { headers: { range: 'bytes=0-1' } }),
);

const many = await fetch(`${origin}/many`);
console.log(many.statusText, many.headers.get('x-149'));

const digest = (name, data) => `${name}-${createHash(name).update(data).digest('base64')}`;
for (const integrity of [
  digest('sha256', content),
  digest('sha384', 'other'),
  `${digest('sha256', content)} ${digest('sha512', 'other')}`,
  `${digest('sha512', 'other')} ${digest('sha512', content)}`,
]) {
  console.log(
    await read('/encoded/gzip', { integrity }).then(
      ({ length }) => length,
      (error) => error.cause.message,
    ),
  );
}

// The second part is sent only when the first has come back.
let upload;
const body = new ReadableStream({ start: (controller) => (upload = controller) });
upload.enqueue(Buffer.from('first'));
const echo = await fetch(`${origin}/echo`, { method: 'POST', body, duplex: 'half' });
const reader = echo.body.getReader();
console.log(echo.headers.get('x-framing'), `${Buffer.from((await reader.read()).value)}`);
upload.enqueue(Buffer.from('second'));
upload.close();
reader.releaseLock();
console.log(await text(echo.body));

const looked = new Request(`${origin}/again`, { method: 'POST', body: 'twice' });
console.log(looked.body.locked, await (await fetch(looked)).text());
const streamed = (source) => ({ method: 'POST', body: new ReadableStream(source), duplex: 'half' });
console.log(await read('/again', streamed({ start: (controller) => controller.close() })).catch(show));
console.log(
  await read('/echo', streamed({ pull: () => Promise.reject(new Error('mine')) })).catch(
    (error) => error.cause.message,
  ),
);

const closed = (socket) => new Promise((resolve) => socket.on('close', resolve));
const controller = new AbortController();
const closings = [];
const allWaiting = Promise.withResolvers();
server.on('waiting', (socket) => closings.push(closed(socket)) === 140 && allWaiting.resolve());
const aborted = Array.from({ length: 140 }, () =>
  read('/silent', { signal: AbortSignal.any([controller.signal]) }).catch(show),
);
await allWaiting.promise;
controller.abort();
console.log(
  new Set(await Promise.all(aborted)),
  (await Promise.all(closings)).length,
  (await readFile(import.meta.filename)).length > 0,
);
await (await fetch(`${origin}/stall`)).body.cancel();
await closings.at(-1);
console.log('cancelling closes the connection');
server.close();
server.closeAllConnections();
