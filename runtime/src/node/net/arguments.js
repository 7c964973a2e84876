// @ts-check
'use strict';
// The arguments that sockets and servers share, and the errors that name an address.

const flags = require('host/flags');
const { checkInteger, checkType, codedError, describe, invalidType } = require('host/validate');
const { systemError } = require('host/system_errors');

/** @typedef {Record<string, any>} Options */

const NORMALIZED = Symbol('normalizedArgs');
const defaults = {
  autoSelectFamily: flags.isOn('network-family-autoselection'),
  attemptTimeout: Math.max(Number(flags.value('network-family-autoselection-attempt-timeout') ?? 500), 10),
};

/** @param {unknown} value */
const isPath = (value) => typeof value === 'string' && !(Number(value) >= 0);

/**
 * `(options)`, `(path)` or `(port, host)`, each perhaps with a callback, as `[options, callback]`.
 * @param {any[]} values
 * @returns {[Options, Function | null]}
 */
function normalizeArguments(values) {
  const [first, second] = values;
  if (first?.[NORMALIZED]) return first;
  /** @type {Options} */
  let options = {};
  if (typeof first === 'object' && first !== null) options = first;
  else if (isPath(first)) options.path = first;
  else if (values.length > 0) options = typeof second === 'string' ? { port: first, host: second } : { port: first };
  const last = values.at(-1);
  /** @type {[Options, Function | null]} */
  const pair = [options, typeof last === 'function' ? last : null];
  return Object.assign(pair, { [NORMALIZED]: true });
}

/**
 * @param {unknown} port
 * @param {string} name
 */
function checkPort(port, name = 'Port') {
  const isNumeric = typeof port === 'number' || (typeof port === 'string' && port.trim() !== '');
  const number = isNumeric ? Number(port) : NaN;
  if (Number.isInteger(number) && number >= 0 && number < 65536) return number;
  const message = `${name} should be >= 0 and < 65536. Received ${describe(port)}.`;
  throw codedError(RangeError, 'ERR_SOCKET_BAD_PORT', message);
}

/**
 * @param {unknown} value
 * @param {string} name
 */
const checkAttemptTimeout = (value, name) => Math.max(checkInteger(value, name, 1, 2 ** 31 - 1), 10);

/** @param {unknown} list */
function checkBlockList(list) {
  if (!require('node/net/block_list').BlockList.isBlockList(list)) {
    throw invalidType('options.blockList', 'an net.BlockList', list);
  }
  return list;
}

/**
 * The seconds before the first probe.
 * @param {Options} options
 */
function keepAliveDelay({ keepAliveInitialDelay = 0 }) {
  checkType(keepAliveInitialDelay, 'options.keepAliveInitialDelay', 'number');
  return Math.max(Math.trunc(keepAliveInitialDelay / 1000) || 0, 0);
}

/**
 * Such as `connect ECONNREFUSED 127.0.0.1:80`.
 * @param {number | string} status
 * @param {string} syscall
 * @param {string} address
 * @param {number} [port]
 * @param {string} [local]
 * @returns {Error & Options}
 */
function addressError(status, syscall, address, port, local) {
  const place = port ? `${address}:${port}` : address;
  const error = systemError(status, syscall, local ? `${place} - Local (${local})` : place);
  return Object.assign(error, port ? { address, port } : { address });
}

/**
 * Such as `listen EADDRINUSE: address already in use :::80`.
 * @param {number} status
 * @param {string | null} address
 * @param {number} port It is -1 for a path.
 * @param {string} syscall
 */
function listenError(status, address, port, syscall = 'listen') {
  /** @type {[number, string, string][]} */
  const rows = require('host/system_errors').listSystemErrors();
  const [, code, text] = rows.find(([errno]) => errno === status) ?? [status, 'UNKNOWN', 'unknown error'];
  const place = address === null ? '' : ` ${address}${port > 0 ? `:${port}` : ''}`;
  const error = Object.assign(new Error(`${syscall} ${code}: ${text}${place}`), { code, errno: status, syscall });
  return Object.assign(error, port ? { address, port } : { address });
}

/**
 * Lets `Class` be called as a function, since packages inherit with `Class.call(this)`. It takes its members from
 * the class `Members`.
 * @param {Function} Class
 * @param {Function} Members
 */
function defineClass(Class, Members) {
  Object.setPrototypeOf(Class, Object.getPrototypeOf(Members));
  Class.prototype = Members.prototype;
  Object.defineProperty(Class.prototype, 'constructor', { value: Class });
}

module.exports = {
  addressError,
  checkAttemptTimeout,
  checkBlockList,
  checkPort,
  defaults,
  defineClass,
  isPath,
  keepAliveDelay,
  listenError,
  normalizeArguments,
};
