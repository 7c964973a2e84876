// @ts-check
'use strict';
// The sockets and servers that can go with a message.

const net = require('net');
const { lackingError } = require('host/lacking');
const { nextTick } = require('host/loop');
const { codedError } = require('host/validate');

const ignore = () => {};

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

/**
 * For each sender, the open sockets that it has sent, by the key of their server.
 * @type {WeakMap<object, Map<string, Set<unknown>>>}
 */
const received = new WeakMap();

/**
 * Answers a sender that asks how many of a server's sockets are open, or to be told when none is.
 * @param {any} sender
 * @param {string} key
 * @param {any} socket
 */
function track(sender, key, socket) {
  const lists = received.get(sender) ?? new Map();
  received.set(sender, lists);
  if (!lists.has(key)) {
    lists.set(key, new Set());
    sender.on('internalMessage', (/** @type {any} */ question) => {
      if (question.key === key) answer(sender, question, lists.get(key));
    });
  }
  const sockets = lists.get(key);
  sockets.add(socket);
  socket.prependOnceListener('close', () => sockets.delete(socket));
}

/**
 * @param {any} sender
 * @param {{ cmd: string, key: string }} question
 * @param {Set<any>} sockets
 */
function answer(sender, question, sockets) {
  const { cmd, key } = question;
  if (cmd === 'NODE_SOCKET_GET_COUNT') {
    sender.send({ cmd: 'NODE_SOCKET_COUNT', key, count: sockets.size }, ignore);
  } else if (cmd === 'NODE_SOCKET_NOTIFY_CLOSE') {
    const [open] = sockets;
    if (open) open.once('close', () => answer(sender, question, sockets));
    else sender.send({ cmd: 'NODE_SOCKET_ALL_CLOSED', key }, ignore);
  }
}

let keys = 0;

/** The sockets of one server that another process has. `net.Server` asks each of its `_workers`. */
class Elsewhere {
  /**
   * @param {any} peer
   * @param {string} key
   */
  constructor(peer, key) {
    this.peer = peer;
    this.key = key;
  }

  /**
   * A peer that has gone has no sockets.
   * @param {string} cmd
   * @param {string} expected The `cmd` of the reply.
   * @param {(count: number) => void} callback
   */
  #ask(cmd, expected, callback) {
    const { peer, key } = this;
    if (!peer.connected) return nextTick(callback, 0);
    const finish = (count = 0) => {
      peer.off('internalMessage', hear).off('disconnect', finish);
      callback(count);
    };
    const hear = (/** @type {any} */ reply) => reply.key === key && reply.cmd === expected && finish(reply.count);
    return peer.on('internalMessage', hear).on('disconnect', finish).send({ cmd, key }, ignore);
  }

  /** @param {(count: number) => void} callback */
  count(callback) {
    this.#ask('NODE_SOCKET_GET_COUNT', 'NODE_SOCKET_COUNT', callback);
  }

  /** @param {() => void} callback */
  whenClosed(callback) {
    this.#ask('NODE_SOCKET_NOTIFY_CLOSE', 'NODE_SOCKET_ALL_CLOSED', callback);
  }
}

/**
 * Keeps a socket that is given away among its server's connections, and gives the key that the peer knows them by.
 * @param {any} peer
 * @param {any} socket
 */
function keepCounting(peer, socket) {
  const server = socket._server;
  if (!server) return undefined;
  const find = () => server._workers.find((/** @type {Elsewhere} */ other) => other.peer === peer);
  if (!find()) {
    const elsewhere = new Elsewhere(peer, `server:${keys++}`);
    server._workers.push(elsewhere);
    peer.once('disconnect', () => {
      server._workers = server._workers.filter((/** @type {Elsewhere} */ other) => other !== elsewhere);
    });
  }
  // From now on the peer counts it.
  socket._server = null;
  if (--server._connections === 0 && !server._handle) nextTick(() => server._emitCloseIfDrained());
  return find().key;
}

module.exports = { adopt, keepCounting, kindOf, lend, release, track };
