'use strict';
// `Readable`.

const { Buffer } = require('buffer');
const { Queue } = require('host/queue');
const { SideState, Stream, connect, defineStream, fail, isStandardOutput } = require('node/stream/lifecycle');
const { notImplemented, prematureClose, retire, start } = require('node/stream/lifecycle');
const { codedError, invalidType } = require('host/validate');
const { nextTick } = require('host/loop');

class ReadableState extends SideState {
  #stream;
  #isScheduled = false;
  // Whether `_read` is on the stack, or has never been called. What is pushed then is queued, not emitted.
  #isInside = true;
  buffer = new Queue();
  pipes = new Map();
  flowing = null;
  reading = false;
  endEmitted = false;
  dataEmitted = false;
  // Whether a `readable` event is owed.
  hasNews = false;
  decoder = null;
  encoding = null;

  constructor(stream, options) {
    super(options, 'readable');
    this.#stream = stream;
    if (options?.encoding) this.decodeAs(options.encoding);
  }

  get isBroken() {
    return this.destroyed || this.errored !== null;
  }

  get isOpen() {
    return !this.isBroken && !this.endEmitted;
  }

  get isAborted() {
    return this.isBroken && !this.endEmitted;
  }

  get hasRoom() {
    return !this.ended && (this.length < this.highWaterMark || this.length === 0);
  }

  decodeAs(encoding) {
    this.decoder = new (require('string_decoder').StringDecoder)(encoding);
    this.encoding = this.decoder.encoding;
    if (this.objectMode) return;
    const text = this.buffer
      .takeAll()
      .map((chunk) => this.decoder.write(chunk))
      .join('');
    this.length = text.length;
    if (text) this.buffer.push(text);
  }

  add(chunk, isAtFront) {
    if (this.flowing && this.length === 0 && !this.#isInside && this.#stream.listenerCount('data') > 0) {
      this.emitData(chunk);
      return;
    }
    this.length += this.objectMode ? 1 : chunk.length;
    if (isAtFront) this.buffer.unshift(chunk);
    else this.buffer.push(chunk);
    this.hasNews = true;
  }

  end() {
    const rest = this.ended || this.decoder?.end();
    if (typeof rest === 'string' && rest) this.add(rest);
    this.ended = this.hasNews = true;
  }

  emitData(chunk) {
    this.dataEmitted = true;
    this.#stream.emit('data', chunk);
  }

  /** Takes `size` bytes or characters, which are there, or one object. */
  take(size) {
    this.length -= size;
    if (this.objectMode || this.buffer.first.length === size) return this.buffer.shift();
    const parts = [];
    for (let left = size; left > 0; left -= parts.at(-1).length) {
      const { first } = this.buffer;
      if (first.length > left) this.buffer.first = first.slice(left);
      parts.push(first.length > left ? first.slice(0, left) : this.buffer.shift());
    }
    return parts.length === 1 ? parts[0] : this.decoder ? parts.join('') : Buffer.concat(parts);
  }

  askForMore() {
    if (this.reading || this.ended || this.isBroken || !this.constructed) return;
    this.reading = this.#isInside = true;
    try {
      this.#stream._read(this.highWaterMark);
    } catch (error) {
      fail(this.#stream, error);
    }
    this.#isInside = false;
  }

  /** Arranges to do, in the next tick, whatever the state then calls for. */
  proceed() {
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    nextTick(() => {
      this.#isScheduled = false;
      this.#advance();
    });
  }

  #advance() {
    const stream = this.#stream;
    const isListening = stream.listenerCount('readable') > 0;
    if (this.hasNews && isListening && this.isOpen && (this.length > 0 || this.ended)) {
      this.hasNews = false;
      stream.emit('readable');
    }
    while (this.flowing && stream.read() !== null);
    if (this.flowing === null && !isListening && !this.dataEmitted && this.length === 0) return;
    for (let before = -1; this.hasRoom && this.length !== before; this.askForMore()) before = this.length;
  }

  finishSoon() {
    nextTick(() => {
      if (this.endEmitted || this.length > 0 || this.errored || this.closeEmitted) return;
      const stream = this.#stream;
      this.endEmitted = true;
      stream.emit('end');
      if (stream.allowHalfOpen === false && stream.writable) nextTick(() => stream.writable && stream.end());
      else retire(stream);
    });
  }
}

function Readable(options) {
  if (!(this instanceof Readable)) return new Readable(options);
  this._readableState = new ReadableState(this, options);
  start(this, options, ['read']);
}

function accept(stream, given, encoding, isAtFront) {
  const state = stream._readableState;
  let chunk = given;
  if (!isAtFront) state.reading = false;
  if (chunk === null) {
    state.end();
  } else if (isAtFront ? state.endEmitted : state.ended) {
    const [code, what] = isAtFront
      ? ['UNSHIFT_AFTER_END_EVENT', 'unshift() after end event']
      : ['PUSH_AFTER_EOF', 'push() after EOF'];
    fail(stream, codedError(Error, `ERR_STREAM_${code}`, `stream.${what}`));
  } else if (state.isBroken) {
    return false;
  } else if (state.objectMode) {
    state.add(chunk, isAtFront);
  } else if (chunk !== undefined) {
    if (typeof chunk === 'string') {
      if ((encoding || state.defaultEncoding) !== state.encoding)
        chunk = Buffer.from(chunk, encoding || state.defaultEncoding);
    } else if (!ArrayBuffer.isView(chunk)) {
      fail(stream, invalidType('chunk', 'of type string or an instance of Buffer, TypedArray, or DataView', chunk));
      return false;
    } else if (!(chunk instanceof Buffer)) {
      chunk = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength);
    }
    if (state.decoder) chunk = state.decoder.write(chunk);
    if (chunk.length > 0) state.add(chunk, isAtFront);
  }
  state.proceed();
  return state.hasRoom;
}

async function* iterate(stream, options) {
  const state = stream._readableState;
  let wake;
  const events = ['readable', 'end', 'error', 'close'];
  const listener = () => wake?.();
  for (const name of events) stream.on(name, listener);
  try {
    for (;;) {
      const chunk = stream.read();
      if (chunk !== null) yield chunk;
      else if (state.errored) throw state.errored;
      else if (state.endEmitted) return;
      else if (state.closeEmitted) throw prematureClose();
      else await new Promise((resolve) => (wake = resolve));
    }
  } finally {
    const destroys = options?.destroyOnReturn !== false;
    // An error that has been thrown here must not also count as unhandled.
    for (const name of events) if (name !== 'error' || !(destroys || state.errored)) stream.off(name, listener);
    if (destroys && !state.endEmitted) stream.destroy();
  }
}

const methods = {
  _read() {
    throw notImplemented('_read');
  },

  push(chunk, encoding) {
    return accept(this, chunk, encoding, false);
  },

  unshift(chunk, encoding) {
    return accept(this, chunk, encoding, true);
  },

  read(wanted) {
    const state = this._readableState;
    if (state.isBroken) return null;
    if (!state.objectMode && wanted > state.highWaterMark) state.highWaterMark = Math.ceil(wanted);
    const available = () => {
      if (state.length === 0 || wanted <= 0) return 0;
      if (state.objectMode) return 1;
      if (!(wanted >= 1)) return state.flowing ? state.buffer.first.length : state.length;
      return wanted <= state.length ? Math.floor(wanted) : state.ended ? state.length : 0;
    };
    if (state.length === 0 || state.length - available() < state.highWaterMark) state.askForMore();
    const size = available();
    const chunk = size > 0 ? state.take(size) : null;
    if (state.length === 0 && state.ended) state.finishSoon();
    if (size > 0) state.emitData(chunk);
    return chunk;
  },

  setEncoding(encoding) {
    this._readableState.decodeAs(encoding);
    return this;
  },

  on(name, listener) {
    Stream.prototype.on.call(this, name, listener);
    const state = this._readableState;
    if (name === 'data' && state.flowing !== false) this.resume();
    if (name === 'readable') {
      state.flowing = false;
      state.hasNews = true;
      state.proceed();
    }
    return this;
  },

  removeListener(name, listener) {
    Stream.prototype.removeListener.call(this, name, listener);
    if (name === 'readable' && this.listenerCount('readable') === 0) {
      this._readableState.flowing = null;
      if (this.listenerCount('data') > 0) this.resume();
    }
    return this;
  },

  pause() {
    if (this._readableState.flowing !== false) {
      this._readableState.flowing = false;
      this.emit('pause');
    }
    return this;
  },

  resume() {
    const state = this._readableState;
    if (!state.flowing && this.listenerCount('readable') === 0) {
      state.flowing = true;
      nextTick(() => this.emit('resume'));
      state.proceed();
    }
    return this;
  },

  isPaused() {
    return this._readableState.flowing === false;
  },

  pipe(destination, options) {
    const { pipes, endEmitted } = this._readableState;
    const resume = () => pipes.values().some((link) => link.isWaiting()) || this.resume();
    const onEnd = () =>
      options?.end === false || isStandardOutput(destination) ? this.unpipe(destination) : destination.end();
    pipes.get(destination)?.undo();
    pipes.set(destination, connect(this, destination, { resume, stop: () => this.unpipe(destination) }, onEnd));
    if (endEmitted) nextTick(onEnd);
    destination.emit('pipe', this);
    resume();
    return destination;
  },

  unpipe(only) {
    const { pipes } = this._readableState;
    for (const [destination, link] of pipes) {
      if (only && destination !== only) continue;
      link.undo();
      pipes.delete(destination);
      if (pipes.size === 0) this.pause();
      else if (link.isWaiting() && !pipes.values().some((other) => other.isWaiting())) this.resume();
      destination.emit('unpipe', this);
    }
    return this;
  },

  iterator(options) {
    return iterate(this, options);
  },

  [Symbol.asyncIterator]() {
    return iterate(this);
  },
};

methods.addListener = methods.on;
methods.off = methods.removeListener;

// The helpers that treat a stream as a series, and `from`, are loaded when they are first called.
for (const name of [
  'map',
  'filter',
  'flatMap',
  'take',
  'drop',
  'forEach',
  'toArray',
  'reduce',
  'find',
  'some',
  'every',
]) {
  methods[name] = function (...args) {
    return require('node/stream/series')[name](this, ...args);
  };
}

defineStream(Readable, methods, '_readableState', {
  readable: 'isOpen',
  readableAborted: 'isAborted',
  readableDidRead: 'dataEmitted',
  readableEncoding: 'encoding',
  readableEnded: 'endEmitted',
  readableFlowing: 'flowing',
  readableHighWaterMark: 'highWaterMark',
  readableLength: 'length',
  readableObjectMode: 'objectMode',
});

Object.assign(Readable, {
  from: (iterable, options) => require('node/stream/series').from(iterable, options),
  fromWeb: (stream, options) => Readable.from(stream, { objectMode: false, ...options }),
  toWeb: (stream) => require('web/streams/readable_stream').ReadableStream.from(stream),
});

module.exports = { Readable, ReadableState };
