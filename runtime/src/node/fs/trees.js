'use strict';
// The operations on whole trees of files: `rm` and `cp`.

const { toBuffer, toOptions, toPath, toSmallMode, toTextPath } = require('node/fs/arguments');
const { constants } = require('node/fs/drive');
const operations = require('node/fs/operations');
const { checkInteger, checkType, codedError } = require('host/validate');
const { dirname, isAbsolute, join, resolve } = require('path');

const ERRNO = { EEXIST: 17, ENOTDIR: 20, EISDIR: 21, EINVAL: 22 };
const PASSING_FAILURES = new Set(['EBUSY', 'EMFILE', 'ENFILE', 'ENOTEMPTY', 'EPERM']);
// An interrupt is noticed only between two pauses.
const LONGEST_PAUSE = 50;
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
  const { maxRetries = 0, retryDelay = 100 } = options;
  checkInteger(maxRetries, 'options.maxRetries', 0, 2 ** 32 - 1);
  checkInteger(retryDelay, 'options.retryDelay', 0, 2 ** 31 - 1);
  const stats = yield* operations.lstat(path, { throwIfNoEntry: !options.force });
  if (!stats) return;
  if (stats.isDirectory() && !options.recursive) {
    throw refusal('ERR_FS_EISDIR', 'Path is a directory', 'rm', 'EISDIR', 'is a directory', path);
  }
  for (let retry = 1; ; retry++) {
    try {
      yield [stats.isDirectory() ? 'removeTree' : 'unlink', path];
      return;
    } catch (error) {
      // Something else has removed it meanwhile.
      if (error.code === 'ENOENT') return;
      if (!options.recursive || retry > maxRetries || !PASSING_FAILURES.has(error.code)) throw error;
    }
    for (let left = retry * retryDelay; left > 0; left -= LONGEST_PAUSE) yield ['pause', Math.min(left, LONGEST_PAUSE)];
  }
}

const isSame = (one, other) => other?.ino === one.ino && other.dev === one.dev;
const isWithin = (folder, path) => join(resolve(path), '/').startsWith(join(resolve(folder), '/'));
const invalidPair = (detail, dest) => refusal('ERR_FS_CP_EINVAL', 'Invalid src or dest', 'cp', 'EINVAL', detail, dest);
const alreadyThere = (dest) =>
  refusal('ERR_FS_CP_EEXIST', 'Target already exists', 'cp', 'EEXIST', `${dest} already exists`, dest);
const intoItself = (src, dest) => invalidPair(`cannot copy ${src} to a subdirectory of self ${dest}`, dest);

/** A link may lead `dest` back into the folder that is being copied. */
function* checkNotInside(src, dest) {
  let folder = dirname(resolve(dest));
  while (!(yield* operations.stat(folder, MAY_BE_MISSING))) folder = dirname(folder);
  if (isWithin(yield* operations.realpath(src), yield* operations.realpath(folder))) throw intoItself(src, dest);
}

/** A link replaces only another link. Over anything else, making it fails with EEXIST. */
function* copyLink(src, dest, target, options) {
  const text = yield* operations.readlink(src);
  const link = options.verbatimSymlinks || isAbsolute(text) ? text : resolve(dirname(src), text);
  if (target?.isSymbolicLink()) {
    if ((yield* operations.stat(src, MAY_BE_MISSING))?.isDirectory()) {
      const from = resolve(dirname(src), text);
      const to = resolve(dirname(dest), yield* operations.readlink(dest));
      if (isWithin(from, to)) throw intoItself(from, to);
      if (isWithin(to, from)) {
        const summary = 'Cannot overwrite symlink in subdirectory of self';
        const detail = `cannot overwrite ${to} with ${from}`;
        throw refusal('ERR_FS_CP_SYMLINK_TO_SUBDIRECTORY', summary, 'cp', 'EINVAL', detail, dest);
      }
    }
    yield ['unlink', dest];
  }
  yield ['symlink', link, dest];
}

/** Reading a pipe or a socket would wait for ever or fail, after the old `dest` has gone. */
function checkCopyable(dest, source) {
  if (!source.isFIFO() && !source.isSocket()) return;
  const [code, kind] = source.isFIFO() ? ['ERR_FS_CP_FIFO_PIPE', 'FIFO pipe'] : ['ERR_FS_CP_SOCKET', 'socket file'];
  throw refusal(code, `Cannot copy a ${kind}`, 'cp', 'EINVAL', `cannot copy a ${kind}: ${dest}`, dest);
}

function checkPair(src, dest, source, target) {
  if (isSame(source, target)) throw invalidPair('src and dest cannot be the same', dest);
  if (source.isDirectory() && isWithin(src, dest)) throw intoItself(src, dest);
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
  if (isRoot && source.isDirectory()) yield* checkNotInside(src, dest);
  if (source.isDirectory() && !options.recursive) {
    throw refusal('ERR_FS_EISDIR', 'Path is a directory', 'cp', 'EISDIR', `${src} is a directory (not copied)`, src);
  }
  if (isRoot) yield* operations.mkdir(dirname(dest), { recursive: true });
  if (source.isDirectory()) {
    if (target && options.errorOnExist && options.force === false) throw alreadyThere(dest);
    if (!target) yield* operations.mkdir(dest);
    for (const name of yield* operations.readdir(src))
      yield* copyEntry(join(src, name), join(dest, name), options, false);
    if (!target) yield ['chmod', dest, source.mode];
    return;
  }
  if (source.isSymbolicLink()) return yield* copyLink(src, dest, target, options);
  checkCopyable(dest, source);
  if (target && options.force === false) {
    if (!options.errorOnExist) return;
    throw alreadyThere(dest);
  }
  if (target) {
    // The old file goes only if there is a new one to be had.
    yield* operations.access(src, constants.R_OK);
    yield ['unlink', dest];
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
  toSmallMode(options.mode);
  if (options.dereference && options.verbatimSymlinks) {
    const message = 'Option "dereference" cannot be used in combination with option "verbatimSymlinks"';
    throw codedError(TypeError, 'ERR_INCOMPATIBLE_OPTION_PAIR', message);
  }
  yield* copyEntry(toTextPath(src, 'src'), toTextPath(dest, 'dest'), options, true);
}

/** Gives a new temporary folder, and a maker of the operation that removes it from any working folder. */
function* makeDisposable(prefix, options) {
  const path = yield* operations.mkdtemp(prefix, options);
  const place = yield* operations.nativeRealpath(
    options?.encoding === 'buffer' ? path : toBuffer(path, toOptions(options).encoding),
  );
  return [path, () => remove(place, { force: true, recursive: true })];
}

module.exports = { copy, makeDisposable, remove };
