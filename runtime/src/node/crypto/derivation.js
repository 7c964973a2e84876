// @ts-check
'use strict';
// PBKDF2, scrypt and HKDF.

const { checkInteger, checkType, codedError, outOfRange } = require('host/validate');
const { inEncoding, perform, toBytes, toHash, toSecret } = require('node/crypto/arguments');
const primitives = require('web/crypto/primitives');

const MOST_INT32 = 2 ** 31 - 1;
const LONGEST_INFO = 1024;

/** @type {(password: unknown, salt: unknown, keylen: number) => unknown[]} */
function commonArguments(password, salt, keylen) {
  return [toBytes(password, 'password'), toBytes(salt, 'salt'), checkInteger(keylen, 'keylen', 0, MOST_INT32)];
}

/** @type {(callback: Function | undefined, values: any[]) => unknown} */
function runPbkdf2(callback, [password, salt, iterations, keylen, digest]) {
  const hash = toHash(digest, 'digest');
  const values = commonArguments(password, salt, keylen);
  checkInteger(iterations, 'iterations', 1, MOST_INT32);
  return perform(callback, inEncoding, primitives.pbkdf2, ...values, hash, iterations);
}

/**
 * One of scrypt's numbers, which has two names. Zero means the default.
 * @param {CryptoOptions} options
 * @param {string} short
 * @param {string} long
 */
function scryptOption(options, short, long) {
  const [name, other] = [short, long].filter((key) => options[key] !== undefined);
  if (other) {
    const message = `Option "${short}" cannot be used in combination with option "${long}"`;
    throw codedError(TypeError, 'ERR_INCOMPATIBLE_OPTION_PAIR', message);
  }
  return name ? checkInteger(options[name], name, 0, 2 ** 32 - 1) : 0;
}

/** @type {(callback: Function | undefined, values: any[]) => unknown} */
function runScrypt(callback, [password, salt, keylen, given]) {
  const values = commonArguments(password, salt, keylen);
  const options = given ?? {};
  const cost = scryptOption(options, 'N', 'cost') || 16384;
  const blockSize = scryptOption(options, 'r', 'blockSize') || 8;
  const lanes = scryptOption(options, 'p', 'parallelization') || 1;
  const mostBytes = checkInteger(options.maxmem ?? 0, 'maxmem') || 32 << 20;
  const logarithm = 31 - Math.clz32(cost);
  /** @param {string} detail */
  const invalid = (detail) =>
    codedError(RangeError, 'ERR_CRYPTO_INVALID_SCRYPT_PARAMS', `Invalid scrypt params${detail}`);
  if (cost < 2 || cost !== 2 ** logarithm) throw invalid('');
  if (logarithm >= 16 * blockSize || blockSize * lanes >= 2 ** 30 || 128 * blockSize * (cost + lanes + 2) > mostBytes) {
    throw invalid(': error:030000AC:digital envelope routines::memory limit exceeded');
  }
  return perform(callback, inEncoding, primitives.scrypt, ...values, logarithm, blockSize, lanes);
}

/** @type {(callback: Function | undefined, values: any[]) => unknown} */
function runHkdf(callback, [digest, key, salt, info, length]) {
  const hash = toHash(digest, 'digest');
  const values = [toSecret(key, 'ikm'), toBytes(salt, 'salt'), checkInteger(length, 'length')];
  const context = toBytes(info, 'info');
  if (context.length > LONGEST_INFO) throw outOfRange('info', `no longer than ${LONGEST_INFO} bytes`, context.length);
  if (length > 255 * primitives.start(hash)('result').byteLength) {
    throw codedError(RangeError, 'ERR_CRYPTO_INVALID_KEYLEN', 'Invalid key length');
  }
  return perform(
    callback,
    (/** @type {Uint8Array} */ bytes) => bytes.buffer,
    primitives.hkdf,
    ...values,
    hash,
    context,
  );
}

/** @param {(callback: Function | undefined, values: any[]) => unknown} run */
function blocking(run) {
  return (/** @type {unknown[]} */ ...values) => run(undefined, values);
}

/** @type {typeof blocking} */
function withCallback(run) {
  return (/** @type {any[]} */ ...values) => {
    const at = values.findLastIndex((value) => typeof value === 'function');
    checkType(values[at], 'callback', 'function');
    run(values[at], values.slice(0, at));
  };
}

module.exports = {
  hkdf: withCallback(runHkdf),
  hkdfSync: blocking(runHkdf),
  pbkdf2: withCallback(runPbkdf2),
  pbkdf2Sync: blocking(runPbkdf2),
  scrypt: withCallback(runScrypt),
  scryptSync: blocking(runScrypt),
};
