// @ts-check
'use strict';
// `net.BoundSocket`: an address that is taken at once, for a server or a client to use later.

const { isIP } = require('host/ip');
const { checkType, codedError, invalidValue } = require('host/validate');
const { checkPort, listenError } = require('node/net/arguments');
const { bind, closeDescriptor, nameOf } = require('node/net/handle');

/** A bound descriptor on its way to a socket or a server. */
class Binding {
  /**
   * @param {number} descriptor
   * @param {string | undefined} path
   */
  constructor(descriptor, path) {
    this.descriptor = descriptor;
    this.path = path;
  }

  release() {
    return this.descriptor;
  }

  close() {
    closeDescriptor(this.descriptor);
  }
}

/** @type {WeakMap<object, Binding | undefined>} Each loses its binding when it is closed or taken over. */
const bindings = new WeakMap();

/** @param {object} bound */
function bindingOf(bound) {
  const binding = bindings.get(bound);
  if (binding) return binding;
  throw codedError(Error, 'ERR_SOCKET_HANDLE_ADOPTED', 'The bound socket has already been adopted or closed');
}

/** @param {object} bound */
function takeOver(bound) {
  const binding = bindingOf(bound);
  bindings.set(bound, undefined);
  return binding;
}

class BoundSocket {
  #isPipe;

  /** @param {Record<string, any>} options */
  constructor(options = {}) {
    checkType(options, 'options', 'object');
    const { path, ipv6Only = false, reusePort = false, host = ipv6Only ? '::' : '0.0.0.0' } = options;
    this.#isPipe = path !== undefined;
    checkType(this.#isPipe ? path : host, this.#isPipe ? 'options.path' : 'options.host', 'string');
    checkType(ipv6Only, 'options.ipv6Only', 'boolean');
    checkType(reusePort, 'options.reusePort', 'boolean');
    if (!isIP(host)) throw invalidValue('options.host', host, 'must be a numeric IP address');
    const port = this.#isPipe ? undefined : checkPort(options.port ?? 0, 'options.port');
    const descriptor = bind(path ?? host, port, ipv6Only, reusePort);
    if (descriptor < 0) throw listenError(descriptor, path ?? host, port ?? -1, 'bind');
    bindings.set(this, new Binding(descriptor, path));
  }

  address() {
    const { descriptor, path } = bindingOf(this);
    return path ?? nameOf(descriptor);
  }

  fd() {
    return bindingOf(this).descriptor;
  }

  close() {
    takeOver(this).close();
  }

  get isPipe() {
    return this.#isPipe;
  }

  [Symbol.dispose]() {
    if (bindings.get(this)) this.close();
  }
}

module.exports = { BoundSocket, isBound: (/** @type {object} */ value) => bindings.has(value), takeOver };
