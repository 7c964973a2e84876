// @ts-check
'use strict';
// Streams that move through a message port: https://streams.spec.whatwg.org/#transferrable-streams
//
// The stream itself stays, and is piped to or from a stand-in that talks to the new stream at the port's other end.
// Only that new stream keeps a program alive, and only while a script waits for it.

const { MessageChannel } = require('web/messaging/ports');
const { Deferred, ignore } = require('web/streams/common');
const { pipeTo } = require('web/streams/pipe');
const { ReadableStream, streams: readables } = require('web/streams/readable_stream');
const { WritableStream } = require('web/streams/writable_stream');

/** @typedef {{ data: { type: 'pull' | 'chunk' | 'close' | 'error', value?: unknown } }} Message */

/**
 * Ends the talk. If `reason` cannot be cloned, the other end gets the error that says so.
 * @type {(port: any, reason: unknown) => void}
 */
function sendError(port, reason) {
  try {
    port.postMessage({ type: 'error', value: reason });
  } catch (error) {
    port.postMessage({ type: 'error', value: error });
  }
  port.close();
}

const cutOff = () => new TypeError('The other end of a transferred stream has gone');

/** @type {(port: any, keepsAlive: boolean) => any} */
function readableOver(port, keepsAlive) {
  function pull() {
    if (keepsAlive) port.ref();
    port.postMessage({ type: 'pull' });
  }
  const cancel = (/** @type {unknown} */ reason) => sendError(port, reason);
  const stream = new ReadableStream({ pull, cancel }, { highWaterMark: 0 });
  const channel = readables.of(stream);
  port.onmessage = (/** @type {Message} */ { data: { type, value } }) => {
    port.unref();
    if (type === 'chunk') return channel.enqueue(value);
    if (type === 'close') channel.close();
    else channel.fail(value);
    port.close();
  };
  port.addEventListener('close', () => channel.isOpen && channel.fail(cutOff()));
  port.unref();
  return stream;
}

/** @type {(port: any, keepsAlive: boolean) => any} */
function writableOver(port, keepsAlive) {
  /** Settles when the other end asks for a chunk, or can take no more. */
  let asked = new Deferred();
  /** @type {any} */
  let controller;
  /** @param {unknown} error */
  function fail(error) {
    controller.error(error);
    if (asked.isPending) asked.reject(error);
  }
  const gone = new Deferred();
  const stream = new WritableStream({
    start: (/** @type {unknown} */ given) => void (controller = given),
    async write(/** @type {unknown} */ chunk) {
      if (keepsAlive) port.ref();
      await asked.promise;
      port.unref();
      asked = new Deferred();
      try {
        port.postMessage({ type: 'chunk', value: chunk });
      } catch (error) {
        sendError(port, error);
        throw error;
      }
    },
    close() {
      port.postMessage({ type: 'close' });
      if (!keepsAlive) return undefined;
      // The program must last until the other end has heard.
      port.ref();
      return gone.promise;
    },
    abort: (/** @type {unknown} */ reason) => sendError(port, reason),
  });
  port.onmessage = (/** @type {Message} */ { data }) => (data.type === 'pull' ? asked.resolve() : fail(data.value));
  port.addEventListener('close', () => {
    gone.resolve();
    fail(cutOff());
  });
  port.unref();
  return stream;
}

/**
 * Gives a port for each side that is there.
 * @param {{ readable?: unknown, writable?: unknown }} sides
 */
function send({ readable, writable }) {
  /** @type {Record<string, unknown>} */
  const ports = {};
  if (readable) {
    const { port1, port2 } = new MessageChannel();
    pipeTo(readables.of(readable), writableOver(port1, false)).catch(ignore);
    ports.readable = port2;
  }
  if (writable) {
    const { port1, port2 } = new MessageChannel();
    pipeTo(readables.of(readableOver(port1, false)), writable).catch(ignore);
    ports.writable = port2;
  }
  return { data: ports, transfer: Object.values(ports) };
}

/**
 * Gives a stream for each port.
 * @param {{ readable?: unknown, writable?: unknown }} ports
 */
const receive = ({ readable, writable }) => ({
  readable: readable && readableOver(readable, true),
  writable: writable && writableOver(writable, true),
});

module.exports = { receive, send };
