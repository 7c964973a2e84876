// @ts-check
'use strict';
// `_http_agent`: `Agent`, which opens sockets for requests, limits their number, and keeps them for later ones.

const EventEmitter = require('events');
const { asyncContext, nextTick, replaceAsyncContext } = require('host/loop');
const { checkOneOf, checkType, outOfRange } = require('host/validate');
const net = require('net');
const { followGlobalProxy, kProxy, readProxy } = require('node/http/proxy');

/** What a request that waits its turn was started with. */
const WAITING = Symbol('requestOptions');
/** How much an idle socket had read when it became so. */
const BYTES_READ = Symbol('bytesRead');
const KEYLOG = Symbol('onkeylog');

/**
 * @this {any}
 * @param {Record<string, any>} [given]
 * @returns {any}
 */
function Agent(given) {
  if (!(this instanceof Agent)) return Reflect.construct(Agent, [given]);
  EventEmitter.call(this);
  const self = /** @type {any} */ (this);
  /** @type {Record<string, any>} */
  const options = (self.options = { __proto__: null, ...given });
  if (options.noDelay === undefined) options.noDelay = true;
  // To `net`, a path would be a socket's.
  options.path = null;
  self.defaultPort = options.defaultPort || 80;
  self.protocol = options.protocol || 'http:';
  self.requests = { __proto__: null };
  self.sockets = { __proto__: null };
  self.freeSockets = { __proto__: null };
  self.keepAliveMsecs = options.keepAliveMsecs || 1000;
  self.keepAlive = options.keepAlive || false;
  self.maxSockets = options.maxSockets || Agent.defaultMaxSockets;
  self.maxFreeSockets = options.maxFreeSockets || 256;
  self.scheduling = options.scheduling || 'lifo';
  checkOneOf(self.scheduling, 'scheduling', ['fifo', 'lifo']);
  const { maxTotalSockets = Infinity, agentKeepAliveTimeoutBuffer: margin } = options;
  checkType(maxTotalSockets, 'maxTotalSockets', 'number');
  if (!(maxTotalSockets >= 1)) throw outOfRange('maxTotalSockets', '>= 1', maxTotalSockets);
  self.maxTotalSockets = maxTotalSockets;
  self.totalSocketCount = 0;
  self.agentKeepAliveTimeoutBuffer = Number.isFinite(margin) && margin >= 0 ? margin : 1000;
  if (options.proxyEnv) self[kProxy] = readProxy(options.proxyEnv, self.protocol);
  self.on('free', onFree);
  self.on('newListener', onNewListener);
}

Object.setPrototypeOf(Agent.prototype, EventEmitter.prototype);
Object.setPrototypeOf(Agent, EventEmitter);
Agent.defaultMaxSockets = Infinity;

/**
 * @this {any}
 * @param {string} event
 */
function onNewListener(event) {
  if (event !== 'keylog') return;
  this.removeListener('newListener', onNewListener);
  const agent = this;
  /** @type {(this: unknown, line: unknown) => void} */
  agent[KEYLOG] = function (line) {
    agent.emit('keylog', line, this);
  };
  for (const socket of Object.values(agent.sockets).flat()) socket.on('keylog', agent[KEYLOG]);
}

/**
 * Takes `item` from the list that has this name, and the list from `lists` if it is then empty.
 * @param {Record<string, any[]>} lists
 * @param {string} name
 * @param {unknown} item
 */
function withdraw(lists, name, item) {
  const at = lists[name]?.indexOf(item) ?? -1;
  if (at < 0) return;
  if (lists[name].length === 1) delete lists[name];
  else lists[name].splice(at, 1);
}

/**
 * @param {any} agent
 * @param {any} request
 * @param {any} socket
 */
function assign(agent, request, socket) {
  request.onSocket(socket);
  if (request.timeout !== undefined && request.timeout !== (agent.options.timeout || 0)) {
    socket.setTimeout(request.timeout);
  }
}

/**
 * An idle socket has nobody to tell of an error.
 * @this {any}
 */
function onIdleError() {
  this.destroy();
  this.emit('agentRemove');
}

/**
 * @this {any}
 * @param {any} socket
 * @param {object} options
 */
function onFree(socket, options) {
  if (!socket.writable) return void socket.destroy();
  const name = this.getName(options);
  const next = this.requests[name]?.[0];
  if (next) {
    withdraw(this.requests, name, next);
    return assign(this, next, socket);
  }
  const idleCount = this.freeSockets[name]?.length ?? 0;
  const isWanted =
    this.keepAlive &&
    socket._httpMessage?.shouldKeepAlive &&
    this.totalSocketCount <= this.maxTotalSockets &&
    idleCount + (this.sockets[name]?.length ?? 0) <= this.maxSockets &&
    idleCount < this.maxFreeSockets &&
    !isStarving(this);
  if (!isWanted || !this.keepSocketAlive(socket)) return void socket.destroy();
  socket._httpMessage = null;
  this.removeSocket(socket, options);
  socket.once('error', onIdleError);
  socket[BYTES_READ] = socket.bytesRead;
  (this.freeSockets[name] ??= []).push(socket);
}

/**
 * Whether requests for other places wait only because all the sockets that the agent may have are open.
 * @param {any} agent
 */
const isStarving = (agent) =>
  agent.totalSocketCount >= agent.maxTotalSockets && Object.keys(agent.requests).some((name) => !agent.sockets[name]);

/**
 * A request's options under the agent's, with the name to ask a TLS server for.
 * @param {any} agent
 * @param {any} request
 * @param {Record<string, any>} given
 */
function settle(agent, request, given) {
  const options = { __proto__: null, ...given, ...agent.options };
  if (options.socketPath) options.path = options.socketPath;
  if (options.servername || options.servername === '') return options;
  const header = request.getHeader('host');
  if (header) checkType(header, 'options.headers.host', 'string');
  const host = header ? (/^\[(.*)\]/.exec(header)?.[1] ?? header.split(':', 1)[0]) : options.host;
  options.servername = net.isIP(host) ? '' : host;
  return options;
}

/**
 * @param {any} agent
 * @param {any} socket
 * @param {Record<string, any>} options
 */
function adopt(agent, socket, options) {
  const listeners = {
    free: () => agent.emit('free', socket, options),
    close() {
      agent.totalSocketCount--;
      agent.removeSocket(socket, options);
    },
    timeout() {
      if (agent.freeSockets[options._agentKey]?.includes(socket)) socket.destroy();
    },
    // The socket now serves another protocol.
    agentRemove() {
      listeners.close();
      for (const [name, listener] of Object.entries(listeners)) socket.removeListener(name, listener);
    },
  };
  (agent.sockets[options._agentKey] ??= []).push(socket);
  agent.totalSocketCount++;
  for (const [name, listener] of Object.entries(listeners)) socket.on(name, listener);
  if (agent[KEYLOG]) socket.on('keylog', agent[KEYLOG]);
}

/**
 * @param {any} agent
 * @param {string} name
 */
function takeIdleSocket(agent, name) {
  const idle = agent.freeSockets[name];
  if (!idle) return undefined;
  let socket;
  do {
    socket = agent.scheduling === 'fifo' ? idle.shift() : idle.pop();
    // What a server has sent unasked must not pass for the next response.
    if (socket?.bytesRead > socket?.[BYTES_READ]) socket.destroy();
  } while (socket?.destroyed);
  if (idle.length === 0) delete agent.freeSockets[name];
  return socket;
}

/** @type {ThisType<any> & Record<string, any>} */
const methods = {
  /** @param {any[]} values */
  createConnection(...values) {
    const proxy = this[kProxy];
    return proxy?.serves(values[0]) ? proxy.connect(values[0], values[1]) : net.createConnection(...values);
  },

  /** @param {Record<string, any>} options */
  getName({ host, port, localAddress, family, socketPath } = {}) {
    const name = `${host || 'localhost'}:${port || ''}:${localAddress || ''}`;
    return `${name}${family === 4 || family === 6 ? `:${family}` : ''}${socketPath ? `:${socketPath}` : ''}`;
  },

  /**
   * @param {any} request
   * @param {any} given
   * @param {number} [port]
   * @param {string} [localAddress]
   */
  addRequest(request, given, port, localAddress) {
    const options = settle(this, request, typeof given === 'string' ? { host: given, port, localAddress } : given);
    const name = this.getName(options);
    const busy = (this.sockets[name] ??= []);
    const socket = takeIdleSocket(this, name);
    if (socket) {
      this.reuseSocket(socket, request);
      assign(this, request, socket);
      busy.push(socket);
    } else if (busy.length < this.maxSockets && this.totalSocketCount < this.maxTotalSockets) {
      /** @type {(error: Error | null, socket: any) => void} */
      const onCreated = (error, created) => {
        if (!error) return assign(this, request, created);
        if (this.sockets[name]?.length === 0) delete this.sockets[name];
        request.onSocket(created, error);
      };
      this.createSocket(request, options, onCreated);
    } else {
      if (busy.length === 0) delete this.sockets[name];
      request[WAITING] = { options, context: asyncContext() };
      (this.requests[name] ??= []).push(request);
      if (isStarving(this)) Object.values(this.freeSockets)[0]?.[0]?.destroy();
    }
  },

  /**
   * @param {any} request
   * @param {Record<string, any>} given
   * @param {(error: Error | null, socket?: any) => void} callback
   */
  createSocket(request, given, callback) {
    const options = settle(this, request, given);
    options._agentKey = this.getName(options);
    options.encoding = null;
    if (request.timeout) options.timeout = request.timeout;
    if (this.keepAlive) {
      options.keepAlive = this.keepAlive;
      options.keepAliveInitialDelay = this.keepAliveMsecs;
    }
    let isAnswered = false;
    /** @type {(error: Error | null, socket?: any) => void} */
    const answer = (error, socket) => {
      if (isAnswered) return;
      isAnswered = true;
      if (error) return callback(error);
      adopt(this, socket, options);
      callback(null, socket);
    };
    const socket = this.createConnection(options, answer);
    if (socket) answer(null, socket);
  },

  /**
   * @param {any} socket
   * @param {Record<string, any>} options
   */
  removeSocket(socket, options) {
    const name = this.getName(options);
    withdraw(this.sockets, name, socket);
    if (!socket.writable) withdraw(this.freeSockets, name, socket);
    if (this.totalSocketCount >= this.maxTotalSockets) return;
    // Its place goes to a request for the same server, or else to one for a server that has no socket.
    const waiting = this.requests[name] ? name : Object.keys(this.requests).find((key) => !this.sockets[key]?.length);
    const request = waiting === undefined ? undefined : this.requests[waiting][0];
    if (!request) return;
    const outer = replaceAsyncContext(request[WAITING]?.context);
    try {
      /** @type {(error: Error | null, socket: any) => void} */
      const onCreated = (error, created) => {
        if (!error) return void created.emit('free');
        withdraw(this.requests, /** @type {string} */ (waiting), request);
        request.onSocket(created, error);
        nextTick(() => this.removeSocket(socket, options));
      };
      this.createSocket(request, request[WAITING]?.options ?? options, onCreated);
    } finally {
      replaceAsyncContext(outer);
    }
  },

  /** @param {any} socket */
  keepSocketAlive(socket) {
    socket.setKeepAlive?.(true, this.keepAliveMsecs);
    socket.unref?.();
    let timeout = this.options.timeout || 0;
    // The socket is given up a little before the server says that it will close it.
    const hint = /^timeout=(\d+)/.exec(socket._httpMessage?.res?.headers['keep-alive'] ?? '');
    const allowed = hint ? Number(hint[1]) * 1000 - this.agentKeepAliveTimeoutBuffer : Infinity;
    if (allowed > 0) timeout = Math.min(timeout, allowed);
    if (socket.timeout !== timeout) socket.setTimeout?.(timeout);
    return allowed > 0;
  },

  /**
   * @param {any} socket
   * @param {any} request
   */
  reuseSocket(socket, request) {
    socket.removeListener('error', onIdleError);
    request.reusedSocket = true;
    socket.ref?.();
  },

  destroy() {
    for (const socket of [...Object.values(this.freeSockets), ...Object.values(this.sockets)].flat()) socket.destroy();
  },
};

Object.assign(Agent.prototype, methods);

module.exports = { Agent, globalAgent: undefined };
followGlobalProxy(module.exports, (/** @type {object | undefined} */ proxyEnv) =>
  Reflect.construct(Agent, [{ keepAlive: true, scheduling: 'lifo', timeout: 5000, proxyEnv }]),
);
