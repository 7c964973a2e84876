// @ts-check
'use strict';
// `net.SocketAddress`.

const { isIP } = require('host/ip');
const { checkInteger, checkType, codedError, invalidValue } = require('host/validate');
const { checkPort } = require('node/net/arguments');

class SocketAddress {
  #address;
  #port;
  #family;
  #flowlabel;

  /** @param {Record<string, any>} options */
  constructor(options = {}) {
    checkType(options, 'options', 'object');
    const { family: given = 'ipv4' } = options;
    const family = typeof given?.toLowerCase === 'function' ? given.toLowerCase() : given;
    if (family !== 'ipv4' && family !== 'ipv6') throw invalidValue('options.family', given);
    const { address = family === 'ipv4' ? '127.0.0.1' : '::', port = 0, flowlabel = 0 } = options;
    checkType(address, 'options.address', 'string');
    this.#port = checkPort(port, 'options.port');
    checkInteger(flowlabel, 'options.flowlabel', 0, 2 ** 32 - 1);
    if (`ipv${isIP(address)}` !== family) throw codedError(Error, 'ERR_INVALID_ADDRESS', 'Invalid socket address');
    this.#address = /** @type {string} */ (natives.canonical(address));
    this.#family = family;
    this.#flowlabel = family === 'ipv6' ? flowlabel & 0xfffff : 0;
  }

  /** @param {any} value */
  static isSocketAddress(value) {
    return typeof value === 'object' && value !== null && #address in value;
  }

  /** @param {string} input */
  static parse(input) {
    checkType(input, 'input', 'string');
    const { URL } = require('web/url/url');
    if (!URL.canParse(`http://${input}`)) return undefined;
    const { hostname, port } = new URL(`http://${input}`);
    const address = hostname.replace(/^\[(.*)\]$/, '$1');
    const version = isIP(address);
    return version ? new SocketAddress({ address, port: Number(port), family: `ipv${version}` }) : undefined;
  }

  get address() {
    return this.#address;
  }

  get port() {
    return this.#port;
  }

  get family() {
    return this.#family;
  }

  get flowlabel() {
    return this.#flowlabel;
  }

  toJSON() {
    return { address: this.address, port: this.port, family: this.family, flowlabel: this.flowlabel };
  }

  /** @type {(depth: number, options: object, inspect: Function) => unknown} */
  [Symbol.for('nodejs.util.inspect.custom')](depth, options, inspect) {
    return depth < 0 ? this : `SocketAddress ${inspect(this.toJSON(), options)}`;
  }
}

module.exports = { SocketAddress };
