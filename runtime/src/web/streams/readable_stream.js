'use strict';
// `ReadableStream`, with the default reader: https://streams.spec.whatwg.org/#rs-class

const { Queue } = require('host/queue');
const { checkType, codedError, invalidType, invalidValue } = require('host/validate');
const { defineInterface, refuseCloning, showFields } = require('web/webidl/interface');

const invalidState = (what) => codedError(TypeError, 'ERR_INVALID_STATE', `Invalid state: ${what}`);
const DONE = Object.freeze({ value: undefined, done: true });

function quietPromise() {
  const capability = Promise.withResolvers();
  capability.promise.catch(() => {});
  return capability;
}

/** The workings of a stream, which the stream, its controller and its reader share. */
class Channel {
  state = 'readable';
  error;
  reader;
  isDisturbed = false;
  isClosing = false;
  ending = quietPromise();
  #chunks = new Queue();
  #reads = new Queue();
  #queued = 0;
  #source;
  #strategy;
  #controller = new ReadableStreamDefaultController(this);
  #isBusy = true;
  #pullsAgain = true;

  constructor(source, strategy) {
    this.#source = source;
    this.#strategy = strategy;
    this.#await(source.start?.(this.#controller));
  }

  get desiredSize() {
    return { readable: this.#strategy.highWaterMark - this.#queued, closed: 0, errored: null }[this.state];
  }

  #await(work) {
    const next = () => {
      this.#isBusy = false;
      if (this.#pullsAgain) this.#pull();
    };
    Promise.resolve(work).then(next, (error) => this.fail(error));
  }

  #pull() {
    if (this.state !== 'readable' || this.isClosing || (this.#reads.length === 0 && this.desiredSize <= 0)) return;
    this.#pullsAgain = this.#isBusy;
    if (this.#isBusy) return;
    this.#isBusy = true;
    this.#await(Promise.try(() => this.#source.pull?.(this.#controller)));
  }

  checkOpen() {
    if (this.state !== 'readable' || this.isClosing) throw invalidState('Controller is already closed');
  }

  enqueue(value) {
    if (this.#reads.length > 0) {
      this.#reads.shift().resolve({ value, done: false });
    } else {
      const size = this.#strategy.size?.(value) ?? 1;
      this.#chunks.push({ value, size });
      this.#queued += size;
    }
    this.#pull();
  }

  close() {
    this.isClosing = true;
    if (this.#chunks.length > 0) return;
    this.state = 'closed';
    for (const read of this.#reads.takeAll()) read.resolve({ ...DONE });
    this.ending.resolve();
  }

  fail(error) {
    if (this.state !== 'readable') return;
    Object.assign(this, { state: 'errored', error });
    this.#chunks.takeAll();
    this.refuseReads(error);
    this.ending.reject(error);
  }

  refuseReads(error) {
    for (const read of this.#reads.takeAll()) read.reject(error);
  }

  read() {
    this.isDisturbed = true;
    if (this.state !== 'readable')
      return this.state === 'closed' ? Promise.resolve({ ...DONE }) : Promise.reject(this.error);
    const read = Promise.withResolvers();
    const chunk = this.#chunks.shift();
    if (chunk) {
      this.#queued -= chunk.size;
      read.resolve({ value: chunk.value, done: false });
    } else {
      this.#reads.push(read);
    }
    if (this.isClosing) this.close();
    else this.#pull();
    return read.promise;
  }

  async cancel(reason) {
    this.isDisturbed = true;
    if (this.state === 'errored') throw this.error;
    if (this.state === 'closed') return;
    this.#chunks.takeAll();
    this.close();
    await this.#source.cancel?.(reason);
  }
}

class ReadableStreamDefaultController {
  #channel;

  constructor(channel) {
    if (!(channel instanceof Channel)) throw codedError(TypeError, 'ERR_ILLEGAL_CONSTRUCTOR', 'Illegal constructor');
    this.#channel = channel;
  }

  get desiredSize() {
    return this.#channel.desiredSize;
  }

  enqueue(chunk) {
    this.#channel.checkOpen();
    this.#channel.enqueue(chunk);
  }

  close() {
    this.#channel.checkOpen();
    this.#channel.close();
  }

  error(error) {
    this.#channel.fail(error);
  }
}

let channelOf;

class ReadableStreamDefaultReader {
  #channel;
  #closed = quietPromise();

  constructor(stream) {
    if (!(stream instanceof ReadableStream)) throw invalidType('stream', 'an instance of ReadableStream', stream);
    if (stream.locked) throw invalidState('ReadableStream is locked');
    this.#channel = channelOf(stream);
    this.#channel.reader = this;
    this.#channel.ending.promise.then(this.#closed.resolve, this.#closed.reject);
  }

  get closed() {
    return this.#closed.promise;
  }

  read() {
    return this.#channel?.read() ?? Promise.reject(invalidState('The reader is not attached to a stream'));
  }

  cancel(reason) {
    return this.#channel?.cancel(reason) ?? Promise.reject(invalidState('The reader is not attached to a stream'));
  }

  releaseLock() {
    if (!this.#channel) return;
    const error = invalidState('Reader released');
    this.#channel.refuseReads(error);
    this.#closed.reject(error);
    this.#channel.reader = undefined;
    this.#channel = undefined;
  }
}

async function* iterate(reader, preventCancel) {
  let isPartWay = false;
  try {
    for (let step = await reader.read(); !step.done; step = await reader.read()) {
      isPartWay = true;
      yield step.value;
      isPartWay = false;
    }
  } finally {
    const cancelled = isPartWay && !preventCancel && reader.cancel();
    reader.releaseLock();
    await cancelled;
  }
}

class ReadableStream {
  #channel;

  static {
    channelOf = (stream) => stream.#channel;
  }

  constructor(source = {}, strategy = {}) {
    checkType(source, 'source', 'object');
    const { highWaterMark = source.type === 'bytes' ? 0 : 1, size } = strategy ?? {};
    if (!(highWaterMark >= 0)) throw invalidValue('strategy.highWaterMark', highWaterMark);
    this.#channel = new Channel(source, { highWaterMark, size });
  }

  static from(iterable) {
    const open = iterable?.[Symbol.asyncIterator] ?? iterable?.[Symbol.iterator];
    if (typeof open !== 'function') throw codedError(TypeError, 'ERR_ARG_NOT_ITERABLE', `${iterable} must be iterable`);
    const iterator = open.call(iterable);
    async function pull(controller) {
      const { done, value } = await iterator.next();
      if (done) controller.close();
      else controller.enqueue(await value);
    }
    return new ReadableStream({ pull, cancel: (reason) => iterator.return?.(reason) }, { highWaterMark: 0 });
  }

  get locked() {
    return this.#channel.reader !== undefined;
  }

  cancel(reason) {
    return this.locked ? Promise.reject(invalidState('ReadableStream is locked')) : this.#channel.cancel(reason);
  }

  getReader(options) {
    if (options?.mode !== undefined) throw invalidValue('options.mode', options.mode, 'is not supported');
    return new ReadableStreamDefaultReader(this);
  }

  tee() {
    const reader = this.getReader();
    const open = () => branches.map(channelOf).filter((channel) => channel.state === 'readable' && !channel.isClosing);
    let reading;
    async function forward() {
      const { done, value } = await reader.read();
      reading = undefined;
      for (const channel of open()) {
        if (done) channel.close();
        else channel.enqueue(value);
      }
    }
    const source = {
      pull: () => (reading ??= forward()),
      cancel: (reason) => open().length === 0 && reader.cancel(reason),
    };
    const branches = [0, 1].map(() => new ReadableStream(source, { highWaterMark: 0 }));
    reader.closed.catch((error) => branches.forEach((branch) => channelOf(branch).fail(error)));
    return [...branches];
  }

  values(options) {
    return iterate(this.getReader(), options?.preventCancel);
  }

  [Symbol.asyncIterator](options) {
    return this.values(options);
  }
}

for (const Class of [ReadableStream, ReadableStreamDefaultController, ReadableStreamDefaultReader])
  defineInterface(Class);
refuseCloning(ReadableStream);
showFields(ReadableStream, (stream) => ({
  locked: stream.locked,
  state: channelOf(stream).state,
  supportsBYOB: false,
}));

/** A stream of one chunk, or of none if it is empty. */
const streamOf = (bytes) => ReadableStream.from(bytes.length > 0 ? [bytes] : []);

module.exports = {
  ReadableStream,
  ReadableStreamDefaultController,
  ReadableStreamDefaultReader,
  isDisturbed: (stream) => channelOf(stream).isDisturbed,
  streamOf,
};
