// @ts-check
'use strict';
// `HTTPParser`, the face of the parser in Rust. Its callbacks are its elements, as packages that drive it expect.

const { createState, execute, finish, listMethods, progress, reset } = natives;

const flags = require('host/flags');

const maxHeaderSize = Number(flags.value('max-http-header-size') ?? 16384);
const isInsecureByDefault = flags.isOn('insecure-http-parser');

class HTTPParser {
  static REQUEST = 1;
  static RESPONSE = 2;
  static kOnMessageBegin = 0;
  static kOnHeaders = 1;
  static kOnHeadersComplete = 2;
  static kOnBody = 3;
  static kOnMessageComplete = 4;
  static kOnExecute = 5;
  static kOnTimeout = 6;
  static kLenientNone = 0;
  static kLenientHeaders = 1;
  static kLenientChunkedLength = 2;
  static kLenientKeepAlive = 4;
  static kLenientTransferEncoding = 8;
  static kLenientVersion = 16;
  static kLenientDataAfterClose = 32;
  static kLenientOptionalLFAfterCR = 64;
  static kLenientOptionalCRLFAfterChunk = 128;
  static kLenientOptionalCRBeforeLF = 256;
  static kLenientSpacesAfterChunkSize = 512;
  static kLenientHeaderValueRelaxed = 1024;
  static kLenientAll = 1023;

  #state = createState();

  /**
   * @param {number} type
   * @param {unknown} [_resource]
   * @param {number} [mostHeadBytes]
   * @param {number} [leniency]
   */
  initialize(type, _resource, mostHeadBytes, leniency) {
    reset(this.#state, type === HTTPParser.RESPONSE, mostHeadBytes || maxHeaderSize, leniency);
  }

  /**
   * @param {Uint8Array} bytes
   * @returns {number | Error} How many of them were HTTP.
   */
  execute(bytes) {
    return execute(this.#state, this, bytes);
  }

  /** @returns {Error | undefined} */
  finish() {
    return finish(this.#state, this);
  }

  /** Forgets the message, and ends a call of `execute` that is under way. */
  free() {
    reset(this.#state, false, maxHeaderSize, 0);
  }

  close() {
    reset(this.#state, false, maxHeaderSize, 0);
  }

  /**
   * How long the present message has taken, whether its head is still awaited, and whether none has begun.
   * @param {HTTPParser} parser
   * @returns {[number, boolean, boolean]}
   */
  static progressOf(parser) {
    return progress(parser.#state);
  }
}

/**
 * The parser's flags for a server or a request.
 * @param {string | undefined} validation
 * @param {boolean | undefined} isInsecure
 */
function leniencyOf(validation, isInsecure) {
  if (validation === 'relaxed') return HTTPParser.kLenientHeaderValueRelaxed;
  const waivesAll = validation ? validation === 'insecure' : (isInsecure ?? isInsecureByDefault);
  return waivesAll ? HTTPParser.kLenientAll : HTTPParser.kLenientNone;
}

module.exports = { HTTPParser, isInsecureByDefault, leniencyOf, maxHeaderSize, methods: listMethods() };
