// @ts-check
'use strict';
// A certificate as the object that `getPeerCertificate` gives.

const { Buffer } = require('buffer');

/** @type {Record<string, string>} By object identifier. */
const LABELS = {
  '2.5.4.3': 'CN',
  '2.5.4.4': 'SN',
  '2.5.4.5': 'serialNumber',
  '2.5.4.6': 'C',
  '2.5.4.7': 'L',
  '2.5.4.8': 'ST',
  '2.5.4.9': 'street',
  '2.5.4.10': 'O',
  '2.5.4.11': 'OU',
  '2.5.4.12': 'title',
  '2.5.4.13': 'description',
  '2.5.4.15': 'businessCategory',
  '2.5.4.17': 'postalCode',
  '2.5.4.42': 'GN',
  '2.5.4.97': 'organizationIdentifier',
  '0.9.2342.19200300.100.1.1': 'UID',
  '0.9.2342.19200300.100.1.25': 'DC',
  '1.2.840.113549.1.9.1': 'emailAddress',
  '1.3.6.1.4.1.311.60.2.1.2': 'jurisdictionST',
  '1.3.6.1.4.1.311.60.2.1.3': 'jurisdictionC',
  '1.3.6.1.5.5.7.48.1': 'OCSP',
  '1.3.6.1.5.5.7.48.2': 'CA Issuers',
};

/** @type {Record<string, [string, string, number]>} */
const CURVES = {
  '1.2.840.10045.3.1.7': ['prime256v1', 'P-256', 256],
  '1.3.132.0.34': ['secp384r1', 'P-384', 384],
  '1.3.132.0.35': ['secp521r1', 'P-521', 521],
};

/** @param {Uint8Array} bytes */
const hex = (bytes) => /** @type {string} */ (Buffer.from(bytes).toString('hex').toUpperCase());

/** @param {[string, string][]} parts */
function nameOf(parts) {
  const name = Object.create(null);
  for (const [id, text] of parts) {
    const label = LABELS[id] ?? id;
    name[label] = label in name ? [name[label], text].flat() : text;
  }
  return name;
}

/**
 * A name that could pass for several in the list is written as JSON.
 * @param {[string, string]} name
 */
function showAlternative([type, text]) {
  if (!/[^ -~]|["',\\]/.test(text)) return `${type}:${text}`;
  /** @param {string} unit */
  const escape = (unit) =>
    /["\\]/.test(unit) ? `\\${unit}` : `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `${type}:"${text.replace(/[^ -~]|[",\\]/g, escape)}"`;
}

/** @param {[string, [string, string]][]} places */
function accessOf(places) {
  const access = Object.create(null);
  for (const [method, [type, text]] of places) (access[`${LABELS[method] ?? method} - ${type}`] ??= []).push(text);
  return access;
}

/** @param {number} time */
function showTime(time) {
  const [, day, month, year, clock] = new Date(time).toUTCString().split(' ');
  return `${month} ${day.replace(/^0/, ' ')} ${clock} ${year} GMT`;
}

/**
 * @param {Uint8Array} der
 * @returns {Record<string, any>}
 */
function describeCertificate(der) {
  const fields = natives.describe(der);
  if (!fields) return {};
  const [modulus, exponent] = fields.rsa?.map(hex) ?? [];
  const [asn1Curve, nistCurve, curveBits] = CURVES[fields.curve] ?? [];
  const [fingerprint, fingerprint256, fingerprint512] = fields.digests.map((/** @type {Uint8Array} */ digest) =>
    hex(digest).replace(/..(?!$)/g, '$&:'),
  );
  // Names that cannot be read must not let the common name stand in for them.
  const alternatives = fields.alternatives ?? (fields.hasAlternatives ? [['DNS', '']] : undefined);
  return {
    subject: nameOf(fields.subject),
    issuer: nameOf(fields.issuer),
    subjectaltname: alternatives?.map(showAlternative).join(', '),
    infoAccess: fields.access && accessOf(fields.access),
    ca: fields.isAuthority,
    modulus,
    exponent: exponent && `0x${exponent.replace(/^0/, '')}`,
    pubkey: modulus ? Buffer.from(fields.keyInfo) : fields.curve && Buffer.from(fields.key),
    bits: modulus ? BigInt(`0x${modulus}`).toString(2).length : curveBits,
    valid_from: showTime(fields.notBefore),
    valid_to: showTime(fields.notAfter),
    fingerprint,
    fingerprint256,
    fingerprint512,
    ext_key_usage: fields.purposes,
    serialNumber: hex(fields.serial).replace(/^00(?=.)/, ''),
    raw: Buffer.from(der),
    asn1Curve,
    nistCurve,
  };
}

/**
 * The first of `path`, with each of the others as the `issuerCertificate` of the one before.
 * @param {Uint8Array[]} path
 */
function describePath(path) {
  const certificates = path.map(describeCertificate);
  const endsInRoot = natives.describe(path.at(-1)).isSelfIssued;
  for (const [at, certificate] of certificates.entries()) {
    const issuer = certificates[at + 1] ?? (endsInRoot ? certificate : undefined);
    if (issuer) certificate.issuerCertificate = issuer;
  }
  return certificates[0];
}

module.exports = { describeCertificate, describePath };
