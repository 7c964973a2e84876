// @ts-check
'use strict';
// `BroadcastChannel`: https://html.spec.whatwg.org/multipage/web-messaging.html#broadcasting-to-other-browsing-contexts

const { codedError, missingArguments } = require('host/validate');
const { EventTarget } = require('web/events/event_target');
const { Endpoint, joinGroup } = require('web/messaging/endpoint');
const { messageEventOf } = require('web/messaging/message_event');
const { defineMessageHandlers } = require('web/messaging/node_event_target');
const { defineInterface, refuseCloning } = require('web/webidl/interface');

/** @type {(value: unknown) => any} Gives the endpoint of a channel, or `undefined` for anything else. */
let endpointOf;

/** @param {unknown} channel */
function checkThis(channel) {
  const endpoint = endpointOf(channel);
  if (!endpoint) throw codedError(TypeError, 'ERR_INVALID_THIS', 'Value of "this" must be of type BroadcastChannel');
  return endpoint;
}

class BroadcastChannel extends EventTarget {
  #name;
  #endpoint;

  static {
    endpointOf = (/** @type {any} */ value) =>
      Object(value) === value && #endpoint in value ? value.#endpoint : undefined;
  }

  /** @param {unknown} name */
  constructor(name) {
    if (arguments.length === 0) throw missingArguments('name');
    super();
    this.#name = `${name}`;
    /** @type {(type: string, value: unknown) => void} */
    const deliver = (type, value) => {
      if (this.#endpoint.isOpen) super.dispatchEvent(messageEventOf(type, value, []));
    };
    // As JSON, names that differ in a lone surrogate stay apart.
    this.#endpoint = new Endpoint(joinGroup(`broadcast ${JSON.stringify(this.#name)}`), deliver);
    this.#endpoint.setRef(true);
    this.#endpoint.setReceiving(true);
  }

  get name() {
    checkThis(this);
    return this.#name;
  }

  /** @param {unknown} message */
  postMessage(message) {
    const endpoint = checkThis(this);
    if (arguments.length === 0) throw missingArguments('message');
    if (!endpoint.isOpen) {
      const { DOMException } = require('web/webidl/dom_exception');
      throw new DOMException('BroadcastChannel is closed.', 'InvalidStateError');
    }
    endpoint.send(message);
  }

  close() {
    checkThis(this).close();
  }

  ref() {
    checkThis(this).setRef(true);
    return this;
  }

  unref() {
    checkThis(this).setRef(false);
    return this;
  }

  /**
   * @param {number} depth
   * @param {object} options
   * @param {(value: unknown, options: object) => string} inspect
   */
  [Symbol.for('nodejs.util.inspect.custom')](depth, options, inspect) {
    const active = checkThis(this).isOpen;
    return depth < 0 ? 'BroadcastChannel' : `BroadcastChannel ${inspect({ name: this.#name, active }, options)}`;
  }
}

defineMessageHandlers(BroadcastChannel);
defineInterface(BroadcastChannel);
refuseCloning(BroadcastChannel);

module.exports = { BroadcastChannel, endpointOf };
