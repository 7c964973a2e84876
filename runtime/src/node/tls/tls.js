// @ts-check
'use strict';
// The `tls` module.

const { CIPHERS, convertALPNProtocols, defaults } = require('node/tls/algorithms');
const { SecureContext, createSecureContext } = require('node/tls/context');
const { checkServerIdentity } = require('node/tls/identity');
const { getCACertificates, setDefaultCACertificates } = require('node/tls/roots');
const { Server } = require('node/tls/server');
const { TLSSocket } = require('node/tls/socket');

// What a script assigns to `tls.DEFAULT_CIPHERS` and the like has to reach the contexts.
module.exports = Object.assign(defaults, {
  CLIENT_RENEG_LIMIT: 3,
  CLIENT_RENEG_WINDOW: 600,
  getCiphers: () => CIPHERS.map((/** @type {{ name: string }} */ { name }) => name.toLowerCase()).sort(),
  getCertificateCompressionAlgorithms: () => [],
  getCACertificates,
  setDefaultCACertificates,
  convertALPNProtocols,
  checkServerIdentity,
  createSecureContext,
  SecureContext,
  TLSSocket,
  Server,
  /** @type {(options?: object, listener?: Function) => object} */
  createServer: (options, listener) => new Server(options, listener),
  connect: (/** @type {unknown[]} */ ...values) => require('node/tls/connect').connect(values, defaults),
});

Object.defineProperty(defaults, 'rootCertificates', { get: () => getCACertificates('bundled'), enumerable: true });
