// @ts-check
'use strict';
// The classes of byte streams: https://streams.spec.whatwg.org/#rbs-controller-class

const { A_VIEW } = require('host/encodings');
const { checkType, invalidType, invalidValue, outOfRange } = require('host/validate');
const { ByteChannel } = require('web/streams/byte_channel');
const { Lock, PromisedRead } = require('web/streams/channel');
const { BY_HOST, Brand, badRange, checkMadeByHost, dictionary, invalidState } = require('web/streams/common');
const { streams } = require('web/streams/readable_stream');
const { defineInterface } = require('web/webidl/interface');

const controllers = new Brand('ReadableByteStreamController');
const readers = new Brand('ReadableStreamBYOBReader');
const requests = new Brand('ReadableStreamBYOBRequest');

/** @type {(view: any, name: string) => void} */
function checkView(view, name) {
  if (!ArrayBuffer.isView(view)) throw invalidType(name, A_VIEW, view);
  if (view.buffer instanceof SharedArrayBuffer)
    throw invalidValue(name, view, 'must not be backed by a SharedArrayBuffer');
}

/** @param {any} view */
const isEmpty = (view) => view.buffer.byteLength === 0 || view.byteLength === 0;

/** @param {any} channel */
function checkOpen(channel) {
  if (channel.isClosing) throw invalidState('Controller is already closed');
  if (channel.state !== 'readable') throw invalidState('ReadableStream is already closed');
  return channel;
}

class ReadableStreamBYOBRequest {
  #workings;

  static {
    requests.peek = (/** @type {object} */ value) => (#workings in value ? value.#workings : undefined);
  }

  /** @param {unknown[]} values */
  constructor(...values) {
    checkMadeByHost(values[0]);
    this.#workings = { channel: values[1], offer: values[2] };
  }

  get view() {
    return requests.of(this).offer.view;
  }

  /** @param {number} bytesWritten */
  respond(bytesWritten) {
    const { channel, offer } = requests.of(this);
    if (offer.view === null) throw invalidState('This BYOB request has been invalidated');
    if (offer.view.buffer.detached) throw invalidState('Viewed ArrayBuffer is detached');
    const count = Math.trunc(+bytesWritten);
    if (!(count >= 0 && count < Infinity)) throw invalidValue('bytesWritten', bytesWritten);
    channel.respond(count);
  }

  /** @param {any} view */
  respondWithNewView(view) {
    const { channel, offer } = requests.of(this);
    if (offer.view === null) throw invalidState('This BYOB request has been invalidated');
    checkView(view, 'view');
    if (view.buffer.detached) throw invalidState('Viewed ArrayBuffer is detached');
    channel.respond(view.byteLength, view);
  }
}

class ReadableByteStreamController {
  #channel;

  static {
    controllers.peek = (/** @type {object} */ value) => (#channel in value ? value.#channel : undefined);
  }

  /** @param {unknown[]} values */
  constructor(...values) {
    checkMadeByHost(values[0]);
    this.#channel = values[1];
  }

  get byobRequest() {
    const channel = controllers.of(this);
    const offer = channel.makeOffer();
    return offer && (offer.request ??= new ReadableStreamBYOBRequest(BY_HOST, channel, offer));
  }

  get desiredSize() {
    return controllers.of(this).desiredSize;
  }

  close() {
    checkOpen(controllers.of(this)).close();
  }

  /** @param {unknown} chunk */
  enqueue(chunk) {
    const channel = controllers.of(this);
    checkView(chunk, 'buffer');
    if (isEmpty(chunk)) throw invalidState('chunk ArrayBuffer is zero-length or detached');
    checkOpen(channel).enqueue(chunk);
  }

  /** @param {unknown} error */
  error(error = undefined) {
    controllers.of(this).fail(error);
  }
}

class ReadableStreamBYOBReader {
  #lock;

  static {
    readers.peek = (/** @type {object} */ value) => (#lock in value ? value.#lock : undefined);
  }

  /** @param {unknown} stream */
  constructor(stream) {
    const channel = streams.ofArgument(stream, 'stream');
    if (!channel.isBytes && !channel.lock) throw invalidValue('stream', stream, 'must be a byte stream');
    this.#lock = new Lock(channel, true);
  }

  /** @type {(view: any, options?: unknown) => Promise<unknown>} */
  read(view, options = undefined) {
    return readers.promise(this, (/** @type {any} */ lock) => {
      checkView(view, 'view');
      const { min = 1 } = dictionary(options, 'options');
      if (isEmpty(view)) throw invalidState('View or Viewed ArrayBuffer is zero-length or detached');
      checkType(min, 'options.min', 'number');
      if (!Number.isInteger(min)) throw invalidValue('options.min', min, 'must be an integer');
      if (min <= 0) throw invalidValue('options.min', min, 'must be greater than 0');
      if (min > (view.length ?? view.byteLength)) throw outOfRange('options.min', '<= view.length', min);
      const request = new PromisedRead();
      lock.held.serveInto(view, min, request);
      return request.promise;
    });
  }

  releaseLock() {
    readers.of(this).release();
  }

  get closed() {
    return readers.promise(this, (/** @type {any} */ lock) => lock.closed.promise);
  }

  /** @param {unknown} reason */
  cancel(reason = undefined) {
    return readers.promise(this, (/** @type {any} */ lock) => lock.held.cancel(reason));
  }
}

for (const Class of [ReadableByteStreamController, ReadableStreamBYOBReader, ReadableStreamBYOBRequest]) {
  defineInterface(Class);
}

/** @type {(source: object, strategy: { size?: unknown }, autoAllocateChunkSize: any) => unknown} */
function openByteChannel(source, strategy, autoAllocateChunkSize) {
  if (strategy.size !== undefined) throw badRange('strategy.size', strategy.size);
  const channel = new ByteChannel(source, strategy);
  if (autoAllocateChunkSize !== undefined) {
    channel.autoAllocateChunkSize = Math.trunc(+autoAllocateChunkSize);
    if (!(channel.autoAllocateChunkSize > 0 && channel.autoAllocateChunkSize < Infinity)) {
      throw invalidValue('source.autoAllocateChunkSize', autoAllocateChunkSize);
    }
  }
  channel.controller = new ReadableByteStreamController(BY_HOST, channel);
  return channel;
}

module.exports = { ReadableByteStreamController, ReadableStreamBYOBReader, ReadableStreamBYOBRequest, openByteChannel };
