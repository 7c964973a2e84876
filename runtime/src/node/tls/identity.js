// @ts-check
'use strict';
// Whether a certificate is for a host. https://www.rfc-editor.org/rfc/rfc6125#section-6.4

const { isIP } = require('host/ip');
const { codedError } = require('host/validate');

/**
 * Only ASCII is folded, so that no other letter can turn into one of its own.
 * @param {string} name
 */
const labelsOf = (name) =>
  name
    .replace(/\.$/, '')
    .replace(/[A-Z]/g, (letter) => letter.toLowerCase())
    .split('.');

/**
 * @param {string[]} host
 * @param {string} pattern
 */
function matches(host, pattern) {
  if (!pattern || /[^!-\x7e]/.test(pattern)) return false;
  const labels = labelsOf(pattern);
  if (labels.length !== host.length || labels.includes('')) return false;
  if (labels.some((label, at) => at > 0 && label !== host[at])) return false;
  const [first] = labels;
  const pieces = first.split('*');
  if (pieces.length === 1 || first.includes('xn--')) return first === host[0];
  // A wildcard stands once, and under a name of two labels or more.
  if (pieces.length > 2 || labels.length < 3) return false;
  return host[0].length >= first.length - 1 && host[0].startsWith(pieces[0]) && host[0].endsWith(pieces[1]);
}

/**
 * The `[type, text]` of each entry in a `subjectaltname`, whose texts may be JSON strings.
 * @param {string} list
 */
function readAlternatives(list) {
  const entries = list.match(/(?:"(?:[^"\\]|\\.)*"|[^,]|,(?! ))+/g) ?? [];
  return entries.map((entry) => {
    const [, type = '', text = ''] = /^ ?([^:]*):(.*)$/s.exec(entry) ?? [];
    if (!text.startsWith('"')) return [type, text];
    try {
      return [type, /** @type {string} */ (JSON.parse(text))];
    } catch {
      throw codedError(SyntaxError, 'ERR_TLS_CERT_ALTNAME_FORMAT', 'Invalid subject alternative name string');
    }
  });
}

/**
 * Why the certificate is not for the host, if it is not.
 * @param {string} host
 * @param {Record<string, any>} certificate
 */
function findMismatch(host, { subject, subjectaltname }) {
  const alternatives = readAlternatives(subjectaltname ?? '');
  const ofType = (/** @type {string} */ wanted) =>
    alternatives.flatMap(([type, text]) => (type === wanted ? text : []));
  if (isIP(host)) {
    const addresses = ofType('IP Address').map((text) => natives.canonical(text));
    if (addresses.includes(natives.canonical(host))) return undefined;
    return `IP: ${host} is not in the cert's list: ${addresses.join(', ')}`;
  }
  const labels = labelsOf(/[^ -~]/.test(host) ? require('url').domainToASCII(host) || host : host);
  const names = ofType('DNS');
  if (names.length > 0) {
    if (names.some((name) => matches(labels, name))) return undefined;
    return `Host: ${host}. is not in the cert's altnames: ${subjectaltname}`;
  }
  if (!subject?.CN) return 'Cert does not contain a DNS name';
  if ([subject.CN].flat().some((name) => matches(labels, name))) return undefined;
  return `Host: ${host}. is not cert's CN: ${subject.CN}`;
}

/**
 * @param {unknown} hostname
 * @param {Record<string, any>} cert
 */
function checkServerIdentity(hostname, cert) {
  const host = `${hostname}`.replace(/\.$/, '');
  const reason = findMismatch(host, cert);
  if (reason === undefined) return undefined;
  const message = `Hostname/IP does not match certificate's altnames: ${reason}`;
  return Object.assign(codedError(Error, 'ERR_TLS_CERT_ALTNAME_INVALID', message), { reason, host, cert });
}

module.exports = { checkServerIdentity };
