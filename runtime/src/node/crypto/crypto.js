'use strict';
// The `crypto` module: hashes and randomness.

const { Buffer } = require('buffer');
const { TEXT_OR_VIEW, asBytes, findEncoding, isBinary } = require('host/encodings');
const { checkType, codedError, invalidType, outOfRange } = require('host/validate');
const { crypto: webcrypto, randomUUID } = require('web/crypto/crypto');

const BINARY = 'an instance of ArrayBuffer, Buffer, TypedArray, or DataView';
const MOST_BYTES = 2 ** 31 - 1;
const RANDOM_RANGE = 2 ** 48;

const usualName = (name) =>
  name
    .toLowerCase()
    .replace(/^rsa-/, '')
    .replace(/^sha2?-/, 'sha')
    .replace('/', '-');
const inEncoding = (bytes, encoding) => (encoding && findEncoding(encoding) ? bytes.toString(encoding) : bytes);

/** What hashes and HMACs share. They are streams only once they are used as such, to spare loading `stream`. */
class Digester {
  #hasher;

  constructor(hasher) {
    this.#hasher = hasher;
  }

  static hasherOf(digester) {
    if (digester.#hasher === undefined) throw codedError(Error, 'ERR_CRYPTO_HASH_FINALIZED', 'Digest already called');
    return digester.#hasher;
  }

  update(data, encoding) {
    const hasher = Digester.hasherOf(this);
    if (typeof data !== 'string' && !ArrayBuffer.isView(data)) throw invalidType('data', TEXT_OR_VIEW, data);
    hasher('add', typeof data === 'string' && encoding && findEncoding(encoding) ? Buffer.from(data, encoding) : data);
    return this;
  }

  digest(encoding) {
    const bytes = Buffer.from(Digester.hasherOf(this)('result'));
    this.#hasher = undefined;
    return inEncoding(bytes, encoding);
  }

  _transform(chunk, encoding, done) {
    this.update(chunk, encoding);
    done();
  }

  _flush(done) {
    done(null, this.#hasher && Buffer.from(this.#hasher('result')));
  }
}

for (const name of ['on', 'once', 'addListener', 'pipe', 'write', 'end', 'read', 'setEncoding', Symbol.asyncIterator]) {
  Digester.prototype[name] = function (...args) {
    const { Transform } = require('stream');
    Object.setPrototypeOf(Digester.prototype, Transform.prototype);
    if (!this._readableState) Transform.call(this);
    return Transform.prototype[name].apply(this, args);
  };
}

class Hash extends Digester {
  copy() {
    return new Hash(Digester.hasherOf(this)('copy'));
  }
}

class Hmac extends Digester {}

function createHash(algorithm) {
  checkType(algorithm, 'algorithm', 'string');
  const hasher = natives.start(algorithm) ?? natives.start(usualName(algorithm));
  if (!hasher) throw new Error('Digest method not supported');
  return new Hash(hasher);
}

function createHmac(algorithm, key, options) {
  checkType(algorithm, 'hmac', 'string');
  if (typeof key !== 'string' && !isBinary(key)) throw invalidType('key', `of type string or ${BINARY}`, key);
  const hasher = natives.start(
    usualName(algorithm),
    typeof key === 'string' ? Buffer.from(key, options?.encoding) : key,
  );
  if (!hasher) throw codedError(TypeError, 'ERR_CRYPTO_INVALID_DIGEST', `Invalid digest: ${algorithm}`);
  return new Hmac(hasher);
}

/** Gives `result` at once, or to the callback if there is one. */
function deliver(result, callback) {
  if (callback === undefined) return result;
  checkType(callback, 'callback', 'function');
  require('timers').setImmediate(callback, null, result);
}

function checkSize(value, name, most) {
  checkType(value, name, 'number');
  if (!(value >= 0 && value <= most)) throw outOfRange(name, `>= 0 && <= ${most}`, value);
  return Math.floor(value);
}

function randomBytes(size, callback) {
  return deliver(natives.randomize(Buffer.alloc(checkSize(size, 'size', MOST_BYTES))), callback);
}

function randomFillSync(buf, offset = 0, size = undefined) {
  if (!isBinary(buf)) throw invalidType('buf', 'an instance of ArrayBuffer or ArrayBufferView', buf);
  const inBytes = (count) => (typeof count === 'number' ? count * (buf.BYTES_PER_ELEMENT ?? 1) : count);
  const start = checkSize(inBytes(offset), 'offset', buf.byteLength);
  const end = size === undefined ? buf.byteLength : start + checkSize(inBytes(size), 'size', MOST_BYTES);
  if (end > buf.byteLength) throw outOfRange('size + offset', `<= ${buf.byteLength}`, end);
  natives.randomize(asBytes(buf).subarray(start, end));
  return buf;
}

function randomFill(buf, ...rest) {
  const callback = rest.pop();
  checkType(callback, 'callback', 'function');
  deliver(randomFillSync(buf, ...rest), callback);
}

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

function timingSafeEqual(buf1, buf2) {
  if (!isBinary(buf1)) throw invalidType('buf1', BINARY, buf1);
  if (!isBinary(buf2)) throw invalidType('buf2', BINARY, buf2);
  if (buf1.byteLength !== buf2.byteLength) {
    throw codedError(RangeError, 'ERR_CRYPTO_TIMING_SAFE_EQUAL_LENGTH', 'Input buffers must have the same byte length');
  }
  return natives.areEqual(buf1, buf2);
}

module.exports = {
  Hash,
  Hmac,
  createHash,
  createHmac,
  getHashes: natives.algorithms,
  getRandomValues: (array) => webcrypto.getRandomValues(array),
  hash: (algorithm, input, encoding = 'hex') => createHash(algorithm).update(input).digest(encoding),
  randomBytes,
  randomFill,
  randomFillSync,
  randomInt,
  randomUUID,
  subtle: webcrypto.subtle,
  timingSafeEqual,
  webcrypto,
};
