// @ts-check
'use strict';
// What is inside each `KeyObject` and `CryptoKey`. It stands alone so that `util` can tell them without loading `crypto`.

/** @type {WeakMap<object, KeyRecord>} */
const keyObjects = new WeakMap();
/** @type {WeakMap<object, CryptoKeyRecord>} */
const cryptoKeys = new WeakMap();

module.exports = {
  cryptoKeys,
  keyObjects,
  isCryptoKey: (/** @type {object} */ value) => cryptoKeys.has(value),
  isKeyObject: (/** @type {object} */ value) => keyObjects.has(value),
};
