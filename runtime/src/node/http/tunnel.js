// @ts-check
'use strict';
// The stream that `upgrade` gives for a request whose body has not all arrived.

const { Duplex } = require('stream');

/**
 * It writes to `socket` at once, and reads from it after `open`, which is given the first bytes that follow the body.
 * @param {any} socket
 */
function createTunnel(socket) {
  let isOpen = false;
  const tunnel = new Duplex({
    read: () => void (isOpen && socket.resume()),
    /** @type {(chunk: Uint8Array, encoding: string, done: Function) => void} */
    write: (chunk, _encoding, done) => void socket.write(chunk, done),
    /** @type {(done: Function) => void} */
    final: (done) => void socket.end(done),
    /** @type {(error: Error | null, done: Function) => void} */
    destroy(error, done) {
      socket.destroy();
      done(error);
    },
  });
  socket.on('close', () => socket.readableEnded || tunnel.destroy());
  /** @param {Uint8Array} head */
  tunnel.open = (head) => {
    isOpen = true;
    if (head.length > 0) tunnel.push(head);
    socket.on('data', (/** @type {Uint8Array} */ chunk) => tunnel.push(chunk) || socket.pause());
    socket.on('end', () => tunnel.push(null));
    socket.on('error', (/** @type {Error} */ error) => tunnel.destroy(error));
  };
  return tunnel;
}

module.exports = { createTunnel };
