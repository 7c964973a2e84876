// @ts-check
'use strict';
// The handle of a `TLSSocket`: a session over another stream, with the members of `net`'s handle.

const { Buffer } = require('buffer');
const { setImmediate } = require('timers');
const { lackingError } = require('host/lacking');
const { nextTick } = require('host/loop');
const { systemError } = require('host/system_errors');
const { Handle, PENDING, errnoOf } = require('node/net/handle');
const { attach } = require('node/net/socket');
const { protocolError, verifyError } = require('node/tls/errors');
const { transportOver } = require('node/tls/transport');

/** @typedef {Record<string, any>} Options */
/** @typedef {{ chunk: string | Uint8Array, encoding: string }} Write */
/** @typedef {{ version: number, cipher: number, group: number, protocol?: string, certificates: Uint8Array[] }} Agreed */

const Bytes = Buffer[Symbol.species];
const NOTHING = new Uint8Array(0);
const ignore = () => {};

class TlsHandle {
  /** @type {(input: Uint8Array | number | Error) => void} */
  #take = (input) => {
    if (this.#phase === 'closed' || this.#hasEnded) return;
    this.#heldInput.push(input);
    this.#proceed();
  };
  #stream;
  #transport;
  #isServer;
  /** @type {object | undefined} */
  #session;
  /** @type {'new' | 'handshaking' | 'choosing' | 'open' | 'closed'} */
  #phase = 'new';
  #hasEnded = false;
  /** Input waits its turn, since a stream in memory may answer a write from inside it. */
  #isBusy = true;
  #isWriting = false;
  /** @type {(Uint8Array | number | Error)[]} What has come while the session could not take it. */
  #heldInput = [];
  /** @type {(() => void)[]} The write and the shutdown that wait for the handshake, and for the peer to be accepted. */
  #heldOutput = [];
  /** @type {[Uint8Array[], string | undefined] | undefined} */
  #verdict;
  /** @type {Agreed | undefined} */
  agreed;
  /** @type {any} */
  credentials;
  reading = false;
  bytesRead = 0;
  bytesWritten = 0;
  /** @type {(input: Uint8Array | number | Error) => void} */
  onread = ignore;
  /** @type {(status: number | Error) => void} */
  onwritten = ignore;
  /** @type {() => void} A client has something to send, so it must start. */
  onwanted = ignore;
  /** @type {(servername: string | undefined, protocols: Uint8Array[]) => void} It is to be answered by `accept`. */
  onhello = ignore;
  /** @type {() => void} No data has passed yet, and none will if this closes the handle. */
  onhandshakedone = ignore;
  /** No session is kept for later. Packages that mock the network call this after `onhandshakedone`. */
  onnewsession = ignore;
  /** @type {(error: Error) => void} */
  onerror = ignore;
  /** @type {() => void} The stream has ended before the handshake. */
  onhangup = ignore;

  /**
   * @param {any} stream
   * @param {boolean} isServer
   * @param {object} credentials
   */
  constructor(stream, isServer, credentials) {
    this.#stream = stream;
    this.#isServer = isServer;
    this.credentials = credentials;
    this.#transport = transportOver(stream, this.#take);
    // The owner has yet to listen.
    nextTick(() => this.#begin());
  }

  #begin() {
    if (this.#phase === 'closed') return;
    const late = this.#heldInput.splice(0);
    this.#transport.start(this.#take);
    this.#heldInput.push(...late);
    if (this.#isServer) {
      this.#session = natives.server();
      this.#phase = 'handshaking';
    }
    this.#isBusy = false;
    this.#proceed();
  }

  /** The stream under the session. `http2-wrapper` reads it as it loads. */
  get _parentWrap() {
    return this.#stream;
  }

  /**
   * Connects the socket under the session, which no script has.
   * @param {{ oncomplete: (status: number) => void }} request
   * @param {string} name
   * @param {number} [port]
   * @param {number} [descriptor]
   */
  connect(request, name, port, descriptor) {
    const stream = this.#stream;
    if (!stream._handle) attach(stream, new Handle(port !== undefined));
    stream.connecting = true;
    /** @param {number} status */
    const oncomplete = (status) => {
      if (status === 0) {
        stream.connecting = false;
        stream.emit('connect');
        this.#pace();
      }
      request.oncomplete(status);
    };
    return stream._handle.connect({ oncomplete }, name, port, descriptor);
  }

  abandon() {
    this.#stream._handle?.abandon();
  }

  getALPNNegotiatedProtocol() {
    return this.agreed?.protocol ?? false;
  }

  /** @param {Options} own */
  #settings(own) {
    const { algorithms, identities, trust, honorCipherOrder } = this.credentials;
    if (algorithms.versions.length > 0) return { ...algorithms, identities, trust, honorCipherOrder, ...own };
    this.onerror(lackingError('TLS before 1.2, or ciphers other than ECDHE with AES-GCM or ChaCha20'));
  }

  /** @param {Options} own */
  start(own) {
    if (this.#phase !== 'new') return;
    const settings = this.#settings(own);
    if (!settings) return;
    this.#session = natives.client(settings);
    this.#phase = 'handshaking';
    this.#heldInput.unshift(NOTHING);
    this.#proceed();
  }

  /** @param {Options} own */
  accept(own) {
    if (this.#phase !== 'choosing') return;
    const settings = this.#settings(own);
    if (!settings) return;
    this.#phase = 'handshaking';
    this.#heldInput.unshift(natives.accept(this.#session, settings));
    this.#proceed();
  }

  #proceed() {
    if (this.#isBusy) return;
    this.#isBusy = true;
    try {
      while (this.#heldInput.length > 0 && !this.#hasEnded) {
        const input = this.#heldInput[0];
        if (input instanceof Uint8Array && (this.#phase === 'new' || this.#phase === 'choosing')) break;
        this.#heldInput.shift();
        if (input instanceof Uint8Array) this.#advance(natives.decrypt(this.#session, input));
        else this.#end(input);
      }
    } finally {
      this.#isBusy = false;
    }
    this.#pace();
  }

  /** Reads the stream while the handshake or the reader wants more. */
  #pace() {
    const phase = this.#phase;
    if (phase === 'closed') return;
    const waits = phase === 'new' || phase === 'choosing';
    // While it waits, one read tells whether the peer has gone.
    const isWanted = waits ? this.#heldInput.length === 0 : phase === 'handshaking' || this.reading;
    this.#transport.setReading(isWanted && !this.#hasEnded);
  }

  /** @param {number | Error} status */
  #end(status) {
    this.#hasEnded = true;
    this.reading = false;
    if (status === 0 && !this.agreed) this.onhangup();
    else this.onread(status);
  }

  /** @param {ArrayBuffer | undefined} plain */
  #advance(plain) {
    const status = natives.status(this.#session);
    if (status === 'hello' && this.#phase === 'handshaking') {
      this.#phase = 'choosing';
      const [servername, protocols] = natives.hello(this.#session);
      return this.onhello(servername, protocols);
    }
    if (this.#phase === 'handshaking' && status !== 'handshaking') this.#finishHandshake();
    // So a peer that is refused does not get the end of the handshake, which may have this side's certificate.
    if (this.#phase !== 'closed') this.#flush();
    if (plain && this.#phase === 'open') {
      this.bytesRead += plain.byteLength;
      this.onread(new Bytes(plain));
    }
    if (this.#phase === 'closed') return;
    if (status === 'ended') this.#end(0);
    else if (typeof status !== 'string') this.#fail(protocolError(status[0], status[1]));
  }

  #finishHandshake() {
    const agreed = natives.agreed(this.#session);
    if (!agreed) return;
    const [version, cipher, group, protocol, certificates] = agreed;
    this.agreed = { version, cipher, group, protocol, certificates };
    this.#phase = 'choosing';
    this.onhandshakedone();
    if (this.#phase !== 'choosing') return;
    this.#phase = 'open';
    for (const send of this.#heldOutput.splice(0)) send();
  }

  /** @param {Error} error */
  #fail(error) {
    // Node reports it as the failure of the write, if there is one.
    const isOfWrite = this.#isWriting && this.#phase !== 'open' && !this.#isServer;
    this.onerror(isOfWrite ? systemError('EPROTO', 'write', error.message) : error);
  }

  /** @param {(error?: Error | null) => void} [done] */
  #flush(done) {
    const output = natives.output(this.#session);
    if (output && this.#stream.writable !== false) this.#stream.write(new Bytes(output), done);
    else if (done) nextTick(done, output ? systemError('EPIPE', 'write') : null);
  }

  /** @param {() => void} send */
  #whenOpen(send) {
    if (this.#phase === 'open') return send();
    this.#heldOutput.push(send);
    if (this.#phase === 'new' && !this.#isServer) nextTick(() => this.onwanted());
  }

  /**
   * @param {string | Uint8Array} chunk
   * @param {string} encoding
   */
  write(chunk, encoding) {
    return this.writeAll([{ chunk, encoding }]);
  }

  /** @param {Write[]} writes */
  writeAll(writes) {
    if (this.#phase === 'closed') return errnoOf('EBADF');
    const chunks = writes.map(({ chunk, encoding }) =>
      typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk,
    );
    const data = chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
    this.bytesWritten += data.length;
    this.#isWriting = true;
    this.#whenOpen(() => {
      natives.encrypt(this.#session, data);
      this.#flush((error) => nextTick(() => this.#finishWrite(error ?? 0)));
    });
    return PENDING;
  }

  /** @param {number | Error} status */
  #finishWrite(status) {
    if (!this.#isWriting) return;
    this.#isWriting = false;
    this.onwritten(status);
  }

  /** @param {() => void} done */
  shutdown(done) {
    // Under a mock of the network, the socket under the session has never connected.
    if (this.#phase === 'new' && this.#stream.pending && !this.#stream.connecting) return done();
    this.#whenOpen(() => {
      natives.sayGoodbye(this.#session);
      this.#flush(() => {
        this.#stream.end();
        done();
      });
    });
  }

  /** @param {() => void} [callback] */
  close(callback) {
    if (this.#phase === 'closed') return;
    this.#phase = 'closed';
    this.reading = false;
    this.#heldInput = [];
    this.#heldOutput = [];
    if (this.#session) natives.close(this.#session);
    this.#stream.destroy?.();
    setImmediate(() => {
      this.#finishWrite(errnoOf('ECANCELED'));
      callback?.();
    });
  }

  readStart() {
    this.reading = !this.#hasEnded;
    this.#pace();
    return 0;
  }

  readStop() {
    this.reading = false;
    this.#pace();
    return 0;
  }

  #verify() {
    const { trust, allowsPartialChain } = this.credentials;
    if (!this.agreed) return natives.verify([], trust, !this.#isServer, false);
    return (this.#verdict ??= natives.verify(this.agreed.certificates, trust, !this.#isServer, allowsPartialChain));
  }

  /** Why the peer's certificate does not lead to a trusted root, or `null`. */
  verifyError() {
    const [, code] = this.#verify();
    return code ? verifyError(code) : null;
  }

  /** @returns {Uint8Array[]} The peer's certificate and its issuers. */
  path() {
    return this.#verify()[0];
  }

  /** @type {(length: number, label: string, context?: Uint8Array) => ArrayBuffer | undefined} */
  exportKey(length, label, context) {
    return natives.exportKey(this.#session, length, label, context);
  }

  get writeQueueSize() {
    return this.#stream._handle?.writeQueueSize ?? this.#stream.writableLength;
  }

  get fd() {
    return this.#stream._handle?.fd ?? -1;
  }

  /** @param {object} out */
  getsockname(out) {
    return this.#stream._handle?.getsockname?.(out) ?? errnoOf('EBADF');
  }

  /** @param {object} out */
  getpeername(out) {
    return this.#stream._handle?.getpeername?.(out) ?? errnoOf('EBADF');
  }

  /** @param {boolean} isOn */
  setNoDelay(isOn) {
    this.#stream.setNoDelay?.(isOn);
    return 0;
  }

  /** @type {(isOn: boolean, delay?: number, interval?: number, count?: number) => number} */
  setKeepAlive(isOn, delay = 0, interval, count) {
    this.#stream.setKeepAlive?.(isOn, delay * 1000, interval && interval * 1000, count);
    return 0;
  }

  /** @param {number} value */
  setTypeOfService(value) {
    this.#stream.setTypeOfService?.(value);
    return 0;
  }

  getTypeOfService() {
    return this.#stream.getTypeOfService?.();
  }

  ref() {
    this.#stream.ref?.();
  }

  unref() {
    this.#stream.unref?.();
  }

  hasRef() {
    return this.#stream._handle?.hasRef?.() ?? true;
  }

  asyncReset() {
    this.#stream._handle?.asyncReset?.();
  }
}

module.exports = { TlsHandle };
