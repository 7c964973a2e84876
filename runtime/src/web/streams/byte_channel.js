// @ts-check
'use strict';
// The workings of a byte stream, whose source can write into the reader's own buffer.

const { Queue } = require('host/queue');
const { Channel } = require('web/streams/channel');
const { badRange, invalidState } = require('web/streams/common');

/** @typedef {{ onChunk(chunk: any): void, onClose(chunk?: any): void, onError(error: unknown): void }} ReadRequest */
/**
 * A buffer that waits to be filled: its part from `offset` on, with at least `least` bytes, seen through a `View`.
 * It is orphaned when its reader has gone.
 * @typedef {object} Fill
 * @property {ArrayBuffer} buffer
 * @property {number} offset
 * @property {number} length
 * @property {number} filled
 * @property {number} least
 * @property {number} elementSize
 * @property {any} View
 * @property {boolean} isOrphaned
 */

/** @type {Record<string, Function>} */
const VIEWS = {
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float16Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
};

/** Takes a buffer's memory away from whoever else has it. @param {any} buffer */
const transfer = (buffer) => ArrayBuffer.prototype.transferToFixedLength.call(buffer);

class ByteChannel extends Channel {
  isBytes = true;
  /** How large a buffer to make for a default read. @type {number | undefined} */
  autoAllocateChunkSize;
  /** What the source has been shown of the first fill. @type {{ view: Uint8Array | null, request?: object } | null} */
  offer = null;
  /** Each is a `Uint8Array`. */
  #chunks = new Queue();
  #queuedBytes = 0;
  #fills = new Queue();

  get queuedSize() {
    return this.#queuedBytes;
  }

  /** The offer for the first fill, or null if there is none. */
  makeOffer() {
    const fill = this.#fills.first;
    if (!this.offer && fill) {
      this.offer = { view: new Uint8Array(fill.buffer, fill.offset + fill.filled, fill.length - fill.filled) };
    }
    return this.offer;
  }

  #withdrawOffer() {
    if (this.offer) this.offer.view = null;
    this.offer = null;
  }

  clear() {
    this.#withdrawOffer();
    this.#fills.takeAll();
    this.#chunks.takeAll();
    this.#queuedBytes = 0;
  }

  forgetReads() {
    // The source may be writing into the first.
    const [first] = this.#fills.takeAll();
    if (first) this.#fills.push({ ...first, isOrphaned: true });
  }

  close() {
    if (!this.isOpen) return;
    if (this.#queuedBytes > 0) return void (this.isClosing = true);
    const fill = this.#fills.first;
    if (fill && fill.filled % fill.elementSize !== 0) {
      const error = invalidState('Partial read');
      this.fail(error);
      throw error;
    }
    this.finish();
  }

  /** @param {Uint8Array} bytes */
  #store(bytes) {
    this.#chunks.push(bytes);
    this.#queuedBytes += bytes.length;
  }

  /** Drops the first fill, whose reader has gone, and keeps what was written into it. */
  #salvage() {
    const { buffer, offset, filled } = this.#fills.shift();
    if (filled > 0) this.#store(new Uint8Array(buffer.slice(offset, offset + filled)));
  }

  /** @param {ArrayBufferView} chunk */
  enqueue(chunk) {
    if (!this.isOpen) return;
    const { byteOffset, byteLength } = chunk;
    const bytes = new Uint8Array(transfer(chunk.buffer), byteOffset, byteLength);
    const fill = this.#fills.first;
    if (fill) {
      if (fill.buffer.detached) throw invalidState('Destination ArrayBuffer is detached');
      this.#withdrawOffer();
      fill.buffer = transfer(fill.buffer);
      if (fill.isOrphaned) this.#salvage();
    }
    if (this.lock?.bringsBuffers) {
      this.#store(bytes);
      for (const done of this.#fillFromQueue()) this.#deliver(done);
    } else {
      this.#serveWaitingReads();
      if (this.hasWaitingRead) {
        this.#fills.shift();
        this.lock?.requests.shift().onChunk(bytes);
      } else {
        this.#store(bytes);
      }
    }
    this.pullIfNeeded();
  }

  #afterTaking() {
    if (this.#queuedBytes === 0 && this.isClosing) this.finish();
    else this.pullIfNeeded();
  }

  #serveWaitingReads() {
    while (this.hasWaitingRead && this.#queuedBytes > 0) {
      this.#fills.shift();
      this.serve(this.lock?.requests.shift());
    }
  }

  /** @param {ReadRequest} request */
  serve(request) {
    if (this.#queuedBytes > 0) {
      const bytes = this.#chunks.shift();
      this.#queuedBytes -= bytes.length;
      this.#afterTaking();
      return request.onChunk(bytes);
    }
    const length = this.autoAllocateChunkSize;
    if (length !== undefined) {
      try {
        this.#fills.push(fillOf(new Uint8Array(length), 1));
      } catch (error) {
        return request.onError(error);
      }
    }
    this.lock?.requests.push(request);
    this.pullIfNeeded();
  }

  /**
   * Answers a read of at least `least` elements into `view`, or has it wait.
   * @type {(view: any, least: number, request: ReadRequest) => void}
   */
  serveInto(view, least, request) {
    this.isDisturbed = true;
    if (this.state === 'errored') return request.onError(this.error);
    let fill;
    try {
      fill = fillOf(view, least);
    } catch (error) {
      return request.onError(error);
    }
    const isFirst = this.#fills.length === 0;
    if (isFirst && this.state === 'closed') return request.onClose(viewOf(fill));
    if (isFirst && this.#queuedBytes > 0) {
      if (this.#copyInto(fill)) {
        const filled = viewOf(fill);
        this.#afterTaking();
        return request.onChunk(filled);
      }
      if (this.isClosing) {
        const error = invalidState('Partial read');
        this.fail(error);
        return request.onError(error);
      }
    }
    this.#fills.push(fill);
    this.lock?.requests.push(request);
    if (isFirst) this.pullIfNeeded();
  }

  /** Moves bytes from the queue, and tells whether that is enough for the read. @param {Fill} fill */
  #copyInto(fill) {
    const most = fill.filled + Math.min(this.#queuedBytes, fill.length - fill.filled);
    const whole = most - (most % fill.elementSize);
    const goal = whole >= fill.least ? whole : most;
    const target = new Uint8Array(fill.buffer, fill.offset, fill.length);
    while (fill.filled < goal) {
      const bytes = this.#chunks.first;
      const count = Math.min(bytes.length, goal - fill.filled);
      target.set(bytes.subarray(0, count), fill.filled);
      if (count === bytes.length) this.#chunks.shift();
      else this.#chunks.first = bytes.subarray(count);
      this.#queuedBytes -= count;
      fill.filled += count;
    }
    return whole >= fill.least;
  }

  /** Gives the fills that are complete. They are delivered afterwards, since that can run a script. */
  #fillFromQueue() {
    const complete = [];
    while (this.#fills.length > 0 && this.#queuedBytes > 0) {
      if (this.#copyInto(this.#fills.first)) complete.push(this.#fills.shift());
    }
    return complete;
  }

  /** @param {Fill} fill */
  #deliver(fill) {
    const request = this.lock?.requests.shift();
    if (this.state === 'closed') request?.onClose(viewOf(fill));
    else request?.onChunk(viewOf(fill));
  }

  /**
   * The source has written `count` bytes into the offered view, or into `view`, which has its memory.
   * @type {(count: number, view?: ArrayBufferView) => void}
   */
  respond(count, view) {
    const fill = this.#fills.first;
    const isClosed = this.state === 'closed';
    if (isClosed !== (count === 0)) {
      if (view) throw invalidState(isClosed ? 'View is not zero-length' : 'View is zero-length');
      throw require('host/validate').invalidValue('bytesWritten', count);
    }
    if (view && view.byteOffset !== fill.offset + fill.filled) throw badRange('view', view);
    if (view && view.buffer.byteLength !== fill.capacity) throw badRange('view', view);
    if (fill.filled + count > fill.length) throw view ? badRange('view', view) : badRange('bytesWritten', count);
    fill.buffer = transfer(view?.buffer ?? fill.buffer);
    this.#withdrawOffer();
    fill.filled += count;
    if (isClosed) {
      if (fill.isOrphaned) this.#fills.shift();
      while (this.lock?.bringsBuffers && this.hasWaitingRead) this.#deliver(this.#fills.shift());
    } else if (fill.isOrphaned) {
      this.#salvage();
      if (this.lock?.bringsBuffers) for (const done of this.#fillFromQueue()) this.#deliver(done);
      else this.#serveWaitingReads();
    } else if (fill.filled >= fill.least) {
      this.#fills.shift();
      const end = fill.offset + fill.filled;
      const spare = fill.filled % fill.elementSize;
      if (spare > 0) this.#store(new Uint8Array(fill.buffer.slice(end - spare, end)));
      fill.filled -= spare;
      for (const done of [fill, ...this.#fillFromQueue()]) this.#deliver(done);
    }
    this.pullIfNeeded();
  }
}

/**
 * It takes the memory of `view`. `least` is in elements.
 * @type {(view: any, least: number) => Fill & { capacity: number }}
 */
function fillOf(view, least) {
  const View = VIEWS[view[Symbol.toStringTag]] ?? DataView;
  const elementSize = Reflect.get(View, 'BYTES_PER_ELEMENT') ?? 1;
  const { byteOffset: offset, byteLength: length } = view;
  const buffer = transfer(view.buffer);
  const sizes = { capacity: buffer.byteLength, offset, length, filled: 0, least: least * elementSize, elementSize };
  return { buffer, View, isOrphaned: false, ...sizes };
}

/** @param {Fill} fill */
const viewOf = (fill) => new fill.View(transfer(fill.buffer), fill.offset, fill.filled / fill.elementSize);

module.exports = { ByteChannel };
