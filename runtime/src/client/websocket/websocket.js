// @ts-check
'use strict';
// `WebSocket`: https://websockets.spec.whatwg.org/#the-websocket-interface

const { Buffer } = require('buffer');
const { Connection } = require('client/websocket/connection');
const { CloseEvent, ErrorEvent } = require('client/websocket/events');
const { OPCODES } = require('client/websocket/frames');
const { asBytes, isBinary } = require('host/encodings');
const { refuseOptions } = require('host/lacking');
const { Blob } = require('web/blob/blob');
const { Event, EventTarget } = require('web/events/event_target');
const { MessageEvent } = require('web/messaging/message_event');
const { URL } = require('web/url/url');
const { DOMException } = require('web/webidl/dom_exception');
const { defineInterface } = require('web/webidl/interface');

const [CONNECTING, OPEN, CLOSING, CLOSED] = [0, 1, 2, 3];
const LONGEST_REASON = 123;
const TOKEN = /^[!#$%&'*+.^`|~\w-]+$/;

/** @param {string} text */
function parseUrl(text) {
  if (!URL.canParse(text)) throw new DOMException('TypeError: Invalid URL', 'SyntaxError');
  const url = new URL(text);
  url.protocol = url.protocol.replace(/^http(?=s?:)/, 'ws');
  if (!/^wss?:$/.test(url.protocol)) throw new DOMException('expected a ws: or wss: url', 'SyntaxError');
  if (url.href.includes('#')) throw new DOMException('A WebSocket URL cannot have a fragment', 'SyntaxError');
  return url;
}

/** @param {any} given */
function parseProtocols(given) {
  const protocols = (typeof given === 'object' && given?.[Symbol.iterator] ? [...given] : [given]).map(
    (one) => `${one}`,
  );
  const areDistinct = new Set(protocols.map((name) => name.toLowerCase())).size === protocols.length;
  if (areDistinct && protocols.every((name) => TOKEN.test(name))) return protocols;
  throw new DOMException('Invalid Sec-WebSocket-Protocol value', 'SyntaxError');
}

class WebSocket extends EventTarget {
  #url;
  #connection;
  #state = CONNECTING;
  #protocol = '';
  #binaryType = 'blob';
  #bufferedAmount = 0;
  /** @type {Map<string, { handler: Function, listener: Function }>} */
  #handlers = new Map();

  /**
   * @param {unknown} url
   * @param {any} [protocols] As in Node, it may be `{ protocols, headers }`.
   */
  constructor(url, protocols = []) {
    super();
    if (arguments.length === 0) throw new TypeError('WebSocket constructor: 1 argument required, but 0 found.');
    const options = typeof protocols === 'object' && !protocols?.[Symbol.iterator] ? (protocols ?? {}) : { protocols };
    refuseOptions(options, ['dispatcher'], 'WebSocket');
    this.#url = parseUrl(`${url}`);
    const offered = parseProtocols(options.protocols ?? []);
    const headers = options.headers
      ? Object.fromEntries(new (require('web/fetch/headers').Headers)(options.headers))
      : {};
    this.#connection = new Connection(this.#url, offered, headers, {
      open: (/** @type {string} */ protocol) => {
        this.#state = OPEN;
        this.#protocol = protocol;
        this.#fire(new Event('open'));
      },
      message: (/** @type {string | Uint8Array} */ data) => this.#receive(data),
      closing: () => (this.#state = CLOSING),
      close: (/** @type {number} */ code, /** @type {string} */ reason, /** @type {Error | undefined} */ cause) => {
        this.#state = CLOSED;
        if (cause) {
          const error = new TypeError(cause.message, { cause });
          this.#fire(new ErrorEvent('error', { error, message: error.message }));
        }
        this.#fire(new CloseEvent('close', { code, reason, wasClean: !cause }));
      },
    });
  }

  /** @param {object} event */
  #fire(event) {
    EventTarget.prototype.dispatchEvent.call(this, event);
  }

  /** @param {string | Uint8Array} content */
  #receive(content) {
    if (this.#state !== OPEN) return;
    const binary = () => (this.#binaryType === 'blob' ? new Blob([content]) : new Uint8Array(Object(content)).buffer);
    const data = typeof content === 'string' ? content : binary();
    this.#fire(new MessageEvent('message', { data, origin: this.#url.origin }));
  }

  /**
   * @param {number} [code]
   * @param {string} [reason]
   */
  close(code = undefined, reason = undefined) {
    const number = code === undefined ? undefined : Math.round(code);
    if (number !== undefined && number !== 1000 && !(number >= 3000 && number <= 4999)) {
      throw new DOMException('invalid code', 'InvalidAccessError');
    }
    const text = reason === undefined ? '' : `${reason}`;
    const size = Buffer.byteLength(text);
    if (size > LONGEST_REASON) {
      throw new DOMException(`Reason must be less than ${LONGEST_REASON} bytes; received ${size}`, 'SyntaxError');
    }
    if (this.#state === CONNECTING)
      this.#connection.fail(new Error('Connection was closed before it was established.'));
    else if (this.#state === OPEN) this.#connection.close(number, text);
    if (this.#state !== CLOSED) this.#state = CLOSING;
  }

  /** @param {any} data */
  send(data) {
    if (arguments.length === 0) throw new TypeError('WebSocket.send: 1 argument required, but 0 found.');
    if (this.#state === CONNECTING) throw new DOMException('Sent before connected.', 'InvalidStateError');
    if (this.#state !== OPEN) return;
    const isBlob = data instanceof Blob;
    const isText = !isBlob && !isBinary(data);
    const payload = isBlob ? data.arrayBuffer().then(asBytes) : isText ? Buffer.from(`${data}`) : asBytes(data);
    const size = isBlob ? data.size : payload.length;
    this.#bufferedAmount += size;
    this.#connection.send(isText ? OPCODES.TEXT : OPCODES.BINARY, payload, () => (this.#bufferedAmount -= size));
  }

  get readyState() {
    return this.#state;
  }

  get bufferedAmount() {
    return this.#bufferedAmount;
  }

  get url() {
    return this.#url.href;
  }

  get extensions() {
    return '';
  }

  get protocol() {
    return this.#protocol;
  }

  get binaryType() {
    return this.#binaryType;
  }

  set binaryType(type) {
    if (type === 'blob' || type === 'arraybuffer') this.#binaryType = type;
  }

  /**
   * @param {string} type
   * @param {unknown} handler
   */
  #setHandler(type, handler) {
    const old = this.#handlers.get(type);
    if (typeof handler !== 'function') {
      if (old) this.removeEventListener(type, old.listener);
      this.#handlers.delete(type);
    } else if (old) {
      old.handler = handler;
    } else {
      /** @type {{ handler: Function, listener: Function }} */
      const entry = { handler, listener: (/** @type {object} */ event) => entry.handler.call(this, event) };
      this.#handlers.set(type, entry);
      this.addEventListener(type, entry.listener);
    }
  }

  static {
    for (const type of ['open', 'error', 'close', 'message']) {
      Object.defineProperty(WebSocket.prototype, `on${type}`, {
        get() {
          return this.#handlers.get(type)?.handler ?? null;
        },
        set(handler) {
          this.#setHandler(type, handler);
        },
        configurable: true,
      });
    }
  }
}

defineInterface(WebSocket, { CONNECTING, OPEN, CLOSING, CLOSED });

module.exports = { WebSocket };
