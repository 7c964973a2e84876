// @ts-check
'use strict';
// The head of an `OutgoingMessage`: the fields that a script sets, and the text that they become.

const { checkType, codedError, invalidType } = require('host/validate');
const { Known, flatten, headersSent, invalidCharacter, isValue, judgeField, refuseField } = require('node/http/fields');
const { validateHeaderName } = require('node/http/fields');

const { CONNECTION, CODING, LENGTH, DATE, EXPECT, TRAILER, KEEP_ALIVE } = Known;

/** From a name in lower case to `[name, value]`, or `null` until a field is set. */
const kOutHeaders = Symbol('kOutHeaders');
/** The names whose lists of values go on one line. */
const kUniqueHeaders = Symbol('kUniqueHeaders');
/** Whether values may hold control characters other than line breaks. */
const kAllowsControls = Symbol('kLenientValidation');

let dateLine = '';
let dateSecond = 0;

function currentDateLine() {
  const second = Math.floor(Date.now() / 1000);
  if (second !== dateSecond) {
    dateSecond = second;
    dateLine = `Date: ${new Date(second * 1000).toUTCString()}\r\n`;
  }
  return dateLine;
}

/**
 * The values that get a line each.
 * @param {any} message
 * @param {unknown} name
 * @param {unknown[]} values
 */
function lineValues(message, name, values) {
  const key = String(name).toLowerCase();
  return (key === 'cookie' && values.length > 1) || message[kUniqueHeaders]?.has(key) ? [values.join('; ')] : values;
}

/**
 * Acts on a field that bears on the framing or the connection.
 * @param {any} message
 * @param {number} kind
 * @param {string} text
 */
function obey(message, kind, text) {
  if (kind === LENGTH) {
    message._contentLength = Number(text);
    message._removedContLen = false;
  } else if (kind === CONNECTION) {
    message._removedConnection = false;
    if (/\bclose\b/i.test(text)) message._last = true;
    else message.shouldKeepAlive = true;
  } else if (kind === CODING) {
    message._removedTE = false;
    if (/\bchunked\b/i.test(text)) message.chunkedEncoding = true;
  } else if (kind === KEEP_ALIVE) {
    message._defaultKeepAlive = false;
  }
}

/**
 * The fields that say whether the connection stays open, for a message that has no `Connection` of its own.
 * @param {any} message
 * @param {number} seen
 */
function connectionLines(message, seen) {
  if (message._removedConnection) {
    message._last = !message.shouldKeepAlive;
    return '';
  }
  const isDelimited = (seen & LENGTH) !== 0 || message.useChunkedEncodingByDefault || message.agent;
  if (!message.shouldKeepAlive || !isDelimited) {
    message._last = true;
    return 'Connection: close\r\n';
  }
  if (message.maxRequestsOnConnectionReached) return 'Connection: close\r\n';
  if (!message._keepAliveTimeout || !message._defaultKeepAlive) return 'Connection: keep-alive\r\n';
  const most = message._maxRequestsPerSocket > 0 ? `, max=${message._maxRequestsPerSocket}` : '';
  return `Connection: keep-alive\r\nKeep-Alive: timeout=${Math.floor(message._keepAliveTimeout / 1000)}${most}\r\n`;
}

/**
 * The field that says where the body ends, for a message that has none of its own.
 * @param {any} message
 * @param {number} seen
 */
function framingLine(message, seen) {
  if (!message._hasBody) {
    message.chunkedEncoding = false;
    return '';
  }
  if (message.useChunkedEncodingByDefault) {
    if ((seen & TRAILER) === 0 && !message._removedContLen && typeof message._contentLength === 'number') {
      return `Content-Length: ${message._contentLength}\r\n`;
    }
    if (!message._removedTE) {
      message.chunkedEncoding = true;
      return 'Transfer-Encoding: chunked\r\n';
    }
  }
  message._last = true;
  return '';
}

/**
 * @param {any} message
 * @param {Record<string, [string, unknown]>} stored
 */
function storedFields(message, stored = message[kOutHeaders]) {
  const list = [];
  for (const key in stored) list.push(stored[key][0], stored[key][1]);
  return list;
}

/**
 * @param {any} message
 * @param {string} name
 * @param {unknown} value
 */
function checkField(message, name, value) {
  if (value === undefined || judgeField(name, value, message[kAllowsControls]) < 0) refuseField(name, value);
}

/** @type {ThisType<any> & Record<string, any>} */
const headMembers = {
  /**
   * Settles the head, which is sent with the first part of the body.
   * @param {string} firstLine
   * @param {any} headers
   */
  _storeHeader(firstLine, headers) {
    const fields = !headers || headers === this[kOutHeaders] ? storedFields(this, headers ?? null) : flatten(headers);
    const allowsControls = this[kAllowsControls];
    let head = firstLine;
    let seen = 0;
    for (let at = 0; at < fields.length; at += 2) {
      const name = fields[at];
      const given = fields[at + 1];
      const values = typeof given === 'object' && Array.isArray(given) ? lineValues(this, name, given) : null;
      for (let index = 0, count = values === null ? 1 : values.length; index < count; index++) {
        const value = values === null ? given : values[index];
        // The text that is checked is the text that is sent, whatever a value's `toString` does.
        const text = '' + value;
        const kind = judgeField(name, text, allowsControls);
        if (kind < 0 || value === undefined) refuseField(name, value);
        head += `${name}: ${text}\r\n`;
        if (kind === 0) continue;
        seen |= kind;
        obey(this, kind, text);
      }
    }
    if (this.sendDate && (seen & DATE) === 0) head += currentDateLine();
    // A peer could take the last chunk of a response that may have no body for the start of the next.
    if (this.chunkedEncoding && (this.statusCode === 204 || this.statusCode === 304)) {
      this.chunkedEncoding = this.shouldKeepAlive = false;
    }
    if ((seen & CONNECTION) === 0) head += connectionLines(this, seen);
    if ((seen & (LENGTH | CODING)) === 0) head += framingLine(this, seen);
    if ((seen & TRAILER) !== 0 && !this.chunkedEncoding) {
      throw codedError(Error, 'ERR_HTTP_TRAILER_INVALID', 'Trailers are invalid with this transfer encoding');
    }
    this._header = `${head}\r\n`;
    this._headerSent = false;
    if ((seen & EXPECT) !== 0) this._send('');
  },

  _renderHeaders() {
    if (this._header) throw headersSent('render');
    return Object.fromEntries(Object.values(this[kOutHeaders] ?? {}));
  },

  /**
   * @param {string} name
   * @param {unknown} value
   */
  setHeader(name, value) {
    if (this._header) throw headersSent('set');
    checkField(this, name, value);
    (this[kOutHeaders] ??= { __proto__: null })[name.toLowerCase()] = [name, value];
    return this;
  },

  /** @param {any} headers */
  setHeaders(headers) {
    if (this._header) throw headersSent('set');
    if (Array.isArray(headers) || typeof headers?.keys !== 'function' || typeof headers.get !== 'function') {
      throw invalidType('headers', 'an instance of Headers or Map', headers);
    }
    const cookies = [];
    for (const [name, value] of headers) {
      if (name === 'set-cookie') cookies.push(...[value].flat());
      else this.setHeader(name, value);
    }
    if (cookies.length > 0) this.setHeader('set-cookie', cookies);
    return this;
  },

  /**
   * @param {string} name
   * @param {unknown} value
   */
  appendHeader(name, value) {
    if (this._header) throw headersSent('append');
    checkField(this, name, value);
    const field = this[kOutHeaders]?.[name.toLowerCase()];
    if (!field) return this.setHeader(name, value);
    field[1] = [field[1], value].flat();
    return this;
  },

  /** @param {string} name */
  getHeader(name) {
    if (typeof name !== 'string') checkType(name, 'name', 'string');
    return this[kOutHeaders]?.[name.toLowerCase()]?.[1];
  },

  getHeaderNames() {
    return Object.keys(this[kOutHeaders] ?? {});
  },

  getRawHeaderNames() {
    return Object.values(this[kOutHeaders] ?? {}).map((field) => field[0]);
  },

  getHeaders() {
    const stored = this[kOutHeaders];
    /** @type {Record<string, unknown>} */
    const headers = { __proto__: null };
    for (const key in stored) headers[key] = stored[key][1];
    return headers;
  },

  /** @param {string} name */
  hasHeader(name) {
    if (typeof name !== 'string') checkType(name, 'name', 'string');
    return this[kOutHeaders]?.[name.toLowerCase()] !== undefined;
  },

  /** @param {string} name */
  removeHeader(name) {
    checkType(name, 'name', 'string');
    if (this._header) throw headersSent('remove');
    const key = name.toLowerCase();
    if (key === 'connection') this._removedConnection = true;
    else if (key === 'content-length') this._removedContLen = true;
    else if (key === 'transfer-encoding') this._removedTE = true;
    else if (key === 'date') this.sendDate = false;
    if (this[kOutHeaders]) delete this[kOutHeaders][key];
  },

  /** @param {any} trailers */
  addTrailers(trailers) {
    const fields = flatten(trailers);
    let lines = '';
    for (let at = 0; at < fields.length; at += 2) {
      const [name, given] = [fields[at], fields[at + 1]];
      validateHeaderName(name, 'Trailer name');
      for (const value of Array.isArray(given) ? lineValues(this, name, given) : [given]) {
        const text = `${value}`;
        if (!isValue(text, this[kAllowsControls])) throw invalidCharacter(`trailer content ["${name}"]`);
        lines += `${name}: ${text}\r\n`;
      }
    }
    this._trailer = lines;
  },

  _isLenientHeaderValidation() {
    return this[kAllowsControls] === true;
  },
};

/** @param {unknown} names */
const parseUniqueHeadersOption = (names) =>
  Array.isArray(names) ? new Set(names.map((name) => name.toLowerCase())) : null;

module.exports = { headMembers, kAllowsControls, kOutHeaders, kUniqueHeaders, parseUniqueHeadersOption };
