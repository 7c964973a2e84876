// @ts-check
'use strict';
// `tls.connect`, and a client's decision whether to trust the server.

const { isIP } = require('host/ip');
const { emitWarning } = require('host/loop');
const { checkType, invalidValue, outOfRange } = require('host/validate');
const { normalizeArguments } = require('node/net/arguments');
const { resetError } = require('node/tls/errors');
const { HANG_UP, TLSSocket } = require('node/tls/socket');

/** @typedef {Record<string, any>} Options */

/** Packages that mock the network find it by its description, and change the options. */
const OPTIONS = Symbol('connect-options');

let hasWarned = false;

function rejectsByDefault() {
  if (require('process').env.NODE_TLS_REJECT_UNAUTHORIZED !== '0') return true;
  if (!hasWarned) {
    emitWarning(
      "Setting the NODE_TLS_REJECT_UNAUTHORIZED environment variable to '0' makes TLS connections " +
        'and HTTPS requests insecure by disabling certificate verification.',
    );
  }
  hasWarned = true;
  return false;
}

/**
 * @param {any} socket
 * @param {Options} options
 */
function judgeServer(socket, options) {
  const host = options.servername || options.host || options.socket?._host || 'localhost';
  const error = socket._handle.verifyError() ?? options.checkServerIdentity(host, socket.getPeerCertificate(true));
  if (error) {
    socket.authorizationError = error.code || error.message;
    if (options.rejectUnauthorized !== false) return void socket.destroy(error);
  }
  socket.authorized = !error;
  socket.secureConnecting = false;
  socket.emit('secureConnect');
}

/**
 * @param {any[]} values `(options)`, `(port, host, options)` or `(path, options)`, and perhaps a callback.
 * @param {Options} tls The module, whose functions scripts replace to change the defaults.
 */
function connect(values, tls) {
  const [first, callback] = normalizeArguments(values);
  const more = values.slice(1, 3).find((value) => typeof value === 'object' && value !== null);
  /** @type {Options} */
  const options = {
    rejectUnauthorized: rejectsByDefault(),
    ciphers: tls.DEFAULT_CIPHERS,
    checkServerIdentity: tls.checkServerIdentity,
    minDHSize: 1024,
    ...first,
    ...more,
  };
  checkType(options.checkServerIdentity, 'options.checkServerIdentity', 'function');
  checkType(options.minDHSize, 'options.minDHSize', 'number');
  if (!(options.minDHSize >= 1)) throw outOfRange('options.minDHSize', '>= 1', options.minDHSize);
  const secureContext = options.secureContext || tls.createSecureContext(options);
  if (options.servername && isIP(options.servername)) {
    const reason = 'Setting the TLS ServerName to an IP address is not permitted.';
    throw invalidValue('options.servername', options.servername, reason);
  }
  const rejectUnauthorized = options.rejectUnauthorized !== false;
  const socket = new TLSSocket(options.socket, { ...options, secureContext, isServer: false, rejectUnauthorized });
  socket[OPTIONS] = options;
  socket._releaseControl();
  if (callback) socket.once('secureConnect', callback);
  if (options.servername) socket.setServername(options.servername);
  const hangUp = () => {
    const error = resetError('Client network socket disconnected before secure TLS connection was established');
    const { path, host, port, localAddress } = options;
    socket.destroy(Object.assign(error, { path, host, port, localAddress }));
  };
  socket.on(HANG_UP, hangUp);
  socket.on('secure', () => judgeServer(socket, options));
  if (!options.socket) {
    if (options.timeout) socket.setTimeout(options.timeout);
    socket.connect(options);
  }
  socket._start();
  return socket;
}

module.exports = { connect };
