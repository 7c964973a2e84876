// @ts-check
'use strict';
// How `subtle` makes, imports and exports keys. The arguments have been converted already.

const { makeCryptoKey } = require('web/crypto/crypto');
const { fromJwk, keyFromHandle, partsOf, publicKeyOf, rsaDetails, secretKey, toJwk } = require('web/crypto/keys');
const primitives = require('web/crypto/primitives');
const { ALGORITHMS, exception, inBackground } = require('web/crypto/subtle_arguments');

const PUBLIC_USAGES = ['encrypt', 'verify', 'wrapKey'];
const AES_LENGTHS = [128, 192, 256];
/** @type {Record<string, number>} */
const BLOCK_BITS = { 'SHA-1': 512, 'SHA-256': 512, 'SHA-384': 1024, 'SHA-512': 1024 };

/** @param {string} message */
const dataError = (message) => exception('DataError', message);

/**
 * @param {string} name An algorithm's.
 * @param {string} [type] A key's.
 * @returns {string[]}
 */
function allowedUsages(name, type = 'secret') {
  /** @param {string} usage */
  const suits = (usage) => type === 'secret' || PUBLIC_USAGES.includes(usage) === (type === 'public');
  return ALGORITHMS[name].usages.filter(suits);
}

/**
 * @param {string} name
 * @param {string[]} usages
 * @param {string} [type]
 */
function checkUsages(name, usages, type) {
  const allowed = allowedUsages(name, type);
  if (usages.every((usage) => allowed.includes(usage))) return;
  throw exception('SyntaxError', `Unsupported key usage for ${name} key`);
}

/**
 * The `name` of the keys that an algorithm takes.
 * @param {CryptoOptions} algorithm
 */
function keyNameFor({ name, namedCurve }) {
  const { family } = ALGORITHMS[name];
  if (family === 'curve') return namedCurve ?? name;
  return family === 'RSA' ? family : 'secret';
}

/**
 * The bits of a new secret key, or null for as many as there are.
 * @param {CryptoOptions} algorithm
 */
function keyLength({ name, length, hash }) {
  if (ALGORITHMS[name].family === 'password') return null;
  if (name !== 'HMAC') {
    if (AES_LENGTHS.includes(length)) return length;
    throw exception('OperationError', 'AES key length must be 128, 192, or 256 bits');
  }
  if (length === 0) throw exception('OperationError', 'Zero-length key is not supported');
  if (length % 8) throw exception('NotSupportedError', 'Unsupported algorithm.length');
  if (length ?? BLOCK_BITS[hash.name]) return length ?? BLOCK_BITS[hash.name];
  throw exception('NotSupportedError', `A key for HMAC with ${hash.name} needs a length`);
}

/**
 * What a key tells as its `algorithm`.
 * @param {KeyRecord} key
 * @param {CryptoOptions} algorithm
 */
function describe(key, { name, hash, namedCurve, length }) {
  const { family } = ALGORITHMS[name];
  if (family === 'RSA') return { name, ...rsaDetails(key), hash };
  if (family === 'curve' || family === 'password') return namedCurve ? { name, namedCurve } : { name };
  const bits = key.material.length * 8;
  if (family === 'HMAC' && bits === 0) throw dataError('Zero-length key is not supported');
  if (family === 'HMAC' ? (length ?? bits) !== bits : !AES_LENGTHS.includes(bits))
    throw dataError('Invalid key length');
  return hash ? { name, length: bits, hash } : { name, length: bits };
}

/**
 * @param {KeyRecord} key
 * @param {CryptoOptions} algorithm
 * @param {boolean} extractable
 * @param {string[]} usages
 */
function adoptKey(key, algorithm, extractable, usages) {
  const { name } = algorithm;
  checkUsages(name, usages, key.type);
  if (key.name !== keyNameFor(algorithm)) {
    throw dataError(algorithm.namedCurve && key.name.startsWith('P-') ? 'Named curve mismatch' : 'Invalid key type');
  }
  if (extractable && ALGORITHMS[name].family === 'password') {
    throw exception('SyntaxError', `${name} keys are not extractable`);
  }
  const described = describe(key, algorithm);
  if (usages.length === 0 && key.type !== 'public') {
    throw exception('SyntaxError', `Usages cannot be empty when importing a ${key.type} key.`);
  }
  return makeCryptoKey({ key, algorithm: described, extractable, usages });
}

/**
 * @param {CryptoOptions} algorithm
 * @param {boolean} extractable
 * @param {string[]} usages
 */
async function generateKey(algorithm, extractable, usages) {
  const { name, modulusLength, publicExponent } = algorithm;
  const keyName = keyNameFor(algorithm);
  checkUsages(name, usages);
  /** @param {string} type */
  const usagesFor = (type) => allowedUsages(name, type).filter((usage) => usages.includes(usage));
  if (usagesFor(keyName === 'secret' ? 'secret' : 'private').length === 0) {
    throw exception('SyntaxError', 'Usages cannot be empty when creating a key.');
  }
  if (keyName === 'secret') {
    const bytes = primitives.randomize(new Uint8Array(keyLength(algorithm) / 8));
    return adoptKey(secretKey(bytes), algorithm, extractable, usages);
  }
  const exponent = publicExponent && Number(`0x0${publicExponent.toHex()}`);
  if (exponent >= 2 ** 32) {
    throw exception('OperationError', 'The publicExponent must be equivalent to an unsigned 32-bit value');
  }
  const key = keyFromHandle(await inBackground(primitives.generateKey, keyName, modulusLength, exponent));
  return {
    publicKey: adoptKey(publicKeyOf(key), algorithm, true, usagesFor('public')),
    privateKey: adoptKey(key, algorithm, extractable, usagesFor('private')),
  };
}

/**
 * The `alg` of a key's JWK, if it has one.
 * @param {CryptoOptions} algorithm
 */
function jwkAlgorithm({ name, hash, length }) {
  if (hash?.name.startsWith('SHA3')) return undefined;
  const alg = ALGORITHMS[name].jwk?.replace('#', hash?.name.slice(4) ?? length);
  return alg === 'RSA-OAEP-1' ? 'RSA-OAEP' : alg;
}

/**
 * @param {CryptoOptions} jwk
 * @param {CryptoOptions} algorithm
 * @param {boolean} extractable
 * @param {string[]} usages
 */
function readJwk(jwk, algorithm, extractable, usages) {
  const { name, namedCurve } = algorithm;
  const { use, key_ops: operations, ext, alg } = jwk;
  const key = decoded(() => fromJwk(jwk));
  if (key.name !== keyNameFor(algorithm)) {
    throw dataError(jwk.crv ? 'JWK "crv" does not match the requested algorithm' : 'Invalid JWK "kty" Parameter');
  }
  checkUsages(name, usages, key.type);
  if (usages.length > 0 && use !== undefined && use !== (allowedUsages(name).includes('sign') ? 'sig' : 'enc')) {
    throw dataError('Invalid JWK "use" Parameter');
  }
  if (operations !== undefined) {
    const listed = [...operations];
    if (new Set(listed).size < listed.length) throw dataError('Duplicate key operation');
    if (!usages.every((usage) => listed.includes(usage))) throw dataError('Key operations and usage mismatch');
  }
  if (ext !== undefined && !ext && extractable) throw dataError('JWK "ext" Parameter and extractable mismatch');
  const expected =
    name === 'ECDSA' ? `ES${namedCurve.slice(2).replace('521', '512')}` : jwkAlgorithm(describe(key, algorithm));
  if (alg !== undefined && expected !== undefined && alg !== expected && !(name === 'Ed25519' && alg === 'EdDSA')) {
    throw dataError('JWK "alg" does not match the requested algorithm');
  }
  return key;
}

/**
 * @param {() => KeyRecord} read
 * @returns {KeyRecord}
 */
function decoded(read) {
  try {
    return read();
  } catch (cause) {
    throw exception('DataError', 'Invalid keyData', cause);
  }
}

/**
 * @param {string} format
 * @param {any} data
 * @param {CryptoOptions} algorithm
 * @param {boolean} extractable
 * @param {string[]} usages
 */
function importKey(format, data, algorithm, extractable, usages) {
  const { family } = ALGORITHMS[algorithm.name];
  const keyName = keyNameFor(algorithm);
  let key;
  if (format === 'jwk' && family !== 'password') {
    key = readJwk(data, algorithm, extractable, usages);
  } else if (keyName === 'secret' && (format === 'raw' || format === 'raw-secret')) {
    key = secretKey(data);
  } else if (keyName !== 'secret' && (format === 'spki' || format === 'pkcs8')) {
    key = decoded(() => keyFromHandle(primitives.importDer(format, data)));
  } else if (family === 'curve' && (format === 'raw' || format === 'raw-public')) {
    key = decoded(() => keyFromHandle(primitives.importCurveKey(keyName, data)));
  } else {
    throw exception('NotSupportedError', `Unable to import ${algorithm.name} key using ${format} format`);
  }
  return adoptKey(key, algorithm, extractable, usages);
}

/**
 * @param {string} format
 * @param {CryptoKeyRecord} record
 */
function exportKey(format, { key, algorithm, extractable, usages }) {
  if (!extractable) throw exception('InvalidAccessError', 'key is not extractable');
  if (format === 'jwk') {
    const alg = jwkAlgorithm(algorithm);
    return { key_ops: [...usages], ext: true, ...(alg && { alg }), ...toJwk(key) };
  }
  if (key.type !== 'secret' && format === (key.type === 'public' ? 'spki' : 'pkcs8')) {
    return primitives.exportDer(key.material, format).buffer;
  }
  if (key.type !== 'private' && key.name !== 'RSA' && (format === 'raw' || format === `raw-${key.type}`)) {
    return partsOf(key)[0].slice().buffer;
  }
  throw exception('NotSupportedError', `Unable to export ${algorithm.name} ${key.type} key using ${format} format`);
}

/**
 * @param {CryptoKeyRecord} record
 * @param {string[]} usages
 */
function getPublicKey({ key, algorithm }, usages) {
  if (key.type === 'private') return adoptKey(publicKeyOf(key), algorithm, true, usages);
  throw exception(key.type === 'secret' ? 'NotSupportedError' : 'InvalidAccessError', 'key must be a private key');
}

module.exports = { adoptKey, exportKey, generateKey, getPublicKey, importKey, keyLength };
