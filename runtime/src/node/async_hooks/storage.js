// @ts-check
'use strict';
// `AsyncLocalStorage`. The async context is a map from each storage to its store, which is copied and never changed.

const { asyncContext, replaceAsyncContext } = require('host/loop');
const { checkType } = require('host/validate');

/**
 * @param {Map<object, unknown> | undefined} context
 * @param {Function} callback
 * @param {unknown} receiver
 * @param {unknown[]} values
 */
function runWithin(context, callback, receiver, values) {
  const outer = replaceAsyncContext(context);
  try {
    return Reflect.apply(callback, receiver, values);
  } finally {
    replaceAsyncContext(outer);
  }
}

/** What `withScope` gives, for a `using` declaration. */
class RunScope {
  /** @type {(() => void) | undefined} */
  #restore;

  /** @param {() => void} restore */
  constructor(restore) {
    this.#restore = restore;
  }

  dispose() {
    this.#restore?.();
    this.#restore = undefined;
  }

  [Symbol.dispose]() {
    this.dispose();
  }
}

class AsyncLocalStorage {
  #defaultValue;
  #name;

  /** @param {{ defaultValue?: unknown, name?: unknown }} options */
  constructor(options = {}) {
    checkType(options, 'options', 'object');
    this.#defaultValue = options.defaultValue;
    this.#name = options.name === undefined ? '' : `${options.name}`;
  }

  /** @param {Function} callback */
  static bind(callback) {
    checkType(callback, 'fn', 'function');
    const context = asyncContext();
    /** @type {(this: unknown, ...values: unknown[]) => unknown} */
    const bound = function (...values) {
      return runWithin(context, callback, this, values);
    };
    return Object.defineProperty(bound, 'length', { value: callback.length });
  }

  static snapshot() {
    const context = asyncContext();
    /** @type {(callback: Function, ...values: unknown[]) => unknown} */
    return (callback, ...values) => runWithin(context, callback, undefined, values);
  }

  get name() {
    return this.#name;
  }

  disable() {
    // Work that was started under this context is to lose the store too.
    asyncContext()?.delete(this);
  }

  /** @param {unknown} store */
  enterWith(store) {
    replaceAsyncContext(new Map(asyncContext()).set(this, store));
  }

  /**
   * @param {unknown} store
   * @param {Function} callback
   * @param {unknown[]} values
   */
  run(store, callback, ...values) {
    const prior = this.getStore();
    if (Object.is(prior, store)) return Reflect.apply(callback, null, values);
    this.enterWith(store);
    try {
      return Reflect.apply(callback, null, values);
    } finally {
      // What the callback has entered in other storages stays.
      this.enterWith(prior);
    }
  }

  /**
   * @param {Function} callback
   * @param {unknown[]} values
   */
  exit(callback, ...values) {
    return this.run(undefined, callback, ...values);
  }

  getStore() {
    const context = asyncContext();
    return context?.has(this) ? context.get(this) : this.#defaultValue;
  }

  /** @param {unknown} store */
  withScope(store) {
    const prior = this.getStore();
    this.enterWith(store);
    return new RunScope(() => this.enterWith(prior));
  }
}

module.exports = { AsyncLocalStorage, runWithin };
