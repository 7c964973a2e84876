// @ts-check
'use strict';
// Reads a server's frames, and joins their fragments. https://www.rfc-editor.org/rfc/rfc6455#section-5

const { Buffer, isUtf8 } = require('buffer');

const OPCODES = { CONTINUATION: 0, TEXT: 1, BINARY: 2, CLOSE: 8, PING: 9, PONG: 10 };
const LONGEST_MESSAGE = 128 * 1024 * 1024;
const LONGEST_CONTROL = 125;
const NO_STATUS = 1005;

/** A fault of the server's, with the code that the connection is closed with. */
class ProtocolError extends Error {
  /** @param {string} message */
  constructor(message, closeCode = 1002) {
    super(message);
    this.closeCode = closeCode;
  }
}

/** @param {any} bytes */
function textOf(bytes) {
  if (!isUtf8(bytes)) throw new ProtocolError('The server sent text that is not UTF-8', 1007);
  return /** @type {string} */ (bytes.toString());
}

/** @param {any} payload */
function readClose(payload) {
  if (payload.length === 0) return { code: NO_STATUS, reason: '' };
  const code = payload.length > 1 ? payload.readUInt16BE(0) : 0;
  const isKnown = code >= 1000 && code <= 1014 && !(code >= 1004 && code <= 1006);
  if (!isKnown && !(code >= 3000 && code <= 4999)) throw new ProtocolError('The server sent an invalid close code');
  return { code, reason: textOf(payload.subarray(2)) };
}

/** Bytes that grow at the end. Many small pieces take no more room than one large one. */
class Accumulator {
  #store = Buffer.alloc(0);
  length = 0;

  /** @param {Uint8Array} bytes */
  add(bytes) {
    const needed = this.length + bytes.length;
    if (this.length === 0) {
      this.#store = bytes;
    } else {
      if (needed > this.#store.length) this.#store = Buffer.concat([this.bytes], needed * 2);
      this.#store.set(bytes, this.length);
    }
    this.length = needed;
  }

  get bytes() {
    return this.#store.subarray(0, this.length);
  }

  /** @param {number} count */
  take(count) {
    const taken = this.#store.subarray(0, count);
    this.length -= count;
    this.#store = this.length === 0 ? Buffer.alloc(0) : this.#store.subarray(count);
    return taken;
  }
}

class FrameReader {
  #input = new Accumulator();
  #fragments = new Accumulator();
  /** The opcode of the message that is under way. */
  #opcode = OPCODES.CONTINUATION;

  /** @param {Uint8Array} chunk */
  add(chunk) {
    this.#input.add(chunk);
  }

  /**
   * @param {number} first The first byte of a frame.
   * @param {number} length
   */
  #check(first, length) {
    const opcode = first & 15;
    if (first & 0x70) throw new ProtocolError('The server set a reserved bit');
    if (opcode > OPCODES.PONG || (opcode > OPCODES.BINARY && opcode < OPCODES.CLOSE)) {
      throw new ProtocolError(`The server sent the unknown opcode ${opcode}`);
    }
    if (opcode >= OPCODES.CLOSE) {
      if (length > LONGEST_CONTROL || !(first & 0x80))
        throw new ProtocolError('The server sent an invalid control frame');
    } else if ((opcode === OPCODES.CONTINUATION) === (this.#opcode === OPCODES.CONTINUATION)) {
      throw new ProtocolError('The server sent fragments out of order');
    } else if (this.#fragments.length + length > LONGEST_MESSAGE) {
      throw new ProtocolError(`The server sent a message of more than ${LONGEST_MESSAGE} bytes`, 1009);
    }
  }

  /**
   * The next whole message or control frame, if one has come. It throws a `ProtocolError`.
   * @returns {{ opcode: number, data: any } | undefined}
   */
  next() {
    while (this.#input.length >= 2) {
      const { bytes } = this.#input;
      const [first, short] = [bytes[0], bytes[1]];
      if (short & 0x80) throw new ProtocolError('The server sent a masked frame');
      const start = short === 127 ? 10 : short === 126 ? 4 : 2;
      if (bytes.length < start) break;
      const length = start === 10 ? Number(bytes.readBigUInt64BE(2)) : start === 4 ? bytes.readUInt16BE(2) : short;
      this.#check(first, length);
      if (bytes.length < start + length) break;
      const payload = this.#input.take(start + length).subarray(start);
      const opcode = first & 15;
      if (opcode >= OPCODES.CLOSE) return { opcode, data: opcode === OPCODES.CLOSE ? readClose(payload) : payload };
      this.#opcode ||= opcode;
      this.#fragments.add(payload);
      if (first & 0x80) return this.#finishMessage();
    }
    return undefined;
  }

  #finishMessage() {
    const opcode = this.#opcode;
    const bytes = this.#fragments.take(this.#fragments.length);
    this.#opcode = OPCODES.CONTINUATION;
    return { opcode, data: opcode === OPCODES.TEXT ? textOf(bytes) : bytes };
  }
}

module.exports = { FrameReader, NO_STATUS, OPCODES, ProtocolError };
