// @ts-check
'use strict';
// `ServerResponse`.

const { channel } = require('diagnostics_channel');
const { checkInteger, checkType, codedError, invalidValue } = require('host/validate');
const { fieldLine, flatten, headersSent, invalidCharacter, isValue } = require('node/http/fields');
const { kOutHeaders } = require('node/http/head');
const { OutgoingMessage } = require('node/http/outgoing');
const { STATUS_CODES } = require('node/http/status_codes');

const created = channel('http.server.response.created');

/** On a socket that has `onSocketClose` for as long as it lives, which spares each response a listener. */
const kClosesResponses = Symbol('kClosesResponses');

const LINK = /^<[^>\r\n]*>(?:\s*;\s*[^;"\s]+(?:="[^;"\s]*")?)*$/;

/**
 * @this {any}
 * @param {any} request
 * @param {object} [options]
 */
function ServerResponse(request, options) {
  OutgoingMessage.call(this, options);
  if (request.method === 'HEAD') this._hasBody = false;
  this.req = request;
  this.sendDate = true;
  this._sent100 = false;
  this._expect_continue = false;
  if (request.httpVersionMajor < 1 || request.httpVersionMinor < 1) {
    this.useChunkedEncodingByDefault = /\bchunked\b/i.test(request.headers?.te);
    this.shouldKeepAlive = false;
  }
  if (created.hasSubscribers) created.publish({ request, response: this });
}

Object.setPrototypeOf(ServerResponse.prototype, OutgoingMessage.prototype);
Object.setPrototypeOf(ServerResponse, OutgoingMessage);

/** @param {any} response */
function emitClose(response) {
  if (response._closed) return;
  response.destroyed = response._closed = true;
  response.emit('close');
}

/** @this {any} */
function onSocketClose() {
  if (this._httpMessage) emitClose(this._httpMessage);
}

/** @type {(status: unknown) => Error} */
const invalidStatus = (status) =>
  codedError(
    RangeError,
    'ERR_HTTP_INVALID_STATUS_CODE',
    `Invalid status code: ${typeof status === 'object' ? require('inspect').inspect(status) : String(status)}`,
  );

/**
 * Lets the fields given to `writeHead` replace those that were set before.
 * @param {any} response
 * @param {any} headers
 */
function overlay(response, headers) {
  if (!Array.isArray(headers)) {
    for (const name of Object.keys(headers)) if (name) response.setHeader(name, headers[name]);
    return;
  }
  const fields = flatten(headers);
  for (let at = 0; at < fields.length; at += 2) response.removeHeader(fields[at]);
  for (let at = 0; at < fields.length; at += 2) if (fields[at]) response.appendHeader(fields[at], fields[at + 1]);
}

/** @type {ThisType<any> & Record<string, any>} */
const members = {
  statusCode: 200,
  statusMessage: undefined,

  /** @param {any} socket */
  assignSocket(socket) {
    if (socket._httpMessage) {
      throw codedError(Error, 'ERR_HTTP_SOCKET_ASSIGNED', 'ServerResponse has an already assigned socket');
    }
    socket._httpMessage = this;
    if (!socket[kClosesResponses]) socket.on('close', onSocketClose);
    this.socket = socket;
    this.emit('socket', socket);
    if (this.outputData.length > 0) this._flush();
  },

  /** @param {any} socket */
  detachSocket(socket) {
    if (!socket[kClosesResponses]) socket.removeListener('close', onSocketClose);
    socket._httpMessage = null;
    this.socket = null;
  },

  /**
   * @param {number} status
   * @param {any} [headers]
   * @param {Function} [callback]
   */
  writeInformation(status, headers, callback) {
    if (typeof headers === 'function') [headers, callback] = [undefined, headers];
    if (this._header) throw headersSent('write');
    checkInteger(status, 'statusCode', 100, 199);
    if (status === 101) throw invalidStatus(status);
    const fields = flatten(headers ?? []);
    let head = `HTTP/1.1 ${status} ${STATUS_CODES[status] ?? 'unknown'}\r\n`;
    for (let at = 0; at < fields.length; at += 2) head += fieldLine(fields[at], fields[at + 1]);
    return this._writeRaw(`${head}\r\n`, 'latin1', callback);
  },

  /** @param {Function} [callback] */
  writeContinue(callback) {
    this.writeInformation(100, undefined, callback);
    this._sent100 = true;
  },

  /** @param {Function} [callback] */
  writeProcessing(callback) {
    this.writeInformation(102, undefined, callback);
  },

  /**
   * @param {Record<string, any>} hints
   * @param {Function} [callback]
   */
  writeEarlyHints(hints, callback) {
    checkType(hints, 'hints', 'object');
    const { link, ...others } = hints;
    const links = [link ?? []].flat();
    if (!links.every((value) => typeof value === 'string' && LINK.test(value))) {
      throw invalidValue('hints', link, 'must be an array or string of format "</styles.css>; rel=preload; as=style"');
    }
    if (links.length > 0) this.writeInformation(103, ['Link', links.join(', '), ...flatten(others)], callback);
  },

  _implicitHeader() {
    this.writeHead(this.statusCode);
  },

  /**
   * @param {number} givenStatus
   * @param {any} [reason]
   * @param {any} [headers]
   */
  writeHead(givenStatus, reason, headers) {
    if (this._header) throw headersSent('write');
    const status = givenStatus | 0;
    if (status < 100 || status > 999) throw invalidStatus(givenStatus);
    if (typeof reason === 'string') {
      this.statusMessage = reason;
    } else {
      this.statusMessage ||= STATUS_CODES[status] || 'unknown';
      headers ??= reason;
    }
    this.statusCode = status;
    const text = `${this.statusMessage}`;
    if (!isValue(text, false)) throw invalidCharacter('statusMessage');
    if (this[kOutHeaders]) {
      if (headers) overlay(this, headers);
      headers = this[kOutHeaders];
    }
    if (status < 200 || status === 204 || status === 304) this._hasBody = false;
    // The client may or may not send the body that it held back, so nothing after it could be read safely.
    if (this._expect_continue && !this._sent100) this.shouldKeepAlive = false;
    this._storeHeader(`HTTP/1.1 ${status} ${text}\r\n`, headers);
    return this;
  },
};

Object.assign(ServerResponse.prototype, members);

module.exports = { ServerResponse, emitClose, kClosesResponses, onSocketClose };
