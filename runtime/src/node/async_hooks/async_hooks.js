// @ts-check
'use strict';
// `node:async_hooks`. Only an `AsyncResource` has an id: promises, timers and sockets are not tracked one by one.

const { asyncContext } = require('host/loop');
const { checkType, codedError } = require('host/validate');
const { AsyncLocalStorage, runWithin } = require('node/async_hooks/storage');

const MAIN_ID = 1;
const mainResource = {};
let newestId = MAIN_ID;
/** @type {AsyncResource | undefined} */
let running;

// Symbols, since packages copy these methods onto classes of their own.
const contextKey = Symbol('context_frame');
const idKey = Symbol('async_id_symbol');
const triggerKey = Symbol('trigger_async_id_symbol');

const executionAsyncId = () => running?.[idKey] ?? MAIN_ID;
const triggerAsyncId = () => running?.[triggerKey] ?? 0;
const executionAsyncResource = () => running ?? mainResource;

class AsyncResource {
  [contextKey] = asyncContext();
  [idKey] = ++newestId;
  [triggerKey] = executionAsyncId();

  /**
   * @param {string} type
   * @param {number | { triggerAsyncId?: number, requireManualDestroy?: boolean }} options
   */
  constructor(type, options = {}) {
    checkType(type, 'type', 'string');
    const trigger = typeof options === 'number' ? options : options.triggerAsyncId;
    if (trigger === undefined) return;
    if (!Number.isSafeInteger(trigger) || trigger < -1) {
      throw codedError(RangeError, 'ERR_INVALID_ASYNC_ID', `Invalid triggerAsyncId value: ${trigger}`);
    }
    this[triggerKey] = trigger;
  }

  /**
   * @param {Function} callback
   * @param {string} [type]
   * @param {unknown} [receiver]
   */
  static bind(callback, type, receiver) {
    return new AsyncResource(type || callback?.name || 'bound-anonymous-fn').bind(callback, receiver);
  }

  /**
   * @param {Function} callback
   * @param {unknown} [receiver]
   * @param {unknown[]} values
   */
  runInAsyncScope(callback, receiver, ...values) {
    return runAs(this, callback, receiver, values);
  }

  /** There are no hooks to tell. */
  emitDestroy() {
    return this;
  }

  asyncId() {
    return this[idKey];
  }

  triggerAsyncId() {
    return this[triggerKey];
  }

  /**
   * @param {Function} callback
   * @param {unknown} [receiver]
   */
  bind(callback, receiver) {
    checkType(callback, 'fn', 'function');
    const run = this.runInAsyncScope.bind(this, callback);
    /** @type {(this: unknown, ...values: unknown[]) => unknown} */
    const bound = function (...values) {
      return run(receiver === undefined ? this : receiver, ...values);
    };
    return Object.defineProperty(bound, 'length', { value: callback.length });
  }
}

/**
 * @param {AsyncResource} resource
 * @param {Function} callback
 * @param {unknown} receiver
 * @param {unknown[]} values
 */
function runAs(resource, callback, receiver, values) {
  const outer = running;
  running = resource;
  try {
    return runWithin(resource[contextKey], callback, receiver, values);
  } finally {
    running = outer;
  }
}

module.exports = { AsyncLocalStorage, AsyncResource, executionAsyncId, executionAsyncResource, triggerAsyncId };
