// @ts-check
'use strict';
// `pipeTo` and `pipeThrough`: https://streams.spec.whatwg.org/#readable-stream-pipe-to

const { queueMicrotask } = require('host/loop');
const { checkSignal } = require('host/validate');
const { Lock } = require('web/streams/channel');
const { dictionary, ignore, invalidState } = require('web/streams/common');
const { streams: readables } = require('web/streams/readable_stream');
const { WriteLock } = require('web/streams/sink');
const { streams: writables } = require('web/streams/writable_stream');

/** @typedef {{ preventAbort?: unknown, preventCancel?: unknown, preventClose?: unknown, signal?: any }} Options */

class Pipe {
  /** @type {PromiseWithResolvers<void>} */
  outcome = Promise.withResolvers();
  #source;
  #sink;
  #reader;
  #writer;
  #options;
  #isStopping = false;
  /** Settles, and never fails, when all that was read has been written. @type {Promise<unknown>} */
  #written = Promise.resolve();

  /**
   * @param {any} source
   * @param {any} sink
   * @param {Options} options
   */
  constructor(source, sink, options) {
    if (source.lock) throw invalidState('The ReadableStream is locked');
    if (sink.lock) throw invalidState('The WritableStream is locked');
    this.#source = source;
    this.#sink = sink;
    this.#options = options;
    this.#reader = new Lock(source);
    this.#writer = new WriteLock(sink);
    source.isDisturbed = true;
    if (options.signal?.aborted) this.#abort();
    else options.signal?.addEventListener('abort', this.#abort);
    this.#review();
    const review = () => this.#review();
    this.#reader.closed.promise.then(review, review);
    this.#writer.closed.promise.then(review, review);
    this.#writer.ready.promise.then(this.#readNext, ignore);
  }

  /** Stops if either stream has ended. */
  #review() {
    const source = this.#source;
    const sink = this.#sink;
    const { preventAbort, preventCancel, preventClose } = this.#options;
    if (this.#isStopping) return;
    if (source.state === 'errored') {
      this.#stop(() => preventAbort || sink.abort(source.error), [source.error]);
    } else if (sink.state === 'errored') {
      this.#stop(() => preventCancel || source.cancel(sink.error), [sink.error]);
    } else if (source.state === 'closed') {
      this.#stop(() => preventClose || this.#closeSink(), []);
    } else if (sink.isClosing || sink.state === 'closed') {
      const error = invalidState('Destination WritableStream is closed');
      this.#stop(() => preventCancel || source.cancel(error), [error]);
    }
  }

  #closeSink() {
    const sink = this.#sink;
    if (sink.isClosing || sink.state === 'closed') return undefined;
    return sink.state === 'errored' ? Promise.reject(sink.error) : sink.close();
  }

  #abort = () => {
    const { preventAbort, preventCancel, signal } = this.#options;
    const action = () =>
      Promise.all([
        preventAbort || this.#sink.state !== 'writable' || this.#sink.abort(signal.reason),
        preventCancel || this.#source.state !== 'readable' || this.#source.cancel(signal.reason),
      ]);
    if (!this.#isStopping) this.#stop(action, [signal.reason]);
  };

  #readNext = () => {
    if (this.#isStopping) return;
    if (this.#sink.desiredSize > 0) this.#reader.read(this.#request);
    else this.#writer.ready.promise.then(this.#resume, ignore);
  };

  /** `ready` is also settled for a sink that is closing, where nothing is left to read for. */
  #resume = () => void (this.#sink.isClosing || this.#readNext());

  #request = {
    // The sink is not called from inside the source's `enqueue`.
    onChunk: (/** @type {unknown} */ chunk) => {
      const writing = Promise.resolve().then(() => this.#writer.sink && this.#writer.write(chunk));
      this.#written = writing.then(undefined, ignore);
      queueMicrotask(this.#readNext);
    },
    onClose: ignore,
    onError: ignore,
  };

  /**
   * Lets the writes finish, runs `action`, and lets go of both streams.
   * @param {() => unknown} action
   * @param {unknown[]} failure The error, if there is one.
   */
  async #stop(action, failure) {
    this.#isStopping = true;
    let errors = failure;
    if (this.#sink.state === 'writable' && !this.#sink.isClosing) {
      for (let awaited; awaited !== this.#written;) await (awaited = this.#written);
    }
    try {
      await action();
    } catch (error) {
      errors = [error];
    }
    this.#writer.release();
    this.#reader.release();
    this.#options.signal?.removeEventListener('abort', this.#abort);
    if (errors.length > 0) this.outcome.reject(errors[0]);
    else this.outcome.resolve();
  }
}

/** @type {(source: unknown, sink: unknown, given: unknown) => Promise<void>} */
function pipe(source, sink, given) {
  const { preventAbort, preventCancel, preventClose, signal } = dictionary(given, 'options');
  checkSignal(signal, 'options.signal');
  return new Pipe(source, sink, { preventAbort, preventCancel, preventClose, signal }).outcome.promise;
}

/** @type {(source: unknown, destination: unknown, options: unknown) => Promise<void>} */
const pipeTo = (source, destination, options) =>
  pipe(source, writables.ofArgument(destination, 'destination'), options);

/** @type {(source: unknown, transform: any, options: unknown) => unknown} */
function pipeThrough(source, transform, options) {
  const readable = transform?.readable;
  readables.ofArgument(readable, 'transform.readable');
  pipe(source, writables.ofArgument(transform.writable, 'transform.writable'), options).then(undefined, ignore);
  return readable;
}

module.exports = { pipeThrough, pipeTo };
