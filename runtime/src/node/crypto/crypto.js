// @ts-check
'use strict';
// The `crypto` module. Hashes and randomness are here; the file of anything else is loaded when that is first called.

const { Buffer } = require('buffer');
const { TEXT_OR_VIEW, asBytes, findEncoding, isBinary } = require('host/encodings');
const { defineLazily, forwardLazily } = require('host/lazy');
const { checkType, codedError, invalidType, invalidValue, outOfRange } = require('host/validate');
const { BINARY, findHash, inEncoding, toSecret } = require('node/crypto/arguments');
const { LazyTransform } = require('node/crypto/lazy_stream');

const MOST_BYTES = 2 ** 31 - 1;
const RANDOM_RANGE = 2 ** 48;

/** @typedef {(error: Error | null, result?: any) => void} Callback */

const web = () => require('web/crypto/crypto');

/** @type {(digester: Digester) => Function} */
let hasherOf;

/** What hashes and HMACs share. */
class Digester extends LazyTransform {
  #hasher;
  #isFinished = false;

  static {
    hasherOf = (digester) => {
      if (digester.#isFinished) throw codedError(Error, 'ERR_CRYPTO_HASH_FINALIZED', 'Digest already called');
      return digester.#hasher;
    };
  }

  /**
   * @param {Function} hasher
   * @param {unknown} options
   */
  constructor(hasher, options) {
    super(options);
    this.#hasher = hasher;
  }

  /**
   * @param {unknown} data
   * @param {string} [encoding]
   */
  update(data, encoding) {
    const hasher = hasherOf(this);
    if (typeof data !== 'string' && !ArrayBuffer.isView(data)) throw invalidType('data', TEXT_OR_VIEW, data);
    hasher('add', typeof data === 'string' && encoding && findEncoding(encoding) ? Buffer.from(data, encoding) : data);
    return this;
  }

  /** @param {string} [encoding] */
  digest(encoding) {
    const bytes = this.#isFinished && this instanceof Hmac ? Buffer.alloc(0) : Buffer.from(hasherOf(this)('result'));
    this.#isFinished = true;
    return inEncoding(bytes, encoding);
  }

  /** @type {(chunk: unknown, encoding: string, done: Callback) => void} */
  _transform(chunk, encoding, done) {
    this.update(chunk, encoding);
    done(null);
  }

  /** @param {Callback} done */
  _flush(done) {
    done(null, Buffer.from(this.#hasher('result')));
  }
}

class Hash extends Digester {
  /**
   * @param {string | Hash} algorithm
   * @param {CryptoOptions} [options]
   */
  constructor(algorithm, options) {
    const isCopy = typeof algorithm === 'object' && algorithm instanceof Hash;
    if (!isCopy) checkType(algorithm, 'algorithm', 'string');
    const hasher = isCopy ? hasherOf(algorithm)('copy') : natives.start(findHash(algorithm));
    if (!hasher) throw new Error('Digest method not supported');
    if (options?.outputLength !== undefined && options.outputLength !== hasher('result').byteLength) {
      throw codedError(Error, 'ERR_OSSL_EVP_NOT_XOF_OR_INVALID_LENGTH', 'The hash has a fixed outputLength');
    }
    super(hasher, options);
  }

  /** @param {CryptoOptions} [options] */
  copy(options) {
    return new Hash(this, options);
  }
}

class Hmac extends Digester {
  /**
   * @param {string} algorithm
   * @param {unknown} key
   * @param {CryptoOptions} [options]
   */
  constructor(algorithm, key, options) {
    checkType(algorithm, 'hmac', 'string');
    const hasher = natives.start(findHash(algorithm), toSecret(key, 'key', options?.encoding));
    if (!hasher) throw codedError(TypeError, 'ERR_CRYPTO_INVALID_DIGEST', `Invalid digest: ${algorithm}`);
    super(hasher, options);
  }
}

/**
 * @param {string} algorithm
 * @param {unknown} input
 * @param {string | CryptoOptions} options
 */
function hash(algorithm, input, options = 'hex') {
  const { outputEncoding = 'hex', outputLength } = typeof options === 'object' ? options : { outputEncoding: options };
  checkType(outputEncoding, 'outputEncoding', 'string');
  if (outputEncoding !== 'buffer' && !findEncoding(outputEncoding))
    throw invalidValue('outputEncoding', outputEncoding);
  return new Hash(algorithm, { outputLength }).update(input).digest(outputEncoding);
}

/**
 * Gives `result` at once, or to the callback if there is one.
 * @param {unknown} result
 * @param {Callback} [callback]
 * @returns {any}
 */
function deliver(result, callback) {
  if (callback === undefined) return result;
  checkType(callback, 'callback', 'function');
  require('timers').setImmediate(callback, null, result);
}

/** @type {(value: any, name: string, most: number) => number} */
function checkSize(value, name, most) {
  checkType(value, name, 'number');
  if (!(value >= 0 && value <= most)) throw outOfRange(name, `>= 0 && <= ${most}`, value);
  return Math.floor(value);
}

/** @type {(size: number, callback?: Callback) => any} */
function randomBytes(size, callback) {
  return deliver(natives.randomize(Buffer.alloc(checkSize(size, 'size', MOST_BYTES))), callback);
}

/** @type {(buf: any, offset?: unknown, size?: unknown) => unknown} */
function randomFillSync(buf, offset = 0, size = undefined) {
  if (!isBinary(buf)) throw invalidType('buf', 'an instance of ArrayBuffer or ArrayBufferView', buf);
  /** @param {unknown} count */
  const inBytes = (count) => (typeof count === 'number' ? count * (buf.BYTES_PER_ELEMENT ?? 1) : count);
  const start = checkSize(inBytes(offset), 'offset', buf.byteLength);
  const end = size === undefined ? buf.byteLength : start + checkSize(inBytes(size), 'size', MOST_BYTES);
  if (end > buf.byteLength) throw outOfRange('size + offset', `<= ${buf.byteLength}`, end);
  natives.randomize(asBytes(buf).subarray(start, end));
  return buf;
}

/** @type {(buf: unknown, ...rest: any[]) => void} */
function randomFill(buf, ...rest) {
  const callback = rest.pop();
  checkType(callback, 'callback', 'function');
  deliver(randomFillSync(buf, ...rest), callback);
}

/** @type {(min: any, max?: any, callback?: Callback) => any} */
function randomInt(min, max, callback) {
  if (max === undefined || typeof max === 'function') [min, max, callback] = [0, min, max];
  if (!Number.isSafeInteger(min)) throw invalidType('min', 'a safe integer', min);
  if (!Number.isSafeInteger(max)) throw invalidType('max', 'a safe integer', max);
  if (max <= min) throw outOfRange('max', `greater than the value of "min" (${min})`, max);
  const range = max - min;
  if (range >= RANDOM_RANGE) throw outOfRange(min === 0 ? 'max' : 'max - min', `<= ${RANDOM_RANGE - 1}`, range);
  // A draw from the last, partial run of `range` numbers would favour the small results.
  const fairLimit = RANDOM_RANGE - (RANDOM_RANGE % range);
  for (;;) {
    const draw = randomBytes(6).readUIntBE(0, 6);
    if (draw < fairLimit) return deliver(min + (draw % range), callback);
  }
}

function randomUUIDv7() {
  const bytes = randomBytes(16);
  bytes.writeUIntBE(Date.now(), 0, 6);
  return web().formatUUID(bytes, 7);
}

/** @type {(buf1: ArrayBufferView, buf2: ArrayBufferView) => boolean} */
function timingSafeEqual(buf1, buf2) {
  if (!isBinary(buf1)) throw invalidType('buf1', BINARY, buf1);
  if (!isBinary(buf2)) throw invalidType('buf2', BINARY, buf2);
  if (buf1.byteLength !== buf2.byteLength) {
    throw codedError(RangeError, 'ERR_CRYPTO_TIMING_SAFE_EQUAL_LENGTH', 'Input buffers must have the same byte length');
  }
  return natives.areEqual(buf1, buf2);
}

/**
 * Exports a class and its `create…` function. Each instance hands its calls to one of the class that `load` gives.
 * @param {string} name
 * @param {() => any} load
 * @param {string[]} methods
 * @param {number} [optionsAt] Where the constructor takes a stream's options. Without it, the class is no stream.
 */
function exportFacade(name, load, methods, optionsAt) {
  /** @type {any} */
  const Base = optionsAt === undefined ? Object : LazyTransform;
  class Facade extends Base {
    #inner;

    /** @param {unknown[]} values */
    constructor(...values) {
      super(optionsAt && values[optionsAt]);
      this.#inner = new (load()[name])(...values);
    }

    static {
      for (const method of methods) {
        /** @type {(this: Facade, ...values: unknown[]) => unknown} */
        Facade.prototype[method] = function (...values) {
          const result = this.#inner[method](...values);
          return result === this.#inner ? this : result;
        };
      }
    }
  }
  module.exports[name] = Object.defineProperty(Facade, 'name', { value: name });
  module.exports[`create${name}`] = (/** @type {unknown[]} */ ...values) => new Facade(...values);
  return Facade;
}

module.exports = /** @type {Record<string, any>} */ ({
  Hash,
  Hmac,
  /** @type {(algorithm: string, options?: CryptoOptions) => Hash} */
  createHash: (algorithm, options) => new Hash(algorithm, options),
  /** @type {(algorithm: string, key: unknown, options?: CryptoOptions) => Hmac} */
  createHmac: (algorithm, key, options) => new Hmac(algorithm, key, options),
  getFips: () => 0,
  getHashes: natives.algorithms,
  getRandomValues: (/** @type {unknown} */ array) => web().crypto.getRandomValues(array),
  hash,
  randomBytes,
  randomFill,
  randomFillSync,
  randomInt,
  randomUUID: () => web().randomUUID(),
  randomUUIDv7,
  timingSafeEqual,
});

for (const name of ['pseudoRandomBytes', 'prng', 'rng']) {
  Object.defineProperty(module.exports, name, { value: randomBytes, writable: true, configurable: true });
}

const agreement = () => require('node/crypto/agreement');
const cipher = () => require('node/crypto/cipher');
const signatures = () => require('node/crypto/signatures');
const CIPHER_METHODS = ['update', 'final', 'setAAD', 'setAutoPadding', '_transform', '_flush'];
const ECDH_METHODS = ['computeSecret', 'generateKeys', 'getPrivateKey', 'getPublicKey', 'setPrivateKey'];

exportFacade('Cipheriv', cipher, [...CIPHER_METHODS, 'getAuthTag'], 3);
exportFacade('Decipheriv', cipher, [...CIPHER_METHODS, 'setAuthTag'], 3);
exportFacade('Sign', signatures, ['update', 'sign', '_transform'], 1);
exportFacade('Verify', signatures, ['update', 'verify', '_transform'], 1);
forwardLazily(exportFacade('ECDH', agreement, ECDH_METHODS), agreement, ['convertKey']);

forwardLazily(module.exports, agreement, ['diffieHellman', 'getCurves']);
forwardLazily(module.exports, cipher, ['getCipherInfo', 'getCiphers']);
forwardLazily(module.exports, signatures, ['sign', 'verify']);
forwardLazily(module.exports, signatures, ['privateDecrypt', 'privateEncrypt', 'publicDecrypt', 'publicEncrypt']);
forwardLazily(module.exports, () => require('node/crypto/derivation'), [
  'hkdf',
  'hkdfSync',
  'pbkdf2',
  'pbkdf2Sync',
  'scrypt',
  'scryptSync',
]);
forwardLazily(module.exports, () => require('node/crypto/generation'), [
  'generateKey',
  'generateKeyPair',
  'generateKeyPairSync',
  'generateKeySync',
]);
forwardLazily(module.exports, () => require('node/crypto/key_formats'), [
  'createPrivateKey',
  'createPublicKey',
  'createSecretKey',
]);
defineLazily(module.exports, () => require('node/crypto/key_object'), ['KeyObject']);
defineLazily(module.exports, () => require('node/crypto/constants'), ['constants']);
defineLazily(module.exports, () => ({ webcrypto: web().crypto, subtle: web().crypto.subtle }), ['webcrypto', 'subtle']);

Object.defineProperty(module.exports.generateKeyPair, Symbol.for('nodejs.util.promisify.customArgs'), {
  value: ['publicKey', 'privateKey'],
});
