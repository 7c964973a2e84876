// @ts-check
'use strict';
// What `Cipheriv` and `Decipheriv` do.

const { Buffer } = require('buffer');
const { TEXT_OR_VIEW, findEncoding, requireEncoding } = require('host/encodings');
const { lackingError } = require('host/lacking');
const { checkType, codedError, invalidType, invalidValue } = require('host/validate');
const { inEncoding, toBytes, toSecret } = require('node/crypto/arguments');
const primitives = require('web/crypto/primitives');

const TAG_LENGTHS = [4, 8, 12, 13, 14, 15, 16];
const LACKING = /^(?:id-)?(?:aes-?\d+-(?:ccm|cfb|ofb|ocb|xts|siv|wrap-pad|cbc-|gcm-)|aria|camellia|chacha20|des|sm4)/i;

/** @type {[string, number, number | undefined, number[]][]} Each with its block, its IV, and OpenSSL's numbers. */
const MODES = [
  ['cbc', 16, 16, [419, 423, 427]],
  ['ctr', 1, 16, [904, 905, 906]],
  ['ecb', 16, undefined, [418, 422, 426]],
  ['gcm', 1, 12, [895, 898, 901]],
  ['wrap', 8, 8, [788, 789, 790]],
];

/** @type {Map<string, CryptoOptions>} */
const CIPHERS = new Map();
for (const [mode, blockSize, ivLength, nids] of MODES) {
  for (const [at, bits] of [128, 192, 256].entries()) {
    const usual = mode === 'wrap' ? `aes${bits}-wrap` : `aes-${bits}-${mode}`;
    const name = mode === 'gcm' || mode === 'wrap' ? `id-aes${bits}-${mode}` : usual;
    const info = { mode, name, nid: nids[at], keyLength: bits / 8, blockSize, ivLength };
    for (const alias of [usual, name, mode === 'cbc' ? `aes${bits}` : name]) CIPHERS.set(alias, info);
  }
}

/** @type {(info: CryptoOptions, length: number) => boolean} */
const takesIv = ({ mode, ivLength = 0 }, length) =>
  mode === 'gcm' ? length > 0 && length <= 128 : length === ivLength;

/** @type {(which: string | number, options?: CryptoOptions) => object | undefined} */
function getCipherInfo(which, options = {}) {
  if (typeof which !== 'string' && typeof which !== 'number') {
    throw invalidType('nameOrNid', 'one of type string or number', which);
  }
  checkType(options, 'options', 'object');
  const info =
    typeof which === 'string'
      ? CIPHERS.get(which.toLowerCase())
      : [...CIPHERS.values()].find(({ nid }) => nid === which);
  const { keyLength = info?.keyLength, ivLength = info?.ivLength } = options;
  if (!info || keyLength !== info.keyLength || !takesIv(info, ivLength ?? 0)) return undefined;
  return { __proto__: null, ...info, ivLength };
}

/** @param {string} [operation] */
function invalidState(operation) {
  return codedError(
    Error,
    'ERR_CRYPTO_INVALID_STATE',
    `Invalid state${operation ? ` for operation ${operation}` : ''}`,
  );
}

/** @param {number} length */
function invalidTag(length) {
  return codedError(TypeError, 'ERR_CRYPTO_INVALID_AUTH_TAG', `Invalid authentication tag length: ${length}`);
}

class Cipheriv {
  /** @type {Function | undefined} It is gone once the cipher is finished. */
  #engine;
  #isAuthenticated;
  #tagLength;
  /** @type {Uint8Array | undefined} */
  #tag;
  /** @type {any} */
  #decoder;

  /**
   * @param {string} name
   * @param {unknown} key
   * @param {unknown} iv
   * @param {CryptoOptions} [options]
   */
  constructor(name, key, iv, options) {
    checkType(name, 'cipher', 'string');
    const secret = toSecret(key, 'key', options?.encoding);
    const start = toBytes(iv === null ? '' : iv, 'iv');
    const info = CIPHERS.get(name.toLowerCase());
    if (!info && LACKING.test(name)) throw lackingError(`the cipher ${name}`);
    if (!info) throw codedError(Error, 'ERR_CRYPTO_UNKNOWN_CIPHER', 'Unknown cipher');
    if (!takesIv(info, start.length))
      throw codedError(TypeError, 'ERR_CRYPTO_INVALID_IV', 'Invalid initialization vector');
    if (secret.length !== info.keyLength)
      throw codedError(RangeError, 'ERR_CRYPTO_INVALID_KEYLEN', 'Invalid key length');
    this.#isAuthenticated = info.mode === 'gcm';
    this.#tagLength = options?.authTagLength ?? 16;
    if (this.#tagLength >>> 0 !== this.#tagLength) throw invalidValue('options.authTagLength', this.#tagLength);
    if (this.#isAuthenticated && !TAG_LENGTHS.includes(this.#tagLength)) throw invalidTag(this.#tagLength);
    this.#engine = primitives.startCipher(info.mode, this instanceof Decipheriv, secret, start);
  }

  /**
   * @param {Uint8Array} bytes
   * @param {string | undefined} encoding
   * @param {'write' | 'end'} step
   */
  #output(bytes, encoding, step) {
    if (!encoding || encoding === 'buffer') return inEncoding(bytes);
    const usual = requireEncoding(encoding);
    this.#decoder ??= new (require('string_decoder').StringDecoder)(usual);
    if (this.#decoder.encoding !== usual) {
      throw invalidValue('outputEncoding', encoding, `cannot be changed from '${this.#decoder.encoding}'`);
    }
    return this.#decoder[step](inEncoding(bytes));
  }

  /** @type {(data: unknown, inputEncoding?: string, outputEncoding?: string) => any} */
  update(data, inputEncoding, outputEncoding) {
    if (typeof data !== 'string' && !ArrayBuffer.isView(data)) throw invalidType('data', TEXT_OR_VIEW, data);
    if (!this.#engine) throw new Error('Trying to add data in unsupported state');
    const bytes = typeof data === 'string' ? Buffer.from(data, findEncoding(inputEncoding)) : data;
    return this.#output(this.#engine('update', bytes), outputEncoding, 'write');
  }

  /** @param {string} [encoding] */
  final(encoding) {
    const engine = this.#engine;
    if (!engine) throw invalidState();
    this.#engine = undefined;
    const last = engine('finish', this.#tag ?? '');
    if (this.#isAuthenticated) this.#tag = last.subarray(0, this.#tagLength);
    return this.#output(this.#isAuthenticated ? new Uint8Array() : last, encoding, 'end');
  }

  /** @param {unknown} [isPadded] */
  setAutoPadding(isPadded) {
    if (!this.#engine) throw invalidState('setAutoPadding');
    this.#engine('pad', isPadded);
    return this;
  }

  /** @type {(data: unknown, options?: CryptoOptions) => unknown} */
  setAAD(data, options) {
    const bytes = toBytes(data, 'aadbuf', options?.encoding);
    if (!this.#engine || !this.#isAuthenticated) throw invalidState('setAAD');
    this.#engine('associate', bytes);
    return this;
  }

  getAuthTag() {
    if (!this.#tag) throw invalidState('getAuthTag');
    return Buffer.from(this.#tag);
  }

  /** @type {(tag: unknown, encoding?: string) => unknown} */
  setAuthTag(tag, encoding) {
    const bytes = toBytes(tag, 'buffer', encoding);
    if (!this.#engine || !this.#isAuthenticated || this.#tag) throw invalidState('setAuthTag');
    if (bytes.length !== this.#tagLength) throw invalidTag(bytes.length);
    this.#tag = Uint8Array.from(bytes);
    return this;
  }

  /** @type {(chunk: unknown, encoding: string, done: Function) => void} */
  _transform(chunk, encoding, done) {
    report(() => this.update(chunk, encoding), done);
  }

  /** @param {Function} done */
  _flush(done) {
    report(() => this.final(), done);
  }
}

class Decipheriv extends Cipheriv {}

/** @type {(step: () => unknown, done: Function) => void} */
function report(step, done) {
  let output;
  try {
    output = step();
  } catch (error) {
    done(error);
    return;
  }
  done(null, output);
}

module.exports = { Cipheriv, Decipheriv, getCipherInfo, getCiphers: () => [...CIPHERS.keys()].sort() };
