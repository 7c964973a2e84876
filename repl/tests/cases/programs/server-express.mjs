// A JSON API with a router, static files and an error handler.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { once } from 'node:events';
import express from 'express';

const dir = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'express-')));
process.on('exit', () => fs.rmSync(dir, { recursive: true, force: true }));
fs.writeFileSync(path.join(dir, 'index.html'), '<h1>Notes</h1>');
const notes = [];
const api = express.Router();
api.post('/notes', (req, res) => res.status(201).json({ id: notes.push(req.body), ...req.body }));
api.get('/notes/:id', async (req, res) => {
  if (!notes[req.params.id - 1]) throw Object.assign(new Error('no such note'), { status: 404 });
  res.cookie('seen', req.params.id).json({ note: notes[req.params.id - 1], query: req.query });
});
const app = express().use(express.json()).use('/api', api).use(express.static(dir));
app.get('/old', (req, res) => res.redirect('/'));
app.use((error, req, res, _next) => res.status(error.status ?? 500).json({ error: error.type ?? error.message }));
const server = app.listen(0, '127.0.0.1');
await once(server, 'listening');
const post = (body) => ({ method: 'POST', headers: { 'content-type': 'application/json' }, body });
for (const [url, init] of [['/api/notes', post('{"text":"milk"}')], ['/api/notes', post('{')], ['/api/notes/1?full=yes'], ['/api/notes/9'], ['/old']]) {
  const res = await fetch(`http://127.0.0.1:${server.address().port}${url}`, init);
  console.log(url, res.status, res.headers.get('content-type'), res.headers.get('set-cookie'), await res.text());
}
server.close();
