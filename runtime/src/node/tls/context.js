// @ts-check
'use strict';
// `tls.SecureContext`: the keys, certificates and algorithms that sessions are made with.

const { A_VIEW, TEXT_OR_VIEW } = require('host/encodings');
const { lackingError, refuseOptions } = require('host/lacking');
const { checkInteger, checkType, invalidType, invalidValue } = require('host/validate');
const { chooseAlgorithms } = require('node/tls/algorithms');
const { libraryError } = require('node/tls/errors');
const { defaultTrust, trust } = require('node/tls/roots');

/** @typedef {Record<string, any>} Options */

const ENGINE_OPTIONS = ['clientCertEngine', 'privateKeyEngine', 'privateKeyIdentifier'];
const LACKING_OPTIONS = [...ENGINE_OPTIONS, 'crl', 'pfx', 'sigalgs', 'ticketKeys'];
const SERVER_PREFERENCE = 0x400000;

/**
 * @template T
 * @param {T} value
 * @param {string} name
 */
function checkText(value, name) {
  if (typeof value !== 'string' && !ArrayBuffer.isView(value)) throw invalidType(name, TEXT_OR_VIEW, value);
  return value;
}

/** @type {(option: any) => any[]} */
const listOf = (option) => (Array.isArray(option) ? option : option ? [option] : []);

/**
 * @param {any} key
 * @param {unknown} usualPassphrase
 */
function readKey(key, usualPassphrase) {
  const passphrase = (key?.pem === undefined ? undefined : key.passphrase) ?? usualPassphrase ?? '';
  const text = checkText(key?.pem === undefined ? key : key.pem, 'options.key');
  checkType(passphrase, 'options.passphrase', 'string');
  const result = natives.readKey(text, passphrase);
  if (typeof result === 'object') return result;
  if (result === 'legacy') throw lackingError('TLS keys that are encrypted other than as PKCS #8 with AES');
  if (result === 'type') throw lackingError('TLS keys other than RSA of 2048 to 4096 bits, P-256, P-384 and Ed25519');
  if (result === 'passphrase') throw libraryError('ERR_OSSL', 'Provider routines', 'bad decrypt');
  throw libraryError('ERR_OSSL', 'DECODER routines', 'unsupported', 'the key is not a private key in PEM');
}

/** @param {unknown} text */
function readChain(text) {
  /** @type {Uint8Array[]} */
  const chain = natives.readCertificates(checkText(text, 'options.cert'));
  if (chain.length > 0) return chain;
  throw libraryError('ERR_OSSL_PEM', 'PEM routines', 'no start line', 'the certificate is not one in PEM');
}

/** @param {unknown} keys */
function checkTicketKeys(keys) {
  if (!ArrayBuffer.isView(keys)) throw invalidType('options.ticketKeys', A_VIEW, keys);
  if (keys.byteLength !== 48) throw invalidValue('options.ticketKeys', keys.byteLength, 'must be exactly 48 bytes');
}

/** `secureContext.context`. */
class Credentials {
  /** @type {object[]} */
  identities = [];
  /** @type {Uint8Array | undefined} */
  certificate;

  /** @param {Options} options */
  constructor(options) {
    this.algorithms = chooseAlgorithms(options);
    for (const name of ENGINE_OPTIONS) checkType(options[name] ?? '', `options.${name}`, 'string');
    if (options.sessionTimeout !== undefined && options.sessionTimeout !== null) {
      checkInteger(options.sessionTimeout, 'options.sessionTimeout', 0, 2 ** 31 - 1);
    }
    if (options.ticketKeys) checkTicketKeys(options.ticketKeys);
    refuseOptions(options, LACKING_OPTIONS, 'a TLS context');
    if (options.dhparam && options.dhparam !== 'auto') throw lackingError('the option "dhparam" of a TLS context');
    this.honorCipherOrder = Boolean(options.honorCipherOrder || options.secureOptions & SERVER_PREFERENCE);
    this.allowsPartialChain = Boolean(options.allowPartialTrustChain);
    /** @type {Uint8Array[]} */
    const authorities = listOf(options.ca).flatMap((text) => natives.readCertificates(checkText(text, 'options.ca')));
    this.namesAuthorities = Boolean(options.ca);
    this.trust = options.ca ? trust(authorities) : defaultTrust();
    const chains = listOf(options.cert).map(readChain);
    this.certificate = chains[0]?.[0];
    if (options.key && !Array.isArray(options.key)) checkText(options.key, 'options.key');
    const keys = listOf(options.key).map((key) => readKey(key, options.passphrase));
    if (chains.length === 0) return;
    for (const key of keys) {
      const identity = chains.map((chain) => natives.identity(key, chain, authorities)).find(Boolean);
      if (!identity) throw libraryError('ERR_OSSL_X509', 'x509 certificate routines', 'key values mismatch');
      this.identities.push(identity);
    }
  }

  /** @param {unknown} text */
  addCACert(text) {
    this.namesAuthorities = true;
    this.trust = trust(natives.readCertificates(checkText(text, 'cert')), this.trust);
  }
}

/**
 * @this {any}
 * @param {string} [secureProtocol]
 * @param {number} [secureOptions]
 * @param {string} [minVersion]
 * @param {string} [maxVersion]
 */
function SecureContext(secureProtocol, secureOptions, minVersion, maxVersion) {
  const options = { secureProtocol, secureOptions, minVersion, maxVersion };
  if (!(this instanceof SecureContext)) return createSecureContext(options);
  this.context = new Credentials(options);
}

/** @type {(options?: Options) => { context: Credentials }} */
function createSecureContext(options) {
  return Object.assign(Object.create(SecureContext.prototype), { context: new Credentials(options ?? {}) });
}

/**
 * What is behind a secure context, if `value` is one.
 * @param {any} value
 */
function credentialsOf(value) {
  const credentials = value?.context ?? value;
  return credentials instanceof Credentials ? credentials : undefined;
}

module.exports = { SecureContext, createSecureContext, credentialsOf };
