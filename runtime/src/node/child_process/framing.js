// @ts-check
'use strict';
// Messages as the bytes of a channel, in Node's two forms.

const { Buffer } = require('buffer');

/**
 * @typedef {object} Framing
 * @property {(message: unknown) => Uint8Array} encode
 * @property {(chunk: any) => Iterable<any>} decode Gives the messages that this chunk completes.
 */

const LINE_FEED = 10;
const HEADER_SIZE = 4;
/** What follows the mark of a host object. */
const VIEW = 0;
const RECORD = 1;

/**
 * One line of JSON for each message.
 * @implements {Framing}
 */
class Lines {
  /** @type {Uint8Array[]} */
  #unfinished = [];

  /** @param {unknown} message */
  encode(message) {
    return Buffer.from(`${JSON.stringify(message)}\n`);
  }

  /** @param {any} chunk */
  decode(chunk) {
    const end = chunk.lastIndexOf(LINE_FEED);
    if (end < 0) {
      this.#unfinished.push(chunk);
      return [];
    }
    const text = Buffer.concat([...this.#unfinished, chunk.subarray(0, end)]).toString();
    this.#unfinished = [chunk.subarray(end + 1)];
    return text.split('\n').map((/** @type {string} */ line) => JSON.parse(line));
  }
}

/**
 * The length of each message, and then its structured clone.
 * @implements {Framing}
 */
class Clones {
  /** @type {Uint8Array[]} */
  #unfinished = [];
  #size = 0;
  #needed = HEADER_SIZE;

  /** @param {unknown} message */
  encode(message) {
    const serializer = new (require('v8').DefaultSerializer)();
    const writeView = serializer._writeHostObject;
    serializer._writeHostObject = (/** @type {object} */ object) => {
      serializer.writeUint32(ArrayBuffer.isView(object) ? VIEW : RECORD);
      if (ArrayBuffer.isView(object)) writeView.call(serializer, object);
      else serializer.writeValue({ ...object });
    };
    serializer.writeHeader();
    serializer.writeValue(message);
    const bytes = Buffer.concat([Buffer.alloc(HEADER_SIZE), serializer.releaseBuffer()]);
    bytes.writeUInt32BE(bytes.length - HEADER_SIZE);
    return bytes;
  }

  /** @param {Uint8Array} chunk */
  decode(chunk) {
    this.#unfinished.push(chunk);
    this.#size += chunk.length;
    if (this.#size < this.#needed) return [];
    const messages = [];
    let rest = Buffer.concat(this.#unfinished);
    for (;;) {
      this.#needed = HEADER_SIZE + (rest.length < HEADER_SIZE ? 0 : rest.readUInt32BE());
      if (rest.length < this.#needed) break;
      messages.push(readClone(rest.subarray(HEADER_SIZE, this.#needed)));
      rest = rest.subarray(this.#needed);
    }
    this.#unfinished = [rest];
    this.#size = rest.length;
    return messages;
  }
}

/** @param {Uint8Array} bytes */
function readClone(bytes) {
  const deserializer = new (require('v8').DefaultDeserializer)(bytes);
  const readView = deserializer._readHostObject;
  deserializer._readHostObject = () =>
    deserializer.readUint32() === VIEW ? readView.call(deserializer) : deserializer.readValue();
  deserializer.readHeader();
  return deserializer.readValue();
}

/**
 * @param {string} serialization
 * @returns {Framing}
 */
const createFraming = (serialization) => (serialization === 'advanced' ? new Clones() : new Lines());

module.exports = { createFraming };
