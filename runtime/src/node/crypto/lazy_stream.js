// @ts-check
'use strict';
// The base of hashes, ciphers and signers. They are streams, but `stream` is loaded only when one is used as such.

function becomeTransform() {
  const { Transform } = require('stream');
  Object.setPrototypeOf(LazyTransform.prototype, Transform.prototype);
  return Transform.prototype;
}

class LazyTransform {
  #options;
  #hasStarted = false;

  /** @param {unknown} [options] */
  constructor(options) {
    this.#options = options;
  }

  // Whatever a stream does, it first reads one of these.
  static {
    for (const key of ['_events', '_readableState', '_writableState']) {
      Object.defineProperty(LazyTransform.prototype, key, {
        get() {
          if (!(#hasStarted in this) || this.#hasStarted) return undefined;
          this.#hasStarted = true;
          becomeTransform().constructor.call(this, { ...Object(this.#options), decodeStrings: false });
          return Reflect.get(this, key);
        },
        set(value) {
          Object.defineProperty(this, key, { value, writable: true, enumerable: true, configurable: true });
        },
        configurable: true,
      });
    }
  }
}

/** @type {ProxyHandler<object>} It stands where `Transform.prototype` will. */
const standIn = {
  get: (_, key, receiver) => (key === 'then' ? undefined : Reflect.get(becomeTransform(), key, receiver)),
  has: (_, key) => key in becomeTransform(),
  getPrototypeOf: becomeTransform,
};
Object.setPrototypeOf(LazyTransform.prototype, new Proxy({}, standIn));

module.exports = { LazyTransform };
