'use strict';
// The body of a request or a response: https://fetch.spec.whatwg.org/#body-mixin

const { asBytes, isBinary, joinBytes } = require('host/encodings');
const { TextDecoder, TextEncoder } = require('web/encoding/text_codec');

const encode = (text) => new TextEncoder().encode(text);
// A body that is given and read whole needs no stream.
const streams = () => require('web/streams/readable_stream');

/** The bytes or the stream that a value stands for, and the content type that goes with it. */
function extract(value) {
  if (value.getReader && value instanceof streams().ReadableStream) {
    if (value.locked || streams().isDisturbed(value))
      throw new TypeError('Response body object should not be disturbed or locked');
    return [value];
  }
  if (isBinary(value)) return [asBytes(value).slice()];
  switch (value[Symbol.toStringTag]) {
    case 'URLSearchParams':
      return [encode(`${value}`), 'application/x-www-form-urlencoded;charset=UTF-8'];
    case 'FormData':
      return extract(require('web/fetch/form_data').toMultipart(value));
    case 'Blob':
    case 'File':
      return [require('web/blob/blob').bytesOf(value).slice(), value.type];
  }
  if (!value[Symbol.asyncIterator]) return [encode(`${value}`), 'text/plain;charset=UTF-8'];
  async function* chunks() {
    for await (const chunk of value) yield typeof chunk === 'string' ? encode(chunk) : chunk;
  }
  return [streams().ReadableStream.from(chunks())];
}

class Body {
  #content;
  // Whether its content has been taken away whole.
  #isSpent = false;

  /** `content` is bytes, a stream or `null`. */
  constructor(content) {
    this.#content = content;
  }

  /** The body for what a script gave. It fills in the content type of `headers`. */
  static from(value, headers) {
    const [content, type] = value === undefined || value === null ? [null] : extract(value);
    if (type && !headers.has('content-type')) headers.set('content-type', type);
    return new Body(content);
  }

  get isAbsent() {
    return this.#content === null;
  }

  get isStream() {
    return this.#content !== null && !(this.#content instanceof Uint8Array);
  }

  get isUsed() {
    return this.#isSpent || (this.isStream && streams().isDisturbed(this.#content));
  }

  get isUnusable() {
    return this.isUsed || (this.isStream && this.#content.locked);
  }

  get stream() {
    if (this.#content instanceof Uint8Array) {
      this.#content = streams().streamOf(this.#content);
      if (this.#isSpent) this.#content.getReader().cancel();
    }
    return this.#content;
  }

  clone() {
    if (!this.isStream) return new Body(this.#content?.slice() ?? null);
    const [mine, other] = this.#content.tee();
    this.#content = mine;
    return new Body(other);
  }

  /** A new body with the content of this one, which counts as used from then on. */
  transfer() {
    const body = new Body(this.#content);
    if (!this.isAbsent) {
      this.#content = new Uint8Array(0);
      this.#isSpent = true;
    }
    return body;
  }

  async readAll() {
    if (this.isUnusable) throw new TypeError('Body is unusable: Body has already been read');
    if (!this.isStream) return this.transfer().#content ?? new Uint8Array(0);
    const [reader, chunks] = [this.#content.getReader(), []];
    for (let step = await reader.read(); !step.done; step = await reader.read()) {
      if (!(step.value instanceof Uint8Array)) throw new TypeError('Received non-Uint8Array chunk');
      chunks.push(step.value);
    }
    return joinBytes(chunks);
  }
}

/** Gives a class the members that read its body, which `bodyOf` finds. */
function defineBodyMembers(Class, bodyOf) {
  const readText = async (owner) => new TextDecoder().decode(await bodyOf(owner).readAll());
  const members = {
    get body() {
      return bodyOf(this).stream;
    },
    get bodyUsed() {
      return bodyOf(this).isUsed;
    },
    async arrayBuffer() {
      return (await bodyOf(this).readAll()).buffer;
    },
    async blob() {
      const type = this.headers.get('content-type')?.replace(/; +/g, ';');
      return new (require('web/blob/blob').Blob)([await bodyOf(this).readAll()], { type });
    },
    bytes() {
      return bodyOf(this).readAll();
    },
    async formData() {
      const bytes = await bodyOf(this).readAll();
      return require('web/fetch/form_parser').parseForm(bytes, this.headers.get('content-type'));
    },
    async json() {
      return JSON.parse(await readText(this));
    },
    text() {
      return readText(this);
    },
    textStream() {
      const body = bodyOf(this);
      if (body.isUnusable) throw new TypeError('Body is unusable: Body has already been read');
      return require('web/streams/text_streams').decoded(body.stream ?? streams().streamOf(new Uint8Array(0)));
    },
  };
  Object.defineProperties(Class.prototype, Object.getOwnPropertyDescriptors(members));
}

module.exports = { Body, defineBodyMembers };
