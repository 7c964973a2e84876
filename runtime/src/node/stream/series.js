'use strict';
// Readable streams as series of values: `Readable.from`, and helpers such as `map`, which take one value at a time.

const { Readable } = require('node/stream/readable');
const { checkType, codedError, invalidType } = require('host/validate');
const { nextTick } = require('host/loop');

function from(iterable, options) {
  const source = typeof iterable === 'string' || iterable instanceof require('buffer').Buffer ? [iterable] : iterable;
  const open = source?.[Symbol.asyncIterator] ?? source?.[Symbol.iterator];
  if (typeof open !== 'function') throw invalidType('iterable', 'an instance of Iterable', iterable);
  const iterator = open.call(source);
  let isDone = false;

  async function pull(stream) {
    const step = await iterator.next();
    isDone = Boolean(step.done);
    const value = isDone ? null : await step.value;
    if (value === null && !isDone)
      throw codedError(TypeError, 'ERR_STREAM_NULL_VALUES', 'May not write null values to stream');
    stream.push(value);
  }

  return new Readable({
    objectMode: true,
    highWaterMark: 1,
    ...options,
    read() {
      pull(this).catch((error) => this.destroy(error));
    },
    destroy(reason, done) {
      Promise.try(() => isDone || iterator.return?.()).then(
        () => nextTick(done, reason),
        (error) => nextTick(done, reason ?? error),
      );
    },
  });
}

function mapping(generate) {
  return (stream, fn) => {
    checkType(fn, 'fn', 'function');
    return from(generate(stream, fn));
  };
}

/** The first value that passes, in an array. */
async function search(stream, fn, wanted) {
  checkType(fn, 'fn', 'function');
  for await (const value of stream) if (Boolean(await fn(value)) === wanted) return [value];
  return [];
}

async function* take(stream, count) {
  let left = count;
  if (!(left >= 1)) return;
  for await (const value of stream) {
    yield value;
    if (--left < 1) return;
  }
}

async function* drop(stream, count) {
  let left = count;
  for await (const value of stream) if (!(left-- >= 1)) yield value;
}

module.exports = {
  from,
  map: mapping(async function* (stream, fn) {
    for await (const value of stream) yield fn(value);
  }),
  filter: mapping(async function* (stream, fn) {
    for await (const value of stream) if (await fn(value)) yield value;
  }),
  flatMap: mapping(async function* (stream, fn) {
    for await (const value of stream) yield* await fn(value);
  }),
  take: (stream, count) => from(take(stream, count)),
  drop: (stream, count) => from(drop(stream, count)),
  toArray: (stream) => Array.fromAsync(stream),
  find: async (stream, fn) => (await search(stream, fn, true))[0],
  some: async (stream, fn) => (await search(stream, fn, true)).length > 0,
  every: async (stream, fn) => (await search(stream, fn, false)).length === 0,

  async forEach(stream, fn) {
    checkType(fn, 'fn', 'function');
    for await (const value of stream) await fn(value);
  },

  async reduce(stream, reducer, ...initial) {
    checkType(reducer, 'reducer', 'function');
    let total = initial.slice(0, 1);
    for await (const value of stream) total = [total.length > 0 ? await reducer(total[0], value) : value];
    if (total.length === 0)
      throw codedError(TypeError, 'ERR_MISSING_ARGS', 'Reduce of an empty stream requires an initial value');
    return total[0];
  },
};
