// @ts-check
'use strict';
// `Worker`: a thread as its parent sees it.

const { lackingFunction } = require('host/lacking');
const { nextTick } = require('host/loop');
const { checkInteger, checkType, codedError } = require('host/validate');
const { Buffer } = require('buffer');
const EventEmitter = require('events');
const identity = require('node/worker_threads/identity');
const { readOptions } = require('node/worker_threads/options');
const { ask, listen, newMailbox } = require('node/worker_threads/requests');
const process = require('process');
const { Endpoint, newPair } = require('web/messaging/endpoint');
const { transferListOf } = require('web/messaging/ports');

/** @type {{ heapLimit(): number, start(settings: object, start: object, transfer: unknown[], on: Function): number }} */
const launcher = require('node/worker_threads/launcher');

/** @typedef {'stdout' | 'stderr'} OutputName */

class Worker extends EventEmitter {
  /** @type {number | undefined} Until it has ended. */
  #thread;
  #threadId;
  #name;
  #limits;
  #port;
  #stdin = null;
  /** @type {Record<OutputName, { isCaptured: boolean, stream?: any }>} A stream is made when it is first wanted. */
  #outputs;

  /**
   * @param {unknown} filename
   * @param {any} [options]
   */
  constructor(filename, options = {}) {
    super();
    const { settings, variables, limits, name } = readOptions(filename, options, launcher.heapLimit());
    if (!variables) require('node/worker_threads/environment').share();
    listen();
    const { newestId, environmentData } = identity;
    const threadId = Atomics.add(newestId, 0, 1) + 1;
    const [ownPort, port] = newPair();
    const [ownInput, input] = options.stdin ? newPair() : [];
    const mailbox = newMailbox(threadId);
    const { workerData } = options;
    const own = { threadId, threadName: name, workerData, resourceLimits: limits, environmentData, newestId };
    const transfer = [port, mailbox, ...(input ? [input] : []), ...transferListOf(options.transferList)];
    const receive = (/** @type {string} */ type, /** @type {any} */ value) => this.#receive(type, value);
    this.#thread = launcher.start(settings, { own, variables, port, mailbox, input }, transfer, receive);
    this.#threadId = threadId;
    this.#name = name;
    this.#limits = limits;
    this.#outputs = { stdout: { isCaptured: !!options.stdout }, stderr: { isCaptured: !!options.stderr } };
    if (input) this.#stdin = require('node/worker_threads/input').writingEnd(ownInput);
    this.#port = new Endpoint(ownPort, (/** @type {string} */ type, /** @type {unknown} */ value) => {
      if (type !== 'close') this.emit(type, value);
    });
    this.#followListeners();
    this.performance = { eventLoopUtilization: lackingFunction('worker.performance.eventLoopUtilization') };
    nextTick(() => process.emit('worker', this));
    const started = require('diagnostics_channel').channel('worker_threads');
    if (started.hasSubscribers) started.publish({ worker: this });
  }

  /**
   * @param {unknown} value
   * @param {unknown} [transferList]
   */
  postMessage(value, transferList) {
    if (this.#thread !== undefined) this.#port.send(value, transferListOf(transferList));
  }

  /** @returns {Promise<number | undefined>} */
  terminate() {
    if (this.#thread === undefined) return Promise.resolve(undefined);
    this.ref();
    natives.stop(this.#thread);
    return new Promise((resolve) => this.once('exit', resolve));
  }

  async [Symbol.asyncDispose]() {
    await this.terminate();
  }

  ref() {
    this.#setRef(true);
  }

  unref() {
    this.#setRef(false);
  }

  get threadId() {
    return this.#thread === undefined ? -1 : this.#threadId;
  }

  get threadName() {
    return this.#thread === undefined ? null : this.#name;
  }

  get stdin() {
    return this.#stdin;
  }

  get stdout() {
    return this.#streamOf('stdout');
  }

  get stderr() {
    return this.#streamOf('stderr');
  }

  get resourceLimits() {
    return this.#thread === undefined ? {} : { ...this.#limits };
  }

  async getHeapStatistics() {
    return { ...(await this.#ask('heap')), does_zap_garbage: false };
  }

  /** @param {{ user: number, system: number }} [before] */
  cpuUsage(before) {
    if (before) {
      checkType(before, 'prev', 'object');
      checkInteger(before.user, 'prev.user');
      checkInteger(before.system, 'prev.system');
    }
    return this.#ask('cpu').then(({ user, system }) => ({
      user: user - (before?.user ?? 0),
      system: system - (before?.system ?? 0),
    }));
  }

  /**
   * @param {string} kind
   * @returns {Promise<any>}
   */
  async #ask(kind) {
    const answer = await ask(this.threadId, { kind });
    if ('result' in answer) return answer.result;
    throw codedError(Error, 'ERR_WORKER_NOT_RUNNING', 'Worker instance not running');
  }

  /** @param {boolean} hasRef */
  #setRef(hasRef) {
    if (this.#thread === undefined) return;
    natives.setKeepsAlive(this.#thread, hasRef);
    this.#port.setRef(hasRef);
  }

  /** As with a port, the first listener for messages keeps the program alive, even after `unref`. */
  #followListeners() {
    this.#port.setReceiving(true);
    for (const change of ['newListener', 'removeListener']) {
      this.on(change, (/** @type {unknown} */ name) => {
        if (name === 'message' && this.listenerCount(name) === 0) this.#port.setRef(change === 'newListener');
      });
    }
  }

  /** @param {OutputName} name */
  #streamOf(name) {
    const output = this.#outputs[name];
    if (!output.stream) {
      output.stream = new (require('stream').Readable)({ read() {} });
      if (!output.isCaptured) output.stream.pipe(process[name]);
      if (this.#thread === undefined) output.stream.push(null);
    }
    return output.stream;
  }

  /**
   * @param {string} type
   * @param {any} value
   */
  #receive(type, value) {
    if (type === 'stdout' || type === 'stderr') {
      const { isCaptured, stream } = this.#outputs[type];
      if (isCaptured || stream) this.#streamOf(type).push(Buffer.from(value));
      else process[type].write(Buffer.from(value));
    } else if (type === 'online') {
      this.emit('online');
    } else if (type === 'failure') {
      this.#drain();
      this.emit('error', require('node/worker_threads/errors').unpack(value));
    } else {
      this.#end(type === 'exit' ? value : undefined);
    }
  }

  /** What a worker has sent comes before the news of its end. */
  #drain() {
    for (;;) {
      try {
        const taken = this.#port.take();
        if (!taken) return;
        this.emit('message', taken[0]);
      } catch (error) {
        nextTick(() => {
          throw error;
        });
      }
    }
  }

  /** @param {number | undefined} status Nothing, if it has run out of memory. */
  #end(status) {
    this.#drain();
    this.#thread = undefined;
    this.#port.close();
    for (const { stream } of Object.values(this.#outputs)) stream?.push(null);
    if (status === undefined) {
      const message = 'Worker terminated due to reaching memory limit: JS heap out of memory';
      this.emit('error', codedError(Error, 'ERR_WORKER_OUT_OF_MEMORY', message));
    }
    this.emit('exit', status ?? 1);
    this.removeAllListeners();
  }
}

for (const name of ['getHeapSnapshot', 'startCpuProfile', 'startHeapProfile']) {
  const value = lackingFunction(`worker.${name}`);
  Object.defineProperty(Worker.prototype, name, { value, writable: true, configurable: true });
}

module.exports = { Worker };
