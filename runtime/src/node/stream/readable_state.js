// @ts-check
'use strict';
// The readable side of a stream: its buffer, and when it asks for data and tells of it.

const { Buffer } = require('buffer');
const { nextTick } = require('host/loop');
const { SideState, fail } = require('node/stream/lifecycle');

/** Chunks that were read leave holes at the start of the buffer. It is compacted when there are this many. */
const MOST_HOLES = 1024;

class ReadableState extends SideState {
  /** @type {any[]} */
  buffer = [];
  bufferIndex = 0;
  /** @type {any[]} */
  pipes = [];
  /** The destinations that are full: one or none, or a set of them once there have been several pipes. @type {any} */
  awaitDrainWriters = null;
  multiAwaitDrain = false;
  /** @type {boolean | null} */
  flowing = null;
  /** Whether the script itself has paused it. A `readable` listener only holds up the flow. @type {boolean | null} */
  paused = null;
  reading = false;
  readingMore = false;
  resumeScheduled = false;
  endEmitted = false;
  dataEmitted = false;
  /** Whether the reader has run short, so that the next chunk is worth a `readable` event. */
  needReadable = false;
  /** Whether that event is on its way. */
  emittedReadable = false;
  /** This outlasts the last `readable` listener by a tick, so that one which adds itself again waits for new data. */
  readableListening = false;
  /** @type {any} */
  decoder = null;
  /** @type {string | null} */
  encoding = null;
  /** False for a side that is switched off. @type {boolean | undefined} */
  readable = undefined;

  /**
   * @param {any} options
   * @param {unknown} [_stream]
   * @param {boolean} [isDuplex]
   */
  constructor(options, _stream, isDuplex) {
    super(options, isDuplex ? 'readableObjectMode' : undefined, isDuplex ? 'readableHighWaterMark' : undefined);
    if (options?.encoding) {
      this.decoder = new (require('string_decoder').StringDecoder)(options.encoding);
      this.encoding = options.encoding;
    }
  }

  get pipesCount() {
    return this.pipes.length;
  }
}

/** @typedef {(stream: any, state: ReadableState) => void} Step */

/** @type {(stream: any, state: ReadableState, chunk: unknown) => void} */
function emitData(stream, state, chunk) {
  if (state.awaitDrainWriters !== null) {
    if (state.multiAwaitDrain) state.awaitDrainWriters.clear();
    else state.awaitDrainWriters = null;
  }
  state.dataEmitted = true;
  stream.emit('data', chunk);
}

/** @type {(stream: any, state: ReadableState, chunk: any, isAtFront: boolean) => void} */
function add(stream, state, chunk, isAtFront) {
  if (state.flowing && state.length === 0 && !state.sync && stream._events.data !== undefined) {
    emitData(stream, state, chunk);
  } else {
    state.length += state.objectMode ? 1 : chunk.length;
    if (!isAtFront) state.buffer.push(chunk);
    else if (state.bufferIndex > 0) state.buffer[--state.bufferIndex] = chunk;
    else state.buffer.unshift(chunk);
    if (state.needReadable) announceSoon(stream, state);
  }
  fillSoon(stream, state);
}

/** The source has no more. @type {Step} */
function end(stream, state) {
  state.reading = false;
  if (state.ended) return;
  const rest = state.decoder?.end();
  if (rest) {
    state.length += state.objectMode ? 1 : rest.length;
    state.buffer.push(rest);
  }
  state.ended = true;
  if (state.sync) {
    announceSoon(stream, state);
  } else {
    state.needReadable = false;
    state.emittedReadable = true;
    announce(stream, state);
  }
}

/** @type {Step} */
function announceSoon(stream, state) {
  state.needReadable = false;
  if (state.emittedReadable) return;
  state.emittedReadable = true;
  nextTick(announce, stream, state);
}

/** @type {Step} */
function announce(stream, state) {
  if (!state.destroyed && !state.errored && (state.length > 0 || state.ended)) {
    stream.emit('readable');
    state.emittedReadable = false;
  }
  if (!state.flowing && !state.ended && state.length <= state.highWaterMark) state.needReadable = true;
  while (state.flowing && stream.read() !== null);
}

/** @type {Step} */
function flowSoon(stream, state) {
  if (state.resumeScheduled) return;
  state.resumeScheduled = true;
  nextTick(flow, stream, state);
}

/** @type {Step} */
function flow(stream, state) {
  if (!state.reading) stream.read(0);
  state.resumeScheduled = false;
  stream.emit('resume');
  while (state.flowing && stream.read() !== null);
  if (state.flowing && !state.reading) stream.read(0);
}

/** @type {Step} */
function fillSoon(stream, state) {
  if (state.readingMore || state.reading || !state.constructed) return;
  state.readingMore = true;
  nextTick(fill, stream, state);
}

/** Reads ahead, until the buffer is full or a read adds nothing. @type {Step} */
function fill(stream, state) {
  while (!state.ended && !state.reading) {
    const before = state.length;
    if (before >= state.highWaterMark && !(state.flowing && before === 0)) break;
    stream.read(0);
    if (state.length === before) break;
  }
  state.readingMore = false;
}

/** Calls `_read`. @type {Step} */
function askForMore(stream, state) {
  state.reading = state.sync = true;
  if (state.length === 0) state.needReadable = true;
  try {
    stream._read(state.highWaterMark);
  } catch (error) {
    fail(stream, error);
  }
  state.sync = false;
}

/**
 * How much a read of `wanted` would take now. NaN leaves it to the stream.
 * @type {(state: ReadableState, wanted: number) => number}
 */
function available(state, wanted) {
  if (state.length === 0 || wanted <= 0) return 0;
  if (state.objectMode) return 1;
  if (wanted !== wanted) return state.flowing ? state.buffer[state.bufferIndex].length : state.length;
  if (wanted <= state.length) return wanted;
  return state.ended ? state.length : 0;
}

/** @param {ReadableState} state */
function takeFirst(state) {
  const { buffer } = state;
  const chunk = buffer[state.bufferIndex];
  buffer[state.bufferIndex++] = null;
  if (state.bufferIndex === buffer.length) {
    state.bufferIndex = buffer.length = 0;
  } else if (state.bufferIndex > MOST_HOLES && state.bufferIndex * 2 > buffer.length) {
    buffer.splice(0, state.bufferIndex);
    state.bufferIndex = 0;
  }
  return chunk;
}

/**
 * Takes `size` bytes or characters, which are there, or one object.
 * @type {(state: ReadableState, size: number) => any}
 */
function take(state, size) {
  if (state.objectMode || state.buffer[state.bufferIndex].length === size) return takeFirst(state);
  const parts = [];
  for (let left = size; left > 0;) {
    const first = state.buffer[state.bufferIndex];
    if (first.length > left) state.buffer[state.bufferIndex] = first.slice(left);
    parts.push(first.length > left ? first.slice(0, left) : takeFirst(state));
    left -= first.length;
  }
  if (parts.length === 1) return parts[0];
  return state.decoder ? parts.join('') : Buffer.concat(parts, size);
}

/** @type {Step} */
function finishSoon(stream, state) {
  if (state.endEmitted) return;
  state.ended = true;
  nextTick(finish, stream, state);
}

/** @type {Step} */
function finish(stream, state) {
  if (state.endEmitted || state.length > 0 || state.errored || state.closeEmitted) return;
  state.endEmitted = true;
  stream.emit('end');
  if (stream.allowHalfOpen === false && stream.writable) {
    nextTick(() => stream.writable && !stream.writableEnded && !stream.destroyed && stream.end());
  } else if (state.autoDestroy) {
    const writing = stream._writableState;
    if (!writing || (writing.autoDestroy && (writing.finished || writing.writable === false))) stream.destroy();
  }
}

/** Settles how it flows, now that a `readable` listener has gone. @type {Step} */
function reviewListeners(stream, state) {
  state.readableListening = stream.listenerCount('readable') > 0;
  if (state.resumeScheduled && state.paused === false) state.flowing = true;
  else if (stream.listenerCount('data') > 0) stream.resume();
  else if (!state.readableListening) state.flowing = null;
}

/** Goes on after `_construct`. @param {any} stream */
function beginReading(stream) {
  if (stream._readableState.needReadable) fillSoon(stream, stream._readableState);
}

module.exports = {
  ReadableState,
  add,
  announceSoon,
  askForMore,
  available,
  beginReading,
  emitData,
  end,
  fillSoon,
  finishSoon,
  flowSoon,
  reviewListeners,
  take,
};
