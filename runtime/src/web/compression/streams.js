// @ts-check
'use strict';
// `CompressionStream` and `DecompressionStream`: https://compression.spec.whatwg.org/

const { asBytes, isBinary } = require('host/encodings');
const { codedError, invalidType } = require('host/validate');
const { Codec, MODES, trailingJunk } = require('web/compression/codec');
const { ReadableStream } = require('web/streams/readable_stream');
const { WritableStream } = require('web/streams/writable_stream');
const { defineInterface, showFields } = require('web/webidl/interface');

/** For each format: the two modes, and its number for the last flush. @type {Map<string, number[]>} */
const FORMATS = new Map([
  ['deflate', [MODES.DEFLATE, MODES.INFLATE, 4]],
  ['deflate-raw', [MODES.DEFLATERAW, MODES.INFLATERAW, 4]],
  ['gzip', [MODES.GZIP, MODES.GUNZIP, 4]],
  ['brotli', [MODES.BROTLI_ENCODE, MODES.BROTLI_DECODE, 2]],
]);

const PIECE = 16384;
/** This much output is made ahead of the reader, so that a short text can be written whole before it is read. */
const READ_AHEAD = 131072;

/** @param {any} chunk */
function bytesOf(chunk) {
  if (chunk === null) throw codedError(TypeError, 'ERR_STREAM_NULL_VALUES', 'May not write null values to stream');
  if (typeof chunk === 'string') return new (require('web/encoding/text_codec').TextEncoder)().encode(chunk);
  if (isBinary(chunk) && !((chunk.buffer ?? chunk) instanceof SharedArrayBuffer)) return asBytes(chunk);
  throw invalidType('chunk', 'an instance of ArrayBuffer, Buffer, TypedArray, or DataView', chunk);
}

/**
 * A `TransformStream` would unfold a whole chunk at once. Here a write waits for the reader piece by piece.
 * @type {(className: string, format: unknown, direction: number) => { readable: any, writable: any }}
 */
function openPair(className, format, direction) {
  const facts = FORMATS.get(`${format}`);
  if (facts === undefined) {
    const reason = `1st argument '${format}' is not a valid enum value of type CompressionFormat.`;
    throw codedError(TypeError, 'ERR_INVALID_ARG_VALUE', `Failed to construct '${className}': ${reason}`);
  }
  const codec = new Codec(facts[direction], { isSingle: true });
  /** @type {any} */
  let source;
  /** @type {any} */
  let sink;
  /** @type {((value?: unknown) => void) | undefined} */
  let wake;
  /** @type {{ reason: unknown } | undefined} */
  let failure;

  /** @param {unknown} reason */
  function stop(reason) {
    failure ??= { reason };
    codec.close();
    source.error(reason);
    sink.error(reason);
    wake?.();
  }

  /** @type {(input: Uint8Array, flush: number) => Promise<void>} */
  async function feed(input, flush) {
    for (let offset = 0; ;) {
      if (source.desiredSize <= 0 && !failure) await new Promise((resolve) => (wake = resolve));
      if (failure) throw failure.reason;
      const piece = await new Promise((resolve) => codec.stepAside(input, offset, flush, PIECE, resolve));
      if (failure) throw /** @type {any} */ (failure).reason;
      if (piece instanceof Error) {
        throw Object.assign(new TypeError(piece.message, { cause: piece }), { code: Reflect.get(piece, 'code') });
      }
      if (piece.output.byteLength > 0) source.enqueue(new Uint8Array(piece.output));
      offset += piece.read;
      if (piece.hasMore) continue;
      if (offset < input.length) throw trailingJunk();
      return;
    }
  }

  /** @type {(work: (chunk: unknown) => Promise<void>) => (chunk: unknown) => Promise<void>} */
  const stoppingOnFailure = (work) => (chunk) =>
    work(chunk).catch((error) => {
      stop(error);
      throw error;
    });

  const readable = new ReadableStream(
    { start: (/** @type {unknown} */ controller) => void (source = controller), pull: () => wake?.(), cancel: stop },
    { highWaterMark: READ_AHEAD, size: (/** @type {Uint8Array} */ chunk) => chunk.length },
  );
  const writable = new WritableStream({
    /** @param {any} controller */
    start(controller) {
      sink = controller;
      // `abort` itself is called only after the write that may be waiting for the reader.
      controller.signal.addEventListener('abort', () => stop(controller.signal.reason));
    },
    write: stoppingOnFailure(async (chunk) => feed(bytesOf(chunk), 0)),
    close: stoppingOnFailure(async () => {
      await feed(new Uint8Array(0), facts[2]);
      codec.close();
      source.close();
    }),
  });
  return { readable, writable };
}

class CompressionStream {
  #pair;

  /** @param {string} format */
  constructor(format) {
    this.#pair = openPair('CompressionStream', format, 0);
  }

  get readable() {
    return this.#pair.readable;
  }

  get writable() {
    return this.#pair.writable;
  }
}

class DecompressionStream {
  #pair;

  /** @param {string} format */
  constructor(format) {
    this.#pair = openPair('DecompressionStream', format, 1);
  }

  get readable() {
    return this.#pair.readable;
  }

  get writable() {
    return this.#pair.writable;
  }
}

for (const Class of [CompressionStream, DecompressionStream]) {
  defineInterface(Class);
  showFields(Class, (/** @type {CompressionStream} */ { readable, writable }) => ({ readable, writable }));
}

module.exports = { CompressionStream, DecompressionStream };
