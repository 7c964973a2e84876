// @ts-check
'use strict';
// The certificates that are trusted when a context names none.

const { Buffer } = require('buffer');
const { checkType, codedError, invalidType, invalidValue } = require('host/validate');

const SOURCES = ['default', 'system', 'bundled', 'extra'];

/** @type {Map<string, readonly string[]>} */
const lists = new Map();
/** @type {object | undefined} */
let trusted;

/** @param {Uint8Array} der */
function toPem(der) {
  const lines = Buffer.from(der)
    .toString('base64')
    .match(/.{1,64}/g);
  return ['-----BEGIN CERTIFICATE-----', ...lines, '-----END CERTIFICATE-----'].join('\n');
}

/** @param {Uint8Array[]} certificates */
const listOf = (certificates) => Object.freeze([...new Set(certificates.map(toPem))]);

function getCACertificates(type = 'default') {
  checkType(type, 'type', 'string');
  if (!SOURCES.includes(type)) throw invalidValue('type', type);
  if (!lists.has(type)) lists.set(type, listOf(natives.listRoots(type)));
  return lists.get(type);
}

/** @param {unknown} texts */
function setDefaultCACertificates(texts) {
  if (!Array.isArray(texts)) throw invalidType('certs', 'an instance of Array', texts);
  const certificates = texts.flatMap((text, at) => {
    if (typeof text === 'string' || ArrayBuffer.isView(text)) return natives.readCertificates(text);
    throw invalidType(`certs[${at}]`, 'of type string or an instance of ArrayBufferView', text);
  });
  if (certificates.length === 0 && texts.length > 0) {
    throw codedError(Error, 'ERR_CRYPTO_OPERATION_FAILED', 'No valid certificates found in the provided array');
  }
  trusted = natives.trust(certificates);
  lists.set('default', listOf(certificates));
}

module.exports = {
  defaultTrust: () => (trusted ??= natives.defaultTrust()),
  getCACertificates,
  setDefaultCACertificates,
  /** @type {(certificates: Uint8Array[], base?: object) => object} */
  trust: natives.trust,
};
