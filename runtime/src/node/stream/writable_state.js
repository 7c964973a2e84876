// @ts-check
'use strict';
// The writable side of a stream: its queue of writes, their callbacks, and the finish.

const { nextTick } = require('host/loop');
const { afterDestroy, multipleCallback } = require('node/stream/errors');
const { SideState, fail, noteError } = require('node/stream/lifecycle');

/** @typedef {(error?: unknown) => void} Callback */
/** @typedef {{ chunk: any, encoding: string | undefined, callback: Callback }} Write */
/** @typedef {(stream: any, state: WritableState) => void} Step */

/** The callback of a write that was given none. @type {Callback} */
function ignore() {}

class WritableState extends SideState {
  /** The writes that wait. @type {Write[]} */
  buffered = [];
  bufferedIndex = 0;
  allBuffers = true;
  allNoop = true;
  bufferProcessing = false;
  corked = 0;
  writing = false;
  /** The size and the callback of the write in progress. */
  writelen = 0;
  /** @type {Callback | null} */
  writecb = null;
  /** How many callbacks, of writes and of `_final`, have yet to run. */
  pendingcb = 0;
  /**
   * Writes that ended at once, and have the same callback, share a tick.
   * @type {{ count: number, cb: Callback } | null}
   */
  afterWriteTickInfo = null;
  needDrain = false;
  ending = false;
  finalCalled = false;
  prefinished = false;
  finished = false;
  /** The callbacks of `end`. @type {Callback[] | null} */
  onFinished = null;
  decodeStrings = true;
  /** False for a side that is switched off. @type {boolean | undefined} */
  writable = undefined;

  /**
   * @param {any} options
   * @param {unknown} stream
   * @param {boolean} [isDuplex]
   */
  constructor(options, stream, isDuplex) {
    super(options, isDuplex ? 'writableObjectMode' : undefined, isDuplex ? 'writableHighWaterMark' : undefined);
    if (options?.decodeStrings === false) this.decodeStrings = false;
    /** What `_write` calls back. @type {Callback} */
    this.onwrite = (error) => endWrite(stream, this, error);
  }

  getBuffer() {
    return this.buffered.slice(this.bufferedIndex);
  }

  get bufferedRequestCount() {
    return this.buffered.length - this.bufferedIndex;
  }
}

/** @type {(stream: any, state: WritableState, error: unknown) => void} */
function endWrite(stream, state, error) {
  const callback = state.writecb;
  if (callback === null) return fail(stream, multipleCallback());
  const isInsideCall = state.sync;
  state.writing = false;
  state.writecb = null;
  state.length -= state.writelen;
  state.writelen = 0;
  if (error) {
    noteError(stream, error);
    if (isInsideCall) nextTick(reportFailure, stream, state, error, callback);
    else reportFailure(stream, state, error, callback);
    return;
  }
  if (state.buffered.length > 0) sendQueued(stream, state);
  if (!isInsideCall) {
    report(stream, state, 1, callback);
  } else if (state.afterWriteTickInfo?.cb === callback) {
    state.afterWriteTickInfo.count++;
  } else if (callback !== ignore || state.destroyed || (state.needDrain && state.length === 0)) {
    state.afterWriteTickInfo = { count: 1, cb: callback };
    nextTick(reportBatch, stream, state, state.afterWriteTickInfo);
  } else {
    state.pendingcb--;
    if (state.ending) finishIfDone(stream, state, true);
  }
}

/** @type {(stream: any, state: WritableState, batch: { count: number, cb: Callback }) => void} */
function reportBatch(stream, state, batch) {
  state.afterWriteTickInfo = null;
  report(stream, state, batch.count, batch.cb);
}

/**
 * Tells that `count` writes have succeeded.
 * @type {(stream: any, state: WritableState, count: number, callback: Callback) => void}
 */
function report(stream, state, count, callback) {
  if (state.needDrain && state.length === 0 && !state.ending && !state.destroyed) {
    state.needDrain = false;
    stream.emit('drain');
  }
  for (let left = count; left > 0; left--) {
    state.pendingcb--;
    callback(null);
  }
  if (state.destroyed) refuseQueued(state);
  if (state.ending) finishIfDone(stream, state, true);
}

/** @type {(stream: any, state: WritableState, error: unknown, callback: Callback) => void} */
function reportFailure(stream, state, error, callback) {
  state.pendingcb--;
  callback(error);
  refuseQueued(state);
  fail(stream, error);
}

/** @param {WritableState} state */
function takeQueue(state) {
  const writes = state.bufferedIndex === 0 ? state.buffered : state.buffered.slice(state.bufferedIndex);
  state.buffered = [];
  state.bufferedIndex = 0;
  state.allBuffers = state.allNoop = true;
  return writes;
}

/** @type {(state: WritableState, error: unknown) => void} */
function tellEnders(state, error) {
  const callbacks = state.onFinished;
  state.onFinished = null;
  if (callbacks !== null) for (const callback of callbacks) callback(error);
}

/** Fails all that waits on a stream that has failed or is destroyed. @param {WritableState} state */
function refuseQueued(state) {
  if (state.writing) return;
  for (const { chunk, callback } of takeQueue(state)) {
    state.length -= state.objectMode ? 1 : chunk.length;
    callback(state.errored ?? afterDestroy('write'));
  }
  if (state.onFinished !== null) tellEnders(state, state.errored ?? afterDestroy('end'));
}

/** Hands the queued writes to `_writev`, or to `_write` for as long as it ends them at once. @type {Step} */
function sendQueued(stream, state) {
  if (state.corked > 0 || state.bufferProcessing || state.destroyed || !state.constructed) return;
  const count = state.buffered.length - state.bufferedIndex;
  if (count === 0) return;
  state.bufferProcessing = true;
  if (count > 1 && stream._writev) {
    const { allBuffers, allNoop } = state;
    const writes = takeQueue(state);
    // `_writev` may change the list that it is given.
    const callbacks = allNoop ? null : writes.map((write) => write.callback);
    state.writecb = callbacks === null ? ignore : (error) => callbacks.forEach((callback) => callback(error));
    state.pendingcb -= count - 1;
    state.writelen = state.length;
    state.writing = state.sync = true;
    /** @type {any} */ (writes).allBuffers = allBuffers;
    stream._writev(writes, state.onwrite);
    state.sync = false;
  } else {
    do {
      const { chunk, encoding, callback } = state.buffered[state.bufferedIndex];
      state.buffered[state.bufferedIndex++] = /** @type {any} */ (null);
      state.writelen = state.objectMode ? 1 : chunk.length;
      state.writecb = callback;
      state.writing = state.sync = true;
      if (state.destroyed) state.onwrite(afterDestroy('write'));
      else stream._write(chunk, encoding, state.onwrite);
      state.sync = false;
    } while (state.bufferedIndex < state.buffered.length && !state.writing);
    if (state.bufferedIndex === state.buffered.length) {
      takeQueue(state);
    } else if (state.bufferedIndex > 256 && state.bufferedIndex * 2 > state.buffered.length) {
      state.buffered.splice(0, state.bufferedIndex);
      state.bufferedIndex = 0;
    }
  }
  state.bufferProcessing = false;
}

/** @param {WritableState} state */
const canFinish = (state) =>
  state.ending &&
  state.length === 0 &&
  state.constructed &&
  state.buffered.length === 0 &&
  !(state.destroyed || state.finished || state.writing || state.errored || state.errorEmitted || state.closeEmitted);

/** @type {Step} */
function callFinal(stream, state) {
  let isDone = false;
  /** @type {Callback} */
  function conclude(error) {
    if (isDone) return fail(stream, error ?? multipleCallback());
    isDone = true;
    state.pendingcb--;
    if (error) {
      tellEnders(state, error);
      fail(stream, error, state.sync);
    } else if (canFinish(state)) {
      state.prefinished = true;
      stream.emit('prefinish');
      state.pendingcb++;
      nextTick(finish, stream, state);
    }
  }
  state.sync = true;
  state.pendingcb++;
  try {
    stream._final(conclude);
  } catch (error) {
    conclude(error);
  }
  state.sync = false;
}

/** @type {(stream: any, state: WritableState, isInsideCall: boolean) => void} */
function finishIfDone(stream, state, isInsideCall) {
  if (!canFinish(state)) return;
  if (!state.prefinished && !state.finalCalled) {
    state.finalCalled = true;
    if (typeof stream._final === 'function') {
      callFinal(stream, state);
    } else {
      state.prefinished = true;
      stream.emit('prefinish');
    }
  }
  if (state.pendingcb !== 0) return;
  state.pendingcb++;
  if (isInsideCall) nextTick(finishIfStillDone, stream, state);
  else finishIfStillDone(stream, state);
}

/** @type {Step} */
function finishIfStillDone(stream, state) {
  if (canFinish(state)) finish(stream, state);
  else state.pendingcb--;
}

/** @type {Step} */
function finish(stream, state) {
  state.pendingcb--;
  state.finished = true;
  if (state.onFinished !== null) tellEnders(state, null);
  stream.emit('finish');
  if (!state.autoDestroy) return;
  const reading = stream._readableState;
  if (!reading || (reading.autoDestroy && (reading.endEmitted || reading.readable === false))) stream.destroy();
}

/** Goes on after `_construct`. @param {any} stream */
function beginWriting(stream) {
  const state = stream._writableState;
  if (!state.writing) sendQueued(stream, state);
  finishIfDone(stream, state, false);
}

module.exports = { WritableState, beginWriting, finishIfDone, ignore, refuseQueued, sendQueued };
