// @ts-check
'use strict';
// The forms in which `crypto` takes and gives bytes, secrets and the names of hashes.

const { Buffer } = require('buffer');
const { asBytes, findEncoding, isBinary } = require('host/encodings');
const { checkType, codedError, invalidType } = require('host/validate');

const BINARY = 'an instance of ArrayBuffer, Buffer, TypedArray, or DataView';
const BINARY_OR_KEY = 'an instance of ArrayBuffer, Buffer, TypedArray, DataView, KeyObject, or CryptoKey';
const HASHES = new Set(require('web/crypto/primitives').algorithms());
const LACKING_HASHES = /^(?:blake2[bs]|md5-sha1|ripemd|rmd160|shake|sm3)/;

/**
 * The name that the primitives have for a hash, such as `sha256` for `RSA-SHA256`, if they have it.
 * @param {string} name
 */
function findHash(name) {
  if (HASHES.has(name)) return name;
  const usual = name
    .toLowerCase()
    .replace(/^(?:rsa-|ssl3-|ecdsa-with-|id-rsassa-pkcs1-v1_5-with-)|withrsa(?:encryption)?$/, '')
    .replace(/^sha2?-/, 'sha')
    .replace('/', '-');
  if (LACKING_HASHES.test(usual)) throw require('host/lacking').lackingError(`the hash ${name}`);
  return HASHES.has(usual) ? usual : undefined;
}

/**
 * @param {string} value
 * @param {string} name
 */
function toHash(value, name) {
  checkType(value, name, 'string');
  const hash = findHash(value);
  if (hash === undefined) throw codedError(TypeError, 'ERR_CRYPTO_INVALID_DIGEST', `Invalid digest: ${value}`);
  return hash;
}

/**
 * @param {unknown} value
 * @param {string} name
 * @param {string} [encoding]
 * @returns {Uint8Array}
 */
function toBytes(value, name, encoding) {
  if (typeof value === 'string') return Buffer.from(value, encoding === 'buffer' ? undefined : encoding);
  if (!isBinary(value)) throw invalidType(name, `of type string or ${BINARY}`, value);
  return asBytes(value);
}

/**
 * What is inside a `KeyObject` or a `CryptoKey`.
 * @param {unknown} value
 * @returns {KeyRecord | undefined}
 */
function findKey(value) {
  const { cryptoKeys, keyObjects } = require('web/crypto/key_slots');
  return keyObjects.get(value) ?? cryptoKeys.get(value)?.key;
}

/**
 * @param {KeyRecord} key
 * @param {string} expected
 */
function wrongKeyType({ type }, expected) {
  const message = `Invalid key object type ${type}, expected ${expected}.`;
  return codedError(TypeError, 'ERR_CRYPTO_INVALID_KEY_OBJECT_TYPE', message);
}

/** @type {typeof toBytes} It also takes a secret key. */
function toSecret(value, name, encoding) {
  if (typeof value === 'string' || isBinary(value)) return toBytes(value, name, encoding);
  const key = findKey(value);
  if (!key) throw invalidType(name, `of type string or ${BINARY_OR_KEY}`, value);
  if (key.type !== 'secret') throw wrongKeyType(key, 'secret');
  return key.material;
}

/**
 * A buffer over the memory of `bytes`, or their text.
 * @param {Uint8Array} bytes
 * @param {string} [encoding]
 */
function inEncoding(bytes, encoding) {
  const buffer = bytes instanceof Buffer ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return encoding && findEncoding(encoding) ? buffer.toString(encoding) : buffer;
}

/**
 * Runs a primitive on the thread pool if there is a callback, and else at once.
 * @param {Function | undefined} callback
 * @param {(result: any) => unknown} convert
 * @param {Function} primitive
 * @param {unknown[]} values
 */
function perform(callback, convert, primitive, ...values) {
  if (callback === undefined) return convert(primitive(undefined, ...values));
  checkType(callback, 'callback', 'function');
  /** @type {(error: Error | null, result: unknown) => void} */
  const finish = (error, result) => (error ? callback(error) : callback(null, convert(result)));
  return primitive(finish, ...values);
}

module.exports = {
  BINARY,
  BINARY_OR_KEY,
  findHash,
  findKey,
  inEncoding,
  perform,
  toBytes,
  toHash,
  toSecret,
  wrongKeyType,
};
