// @ts-check
'use strict';
// What is inside each `KeyObject` and `CryptoKey`. It stands alone so that `util` can tell them without loading `crypto`.

/**
 * A secret key has `bytes`. Any other has the `handle` that the natives take, and what they tell of it.
 * @typedef {object} Key
 * @property {'secret' | 'public' | 'private'} type
 * @property {Uint8Array} [bytes]
 * @property {object} [handle]
 * @property {string} [kind] `rsa`, `ec`, `ed25519` or `x25519`.
 * @property {string} [curve] Such as `P-256`.
 */

/** @type {WeakMap<object, Key>} */
const keyObjects = new WeakMap();
/** @type {WeakMap<object, { key: Key, algorithm: any, extractable: boolean, usages: string[] }>} */
const cryptoKeys = new WeakMap();

module.exports = {
  cryptoKeys,
  keyObjects,
  isCryptoKey: (/** @type {object} */ value) => cryptoKeys.has(value),
  isKeyObject: (/** @type {object} */ value) => keyObjects.has(value),
};
