// @ts-check
'use strict';
// `_http_common`: the pool of parsers that make an `IncomingMessage` of each message on a socket.

const { Buffer } = require('buffer');
const { isToken, isValue } = require('node/http/fields');
const { IncomingMessage, readStart, readStop } = require('node/http/incoming');
const { HTTPParser, isInsecureByDefault, leniencyOf, methods } = require('node/http/parser');

const kIncomingMessage = Symbol('IncomingMessage');
/** The default limit on the names and values of one message. */
const MOST_FIELD_PARTS = 2000;

/**
 * @this {any}
 * @param {number} major
 * @param {number} minor
 * @param {string[]} fields
 * @param {number | undefined} method
 * @param {string} target
 * @param {number} status
 * @param {string} reason
 * @param {boolean} isUpgrade
 * @param {boolean} keepsAlive
 * @param {boolean} hasHost
 * @param {boolean} hasExpect
 * @param {boolean} hasBody
 */
function onHead(
  major,
  minor,
  fields,
  method,
  target,
  status,
  reason,
  isUpgrade,
  keepsAlive,
  hasHost,
  hasExpect,
  hasBody,
) {
  const message = (this.incoming = new this.Message(this.socket));
  message.httpVersionMajor = major;
  message.httpVersionMinor = minor;
  message.httpVersion = major === 1 && minor === 1 ? '1.1' : `${major}.${minor}`;
  message.joinDuplicateHeaders = this.joinDuplicateHeaders;
  message.upgrade = isUpgrade;
  message.rawHeaders = fields;
  if (method === undefined) {
    message.statusCode = status;
    message.statusMessage = reason;
  } else {
    message.method = methods[method];
    message.url = target;
  }
  return this.onIncoming(message, keepsAlive, hasHost, hasExpect, hasBody);
}

/**
 * @this {any}
 * @param {string[]} fields
 */
function onTrailers(fields) {
  if (this.incoming) this.incoming.rawTrailers = fields;
}

/**
 * @this {any}
 * @param {Uint8Array} bytes
 */
function onBody(bytes) {
  const message = this.incoming;
  if (message !== null && !message._dumped && !message.push(bytes)) readStop(this.socket);
}

/** @this {any} */
function onEnd() {
  const message = this.incoming;
  if (message === null) return;
  message.complete = true;
  message.push(null);
  readStart(this.socket);
}

function createParser() {
  /** @type {any} */
  const parser = new HTTPParser();
  parser[HTTPParser.kOnMessageBegin] = null;
  parser[HTTPParser.kOnHeaders] = onTrailers;
  parser[HTTPParser.kOnHeadersComplete] = onHead;
  parser[HTTPParser.kOnBody] = onBody;
  parser[HTTPParser.kOnMessageComplete] = onEnd;
  clean(parser);
  return parser;
}

/** @param {any} parser */
function clean(parser) {
  parser[HTTPParser.kOnExecute] = parser[HTTPParser.kOnTimeout] = null;
  parser.socket = parser.incoming = parser.outgoing = parser.onIncoming = parser.joinDuplicateHeaders = null;
  parser.Message = IncomingMessage;
  parser.maxHeaderPairs = MOST_FIELD_PARTS;
}

const parsers = {
  name: 'parsers',
  max: 1000,
  /** @type {any[]} */
  list: [],
  alloc() {
    return this.list.pop() ?? createParser();
  },
  /** @param {any} parser */
  free(parser) {
    return this.list.length < this.max && this.list.push(parser) > 0;
  },
};

/**
 * A parser for `socket`, with the limits of a server or a request.
 * @param {number} type
 * @param {any} socket
 * @param {any} owner
 */
function attachParser(type, socket, owner) {
  const parser = parsers.alloc();
  parser.initialize(type, owner, owner.maxHeaderSize, leniencyOf(owner.httpValidation, owner.insecureHTTPParser));
  parser.socket = socket;
  parser.joinDuplicateHeaders = owner.joinDuplicateHeaders;
  if (typeof owner.maxHeadersCount === 'number') parser.maxHeaderPairs = owner.maxHeadersCount * 2;
  return (socket.parser = parser);
}

/**
 * @param {any} parser
 * @param {any} [request]
 * @param {any} [socket]
 */
function freeParser(parser, request, socket) {
  if (parser) {
    clean(parser);
    parser.free();
    parsers.free(parser);
  }
  if (request) request.parser = null;
  if (socket) socket.parser = null;
}

/**
 * Hands a socket's chunks to `read` one at a time, even those that a stream in memory emits while `read` runs.
 * @param {(bytes: Uint8Array) => void} read
 */
function inTurn(read) {
  /** @type {(Uint8Array | string)[]} */
  const waiting = [];
  let isReading = false;
  /** @param {Uint8Array | string} chunk */
  return function onData(chunk) {
    if (isReading) return void waiting.push(chunk);
    isReading = true;
    try {
      read(typeof chunk === 'string' ? Buffer.from(chunk) : /** @type {Uint8Array} */ (chunk));
    } finally {
      isReading = false;
    }
    if (waiting.length > 0) for (const next of waiting.splice(0)) onData(next);
  };
}

module.exports = {
  _checkInvalidHeaderChar: (/** @type {unknown} */ value, isLenient = false) => !isValue(value, isLenient),
  _checkIsHttpToken: (/** @type {unknown} */ name) => isToken(`${name}`),
  chunkExpression: /\bchunked\b/i,
  continueExpression: /\b100-continue\b/i,
  CRLF: '\r\n',
  freeParser,
  methods,
  parsers,
  kIncomingMessage,
  HTTPParser,
  isLenient: () => isInsecureByDefault,
  calculateLenientFlags: leniencyOf,
  /** @type {(error: any, parser: unknown, bytes?: Uint8Array) => void} */
  prepareError(error, _parser, bytes) {
    error.rawPacket = bytes ?? Buffer.alloc(0);
  },
  kSkipPendingData: Symbol('SkipPendingData'),
  attachParser,
  inTurn,
};
