// @ts-check
'use strict';
// `mock`: replaces functions, methods, accessors and properties, records their use, and puts them back.

const { lackingError } = require('host/lacking');
const { checkInteger, checkType, invalidType, invalidValue } = require('host/validate');

/** @typedef {{ object: object, key: string | symbol, descriptor: PropertyDescriptor }} Member */

/** @param {Member} member */
const putBack = ({ object, key, descriptor }) => Object.defineProperty(object, key, descriptor);

/** @type {(key: unknown, name: string) => void} */
function checkKey(key, name) {
  if (typeof key !== 'string' && typeof key !== 'symbol') throw invalidType(name, 'one of type string or symbol', key);
}

/** @type {(object: object | null, key: string | symbol) => PropertyDescriptor | undefined} */
function findDescriptor(object, key) {
  if (object === null) return undefined;
  return Object.getOwnPropertyDescriptor(object, key) ?? findDescriptor(Object.getPrototypeOf(object), key);
}

class MockFunctionContext {
  /** @type {object[]} */
  #calls = [];
  /** @type {Map<number, Function>} For single calls, by their number. */
  #once = new Map();
  #implementation;
  #original;
  #times;
  /** @type {Member | undefined} */
  #member;

  /**
   * @param {Function} original
   * @param {Function} implementation
   * @param {number} times
   */
  constructor(original, implementation, times) {
    this.#original = original;
    this.#implementation = implementation;
    this.#times = times === Infinity ? times : checkInteger(times, 'options.times', 1);
  }

  /** @type {(context: MockFunctionContext, member?: Member) => any} The function that stands in for the original. */
  static makeStandIn(context, member) {
    context.#member = member;
    return new Proxy(context.#original, {
      apply: (_, receiver, values) => context.#call(values, receiver, undefined),
      construct: (_, values, newTarget) => context.#call(values, undefined, newTarget),
      get: (target, key, receiver) => (key === 'mock' ? context : Reflect.get(target, key, receiver)),
    });
  }

  /** @type {(values: unknown[], receiver: unknown, newTarget: Function | undefined) => any} */
  #call(values, receiver, newTarget) {
    const number = this.#calls.length;
    const chosen = this.#once.get(number) ?? this.#implementation;
    this.#once.delete(number);
    if (number + 1 === this.#times) this.restore();
    let result;
    let error;
    try {
      result = newTarget ? Reflect.construct(chosen, values, newTarget) : Reflect.apply(chosen, receiver, values);
      return result;
    } catch (thrown) {
      error = thrown;
      throw thrown;
    } finally {
      const [target, self] = newTarget ? [this.#original, result] : [undefined, receiver];
      this.#calls.push({ __proto__: null, arguments: values, error, result, stack: new Error(), target, this: self });
    }
  }

  get calls() {
    return this.#calls.slice();
  }

  callCount() {
    return this.#calls.length;
  }

  /** @param {Function} implementation */
  mockImplementation(implementation) {
    checkType(implementation, 'implementation', 'function');
    this.#implementation = implementation;
  }

  /** @type {(implementation: Function, onCall?: number) => void} */
  mockImplementationOnce(implementation, onCall) {
    checkType(implementation, 'implementation', 'function');
    this.#once.set(checkInteger(onCall ?? this.#calls.length, 'onCall', this.#calls.length), implementation);
  }

  resetCalls() {
    this.#calls = [];
  }

  restore() {
    if (this.#member) putBack(this.#member);
    else this.#implementation = this.#original;
  }
}

class MockPropertyContext {
  /** @type {object[]} */
  #accesses = [];
  /** @type {Map<number, unknown>} For single accesses, by their number. */
  #once = new Map();
  #value;
  #member;

  /**
   * @param {Member} member
   * @param {unknown} value
   */
  constructor(member, value) {
    this.#member = member;
    this.#value = value;
    Object.defineProperty(member.object, member.key, {
      configurable: member.descriptor.configurable,
      enumerable: member.descriptor.enumerable,
      get: () => this.#access('get', this.#value),
      set: this.mockImplementation.bind(this),
    });
  }

  /** @type {(type: string, usual: unknown) => unknown} */
  #access(type, usual) {
    const number = this.#accesses.length;
    const value = this.#once.has(number) ? this.#once.get(number) : usual;
    this.#once.delete(number);
    this.#accesses.push({ __proto__: null, type, value, stack: new Error() });
    return value;
  }

  get accesses() {
    return this.#accesses.slice();
  }

  accessCount() {
    return this.#accesses.length;
  }

  /** @param {unknown} value */
  mockImplementation(value) {
    const { descriptor, key } = this.#member;
    if (!descriptor.writable && !descriptor.set) throw invalidValue('propertyName', key, 'cannot be set');
    this.#value = this.#access('set', value);
  }

  /** @type {(value: unknown, onAccess?: number) => void} */
  mockImplementationOnce(value, onAccess) {
    this.#once.set(checkInteger(onAccess ?? this.#accesses.length, 'onAccess', this.#accesses.length), value);
  }

  resetAccesses() {
    this.#accesses = [];
  }

  restore() {
    putBack(this.#member);
  }
}

/** @param {unknown} value */
const isOptions = (value) => typeof value === 'object' && value !== null;

class MockTracker {
  /** @type {{ restore: () => void }[]} */
  #mocks = [];
  /** @type {any} */
  #timers;

  get timers() {
    return (this.#timers ??= new (require('node/test/mock/timers').MockTimers)());
  }

  /** @type {(original?: any, implementation?: any, options?: any) => Function} Each may be left out. */
  fn(original = function () {}, implementation = original, options = {}) {
    if (isOptions(original)) return this.fn(undefined, undefined, original);
    if (isOptions(implementation)) return this.fn(original, undefined, implementation);
    checkType(original, 'original', 'function');
    checkType(implementation, 'implementation', 'function');
    checkType(options, 'options', 'object');
    const { times = Infinity } = options;
    const context = new MockFunctionContext(original, implementation, times);
    this.#mocks.push(context);
    return MockFunctionContext.makeStandIn(context);
  }

  /** @type {(object: any, key: string | symbol, implementation?: any, options?: any) => Function} */
  method(object, key, implementation, options = {}) {
    if (isOptions(implementation)) return this.method(object, key, undefined, implementation);
    checkKey(key, 'methodName');
    if (typeof object !== 'function' && !Array.isArray(object)) checkType(object, 'object', 'object');
    if (implementation !== undefined) checkType(implementation, 'implementation', 'function');
    checkType(options, 'options', 'object');
    const { getter = false, setter = false, times = Infinity } = options;
    checkType(getter, 'options.getter', 'boolean');
    checkType(setter, 'options.setter', 'boolean');
    if (getter && setter) throw invalidValue('options.setter', setter, "cannot be used with 'options.getter'");
    const descriptor = findDescriptor(object, key);
    const part = getter ? 'get' : setter ? 'set' : 'value';
    const original = descriptor?.[part];
    if (!descriptor || typeof original !== 'function') throw invalidValue('methodName', original, 'must be a method');
    const context = new MockFunctionContext(original, implementation ?? original, times);
    const standIn = MockFunctionContext.makeStandIn(context, { object, key, descriptor });
    Object.defineProperty(object, key, { ...descriptor, [part]: standIn });
    this.#mocks.push(context);
    return standIn;
  }

  /** @type {(kind: string, object: any, key: string | symbol, implementation: any, options?: any) => Function} */
  #accessor(kind, object, key, implementation, options = {}) {
    if (isOptions(implementation)) return this.#accessor(kind, object, key, undefined, implementation);
    checkType(options, 'options', 'object');
    if (options[kind] === false) throw invalidValue(`options.${kind}`, false, 'cannot be false');
    return this.method(object, key, implementation, { ...options, [kind]: options[kind] ?? true });
  }

  /** @type {(object: any, key: string | symbol, implementation?: any, options?: any) => Function} */
  getter(object, key, implementation, options) {
    return this.#accessor('getter', object, key, implementation, options);
  }

  /** @type {(object: any, key: string | symbol, implementation?: any, options?: any) => Function} */
  setter(object, key, implementation, options) {
    return this.#accessor('setter', object, key, implementation, options);
  }

  /** @type {(object: any, key: string | symbol, ...value: unknown[]) => object} */
  property(object, key, ...value) {
    if (typeof object !== 'function') checkType(object, 'object', 'object');
    checkKey(key, 'propertyName');
    const descriptor = Object.getOwnPropertyDescriptor(object, key);
    if (!descriptor) throw invalidValue('propertyName', key, 'is not a property of the object');
    const context = new MockPropertyContext({ object, key, descriptor }, value.length > 0 ? value[0] : object[key]);
    this.#mocks.push(context);
    return new Proxy(object, { get: (target, name) => (name === 'mock' ? context : Reflect.get(target, name)) });
  }

  module() {
    throw lackingError('mock.module');
  }

  /** The latest goes first, so that a member that was mocked twice ends as the original. */
  restoreAll() {
    for (const mock of this.#mocks.toReversed()) mock.restore();
  }

  reset() {
    this.#timers?.reset();
    this.restoreAll();
    this.#mocks = [];
  }
}

module.exports = { MockTracker };
