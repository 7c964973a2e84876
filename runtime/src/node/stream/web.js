// @ts-check
'use strict';
// The `stream/web` module: the web's streams, which are globals too. Each is loaded when it is first read.

const { checkType } = require('host/validate');

/** @type {[() => any, string][]} */
const PARTS = [
  [() => require('web/streams/readable_stream'), 'ReadableStream ReadableStreamDefaultReader'],
  [() => require('web/streams/readable_stream'), 'ReadableStreamDefaultController'],
  [() => require('web/streams/byte_stream'), 'ReadableStreamBYOBReader ReadableStreamBYOBRequest'],
  [() => require('web/streams/byte_stream'), 'ReadableByteStreamController'],
  [() => require('web/streams/transform_stream'), 'TransformStream TransformStreamDefaultController'],
  [() => require('web/streams/writable_stream'), 'WritableStream WritableStreamDefaultWriter'],
  [() => require('web/streams/writable_stream'), 'WritableStreamDefaultController'],
  [() => require('web/streams/strategies'), 'ByteLengthQueuingStrategy CountQueuingStrategy'],
  [() => require('web/streams/text_streams'), 'TextEncoderStream TextDecoderStream'],
  [() => require('web/compression/streams'), 'CompressionStream DecompressionStream'],
];

for (const [load, names] of PARTS) {
  for (const name of names.split(' ')) {
    /** @param {unknown} value */
    const set = (value) => void Object.defineProperty(exports, name, { value, writable: true });
    Object.defineProperty(exports, name, { get: () => load()[name], set, enumerable: true, configurable: true });
  }
}

/** @type {(stream: unknown, cloneForBranch2?: boolean) => unknown[]} */
exports.ReadableStreamTee = function ReadableStreamTee(stream, cloneForBranch2 = false) {
  const channel = require('web/streams/readable_stream').streams.ofArgument(stream, 'stream');
  checkType(cloneForBranch2, 'cloneForBranch2', 'boolean');
  return require('web/streams/tee').tee(channel, cloneForBranch2 ? natives.structuredClone : undefined);
};
