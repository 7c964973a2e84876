// @ts-check
'use strict';
// `TextEncoderStream` and `TextDecoderStream`: https://encoding.spec.whatwg.org/#interface-textdecoderstream

const { invalidType } = require('host/validate');
const { TextDecoder, TextEncoder } = require('web/encoding/text_codec');
const { TransformStream } = require('web/streams/transform_stream');
const { defineInterface, showFields } = require('web/webidl/interface');

/**
 * A stream of what `convert` makes of each chunk, and then `finish`, unless that is empty.
 * @type {(convert: (chunk: any) => any, finish: () => any) => any}
 */
function converting(convert, finish) {
  /** @type {(controller: any, result: { length: number }) => void} */
  const send = (controller, result) => void (result.length > 0 && controller.enqueue(result));
  return new TransformStream({
    transform: (/** @type {unknown} */ chunk, /** @type {unknown} */ controller) => send(controller, convert(chunk)),
    flush: (/** @type {unknown} */ controller) => send(controller, finish()),
  });
}

class TextEncoderStream {
  #encoder = new TextEncoder();
  /** The first half of a surrogate pair, with which the last chunk ended. */
  #held = '';
  #stream = converting(
    (chunk) => {
      const text = `${this.#held}${chunk}`;
      const isSplit = (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800;
      this.#held = isSplit ? text.slice(-1) : '';
      return this.#encoder.encode(isSplit ? text.slice(0, -1) : text);
    },
    () => this.#encoder.encode(this.#held),
  );

  get encoding() {
    return this.#encoder.encoding;
  }

  get readable() {
    return this.#stream.readable;
  }

  get writable() {
    return this.#stream.writable;
  }
}

class TextDecoderStream {
  #decoder;
  #stream;

  /**
   * @param {string} label
   * @param {object} options
   */
  constructor(label = 'utf-8', options = {}) {
    const decoder = new TextDecoder(label, options);
    /** @param {unknown} chunk */
    function decode(chunk) {
      if (chunk === undefined) throw invalidType('chunk', 'an instance of ArrayBuffer or ArrayBufferView', chunk);
      return decoder.decode(chunk, { stream: true });
    }
    this.#decoder = decoder;
    this.#stream = converting(decode, () => decoder.decode());
  }

  get encoding() {
    return this.#decoder.encoding;
  }

  get fatal() {
    return this.#decoder.fatal;
  }

  get ignoreBOM() {
    return this.#decoder.ignoreBOM;
  }

  get readable() {
    return this.#stream.readable;
  }

  get writable() {
    return this.#stream.writable;
  }
}

for (const Class of [TextEncoderStream, TextDecoderStream]) {
  defineInterface(Class);
  const names = Object.keys(Class.prototype);
  showFields(Class, (/** @type {any} */ stream) => Object.fromEntries(names.map((name) => [name, stream[name]])));
}

/** A stream of bytes as one of text. @param {any} stream */
const decoded = (stream) => stream.pipeThrough(new TextDecoderStream());

module.exports = { TextDecoderStream, TextEncoderStream, decoded };
