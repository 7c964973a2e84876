// @ts-check
'use strict';
// `generateKey` and `generateKeyPair`.

const { lackingError } = require('host/lacking');
const { checkInteger, checkOneOf, checkType, invalidValue } = require('host/validate');
const { perform } = require('node/crypto/arguments');
const { writerFor } = require('node/crypto/key_formats');
const { makeKeyObject, toCurve } = require('node/crypto/key_object');
const { keyFromHandle, publicKeyOf, secretKey } = require('web/crypto/keys');
const primitives = require('web/crypto/primitives');

const MOST_UINT32 = 2 ** 32 - 1;
const LACKING_TYPES = /^(?:rsa-pss|dsa|dh|ed448|x448|ml-dsa-.*|ml-kem-.*|slh-dsa-.*)$/;

/** @param {string} type */
const unknownType = (type) => invalidValue('type', type, 'must be a supported key type');

/** @type {(type: string, options: CryptoOptions) => object} */
function generateKeySync(type, options) {
  checkType(type, 'type', 'string');
  checkType(options, 'options', 'object');
  const { length } = options;
  if (type === 'hmac') checkInteger(length, 'options.length', 8, 2 ** 31 - 1);
  else if (type === 'aes') checkOneOf(length, 'options.length', [128, 192, 256]);
  else throw unknownType(type);
  return makeKeyObject(secretKey(primitives.randomize(new Uint8Array(length >> 3))));
}

/** @type {(type: string, options: CryptoOptions, callback: Function) => void} */
function generateKey(type, options, callback) {
  checkType(callback, 'callback', 'function');
  require('timers').setImmediate(callback, null, generateKeySync(type, options));
}

/**
 * The arguments of the primitive.
 * @param {string} type
 * @param {CryptoOptions} options
 * @returns {[string, ...number[]]}
 */
function parametersFor(type, { modulusLength, publicExponent, namedCurve, paramEncoding }) {
  if (type === 'ed25519') return ['Ed25519'];
  if (type === 'x25519') return ['X25519'];
  if (type === 'rsa') {
    checkInteger(modulusLength, 'options.modulusLength', 0, MOST_UINT32);
    return ['RSA', modulusLength, checkInteger(publicExponent ?? 0x10001, 'options.publicExponent', 0, MOST_UINT32)];
  }
  if (type !== 'ec') throw LACKING_TYPES.test(type) ? lackingError(`keys of the type ${type}`) : unknownType(type);
  checkType(namedCurve, 'options.namedCurve', 'string');
  if (paramEncoding === 'explicit') throw lackingError('the paramEncoding "explicit"');
  if ((paramEncoding ?? 'named') !== 'named') throw invalidValue('options.paramEncoding', paramEncoding);
  return [toCurve(namedCurve)];
}

/** @type {(type: string, options?: CryptoOptions, callback?: Function) => unknown} */
function generatePair(type, options = {}, callback = undefined) {
  checkType(type, 'type', 'string');
  checkType(options, 'options', 'object');
  const parameters = parametersFor(type, options);
  const [writePublic, writePrivate] = ['public', 'private'].map((half) => {
    const path = `options.${half}KeyEncoding`;
    const encoding = options[`${half}KeyEncoding`];
    if (encoding === undefined || encoding === null) return makeKeyObject;
    if (typeof encoding !== 'object') throw invalidValue(path, encoding);
    return writerFor({ type: half, name: parameters[0] }, encoding, path);
  });
  /** @param {object} handle */
  const write = (handle) => {
    const key = keyFromHandle(handle);
    return { publicKey: writePublic(publicKeyOf(key)), privateKey: writePrivate(key) };
  };
  /** @type {(error: Error | null, pair?: CryptoOptions) => void} */
  const finish = (error, pair) => callback?.(error, pair?.publicKey, pair?.privateKey);
  return perform(callback && finish, write, primitives.generateKey, ...parameters);
}

/** @type {(type: string, options: any, callback?: Function) => void} */
function generateKeyPair(type, options, callback) {
  if (typeof options === 'function') [options, callback] = [undefined, options];
  checkType(callback, 'callback', 'function');
  generatePair(type, options, callback);
}

/** @type {(type: string, options?: CryptoOptions) => unknown} */
const generateKeyPairSync = (type, options) => generatePair(type, options);

module.exports = { generateKey, generateKeyPair, generateKeyPairSync, generateKeySync };
