// @ts-check
'use strict';
// The `fs/promises` module.

const { codedError } = require('host/validate');
const { checkNotAborted, toOptions } = require('node/fs/arguments');
const { constants, runPromise } = require('node/fs/drive');
const operations = require('node/fs/operations');

const ON_PATHS =
  'access chmod chown copyFile cp lchown link lstat lutimes mkdir mkdtemp opendir readdir readlink rename rm rmdir ' +
  'stat statfs symlink truncate unlink utimes';

for (const name of ON_PATHS.split(' ')) {
  Object.assign(exports, { [name]: async (/** @type {unknown[]} */ ...args) => runPromise(operations[name](...args)) });
}

/** @param {any} file */
const isHandle = (file) => typeof file?.fd === 'number' && file instanceof require('node/fs/file_handle').FileHandle;

/**
 * @param {unknown} path
 * @param {unknown} [flags]
 * @param {unknown} [mode]
 */
async function open(path, flags, mode) {
  const { FileHandle } = require('node/fs/file_handle');
  return new FileHandle(await runPromise(operations.open(path, flags, mode)));
}

/**
 * @param {'writeFile' | 'appendFile'} name
 * @param {any} file
 * @param {unknown} data
 * @param {unknown} given
 */
async function writeWhole(name, file, data, given) {
  if (isHandle(file)) return file.writeFile(data, given);
  const isPlain = typeof data === 'string' || ArrayBuffer.isView(data);
  if (isPlain || !require('node/fs/file_handle').isSeries(data)) return runPromise(operations[name](file, data, given));
  if (typeof file === 'number') return new (require('node/fs/file_handle').FileHandle)(file).writeFile(data, given);
  const options = toOptions(given);
  checkNotAborted(options);
  const handle = await open(file, options.flag ?? (name === 'writeFile' ? 'w' : 'a'), options.mode);
  try {
    await handle.writeFile(data, options);
  } finally {
    await handle.close();
  }
}

/** @type {Record<string, (first: any, second?: any, third?: any) => unknown>} */
const others = {
  appendFile: (file, data, options) => writeWhole('appendFile', file, data, options),
  glob: (patterns, options) => require('node/fs/glob').findEach(patterns, options),
  async lchmod() {
    throw codedError(Error, 'ERR_METHOD_NOT_IMPLEMENTED', 'The lchmod() method is not implemented');
  },
  async mkdtempDisposable(prefix, options) {
    const [path, removal] = await runPromise(require('node/fs/trees').makeDisposable(prefix, options));
    const remove = () => runPromise(removal());
    return { __proto__: null, path, remove, [Symbol.asyncDispose]: remove };
  },
  open,
  readFile: async (file, options) =>
    isHandle(file) ? file.readFile(options) : runPromise(operations.readFile(file, options)),
  realpath: async (path, options) => runPromise(operations.nativeRealpath(path, options)),
  watch: (path, options) => require('node/fs/watch').watchEach(path, options),
  writeFile: (file, data, options) => writeWhole('writeFile', file, data, options),
};

Object.assign(exports, others, { constants });
