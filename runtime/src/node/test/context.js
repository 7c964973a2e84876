// @ts-check
'use strict';
// What the function of a test or a suite is given.

const { checkInteger, checkType, invalidType } = require('host/validate');
const { failure } = require('node/test/failure');
const { checkDelay, sortArguments } = require('node/test/options');
const process = require('process');
const { clearTimeout, setTimeout } = require('timers');

/** @typedef {import('./task').Task & { hasRun?: boolean }} Task */

/** @type {() => import('./failure').Place | undefined} The innermost place that is not in a built-in module. */
const callerPlace = natives.callerPlace;

/** @type {Map<string, Function>} */
const customAssertions = new Map();

/** @type {(name: string, assertion: Function) => void} */
function register(name, assertion) {
  checkType(name, 'name', 'string');
  checkType(assertion, 'fn', 'function');
  customAssertions.set(name, assertion);
}

/** How many assertions and subtests a test is to have. */
class Plan {
  #actual = 0;
  /** @type {(() => void) | undefined} */
  #onMet;

  /**
   * @param {number} expected
   * @param {boolean | number | undefined} wait
   */
  constructor(expected, wait) {
    this.expected = checkInteger(expected, 'count', 0, 2 ** 32 - 1);
    if (typeof wait === 'number') checkDelay(wait, 'options.wait');
    else if (wait !== undefined && typeof wait !== 'boolean') {
      throw invalidType('options.wait', 'one of type boolean or number', wait);
    }
    this.wait = wait;
  }

  count() {
    if (++this.#actual === this.expected) this.#onMet?.();
  }

  async check() {
    const { expected, wait } = this;
    if (this.#actual < expected && wait !== undefined && wait !== false) {
      const { promise, resolve, reject } = Promise.withResolvers();
      const expire = () => {
        const message = `plan timed out after ${wait}ms with ${this.#actual} assertions when expecting ${expected}`;
        reject(failure(message, 'testTimeoutFailure'));
      };
      const timer = wait === true ? undefined : setTimeout(expire, wait);
      this.#onMet = () => resolve(clearTimeout(timer));
      await promise;
    }
    if (this.#actual !== expected) {
      throw failure(`plan expected ${expected} assertions but received ${this.#actual}`, 'testCodeFailure');
    }
  }
}

/** @param {Task} task */
function makeAssertions(task) {
  const assert = require('assert');
  const snapshots = () => (task.root.snapshots ??= new (require('node/test/snapshot').Snapshots)(task.root.settings));
  const names = Object.keys(assert).filter((name) => /^[a-z]/.test(name) && name !== 'strict' && name !== 'options');
  /** @type {Record<string, Function>} */
  const assertions = {
    ...Object.fromEntries(names.map((name) => [name, assert[name]])),
    snapshot: (/** @type {unknown[]} */ ...values) => snapshots().check(task.context, ...values),
    fileSnapshot: (/** @type {unknown[]} */ ...values) => snapshots().checkFile(...values),
    ...Object.fromEntries(customAssertions),
  };
  const counted = Object.create(null);
  for (const [name, assertion] of Object.entries(assertions)) {
    counted[name] = (/** @type {unknown[]} */ ...values) => {
      task.plan?.count();
      return Reflect.apply(assertion, task.context, values);
    };
  }
  return counted;
}

class Context {
  #task;

  /** @param {Task} task */
  constructor(task) {
    this.#task = task;
  }

  get signal() {
    return this.#task.signal;
  }

  get name() {
    return this.#task.name;
  }

  get filePath() {
    return this.#task.entryFile;
  }

  get fullName() {
    return this.#task.names.join(' > ') || this.name;
  }

  get passed() {
    return this.#task.hasRun === true && this.#task.hasPassed;
  }

  /** Failed tests are never run again. */
  get attempt() {
    return 0;
  }

  /** @param {string} message */
  diagnostic(message) {
    this.#task.diagnostics.push(message);
  }

  /** @type {(message: string, data?: unknown) => void} Unlike a diagnostic, it is reported at once. */
  log(message, data) {
    checkType(message, 'message', 'string');
    this.#task.tell('test:log', { message, data });
  }
}

class SuiteContext extends Context {}

class TestContext extends Context {
  #task;
  /** @type {object | undefined} */
  #assertions;

  /** @param {Task} task */
  constructor(task) {
    super(task);
    this.#task = task;
  }

  get error() {
    return this.#task.error;
  }

  get tags() {
    return this.#task.tags;
  }

  get workerId() {
    return Number(process.env.NODE_TEST_WORKER_ID) || undefined;
  }

  get assert() {
    return (this.#assertions ??= makeAssertions(this.#task));
  }

  get mock() {
    return (this.#task.mocks ??= new (require('node/test/mock/tracker').MockTracker)());
  }

  /** @type {(count: number, options?: { wait?: boolean | number }) => void} */
  plan(count, options = {}) {
    if (this.#task.plan) throw failure('cannot set plan more than once', 'testCodeFailure');
    checkType(options, 'options', 'object');
    this.#task.plan = new Plan(count, options.wait);
  }

  /** @param {unknown} isOn */
  runOnly(isOn) {
    this.#task.wantsOnly = Boolean(isOn);
  }

  /** @param {string} [reason] */
  skip(reason) {
    this.#task.skip = reason || true;
  }

  /** @param {string} [reason] */
  todo(reason) {
    this.#task.todo = reason || true;
  }

  /** @type {(name?: unknown, options?: unknown, body?: unknown) => Promise<unknown>} */
  test(name, options, body) {
    this.#task.plan?.count();
    return this.#task.add('test', sortArguments(name, options, body), callerPlace()).start();
  }

  /** @type {(body: Function, options?: object) => void} */
  before(body, options) {
    this.#task.addHook('before', body, options, callerPlace());
  }

  /** @type {(body: Function, options?: object) => void} */
  after(body, options) {
    this.#task.addHook('after', body, options, callerPlace());
  }

  /** @type {(body: Function, options?: object) => void} */
  beforeEach(body, options) {
    this.#task.addHook('beforeEach', body, options, callerPlace());
  }

  /** @type {(body: Function, options?: object) => void} */
  afterEach(body, options) {
    this.#task.addHook('afterEach', body, options, callerPlace());
  }

  /**
   * Calls `condition` until it neither throws nor rejects.
   * @param {() => unknown} condition
   * @param {{ interval?: number, timeout?: number }} options
   */
  waitFor(condition, options = {}) {
    checkType(condition, 'condition', 'function');
    checkType(options, 'options', 'object');
    const { interval = 50, timeout = 1000 } = options;
    checkDelay(interval, 'options.interval');
    checkDelay(timeout, 'options.timeout');
    const { promise, resolve, reject } = Promise.withResolvers();
    const expiry = new Error('waitFor() timed out');
    let hasExpired = false;
    /** @type {unknown} */
    let retry;
    const deadline = setTimeout(() => {
      hasExpired = true;
      clearTimeout(retry);
      reject(expiry);
    }, timeout);
    const poll = async () => {
      try {
        resolve(await condition());
        clearTimeout(deadline);
      } catch (thrown) {
        expiry.cause = thrown;
        if (!hasExpired) retry = setTimeout(poll, interval);
      }
    };
    poll();
    return promise;
  }
}

module.exports = { SuiteContext, TestContext, callerPlace, register };
