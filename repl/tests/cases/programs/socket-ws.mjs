// A WebSocket server with compression, asked by the package's client and by the global one.
import { once } from 'node:events';
import http from 'node:http';
import Client, { WebSocketServer } from 'ws';
import { listen } from './lib/scratch.mjs';

const server = http.createServer();
new WebSocketServer({ server, perMessageDeflate: { threshold: 0 } }).on('connection', (socket) => {
  socket.on('message', (data, isBinary) => socket.send(isBinary ? data.reverse() : `${data}`.toUpperCase()));
});
const url = (await listen(server)).replace('http', 'ws');
const client = new Client(url);
await once(client, 'open');
for (const message of ['héllo', Buffer.from([1, 2, 3]), 'x'.repeat(200_000)]) {
  client.send(message);
  const [data, isBinary] = await once(client, 'message');
  console.log(isBinary, data.length, data.subarray(0, 6));
}
client.ping('there?');
console.log(`${await once(client, 'pong')}`, client.extensions);
client.close(4000, 'done');
console.log((await once(client, 'close')).map(String));

const socket = new WebSocket(url);
await once(socket, 'open');
socket.send('global');
console.log((await once(socket, 'message'))[0].data);
socket.close(1000);
console.log((await once(socket, 'close'))[0].wasClean);
server.close();
