// @ts-check
'use strict';
// The end of any stream: `finished` waits for it, and `destroy` and `addAbortSignal` bring it about.

const { asyncContext, nextTick, replaceAsyncContext } = require('host/loop');
const { checkSignal, checkType, invalidType } = require('host/validate');
const { abortError, prematureClose } = require('node/stream/errors');
const { DESTROYED, hasEnded, hasFinished, hasReadableSide, hasWritableSide } = require('node/stream/kinds');
const { isClientRequest, isClosed, isNodeStream, isReadable, isServerRequest } = require('node/stream/kinds');
const { isServerResponse, isSpent, isWebReadable, isWebStream } = require('node/stream/kinds');
const { isWebWritable, isWritable } = require('node/stream/kinds');

/** @typedef {(error?: unknown) => void} Report */

const WEB_CLOSED = Symbol.for('nodejs.webstream.isClosedPromise');
const WEB_FAIL = Symbol.for('nodejs.webstream.controllerErrorFunction');
const A_STREAM = 'an instance of ReadableStream, WritableStream, or Stream';

/** @param {any} side */
const isDrained = (side) => side.ended === true && side.length === 0 && !side.errored;

/**
 * Calls `report` when the sides that `options` leaves on are done, perhaps more than once. It gives what undoes that.
 * @type {(stream: any, options: any, report: Report) => () => void}
 */
function watch(stream, options, report) {
  const { _readableState: reading, _writableState: writing } = stream;
  const state = writing ?? reading;
  const reads = options.readable ?? hasReadableSide(stream);
  const writes = options.writable ?? hasWritableSide(stream);
  // Where it is sure to come, `close` is the better sign: the stream has let go of its file by then.
  let awaitsClose =
    (state ? state.autoDestroy && state.emitClose && state.closed === false : isServerResponse(stream)) &&
    reads === hasReadableSide(stream) &&
    writes === hasWritableSide(stream);
  // A side that has only its event left to emit counts as done.
  const isAllRead = () => hasEnded(stream) || (hasEnded(stream) === false && isDrained(reading));
  const isAllWritten = () => hasFinished(stream) || (hasFinished(stream) === false && isDrained(writing));
  let isRead = isAllRead();
  let isWritten = isAllWritten();

  function onFinish() {
    isWritten = true;
    // A script that sets `destroyed` itself may never emit `close`.
    if (stream.destroyed) awaitsClose = false;
    if (awaitsClose && (!stream.readable || reads)) return;
    if (!reads || isRead) report();
  }

  function onEnd() {
    isRead = true;
    if (stream.destroyed) awaitsClose = false;
    if (awaitsClose && (!stream.writable || writes)) return;
    if (!writes || isWritten) report();
  }

  const failure = () => stream.writableErrored || writing?.errored || stream.readableErrored || reading?.errored;

  function onClose() {
    const error = failure();
    const canPause = typeof stream.pause === 'function' && typeof stream.resume === 'function';
    if (error && error !== true) report(error);
    else if (reads && !isRead && canPause && hasReadableSide(stream) && !isAllRead()) report(prematureClose());
    else if (writes && !isWritten && !isAllWritten()) report(prematureClose());
    else report();
  }

  function onNothingLeft() {
    const error = failure();
    if (error && error !== true) report(error);
    else report();
  }

  /** @type {[any, string, Function][]} */
  const listeners = [];
  /** @type {(emitter: any, name: string, listener: Function) => void} */
  function listen(emitter, name, listener) {
    listeners.push([emitter, name, listener]);
    emitter.on(name, listener);
  }

  if (isClientRequest(stream)) {
    const onRequest = () => listen(stream.req, 'finish', onFinish);
    listen(stream, 'complete', onFinish);
    if (!awaitsClose) listen(stream, 'abort', onClose);
    if (stream.req) onRequest();
    else listen(stream, 'request', onRequest);
  } else if (writes && !writing) {
    for (const name of ['end', 'close']) listen(stream, name, () => stream.writable || onFinish());
  }
  if (!awaitsClose && typeof stream.aborted === 'boolean') listen(stream, 'aborted', onClose);
  listen(stream, 'end', onEnd);
  listen(stream, 'finish', onFinish);
  if (options.error !== false) listen(stream, 'error', report);
  listen(stream, 'close', onClose);

  if (isClosed(stream)) {
    nextTick(onClose);
  } else if (writing?.errorEmitted || reading?.errorEmitted) {
    if (!awaitsClose) nextTick(onNothingLeft);
  } else if (
    !reads &&
    (!awaitsClose || isReadable(stream)) &&
    (isWritten || isWritable(stream) === false) &&
    !writing?.pendingcb
  ) {
    nextTick(onNothingLeft);
  } else if (!writes && (!awaitsClose || isWritable(stream)) && (isRead || isReadable(stream) === false)) {
    nextTick(onNothingLeft);
  } else if (reading && stream.req && stream.aborted) {
    nextTick(onNothingLeft);
  }

  return () => {
    for (const [emitter, name, listener] of listeners) emitter.removeListener(name, listener);
  };
}

/**
 * @param {any} stream
 * @param {any[]} rest The options, which may be left out, and the callback.
 */
function finished(stream, ...rest) {
  const options = (rest.length > 1 ? rest[0] : null) ?? {};
  const callback = rest[rest.length > 1 ? 1 : 0];
  checkType(options, 'options', 'object');
  checkType(callback, 'callback', 'function');
  const { signal } = options;
  checkSignal(signal, 'options.signal');
  const isWeb = isWebReadable(stream) || isWebWritable(stream);
  if (!isWeb && !isNodeStream(stream)) throw invalidType('stream', A_STREAM, stream);
  const context = asyncContext();
  let isOver = false;

  /** @param {unknown[]} error */
  function report(...error) {
    if (isOver) return;
    isOver = true;
    signal?.removeEventListener('abort', abort);
    if (context === undefined) return void callback.apply(stream, error);
    const outer = replaceAsyncContext(context);
    try {
      callback.apply(stream, error);
    } finally {
      replaceAsyncContext(outer);
    }
  }

  function abort() {
    unwatch?.();
    report(abortError(signal));
  }

  const unwatch = isWeb ? undefined : watch(stream, options, report);
  if (isWeb) {
    stream[WEB_CLOSED].promise.then(
      () => nextTick(report),
      (/** @type {unknown} */ error) => nextTick(report, error),
    );
  }
  if (signal?.aborted) nextTick(abort);
  else signal?.addEventListener('abort', abort, { once: true });

  return () => {
    isOver = true;
    signal?.removeEventListener('abort', abort);
    unwatch?.();
  };
}

/**
 * Destroys anything that looks like a stream, in the way that suits it.
 * @type {(stream: any, reason?: unknown) => void}
 */
function destroy(stream, reason) {
  if (!stream || stream.destroyed || stream[DESTROYED]) return;
  const error = reason || (isSpent(stream) ? reason : abortError());
  if (isServerRequest(stream)) {
    // The response may still go out on the socket.
    stream.socket = null;
    stream.destroy(error);
  } else if (isClientRequest(stream)) {
    stream.abort();
  } else if (isClientRequest(stream.req)) {
    stream.req.abort();
  } else if (typeof stream.destroy === 'function') {
    stream.destroy(error);
  } else if (typeof stream.close === 'function') {
    stream.close();
  } else {
    nextTick(() => {
      if (error) stream.emit('error', error);
      nextTick(() => stream.emit('close'));
    });
  }
  if (!stream.destroyed) stream[DESTROYED] = true;
}

/** @type {(signal: any, stream: any) => any} */
function addAbortSignal(signal, stream) {
  checkSignal(signal ?? null, 'signal');
  if (!isNodeStream(stream) && !isWebStream(stream)) throw invalidType('stream', A_STREAM, stream);
  const abort = () =>
    isNodeStream(stream) ? stream.destroy(abortError(signal)) : stream[WEB_FAIL](abortError(signal));
  if (signal.aborted) {
    abort();
  } else {
    const listening = require('events').addAbortListener(signal, abort);
    finished(stream, listening[Symbol.dispose]);
  }
  return stream;
}

/**
 * Destroys a stream and waits for that. Only an error other than `reason` counts.
 * @type {(stream: any, reason: unknown) => Promise<void>}
 */
function dispose(stream, reason) {
  const wasDestroyed = stream.destroyed;
  if (!wasDestroyed) stream.destroy(reason);
  return new Promise((resolve, reject) => {
    finished(stream, (/** @type {any} */ error) => {
      if (error && error !== reason && !(wasDestroyed && error.name === 'AbortError')) reject(error);
      else resolve();
    });
  });
}

module.exports = { addAbortSignal, destroy, dispose, finished };
