// @ts-check
'use strict';
// What the kinds of web stream share: their errors, promises, callbacks and queues.

const { Queue } = require('host/queue');
const { checkType, codedError, invalidType } = require('host/validate');
const { invalidThis } = require('web/webidl/interface');

/** @typedef {(...values: any[]) => Promise<unknown>} Algorithm */

function ignore() {}

/** A promise that can be settled from outside, and whose rejection never counts as unhandled. */
class Deferred {
  isPending = true;
  #resolve;
  #reject;

  constructor() {
    const { promise, resolve, reject } = Promise.withResolvers();
    this.promise = promise;
    this.#resolve = resolve;
    this.#reject = reject;
  }

  /** @param {unknown} [value] */
  resolve(value) {
    this.isPending = false;
    this.#resolve(value);
    return this;
  }

  /** @param {unknown} error */
  reject(error) {
    this.isPending = false;
    this.promise.then(undefined, ignore);
    this.#reject(error);
    return this;
  }

  /** Itself, or a new one if it is settled, as rejected. @param {unknown} error */
  asRejected(error) {
    return (this.isPending ? this : new Deferred()).reject(error);
  }
}

/** Values with their sizes. */
class SizedQueue {
  #entries = new Queue();
  size = 0;

  get isEmpty() {
    return this.#entries.length === 0;
  }

  get first() {
    return this.#entries.first.value;
  }

  /** @type {(value: unknown, givenSize: any) => void} */
  push(value, givenSize) {
    const size = +givenSize;
    if (!(size >= 0) || size === Infinity) throw badRange('size', givenSize);
    this.#entries.push({ value, size });
    this.size += size;
  }

  shift() {
    const { value, size } = this.#entries.shift();
    // Rounding may take it below zero.
    this.size = Math.max(0, this.size - size);
    return value;
  }

  clear() {
    this.#entries.takeAll();
    this.size = 0;
  }
}

/** @type {(name: string, value: unknown) => Error} */
function badRange(name, value) {
  const { message, code } = require('host/validate').invalidValue(name, value);
  return codedError(RangeError, code, message);
}

/** @type {(what: string, Class?: Function) => Error} */
const invalidState = (what, Class = TypeError) => codedError(Class, 'ERR_INVALID_STATE', `Invalid state: ${what}`);

/** The host passes this to the constructors that scripts may not call. */
const BY_HOST = Symbol('made by the host');

/** @param {unknown} key */
function checkMadeByHost(key) {
  if (key !== BY_HOST) throw codedError(TypeError, 'ERR_ILLEGAL_CONSTRUCTOR', 'Illegal constructor');
}

/** The workings behind the objects of one class, by which its members also know their own. */
class Brand {
  /** Gives the workings of an instance, and else `undefined`. Its class sets it. @type {(value: any) => any} */
  peek = ignore;

  /** @param {string} name */
  constructor(name) {
    this.name = name;
  }

  /** @param {unknown} value */
  find(value) {
    return typeof value === 'object' && value !== null ? this.peek(value) : undefined;
  }

  /** For `this`. @param {unknown} value */
  of(value) {
    const workings = typeof value === 'object' && value !== null ? this.peek(value) : undefined;
    if (workings === undefined) throw invalidThis(this.name);
    return workings;
  }

  /** @type {(value: unknown, name: string) => any} */
  ofArgument(value, name) {
    const workings = this.find(value);
    if (workings === undefined) throw invalidType(name, `an instance of ${this.name}`, value);
    return workings;
  }

  /**
   * For a member that gives a promise, and so never throws.
   * @type {(value: unknown, use: (workings: any) => any) => Promise<any>}
   */
  promise(value, use) {
    try {
      return use(this.of(value));
    } catch (error) {
      return Promise.reject(error);
    }
  }
}

/** @type {(value: any, name: string) => any} */
function dictionary(value, name) {
  if (value === undefined || value === null) return {};
  if (typeof value !== 'object' && typeof value !== 'function') throw invalidType(name, 'of type object', value);
  return value;
}

/**
 * The method `name` of what a script gave, if it has one.
 * @type {(owner: any, name: string, ownerName: string) => any}
 */
function callbackOf(owner, name, ownerName) {
  const callback = owner[name];
  if (callback !== undefined) checkType(callback, `${ownerName}.${name}`, 'function');
  return callback;
}

/**
 * As `callbackOf`, but the result always gives a promise.
 * @type {(owner: any, name: string, ownerName: string) => Algorithm | undefined}
 */
function algorithmOf(owner, name, ownerName) {
  const callback = callbackOf(owner, name, ownerName);
  if (callback === undefined) return undefined;
  return (...values) => {
    try {
      return Promise.resolve(Reflect.apply(callback, owner, values));
    } catch (error) {
      return Promise.reject(error);
    }
  };
}

/** @type {Algorithm} */
const doNothing = () => Promise.resolve();

/** @type {(given: unknown, defaultMark: number) => { highWaterMark: number, size?: (chunk: unknown) => number }} */
function strategyOf(given, defaultMark) {
  const strategy = dictionary(given, 'strategy');
  const size = callbackOf(strategy, 'size', 'strategy');
  const { highWaterMark: mark = defaultMark } = strategy;
  const highWaterMark = +mark;
  if (!(highWaterMark >= 0)) throw badRange('strategy.highWaterMark', mark);
  return { highWaterMark, size };
}

/**
 * Gives a class members for `node:stream` and its copies in packages.
 * @type {(Class: Function, getters: Record<string, (stream: any) => unknown>) => void}
 */
function defineNodeViews(Class, getters) {
  for (const [name, view] of Object.entries(getters)) {
    Object.defineProperty(Class.prototype, Symbol.for(`nodejs.${name}`), {
      get() {
        return view(this);
      },
      configurable: true,
    });
  }
}

module.exports = {
  BY_HOST,
  Brand,
  Deferred,
  SizedQueue,
  algorithmOf,
  badRange,
  callbackOf,
  checkMadeByHost,
  defineNodeViews,
  dictionary,
  doNothing,
  ignore,
  invalidState,
  strategyOf,
};
