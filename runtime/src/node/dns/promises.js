// @ts-check
'use strict';
// The `dns/promises` module.

const { missingArguments } = require('host/validate');
const { checkService, lookUp, lookUpService, readQuery, shared } = require('node/dns/lookup');

/**
 * @param {string} hostname
 * @param {unknown} [options]
 */
function lookup(hostname, options) {
  const query = readQuery(hostname, options);
  return new Promise((resolve, reject) => {
    /** @type {(error: Error | null, entries: object[]) => void} */
    const done = (error, entries) => (error ? reject(error) : resolve(query.all ? entries : entries[0]));
    lookUp(query, done);
  });
}

/**
 * @param {string} address
 * @param {unknown} port
 */
function lookupService(address, port) {
  if (arguments.length !== 2) throw missingArguments('address', 'port');
  checkService(address, port);
  return new Promise((resolve, reject) => {
    /** @type {(error: Error | null, hostname: string, service: string) => void} */
    const done = (error, hostname, service) => (error ? reject(error) : resolve({ hostname, service }));
    lookUpService(address, port, done);
  });
}

module.exports = { lookup, lookupService, ...shared };
