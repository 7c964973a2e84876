// @ts-check
'use strict';
// `net.Server`.

const EventEmitter = require('events');
const { channel, tracingChannel } = require('diagnostics_channel');
const { isIP } = require('host/ip');
const { nextTick } = require('host/loop');
const { systemError } = require('host/system_errors');
const { checkSignal, checkType, codedError, invalidType, invalidValue } = require('host/validate');
const {
  checkBlockList,
  checkPort,
  defineClass,
  isPath,
  keepAliveDelay,
  listenError,
  normalizeArguments,
} = require('node/net/arguments');
const { Handle, bind, descriptorType, errnoOf, requireNetwork } = require('node/net/handle');
const { STATE, Socket } = require('node/net/socket');

/** @typedef {Record<string, any>} Options */

const DEFAULT_BACKLOG = 511;
const serverSockets = channel('net.server.socket');
const listens = tracingChannel('net.server.listen');

/**
 * @this {any}
 * @param {Options | Function} [given]
 * @param {Function} [givenListener]
 */
function Server(given, givenListener) {
  if (!(this instanceof Server)) return Reflect.construct(Server, [given, givenListener]);
  initialize(
    this,
    typeof given === 'function' ? {} : (given ?? {}),
    typeof given === 'function' ? given : givenListener,
  );
}

/**
 * @param {any} server
 * @param {Options} options
 * @param {Function | undefined} listener
 */
function initialize(server, options, listener) {
  if (typeof options !== 'object') throw invalidType('options', 'of type object', options);
  EventEmitter.call(server);
  if (typeof listener === 'function') server.on('connection', listener);
  const { highWaterMark = -1 } = options;
  checkType(highWaterMark, 'options.highWaterMark', 'number');
  server._connections = 0;
  // Other processes that have been sent some of its sockets.
  server._workers = [];
  server._handle = null;
  server._unref = false;
  server._listeningId = 1;
  server.allowHalfOpen = options.allowHalfOpen || false;
  server.pauseOnConnect = Boolean(options.pauseOnConnect);
  server.noDelay = Boolean(options.noDelay);
  server.keepAlive = Boolean(options.keepAlive);
  server.keepAliveInitialDelay = keepAliveDelay(options);
  server.highWaterMark = highWaterMark < 0 ? require('stream').getDefaultHighWaterMark(false) : highWaterMark;
  if (options.blockList) server.blockList = checkBlockList(options.blockList);
}

/**
 * Whether the server turns a client away.
 * @param {any} server
 * @param {any} client
 */
function refuses(server, client) {
  const isFull = server._connections >= (server.maxConnections ?? Infinity);
  if (!isFull && !server.blockList) return false;
  /** @type {Options[]} */
  const [local, remote] = [{}, {}];
  client.getpeername(remote);
  if (!isFull) return Boolean(remote.address) && server.blockList.check(remote.address, remote.family.toLowerCase());
  client.getsockname(local);
  const ends = {
    __proto__: null,
    localAddress: local.address,
    localPort: local.port,
    localFamily: local.family,
    remoteAddress: remote.address,
    remotePort: remote.port,
    remoteFamily: remote.family,
  };
  if (client.isTcp) server.emit('drop', ends);
  else server.emit('drop');
  return true;
}

/**
 * @param {any} server
 * @param {number} status
 * @param {any} client
 */
function welcome(server, status, client) {
  if (status) return void server.emit('error', systemError(status, 'accept'));
  if (refuses(server, client)) return client.close();
  const socket = new Socket({
    handle: client,
    allowHalfOpen: server.allowHalfOpen,
    pauseOnCreate: server.pauseOnConnect,
    readableHighWaterMark: server.highWaterMark,
    writableHighWaterMark: server.highWaterMark,
  });
  if (server.noDelay) socket.setNoDelay(true);
  if (server.keepAlive) {
    Object.assign(socket[STATE], { keepAlive: true, keepAliveTiming: [server.keepAliveInitialDelay] });
    client.setKeepAlive(true, server.keepAliveInitialDelay);
  }
  server._connections++;
  socket.server = socket._server = server;
  server.emit('connection', socket);
  if (serverSockets.hasSubscribers) serverSockets.publish({ socket });
}

/**
 * @param {any} server
 * @param {number} descriptor It is an error's number if binding has failed.
 * @param {{ address: string | null, port: number, backlog: number, mode?: number }} place
 */
function listenOn(server, descriptor, { address, port, backlog, mode }) {
  const type = descriptor < 0 ? 'UNKNOWN' : descriptorType(descriptor);
  const handle = new Handle(type === 'TCP');
  let status = descriptor;
  if (type === 'TCP' || type === 'PIPE') status = handle.listen(descriptor, backlog || DEFAULT_BACKLOG, mode);
  else if (descriptor >= 0) status = errnoOf('EINVAL');
  if (status < 0) {
    const error = listenError(status, address, port);
    if (listens.hasSubscribers) listens.error.publish({ server, error });
    return nextTick(() => server.emit('error', error));
  }
  server._handle = handle;
  handle.onconnection = (/** @type {number} */ failure, /** @type {unknown} */ client) =>
    welcome(server, failure, client);
  if (port === -1) server._pipeName = address;
  server._connectionKey = `${port === -1 ? -1 : isIP(address) || 4}:${address}:${port}`;
  if (server._unref) handle.unref();
  if (listens.hasSubscribers) listens.asyncEnd.publish({ server });
  nextTick(() => server._handle && server.emit('listening'));
}

/**
 * @param {any} server
 * @param {Options} options
 * @param {number} backlog
 */
function listenOnPort(server, options, backlog) {
  const { host, ipv6Only, reusePort } = options;
  const port = checkPort(options.port ?? 0, 'options.port');
  /** @param {string} address */
  const bindTo = (address) => bind(address, port, ipv6Only === true, reusePort === true);
  if (!host) {
    const descriptor = bindTo('::');
    const hasIpv6 = descriptor !== errnoOf('EAFNOSUPPORT') && descriptor !== errnoOf('EADDRNOTAVAIL');
    const address = hasIpv6 ? '::' : '0.0.0.0';
    return listenOn(server, hasIpv6 ? descriptor : bindTo(address), { address, port, backlog });
  }
  const id = server._listeningId;
  /** @type {(error: Error | null, entries: { address: string }[]) => void} */
  const onFound = (error, entries) => {
    if (id !== server._listeningId) return;
    if (error) return void server.emit('error', error);
    // A link-local address is of no use without its interface.
    const { address } = entries.find((entry) => !/^fe[89ab].:/i.test(entry.address)) ?? entries[0];
    listenOn(server, bindTo(address), { address, port, backlog });
  };
  if (typeof host === 'string' && isIP(host)) nextTick(onFound, null, [{ address: host }]);
  else require('dns').lookup(host, { all: true }, onFound);
}

/**
 * @param {any} server
 * @param {any} signal
 */
function closeOnAbort(server, signal) {
  checkSignal(signal, 'options.signal');
  const close = () => server.close();
  if (signal.aborted) return nextTick(close);
  signal.addEventListener('abort', close, { once: true });
  server.once('close', () => signal.removeEventListener('abort', close));
}

/** @param {unknown} value */
const asBacklog = (value) => (typeof value !== 'object' && Number(value) >= 0 ? Number(value) : 0);

class ServerMembers extends EventEmitter {
  /** @param {any[]} values */
  listen(...values) {
    const [given, callback] = normalizeArguments(values);
    if (this._handle) {
      throw codedError(
        Error,
        'ERR_SERVER_ALREADY_LISTEN',
        'Listen method has been called more than once without closing.',
      );
    }
    requireNetwork();
    if (listens.hasSubscribers) listens.asyncStart.publish({ server: this, options: given });
    if (callback) this.once('listening', callback);
    const options = given._handle || given.handle || given;
    const backlog = given.backlog || asBacklog(values[1]) || asBacklog(values[2]);
    const { port, path } = options;
    this._listeningId++;
    if (given.signal !== undefined) closeOnAbort(this, given.signal);
    if (typeof options.fd === 'function' && require('node/net/bound_socket').isBound(options)) {
      const { descriptor, path: address } = require('node/net/bound_socket').takeOver(options);
      listenOn(
        this,
        descriptor,
        address ? { address, port: -1, backlog, mode: 0 } : { address: null, port: 0, backlog },
      );
    } else if (typeof options.fd === 'number' && options.fd >= 0) {
      listenOn(this, options.fd, { address: null, port: 0, backlog });
    } else if (values.length === 0 || typeof values[0] === 'function') {
      listenOnPort(this, {}, backlog);
    } else if (typeof port === 'number' || typeof port === 'string' || port === null) {
      listenOnPort(this, options, backlog);
    } else if (port === undefined && 'port' in options && !path) {
      listenOnPort(this, options, backlog);
    } else if (path && isPath(path)) {
      const mode = (options.readableAll === true ? 0o444 : 0) | (options.writableAll === true ? 0o222 : 0);
      if (mode && path.startsWith('\0')) {
        throw invalidValue('options', options, 'can not set readableAll or writableAll to true when path is abstract');
      }
      listenOn(this, bind(path), { address: path, port: -1, backlog, mode });
    } else {
      const hasPlace = 'port' in options || 'path' in options;
      throw invalidValue('options', options, hasPlace ? 'is invalid' : 'must have the property "port" or "path"');
    }
    return this;
  }

  get listening() {
    return Boolean(this._handle);
  }

  address() {
    if (!this._handle?.isTcp) return this._pipeName ?? null;
    const name = {};
    const status = this._handle.getsockname(name);
    if (status) throw systemError(status, 'address');
    return name;
  }

  /** @param {Function} callback */
  getConnections(callback) {
    /** @type {(others: any[], total: number) => void} */
    const add = ([first, ...rest], total) =>
      first ? first.count((/** @type {number} */ count) => add(rest, total + count)) : nextTick(callback, null, total);
    add(this._workers, this._connections);
    return this;
  }

  /** @param {Function} [callback] */
  close(callback) {
    this._listeningId++;
    if (typeof callback === 'function') {
      const notRunning = () => callback(codedError(Error, 'ERR_SERVER_NOT_RUNNING', 'Server is not running.'));
      this.once('close', this._handle ? callback : notRunning);
    }
    this._handle?.close();
    /** @type {any} */
    this._handle = null;
    this._emitCloseIfDrained();
    return this;
  }

  _emitCloseIfDrained() {
    if (this._handle || this._connections) return;
    if (this._workers.length > 0) this._workers.pop().whenClosed(() => this._emitCloseIfDrained());
    else nextTick(() => this.emit('close'));
  }

  ref() {
    this._unref = false;
    this._handle?.ref();
    return this;
  }

  unref() {
    this._unref = true;
    this._handle?.unref();
    return this;
  }

  async [Symbol.asyncDispose]() {
    if (!this._handle) return;
    await new Promise((resolve, reject) => {
      this.close((/** @type {Error | undefined} */ error) => (error ? reject(error) : resolve(undefined)));
    });
  }
}

defineClass(Server, ServerMembers);

/** @type {(this: any, error: Error, event: string, socket: any) => void} */
Server.prototype[EventEmitter.captureRejectionSymbol] = function (error, event, socket) {
  if (event === 'connection') socket.destroy(error);
  else this.emit('error', error);
};

module.exports = { Server };
