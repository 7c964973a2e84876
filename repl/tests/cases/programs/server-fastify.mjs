// Schemas, hooks, a plugin and a streamed reply, over a socket and through `inject`.
import { Readable } from 'node:stream';
import fastify from 'fastify';

const logged = [];
const app = fastify({ logger: { level: 'warn', stream: { write: (line) => logged.push(JSON.parse(line).msg) } } });
app.addHook('onSend', async (request, reply) => void reply.header('x-route', request.routeOptions.url ?? 'none'));
const body = { type: 'object', required: ['name'], properties: { name: { type: 'string' }, age: { type: 'integer' } } };
app.register(async (api) => api.post('/trees', { schema: { body } }, async (request) => request.body), { prefix: '/v1' });
app.get('/rows', (request, reply) => reply.type('text/plain').send(Readable.from(['a\n', 'b\n'])));
app.get('/fail', async () => Promise.reject(new Error('no soil')));
const origin = await app.listen({ port: 0, host: '127.0.0.1' });
const post = (text) => ({ method: 'POST', headers: { 'content-type': 'application/json' }, body: text });
const requests = [['/v1/trees', post('{"name":"pear","age":"4"}')], ['/v1/trees', post('{}')], ['/rows'], ['/fail'], ['/x']];
for (const [path, init] of requests) {
  const response = await fetch(origin + path, init);
  console.log(response.status, response.headers.get('x-route'), JSON.stringify(await response.text()));
}
const injected = await app.inject({ method: 'POST', url: '/v1/trees', payload: { name: 'fig' } });
console.log(injected.statusCode, injected.json(), logged);
await app.close();
