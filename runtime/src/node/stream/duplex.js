// @ts-check
'use strict';
// The streams that have two sides: `Duplex`, `Transform` and `PassThrough`.

const { nextTick } = require('host/loop');
const { notImplemented } = require('node/stream/errors');
const { inherit, reserveEvents, start } = require('node/stream/lifecycle');
const { Readable, readableNames } = require('node/stream/readable');
const { ReadableState, beginReading } = require('node/stream/readable_state');
const { takeWriteHooks, writableMembers } = require('node/stream/writable');
const { WritableState, beginWriting } = require('node/stream/writable_state');

/** @typedef {Record<string | symbol, (this: any, ...values: any[]) => any>} Methods */

/** @param {unknown} stream */
function begin(stream) {
  beginReading(stream);
  beginWriting(stream);
}

/**
 * @this {any}
 * @param {any} [options]
 * @returns {any}
 */
function Duplex(options) {
  if (!(this instanceof Duplex)) return Reflect.construct(Duplex, [options]);
  const stream = /** @type {any} */ (this);
  reserveEvents(stream);
  const reading = (stream._readableState = new ReadableState(options, stream, true));
  const writing = (stream._writableState = new WritableState(options, stream, true));
  stream.allowHalfOpen = options?.allowHalfOpen !== false;
  if (options) {
    if (options.readable === false) Object.assign(reading, { readable: false, ended: true, endEmitted: true });
    if (options.writable === false) {
      Object.assign(writing, { writable: false, ending: true, ended: true, finished: true });
    }
    if (typeof options.read === 'function') stream._read = options.read;
    takeWriteHooks(stream, options);
  }
  start(stream, options, begin);
}

inherit(Duplex, Readable);
for (const [name, member] of Object.entries(writableMembers)) {
  const isTaken = name !== 'destroy' && readableNames.includes(name);
  if (!isTaken) Object.defineProperty(Duplex.prototype, name, member);
}

Object.defineProperty(Duplex.prototype, 'destroyed', {
  /** @this {any} */
  get() {
    return Boolean(this._readableState?.destroyed && this._writableState?.destroyed);
  },
  /** @this {any} */
  set(value) {
    if (!this._readableState || !this._writableState) return;
    this._readableState.destroyed = this._writableState.destroyed = value;
  },
  configurable: true,
});

/** @type {Methods} */
const statics = {
  fromWeb: (pair, options) => require('node/stream/from_web').duplexFromWeb(pair, options),
  toWeb: (duplex, options) => require('node/stream/to_web').duplexToWeb(duplex, options),
  from: (body) => require('node/stream/duplex_from').duplexFrom(body, 'body'),
};
Object.assign(Duplex, statics);

// The callback of the write that waits for the reader to catch up.
const HELD_WRITE = Symbol('held write');

/**
 * @this {any}
 * @param {any} [options]
 * @returns {any}
 */
function Transform(options) {
  if (!(this instanceof Transform)) return Reflect.construct(Transform, [options]);
  const stream = /** @type {any} */ (this);
  // A reader that wants nothing held back for it gets that on both sides, unless the other has a mark of its own.
  const holdsNothing = (options?.highWaterMark ?? options?.readableHighWaterMark) === 0;
  const marks = holdsNothing && {
    highWaterMark: null,
    readableHighWaterMark: 0,
    writableHighWaterMark: options.writableHighWaterMark || 0,
  };
  Duplex.call(stream, marks ? { ...options, ...marks } : options);
  // Its chunks come from writes, never from inside `_read`.
  stream._readableState.sync = false;
  stream[HELD_WRITE] = null;
  if (typeof options?.transform === 'function') stream._transform = options.transform;
  if (typeof options?.flush === 'function') stream._flush = options.flush;
  stream.on('prefinish', flushAfterOwnFinal);
}

/** A subclass with a `_final` of its own still has to flush and end. @this {any} */
function flushAfterOwnFinal() {
  if (this._final !== transformMethods._final) transformMethods._final.call(this);
}

/** @type {Methods} */
const transformMethods = {
  _final(done) {
    /** @type {(error?: unknown, data?: unknown) => void} */
    const conclude = (error, data) => {
      if (error) return done ? done(error) : this.destroy(error);
      if (data !== undefined && data !== null) this.push(data);
      this.push(null);
      done?.();
    };
    if (typeof this._flush === 'function' && !this.destroyed) this._flush(conclude);
    else conclude();
  },

  _transform() {
    throw notImplemented('_transform');
  },

  _write(chunk, encoding, done) {
    const state = this._readableState;
    const before = state.length;
    this._transform(chunk, encoding, (/** @type {unknown} */ error, /** @type {unknown} */ data) => {
      if (error) return done(error);
      if (data !== undefined && data !== null) this.push(data);
      // If it has pushed the end, the reader is to see that before another write comes.
      if (state.ended) nextTick(done);
      else if (this._writableState.ended || state.length === before || state.length < state.highWaterMark) done();
      else this[HELD_WRITE] = done;
    });
  },

  _read() {
    const done = this[HELD_WRITE];
    if (!done) return;
    this[HELD_WRITE] = null;
    done();
  },
};

inherit(Transform, Duplex);
Object.assign(Transform.prototype, transformMethods);

/**
 * @this {any}
 * @param {any} [options]
 * @returns {any}
 */
function PassThrough(options) {
  if (!(this instanceof PassThrough)) return Reflect.construct(PassThrough, [options]);
  Transform.call(this, options);
}

inherit(PassThrough, Transform);
/** @type {(chunk: unknown, encoding: unknown, done: Function) => void} */
PassThrough.prototype._transform = function (chunk, _encoding, done) {
  done(null, chunk);
};

module.exports = { Duplex, PassThrough, Transform };
