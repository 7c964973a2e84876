// @ts-check
'use strict';
// `_http_client`: `ClientRequest`, from its options to the moment that it has a socket.

const { Buffer } = require('buffer');
const { asyncContext, emitWarning, nextTick } = require('host/loop');
const { checkType, codedError, invalidType, outOfRange } = require('host/validate');
const agents = require('node/http/agent');
const { Exchange, channels, emitError, kContext, kUnobserved, watchTimeout } = require('node/http/exchange');
const { flatten, headersSent, invalidToken, isToken, takeParserOptions } = require('node/http/fields');
const { kAllowsControls, kOutHeaders, kUniqueHeaders, parseUniqueHeadersOption } = require('node/http/head');
const { OutgoingMessage, kErrored } = require('node/http/outgoing');
const { leniencyOf } = require('node/http/parser');
const { kProxy } = require('node/http/proxy');

const PATH = Symbol('kPath');
/** What the first line has before the path: the origin, when the request goes to a proxy. */
const ORIGIN = Symbol('kProxiedOrigin');
const WITHOUT_BODY = new Set(['GET', 'HEAD', 'DELETE', 'OPTIONS', 'TRACE', 'CONNECT']);
const LONGEST_TIMEOUT = 2 ** 31 - 1;

/** @param {any} value */
const isUrl = (value) => Boolean(value?.href && value.protocol && value.auth === undefined && value.path === undefined);

/**
 * The options and the callback, from `(url, options, callback)` with any of them left out.
 * @param {any} first
 * @param {any} second
 * @param {any} third
 * @returns {[Record<string, any>, Function | undefined]}
 */
function readArguments(first, second, third) {
  if (typeof first === 'function') return [{ __proto__: null }, first];
  if (typeof first !== 'string' && !isUrl(first)) return [{ __proto__: null, ...first }, second];
  const url = typeof first === 'string' ? new (require('web/url/url').URL)(first) : first;
  const options = { __proto__: null, ...url, ...require('url').urlToHttpOptions(url) };
  return typeof second === 'function' ? [options, second] : [Object.assign(options, second), third];
}

/**
 * @param {any} milliseconds
 * @param {string} name
 */
function checkDuration(milliseconds, name) {
  checkType(milliseconds, name, 'number');
  if (!(milliseconds >= 0 && milliseconds < Infinity)) {
    throw outOfRange(name, 'a non-negative finite number', milliseconds);
  }
  if (milliseconds <= LONGEST_TIMEOUT) return milliseconds;
  const excess = `${milliseconds} does not fit into a 32-bit signed integer.`;
  emitWarning(`${excess}\nTimer duration was truncated to ${LONGEST_TIMEOUT}.`, 'TimeoutOverflowWarning');
  return LONGEST_TIMEOUT;
}

/**
 * @param {Record<string, any>} options
 * @param {any} usual
 */
function chooseAgent({ agent, createConnection }, usual) {
  if (agent === false) return new usual.constructor();
  if (agent === null || agent === undefined) return typeof createConnection === 'function' ? agent : usual;
  if (typeof agent.addRequest === 'function') return agent;
  throw invalidType('options.agent', 'one of Agent-like Object, undefined, or false', agent);
}

/**
 * @param {Record<string, any>} options
 * @param {string} name
 */
function hostOption(options, name) {
  const host = options[name];
  if (host === null || host === undefined || typeof host === 'string') return host;
  throw invalidType(`options.${name}`, 'of type string or one of undefined or null', host);
}

/** @param {unknown} method */
function checkMethod(method) {
  if (method !== null && method !== undefined) checkType(method, 'options.method', 'string');
  if (!method) return 'GET';
  if (!isToken(method)) throw invalidToken(method, 'Method');
  return /** @type {string} */ (method).toUpperCase();
}

/**
 * @param {any} request
 * @param {Record<string, any>} options
 * @param {unknown} defaultPort
 */
function setFirstHeaders(request, options, defaultPort) {
  const { headers, host, port, auth, setDefaultHeaders = true } = options;
  const bracketed = /:.*:/.test(host) && host[0] !== '[' ? `[${host}]` : host;
  const authority = port && Number(port) !== defaultPort ? `${bracketed}:${port}` : bracketed;
  const proxy = request.protocol === 'http:' ? request.agent?.[kProxy] : undefined;
  const isProxied = Boolean(proxy?.serves(options));
  if (isProxied) {
    if (/[^!-~]/.test(authority)) throw codedError(TypeError, 'ERR_INVALID_CHAR', 'Invalid character in host or port');
    request[ORIGIN] = `http://${authority}`;
  }
  const credentials = isProxied ? proxy.authorization : undefined;
  request._removedConnection = request._removedContLen = request._removedTE = !setDefaultHeaders;
  if (Array.isArray(headers)) {
    const fields = flatten(headers);
    return storeHead(request, credentials ? [...fields, 'Proxy-Authorization', credentials] : fields);
  }
  for (const name of Object.keys(headers ?? {})) request.setHeader(name, headers[name]);
  if ((options.setHost ?? setDefaultHeaders) && !request.getHeader('host')) request.setHeader('Host', authority);
  if (auth && !request.getHeader('authorization')) {
    request.setHeader('Authorization', `Basic ${Buffer.from(auth).toString('base64')}`);
  }
  if (credentials) request.setHeader('Proxy-Authorization', credentials);
  if (request.getHeader('expect')) storeHead(request, request[kOutHeaders]);
}

/**
 * @param {any} request
 * @param {unknown} headers
 */
function storeHead(request, headers) {
  if (request._header) throw headersSent('render');
  const { method, path } = request;
  if (!isToken(method)) throw invalidToken(method, 'Method');
  request._storeHeader(`${method} ${path[0] === '/' ? (request[ORIGIN] ?? '') : ''}${path} HTTP/1.1\r\n`, headers);
}

/**
 * Gets a socket for a request that has no agent.
 * @param {any} request
 * @param {Record<string, any>} options
 */
function connectAlone(request, options) {
  let isAnswered = false;
  /** @type {(error: unknown, socket?: any) => void} */
  const answer = (error, socket) => {
    if (isAnswered) return;
    isAnswered = true;
    request.onSocket(error ? undefined : socket, error);
  };
  try {
    const socket = options.createConnection({ ...options, path: options.socketPath }, answer);
    if (socket) answer(null, socket);
  } catch (error) {
    answer(error);
  }
}

/**
 * @this {any}
 * @param {any} first
 * @param {any} [second]
 * @param {any} [third]
 */
function ClientRequest(first, second, third) {
  const request = /** @type {any} */ (this);
  const [options, callback] = readArguments(first, second, third);
  OutgoingMessage.call(request, { highWaterMark: options.highWaterMark });
  const usualAgent = options._defaultAgent || agents.globalAgent;
  const agent = (request.agent = chooseAgent(options, usualAgent));
  const protocol = options.protocol || usualAgent.protocol;
  const expected = agent?.protocol || usualAgent.protocol;
  request.path = options.path || '/';
  if (protocol !== expected) {
    throw codedError(TypeError, 'ERR_INVALID_PROTOCOL', `Protocol "${protocol}" not supported. Expected "${expected}"`);
  }
  const defaultPort = options.defaultPort || agent?.defaultPort;
  options.port ||= defaultPort || 80;
  options.host = hostOption(options, 'hostname') || hostOption(options, 'host') || 'localhost';
  request.socketPath = options.socketPath;
  if (options.timeout !== undefined) request.timeout = checkDuration(options.timeout, 'timeout');
  request.method = checkMethod(options.method);
  takeParserOptions(options, request);
  request._ended = false;
  request.res = null;
  request.aborted = false;
  request.timeoutCb = null;
  request.upgradeOrConnect = false;
  request.parser = null;
  request.maxHeadersCount = null;
  request.reusedSocket = false;
  request.host = options.host;
  request.protocol = protocol;
  request.useChunkedEncodingByDefault = !WITHOUT_BODY.has(request.method);
  request.shouldKeepAlive = Boolean(agent && (agent.keepAlive || Number.isFinite(agent.maxSockets)));
  request._last = !request.shouldKeepAlive;
  request[kContext] = asyncContext();
  request[kUnobserved] = options[/** @type {any} */ (kUnobserved)];
  request[kUniqueHeaders] = parseUniqueHeadersOption(options.uniqueHeaders);
  request[kAllowsControls] = leniencyOf(request.httpValidation, request.insecureHTTPParser) !== 0;
  if (options.signal) {
    require('stream').addAbortSignal(options.signal, request);
    // A socket outlives its request, and must not follow the signal.
    delete options.signal;
  }
  if (callback) request.once('response', callback);
  setFirstHeaders(request, options, defaultPort);
  if (agent) agent.addRequest(request, options);
  else connectAlone(request, options);
  if (channels.created.hasSubscribers && !request[kUnobserved]) channels.created.publish({ request });
}

Object.setPrototypeOf(ClientRequest.prototype, OutgoingMessage.prototype);
Object.setPrototypeOf(ClientRequest, OutgoingMessage);

Object.defineProperty(ClientRequest.prototype, 'path', {
  /** @this {any} */
  get() {
    return this[PATH];
  },
  /** @type {(this: any, value: unknown) => void} */
  set(value) {
    const path = String(value);
    if (/[^!-\xff]/.test(path)) {
      throw codedError(TypeError, 'ERR_UNESCAPED_CHARACTERS', 'Request path contains unescaped characters');
    }
    this[PATH] = path;
  },
  enumerable: true,
  configurable: true,
});

/**
 * Ends a request that was destroyed, or failed, before it had a socket.
 * @param {any} request
 * @param {any} socket One that it was offered.
 * @param {Error | undefined} failure
 */
function abandon(request, socket, failure) {
  let error = failure ?? request[kErrored];
  request.destroyed = true;
  function close() {
    if (!error && !request.aborted) error = codedError(Error, 'ECONNRESET', 'socket hang up');
    if (error) emitError(request, error);
    request._closed = true;
    request.emit('close');
  }
  if (!socket) return close();
  if (!failure && request.agent && !socket.destroyed) {
    socket.emit('free');
    return close();
  }
  require('stream').finished(socket.destroy(error), (/** @type {any} */ cause) => {
    if (cause?.code !== 'ERR_STREAM_PREMATURE_CLOSE') error = cause ?? error;
    close();
  });
}

/** @type {ThisType<any> & Record<string, any>} */
const methods = {
  _finish() {
    OutgoingMessage.prototype._finish.call(this);
    if (channels.started.hasSubscribers && !this[kUnobserved]) channels.started.publish({ request: this });
  },

  _implicitHeader() {
    storeHead(this, this[kOutHeaders]);
  },

  abort() {
    if (!this.aborted) nextTick(() => this.emit('abort'));
    this.aborted = true;
    this.destroy();
  },

  /** @param {Error} [error] */
  destroy(error) {
    if (this.destroyed) return this;
    this.destroyed = true;
    if (error) this[kErrored] = error;
    this.res?._dump();
    this.socket?.destroy(error);
    return this;
  },

  /**
   * @param {any} socket
   * @param {Error} [error]
   */
  onSocket(socket, error) {
    // The socket may fail before the next tick.
    /** @type {Error | undefined} */
    let earlyError;
    const noteError = (/** @type {Error} */ cause) => void (earlyError = cause);
    socket?.on('error', noteError);
    nextTick(() => {
      socket?.removeListener('error', noteError);
      if (error || earlyError || this.destroyed) return abandon(this, socket, error ?? earlyError);
      new Exchange(this, socket).start();
    });
  },

  /**
   * Calls a method of the socket when that can be written to.
   * @param {string} method
   * @param {unknown[]} values
   */
  _deferToConnect(method, values) {
    const call = () => this.socket[method](...values);
    const callWhenOpen = () => (this.socket.writable ? call() : this.socket.once('connect', call));
    if (this.socket) callWhenOpen();
    else this.once('socket', callWhenOpen);
  },

  /**
   * @param {number} milliseconds
   * @param {Function} [callback]
   */
  setTimeout: function (milliseconds, callback) {
    if (this._ended) return this;
    const duration = checkDuration(milliseconds, 'msecs');
    watchTimeout(this);
    if (callback) this.once('timeout', callback);
    /** @param {any} socket */
    const arm = (socket) =>
      socket.connecting ? socket.once('connect', () => socket.setTimeout(duration)) : socket.setTimeout(duration);
    if (this.socket) arm(this.socket);
    else this.once('socket', arm);
    return this;
  },

  /** @param {Function} [callback] */
  clearTimeout: function (callback) {
    this.setTimeout(0, callback);
  },

  /** @param {boolean} [noDelay] */
  setNoDelay(noDelay) {
    this._deferToConnect('setNoDelay', [noDelay]);
  },

  /**
   * @param {boolean} [enable]
   * @param {number} [initialDelay]
   */
  setSocketKeepAlive(enable, initialDelay) {
    this._deferToConnect('setKeepAlive', [enable, initialDelay]);
  },
};

Object.assign(ClientRequest.prototype, methods);

module.exports = { ClientRequest, readArguments };
