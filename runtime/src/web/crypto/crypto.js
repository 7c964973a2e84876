'use strict';
// The global `crypto`: https://w3c.github.io/webcrypto/#crypto-interface

const { isBinary } = require('host/encodings');
const { codedError, invalidType } = require('host/validate');
const { defineInterface } = require('web/webidl/interface');

const DIGESTS = { __proto__: null, 'SHA-1': 'sha1', 'SHA-256': 'sha256', 'SHA-384': 'sha384', 'SHA-512': 'sha512' };
const MOST_RANDOM_BYTES = 65536;

const exception = (message, name) => new (require('web/webidl/dom_exception').DOMException)(message, name);

function randomUUID() {
  const bytes = natives.randomize(new Uint8Array(16));
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  const hex = bytes.toHex();
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-${hex.slice(12, 16)}-${hex.slice(16, 20)}-${hex.slice(20)}`;
}

class SubtleCrypto {
  constructor() {
    throw codedError(TypeError, 'ERR_ILLEGAL_CONSTRUCTOR', 'Illegal constructor');
  }

  async digest(algorithm, data) {
    if (!isBinary(data)) throw invalidType('data', 'an instance of ArrayBuffer, Buffer, TypedArray, or DataView', data);
    const name = DIGESTS[`${algorithm?.name ?? algorithm}`.toUpperCase()];
    if (name === undefined) throw exception('Unrecognized algorithm name', 'NotSupportedError');
    const hasher = natives.start(name);
    hasher('add', data);
    return hasher('result');
  }
}

const subtle = Object.create(SubtleCrypto.prototype);

class Crypto {
  constructor() {
    throw codedError(TypeError, 'ERR_ILLEGAL_CONSTRUCTOR', 'Illegal constructor');
  }

  get subtle() {
    return subtle;
  }

  getRandomValues(array) {
    if (!ArrayBuffer.isView(array) || !/int/i.test(array[Symbol.toStringTag])) {
      throw exception('The data argument must be an integer-type TypedArray', 'TypeMismatchError');
    }
    if (array.byteLength > MOST_RANDOM_BYTES)
      throw exception('The requested length exceeds 65,536 bytes', 'QuotaExceededError');
    return natives.randomize(array);
  }

  randomUUID() {
    return randomUUID();
  }
}

defineInterface(Crypto);
defineInterface(SubtleCrypto);

module.exports = { Crypto, SubtleCrypto, crypto: Object.create(Crypto.prototype), randomUUID };
