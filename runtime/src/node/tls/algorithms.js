// @ts-check
'use strict';
// The versions, ciphers and curves that rustls has, and the options that choose among them. Each goes by its number.

const flags = require('host/flags');
const { lackingError } = require('host/lacking');
const { checkType, codedError, invalidValue } = require('host/validate');
const { protocolError } = require('node/tls/errors');

/** @typedef {Record<string, any>} Options */
/** @typedef {{ id: number, name: string, standardName: string, version: string, aliases: string[] }} Cipher */

const TLS_1_2 = 0x303;
const TLS_1_3 = 0x304;
/** @type {Record<string, number>} */
const VERSIONS = { TLSv1: 0x301, 'TLSv1.1': 0x302, 'TLSv1.2': TLS_1_2, 'TLSv1.3': TLS_1_3 };
/** The bits of `secureOptions` that take a version away. */
const REFUSED_BY = { [TLS_1_2]: 0x8000000, [TLS_1_3]: 0x20000000 };

const GROUPS = [
  { id: 29, names: ['X25519', 'x25519'], size: 253 },
  { id: 23, names: ['prime256v1', 'P-256', 'secp256r1'], size: 256 },
  { id: 24, names: ['secp384r1', 'P-384'], size: 384 },
];

/** @type {(id: number, name: string) => Cipher} */
const modern = (id, name) => ({ id, name, standardName: name, version: 'TLSv1.3', aliases: [] });

/** @type {(id: number, signature: string, bulk: string) => Cipher} */
function older(id, signature, bulk) {
  const isAes = bulk.startsWith('AES');
  const standardBulk = isAes ? bulk.replace('AES', 'AES_') : `${bulk}_SHA256`;
  const common = ['ALL', 'DEFAULT', 'HIGH', 'TLSv1.2', 'ECDH', 'ECDHE', 'EECDH', 'kECDHE', 'kEECDH', `a${signature}`];
  const own = isAes ? ['AES', 'AESGCM', bulk.slice(0, 6)] : ['CHACHA20'];
  return {
    id,
    name: `ECDHE-${signature}-${bulk}`,
    standardName: `TLS_ECDHE_${signature}_WITH_${standardBulk.replaceAll('-', '_')}`,
    version: 'TLSv1.2',
    // `RSA` stands for a key exchange that is not here.
    aliases: signature === 'RSA' ? [...common, ...own] : [...common, ...own, signature],
  };
}

const MODERN = [
  modern(0x1302, 'TLS_AES_256_GCM_SHA384'),
  modern(0x1303, 'TLS_CHACHA20_POLY1305_SHA256'),
  modern(0x1301, 'TLS_AES_128_GCM_SHA256'),
];
const OLDER = [
  older(0xc02f, 'RSA', 'AES128-GCM-SHA256'),
  older(0xc02b, 'ECDSA', 'AES128-GCM-SHA256'),
  older(0xc030, 'RSA', 'AES256-GCM-SHA384'),
  older(0xc02c, 'ECDSA', 'AES256-GCM-SHA384'),
  older(0xcca8, 'RSA', 'CHACHA20-POLY1305'),
  older(0xcca9, 'ECDSA', 'CHACHA20-POLY1305'),
];
const CIPHERS = [...MODERN, ...OLDER];
const ALL_CIPHERS = CIPHERS.map(({ name }) => name).join(':');

/** The module's exports of these names, which scripts may set. */
const defaults = {
  DEFAULT_CIPHERS: ALL_CIPHERS,
  DEFAULT_ECDH_CURVE: 'auto',
  DEFAULT_MIN_VERSION: flags.isOn('tls-min-v1.3') ? 'TLSv1.3' : 'TLSv1.2',
  DEFAULT_MAX_VERSION: flags.isOn('tls-max-v1.2') ? 'TLSv1.2' : 'TLSv1.3',
};

/**
 * Applies a list in OpenSSL's notation, which like OpenSSL passes over the names that it does not know.
 * @param {string[]} rules
 */
function applyRules(rules) {
  /** @type {Set<Cipher>} */
  const chosen = new Set();
  const banned = new Set();
  for (const rule of rules) {
    const action = /^[!+-]?/.exec(rule)?.[0] ?? '';
    const words = rule.slice(action.length).split('@')[0].split('+');
    for (const cipher of OLDER) {
      if (!words.every((word) => word === cipher.name || cipher.aliases.includes(word))) continue;
      if (action === '!') banned.add(cipher);
      const wasChosen = action !== '' && chosen.delete(cipher);
      if (action === '' || (action === '+' && wasChosen)) chosen.add(cipher);
    }
  }
  return [...chosen].filter((cipher) => !banned.has(cipher));
}

/** @param {string} list */
function chooseCiphers(list) {
  checkType(list, 'options.ciphers', 'string');
  const rules = list.split(/[:, ]/).filter(Boolean);
  if (rules.length === 0) throw invalidValue('options.ciphers', list);
  const named = rules.filter((rule) => rule.startsWith('TLS_'));
  const allowed = MODERN.filter(({ name }) => !rules.includes(`!${name}`));
  const newer = named.length === 0 ? allowed : named.flatMap((rule) => allowed.filter(({ name }) => name === rule));
  const chosen = applyRules(rules);
  // A list of real ciphers that rustls lacks leaves TLS 1.3, as it does in Node.
  const namesRealCipher = rules.some((rule) => /-(SHA|MD5|CCM|POLY)|^(!TLS_|TLS_.*_CCM|RSA|DHE?|EDH)/.test(rule));
  if (chosen.length === 0 && !namesRealCipher && (named.length === 0 || newer.length === 0)) {
    throw protocolError('no cipher match');
  }
  return [...newer, ...chosen];
}

/** @param {string} list */
function chooseGroups(list) {
  checkType(list, 'options.ecdhCurve', 'string');
  if (list === 'auto') return GROUPS.map(({ id }) => id);
  const names = list.split(':');
  const chosen = names.flatMap((name) => GROUPS.filter((group) => group.names.includes(name)));
  if (chosen.length > 0) return chosen.map(({ id }) => id);
  if (/^(sec[pt]|prime|brainpool|ffdhe|[PKB]-|X\d)/.test(names[0])) throw lackingError(`the curve ${names[0]} in TLS`);
  throw codedError(Error, 'ERR_CRYPTO_OPERATION_FAILED', 'Failed to set ECDH curve');
}

/**
 * @param {string} name
 * @param {string} role
 */
function versionOf(name, role) {
  if (Object.hasOwn(VERSIONS, name)) return VERSIONS[name];
  const message = `${JSON.stringify(name)} is not a valid ${role} TLS protocol version`;
  throw codedError(TypeError, 'ERR_TLS_INVALID_PROTOCOL_VERSION', message);
}

/** @param {Options} options */
function versionRange({ minVersion, maxVersion, secureProtocol }) {
  const least = versionOf(minVersion ?? defaults.DEFAULT_MIN_VERSION, 'minimum');
  const most = versionOf(maxVersion ?? defaults.DEFAULT_MAX_VERSION, 'maximum');
  if (!secureProtocol) return [least, most];
  if (minVersion || maxVersion) {
    const [version, method] = [minVersion ?? maxVersion, secureProtocol].map((value) => JSON.stringify(value));
    const message = `TLS protocol version ${version} conflicts with secureProtocol ${method}`;
    throw codedError(TypeError, 'ERR_TLS_PROTOCOL_VERSION_CONFLICT', message);
  }
  const family = /^(\w+?)(_client|_server)?_method$/.exec(secureProtocol)?.[1] ?? '';
  const name = family.replace('_', '.');
  if (family === 'TLS') return [0, TLS_1_3];
  if (family === 'SSLv23') return [least, TLS_1_2];
  if (Object.hasOwn(VERSIONS, name) && name !== 'TLSv1.3') return [VERSIONS[name], VERSIONS[name]];
  const message = /^SSLv[23]$/.test(family) ? `${family} methods disabled` : `Unknown method: ${secureProtocol}`;
  throw codedError(TypeError, 'ERR_TLS_INVALID_PROTOCOL_METHOD', message);
}

/** @param {Options} options */
function chooseAlgorithms(options) {
  const [least, most] = versionRange(options);
  const list = options.ciphers ?? '';
  const usual = defaults.DEFAULT_CIPHERS;
  const ciphers = (list || usual) === ALL_CIPHERS ? CIPHERS : chooseCiphers(list === '' ? usual : list);
  const versions = /** @type {const} */ ([TLS_1_3, TLS_1_2])
    .filter((version) => version >= least && version <= most && !(options.secureOptions & REFUSED_BY[version]))
    .filter((version) => ciphers.some((cipher) => VERSIONS[cipher.version] === version));
  const groups = chooseGroups(options.ecdhCurve ?? defaults.DEFAULT_ECDH_CURVE);
  return { versions, ciphers: ciphers.map(({ id }) => id), groups };
}

/**
 * The protocols of ALPN as they are sent: each after a byte for its length.
 * @param {unknown} protocols
 * @param {Options} out
 */
function convertALPNProtocols(protocols, out) {
  const { Buffer } = require('buffer');
  if (ArrayBuffer.isView(protocols)) {
    const bytes = Buffer.from(require('host/encodings').asBytes(protocols));
    splitProtocols(bytes);
    out.ALPNProtocols = bytes;
  } else if (Array.isArray(protocols)) {
    const parts = protocols.flatMap((protocol, at) => {
      const bytes = Buffer.from(protocol);
      if (bytes.length === 0) throw invalidValue(`protocols[${at}]`, protocol, 'must be a non-empty string');
      if (bytes.length < 256) return [Buffer.of(bytes.length), bytes];
      const message = `The byte length of the protocol at index ${at} exceeds the maximum length.`;
      throw codedError(RangeError, 'ERR_OUT_OF_RANGE', `${message} It must be <= 255. Received ${bytes.length}`);
    });
    out.ALPNProtocols = Buffer.concat(parts);
  }
}

/** @param {Uint8Array} bytes */
function splitProtocols(bytes) {
  const protocols = [];
  for (let at = 0; at < bytes.length; at += 1 + bytes[at]) {
    if (bytes[at] === 0) throw invalidValue('ALPNProtocols', bytes, 'must not contain zero-length protocol');
    if (at + bytes[at] >= bytes.length) throw invalidValue('ALPNProtocols', bytes, 'contains truncated protocol');
    protocols.push(bytes.subarray(at + 1, at + 1 + bytes[at]));
  }
  return protocols;
}

module.exports = { CIPHERS, GROUPS, VERSIONS, chooseAlgorithms, convertALPNProtocols, defaults, splitProtocols };
