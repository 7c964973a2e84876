// A client whose HTTP parser is WebAssembly: a pool, a chunked body and a posted one.
import http from 'node:http';
import { text } from 'node:stream/consumers';
import { Pool } from 'undici';
import { listen } from './lib/scratch.mjs';

const server = http.createServer(async (request, response) => {
  response.writeHead(200, { 'x-method': request.method });
  response.write(request.url);
  response.end(` ${await text(request)}`);
});
const pool = new Pool(await listen(server), { connections: 2 });
const answers = await Promise.all(
  ['pear', 'fig', 'quince'].map(async (body, row) => {
    const response = await pool.request({ path: `/rows/${row}`, method: 'POST', body });
    return `${response.statusCode} ${response.headers['x-method']} ${await response.body.text()}`;
  }),
);
console.log(answers);
await pool.close();
server.close();
