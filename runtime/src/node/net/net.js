// @ts-check
'use strict';
// The `net` module.

const { isIP } = require('host/ip');
const { checkType } = require('host/validate');
const { checkAttemptTimeout, defaults, normalizeArguments } = require('node/net/arguments');
const { Server } = require('node/net/server');
const { Socket } = require('node/net/socket');

/** @param {any[]} values */
function connect(...values) {
  const normalized = normalizeArguments(values);
  const [options] = normalized;
  const socket = new Socket(options);
  if (options.timeout) socket.setTimeout(options.timeout);
  return socket.connect(normalized);
}

module.exports = {
  _normalizeArgs: normalizeArguments,
  get BlockList() {
    return require('node/net/block_list').BlockList;
  },
  get SocketAddress() {
    return require('node/net/socket_address').SocketAddress;
  },
  get BoundSocket() {
    return require('node/net/bound_socket').BoundSocket;
  },
  connect,
  createConnection: connect,
  /** @type {(options?: object, listener?: Function) => object} */
  createServer: (options, listener) => new Server(options, listener),
  isIP,
  isIPv4: (/** @type {unknown} */ text) => isIP(text) === 4,
  isIPv6: (/** @type {unknown} */ text) => isIP(text) === 6,
  Server,
  Socket,
  Stream: Socket,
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
};
