// @ts-check
'use strict';
// `https.Server`.

const { checkType } = require('host/validate');
const { defineServer, serve, storeHTTPOptions } = require('node/http/server');
const tls = require('tls');

/**
 * @this {any}
 * @param {Error} error
 * @param {any} socket
 */
function onHandshakeError(error, socket) {
  if (!this.emit('clientError', error, socket)) socket.destroy(error);
}

/**
 * @this {any}
 * @param {any} [options]
 * @param {Function} [onRequest]
 * @returns {any}
 */
function Server(options, onRequest) {
  if (!(this instanceof Server)) return Reflect.construct(Server, [options, onRequest]);
  if (typeof options === 'function') [options, onRequest] = [undefined, options];
  options ??= {};
  checkType(options, 'options', 'object');
  storeHTTPOptions.call(this, options);
  const protocols = options.ALPNProtocols || options.ALPNCallback ? {} : { ALPNProtocols: ['http/1.1'] };
  tls.Server.call(this, { noDelay: true, ...options, ...protocols });
  serve(this, 'secureConnection', onRequest);
  /** @type {any} */ (this).on('tlsClientError', onHandshakeError);
}

defineServer(Server, require('node/tls/server').Server);

module.exports = { Server };
