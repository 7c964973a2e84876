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
  // Whether `_read` is on the stack, or has never been called. What is pushed then is queued, not emitted.
  sync = true;
  buffer = new Queue();
  pipes = new Map();
  flowing = null;
  reading = false;
  endEmitted = false;
  dataEmitted = false;
  // Whether the reader has run short, so that the next chunk is worth a `readable` event.
  needReadable = false;
  // Whether that event is on its way.
  emittedReadable = false;
  // This outlasts the last `readable` listener by a tick, so that one which adds itself again waits for new data.
  readableListening = false;
  #isFilling = false;
  #isResuming = false;
  // Whether the script itself has paused it. A `readable` listener only holds up the flow.
  isPausedByScript = null;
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
    if (this.flowing && this.length === 0 && !this.sync && this.#stream.listenerCount('data') > 0) {
      this.emitData(chunk);
      return;
    }
    this.length += this.objectMode ? 1 : chunk.length;
    if (isAtFront) this.buffer.unshift(chunk);
    else this.buffer.push(chunk);
    if (this.needReadable) this.announceSoon();
  }

  end() {
    if (this.ended) return;
    const rest = this.decoder?.end();
    if (rest) {
      this.length += this.objectMode ? 1 : rest.length;
      this.buffer.push(rest);
    }
    this.ended = true;
    if (this.sync) {
      this.announceSoon();
    } else {
      this.needReadable = false;
      this.emittedReadable = true;
      this.#announce();
    }
  }

  announceSoon() {
    this.needReadable = false;
    if (this.emittedReadable) return;
    this.emittedReadable = true;
    nextTick(() => this.#announce());
  }

  #announce() {
    if (!this.isBroken && (this.length > 0 || this.ended)) {
      this.#stream.emit('readable');
      this.emittedReadable = false;
    }
    this.needReadable = !this.flowing && !this.ended && this.length <= this.highWaterMark;
    this.#flow();
  }

  #flow() {
    while (this.flowing && this.#stream.read() !== null);
  }

  flowSoon() {
    if (this.#isResuming) return;
    this.#isResuming = true;
    nextTick(() => {
      if (!this.reading) this.#stream.read(0);
      this.#isResuming = false;
      this.#stream.emit('resume');
      this.#flow();
      if (this.flowing && !this.reading) this.#stream.read(0);
    });
  }

  /** Settles how it flows, now that a `readable` listener has gone. */
  reviewListeners() {
    const stream = this.#stream;
    this.readableListening = stream.listenerCount('readable') > 0;
    if (this.#isResuming && this.isPausedByScript === false) this.flowing = true;
    else if (stream.listenerCount('data') > 0) stream.resume();
    else if (!this.readableListening) this.flowing = null;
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

  /** How much a read of `wanted` would take now. */
  available(wanted) {
    if (this.length === 0 || wanted <= 0) return 0;
    if (this.objectMode) return 1;
    if (Number.isNaN(wanted)) return this.flowing ? this.buffer.first.length : this.length;
    return wanted <= this.length ? wanted : this.ended ? this.length : 0;
  }

  askForMore() {
    if (this.reading || this.ended || !this.constructed) return;
    this.reading = this.sync = true;
    if (this.length === 0) this.needReadable = true;
    try {
      this.#stream._read(this.highWaterMark);
    } catch (error) {
      fail(this.#stream, error);
    }
    this.sync = false;
  }

  /** Reads ahead in the next tick, until the buffer is full or a read adds nothing. */
  fillSoon() {
    if (this.#isFilling || this.reading || !this.constructed) return;
    this.#isFilling = true;
    nextTick(() => {
      const hasGap = () => this.length < this.highWaterMark || (this.flowing && this.length === 0);
      while (!this.ended && !this.reading && hasGap()) {
        const before = this.length;
        this.#stream.read(0);
        if (this.length === before) break;
      }
      this.#isFilling = false;
    });
  }

  /** Goes on after `_construct`. */
  proceed() {
    if (this.needReadable) this.fillSoon();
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
  if (!isAtFront || chunk === null) state.reading = false;
  if (chunk === null) {
    state.end();
    return false;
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
  state.fillSoon();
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

  read(given) {
    const state = this._readableState;
    if (state.isBroken) return null;
    const wanted = given === undefined || Number.isInteger(given) ? (given ?? NaN) : Number.parseInt(given, 10);
    if (wanted > state.highWaterMark) state.highWaterMark = 2 ** Math.ceil(Math.log2(wanted));
    if (wanted !== 0) state.emittedReadable = false;
    if (wanted === 0 && state.needReadable && !state.hasRoom) {
      if (state.length === 0) state.finishSoon();
      else state.announceSoon();
      return null;
    }
    const wasSpent = state.ended && state.length === 0;
    if (state.needReadable || state.length === 0 || state.length - state.available(wanted) < state.highWaterMark) {
      state.askForMore();
    }
    const size = state.available(wanted);
    const chunk = size > 0 ? state.take(size) : null;
    if (size === 0) state.needReadable = state.length <= state.highWaterMark;
    if (state.length === 0 && !state.ended) state.needReadable = true;
    // A reader that got just what it asked for learns of the end from its next read.
    else if (state.length === 0 && (wasSpent || size !== wanted)) state.finishSoon();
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
    if (name === 'data') {
      state.readableListening ||= this.listenerCount('readable') > 0;
      if (state.flowing !== false) this.resume();
    } else if (name === 'readable' && !state.endEmitted && !state.readableListening) {
      state.readableListening = state.needReadable = true;
      state.flowing = state.emittedReadable = false;
      if (state.length > 0) state.announceSoon();
      else if (!state.reading) nextTick(() => this.read(0));
    }
    return this;
  },

  removeListener(name, listener) {
    Stream.prototype.removeListener.call(this, name, listener);
    if (name === 'readable') nextTick(() => this._readableState.reviewListeners());
    return this;
  },

  removeAllListeners(...names) {
    Stream.prototype.removeAllListeners.apply(this, names);
    if (names[0] === 'readable' || names[0] === undefined) nextTick(() => this._readableState.reviewListeners());
    return this;
  },

  pause() {
    const state = this._readableState;
    if (state.destroyed) return this;
    if (state.flowing !== false) {
      state.flowing = false;
      this.emit('pause');
    }
    state.isPausedByScript = true;
    return this;
  },

  resume() {
    const state = this._readableState;
    if (state.destroyed) return this;
    if (!state.flowing) {
      state.flowing = !state.readableListening;
      state.flowSoon();
    }
    state.isPausedByScript = false;
    return this;
  },

  isPaused() {
    return this._readableState.isPausedByScript === true || this._readableState.flowing === false;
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
    if (destination.writableNeedDrain === true) pipes.get(destination)?.wait();
    else if (!this._readableState.flowing) resume();
    return destination;
  },

  unpipe(only) {
    const { pipes } = this._readableState;
    for (const [destination, link] of pipes) {
      if (only && destination !== only) continue;
      link.undo();
      pipes.delete(destination);
      if (pipes.size === 0) this.pause();
      // Those who still listen were held up only by this destination.
      const wasLastToWait = link.isWaiting() && !pipes.values().some((other) => other.isWaiting());
      if (wasLastToWait && this.listenerCount('data') > 0) this.resume();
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
