// @ts-check
'use strict';
// What readable and writable streams share: their base class, and how they start and are destroyed.
//
// Packages read and set the members of `_readableState` and `_writableState`, so they are fields with Node's names.

const EventEmitter = require('events');
const { requireEncoding } = require('host/encodings');
const { nextTick } = require('host/loop');
const { checkInteger, invalidValue } = require('host/validate');
const { bothErrors, multipleCallback } = require('node/stream/errors');

/** @typedef {Record<string | symbol, (this: any, ...values: any[]) => any>} Methods */

/**
 * Streams are functions, not classes, because packages inherit from them with `Readable.call(this)`.
 * @this {any}
 * @param {object} [options]
 */
function Stream(options) {
  EventEmitter.call(this, options);
}

/** @type {(Child: Function, Parent: Function) => void} */
function inherit(Child, Parent) {
  Object.setPrototypeOf(Child.prototype, Parent.prototype);
  Object.setPrototypeOf(Child, Parent);
}

inherit(Stream, EventEmitter);

/** @type {Methods} */
const baseMethods = {
  pipe(destination, options) {
    return require('node/stream/pipe').pipeEvents(this, destination, options);
  },

  eventNames() {
    return Reflect.ownKeys(this._events ?? {}).filter((name) => this._events[name] !== undefined);
  },
};
Object.assign(Stream.prototype, baseMethods);

/**
 * Gives a new stream a slot for each of the usual events, so that listening to them does not change a shape.
 * @param {any} stream
 */
function reserveEvents(stream) {
  if (stream._events !== undefined) return;
  stream._events = {
    __proto__: null,
    close: undefined,
    error: undefined,
    prefinish: undefined,
    finish: undefined,
    drain: undefined,
    data: undefined,
    end: undefined,
    readable: undefined,
  };
  stream._eventsCount = 0;
}

let defaultByteMark = 65536;
let defaultObjectMark = 16;

/** @param {unknown} objectMode */
const getDefaultHighWaterMark = (objectMode) => (objectMode ? defaultObjectMark : defaultByteMark);

/** @type {(objectMode: unknown, value: number) => void} */
function setDefaultHighWaterMark(objectMode, value) {
  checkInteger(value, 'value', 0);
  if (objectMode) defaultObjectMark = value;
  else defaultByteMark = value;
}

/** The state of one side of a stream. */
class SideState {
  objectMode = false;
  highWaterMark = defaultByteMark;
  length = 0;
  ended = false;
  /** Whether `_read` or `_write` is on the stack, or has never been called. Events are then put off by a tick. */
  sync = true;
  constructed = true;
  destroyed = false;
  closed = false;
  closeEmitted = false;
  /** @type {unknown} */
  errored = null;
  errorEmitted = false;
  autoDestroy = true;
  emitClose = true;
  defaultEncoding = 'utf8';

  /**
   * @param {any} options
   * @param {string | undefined} modeKey The option by which a duplex stream sets the mode of this side alone.
   * @param {string | undefined} markKey Likewise for the high-water mark.
   */
  constructor(options, modeKey, markKey) {
    if (options === undefined || options === null) return;
    if (options.objectMode || (modeKey !== undefined && options[modeKey])) {
      this.objectMode = true;
      this.highWaterMark = defaultObjectMark;
    }
    const mark = options.highWaterMark ?? (markKey === undefined ? null : (options[markKey] ?? null));
    if (mark !== null) {
      if (!Number.isInteger(mark) || mark < 0) throw invalidValue(`options.${markKey ?? 'highWaterMark'}`, mark);
      this.highWaterMark = mark;
    }
    if (options.autoDestroy === false) this.autoDestroy = false;
    if (options.emitClose === false) this.emitClose = false;
    const encoding = options.defaultEncoding;
    if (encoding !== undefined && encoding !== null && requireEncoding(encoding)) this.defaultEncoding = encoding;
  }
}

/**
 * For each stream that was destroyed during its `_construct`, the rest of that work.
 * @type {WeakMap<object, Function>}
 */
const putOff = new WeakMap();

/**
 * Ends a constructor: takes the options that all streams have, and runs `_construct`, and then `proceed`.
 * @param {any} stream
 * @param {any} options
 * @param {(stream: any) => void} proceed
 */
function start(stream, options, proceed) {
  EventEmitter.call(stream, options);
  if (options) {
    if (typeof options.destroy === 'function') stream._destroy = options.destroy;
    if (typeof options.construct === 'function') stream._construct = options.construct;
    if (options.signal) require('node/stream/finished').addAbortSignal(options.signal, stream);
  }
  if (typeof stream._construct !== 'function') return;
  mark(stream, 'constructed', false);
  nextTick(construct, stream, proceed);
}

/** @type {(stream: any, proceed: (stream: any) => void) => void} */
function construct(stream, proceed) {
  let isDone = false;
  /** @param {unknown} error */
  function conclude(error) {
    if (isDone) return fail(stream, error ?? multipleCallback());
    isDone = true;
    mark(stream, 'constructed', true);
    if ((stream._writableState ?? stream._readableState).destroyed) putOff.get(stream)?.(error);
    else if (error) fail(stream, error, true);
    else proceed(stream);
  }
  try {
    stream._construct((/** @type {unknown} */ error) => nextTick(conclude, error));
  } catch (error) {
    nextTick(conclude, error);
  }
}

/** Sets a field of both sides. @type {(stream: any, field: string, value: unknown) => void} */
function mark(stream, field, value) {
  if (stream._readableState) stream._readableState[field] = value;
  if (stream._writableState) stream._writableState[field] = value;
}

/** A side keeps its first error. @type {(stream: any, error: unknown) => void} */
function noteError(stream, error) {
  if (stream._readableState) stream._readableState.errored ||= error;
  if (stream._writableState) stream._writableState.errored ||= error;
}

/** @type {(stream: any, error: unknown) => void} */
function emitError(stream, error) {
  if (stream._writableState?.errorEmitted || stream._readableState?.errorEmitted) return;
  mark(stream, 'errorEmitted', true);
  stream.emit('error', error);
}

/** @type {(stream: any, error: unknown) => void} */
function emitClose(stream, error) {
  if (error) emitError(stream, error);
  const reading = stream._readableState;
  const writing = stream._writableState;
  if (reading) reading.closeEmitted = true;
  if (writing) writing.closeEmitted = true;
  if (writing?.emitClose || reading?.emitClose) stream.emit('close');
}

/**
 * Destroys a stream with `error`, or only emits that if the stream does not destroy itself.
 * @param {any} stream
 * @param {unknown} error
 * @param {boolean} [isInsideCall] Whether the script may not have had the chance to listen yet.
 */
function fail(stream, error, isInsideCall) {
  const reading = stream._readableState;
  const writing = stream._writableState;
  if (writing?.destroyed || reading?.destroyed) return;
  if (reading?.autoDestroy || writing?.autoDestroy) {
    stream.destroy(error);
  } else if (error) {
    noteError(stream, error);
    if (isInsideCall) nextTick(emitError, stream, error);
    else emitError(stream, error);
  }
}

/** @type {(stream: any, reason: unknown, callback: unknown) => void} */
function close(stream, reason, callback) {
  let isDone = false;
  /** @param {unknown} error */
  function conclude(error) {
    if (isDone) return;
    isDone = true;
    if (error) noteError(stream, error);
    if (stream._readableState) stream._readableState.closed = true;
    if (stream._writableState) stream._writableState.closed = true;
    if (typeof callback === 'function') callback(error);
    nextTick(emitClose, stream, error);
  }
  try {
    stream._destroy(reason || null, conclude);
  } catch (error) {
    conclude(error);
  }
}

/** @type {Methods} */
const sharedMethods = {
  destroy(reason, callback) {
    const reading = this._readableState;
    const writing = this._writableState;
    if (writing?.destroyed || reading?.destroyed) {
      if (typeof callback === 'function') callback();
      return this;
    }
    if (reason) noteError(this, reason);
    if (reading) reading.destroyed = true;
    if (writing) writing.destroyed = true;
    if ((writing ?? reading)?.constructed !== false) close(this, reason, callback);
    else putOff.set(this, (/** @type {unknown} */ error) => close(this, bothErrors(error, reason), callback));
    return this;
  },

  _undestroy() {
    for (const field of ['closed', 'closeEmitted', 'destroyed', 'errorEmitted']) mark(this, field, false);
    mark(this, 'constructed', true);
    mark(this, 'errored', null);
    const { _readableState: reading, _writableState: writing } = this;
    if (reading) {
      reading.reading = false;
      reading.ended = reading.endEmitted = reading.readable === false;
    }
    if (writing) {
      writing.finalCalled = writing.prefinished = false;
      writing.ended = writing.ending = writing.finished = writing.writable === false;
    }
  },

  _destroy(error, done) {
    done(error);
  },

  [EventEmitter.captureRejectionSymbol](error) {
    this.destroy(error);
  },
};

/** Old packages keep flags of their own under such names as `closed`, and an error would stop them. */
function ignoreAssignment() {}

/**
 * Gives a stream class the shared methods, its own, and the accessors of `views`, which are not enumerable.
 * @param {Function} Class
 * @param {Methods} methods
 * @param {object} views
 */
function defineStream(Class, methods, views) {
  inherit(Class, Stream);
  Object.assign(Class.prototype, sharedMethods, methods);
  for (const [name, { get, set }] of Object.entries(Object.getOwnPropertyDescriptors(views))) {
    Object.defineProperty(Class.prototype, name, { get, set: set ?? ignoreAssignment, configurable: true });
  }
}

module.exports = {
  SideState,
  Stream,
  defineStream,
  destroy: sharedMethods.destroy,
  fail,
  getDefaultHighWaterMark,
  inherit,
  noteError,
  reserveEvents,
  setDefaultHighWaterMark,
  start,
};
