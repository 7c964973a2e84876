// Requests over TLS are answered by a mock too, and none reaches the server on loopback whose address they name.
import { once } from 'node:events';
import https from 'node:https';
import net from 'node:net';
import { text } from 'node:stream/consumers';
import nock from 'nock';
import { listen } from './lib/scratch.mjs';

let reached = 0;
const server = net.createServer((socket) => {
  reached++;
  socket.destroy();
});
const origin = (await listen(server)).replace('http:', 'https:');
const scope = nock(origin).get('/trees').reply(200, ['pear']).post('/trees', 'fig').reply(201, 'planted');
console.log(await (await fetch(`${origin}/trees`)).json());
const request = https.request(`${origin}/trees`, { method: 'POST', agent: false }).end('fig');
const closed = once(request, 'close');
const [response] = await once(request, 'response');
console.log(response.statusCode, await text(response));
await closed;
console.log(scope.isDone(), reached);
server.close();
