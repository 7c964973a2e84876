// @ts-check
'use strict';
// The `dns` module.

const { later } = require('host/lazy');
const { checkType, codedError } = require('host/validate');
const { checkService, hints, lookUp, lookUpService, readQuery, shared } = require('node/dns/lookup');

/**
 * @param {string} hostname
 * @param {any} options
 * @param {any} [callback]
 */
function lookup(hostname, options, callback) {
  if (typeof options === 'function') [options, callback] = [undefined, options];
  const query = readQuery(hostname, options);
  checkType(callback, 'callback', 'function');
  /** @type {(error: Error | null, entries: { address: string, family: number }[]) => void} */
  const done = (error, entries) => {
    if (error) callback(error);
    else if (query.all) callback(null, entries);
    else callback(null, entries[0].address, entries[0].family);
  };
  lookUp(query, done);
  return {};
}

/**
 * @param {string} address
 * @param {unknown} port
 * @param {Function} callback
 */
function lookupService(address, port, callback) {
  if (arguments.length !== 3) {
    throw codedError(
      TypeError,
      'ERR_MISSING_ARGS',
      'The "address", "port", and "callback" arguments must be specified',
    );
  }
  checkService(address, port);
  checkType(callback, 'callback', 'function');
  lookUpService(address, port, callback);
  return {};
}

for (const method of [lookup, lookupService]) {
  const get = () => require('dns/promises')[method.name];
  Object.defineProperty(method, Symbol.for('nodejs.util.promisify.custom'), { get, configurable: true });
}

module.exports = {
  lookup,
  lookupService,
  ...hints,
  ...shared,
};
Object.defineProperty(module.exports, 'promises', {
  get: later(() => require('dns/promises')),
  enumerable: true,
  configurable: true,
});
