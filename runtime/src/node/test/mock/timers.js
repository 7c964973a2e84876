// @ts-check
'use strict';
// `mock.timers`: timers and a `Date` whose time moves only when a test says so.

const { AbortError, checkSignal, checkType, invalidValue } = require('host/validate');
const { LONGEST_DELAY, checkStrings, invalidState } = require('node/test/options');
const process = require('process');
const { promisify } = require('util');

const APIS = ['setTimeout', 'setInterval', 'setImmediate', 'Date', 'scheduler.wait', 'AbortSignal.timeout'];

/** An immediate comes before any timer. */
const IMMEDIATE = -1;

class Timeout {
  #clock;
  #hasRef = true;
  due = 0;

  /**
   * @param {Clock} clock
   * @param {() => void} fire
   * @param {number} delay
   * @param {boolean} repeats
   */
  constructor(clock, fire, delay, repeats) {
    this.#clock = clock;
    this.id = ++clock.lastId;
    this.fire = fire;
    this.delay = delay;
    this.repeats = repeats;
    this.refresh();
  }

  refresh() {
    this.#clock.schedule(this);
    return this;
  }

  close() {
    this.#clock.cancel(this);
    return this;
  }

  hasRef() {
    return this.#hasRef;
  }

  ref() {
    this.#hasRef = true;
    return this;
  }

  unref() {
    this.#hasRef = false;
    return this;
  }

  [Symbol.toPrimitive]() {
    return this.id;
  }

  [Symbol.dispose]() {
    this.close();
  }
}

class Clock {
  lastId = 0;
  /** @type {Timeout[]} The one to fire next is last. */
  pending = [];

  /** @param {number} now */
  constructor(now) {
    this.now = now;
  }

  /** @param {Timeout} timer How many of those pending fire after it. */
  #rank(timer) {
    let [low, high] = [0, this.pending.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.pending[middle].due - timer.due || this.pending[middle].id - timer.id) > 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** @type {(timer: Timeout, from?: number) => void} */
  schedule(timer, from = this.now) {
    this.cancel(timer);
    timer.due = from + timer.delay;
    this.pending.splice(this.#rank(timer), 0, timer);
  }

  /** @param {unknown} given A timer or its number. Anything else is let be. */
  cancel(given) {
    const timer = given instanceof Timeout ? given : this.pending.find(({ id }) => id === given || `${id}` === given);
    const at = timer ? this.#rank(timer) : -1;
    if (timer && this.pending[at] === timer) this.pending.splice(at, 1);
  }

  /** @type {(fire: () => void, delay: unknown, repeats?: boolean) => Timeout} */
  start(fire, delay, repeats = false) {
    const asked = Number(delay ?? 0) || 0;
    return new Timeout(this, fire, asked > LONGEST_DELAY ? 1 : Math.max(asked, repeats ? 1 : 0), repeats);
  }

  /** @param {number} time */
  advance(time) {
    this.now += time;
    for (let timer = this.pending.at(-1); timer && timer.due <= this.now; timer = this.pending.at(-1)) {
      if (timer.repeats) this.schedule(timer, timer.due);
      else this.pending.pop();
      timer.fire();
    }
  }
}

/**
 * The promise of a timer of `timers/promises`.
 * @param {(fire: () => void) => Timeout} start
 * @param {unknown} value
 * @param {any} options
 */
function promised(start, value, options) {
  return new Promise((resolve, reject) => {
    const signal = options?.signal;
    checkSignal(signal, 'options.signal');
    if (signal?.aborted) throw new AbortError(signal);
    const abort = () => {
      timer.close();
      reject(new AbortError(signal));
    };
    const timer = start(() => {
      signal?.removeEventListener('abort', abort);
      resolve(value);
    });
    signal?.addEventListener('abort', abort, { once: true });
  });
}

/**
 * @param {Clock} clock
 * @param {unknown} delay
 * @param {unknown} value
 * @param {any} options
 */
async function* intervals(clock, delay, value, options) {
  const signal = options?.signal;
  checkSignal(signal, 'options.signal');
  let owed = 0;
  let wake = () => {};
  const fire = () => {
    owed++;
    wake();
  };
  const timer = clock.start(fire, delay, true);
  const abort = () => {
    timer.close();
    wake();
  };
  signal?.addEventListener('abort', abort);
  try {
    for (;;) {
      if (owed === 0 && !signal?.aborted) await new Promise((resolve) => (wake = () => resolve(undefined)));
      if (owed-- === 0) throw new AbortError(signal);
      yield value;
    }
  } finally {
    timer.close();
    signal?.removeEventListener('abort', abort);
  }
}

/** @param {Clock} clock */
function makeDate(clock) {
  /** @type {(...values: unknown[]) => unknown} */
  const mocked = function (...values) {
    if (!new.target) return new Date(clock.now).toString();
    return Reflect.construct(Date, values.length > 0 ? values : [clock.now], new.target);
  };
  /** @param {unknown} value */
  const hidden = (value) => ({ value, writable: true, configurable: true });
  return Object.defineProperties(mocked, {
    ...Object.getOwnPropertyDescriptors(Date),
    now: hidden(() => clock.now),
    toString: hidden(() => Function.prototype.toString.call(Date)),
    isMock: { value: true, enumerable: true },
  });
}

/**
 * For each API, the members to replace: the object, the name and the stand-in.
 * @param {Clock} clock
 * @returns {Record<string, () => [object, string, unknown][]>}
 */
function standIns(clock) {
  const scope = natives.globalObject();
  const [timers, promises] = ['timers', 'timers/promises'].map((name) => process.getBuiltinModule(name));
  /** @type {(kind: string, start: Function, promise: Function) => [object, string, unknown][]} */
  const family = (kind, start, promise) => {
    /** @param {unknown} timer */
    const clear = (timer) => clock.cancel(timer);
    if (kind !== 'Interval') Object.defineProperty(start, promisify.custom, { value: promise });
    return [
      [scope, `set${kind}`, start],
      [timers, `set${kind}`, start],
      [promises, `set${kind}`, promise],
      [scope, `clear${kind}`, clear],
      [timers, `clear${kind}`, clear],
    ];
  };
  /** @type {(repeats: boolean) => (callback: Function, delay: unknown, ...values: unknown[]) => Timeout} */
  const timeouts =
    (repeats) =>
    (callback, delay, ...values) => {
      const timer = clock.start(() => Reflect.apply(callback, timer, values), delay, repeats);
      return timer;
    };
  /** @type {(callback: Function, ...values: unknown[]) => Timeout} */
  const immediate = (callback, ...values) => new Timeout(clock, () => callback(...values), IMMEDIATE, false);
  /** @type {(delay: unknown, value: unknown, options: unknown) => Promise<unknown>} */
  const sleep = (delay, value, options) => promised((fire) => clock.start(fire, delay), value, options);
  /** @type {(delay: unknown, options: unknown) => Promise<unknown>} */
  const wait = (delay, options) => sleep(delay, undefined, options);
  /** @param {number} delay */
  const expiringSignal = (delay) => {
    const { DOMException } = require('web/webidl/dom_exception');
    const controller = new (require('web/events/abort').AbortController)();
    checkType(delay, 'delay', 'number');
    clock.start(
      () => controller.abort(new DOMException('The operation was aborted due to timeout', 'TimeoutError')),
      delay,
    );
    return controller.signal;
  };
  return {
    setTimeout: () => family('Timeout', timeouts(false), sleep),
    setInterval: () => family('Interval', timeouts(true), intervals.bind(undefined, clock)),
    setImmediate: () => family('Immediate', immediate, promised.bind(undefined, immediate)),
    Date: () => [[scope, 'Date', makeDate(clock)]],
    'scheduler.wait': () => [[promises.scheduler, 'wait', wait]],
    'AbortSignal.timeout': () => [[scope.AbortSignal, 'timeout', expiringSignal]],
  };
}

/** @type {(time: any, name: string) => number} */
function checkTime(time, name) {
  checkType(time, name, 'number');
  if (!(time >= 0)) throw invalidValue(name, time, 'must be a positive integer');
  return time;
}

class MockTimers {
  /** @type {Clock | undefined} */
  #clock;
  /** @type {[object, string, PropertyDescriptor | undefined][]} */
  #replaced = [];

  get #enabledClock() {
    if (this.#clock) return this.#clock;
    throw invalidState('You should enable MockTimers first by calling the .enable function');
  }

  /** @param {{ apis?: string[], now?: number | Date }} options */
  enable({ apis = APIS, now = 0 } = {}) {
    if (this.#clock) throw invalidState('MockTimers is already enabled!');
    const unknown = checkStrings(apis, 'options.apis').find((/** @type {string} */ api) => !APIS.includes(api));
    if (unknown !== undefined) throw invalidValue('options.apis', unknown, `option ${unknown} is not supported`);
    if (apis.includes('Date') && natives.globalObject().Date?.isMock)
      throw invalidState('Date is already being mocked!');
    this.#clock = new Clock(checkTime(now instanceof Date ? now.getTime() : now, 'options.now'));
    const table = standIns(this.#clock);
    const members = [...new Set(apis)].flatMap((api) => table[api]());
    // All are read before any is replaced, since a global is made from its module's export when it is first touched.
    this.#replaced = members.map(([object, name]) => [object, name, Object.getOwnPropertyDescriptor(object, name)]);
    for (const [object, name, value] of members) {
      Object.defineProperty(object, name, { value, writable: true, configurable: true });
    }
  }

  tick(time = 1) {
    this.#enabledClock.advance(checkTime(time, 'time'));
  }

  /** Goes to the time of the last timer that is pending now. */
  runAll() {
    const clock = this.#enabledClock;
    if (clock.pending.length > 0) clock.advance(Math.max(0, clock.pending[0].due - clock.now));
  }

  /** Fires no timer. */
  setTime(time = 0) {
    checkTime(time, 'time');
    this.#enabledClock.now = time;
  }

  reset() {
    for (const [object, name, descriptor] of this.#replaced.splice(0)) {
      if (descriptor) Object.defineProperty(object, name, descriptor);
      else Reflect.deleteProperty(object, name);
    }
    this.#clock?.pending.splice(0);
    this.#clock = undefined;
  }

  [Symbol.dispose]() {
    this.reset();
  }
}

module.exports = { MockTimers };
