// A form is sent by form-data and node-fetch, and by the global fetch, and is read by busboy.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import http from 'node:http';
import busboy from 'busboy';
import Form from 'form-data';
import nodeFetch from 'node-fetch';
import { folderWith, listen } from './lib/scratch.mjs';

const server = http.createServer((request, response) => {
  const parts = [];
  const parser = busboy({ headers: request.headers });
  parser.on('field', (name, value) => parts.push([name, value]));
  parser.on('file', (name, stream, { filename, mimeType }) => {
    const hash = createHash('sha1');
    stream.on('data', (chunk) => hash.update(chunk));
    stream.on('end', () => parts.push([name, filename, mimeType, hash.digest('hex')]));
  });
  request.pipe(parser).on('close', () => response.end(JSON.stringify(parts)));
});
const origin = await listen(server);
const content = 'row\n'.repeat(100_000);
const form = new Form();
form.append('title', 'Ernte für 2024');
form.append('table', fs.createReadStream(`${folderWith({ 'rows.csv': content })}/rows.csv`));
console.log(await (await nodeFetch(origin, { method: 'POST', body: form })).json());
const body = new FormData();
body.append('table', new File([content], 'rows.csv', { type: 'text/csv' }));
console.log(await (await fetch(origin, { method: 'POST', body })).json());
server.close();
