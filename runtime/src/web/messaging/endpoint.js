// @ts-check
'use strict';
// One end of a channel on this thread's loop: what ports, broadcast channels and workers are made of.

const { emitWarning } = require('host/loop');

/** @typedef {object} Parcel An end that no loop holds. It can be listed for transfer. */
/** @typedef {(type: 'message' | 'messageerror' | 'close', value?: any, transferred?: object[]) => void} Deliver */

class Endpoint {
  /** @type {number | undefined} Until its close has been delivered, or it has been detached. */
  #number;
  #isClosing = false;
  #isDelivering = false;
  #isReceiving = false;
  #hasRef = false;

  /**
   * It starts neither receiving nor keeping the program alive.
   * @param {Parcel} parcel
   * @param {Deliver} deliver
   */
  constructor(parcel, deliver) {
    /** @type {Deliver} */
    const arrive = (type, value, transferred) => {
      if (type === 'close') this.#release(false);
      this.#isDelivering = true;
      try {
        deliver(type, value, transferred);
      } finally {
        this.#isDelivering = false;
      }
    };
    this.#number = natives.open(parcel, arrive);
  }

  get isOpen() {
    return this.#number !== undefined && !this.#isClosing;
  }

  get hasRef() {
    return this.#hasRef && this.#number !== undefined;
  }

  /** @param {boolean} hasRef */
  setRef(hasRef) {
    this.#hasRef = hasRef;
    if (this.isOpen) natives.setKeepsAlive(this.#number, hasRef);
  }

  /** @param {boolean} isReceiving */
  setReceiving(isReceiving) {
    this.#isReceiving = isReceiving;
    natives.setReceiving(this.#number, isReceiving);
    if (this.#isClosing && !isReceiving) natives.discardQueued(this.#number);
  }

  /**
   * The value is copied, and the list transferred, even if the channel has been closed.
   * @param {unknown} value
   * @param {unknown[]} [transfer]
   */
  send(value, transfer) {
    if (!natives.send(this.#number, value, transfer)) {
      emitWarning('The target port was posted to itself, and the communication channel was lost');
    }
  }

  /** @returns {[unknown] | undefined} The next message, at once. */
  take() {
    return natives.take(this.#number);
  }

  /** What is queued is dropped, unless this is called while that is being delivered. The close is delivered later. */
  close() {
    if (!this.isOpen) return;
    this.#isClosing = true;
    natives.setKeepsAlive(this.#number, true);
    if (!this.#isDelivering || !this.#isReceiving) natives.discardQueued(this.#number);
    natives.close(this.#number);
  }

  /** @returns {Parcel} The end with its queue, for another loop. */
  detach() {
    return this.#release(true);
  }

  /** @param {boolean} keepsEnd */
  #release(keepsEnd) {
    const parcel = natives.release(this.#number, keepsEnd);
    this.#number = undefined;
    return parcel;
  }
}

/** @type {() => [Parcel, Parcel]} */
const newPair = natives.newPair;
/** @type {(name: string) => Parcel} A new end, which gets what the other members of the group send. */
const joinGroup = natives.joinGroup;
/** @type {(name: string, value: unknown, transfer?: unknown[]) => boolean} Tells whether the group has a member. */
const sendToGroup = natives.sendToGroup;

module.exports = { Endpoint, joinGroup, newPair, sendToGroup };
