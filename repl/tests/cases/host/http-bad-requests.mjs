// A server answers what is malformed, oversized, ambiguous or too slow with an error, and goes on.
import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';

async function serve(options) {
  const server = http.createServer(options, (request, response) => request.resume().on('end', () => response.end()));
  server.on('connection', (socket) => socket.on('error', (error) => (server.fault = error.code)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

async function send(server, label, request) {
  server.fault = '-';
  const socket = net.connect(server.address().port, '127.0.0.1');
  socket.on('error', () => {}).write(request, 'latin1');
  const [reply] = await once(socket, 'data');
  await new Promise(setImmediate);
  console.log(`${label}: ${`${reply}`.split('\r\n')[0]} ${server.fault}`);
  socket.destroy();
}

const post = 'POST / HTTP/1.1\r\nHost: a\r\n';
const chunked = `${post}Transfer-Encoding: chunked\r\n\r\n`;
const requests = {
  'unknown method': 'FOO / HTTP/1.1\r\n\r\n',
  TLS: '\x16\x03\x01',
  'bad version': 'GET / HTTP/1.2\r\n\r\n',
  'bad target': 'GET /\x01 HTTP/1.1\r\n\r\n',
  'no host': 'GET / HTTP/1.1\r\n\r\n',
  'bare line feed': `${post}A: b\nC: d\r\n\r\n`,
  'bare return': `${post}A: b\rC: d\r\n\r\n`,
  'space before the colon': `${post}Content-Length : 0\r\n\r\n`,
  'folded value': `${post}A: b\r\n c\r\n\r\n`,
  'control character': `${post}A: \x01\r\n\r\n`,
  'long header': `${post}A: ${'b'.repeat(17000)}\r\n\r\n`,
  'endless target': `GET /${'b'.repeat(17000)}`,
  'many headers': `${post}${'a:b\r\n'.repeat(1000)}\r\n`,
  'two lengths': `${post}Content-Length: 1\r\nContent-Length: 2\r\n\r\n`,
  'signed length': `${post}Content-Length: +1\r\n\r\n`,
  'huge length': `${post}Content-Length: ${'9'.repeat(30)}\r\n\r\n`,
  'length, then chunks': `${post}Content-Length: 5\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n`,
  'chunks, then length': `${post}Transfer-Encoding: chunked\r\nContent-Length: 5\r\n\r\n0\r\n\r\n`,
  'chunks not last': `${post}Transfer-Encoding: chunked, gzip\r\n\r\n`,
  'no chunks': `${post}Transfer-Encoding: gzip\r\n\r\n`,
  'bad chunk size': `${chunked}x\r\n`,
  'huge chunk size': `${chunked}${'f'.repeat(17)}\r\n`,
  'overlong chunk': `${chunked}1\r\nab\r\n`,
  'long extension': `${chunked}1;${'a'.repeat(17000)}\r\n`,
  'long trailer': `${chunked}0\r\nA: ${'b'.repeat(17000)}\r\n\r\n`,
  sound: `${chunked}1\r\na\r\n0\r\n\r\n`,
};
const strict = await serve({});
for (const [label, request] of Object.entries(requests)) await send(strict, label, request);
strict.close();

const lenient = await serve({ insecureHTTPParser: true, maxHeaderSize: 20000 });
for (const label of ['bare line feed', 'folded value', 'control character', 'long header', 'length, then chunks']) {
  await send(lenient, `lenient, ${label}`, requests[label]);
}
lenient.close();

// The body that came with the head is lost to the exception, so what follows must not be read in its place.
const throwing = http.createServer(() => {
  throw new Error('from a listener');
});
await once(throwing.listen(0, '127.0.0.1'), 'listening');
const socket = net.connect(throwing.address().port, '127.0.0.1').on('error', () => {});
socket.write(`${post}Content-Length: 1\r\n\r\na`);
await once(process, 'uncaughtException');
socket.write('xGET / HTTP/1.1\r\nHost: a\r\n\r\n');
console.log('after an exception:', `${await once(socket, 'data')}`.split('\r\n')[0]);
throwing.close();

const impatient = await serve({ headersTimeout: 20, requestTimeout: 40, connectionsCheckingInterval: 5 });
await send(impatient, 'silent', '');
await send(impatient, 'unfinished head', post);
await send(impatient, 'unfinished body', `${post}Content-Length: 2\r\n\r\na`);
impatient.close();
