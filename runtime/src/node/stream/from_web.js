// @ts-check
'use strict';
// Node's streams over the web's: `fromWeb`.

const { Buffer } = require('buffer');
const { findEncoding } = require('host/encodings');
const { nextTick } = require('host/loop');
const { checkType, invalidType, invalidValue } = require('host/validate');
const { Duplex } = require('node/stream/duplex');
const { prematureClose } = require('node/stream/errors');
const { isWebReadable, isWebWritable } = require('node/stream/kinds');
const { Readable } = require('node/stream/readable');
const { Writable } = require('node/stream/writable');

/** @typedef {(error?: unknown) => void} Callback */
/** The hooks of one side, what closes its web stream, and what to do once the stream of Node's exists. */
/** @typedef {{ hooks: object, close: (error: unknown) => Promise<unknown>, attach: (stream: any) => void }} Side */

/**
 * Calls back outside the promise's job, where what the callback throws is an uncaught exception.
 * @type {(work: Promise<unknown>, done: Callback) => void}
 */
function callBack(work, done) {
  work.then(
    () => nextTick(done),
    (error) => nextTick(done, error),
  );
}

/** @type {(source: any, name: string) => () => Side} */
function readingSide(source, name) {
  if (!isWebReadable(source)) throw invalidType(name, 'an instance of ReadableStream', source);
  return () => {
    const reader = source.getReader();
    let isClosed = false;
    /** @this {any} */
    function read() {
      reader.read().then(
        (/** @type {IteratorResult<unknown>} */ step) => this.push(step.done ? null : step.value),
        (/** @type {unknown} */ error) => this.destroy(error),
      );
    }
    return {
      hooks: { read },
      close: async (error) => isClosed || reader.cancel(error ?? undefined),
      attach(stream) {
        reader.closed.then(
          () => (isClosed = true),
          (/** @type {unknown} */ error) => {
            isClosed = true;
            stream.destroy(error);
          },
        );
      },
    };
  };
}

/** @type {(sink: any, name: string) => () => Side} */
function writingSide(sink, name) {
  if (!isWebWritable(sink)) throw invalidType(name, 'an instance of WritableStream', sink);
  return () => {
    const writer = sink.getWriter();
    let isClosed = false;
    /** @type {Record<string, (this: any, ...values: any[]) => void>} */
    const hooks = {
      write(chunk, encoding, done) {
        const isText = typeof chunk === 'string' && this._writableState.decodeStrings && !this.writableObjectMode;
        callBack(
          writer.ready.then(() => writer.write(isText ? Buffer.from(chunk, encoding) : chunk)),
          done,
        );
      },
      writev(/** @type {{ chunk: unknown }[]} */ writes, done) {
        callBack(
          writer.ready.then(() => Promise.all(writes.map(({ chunk }) => writer.write(chunk)))),
          done,
        );
      },
      final(done) {
        if (isClosed) done();
        else callBack(writer.close(), done);
      },
    };
    return {
      hooks,
      close: async (error) => isClosed || (error ? writer.abort(error) : writer.close()),
      attach(stream) {
        writer.closed.then(
          () => {
            isClosed = true;
            if (!stream.writableEnded) stream.destroy(prematureClose());
          },
          (/** @type {unknown} */ error) => {
            isClosed = true;
            stream.destroy(error);
          },
        );
      },
    };
  };
}

/**
 * The web streams are locked only when the options have been checked.
 * @type {(Class: any, options: any, ...openers: (() => Side)[]) => any}
 */
function adapt(Class, options, ...openers) {
  checkType(options, 'options', 'object');
  const { allowHalfOpen = false, decodeStrings = true, encoding, highWaterMark, objectMode = false, signal } = options;
  if (encoding !== undefined && !findEncoding(encoding)) throw invalidValue('options.encoding', encoding);
  checkType(objectMode, 'options.objectMode', 'boolean');
  checkType(decodeStrings, 'options.decodeStrings', 'boolean');
  const sides = openers.map((open) => open());
  /** @type {(error: unknown, done: Callback) => void} */
  const destroy = (error, done) => callBack(Promise.all(sides.map((side) => side.close(error))), () => done(error));
  const settings = { allowHalfOpen, decodeStrings, encoding, highWaterMark, objectMode, signal, destroy };
  const stream = new Class(Object.assign(settings, ...sides.map((side) => side.hooks)));
  for (const side of sides) side.attach(stream);
  return stream;
}

/** @type {Record<string, (source: any, options?: object) => unknown>} */
const adapters = {
  readableFromWeb: (source, options = {}) => adapt(Readable, options, readingSide(source, 'readableStream')),
  writableFromWeb: (sink, options = {}) => adapt(Writable, options, writingSide(sink, 'writableStream')),
  duplexFromWeb(pair, options = {}) {
    checkType(pair, 'pair', 'object');
    const reading = readingSide(pair.readable, 'pair.readable');
    return adapt(Duplex, options, writingSide(pair.writable, 'pair.writable'), reading);
  },
};

module.exports = adapters;
