// @ts-check
'use strict';
// The methods of `subtle`: https://w3c.github.io/webcrypto/#subtlecrypto-interface

const { joinBytes } = require('host/encodings');
const { codedError } = require('host/validate');
const { forwardLazily } = require('host/lazy');
const primitives = require('web/crypto/primitives');
const { HASHES, exception, inBackground, toAlgorithm, ...conversions } = require('web/crypto/subtle_arguments');

const { toBytes, toCount, toFormat, toKey, toUsages } = conversions;
const BLOCK = 16;
const NOTHING = new Uint8Array();
const TAG_LENGTHS = [32, 64, 96, 104, 112, 120, 128];
const WRAPPING_IV = new Uint8Array(8).fill(0xa6);
const ORDINALS = ['1st', '2nd', '3rd', '4th', '5th', '6th', '7th'];

/** @type {Record<string, Function>} A digest needs none of these. */
const keys = {};
forwardLazily(keys, () => require('web/crypto/subtle_keys'), [
  'exportKey',
  'generateKey',
  'getPublicKey',
  'importKey',
  'keyLength',
]);

/** @param {string} message */
const operationError = (message) => exception('OperationError', message);
/** @param {string} message */
const accessError = (message) => exception('InvalidAccessError', message);

/**
 * @param {CryptoOptions} algorithm
 * @param {CryptoKeyRecord} record
 * @param {string} usage
 */
function checkAccess(algorithm, record, usage) {
  if (record.algorithm.name !== algorithm.name) throw accessError('Key algorithm mismatch');
  if (!record.usages.includes(usage)) throw accessError(`Unable to use this key to ${usage}`);
}

/**
 * Only the last `length` bits of the counter count, so it may come round to zero in the middle of the data.
 * @param {CryptoOptions} algorithm
 * @param {Uint8Array} data
 * @param {(data: Uint8Array, counter: Uint8Array) => Promise<Uint8Array>} run
 */
async function applyCounter({ counter, length }, data, run) {
  if (counter.length !== BLOCK) throw operationError('algorithm.counter must contain exactly 16 bytes');
  if (length < 1 || length > 128) throw operationError('AES-CTR algorithm.length must be between 1 and 128');
  if (data.length > BLOCK * 2 ** length) throw operationError('The counter is too short for this much data');
  const start = BigInt(`0x${counter.toHex()}`);
  const used = BigInt.asUintN(length, start);
  const turn = BLOCK * Number((1n << BigInt(length)) - used);
  if (data.length <= turn) return run(data, counter);
  const zeroed = Reflect.get(Uint8Array, 'fromHex')((start - used).toString(16).padStart(2 * BLOCK, '0'));
  return joinBytes(await Promise.all([run(data.subarray(0, turn), counter), run(data.subarray(turn), zeroed)]));
}

/**
 * @param {string} usage
 * @param {CryptoOptions} algorithm
 * @param {CryptoKeyRecord} record
 * @param {Uint8Array} data
 * @returns {Promise<Uint8Array>}
 */
async function applyCipher(usage, algorithm, record, data) {
  checkAccess(algorithm, record, usage);
  const { name, iv, label, additionalData = NOTHING, tagLength = 128 } = algorithm;
  const { material } = record.key;
  const decrypts = usage === 'decrypt' || usage === 'unwrapKey';
  /** @type {(mode: string, data: Uint8Array, iv: Uint8Array) => Promise<Uint8Array>} */
  const run = (mode, input, start) =>
    inBackground(primitives.runCipher, input, additionalData, tagLength / 8, mode, decrypts, material, start);
  switch (name) {
    case 'RSA-OAEP':
      return inBackground(
        primitives.applyRsa,
        material,
        decrypts,
        'oaep',
        data,
        HASHES[record.algorithm.hash.name],
        label,
      );
    case 'AES-CTR':
      return applyCounter(algorithm, data, (part, counter) => run('ctr', part, counter));
    case 'AES-CBC':
      if (iv.length !== BLOCK) throw operationError('algorithm.iv must contain exactly 16 bytes');
      return run('cbc', data, iv);
    case 'AES-GCM':
      if (!TAG_LENGTHS.includes(tagLength)) throw operationError(`${tagLength} is not a valid AES-GCM tag length`);
      if (iv.length < 12) throw operationError('algorithm.iv must contain at least 12 bytes');
      return run('gcm', data, iv);
    default:
      return run('wrap', data, WRAPPING_IV);
  }
}

/**
 * @param {CryptoOptions} algorithm
 * @param {CryptoKeyRecord} record
 * @param {Uint8Array} data
 * @param {Uint8Array} [signature] With one, it verifies.
 */
async function signOrVerify(algorithm, record, data, signature) {
  checkAccess(algorithm, record, signature ? 'verify' : 'sign');
  const { name, saltLength } = algorithm;
  const { material } = record.key;
  const hash = HASHES[(algorithm.hash ?? record.algorithm.hash)?.name];
  if (name !== 'HMAC') {
    const scheme = name === 'RSA-PSS' ? 'pss' : 'fixed';
    return inBackground(primitives.signOrVerify, material, hash, data, false, scheme, saltLength, signature);
  }
  const expected = signature?.slice();
  const mac = await inBackground(primitives.digest, hash, data, material);
  return expected ? primitives.areEqual(mac, expected) : mac;
}

/**
 * @param {CryptoOptions} algorithm
 * @param {CryptoKeyRecord} record
 * @param {number | null} length
 */
async function agree({ name, public: other }, record, length) {
  if (other.key.type !== 'public') throw accessError('algorithm.public must be a public key');
  if (other.algorithm.name !== name) throw accessError('Key algorithm mismatch');
  if (other.key.name !== record.key.name) throw accessError('Named curve mismatch');
  const shared = await inBackground(primitives.agree, record.key.material, other.key.material);
  if (length === null) return shared;
  if (length > shared.length * 8) throw operationError('derived bit length is too small');
  const bytes = shared.slice(0, Math.ceil(length / 8));
  if (length % 8) bytes[bytes.length - 1] &= 0xff00 >> (length % 8);
  return bytes;
}

/**
 * @param {string} usage
 * @param {CryptoOptions} algorithm
 * @param {CryptoKeyRecord} record
 * @param {number | null} length
 */
async function derive(usage, algorithm, record, length) {
  checkAccess(algorithm, record, usage);
  if (algorithm.public) return agree(algorithm, record, length);
  const { name, hash, salt, info, iterations } = algorithm;
  if (length === null) throw operationError('length cannot be null');
  if (length % 8) throw operationError('length must be a multiple of 8');
  if (iterations === 0) throw operationError('iterations cannot be zero');
  const primitive = name === 'HKDF' ? primitives.hkdf : primitives.pbkdf2;
  return inBackground(primitive, record.key.material, salt, length / 8, HASHES[hash.name], info ?? iterations);
}

/** @param {string[]} purposes */
const algorithmFor =
  (...purposes) =>
  (/** @type {unknown} */ value) =>
    toAlgorithm(value, purposes);

/** @type {(value: unknown, place: string) => number | null} */
const toLength = (value, place) => (value === undefined || value === null ? null : toCount(value, place));

/** @type {(value: unknown, place: string, format: unknown) => unknown} */
function toKeyData(value, place, format) {
  if (`${format}` !== 'jwk') return toBytes(value, place);
  if (Object(value) === value) return value;
  throw codedError(TypeError, 'ERR_INVALID_ARG_TYPE', `${place} cannot be converted to a dictionary`);
}

/** @param {Uint8Array} bytes */
function parseJwk(bytes) {
  const { TextDecoder } = require('web/encoding/text_codec');
  try {
    return Object(JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes)));
  } catch (cause) {
    throw exception('DataError', 'Invalid wrapped JWK key', cause);
  }
}

/**
 * @param {object} jwk
 * @param {number} multiple Spaces make the length a multiple of this.
 */
function writeJwk(jwk, multiple) {
  const text = JSON.stringify(jwk);
  return Uint8Array.from(text.padEnd(Math.ceil(text.length / multiple) * multiple), (letter) => letter.charCodeAt(0));
}

const NEW_KEY = [algorithmFor('import'), Boolean, toUsages];

/** @type {Record<string, [Function[], (...values: any[]) => any]>} The conversions of a method's arguments, and its steps. */
const METHODS = {
  encrypt: [[algorithmFor('encrypt'), toKey, toBytes], applyCipher.bind(null, 'encrypt')],
  decrypt: [[algorithmFor('encrypt'), toKey, toBytes], applyCipher.bind(null, 'decrypt')],
  sign: [[algorithmFor('sign'), toKey, toBytes], signOrVerify],
  verify: [
    [algorithmFor('sign'), toKey, toBytes, toBytes],
    (algorithm, key, signature, data) => signOrVerify(algorithm, key, data, signature),
  ],
  digest: [[algorithmFor('digest'), toBytes], ({ name }, data) => inBackground(primitives.digest, HASHES[name], data)],
  generateKey: [[algorithmFor('generate'), Boolean, toUsages], (...values) => keys.generateKey(...values)],
  deriveBits: [[algorithmFor('derive'), toKey, toLength], derive.bind(null, 'deriveBits')],
  deriveKey: [
    [algorithmFor('derive'), toKey, algorithmFor('measure'), Boolean, toUsages],
    async (algorithm, key, target, ...rest) => {
      return keys.importKey('raw', await derive('deriveKey', algorithm, key, keys.keyLength(target)), target, ...rest);
    },
  ],
  importKey: [[toFormat, toKeyData, ...NEW_KEY], (...values) => keys.importKey(...values)],
  exportKey: [[toFormat, toKey], (format, key) => keys.exportKey(format, key)],
  getPublicKey: [[toKey, toUsages], (key, usages) => keys.getPublicKey(key, usages)],
  wrapKey: [
    [toFormat, toKey, toKey, algorithmFor('wrap', 'encrypt')],
    (format, key, wrapper, algorithm) => {
      const exported = keys.exportKey(format, key);
      const data =
        format === 'jwk' ? writeJwk(exported, algorithm.name === 'AES-KW' ? 8 : 1) : new Uint8Array(exported);
      return applyCipher('wrapKey', algorithm, wrapper, data);
    },
  ],
  unwrapKey: [
    [toFormat, toBytes, toKey, algorithmFor('wrap', 'encrypt'), ...NEW_KEY],
    async (format, wrapped, wrapper, algorithm, ...rest) => {
      const data = await applyCipher('unwrapKey', algorithm, wrapper, wrapped);
      return keys.importKey(format, format === 'jwk' ? parseJwk(data) : data, ...rest);
    },
  ],
};

/**
 * @param {string} name
 * @param {unknown[]} values
 */
exports.perform = async (name, values) => {
  const [converters, steps] = METHODS[name];
  /** @param {number} at */
  const place = (at) => `Failed to execute '${name}' on 'SubtleCrypto': ${ORDINALS[at]} argument`;
  const result = await steps(...converters.map((convert, at) => convert(values[at], place(at), values[0])));
  return result instanceof Uint8Array ? result.buffer : result;
};
