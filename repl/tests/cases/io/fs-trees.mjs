// `cp` loses nothing that it cannot replace, `rm` may overlap itself, and an abort is heard.
import './lib/scratch.mjs';
import fs from 'node:fs';
import { basename } from 'node:path';
import { promisify } from 'node:util';

const outcome = (promise) => promise.then(() => 'done', (error) => error.code);

fs.mkdirSync('folder/inner', { recursive: true });
fs.writeFileSync('one', '1');
fs.writeFileSync('two', '2');
const makers = {
  file: (path) => fs.writeFileSync(path, path),
  'link to one': (path) => fs.symlinkSync('one', path),
  'link to two': (path) => fs.symlinkSync('two', path),
  'link to folder': (path) => fs.symlinkSync('folder', path),
  'link to inner': (path) => fs.symlinkSync('folder/inner', path),
};
for (const from of ['file', 'link to one', 'link to folder', 'link to inner']) {
  for (const to of ['file', 'link to two', 'link to folder', 'link to inner']) {
    makers[from]('from');
    makers[to]('to');
    const result = await outcome(fs.promises.cp('from', 'to', { recursive: true }));
    const now = fs.lstatSync('to').isFile() ? fs.readFileSync('to', 'utf8') : `-> ${basename(fs.readlinkSync('to'))}`;
    console.log(`${from} over ${to}: ${result}, ${now}`);
    fs.unlinkSync('from');
    fs.unlinkSync('to');
  }
}
console.log(fs.readFileSync('two', 'utf8'));

fs.symlinkSync('folder', 'alias');
console.log(await outcome(fs.promises.cp('folder', 'alias/copy', { recursive: true })), fs.readdirSync('folder'));

for (const remove of [fs.promises.rm, promisify(fs.rm)]) {
  fs.mkdirSync('tree/branch', { recursive: true });
  fs.writeFileSync('tree/leaf', '');
  const paths = ['tree/leaf', 'tree/leaf', 'tree', 'tree/branch', 'tree'];
  console.log(...(await Promise.all(paths.map((path) => outcome(remove(path, { recursive: true, force: true }))))));
}

for (const write of [fs.promises.writeFile, fs.promises.appendFile, promisify(fs.writeFile), promisify(fs.appendFile)]) {
  const controller = new AbortController();
  const writing = write('aborted', 'text', { signal: controller.signal });
  controller.abort();
  console.log(await outcome(writing));
}
