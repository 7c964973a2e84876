// The syntax and the options of `fs.glob`, in its three forms.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';

const cwd = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'case-')));
process.on('exit', () => fs.rmSync(cwd, { recursive: true }));
for (const name of ['a/x.js', 'a/b/y.js', 'a/b/y.test.js', 'z.js', 'é.js', '1.txt', '2.txt', '.hidden/q.js']) {
  fs.mkdirSync(path.dirname(path.join(cwd, name)), { recursive: true });
  fs.writeFileSync(path.join(cwd, name), '');
}
fs.symlinkSync('a', path.join(cwd, 'link'));
const show = (label, found) => console.log(label, found.sort().join(' '));

const patterns = ['**', '**/', 'link/**', '**/*.js', '?.js', '.*/*', '{1..3}.txt', '{a/b,link}/*.js', '[!z].js'];
patterns.push('+(a|z)*', 'a/b/!(*.test).js', '[[:digit:]].*', 'a/**/../*', 'z.js/', './a//x.js');
for (const pattern of patterns) show(pattern, fs.globSync(pattern, { cwd }));
show('exclude', fs.globSync('**/*.js', { cwd, exclude: ['a/b', '?.js'] }));
show('exclude()', fs.globSync('**/*.js', { cwd, exclude: (name) => name === 'b' }));
show('followSymlinks', fs.globSync('**/x.js', { cwd, followSymlinks: true }));
show('maxDepth', fs.globSync('**/*.js', { cwd, maxDepth: 2 }));
show('callback', await promisify(fs.glob)(['*.txt', '1.*'], { cwd }));
const entries = await Array.fromAsync(fs.promises.glob('a/*', { cwd, withFileTypes: true }));
show(
  'iterator',
  entries.map((entry) => `${path.relative(cwd, entry.parentPath)}:${entry.name}:${entry.isDirectory()}`),
);
