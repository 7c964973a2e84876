// @ts-check
'use strict';
// `net.BlockList`. Each rule is a range of IPv6 addresses, into which those of IPv4 are mapped.

const { isIP } = require('host/ip');
const { checkInteger, checkType, invalidType, invalidValue } = require('host/validate');
const { SocketAddress } = require('node/net/socket_address');

/** @typedef {{ address: string, family: string }} Address */
/** @typedef {{ text: string, first: bigint, last: bigint }} Rule */

/** @param {string} address */
const numberOf = (address) => BigInt(`0x${natives.digits(address)}`);
/** @param {Address} address */
const labelOf = ({ family }) => (family === 'ipv4' ? 'IPv4' : 'IPv6');

/**
 * @param {any} address
 * @param {string} name
 * @param {string} family
 * @returns {Address}
 */
function addressOf(address, name, family = 'ipv4') {
  if (SocketAddress.isSocketAddress(address)) return address;
  checkType(address, name, 'string');
  checkType(family, 'family', 'string');
  return new SocketAddress({ address, family });
}

/** @type {(start: unknown, end: unknown, family?: string) => Rule} */
function rangeRule(start, end, family) {
  const from = addressOf(start, 'start', family);
  const to = addressOf(end, 'end', family);
  const text = `Range: ${labelOf(from)} ${from.address}-${to.address}`;
  const rule = { text, first: numberOf(from.address), last: numberOf(to.address) };
  if (rule.first > rule.last) throw invalidValue('start', from, 'must come before end');
  return rule;
}

/** @type {(network: unknown, prefix: number, family?: string) => Rule} */
function subnetRule(network, prefix, family) {
  const base = addressOf(network, 'network', family);
  const width = base.family === 'ipv4' ? 32 : 128;
  const mask = (1n << BigInt(width - checkInteger(prefix, 'prefix', 0, width))) - 1n;
  const number = numberOf(base.address);
  return { text: `Subnet: ${labelOf(base)} ${base.address}/${prefix}`, first: number & ~mask, last: number | mask };
}

/** @param {string} cidr */
function cidrRule(cidr) {
  checkType(cidr, 'cidr', 'string');
  const slash = cidr.lastIndexOf('/');
  if (slash < 0) throw invalidValue('cidr', cidr, 'must contain a prefix length (e.g. "10.0.0.0/8")');
  const prefix = cidr.slice(slash + 1);
  if (!/^\d+$/.test(prefix)) throw invalidValue('cidr', cidr, 'prefix length must be a valid integer');
  return subnetRule(cidr.slice(0, slash), Number(prefix), cidr.includes(':') ? 'ipv6' : 'ipv4');
}

/**
 * @param {unknown} list
 * @param {string} name
 * @returns {any[]}
 */
function checkArray(list, name) {
  if (!Array.isArray(list)) throw invalidType(name, 'an instance of Array', list);
  return list;
}

/**
 * @param {Rule[]} rules
 * @param {Rule} rule
 */
function remove(rules, { first, last }) {
  const at = rules.findIndex((other) => other.first === first && other.last === last);
  if (at >= 0) rules.splice(at, 1);
}

class BlockList {
  static PRIVATE_RANGES = Object.freeze([
    '10.0.0.0/8',
    '172.16.0.0/12',
    '192.168.0.0/16',
    '127.0.0.0/8',
    '::1/128',
    '169.254.0.0/16',
    'fe80::/10',
    'fc00::/7',
  ]);

  /** @type {Map<bigint, string>} */
  #addresses = new Map();
  /** @type {Rule[]} */
  #subnets = [];
  /** @type {Rule[]} */
  #ranges = [];

  /** @param {any} value */
  static isBlockList(value) {
    return typeof value === 'object' && value !== null && #ranges in value;
  }

  /** @type {(address: unknown, family?: string) => void} */
  addAddress(address, family) {
    const own = addressOf(address, 'address', family);
    this.#addresses.set(numberOf(own.address), `Address: ${labelOf(own)} ${own.address}`);
  }

  /** @type {(addresses: unknown, family?: string) => void} */
  addAddresses(addresses, family) {
    const checked = checkArray(addresses, 'addresses').map((address) => addressOf(address, 'address', family));
    for (const address of checked) this.addAddress(address);
  }

  /** @type {(start: unknown, end: unknown, family?: string) => void} */
  addRange(start, end, family) {
    this.#ranges.push(rangeRule(start, end, family));
  }

  /** @type {(network: unknown, prefix: number, family?: string) => void} */
  addSubnet(network, prefix, family) {
    this.#subnets.push(subnetRule(network, prefix, family));
  }

  /** @param {string} cidr */
  addCIDR(cidr) {
    this.#subnets.push(cidrRule(cidr));
  }

  /** @param {unknown} cidrs */
  addCIDRs(cidrs) {
    this.#subnets = this.#subnets.concat(checkArray(cidrs, 'cidrs').map(cidrRule));
  }

  /** @type {(address: unknown, family?: string) => void} */
  removeAddress(address, family) {
    this.#addresses.delete(numberOf(addressOf(address, 'address', family).address));
  }

  /** @type {(start: unknown, end: unknown, family?: string) => void} */
  removeRange(start, end, family) {
    remove(this.#ranges, rangeRule(start, end, family));
  }

  /** @type {(network: unknown, prefix: number, family?: string) => void} */
  removeSubnet(network, prefix, family) {
    remove(this.#subnets, subnetRule(network, prefix, family));
  }

  /** @param {string} cidr */
  removeCIDR(cidr) {
    remove(this.#subnets, cidrRule(cidr));
  }

  /**
   * @param {any} address
   * @param {string} family
   */
  check(address, family = 'ipv4') {
    const isObject = SocketAddress.isSocketAddress(address);
    if (!isObject) {
      checkType(address, 'address', 'string');
      checkType(family, 'family', 'string');
      if (`ipv${isIP(address)}` !== family.toLowerCase()) return false;
    }
    const number = numberOf(isObject ? address.address : address);
    const covers = (/** @type {Rule} */ rule) => rule.first <= number && number <= rule.last;
    return this.#addresses.has(number) || this.#subnets.some(covers) || this.#ranges.some(covers);
  }

  clear() {
    this.#addresses.clear();
    this.#subnets = [];
    this.#ranges = [];
  }

  get rules() {
    const wide = [...this.#ranges, ...this.#subnets].map((rule) => rule.text);
    return [...wide, ...this.#addresses.values()].reverse();
  }

  get size() {
    return this.#addresses.size + this.#subnets.length + this.#ranges.length;
  }

  toJSON() {
    return this.rules;
  }

  /** @param {unknown} data */
  fromJSON(data) {
    const rules = typeof data === 'string' ? JSON.parse(data) : data;
    if (!Array.isArray(rules) || rules.some((rule) => typeof rule !== 'string')) {
      throw invalidType('data', 'of type string or string[]', data);
    }
    for (const rule of rules) {
      const [, type, family, first, second] = /^(\w+): (IPv[46]) ([\da-f.:]+)(?:[-/](.+))?$/i.exec(rule) ?? [];
      if (type === 'Address') this.addAddress(first, family);
      else if (type === 'Range') this.addRange(first, second, family);
      else if (type === 'Subnet') this.addSubnet(first, Number(second), family);
    }
  }

  /** @type {(depth: number, options: object, inspect: Function) => unknown} */
  [Symbol.for('nodejs.util.inspect.custom')](depth, options, inspect) {
    return depth < 0 ? this : `BlockList ${inspect({ rules: this.rules }, options)}`;
  }
}

module.exports = { BlockList };
