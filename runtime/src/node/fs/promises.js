'use strict';
// The `fs/promises` module, with `FileHandle`.

const { checkNotAborted, toOptions } = require('node/fs/arguments');
const { constants, runPromise } = require('node/fs/drive');
const operations = require('node/fs/operations');
const { codedError } = require('host/validate');

const ON_PATHS =
  'access chmod chown copyFile cp lchown link lstat lutimes mkdir mkdtemp opendir readFile readdir readlink realpath ' +
  'rename rm rmdir stat symlink truncate unlink utimes';

for (const name of ON_PATHS.split(' ')) {
  Object.assign(exports, { [name]: async (...args) => runPromise(operations[name](...args)) });
}

/** Unlike the other forms, this one also takes its data from an iterable or a stream. */
async function writeWhole(name, file, data, given) {
  const isSeries =
    typeof data === 'object' && !ArrayBuffer.isView(data) && (data?.[Symbol.asyncIterator] ?? data?.[Symbol.iterator]);
  if (!isSeries) return runPromise(operations[name](file, data, given));
  const options = toOptions(given);
  checkNotAborted(options);
  const isOpen = typeof (file?.fd ?? file) === 'number';
  const target = isOpen ? file : await open(file, options.flag ?? (name === 'writeFile' ? 'w' : 'a'), options.mode);
  try {
    for await (const chunk of data) await runPromise(operations.writeFile(target, chunk, options));
    checkNotAborted(options);
  } finally {
    if (!isOpen) await target.close();
  }
}

class FileHandle {
  #fd;
  #pending = new Set();

  static {
    const ON_DESCRIPTORS = {
      chmod: 'fchmod',
      chown: 'fchown',
      datasync: 'fdatasync',
      readFile: 'readFile',
      stat: 'fstat',
      sync: 'fsync',
      truncate: 'ftruncate',
      utimes: 'futimes',
    };
    for (const [method, name] of Object.entries(ON_DESCRIPTORS)) {
      FileHandle.prototype[method] = function (...args) {
        return this.#use(name, (fd) => runPromise(operations[name](fd, ...args)));
      };
    }
    for (const name of ['read', 'readv', 'write', 'writev']) {
      FileHandle.prototype[name] = async function (...args) {
        const [count, buffer] = await this.#use(name, (fd) => runPromise(operations[name](fd, ...args)));
        const [countName, bufferName] = [
          name.startsWith('read') ? 'bytesRead' : 'bytesWritten',
          name.endsWith('v') ? 'buffers' : 'buffer',
        ];
        return { __proto__: null, [countName]: count, [bufferName]: buffer };
      };
    }
  }

  constructor(fd) {
    this.#fd = fd;
  }

  get fd() {
    return this.#fd;
  }

  writeFile(data, options) {
    return this.#use('writeFile', (fd) => writeWhole('writeFile', fd, data, options));
  }

  appendFile(data, options) {
    return this.writeFile(data, options);
  }

  createReadStream(options) {
    return require('fs').createReadStream(undefined, { ...toOptions(options), fd: this });
  }

  createWriteStream(options) {
    return require('fs').createWriteStream(undefined, { ...toOptions(options), fd: this });
  }

  readLines(options) {
    return require('readline').createInterface({ input: this.createReadStream(options), crlfDelay: Infinity });
  }

  async close() {
    const fd = this.#fd;
    if (fd === -1) return;
    this.#fd = -1;
    await Promise.allSettled(this.#pending);
    await runPromise(operations.close(fd));
  }

  [Symbol.asyncDispose]() {
    return this.close();
  }

  async #use(syscall, work) {
    if (this.#fd === -1) throw Object.assign(codedError(Error, 'EBADF', 'file closed'), { syscall });
    const promise = work(this.#fd);
    this.#pending.add(promise);
    try {
      return await promise;
    } finally {
      this.#pending.delete(promise);
    }
  }
}

async function open(path, flags, mode) {
  return new FileHandle(await runPromise(operations.open(path, flags, mode)));
}

Object.assign(exports, {
  appendFile: (file, data, options) => writeWhole('appendFile', file, data, options),
  constants,
  glob: (patterns, options) => require('node/fs/glob').findEach(patterns, options),
  open,
  writeFile: (file, data, options) => writeWhole('writeFile', file, data, options),
});
