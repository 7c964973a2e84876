// @ts-check
'use strict';
// The global `crypto` and its classes: https://w3c.github.io/webcrypto/#crypto-interface

const { codedError } = require('host/validate');
const { cryptoKeys } = require('web/crypto/key_slots');
const { defineInterface, defineSerializable, invalidThis, showFields } = require('web/webidl/interface');

const MOST_RANDOM_BYTES = 65536;
// How many arguments each method of `subtle` needs.
const SUBTLE_METHODS = {
  encrypt: 3,
  decrypt: 3,
  sign: 3,
  verify: 4,
  digest: 2,
  generateKey: 3,
  deriveKey: 5,
  deriveBits: 2,
  importKey: 5,
  exportKey: 2,
  wrapKey: 4,
  unwrapKey: 7,
  getPublicKey: 2,
};

const illegalConstructor = () => codedError(TypeError, 'ERR_ILLEGAL_CONSTRUCTOR', 'Illegal constructor');

/**
 * @param {any} bytes Sixteen of them.
 * @param {number} version
 */
function formatUUID(bytes, version) {
  bytes[6] = (bytes[6] & 0x0f) | (version << 4);
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  const hex = bytes.toHex();
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-${hex.slice(12, 16)}-${hex.slice(16, 20)}-${hex.slice(20)}`;
}

const randomUUID = () => formatUUID(natives.randomize(new Uint8Array(16)), 4);

/** @type {WeakMap<object, { algorithm: object, usages: string[] }>} Copies, since a script can change what it is given. */
const shownParts = new WeakMap();

/** @param {object} key */
function recordOf(key) {
  const record = cryptoKeys.get(key);
  if (!record) throw invalidThis('CryptoKey');
  return record;
}

class CryptoKey {
  constructor() {
    throw illegalConstructor();
  }

  get type() {
    return recordOf(this).key.type;
  }

  get extractable() {
    return recordOf(this).extractable;
  }

  get algorithm() {
    return recordOf(this) && shownParts.get(this)?.algorithm;
  }

  get usages() {
    return recordOf(this) && shownParts.get(this)?.usages;
  }
}

/** @param {CryptoKeyRecord} record */
function makeCryptoKey(record) {
  const key = Object.create(CryptoKey.prototype);
  const algorithm = { ...record.algorithm };
  if (algorithm.hash) algorithm.hash = { ...algorithm.hash };
  if (algorithm.publicExponent) algorithm.publicExponent = algorithm.publicExponent.slice();
  cryptoKeys.set(key, record);
  shownParts.set(key, { algorithm, usages: [...record.usages] });
  return key;
}

class SubtleCrypto {
  constructor() {
    throw illegalConstructor();
  }
}

const subtle = Object.create(SubtleCrypto.prototype);

for (const [name, length] of Object.entries(SUBTLE_METHODS)) {
  const { [name]: method } = {
    async [name](/** @type {unknown[]} */ ...values) {
      if (values.length >= length) return require('web/crypto/subtle_operations').perform(name, values);
      const problem = `${length} arguments required, but only ${values.length} present.`;
      throw codedError(TypeError, 'ERR_MISSING_ARGS', `Failed to execute '${name}' on 'SubtleCrypto': ${problem}`);
    },
  };
  Object.assign(SubtleCrypto.prototype, { [name]: Object.defineProperty(method, 'length', { value: length }) });
}

class Crypto {
  constructor() {
    throw illegalConstructor();
  }

  get subtle() {
    return subtle;
  }

  /** @param {any} array */
  getRandomValues(array) {
    if (!ArrayBuffer.isView(array) || !/int/i.test(Reflect.get(array, Symbol.toStringTag))) {
      const { DOMException } = require('web/webidl/dom_exception');
      throw new DOMException('The data argument must be an integer-type TypedArray', 'TypeMismatchError');
    }
    if (array.byteLength > MOST_RANDOM_BYTES) {
      const { QuotaExceededError } = require('web/webidl/quota_exceeded_error');
      throw new QuotaExceededError('The requested length exceeds 65,536 bytes');
    }
    return natives.randomize(array);
  }

  randomUUID() {
    return randomUUID();
  }
}

for (const Class of [Crypto, CryptoKey, SubtleCrypto]) defineInterface(Class);
defineSerializable(CryptoKey, 'web/crypto/crypto', {
  is: (/** @type {object} */ key) => cryptoKeys.has(key),
  pack: (/** @type {object} */ key) => ({
    ...recordOf(key),
    key: require('web/crypto/keys').packKey(recordOf(key).key),
  }),
  unpack: (/** @type {CryptoKeyRecord} */ data) =>
    makeCryptoKey({ ...data, key: require('web/crypto/keys').unpackKey(data.key) }),
});
showFields(CryptoKey, (/** @type {CryptoKey} */ { type, extractable, algorithm, usages }) => {
  return { type, extractable, algorithm, usages };
});

const crypto = Object.create(Crypto.prototype);

module.exports = { Crypto, CryptoKey, SubtleCrypto, crypto, formatUUID, makeCryptoKey, randomUUID };
