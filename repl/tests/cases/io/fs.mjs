// The blocking forms of `fs`.
import constants from 'node:constants';
import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { attempt } from './lib/attempt.mjs';
import './lib/scratch.mjs';

const tree = (root) => fs.readdirSync(root, { recursive: true }).sort();
fs.mkdirSync('a/b/c', { recursive: true });
fs.writeFileSync('a/one', 'é');
fs.appendFileSync(Buffer.from('a/one'), '21', 'hex');
fs.writeFileSync(pathToFileURL('a/b/two'), new Uint16Array([0x4241]), { mode: 0o600 });
fs.symlinkSync('one', 'a/link');
fs.utimesSync('a/one', 1.5, new Date(86400000));
const stats = fs.statSync('a/link');
console.log(stats.size, stats.isFile(), stats.mtime, stats.atimeMs, fs.lstatSync('a/link').isSymbolicLink(), stats instanceof fs.Stats);
console.log(fs.statSync('a/one', { bigint: true }).mtimeNs, (fs.statSync('a/b/two').mode & 0o777).toString(8));
console.log(fs.readFileSync('a/one'), fs.readFileSync('a/link', 'utf8'), fs.readFileSync('a/b/two', { encoding: 'base64' }));
console.log(tree('a'), fs.readdirSync('a', { withFileTypes: true }).map((entry) => [entry.name, entry.parentPath, entry.isDirectory()]));
console.log(fs.readlinkSync('a/link'), fs.realpathSync('a/link') === `${process.cwd()}/a/one`, fs.existsSync('a'), fs.existsSync('z'), fs.existsSync({}));
console.log(fs.mkdirSync('a/b', { recursive: true }), fs.statSync('z', { throwIfNoEntry: false }), fs.rmSync('z', { force: true }));
fs.cpSync('a', 'deep/copy', { recursive: true, filter: (path) => !path.endsWith('/c') });
fs.renameSync('deep/copy/one', 'deep/moved');
fs.truncateSync('deep/moved', 2);
fs.copyFileSync('deep/moved', 'deep/moved');
console.log(tree('deep'), fs.readFileSync('deep/moved', 'utf8'));

const fd = fs.openSync('file', 'w+');
const part = Buffer.alloc(4, '.');
console.log(fs.writeSync(fd, 'abcdef'), fs.writeSync(fd, Buffer.from('XYZ'), 1, 2, 0), fs.writevSync(fd, [Buffer.of(49), Buffer.of(50)]));
console.log(fs.readSync(fd, part, 1, 3, 1), `${part}`, fs.readSync(fd, part), fs.readSync(fd, part, { position: 6n }), `${part}`, fs.fstatSync(fd).size);
attempt(() => fs.readSync(fd, part, 2, 3));
fs.closeSync(fd);
fs.closeSync(fs.openSync('file', constants.O_RDWR | constants.O_TRUNC));
console.log(fs.statSync('file').size, constants.SIGINT);
fs.writeSync(1, 'in order\n');

for (const work of [() => fs.readFileSync('z'), () => fs.renameSync('z', 'y'), () => fs.fstatSync(987)]) {
  try {
    work();
  } catch (error) {
    console.log(error.message, { ...error });
  }
}
attempt(
  () => fs.readFileSync('a'),
  () => fs.readdirSync('file'),
  () => fs.mkdirSync('a'),
  () => fs.mkdirSync('x/y'),
  () => fs.rmdirSync('a'),
  () => fs.rmSync('a'),
  () => fs.rmSync('z'),
  () => fs.accessSync('z'),
  () => fs.writeFileSync('file', '', { flag: 'wx' }),
  () => fs.copyFileSync('a/one', 'file', fs.constants.COPYFILE_EXCL),
  () => fs.cpSync('a', 'a/b/inner', { recursive: true }),
  () => fs.writeFileSync('file', 1),
  () => fs.readFileSync(),
  () => fs.readFileSync('a\0'),
  () => fs.readFileSync('file', 'nope'),
  () => fs.openSync('file', 'q'),
  () => fs.chmodSync('file', '9'),
  () => fs.closeSync('1'),
  () => fs.stat('file'),
  () => fs.stat(1, () => {}),
);
fs.rmSync('a', { recursive: true });
console.log(fs.readdirSync('.'));
