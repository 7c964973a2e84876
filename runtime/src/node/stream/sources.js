// @ts-check
'use strict';
// Readable streams over other sources: iterables (`from`), and streams of the oldest kind (`wrap`).

const { Buffer } = require('buffer');
const { nextTick } = require('host/loop');
const { invalidType } = require('host/validate');
const { bothErrors, nullValue } = require('node/stream/errors');

/** @type {(Class: any, iterable: any, options?: object) => any} */
function from(Class, iterable, options) {
  if (typeof iterable === 'string' || iterable instanceof Buffer) {
    /** @this {any} */
    function read() {
      this.push(iterable);
      this.push(null);
    }
    return new Class({ objectMode: true, ...options, read });
  }
  const isAsync = Boolean(iterable?.[Symbol.asyncIterator]);
  const open = iterable?.[isAsync ? Symbol.asyncIterator : Symbol.iterator];
  if (!open) throw invalidType('iterable', 'an instance of Iterable', iterable);
  const iterator = open.call(iterable);
  const stream = new Class({ objectMode: true, highWaterMark: 1, ...options });
  let isPulling = false;

  // It awaits only what is asynchronous, so that an array flows without a microtask for each value.
  async function pull() {
    isPulling = true;
    try {
      for (;;) {
        const step = isAsync ? await iterator.next() : iterator.next();
        if (step.done) return void stream.push(null);
        const value = !isAsync && typeof step.value?.then === 'function' ? await step.value : step.value;
        if (value === null) throw nullValue();
        if (!stream.push(value)) break;
      }
      isPulling = false;
    } catch (error) {
      stream.destroy(error);
    }
  }

  /** @param {unknown} reason */
  async function close(reason) {
    if (reason !== null && reason !== undefined && typeof iterator.throw === 'function') {
      const { value, done } = await iterator.throw(reason);
      await value;
      if (done) return;
    }
    if (typeof iterator.return === 'function') await (await iterator.return()).value;
  }

  stream._read = () => void (isPulling || pull());
  const destroy = stream._destroy;
  /** @type {(reason: unknown, done: Function) => void} */
  stream._destroy = (reason, done) => {
    destroy.call(stream, reason, (/** @type {unknown} */ ownError) => {
      const error = ownError || reason;
      close(error).then(
        () => nextTick(done, error),
        (another) => nextTick(done, bothErrors(error, another)),
      );
    });
  };
  return stream;
}

/**
 * Feeds `stream` from the events of `source`, and lends it the methods that it lacks.
 * @type {(stream: any, source: any) => any}
 */
function wrap(stream, source) {
  const { fail } = require('node/stream/lifecycle');
  let isPaused = false;
  source.on('data', (/** @type {unknown} */ chunk) => {
    if (stream.push(chunk) || !source.pause) return;
    isPaused = true;
    source.pause();
  });
  source.on('end', () => stream.push(null));
  source.on('error', (/** @type {unknown} */ error) => fail(stream, error));
  source.on('close', () => stream.destroy());
  source.on('destroy', () => stream.destroy());
  stream._read = () => {
    if (!isPaused || !source.resume) return;
    isPaused = false;
    source.resume();
  };
  for (const name of Object.keys(source)) {
    if (stream[name] === undefined && typeof source[name] === 'function') stream[name] = source[name].bind(source);
  }
  return stream;
}

/** @type {(Class: any, source: any, options?: object) => any} */
function wrapped(Class, source, options) {
  /** @type {(error: unknown, done: Function) => void} */
  function destroy(error, done) {
    require('node/stream/finished').destroy(source, error);
    done(error);
  }
  const objectMode = source.readableObjectMode ?? source.objectMode ?? true;
  return wrap(new Class({ objectMode, ...options, destroy }), source);
}

module.exports = { from, wrap, wrapped };
