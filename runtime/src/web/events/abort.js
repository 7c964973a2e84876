'use strict';
// `AbortController` and `AbortSignal`: https://dom.spec.whatwg.org/#aborting-ongoing-activities

const { EventTarget, trustedEvent } = require('web/events/event_target');
const { checkSignal, checkType, codedError, invalidType, outOfRange } = require('host/validate');
const { defineInterface, showFields } = require('web/webidl/interface');

// Only this module can construct a signal.
const PERMIT = Symbol('permit');

const exception = (message, name) => new (require('web/webidl/dom_exception').DOMException)(message, name);
const defaultReason = () => exception('This operation was aborted', 'AbortError');

let abortSignal;

class AbortSignal extends EventTarget {
  #aborted = false;
  #reason;
  #onabort = null;
  #callOnabort;
  // The signals that `any` made from this one, and those that this one was made from.
  #dependents = new Set();
  #sources = [];

  static {
    abortSignal = (signal, reason) => signal.#abort(reason);
  }

  constructor(permit = undefined) {
    if (permit !== PERMIT) throw codedError(TypeError, 'ERR_ILLEGAL_CONSTRUCTOR', 'Illegal constructor');
    super();
    this[Symbol.for('espalier.eventTarget')].setMaxListeners(0);
  }

  static abort(reason = defaultReason()) {
    const signal = new AbortSignal(PERMIT);
    signal.#abort(reason);
    return signal;
  }

  static timeout(delay) {
    checkType(delay, 'delay', 'number');
    if (!Number.isInteger(delay)) throw outOfRange('delay', 'an integer', delay);
    if (delay < 0 || delay >= 2 ** 32) throw outOfRange('delay', '>= 0 && <= 4294967295', delay);
    const signal = new AbortSignal(PERMIT);
    const expire = () => signal.#abort(exception('The operation was aborted due to timeout', 'TimeoutError'));
    require('host/loop').startIdleTimer(expire, delay);
    return signal;
  }

  static any(given) {
    if (typeof given !== 'object' || !given?.[Symbol.iterator]) throw invalidType('signals', 'an iterable', given);
    const signals = [...given];
    signals.forEach((source, at) => checkSignal(source ?? null, `signals[${at}]`));
    const first = signals.find((source) => source.aborted);
    if (first) return AbortSignal.abort(first.reason);
    const signal = new AbortSignal(PERMIT);
    signal.#sources = signals.flatMap((source) => (source.#sources.length > 0 ? source.#sources : source));
    for (const source of signal.#sources) source.#dependents.add(signal);
    return signal;
  }

  get aborted() {
    return this.#aborted;
  }

  get reason() {
    return this.#reason;
  }

  throwIfAborted() {
    if (this.#aborted) throw this.#reason;
  }

  get onabort() {
    return this.#onabort;
  }

  set onabort(handler) {
    this.#onabort = typeof handler === 'function' ? handler : null;
    this.#callOnabort ??= (event) => this.#onabort?.(event);
    this.addEventListener('abort', this.#callOnabort);
  }

  #abort(reason) {
    if (this.#aborted) return;
    const signals = [this, ...this.#dependents];
    for (const signal of signals) {
      signal.#aborted = true;
      signal.#reason = reason;
      for (const source of signal.#sources) source.#dependents.delete(signal);
    }
    for (const signal of signals) signal.dispatchEvent(trustedEvent('abort'));
  }
}

class AbortController {
  #signal = new AbortSignal(PERMIT);

  get signal() {
    return this.#signal;
  }

  abort(reason = defaultReason()) {
    abortSignal(this.#signal, reason);
  }
}

defineInterface(AbortSignal);
defineInterface(AbortController);
showFields(AbortSignal, ({ aborted }) => ({ aborted }));
showFields(AbortController, ({ signal }) => ({ signal }));

module.exports = { AbortController, AbortSignal };
