'use strict';
// Each operation of `fs`, written once for all its forms. `drive.js` says how they run.

const { emitWarning } = require('host/loop');
const { checkInteger, checkType, invalidValue } = require('host/validate');
const { checkNotAborted, encodeName, toDescriptor, toFlags, toMode } = require('node/fs/arguments');
const { toOptions, toPath, toSeconds, toSmallMode, toTextPath } = require('node/fs/arguments');
const { constants } = require('node/fs/drive');
const { Dirent, statFsFrom, statsFrom } = require('node/fs/entries');

const toOwner = (name) => (id) => checkInteger(id, name, -1, 2 ** 32 - 1);
const pathNamed = (name) => (path) => toPath(path, name);
const toLength = (length = 0) => Math.max(checkInteger(length, 'len', Number.MIN_SAFE_INTEGER), 0);

// These are one call to the system, with a conversion for each argument.
const DIRECT = {
  access: [toPath, toSmallMode],
  chmod: [toPath, toMode],
  fchmod: [toDescriptor, toMode],
  chown: [toPath, toOwner('uid'), toOwner('gid')],
  lchown: [toPath, toOwner('uid'), toOwner('gid')],
  fchown: [toDescriptor, toOwner('uid'), toOwner('gid')],
  utimes: [toPath, toSeconds, toSeconds],
  lutimes: [toPath, toSeconds, toSeconds],
  futimes: [toDescriptor, (time) => toSeconds(time, 'atime'), (time) => toSeconds(time, 'mtime')],
  open: [toPath, (flags) => toFlags(flags ?? 'r'), (mode) => toMode(mode ?? 0o666)],
  close: [toDescriptor],
  fsync: [toDescriptor],
  fdatasync: [toDescriptor],
  ftruncate: [toDescriptor, toLength],
  rename: [pathNamed('oldPath'), pathNamed('newPath')],
  link: [pathNamed('existingPath'), pathNamed('newPath')],
  unlink: [toPath],
};

for (const [name, conversions] of Object.entries(DIRECT)) {
  exports[name] = function* (...args) {
    return yield [name, ...conversions.map((convert, at) => convert(args[at]))];
  };
}

for (const [name, convert] of Object.entries({ stat: toPath, lstat: toPath, fstat: toDescriptor })) {
  exports[name] = function* (file, options) {
    try {
      checkNotAborted(options ?? {});
      const fields = yield [name, convert(file), Boolean(options?.bigint)];
      checkNotAborted(options ?? {});
      return statsFrom(fields);
    } catch (error) {
      if (options?.throwIfNoEntry !== false || (error.code !== 'ENOENT' && error.code !== 'ENOTDIR')) throw error;
    }
  };
}

const join = (folder, name) => (folder === '' ? name : require('path').join(folder, name));

let hasWarnedOfTemplate = false;

Object.assign(exports, require('node/fs/transfers'), {
  *truncate(path, length) {
    const size = toLength(length);
    const fd = yield* exports.open(path, 'r+');
    try {
      yield ['ftruncate', fd, size];
    } finally {
      yield ['close', fd];
    }
  },

  *readlink(path, options) {
    const { encoding } = toOptions(options);
    return encodeName(yield ['readlink', toPath(path)], encoding);
  },

  *realpath(path, options) {
    const { encoding } = toOptions(options);
    return encodeName(yield ['followLinks', toPath(path) || '.'], encoding);
  },

  *nativeRealpath(path, options) {
    const { encoding } = toOptions(options);
    return encodeName(yield ['realpath', toPath(path) || '.'], encoding);
  },

  *mkdtemp(prefix, options) {
    const { encoding } = toOptions(options);
    const start = toTextPath(prefix, 'prefix');
    if (start.endsWith('X') && !hasWarnedOfTemplate) {
      hasWarnedOfTemplate = true;
      emitWarning(
        'mkdtemp() templates ending with X are not portable. For details see: https://nodejs.org/api/fs.html',
      );
    }
    return encodeName(yield ['mkdtemp', `${start}XXXXXX`], encoding);
  },

  *statfs(path, options) {
    return statFsFrom(yield ['statfs', toPath(path), Boolean(options?.bigint)]);
  },

  *copyFile(src, dest, given) {
    const paths = [toPath(src, 'src'), toPath(dest, 'dest')];
    const mode = toSmallMode(given);
    yield ['copyFile', ...paths, mode & constants.COPYFILE_EXCL, mode & constants.COPYFILE_FICLONE_FORCE];
  },

  *symlink(target, path, type) {
    if (![undefined, null, 'dir', 'file', 'junction'].includes(type)) {
      throw invalidValue('type', type, "must be one of: 'dir', 'file', 'junction', null, undefined");
    }
    yield ['symlink', toPath(target, 'target'), toPath(path)];
  },

  *mkdir(path, options) {
    const { recursive = false, mode } = typeof options === 'object' ? (options ?? {}) : { mode: options };
    checkType(recursive, 'options.recursive', 'boolean');
    return yield ['mkdir', toPath(path), toMode(mode ?? 0o777), recursive];
  },

  *readdir(path, options) {
    const { encoding, recursive, signal, withFileTypes } = toOptions(options);
    checkType(recursive ?? false, 'options.recursive', 'boolean');
    const root = toTextPath(path);
    const [found, folders] = [[], ['']];
    for (const folder of folders) {
      const parent = folder === '' ? root : join(root, folder);
      checkNotAborted({ signal });
      const fields = yield ['readdir', folder === '' ? toPath(path) : parent];
      for (let at = 0; at < fields.length; at += 2) {
        const [name, type] = [fields[at], fields[at + 1]];
        const relative = recursive ? join(folder, encodeName(name)) : name;
        found.push(
          withFileTypes ? new Dirent(encodeName(name, encoding), type, parent) : encodeName(relative, encoding),
        );
        if (recursive && type === constants.S_IFDIR) folders.push(relative);
      }
    }
    return found;
  },

  *opendir(path, options) {
    const { Dir } = require('node/fs/dir');
    const { bufferSize = 32 } = toOptions(options);
    checkInteger(bufferSize, 'options.bufferSize', 1, 2 ** 32 - 1);
    try {
      return new Dir(path, yield* exports.readdir(path, { ...toOptions(options), withFileTypes: true }));
    } catch (error) {
      if (error.syscall !== 'scandir') throw error;
      throw Object.assign(error, { syscall: 'opendir', message: error.message.replace('scandir', 'opendir') });
    }
  },

  *rmdir(path, options) {
    yield [options?.recursive ? 'removeTree' : 'rmdir', toPath(path)];
  },

  glob: (patterns, options) => require('node/fs/glob').findAll(patterns, options),
  rm: (path, options) => require('node/fs/trees').remove(path, options),
  cp: (src, dest, options) => require('node/fs/trees').copy(src, dest, options),
});
