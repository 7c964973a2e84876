// @ts-check
'use strict';
// An `EventTarget` with the methods of an emitter too, whose listeners get an event's data and not the event.

const { checkType, invalidType } = require('host/validate');
const { CustomEvent, EventTarget } = require('web/events/event_target');
const { messageEventOf } = require('web/messaging/message_event');

const INSIDE = Symbol.for('espalier.eventTarget');

/** @param {string} type */
const isMessage = (type) => type === 'message' || type === 'messageerror';

/**
 * @param {any} target
 * @param {string} type
 * @returns {Function[]}
 */
const listenersOf = (target, type) => target[INSIDE].listeners(type);

/** @type {(target: NodeEventTarget, watcher: (isHeard: boolean) => void) => void} */
let watchMessageListeners;

class NodeEventTarget extends EventTarget {
  /** @type {Map<string, Map<Function, Function>>} For each type, what stands for each listener in Node's style. */
  #adapters = new Map();
  /** @type {((isHeard: boolean) => void) | undefined} */
  #watcher;
  #isHeard = false;

  static {
    watchMessageListeners = (target, watcher) => {
      target.#watcher = watcher;
    };
  }

  /** @param {any[]} values */
  addEventListener(...values) {
    super.addEventListener(...values);
    if (!this.#adapters.has(`${values[0]}`)) this.#adapters.set(`${values[0]}`, new Map());
    values[2]?.signal?.addEventListener('abort', () => this.#notice(), { once: true });
    this.#notice();
  }

  /** @param {any[]} values */
  removeEventListener(...values) {
    const adapters = this.#adapters.get(`${values[0]}`);
    const adapter = adapters?.get(values[1]);
    adapters?.delete(values[1]);
    super.removeEventListener(...(adapter ? [values[0], adapter] : values));
    this.#notice();
  }

  /** @param {any[]} values */
  dispatchEvent(...values) {
    const result = super.dispatchEvent(...values);
    // A listener with `once` may have gone.
    this.#notice();
    return result;
  }

  /**
   * @param {string} type
   * @param {Function} listener
   */
  on(type, listener) {
    return this.#listen(`${type}`, listener, false);
  }

  /**
   * @param {string} type
   * @param {Function} listener
   */
  once(type, listener) {
    return this.#listen(`${type}`, listener, true);
  }

  /**
   * @param {string} type
   * @param {Function} listener
   * @param {unknown} [options]
   */
  off(type, listener, options = undefined) {
    this.removeEventListener(type, listener, options);
    return this;
  }

  /** @param {string} [type] */
  removeAllListeners(type = undefined) {
    for (const name of type === undefined ? this.eventNames() : [`${type}`]) {
      this.#adapters.get(name)?.clear();
      for (const listener of listenersOf(this, name)) {
        this.removeEventListener(name, listener);
        this.removeEventListener(name, listener, true);
      }
    }
    return this;
  }

  /**
   * @param {string} type
   * @param {unknown} [value]
   */
  emit(type, value) {
    checkType(type, 'type', 'string');
    const isHeard = this.listenerCount(type) > 0;
    this.dispatchEvent(isMessage(type) ? messageEventOf(type, value, []) : new CustomEvent(type, { detail: value }));
    return isHeard;
  }

  eventNames() {
    return [...this.#adapters.keys()].filter((type) => this.listenerCount(type) > 0);
  }

  /** @param {string} type */
  listenerCount(type) {
    return listenersOf(this, `${type}`).length;
  }

  /** @returns {number} */
  getMaxListeners() {
    return /** @type {any} */ (this)[INSIDE].getMaxListeners() ?? 10;
  }

  /** @param {number} limit */
  setMaxListeners(limit) {
    checkType(limit, 'setMaxListeners', 'number');
    /** @type {any} */ (this)[INSIDE].setMaxListeners(limit);
  }

  /**
   * @param {string} type
   * @param {Function} listener
   * @param {boolean} isOnce
   */
  #listen(type, listener, isOnce) {
    if (typeof listener !== 'function') throw invalidType('listener', 'an instance of EventListener', listener);
    if (this.#adapters.get(type)?.has(listener)) return this;
    const adapter = (/** @type {any} */ event) => {
      if (isOnce) this.removeEventListener(type, listener);
      return listener.call(this, isMessage(type) ? event.data : (event.detail ?? event));
    };
    this.addEventListener(type, adapter);
    this.#adapters.get(type)?.set(listener, adapter);
    return this;
  }

  #notice() {
    const isHeard = listenersOf(this, 'message').length > 0;
    if (isHeard === this.#isHeard) return;
    this.#isHeard = isHeard;
    this.#watcher?.(isHeard);
  }
}

for (const [alias, name] of [
  ['addListener', 'on'],
  ['removeListener', 'off'],
]) {
  const method = Reflect.get(NodeEventTarget.prototype, name);
  Object.defineProperty(NodeEventTarget.prototype, alias, { value: method, writable: true, configurable: true });
}

/**
 * Gives a class of targets `onmessage` and `onmessageerror`.
 * @param {Function} Class
 */
function defineMessageHandlers(Class) {
  for (const type of ['message', 'messageerror']) {
    /** @type {WeakMap<object, { handler: Function, listener: Function }>} */
    const slots = new WeakMap();
    Object.defineProperty(Class.prototype, `on${type}`, {
      get() {
        return slots.get(this)?.handler ?? null;
      },
      set(handler) {
        const slot = slots.get(this);
        if (typeof handler !== 'function') {
          slots.delete(this);
          if (slot) this.removeEventListener(type, slot.listener);
        } else if (slot) {
          slot.handler = handler;
        } else {
          const listener = (/** @type {object} */ event) => slots.get(this)?.handler.call(this, event);
          slots.set(this, { handler, listener });
          this.addEventListener(type, listener);
        }
      },
      enumerable: true,
      configurable: true,
    });
  }
}

module.exports = { NodeEventTarget, defineMessageHandlers, watchMessageListeners };
