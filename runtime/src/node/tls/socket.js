// @ts-check
'use strict';
// `tls.TLSSocket`: a `net.Socket` whose handle is a TLS session over another stream.

const { Buffer } = require('buffer');
const { isIP } = require('host/ip');
const { lackingError, lackingFunction, refuseOptions } = require('host/lacking');
const { nextTick } = require('host/loop');
const { checkInteger, checkType, codedError, invalidType } = require('host/validate');
const { defineClass, normalizeArguments } = require('node/net/arguments');
const { Socket, attach } = require('node/net/socket');
const { CIPHERS, GROUPS, VERSIONS, convertALPNProtocols, splitProtocols } = require('node/tls/algorithms');
const { createSecureContext, credentialsOf } = require('node/tls/context');
const { TlsHandle } = require('node/tls/handle');

/** @typedef {Record<string, any>} Options */

const GIVEN_STREAM = Symbol('given stream');
/** The event for a peer that has left during the handshake. */
const HANG_UP = Symbol('hang up');
const LACKING_OPTIONS = ['enableTrace', 'pskCallback', 'requestOCSP', 'session'];
const LACKING_METHODS = `enableTrace getFinished getPeerFinished getPeerX509Certificate getSharedSigalgs
  getX509Certificate`;

/**
 * @this {any}
 * @param {any} [stream]
 * @param {Options} [options]
 */
function TLSSocket(stream, options) {
  if (!(this instanceof TLSSocket)) return Reflect.construct(TLSSocket, [stream, options]);
  initialize(this, stream, { ...options });
}

/**
 * The options that servers and sockets share.
 * @param {Options} options
 */
function checkOptions(options) {
  refuseOptions(options, LACKING_OPTIONS, 'a TLS socket');
  if (options.SNICallback) checkType(options.SNICallback, 'options.SNICallback', 'function');
  if (options.ALPNCallback) checkType(options.ALPNCallback, 'options.ALPNCallback', 'function');
  if (options.ALPNCallback && options.ALPNProtocols) {
    const message = 'The ALPNCallback and ALPNProtocols TLS options are mutually exclusive';
    throw codedError(TypeError, 'ERR_TLS_ALPN_CALLBACK_WITH_PROTOCOLS', message);
  }
}

/** @param {unknown} context */
function requireCredentials(context) {
  const credentials = credentialsOf(context);
  if (credentials) return credentials;
  throw codedError(TypeError, 'ERR_TLS_INVALID_CONTEXT', 'context must be a SecureContext');
}

/**
 * @param {any} socket
 * @param {any} given
 * @param {Options} options
 */
function initialize(socket, given, options) {
  if (given && (typeof given.write !== 'function' || typeof given.resume !== 'function')) {
    throw invalidType('socket', 'an instance of Duplex', given);
  }
  checkOptions(options);
  convertALPNProtocols(options.ALPNProtocols, options);
  const credentials = requireCredentials(options.secureContext ?? options.credentials ?? createSecureContext(options));
  const { highWaterMark, noDelay, keepAlive, keepAliveInitialDelay, typeOfService, blockList, signal, onread } = options;
  const stream = given ?? new Socket();
  const own = given ? {} : { noDelay, keepAlive, keepAliveInitialDelay, typeOfService, blockList, onread };
  const allowHalfOpen = given ? given.allowHalfOpen : options.allowHalfOpen;
  socket._tlsOptions = options;
  socket._secureEstablished = false;
  socket._controlReleased = false;
  socket._requestCert = Boolean(options.requestCert || !options.isServer);
  socket._rejectUnauthorized = Boolean(options.rejectUnauthorized);
  socket.secureConnecting = true;
  socket.servername = null;
  socket.alpnProtocol = null;
  socket.authorized = false;
  socket.authorizationError = null;
  socket.encrypted = true;
  Socket.call(socket, { allowHalfOpen, highWaterMark, signal, ...own });
  socket[GIVEN_STREAM] = given;
  socket._parent = given instanceof Socket ? given : null;
  socket.server = options.server;
  socket.on('error', onEarlyError);
  if (socket.destroyed) return void stream.destroy?.();

  const handle = new TlsHandle(stream, Boolean(options.isServer), credentials);
  attach(socket, handle);
  handle.onwanted = () => socket._start();
  handle.onhello = (/** @type {string} */ name, /** @type {Uint8Array[]} */ protocols) =>
    greet(socket, name, protocols);
  handle.onhandshakedone = () => announceSecure(socket);
  handle.onerror = (/** @type {Error} */ error) => socket.destroy(error);
  handle.onhangup = () => socket.emit(HANG_UP) || socket.destroy();
  follow(socket, stream, !given);
  if (options.pauseOnConnect) socket.pause();
  else socket.read(0);
}

/** @param {any} socket */
function announceSecure(socket) {
  try {
    socket._finishInit();
  } catch (error) {
    // A check that throws has not accepted the peer. A later listener that throws leaves the connection sound.
    if (socket.secureConnecting) socket.destroy();
    nextTick(() => {
      throw error;
    });
  }
}

/**
 * Until the socket is handed to a script, a peer's fault must not end the process.
 * @this {any}
 * @param {Error} error
 */
function onEarlyError(error) {
  this.emit('_tlsError', error);
}

/**
 * Makes the socket connect, fail and close with the stream under it.
 * @param {any} socket
 * @param {any} stream
 * @param {boolean} isOwn
 */
function follow(socket, stream, isOwn) {
  stream.on('error', (/** @type {Error} */ error) => socket.destroy(error));
  const handle = socket._handle;
  const close = () => {
    // A package that mocks the network may have given it the handle of another socket.
    if (socket._handle !== handle) return;
    // What has been read is still the reader's to have.
    if (socket._readableState.ended && !socket.readableEnded) socket.once('end', () => socket.destroy());
    else socket.destroy();
  };
  stream.on('close', close);
  if (stream.destroyed) nextTick(close);
  const hasHandle = stream instanceof Socket && stream._read === Socket.prototype._read;
  socket.connecting = Boolean(stream.connecting || (hasHandle && !stream._handle && !stream.destroyed));
  if (!socket.connecting || isOwn) return;
  stream.once('connect', () => {
    if (socket.destroyed) return;
    socket.connecting = false;
    socket._host ??= stream._host;
    const attempts = stream.autoSelectFamilyAttemptedAddresses;
    if (attempts) socket.autoSelectFamilyAttemptedAddresses = attempts;
    socket._unrefTimer();
    socket.emit('connect');
    socket.emit('ready');
    if (!socket.isPaused() || socket._readableState.reading) socket._read();
  });
}

/** @param {any} socket */
function settingsOf(socket) {
  const { ALPNProtocols, fragmentSize } = socket._tlsOptions;
  return { protocols: ALPNProtocols ? splitProtocols(ALPNProtocols) : [], fragmentSize };
}

/**
 * Answers a client's hello, once the script has chosen a certificate and a protocol.
 * @param {any} socket
 * @param {string | undefined} servername
 * @param {Uint8Array[]} offered
 */
function greet(socket, servername, offered) {
  const { SNICallback, ALPNCallback } = socket._tlsOptions;
  socket.servername = servername ?? false;
  const accept = () => {
    const settings = settingsOf(socket);
    if (ALPNCallback && offered.length > 0) {
      const protocols = offered.map((bytes) => Buffer.from(bytes).toString('latin1'));
      const choice = ALPNCallback.call(socket, { servername: socket.servername, protocols });
      if (choice !== undefined && !protocols.includes(choice)) {
        const message = `ALPN callback returned a value (${choice}) that did not match any of the client's offered protocols (${protocols.join(', ')})`;
        throw codedError(TypeError, 'ERR_TLS_ALPN_CALLBACK_INVALID_RESULT', message);
      }
      // A name that was not offered makes the handshake fail with the right alert.
      const longest = Math.max(...offered.map((bytes) => bytes.length));
      settings.protocols = [offered[protocols.indexOf(choice)] ?? new Uint8Array((longest % 255) + 1)];
    }
    const { _requestCert: requestCert, _rejectUnauthorized: rejectUnauthorized } = socket;
    socket._handle?.accept({ ...settings, requestCert, rejectUnauthorized });
  };
  if (!servername || !SNICallback) return accept();
  let isAnswered = false;
  SNICallback.call(socket, servername, (/** @type {Error | null} */ error, /** @type {unknown} */ context) => {
    if (isAnswered) return socket.destroy(codedError(Error, 'ERR_MULTIPLE_CALLBACK', 'Callback called multiple times'));
    isAnswered = true;
    if (error) return socket.destroy(error);
    if (!socket._handle) return;
    if (context && !credentialsOf(context)) return socket.destroy(new TypeError('Invalid SNI context'));
    if (context) socket.setKeyCert(context);
    accept();
  });
}

class TLSSocketMembers extends Socket {
  /** @param {any[]} values */
  connect(...values) {
    const stream = Reflect.get(this, GIVEN_STREAM);
    // It dials as any socket does, which is where packages that mock or trace the network look for it.
    if (!stream) return this.destroyed ? this : super.connect(...values);
    const [options, callback] = normalizeArguments(values);
    if (callback) this.once('connect', callback);
    // The signal is this socket's, and has been heard.
    if (!this.destroyed) stream.connect({ ...options, signal: undefined });
    this._host = stream._host;
    return this;
  }

  _start() {
    if (this.connecting) return void this.once('connect', this._start);
    const servername = this.servername && !isIP(this.servername) ? this.servername : undefined;
    this._handle?.start({ ...settingsOf(this), servername });
  }

  _finishInit() {
    this.alpnProtocol = this._handle.getALPNNegotiatedProtocol();
    this.servername ??= false;
    this._secureEstablished = true;
    this._unrefTimer();
    this.emit('secure');
  }

  _releaseControl() {
    const wasHeld = !this._controlReleased;
    this._controlReleased = true;
    this.off('error', onEarlyError);
    return wasHeld;
  }

  get ssl() {
    return this._handle;
  }

  /** @param {string} name */
  setServername(name) {
    checkType(name, 'name', 'string');
    if (this._tlsOptions.isServer) {
      throw codedError(Error, 'ERR_TLS_SNI_FROM_SERVER', 'Cannot issue SNI from a TLS server-side socket');
    }
    /** @type {any} */
    this.servername = name;
  }

  /** @param {any} context A secure context, or the options for one. */
  setKeyCert(context) {
    if (!this._handle) return;
    const chosen = credentialsOf(context) ?? createSecureContext(context).context;
    const usual = this._handle.credentials;
    const { identities, certificate } = chosen.identities.length > 0 ? chosen : usual;
    const trust = chosen.namesAuthorities ? chosen.trust : usual.trust;
    this._handle.credentials = { ...usual, identities, certificate, trust };
  }

  /** @param {boolean} [isDetailed] */
  getPeerCertificate(isDetailed) {
    if (!this._handle) return null;
    const own = this._handle.agreed?.certificates[0];
    if (!own) return {};
    const { describeCertificate, describePath } = require('node/tls/certificate');
    return isDetailed ? describePath(this._handle.path()) : describeCertificate(own);
  }

  getCertificate() {
    if (!this._handle) return null;
    const own = this._handle.credentials.certificate;
    return own ? require('node/tls/certificate').describeCertificate(own) : {};
  }

  getCipher() {
    if (!this._handle) return null;
    const cipher = CIPHERS.find((/** @type {Options} */ { id }) => id === this._handle.agreed?.cipher);
    return cipher && { name: cipher.name, standardName: cipher.standardName, version: cipher.version };
  }

  getProtocol() {
    if (!this._handle) return null;
    const version = this._handle.agreed?.version ?? this._handle.credentials.algorithms.versions[0];
    return Object.keys(VERSIONS).find((name) => VERSIONS[name] === version) ?? 'unknown';
  }

  getEphemeralKeyInfo() {
    if (!this._handle || this._tlsOptions.isServer) return null;
    const group = GROUPS.find((/** @type {Options} */ { id }) => id === this._handle.agreed?.group);
    return group ? { type: 'ECDH', name: group.names[0], size: group.size } : {};
  }

  /**
   * @param {number} length
   * @param {string} label
   * @param {Uint8Array} [context]
   */
  exportKeyingMaterial(length, label, context) {
    checkInteger(length, 'length', 1, 2 ** 32 - 1);
    checkType(label, 'label', 'string');
    if (context !== undefined && !ArrayBuffer.isView(context)) {
      throw invalidType('context', require('host/encodings').A_VIEW, context);
    }
    if (!this._secureEstablished || !this._handle) {
      throw codedError(Error, 'ERR_TLS_INVALID_STATE', 'TLS socket connection must be securely established');
    }
    const key = this._handle.exportKey(length, label, context);
    if (!key) throw codedError(Error, 'ERR_CRYPTO_OPERATION_FAILED', 'The key, its label or its context is too long');
    return Buffer.from(key);
  }

  /**
   * rustls takes the size only before the handshake.
   * @param {number} size
   */
  setMaxSendFragment(size) {
    checkInteger(size, 'size', -(2 ** 31), 2 ** 31 - 1);
    if (this._secureEstablished || size < 512 || size > 16384) return false;
    this._tlsOptions.fragmentSize = size;
    return true;
  }

  // No session is ever resumed or renegotiated.
  getSession() {}

  getTLSTicket() {}

  isSessionReused() {
    return this._handle ? false : null;
  }

  disableRenegotiation() {}

  setSession() {
    throw lackingError('TLSSocket.prototype.setSession');
  }

  renegotiate() {
    throw lackingError('TLSSocket.prototype.renegotiate');
  }
}

defineClass(TLSSocket, TLSSocketMembers);
for (const name of LACKING_METHODS.split(/\s+/)) {
  const value = lackingFunction(`TLSSocket.prototype.${name}`);
  Object.defineProperty(TLSSocket.prototype, name, { value, writable: true, configurable: true });
}

module.exports = { HANG_UP, TLSSocket, checkOptions };
