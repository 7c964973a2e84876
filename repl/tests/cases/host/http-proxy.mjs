// Agents and `fetch` go through the proxy that an environment names, except to the hosts in NO_PROXY.
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { text } from 'node:stream/consumers';

const listen = async (server) => (await once(server.listen(0, '127.0.0.1'), 'listening'), server.address().port);
const target = http.createServer((request, response) => response.end(`direct ${request.url}`));
const port = await listen(target);
const origin = `http://127.0.0.1:${port}`;
let uses = 0;
const proxy = http.createServer((request, response) => {
  uses++;
  response.end(`proxied ${request.url.replace(port, 'PORT')} ${request.headers['proxy-authorization']}`);
});
proxy.on('connect', (request, socket) => {
  uses++;
  if (request.url !== `127.0.0.1:${port}`) return socket.end('HTTP/1.1 403 Forbidden\r\n\r\n');
  socket.on('error', () => {}).write('HTTP/1.1 200 OK\r\n\r\n');
  socket.pipe(net.connect(port, '127.0.0.1').on('error', () => {})).pipe(socket);
});
const proxyPort = await listen(proxy);
const address = `http://me:p%40ss@127.0.0.1:${proxyPort}`;
const get = async (agent) => text((await once(http.get(`${origin}/a?b`, { agent }), 'response'))[0]);

for (const NO_PROXY of ['', 'other.test, 127.0.0.1', '*', '127.0.0.0-127.0.0.9', '127.0.0.1:1', `127.0.0.1:${port}`]) {
  console.log(await get(new http.Agent({ proxyEnv: { HTTP_PROXY: address, NO_PROXY } })));
}
const agent = new https.Agent({ proxyEnv: { https_proxy: address } });
const [refusal] = await once(https.get(`https://127.0.0.1:${proxyPort}/`, { agent }), 'error');
console.log(refusal.code, refusal.statusCode);

const restore = http.setGlobalProxyFromEnv({ http_proxy: address });
uses = 0;
console.log(await get(), (await fetch(origin)).status, uses);
restore();
console.log(await get(), await (await fetch(origin)).text(), uses);
process.exit();
