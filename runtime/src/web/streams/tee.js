// @ts-check
'use strict';
// `tee`: two streams that each give all that a third gives, at the pace of the faster.

const { queueMicrotask } = require('host/loop');
const { Lock } = require('web/streams/channel');
const { Deferred } = require('web/streams/common');
const { ReadableStream, streams } = require('web/streams/readable_stream');

class Tee {
  #source;
  /** @type {any} */
  #lock;
  #copy;
  #isReading = false;
  /** For each branch, whether it has asked for more during the read. */
  #asksAgain = [false, false];
  #isCancelled = [false, false];
  /** @type {unknown[]} */
  #reasons = [undefined, undefined];
  #cancelled = new Deferred();
  /** @type {any[]} */
  #channels;

  /**
   * @param {any} source
   * @param {(chunk: any) => unknown} copy Makes a chunk for the second branch.
   */
  constructor(source, copy) {
    this.#source = source;
    this.#copy = copy;
    this.#relock(false);
    const type = source.isBytes ? 'bytes' : undefined;
    this.branches = [0, 1].map((index) => {
      const cancel = (/** @type {unknown} */ reason) => this.#cancel(index, reason);
      return new ReadableStream({ type, pull: () => this.#pull(index), cancel });
    });
    this.#channels = this.branches.map((branch) => streams.of(branch));
  }

  /** Takes the kind of reader that the next read needs. @param {boolean} bringsBuffers */
  #relock(bringsBuffers) {
    if (this.#lock?.bringsBuffers === bringsBuffers) return;
    this.#lock?.release();
    const lock = (this.#lock = new Lock(this.#source, bringsBuffers));
    lock.closed.promise.then(undefined, (/** @type {unknown} */ error) => {
      if (lock !== this.#lock) return;
      for (const channel of this.#channels) channel.fail(error);
      this.#cancelled.resolve();
    });
  }

  /** @param {number} index */
  #pull(index) {
    if (this.#isReading) return void (this.#asksAgain[index] = true);
    this.#isReading = true;
    const view = this.#source.isBytes ? this.#channels[index].makeOffer()?.view : undefined;
    const request = {
      // An error of the source takes a microtask to come, and must not be overtaken.
      onChunk: (/** @type {unknown} */ chunk) => queueMicrotask(() => this.#share(chunk, view ? index : undefined)),
      onClose: (/** @type {unknown} */ chunk) => this.#close(index, chunk),
      onError: () => void (this.#isReading = false),
    };
    this.#relock(Boolean(view));
    if (view) this.#source.serveInto(view, 1, request);
    else this.#lock.read(request);
  }

  /**
   * `owner` is the branch into whose buffer the chunk was read, if any.
   * @type {(chunk: any, owner?: number) => void}
   */
  #share(chunk, owner) {
    this.#asksAgain = [false, false];
    const chunks = [chunk, chunk];
    const copied = owner === 1 ? 0 : 1;
    try {
      if (!this.#isCancelled[copied]) chunks[copied] = this.#copy(chunk);
    } catch (error) {
      for (const channel of this.#channels) channel.fail(error);
      this.#cancelled.resolve(this.#source.cancel(error));
      return;
    }
    for (const index of [0, 1]) {
      if (this.#isCancelled[index] || this.#channels[index].state !== 'readable') continue;
      if (index === owner) this.#channels[index].respond(chunk.byteLength, chunk);
      else this.#channels[index].enqueue(chunks[index]);
    }
    this.#isReading = false;
    const next = this.#asksAgain.indexOf(true);
    if (next >= 0) this.#pull(next);
  }

  /** `view` is the buffer that the branch `owner` had lent, if any. @type {(owner: number, view: any) => void} */
  #close(owner, view) {
    this.#isReading = false;
    for (const [index, channel] of this.#channels.entries()) {
      try {
        channel.close();
      } catch {
        // A read that is left with part of an element has failed its branch.
        continue;
      }
      if (!channel.isBytes || channel.state !== 'closed' || this.#isCancelled[index]) continue;
      if (view && index === owner) channel.respond(0, view);
      else if (channel.makeOffer()) channel.respond(0);
    }
    if (this.#isCancelled.includes(false)) this.#cancelled.resolve();
  }

  /** @type {(index: number, reason: unknown) => Promise<unknown>} */
  #cancel(index, reason) {
    this.#isCancelled[index] = true;
    this.#reasons[index] = reason;
    if (!this.#isCancelled.includes(false)) this.#cancelled.resolve(this.#source.cancel([...this.#reasons]));
    return this.#cancelled.promise;
  }
}

/** @param {Uint8Array} bytes */
const copyBytes = (bytes) => new Uint8Array(bytes);

/** @type {(channel: any, copy?: (chunk: any) => unknown) => unknown[]} */
exports.tee = (channel, copy = (chunk) => chunk) => new Tee(channel, channel.isBytes ? copyBytes : copy).branches;
