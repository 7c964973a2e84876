// @ts-check
'use strict';
// The `tls` module.

const { assignLazily, later } = require('host/lazy');
const { CIPHERS, convertALPNProtocols, defaults } = require('node/tls/algorithms');
const { checkServerIdentity } = require('node/tls/identity');
const { getCACertificates, setDefaultCACertificates } = require('node/tls/roots');

const serverClass = later(() => require('node/tls/server').Server);

// What a script assigns to `tls.DEFAULT_CIPHERS` and the like has to reach the contexts.
module.exports = assignLazily(defaults, {
  CLIENT_RENEG_LIMIT: 3,
  CLIENT_RENEG_WINDOW: 600,
  getCiphers: () => CIPHERS.map((/** @type {{ name: string }} */ { name }) => name.toLowerCase()).sort(),
  getCertificateCompressionAlgorithms: () => [],
  getCACertificates,
  setDefaultCACertificates,
  convertALPNProtocols,
  checkServerIdentity,
  createSecureContext: later(() => require('node/tls/context').createSecureContext),
  SecureContext: later(() => require('node/tls/context').SecureContext),
  TLSSocket: later(() => require('node/tls/socket').TLSSocket),
  Server: serverClass,
  /** @type {(options?: object, listener?: Function) => object} */
  createServer: (options, listener) => new (serverClass())(options, listener),
  connect: (/** @type {unknown[]} */ ...values) => require('node/tls/connect').connect(values, defaults),
});

Object.defineProperty(defaults, 'rootCertificates', {
  get: later(() => getCACertificates('bundled')),
  enumerable: true,
});
