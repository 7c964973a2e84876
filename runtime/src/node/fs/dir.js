// @ts-check
'use strict';
// `Dir`, which hands out the entries that a folder had when it was opened.

const { nextTick } = require('host/loop');
const { checkType, codedError, missingArguments } = require('host/validate');

/** @typedef {(error: unknown, result?: unknown) => void} Callback */

class Dir {
  #path;
  /** @type {Iterator<object> | undefined} */
  #entries;
  #unanswered = 0;

  /**
   * @param {unknown} path
   * @param {object[]} entries
   */
  constructor(path, entries) {
    if (entries === undefined) throw missingArguments('handle');
    this.#path = path;
    this.#entries = entries.values();
  }

  get path() {
    if (!(#path in this)) throw codedError(TypeError, 'ERR_INVALID_THIS', 'Value of "this" must be of type Dir');
    return this.#path;
  }

  readSync() {
    this.#checkIdle();
    return this.#next();
  }

  closeSync() {
    this.#checkIdle();
    this.#close();
  }

  /** @param {Callback} [callback] */
  read(callback) {
    return this.#later(() => this.#next(), callback);
  }

  /** @param {Callback} [callback] */
  close(callback) {
    return this.#later(() => this.#close(), callback);
  }

  async *entries() {
    try {
      for (let entry = this.#next(); entry; entry = this.#next()) yield entry;
    } finally {
      this.#entries = undefined;
    }
  }

  [Symbol.asyncIterator]() {
    return this.entries();
  }

  [Symbol.dispose]() {
    if (this.#entries) this.closeSync();
  }

  async [Symbol.asyncDispose]() {
    if (this.#entries) await this.close();
  }

  #next() {
    if (!this.#entries) throw codedError(Error, 'ERR_DIR_CLOSED', 'Directory handle was closed');
    return this.#entries.next().value ?? null;
  }

  #close() {
    this.#next();
    this.#entries = undefined;
  }

  #checkIdle() {
    if (!this.#entries || this.#unanswered === 0) return;
    const message = 'Cannot do synchronous work on directory handle with concurrent asynchronous operations';
    throw codedError(Error, 'ERR_DIR_CONCURRENT_OPERATION', message);
  }

  /**
   * A promise for what `work` gives, or nothing if a callback takes it.
   * @param {() => unknown} work
   * @param {Callback} [callback]
   */
  #later(work, callback) {
    if (callback !== undefined) checkType(callback, 'callback', 'function');
    this.#unanswered++;
    const promise = Promise.try(work).finally(() => this.#unanswered--);
    if (callback === undefined) return promise;
    promise.then(
      (result) => nextTick(callback, null, result),
      (error) => nextTick(callback, error),
    );
    return undefined;
  }
}

module.exports = { Dir };
