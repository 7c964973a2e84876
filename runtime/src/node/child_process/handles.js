// @ts-check
'use strict';
// The sockets and servers that can go with a message.

const net = require('net');
const { lackingError } = require('host/lacking');
const { codedError } = require('host/validate');

/**
 * The name of its kind in the protocol.
 * @param {any} handle
 */
function kindOf(handle) {
  if (handle instanceof net.Socket) return 'net.Socket';
  if (handle instanceof net.Server) return 'net.Server';
  if (typeof handle.fd === 'number' && typeof handle.getsockname === 'function') return 'net.Native';
  throw codedError(TypeError, 'ERR_INVALID_HANDLE_TYPE', 'This handle type cannot be sent');
}

/**
 * Its descriptor, unless it has been closed. A socket that is given away is read no more.
 * @param {any} handle
 * @param {boolean} staysOpen
 * @returns {number | undefined}
 */
function lend(handle, staysOpen) {
  const descriptor = kindOf(handle) === 'net.Native' ? handle.fd : handle._handle?.fd;
  if (handle instanceof net.Socket && !staysOpen) {
    handle.pause().setTimeout(0);
    handle._handle?.readStop?.();
  }
  return descriptor >= 0 ? descriptor : undefined;
}

/**
 * Closes this side's copy of a socket that has arrived.
 * @param {any} handle
 * @param {boolean} staysOpen
 */
function release(handle, staysOpen) {
  if (handle instanceof net.Socket && !staysOpen) handle.destroy();
}

/**
 * @param {string} kind
 * @param {number} fd
 * @param {(handle: unknown) => void} deliver
 */
function adopt(kind, fd, deliver) {
  if (kind === 'net.Socket') {
    deliver(new net.Socket({ fd, readable: true, writable: true }));
  } else if (kind === 'net.Server') {
    const server = new net.Server();
    server.listen({ fd }, () => deliver(server));
  } else if (kind === 'net.Native') {
    deliver({ fd });
  } else {
    throw lackingError(`a message with a handle of the kind ${kind}`);
  }
}

module.exports = { adopt, kindOf, lend, release };
