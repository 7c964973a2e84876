'use strict';
// The `fs` module: the blocking and the callback form of each operation.

const { later } = require('host/lazy');
const { emitWarning } = require('host/loop');
const { checkType } = require('host/validate');
const { toPath, toSeconds } = require('node/fs/arguments');
const { constants, runAsync, runSync } = require('node/fs/drive');
const { Dirent, Stats } = require('node/fs/entries');
const { nativeRealpath, ...operations } = require('node/fs/operations');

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

// Node reports their other arguments before a missing callback.
const CHECKED_FIRST = /^([fl]?ch(mod|own)|f?truncate|[fl]?utimes|f(data)?sync|readv?|writev?|rename|(un|sym)?link|copyFile)$/;

/** Takes the callback off the arguments. */
function takeCallback(name, operation, args) {
  const at = args.findLastIndex((value) => typeof value === 'function');
  if (at > 0 || (at === 0 && args.length === 1)) return args.splice(at)[0];
  if (name === 'close' && args[1] === undefined) return rethrow;
  if (CHECKED_FIRST.test(name)) operation(...args).next();
  return checkType(args.length > 1 ? args.at(-1) : undefined, name === 'opendir' ? 'callback' : 'cb', 'function');
}

/** The callback form and the blocking form of an operation. */
function formsOf(name, operation) {
  const [pair, syncName] = [PAIRS[name], `${name}Sync`];
  const forms = {
    [name](...args) {
      const callback = takeCallback(name, operation, args);
      const onResult = (result) => callback(null, ...(pair ? result : result === undefined ? [] : [result]));
      runAsync(operation(...args), onResult, callback);
    },
    [syncName](...args) {
      const result = runSync(operation(...args));
      return pair ? result[0] : result;
    },
  };
  if (pair) Object.defineProperty(forms[name], Symbol.for('nodejs.util.promisify.customArgs'), { value: pair });
  return forms;
}

for (const [name, operation] of Object.entries(operations)) Object.assign(exports, formsOf(name, operation));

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

const native = formsOf('realpath', nativeRealpath);
exports.realpath.native = native.realpath;
exports.realpathSync.native = native.realpathSync;

let hasWarnedOfBadPath = false;

function existsSync(path) {
  const isPath = typeof path === 'string' || path instanceof Uint8Array || path?.href;
  if (!isPath && !hasWarnedOfBadPath) {
    hasWarnedOfBadPath = true;
    emitWarning('Passing invalid argument types to fs.existsSync is deprecated', 'DeprecationWarning', 'DEP0187');
  }
  return runSync(probe(path));
}

function mkdtempDisposableSync(prefix, options) {
  const [path, removal] = runSync(require('node/fs/trees').makeDisposable(prefix, options));
  const remove = () => runSync(removal());
  return { path, remove, [Symbol.dispose]: remove };
}

/** The file is read at once, since a blob is held in memory. */
function openAsBlobSync(path, options = {}) {
  checkType(options, 'options', 'object');
  const type = options.type || '';
  checkType(type, 'options.type', 'string');
  return new (require('buffer').Blob)([runSync(operations.readFile(toPath(path)))], { type });
}

const { F_OK, R_OK, W_OK, X_OK } = constants;
Object.assign(exports, {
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
  existsSync,
  // Only macOS has these.
  lchmod: undefined,
  lchmodSync: undefined,
  mkdtempDisposableSync,
  openAsBlob: (path, options) => Promise.resolve(openAsBlobSync(path, options)),
  openAsBlobSync,
  unwatchFile: (path, listener) => require('node/fs/watch_file').unwatchFile(path, listener),
  watch: (path, options, listener) => require('node/fs/watch').watch(path, options, listener),
  watchFile: (path, options, listener) => require('node/fs/watch_file').watchFile(path, options, listener),
  _toUnixTimestamp: toSeconds,
});

function defineLazily(name, make) {
  const set = (value) => Object.defineProperty(exports, name, { value, writable: true });
  Object.defineProperty(exports, name, { get: later(make), set, enumerable: true, configurable: true });
}

defineLazily('Dir', () => require('node/fs/dir').Dir);
defineLazily('promises', () => require('fs/promises'));
defineLazily('ReadStream', () => require('node/fs/streams').ReadStream);
defineLazily('WriteStream', () => require('node/fs/streams').WriteStream);
defineLazily('FileReadStream', () => require('node/fs/streams').ReadStream);
defineLazily('FileWriteStream', () => require('node/fs/streams').WriteStream);

natives.remember(exports);
