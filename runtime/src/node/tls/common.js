// @ts-check
'use strict';
// The `_tls_common` module, an old name for a part of `tls`.

const { SecureContext, createSecureContext } = require('node/tls/context');

/**
 * Turns the text of `infoAccess` into lists by key, in a certificate and its issuers.
 * @param {Record<string, any> | null | undefined} certificate
 */
function translatePeerCertificate(certificate) {
  if (!certificate) return null;
  const { issuerCertificate, infoAccess } = certificate;
  if (issuerCertificate && issuerCertificate !== certificate) translatePeerCertificate(issuerCertificate);
  if (typeof infoAccess !== 'string') return certificate;
  certificate.infoAccess = Object.create(null);
  for (const [, key, text] of infoAccess.matchAll(/([^\n:]*):([^\n]*)(?:\n|$)/g)) {
    (certificate.infoAccess[key] ??= []).push(text.startsWith('"') ? JSON.parse(text) : text);
  }
  return certificate;
}

module.exports = { SecureContext, createSecureContext, translatePeerCertificate };
