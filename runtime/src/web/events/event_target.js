'use strict';
// `Event`, `CustomEvent` and `EventTarget`: https://dom.spec.whatwg.org/#events

const { checkSignal, checkType, codedError, invalidType, missingArguments } = require('host/validate');
const { defineInterface, showFields } = require('web/webidl/interface');
const { nextTick } = require('host/loop');

const PHASES = { NONE: 0, CAPTURING_PHASE: 1, AT_TARGET: 2, BUBBLING_PHASE: 3 };
// The host's own listeners have this option, so that `stopImmediatePropagation` does not keep an abort from them.
const RESISTS_STOPPING = Symbol.for('espalier.resistsStopping');

// Gives the state of an event, or `undefined` for anything else.
let stateOf;

class Event {
  #state;

  static {
    stateOf = (event) => (Object(event) === event && #state in event ? event.#state : undefined);
  }

  constructor(type, options = undefined) {
    if (arguments.length === 0) throw missingArguments('type');
    if (options !== undefined && options !== null) checkType(options, 'options', 'object');
    this.#state = {
      type: `${type}`,
      bubbles: Boolean(options?.bubbles),
      cancelable: Boolean(options?.cancelable),
      composed: Boolean(options?.composed),
      timeStamp: require('web/performance').now(),
      target: null,
      currentTarget: null,
      isTrusted: false,
      isCanceled: false,
      isStopped: false,
      skipsListeners: false,
      isPassive: false,
    };
  }

  stopImmediatePropagation() {
    this.#state.isStopped = true;
    this.#state.skipsListeners = true;
  }

  stopPropagation() {
    this.#state.isStopped = true;
  }

  preventDefault() {
    if (!this.#state.isPassive) this.#state.isCanceled = this.#state.cancelable;
  }

  initEvent(type, bubbles = false, cancelable = false) {
    if (arguments.length === 0) throw missingArguments('type');
    if (this.#state.currentTarget) return;
    Object.assign(this.#state, { type: `${type}`, bubbles: Boolean(bubbles), cancelable: Boolean(cancelable) });
  }

  composedPath() {
    return this.#state.currentTarget ? [this.#state.currentTarget] : [];
  }

  get srcElement() {
    return this.#state.target;
  }

  get defaultPrevented() {
    return this.#state.isCanceled;
  }

  get returnValue() {
    return !this.#state.isCanceled;
  }

  get eventPhase() {
    return this.#state.currentTarget ? PHASES.AT_TARGET : PHASES.NONE;
  }

  get cancelBubble() {
    return this.#state.isStopped;
  }

  set cancelBubble(value) {
    if (value) this.#state.isStopped = true;
  }
}

for (const name of ['type', 'bubbles', 'cancelable', 'composed', 'timeStamp', 'target', 'currentTarget', 'isTrusted']) {
  Object.defineProperty(Event.prototype, name, {
    get() {
      return stateOf(this)?.[name];
    },
    configurable: true,
  });
}

class CustomEvent extends Event {
  #detail;

  constructor(type, options = undefined) {
    if (arguments.length === 0) throw missingArguments('type');
    super(type, options);
    this.#detail = options?.detail ?? null;
  }

  get detail() {
    return this.#detail;
  }
}

/** What a listener throws does not stop the others; it becomes an uncaught exception. */
function report(error) {
  nextTick(() => {
    throw error;
  });
}

// One callback may listen twice, with `capture` and without. This gives it a second identity for the first.
const capturingKeys = new WeakMap();

function keyOf(callback, options) {
  const captures = typeof options === 'boolean' ? options : options?.capture;
  if (!captures || Object(callback) !== callback) return callback;
  if (!capturingKeys.has(callback)) capturingKeys.set(callback, {});
  return capturingKeys.get(callback);
}

class EventTarget {
  // For each type, a Map of its listeners in their order, by `keyOf`.
  #listeners = new Map();
  #limit;

  addEventListener(type, callback, options = undefined) {
    if (arguments.length < 2) throw missingArguments('type', 'listener');
    const { once, passive, signal, [RESISTS_STOPPING]: resistsStopping } = options ?? {};
    checkSignal(signal, 'options.signal');
    if (callback === null || callback === undefined) return;
    if (Object(callback) !== callback) throw invalidType('listener', 'an instance of EventListener', callback);
    const key = keyOf(callback, options);
    const name = `${type}`;
    const listener = { callback, key, once, passive, resistsStopping, isRemoved: false, leaveSignal: undefined };
    if (signal?.aborted || this.#listeners.get(name)?.has(key)) return;
    if (!this.#listeners.has(name)) this.#listeners.set(name, new Map());
    this.#listeners.get(name).set(key, listener);
    if (!signal) return;
    const remove = () => this.#remove(name, listener);
    signal.addEventListener('abort', remove, { [RESISTS_STOPPING]: true });
    listener.leaveSignal = () => signal.removeEventListener('abort', remove);
  }

  removeEventListener(type, callback, options = undefined) {
    if (arguments.length < 2) throw missingArguments('type', 'listener');
    const name = `${type}`;
    const listener = this.#listeners.get(name)?.get(keyOf(callback, options));
    if (listener) this.#remove(name, listener);
  }

  dispatchEvent(event) {
    if (arguments.length === 0) throw missingArguments('event');
    const state = stateOf(event);
    if (!state) throw invalidType('event', 'an instance of Event', event);
    if (state.currentTarget) {
      throw codedError(Error, 'ERR_EVENT_RECURSION', `The event "${state.type}" is already being dispatched`);
    }
    const listeners = this.#listenersOf(state.type);
    state.target = this;
    state.currentTarget = this;
    for (let at = 0; at < listeners.length; at++) {
      const { callback, once, passive, resistsStopping, isRemoved } = listeners[at];
      if (isRemoved || (state.skipsListeners && !resistsStopping)) continue;
      state.isPassive = passive;
      if (once) this.#remove(state.type, listeners[at]);
      try {
        const result = typeof callback === 'function' ? callback.call(this, event) : callback.handleEvent?.(event);
        if (typeof result?.then === 'function') result.then(undefined, report);
      } catch (error) {
        report(error);
      }
    }
    state.currentTarget = null;
    state.isPassive = false;
    return !state.isCanceled;
  }

  #listenersOf(type) {
    return [...(this.#listeners.get(type)?.values() ?? [])];
  }

  #remove(type, listener) {
    if (listener.isRemoved) return;
    listener.isRemoved = true;
    const listeners = this.#listeners.get(type);
    listeners.delete(listener.key);
    if (listeners.size === 0) this.#listeners.delete(type);
    listener.leaveSignal?.();
  }

  // For the functions of `events` that take either an emitter or a target.
  get [Symbol.for('espalier.eventTarget')]() {
    return {
      listeners: (type) => this.#listenersOf(type).map((listener) => listener.callback),
      getMaxListeners: () => this.#limit,
      setMaxListeners: (limit) => {
        this.#limit = limit;
      },
    };
  }
}

function trustedEvent(type) {
  const event = new Event(type);
  stateOf(event).isTrusted = true;
  return event;
}

defineInterface(Event, PHASES);
defineInterface(CustomEvent);
defineInterface(EventTarget);
showFields(Event, ({ type, defaultPrevented, cancelable, timeStamp }) => ({
  type,
  defaultPrevented,
  cancelable,
  timeStamp,
}));
showFields(EventTarget, () => ({}));

module.exports = { CustomEvent, Event, EventTarget, trustedEvent };
