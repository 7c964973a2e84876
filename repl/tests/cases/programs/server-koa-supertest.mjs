// Middleware that keeps its context across awaits, asked through supertest.
import http from 'node:http';
import { Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import Koa from 'koa';
import request from 'supertest';
import { listen } from './lib/scratch.mjs';

const app = new Koa({ asyncLocalStorage: true });
app.use(async (context, next) => {
  await next();
  context.set('x-path', app.currentContext.path);
});
app.use(async (context) => {
  await new Promise(setImmediate);
  if (context.path === '/secret') context.throw(403, 'keep out');
  if (context.path === '/packed') {
    context.type = 'text';
    context.set('content-encoding', 'gzip');
    context.body = Readable.from(['pea', 'ch']).pipe(createGzip());
    return;
  }
  context.cookies.set('visits', String(Number(context.cookies.get('visits') ?? 0) + 1));
  context.body = { query: context.query, cookie: context.cookies.get('visits') };
});
const server = http.createServer(app.callback());
const agent = request.agent(await listen(server));
for (const path of ['/?a=1&a=2', '/', '/packed', '/secret']) {
  const response = await agent.get(path);
  console.log(response.status, response.headers['x-path'], response.text);
}
await agent.get('/').expect(404).catch((error) => console.log(error.message));
server.close();
