// @ts-check
'use strict';
// One connection of a server: it turns bytes into requests, and lets their responses use the socket in order.

const { Buffer } = require('buffer');
const { channel } = require('diagnostics_channel');
const { nextTick } = require('host/loop');
const { Queue } = require('host/queue');
const { codedError } = require('host/validate');
const { attachParser, continueExpression, freeParser, inTurn, kIncomingMessage } = require('node/http/common');
const { kAllowsControls, kUniqueHeaders } = require('node/http/head');
const { IncomingMessage, kDetachAbortSignal } = require('node/http/incoming');
const { kNeedDrain, kOnFinish } = require('node/http/outgoing');
const { HTTPParser, leniencyOf } = require('node/http/parser');
const { ServerResponse, emitClose, kClosesResponses, onSocketClose } = require('node/http/response');
const { STATUS_CODES } = require('node/http/status_codes');

const requestStarted = channel('http.server.request.start');
const responseFinished = channel('http.server.response.finish');

const kServerResponse = Symbol('ServerResponse');
/** A server's set of open connections. */
const kConnections = Symbol('kConnections');
const kOptimizesEmpty = Symbol('OptimizeEmptyRequestsOption');

/** @type {Record<string, number>} */
const STATUS_OF_ERROR = { HPE_HEADER_OVERFLOW: 431, HPE_CHUNK_EXTENSIONS_OVERFLOW: 413, ERR_HTTP_REQUEST_TIMEOUT: 408 };
/** What the parser is told about a request: to read its body, or to stop after its head. */
const READ_BODY = 0;
const STOP = 2;

const ignore = () => {};

function refuseEncoding() {
  const message = 'Changing the socket encoding is not allowed per RFC7230 Section 3.';
  throw codedError(Error, 'ERR_HTTP_SOCKET_ENCODING', message);
}

/**
 * Closes a response that has been sent, and lets go of its request if the script has shown no interest in it.
 * @param {any} response
 * @param {any} request
 * @param {boolean} isUnread
 */
function retire(response, request, isUnread) {
  emitClose(response);
  if (!isUnread) return;
  // With nobody listening, the stream's steps to its end would change only its state.
  if (request._eventsCount === 0 && !request.destroyed) request._dumpAndCloseReadable();
  else request._dump();
}

class Connection {
  #server;
  #socket;
  #parser;
  /** The requests whose responses have not been sent, and those responses but the one that has the socket. */
  #requests = new Queue();
  #responses = new Queue();
  /** What those responses have written. */
  #pendingBytes = 0;
  #requestCount = 0;
  #isIdling = false;
  #hasTimedOut = false;
  #allowsControls;
  #responseOptions;
  /** @type {any} The stream that an upgrade has given the script while the request's body is still arriving. */
  #tunnel = null;
  /** @type {any} */
  #fault = null;

  #listeners = {
    data: inTurn((/** @type {Uint8Array} */ bytes) => this.#read(bytes)),
    end: () => this.#onEnd(),
    drain: () => this.#onDrain(),
    timeout: () => this.#onTimeout(),
    close: () => this.#onClose(),
    error: (/** @type {Error} */ error) => this.fail(error),
  };

  #notePending = (/** @type {number} */ change) => {
    this.#pendingBytes += change;
    if (change < 0) this.#resumeIfClear();
  };

  #onFinish = () => this.#onResponseSent();

  /**
   * @param {any} server
   * @param {any} socket
   */
  constructor(server, socket) {
    this.#server = socket.server = server;
    this.#socket = socket;
    this.#allowsControls = leniencyOf(server.httpValidation, server.insecureHTTPParser) !== 0;
    const { rejectNonStandardBodyWrites } = server;
    this.#responseOptions = { highWaterMark: socket.writableHighWaterMark, rejectNonStandardBodyWrites };
    if (server.timeout) socket.setTimeout?.(server.timeout);
    const parser = (this.#parser = attachParser(HTTPParser.REQUEST, socket, server));
    parser.Message = server[kIncomingMessage] ?? IncomingMessage;
    parser.onIncoming = this.#onRequest.bind(this);
    parser[HTTPParser.kOnTimeout] = this.#listeners.timeout;
    socket._paused = false;
    socket.setEncoding = refuseEncoding;
    for (const [name, listener] of Object.entries(this.#listeners)) socket.on(name, listener);
    socket[kClosesResponses] = true;
    socket.on('close', onSocketClose);
    (server[kConnections] ??= new Set()).add(this);
  }

  destroy() {
    this.#socket.destroy();
  }

  /** Closes it unless it is reading a request or owes a response. What has been written is sent first. */
  closeIfIdle() {
    const socket = this.#socket;
    const owesResponse = this.#responses.length > 0 || socket._httpMessage?.finished === false;
    if (owesResponse || !HTTPParser.progressOf(this.#parser)[2]) return;
    if (socket._httpMessage && socket.writableLength > 0) socket._httpMessage._last = true;
    else socket.destroy();
  }

  /** Ends the connection if a request has taken longer to arrive than the server allows. */
  checkDeadlines() {
    const [elapsed, awaitsHead] = HTTPParser.progressOf(this.#parser);
    const { headersTimeout, requestTimeout } = this.#server;
    const isLate =
      (awaitsHead && headersTimeout > 0 && elapsed > headersTimeout) ||
      (requestTimeout > 0 && elapsed > requestTimeout);
    if (!isLate || this.#hasTimedOut) return;
    this.#hasTimedOut = true;
    this.fail(codedError(Error, 'ERR_HTTP_REQUEST_TIMEOUT', 'Request timeout'));
  }

  /** @param {any} error */
  fail(error) {
    const socket = this.#socket;
    socket.removeListener('error', this.#listeners.error);
    if (socket.listenerCount('error', ignore) === 0) socket.on('error', ignore);
    if (this.#server.emit('clientError', error, socket)) return;
    if (socket.writable && !socket._httpMessage?._headerSent) {
      const status = STATUS_OF_ERROR[error.code] ?? 400;
      socket.write(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n`);
    }
    socket.destroy(error);
  }

  /** @param {Uint8Array} bytes */
  #read(bytes) {
    const parser = this.#parser;
    if (parser === null) return void this.#socket.unshift(bytes);
    const outcome = this.#fault ?? parser.execute(bytes);
    if (typeof outcome !== 'number' || this.#fault !== null) {
      return this.fail(Object.assign(this.#fault ?? outcome, { rawPacket: bytes }));
    }
    if (this.#parser === null) return;
    if (parser.incoming?.upgrade) this.#upgrade(parser.incoming, bytes.subarray(outcome));
    // The parser stops at a request for an upgrade, even one that the server has turned down.
    else if (outcome < bytes.length) this.#listeners.data(bytes.subarray(outcome));
  }

  /**
   * @param {any} request
   * @param {boolean} keepsAlive
   * @param {boolean} hasHost
   * @param {boolean} hasExpect
   * @param {boolean} hasBody
   */
  #onRequest(request, keepsAlive, hasHost, hasExpect, hasBody) {
    const server = this.#server;
    const socket = this.#socket;
    if (this.#isIdling) {
      this.#isIdling = false;
      socket.setTimeout(server.timeout || 0);
    }
    const most = this.#parser.maxHeaderPairs;
    if (request.rawHeaders.length > most && most > 0) {
      const reason = 'Header overflow';
      this.#fault = Object.assign(new Error(`Parse Error: ${reason}`), { code: 'HPE_HEADER_OVERFLOW', reason });
      return STOP;
    }
    if (request.upgrade) {
      request.upgrade = request.method === 'CONNECT' || Boolean(server.shouldUpgradeCallback(request));
      if (request.upgrade) return READ_BODY;
    }
    this.#requests.push(request);
    // A client that sends requests without reading the responses is made to wait.
    if (!socket._paused && (socket.writableNeedDrain || this.#pendingBytes >= this.#responseOptions.highWaterMark)) {
      socket._paused = true;
      socket.pause();
    }
    const response = new (server[kServerResponse] ?? ServerResponse)(request, this.#responseOptions);
    response._keepAliveTimeout = server.keepAliveTimeout;
    response._maxRequestsPerSocket = server.maxRequestsPerSocket;
    response._onPendingData = this.#notePending;
    response.shouldKeepAlive = keepsAlive;
    response[kOnFinish] = this.#onFinish;
    if (server[kUniqueHeaders]) response[kUniqueHeaders] = server[kUniqueHeaders];
    if (this.#allowsControls) response[kAllowsControls] = true;
    if (requestStarted.hasSubscribers) requestStarted.publish({ request, response, socket, server });
    if (!hasBody && server[kOptimizesEmpty]) request._dumpAndCloseReadable();
    if (socket._httpMessage) this.#responses.push(response);
    else response.assignSocket(socket);
    const isUsual = hasHost && !hasExpect && !(server.maxRequestsPerSocket > 0);
    if (isUsual || request.httpVersion !== '1.1') server.emit('request', request, response);
    else this.#screen(request, response, hasHost, hasExpect);
    return READ_BODY;
  }

  /**
   * Answers, or passes on, a request that the server has a rule about.
   * @param {any} request
   * @param {any} response
   * @param {boolean} hasHost
   * @param {boolean} hasExpect
   */
  #screen(request, response, hasHost, hasExpect) {
    const server = this.#server;
    if (!hasHost && server.requireHostHeader) return void response.writeHead(400, ['Connection', 'close']).end();
    const most = server.maxRequestsPerSocket;
    if (most > 0) {
      response.maxRequestsOnConnectionReached = ++this.#requestCount >= most;
      if (this.#requestCount > most) {
        server.emit('dropRequest', request, this.#socket);
        return void response.writeHead(503).end();
      }
    }
    if (hasExpect) {
      if (!continueExpression.test(request.headers.expect)) {
        if (!server.emit('checkExpectation', request, response)) response.writeHead(417).end();
        return;
      }
      response._expect_continue = true;
      if (server.emit('checkContinue', request, response)) return;
      response.writeContinue();
    }
    server.emit('request', request, response);
  }

  #onResponseSent() {
    const server = this.#server;
    const socket = this.#socket;
    const response = socket._httpMessage;
    if (!response) return;
    const request = this.#requests.shift() ?? response.req;
    if (responseFinished.hasSubscribers) responseFinished.publish({ request, response, socket, server });
    request[kDetachAbortSignal]?.();
    request[kDetachAbortSignal] = null;
    const isUnread = !request._consuming && request._eventsCount === 0 && request.complete && !request.readableLength;
    if (!isUnread && !request._consuming) request._dump();
    if (isUnread || request.readableEnded) this.#forget(request);
    else request.on('end', () => this.#forget(request));
    response.detachSocket(socket);
    nextTick(retire, response, request, isUnread);
    if (response._last) {
      if (socket.destroySoon) socket.destroySoon();
      else socket.end();
    } else if (this.#responses.length > 0) {
      this.#responses.shift().assignSocket(socket);
    } else if (server.keepAliveTimeout && socket.setTimeout && this.#parser !== null) {
      // The client has been told the time-out, and is given a little longer, so that it is the one to close.
      const grace = server.keepAliveTimeoutBuffer;
      socket.setTimeout(server.keepAliveTimeout + (grace >= 0 && grace < Infinity ? grace : 1000));
      this.#isIdling = true;
    }
  }

  /**
   * An idle connection must not keep its last request alive.
   * @param {unknown} request
   */
  #forget(request) {
    if (this.#parser?.incoming === request) this.#parser.incoming = null;
  }

  #resumeIfClear() {
    const socket = this.#socket;
    if (!socket._paused || this.#pendingBytes > socket.writableHighWaterMark) return;
    socket._paused = false;
    socket.resume();
  }

  #onDrain() {
    this.#resumeIfClear();
    const response = this.#socket._httpMessage;
    if (!response?.[kNeedDrain] || response.finished) return;
    response[kNeedDrain] = false;
    response.emit('drain');
  }

  #onTimeout() {
    const socket = this.#socket;
    const request = this.#parser?.incoming;
    const listened = [
      request && !request.complete && request.emit('timeout', socket),
      socket._httpMessage?.emit('timeout', socket),
      this.#server.emit('timeout', socket),
    ];
    if (!listened.some(Boolean)) socket.destroy();
  }

  #onEnd() {
    const socket = this.#socket;
    const error = this.#parser?.finish();
    if (error) return this.fail(Object.assign(error, { rawPacket: Buffer.alloc(0) }));
    const waiting = this.#responses.takeAll();
    for (const response of waiting) this.#responses.push(response);
    const last = waiting.at(-1) ?? socket._httpMessage;
    if (last && this.#server.httpAllowHalfOpen) last._last = true;
    else socket.end();
  }

  #onClose() {
    const aborted = () => codedError(Error, 'ECONNRESET', 'aborted');
    const unfinished = this.#parser?.incoming;
    const requests = this.#requests.takeAll();
    if (unfinished && !unfinished.complete && unfinished.upgrade) requests.push(unfinished);
    this.#release();
    for (const request of requests) request.destroy(aborted());
    for (const response of this.#responses.takeAll()) emitClose(response);
  }

  #release() {
    if (this.#parser === null) return;
    this.#server[kConnections].delete(this);
    freeParser(this.#parser, null, this.#socket);
    this.#parser = null;
  }

  /**
   * Gives the socket to the script, for another protocol.
   * @param {any} request
   * @param {Uint8Array} head The first bytes of that protocol.
   */
  #upgrade(request, head) {
    const socket = this.#socket;
    const event = request.method === 'CONNECT' ? 'connect' : 'upgrade';
    if (this.#tunnel === null && this.#server.listenerCount(event) === 0) return void socket.destroy();
    if (!request.complete) {
      if (this.#tunnel !== null) return;
      this.#tunnel = require('node/http/tunnel').createTunnel(socket);
      return void this.#server.emit(event, request, this.#tunnel, head);
    }
    for (const [name, listener] of Object.entries(this.#listeners)) socket.removeListener(name, listener);
    this.#release();
    // A response to an earlier request may still be under way.
    socket[kClosesResponses] = false;
    if (!socket._httpMessage) socket.removeListener('close', onSocketClose);
    delete socket.setEncoding;
    socket._readableState.flowing = null;
    if (this.#tunnel === null) this.#server.emit(event, request, socket, head);
    else this.#tunnel.open(head);
  }
}

module.exports = { Connection, kConnections, kOptimizesEmpty, kServerResponse };
