// @ts-check
'use strict';
// Keys as `node:crypto` and `subtle` both hold them, and their JSON form: https://www.rfc-editor.org/rfc/rfc7518#section-6

const { asBytes } = require('host/encodings');
const { codedError } = require('host/validate');
const primitives = require('web/crypto/primitives');

const RSA_NUMBERS = ['n', 'e', 'd', 'p', 'q', 'dp', 'dq', 'qi'];
const UNCOMPRESSED = 4;

/** @param {{ name: string }} key */
const isNistKey = ({ name }) => name.startsWith('P-');

/**
 * @param {ArrayBufferLike | ArrayBufferView} data
 * @returns {KeyRecord}
 */
const secretKey = (data) => ({ type: 'secret', name: 'secret', material: asBytes(data).slice() });

/**
 * @param {object} handle
 * @returns {KeyRecord}
 */
function keyFromHandle(handle) {
  const [name, isPrivate] = primitives.describeKey(handle);
  return { type: isPrivate ? 'private' : 'public', name, material: handle };
}

/** @param {KeyRecord} key */
const publicKeyOf = (key) => (key.type === 'public' ? key : keyFromHandle(primitives.publicKeyOf(key.material)));

/**
 * @param {KeyRecord} key
 * @returns {Uint8Array[]} The bytes of a secret key, the numbers of an RSA key, or a point and any secret.
 */
const partsOf = (key) => (key.type === 'secret' ? [key.material] : primitives.keyParts(key.material));

/** @param {KeyRecord} key */
function rsaDetails(key) {
  const [modulus, publicExponent] = partsOf(publicKeyOf(key));
  return { modulusLength: modulus.length * 8 - (Math.clz32(modulus[0]) - 24), publicExponent };
}

/**
 * @param {KeyRecord} a
 * @param {KeyRecord} b
 */
function areSameKeys(a, b) {
  if (a.type !== b.type || a.name !== b.name) return false;
  const theirs = partsOf(b);
  return partsOf(a).every((part, at) => primitives.areEqual(part, theirs[at]));
}

/**
 * A key as data that can go to another thread.
 * @param {KeyRecord} key
 */
function packKey({ type, material }) {
  const structure = type === 'public' ? 'spki' : 'pkcs8';
  return type === 'secret' ? { bytes: material } : { structure, bytes: primitives.exportDer(material, structure) };
}

/** @param {{ structure?: string, bytes: Uint8Array }} packed */
function unpackKey({ structure, bytes }) {
  return structure ? keyFromHandle(primitives.importDer(structure, bytes)) : secretKey(bytes);
}

/** @param {any} bytes */
const encode = (bytes) => bytes.toBase64({ alphabet: 'base64url', omitPadding: true });

/** @param {KeyRecord} key */
function toJwk(key) {
  const parts = partsOf(key);
  if (key.type === 'secret') return { kty: 'oct', k: encode(parts[0]) };
  if (key.name === 'RSA') {
    return { kty: 'RSA', ...Object.fromEntries(parts.map((part, at) => [RSA_NUMBERS[at], encode(part)])) };
  }
  const [point, secret] = parts;
  const d = secret && { d: encode(secret) };
  if (!isNistKey(key)) return { kty: 'OKP', crv: key.name, x: encode(point), ...d };
  const middle = (point.length + 1) / 2;
  return { kty: 'EC', x: encode(point.subarray(1, middle)), y: encode(point.subarray(middle)), crv: key.name, ...d };
}

/**
 * Either alphabet will do, as it does for Node.
 * @param {string} text
 * @returns {Uint8Array}
 */
const decode = (text) => Reflect.get(Uint8Array, 'fromBase64')(text.replaceAll('-', '+').replaceAll('_', '/'));

/**
 * Some writers leave out the zeros that a coordinate starts with.
 * @param {CryptoOptions} jwk
 */
function pointOf({ crv, x, y }) {
  const size = Math.ceil(Number(crv.slice(2, 5)) / 8) || 0;
  const point = new Uint8Array(1 + 2 * size);
  for (const [at, digits] of [decode(x), decode(y)].entries()) {
    if (digits.length > size) return new Uint8Array();
    point.set(digits, 1 + (at + 1) * size - digits.length);
  }
  point[0] = UNCOMPRESSED;
  return point;
}

/** @param {CryptoOptions} jwk */
function fromJwk(jwk) {
  const { kty, crv, d } = jwk;
  /** @param {string} message */
  const invalid = (message) => codedError(TypeError, 'ERR_CRYPTO_INVALID_JWK', message);
  if (!['oct', 'RSA', 'EC', 'OKP'].includes(kty)) throw invalid(`${kty} is not a supported JWK key type`);
  let key;
  try {
    if (kty === 'oct') return secretKey(decode(jwk.k));
    if (kty === 'RSA') {
      const numbers = RSA_NUMBERS.slice(0, d === undefined ? 2 : 5).map((name) => decode(jwk[name]));
      return keyFromHandle(primitives.importRsaKey(...numbers));
    }
    const point = kty === 'EC' ? pointOf(jwk) : decode(jwk.x);
    key = keyFromHandle(primitives.importCurveKey(crv, point, d === undefined ? d : decode(d)));
  } catch (error) {
    if (/** @type {CryptoOptions} */ (error).code === 'ERR_NOT_IMPLEMENTED') throw error;
  }
  if (!key || isNistKey(key) !== (kty === 'EC')) throw invalid(`Invalid JWK ${kty} key`);
  return key;
}

module.exports = {
  areSameKeys,
  fromJwk,
  isNistKey,
  keyFromHandle,
  packKey,
  partsOf,
  publicKeyOf,
  rsaDetails,
  secretKey,
  toJwk,
  unpackKey,
};
