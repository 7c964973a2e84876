// @ts-check
'use strict';
// Errors in the form that Node has from OpenSSL, whose codes programs test for.

/** @type {Record<string, string>} */
const VERIFY_MESSAGES = {
  CERT_CHAIN_TOO_LONG: 'certificate chain too long',
  CERT_HAS_EXPIRED: 'certificate has expired',
  CERT_NOT_YET_VALID: 'certificate is not yet valid',
  CERT_REJECTED: 'certificate rejected',
  CERT_SIGNATURE_FAILURE: 'certificate signature failure',
  DEPTH_ZERO_SELF_SIGNED_CERT: 'self-signed certificate',
  INVALID_CA: 'invalid CA certificate',
  INVALID_PURPOSE: 'unsuitable certificate purpose',
  PATH_LENGTH_EXCEEDED: 'path length constraint exceeded',
  PERMITTED_VIOLATION: 'permitted subtree violation',
  SELF_SIGNED_CERT_IN_CHAIN: 'self-signed certificate in certificate chain',
  UNABLE_TO_GET_ISSUER_CERT: 'unable to get issuer certificate',
  UNABLE_TO_GET_ISSUER_CERT_LOCALLY: 'unable to get local issuer certificate',
  UNABLE_TO_VERIFY_LEAF_SIGNATURE: 'unable to verify the first certificate',
  UNHANDLED_CRITICAL_EXTENSION: 'unhandled critical extension',
};

/** Node has no code of its own for these. */
const UNNAMED = ['PERMITTED_VIOLATION', 'UNHANDLED_CRITICAL_EXTENSION'];

/** @param {string} code */
function verifyError(code) {
  return Object.assign(new Error(VERIFY_MESSAGES[code]), { code: UNNAMED.includes(code) ? 'UNSPECIFIED' : code });
}

/**
 * @param {string} prefix What the code starts with. The reason is its rest.
 * @param {string} library
 * @param {string} reason
 * @param {string} [detail]
 */
function libraryError(prefix, library, reason, detail) {
  const error = new Error(`${library}::${reason}${detail ? ` (${detail})` : ''}`);
  return Object.assign(error, { library, reason, code: `${prefix}_${reason.toUpperCase().replaceAll(' ', '_')}` });
}

/** @type {(reason: string, detail?: string) => Error & { code: string }} */
const protocolError = (reason, detail) => libraryError('ERR_SSL', 'SSL routines', reason, detail);

/** @param {string} message */
const resetError = (message) => Object.assign(new Error(message), { code: 'ECONNRESET' });

module.exports = { libraryError, protocolError, resetError, verifyError };
