// The callback, promise and stream forms of `fs`.
import fs from 'node:fs';
import fsp from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { collect, settle } from './lib/attempt.mjs';
import './lib/scratch.mjs';

const called = (name, ...args) => new Promise((resolve) => fs[name](...args, (...results) => resolve(results)));
function events(stream, names) {
  const seen = [];
  for (const name of names) stream.on(name, (value) => seen.push(name === 'data' ? value : (value?.code ?? name)));
  return new Promise((resolve) => stream.on('close', () => resolve(seen)));
}

await settle(
  () => called('writeFile', 'one', 'héllo\nworld\n'),
  () => called('readFile', 'one', 'utf8'),
  async () => (await called('stat', 'z'))[0].code,
  () => called('exists', 'one'),
  async () => {
    const [, fd] = await called('open', 'one');
    return [await called('read', fd, Buffer.alloc(2), 0, 2, 3), await promisify(fs.read)(fd, Buffer.alloc(1), 0, 1, null), await called('close', fd)];
  },
  () => Promise.all([fsp.readFile('one'), fsp.access('one'), fs.promises === fsp]),
  () => fsp.readFile('z'),
  () => fsp.readFile(null),
  () => fsp.readFile('one', { signal: AbortSignal.abort() }),
  async () => {
    await fsp.mkdir('d/e', { recursive: true });
    await fsp.writeFile('d/e/parts', ['a', Buffer.from('b')]);
    await fsp.cp('d', 'f', { recursive: true, filter: async () => true });
    await fsp.rm('d', { recursive: true });
    return [await collect(await fsp.opendir('f'), (entry) => entry.name), await fsp.readFile('f/e/parts', 'utf8')];
  },
  async () => {
    const handle = await fsp.open('two', 'w+');
    console.log(await handle.write('abc'), await handle.read(Buffer.alloc(2), 0, 2, 1));
    await handle.appendFile('def');
    await handle.truncate(5);
    console.log((await handle.stat()).size);
    await handle.close();
    console.log(handle.fd);
    return handle.stat();
  },
  async () => {
    for await (const line of (await fsp.open('one')).readLines()) console.log(line);
  },
  () => events(fs.createReadStream('one', { encoding: 'utf8', highWaterMark: 2, end: 5 }), ['open', 'ready', 'data', 'end']),
  () => events(fs.createReadStream('z'), ['open', 'error']),
  () => events(fs.createWriteStream('z/z').end('x'), ['finish', 'error']),
  () => events(fs.createWriteStream('one', { flags: 'r+', start: 1 }).end('EE'), ['open', 'finish']),
  async () => {
    await fsp.writeFile('big', Buffer.alloc(300000, 'xyz'));
    const sink = fs.createWriteStream('copy');
    await pipeline(fs.createReadStream('big', { start: 1 }), sink);
    return [sink.bytesWritten, fs.readFileSync('copy').equals(fs.readFileSync('big').subarray(1)), fs.readFileSync('one', 'utf8')];
  },
);
