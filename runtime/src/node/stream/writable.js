'use strict';
// `Writable`.

const { Buffer } = require('buffer');
const { TEXT_OR_VIEW, requireEncoding } = require('host/encodings');
const { Queue } = require('host/queue');
const {
  SideState,
  callOnce,
  defineStream,
  fail,
  multipleCallback,
  notImplemented,
} = require('node/stream/lifecycle');
const { retire, start } = require('node/stream/lifecycle');
const { codedError, invalidType } = require('host/validate');
const { nextTick } = require('host/loop');

const afterDestroy = (name) =>
  codedError(Error, 'ERR_STREAM_DESTROYED', `Cannot call ${name} after a stream was destroyed`);

class WritableState extends SideState {
  #stream;
  #isInside = false;
  #isFinishing = false;
  // The writes that are over, but whose callbacks have not run.
  #unreported = [];
  queue = new Queue();
  onFinish = [];
  writing = false;
  corked = 0;
  needDrain = false;
  finished = false;

  constructor(stream, options) {
    super(options, 'writable');
    this.#stream = stream;
    this.decodeStrings = options?.decodeStrings !== false;
  }

  get isOpen() {
    return !this.destroyed && !this.errored && !this.ended;
  }

  /** Does whatever the state calls for: writes, refusals or the finish. */
  proceed() {
    if (this.#isInside) return;
    while (
      !this.writing &&
      !this.destroyed &&
      !this.errored &&
      this.constructed &&
      !this.corked &&
      this.queue.length > 0
    ) {
      this.#send(this.#stream._writev && this.queue.length > 1 ? this.queue.takeAll() : [this.queue.shift()]);
    }
    if (this.writing || this.#unreported.length > 0 || this.finished) return;
    if (this.destroyed || this.errored) this.#refuseRest();
    else if (this.ended && this.constructed && this.queue.length === 0 && !this.#isFinishing) this.#finish();
  }

  #send(writes) {
    const stream = this.#stream;
    let isOver = false;
    const done = (error) => {
      if (isOver) return fail(stream, multipleCallback());
      isOver = true;
      this.writing = false;
      if (error) this.errored ??= error;
      for (const write of writes) {
        write.error = error;
        this.length -= write.size;
        this.#unreported.push(write);
      }
      if (!this.#isInside) {
        this.proceed();
        this.#report();
      } else if (this.#unreported.length === writes.length) {
        const hasNews = error || this.needDrain || writes.some((write) => write.callback);
        if (hasNews) nextTick(() => this.#report());
        else this.#unreported.length = 0;
      }
    };
    this.writing = this.#isInside = true;
    try {
      if (writes.length > 1)
        stream._writev(
          writes.map(({ chunk, encoding }) => ({ chunk, encoding })),
          done,
        );
      else stream._write(writes[0].chunk, writes[0].encoding, done);
    } finally {
      this.#isInside = false;
    }
  }

  #report() {
    if (this.needDrain && this.length === 0 && this.isOpen) {
      this.needDrain = false;
      const writes = this.#unreported.splice(0);
      this.#stream.emit('drain');
      this.#tell(writes);
    } else {
      this.#tell(this.#unreported.splice(0));
    }
    this.proceed();
  }

  #tell(writes) {
    for (const { callback, error } of writes) {
      callback?.(error ?? null);
      if (!error) continue;
      this.#refuseRest();
      fail(this.#stream, error);
    }
  }

  #refuseRest() {
    for (const { callback, size } of this.queue.takeAll()) {
      this.length -= size;
      callback?.(this.errored ?? afterDestroy('write'));
    }
    for (const callback of this.onFinish.splice(0)) callback(this.errored ?? afterDestroy('end'));
  }

  #finish() {
    const stream = this.#stream;
    this.#isFinishing = true;
    callOnce(stream, stream._final ?? ((done) => done()), [], (error) => {
      if (error) return fail(stream, error);
      stream.emit('prefinish');
      nextTick(() => {
        if (this.errored || this.closeEmitted) return;
        this.finished = true;
        for (const callback of this.onFinish.splice(0)) callback(null);
        stream.emit('finish');
        retire(stream);
      });
    });
  }
}

function Writable(options) {
  if (!(this instanceof Writable) && !(this?._readableState && this.write)) return new Writable(options);
  this._writableState = new WritableState(this, options);
  start(this, options, ['write', 'writev', 'final']);
}

const methods = {
  _write(chunk, encoding, done) {
    if (!this._writev) throw notImplemented('_write');
    this._writev([{ chunk, encoding }], done);
  },

  write(given, givenEncoding, givenCallback) {
    const state = this._writableState;
    const callback =
      typeof givenEncoding === 'function'
        ? givenEncoding
        : typeof givenCallback === 'function'
          ? givenCallback
          : undefined;
    let [chunk, encoding] = [given, (typeof givenEncoding === 'string' && givenEncoding) || state.defaultEncoding];
    if (encoding !== 'buffer') requireEncoding(encoding);
    if (chunk === null) throw codedError(TypeError, 'ERR_STREAM_NULL_VALUES', 'May not write null values to stream');
    if (!state.objectMode && (typeof chunk !== 'string' || state.decodeStrings)) {
      if (typeof chunk === 'string') chunk = Buffer.from(chunk, encoding);
      else if (!ArrayBuffer.isView(chunk)) throw invalidType('chunk', TEXT_OR_VIEW, chunk);
      else if (!(chunk instanceof Buffer)) chunk = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength);
      encoding = 'buffer';
    }
    if (state.ended || state.destroyed) {
      const error = state.ended
        ? codedError(Error, 'ERR_STREAM_WRITE_AFTER_END', 'write after end')
        : afterDestroy('write');
      if (callback) nextTick(callback, error);
      fail(this, error);
      return false;
    }
    const size = state.objectMode ? 1 : chunk.length;
    state.length += size;
    state.queue.push({ chunk, encoding, callback, size, error: undefined });
    state.proceed();
    const hasRoom = state.length < state.highWaterMark || state.length === 0;
    if (!hasRoom) state.needDrain = true;
    return hasRoom && !state.errored && !state.destroyed;
  },

  end(...args) {
    const state = this._writableState;
    const callback = args.find((argument) => typeof argument === 'function');
    const [chunk, encoding] = args.map((argument) => (argument === callback ? undefined : argument));
    if (chunk !== undefined && chunk !== null) this.write(chunk, encoding);
    if (callback && state.finished) {
      nextTick(
        callback,
        codedError(Error, 'ERR_STREAM_ALREADY_FINISHED', 'Cannot call end after a stream was finished'),
      );
    } else if (callback && state.destroyed) {
      nextTick(callback, state.errored ?? afterDestroy('end'));
    } else if (callback) {
      state.onFinish.push(callback);
    }
    state.corked = 0;
    state.ended = true;
    state.proceed();
    return this;
  },

  cork() {
    this._writableState.corked++;
  },

  uncork() {
    const state = this._writableState;
    if (state.corked > 0 && --state.corked === 0) state.proceed();
  },

  setDefaultEncoding(encoding) {
    this._writableState.defaultEncoding = requireEncoding(encoding);
    return this;
  },
};

defineStream(Writable, methods, '_writableState', {
  writable: 'isOpen',
  writableCorked: 'corked',
  writableEnded: 'ended',
  writableFinished: 'finished',
  writableHighWaterMark: 'highWaterMark',
  writableLength: 'length',
  writableNeedDrain: 'needDrain',
  writableObjectMode: 'objectMode',
});

// A duplex stream inherits from `Readable`, but counts as a `Writable` too.
Object.defineProperty(Writable, Symbol.hasInstance, {
  value(object) {
    const inherits = Function.prototype[Symbol.hasInstance].call(this, object);
    return inherits || (this === Writable && object?._writableState instanceof WritableState);
  },
});

module.exports = { Writable, WritableState };
