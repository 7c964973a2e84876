'use strict';
// Each operation of `fs`, written once for all its forms. `drive.js` says how they run.

const { A_VIEW, asBytes } = require('host/encodings');
const {
  checkNotAborted,
  encodeName,
  isUtf8,
  toBuffer,
  toData,
  toDescriptor,
  toFile,
} = require('node/fs/arguments');
const { toFlags, toMode, toOptions, toPath, toSeconds, toTextPath } = require('node/fs/arguments');
const { constants } = require('node/fs/drive');
const { Dir, Dirent, Stats } = require('node/fs/entries');
const { checkInteger, checkType, invalidType, outOfRange } = require('host/validate');

const toOwner = (name) => (id) => checkInteger(id, name, -1, 2 ** 32 - 1);
const pathNamed = (name) => (path) => toPath(path, name);
const toLength = (length = 0) => Math.max(checkInteger(length, 'len', Number.MIN_SAFE_INTEGER), 0);
const toSmallMode = (mode) => checkInteger(mode ?? 0, 'mode', 0, 7);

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
  futimes: [toDescriptor, toSeconds, toSeconds],
  open: [toPath, (flags) => toFlags(flags ?? 'r'), (mode) => toMode(mode ?? 0o666)],
  close: [toDescriptor],
  fsync: [toDescriptor],
  fdatasync: [toDescriptor],
  ftruncate: [toDescriptor, toLength],
  copyFile: [pathNamed('src'), pathNamed('dest'), (mode) => toSmallMode(mode) & constants.COPYFILE_EXCL],
  rename: [pathNamed('oldPath'), pathNamed('newPath')],
  link: [pathNamed('existingPath'), pathNamed('newPath')],
  symlink: [pathNamed('target'), toPath],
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
      return new Stats(yield [name, convert(file), Boolean(options?.bigint)]);
    } catch (error) {
      if (options?.throwIfNoEntry !== false || (error.code !== 'ENOENT' && error.code !== 'ENOTDIR')) throw error;
    }
  };
}

function toPosition(position) {
  if (position === null || position === undefined) return undefined;
  const number = checkInteger(typeof position === 'bigint' ? Number(position) : position, 'position', -1);
  return number < 0 ? undefined : number;
}

/** The part of `buffer` and the position that `(offset, length, position)`, or a record of them, picks. */
function pick(buffer, rest) {
  if (!ArrayBuffer.isView(buffer)) throw invalidType('buffer', A_VIEW, buffer);
  const isRecord = typeof rest[0] === 'object' && rest[0] !== null;
  const [offset, length, position] = isRecord ? [rest[0].offset, rest[0].length, rest[0].position] : rest;
  const start = checkInteger(offset ?? 0, 'offset');
  if (start > buffer.byteLength) throw outOfRange('offset', `<= ${buffer.byteLength}`, start);
  const room = buffer.byteLength - start;
  const count = checkInteger(length ?? room, 'length');
  if (count > room) throw outOfRange('length', `<= ${room}`, count);
  return [asBytes(buffer).subarray(start, start + count), toPosition(position)];
}

function checkViews(buffers) {
  if (!Array.isArray(buffers) || !buffers.every(ArrayBuffer.isView))
    throw invalidType('buffers', 'an ArrayBufferView[]', buffers);
}

function* writeWhole(file, data, given, usualFlag) {
  const options = toOptions(given);
  const call = ['writeFile', toFile(file), toData(data, options.encoding), toFlags(options.flag ?? usualFlag)];
  checkNotAborted(options);
  yield [...call, toMode(options.mode ?? 0o666)];
  checkNotAborted(options);
}

const join = (folder, name) => (folder === '' ? name : require('path').join(folder, name));

Object.assign(exports, {
  // `read`, `write` and their vector forms give the count and the buffer.
  *read(fd, ...rest) {
    if (rest[0] === undefined || (typeof rest[0] === 'object' && !ArrayBuffer.isView(rest[0]))) {
      rest = [rest[0]?.buffer ?? toBuffer(new ArrayBuffer(16384)), rest[0]];
    }
    const [part, position] = pick(rest[0], rest.slice(1));
    const bytes = new Uint8Array(yield ['read', toDescriptor(fd), part.length, position]);
    part.set(bytes);
    return [bytes.length, rest[0]];
  },

  *write(fd, data, ...rest) {
    const [part, position] = ArrayBuffer.isView(data)
      ? pick(data, rest)
      : [toData(data, rest[1], 'buffer'), toPosition(rest[0])];
    return [yield ['write', toDescriptor(fd), part, position], data];
  },

  *readv(fd, buffers, position) {
    checkViews(buffers);
    const room = buffers.reduce((sum, buffer) => sum + buffer.byteLength, 0);
    const bytes = new Uint8Array(yield ['read', toDescriptor(fd), room, toPosition(position)]);
    let at = 0;
    for (const buffer of buffers) asBytes(buffer).set(bytes.subarray(at, (at += buffer.byteLength)));
    return [bytes.length, buffers];
  },

  *writev(fd, buffers, position) {
    checkViews(buffers);
    const bytes = require('host/encodings').joinBytes(buffers.map(asBytes));
    return [yield ['write', toDescriptor(fd), bytes, toPosition(position)], buffers];
  },

  *readFile(file, given) {
    const options = toOptions(given);
    const isText = isUtf8(options.encoding);
    checkNotAborted(options);
    const contents = yield ['readFile', toFile(file), isText, toFlags(options.flag ?? 'r'), 0o666];
    checkNotAborted(options);
    return isText ? contents : encodeName(contents, options.encoding || 'buffer');
  },

  writeFile: (file, data, options) => writeWhole(file, data, options, 'w'),
  appendFile: (file, data, options) => writeWhole(file, data, options, 'a'),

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
    return encodeName(yield ['realpath', toPath(path) || '.'], encoding);
  },

  *mkdtemp(prefix, options) {
    const { encoding } = toOptions(options);
    return encodeName(yield ['mkdtemp', `${toTextPath(prefix, 'prefix')}XXXXXX`], encoding);
  },

  *mkdir(path, options) {
    const { recursive = false, mode = 0o777 } = typeof options === 'object' ? (options ?? {}) : { mode: options };
    checkType(recursive, 'options.recursive', 'boolean');
    return yield ['mkdir', toPath(path), toMode(mode), recursive];
  },

  *readdir(path, options) {
    const { encoding, recursive, withFileTypes } = toOptions(options);
    const root = toTextPath(path);
    const [found, folders] = [[], ['']];
    for (const folder of folders) {
      const parent = folder === '' ? root : join(root, folder);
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
