// The `WebSocket` client, against a server that writes its frames by hand.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';

const frame = (first, payload = '') =>
  Buffer.concat([Buffer.of(first, Buffer.byteLength(payload)), Buffer.from(payload)]);

/** Answers each of a client's frames with the same one, unmasked. A pong comes back as text. */
function echo(socket) {
  let input = Buffer.alloc(0);
  socket.on('data', (chunk) => {
    input = Buffer.concat([input, chunk]);
    while (input.length >= 6) {
      const short = input[1] & 127;
      const start = short === 127 ? 10 : short === 126 ? 4 : 2;
      if (input.length < start + 4) return;
      const length = start === 2 ? short : input.readUIntBE(start === 4 ? 2 : 4, start === 4 ? 2 : 6);
      if (input.length < start + 4 + length) return;
      const payload = input.subarray(start + 4, start + 4 + length).map((byte, at) => byte ^ input[start + (at % 4)]);
      socket.write(
        Buffer.concat([Buffer.of(input[0] === 0x8a ? 0x81 : input[0], short), input.subarray(2, start), payload]),
      );
      if (input[0] === 0x88) socket.end();
      input = input.subarray(start + 4 + length);
    }
  });
}

const openings = {
  '/echo': [],
  '/fragments': [frame(0x01, Buffer.of(0xc3)), frame(0x89, 'ping'), frame(0x80, Buffer.of(0xa9))],
  '/bad-text': [frame(0x81, Buffer.of(0xff))],
  '/bad-opcode': [frame(0x83)],
  '/stray-fragment': [frame(0x80, 'a')],
  '/masked': [Buffer.of(0x81, 0x80, 0, 0, 0, 0)],
  '/huge': [Buffer.of(0x82, 127, 0x7f, 0, 0, 0, 0, 0, 0, 0)],
};

const server = http.createServer().on('upgrade', (request, socket) => {
  socket.on('error', () => {}).on('end', () => socket.end());
  if (request.url === '/refused') return socket.end('HTTP/1.1 403 Forbidden\r\ncontent-length: 0\r\n\r\n');
  const key = request.url === '/wrong-key' ? '' : request.headers['sec-websocket-key'];
  const answer = createHash('sha1').update(`${key}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`).digest('base64');
  const protocol = request.headers['sec-websocket-protocol'] ? 'sec-websocket-protocol: b\r\n' : '';
  const head = `HTTP/1.1 101 OK\r\nupgrade: websocket\r\nconnection: upgrade\r\nsec-websocket-accept: ${answer}\r\n`;
  socket.write(Buffer.concat([Buffer.from(`${head}${protocol}\r\n`), ...(openings[request.url] ?? [])]));
  if (request.url === '/dropped') socket.end();
  echo(socket);
});
await once(server.listen(0, '127.0.0.1'), 'listening');
const origin = `ws://127.0.0.1:${server.address().port}`;

function collect(socket, count) {
  const messages = [];
  return new Promise(
    (resolve) => (socket.onmessage = ({ data }) => messages.push(data) === count && resolve(messages)),
  );
}

const closing = (socket) => new Promise((resolve) => (socket.onclose = resolve));

{
  const socket = new WebSocket(`${origin}/echo`, ['a', 'b']);
  await once(socket, 'open');
  socket.binaryType = 'arraybuffer';
  const sent = ['é', new Blob(['ab']), new Uint8Array(300), 'x'.repeat(70_000), ''];
  for (const data of sent) socket.send(data);
  const messages = await collect(socket, sent.length);
  console.log(
    socket.protocol,
    messages[0],
    new Uint8Array(messages[1]),
    messages.slice(2).map((data) => data.byteLength ?? data.length),
  );
  socket.close(4000, 'done');
  console.log(socket.readyState);
  const { code, reason, wasClean } = await closing(socket);
  console.log(code, reason, wasClean, socket.readyState, socket.bufferedAmount);
}

{
  const socket = new WebSocket(`${origin}/fragments`);
  console.log(await collect(socket, 2));
  socket.close();
  console.log((await closing(socket)).code);
}

for (const path of ['bad-text', 'bad-opcode', 'stray-fragment', 'masked', 'huge', 'refused', 'wrong-key', 'dropped']) {
  const socket = new WebSocket(`${origin}/${path}`);
  const events = [];
  socket.onmessage = socket.onerror = (event) => events.push(event.constructor.name);
  const { code, wasClean } = await closing(socket);
  console.log(path, events, code, wasClean);
}

const early = new WebSocket(`${origin}/echo`);
for (const attempt of [
  () => new WebSocket('ftp://127.0.0.1'),
  () => new WebSocket(`${origin}/#`),
  () => new WebSocket(origin, ['a', 'A']),
  () => new WebSocket(origin, 'a\r\nb: c'),
  () => early.send('a'),
  () => early.close(1001),
  () => early.close(1000, 'é'.repeat(62)),
]) {
  try {
    attempt();
  } catch (error) {
    console.log(error.name);
  }
}
const closed = closing(early);
early.close();
console.log((await closed).code);
server.close();
