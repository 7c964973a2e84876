// @ts-check
'use strict';
// `OutgoingMessage`: how a request or a response frames its body, and writes it to a socket that it may not have yet.

const { Buffer } = require('buffer');
const { nextTick } = require('host/loop');
const { codedError, invalidType } = require('host/validate');
const { validateHeaderName, validateHeaderValue } = require('node/http/fields');
const { headMembers, kOutHeaders, kUniqueHeaders, parseUniqueHeadersOption } = require('node/http/head');
const { Stream, getDefaultHighWaterMark } = require('node/stream/lifecycle');

const kHighWaterMark = Symbol('kHighWaterMark');
const kNeedDrain = Symbol('kNeedDrain');
const kRejectsBody = Symbol('kRejectNonStandardBodyWrites');
/** A method that runs when the whole message has been written, before `finish`. */
const kOnFinish = Symbol('kOnFinish');
const SOCKET = Symbol('kSocket');
const CORKS = Symbol('corked');
const ERRORED = Symbol('errored');
const FLUSHED = Symbol('kWritableFinished');
const BODY_BYTES = Symbol('kBytesWritten');
const END_CALLBACKS = Symbol('kEndCallbacks');

/** A chunk up to this size is copied, so that it goes out in one write with its head and its framing. */
const LARGEST_JOINED = 16384;

const ignore = () => {};
const writeAfterEnd = () => codedError(Error, 'ERR_STREAM_WRITE_AFTER_END', 'write after end');
/** @type {(name: string) => Error} */
const afterDestroy = (name) =>
  codedError(Error, 'ERR_STREAM_DESTROYED', `Cannot call ${name} after a stream was destroyed`);

/**
 * @this {any}
 * @param {{ highWaterMark?: number, rejectNonStandardBodyWrites?: boolean }} [options]
 */
function OutgoingMessage(options) {
  const message = /** @type {any} */ (this);
  Stream.call(message);
  // The writes that wait for a socket.
  message.outputData = [];
  message.outputSize = 0;
  message.writable = true;
  message.destroyed = false;
  message._last = false;
  message.chunkedEncoding = false;
  message.shouldKeepAlive = true;
  message.maxRequestsOnConnectionReached = false;
  message._defaultKeepAlive = true;
  message.useChunkedEncodingByDefault = true;
  message.sendDate = false;
  message._removedConnection = false;
  message._removedContLen = false;
  message._removedTE = false;
  message.strictContentLength = false;
  message._contentLength = null;
  message._hasBody = true;
  message._trailer = '';
  message.finished = false;
  message._headerSent = false;
  message._closed = false;
  message._header = null;
  message._keepAliveTimeout = 0;
  message._onPendingData = ignore;
  message[SOCKET] = null;
  message[CORKS] = 0;
  message[kOutHeaders] = null;
  message[kHighWaterMark] = options?.highWaterMark ?? getDefaultHighWaterMark();
  if (options?.rejectNonStandardBodyWrites) message[kRejectsBody] = true;
}

Object.setPrototypeOf(OutgoingMessage.prototype, Stream.prototype);
Object.setPrototypeOf(OutgoingMessage, Stream);

/**
 * @param {any} message
 * @param {Error} error
 * @param {Function} [callback]
 */
function reportSoon(message, error, callback) {
  const isSilent = message.destroyed;
  nextTick(() => {
    callback?.(error);
    if (!isSilent && !message._closed) message.emit('error', error);
  });
}

/** @param {unknown} chunk */
function checkChunk(chunk) {
  if (chunk === null) throw codedError(TypeError, 'ERR_STREAM_NULL_VALUES', 'May not write null values to stream');
  if (!(chunk instanceof Uint8Array) && !require('util/types').isUint8Array(chunk)) {
    throw invalidType('chunk', 'of type string or an instance of Buffer or Uint8Array', chunk);
  }
}

/**
 * With `strictContentLength`, refuses a body that outgrows its length or ends short of it.
 * @param {any} message
 * @param {number} size
 * @param {boolean} isLast
 */
function countBody(message, size, isLast) {
  const promised = message._contentLength;
  const total = (message[BODY_BYTES] ?? 0) + size;
  const isBound = promised !== null && message._hasBody && !message._removedContLen && !message.chunkedEncoding;
  if (isBound && (total > promised || (isLast && total < promised))) {
    const text =
      `Response body's content-length of ${total} byte(s) does not match ` +
      `the content-length of ${promised} byte(s) set in header`;
    throw codedError(Error, 'ERR_HTTP_CONTENT_LENGTH_MISMATCH', text);
  }
  message[BODY_BYTES] = total;
}

/**
 * Sends a part of the body, with its framing and what has to come before it.
 * @param {any} message
 * @param {string | Uint8Array} chunk
 * @param {string | undefined} encoding
 * @param {boolean} isLast
 * @param {Function | undefined} callback
 */
function sendBody(message, chunk, encoding, isLast, callback) {
  let size = typeof chunk === 'string' ? Buffer.byteLength(chunk, encoding) : chunk.byteLength;
  if (!message._header) {
    if (isLast) message._contentLength = size;
    message._implicitHeader();
  }
  if (!message._hasBody) {
    if (message[kRejectsBody] && (size > 0 || !isLast)) {
      const text = 'Adding content for this request method or response status is not allowed.';
      throw codedError(Error, 'ERR_HTTP_BODY_NOT_ALLOWED', text);
    }
    if (!isLast) {
      if (callback) nextTick(callback);
      return true;
    }
    size = 0;
  }
  if (message.strictContentLength) countBody(message, size, isLast);
  let before = '';
  let after = '';
  if (message.chunkedEncoding && message._hasBody) {
    if (size > 0) {
      before = `${size.toString(16)}\r\n`;
      after = '\r\n';
    }
    if (isLast) after += `0\r\n${message._trailer}\r\n`;
  }
  if (size === 0) return message._send(after, 'latin1', callback);
  if (size <= LARGEST_JOINED) {
    // Text whose bytes are as many as its characters is the same in Latin-1, which is how a head is written.
    const isPlain = typeof chunk === 'string' && size === chunk.length;
    const text = isPlain ? chunk : asBuffer(chunk, encoding).toString('latin1');
    return message._send(before + text + after, 'latin1', callback);
  }
  const socket = message[SOCKET];
  socket?.cork();
  if (before || !message._headerSent) message._send(before, 'latin1');
  let hasRoom = message._send(chunk, encoding, after ? undefined : callback);
  if (after) hasRoom = message._send(after, 'latin1', callback);
  socket?.uncork();
  return hasRoom;
}

/**
 * @param {string | Uint8Array} chunk
 * @param {string | undefined} encoding
 */
function asBuffer(chunk, encoding) {
  if (typeof chunk === 'string') return Buffer.from(chunk, encoding);
  return Buffer.isBuffer(chunk) ? chunk : Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength);
}

/** @param {any} socket */
const uncork = (socket) => socket.uncork();

/**
 * Runs when the last write is over.
 * @param {any} message
 * @param {Error | null | undefined} error
 */
function concludeWriting(message, error) {
  const failure = error ?? (message[SOCKET]?._hadError ? (message[ERRORED] ?? afterDestroy('end')) : undefined);
  if (!failure) {
    message[FLUSHED] = true;
    message[kOnFinish]?.();
  }
  const callbacks = message[END_CALLBACKS];
  if (callbacks) for (const callback of callbacks.splice(0)) Reflect.apply(callback, message, failure ? [failure] : []);
  if (!failure) message.emit('finish');
}

/** @type {ThisType<any> & Record<string | symbol, any>} */
const members = {
  get socket() {
    return this[SOCKET];
  },
  set socket(socket) {
    for (let count = this[CORKS]; count > 0; count--) {
      socket?.cork();
      this[SOCKET]?.uncork();
    }
    this[SOCKET] = socket;
  },

  get connection() {
    return this[SOCKET];
  },
  set connection(socket) {
    this.socket = socket;
  },

  get errored() {
    return ERRORED in this ? this[ERRORED] : null;
  },

  get closed() {
    return this._closed;
  },

  get headersSent() {
    return Boolean(this._header);
  },

  get writableEnded() {
    return this.finished;
  },

  get writableFinished() {
    return this[FLUSHED] === true;
  },

  get writableObjectMode() {
    return false;
  },

  get writableLength() {
    return this.outputSize + (this[SOCKET]?.writableLength ?? 0);
  },

  get writableHighWaterMark() {
    return this[SOCKET] ? this[SOCKET].writableHighWaterMark : this[kHighWaterMark];
  },

  get writableCorked() {
    return this[CORKS];
  },

  get writableNeedDrain() {
    return !this.destroyed && !this.finished && this[kNeedDrain] === true;
  },

  cork() {
    this[CORKS]++;
    this[SOCKET]?.cork();
  },

  uncork() {
    if (this[CORKS] === 0) return;
    this[CORKS]--;
    this[SOCKET]?.uncork();
  },

  /**
   * @param {number} milliseconds
   * @param {Function} [callback]
   */
  setTimeout: function (milliseconds, callback) {
    if (callback) this.on('timeout', callback);
    if (this[SOCKET]) this[SOCKET].setTimeout(milliseconds);
    else this.once('socket', (/** @type {any} */ socket) => socket.setTimeout(milliseconds));
    return this;
  },

  /** @param {Error} [error] */
  destroy(error) {
    if (this.destroyed) return this;
    this.destroyed = true;
    this[ERRORED] = error;
    if (this[SOCKET]) this[SOCKET].destroy(error);
    else this.once('socket', (/** @type {any} */ socket) => socket.destroy(error));
    return this;
  },

  _implicitHeader() {
    throw codedError(Error, 'ERR_METHOD_NOT_IMPLEMENTED', 'The _implicitHeader() method is not implemented');
  },

  /**
   * Writes `data` after the head, if that has not gone yet.
   * @param {string | Uint8Array} data
   * @param {string} [encoding]
   * @param {Function} [callback]
   */
  _send(data, encoding, callback) {
    if (this._headerSent || this._header === null) return this._writeRaw(data, encoding, callback);
    this._headerSent = true;
    if (typeof data === 'string' && (encoding === 'latin1' || data === '')) {
      return this._writeRaw(this._header + data, 'latin1', callback);
    }
    this._writeRaw(this._header, 'latin1');
    return this._writeRaw(data, encoding, callback);
  },

  /**
   * @param {string | Uint8Array} data
   * @param {any} [encoding]
   * @param {Function} [callback]
   */
  _writeRaw(data, encoding, callback) {
    if (typeof encoding === 'function') return this._writeRaw(data, undefined, encoding);
    const socket = this[SOCKET];
    if (socket && socket._httpMessage === this && socket.writable) {
      if (this.outputData.length > 0) this._flushOutput(socket);
      return socket.write(data, encoding, callback);
    }
    if (socket?.destroyed) {
      if (callback) nextTick(callback, afterDestroy('write'));
      return false;
    }
    this.outputData.push({ data, encoding, callback });
    this.outputSize += data.length;
    this._onPendingData(data.length);
    return this.outputSize < this[kHighWaterMark];
  },

  /**
   * @param {any} chunk
   * @param {any} [encoding]
   * @param {Function} [callback]
   */
  write(chunk, encoding, callback) {
    if (typeof encoding === 'function') [encoding, callback] = [undefined, encoding];
    else if (typeof callback !== 'function') callback = undefined;
    if (typeof chunk !== 'string') checkChunk(chunk);
    if (this.finished || this.destroyed) {
      reportSoon(this, this.finished ? writeAfterEnd() : afterDestroy('write'), callback);
      return false;
    }
    // The writes of one tick leave together.
    const socket = this[SOCKET];
    if (socket && !socket.writableCorked) {
      socket.cork();
      nextTick(uncork, socket);
    }
    const hasRoom = sendBody(this, chunk, encoding ?? undefined, false, callback);
    if (!hasRoom) this[kNeedDrain] = true;
    return hasRoom;
  },

  /**
   * @param {any} [chunk]
   * @param {any} [encoding]
   * @param {Function} [callback]
   */
  end(chunk, encoding, callback) {
    if (typeof chunk === 'function') [chunk, encoding, callback] = [undefined, undefined, chunk];
    else if (typeof encoding === 'function') [encoding, callback] = [undefined, encoding];
    else if (typeof callback !== 'function') callback = undefined;
    if (this.finished) {
      if (chunk) reportSoon(this, writeAfterEnd(), callback);
      else if (callback && !this[FLUSHED]) (this[END_CALLBACKS] ??= []).push(callback);
      else callback?.(codedError(Error, 'ERR_STREAM_ALREADY_FINISHED', 'Cannot call end after a stream was finished'));
      return this;
    }
    if (chunk && typeof chunk !== 'string') checkChunk(chunk);
    const socket = this[SOCKET];
    const onFlushed = (/** @type {Error | undefined} */ error) => concludeWriting(this, error);
    sendBody(this, chunk || '', encoding ?? undefined, true, onFlushed);
    if (callback) (this[END_CALLBACKS] ??= []).push(callback);
    this[CORKS] = 0;
    this.finished = true;
    if (!socket) return this;
    for (let count = socket.writableCorked; count > 0; count--) socket.uncork();
    if (this.outputData.length === 0 && socket._httpMessage === this) this._finish();
    return this;
  },

  /** Runs when the socket has been handed the whole message. */
  _finish() {
    this.emit('prefinish');
  },

  /** Goes on with a socket that has just become this message's. */
  _flush() {
    const socket = this[SOCKET];
    if (!socket?.writable) return;
    const hasRoom = this._flushOutput(socket);
    if (this.finished) {
      this._finish();
    } else if (hasRoom && this[kNeedDrain]) {
      this[kNeedDrain] = false;
      this.emit('drain');
    }
  },

  /** @param {any} socket */
  _flushOutput(socket) {
    const { outputData: writes, outputSize: size } = this;
    if (writes.length === 0) return undefined;
    this.outputData = [];
    this.outputSize = 0;
    let hasRoom;
    socket.cork();
    for (const { data, encoding, callback } of writes) hasRoom = socket.write(data, encoding, callback);
    socket.uncork();
    this._onPendingData(-size);
    return hasRoom;
  },

  flushHeaders() {
    if (!this._header) this._implicitHeader();
    this._send('');
  },

  pipe() {
    this.emit('error', codedError(Error, 'ERR_STREAM_CANNOT_PIPE', 'Cannot pipe, not readable'));
  },

  /** @param {Error} error */
  [Symbol.for('nodejs.rejection')](error) {
    this.destroy(error);
  },
};

Object.assign(OutgoingMessage.prototype, headMembers);
for (const key of Reflect.ownKeys(members)) {
  const descriptor = /** @type {PropertyDescriptor} */ (Object.getOwnPropertyDescriptor(members, key));
  Object.defineProperty(OutgoingMessage.prototype, key, { ...descriptor, enumerable: !descriptor.get });
}

module.exports = {
  kHighWaterMark,
  kUniqueHeaders,
  parseUniqueHeadersOption,
  validateHeaderName,
  validateHeaderValue,
  OutgoingMessage,
  kErrored: ERRORED,
  kNeedDrain,
  kOnFinish,
};
