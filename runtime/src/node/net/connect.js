// @ts-check
'use strict';
// `socket.connect`: looking a host up, and trying its addresses in turn.

const { channel } = require('diagnostics_channel');
const { clearTimeout, setImmediate, setTimeout } = require('timers');
const { isIP } = require('host/ip');
const { nextTick } = require('host/loop');
const { checkType, codedError, invalidType, invalidValue } = require('host/validate');
const { addressError, checkAttemptTimeout, checkPort, defaults } = require('node/net/arguments');
const { Handle, bind, requireNetwork } = require('node/net/handle');
const { STATE, attach, startReading } = require('node/net/socket');

/** @typedef {Record<string, any>} Options */
/** @typedef {{ address: string, family: number }} Entry */

const clientSockets = channel('net.client.socket');

/** @param {unknown} address */
const invalidAddress = (address) => codedError(TypeError, 'ERR_INVALID_IP_ADDRESS', `Invalid IP address: ${address}`);

/** @param {Options} options */
const familyOf = ({ family }) => (family === 'IPv4' ? 4 : family === 'IPv6' ? 6 : family);

/** One call of `connect`. */
class Dialing {
  #socket;
  #options;
  #handle;
  /** @type {Entry[]} */
  #untried = [];
  /** @type {Error[]} */
  #failures = [];
  /** @type {unknown} */
  #timer;
  port = 0;
  attemptTimeout = defaults.attemptTimeout;

  /**
   * @param {any} socket
   * @param {Options} options
   */
  constructor(socket, options) {
    this.#socket = socket;
    this.#options = options;
    this.#handle = socket._handle;
  }

  get #isWanted() {
    return this.#socket.connecting && this.#socket._handle === this.#handle;
  }

  /**
   * @param {string} name
   * @param {number | undefined} port
   * @param {number | undefined} descriptor
   * @param {(status: number) => void} onFailure
   */
  #start(name, port, descriptor, onFailure) {
    /** @param {number} status */
    const onConnect = (status) => {
      clearTimeout(this.#timer);
      if (!this.#isWanted) return;
      if (status === 0) this.#succeed();
      else onFailure(status);
    };
    const status = this.#handle.connect({ oncomplete: onConnect }, name, port, descriptor);
    if (status < 0) setImmediate(onConnect, status);
    return status === 0;
  }

  #succeed() {
    const socket = this.#socket;
    const state = socket[STATE];
    socket.connecting = false;
    socket._unrefTimer();
    if (state.noDelay) this.#handle.setNoDelay(true);
    if (state.keepAlive) this.#handle.setKeepAlive(true, ...state.keepAliveTiming);
    if (state.typeOfService !== undefined) this.#handle.setTypeOfService(state.typeOfService);
    socket.emit('connect');
    socket.emit('ready');
    if (socket._readableState.reading || state.reader) startReading(socket);
    else if (socket.readable && !socket.isPaused()) socket.read(0);
  }

  /** @param {Error} error */
  #fail(error) {
    if (this.#isWanted) this.#socket.destroy(error);
  }

  /** The descriptor of the `BoundSocket` that the socket was made with. */
  #takeBound() {
    const state = this.#socket[STATE];
    const descriptor = state.bound?.release();
    state.bound = undefined;
    return descriptor;
  }

  /** @param {string} path */
  toPath(path) {
    this.#start(path, undefined, this.#takeBound(), (status) => this.#fail(addressError(status, 'connect', path)));
  }

  /** @param {Entry[]} entries */
  toAddresses(entries) {
    this.#untried = entries;
    if (entries.length > 1) this.#socket.autoSelectFamilyAttemptedAddresses = [];
    this.#tryNext();
  }

  /**
   * @param {Error} [failure] Why the last attempt came to nothing.
   * @returns {void}
   */
  #tryNext(failure) {
    if (!this.#isWanted) return;
    const failures = this.#failures;
    if (failure) failures.push(failure);
    const entry = this.#untried.shift();
    if (entry) return this.#attempt(entry);
    if (failures.length === 1) return this.#fail(failures[0]);
    this.#fail(Object.assign(new AggregateError(failures), { code: Reflect.get(failures[0], 'code') }));
  }

  /** @param {Entry} entry */
  #attempt({ address, family }) {
    const socket = this.#socket;
    const { port } = this;
    const { localPort, localAddress } = this.#options;
    if (socket[STATE].blockList?.check(address, `ipv${family}`)) {
      return this.#tryNext(codedError(Error, 'ERR_IP_BLOCKED', `IP(${address}) is blocked by net.BlockList`));
    }
    socket.emit('connectionAttempt', address, port, family);
    if (!this.#isWanted) return;
    let descriptor = this.#takeBound();
    if (localAddress || localPort) {
      const local = localAddress || (family === 4 ? '0.0.0.0' : '::');
      descriptor = bind(local, localPort ?? 0);
      if (descriptor < 0) return this.#tryNext(addressError(descriptor, 'bind', local, localPort));
    }
    socket.autoSelectFamilyAttemptedAddresses?.push(`${address}:${port}`);
    const isStarted = this.#start(address, port, descriptor, (status) => {
      const error = addressError(status, 'connect', address, port);
      socket.emit('connectionAttemptFailed', address, port, family, error);
      this.#tryNext(error);
    });
    if (isStarted && this.#untried.length > 0) {
      const giveUp = () => {
        if (!this.#isWanted) return;
        this.#handle.abandon();
        socket.emit('connectionAttemptTimeout', address, port, family);
        this.#tryNext(addressError('ETIMEDOUT', 'connect', address, port));
      };
      this.#timer = setTimeout(giveUp, this.attemptTimeout).unref();
    }
  }

  /**
   * @param {string} host
   * @param {boolean} triesAll
   */
  toHost(host, triesAll) {
    const socket = this.#socket;
    const { hints, lookup = require('dns').lookup } = this.#options;
    const family = familyOf(this.#options);
    /** @type {Options} */
    const query = { family, hints: hints || 0 };
    if (![4, 6, 'IPv4', 'IPv6'].includes(family) && !hints) query.hints = require('dns').ADDRCONFIG;
    if (triesAll) query.all = true;
    socket._host = host;
    /** @type {(error: Error | null, found: any, foundFamily: number) => void} */
    const onFound = (error, found, foundFamily) => {
      if (error) socket.emit('lookup', error, undefined, undefined, host);
      /** @type {Entry[]} */
      const entries = error ? [] : Array.isArray(found) && triesAll ? found : [{ address: found, family: foundFamily }];
      for (const entry of entries) if (this.#isWanted) socket.emit('lookup', null, entry.address, entry.family, host);
      const usable = interleave(entries.filter(isUsable));
      // A look-up may answer at once, before the caller has a listener for errors.
      if (usable.length === 0) return nextTick(() => this.#fail(error ?? this.#unusable(entries[0], host)));
      socket._unrefTimer();
      nextTick(() => this.toAddresses(usable));
    };
    lookup(host, query, onFound);
  }

  /**
   * @param {Entry | undefined} entry
   * @param {string} host
   */
  #unusable(entry, host) {
    if (typeof entry?.address !== 'string' || !isIP(entry.address)) return invalidAddress(entry?.address);
    const { port } = this.#options;
    const message = `Invalid address family: ${entry.family} ${host}:${port}`;
    return Object.assign(codedError(RangeError, 'ERR_INVALID_ADDRESS_FAMILY', message), { host, port });
  }
}

/** @param {Entry} entry */
const isUsable = ({ address, family }) =>
  typeof address === 'string' && isIP(address) && (family === 4 || family === 6);

/**
 * Each address once, with the two families in turn.
 * @param {Entry[]} entries
 */
function interleave(entries) {
  const distinct = [...new Map(entries.map((entry) => [entry.address, entry])).values()];
  const first = distinct.filter(({ family }) => family === distinct[0].family);
  const second = distinct.filter(({ family }) => family !== distinct[0].family);
  return distinct.flatMap((_, at) => [first[at], second[at]]).filter(Boolean);
}

/**
 * @param {any} socket
 * @param {Options} options
 */
function dialHost(socket, options) {
  const { localAddress, localPort, port, autoSelectFamilyAttemptTimeout } = options;
  const family = familyOf(options);
  const host = options.host || 'localhost';
  const dialing = new Dialing(socket, options);
  checkType(host, 'options.host', 'string');
  if (host.includes('\0')) throw invalidValue('options.host', host, 'must be a string without null bytes');
  if (localAddress && !isIP(localAddress)) throw invalidAddress(localAddress);
  if (localPort) checkType(localPort, 'options.localPort', 'number');
  if (socket[STATE].bound && (localAddress !== undefined || localPort !== undefined)) {
    throw invalidValue('options', options, 'cannot have a local address or port for a socket that is already bound');
  }
  if (port !== undefined) {
    if (typeof port !== 'number' && typeof port !== 'string') {
      throw invalidType('options.port', 'one of type number or string', port);
    }
    dialing.port = checkPort(port);
  }
  const autoSelectFamily = options.autoSelectFamily ?? defaults.autoSelectFamily;
  checkType(autoSelectFamily, 'options.autoSelectFamily', 'boolean');
  if (autoSelectFamilyAttemptTimeout !== undefined && autoSelectFamilyAttemptTimeout !== null) {
    const name = 'options.autoSelectFamilyAttemptTimeout';
    dialing.attemptTimeout = checkAttemptTimeout(autoSelectFamilyAttemptTimeout, name);
  }
  const version = isIP(host);
  if (version) return nextTick(() => dialing.toAddresses([{ address: host, family: version }]));
  if (options.lookup !== undefined) checkType(options.lookup, 'options.lookup', 'function');
  dialing.toHost(host, autoSelectFamily && family !== 4 && family !== 6 && !localAddress);
}

/**
 * @param {any} socket
 * @param {Options} options
 * @param {Function | null} callback
 */
function connect(socket, options, callback) {
  const { path } = options;
  if (clientSockets.hasSubscribers) clientSockets.publish({ socket });
  if (callback) socket.once('connect', callback);
  if (options.port === undefined && (path === undefined || path === null)) {
    throw codedError(TypeError, 'ERR_MISSING_ARGS', 'The "options" or "port" or "path" argument must be specified');
  }
  if (path) checkType(path, 'options.path', 'string');
  requireNetwork();
  if (socket.destroyed) {
    // An abort holds for good.
    if (options.signal?.aborted) return;
    socket._undestroy();
    socket._peername = null;
  }
  if (Object.hasOwn(socket, 'write') && socket.write.name === 'writeAfterEnd') delete socket.write;
  if (!socket._handle) attach(socket, new Handle(!path));
  else if (socket._handle.fd >= 0) return refuseSecond(socket, options);
  socket._unrefTimer();
  socket.connecting = true;
  if (path) new Dialing(socket, options).toPath(path);
  else dialHost(socket, options);
}

/**
 * @param {any} socket
 * @param {Options} options
 */
function refuseSecond(socket, { path, host = 'localhost', port }) {
  const error = addressError(socket.connecting ? 'EALREADY' : 'EISCONN', 'connect', path || host, port);
  nextTick(() => socket.destroy(error));
}

module.exports = { connect };
