// @ts-check
'use strict';
// `ReadableStream`, with its default reader and controller: https://streams.spec.whatwg.org/#rs-class
//
// Byte streams, `tee` and the pipes are loaded when they are first used.

const { checkType, codedError, invalidValue } = require('host/validate');
const { Channel, Lock, PromisedRead } = require('web/streams/channel');
const { BY_HOST, Brand, algorithmOf, callbackOf, checkMadeByHost } = require('web/streams/common');
const { defineNodeViews, dictionary, invalidState, strategyOf } = require('web/streams/common');
const { defineInterface, defineTransferable, showFields } = require('web/webidl/interface');

const streams = new Brand('ReadableStream');
const readers = new Brand('ReadableStreamDefaultReader');
const controllers = new Brand('ReadableStreamDefaultController');

/** @param {any} channel */
function checkOpen(channel) {
  if (!channel.isOpen) throw invalidState('Controller is already closed');
  return channel;
}

class ReadableStreamDefaultController {
  #channel;

  static {
    controllers.peek = (/** @type {object} */ value) => (#channel in value ? value.#channel : undefined);
  }

  /** @param {unknown[]} values */
  constructor(...values) {
    checkMadeByHost(values[0]);
    this.#channel = values[1];
  }

  get desiredSize() {
    return controllers.of(this).desiredSize;
  }

  close() {
    checkOpen(controllers.of(this)).close();
  }

  /** @param {unknown} chunk */
  enqueue(chunk = undefined) {
    checkOpen(controllers.of(this)).enqueue(chunk);
  }

  /** @param {unknown} error */
  error(error = undefined) {
    controllers.of(this).fail(error);
  }
}

class ReadableStreamDefaultReader {
  #lock;

  static {
    readers.peek = (/** @type {object} */ value) => (#lock in value ? value.#lock : undefined);
  }

  /** @param {unknown} stream */
  constructor(stream) {
    this.#lock = new Lock(streams.ofArgument(stream, 'stream'));
  }

  read() {
    return readers.promise(this, read);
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

/** @param {any} lock */
function read(lock) {
  const request = new PromisedRead();
  lock.read(request);
  return request.promise;
}

class StreamIterator {
  #lock;
  #preventCancel;
  #isOver = false;
  /** How many calls have yet to settle. Each waits for the one before. */
  #unsettled = 0;
  /** @type {Promise<unknown> | undefined} */
  #latest;

  /**
   * @param {any} lock
   * @param {boolean} preventCancel
   */
  constructor(lock, preventCancel) {
    this.#lock = lock;
    this.#preventCancel = preventCancel;
  }

  /** @param {() => Promise<unknown>} step */
  #inTurn(step) {
    const result = this.#unsettled++ > 0 && this.#latest ? this.#latest.then(step, step) : step();
    return (this.#latest = result);
  }

  #end() {
    this.#isOver = true;
    this.#lock.release();
  }

  next() {
    return this.#inTurn(() => {
      const { promise, resolve, reject } = Promise.withResolvers();
      const request = {
        onChunk: (/** @type {unknown} */ value) => {
          this.#unsettled--;
          resolve({ value, done: false });
        },
        onClose: () => {
          this.#unsettled--;
          this.#end();
          resolve({ value: undefined, done: true });
        },
        onError: (/** @type {unknown} */ error) => {
          this.#unsettled--;
          this.#end();
          reject(error);
        },
      };
      if (this.#isOver) request.onClose();
      else this.#lock.read(request);
      return promise;
    });
  }

  /** @param {unknown} value */
  return(value) {
    return this.#inTurn(async () => {
      const cancelled = !this.#isOver && !this.#preventCancel && this.#lock.channel.cancel(value);
      this.#end();
      try {
        await cancelled;
      } finally {
        this.#unsettled--;
      }
      return { value, done: true };
    });
  }
}

Object.setPrototypeOf(
  StreamIterator.prototype,
  Object.getPrototypeOf(Object.getPrototypeOf(async function* () {}.prototype)),
);
Object.defineProperty(StreamIterator.prototype, Symbol.toStringTag, {
  value: 'ReadableStream AsyncIterator',
  configurable: true,
});

class ReadableStream {
  #channel;

  static {
    streams.peek = (/** @type {object} */ value) => (#channel in value ? value.#channel : undefined);
  }

  /**
   * @param {any} source
   * @param {unknown} strategy
   */
  constructor(source = {}, strategy = {}) {
    if (typeof source !== 'function' && !Array.isArray(source)) checkType(source, 'source', 'object');
    const cancel = algorithmOf(source, 'cancel', 'source');
    const pull = algorithmOf(source, 'pull', 'source');
    const start = callbackOf(source, 'start', 'source');
    const { type } = source;
    if (type === undefined) {
      this.#channel = new Channel({ pull, cancel }, strategyOf(strategy, 1));
      this.#channel.controller = new ReadableStreamDefaultController(BY_HOST, this.#channel);
    } else if (`${type}` === 'bytes') {
      const { openByteChannel } = require('web/streams/byte_stream');
      this.#channel = openByteChannel({ pull, cancel }, strategyOf(strategy, 0), source.autoAllocateChunkSize);
    } else {
      throw invalidValue('source.type', type);
    }
    this.#channel.start(start?.call(source, this.#channel.controller));
  }

  /** @param {any} iterable */
  static from(iterable) {
    const isAsync = (iterable?.[Symbol.asyncIterator] ?? null) !== null;
    const open = iterable?.[isAsync ? Symbol.asyncIterator : Symbol.iterator];
    if (typeof open !== 'function') {
      throw codedError(TypeError, 'ERR_ARG_NOT_ITERABLE', `${require('inspect').inspect(iterable)} must be iterable`);
    }
    /** @type {(result: any, method: string) => any} */
    function checked(result, method) {
      if (Object(result) !== result) throw invalidState(`The iterator method ${method} must give an object`);
      return result;
    }
    const iterator = checked(open.call(iterable), 'itself');
    /** @param {ReadableStreamDefaultController} controller */
    async function pull(controller) {
      const step = checked(await iterator.next(), 'next');
      if (step.done) controllers.of(controller).close();
      else controllers.of(controller).enqueue(isAsync ? step.value : await step.value);
    }
    /** @param {unknown} reason */
    async function cancel(reason) {
      if ((iterator.return ?? null) !== null) checked(await iterator.return(reason), 'return');
    }
    return new ReadableStream({ pull, cancel }, { highWaterMark: 0 });
  }

  get locked() {
    return streams.of(this).lock !== undefined;
  }

  /** @param {unknown} reason */
  cancel(reason = undefined) {
    return streams.promise(this, (/** @type {any} */ channel) => {
      if (channel.lock) throw invalidState('ReadableStream is locked');
      return channel.cancel(reason);
    });
  }

  /** @param {unknown} options */
  getReader(options = undefined) {
    streams.of(this);
    const { mode } = dictionary(options, 'options');
    if (mode === undefined) return new ReadableStreamDefaultReader(this);
    if (`${mode}` !== 'byob') throw invalidValue('options.mode', mode);
    return new (require('web/streams/byte_stream').ReadableStreamBYOBReader)(this);
  }

  /** @type {(transform: unknown, options?: unknown) => unknown} */
  pipeThrough(transform, options = undefined) {
    return require('web/streams/pipe').pipeThrough(streams.of(this), transform, options);
  }

  /** @type {(destination: unknown, options?: unknown) => Promise<void>} */
  pipeTo(destination, options = undefined) {
    const { pipeTo } = require('web/streams/pipe');
    return streams.promise(this, (/** @type {unknown} */ channel) => pipeTo(channel, destination, options));
  }

  tee() {
    return require('web/streams/tee').tee(streams.of(this));
  }

  /** @param {unknown} options */
  values(options = undefined) {
    const channel = streams.of(this);
    const { preventCancel } = dictionary(options, 'options');
    return new StreamIterator(new Lock(channel), Boolean(preventCancel));
  }
}

for (const Class of [ReadableStream, ReadableStreamDefaultController, ReadableStreamDefaultReader]) {
  defineInterface(Class);
}
Object.defineProperty(ReadableStream, 'from', { enumerable: true });
Object.defineProperty(ReadableStream.prototype, Symbol.asyncIterator, {
  value: ReadableStream.prototype.values,
  writable: true,
  configurable: true,
});
defineTransferable(ReadableStream, 'web/streams/readable_stream', {
  is: (/** @type {unknown} */ value) => streams.find(value) !== undefined,
  objection: (/** @type {unknown} */ stream) => streams.of(stream).lock && 'Cannot transfer a locked ReadableStream',
  detach: (/** @type {unknown} */ stream) => require('web/streams/transfer').send({ readable: stream }),
  unpack: (/** @type {unknown} */ ports) => require('web/streams/transfer').receive(ports).readable,
});
showFields(ReadableStream, (/** @type {ReadableStream} */ stream) => {
  const { state, isBytes } = streams.of(stream);
  return { locked: stream.locked, state, supportsBYOB: isBytes };
});
defineNodeViews(ReadableStream, {
  'stream.disturbed': (/** @type {unknown} */ stream) => streams.of(stream).isDisturbed,
  'stream.errored': (/** @type {unknown} */ stream) => streams.of(stream).state === 'errored',
  'stream.readable': (/** @type {unknown} */ stream) => streams.of(stream).state === 'readable',
  'webstream.isClosedPromise': (/** @type {unknown} */ stream) => streams.of(stream).ending,
  'webstream.controllerErrorFunction': (/** @type {unknown} */ stream) => (/** @type {unknown} */ error) =>
    streams.of(stream).fail(error),
});

/**
 * A byte stream of one chunk, or of none if it is empty. It takes over the memory of `bytes`.
 * @param {Uint8Array} bytes
 */
function streamOf(bytes) {
  /** @param {any} controller */
  function pull(controller) {
    if (bytes.length > 0) controller.enqueue(bytes);
    controller.close();
    controller.byobRequest?.respond(0);
  }
  return new ReadableStream({ type: 'bytes', pull });
}

module.exports = {
  ReadableStream,
  ReadableStreamDefaultController,
  ReadableStreamDefaultReader,
  /** @param {unknown} stream */
  isDisturbed: (stream) => streams.of(stream).isDisturbed,
  streamOf,
  streams,
};
