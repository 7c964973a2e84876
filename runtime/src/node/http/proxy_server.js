// @ts-check
'use strict';
// A proxy: which hosts it serves, and how a connection goes through it.

const { Buffer } = require('buffer');
const { codedError } = require('host/validate');
const net = require('net');
const { HTTPParser } = require('node/http/parser');
const { URL } = require('web/url/url');

/** The address is left out, since it may hold a password. */
const invalidProxy = () => codedError(Error, 'ERR_PROXY_INVALID_CONFIG', 'Invalid proxy URL');

/** @type {(host: string) => string} */
const withoutBrackets = (host) => host.replace(/^\[(.*)\]$/, '$1');

/** @type {(host: string, port: unknown) => string} */
const authorityOf = (host, port) => `${net.isIPv6(host) ? `[${host}]` : host}:${port}`;

/** @type {(address: string) => number} */
const numberOf = (address) => address.split('.').reduce((sum, part) => sum * 256 + Number(part), 0);

/**
 * Whether an entry of `NO_PROXY` covers a host.
 * @param {string} entry
 * @param {string} host
 * @param {unknown} port
 */
function covers(entry, host, port) {
  if (entry === '*' || withoutBrackets(entry) === host || entry === authorityOf(host, port)) return true;
  if (net.isIP(host) === 0) return `.${host}`.endsWith(`.${entry.replace(/^\*?\./, '')}`) && entry !== `*.${host}`;
  const [first, last] = entry.split('-').map((end) => end.trim());
  const isRange = [first, last, host].every((address) => net.isIPv4(address));
  return isRange && numberOf(first) <= numberOf(host) && numberOf(host) <= numberOf(last);
}

class ProxyServer {
  #url;
  #exceptions;

  /**
   * @param {any} url
   * @param {string} exceptions
   */
  constructor(url, exceptions) {
    this.#url = url;
    this.#exceptions = exceptions.toLowerCase().match(/[^\s,](?:[^,]*[^\s,])?/g) ?? [];
    const credentials = `${decodeURIComponent(url.username)}:${decodeURIComponent(url.password)}`;
    /** The value of `Proxy-Authorization`. */
    this.authorization = credentials === ':' ? undefined : `Basic ${Buffer.from(credentials).toString('base64')}`;
  }

  /** @param {Record<string, any>} options Those of a connection. */
  serves(options) {
    if (typeof options !== 'object' || options.socketPath) return false;
    const host = (options.host || 'localhost').toLowerCase();
    return !this.#exceptions.some((entry) => covers(entry, host, options.port));
  }

  /**
   * Opens a socket to the proxy itself.
   * @param {Record<string, any>} options
   * @param {Function} [onConnect]
   */
  connect({ localAddress, family, lookup, timeout, noDelay, keepAlive, keepAliveInitialDelay }, onConnect) {
    const isSecure = this.#url.protocol === 'https:';
    const host = withoutBrackets(this.#url.hostname);
    const port = Number(this.#url.port) || (isSecure ? 443 : 80);
    const options = { host, port, localAddress, family, lookup, timeout, noDelay, keepAlive, keepAliveInitialDelay };
    if (!isSecure) return net.connect(options, onConnect);
    return require('tls').connect({ ...options, servername: net.isIP(host) ? undefined : host }, onConnect);
  }

  /**
   * Asks the proxy for a socket that leads to the host of `options`.
   * @param {Record<string, any>} options
   * @param {(error: Error | null, socket?: any) => void} callback
   */
  tunnel(options, callback) {
    const target = authorityOf(options.host, options.port);
    if (/[^!-~]/.test(target)) throw codedError(TypeError, 'ERR_INVALID_CHAR', 'Invalid character in host or port');
    const socket = this.connect(options);
    const parser = new HTTPParser();
    parser.initialize(HTTPParser.RESPONSE);
    /** @type {{ status: number, line: string } | undefined} */
    let reply;
    /** @type {any} */ (parser)[HTTPParser.kOnHeadersComplete] = (/** @type {any[]} */ ...head) => {
      if (head[5] < 200) return 1;
      reply = { status: head[5], line: `HTTP/${head[0]}.${head[1]} ${head[5]} ${head[6]}` };
      return 2;
    };
    /** @type {(cause: string, details?: object) => Error} */
    const refusal = (cause, details) => {
      const message = `Failed to establish tunnel to ${target} via ${this.#url.origin}: ${cause}`;
      return Object.assign(codedError(Error, 'ERR_PROXY_TUNNEL', message), details);
    };
    /** @param {Error | null} error */
    const settle = (error) => {
      for (const [name, listener] of Object.entries(listeners)) socket.removeListener(name, listener);
      socket.setTimeout(0);
      if (error) socket.on('error', () => {}).destroy();
      callback(error, error ? undefined : socket);
    };
    const listeners = {
      /** @param {Uint8Array} bytes */
      data(bytes) {
        const used = parser.execute(bytes);
        if (typeof used !== 'number') return settle(refusal(used.message));
        if (!reply) return;
        if (reply.status > 299) return settle(refusal(reply.line, { statusCode: reply.status }));
        socket._readableState.flowing = null;
        settle(used < bytes.length ? refusal('the proxy sent data before the handshake') : null);
      },
      error: settle,
      close: () => settle(refusal('the connection ended unexpectedly')),
      timeout: () => settle(refusal(`timed out after ${options.timeout}ms`, { proxyTunnelTimeout: options.timeout })),
    };
    for (const [name, listener] of Object.entries(listeners)) socket.on(name, listener);
    const credentials = this.authorization ? `Proxy-Authorization: ${this.authorization}\r\n` : '';
    socket.write(`CONNECT ${target} HTTP/1.1\r\nHost: ${target}\r\n${credentials}\r\n`);
    return socket;
  }
}

/**
 * Gives `null` for an address that is not a proxy of HTTP's, which an agent ignores as Node's does.
 * @param {string} address
 * @param {string} exceptions
 */
function describeProxy(address, exceptions) {
  if (/[\r\n]/.test(address)) throw invalidProxy();
  if (!/^https?:\/\//i.test(address)) return null;
  const url = URL.parse(address);
  if (url === null) throw invalidProxy();
  return new ProxyServer(url, exceptions);
}

module.exports = { describeProxy, invalidProxy };
