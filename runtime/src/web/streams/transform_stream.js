// @ts-check
'use strict';
// `TransformStream`, with its controller: https://streams.spec.whatwg.org/#ts-class

const { checkType } = require('host/validate');
const { BY_HOST, Brand, algorithmOf, badRange, callbackOf, checkMadeByHost } = require('web/streams/common');
const { doNothing, invalidState, strategyOf } = require('web/streams/common');
const { ReadableStream, streams: readables } = require('web/streams/readable_stream');
const { WritableStream, streams: writables } = require('web/streams/writable_stream');
const { defineInterface, defineTransferable, showFields } = require('web/webidl/interface');

/** @typedef {(...values: any[]) => Promise<unknown>} Algorithm */

const streams = new Brand('TransformStream');
const controllers = new Brand('TransformStreamDefaultController');

/** The workings of a transform stream. */
class Junction {
  /** Whether the reader has enough, so that a write has to wait. */
  isFull = true;
  controller = new TransformStreamDefaultController(BY_HOST, this);
  /** Settles when that changes. @type {PromiseWithResolvers<void>} */
  #change = Promise.withResolvers();
  /** The outcome of `flush` or `cancel`, of which only the first runs. @type {Promise<unknown> | undefined} */
  #finishing;
  #hooks;

  /**
   * @param {{ transform?: Algorithm, flush?: Algorithm, cancel?: Algorithm }} hooks
   * @param {Promise<unknown>} started
   * @param {object} writableStrategy
   * @param {object} readableStrategy
   */
  constructor(hooks, started, writableStrategy, readableStrategy) {
    this.#hooks = hooks;
    const start = () => started;
    const write = (/** @type {unknown} */ chunk) => this.#write(chunk);
    const abort = (/** @type {unknown} */ reason) => this.#abort(reason);
    const cancel = (/** @type {unknown} */ reason) => this.#cancel(reason);
    this.writable = new WritableStream({ start, write, abort, close: () => this.#flush() }, writableStrategy);
    this.readable = new ReadableStream({ start, pull: () => this.#setFull(false), cancel }, readableStrategy);
    this.sink = writables.of(this.writable);
    this.channel = readables.of(this.readable);
  }

  /** Gives a promise for the next change. @param {boolean} isFull */
  #setFull(isFull) {
    this.#change.resolve();
    this.#change = Promise.withResolvers();
    this.isFull = isFull;
    return this.#change.promise;
  }

  /** @param {unknown} chunk */
  enqueue(chunk) {
    if (!this.channel.isOpen) throw invalidState('Unable to enqueue');
    try {
      this.channel.enqueue(chunk);
    } catch (error) {
      this.#failWriting(error);
      throw this.channel.error;
    }
    if (!this.isFull && !this.channel.wantsMore) this.#setFull(true);
  }

  /** @param {unknown} error */
  #failWriting(error) {
    this.#hooks = {};
    this.sink.fail(error);
    if (this.isFull) this.#setFull(false);
  }

  /** @param {unknown} error */
  fail(error) {
    this.channel.fail(error);
    this.#failWriting(error);
  }

  terminate() {
    this.channel.close();
    this.#failWriting(invalidState('TransformStream has been terminated'));
  }

  /** @param {unknown} chunk */
  #write(chunk) {
    if (!this.isFull) return this.#transform(chunk);
    return this.#change.promise.then(() => {
      if (this.sink.state === 'erroring') throw this.sink.error;
      return this.#transform(chunk);
    });
  }

  /** @param {unknown} chunk */
  #transform(chunk) {
    // The reader has cancelled, and the writer will hear of it.
    if (this.#finishing) return this.#finishing.then(() => Promise.reject(this.sink.error));
    const { transform = async () => this.enqueue(chunk) } = this.#hooks;
    return transform(chunk, this.controller).then(undefined, (error) => {
      this.fail(error);
      throw error;
    });
  }

  /**
   * Runs the last hook, and then ends the other side.
   * @param {'flush' | 'cancel'} name
   * @param {unknown} argument
   * @param {{ state: string, error: unknown }} other
   * @param {() => void} end
   * @param {(error: unknown) => void} fail
   */
  #finish(name, argument, other, end, fail) {
    if (this.#finishing) return this.#finishing;
    const { promise, resolve, reject } = Promise.withResolvers();
    const hook = this.#hooks[name] ?? doNothing;
    this.#finishing = promise;
    this.#hooks = {};
    hook(argument).then(
      () => {
        if (other.state === 'errored') return reject(other.error);
        end();
        resolve(undefined);
      },
      (/** @type {unknown} */ error) => {
        fail(error);
        reject(error);
      },
    );
    return promise;
  }

  #flush() {
    const fail = (/** @type {unknown} */ error) => this.channel.fail(error);
    return this.#finish('flush', this.controller, this.channel, () => this.channel.close(), fail);
  }

  /** @param {unknown} reason */
  #abort(reason) {
    const fail = (/** @type {unknown} */ error) => this.channel.fail(error);
    return this.#finish('cancel', reason, this.channel, () => fail(reason), fail);
  }

  /** @param {unknown} reason */
  #cancel(reason) {
    const fail = (/** @type {unknown} */ error) => this.#failWriting(error);
    return this.#finish('cancel', reason, this.sink, () => fail(reason), fail);
  }
}

class TransformStreamDefaultController {
  #junction;

  static {
    controllers.peek = (/** @type {object} */ value) => (#junction in value ? value.#junction : undefined);
  }

  /** @param {unknown[]} values */
  constructor(...values) {
    checkMadeByHost(values[0]);
    this.#junction = values[1];
  }

  get desiredSize() {
    return controllers.of(this).channel.desiredSize;
  }

  /** @param {unknown} chunk */
  enqueue(chunk = undefined) {
    controllers.of(this).enqueue(chunk);
  }

  /** @param {unknown} reason */
  error(reason = undefined) {
    controllers.of(this).fail(reason);
  }

  terminate() {
    controllers.of(this).terminate();
  }
}

class TransformStream {
  #junction;

  static {
    streams.peek = (/** @type {object} */ value) => (#junction in value ? value.#junction : undefined);
  }

  /**
   * @param {any} transformer
   * @param {unknown} writableStrategy
   * @param {unknown} readableStrategy
   */
  constructor(transformer = {}, writableStrategy = {}, readableStrategy = {}) {
    if (transformer === BY_HOST) {
      // It was transferred, and is only its two sides.
      this.#junction = /** @type {Junction} */ (writableStrategy);
      return;
    }
    if (typeof transformer !== 'function') checkType(transformer, 'transformer', 'object');
    for (const name of ['readableType', 'writableType']) {
      if (transformer[name] !== undefined) throw badRange(`transformer.${name}`, transformer[name]);
    }
    const [cancel, flush, transform] = ['cancel', 'flush', 'transform'].map((name) =>
      algorithmOf(transformer, name, 'transformer'),
    );
    const start = callbackOf(transformer, 'start', 'transformer');
    const reading = strategyOf(readableStrategy, 0);
    const started = Promise.withResolvers();
    const hooks = { cancel, flush, transform };
    this.#junction = new Junction(hooks, started.promise, strategyOf(writableStrategy, 1), reading);
    started.resolve(start?.call(transformer, this.#junction.controller));
  }

  get readable() {
    return streams.of(this).readable;
  }

  get writable() {
    return streams.of(this).writable;
  }
}

defineInterface(TransformStream);
defineInterface(TransformStreamDefaultController);
defineTransferable(TransformStream, 'web/streams/transform_stream', {
  is: (/** @type {unknown} */ value) => streams.find(value) !== undefined,
  /** @param {unknown} stream */
  objection(stream) {
    const { readable, writable } = streams.of(stream);
    return readable.locked || writable.locked ? 'Cannot transfer a locked TransformStream' : undefined;
  },
  detach: (/** @type {unknown} */ stream) => require('web/streams/transfer').send(streams.of(stream)),
  unpack: (/** @type {unknown} */ ports) =>
    new TransformStream(BY_HOST, require('web/streams/transfer').receive(ports)),
});
showFields(TransformStream, (/** @type {unknown} */ stream) => {
  const { readable, writable, isFull } = streams.of(stream);
  return { readable, writable, backpressure: isFull };
});

module.exports = { TransformStream, TransformStreamDefaultController };
