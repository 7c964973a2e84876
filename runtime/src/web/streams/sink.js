// @ts-check
'use strict';
// The workings of a writable stream, which the stream, its controller and its writer share.

const { Queue } = require('host/queue');
const { Deferred, SizedQueue, doNothing, invalidState } = require('web/streams/common');

/** @typedef {(...values: any[]) => Promise<unknown>} Algorithm */
/** @typedef {PromiseWithResolvers<void>} Request */

/** It stands in the queue after the last chunk. */
const CLOSE = Symbol('close');

/** A writer's hold on a stream. */
class WriteLock {
  /** @type {Sink | undefined} */
  sink;
  ready = new Deferred();
  closed = new Deferred();

  /** @param {Sink} sink */
  constructor(sink) {
    if (sink.lock) throw invalidState('WritableStream is locked');
    this.sink = sink;
    sink.lock = this;
    const { state, error } = sink;
    if (state === 'erroring' || state === 'errored') this.ready.reject(error);
    else if (state === 'closed' || sink.isClosing || !sink.isFull) this.ready.resolve();
    if (state === 'errored') this.closed.reject(error);
    else if (state === 'closed') this.closed.resolve();
  }

  /** The sink, for a script's call. */
  get held() {
    if (!this.sink) throw invalidState('Writer is not bound to a WritableStream');
    return this.sink;
  }

  /** @param {unknown} chunk */
  write(chunk) {
    const sink = this.held;
    const size = sink.measure(chunk);
    if (sink !== this.sink) return Promise.reject(invalidState('Mismatched WritableStreams'));
    return sink.write(chunk, size);
  }

  release() {
    if (!this.sink) return;
    const error = invalidState('Writer has been released');
    this.ready = this.ready.asRejected(error);
    this.closed = this.closed.asRejected(error);
    this.sink.lock = undefined;
    this.sink = undefined;
  }
}

class Sink {
  /** It is `erroring` while it waits for a write in progress. @type {'writable' | 'erroring' | 'errored' | 'closed'} */
  state = 'writable';
  /** @type {unknown} */
  error;
  /** @type {WriteLock | undefined} */
  lock;
  isFull = false;
  /** What the script's sink sees. @type {any} */
  controller;
  #queue = new SizedQueue();
  /** A request for each chunk of the queue that is not in progress. */
  #writes = new Queue();
  /** @type {Request | undefined} */
  #closeRequest;
  /** @type {{ request: Request, reason: unknown, wasErroring: boolean } | undefined} */
  #abortRequest;
  /** Whether `start`, `write` or `close` is in progress. */
  #isBusy = true;
  /** @type {any} */
  #aborter;
  /** @type {any} */
  #ending;
  #hooks;
  #size;
  #highWaterMark;

  /**
   * @param {{ write?: Algorithm, close?: Algorithm, abort?: Algorithm }} hooks
   * @param {{ highWaterMark: number, size?: (chunk: unknown) => number }} strategy
   */
  constructor(hooks, strategy) {
    this.#hooks = hooks;
    this.#size = strategy.size;
    this.#highWaterMark = strategy.highWaterMark;
    this.isFull = strategy.highWaterMark <= 0;
  }

  /** Writing begins when what the script's `start` gave has settled. @param {unknown} outcome */
  start(outcome) {
    new Promise((resolve) => resolve(outcome)).then(
      () => {
        this.#isBusy = false;
        this.#advance();
      },
      (error) => this.#failInProgress(error),
    );
  }

  /** Settles with the stream, whoever writes to it. */
  get ending() {
    this.#ending ??= new Deferred();
    if (this.state === 'closed') this.#ending.resolve();
    else if (this.state === 'errored') this.#ending.reject(this.error);
    return this.#ending;
  }

  get aborter() {
    return (this.#aborter ??= new (require('web/events/abort').AbortController)());
  }

  get isClosing() {
    return this.#closeRequest !== undefined;
  }

  get isOver() {
    return this.state === 'closed' || this.state === 'errored';
  }

  get desiredSize() {
    if (this.state === 'writable') return this.#highWaterMark - this.#queue.size;
    return this.state === 'closed' ? 0 : null;
  }

  /** @param {unknown} chunk */
  measure(chunk) {
    const size = this.#size;
    try {
      return size ? size(chunk) : 1;
    } catch (error) {
      this.fail(error);
      return 1;
    }
  }

  /** @type {(chunk: unknown, size: number) => Promise<void>} */
  write(chunk, size) {
    if (this.state === 'errored') return Promise.reject(this.error);
    if (this.isClosing || this.state === 'closed') return Promise.reject(invalidState('WritableStream is closed'));
    if (this.state === 'erroring') return Promise.reject(this.error);
    /** @type {Request} */
    const request = Promise.withResolvers();
    this.#writes.push(request);
    try {
      this.#queue.push(chunk, size);
    } catch (error) {
      this.fail(error);
      return request.promise;
    }
    this.#reviewPressure();
    this.#advance();
    return request.promise;
  }

  close() {
    if (this.isOver) return Promise.reject(invalidState('WritableStream is closed'));
    if (this.isClosing) return Promise.reject(invalidState('Failure closing WritableStream'));
    /** @type {Request} */
    const request = Promise.withResolvers();
    this.#closeRequest = request;
    if (this.isFull && this.state === 'writable') this.lock?.ready.resolve();
    this.#queue.push(CLOSE, 0);
    this.#advance();
    return request.promise;
  }

  /** @param {unknown} reason */
  abort(reason) {
    if (!this.isOver) this.aborter.abort(reason);
    // A listener of the signal may have ended it.
    if (this.isOver) return Promise.resolve();
    if (this.#abortRequest) return this.#abortRequest.request.promise;
    /** @type {Request} */
    const request = Promise.withResolvers();
    this.#abortRequest = { request, reason, wasErroring: this.state === 'erroring' };
    this.fail(reason);
    return request.promise;
  }

  /** @param {unknown} error */
  fail(error) {
    if (this.state !== 'writable') return;
    this.state = 'erroring';
    this.error = error;
    if (this.lock) this.lock.ready = this.lock.ready.asRejected(error);
    this.#advance();
  }

  #reviewPressure() {
    if (this.isClosing || this.state !== 'writable') return;
    const isFull = this.#queue.size >= this.#highWaterMark;
    if (this.lock && isFull !== this.isFull) {
      if (isFull) this.lock.ready = new Deferred();
      else this.lock.ready.resolve();
    }
    this.isFull = isFull;
  }

  #advance() {
    if (this.#isBusy) return;
    if (this.state === 'erroring') this.#finishErroring();
    else if (this.state !== 'writable' || this.#queue.isEmpty) return;
    else if (this.#queue.first === CLOSE) this.#runClose();
    else this.#runWrite();
  }

  /** @param {unknown} error */
  #failInProgress(error) {
    this.#isBusy = false;
    if (this.state === 'writable') this.fail(error);
    else this.#advance();
  }

  #runWrite() {
    const request = this.#writes.shift();
    this.#isBusy = true;
    (this.#hooks.write ?? doNothing)(this.#queue.first, this.controller).then(
      () => {
        request.resolve();
        this.#isBusy = false;
        this.#queue.shift();
        this.#reviewPressure();
        this.#advance();
      },
      (/** @type {unknown} */ error) => {
        request.reject(error);
        this.#failInProgress(error);
      },
    );
  }

  /** Gives the hooks, and lets go of them for the collector. */
  #takeHooks() {
    const hooks = this.#hooks;
    this.#hooks = {};
    this.#size = undefined;
    return hooks;
  }

  #runClose() {
    this.#isBusy = true;
    this.#queue.shift();
    (this.#takeHooks().close ?? doNothing)().then(
      () => {
        this.#closeRequest?.resolve();
        this.#abortRequest?.request.resolve();
        this.error = this.#closeRequest = this.#abortRequest = undefined;
        this.state = 'closed';
        this.lock?.closed.resolve();
        this.#ending?.resolve();
      },
      (/** @type {unknown} */ error) => {
        this.#closeRequest?.reject(error);
        this.#abortRequest?.request.reject(error);
        this.#closeRequest = this.#abortRequest = undefined;
        this.#failInProgress(error);
      },
    );
  }

  #finishErroring() {
    this.state = 'errored';
    this.#queue.clear();
    for (const request of this.#writes.takeAll()) request.reject(this.error);
    const { abort = doNothing } = this.#takeHooks();
    const pending = this.#abortRequest;
    this.#abortRequest = undefined;
    if (!pending || pending.wasErroring) {
      pending?.request.reject(this.error);
      return this.#reportError();
    }
    abort(pending.reason).then(
      () => {
        pending.request.resolve();
        this.#reportError();
      },
      (/** @type {unknown} */ error) => {
        pending.request.reject(error);
        this.#reportError();
      },
    );
  }

  #reportError() {
    this.#closeRequest?.reject(this.error);
    this.#closeRequest = undefined;
    this.lock?.closed.reject(this.error);
    this.#ending?.reject(this.error);
  }
}

module.exports = { Sink, WriteLock };
