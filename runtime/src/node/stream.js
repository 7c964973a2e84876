'use strict';
// The `stream` module.

const { Duplex, PassThrough, Transform } = require('internal/stream/duplex');
const { Stream, addAbortSignal } = require('internal/stream/lifecycle');
const { finished, pipeline } = require('internal/stream/pipeline');
const { Readable } = require('internal/stream/readable');
const { Writable } = require('internal/stream/writable');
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
