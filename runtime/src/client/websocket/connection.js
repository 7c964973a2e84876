// @ts-check
'use strict';
// A client's side of the WebSocket protocol, from the opening handshake to the closing one.

const { Buffer } = require('buffer');
const { clearTimeout, setImmediate, setTimeout } = require('timers');
const { FrameReader, NO_STATUS, OPCODES, ProtocolError } = require('client/websocket/frames');
const { Queue } = require('host/queue');

/**
 * @typedef {object} Listener
 * @property {(protocol: string) => void} open
 * @property {(data: string | Uint8Array) => void} message
 * @property {() => void} closing
 * @property {(code: number, reason: string, error?: Error) => void} close
 */

const ABNORMAL = 1006;
/** How long a server has to finish the closing handshake. */
const CLOSING_TIME = 30_000;

class Connection {
  #listener;
  #request;
  /** @type {any} */
  #socket;
  #reader = new FrameReader();
  /** @type {{ push(item: unknown): void, shift(): any, length: number }} What waits behind a blob that is being read. */
  #outbox = new Queue();
  #isReadingBlob = false;
  #hasSentClose = false;
  /** @type {{ code: number, reason: string } | undefined} */
  #receivedClose;
  /** @type {Error | undefined} */
  #failure;
  /** @type {Error | undefined} It spoils none of the frames that came before it. */
  #socketError;
  #isOver = false;
  #isDelivering = false;
  #hasClosed = false;
  /** @type {unknown} */
  #timer;
  /** @type {Uint8Array | undefined} The latest ping, while an earlier answer has not left. */
  #unansweredPing;
  #isPonging = false;

  /**
   * @param {any} url
   * @param {string[]} protocols
   * @param {Record<string, string>} moreHeaders
   * @param {Listener} listener
   */
  constructor(url, protocols, moreHeaders, listener) {
    this.#listener = listener;
    const [key, answer] = natives.challenge();
    const isSecure = url.protocol === 'wss:';
    /** @type {Record<string, string>} */
    const headers = {
      'user-agent': 'node',
      ...moreHeaders,
      connection: 'upgrade',
      upgrade: 'websocket',
      'sec-websocket-key': key,
      'sec-websocket-version': '13',
    };
    if (protocols.length > 0) headers['sec-websocket-protocol'] = protocols.join(', ');
    const client = isSecure ? require('https') : require('http');
    const request = client.get(url.href.replace(/^ws/, 'http'), { headers });
    this.#request = request;
    request.on('error', (/** @type {Error} */ error) => this.fail(error));
    request.on('response', (/** @type {any} */ { statusCode }) => {
      this.fail(new Error(`The server answered with the status ${statusCode}, and no upgrade`));
    });
    request.on('upgrade', (/** @type {any} */ response, /** @type {any} */ socket, /** @type {Uint8Array} */ head) => {
      this.#adopt(socket);
      const problem = findProblem(response.headers, answer, protocols);
      if (problem || this.#failure) return this.fail(new Error(problem));
      listener.open(response.headers['sec-websocket-protocol'] ?? '');
      this.#receive(head);
    });
  }

  /** @param {any} socket */
  #adopt(socket) {
    this.#socket = socket;
    socket.setTimeout(0);
    socket.setNoDelay(true);
    socket.on('data', (/** @type {Uint8Array} */ chunk) => this.#receive(chunk));
    socket.on('error', (/** @type {Error} */ error) => (this.#socketError = error));
    socket.on('close', () => {
      this.#hasClosed = true;
      this.#finish();
    });
  }

  /** @param {Uint8Array} chunk */
  #receive(chunk) {
    if (this.#receivedClose || this.#failure) return;
    this.#reader.add(chunk);
    if (this.#isDelivering) this.#socket.pause();
    else this.#deliver();
  }

  /** Each message is a task of its own, so that the promises of one listener settle before the next is called. */
  async #deliver() {
    this.#isDelivering = true;
    for (let frame; (frame = this.#nextFrame());) {
      const { opcode, data } = frame;
      if (opcode === OPCODES.PING) this.#answerPing(data);
      else if (opcode === OPCODES.CLOSE) this.#answerClose(data);
      else if (opcode !== OPCODES.PONG) await new Promise((resolve) => setImmediate(this.#tell, data, resolve));
    }
    this.#isDelivering = false;
    this.#socket.resume();
    if (this.#hasClosed) this.#finish();
  }

  /** @type {(data: string | Uint8Array, done: () => void) => void} */
  #tell = (data, done) => {
    done();
    this.#listener.message(data);
  };

  #nextFrame() {
    if (this.#receivedClose || this.#failure) return undefined;
    try {
      return this.#reader.next();
    } catch (error) {
      if (!(error instanceof ProtocolError)) throw error;
      if (!this.#hasSentClose) this.#write(OPCODES.CLOSE, closePayload(Reflect.get(Object(error), 'closeCode'), ''));
      return void this.fail(/** @type {Error} */ (error));
    }
  }

  /**
   * A server that pings and does not read gets an answer to the latest alone, so no queue grows.
   * @param {Uint8Array} payload
   */
  #answerPing(payload) {
    if (this.#hasSentClose) return;
    if (this.#isPonging && this.#socket.writableNeedDrain) return void (this.#unansweredPing = payload);
    this.#isPonging = true;
    this.#write(OPCODES.PONG, payload, () => {
      const latest = this.#unansweredPing;
      this.#isPonging = false;
      this.#unansweredPing = undefined;
      if (latest) this.#answerPing(latest);
    });
  }

  /** @param {{ code: number, reason: string }} close */
  #answerClose(close) {
    this.#receivedClose = close;
    this.#listener.closing();
    if (!this.#hasSentClose) this.#write(OPCODES.CLOSE, closePayload(close.code, ''));
    this.#socket.end();
  }

  /**
   * @param {number} opcode
   * @param {Uint8Array} payload
   * @param {() => void} [done]
   */
  #write(opcode, payload, done) {
    if (this.#hasSentClose || !this.#socket.writable) return;
    this.#socket.write(natives.frame(opcode, payload), done);
    if (opcode !== OPCODES.CLOSE) return;
    this.#hasSentClose = true;
    this.#timer = setTimeout(() => this.#socket.destroy(), CLOSING_TIME).unref();
  }

  /**
   * @param {number} opcode
   * @param {Uint8Array | Promise<Uint8Array>} payload
   * @param {() => void} [done]
   */
  send(opcode, payload, done) {
    if (!this.#isReadingBlob && payload instanceof Uint8Array) return this.#write(opcode, payload, done);
    // The caller may change its bytes while they wait.
    this.#outbox.push({ opcode, payload: payload instanceof Uint8Array ? new Uint8Array(payload) : payload, done });
    if (!this.#isReadingBlob) this.#sendQueued().catch((error) => this.fail(error));
  }

  async #sendQueued() {
    this.#isReadingBlob = true;
    while (this.#outbox.length > 0) {
      const { opcode, payload, done } = this.#outbox.shift();
      this.#write(opcode, await payload, done);
    }
    this.#isReadingBlob = false;
  }

  /**
   * @param {number | undefined} code
   * @param {string} reason
   */
  close(code, reason) {
    this.send(OPCODES.CLOSE, closePayload(code ?? (reason ? 1000 : NO_STATUS), reason));
  }

  /** @param {Error} error */
  fail(error) {
    this.#failure ??= error;
    if (this.#socket) return void this.#socket.destroy();
    this.#request.destroy();
    setImmediate(() => this.#finish());
  }

  #finish() {
    // The messages that have come are still to be told.
    if (this.#isOver || this.#isDelivering) return;
    this.#isOver = true;
    clearTimeout(this.#timer);
    if (this.#receivedClose) return this.#listener.close(this.#receivedClose.code, this.#receivedClose.reason);
    const error = this.#failure ?? this.#socketError;
    this.#listener.close(ABNORMAL, '', error ?? new Error('The connection ended with no closing handshake'));
  }
}

/**
 * @param {number} code
 * @param {string} reason
 */
function closePayload(code, reason) {
  return code === NO_STATUS ? Buffer.alloc(0) : Buffer.concat([Buffer.of(code >> 8, code & 255), Buffer.from(reason)]);
}

/**
 * What is wrong with a server's answer to the opening handshake.
 * @param {Record<string, string | undefined>} headers
 * @param {string} answer
 * @param {string[]} protocols
 */
function findProblem(headers, answer, protocols) {
  const protocol = headers['sec-websocket-protocol'];
  if (headers.upgrade?.toLowerCase() !== 'websocket') return 'The server did not upgrade to WebSocket';
  if (headers['sec-websocket-accept'] !== answer) return 'The server sent a wrong Sec-WebSocket-Accept';
  if (headers['sec-websocket-extensions']) return 'The server chose an extension that was not offered';
  if (protocol === undefined) return protocols.length > 0 ? 'The server chose none of the protocols' : undefined;
  return protocols.includes(protocol) ? undefined : 'The server chose a protocol that was not offered';
}

module.exports = { Connection };
