// @ts-check
'use strict';
// The stream that a TLS session runs over.

const { Buffer } = require('buffer');
const { STATE, Socket } = require('node/net/socket');

/** @typedef {(input: Uint8Array | number | Error) => void} Receive It gets 0 at the end. */

/** The input of a socket is taken before it reaches the stream, so that its old listeners see no cipher text. */
class SocketTransport {
  #socket;
  #isWanted = false;

  /**
   * @param {any} socket
   * @param {Receive} receive
   */
  constructor(socket, receive) {
    this.#socket = socket;
    socket[STATE].reader = { receive, pause() {}, resume: () => this.setReading(this.#isWanted) };
  }

  /** @param {Receive} receive Gets what the socket had read before. */
  start(receive) {
    const socket = this.#socket;
    for (let chunk; socket.readableLength > 0 && (chunk = socket.read()) !== null;) receive(Buffer.from(chunk));
    if (socket._readableState.ended) receive(0);
  }

  /** @param {boolean} isOn */
  setReading(isOn) {
    this.#isWanted = isOn;
    const handle = this.#socket._handle;
    if (!handle || this.#socket.connecting || handle.reading === isOn) return;
    if (isOn) handle.readStart();
    else handle.readStop();
  }
}

class DuplexTransport {
  #stream;

  /** @param {any} stream */
  constructor(stream) {
    this.#stream = stream;
  }

  /** @param {Receive} receive */
  start(receive) {
    const isText = () => {
      const message = 'Stream has StringDecoder set or is in objectMode';
      return require('host/validate').codedError(Error, 'ERR_STREAM_WRAP', message);
    };
    this.#stream.on('data', (/** @type {unknown} */ chunk) => receive(chunk instanceof Uint8Array ? chunk : isText()));
    this.#stream.on('end', () => receive(0));
  }

  /** @param {boolean} isOn */
  setReading(isOn) {
    if (isOn) this.#stream.resume();
    else this.#stream.pause();
  }
}

/**
 * @param {any} stream
 * @param {Receive} receive
 */
function transportOver(stream, receive) {
  // Some packages subclass `Socket` for streams that have no handle.
  const hasHandle = stream instanceof Socket && stream._read === Socket.prototype._read;
  return hasHandle ? new SocketTransport(stream, receive) : new DuplexTransport(stream);
}

module.exports = { transportOver };
