// @ts-check
'use strict';
// Agreeing on a secret: what `ECDH` does, and `diffieHellman`.

const { checkType, codedError } = require('host/validate');
const { inEncoding, perform, toBytes } = require('node/crypto/arguments');
const { formatPoint, readKey } = require('node/crypto/key_formats');
const { CURVE_NAMES, asymmetricTypeOf, toCurve } = require('node/crypto/key_object');
const primitives = require('web/crypto/primitives');

/** @type {(curve: string, point: unknown, encoding?: string) => object} */
function importPoint(curve, point, encoding) {
  const bytes = toBytes(point, 'key', encoding);
  const isHybrid = bytes[0] === (6 | (bytes.at(-1) & 1));
  return primitives.importCurveKey(curve, isHybrid ? Uint8Array.of(4, ...bytes.subarray(1)) : bytes);
}

/** @type {(handle: object, encoding?: string, form?: string) => unknown} */
const writePoint = (handle, encoding, form) => inEncoding(formatPoint(primitives.keyParts(handle)[0], form), encoding);

class ECDH {
  #curve;
  /** @type {object | undefined} */
  #handle;

  /** @param {string} curve */
  constructor(curve) {
    checkType(curve, 'curve', 'string');
    this.#curve = toCurve(curve);
  }

  /** @param {string} half */
  #key(half) {
    if (!this.#handle) throw codedError(Error, 'ERR_CRYPTO_OPERATION_FAILED', `Failed to get ECDH ${half} key`);
    return this.#handle;
  }

  /** @type {(encoding?: string, form?: string) => unknown} */
  generateKeys(encoding, form) {
    this.#handle = primitives.generateKey(undefined, this.#curve);
    return this.getPublicKey(encoding, form);
  }

  /** @type {(encoding?: string, form?: string) => unknown} */
  getPublicKey(encoding, form) {
    return writePoint(this.#key('public'), encoding, form);
  }

  /** @param {string} [encoding] */
  getPrivateKey(encoding) {
    const secret = primitives.keyParts(this.#key('private'))[1];
    return inEncoding(secret.subarray(secret.findIndex(Boolean)), encoding);
  }

  /** @type {(key: unknown, encoding?: string) => unknown} */
  setPrivateKey(key, encoding) {
    this.#handle = primitives.importCurveKey(this.#curve, undefined, toBytes(key, 'key', encoding));
    return this;
  }

  /** @type {(point: unknown, inputEncoding?: string, outputEncoding?: string) => unknown} */
  computeSecret(point, inputEncoding, outputEncoding) {
    const other = importPoint(this.#curve, point, inputEncoding);
    return inEncoding(primitives.agree(undefined, this.#key('private'), other), outputEncoding);
  }
}

/** @type {(point: unknown, curve: string, inputEncoding?: string, outputEncoding?: string, form?: string) => unknown} */
function convertKey(point, curve, inputEncoding, outputEncoding, form) {
  checkType(curve, 'curve', 'string');
  return writePoint(importPoint(toCurve(curve), point, inputEncoding), outputEncoding, form);
}

/** @type {(options: CryptoOptions, callback?: Function) => unknown} */
function diffieHellman(options, callback) {
  checkType(options, 'options', 'object');
  const keys = [readKey(options.privateKey, 'private'), readKey(options.publicKey, 'public')];
  const [ours, theirs] = keys.map(asymmetricTypeOf);
  if (ours !== theirs || (ours !== 'ec' && ours !== 'x25519')) {
    const message = `Incompatible key types for Diffie-Hellman: ${ours} and ${theirs}`;
    throw codedError(Error, 'ERR_CRYPTO_INCOMPATIBLE_KEY', message);
  }
  return perform(callback, inEncoding, primitives.agree, ...keys.map((key) => key.material));
}

module.exports = { ECDH, convertKey, diffieHellman, getCurves: () => Object.values(CURVE_NAMES) };
