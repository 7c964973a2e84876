// @ts-check
'use strict';
// What `dns` and `dns/promises` share: look-ups through the system's resolver, and the codes of errors.

const { isIP } = require('host/ip');
const { nextTick } = require('host/loop');
const { systemError } = require('host/system_errors');
const { checkType, codedError, describe, invalidType, invalidValue } = require('host/validate');

/** @typedef {{ address: string, family: number }} Entry */
/** @typedef {{ hostname: string, family: number, hints: number, all: boolean, order: string }} Query */

const [ADDRCONFIG, ALL, V4MAPPED] = natives.hints();
const ORDERS = ['verbatim', 'ipv4first', 'ipv6first'];
const CODE_NAMES = `NODATA FORMERR SERVFAIL NOTFOUND NOTIMP REFUSED BADQUERY BADNAME BADFAMILY BADRESP CONNREFUSED TIMEOUT
  EOF FILE NOMEM DESTRUCTION BADSTR BADFLAGS NONAME BADHINTS NOTINITIALIZED LOADIPHLPAPI ADDRGETNETWORKPARAMS CANCELLED`;
const codes = Object.fromEntries(CODE_NAMES.split(/\s+/).map((name) => [name, name === 'EOF' ? name : `E${name}`]));

let defaultOrder = require('host/flags').value('dns-result-order') ?? 'verbatim';

/**
 * @template T
 * @param {T} value
 * @param {string} name
 * @param {T[]} allowed
 */
function checkOneOf(value, name, allowed) {
  if (allowed.includes(value)) return value;
  const list = allowed.map((one) => (typeof one === 'string' ? `'${one}'` : one)).join(', ');
  throw invalidValue(name, value, `must be one of: ${list}`);
}

/**
 * @param {string} hostname
 * @param {any} options
 * @returns {Query}
 */
function readQuery(hostname, options) {
  if (hostname) checkType(hostname, 'hostname', 'string');
  if (hostname?.includes?.('\0')) throw invalidValue('hostname', hostname, 'must be a string without null bytes');
  const query = { hostname, family: 0, hints: 0, all: false, order: defaultOrder };
  if (typeof options === 'number') return { ...query, family: checkOneOf(options, 'family', [0, 4, 6]) };
  if (options !== undefined && typeof options !== 'object') {
    throw invalidType('options', 'of type object or integer', options);
  }
  /** @type {(name: string, type: string) => any} */
  const option = (name, type) => {
    const value = options?.[name] ?? undefined;
    if (value !== undefined) checkType(value, `options.${name}`, type);
    return value;
  };
  query.hints = option('hints', 'number') >>> 0;
  if (query.hints & ~(ADDRCONFIG | ALL | V4MAPPED)) throw invalidValue('hints', query.hints);
  const family = options?.family ?? 0;
  query.family = family === 'IPv4' ? 4 : family === 'IPv6' ? 6 : checkOneOf(family, 'options.family', [0, 4, 6]);
  query.all = option('all', 'boolean') ?? false;
  const verbatim = option('verbatim', 'boolean');
  if (verbatim !== undefined) query.order = verbatim ? 'verbatim' : 'ipv4first';
  query.order = checkOneOf(options?.order ?? query.order, 'options.order', ORDERS);
  return query;
}

/**
 * @param {number} status
 * @param {string} syscall
 * @param {string} hostname
 */
function lookupError(status, syscall, hostname) {
  const { code: own } = systemError(status, syscall);
  const code = own === 'EAI_NONAME' || own === 'EAI_NODATA' ? 'ENOTFOUND' : own;
  return Object.assign(new Error(`${syscall} ${code} ${hostname}`), { errno: status, code, syscall, hostname });
}

/**
 * @param {Query} query
 * @param {(error: Error | null, entries: Entry[]) => void} done
 */
function lookUp({ hostname, family, hints, order }, done) {
  if (!hostname) throw invalidValue('hostname', hostname, 'must be a non-empty string');
  const version = isIP(hostname);
  if (version) return nextTick(done, null, [{ address: hostname, family: version }]);
  natives.lookUp(hostname, family, hints, (/** @type {string[] | number} */ found) => {
    if (typeof found === 'number') return done(lookupError(found, 'getaddrinfo', hostname), []);
    const entries = found.map((address) => ({ address, family: isIP(address) }));
    if (order !== 'verbatim') entries.sort((a, b) => (a.family - b.family) * (order === 'ipv4first' ? 1 : -1));
    done(null, entries);
  });
}

/**
 * @param {string} address
 * @param {unknown} port
 */
function checkService(address, port) {
  if (!isIP(address)) throw invalidValue('address', address);
  const number = typeof port === 'number' || (typeof port === 'string' && port.trim()) ? Number(port) : NaN;
  if (Number.isInteger(number) && number >= 0 && number < 65536) return;
  throw codedError(RangeError, 'ERR_SOCKET_BAD_PORT', `Port should be >= 0 and < 65536. Received ${describe(port)}.`);
}

/**
 * @param {string} address
 * @param {unknown} port
 * @param {(error: Error | null, hostname?: string, service?: string) => void} done
 */
function lookUpService(address, port, done) {
  natives.lookUpService(address, port, (/** @type {string[] | number} */ found) => {
    if (typeof found === 'number') done(lookupError(found, 'getnameinfo', address));
    else done(null, found[0], found[1]);
  });
}

const shared = {
  getDefaultResultOrder: () => defaultOrder,
  /** @param {string} order */
  setDefaultResultOrder(order) {
    defaultOrder = checkOneOf(order, 'dnsOrder', ORDERS);
  },
  ...codes,
};

module.exports = { checkService, hints: { ADDRCONFIG, ALL, V4MAPPED }, lookUp, lookUpService, readQuery, shared };
