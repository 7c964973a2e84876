// A server and a client of `http`, each against the other and against raw sockets.
import { AsyncLocalStorage } from 'node:async_hooks';
import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { text } from 'node:stream/consumers';

const host = '127.0.0.1';
const routes = {
  '/hello': (_request, response) => response.end('héllo'),
  '/echo': (request, response) => request.pipe(response),
  '/late': (_request, response) => setImmediate(() => response.end('late')),
  '/empty': (_request, response) => response.writeHead(204).end('dropped'),
  '/latin': (_request, response) => response.setHeader('x-name', 'bår').end(Buffer.from('€')),
  '/headers': (request, response) => response.end(JSON.stringify([request.headers, request.headersDistinct.age])),
  async '/trailers'(request, response) {
    const body = await text(request);
    response.writeEarlyHints({ link: '</a.css>; rel=preload' });
    response.setHeader('Trailer', 'Sum').write(body);
    response.addTrailers({ Sum: request.trailers.sum });
    response.end();
  },
};
const server = http.createServer((request, response) => {
  response.sendDate = false;
  routes[request.url](request, response);
});
server.on('upgrade', (request, socket, head) => {
  socket.write(
    `HTTP/1.1 101 Switching Protocols\r\nConnection: upgrade\r\nUpgrade: ${request.headers.upgrade}\r\n\r\n`,
  );
  socket.write(head);
  socket.pipe(socket);
});
server.on('connect', (request, socket) => socket.end(`HTTP/1.1 200 OK\r\n\r\n${request.url}`));
await once(server.listen(0, host), 'listening');
const { port } = server.address();

async function raw(label, ...parts) {
  const socket = net.connect({ host, port, noDelay: true });
  const reply = text(socket);
  for (const part of parts) await new Promise((resolve) => socket.write(part, () => setImmediate(resolve)));
  console.log(label, JSON.stringify((await reply).replace(/Date: .*\r\n/, '')));
}

const last = 'Host: a\r\nConnection: close\r\n\r\n';
await raw(
  'pipelined',
  `GET /late HTTP/1.1\r\nHost: a\r\n\r\nHEAD /hello HTTP/1.1\r\nHost: a\r\n\r\nGET /empty HTTP/1.1\r\n${last}`,
);
await raw('1.0', 'GET /hello HTTP/1.0\r\n\r\n');
await raw('byte by byte', ...`POST /echo HTTP/1.1\r\nTransfer-Encoding: chunked\r\n${last}1;x="y"\r\na\r\n0\r\n\r\n`);
await raw('repeated', `GET /headers HTTP/1.1\r\nAge: 1\r\nage: 2\r\nCookie: a\r\nCookie: b\r\nX: 1\r\nX: 2\r\n${last}`);
await raw('expectation', `GET /hello HTTP/1.1\r\nExpect: more\r\n${last}`);

const agent = new http.Agent({ keepAlive: true, maxSockets: 1 });
const start = (path, options) => http.request({ host, port, path, agent, ...options });
const reply = async (request) => (await once(request, 'response'))[0];

const storage = new AsyncLocalStorage();
const sockets = new Set();
const ask = (name) =>
  new Promise((resolve) => {
    storage.run(name, () => {
      start('/hello')
        .end()
        .on('response', (response) => {
          sockets.add(response.socket);
          response.resume().on('end', () => resolve(storage.getStore()));
        });
    });
  });
console.log('contexts', await Promise.all(['a', 'b', 'c'].map(ask)), 'on sockets:', sockets.size);

const latin = await reply(start('/latin').end());
console.log(latin.req.reusedSocket, latin.headers['x-name'], await text(latin));

const upload = start('/trailers', { method: 'POST', headers: { Expect: '100-continue' } });
upload.on('information', ({ statusCode, headers }) => console.log(statusCode, headers));
await once(upload, 'continue');
upload.addTrailers({ Sum: 7 });
const summed = await reply(upload.end('body'));
console.log(await text(summed), summed.trailers);

const large = start('/echo', { method: 'PUT' });
const echoed = reply(large).then(text);
let drains = 0;
for (let count = 0; count < 16; count++) {
  if (!large.write(Buffer.alloc(1 << 18, 'x'))) drains += (await once(large, 'drain')).length + 1;
}
large.end();
console.log('large', (await echoed).length, drains > 0);

const [switched, socket] = await once(
  start('/', { headers: { Connection: 'upgrade', Upgrade: 'echo' } }).end(),
  'upgrade',
);
console.log(switched.statusCode, switched.headers.upgrade, await text(socket.end('ping')));
const [, tunnel, head] = await once(start('example.test:1', { method: 'CONNECT' }).end(), 'connect');
console.log('tunnel', `${head}${await text(tunnel)}`);

const [error] = await once(start('/hello', { signal: AbortSignal.abort() }).end(), 'error');
console.log(error.name, error.code);
for (const attempt of [
  () => start('/a b'),
  () => start('/', { headers: { name: 'a\r\nb: c' } }),
  () => start('/', { headers: ['na\nme', 'a'] }),
  () => new http.ServerResponse({}).writeHead(200, 'OK\r\nb: c'),
  () => new http.ServerResponse({}).writeHead(200, { name: ['a', 'b\n'] }),
  () => new http.ServerResponse({}).addTrailers({ name: '\r' }),
]) {
  try {
    attempt();
  } catch ({ code }) {
    console.log(code);
  }
}

// A connection whose response has just been ended is idle, so closing does not wait for the client.
server.keepAliveTimeout = 0;
routes['/close'] = (_request, response) =>
  setImmediate(() => {
    response.end('closing');
    server.close();
  });
const [farewell] = await Promise.all([reply(start('/close').end()).then(text), once(server, 'close')]);
console.log(farewell);
