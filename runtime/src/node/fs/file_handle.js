// @ts-check
'use strict';
// `FileHandle`: an open file, with the promise form of each operation on it.

const { EventEmitter } = require('events');
const { emitWarning } = require('host/loop');
const { checkType, codedError } = require('host/validate');
const { checkNotAborted, toOptions } = require('node/fs/arguments');
const { runPromise } = require('node/fs/drive');
const operations = require('node/fs/operations');
const { defineTransferable } = require('web/webidl/interface');

const WEB_CHUNK_SIZE = 16384;

/**
 * Keeps a handle open, even past its `close()`, until the result is called.
 * @type {(handle: FileHandle) => () => void}
 */
let hold;

/** @param {string} reason */
const invalidState = (reason) => codedError(Error, 'ERR_INVALID_STATE', `Invalid state: The FileHandle is ${reason}`);

/** @param {any} data */
const isSeries = (data) =>
  typeof data === 'object' && !ArrayBuffer.isView(data) && (data?.[Symbol.asyncIterator] ?? data?.[Symbol.iterator]);

/**
 * Unlike the other forms of `writeFile`, that of promises also takes its data from an iterable or a stream.
 * @param {number} fd
 * @param {any} data
 * @param {unknown} given
 */
async function writeAll(fd, data, given) {
  if (!isSeries(data)) return runPromise(operations.writeFile(fd, data, given));
  const { encoding, flush, signal } = toOptions(given);
  checkNotAborted({ signal });
  for await (const chunk of data) {
    const bytes = ArrayBuffer.isView(chunk) ? chunk : require('buffer').Buffer.from(chunk, encoding || 'utf8');
    await runPromise(operations.writeFile(fd, bytes, { signal }));
  }
  await runPromise(operations.writeFile(fd, '', { flush, signal }));
}

class FileHandle extends EventEmitter {
  #fd;
  #holders = 0;
  /** @type {Promise<void> | undefined} */
  #closing;
  /** @type {(() => void) | undefined} */
  #onIdle;
  #hasWebStream = false;

  static {
    hold = (handle) => {
      handle.#holders++;
      return () => {
        if (--handle.#holders === 0) handle.#onIdle?.();
      };
    };
    defineTransferable(FileHandle, 'node/fs/file_handle', {
      is: (/** @type {object} */ value) => #fd in value,
      objection: (/** @type {FileHandle} */ handle) =>
        handle.#holders > 0 || handle.#hasWebStream || handle.#closing
          ? 'Cannot transfer FileHandle while in use'
          : undefined,
      detach(/** @type {FileHandle} */ handle) {
        const parcel = natives.wrap(handle.#fd);
        handle.#fd = -1;
        handle.#closing = Promise.resolve();
        return { data: parcel, transfer: [parcel] };
      },
      unpack: (/** @type {object} */ parcel) => new FileHandle(natives.unwrap(parcel)),
    });
    /** @type {any} */
    const methods = this.prototype;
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
      /** @this {FileHandle} */
      methods[method] = function (/** @type {unknown[]} */ ...args) {
        return this.#use(name, (fd) => runPromise(operations[name](fd, ...args)));
      };
    }
    for (const name of ['read', 'readv', 'write', 'writev']) {
      const countName = name.startsWith('read') ? 'bytesRead' : 'bytesWritten';
      const bufferName = name.endsWith('v') ? 'buffers' : 'buffer';
      /** @this {FileHandle} */
      methods[name] = async function (/** @type {unknown[]} */ ...args) {
        const [count, buffer] = await this.#use(name, (fd) => runPromise(operations[name](fd, ...args)));
        return { __proto__: null, [countName]: count, [bufferName]: buffer };
      };
    }
  }

  /** @param {number} fd */
  constructor(fd) {
    super();
    this.#fd = fd;
    // Scripts pass it on as a callback.
    Object.defineProperty(this, 'close', { value: () => this.#close(), writable: true, configurable: true });
  }

  get fd() {
    return this.#fd;
  }

  /**
   * @param {unknown} data
   * @param {unknown} [options]
   */
  writeFile(data, options) {
    return this.#use('writeFile', (fd) => writeAll(fd, data, options));
  }

  /**
   * @param {unknown} data
   * @param {unknown} [options]
   */
  appendFile(data, options) {
    return this.writeFile(data, options);
  }

  /** @param {unknown} [options] */
  createReadStream(options) {
    return new (require('node/fs/streams').ReadStream)(undefined, { ...toOptions(options), fd: this });
  }

  /** @param {unknown} [options] */
  createWriteStream(options) {
    return new (require('node/fs/streams').WriteStream)(undefined, { ...toOptions(options), fd: this });
  }

  /** @param {unknown} [options] */
  readLines(options) {
    return require('readline').createInterface({ input: this.createReadStream(options), crlfDelay: Infinity });
  }

  /** @param {{ autoClose?: boolean, type?: string }} [options] */
  readableWebStream(options = {}) {
    if (this.#closing) throw invalidState(this.#fd === -1 ? 'closed' : 'closing');
    if (this.#hasWebStream) throw invalidState('locked');
    checkType(options, 'options', 'object');
    const { autoClose = false, type = 'bytes' } = options;
    checkType(autoClose, 'options.autoClose', 'boolean');
    if (type !== 'bytes') {
      const message = 'A non-"bytes" options.type has no effect. A byte-oriented steam is always created.';
      emitWarning(message, 'ExperimentalWarning');
    }
    this.#hasWebStream = true;
    let isOver = false;
    /** @param {any} controller */
    const end = (controller) => {
      if (isOver) return;
      isOver = true;
      controller.close();
      controller.byobRequest?.respond(0);
    };
    return new (require('web/streams/readable_stream').ReadableStream)({
      type: 'bytes',
      autoAllocateChunkSize: WEB_CHUNK_SIZE,
      start: (/** @type {any} */ controller) => void this.once('close', () => end(controller)),
      pull: async (/** @type {any} */ controller) => {
        const { view } = controller.byobRequest;
        const [count] = await this.#use('read', (fd) => runPromise(operations.read(fd, view)));
        if (count > 0 && !isOver) return controller.byobRequest.respond(count);
        const closing = autoClose ? this.#close() : undefined;
        end(controller);
        return closing;
      },
      cancel: () => {
        isOver = true;
        return autoClose ? this.#close() : undefined;
      },
    });
  }

  close() {
    return this.#close();
  }

  async [Symbol.asyncDispose]() {
    await this.close();
  }

  #close() {
    if (this.#closing) return this.#closing.catch(() => {});
    this.#closing = new Promise((resolve) => {
      this.#onIdle = () => {
        const fd = this.#fd;
        this.#fd = -1;
        this.#onIdle = undefined;
        resolve(runPromise(operations.close(fd)));
      };
    });
    if (this.#holders === 0) this.#onIdle?.();
    this.emit('close');
    return this.#closing;
  }

  /**
   * @param {string} syscall
   * @param {(fd: number) => Promise<any>} work
   */
  async #use(syscall, work) {
    if (this.#fd === -1) throw Object.assign(codedError(Error, 'EBADF', 'file closed'), { syscall });
    const release = hold(this);
    try {
      return await work(this.#fd);
    } finally {
      release();
    }
  }
}

module.exports = { FileHandle, hold: (/** @type {FileHandle} */ handle) => hold(handle), isSeries };
