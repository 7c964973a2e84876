// Requests are answered by a mock. The address is that of a real server on loopback, which only the last one reaches.
import http from 'node:http';
import { text } from 'node:stream/consumers';
import nock from 'nock';
import { listen } from './lib/scratch.mjs';

const server = http.createServer((request, response) => response.end('real'));
const origin = await listen(server);
const scope = nock(origin).get('/trees').query({ row: 1 }).reply(200, ['pear']);
scope.post('/trees', { name: 'fig' }).reply(201, 'planted', { 'x-id': '7' });
console.log(await (await fetch(`${origin}/trees?row=1`)).json());
const response = await new Promise((resolve, reject) => {
  const options = { method: 'POST', headers: { 'content-type': 'application/json' } };
  http.request(`${origin}/trees`, options, resolve).on('error', reject).end('{"name":"fig"}');
});
console.log(response.statusCode, response.headers['x-id'], await text(response), scope.isDone());
nock.restore();
console.log(await (await fetch(origin)).text());
server.close();
