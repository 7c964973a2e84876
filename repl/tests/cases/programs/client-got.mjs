// Retries, redirects, compressed bodies, streams and a time-out.
import http from 'node:http';
import { text } from 'node:stream/consumers';
import zlib from 'node:zlib';
import got from 'got';
import { listen } from './lib/scratch.mjs';

let tries = 0;
const server = http.createServer(async (request, response) => {
  if (request.url === '/flaky' && ++tries < 3) response.writeHead(503).end();
  else if (request.url === '/old') response.writeHead(302, { location: '/packed' }).end();
  else if (request.url === '/packed') response.writeHead(200, { 'content-encoding': 'br' }).end(zlib.brotliCompressSync('quince'));
  else if (request.url === '/gone') response.writeHead(410).end();
  else if (request.url !== '/silent') response.end(JSON.stringify({ method: request.method, body: await text(request) }));
});
const api = got.extend({ prefixUrl: await listen(server), retry: { limit: 2, backoffLimit: 1, noise: 0 } });
console.log(await api.post('echo', { json: { a: 1 } }).json());
console.log((await api('flaky')).retryCount, await api('old').text(), await text(api.stream('packed')));
await api('gone').catch((error) => console.log(error.name, error.response.statusCode));
const impatient = { timeout: { response: 50 }, retry: { limit: 0 } };
await api('silent', impatient).catch((error) => console.log(error.name, error.code));
server.closeAllConnections();
server.close();
