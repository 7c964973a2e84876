'use strict';
// What is known about a file: `Stats` and `Dirent`, and `StatFs` for its file system.

const { constants } = require('node/fs/drive');
const { emitWarning } = require('host/loop');

const NUMBERS = ['dev', 'mode', 'nlink', 'uid', 'gid', 'rdev', 'blksize', 'ino', 'size', 'blocks'];
const TIMES = ['atime', 'mtime', 'ctime', 'birthtime'];
const TYPE = Symbol('type');

/** `fields` has the numbers, and then the times: in milliseconds, or as BigInts in nanoseconds. */
function fill(stats, fields) {
  const isWide = typeof fields[0] === 'bigint';
  const times = fields.slice(NUMBERS.length);
  NUMBERS.forEach((name, at) => (stats[name] = fields[at]));
  TIMES.forEach((name, at) => (stats[`${name}Ms`] = isWide ? times[at] / 1000000n : times[at]));
  if (isWide) TIMES.forEach((name, at) => (stats[`${name}Ns`] = times[at]));
  for (const name of TIMES) stats[name] = new Date(Math.round(Number(stats[`${name}Ms`])));
  return stats;
}

let hasWarned = false;

function Stats(...fields) {
  if (!hasWarned) emitWarning('fs.Stats constructor is deprecated.', 'DeprecationWarning', 'DEP0180');
  hasWarned = true;
  return fill(this instanceof Stats ? this : Object.create(Stats.prototype), fields);
}

for (const time of TIMES) {
  const key = `${time}Instant`;
  Object.defineProperty(Stats.prototype, key, {
    configurable: true,
    enumerable: true,
    get() {
      return this === Stats.prototype ? undefined : require('node/fs/instant').instantOf(this, time);
    },
    set(value) {
      Object.defineProperty(this, key, { value, configurable: true, enumerable: true, writable: true });
    },
  });
}

const statsFrom = (fields) => fill(Object.create(Stats.prototype), fields);

class StatFs {}

function statFsFrom([type, bsize, frsize, blocks, bfree, bavail, files, ffree]) {
  return Object.assign(new StatFs(), { type, bsize, frsize, blocks, bfree, bavail, files, ffree });
}

class Dirent {
  constructor(name, type, parentPath) {
    this.name = name;
    this.parentPath = parentPath;
    this.path = parentPath;
    Object.defineProperty(this, TYPE, { value: type });
  }
}

for (const [method, type] of Object.entries({
  isFile: constants.S_IFREG,
  isDirectory: constants.S_IFDIR,
  isSymbolicLink: constants.S_IFLNK,
  isFIFO: constants.S_IFIFO,
  isSocket: constants.S_IFSOCK,
  isCharacterDevice: constants.S_IFCHR,
  isBlockDevice: constants.S_IFBLK,
})) {
  Stats.prototype[method] = function () {
    return (Number(this.mode) & constants.S_IFMT) === type;
  };
  Dirent.prototype[method] = function () {
    return this[TYPE] === type;
  };
}

const direntType = (mode) => mode & constants.S_IFMT;

module.exports = { Dirent, Stats, direntType, statFsFrom, statsFrom };
