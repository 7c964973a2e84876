// @ts-check
'use strict';
// The channel between a parent and a forked child: `send`, `disconnect` and their events. Either side may be Node.
//
// A message that carries a handle is wrapped in a `NODE_HANDLE`, and later messages wait until that is acknowledged.

const process = require('process');
const { Buffer } = require('buffer');
const { Queue } = require('host/queue');
const { nextTick } = require('host/loop');
const { checkType, codedError, invalidType, missingArguments } = require('host/validate');
const { createFraming } = require('node/child_process/framing');

/** @typedef {(error: Error | null) => void} Callback */
/** @typedef {{ message: unknown, handle: any, staysOpen: boolean, callback: Callback | undefined }} Sending */

/** With more bytes than this waiting, `send` asks the sender to slow down. */
const HIGH_WATER_MARK = 128 * 1024;
const MESSAGE_TYPES = ['string', 'object', 'number', 'boolean'];

/** @param {any} message */
const isInternal = (message) => typeof message?.cmd === 'string' && /^NODE_./.test(message.cmd);

class Channel {
  #target;
  #socket;
  #framing;
  #onClosed;
  /** Each is `{ bytes, descriptor, callback }`. */
  #writes = new Queue();
  #unwritten = 0;
  /** @type {Sending | undefined} */
  #unacknowledged;
  /** @type {Sending[]} */
  #heldBack = [];
  /** @type {number[]} */
  #descriptors = [];
  /** @type {unknown[][]} Messages that came before anything listened. */
  #unheard = [];
  /** @type {boolean | undefined} What `ref` or `unref` has said. */
  #isReferenced;
  #isWanted = true;
  #users = 0;
  #isClosing = false;

  /**
   * @param {any} target The `ChildProcess`, or `process`.
   * @param {number} descriptor
   * @param {string} serialization
   * @param {() => void} onClosed
   */
  constructor(target, descriptor, serialization, onClosed) {
    this.#target = target;
    this.#framing = createFraming(serialization);
    this.#onClosed = onClosed;
    this.#socket = natives.open(descriptor, this.#receive.bind(this), () => this.#flush());
    if (typeof this.#socket === 'string') {
      throw require('host/system_errors').systemError(this.#socket, 'open', `NODE_CHANNEL_FD=${descriptor}`);
    }
    const control = {
      fd: descriptor,
      ref: () => this.#reference(true),
      unref: () => this.#reference(false),
      refCounted: () => this.countUser(1),
      unrefCounted: () => this.countUser(-1),
    };
    target.channel = Object.assign(new (require('events'))(), control);
    target.connected = true;
    target.send = (/** @type {any[]} */ ...args) => this.#checkAndSend(args);
    target.disconnect = () => this.#disconnect();
    target.on('newListener', (/** @type {unknown} */ name) => {
      if (name === 'message' && this.#unheard.length > 0) nextTick(() => this.#repeatUnheard());
    });
  }

  /**
   * Says whether the program waits for messages, unless `ref` or `unref` has.
   * @param {boolean} isWanted
   */
  want(isWanted) {
    this.#isWanted = isWanted;
    const isBusy = this.#writes.length > 0 || this.#unacknowledged !== undefined;
    natives.keepAlive(this.#socket, isBusy || (this.#isReferenced ?? isWanted));
  }

  /**
   * The channel is wanted while it has users. Packages take their own listeners out of the count.
   * @param {1 | -1} change
   */
  countUser(change) {
    this.#users += change;
    this.want(this.#users > 0);
  }

  /** @param {boolean} isReferenced */
  #reference(isReferenced) {
    this.#isReferenced = isReferenced;
    this.want(this.#isWanted);
  }

  /** @param {any[]} args */
  #checkAndSend([message, ...rest]) {
    const callbackAt = rest.findIndex((argument) => typeof argument === 'function');
    const callback = rest[callbackAt];
    const [handle, options] = callbackAt < 0 ? rest : rest.slice(0, callbackAt);
    if (options !== undefined) checkType(options, 'options', 'object');
    if (!this.#target.connected) {
      nextTick(() => this.#fail(codedError(Error, 'ERR_IPC_CHANNEL_CLOSED', 'Channel closed'), callback));
      return false;
    }
    if (message === undefined) throw missingArguments('message');
    if (!MESSAGE_TYPES.includes(typeof message)) {
      throw invalidType('message', 'one of type string, object, number, or boolean', message);
    }
    if (handle) require('node/child_process/handles').kindOf(handle);
    const sending = { message, handle, staysOpen: Boolean(options?.keepOpen), callback };
    if (this.#unacknowledged) return this.#heldBack.push(sending) === 1;
    this.#send(sending);
    return this.#unwritten < HIGH_WATER_MARK;
  }

  /** @param {Sending} sending */
  #send(sending) {
    const { message, handle, staysOpen, callback } = sending;
    const handles = handle && require('node/child_process/handles');
    const descriptor = handle ? handles.lend(handle, staysOpen) : undefined;
    if (descriptor === undefined) return this.#write(this.#framing.encode(message), undefined, callback);
    const key = staysOpen ? undefined : handles.keepCounting(this.#target, handle);
    const bytes = this.#framing.encode({ cmd: 'NODE_HANDLE', type: handles.kindOf(handle), msg: message, key });
    this.#unacknowledged = sending;
    return this.#write(bytes, descriptor, callback);
  }

  /**
   * @param {Uint8Array} bytes
   * @param {number} [descriptor]
   * @param {Callback} [callback]
   */
  #write(bytes, descriptor, callback) {
    this.#writes.push({ bytes, descriptor, callback });
    this.#unwritten += bytes.length;
    if (this.#writes.length === 1) this.#flush();
  }

  #flush() {
    while (this.#writes.length > 0) {
      const write = this.#writes.first;
      const count = natives.write(this.#socket, write.bytes, write.descriptor);
      if (count === 0) break;
      if (typeof count === 'number' && count < write.bytes.length) {
        write.bytes = write.bytes.subarray(count);
        write.descriptor = undefined;
        this.#unwritten -= count;
        continue;
      }
      this.#writes.shift();
      this.#unwritten -= write.bytes.length;
      if (typeof count === 'string') {
        nextTick(() => this.#fail(require('host/system_errors').systemError(count, 'write'), write.callback));
        if (write.descriptor !== undefined) nextTick(() => this.#acknowledged());
      } else if (write.callback) {
        nextTick(write.callback, null);
      }
    }
    this.want(this.#isWanted);
    if (this.#isClosing && this.#writes.length === 0 && !this.#unacknowledged) nextTick(() => this.#close());
  }

  /**
   * @param {Error} error
   * @param {Callback | undefined} callback
   */
  #fail(error, callback) {
    if (callback) callback(error);
    else this.#target.emit('error', error);
  }

  /**
   * @param {ArrayBuffer | null} bytes
   * @param {number[]} descriptors
   */
  #receive(bytes, descriptors) {
    if (bytes === null) {
      // Tools replace `disconnect` to hear of the end.
      if (this.#target.connected) this.#target.disconnect();
      nextTick(() => this.#close());
      return;
    }
    this.#descriptors.push(...descriptors);
    for (const message of this.#framing.decode(Buffer.from(bytes))) {
      if (message?.cmd === 'NODE_HANDLE') this.#receiveHandle(message);
      else if (message?.cmd === 'NODE_HANDLE_ACK' || message?.cmd === 'NODE_HANDLE_NACK') this.#acknowledged();
      else nextTick(() => this.#deliver(message, undefined));
    }
  }

  /** @param {{ type: string, msg: unknown, key?: string }} wrapper */
  #receiveHandle({ type, msg: message, key }) {
    const descriptor = this.#descriptors.shift();
    const answer = { cmd: descriptor === undefined ? 'NODE_HANDLE_NACK' : 'NODE_HANDLE_ACK' };
    this.#write(this.#framing.encode(answer), undefined, () => {});
    if (descriptor === undefined) return;
    const handles = require('node/child_process/handles');
    handles.adopt(type, descriptor, (/** @type {unknown} */ handle) => {
      if (key) handles.track(this.#target, key, handle);
      nextTick(() => this.#deliver(message, handle));
    });
  }

  #acknowledged() {
    const sent = this.#unacknowledged;
    if (!sent) return;
    this.#unacknowledged = undefined;
    require('node/child_process/handles').release(sent.handle, sent.staysOpen);
    for (const sending of this.#heldBack.splice(0)) {
      if (this.#unacknowledged) this.#heldBack.push(sending);
      else this.#send(sending);
    }
    this.#flush();
  }

  /**
   * @param {unknown} message
   * @param {unknown} handle
   */
  #deliver(message, handle) {
    if (isInternal(message)) {
      this.#target.emit('internalMessage', message, handle);
    } else {
      this.#unheard.push([message, handle]);
      this.#repeatUnheard();
    }
  }

  #repeatUnheard() {
    while (this.#unheard.length > 0 && this.#target.listenerCount('message') > 0) {
      this.#target.emit('message', ...(this.#unheard.shift() ?? []));
    }
  }

  /** What has been sent is still delivered. */
  #disconnect() {
    if (!this.#target.connected) {
      this.#target.emit('error', codedError(Error, 'ERR_IPC_DISCONNECTED', 'IPC channel is already disconnected'));
      return;
    }
    this.#target.connected = false;
    this.#isClosing = true;
    this.#flush();
  }

  #close() {
    if (this.#socket === undefined) return;
    natives.close(this.#socket);
    this.#socket = undefined;
    // What was still to be sent now fails.
    this.#acknowledged();
    this.#flush();
    this.#target.channel = null;
    this.#target.emit('disconnect');
    this.#onClosed();
  }
}

/**
 * @param {any} child
 * @param {number} descriptor
 * @param {string} serialization
 * @param {() => void} onClosed
 */
const connectToChild = (child, descriptor, serialization, onClosed) =>
  new Channel(child, descriptor, serialization, onClosed);

/**
 * A child waits for its parent only while it listens.
 * @param {number} descriptor
 * @param {string} serialization
 */
function connectToParent(descriptor, serialization) {
  const channel = new Channel(process, descriptor, serialization, () => {});
  channel.want(false);
  process.on('newListener', (/** @type {unknown} */ name) => {
    if (name === 'message' || name === 'disconnect') channel.countUser(1);
  });
  process.on('removeListener', (/** @type {unknown} */ name) => {
    if (name === 'message' || name === 'disconnect') channel.countUser(-1);
  });
}

module.exports = { connectToChild, connectToParent };
