// @ts-check
'use strict';
// The `net` module.

const { isIP } = require('host/ip');
const { assignLazily, later } = require('host/lazy');
const { checkType } = require('host/validate');
const { checkAttemptTimeout, defaults, normalizeArguments } = require('node/net/arguments');

const serverClass = later(() => require('node/net/server').Server);
const socketClass = later(() => require('node/net/socket').Socket);

/** @param {any[]} values */
function connect(...values) {
  const normalized = normalizeArguments(values);
  const [options] = normalized;
  const socket = new (socketClass())(options);
  if (options.timeout) socket.setTimeout(options.timeout);
  return socket.connect(normalized);
}

/** @type {(name: string, make: () => unknown) => void} */
function defineGetter(name, make) {
  Object.defineProperty(exports, name, { get: later(make), enumerable: true, configurable: true });
}

exports._normalizeArgs = normalizeArguments;
defineGetter('BlockList', () => require('node/net/block_list').BlockList);
defineGetter('SocketAddress', () => require('node/net/socket_address').SocketAddress);
defineGetter('BoundSocket', () => require('node/net/bound_socket').BoundSocket);
assignLazily(exports, {
  connect,
  createConnection: connect,
  /** @type {(options?: object, listener?: Function) => object} */
  createServer: (options, listener) => new (serverClass())(options, listener),
  isIP,
  isIPv4: (/** @type {unknown} */ text) => isIP(text) === 4,
  isIPv6: (/** @type {unknown} */ text) => isIP(text) === 6,
  Server: serverClass,
  Socket: socketClass,
  Stream: socketClass,
  getDefaultAutoSelectFamily: () => defaults.autoSelectFamily,
  /** @param {boolean} value */
  setDefaultAutoSelectFamily(value) {
    checkType(value, 'value', 'boolean');
    defaults.autoSelectFamily = value;
  },
  getDefaultAutoSelectFamilyAttemptTimeout: () => defaults.attemptTimeout,
  /** @param {number} value */
  setDefaultAutoSelectFamilyAttemptTimeout(value) {
    defaults.attemptTimeout = checkAttemptTimeout(value, 'value');
  },
});
