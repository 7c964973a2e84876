// @ts-check
'use strict';
// `Writable`.

const { Buffer } = require('buffer');
const { TEXT_OR_VIEW, requireEncoding } = require('host/encodings');
const { nextTick } = require('host/loop');
const { codedError, invalidType } = require('host/validate');
const { abortError, afterDestroy, notImplemented, nullValue } = require('node/stream/errors');
const { defineStream, destroy, fail, reserveEvents, start } = require('node/stream/lifecycle');
const { WritableState, beginWriting, finishIfDone } = require('node/stream/writable_state');
const { ignore, refuseQueued, sendQueued } = require('node/stream/writable_state');

/** @typedef {Record<string | symbol, (this: any, ...values: any[]) => any>} Methods */

/** @type {(stream: any, options: any) => void} */
function takeWriteHooks(stream, options) {
  if (typeof options.write === 'function') stream._write = options.write;
  if (typeof options.writev === 'function') stream._writev = options.writev;
  if (typeof options.final === 'function') stream._final = options.final;
}

/**
 * @this {any}
 * @param {any} [options]
 * @returns {any}
 */
function Writable(options) {
  const stream = /** @type {any} */ (this);
  const isStream = stream instanceof Writable || (stream?._readableState && stream.write);
  if (!isStream) return Reflect.construct(Writable, [options]);
  reserveEvents(stream);
  stream._writableState = new WritableState(options, stream, false);
  if (options) takeWriteHooks(stream, options);
  start(stream, options, beginWriting);
}

/**
 * Tells whether there is room for more, or gives the error if the stream takes no more writes.
 * @type {(stream: any, chunk: any, encoding: any, callback: Function) => boolean | Error}
 */
function write(stream, chunk, encoding, callback) {
  const state = stream._writableState;
  if (chunk === null) throw nullValue();
  let size = 1;
  if (!state.objectMode) {
    if (!encoding) encoding = state.defaultEncoding;
    else if (encoding !== 'buffer') requireEncoding(encoding);
    if (typeof chunk === 'string') {
      if (encoding === 'buffer') requireEncoding(encoding);
      if (state.decodeStrings) {
        chunk = Buffer.from(chunk, encoding);
        encoding = 'buffer';
      }
    } else {
      if (!(chunk instanceof Buffer)) {
        if (!ArrayBuffer.isView(chunk)) throw invalidType('chunk', TEXT_OR_VIEW, chunk);
        chunk = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength);
      }
      encoding = 'buffer';
    }
    size = chunk.length;
  }
  if (state.ending || state.destroyed) {
    const error = state.ending
      ? codedError(Error, 'ERR_STREAM_WRITE_AFTER_END', 'write after end')
      : afterDestroy('write');
    nextTick(callback, error);
    fail(stream, error, true);
    return error;
  }
  state.pendingcb++;
  state.length += size;
  if (state.writing || state.corked > 0 || state.errored || !state.constructed) {
    state.buffered.push({ chunk, encoding, callback });
    if (encoding !== 'buffer') state.allBuffers = false;
    if (callback !== ignore) state.allNoop = false;
  } else {
    state.writelen = size;
    state.writecb = callback;
    state.writing = state.sync = true;
    stream._write(chunk, encoding, state.onwrite);
    state.sync = false;
  }
  if (state.length < state.highWaterMark || state.length === 0) return !state.errored && !state.destroyed;
  state.needDrain = true;
  return false;
}

/** @type {Methods} */
const methods = {
  pipe() {
    fail(this, codedError(Error, 'ERR_STREAM_CANNOT_PIPE', 'Cannot pipe, not readable'));
  },

  write(chunk, encoding, callback) {
    if (typeof encoding === 'function') return write(this, chunk, null, encoding) === true;
    return write(this, chunk, encoding, typeof callback === 'function' ? callback : ignore) === true;
  },

  cork() {
    this._writableState.corked++;
  },

  uncork() {
    const state = this._writableState;
    if (state.corked > 0 && --state.corked === 0 && !state.writing) sendQueued(this, state);
  },

  setDefaultEncoding(encoding) {
    const name = typeof encoding === 'string' ? encoding.toLowerCase() : require('inspect').inspect(encoding);
    requireEncoding(name);
    this._writableState.defaultEncoding = name;
    return this;
  },

  _write(chunk, encoding, done) {
    if (!this._writev) throw notImplemented('_write');
    this._writev([{ chunk, encoding }], done);
  },

  end(chunk, encoding, callback) {
    const state = this._writableState;
    if (typeof chunk === 'function') {
      callback = chunk;
      chunk = null;
    } else if (typeof encoding === 'function') {
      callback = encoding;
      encoding = null;
    }
    const outcome = chunk === undefined || chunk === null || write(this, chunk, encoding, ignore);
    if (state.corked > 0) {
      state.corked = 1;
      this.uncork();
    }
    const isRefused = typeof outcome !== 'boolean';
    const wasDestroyed = state.destroyed;
    if (!isRefused && !state.ending && !state.errored) {
      state.ending = true;
      finishIfDone(this, state, true);
      state.ended = true;
    }
    if (typeof callback !== 'function') return this;
    if (isRefused) {
      nextTick(callback, outcome);
    } else if (state.finished) {
      const message = 'Cannot call end after a stream was finished';
      nextTick(callback, codedError(Error, 'ERR_STREAM_ALREADY_FINISHED', message));
    } else if (wasDestroyed) {
      nextTick(callback, afterDestroy('end'));
    } else if (state.errored) {
      nextTick(callback, state.errored);
    } else {
      (state.onFinished ??= []).push(callback);
    }
    return this;
  },

  destroy(reason, callback) {
    const state = this._writableState;
    if (!state.destroyed && (state.buffered.length > 0 || state.onFinished !== null)) nextTick(refuseQueued, state);
    destroy.call(this, reason, callback);
    return this;
  },

  async [Symbol.asyncDispose]() {
    await require('node/stream/finished').dispose(this, this.writableFinished ? null : abortError());
  },
};

/** @type {Record<string, unknown> & ThisType<any>} */
const views = {
  get writable() {
    const state = this._writableState;
    return !!state && state.writable !== false && !(state.ending || state.ended || state.destroyed || state.errored);
  },
  set writable(value) {
    const state = this._writableState;
    if (state) state.writable = Boolean(value);
  },
  get writableBuffer() {
    return this._writableState?.getBuffer();
  },
  get writableNeedDrain() {
    const state = this._writableState;
    return !!state && state.needDrain && !state.destroyed && !state.ending;
  },
  get writableAborted() {
    const state = this._writableState;
    return Boolean(state.writable !== false && (state.destroyed || state.errored) && !state.finished);
  },
  get closed() {
    return this._writableState?.closed ?? false;
  },
  get destroyed() {
    return this._writableState?.destroyed ?? false;
  },
  set destroyed(value) {
    if (this._writableState) this._writableState.destroyed = value;
  },
  get errored() {
    return this._writableState?.errored ?? null;
  },
  get writableCorked() {
    return this._writableState?.corked ?? 0;
  },
  get writableEnded() {
    return this._writableState?.ending ?? false;
  },
  get writableFinished() {
    return this._writableState?.finished ?? false;
  },
  get writableHighWaterMark() {
    return this._writableState?.highWaterMark;
  },
  get writableLength() {
    return this._writableState?.length;
  },
  get writableObjectMode() {
    return this._writableState?.objectMode ?? false;
  },
};

defineStream(Writable, methods, views);

Object.assign(Writable.prototype, { _writev: null });

// A duplex stream inherits from `Readable`, but counts as a `Writable` too.
const inherits = Function.prototype[Symbol.hasInstance];
Object.defineProperty(Writable, Symbol.hasInstance, {
  /** @param {any} object */
  value(object) {
    return inherits.call(this, object) || (this === Writable && object?._writableState instanceof WritableState);
  },
});

/** @type {Methods} */
const statics = {
  fromWeb: (stream, options) => require('node/stream/from_web').writableFromWeb(stream, options),
  toWeb: (stream) => require('node/stream/to_web').writableToWeb(stream),
};

module.exports = {
  Writable: Object.assign(Writable, { WritableState }, statics),
  WritableState,
  takeWriteHooks,
  // `Duplex` may be made after a script has changed the prototype.
  writableMembers: Object.getOwnPropertyDescriptors(Writable.prototype),
};
