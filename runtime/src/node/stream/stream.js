// @ts-check
'use strict';
// The `stream` module. All but the class `Stream` is loaded when it is first used.

const { assignLazily, later } = require('host/lazy');
const { Stream, getDefaultHighWaterMark, setDefaultHighWaterMark } = require('node/stream/lifecycle');
const promises = require('stream/promises');

/** @type {Record<string, (...values: any[]) => unknown>} */
const functions = {
  isDestroyed: (stream) => require('node/stream/kinds').isDestroyed(stream),
  isDisturbed: (stream) => require('node/stream/kinds').isDisturbed(stream),
  isErrored: (stream) => require('node/stream/kinds').isErrored(stream),
  isReadable: (stream) => require('node/stream/kinds').isReadable(stream),
  isWritable: (stream) => require('node/stream/kinds').isWritable(stream),
  duplexPair: (options) => require('node/stream/duplex_from').duplexPair(options),
  pipeline: (...stages) => require('node/stream/pipeline').pipeline(...stages),
  addAbortSignal: (signal, stream) => require('node/stream/finished').addAbortSignal(signal, stream),
  finished: (stream, ...rest) => require('node/stream/finished').finished(stream, ...rest),
  destroy: (stream, error) => require('node/stream/finished').destroy(stream, error),
  compose: (...stages) => require('node/stream/compose').compose(...stages),
  _isArrayBufferView: ArrayBuffer.isView,
  _isUint8Array: (value) => ArrayBuffer.isView(value) && Reflect.get(value, Symbol.toStringTag) === 'Uint8Array',
  _uint8ArrayToBuffer: (view) => require('buffer').Buffer.from(view.buffer, view.byteOffset, view.byteLength),
};

for (const name of ['finished', 'pipeline']) {
  Object.assign(functions[name], { [Symbol.for('nodejs.util.promisify.custom')]: promises[name] });
}

module.exports = assignLazily(Stream, {
  ...functions,
  Readable: later(() => require('node/stream/readable').Readable),
  Writable: later(() => require('node/stream/writable').Writable),
  Duplex: later(() => require('node/stream/duplex').Duplex),
  Transform: later(() => require('node/stream/duplex').Transform),
  PassThrough: later(() => require('node/stream/duplex').PassThrough),
  setDefaultHighWaterMark,
  getDefaultHighWaterMark,
  promises,
  Stream,
});
