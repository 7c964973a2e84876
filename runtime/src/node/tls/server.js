// @ts-check
'use strict';
// `tls.Server`.

const EventEmitter = require('events');
const { clearTimeout, setTimeout } = require('timers');
const { lackingError } = require('host/lacking');
const { checkType, codedError, invalidType } = require('host/validate');
const { defineClass } = require('node/net/arguments');
const net = require('node/net/server');
const { convertALPNProtocols } = require('node/tls/algorithms');
const { createSecureContext, credentialsOf } = require('node/tls/context');
const { resetError } = require('node/tls/errors');
const { TLSSocket, checkOptions } = require('node/tls/socket');

/** @typedef {Record<string, any>} Options */

const HANDSHAKE_TIMEOUT = Symbol('handshake timeout');
const USUAL_HANDSHAKE_TIMEOUT = 120_000;

/**
 * @this {any}
 * @param {Options | Function} [given]
 * @param {Function} [listener]
 */
function Server(given, listener) {
  if (!(this instanceof Server)) return Reflect.construct(Server, [given, listener]);
  if (typeof given === 'function') initialize(this, {}, given);
  else initialize(this, given ?? {}, listener);
}

/**
 * @param {any} server
 * @param {Options} options
 * @param {Function | undefined} listener
 */
function initialize(server, options, listener) {
  if (typeof options !== 'object') throw invalidType('options', 'of type object', options);
  checkOptions(options);
  server._contexts = [];
  server.requestCert = options.requestCert === true;
  server.rejectUnauthorized = options.rejectUnauthorized !== false;
  server.ALPNCallback = options.ALPNCallback;
  server._SNICallback = options.SNICallback;
  convertALPNProtocols(options.ALPNProtocols, server);
  server.setSecureContext(options);
  server[HANDSHAKE_TIMEOUT] = options.handshakeTimeout || USUAL_HANDSHAKE_TIMEOUT;
  checkType(server[HANDSHAKE_TIMEOUT], 'options.handshakeTimeout', 'number');
  net.Server.call(server, options, onConnection);
  if (listener) server.on('secureConnection', listener);
}

/**
 * The context that `addContext` has most lately given for a name.
 * @param {any} server
 * @param {string} servername
 */
function contextFor(server, servername) {
  /** @type {[RegExp, object][]} */
  const contexts = server._contexts;
  return contexts.findLast(([pattern]) => pattern.test(servername))?.[1];
}

/**
 * @this {any}
 * @param {any} stream
 */
function onConnection(stream) {
  const socket = new TLSSocket(stream, {
    secureContext: this._sharedCreds,
    isServer: true,
    server: this,
    requestCert: this.requestCert,
    rejectUnauthorized: this.rejectUnauthorized,
    ALPNProtocols: this.ALPNProtocols,
    ALPNCallback: this.ALPNCallback,
    SNICallback:
      this._SNICallback ??
      ((/** @type {string} */ name, /** @type {Function} */ done) => done(null, contextFor(this, name))),
    pauseOnConnect: this.pauseOnConnect,
    highWaterMark: this.highWaterMark,
  });
  const expire = () => socket.destroy(codedError(Error, 'ERR_TLS_HANDSHAKE_TIMEOUT', 'TLS handshake timeout'));
  const timer = setTimeout(expire, this[HANDSHAKE_TIMEOUT]).unref();
  // Until the script has the socket, what goes wrong with it is the server's news, and is told once.
  const report = (/** @type {Error} */ error) => {
    clearTimeout(timer);
    socket.off('close', onClose);
    this.emit('tlsClientError', error, socket);
  };
  const onClose = () => report(resetError('socket hang up'));
  socket.on('error', report);
  socket.on('close', onClose);
  socket.on('secure', () => {
    clearTimeout(timer);
    if (socket._requestCert) {
      const error = socket._handle.verifyError();
      socket.authorized = !error;
      socket.authorizationError = error?.code ?? null;
      if (error && socket._rejectUnauthorized) return socket.destroy();
    }
    socket.off('error', report).off('close', onClose);
    socket._releaseControl();
    socket.secureConnecting = false;
    this.emit('secureConnection', socket);
  });
}

class ServerMembers extends net.Server {
  /** @param {Options} options */
  setSecureContext(options) {
    checkType(options, 'options', 'object');
    this._sharedCreds = createSecureContext({ ...options, honorCipherOrder: options.honorCipherOrder ?? true });
    for (const name of ['key', 'cert', 'ca', 'ciphers', 'passphrase', 'minVersion', 'maxVersion']) {
      Reflect.set(this, name, options[name] || undefined);
    }
  }

  /**
   * @param {string} servername It may have `*` for part of a label.
   * @param {Options} context
   */
  addContext(servername, context) {
    if (!servername) {
      throw codedError(
        Error,
        'ERR_TLS_REQUIRED_SERVER_NAME',
        '"servername" is required parameter for Server.addContext',
      );
    }
    const source = servername.replace(/[^\w*]/g, (mark) => `\\${mark}`).replaceAll('*', '[^.]*');
    const pattern = new RegExp(`^${source}$`, 'i');
    this._contexts.push([pattern, credentialsOf(context) ? context : createSecureContext(context)]);
  }

  getTicketKeys() {
    throw lackingError('tls.Server.prototype.getTicketKeys');
  }

  /** @param {unknown} keys */
  setTicketKeys(keys) {
    if (!ArrayBuffer.isView(keys)) throw invalidType('buffer', require('host/encodings').A_VIEW, keys);
    if (keys.byteLength !== 48) throw new TypeError('Session ticket keys must be a 48-byte buffer');
    throw lackingError('tls.Server.prototype.setTicketKeys');
  }
}

defineClass(Server, ServerMembers);

/** @type {(this: any, error: Error, event: string, socket: any) => void} */
Server.prototype[EventEmitter.captureRejectionSymbol] = function (error, event, socket) {
  if (event === 'secureConnection' || event === 'connection') socket.destroy(error);
  else this.emit('error', error);
};

module.exports = { Server };
