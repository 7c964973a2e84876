// @ts-check
'use strict';
// `process.stdin` and `tty.ReadStream`. Each reads, and keeps the program alive, only while something wants its data.

const { Buffer } = require('buffer');
const { Readable } = require('node/stream/readable');
const { setImmediate } = require('timers');
const { systemError } = require('host/system_errors');
const { checkTerminal } = require('node/tty/terminal');

/**
 * A `Readable` whose constructor can work on an object that exists, as `process.stdin` does before it is a stream.
 * @type {any}
 */
const Base = function (/** @type {object} */ options, /** @type {object | undefined} */ existing) {
  const stream = Object.setPrototypeOf(existing ?? {}, new.target.prototype);
  Readable.call(stream, options);
  return stream;
};
Object.setPrototypeOf(Base, Readable).prototype = Readable.prototype;

class Input extends Base {
  /** @type {object | undefined} */
  #watched;
  /** @type {number | undefined} The read on another thread, of what cannot be watched. */
  #task;
  #isOpen = false;
  #isAsked = false;
  #isReferenced = true;
  #isWanted = true;

  /**
   * @param {number} fd
   * @param {object} [options]
   * @param {object} [existing]
   */
  constructor(fd, options, existing) {
    super({ highWaterMark: 65536, ...options }, existing);
    this.fd = fd;
    this.on('pause', () => this.#want(false)).on('resume', () => this.#want(this.readableFlowing));
    this.on('newListener', (/** @type {unknown} */ name) => name === 'readable' && this.#want(true));
  }

  _read() {
    if (!this.#isOpen) this.#watched = natives.watch?.(this.fd, () => this.#attempt());
    this.#isOpen = this.#isAsked = true;
    if (!this.#watched) this.#task = natives.readInBackground((/** @type {any} */ chunk) => this.#take(chunk));
    this.#want(this.#isWanted);
  }

  /**
   * @param {Error | null} error
   * @param {(error: Error | null) => void} done
   */
  _destroy(error, done) {
    this.#want(false);
    natives.close?.(this.#watched, this.fd);
    done(error);
  }

  ref() {
    this.#isReferenced = true;
    return this.#want(this.#isWanted);
  }

  unref() {
    this.#isReferenced = false;
    return this.#want(this.#isWanted);
  }

  /** @param {boolean} isWanted */
  #want(isWanted) {
    this.#isWanted = isWanted;
    const isWaiting = isWanted && this.#isAsked;
    if (this.#task !== undefined) natives.keepTaskAlive(this.#task, isWaiting && this.#isReferenced);
    if (!this.#watched) return this;
    natives.keepAlive(this.#watched, isWaiting && this.#isReferenced);
    // The poller says nothing of what had come before.
    if (isWaiting) setImmediate(() => this.#attempt());
    return this;
  }

  #attempt() {
    const chunk = this.#isAsked && this.#isWanted ? natives.read(this.#watched) : undefined;
    if (chunk !== undefined) this.#take(chunk);
  }

  /** @param {ArrayBuffer | string} chunk */
  #take(chunk) {
    this.#isAsked = false;
    this.#task = undefined;
    this.#want(this.#isWanted);
    if (typeof chunk === 'string') this.destroy(systemError(chunk, 'read'));
    else this.push(chunk.byteLength > 0 ? Buffer.from(chunk) : null);
  }
}

class ReadStream extends Input {
  isRaw = false;
  isTTY = true;

  /**
   * @param {number} fd
   * @param {object} [options]
   * @param {object} [existing]
   */
  constructor(fd, options, existing) {
    checkTerminal(fd);
    super(fd, options, existing);
  }

  /** @param {unknown} mode */
  setRawMode(mode) {
    if (!natives.setRawMode) throw require('host/lacking').lackingError('raw mode on this system');
    const failure = natives.setRawMode(this.fd, mode);
    if (failure === undefined) this.isRaw = Boolean(mode);
    else this.emit('error', systemError(failure, 'setRawMode'));
    return this;
  }

  /**
   * @param {Error | null} error
   * @param {(error: Error | null) => void} done
   */
  _destroy(error, done) {
    if (this.isRaw) this.setRawMode(false);
    super._destroy(error, done);
  }
}

Object.defineProperty(Input, 'name', { value: 'ReadStream' });

/**
 * Turns the plain object of standard input into a stream.
 * @param {object} stream
 */
const makeStandard = (stream) => new (natives.isatty(0) ? ReadStream : Input)(0, undefined, stream);

module.exports = { ReadStream, makeStandard };
