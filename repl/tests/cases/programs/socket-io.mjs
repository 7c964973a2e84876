// Rooms and acknowledgements, over long polling and over WebSocket.
import http from 'node:http';
import { Server } from 'socket.io';
import { io as connect } from 'socket.io-client';
import { listen } from './lib/scratch.mjs';

const server = http.createServer();
const io = new Server(server);
io.on('connection', (socket) => {
  socket.join('orchard');
  socket.on('weigh', (name, bytes, answer) => answer(`${name} over ${socket.conn.transport.name}`, bytes.length));
});
const origin = await listen(server);
const clients = ['polling', 'websocket'].map((name) => connect(origin, { transports: [name], forceNew: true }));
for (const client of clients) console.log(await client.emitWithAck('weigh', 'plum', Buffer.alloc(10)));
const heard = clients.map((client) => new Promise((resolve) => client.once('news', resolve)));
io.to('orchard').emit('news', { ripe: true });
console.log(await Promise.all(heard));
for (const client of clients) client.close();
await io.close();
