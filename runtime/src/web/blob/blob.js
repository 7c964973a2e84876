'use strict';
// `Blob` and `File`: https://w3c.github.io/FileAPI/#blob-section

const { asBytes, isBinary, joinBytes } = require('host/encodings');
const { TextDecoder, TextEncoder } = require('web/encoding/text_codec');
const { invalidType, invalidValue, missingArguments } = require('host/validate');
const { defineInterface, defineSerializable, showFields } = require('web/webidl/interface');

let bytesOf;

/** A position for `slice`, which the web rounds to the nearest integer, and to the even one of two. */
function position(given) {
  if (given === undefined) return undefined;
  const rounded = Math.round(+given);
  return rounded - given === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

class Blob {
  #bytes;
  #type;

  static {
    bytesOf = (blob) => blob.#bytes;
    defineSerializable(Blob, 'web/blob/blob', {
      is: (blob) => #bytes in blob,
      pack: (blob) => ({ bytes: blob.#bytes, type: blob.#type }),
      unpack: ({ bytes, type }) => new Blob([bytes], { type }),
    });
  }

  constructor(sources = [], options = undefined) {
    if (typeof sources !== 'object' || !sources?.[Symbol.iterator]) throw invalidType('sources', 'a sequence', sources);
    const { endings = 'transparent' } = options ?? {};
    if (`${endings}` !== 'transparent' && `${endings}` !== 'native') throw invalidValue('options.endings', endings);
    const encode = (text) => new TextEncoder().encode(`${endings}` === 'native' ? text.replace(/\r\n?/g, '\n') : text);
    const toBytes = (part) => (part instanceof Blob ? part.#bytes : isBinary(part) ? asBytes(part) : encode(`${part}`));
    this.#bytes = joinBytes(Array.from(sources, toBytes));
    const type = `${options?.type ?? ''}`;
    this.#type = /^[ -~]*$/.test(type) ? type.toLowerCase() : '';
  }

  get size() {
    return this.#bytes.length;
  }

  get type() {
    return this.#type;
  }

  slice(start, end, type) {
    return new Blob([this.#bytes.subarray(position(start), position(end))], { type });
  }

  async arrayBuffer() {
    return this.#bytes.slice().buffer;
  }

  async bytes() {
    return this.#bytes.slice();
  }

  async text() {
    return new TextDecoder().decode(this.#bytes);
  }

  stream() {
    return require('web/streams/readable_stream').streamOf(this.#bytes.slice());
  }

  textStream() {
    return require('web/streams/text_streams').decoded(this.stream());
  }
}

class File extends Blob {
  #name;
  #lastModified;

  static {
    defineSerializable(File, 'web/blob/blob', {
      is: (file) => #name in file,
      pack: (file) => ({ bytes: bytesOf(file), name: file.#name, type: file.type, lastModified: file.#lastModified }),
      unpack: ({ bytes, name, ...options }) => new File([bytes], name, options),
    });
  }

  constructor(fileBits, fileName, options = undefined) {
    if (arguments.length < 2) throw missingArguments('fileBits', 'fileName');
    super(fileBits, options);
    this.#name = `${fileName}`.toWellFormed();
    const { lastModified = Date.now() } = options ?? {};
    this.#lastModified = +lastModified || 0;
  }

  get name() {
    return this.#name;
  }

  get lastModified() {
    return this.#lastModified;
  }
}

defineInterface(Blob);
defineInterface(File);
showFields(Blob, ({ size, type }) => ({ size, type }));
showFields(File, ({ size, type, name, lastModified }) => ({ size, type, name, lastModified }));

module.exports = { Blob, File, bytesOf };
