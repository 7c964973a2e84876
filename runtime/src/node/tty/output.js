// @ts-check
'use strict';
// `process.stdout`, `process.stderr` and `tty.WriteStream`. A write is over when it returns.

const { Writable } = require('node/stream/writable');
const { systemError } = require('host/system_errors');
const { checkTerminal, getColorDepth, hasColors } = require('node/tty/terminal');

/** @typedef {Record<string, any>} Stream */
/** @typedef {(error?: Error | null) => void} Done */

const OPTIONS = { decodeStrings: false };

class Output extends Writable {
  /**
   * @param {unknown} chunk
   * @param {unknown} [encoding]
   * @param {unknown} [callback]
   * @returns {boolean}
   */
  write(chunk, encoding, callback) {
    const state = this._writableState;
    // The console goes on after `end`, and so may others.
    if (this._isStdio && this.writableEnded) {
      const fresh = Object.assign(Reflect.construct(Output, [OPTIONS]), { fd: this.fd, _isStdio: true });
      return fresh.write(chunk, encoding, callback);
    }
    const isPlain = typeof chunk === 'string' && !encoding && !callback && state.defaultEncoding === 'utf8';
    const isIdle = state.length === 0 && !state.corked && this.writable && this._write === writeNow;
    if (!isPlain || !isIdle) return super.write(chunk, encoding, callback);
    this._write(chunk, 'utf8', (error) => error && this.destroy(error));
    return true;
  }

  /**
   * @param {any} chunk
   * @param {string} encoding
   * @param {Done} done
   */
  _write(chunk, encoding, done) {
    const isEncoded = typeof chunk === 'string' && encoding !== 'utf8';
    const failure = natives.write(this.fd, isEncoded ? require('buffer').Buffer.from(chunk, encoding) : chunk);
    if (failure === 'EPIPE' && this._isStdio && this.listenerCount('error') === 0) natives.quit();
    done(failure && systemError(failure, 'write'));
  }

  /**
   * A standard stream is shared with the console, and stays open.
   * @param {Error | null} error
   * @param {Done} done
   */
  _destroy(error, done) {
    done(error);
    if (this._isStdio) this._undestroy();
    else natives.close(this.fd);
  }

  /**
   * @param {string | symbol} name
   * @param {...any} values
   */
  emit(name, ...values) {
    // `pipe` listens for errors only to pass them on.
    const isUnheard = name === 'error' && this._isStdio && this.listenerCount('error') === 0;
    if (isUnheard && values[0]?.code === 'EPIPE') natives.quit();
    return super.emit(name, ...values);
  }

  cork() {
    super.cork();
    if (this._isStdio) natives.divertConsole(this.fd, true);
  }

  uncork() {
    super.uncork();
    if (this._isStdio) natives.divertConsole(this.fd, this.writableCorked > 0);
  }

  destroySoon() {
    this.end();
  }
}
Object.defineProperty(Output, 'name', { value: 'WriteStream' });
const writeNow = Output.prototype._write;

/**
 * Emits `resize` while something listens for it.
 * @param {Stream} stream
 */
function followSize(stream) {
  /** @type {(() => void) | undefined} */
  let stop;
  stream.on('newListener', (/** @type {unknown} */ name) => {
    if (name !== 'resize' || stop) return;
    let known = String(natives.size(stream.fd));
    stop = natives.onResize?.(() => {
      const before = known;
      known = String(natives.size(stream.fd));
      if (known !== before) stream.emit('resize');
    });
  });
  stream.on('removeListener', () => {
    if (stream.listenerCount('resize') > 0) return;
    stop?.();
    stop = undefined;
  });
}

/**
 * @this {Stream}
 * @param {number} fd
 * @returns {any}
 */
function WriteStream(fd) {
  if (!(this instanceof WriteStream)) return Reflect.construct(WriteStream, [fd]);
  checkTerminal(fd);
  Writable.call(this, OPTIONS);
  followSize(Object.assign(this, { fd }));
  return this;
}
Object.setPrototypeOf(WriteStream, Output);
Object.setPrototypeOf(WriteStream.prototype, Output.prototype);

Object.assign(WriteStream.prototype, {
  isTTY: true,
  getColorDepth,
  hasColors,
  /** @this {Stream} */
  getWindowSize() {
    return [this.columns, this.rows];
  },
});

for (const name of ['clearLine', 'clearScreenDown', 'cursorTo', 'moveCursor']) {
  /** @type {Stream} */ (WriteStream.prototype)[name] = function (/** @type {unknown[]} */ ...args) {
    return require('node/readline/cursor')[name](this, ...args);
  };
}

['columns', 'rows'].forEach((name, at) =>
  Object.defineProperty(WriteStream.prototype, name, {
    configurable: true,
    get() {
      return natives.size(this.fd)[at];
    },
    set(value) {
      Object.defineProperty(this, name, { value, configurable: true, enumerable: true, writable: true });
    },
  }),
);

/**
 * Turns the plain object of standard output or error into a stream.
 * @param {Stream} stream
 * @param {number} fd
 */
function makeStandard(stream, fd) {
  const isTerminal = natives.isatty(fd);
  const prototype = isTerminal ? WriteStream.prototype : Output.prototype;
  Object.setPrototypeOf(stream, prototype);
  Writable.call(stream, OPTIONS);
  Object.assign(stream, { _isStdio: true });
  if (isTerminal) followSize(stream);
  natives.adopt(fd, Output.prototype.write, (/** @type {string} */ code) => {
    if (stream.listenerCount('error') === 0) return false;
    stream.destroy(systemError(code, 'write'));
    return true;
  });
}

module.exports = { WriteStream, makeStandard };
