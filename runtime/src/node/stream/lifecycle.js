'use strict';
// What readable and writable streams share: their base class, and how they start and are destroyed.

const EventEmitter = require('events');
const { AbortError, checkSignal, codedError, invalidValue } = require('host/validate');
const { nextTick } = require('host/loop');

// Streams are functions, not classes, because packages inherit from them with `Readable.call(this)`.
function Stream(options) {
  EventEmitter.call(this, options);
}

function inherit(Child, Parent) {
  Object.setPrototypeOf(Child.prototype, Parent.prototype);
  Object.setPrototypeOf(Child, Parent);
}

inherit(Stream, EventEmitter);

/** The state of one side of a stream. `side` is `readable` or `writable`. */
class SideState {
  length = 0;
  ended = false;
  constructed = true;
  destroyed = false;
  closed = false;
  closeEmitted = false;
  errored = null;
  errorEmitted = false;

  constructor(options, side) {
    this.objectMode = Boolean(options?.objectMode || options?.[`${side}ObjectMode`]);
    const mark = options?.highWaterMark ?? options?.[`${side}HighWaterMark`] ?? (this.objectMode ? 16 : 16384);
    if (!Number.isInteger(mark) || mark < 0) throw invalidValue('options.highWaterMark', mark);
    this.highWaterMark = mark;
    this.defaultEncoding = options?.defaultEncoding || 'utf8';
    this.autoDestroy = options?.autoDestroy !== false;
    this.emitClose = options?.emitClose !== false;
  }
}

const anyState = (stream) => stream._readableState ?? stream._writableState;

function mark(stream, changes) {
  for (const state of [stream._readableState, stream._writableState]) if (state) Object.assign(state, changes);
}

const CONSTRUCTED = Symbol('constructed');

/** Takes the methods that `options` gives for `hooks`, and runs `_construct`. */
function start(stream, options, hooks) {
  Stream.call(stream, options);
  for (const name of [...hooks, 'construct', 'destroy']) {
    if (typeof options?.[name] === 'function') stream[`_${name}`] = options[name];
  }
  if (options?.signal) addAbortSignal(options.signal, stream);
  if (typeof stream._construct !== 'function') return;
  mark(stream, { constructed: false });
  nextTick(callOnce, stream, stream._construct, [], (error) => {
    if (error) fail(stream, error);
    nextTick(() => {
      mark(stream, { constructed: true });
      stream.emit(CONSTRUCTED);
      stream._writableState?.proceed();
      stream._readableState?.proceed();
    });
  });
}

const multipleCallback = () => codedError(Error, 'ERR_MULTIPLE_CALLBACK', 'Callback called multiple times');
const notImplemented = (name) =>
  codedError(Error, 'ERR_METHOD_NOT_IMPLEMENTED', `The ${name}() method is not implemented`);
const prematureClose = () => codedError(Error, 'ERR_STREAM_PREMATURE_CLOSE', 'Premature close');

/** Calls a hook that takes a callback. `done` runs once, with what it reports or throws. */
function callOnce(stream, hook, args, done) {
  let isDone = false;
  function callback(error) {
    if (isDone) return;
    isDone = true;
    done(error);
  }
  try {
    hook.call(stream, ...args, callback);
  } catch (error) {
    callback(error);
  }
}

function emitError(stream, error) {
  if (anyState(stream).errorEmitted) return;
  mark(stream, { errorEmitted: true });
  stream.emit('error', error);
}

function fail(stream, error) {
  const state = anyState(stream);
  if (state.destroyed) return;
  if (state.autoDestroy) return void stream.destroy(error);
  mark(stream, { errored: state.errored ?? error });
  nextTick(emitError, stream, error);
}

/** Destroys a stream when both its sides are done. */
function retire(stream) {
  const { _readableState: reading, _writableState: writing } = stream;
  if (anyState(stream).autoDestroy && (!reading || reading.endEmitted) && (!writing || writing.finished))
    stream.destroy();
}

const methods = {
  destroy(reason, callback) {
    const state = anyState(this);
    if (state.destroyed) {
      if (typeof callback === 'function') callback();
      return this;
    }
    mark(this, { destroyed: true, errored: state.errored ?? (reason || null) });
    if (this._writableState) nextTick(() => this._writableState.proceed());
    const close = () =>
      callOnce(this, this._destroy, [reason || null], (error) => {
        mark(this, { closed: true, errored: state.errored ?? (error || null) });
        if (typeof callback === 'function') callback(error);
        nextTick(() => {
          if (error) emitError(this, error);
          mark(this, { closeEmitted: true });
          if (state.emitClose) this.emit('close');
        });
      });
    if (state.constructed) close();
    else this.once(CONSTRUCTED, close);
    return this;
  },

  _destroy(error, done) {
    done(error);
  },

  get destroyed() {
    return anyState(this)?.destroyed ?? false;
  },

  set destroyed(destroyed) {
    mark(this, { destroyed });
  },

  get closed() {
    return anyState(this)?.closed ?? false;
  },

  get errored() {
    return anyState(this)?.errored ?? null;
  },
};

/** Gives a stream class the shared methods, its own, and a getter for each field of its state that `views` names. */
function defineStream(Class, own, stateName, views) {
  inherit(Class, Stream);
  for (const source of [methods, own])
    Object.defineProperties(Class.prototype, Object.getOwnPropertyDescriptors(source));
  for (const [name, field] of Object.entries(views)) {
    const accessors = {
      get() {
        return this[stateName]?.[field];
      },
      // Old packages assign to `readable` and `writable`, which follow from the state.
      set() {},
    };
    Object.defineProperty(Class.prototype, name, { ...accessors, configurable: true });
  }
}

function addAbortSignal(signal, stream) {
  checkSignal(signal ?? null, 'signal');
  const abort = () => stream.destroy(new AbortError(signal));
  if (signal.aborted) {
    abort();
  } else {
    signal.addEventListener('abort', abort, { once: true });
    stream.once('close', () => signal.removeEventListener('abort', abort));
  }
  return stream;
}

/** Sends a stream's data into `destination`, at the pace of the slower. It gives a function that undoes that. */
function connect(source, destination, options, onEnd) {
  let isWaiting = false;
  let isUndone = false;
  // The write that fills the destination may also have ended the link, and then no `drain` would be heard.
  function wait() {
    if (isUndone) return;
    isWaiting = true;
    source.pause?.();
  }
  const listeners = [
    [source, 'data', (chunk) => destination.write(chunk) === false && wait()],
    [source, 'end', onEnd],
    [destination, 'drain', () => isWaiting && ((isWaiting = false), options.resume())],
    [destination, 'close', options.stop],
    [destination, 'finish', options.stop],
    [destination, EventEmitter.errorMonitor, options.stop],
  ];
  for (const [emitter, name, listener] of listeners) emitter.on(name, listener);
  return {
    isWaiting: () => isWaiting,
    wait,
    undo() {
      isUndone = true;
      for (const [emitter, name, listener] of listeners) emitter.removeListener(name, listener);
    },
  };
}

// This serves streams of the oldest kind, which only emit `data` and `end`.
Stream.prototype.pipe = function (destination, options) {
  const link = connect(this, destination, { resume: () => this.resume?.(), stop: () => link.undo() }, () => {
    link.undo();
    if (options?.end !== false && !isStandardOutput(destination)) destination.end();
  });
  destination.emit('pipe', this);
  return destination;
};

const isStandardOutput = (stream) => stream._isStdio === true;

module.exports = {
  SideState,
  Stream,
  addAbortSignal,
  callOnce,
  connect,
  defineStream,
  fail,
  inherit,
  isStandardOutput,
  multipleCallback,
  notImplemented,
  prematureClose,
  retire,
  start,
};
