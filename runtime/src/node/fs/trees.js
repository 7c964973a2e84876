'use strict';
// The operations on whole trees of files: `rm` and `cp`.

const { toPath, toTextPath } = require('node/fs/arguments');
const operations = require('node/fs/operations');
const { checkType, codedError } = require('host/validate');
const { dirname, isAbsolute, join, resolve } = require('path');

const ERRNO = { EEXIST: 17, ENOTDIR: 20, EISDIR: 21, EINVAL: 22 };
const MAY_BE_MISSING = { throwIfNoEntry: false };

function refusal(code, summary, syscall, cause, detail, path) {
  const error = codedError(Error, code, `${summary}: ${syscall} returned ${cause} (${detail}) ${path}`);
  Object.defineProperty(error, 'name', { value: 'SystemError', writable: true, configurable: true });
  return Object.assign(error, { errno: ERRNO[cause], syscall, path });
}

function checkSwitches(options, names) {
  checkType(options, 'options', 'object');
  for (const name of names) if (options[name] !== undefined) checkType(options[name], `options.${name}`, 'boolean');
}

function* remove(given, options = {}) {
  const path = toPath(given);
  checkSwitches(options, ['force', 'recursive']);
  const stats = yield* operations.lstat(path, { throwIfNoEntry: !options.force });
  if (!stats) return;
  if (stats.isDirectory() && !options.recursive) {
    throw refusal('ERR_FS_EISDIR', 'Path is a directory', 'rm', 'EISDIR', 'is a directory', path);
  }
  yield [stats.isDirectory() ? 'removeTree' : 'unlink', path];
}

function checkPair(src, dest, source, target) {
  const invalid = (detail) => refusal('ERR_FS_CP_EINVAL', 'Invalid src or dest', 'cp', 'EINVAL', detail, dest);
  if (target?.ino === source.ino && target.dev === source.dev) throw invalid('src and dest cannot be the same');
  if (source.isDirectory() && resolve(dest).startsWith(join(resolve(src), '/'))) {
    throw invalid(`cannot copy ${src} to a subdirectory of self ${dest}`);
  }
  if (!target || source.isDirectory() === target.isDirectory()) return;
  const [code, cause, from, to] = source.isDirectory()
    ? ['ERR_FS_CP_DIR_TO_NON_DIR', 'EISDIR', 'directory', 'non-directory']
    : ['ERR_FS_CP_NON_DIR_TO_DIR', 'ENOTDIR', 'non-directory', 'directory'];
  throw refusal(
    code,
    `Cannot overwrite ${to} with ${from}`,
    'cp',
    cause,
    `cannot overwrite ${to} ${dest} with ${from} ${src}`,
    dest,
  );
}

function* copyEntry(src, dest, options, isRoot) {
  if (options.filter) {
    const verdict = options.filter(src, dest);
    if (!(typeof verdict?.then === 'function' ? yield verdict : verdict)) return;
  }
  const look = options.dereference ? operations.stat : operations.lstat;
  const [source, target] = [yield* look(src), yield* look(dest, MAY_BE_MISSING)];
  checkPair(src, dest, source, target);
  if (source.isDirectory() && !options.recursive) {
    throw refusal('ERR_FS_EISDIR', 'Path is a directory', 'cp', 'EISDIR', `${src} is a directory (not copied)`, src);
  }
  if (isRoot) yield* operations.mkdir(dirname(dest), { recursive: true });
  if (source.isDirectory()) {
    if (!target) yield* operations.mkdir(dest);
    for (const name of yield* operations.readdir(src))
      yield* copyEntry(join(src, name), join(dest, name), options, false);
    if (!target) yield ['chmod', dest, source.mode];
    return;
  }
  if (target && options.force === false) {
    if (!options.errorOnExist) return;
    throw refusal('ERR_FS_CP_EEXIST', 'Target already exists', 'cp', 'EEXIST', `${dest} already exists`, dest);
  }
  if (target) yield ['unlink', dest];
  if (source.isSymbolicLink()) {
    const link = yield* operations.readlink(src);
    yield ['symlink', options.verbatimSymlinks || isAbsolute(link) ? link : resolve(dirname(src), link), dest];
    return;
  }
  yield* operations.copyFile(src, dest, options.mode);
  if (options.preserveTimestamps) yield* operations.utimes(dest, source.atime, source.mtime);
}

function* copy(src, dest, options = {}) {
  checkSwitches(options, [
    'dereference',
    'errorOnExist',
    'force',
    'preserveTimestamps',
    'recursive',
    'verbatimSymlinks',
  ]);
  if (options.filter !== undefined) checkType(options.filter, 'options.filter', 'function');
  yield* copyEntry(toTextPath(src, 'src'), toTextPath(dest, 'dest'), options, true);
}

module.exports = { copy, remove };
