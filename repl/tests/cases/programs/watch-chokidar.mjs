// Each change to a tree is awaited before the next is made.
import { once } from 'node:events';
import fs from 'node:fs/promises';
import { watch } from 'chokidar';
import { globby } from 'globby';
import { folderWith } from './lib/scratch.mjs';

const cwd = folderWith({ 'src/a.js': '1', 'src/a.log': '', '.gitignore': '*.log' });
const watcher = watch('src', { cwd, ignoreInitial: true, atomic: false });
await once(watcher, 'ready');
async function expect(event, change) {
  const seen = once(watcher, event);
  await change();
  console.log(event, (await seen)[0]);
}
await expect('change', () => fs.appendFile(`${cwd}/src/a.js`, '2'));
await expect('add', () => fs.writeFile(`${cwd}/src/b.js`, ''));
await expect('addDir', () => fs.mkdir(`${cwd}/src/deep`));
console.log((await globby('**', { cwd, gitignore: true })).sort());
await expect('unlink', () => fs.rm(`${cwd}/src/a.js`));
await watcher.close();
