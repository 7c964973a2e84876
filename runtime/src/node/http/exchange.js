// @ts-check
'use strict';
// The time that a client's request has a socket: reading the response, and giving the socket back or up.

const { channel } = require('diagnostics_channel');
const { nextTick, replaceAsyncContext } = require('host/loop');
const { codedError } = require('host/validate');
const { attachParser, freeParser, inTurn } = require('node/http/common');
const { kDetachAbortSignal } = require('node/http/incoming');
const { kNeedDrain, kOnFinish } = require('node/http/outgoing');
const { HTTPParser } = require('node/http/parser');

const channels = {
  created: channel('http.client.request.created'),
  started: channel('http.client.request.start'),
  failed: channel('http.client.request.error'),
  answered: channel('http.client.response.finish'),
};

/** The async context that a request was made in. A socket's own is that of the first request that used it. */
const kContext = Symbol('context_frame');
/** An option that keeps a request off the channels. */
const kUnobserved = Symbol('kUnobserved');

/** What the parser is told about a response. */
const READ_BODY = 0;
const SKIP_BODY = 1;
const STOP = 2;

const hangUp = () => codedError(Error, 'ECONNRESET', 'socket hang up');

/**
 * @param {any} request
 * @param {Error} error
 */
function emitError(request, error) {
  if (channels.failed.hasSubscribers && !request[kUnobserved]) channels.failed.publish({ request, error });
  request.emit('error', error);
}

/**
 * Passes the socket's next `timeout` on to the request.
 * @param {any} request
 */
function watchTimeout(request) {
  if (request.timeoutCb) return;
  request.timeoutCb = () => request.emit('timeout');
  if (request.socket) request.socket.once('timeout', request.timeoutCb);
  else request.once('socket', (/** @type {any} */ socket) => socket.once('timeout', request.timeoutCb));
}

/** @param {any} request */
function emitClose(request) {
  if (request._closed) return;
  request.destroyed = request._closed = true;
  request.emit('close');
}

class Exchange {
  #request;
  #socket;
  /** @type {any} */
  #parser = null;
  #isReleased = false;

  #listeners = {
    error: this.#inContext(this.#onError),
    data: inTurn(this.#inContext(this.#read)),
    end: this.#inContext(this.#onEnd),
    close: this.#inContext(this.#onClose),
    drain: this.#inContext(this.#onDrain),
  };

  #onResponseTimeout = () => this.#request.res.emit('timeout');

  /**
   * @param {any} request
   * @param {any} socket
   */
  constructor(request, socket) {
    this.#request = request;
    this.#socket = socket;
  }

  /** @param {(value?: any) => void} method */
  #inContext(method) {
    return (/** @type {unknown} */ value = undefined) => {
      const outer = replaceAsyncContext(this.#request[kContext]);
      try {
        method.call(this, value);
      } finally {
        replaceAsyncContext(outer);
      }
    };
  }

  start() {
    this.#inContext(this.#attach)();
  }

  #attach() {
    const request = this.#request;
    const socket = this.#socket;
    const parser = (this.#parser = request.parser = attachParser(HTTPParser.RESPONSE, socket, request));
    parser.outgoing = request;
    parser.onIncoming = this.#onResponse.bind(this);
    request.socket = socket;
    request[kOnFinish] = () => this.#releaseIfDone();
    socket._httpMessage = request;
    for (const [name, listener] of Object.entries(this.#listeners)) socket.on(name, listener);
    if (request.timeout !== undefined || request.agent?.options?.timeout) watchTimeout(request);
    request.emit('socket', socket);
    request._flush();
  }

  #stopReading() {
    this.#socket.removeListener('data', this.#listeners.data);
    this.#socket.removeListener('end', this.#listeners.end);
    if (this.#parser !== null) freeParser(this.#parser, this.#request, this.#socket);
    this.#parser = null;
  }

  /** @param {string[]} names */
  #stopListening(names) {
    const socket = this.#socket;
    for (const name of names) socket.removeListener(name, this.#listeners[/** @type {'close'} */ (name)]);
    socket.removeListener('timeout', this.#onResponseTimeout);
    if (this.#request.timeoutCb) socket.removeListener('timeout', this.#request.timeoutCb);
  }

  /** @param {Error} error */
  #fail(error) {
    this.#socket._hadError = true;
    emitError(this.#request, error);
  }

  /** @param {Uint8Array} bytes */
  #read(bytes) {
    const parser = this.#parser;
    if (parser === null) return;
    const outcome = parser.execute(bytes);
    if (this.#parser === null) return;
    if (typeof outcome !== 'number') {
      this.#stopReading();
      this.#socket.destroy();
      return this.#fail(Object.assign(outcome, { rawPacket: bytes }));
    }
    const response = this.#request.res;
    if (response?.upgrade) this.#upgrade(response, bytes.subarray(outcome));
    else if (response?.complete) this.#stopReading();
  }

  /**
   * @param {any} response
   * @param {boolean} keepsAlive
   */
  #onResponse(response, keepsAlive) {
    const request = this.#request;
    if (request.res) {
      // Nothing asked for a second response.
      this.#socket.destroy();
      this.#parser.incoming = null;
      return STOP;
    }
    const most = this.#parser.maxHeaderPairs;
    if (most > 0 && response.rawHeaders.length > most) response.rawHeaders.length = most;
    const status = response.statusCode;
    if (response.upgrade || request.method === 'CONNECT') {
      response.upgrade = true;
      request.res = response;
      return STOP;
    }
    if (status >= 100 && status < 200 && status !== 101) {
      if (status === 100) request.emit('continue');
      const { statusMessage, httpVersion, httpVersionMajor, httpVersionMinor, headers, rawHeaders } = response;
      const version = { httpVersion, httpVersionMajor, httpVersionMinor };
      request.emit('information', { statusCode: status, statusMessage, ...version, headers, rawHeaders });
      return SKIP_BODY;
    }
    if (!keepsAlive) request.shouldKeepAlive = false;
    request.res = response;
    response.req = request;
    if (channels.answered.hasSubscribers && !request[kUnobserved]) channels.answered.publish({ request, response });
    response.on('end', () => this.#onResponseEnd());
    this.#socket.on('timeout', this.#onResponseTimeout);
    if (request.aborted || !request.emit('response', response)) response._dump();
    return request.method === 'HEAD' ? SKIP_BODY : READ_BODY;
  }

  #onResponseEnd() {
    const request = this.#request;
    const socket = this.#socket;
    request._ended = true;
    request.res[kDetachAbortSignal]?.();
    this.#stopListening([]);
    if (request.shouldKeepAlive) this.#releaseIfDone();
    else if (socket.writable && socket.destroySoon) socket.destroySoon();
    else if (socket.writable) socket.end();
  }

  /** Gives the socket back to its agent, once the request has been sent and the response read. */
  #releaseIfDone() {
    const request = this.#request;
    const socket = this.#socket;
    const isDone = request._ended && request.writableFinished && !request.res.aborted;
    if (!isDone || !request.shouldKeepAlive || this.#isReleased || socket.destroyed) return;
    this.#isReleased = true;
    if (request.timeoutCb) socket.setTimeout?.(0);
    this.#stopReading();
    this.#stopListening(['close', 'drain']);
    request.timeoutCb = null;
    request.destroyed = true;
    // Destroying the response from now on must not reach a socket that another request has.
    request.res.socket = null;
    nextTick(() => {
      emitClose(request);
      socket.removeListener('error', this.#listeners.error);
      socket.emit('free');
    });
  }

  /**
   * @param {any} response
   * @param {Uint8Array} head
   */
  #upgrade(response, head) {
    const request = this.#request;
    const socket = this.#socket;
    const event = request.method === 'CONNECT' ? 'connect' : 'upgrade';
    this.#stopReading();
    if (request.listenerCount(event) === 0) return void socket.destroy();
    request.upgradeOrConnect = true;
    socket.emit('agentRemove');
    this.#stopListening(['close', 'drain', 'error']);
    socket._httpMessage = null;
    socket._readableState.flowing = null;
    request.emit(event, response, socket, head);
    emitClose(request);
  }

  #onDrain() {
    const request = this.#request;
    if (request.finished || !request[kNeedDrain]) return;
    request[kNeedDrain] = false;
    request.emit('drain');
  }

  /** @param {Error} error */
  #onError(error) {
    if (this.#isReleased) return;
    this.#fail(error);
    this.#parser?.finish();
    this.#stopReading();
  }

  #onEnd() {
    if (!this.#request.res && !this.#socket._hadError) this.#fail(hangUp());
    this.#parser?.finish();
    this.#stopReading();
    this.#socket.destroy();
  }

  #onClose() {
    const request = this.#request;
    const response = request.res;
    request.destroyed = true;
    if (response?.readable && !response.complete) response.destroy(codedError(Error, 'ECONNRESET', 'aborted'));
    else if (!response && !this.#socket._hadError) this.#fail(hangUp());
    emitClose(request);
    request.outputData.length = 0;
    this.#stopReading();
  }
}

module.exports = { Exchange, channels, emitError, kContext, kUnobserved, watchTimeout };
