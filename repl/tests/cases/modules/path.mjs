// Both kinds of path.
import path from 'node:path';
import posix from 'node:path/posix';
import win32 from 'node:path/win32';
import { attempt } from './lib/attempt.mjs';

const show = (...values) => console.log(JSON.stringify(values));
const common = ['', '.', '..', '/', '//', '//a', 'a/', '/a/b.tar.gz', 'a//b/../../..', '/../a/./b/', '.rc', 'a.', '../.a.b'];
const windows = ['C:', 'C:a', 'c:\\', 'C:\\a\\..\\b.txt', '\\\\host\\share', '\\\\host\\share\\a/b\\', '\\a', 'a\\..\\C:\\b'];
for (const [kind, paths] of [[posix, common], [win32, [...common, ...windows]]]) {
  for (const text of paths) {
    show(text, kind.normalize(text), kind.dirname(text), kind.basename(text), kind.extname(text), kind.isAbsolute(text), Object.values(kind.parse(text)));
  }
}
show(posix.join(), posix.join('a', '', '../b/'), posix.join('/', '/a'), win32.join('/', '/a'), win32.join('//host', 'share', 'a'));
show(posix.resolve('/a', 'b', '/c', '../d/'), win32.resolve('C:\\a', 'D:\\b', 'c:c'), win32.resolve('C:\\a', '\\b'), path.resolve() === process.cwd());
show(posix.relative('/a/b/c', '/a/bb'), posix.relative('/', '/a'), posix.relative('a', 'a/'), win32.relative('C:\\A\\b', 'c:\\a\\C'), win32.relative('C:\\a', 'D:\\a'));
show(posix.basename('/a/b.js', '.js'), posix.basename('/a/.js', '.js'), posix.format({ root: '/', name: 'a', ext: 'js' }), win32.format({ dir: 'C:\\a', base: 'b' }));
show(win32.toNamespacedPath('C:\\a'), win32.toNamespacedPath('\\\\h\\s\\a'), path === posix, path.win32.posix === posix, win32.sep, win32.delimiter);
attempt(() => path.join('a', 1), () => path.resolve(null), () => path.format('a'));
