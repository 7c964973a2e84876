// Watchers report changes, and let the program end when they are told to.
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'case-')));
process.on('exit', () => fs.rmSync(root, { recursive: true }));
process.chdir(root);
/** The type of the first event for `name`. */
const eventFor = (watcher, name) =>
  new Promise((resolve) => watcher.on('change', (type, changed) => `${changed}` === name && resolve(type)));

const first = fs.watch('.');
const second = fs.watch('.', { encoding: 'buffer' });
fs.writeFileSync('a', '');
console.log(await Promise.all([eventFor(first, 'a'), eventFor(second, 'a')]));
first.close();
fs.renameSync('a', 'b');
console.log('one of two goes on', await eventFor(second, 'b'));
second.close();
await once(second, 'close');

// Linux allows a user fewer instances of its watcher than this.
const many = Array.from({ length: 300 }, (_, at) => {
  fs.writeFileSync(`file-${at}`, '');
  return fs.watch(`file-${at}`);
});
fs.appendFileSync('file-299', 'more');
console.log('a file', await once(many[299], 'change'));
for (const watcher of many) watcher.close();

fs.mkdirSync('tree');
const deep = fs.watch('tree', { recursive: true, ignore: '*.log' });
deep.on('change', (_, name) => name.endsWith('.log') && console.log('not ignored'));
fs.mkdirSync('tree/x/y', { recursive: true });
fs.writeFileSync('tree/x/y/a.log', '');
fs.writeFileSync('tree/x/y/z', '');
console.log('a new tree', await eventFor(deep, 'x/y/z'));
deep.close();

const controller = new AbortController();
const events = fs.promises.watch('tree', { signal: controller.signal });
const next = events.next();
fs.writeFileSync('tree/c', '');
console.log((await next).value);
controller.abort();
await events.next().catch((error) => console.log(error.name));

try {
  fs.watch('absent');
} catch (error) {
  console.log(error.message, error.filename);
}

const polled = fs.watchFile('later', { interval: 1 }, () => {});
console.log('missing', (await once(polled, 'change'))[0].ino);
fs.writeFileSync('whole', 'four');
fs.renameSync('whole', 'later');
const [now, before] = await once(polled, 'change');
console.log(now.size, before.size);
fs.unwatchFile('later');
await once(polled, 'stop');

fs.watch('.').unref();
fs.watch('.', { persistent: false });
fs.watchFile('later', { persistent: false }, () => {});
