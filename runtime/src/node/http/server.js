// @ts-check
'use strict';
// `_http_server`: `Server`, and the parts of it that `https` puts on a TLS server.

const { checkInteger, checkType, outOfRange } = require('host/validate');
const net = require('net');
const { kIncomingMessage } = require('node/http/common');
const { Connection, kConnections, kOptimizesEmpty, kServerResponse } = require('node/http/connection');
const { checkSwitch, takeParserOptions } = require('node/http/fields');
const { kUniqueHeaders, parseUniqueHeadersOption } = require('node/http/head');
const { IncomingMessage } = require('node/http/incoming');
const { ServerResponse } = require('node/http/response');
const { STATUS_CODES } = require('node/http/status_codes');
const { clearInterval, setInterval } = require('timers');

const kConnectionsCheckingInterval = Symbol('http.server.connectionsCheckingInterval');

/** @this {any} */
function hasUpgradeListener() {
  return this.listenerCount('upgrade') > 0;
}

/**
 * @this {any}
 * @param {Record<string, any>} options
 */
function storeHTTPOptions(options) {
  /** @type {(name: string, fallback: number) => number} */
  const duration = (name, fallback) => (options[name] === undefined ? fallback : checkInteger(options[name], name));
  /** @type {(name: string, fallback: boolean) => boolean} */
  const choice = (name, fallback) => {
    checkSwitch(options[name], `options.${name}`);
    return options[name] ?? fallback;
  };
  this[kIncomingMessage] = options.IncomingMessage || IncomingMessage;
  this[kServerResponse] = options.ServerResponse || ServerResponse;
  this[kOptimizesEmpty] = choice('optimizeEmptyRequests', false);
  this[kUniqueHeaders] = parseUniqueHeadersOption(options.uniqueHeaders);
  takeParserOptions(options, this);
  this.requestTimeout = duration('requestTimeout', 300_000);
  this.headersTimeout = duration('headersTimeout', Math.min(60_000, this.requestTimeout));
  if (this.requestTimeout > 0 && this.headersTimeout > this.requestTimeout) {
    throw outOfRange('headersTimeout', '<= requestTimeout', this.headersTimeout);
  }
  this.keepAliveTimeout = duration('keepAliveTimeout', 5000);
  this.keepAliveTimeoutBuffer = duration('keepAliveTimeoutBuffer', 1000);
  this.connectionsCheckingInterval = duration('connectionsCheckingInterval', 30_000);
  this.requireHostHeader = choice('requireHostHeader', true);
  this.rejectNonStandardBodyWrites = choice('rejectNonStandardBodyWrites', false);
  const { shouldUpgradeCallback = hasUpgradeListener } = options;
  checkType(shouldUpgradeCallback, 'options.shouldUpgradeCallback', 'function');
  this.shouldUpgradeCallback = shouldUpgradeCallback;
}

/**
 * @param {any} server
 * @returns {any[]}
 */
const connectionsOf = (server) => [...(server[kConnections] ?? [])];

/**
 * Starts the timer that drops the clients who are slow to send a request.
 * @this {any}
 */
function setupConnectionsTracking() {
  clearInterval(this[kConnectionsCheckingInterval]);
  const check = () => connectionsOf(this).forEach((connection) => connection.checkDeadlines());
  this[kConnectionsCheckingInterval] = setInterval(check, this.connectionsCheckingInterval).unref();
}

/** @param {any} server */
function httpServerPreClose(server) {
  server.closeIdleConnections();
  clearInterval(server[kConnectionsCheckingInterval]);
}

/**
 * @this {any}
 * @param {any} socket
 */
function connectionListener(socket) {
  void new Connection(this, socket);
}

/**
 * Makes a server of sockets speak HTTP.
 * @param {any} server
 * @param {string} event That by which it announces a socket.
 * @param {Function} [onRequest]
 */
function serve(server, event, onRequest) {
  if (onRequest) server.on('request', onRequest);
  server.on(event, connectionListener);
  server.on('listening', setupConnectionsTracking);
  server.httpAllowHalfOpen = false;
  server.timeout = 0;
  server.maxHeadersCount = null;
  server.maxRequestsPerSocket = 0;
}

/**
 * Makes `Class` inherit from a server of sockets, and gives it the methods of an HTTP server.
 * @param {Function} Class
 * @param {Function} Base
 */
function defineServer(Class, Base) {
  Object.setPrototypeOf(Class.prototype, Base.prototype);
  Object.setPrototypeOf(Class, Base);
  /** @type {ThisType<any> & Record<string | symbol, any>} */
  const methods = {
    /** @param {unknown[]} values */
    close(...values) {
      httpServerPreClose(this);
      Reflect.apply(Base.prototype.close, this, values);
      return this;
    },

    closeAllConnections() {
      for (const connection of connectionsOf(this)) connection.destroy();
    },

    closeIdleConnections() {
      for (const connection of connectionsOf(this)) connection.closeIfIdle();
    },

    /**
     * @param {number} milliseconds
     * @param {Function} [callback]
     */
    setTimeout: function (milliseconds, callback) {
      this.timeout = milliseconds;
      if (callback) this.on('timeout', callback);
      return this;
    },

    async [Symbol.asyncDispose]() {
      await new Promise((resolve, reject) => {
        this.close((/** @type {Error | undefined} */ error) => (error ? reject(error) : resolve(undefined)));
      });
    },

    /**
     * @param {Error} error
     * @param {string} event
     * @param {any[]} values
     */
    [Symbol.for('nodejs.rejection')](error, event, ...values) {
      if (event !== 'request')
        return Base.prototype[Symbol.for('nodejs.rejection')].call(this, error, event, ...values);
      const response = values[1];
      if (response.headersSent || response.writableEnded) return response.destroy();
      for (const name of response.getHeaderNames()) response.removeHeader(name);
      response.statusCode = 500;
      return response.end(STATUS_CODES[500]);
    },
  };
  Object.assign(Class.prototype, methods);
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
  const { noDelay, keepAlive, keepAliveInitialDelay, highWaterMark } = options;
  net.Server.call(this, {
    allowHalfOpen: true,
    noDelay: noDelay ?? true,
    keepAlive,
    keepAliveInitialDelay,
    highWaterMark,
  });
  serve(this, 'connection', onRequest);
}

defineServer(Server, require('node/net/server').Server);

module.exports = {
  STATUS_CODES,
  Server,
  ServerResponse,
  setupConnectionsTracking,
  storeHTTPOptions,
  _connectionListener: connectionListener,
  kServerResponse,
  httpServerPreClose,
  kConnectionsCheckingInterval,
  defineServer,
  serve,
};
