// @ts-check
'use strict';
// `IncomingMessage`: a request as a server reads it, or a response as a client does.

const { nextTick } = require('host/loop');
const { Readable } = require('node/stream/readable');

// What is worked out from the raw fields when it is first asked for.
const HEADERS = Symbol('kHeaders');
const HEADERS_DISTINCT = Symbol('kHeadersDistinct');
const TRAILERS = Symbol('kTrailers');
const TRAILERS_DISTINCT = Symbol('kTrailersDistinct');
const SIGNAL = Symbol('kSignal');
/** On a message whose `signal` is in use: makes it stop following the socket. */
const kDetachAbortSignal = Symbol('kDetachAbortSignal');

/** Of these, only the first counts unless `joinDuplicateHeaders` is set. */
const SINGLE = new Set(
  `age authorization content-length content-type etag expires from host if-modified-since if-unmodified-since
  last-modified location max-forwards proxy-authorization referer retry-after server user-agent`.split(/\s+/),
);

/** @param {any} socket */
function readStart(socket) {
  if (socket && socket._readableState?.flowing !== true && !socket._paused && socket.readable) socket.resume();
}

/** @param {any} socket */
function readStop(socket) {
  socket?.pause();
}

/**
 * @this {any}
 * @param {any} socket
 */
function IncomingMessage(socket) {
  const message = /** @type {any} */ (this);
  Readable.call(message, socket ? { highWaterMark: socket.readableHighWaterMark } : undefined);
  // Nothing is read ahead until the script reads, so that an unread body can be told from one that is wanted.
  message._readableState.readingMore = true;
  message.socket = socket;
  message.httpVersionMajor = null;
  message.httpVersionMinor = null;
  message.httpVersion = null;
  message.complete = false;
  message.rawHeaders = [];
  message.rawTrailers = [];
  message.joinDuplicateHeaders = false;
  message.aborted = false;
  message.upgrade = null;
  message.url = '';
  message.method = null;
  message.statusCode = null;
  message.statusMessage = null;
  message.client = socket;
  message._consuming = false;
  message._dumped = false;
}

Object.setPrototypeOf(IncomingMessage.prototype, Readable.prototype);
Object.setPrototypeOf(IncomingMessage, Readable);

/**
 * @param {any} message
 * @param {string[]} fields
 */
function merged(message, fields = []) {
  const result = {};
  for (let at = 0; at < fields.length; at += 2) message._addHeaderLine(fields[at], fields[at + 1], result);
  return result;
}

/**
 * @param {any} message
 * @param {string[]} fields
 */
function grouped(message, fields = []) {
  const result = { __proto__: null };
  for (let at = 0; at < fields.length; at += 2) message._addHeaderLineDistinct(fields[at], fields[at + 1], result);
  return result;
}

/**
 * A signal that aborts if the connection closes, or the message is destroyed, before the exchange is over.
 * @param {any} message
 */
function createSignal(message) {
  const controller = new (require('web/events/abort').AbortController)();
  const { socket } = message;
  const detach = () => {
    socket?.removeListener?.('close', abort);
    message.removeListener('aborted', abort);
  };
  const abort = () => {
    detach();
    if (!(message.statusCode && message.complete)) controller.abort();
  };
  if (message[kDetachAbortSignal] === null) return controller.signal;
  if (message.aborted || socket?.destroyed) {
    abort();
  } else {
    socket?.on?.('close', abort);
    message.on('aborted', abort);
    message[kDetachAbortSignal] = detach;
  }
  return controller.signal;
}

/** @type {ThisType<any> & Record<string, any>} */
const members = {
  get connection() {
    return this.socket;
  },
  set connection(socket) {
    this.socket = socket;
  },

  get headers() {
    return (this[HEADERS] ||= merged(this, this.rawHeaders));
  },
  set headers(value) {
    this[HEADERS] = value;
  },

  get headersDistinct() {
    return (this[HEADERS_DISTINCT] ||= grouped(this, this.rawHeaders));
  },
  set headersDistinct(value) {
    this[HEADERS_DISTINCT] = value;
  },

  get trailers() {
    return this[TRAILERS] || (this.complete ? (this[TRAILERS] = merged(this, this.rawTrailers)) : {});
  },
  set trailers(value) {
    this[TRAILERS] = value;
  },

  get trailersDistinct() {
    const known = this[TRAILERS_DISTINCT];
    return known || (this.complete ? (this[TRAILERS_DISTINCT] = grouped(this, this.rawTrailers)) : grouped(this));
  },
  set trailersDistinct(value) {
    this[TRAILERS_DISTINCT] = value;
  },

  get signal() {
    return (this[SIGNAL] ??= createSignal(this));
  },
  set signal(value) {
    this[SIGNAL] = value;
  },

  /**
   * @param {number} milliseconds
   * @param {Function} [callback]
   */
  setTimeout: function (milliseconds, callback) {
    if (callback) this.on('timeout', callback);
    this.socket.setTimeout(milliseconds);
    return this;
  },

  _read() {
    if (!this._consuming) {
      this._readableState.readingMore = false;
      this._consuming = true;
    }
    readStart(this.socket);
  },

  /**
   * @param {Error | null} error
   * @param {(error: Error | null) => void} done
   */
  _destroy(error, done) {
    // The event is for those who listen: nobody has to expect that a peer hangs up.
    const report = () => done(error && this.listenerCount('error') > 0 ? error : null);
    if (this.readableEnded && this.complete) return nextTick(report);
    this.aborted = true;
    this.emit('aborted');
    const { socket } = this;
    if (!socket || socket.destroyed) return nextTick(report);
    socket.destroy(error);
    const stopWatching = require('stream').finished(socket, () => {
      stopWatching();
      nextTick(report);
    });
  },

  /**
   * @param {string[]} fields
   * @param {number} count
   */
  _addHeaderLines(fields, count) {
    if (!fields?.length) return;
    const counted = fields.slice(0, count);
    const known = this[this.complete ? TRAILERS : HEADERS];
    this[this.complete ? 'rawTrailers' : 'rawHeaders'] = counted;
    if (known) for (let at = 0; at < counted.length; at += 2) this._addHeaderLine(counted[at], counted[at + 1], known);
  },

  /**
   * @param {string} name
   * @param {string} value
   * @param {Record<string, any>} target
   */
  _addHeaderLine(name, value, target) {
    const key = name.toLowerCase();
    const earlier = target[key];
    if (key === 'set-cookie') {
      if (earlier === undefined) target[key] = [value];
      else earlier.push(value);
    } else if (typeof earlier !== 'string') {
      target[key] = value;
    } else if (this.joinDuplicateHeaders || !SINGLE.has(key)) {
      target[key] = `${earlier}${key === 'cookie' ? '; ' : ', '}${value}`;
    }
  },

  /**
   * @param {string} name
   * @param {string} value
   * @param {Record<string, string[]>} target
   */
  _addHeaderLineDistinct(name, value, target) {
    (target[name.toLowerCase()] ??= []).push(value);
  },

  /** Ends a message without a body at once, and with no event. */
  _dumpAndCloseReadable() {
    const state = this._readableState;
    this._dumped = true;
    state.ended = state.endEmitted = state.destroyed = state.closed = state.closeEmitted = true;
  },

  /** Throws the rest of the body away, so that the connection can go on. */
  _dump() {
    if (this._dumped) return;
    this._dumped = true;
    this.removeAllListeners('data');
    this.resume();
  },
};

Object.defineProperties(IncomingMessage.prototype, Object.getOwnPropertyDescriptors(members));
for (const name of ['connection', 'headers', 'headersDistinct', 'trailers', 'trailersDistinct', 'signal']) {
  Object.defineProperty(IncomingMessage.prototype, name, { enumerable: false });
}

module.exports = { IncomingMessage, kDetachAbortSignal, readStart, readStop };
