// @ts-check
'use strict';
// The web's streams over Node's: `toWeb`.

const { Buffer } = require('buffer');
const { isRawBuffer } = require('host/encodings');
const { checkOneOf, checkType, invalidType } = require('host/validate');
const { abortError } = require('node/stream/errors');
const { destroy, finished } = require('node/stream/finished');
const { isDestroyed, isReadable, isWritable, wasEnded } = require('node/stream/kinds');

/** A stream that was cut off is, to the web, one that was aborted. @param {any} error */
const translate = (error) => (error?.code === 'ERR_STREAM_PREMATURE_CLOSE' ? abortError({ reason: error }) : error);

/** The web stream has the errors, so they must not also count as unhandled. */
const ignore = () => {};

/** @type {(source: any, options?: any) => any} */
function readableToWeb(source, options = {}) {
  const { ReadableStream } = require('web/streams/readable_stream');
  if (typeof source?._readableState !== 'object') {
    throw invalidType('streamReadable', 'an instance of stream.Readable', source);
  }
  checkType(options, 'options', 'object');
  const { type } = options;
  checkOneOf(type, 'options.type', ['bytes', undefined]);
  const { readableHighWaterMark: highWaterMark, readableObjectMode: objectMode } = source;
  /** @param {any} chunk */
  const size = (chunk) => (objectMode ? 1 : (chunk.byteLength ?? chunk.length));
  const strategy = options.strategy ?? (type ? { highWaterMark } : { highWaterMark, size });
  let isCancelled = false;

  /** @param {any} controller */
  function start(controller) {
    const close = () => {
      controller.close();
      controller.byobRequest?.respond(0);
    };
    if (isDestroyed(source) || !isReadable(source)) return source.errored ? controller.error(source.errored) : close();
    source.pause();
    const unwatch = finished(source, { writable: false }, (/** @type {unknown} */ error) => {
      unwatch();
      source.on('error', ignore);
      if (error) controller.error(translate(error));
      else if (!isCancelled) close();
    });
    source.on('data', (/** @type {any} */ chunk) => {
      if (isCancelled) return;
      // A copy, since the reader may detach or keep memory that the stream shares.
      controller.enqueue(chunk instanceof Buffer && !objectMode ? new Uint8Array(chunk) : chunk);
      if (controller.desiredSize <= 0) source.pause();
    });
  }

  /** @param {unknown} reason */
  function cancel(reason) {
    isCancelled = true;
    destroy(source, reason);
  }

  return new ReadableStream({ type, start, pull: () => void source.resume(), cancel }, strategy);
}

/** @param {any} sink */
function writableToWeb(sink) {
  const { WritableStream } = require('web/streams/writable_stream');
  if (typeof sink?.write !== 'function' || typeof sink.on !== 'function') {
    throw invalidType('streamWritable', 'an instance of stream.Writable', sink);
  }
  if (isDestroyed(sink) || !isWritable(sink)) {
    const closed = new WritableStream();
    closed.close();
    return closed;
  }
  const { writableHighWaterMark: highWaterMark, writableObjectMode: objectMode } = sink;
  /** The write or the close that waits. @type {PromiseWithResolvers<void> | undefined} */
  let waiting;
  let isClosing = false;

  /** @param {any} controller */
  function start(controller) {
    const unwatch = finished(sink, { readable: false }, (/** @type {unknown} */ failure) => {
      unwatch();
      sink.on('error', ignore);
      const error = translate(failure) ?? (isClosing ? undefined : abortError());
      if (error === undefined) return waiting?.resolve();
      waiting?.reject(error);
      controller.error(error);
    });
    sink.on('drain', () => isClosing || waiting?.resolve());
  }

  /** @param {any} given */
  function write(given) {
    const chunk = !objectMode && isRawBuffer(given) ? new Uint8Array(given) : given;
    try {
      if (sink.write(chunk) || sink.writableNeedDrain === false) return undefined;
    } catch (error) {
      destroy(sink, error);
      throw error;
    }
    waiting = Promise.withResolvers();
    return waiting.promise;
  }

  function close() {
    if (wasEnded(sink)) return undefined;
    isClosing = true;
    waiting = Promise.withResolvers();
    sink.end();
    return waiting.promise;
  }

  /** @param {any} chunk */
  const size = (chunk) => (objectMode ? 1 : (chunk?.byteLength ?? chunk?.length ?? 1));
  const abort = (/** @type {unknown} */ reason) => destroy(sink, reason);
  return new WritableStream({ start, write, close, abort }, { highWaterMark, size });
}

/** @type {(duplex: any, options?: any) => object} */
function duplexToWeb(duplex, options = {}) {
  if (typeof duplex?._writableState !== 'object' || typeof duplex._readableState !== 'object') {
    throw invalidType('duplex', 'an instance of stream.Duplex', duplex);
  }
  checkType(options, 'options', 'object');
  const writable = writableToWeb(duplex);
  return { readable: readableToWeb(duplex, { type: options.readableType ?? options.type }), writable };
}

module.exports = { duplexToWeb, readableToWeb, writableToWeb };
