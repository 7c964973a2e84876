'use strict';
// `TextEncoder` and `TextDecoder`: https://encoding.spec.whatwg.org/#api

const { isBinary } = require('host/encodings');
const { checkType, codedError, invalidType } = require('host/validate');
const { defineInterface } = require('web/webidl/interface');

class TextEncoder {
  get encoding() {
    return 'utf-8';
  }

  encode(input = '') {
    return natives.encode(input);
  }

  encodeInto(src, dest) {
    checkType(src, 'src', 'string');
    if (!(dest instanceof Uint8Array)) throw invalidType('dest', 'an instance of Uint8Array', dest);
    const [read, written] = natives.encodeInto(src, dest);
    return { read, written };
  }

  [Symbol.for('nodejs.util.inspect.custom')]() {
    return { encoding: this.encoding };
  }
}

class TextDecoder {
  #encoding;
  #fatal;
  #ignoreBOM;
  #decode;

  constructor(label = 'utf-8', options = null) {
    if (options !== null) checkType(options, 'options', 'object');
    this.#encoding = natives.nameOf(`${label}`);
    if (this.#encoding === undefined) {
      throw codedError(RangeError, 'ERR_ENCODING_NOT_SUPPORTED', `The "${label}" encoding is not supported`);
    }
    this.#fatal = Boolean(options?.fatal);
    this.#ignoreBOM = Boolean(options?.ignoreBOM);
    this.#decode = natives.decoder(this.#encoding, this.#fatal, this.#ignoreBOM);
  }

  get encoding() {
    return this.#encoding;
  }

  get fatal() {
    return this.#fatal;
  }

  get ignoreBOM() {
    return this.#ignoreBOM;
  }

  decode(input = new Uint8Array(0), options = null) {
    if (!isBinary(input)) {
      const message = 'The "input" argument must be an instance of SharedArrayBuffer, ArrayBuffer or ArrayBufferView.';
      throw codedError(TypeError, 'ERR_INVALID_ARG_TYPE', message);
    }
    if (options !== null) checkType(options, 'options', 'object');
    const text = this.#decode(input, !options?.stream);
    if (text !== undefined) return text;
    const message = `The encoded data was not valid for encoding ${this.#encoding}`;
    throw codedError(TypeError, 'ERR_ENCODING_INVALID_ENCODED_DATA', message);
  }

  [Symbol.for('nodejs.util.inspect.custom')]() {
    return { encoding: this.encoding, fatal: this.fatal, ignoreBOM: this.ignoreBOM };
  }
}

defineInterface(TextEncoder);
defineInterface(TextDecoder);

module.exports = { TextDecoder, TextEncoder };
