// @ts-check
'use strict';
// `KeyObject` and its subclasses.

const { checkType, codedError, invalidType } = require('host/validate');
const { cryptoKeys, keyObjects } = require('web/crypto/key_slots');
const { defineSerializable, invalidThis } = require('web/webidl/interface');

/** @type {Record<string, string>} The names that OpenSSL has for the curves. */
const CURVE_NAMES = { 'P-256': 'prime256v1', 'P-384': 'secp384r1', 'P-521': 'secp521r1' };

/** @param {object} object */
function keyOf(object) {
  const key = keyObjects.get(object);
  if (!key) throw invalidThis('KeyObject');
  return key;
}

/** @param {KeyRecord} key */
const asymmetricTypeOf = ({ name }) => (name in CURVE_NAMES ? 'ec' : name.toLowerCase());

class KeyObject {
  /**
   * @param {string} _type
   * @param {unknown} handle
   */
  constructor(_type, handle) {
    throw invalidType('handle', 'of type object', handle);
  }

  /** @param {object} key */
  static from(key) {
    if (!cryptoKeys.has(key)) throw invalidType('key', 'an instance of CryptoKey', key);
    return makeKeyObject(cryptoKeys.get(key).key);
  }

  get type() {
    return keyOf(this).type;
  }

  /** @param {object} other */
  equals(other) {
    if (!keyObjects.has(other)) throw invalidType('otherKeyObject', 'an instance of KeyObject', other);
    return require('web/crypto/keys').areSameKeys(keyOf(this), keyOf(other));
  }

  /** @param {CryptoOptions} [options] */
  export(options) {
    const key = keyOf(this);
    if (options !== undefined || key.type !== 'secret') checkType(options, 'options', 'object');
    return require('node/crypto/key_formats').writerFor(key, options ?? {}, 'options')(key);
  }

  /**
   * @param {unknown} algorithm
   * @param {unknown} extractable
   * @param {unknown} usages
   */
  toCryptoKey(algorithm, extractable, usages) {
    const { toAlgorithm, toUsages } = require('web/crypto/subtle_arguments');
    const values = [toAlgorithm(algorithm, ['import']), Boolean(extractable), toUsages(usages, 'keyUsages')];
    return require('web/crypto/subtle_keys').adoptKey(keyOf(this), ...values);
  }
}

class SecretKeyObject extends KeyObject {
  get symmetricKeySize() {
    return keyOf(this).material.length;
  }
}

class AsymmetricKeyObject extends KeyObject {
  get asymmetricKeyType() {
    return asymmetricTypeOf(keyOf(this));
  }

  get asymmetricKeyDetails() {
    const key = keyOf(this);
    if (key.name !== 'RSA') return key.name in CURVE_NAMES ? { namedCurve: CURVE_NAMES[key.name] } : {};
    const { modulusLength, publicExponent } = require('web/crypto/keys').rsaDetails(key);
    return { modulusLength, publicExponent: BigInt(`0x${publicExponent.toHex()}`) };
  }
}

class PublicKeyObject extends AsymmetricKeyObject {}
class PrivateKeyObject extends AsymmetricKeyObject {}

const CLASSES = { secret: SecretKeyObject, public: PublicKeyObject, private: PrivateKeyObject };

/** @param {KeyRecord} key */
function makeKeyObject(key) {
  const object = Object.create(CLASSES[key.type].prototype);
  keyObjects.set(object, key);
  return object;
}

/**
 * The name that the primitives have for a curve.
 * @param {string} name
 */
function toCurve(name) {
  const curve = Object.keys(CURVE_NAMES).find((nist) => name === nist || name === CURVE_NAMES[nist]);
  if (curve !== undefined) return curve;
  if (/^(?:sec[pt]|prime|brainpool|c2[pt]nb|wap-|[BKP]-)\w+$/.test(name)) {
    throw require('host/lacking').lackingError(`the curve ${name}`);
  }
  throw codedError(TypeError, 'ERR_CRYPTO_INVALID_CURVE', 'Invalid EC curve name');
}

Object.defineProperty(KeyObject.prototype, Symbol.toStringTag, { value: 'KeyObject', configurable: true });
defineSerializable(KeyObject, 'node/crypto/key_object', {
  is: (/** @type {object} */ key) => keyObjects.has(key),
  pack: (/** @type {object} */ key) => require('web/crypto/keys').packKey(keyOf(key)),
  unpack: (/** @type {object} */ data) => makeKeyObject(require('web/crypto/keys').unpackKey(data)),
});

module.exports = { CURVE_NAMES, KeyObject, asymmetricTypeOf, makeKeyObject, toCurve };
