// @ts-check
'use strict';
// Reading and writing keys as PEM, DER, JWK and raw bytes.

const { Buffer } = require('buffer');
const { isBinary, joinBytes } = require('host/encodings');
const { lackingError } = require('host/lacking');
const { checkOneOf, checkType, codedError, invalidType, invalidValue } = require('host/validate');
const { BINARY, BINARY_OR_KEY, findKey, inEncoding, toBytes, wrongKeyType } = require('node/crypto/arguments');
const { makeKeyObject, toCurve } = require('node/crypto/key_object');
const { fromJwk, isNistKey, keyFromHandle, partsOf, publicKeyOf, secretKey, toJwk } = require('web/crypto/keys');
const primitives = require('web/crypto/primitives');

/** @type {Record<string, Record<string, string>>} The label in PEM of each structure of each type of key. */
const LABELS = {
  public: { spki: 'PUBLIC KEY', pkcs1: 'RSA PUBLIC KEY', certificate: 'CERTIFICATE' },
  private: { pkcs8: 'PRIVATE KEY', pkcs1: 'RSA PRIVATE KEY', sec1: 'EC PRIVATE KEY' },
};
const ENCRYPTED_LABEL = 'ENCRYPTED PRIVATE KEY';
const PEM_BLOCK = /-----BEGIN ([A-Z\d ]+)-----\s*(?:Proc-Type:.*\s+DEK-Info: *([\w-]+),(\w+))?([^-]*)-----END \1-----/g;

/** @type {(code: string, message: string) => Error} */
const failure = (code, message) => Object.assign(new Error(message), { code });
const unreadable = () => failure('ERR_OSSL_UNSUPPORTED', 'error:1E08010C:DECODER routines::unsupported');

/** @type {(encoding: string, problem: string) => Error} */
function incompatible(encoding, problem) {
  return codedError(Error, 'ERR_CRYPTO_INCOMPATIBLE_KEY_OPTIONS', `The selected key encoding ${encoding} ${problem}.`);
}

/** @param {string} name */
function cipherKeyLength(name) {
  const info = require('node/crypto/cipher').getCipherInfo(name);
  if (info?.mode !== 'cbc') throw lackingError(`the cipher ${name} for private keys`);
  return info.keyLength;
}

/**
 * The encryption that a PEM header names. Its key is a chain of MD5 digests of the passphrase and a salt.
 * @param {'encrypt' | 'decrypt'} direction
 * @param {{ keyLength: number, iv: Uint8Array, passphrase: Uint8Array }} parameters
 * @param {Uint8Array} data
 */
function applyPemCipher(direction, { keyLength, iv, passphrase }, data) {
  /** @param {Uint8Array[]} before */
  const link = (...before) =>
    primitives.digest(undefined, 'md5', joinBytes([...before, passphrase, iv.subarray(0, 8)]));
  const first = link();
  const key = joinBytes([first, link(first)]).subarray(0, keyLength);
  return primitives.runCipher(undefined, data, '', 0, 'cbc', direction === 'decrypt', key, iv);
}

/**
 * @param {string} text
 * @param {Uint8Array | undefined} passphrase
 * @param {string[]} types Those that will do, the best first.
 */
function readPem(text, passphrase, types) {
  const blocks = [...text.matchAll(PEM_BLOCK)];
  for (const type of types) {
    for (const [, label, cipher, iv, body] of blocks) {
      const isEncrypted = type === 'private' && label === ENCRYPTED_LABEL;
      const structure = isEncrypted ? 'pkcs8' : Object.keys(LABELS[type]).find((name) => LABELS[type][name] === label);
      if (structure === undefined) continue;
      let der = Buffer.from(body, 'base64');
      if (isEncrypted || cipher) {
        if (!passphrase)
          throw failure('ERR_OSSL_CRYPTO_INTERRUPTED_OR_CANCELLED', 'Passphrase required for encrypted key');
        der = isEncrypted
          ? primitives.decryptPkcs8(der, passphrase)
          : applyPemCipher(
              'decrypt',
              { keyLength: cipherKeyLength(cipher), iv: Buffer.from(iv, 'hex'), passphrase },
              der,
            );
      }
      return keyFromHandle(primitives.importDer(structure, der));
    }
  }
  throw unreadable();
}

/**
 * @param {Uint8Array} bytes
 * @param {CryptoOptions} options
 */
function readRaw(bytes, { format, asymmetricKeyType, namedCurve }) {
  checkOneOf(asymmetricKeyType, 'key.asymmetricKeyType', ['ec', 'ed25519', 'x25519']);
  const curve =
    asymmetricKeyType === 'ec'
      ? toCurve(namedCurve)
      : asymmetricKeyType.replace(/^./, (/** @type {string} */ first) => first.toUpperCase());
  const parts = format === 'raw-public' ? [bytes] : [undefined, bytes];
  return keyFromHandle(primitives.importCurveKey(curve, ...parts));
}

/**
 * An asymmetric key in any of the forms that Node takes. A private key will do for a public one.
 * @param {any} value
 * @param {'public' | 'private'} wanted
 * @returns {KeyRecord}
 */
function readKey(value, wanted) {
  const isBare = typeof value !== 'object' || value === null || isBinary(value) || findKey(value);
  const options = isBare ? { key: value } : value;
  const { key: data, format = 'pem', type, encoding } = options;
  let key = findKey(data);
  if (key) {
    if (key.type === 'private' || key.type === wanted) return key;
    throw wrongKeyType(key, wanted === 'private' ? wanted : 'private or public');
  }
  if (format === 'jwk') {
    checkType(data, 'key.key', 'object');
    key = /** @type {KeyRecord} */ (fromJwk(data));
    if (key.type === 'private' || key.type === wanted) return key;
    throw codedError(TypeError, 'ERR_CRYPTO_INVALID_JWK', `JWK does not contain ${wanted} key material`);
  }
  if (typeof data !== 'string' && !isBinary(data)) {
    throw invalidType(isBare ? 'key' : 'key.key', `of type string or ${BINARY_OR_KEY}`, data);
  }
  const bytes = toBytes(data, 'key', encoding);
  const passphrase =
    options.passphrase === undefined ? undefined : toBytes(options.passphrase, 'key.passphrase', encoding);
  const types = wanted === 'public' ? ['public', 'private'] : ['private'];
  if (format === 'pem') {
    key = readPem(inEncoding(bytes, 'latin1'), passphrase, types);
  } else if (format === 'der') {
    if (!['pkcs1', 'pkcs8', 'sec1', wanted === 'public' && 'spki'].includes(type)) throw invalidValue('key.type', type);
    const der = type === 'pkcs8' && passphrase ? primitives.decryptPkcs8(bytes, passphrase) : bytes;
    key = keyFromHandle(primitives.importDer(type, der));
  } else if (format === 'raw-public' || format === 'raw-private') {
    key = readRaw(bytes, options);
  } else {
    throw invalidValue('key.format', format);
  }
  if (!key || !types.includes(key.type)) throw unreadable();
  return key;
}

/**
 * @param {Uint8Array} point An uncompressed one.
 * @param {string} form
 */
function formatPoint(point, form = 'uncompressed') {
  const parity = point[point.length - 1] & 1;
  if (form === 'uncompressed') return point;
  if (form === 'compressed') return Uint8Array.of(2 | parity, ...point.subarray(1, (point.length + 1) / 2));
  if (form === 'hybrid') return Uint8Array.of(6 | parity, ...point.subarray(1));
  throw codedError(TypeError, 'ERR_CRYPTO_ECDH_INVALID_FORMAT', `Invalid ECDH format: ${form}`);
}

/** @type {(label: string, der: Uint8Array, headers?: string) => string} */
function writePem(label, der, headers = '') {
  const body = inEncoding(der, 'base64').replace(/.{1,64}/g, '$&\n');
  return `-----BEGIN ${label}-----\n${headers}${body}-----END ${label}-----\n`;
}

/**
 * @param {CryptoOptions} options
 * @param {string} path
 * @returns {(der: Uint8Array, label: string) => unknown}
 */
function encryptorFor({ format, type, cipher, passphrase: given, encoding }, path) {
  if (typeof cipher !== 'string')
    throw invalidValue(`${path}.cipher`, cipher, 'is required when a passphrase is specified');
  if (format === 'der' && type !== 'pkcs8') throw incompatible(type, 'does not support encryption');
  if (typeof given !== 'string' && !isBinary(given)) throw invalidValue(`${path}.passphrase`, given);
  const passphrase = toBytes(given, 'passphrase', encoding);
  const keyLength = cipherKeyLength(cipher);
  return (der, label) => {
    if (type === 'pkcs8') {
      const encrypted = primitives.encryptPkcs8(der, passphrase, keyLength);
      return format === 'der' ? inEncoding(encrypted) : writePem(ENCRYPTED_LABEL, encrypted);
    }
    const iv = primitives.randomize(new Uint8Array(16));
    const headers = `Proc-Type: 4,ENCRYPTED\nDEK-Info: AES-${keyLength * 8}-CBC,${iv.toHex().toUpperCase()}\n\n`;
    return writePem(label, applyPemCipher('encrypt', { keyLength, iv, passphrase }, der), headers);
  };
}

/**
 * Checks the options for writing a key of this kind, which need not exist yet.
 * @param {{ type: string, name: string }} kind
 * @param {CryptoOptions} options
 * @param {string} path What errors call the options.
 * @returns {(key: KeyRecord) => unknown}
 */
function writerFor(kind, options, path) {
  const { format, type } = options;
  const isEncrypted = kind.type === 'private' && (options.cipher ?? options.passphrase ?? null) !== null;
  if (isEncrypted && format !== 'pem' && format !== 'der') throw incompatible(format, 'does not support encryption');
  if (format === 'jwk') return toJwk;
  if (kind.type === 'secret') {
    checkOneOf(format, `${path}.format`, [undefined, 'buffer', 'jwk']);
    return (key) => Buffer.from(key.material);
  }
  if (format === `raw-${kind.type}`) {
    if (kind.name === 'RSA') throw incompatible(format, 'cannot be used for RSA keys');
    if (kind.type === 'private') return (key) => inEncoding(partsOf(key)[1]);
    return (key) => inEncoding(isNistKey(key) ? formatPoint(partsOf(key)[0], type) : partsOf(key)[0]);
  }
  if (format !== 'pem' && format !== 'der') throw invalidValue(`${path}.format`, format);
  if (type === 'certificate' || !Object.hasOwn(LABELS[kind.type], type)) throw invalidValue(`${path}.type`, type);
  if (type === 'pkcs1' && kind.name !== 'RSA') throw incompatible(type, 'can only be used for RSA keys');
  if (type === 'sec1' && !isNistKey(kind)) throw incompatible(type, 'can only be used for EC keys');
  const encrypt = isEncrypted ? encryptorFor(options, path) : undefined;
  return (key) => {
    const der = primitives.exportDer(key.material, type);
    if (encrypt) return encrypt(der, LABELS.private[type]);
    return format === 'der' ? inEncoding(der) : writePem(LABELS[key.type][type], der);
  };
}

/** @type {(key: unknown, encoding?: string) => object} */
function createSecretKey(key, encoding) {
  if (typeof key !== 'string' && !isBinary(key)) throw invalidType('key', BINARY, key);
  return makeKeyObject(secretKey(toBytes(key, 'key', encoding)));
}

/** @param {any} key */
function createPublicKey(key) {
  const given = findKey(key) ?? findKey(key?.key);
  if (given && given.type !== 'private') throw wrongKeyType(given, 'private');
  return makeKeyObject(publicKeyOf(readKey(key, 'public')));
}

/** @param {any} key */
function createPrivateKey(key) {
  if (findKey(key) ?? findKey(key?.key)) throw invalidType('key', `of type string or ${BINARY}`, key);
  return makeKeyObject(readKey(key, 'private'));
}

module.exports = { createPrivateKey, createPublicKey, createSecretKey, formatPoint, readKey, writerFor };
