// @ts-check
'use strict';
// `MessageChannel` and `MessagePort`: https://html.spec.whatwg.org/multipage/web-messaging.html#channel-messaging

const { nextTick } = require('host/loop');
const { Event } = require('web/events/event_target');
const { Endpoint, newPair } = require('web/messaging/endpoint');
const { requiringNew, withoutConstructor } = require('web/messaging/guarded_class');
const { knownPorts, messageEventOf } = require('web/messaging/message_event');
const { NodeEventTarget, defineMessageHandlers, watchMessageListeners } = require('web/messaging/node_event_target');
const { defineTransferable, showFields } = require('web/webidl/interface');

/** @type {(value: unknown) => any} Gives the endpoint of a port, or `undefined` for anything else. */
let endpointOf;

/** @param {string} message */
const wrongType = (message) => Object.assign(new TypeError(message), { code: 'ERR_INVALID_ARG_TYPE' });

/**
 * @param {any} value
 * @returns {unknown[] | undefined} Nothing if it is not an iterable object.
 */
function itemsOf(value) {
  if (Array.isArray(value)) return [...value];
  if (Object(value) !== value || typeof value[Symbol.iterator] !== 'function') return undefined;
  const iterator = value[Symbol.iterator]();
  return typeof iterator?.next === 'function' ? Array.from({ [Symbol.iterator]: () => iterator }) : undefined;
}

/**
 * The second argument of `postMessage` is a list, or options with one.
 * @param {any} given
 * @returns {unknown[]}
 */
function transferListOf(given) {
  if (given === undefined || given === null) return [];
  if (Object(given) !== given) throw wrongType('Optional transferList argument must be an iterable');
  const items = itemsOf(given);
  if (items) return items;
  const { transfer = [] } = given;
  const listed = itemsOf(transfer);
  if (!listed) throw wrongType('Optional options.transfer argument must be an iterable');
  return listed;
}

class MessagePort extends NodeEventTarget {
  #endpoint;

  static {
    endpointOf = (/** @type {any} */ value) =>
      Object(value) === value && #endpoint in value ? value.#endpoint : undefined;
  }

  /** @param {object} parcel */
  constructor(parcel) {
    super();
    /** @type {(type: string, value: unknown, transferred?: object[]) => void} */
    const deliver = (type, value, transferred = []) => {
      const ports = transferred.filter(endpointOf);
      super.dispatchEvent(type === 'close' ? new Event(type) : messageEventOf(type, value, ports));
    };
    this.#endpoint = new Endpoint(parcel, deliver);
    knownPorts.add(this);
    watchMessageListeners(this, (/** @type {boolean} */ isHeard) => {
      this.#endpoint.setRef(isHeard);
      this.#endpoint.setReceiving(isHeard);
    });
  }

  /**
   * @param {unknown} value
   * @param {unknown} [transferList]
   */
  postMessage(value, transferList = undefined) {
    if (arguments.length === 0) {
      throw Object.assign(new TypeError('Not enough arguments to MessagePort.postMessage'), {
        code: 'ERR_MISSING_ARGS',
      });
    }
    const transfer = transferListOf(transferList);
    if (transfer.includes(this)) {
      const { DOMException } = require('web/webidl/dom_exception');
      const problem = this.#endpoint.isOpen ? 'Transfer list contains source port' : DETACHED;
      throw new DOMException(problem, 'DataCloneError');
    }
    this.#endpoint.send(value, transfer);
  }

  start() {
    this.#endpoint.setReceiving(true);
  }

  /** @param {unknown} [callback] */
  close(callback = undefined) {
    if (typeof callback === 'function') this.once('close', callback);
    this.#endpoint.close();
  }

  ref() {
    this.#endpoint.setRef(true);
  }

  unref() {
    this.#endpoint.setRef(false);
  }

  /** @returns {boolean} */
  hasRef() {
    return this.#endpoint.hasRef;
  }
}

const DETACHED = 'MessagePort in transfer list is already detached';

/** @param {object} parcel */
const portOf = (parcel) => new MessagePort(parcel);

defineMessageHandlers(MessagePort);
showFields(MessagePort, (/** @type {MessagePort} */ port) => ({
  active: endpointOf(port)?.isOpen ?? false,
  refed: endpointOf(port)?.hasRef ?? false,
}));
defineTransferable(MessagePort, 'web/messaging/ports', {
  is: endpointOf,
  objection: (/** @type {MessagePort} */ port) => (endpointOf(port).isOpen ? undefined : DETACHED),
  detach(/** @type {MessagePort} */ port) {
    const parcel = endpointOf(port).detach();
    nextTick(() => port.dispatchEvent(new Event('close')));
    return { data: parcel, transfer: [parcel] };
  },
  unpack: portOf,
});

class MessageChannel {
  constructor() {
    const [first, second] = newPair();
    this.port1 = portOf(first);
    this.port2 = portOf(second);
  }
}

module.exports = {
  MessageChannel: requiringNew(MessageChannel),
  MessagePort: withoutConstructor(MessagePort),
  endpointOf,
  portOf,
  transferListOf,
  wrongType,
};
