'use strict';
// The streams that have two sides: `Duplex`, `Transform` and `PassThrough`.

const { callOnce, inherit, notImplemented, start } = require('node/stream/lifecycle');
const { Readable, ReadableState } = require('node/stream/readable');
const { Writable, WritableState } = require('node/stream/writable');

function Duplex(options) {
  if (!(this instanceof Duplex)) return new Duplex(options);
  this._readableState = new ReadableState(this, options);
  this._writableState = new WritableState(this, options);
  this.allowHalfOpen = options?.allowHalfOpen !== false;
  if (options?.readable === false) Object.assign(this._readableState, { ended: true, endEmitted: true });
  if (options?.writable === false) Object.assign(this._writableState, { ended: true, finished: true });
  start(this, options, ['read', 'write', 'writev', 'final']);
}

inherit(Duplex, Readable);
for (const [name, member] of Object.entries(Object.getOwnPropertyDescriptors(Writable.prototype))) {
  if (!Object.hasOwn(Readable.prototype, name)) Object.defineProperty(Duplex.prototype, name, member);
}

// The callback of the write that waits for the reader to catch up.
const HELD_WRITE = Symbol('held write');

function Transform(options) {
  if (!(this instanceof Transform)) return new Transform(options);
  Duplex.call(this, options);
  // Its chunks come from writes, never from inside `_read`.
  this._readableState.sync = false;
  if (typeof options?.transform === 'function') this._transform = options.transform;
  if (typeof options?.flush === 'function') this._flush = options.flush;
  // A subclass with a `_final` of its own still has to flush and end.
  this.once(
    'prefinish',
    () => this._final === flush || callOnce(this, flush, [], (error) => error && this.destroy(error)),
  );
}

function flush(done) {
  const end = (error, data) => {
    if (error) return done(error);
    if (data !== undefined && data !== null) this.push(data);
    this.push(null);
    done();
  };
  if (typeof this._flush === 'function') this._flush(end);
  else end();
}

inherit(Transform, Duplex);
Object.assign(Transform.prototype, {
  _final: flush,

  _transform() {
    throw notImplemented('_transform');
  },

  _write(chunk, encoding, done) {
    const state = this._readableState;
    const before = state.length;
    this._transform(chunk, encoding, (error, data) => {
      if (error) return done(error);
      if (data !== undefined && data !== null) this.push(data);
      if (this._writableState.ended || state.ended || state.length === before || state.hasRoom) done();
      else this[HELD_WRITE] = done;
    });
  },

  _read() {
    const done = this[HELD_WRITE];
    if (!done) return;
    this[HELD_WRITE] = undefined;
    done();
  },
});

function PassThrough(options) {
  if (!(this instanceof PassThrough)) return new PassThrough(options);
  Transform.call(this, options);
}

inherit(PassThrough, Transform);
PassThrough.prototype._transform = (chunk, _encoding, done) => done(null, chunk);

module.exports = { Duplex, PassThrough, Transform };
