// @ts-check
'use strict';
// The workings of a readable stream, which the stream, its controller and its reader share.

const { Queue } = require('host/queue');
const { Deferred, SizedQueue, doNothing, ignore, invalidState } = require('web/streams/common');

/** @typedef {{ onChunk(chunk: any): void, onClose(chunk?: any): void, onError(error: unknown): void }} ReadRequest */
/** @typedef {(...values: any[]) => Promise<unknown>} Algorithm */

/** A reader's hold on a stream. */
class Lock {
  /** @type {Channel | undefined} */
  channel;
  /** The reads that wait. */
  requests = new Queue();
  closed = new Deferred();

  /**
   * @param {Channel} channel
   * @param {boolean} bringsBuffers
   */
  constructor(channel, bringsBuffers = false) {
    if (channel.lock) throw invalidState('ReadableStream is locked');
    this.bringsBuffers = bringsBuffers;
    this.channel = channel;
    channel.lock = this;
    if (channel.state === 'closed') this.closed.resolve();
    else if (channel.state === 'errored') this.closed.reject(channel.error);
  }

  /** The channel, for a script's call. */
  get held() {
    if (!this.channel) throw invalidState('The reader is not attached to a stream');
    return this.channel;
  }

  /** @param {ReadRequest} request */
  read(request) {
    const channel = this.held;
    channel.isDisturbed = true;
    if (channel.state === 'readable') channel.serve(request);
    else if (channel.state === 'closed') request.onClose();
    else request.onError(channel.error);
  }

  /** @param {unknown} error */
  refuseReads(error) {
    for (const request of this.requests.takeAll()) request.onError(error);
  }

  release() {
    if (!this.channel) return;
    const error = invalidState('Reader released');
    this.closed = this.closed.asRejected(error);
    this.channel.forgetReads();
    this.channel.lock = undefined;
    this.channel = undefined;
    if (this.requests.length > 0) this.refuseReads(invalidState('Releasing reader'));
  }
}

/** A read whose outcome settles a promise. */
class PromisedRead {
  #settlers = Promise.withResolvers();
  promise = this.#settlers.promise;

  /** @param {unknown} value */
  onChunk(value) {
    this.#settlers.resolve({ value, done: false });
  }

  /** @param {unknown} [value] */
  onClose(value) {
    this.#settlers.resolve({ value, done: true });
  }

  /** @param {unknown} error */
  onError(error) {
    this.#settlers.reject(error);
  }
}

/** This serves a stream of any values. `ByteChannel` extends it. */
class Channel {
  /** @type {'readable' | 'closed' | 'errored'} */
  state = 'readable';
  /** @type {unknown} */
  error;
  /** @type {Lock | undefined} */
  lock;
  isBytes = false;
  isDisturbed = false;
  /** Whether the source has closed it. It stays readable until its queue is empty. */
  isClosing = false;
  queue = new SizedQueue();
  /** What the source sees. @type {any} */
  controller;
  /** @type {any} */
  #ending;
  #pull;
  #cancel;
  #size;
  #highWaterMark;
  #isBusy = true;
  #pullsAgain = true;

  /**
   * @param {{ pull?: Algorithm, cancel?: Algorithm }} source
   * @param {{ highWaterMark: number, size?: (chunk: unknown) => number }} strategy
   */
  constructor(source, strategy) {
    this.#pull = source.pull ?? doNothing;
    this.#cancel = source.cancel ?? doNothing;
    this.#size = strategy.size;
    this.#highWaterMark = strategy.highWaterMark;
  }

  /** Pulling begins when what the source's `start` gave has settled. @param {unknown} outcome */
  start(outcome) {
    this.#await(new Promise((resolve) => resolve(outcome)));
  }

  /** @param {Promise<unknown>} work */
  #await(work) {
    work.then(
      () => {
        this.#isBusy = false;
        if (!this.#pullsAgain) return;
        this.#pullsAgain = false;
        this.pullIfNeeded();
      },
      (error) => this.fail(error),
    );
  }

  /** Settles with the stream, whoever reads it. */
  get ending() {
    this.#ending ??= new Deferred();
    if (this.state === 'closed') this.#ending.resolve();
    else if (this.state === 'errored') this.#ending.reject(this.error);
    return this.#ending;
  }

  get desiredSize() {
    if (this.state === 'readable') return this.#highWaterMark - this.queuedSize;
    return this.state === 'closed' ? 0 : null;
  }

  get queuedSize() {
    return this.queue.size;
  }

  get isOpen() {
    return this.state === 'readable' && !this.isClosing;
  }

  get hasWaitingRead() {
    return this.lock !== undefined && this.lock.requests.length > 0;
  }

  get wantsMore() {
    return this.isOpen && (this.hasWaitingRead || this.#highWaterMark > this.queuedSize);
  }

  pullIfNeeded() {
    if (!this.wantsMore) return;
    this.#pullsAgain = this.#isBusy;
    if (this.#isBusy) return;
    this.#isBusy = true;
    this.#await(this.#pull(this.controller));
  }

  /** @param {any} chunk */
  enqueue(chunk) {
    if (!this.isOpen) return;
    if (this.hasWaitingRead) {
      this.lock?.requests.shift().onChunk(chunk);
    } else {
      try {
        const size = this.#size;
        this.queue.push(chunk, size ? size(chunk) : 1);
      } catch (error) {
        this.fail(error);
        throw error;
      }
    }
    this.pullIfNeeded();
  }

  /** Answers a read of the default kind, or has it wait. @param {ReadRequest} request */
  serve(request) {
    if (this.queue.isEmpty) {
      this.lock?.requests.push(request);
      this.pullIfNeeded();
      return;
    }
    const chunk = this.queue.shift();
    if (this.isClosing && this.queue.isEmpty) this.finish();
    else this.pullIfNeeded();
    request.onChunk(chunk);
  }

  close() {
    if (!this.isOpen) return;
    this.isClosing = true;
    if (this.queue.isEmpty) this.finish();
  }

  /** Lets go of the source, for the collector. */
  #forgetSource() {
    this.#pull = this.#cancel = doNothing;
    this.#size = undefined;
  }

  finish() {
    this.state = 'closed';
    this.#forgetSource();
    this.#ending?.resolve();
    const { lock } = this;
    lock?.closed.resolve();
    // A read into a buffer ends when the source gives the buffer back.
    if (lock && !lock.bringsBuffers) for (const request of lock.requests.takeAll()) request.onClose();
  }

  /** @param {unknown} error */
  fail(error) {
    if (this.state !== 'readable') return;
    this.state = 'errored';
    this.error = error;
    this.clear();
    this.#forgetSource();
    this.#ending?.reject(error);
    this.lock?.closed.reject(error);
    this.lock?.refuseReads(error);
  }

  /** @param {unknown} reason */
  cancel(reason) {
    this.isDisturbed = true;
    if (this.state !== 'readable') return this.state === 'closed' ? Promise.resolve() : Promise.reject(this.error);
    const cancel = this.#cancel;
    this.finish();
    if (this.lock) for (const request of this.lock.requests.takeAll()) request.onClose();
    this.clear();
    return cancel(reason).then(ignore);
  }

  clear() {
    this.queue.clear();
  }

  /** The reader is going. */
  forgetReads() {}
}

module.exports = { Channel, Lock, PromisedRead };
