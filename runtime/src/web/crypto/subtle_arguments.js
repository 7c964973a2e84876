// @ts-check
'use strict';
// The algorithms of `subtle`, and how the arguments of its methods are converted.

const { asBytes, isBinary } = require('host/encodings');
const { lackingError } = require('host/lacking');
const { codedError } = require('host/validate');
const { cryptoKeys } = require('web/crypto/key_slots');

/** @type {Record<string, string>} Each with its name among the primitives. */
const HASHES = {
  'SHA-1': 'sha1',
  'SHA-256': 'sha256',
  'SHA-384': 'sha384',
  'SHA-512': 'sha512',
  'SHA3-256': 'sha3-256',
  'SHA3-384': 'sha3-384',
  'SHA3-512': 'sha3-512',
};

const USAGES = ['encrypt', 'decrypt', 'sign', 'verify', 'deriveKey', 'deriveBits', 'wrapKey', 'unwrapKey'];
const FORMATS = ['raw', 'raw-secret', 'raw-public', 'raw-seed', 'pkcs8', 'spki', 'jwk'];
const SIGNING = ['sign', 'verify'];
const WRAPPING = ['wrapKey', 'unwrapKey'];
const ENCRYPTING = ['encrypt', 'decrypt', ...WRAPPING];
const DERIVING = ['deriveKey', 'deriveBits'];

// The parameters that each purpose takes. A `?` marks one that may be left out.
const RSA = { generate: 'modulusLength publicExponent hash', import: 'hash' };
const NIST = { generate: 'namedCurve', import: 'namedCurve' };
const AES = { generate: 'length', import: '', measure: 'length' };
const HMAC = { generate: 'hash length?', import: 'hash length?', measure: 'hash length?' };

/** @type {Record<string, CryptoOptions>} `jwk` is the `alg` of a JWK, where `#` stands for a number of bits. */
const ALGORITHMS = {
  'RSASSA-PKCS1-v1_5': { ...RSA, family: 'RSA', usages: SIGNING, sign: '', jwk: 'RS#' },
  'RSA-PSS': { ...RSA, family: 'RSA', usages: SIGNING, sign: 'saltLength', jwk: 'PS#' },
  'RSA-OAEP': { ...RSA, family: 'RSA', usages: ENCRYPTING, encrypt: 'label?', jwk: 'RSA-OAEP-#' },
  ECDSA: { ...NIST, family: 'curve', usages: SIGNING, sign: 'hash' },
  ECDH: { ...NIST, family: 'curve', usages: DERIVING, derive: 'public' },
  Ed25519: { generate: '', import: '', family: 'curve', usages: SIGNING, sign: '', jwk: 'Ed25519' },
  X25519: { generate: '', import: '', family: 'curve', usages: DERIVING, derive: 'public' },
  'AES-CTR': { ...AES, family: 'AES', usages: ENCRYPTING, encrypt: 'counter length', jwk: 'A#CTR' },
  'AES-CBC': { ...AES, family: 'AES', usages: ENCRYPTING, encrypt: 'iv', jwk: 'A#CBC' },
  'AES-GCM': { ...AES, family: 'AES', usages: ENCRYPTING, encrypt: 'iv additionalData? tagLength?', jwk: 'A#GCM' },
  'AES-KW': { ...AES, family: 'AES', usages: WRAPPING, wrap: '', jwk: 'A#KW' },
  HMAC: { ...HMAC, family: 'HMAC', usages: SIGNING, sign: '', jwk: 'HS#' },
  HKDF: { import: '', measure: '', family: 'password', usages: DERIVING, derive: 'hash salt info' },
  PBKDF2: { import: '', measure: '', family: 'password', usages: DERIVING, derive: 'hash salt iterations' },
  ...Object.fromEntries(Object.keys(HASHES).map((name) => [name, { digest: '' }])),
};

const NAMES = new Map(Object.keys(ALGORITHMS).map((name) => [name.toUpperCase(), name]));
// Node has these too.
const LACKING = /^(?:Ed448|X448|AES-OCB|ChaCha20-Poly1305|Argon2(?:d|i|id)|(?:cSHAKE|KMAC|ML-DSA-|ML-KEM-)\d+)$/i;

/**
 * @param {string} name
 * @param {string} message
 * @param {unknown} [cause]
 */
function exception(name, message, cause) {
  const { DOMException } = require('web/webidl/dom_exception');
  return new DOMException(message, cause === undefined ? name : { name, cause });
}

/**
 * @param {string} code
 * @param {string} message
 */
const refusal = (code, message) => codedError(TypeError, `ERR_${code}`, message);

/** @typedef {(value: any, place: string) => any} Conversion `place` starts the message of an error. */

/** @type {Conversion} */
function toBytes(value, place) {
  if (isBinary(value)) return asBytes(value);
  throw refusal('INVALID_ARG_TYPE', `${place} is not instance of ArrayBuffer, Buffer, TypedArray, or DataView.`);
}

/** @type {Conversion} */
function toKey(value, place) {
  if (cryptoKeys.has(value)) return cryptoKeys.get(value);
  throw refusal('INVALID_ARG_TYPE', `${place} is not of type CryptoKey.`);
}

/** @type {Conversion} */
function toCount(value, place) {
  const count = Math.trunc(+value);
  if (count >= 0 && count < 2 ** 32) return count;
  throw refusal('OUT_OF_RANGE', `${place} is outside the expected range of 0 to 4294967295.`);
}

/** @type {Conversion} */
function toFormat(value, place) {
  if (FORMATS.includes(`${value}`)) return `${value}`;
  throw refusal('INVALID_ARG_VALUE', `${place} '${value}' is not a valid enum value of type KeyFormat.`);
}

/** @type {Conversion} */
function toUsages(value, place) {
  if (typeof value !== 'object' || !value?.[Symbol.iterator]) {
    throw refusal('INVALID_ARG_TYPE', `${place} cannot be converted to sequence.`);
  }
  const given = Array.from(value, String);
  const wrong = given.find((usage) => !USAGES.includes(usage));
  if (wrong === undefined) return USAGES.filter((usage) => given.includes(usage));
  throw refusal('INVALID_ARG_VALUE', `${place} '${wrong}' is not a valid enum value of type KeyUsage.`);
}

/** @type {Conversion} */
function toCurve(value) {
  if (['P-256', 'P-384', 'P-521'].includes(`${value}`)) return `${value}`;
  throw exception('NotSupportedError', 'Unrecognized namedCurve');
}

/** @type {Record<string, Conversion>} The others are bytes. */
const PARAMETERS = {
  hash: (value) => toAlgorithm(value, ['digest']),
  iterations: toCount,
  length: toCount,
  modulusLength: toCount,
  namedCurve: toCurve,
  public: toKey,
  saltLength: toCount,
  tagLength: toCount,
};

/**
 * https://w3c.github.io/webcrypto/#algorithm-normalization-normalize-an-algorithm
 * @param {any} value
 * @param {string[]} purposes The first that the algorithm has is taken.
 */
function toAlgorithm(value, purposes) {
  const given = Object(value) === value ? value : { name: value };
  /** @param {string} key */
  const missing = (key) => refusal('MISSING_OPTION', `Failed to normalize algorithm: '${key}' is required.`);
  const written = given.name;
  if (written === undefined && given === value) throw missing('name');
  const name = NAMES.get(`${written}`.toUpperCase()) ?? '';
  const parameters = purposes.map((purpose) => ALGORITHMS[name]?.[purpose]).find((list) => list !== undefined);
  if (parameters === undefined) {
    const cause = LACKING.test(written) ? lackingError(`the algorithm ${written}`) : undefined;
    throw exception('NotSupportedError', cause?.message ?? 'Unrecognized algorithm name', cause);
  }
  /** @type {CryptoOptions} */
  const algorithm = { name };
  for (const [, key, mark] of parameters.matchAll(/(\w+)(\??)/g)) {
    const member = given[key];
    if (member === undefined && !mark) throw missing(key);
    if (member === undefined) continue;
    algorithm[key] = (PARAMETERS[key] ?? toBytes)(member, `Failed to normalize algorithm: '${key}'`);
  }
  return algorithm;
}

/**
 * Runs a primitive on the thread pool.
 * @param {Function} primitive
 * @param {unknown[]} values
 * @returns {Promise<any>}
 */
async function inBackground(primitive, ...values) {
  try {
    return await new Promise((resolve, reject) => {
      primitive(
        (/** @type {Error} */ error, /** @type {unknown} */ result) => (error ? reject(error) : resolve(result)),
        ...values,
      );
    });
  } catch (cause) {
    throw exception('OperationError', 'The operation failed for an operation-specific reason', cause);
  }
}

module.exports = {
  ALGORITHMS,
  HASHES,
  exception,
  inBackground,
  toAlgorithm,
  toBytes,
  toCount,
  toFormat,
  toKey,
  toUsages,
};
