// @ts-check
'use strict';
// The methods that treat a readable stream as a series of values, such as `map` and `reduce`.

const { checkInteger, checkSignal, checkType, codedError, outOfRange } = require('host/validate');
const { abortError } = require('node/stream/errors');
const { Readable } = require('node/stream/readable');
const { AbortController, AbortSignal } = require('web/events/abort');

/** @typedef {{ signal?: any, concurrency?: number, highWaterMark?: number } | null} Options */
/** @typedef {(value: any, context: { signal: any }) => any} Visit */

/** What a mapping gives for a value that is to be left out. */
const NOTHING = Symbol('nothing');

/** @param {Options | undefined} options */
function signalOf(options) {
  if (options === undefined || options === null) return undefined;
  checkType(options, 'options', 'object');
  checkSignal(options.signal ?? undefined, 'options.signal');
  return options.signal ?? undefined;
}

/** A place where one party waits until another tells it to look again. */
class Gate {
  /** @type {((value?: unknown) => void) | undefined} */
  #release;

  wait() {
    return new Promise((resolve) => (this.#release = resolve));
  }

  open() {
    this.#release?.();
    this.#release = undefined;
  }
}

/**
 * Gives the results of `visit` in order. Up to `concurrency` run at once, and up to `room` wait to be taken.
 * @type {(stream: any, visit: Visit, signal: any, concurrency: number, room: number) => AsyncGenerator<unknown>}
 */
async function* mapInOrder(stream, visit, signal, concurrency, room) {
  const context = { signal: AbortSignal.any(signal ? [signal] : []) };
  /** @type {Promise<unknown>[]} */
  const results = [];
  const producer = new Gate();
  const consumer = new Gate();
  let running = 0;
  let isStopped = false;
  let isExhausted = false;

  const hasRoom = () => running < concurrency && results.length < room;
  const wakeProducer = () => void (hasRoom() && !isStopped && producer.open());
  /** @param {Promise<unknown>} result */
  function add(result) {
    running++;
    results.push(result);
    const settle = () => {
      running--;
      wakeProducer();
    };
    result.then(settle, () => (isStopped = true));
    consumer.open();
  }

  async function produce() {
    try {
      for await (const value of stream) {
        if (isStopped) return;
        if (context.signal.aborted) throw abortError();
        try {
          const result = visit(value, context);
          if (result === NOTHING) continue;
          add(Promise.resolve(result));
        } catch (error) {
          add(Promise.reject(error));
        }
        if (!isStopped && !hasRoom()) await producer.wait();
      }
    } catch (error) {
      add(Promise.reject(error));
    } finally {
      isExhausted = true;
      consumer.open();
    }
  }

  produce();
  try {
    for (;;) {
      while (results.length > 0) {
        const result = await results[0];
        if (context.signal.aborted) throw abortError();
        if (result !== NOTHING) yield result;
        results.shift();
        wakeProducer();
      }
      if (isExhausted) return;
      await consumer.wait();
    }
  } finally {
    isStopped = true;
    producer.open();
  }
}

/**
 * Checks its arguments at once.
 * @type {(stream: any, fn: Visit, options: Options | undefined, visit?: Visit) => AsyncGenerator<any>}
 */
function mapped(stream, fn, options, visit = fn) {
  checkType(fn, 'fn', 'function');
  const signal = signalOf(options);
  const concurrency = checkInteger(Math.floor(options?.concurrency ?? 1), 'options.concurrency', 1);
  const spare = checkInteger(Math.floor(options?.highWaterMark ?? concurrency - 1), 'options.highWaterMark', 0);
  return mapInOrder(stream, visit, signal, concurrency, concurrency + spare);
}

/**
 * The values for which `fn` gives `wanted`.
 * @type {(stream: any, fn: Visit, options?: Options, wanted?: boolean) => AsyncGenerator<any>}
 */
const chosen = (stream, fn, options, wanted = true) =>
  mapped(stream, fn, options, async (value, context) => (!!(await fn(value, context)) === wanted ? value : NOTHING));

/** The first of some values, in an array that is otherwise empty. @param {AsyncIterable<unknown>} values */
async function first(values) {
  for await (const value of values) return [value];
  return [];
}

/** @param {unknown} given */
function countOf(given) {
  const count = Number(given) || 0;
  if (count < 0) throw outOfRange('number', '>= 0', count);
  return count;
}

/** @param {any} signal */
function checkNotAborted(signal) {
  if (signal?.aborted) throw abortError(signal);
}

/** @param {AsyncIterable<any>} series */
async function* flatten(series) {
  for await (const part of series) yield* part;
}

/** @type {(stream: any, count: number, signal: unknown) => AsyncGenerator<unknown>} */
async function* take(stream, count, signal) {
  let left = count;
  checkNotAborted(signal);
  for await (const value of stream) {
    checkNotAborted(signal);
    if (left-- > 0) yield value;
    if (left <= 0) return;
  }
}

/** @type {(stream: any, count: number, signal: unknown) => AsyncGenerator<unknown>} */
async function* drop(stream, count, signal) {
  let left = count;
  checkNotAborted(signal);
  for await (const value of stream) {
    checkNotAborted(signal);
    if (left-- <= 0) yield value;
  }
}

/** @type {Record<string, (stream: any, ...values: any[]) => unknown>} */
const operators = {
  map: (stream, fn, options) => Readable.from(mapped(stream, fn, options)),
  filter: (stream, fn, options) => Readable.from(chosen(stream, fn, options)),
  flatMap: (stream, fn, options) => Readable.from(flatten(mapped(stream, fn, options))),
  take: (stream, count, options) => Readable.from(take(stream, countOf(count), signalOf(options))),
  drop: (stream, count, options) => Readable.from(drop(stream, countOf(count), signalOf(options))),
  find: async (stream, fn, options) => (await first(chosen(stream, fn, options)))[0],
  some: async (stream, fn, options) => (await first(chosen(stream, fn, options))).length > 0,
  every: async (stream, fn, options) => (await first(chosen(stream, fn, options, false))).length === 0,

  async forEach(stream, fn, options) {
    /** @type {(value: unknown, context: unknown) => Promise<symbol>} */
    const visit = async (value, context) => {
      await fn(value, context);
      return NOTHING;
    };
    await first(mapped(stream, fn, options, visit));
  },

  async toArray(stream, options) {
    const signal = signalOf(options);
    const values = [];
    for await (const value of stream) {
      checkNotAborted(signal);
      values.push(value);
    }
    return values;
  },

  async reduce(stream, reducer, ...rest) {
    checkType(reducer, 'reducer', 'function');
    const signal = signalOf(rest[1]);
    if (signal?.aborted) {
      await require('node/stream/finished').dispose(stream, abortError(signal));
      throw abortError(signal);
    }
    const controller = new AbortController();
    const abort = () => controller.abort();
    signal?.addEventListener('abort', abort, { once: true });
    let hasTotal = rest.length > 0;
    let total = rest[0];
    try {
      for await (const value of stream) {
        checkNotAborted(signal);
        total = hasTotal ? await reducer(total, value, { signal: controller.signal }) : value;
        hasTotal = true;
      }
    } finally {
      signal?.removeEventListener('abort', abort);
      abort();
    }
    if (hasTotal) return total;
    throw codedError(TypeError, 'ERR_MISSING_ARGS', 'Reduce of an empty stream requires an initial value');
  },
};

module.exports = operators;
