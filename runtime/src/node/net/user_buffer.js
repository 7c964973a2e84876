// @ts-check
'use strict';
// The `onread` option of sockets, which delivers input in the caller's buffer rather than through the stream.

const { checkMutable } = require('host/encodings');
const { nextTick } = require('host/loop');
const { endInput } = require('node/net/socket');

class UserBuffer {
  #socket;
  #supply;
  #callback;
  #buffer;
  #isPaused = false;
  /** @type {(Uint8Array | number | Error)[]} What has been read, and not yet delivered. */
  #inputs = [];

  /**
   * @param {any} socket
   * @param {() => unknown} supply
   * @param {Function} callback
   */
  constructor(socket, supply, callback) {
    this.#socket = socket;
    this.#supply = supply;
    this.#callback = callback;
    this.#buffer = /** @type {Uint8Array} */ (supply());
    checkMutable(this.#buffer);
  }

  /**
   * Node reads into the stream if the option is not whole.
   * @param {any} socket
   * @param {{ buffer?: unknown, callback?: unknown }} option
   */
  static from(socket, { buffer, callback }) {
    if (typeof callback !== 'function' || !(buffer instanceof Uint8Array || typeof buffer === 'function')) return;
    return new UserBuffer(socket, () => (typeof buffer === 'function' ? buffer() : buffer), callback);
  }

  /** @param {Uint8Array | number | Error} input */
  receive(input) {
    this.#inputs.push(input);
    this.#deliver();
  }

  #deliver() {
    const socket = this.#socket;
    while (this.#inputs.length > 0 && !this.#isPaused && !socket.destroyed) {
      const input = /** @type {Uint8Array | number | Error} */ (this.#inputs.shift());
      if (!(input instanceof Uint8Array)) return endInput(socket, input);
      const buffer = this.#buffer;
      if (!(buffer?.length > 0)) return endInput(socket, require('node/net/handle').errnoOf('ENOBUFS'));
      const count = Math.min(input.length, buffer.length);
      buffer.set(input.subarray(0, count));
      if (count < input.length) this.#inputs.unshift(input.subarray(count));
      if (this.#callback.call(socket, count, buffer) === false) this.pause();
      const next = this.#supply();
      if (next instanceof Uint8Array) this.#buffer = next;
    }
  }

  pause() {
    this.#isPaused = true;
    this.#socket._handle?.readStop();
  }

  resume() {
    this.#isPaused = false;
    this.#socket._handle.readStart();
    if (this.#inputs.length > 0) nextTick(() => this.#deliver());
  }
}

module.exports = { UserBuffer };
