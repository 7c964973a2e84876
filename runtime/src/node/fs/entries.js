'use strict';
// What is known about a file: `Stats`, `Dirent`, and `Dir`, which hands out the entries of a folder.

const { constants } = require('node/fs/drive');
const { codedError } = require('host/validate');
const { nextTick } = require('host/loop');

const NUMBERS = ['dev', 'mode', 'nlink', 'uid', 'gid', 'rdev', 'blksize', 'ino', 'size', 'blocks'];
const TIMES = ['atime', 'mtime', 'ctime', 'birthtime'];
const TYPE = Symbol('type');

class Stats {
  constructor(fields = []) {
    const isWide = typeof fields[0] === 'bigint';
    const times = fields.slice(NUMBERS.length);
    NUMBERS.forEach((name, at) => (this[name] = fields[at]));
    TIMES.forEach((name, at) => (this[`${name}Ms`] = isWide ? times[at] / 1000000n : times[at]));
    if (isWide) TIMES.forEach((name, at) => (this[`${name}Ns`] = times[at]));
    for (const name of TIMES) this[name] = new Date(Math.round(Number(this[`${name}Ms`])));
  }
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

/** A promise for what `work` gives, or nothing if a callback takes it. */
function later(work, callback) {
  const promise = Promise.try(work);
  if (callback === undefined) return promise;
  promise.then(
    (result) => nextTick(callback, null, result),
    (error) => nextTick(callback, error),
  );
}

class Dir {
  #path;
  #entries;

  constructor(path, entries) {
    this.#path = path;
    this.#entries = entries.values();
  }

  get path() {
    return this.#path;
  }

  readSync() {
    if (!this.#entries) throw codedError(Error, 'ERR_DIR_CLOSED', 'Directory handle was closed');
    return this.#entries.next().value ?? null;
  }

  closeSync() {
    this.readSync();
    this.#entries = undefined;
  }

  read(callback) {
    return later(() => this.readSync(), callback);
  }

  close(callback) {
    return later(() => this.closeSync(), callback);
  }

  async *[Symbol.asyncIterator]() {
    try {
      for (let entry = this.readSync(); entry; entry = this.readSync()) yield entry;
    } finally {
      this.#entries = undefined;
    }
  }
}

module.exports = { Dir, Dirent, Stats, direntType: (mode) => mode & constants.S_IFMT };
