// @ts-check
'use strict';
// The `Agent` of `https`.

const { Agent: HttpAgent } = require('node/http/agent');
const { kProxy } = require('node/http/proxy');

/**
 * @this {any}
 * @param {Record<string, any>} [options]
 * @returns {any}
 */
function Agent(options) {
  if (!(this instanceof Agent)) return Reflect.construct(Agent, [options]);
  const self = /** @type {any} */ (this);
  HttpAgent.call(self, {
    ...options,
    defaultPort: options?.defaultPort ?? 443,
    protocol: options?.protocol ?? 'https:',
  });
  self.maxCachedSessions = self.options.maxCachedSessions ?? 100;
  self._sessionCache = { map: { __proto__: null }, list: [] };
}

Object.setPrototypeOf(Agent.prototype, HttpAgent.prototype);
Object.setPrototypeOf(Agent, HttpAgent);

/** The options that make one connection unfit for another's requests, in the order of the agent's names. */
const DISTINCTIONS = `ca cert clientCertEngine ciphers key pfx rejectUnauthorized servername minVersion maxVersion
  secureProtocol crl honorCipherOrder ecdhCurve dhparam secureOptions sessionIdContext sigalgs privateKeyIdentifier
  privateKeyEngine`.split(/\s+/);

/** @type {WeakMap<object, number>} */
const serials = new WeakMap();
let newestSerial = 0;

/** @param {object} object */
function serialOf(object) {
  if (!serials.has(object)) serials.set(object, ++newestSerial);
  return serials.get(object);
}

/**
 * @param {any} value
 * @returns {string}
 */
function describe(value) {
  if (Array.isArray(value)) return value.map(describe).join();
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return `${value ?? ''}`;
  return `${value.pem ?? value.buf ?? `#${serialOf(value)}`}${value.passphrase ?? ''}`;
}

/**
 * Starts TLS, with the session that the agent has kept for the server.
 * @param {any} agent
 * @param {Record<string, any>} options
 */
function connectSecurely(agent, options) {
  const name = options._agentKey;
  const session = name && agent._getSession(name);
  const socket = require('tls').connect(session ? { session, ...options } : options);
  if (name) {
    socket.on('session', (/** @type {unknown} */ offered) => agent._cacheSession(name, offered));
    socket.once('close', (/** @type {boolean} */ hadError) => hadError && agent._evictSession(name));
  }
  return socket;
}

/** @type {ThisType<any> & Record<string, any>} */
const methods = {
  /** @param {any[]} values `(options, callback)`, or `(port, host, options, callback)` with any of them left out. */
  createConnection(...values) {
    const options = { ...values.find((value) => typeof value === 'object') };
    if (typeof values[0] === 'number') options.port = values[0];
    if (typeof values[1] === 'string') options.host = values[1];
    const callback = typeof values.at(-1) === 'function' ? values.at(-1) : undefined;
    if (!callback || !this[kProxy]?.serves(options)) {
      const socket = connectSecurely(this, options);
      return callback ? socket.once('secureConnect', callback) : socket;
    }
    this[kProxy].tunnel(options, (/** @type {Error | null} */ error, /** @type {unknown} */ socket) => {
      let secured;
      try {
        if (error) throw error;
        secured = connectSecurely(this, { ...options, socket });
      } catch (cause) {
        /** @type {any} */ (socket)?.destroy();
        return callback(cause);
      }
      callback(null, secured);
    });
    return undefined;
  },

  /** @param {Record<string, any>} options */
  getName(options = {}) {
    const parts = DISTINCTIONS.map((name) => {
      if (name === 'servername' && options.servername === options.host) return '';
      return name === 'sigalgs' && options.sigalgs ? JSON.stringify(options.sigalgs) : describe(options[name]);
    });
    // A connection that one check has let through may fail another.
    const { checkServerIdentity: check, secureContext } = options;
    if (
      typeof check === 'function' &&
      check !== require('tls').checkServerIdentity &&
      check !== this.options.checkServerIdentity
    ) {
      parts.push(`#${serialOf(check)}`);
    }
    if (secureContext && secureContext !== this.options.secureContext) parts.push(describe(secureContext));
    return `${HttpAgent.prototype.getName.call(this, options)}:${parts.join(':')}`;
  },

  /** @param {string} name */
  _getSession(name) {
    return this._sessionCache.map[name];
  },

  /**
   * @param {string} name
   * @param {unknown} session
   */
  _cacheSession(name, session) {
    if (this.maxCachedSessions === 0) return;
    const { map, list } = this._sessionCache;
    if (!map[name] && list.push(name) > this.maxCachedSessions) delete map[list.shift()];
    map[name] = session;
  },

  /** @param {string} name */
  _evictSession(name) {
    const { map, list } = this._sessionCache;
    if (!map[name]) return;
    list.splice(list.indexOf(name), 1);
    delete map[name];
  },
};

Object.assign(Agent.prototype, methods);

module.exports = { Agent };
