// @ts-check
'use strict';
// Duplex streams made of other things: `Duplex.from` and `duplexPair`.

const { nextTick } = require('host/loop');
const { invalidType } = require('host/validate');
const { Duplex } = require('node/stream/duplex');
const { abortError, badReturn } = require('node/stream/errors');
const { destroy, finished } = require('node/stream/finished');
const { hasReadableSide, hasWritableSide, isIterable, isNodeStream, isReadable } = require('node/stream/kinds');
const { isWebReadable, isWebWritable, isWritable } = require('node/stream/kinds');
const { Readable } = require('node/stream/readable');
const { from } = require('node/stream/sources');
const { Writable } = require('node/stream/writable');

/** @typedef {(error?: unknown) => void} Callback */

/** Sends what is written to `duplex` on to `sink`. @type {(duplex: any, sink: any) => void} */
function forwardWrites(duplex, sink) {
  /** @type {Callback | undefined} */
  let held;
  /** @type {(chunk: unknown, encoding: string, done: Callback) => void} */
  duplex._write = (chunk, encoding, done) => {
    if (sink.write(chunk, encoding)) done();
    else held = done;
  };
  sink.on('drain', () => {
    const done = held;
    held = undefined;
    done?.();
  });
}

/** Has `duplex` give what `source` gives. @type {(duplex: any, source: any) => void} */
function forwardReads(duplex, source) {
  let isWanted = false;
  duplex._read = () => {
    isWanted = false;
    for (let chunk; (chunk = source.read()) !== null;) if (!duplex.push(chunk)) return;
    isWanted = true;
  };
  source.on('readable', () => isWanted && duplex._read());
  source.on('end', () => duplex.push(null));
}

/** One stream for two, either of which may be missing. @type {(given: any, sink: any) => any} */
function join(given, sink) {
  const source = given && typeof given.read !== 'function' ? Readable.wrap(given) : given;
  let reads = Boolean(isReadable(source));
  let writes = Boolean(isWritable(sink));
  const duplex = new Duplex({
    readableObjectMode: Boolean(source?.readableObjectMode),
    writableObjectMode: Boolean(sink?.writableObjectMode),
    readable: reads,
    writable: writes,
  });
  /** The callback of `_destroy`, which waits for a side to close. @type {Callback | undefined} */
  let onClosed;
  /** @type {(error: unknown, other: unknown) => void} */
  function sideDone(error, other) {
    if (error) destroy(other, error);
    const done = onClosed;
    onClosed = undefined;
    if (done) done(error);
    else if (error) duplex.destroy(error);
  }
  if (writes) {
    finished(sink, (/** @type {unknown} */ error) => {
      writes = false;
      sideDone(error, source);
    });
    forwardWrites(duplex, sink);
    duplex._final = (/** @type {Callback} */ done) => {
      sink.once('finish', () => done());
      sink.end();
    };
  }
  if (reads) {
    finished(source, (/** @type {unknown} */ error) => {
      reads = false;
      sideDone(error, sink);
    });
    forwardReads(duplex, source);
  }
  /** @type {(reason: unknown, done: Callback) => void} */
  duplex._destroy = (reason, done) => {
    if (!reads && !writes) return done(reason);
    onClosed = done;
    destroy(sink, reason);
    destroy(source, reason);
  };
  return duplex;
}

/** What is written to a stream, as the async iterable that a function takes. */
class Inlet {
  controller = new (require('web/events/abort').AbortController)();
  /** @type {PromiseWithResolvers<{ chunk?: unknown, isEnd?: boolean, done?: Callback }>} */
  #next = Promise.withResolvers();

  async *values() {
    const { signal } = this.controller;
    for (;;) {
      const { chunk, isEnd, done } = await this.#next.promise;
      this.#next = Promise.withResolvers();
      if (done) nextTick(done);
      if (signal.aborted) throw abortError(signal);
      if (isEnd) return;
      yield chunk;
    }
  }

  /** The options that make a stream write here. */
  get hooks() {
    /** @type {Record<string, (...values: any[]) => void>} */
    const hooks = {
      write: (chunk, _encoding, done) => this.#next.resolve({ chunk, done }),
      final: (done) => this.#next.resolve({ isEnd: true, done }),
      destroy: (error, done) => {
        this.controller.abort(error ?? undefined);
        this.#next.resolve({ isEnd: true });
        done(error);
      },
    };
    return hooks;
  }
}

/** @type {(body: Function, name: string) => any} */
function fromFunction(body, name) {
  const inlet = new Inlet();
  const outcome = body(inlet.values(), { signal: inlet.controller.signal });
  if (hasReadableSide(outcome) && hasWritableSide(outcome)) return outcome;
  const { hooks } = inlet;
  if (isIterable(outcome)) return from(Duplex, outcome, { objectMode: true, ...hooks });
  if (typeof outcome?.then !== 'function') throw badReturn('Iterable, AsyncIterable or AsyncFunction', name, outcome);
  const ending = Promise.resolve(outcome).then((value) => {
    if (value !== undefined && value !== null) throw badReturn('nully', 'body', value);
  });
  ending.catch((error) => destroy(duplex, error));
  /** @param {Callback} done */
  function final(done) {
    hooks.final(() => ending.then(() => nextTick(done, null)).catch((error) => nextTick(done, error)));
  }
  const duplex = new Duplex({ objectMode: true, readable: false, ...hooks, final });
  return duplex;
}

/** @param {PromiseLike<unknown>} promise */
function fromPromise(promise) {
  const duplex = new Duplex({ objectMode: true, writable: false, read() {} });
  promise.then(
    (value) => {
      if (value !== undefined && value !== null) duplex.push(value);
      duplex.push(null);
    },
    (error) => destroy(duplex, error),
  );
  return duplex;
}

/** `name` is that of the argument, for errors. @type {(body: any, name: string) => any} */
function duplexFrom(body, name) {
  if (isNodeStream(body)) {
    const isDuplex = typeof body.pipe === 'function' && body._readableState && typeof body.write === 'function';
    if (isDuplex) return body;
    return hasReadableSide(body) ? join(body, undefined) : join(undefined, hasWritableSide(body) ? body : undefined);
  }
  if (isWebReadable(body)) return join(Readable.fromWeb(body), undefined);
  if (isWebWritable(body)) return join(undefined, Writable.fromWeb(body));
  if (typeof body === 'function') return fromFunction(body, name);
  if (body instanceof require('web/blob/blob').Blob) return fromPromise(body.arrayBuffer());
  if (isIterable(body)) return from(Duplex, body, { objectMode: true, writable: false });
  if (isWebReadable(body?.readable) && isWebWritable(body.writable)) return Duplex.fromWeb(body);
  if (typeof body?.writable === 'object' || typeof body?.readable === 'object') {
    const { readable, writable } = body;
    return join(
      readable && (hasReadableSide(readable) ? readable : duplexFrom(readable, name)),
      writable && (hasWritableSide(writable) ? writable : duplexFrom(writable, name)),
    );
  }
  if (typeof body?.then === 'function') return fromPromise(body);
  const kinds = 'Blob, ReadableStream, WritableStream, Stream, Iterable, AsyncIterable, or Promise';
  throw invalidType(name, `of type function, a { readable, writable } pair, or an instance of ${kinds}`, body);
}

/** One end of a pair: what is written to it is read from the other. */
class DuplexSide extends Duplex {
  /** @type {any} */
  #other;
  /** The callback of the other end's write, which waits for this one to be read. @type {Callback | undefined} */
  #held;

  /** @param {object} [options] */
  static pair(options) {
    const sides = [Reflect.construct(DuplexSide, [options]), Reflect.construct(DuplexSide, [options])];
    sides[0].#other = sides[1];
    sides[1].#other = sides[0];
    return sides;
  }

  _read() {
    const done = this.#held;
    this.#held = undefined;
    done?.();
  }

  /** @type {(chunk: any, encoding: string, done: Callback) => void} */
  _write(chunk, _encoding, done) {
    // An empty chunk brings no `_read`.
    if (chunk?.length === 0 && !this.writableObjectMode) return nextTick(done);
    this.#other.#held = done;
    this.#other.push(chunk);
  }

  /** @param {Callback} done */
  _final(done) {
    this.#other.on('end', done);
    this.#other.push(null);
  }

  /** @type {(error: unknown, done: Callback) => void} */
  _destroy(error, done) {
    const other = this.#other;
    nextTick(() => {
      if (other.destroyed) return;
      if (error) other.destroy();
      else other.push(null);
    });
    done(error);
  }
}

module.exports = { duplexFrom, duplexPair: DuplexSide.pair, forwardWrites };
