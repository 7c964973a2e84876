'use strict';
// The `stream` module.

const { Duplex, PassThrough, Transform } = require('node/stream/duplex');
const { Stream, addAbortSignal } = require('node/stream/lifecycle');
const { finished, pipeline } = require('node/stream/pipeline');
const { Readable } = require('node/stream/readable');
const { Writable } = require('node/stream/writable');
const promises = require('stream/promises');

finished[Symbol.for('nodejs.util.promisify.custom')] = promises.finished;
pipeline[Symbol.for('nodejs.util.promisify.custom')] = promises.pipeline;

module.exports = Object.assign(Stream, {
  Duplex,
  PassThrough,
  Readable,
  Stream,
  Transform,
  Writable,
  addAbortSignal,
  finished,
  isErrored: (stream) => Boolean(stream?.errored),
  isReadable: (stream) => stream?.readable ?? null,
  pipeline,
  promises,
});
