// @ts-check
'use strict';
// What is done with one half of a key pair: signing, verifying, and RSA's encryption.

const { TEXT_OR_VIEW, findEncoding } = require('host/encodings');
const { codedError, invalidType, invalidValue } = require('host/validate');
const { inEncoding, perform, toBytes, toHash } = require('node/crypto/arguments');
const { constants } = require('node/crypto/constants');
const { readKey } = require('node/crypto/key_formats');
const { isNistKey } = require('web/crypto/keys');
const primitives = require('web/crypto/primitives');

const { RSA_NO_PADDING, RSA_PKCS1_OAEP_PADDING, RSA_PKCS1_PADDING, RSA_PKCS1_PSS_PADDING, RSA_PSS_SALTLEN_DIGEST } =
  constants;

function badPadding() {
  return codedError(Error, 'ERR_OSSL_ILLEGAL_OR_UNSUPPORTED_PADDING_MODE', 'Illegal or unsupported padding mode');
}

/**
 * The scheme and the salt's length, as the primitive takes them.
 * @param {KeyRecord} key
 * @param {CryptoOptions} options
 * @param {string | undefined} hash
 */
function schemeFor(key, { padding = RSA_PKCS1_PADDING, saltLength, dsaEncoding = 'der' }, hash) {
  if (padding !== padding >> 0) throw invalidValue('options.padding', padding);
  if (saltLength !== undefined && saltLength !== saltLength >> 0) throw invalidValue('options.saltLength', saltLength);
  if (dsaEncoding !== 'der' && dsaEncoding !== 'ieee-p1363') throw invalidValue('options.dsaEncoding', dsaEncoding);
  if (key.name !== 'RSA') return [dsaEncoding === 'der' ? 'der' : 'fixed', undefined];
  if (padding === RSA_PKCS1_PADDING) return ['pkcs1', undefined];
  if (padding !== RSA_PKCS1_PSS_PADDING) throw badPadding();
  if (saltLength === RSA_PSS_SALTLEN_DIGEST) return ['pss', primitives.start(hash)('result').byteLength];
  return ['pss', saltLength >= 0 ? saltLength : undefined];
}

/** @param {unknown} key */
function checkKeyIsGiven(key) {
  if (!key) throw codedError(Error, 'ERR_CRYPTO_SIGN_KEY_REQUIRED', 'No key provided to sign');
}

/** What `Sign` and `Verify` do. */
class Signer {
  #hash;
  #hasher;

  /** @param {string} algorithm */
  constructor(algorithm) {
    this.#hash = toHash(algorithm, 'algorithm');
    this.#hasher = primitives.start(this.#hash);
  }

  #checkIsOpen() {
    if (!this.#hasher) throw codedError(Error, 'ERR_CRYPTO_INVALID_STATE', 'Not initialised');
  }

  /** @type {(data: unknown, encoding?: string) => unknown} */
  update(data, encoding) {
    if (typeof data !== 'string' && !ArrayBuffer.isView(data)) throw invalidType('data', TEXT_OR_VIEW, data);
    this.#checkIsOpen();
    this.#hasher('add', toBytes(data, 'data', findEncoding(encoding)));
    return this;
  }

  /** @type {(chunk: unknown, encoding: string, done: Function) => void} */
  _transform(chunk, encoding, done) {
    this.update(chunk, encoding);
    done();
  }

  /**
   * @param {KeyRecord} key
   * @param {CryptoOptions} options
   * @param {Uint8Array} [signature]
   */
  #finish(key, options, signature) {
    const scheme = schemeFor(key, options, this.#hash);
    this.#checkIsOpen();
    if (key.name !== 'RSA' && !isNistKey(key)) {
      throw codedError(Error, 'ERR_CRYPTO_UNSUPPORTED_OPERATION', 'Unsupported crypto operation');
    }
    const digest = this.#hasher('result');
    this.#hasher = undefined;
    return primitives.signOrVerify(undefined, key.material, this.#hash, digest, true, ...scheme, signature);
  }

  /** @type {(key: any, encoding?: string) => unknown} */
  sign(key, encoding) {
    checkKeyIsGiven(key);
    return inEncoding(this.#finish(readKey(key, 'private'), key), encoding);
  }

  /** @type {(key: any, signature: unknown, encoding?: string) => boolean} */
  verify(key, signature, encoding) {
    return this.#finish(readKey(key, 'public'), key, toBytes(signature, 'signature', encoding));
  }
}

/**
 * The arguments of the primitive, up to the signature.
 * @param {string | null | undefined} algorithm
 * @param {unknown} data
 * @param {KeyRecord} key
 * @param {CryptoOptions} options
 */
function signingArguments(algorithm, data, key, options) {
  const needsHash = key.name === 'RSA' || isNistKey(key);
  const named = algorithm ?? (needsHash ? 'sha256' : undefined);
  const hash = named === undefined ? named : toHash(named, 'algorithm');
  if (hash && !needsHash) throw codedError(Error, 'ERR_OSSL_INVALID_DIGEST', `${key.name} takes no digest`);
  if (options.context?.byteLength > 0)
    throw require('host/lacking').lackingError('the option "context" of a signature');
  return [key.material, hash, toBytes(data, 'data'), false, ...schemeFor(key, options, hash)];
}

/** @type {(algorithm: string | null, data: unknown, key: any, callback?: Function) => unknown} */
function sign(algorithm, data, key, callback) {
  checkKeyIsGiven(key);
  const values = signingArguments(algorithm, data, readKey(key, 'private'), key);
  return perform(callback, inEncoding, primitives.signOrVerify, ...values);
}

/** @type {(algorithm: string | null, data: unknown, key: any, signature: unknown, callback?: Function) => unknown} */
function verify(algorithm, data, key, signature, callback) {
  const values = signingArguments(algorithm, data, readKey(key, 'public'), key);
  return perform(callback, Boolean, primitives.signOrVerify, ...values, toBytes(signature, 'signature'));
}

/**
 * @param {'public' | 'private'} half
 * @param {Record<number, string>} paddings Those that it takes, with the primitive's names for them.
 * @param {number} usualPadding
 */
function rsaOperation(half, paddings, usualPadding) {
  return (/** @type {any} */ options, /** @type {unknown} */ data) => {
    const key = readKey(options, half);
    const { oaepHash = 'sha1', oaepLabel = '', encoding } = options;
    const padding = paddings[options.padding || usualPadding];
    if (!padding) throw badPadding();
    const oaep = [toHash(oaepHash, 'key.oaepHash'), toBytes(oaepLabel, 'key.oaepLabel', encoding)];
    const bytes = toBytes(data, 'buffer', encoding);
    return inEncoding(primitives.applyRsa(undefined, key.material, half === 'private', padding, bytes, ...oaep));
  };
}

const TO_OWNER = { [RSA_NO_PADDING]: 'none', [RSA_PKCS1_PADDING]: 'pkcs1', [RSA_PKCS1_OAEP_PADDING]: 'oaep' };
const FROM_OWNER = { [RSA_NO_PADDING]: 'none', [RSA_PKCS1_PADDING]: 'signature' };

module.exports = {
  Sign: Signer,
  Verify: Signer,
  privateDecrypt: rsaOperation('private', TO_OWNER, RSA_PKCS1_OAEP_PADDING),
  privateEncrypt: rsaOperation('private', FROM_OWNER, RSA_PKCS1_PADDING),
  publicDecrypt: rsaOperation('public', FROM_OWNER, RSA_PKCS1_PADDING),
  publicEncrypt: rsaOperation('public', TO_OWNER, RSA_PKCS1_OAEP_PADDING),
  sign,
  verify,
};
