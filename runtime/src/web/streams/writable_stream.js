// @ts-check
'use strict';
// `WritableStream`, with its writer and controller: https://streams.spec.whatwg.org/#ws-class

const { checkType } = require('host/validate');
const { BY_HOST, Brand, algorithmOf, badRange, callbackOf, checkMadeByHost } = require('web/streams/common');
const { defineNodeViews, invalidState, strategyOf } = require('web/streams/common');
const { Sink, WriteLock } = require('web/streams/sink');
const { defineInterface, defineTransferable, showFields } = require('web/webidl/interface');

const streams = new Brand('WritableStream');
const writers = new Brand('WritableStreamDefaultWriter');
const controllers = new Brand('WritableStreamDefaultController');

class WritableStreamDefaultController {
  #sink;

  static {
    controllers.peek = (/** @type {object} */ value) => (#sink in value ? value.#sink : undefined);
  }

  /** @param {unknown[]} values */
  constructor(...values) {
    checkMadeByHost(values[0]);
    this.#sink = values[1];
  }

  get signal() {
    return controllers.of(this).aborter.signal;
  }

  /** @param {unknown} error */
  error(error = undefined) {
    controllers.of(this).fail(error);
  }
}

class WritableStreamDefaultWriter {
  #lock;

  static {
    writers.peek = (/** @type {object} */ value) => (#lock in value ? value.#lock : undefined);
  }

  /** @param {unknown} stream */
  constructor(stream) {
    this.#lock = new WriteLock(streams.ofArgument(stream, 'stream'));
  }

  get closed() {
    return writers.promise(this, (/** @type {any} */ lock) => lock.closed.promise);
  }

  get desiredSize() {
    return writers.of(this).held.desiredSize;
  }

  get ready() {
    return writers.promise(this, (/** @type {any} */ lock) => lock.ready.promise);
  }

  /** @param {unknown} reason */
  abort(reason = undefined) {
    return writers.promise(this, (/** @type {any} */ lock) => lock.held.abort(reason));
  }

  close() {
    return writers.promise(this, (/** @type {any} */ lock) => lock.held.close());
  }

  releaseLock() {
    writers.of(this).release();
  }

  /** @param {unknown} chunk */
  write(chunk = undefined) {
    return writers.promise(this, (/** @type {any} */ lock) => lock.write(chunk));
  }
}

/** @param {any} sink */
function unlocked(sink) {
  if (sink.lock) throw invalidState('WritableStream is locked');
  return sink;
}

class WritableStream {
  #sink;

  static {
    streams.peek = (/** @type {object} */ value) => (#sink in value ? value.#sink : undefined);
  }

  /**
   * @param {any} sink
   * @param {unknown} strategy
   */
  constructor(sink = {}, strategy = {}) {
    if (typeof sink !== 'function' && !Array.isArray(sink)) checkType(sink, 'sink', 'object');
    const abort = algorithmOf(sink, 'abort', 'sink');
    const close = algorithmOf(sink, 'close', 'sink');
    const start = callbackOf(sink, 'start', 'sink');
    if (sink.type !== undefined) throw badRange('type', sink.type);
    this.#sink = new Sink({ abort, close, write: algorithmOf(sink, 'write', 'sink') }, strategyOf(strategy, 1));
    this.#sink.controller = new WritableStreamDefaultController(BY_HOST, this.#sink);
    this.#sink.start(start?.call(sink, this.#sink.controller));
  }

  get locked() {
    return streams.of(this).lock !== undefined;
  }

  /** @param {unknown} reason */
  abort(reason = undefined) {
    return streams.promise(this, (/** @type {unknown} */ sink) => unlocked(sink).abort(reason));
  }

  close() {
    return streams.promise(this, (/** @type {unknown} */ sink) => unlocked(sink).close());
  }

  getWriter() {
    streams.of(this);
    return new WritableStreamDefaultWriter(this);
  }
}

for (const Class of [WritableStream, WritableStreamDefaultController, WritableStreamDefaultWriter]) {
  defineInterface(Class);
}
defineTransferable(WritableStream, 'web/streams/writable_stream', {
  is: (/** @type {unknown} */ value) => streams.find(value) !== undefined,
  objection: (/** @type {unknown} */ stream) => streams.of(stream).lock && 'Cannot transfer a locked WritableStream',
  detach: (/** @type {unknown} */ stream) => require('web/streams/transfer').send({ writable: stream }),
  unpack: (/** @type {unknown} */ ports) => require('web/streams/transfer').receive(ports).writable,
});
showFields(WritableStream, (/** @type {WritableStream} */ stream) => ({
  locked: stream.locked,
  state: streams.of(stream).state,
}));
defineNodeViews(WritableStream, {
  'stream.errored': (/** @type {unknown} */ stream) => streams.of(stream).state === 'errored',
  'stream.writable': (/** @type {unknown} */ stream) => streams.of(stream).state === 'writable',
  'webstream.isClosedPromise': (/** @type {unknown} */ stream) => streams.of(stream).ending,
  'webstream.controllerErrorFunction': (/** @type {unknown} */ stream) => (/** @type {unknown} */ error) =>
    streams.of(stream).fail(error),
});

module.exports = { WritableStream, WritableStreamDefaultController, WritableStreamDefaultWriter, streams };
