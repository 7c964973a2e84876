// @ts-check
'use strict';
// `Readable`. Pipes, iteration, the operators and the bridges are loaded when they are first called.

const { Buffer } = require('buffer');
const { TEXT_OR_VIEW } = require('host/encodings');
const { nextTick } = require('host/loop');
const { checkType, codedError, invalidType, outOfRange } = require('host/validate');
const { abortError, notImplemented } = require('node/stream/errors');
const { Stream, defineStream, fail, reserveEvents, start } = require('node/stream/lifecycle');
const { ReadableState, add, announceSoon, askForMore, available } = require('node/stream/readable_state');
const { beginReading, emitData, end, fillSoon, finishSoon } = require('node/stream/readable_state');
const { flowSoon, reviewListeners, take } = require('node/stream/readable_state');

/** @typedef {Record<string | symbol, (this: any, ...values: any[]) => any>} Methods */

const LARGEST_READ = 2 ** 30;

/**
 * @this {any}
 * @param {any} [options]
 * @returns {any}
 */
function Readable(options) {
  if (!(this instanceof Readable)) return Reflect.construct(Readable, [options]);
  const stream = /** @type {any} */ (this);
  reserveEvents(stream);
  stream._readableState = new ReadableState(options, stream, false);
  if (typeof options?.read === 'function') stream._read = options.read;
  start(stream, options, beginReading);
}

/** A view as a `Buffer`. Anything else fails the stream. @type {(stream: any, chunk: unknown) => any} */
function viewAsBuffer(stream, chunk) {
  if (ArrayBuffer.isView(chunk)) return Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength);
  fail(stream, invalidType('chunk', TEXT_OR_VIEW, chunk));
  return null;
}

/** @param {any} state */
const hasRoom = (state) => !state.ended && (state.length < state.highWaterMark || state.length === 0);

/** @type {Methods} */
const methods = {
  push(chunk, encoding) {
    const state = this._readableState;
    if (chunk === null) {
      end(this, state);
      return false;
    }
    let isDecoded = state.objectMode;
    if (!isDecoded) {
      if (typeof chunk === 'string') {
        isDecoded = (encoding || state.defaultEncoding) === state.encoding;
        if (!isDecoded) chunk = Buffer.from(chunk, encoding || state.defaultEncoding);
      } else if (!(chunk instanceof Buffer) && chunk !== undefined) {
        chunk = viewAsBuffer(this, chunk);
        if (chunk === null) return false;
      }
      if (chunk === undefined || chunk.length === 0) {
        state.reading = false;
        fillSoon(this, state);
        return hasRoom(state);
      }
    }
    if (state.ended) {
      fail(this, codedError(Error, 'ERR_STREAM_PUSH_AFTER_EOF', 'stream.push() after EOF'));
      return false;
    }
    if (state.destroyed || state.errored) return false;
    state.reading = false;
    if (state.decoder && (state.objectMode ? !encoding : !isDecoded)) chunk = state.decoder.write(chunk);
    if (state.objectMode || chunk.length > 0) add(this, state, chunk, false);
    else fillSoon(this, state);
    return !state.ended && (state.length < state.highWaterMark || state.length === 0);
  },

  unshift(chunk, encoding) {
    const state = this._readableState;
    if (chunk === null) {
      end(this, state);
      return false;
    }
    if (!state.objectMode) {
      if (typeof chunk === 'string') {
        if ((encoding || state.defaultEncoding) !== state.encoding) {
          chunk = Buffer.from(chunk, encoding || state.defaultEncoding);
          if (state.encoding) chunk = chunk.toString(state.encoding);
        }
      } else if (!(chunk instanceof Buffer) && chunk !== undefined) {
        chunk = viewAsBuffer(this, chunk);
        if (chunk === null) return false;
      }
      if (chunk === undefined || chunk.length === 0) return hasRoom(state);
    }
    if (state.endEmitted) {
      fail(this, codedError(Error, 'ERR_STREAM_UNSHIFT_AFTER_END_EVENT', 'stream.unshift() after end event'));
    } else if (state.destroyed || state.errored) {
      return false;
    } else {
      add(this, state, chunk, true);
    }
    return hasRoom(state);
  },

  isPaused() {
    return this._readableState.paused === true || this._readableState.flowing === false;
  },

  setEncoding(encoding) {
    const state = this._readableState;
    state.decoder = new (require('string_decoder').StringDecoder)(encoding);
    state.encoding = state.decoder.encoding;
    if (state.objectMode) return this;
    let text = '';
    for (const chunk of state.buffer.slice(state.bufferIndex)) text += state.decoder.write(chunk);
    state.buffer = text === '' ? [] : [text];
    state.bufferIndex = 0;
    state.length = text.length;
    return this;
  },

  read(given) {
    const state = this._readableState;
    let wanted = NaN;
    if (given !== undefined) {
      wanted = Number.isInteger(given) ? given : Number.parseInt(given, 10);
      if (wanted > state.highWaterMark) {
        if (wanted > LARGEST_READ) throw outOfRange('size', '<= 1GiB', wanted);
        state.highWaterMark = 2 ** (32 - Math.clz32(wanted - 1));
      }
    }
    if (wanted !== 0) {
      state.emittedReadable = false;
    } else if (state.needReadable && !hasRoom(state)) {
      if (state.length === 0) finishSoon(this, state);
      else announceSoon(this, state);
      return null;
    }
    if (state.ended) {
      if (state.length === 0) {
        finishSoon(this, state);
        return null;
      }
      if (available(state, wanted) === 0) return null;
    }
    let size = available(state, wanted);
    if (
      !(state.reading || state.ended || state.destroyed || state.errored || !state.constructed) &&
      (state.needReadable || state.length === 0 || state.length - size < state.highWaterMark)
    ) {
      askForMore(this, state);
      if (!state.reading) size = available(state, wanted);
    }
    let chunk = null;
    if (size > 0 && state.length > 0) {
      chunk = take(state, size);
      state.length -= size;
    } else if (state.length <= state.highWaterMark) {
      state.needReadable = true;
    }
    if (state.length === 0) {
      // A reader that got just what it asked for learns of the end from its next read.
      if (!state.ended) state.needReadable = true;
      else if (size !== wanted) finishSoon(this, state);
    }
    if (chunk !== null && !state.errorEmitted && !state.closeEmitted) emitData(this, state, chunk);
    return chunk;
  },

  _read() {
    throw notImplemented('_read');
  },

  pipe(destination, options) {
    return require('node/stream/pipe').pipe(this, destination, options);
  },

  unpipe(destination) {
    if (this._readableState.pipes.length > 0) require('node/stream/pipe').unpipe(this, destination);
    else if (!destination) this.pause();
    return this;
  },

  on(name, listener) {
    base.on.call(this, name, listener);
    if (name === 'data') {
      const state = this._readableState;
      if (this._events.readable !== undefined) state.readableListening = true;
      if (state.flowing !== false) this.resume();
    } else if (name === 'readable') {
      const state = this._readableState;
      if (state.endEmitted || state.readableListening) return this;
      state.readableListening = state.needReadable = true;
      state.flowing = state.emittedReadable = false;
      if (state.length > 0) announceSoon(this, state);
      else if (!state.reading) nextTick(() => this.read(0));
    }
    return this;
  },

  removeListener(name, listener) {
    base.removeListener.call(this, name, listener);
    if (name === 'readable') nextTick(reviewListeners, this, this._readableState);
    return this;
  },

  removeAllListeners(...names) {
    base.removeAllListeners.apply(this, names);
    if (names[0] === 'readable' || names[0] === undefined) nextTick(reviewListeners, this, this._readableState);
    return this;
  },

  resume() {
    const state = this._readableState;
    if (state.destroyed) return this;
    if (!state.flowing) {
      state.flowing = !state.readableListening;
      flowSoon(this, state);
    }
    state.paused = false;
    return this;
  },

  pause() {
    const state = this._readableState;
    if (state.destroyed) return this;
    if (state.flowing !== false) {
      state.flowing = false;
      this.emit('pause');
    }
    state.paused = true;
    return this;
  },

  wrap(source) {
    return require('node/stream/sources').wrap(this, source);
  },

  iterator(options) {
    if (options !== undefined) checkType(options, 'options', 'object');
    return require('node/stream/iteration').iterate(this, options);
  },

  compose(stream, options) {
    return require('node/stream/compose').composeAfter(this, stream, options);
  },

  [Symbol.asyncIterator]() {
    return require('node/stream/iteration').iterate(this);
  },

  async [Symbol.asyncDispose]() {
    await require('node/stream/finished').dispose(this, this.readableEnded ? null : abortError());
  },
};

/** @type {any} */
const base = Stream.prototype;
methods.addListener = methods.on;
methods.off = methods.removeListener;

/** @type {Record<string, unknown> & ThisType<any>} */
const views = {
  get readable() {
    const state = this._readableState;
    return !!state && state.readable !== false && !state.destroyed && !state.errorEmitted && !state.endEmitted;
  },
  set readable(value) {
    const state = this._readableState;
    if (state) state.readable = Boolean(value);
  },
  get readableAborted() {
    const state = this._readableState;
    return Boolean(state.readable !== false && (state.destroyed || state.errored) && !state.endEmitted);
  },
  get readableDidRead() {
    return this._readableState?.dataEmitted ?? false;
  },
  get readableHighWaterMark() {
    return this._readableState?.highWaterMark;
  },
  get readableBuffer() {
    return this._readableState?.buffer;
  },
  get readableFlowing() {
    return this._readableState?.flowing ?? null;
  },
  set readableFlowing(value) {
    if (this._readableState) this._readableState.flowing = value;
  },
  get readableLength() {
    return this._readableState?.length;
  },
  get readableObjectMode() {
    return this._readableState?.objectMode ?? false;
  },
  get readableEncoding() {
    return this._readableState?.encoding ?? null;
  },
  get errored() {
    return this._readableState?.errored ?? null;
  },
  get closed() {
    return this._readableState?.closed ?? false;
  },
  get destroyed() {
    return this._readableState?.destroyed ?? false;
  },
  set destroyed(value) {
    if (this._readableState) this._readableState.destroyed = value;
  },
  get readableEnded() {
    return this._readableState?.endEmitted ?? false;
  },
};

defineStream(Readable, methods, views);

for (const name of 'drop filter flatMap map take every forEach reduce toArray some find'.split(' ')) {
  /** @type {Methods} */
  const holder = {
    [name](...values) {
      return require('node/stream/operators')[name](this, ...values);
    },
  };
  Object.defineProperty(holder[name], 'length', { value: 1 });
  Object.defineProperty(Readable.prototype, name, { value: holder[name], writable: true, configurable: true });
}

/** @type {Methods} */
const statics = {
  from: (iterable, options) => require('node/stream/sources').from(Readable, iterable, options),
  fromWeb: (stream, options) => require('node/stream/from_web').readableFromWeb(stream, options),
  toWeb: (stream, options) => require('node/stream/to_web').readableToWeb(stream, options),
  wrap: (source, options) => require('node/stream/sources').wrapped(Readable, source, options),
};

module.exports = {
  Readable: Object.assign(Readable, { ReadableState }, statics),
  ReadableState,
  // `Duplex` may be made after a script has changed the prototype.
  readableNames: Object.getOwnPropertyNames(Readable.prototype),
};
