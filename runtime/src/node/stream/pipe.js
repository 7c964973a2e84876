// @ts-check
'use strict';
// `pipe` and `unpipe`: one stream's data goes into others, at the pace of the slowest.

const { nextTick } = require('host/loop');
const { fail } = require('node/stream/lifecycle');

/** Standard output and error stay open when their source ends. @param {any} stream */
const isStandardOutput = (stream) => stream._isStdio === true;

/**
 * Emitters from old packages lack `prependListener`.
 * @type {(emitter: any, name: string, listener: Function) => void}
 */
function listenFirst(emitter, name, listener) {
  if (typeof emitter.prependListener === 'function') emitter.prependListener(name, listener);
  else if (emitter._events?.[name]) emitter._events[name] = [listener, emitter._events[name]].flat();
  else emitter.on(name, listener);
}

/** @param {any} emitter */
const hasErrorListener = (emitter) => (emitter.listenerCount?.('error') ?? emitter.listeners?.('error').length) > 0;

/** @type {(source: any, destination: any, options?: { end?: boolean }) => any} */
function pipe(source, destination, options) {
  const state = source._readableState;
  if (state.pipes.length === 1 && !state.multiAwaitDrain) {
    state.multiAwaitDrain = true;
    state.awaitDrainWriters = new Set(state.awaitDrainWriters ? [state.awaitDrainWriters] : []);
  }
  state.pipes.push(destination);
  let isUndone = false;
  let hearsDrain = false;

  const stop = () => source.unpipe(destination);
  const onEnd = options?.end === false || isStandardOutput(destination) ? stop : () => destination.end();

  function onDrain() {
    if (state.multiAwaitDrain) state.awaitDrainWriters.delete(destination);
    else if (state.awaitDrainWriters === destination) state.awaitDrainWriters = null;
    const isAnyFull = state.multiAwaitDrain ? state.awaitDrainWriters.size > 0 : state.awaitDrainWriters !== null;
    if (!isAnyFull && source.listenerCount('data') > 0) source.resume();
  }

  function wait() {
    // The write that filled the destination may also have ended the pipe, and then no `drain` would be heard.
    if (isUndone) return;
    if (state.pipes.includes(destination)) {
      if (state.multiAwaitDrain) state.awaitDrainWriters.add(destination);
      else state.awaitDrainWriters = destination;
    }
    source.pause();
    if (!hearsDrain) destination.on('drain', onDrain);
    hearsDrain = true;
  }

  /** @param {unknown} chunk */
  function onData(chunk) {
    try {
      if (destination.write(chunk) === false) wait();
    } catch (error) {
      if (typeof destination.destroy !== 'function') throw error;
      destination.destroy(error);
    }
  }

  /** @param {unknown} error */
  function onError(error) {
    stop();
    destination.removeListener('error', onError);
    if (hasErrorListener(destination)) return;
    // This listener must not make the error count as handled.
    const other = destination._writableState ?? destination._readableState;
    if (other && !other.errorEmitted) fail(destination, error);
    else destination.emit('error', error);
  }

  function onClose() {
    destination.removeListener('finish', onFinish);
    stop();
  }

  function onFinish() {
    destination.removeListener('close', onClose);
    stop();
  }

  /**
   * Of several pipes between the same two streams, one `unpipe` undoes one.
   * @type {(from: unknown, note: any) => void}
   */
  function onUnpipe(from, note) {
    if (from !== source || note?.hasUnpiped !== false) return;
    note.hasUnpiped = isUndone = true;
    destination.removeListener('close', onClose);
    destination.removeListener('finish', onFinish);
    destination.removeListener('drain', onDrain);
    destination.removeListener('error', onError);
    destination.removeListener('unpipe', onUnpipe);
    source.removeListener('end', onEnd);
    source.removeListener('data', onData);
    // Those who still listen may have been held up only by this destination.
    if (hearsDrain && state.awaitDrainWriters) onDrain();
  }

  if (state.endEmitted) nextTick(onEnd);
  else source.once('end', onEnd);
  destination.on('unpipe', onUnpipe);
  source.on('data', onData);
  listenFirst(destination, 'error', onError);
  destination.once('close', onClose);
  destination.once('finish', onFinish);
  destination.emit('pipe', source);
  if (destination.writableNeedDrain === true) wait();
  else if (!state.flowing) source.resume();
  return destination;
}

/** With no `only`, it undoes all pipes. @type {(source: any, only?: unknown) => void} */
function unpipe(source, only) {
  const state = source._readableState;
  const at = only ? state.pipes.indexOf(only) : 0;
  if (at < 0) return;
  const destinations = state.pipes.splice(at, only ? 1 : Infinity);
  if (state.pipes.length === 0) source.pause();
  for (const destination of destinations) destination.emit('unpipe', source, { hasUnpiped: false });
}

/**
 * Serves streams of the oldest kind, which only emit `data` and `end`.
 * @type {(source: any, destination: any, options?: { end?: boolean }) => any}
 */
function pipeEvents(source, destination, options) {
  let isOver = options?.end === false || isStandardOutput(destination);
  /** @param {string} method */
  const passOn = (method) => () => {
    if (isOver) return;
    isOver = true;
    destination[method]?.();
  };
  /** @type {(this: any, error: unknown) => void} */
  function onError(error) {
    undo();
    if (!hasErrorListener(this)) this.emit('error', error);
  }
  /** @type {[any, string, (...values: any[]) => unknown][]} */
  const listeners = [
    [source, 'data', (chunk) => destination.writable && destination.write(chunk) === false && source.pause?.()],
    [destination, 'drain', () => source.readable && source.resume?.()],
    [source, 'end', passOn('end')],
    [source, 'close', passOn('destroy')],
    [source, 'end', undo],
    [source, 'close', undo],
    [destination, 'close', undo],
    [source, 'error', onError],
    [destination, 'error', onError],
  ];
  function undo() {
    for (const [emitter, name, listener] of listeners) emitter.removeListener(name, listener);
  }
  for (const [emitter, name, listener] of listeners) {
    if (name === 'error') listenFirst(emitter, name, listener);
    else emitter.on(name, listener);
  }
  destination.emit('pipe', source);
  return destination;
}

module.exports = { isStandardOutput, pipe, pipeEvents, unpipe };
