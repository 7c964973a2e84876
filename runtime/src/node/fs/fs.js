'use strict';
// The `fs` module: the blocking and the callback form of each operation.

const { toPath } = require('node/fs/arguments');
const { constants, runAsync, runSync } = require('node/fs/drive');
const { Dir, Dirent, Stats } = require('node/fs/entries');
const operations = require('node/fs/operations');
const { checkType } = require('host/validate');

// These give a count and a buffer, which `promisify` knows by these names.
const PAIRS = {
  __proto__: null,
  read: ['bytesRead', 'buffer'],
  readv: ['bytesRead', 'buffers'],
  write: ['bytesWritten', 'buffer'],
  writev: ['bytesWritten', 'buffers'],
};

function rethrow(error) {
  if (error) throw error;
}

for (const [name, operation] of Object.entries(operations)) {
  const [pair, syncName] = [PAIRS[name], `${name}Sync`];
  Object.assign(exports, {
    [name](...args) {
      while (args.length > 0 && args.at(-1) === undefined) args.pop();
      const callback = name === 'close' && args.length < 2 ? rethrow : args.length > 1 ? args.pop() : undefined;
      checkType(callback, 'cb', 'function');
      const onResult = (result) => callback(null, ...(pair ? result : result === undefined ? [] : [result]));
      runAsync(operation(...args), onResult, callback);
    },
    [syncName](...args) {
      const result = runSync(operation(...args));
      return pair ? result[0] : result;
    },
  });
  if (pair) Object.defineProperty(exports[name], Symbol.for('nodejs.util.promisify.customArgs'), { value: pair });
}

/** A bad path does not exist, but a missing grant is still an error. */
function* probe(given) {
  let path;
  try {
    path = toPath(given);
  } catch {
    return false;
  }
  return (yield ['exists', path]) === 1;
}

function exists(path, callback) {
  checkType(callback, 'cb', 'function');
  runAsync(probe(path), callback, rethrow);
}

exists[Symbol.for('nodejs.util.promisify.custom')] = (path) => new Promise((resolve) => exists(path, resolve));
exports.realpath.native = exports.realpath;
exports.realpathSync.native = exports.realpathSync;

const { F_OK, R_OK, W_OK, X_OK } = constants;
Object.assign(exports, {
  Dir,
  Dirent,
  Stats,
  F_OK,
  R_OK,
  W_OK,
  X_OK,
  constants,
  createReadStream: (path, options) => new exports.ReadStream(path, options),
  createWriteStream: (path, options) => new exports.WriteStream(path, options),
  exists,
  existsSync: (path) => runSync(probe(path)),
});

function defineLazily(name, make) {
  const set = (value) => Object.defineProperty(exports, name, { value, writable: true });
  Object.defineProperty(exports, name, { get: make, set, enumerable: true, configurable: true });
}

defineLazily('promises', () => require('fs/promises'));
defineLazily('ReadStream', () => require('node/fs/streams').ReadStream);
defineLazily('WriteStream', () => require('node/fs/streams').WriteStream);
