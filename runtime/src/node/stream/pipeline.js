// @ts-check
'use strict';
// `pipeline`: joins streams, iterables and functions of the stage before, and destroys them all if one fails.

const { nextTick } = require('host/loop');
const { checkSignal, checkType, codedError, invalidType, missingArguments } = require('host/validate');
const { abortError, afterDestroy, badReturn } = require('node/stream/errors');
const { destroy, finished } = require('node/stream/finished');
const { hasEnded, hasReadableSide, isAsyncIterable, isIterable, isNodeStream } = require('node/stream/kinds');
const { isReadable, isWebPair, isWebReadable, isWebStream } = require('node/stream/kinds');
const { isStandardOutput } = require('node/stream/pipe');

const A_SOURCE = 'an instance of Readable, Iterable, AsyncIterable, ReadableStream, or TransformStream';

/** @param {any} error */
const isPrematureClose = (error) => error?.code === 'ERR_STREAM_PREMATURE_CLOSE';

/** What a stage gives, as something to iterate over. @param {any} source */
function valuesOf(source) {
  if (isWebPair(source)) return source.readable;
  if (isIterable(source)) return source;
  if (hasReadableSide(source)) return require('node/stream/iteration').iterate(source);
  throw invalidType('val', A_SOURCE, source);
}

/** Writes `values` to a stream of Node's. @type {(values: any, destination: any, ends: boolean) => Promise<void>} */
async function pump(values, destination, ends) {
  /** @type {unknown} */
  let failure;
  /** @type {((value?: unknown) => void) | undefined} */
  let wake;
  const onDrain = () => wake?.();
  async function wait() {
    if (!failure) await new Promise((resolve) => (wake = resolve));
    if (failure) throw failure;
  }
  destination.on('drain', onDrain);
  const unwatch = finished(destination, { readable: false }, (/** @type {unknown} */ error) => {
    failure = error;
    wake?.();
  });
  try {
    if (destination.writableNeedDrain) await wait();
    for await (const chunk of values) if (!destination.write(chunk)) await wait();
    if (ends) {
      destination.end();
      await wait();
    }
  } finally {
    unwatch();
    destination.removeListener('drain', onDrain);
  }
}

/** Writes `values` to a web stream. @type {(values: any, destination: any, ends: boolean) => Promise<void>} */
async function pumpToWeb(values, destination, ends) {
  const writer = (isWebPair(destination) ? destination.writable : destination).getWriter();
  try {
    for await (const chunk of values) {
      await writer.ready;
      // The failure comes back through `ready` or `close`.
      writer.write(chunk).catch(() => {});
    }
    await writer.ready;
    if (ends) await writer.close();
  } catch (error) {
    await writer.abort(error);
    throw error;
  }
}

class Pipeline {
  /** How many parts have yet to end. */
  #pending = 0;
  /** @type {any} */
  #error;
  /** @type {unknown} */
  #result;
  /** Each destroys one stream, unless that has ended well. @type {((error: unknown) => void)[]} */
  #destroyers = [];
  /** Each takes listeners off the last stream, which the script may go on reading. @type {(() => void)[]} */
  #releasers = [];
  /** Tells the functions among the stages that it is over. @type {any} */
  #controller;
  /** @type {any} */
  #listening;
  #callback;

  /**
   * @param {any} signal
   * @param {Function} callback
   */
  constructor(signal, callback) {
    this.#callback = callback;
    if (signal) this.#listening = require('events').addAbortListener(signal, () => this.#note(abortError(signal)));
  }

  /** Takes note of an error. One that only follows from another gives way to that. @param {unknown} error */
  #note(error) {
    if (error && (!this.#error || isPrematureClose(this.#error) || this.#error.name === 'AbortError')) {
      if (!this.#error || !isPrematureClose(error)) this.#error = error;
    }
    if (this.#error) this.#tearDown();
  }

  #tearDown() {
    while (this.#destroyers.length > 0) this.#destroyers.shift()?.(this.#error);
    this.#listening?.[Symbol.dispose]();
    this.#controller?.abort();
  }

  /** Starts a part, and gives what ends it. */
  #part() {
    this.#pending++;
    return (/** @type {unknown} */ error) => {
      const isLast = --this.#pending === 0;
      this.#note(error);
      if (!isLast) return;
      this.#tearDown();
      if (!this.#error) for (const release of this.#releasers) release();
      nextTick(this.#callback, this.#error, this.#result);
    };
  }

  /** @param {Promise<void>} work */
  #await(work) {
    const done = this.#part();
    work.then(() => done(undefined), done);
  }

  /** Has a stream destroyed if the pipeline is over before it is. @type {(stream: any, sides: object) => () => void} */
  #guard(stream, sides) {
    let isDone = false;
    stream.on('close', () => (isDone = true));
    this.#destroyers.push((error) => {
      if (!isDone) destroy(stream, error || afterDestroy('pipe'));
    });
    return finished(stream, sides, (/** @type {unknown} */ error) => (isDone = !error));
  }

  /** @type {(stream: any, isFirst: boolean, isLast: boolean, ends: boolean) => void} */
  #watch(stream, isFirst, isLast, ends) {
    const unguard = ends ? this.#guard(stream, { readable: !isLast, writable: !isFirst }) : undefined;
    const onError = (/** @type {any} */ error) => {
      if (error && error.name !== 'AbortError' && !isPrematureClose(error)) this.#note(error);
    };
    stream.on('error', onError);
    if (!isLast || !isReadable(stream)) return;
    this.#releasers.push(() => {
      unguard?.();
      stream.removeListener('error', onError);
    });
  }

  /** @type {(source: any, destination: any, isLast: boolean, ends: boolean) => void} */
  #pipe(source, destination, isLast, ends) {
    const sourceDone = this.#part();
    const destinationDone = this.#part();
    let hasEndedIt = false;
    const end = () => {
      hasEndedIt = true;
      destination.end();
    };
    destination.on('close', () => hasEndedIt || this.#note(require('node/stream/errors').prematureClose()));
    source.pipe(destination, { end: false });
    if (ends && hasEnded(source)) nextTick(end);
    else if (ends) source.once('end', end);
    finished(source, { readable: true, writable: false }, (/** @type {unknown} */ error) => {
      const state = source._readableState;
      // Some streams close before they emit the `end` that they have already queued.
      if (isPrematureClose(error) && state?.ended && !state.errored && !state.errorEmitted) {
        source.once('end', sourceDone).once('error', sourceDone);
      } else {
        sourceDone(error);
      }
    });
    if (!ends) return destinationDone(undefined);
    const unwatch = finished(destination, { readable: false, writable: true }, destinationDone);
    if (isLast && isReadable(destination)) this.#releasers.push(unwatch);
  }

  /** Gives a stream for what the last stage, a function, has returned. @param {any} outcome */
  #conclude(outcome) {
    const stream = new (require('node/stream/duplex').PassThrough)({ objectMode: true });
    if (typeof outcome?.then === 'function') {
      const done = this.#part();
      outcome.then(
        (/** @type {unknown} */ value) => {
          this.#result = value;
          if (value !== undefined && value !== null) stream.write(value);
          stream.end();
          done(undefined);
        },
        (/** @type {unknown} */ error) => {
          stream.destroy(error);
          done(error);
        },
      );
    } else if (isAsyncIterable(outcome) || isWebPair(outcome)) {
      this.#await(pump(valuesOf(outcome), stream, true));
    } else {
      throw badReturn('AsyncIterable or Promise', 'destination', outcome);
    }
    // The callback has the error, so it must not also count as unhandled.
    const ignore = () => {};
    stream.on('error', ignore);
    this.#releasers.push(() => stream.removeListener('error', ignore));
    this.#destroyers.push((error) => error && stream.destroy(error));
    return stream;
  }

  /** @type {(stage: Function, ...source: unknown[]) => any} */
  #call(stage, ...source) {
    this.#controller ??= new (require('web/events/abort').AbortController)();
    return stage(...source, { signal: this.#controller.signal });
  }

  /** @param {any} stage */
  #open(stage) {
    if (typeof stage === 'function') {
      const source = this.#call(stage);
      if (!isIterable(source)) throw badReturn('Iterable, AsyncIterable or Stream', 'source', source);
      return source;
    }
    if (isIterable(stage) || hasReadableSide(stage) || isWebPair(stage)) return stage;
    return require('node/stream/duplex').Duplex.from(stage);
  }

  /**
   * Gives the last stream.
   * @param {any[]} stages
   * @param {boolean} endsLast
   */
  run(stages, endsLast) {
    /** @type {any} */
    let source;
    for (const [index, stage] of stages.entries()) {
      const isLast = index === stages.length - 1;
      const ends = !isLast || endsLast;
      if (isNodeStream(stage)) {
        const next = stages[index + 1];
        if (next?.closed === true || next?.destroyed) {
          throw codedError(Error, 'ERR_STREAM_UNABLE_TO_PIPE', 'Cannot pipe to a closed or destroyed stream');
        }
        this.#watch(stage, index === 0, isLast, ends && !isStandardOutput(stage));
      }
      if (index === 0) {
        source = this.#open(stage);
      } else if (typeof stage === 'function') {
        source = this.#call(stage, valuesOf(source));
        if (isLast) source = this.#conclude(source);
        else if (!isAsyncIterable(source)) throw badReturn('AsyncIterable', `transform[${index - 1}]`, source);
      } else if (isNodeStream(stage)) {
        const endsIt = ends && !isStandardOutput(stage);
        if (hasReadableSide(source)) this.#pipe(source, stage, isLast, endsIt);
        else this.#await(pump(valuesOf(source), stage, endsIt));
        source = stage;
      } else if (isWebStream(stage) && !isWebReadable(stage)) {
        this.#await(pumpToWeb(valuesOf(source), stage, ends));
        source = stage;
      } else {
        throw invalidType(`streams[${index}]`, 'a writable stream or a function', stage);
      }
    }
    return source;
  }
}

/** @type {(stages: any[], options: { signal?: unknown, end?: unknown }, callback: Function) => any} */
function runPipeline(given, { signal, end }, callback) {
  const stages = given.length === 1 && Array.isArray(given[0]) ? given[0] : given;
  if (stages.length < 2) throw missingArguments('streams');
  checkSignal(signal, 'options.signal');
  return new Pipeline(signal, callback).run(stages, end !== false);
}

/** @param {any[]} stages */
function pipeline(...stages) {
  const callback = stages.pop();
  checkType(callback, 'streams[stream.length - 1]', 'function');
  return runPipeline(stages, {}, callback);
}

module.exports = { pipeline, runPipeline };
