// @ts-check
'use strict';
// `socket._handle` and `server._handle`. A method that can fail gives 0, or the negative number of the system's error.

const { Buffer } = require('buffer');
const { findEncoding } = require('host/encodings');
const { setImmediate } = require('timers');
const { systemError } = require('host/system_errors');

/** @typedef {string | Uint8Array} Chunk */
/** @typedef {{ address: string, family: string, port: number }} Address */
/** @typedef {(status: number | Error) => void} OnStatus */

const Bytes = Buffer[Symbol.species];
const CLOSED = -1;
/** What `write` gives when `onwritten` is to follow. */
const PENDING = 1;
const [BYTES_READ, BYTES_GIVEN, BYTES_WAITING] = [0, 1, 2];

/** @param {string} code */
const errnoOf = (code) => /** @type {number} */ (systemError(code, '').errno);

const ignore = () => {};

/**
 * Adds a chunk to the list that `natives.write` takes.
 * @param {unknown[]} list
 * @param {Chunk} chunk
 * @param {string} name Its encoding.
 */
function addChunk(list, chunk, name) {
  const encoding = typeof chunk === 'string' ? findEncoding(name) : 'utf8';
  if (encoding === 'utf8') list.push(chunk, false);
  else if (encoding === 'latin1' || encoding === 'ascii') list.push(chunk, true);
  else list.push(Buffer.from(chunk, encoding), false);
  return list;
}

class Handle {
  #stream = CLOSED;
  #hasRef = true;
  #isBlocking = false;
  #isClosed = false;
  /** @type {[string, ...unknown[]][] | undefined} The options that were set before there was a socket. */
  #earlyOptions;
  fd = CLOSED;
  reading = false;
  /** @type {(input: Uint8Array | number | Error) => void} It gets 0 at the end. */
  onread = ignore;
  /** @type {OnStatus} */
  onwritten = ignore;
  /** @type {OnStatus} */
  onconnect = ignore;
  /** @type {(status: number, client?: Handle) => void} */
  onconnection = ignore;

  /** @param {boolean} isTcp */
  constructor(isTcp) {
    this.isTcp = isTcp;
  }

  /** @param {number} stream */
  #attach(stream) {
    if (stream < 0) return stream;
    this.#stream = this.fd = stream;
    if (!this.#hasRef) natives.setRef(stream, false);
    if (this.reading) natives.setReading(stream, true);
    if (this.#earlyOptions) for (const option of this.#earlyOptions) natives.option(stream, ...option);
    return 0;
  }

  /** @param {number} descriptor */
  open(descriptor) {
    const status = this.#attach(natives.open(this, descriptor, false));
    if (status === 0 && descriptor <= 2) this.fd = descriptor;
    return status;
  }

  /**
   * Starts to connect, and gives up any earlier attempt.
   * @param {{ oncomplete: (status: number) => void }} request In the form that packages which mock the network expect.
   * @param {string} name An IP address or a path.
   * @param {number} [port]
   * @param {number} [descriptor] One that is already bound.
   */
  connect(request, name, port, descriptor) {
    this.onconnect = /** @type {OnStatus} */ (request.oncomplete);
    this.abandon();
    return this.#attach(natives.connect(this, name, port, descriptor));
  }

  /**
   * @param {number} descriptor
   * @param {number} backlog
   * @param {number} [mode] For a path that the handle owns: the permissions to add.
   */
  listen(descriptor, backlog, mode) {
    return this.#attach(natives.listen(this, descriptor, backlog, mode));
  }

  /** @param {number} descriptor */
  onaccept(descriptor) {
    const client = new Handle(this.isTcp);
    const status = descriptor < 0 ? descriptor : client.#attach(natives.open(client, descriptor, true));
    this.onconnection(status, status === 0 ? client : undefined);
  }

  /** @param {ArrayBuffer | number} input */
  oninput(input) {
    if (typeof input !== 'number') return this.onread(new Bytes(input));
    this.reading = false;
    this.onread(input);
  }

  readStart() {
    this.reading = true;
    natives.setReading(this.#stream, true);
    return 0;
  }

  readStop() {
    this.reading = false;
    natives.setReading(this.#stream, false);
    return 0;
  }

  /**
   * @param {Chunk} chunk
   * @param {string} encoding
   * @returns {number | Error}
   */
  write(chunk, encoding) {
    const status =
      encoding === 'utf8' || encoding === 'buffer'
        ? natives.write(this.#stream, chunk, false)
        : natives.write(this.#stream, addChunk([], chunk, encoding));
    return status === PENDING ? this.#wait() : status;
  }

  /**
   * @param {{ chunk: Chunk, encoding: string }[]} writes
   * @returns {number | Error}
   */
  writeAll(writes) {
    /** @type {unknown[]} */
    const list = [];
    for (let at = 0; at < writes.length; at++) addChunk(list, writes[at].chunk, writes[at].encoding);
    const status = natives.write(this.#stream, list);
    return status === PENDING ? this.#wait() : status;
  }

  #wait() {
    return this.#isBlocking ? natives.waitForWrites(this.#stream) : PENDING;
  }

  /** @param {OnStatus} done It is called at once. */
  shutdown(done) {
    done(natives.shutdown(this.#stream));
  }

  /** Closes the socket, but leaves the handle fit for another. */
  abandon() {
    natives.close(this.#stream);
    this.#stream = this.fd = CLOSED;
  }

  /** @param {() => void} [callback] */
  close(callback) {
    if (this.writeQueueSize > 0) setImmediate(() => this.onwritten(errnoOf('ECANCELED')));
    this.abandon();
    this.reading = false;
    if (callback && !this.#isClosed) setImmediate(callback);
    this.#isClosed = true;
  }

  /** Makes `close` reset the connection. */
  prepareReset() {
    return natives.option(this.#stream, 'reset');
  }

  /** @param {[string, ...unknown[]]} option */
  #set(...option) {
    if (!this.isTcp) return 0;
    if (this.#stream !== CLOSED) return natives.option(this.#stream, ...option);
    (this.#earlyOptions ??= []).push(option);
    return 0;
  }

  /** @param {boolean} isOn */
  setNoDelay(isOn) {
    return this.#set('noDelay', isOn);
  }

  /**
   * @param {boolean} isOn
   * @param {(number | undefined)[]} timing The seconds before the first probe and between probes, and their number.
   */
  setKeepAlive(isOn, ...timing) {
    return this.#set('keepAlive', isOn, ...timing);
  }

  /** @param {number} value */
  setTypeOfService(value) {
    return this.#set('typeOfService', value);
  }

  getTypeOfService() {
    return natives.option(this.#stream, 'typeOfService');
  }

  /** @param {boolean} isOn Whether a write waits until the system has taken all of it. */
  setBlocking(isOn) {
    this.#isBlocking = isOn;
    return 0;
  }

  /**
   * @param {Partial<Address>} out
   * @param {boolean} isOfPeer
   */
  #name(out, isOfPeer) {
    const name = natives.name(this.#stream, isOfPeer);
    if (typeof name === 'object') Object.assign(out, name);
    return typeof name === 'number' ? name : 0;
  }

  /** @param {Partial<Address>} out */
  getsockname(out) {
    return this.#name(out, false);
  }

  /** @param {Partial<Address>} out */
  getpeername(out) {
    return this.#name(out, true);
  }

  ref() {
    natives.setRef(this.#stream, (this.#hasRef = true));
  }

  unref() {
    natives.setRef(this.#stream, (this.#hasRef = false));
  }

  hasRef() {
    return this.#hasRef;
  }

  /** Makes later events run under the present async context, for a socket that has passed to another user. */
  asyncReset() {
    natives.adoptAsyncContext(this.#stream);
  }

  get bytesRead() {
    return natives.count(this.#stream, BYTES_READ);
  }

  get bytesWritten() {
    return natives.count(this.#stream, BYTES_GIVEN);
  }

  get writeQueueSize() {
    return natives.count(this.#stream, BYTES_WAITING);
  }
}

module.exports = {
  Handle,
  PENDING,
  errnoOf,
  /** @type {(name: string, port?: number, isIpv6Only?: boolean, reusesPort?: boolean) => number} */
  bind: natives.bind,
  /** @type {(descriptor: number) => number} */
  closeDescriptor: natives.closeDescriptor,
  /** @type {(descriptor: number) => string} */
  descriptorType: natives.descriptorType,
  /** @type {() => void} */
  requireNetwork: natives.requireNetwork,
  /** @type {(descriptor: number) => Address | string | number} */
  nameOf: natives.name,
};
