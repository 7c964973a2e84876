// @ts-check
'use strict';
// `MessageEvent`: https://html.spec.whatwg.org/multipage/comms.html#the-messageevent-interface

const { missingArguments } = require('host/validate');
const { Event } = require('web/events/event_target');
const { defineInterface } = require('web/webidl/interface');

/** @typedef {{ data?: unknown, origin?: unknown, lastEventId?: unknown, source?: unknown, ports?: any }} Init */

/** @type {WeakSet<object>} Each `MessagePort`, whose class stands on this one. */
const knownPorts = new WeakSet();

/**
 * @param {any} value
 * @param {string} name
 * @returns {object}
 */
function checkPort(value, name) {
  if (knownPorts.has(value)) return value;
  const shown = require('inspect').inspect(value);
  throw new TypeError(
    `MessageEvent constructor: Expected eventInitDict.${name} ("${shown}") to be an instance of MessagePort.`,
  );
}

/** @param {any} ports */
function checkPorts(ports) {
  if (typeof ports !== 'object' || typeof ports?.[Symbol.iterator] !== 'function') {
    const shown = require('inspect').inspect(ports);
    throw new TypeError(`MessageEvent constructor: eventInitDict.ports (${shown}) is not iterable.`);
  }
  return Array.from(ports, (port, at) => checkPort(port, `ports[${at}]`));
}

class MessageEvent extends Event {
  #data;
  #origin;
  #lastEventId;
  #source;
  #ports;

  /**
   * @param {string} type
   * @param {Init | null} [init]
   */
  constructor(type, init = undefined) {
    if (arguments.length === 0) throw missingArguments('type');
    super(type, init);
    const { data = null, origin = '', lastEventId = '', source = null, ports } = init ?? {};
    this.#data = data;
    this.#origin = `${origin}`.toWellFormed();
    this.#lastEventId = `${lastEventId}`;
    this.#source = source === null ? null : checkPort(source, 'source');
    this.#ports = ports === undefined ? [] : checkPorts(ports);
  }

  get data() {
    return this.#data;
  }

  get origin() {
    return this.#origin;
  }

  get lastEventId() {
    return this.#lastEventId;
  }

  get source() {
    return this.#source;
  }

  get ports() {
    return Object.freeze(this.#ports);
  }

  /**
   * An event whose data stays as it is, even if that is `undefined`.
   * @param {string} type
   * @param {unknown} data
   * @param {object[]} ports
   */
  static #carrying(type, data, ports) {
    const event = new MessageEvent(type);
    event.#data = data;
    event.#ports = ports;
    return event;
  }

  static {
    exports.messageEventOf = MessageEvent.#carrying;
  }
}

defineInterface(MessageEvent);

exports.MessageEvent = MessageEvent;
exports.knownPorts = knownPorts;
