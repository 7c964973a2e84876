// @ts-check
'use strict';
// A worker's standard input: a channel on which the reader asks for each next chunk.

const { Buffer } = require('buffer');
const { Readable, Writable } = require('stream');
const { Endpoint } = require('web/messaging/endpoint');

/**
 * `worker.stdin`.
 * @param {object} parcel
 */
function writingEnd(parcel) {
  /** @type {(() => void) | undefined} */
  let waiting;
  const goOn = () => {
    const done = waiting;
    waiting = undefined;
    done?.();
  };
  const endpoint = new Endpoint(parcel, goOn);
  endpoint.setReceiving(true);
  return new Writable({
    /** @type {(chunk: Uint8Array, encoding: string, done: () => void) => void} */
    write(chunk, _encoding, done) {
      if (!endpoint.isOpen) return done();
      waiting = done;
      const copy = new Uint8Array(chunk).buffer;
      endpoint.send(copy, [copy]);
    },
    /** @type {(error: unknown, done: (error: unknown) => void) => void} */
    destroy(error, done) {
      endpoint.close();
      done(error);
    },
  });
}

/**
 * The worker's `process.stdin`. Without a channel it is empty.
 * @param {object | undefined} parcel
 */
function readingEnd(parcel) {
  let hasUnanswered = false;
  const stream = new Readable({
    read() {
      if (!endpoint) return void stream.push(null);
      endpoint.setRef(true);
      endpoint.setReceiving(true);
      if (hasUnanswered) endpoint.send(undefined);
      hasUnanswered = false;
    },
  });
  const deliver = (/** @type {string} */ type, /** @type {ArrayBuffer} */ bytes) => {
    hasUnanswered = true;
    endpoint.setRef(false);
    stream.push(type === 'message' ? Buffer.from(bytes) : null);
  };
  /** @type {any} */
  const endpoint = parcel && new Endpoint(parcel, deliver);
  return stream;
}

module.exports = { readingEnd, writingEnd };
