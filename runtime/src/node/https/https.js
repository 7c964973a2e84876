// @ts-check
'use strict';
// The `https` module.

const { checkType } = require('host/validate');
const { followGlobalProxy } = require('node/http/proxy');
const { ClientRequest, readArguments } = require('node/http/request');
const { defineServer, serve, storeHTTPOptions } = require('node/http/server');
const { Agent } = require('node/https/agent');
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

defineServer(Server, tls.Server);

/** @type {(options?: unknown, onRequest?: unknown) => any} */
function createServer(options, onRequest) {
  return Reflect.construct(Server, [options, onRequest]);
}

/** @param {unknown[]} values */
function request(...values) {
  const [options, callback] = readArguments(...values);
  options._defaultAgent = module.exports.globalAgent;
  return new ClientRequest(options, callback);
}

/** @type {(url: unknown, options?: unknown, callback?: unknown) => any} */
function get(url, options, callback) {
  const started = request(url, options, callback);
  started.end();
  return started;
}

module.exports = { Agent, globalAgent: /** @type {unknown} */ (undefined), Server, createServer, get, request };
followGlobalProxy(
  module.exports,
  (/** @type {object | undefined} */ proxyEnv) =>
    new Agent({ keepAlive: true, scheduling: 'lifo', timeout: 5000, proxyEnv }),
);
