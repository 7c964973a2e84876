// @ts-check
'use strict';
// The `https` module.

const { assignLazily, later } = require('host/lazy');
const { followGlobalProxy } = require('node/http/proxy');
const { Agent } = require('node/https/agent');

const serverClass = later(() => require('node/https/server').Server);

/** @type {(options?: unknown, onRequest?: unknown) => any} */
function createServer(options, onRequest) {
  return Reflect.construct(serverClass(), [options, onRequest]);
}

/** @param {unknown[]} values */
function request(...values) {
  const { ClientRequest, readArguments } = require('node/http/request');
  const [options, callback] = readArguments(...values);
  options._defaultAgent = /** @type {any} */ (exports).globalAgent;
  return new ClientRequest(options, callback);
}

/** @type {(url: unknown, options?: unknown, callback?: unknown) => any} */
function get(url, options, callback) {
  const started = request(url, options, callback);
  started.end();
  return started;
}

assignLazily(exports, { Agent, globalAgent: undefined, Server: serverClass, createServer, get, request });
followGlobalProxy(
  exports,
  (/** @type {object | undefined} */ proxyEnv) =>
    new Agent({ keepAlive: true, scheduling: 'lifo', timeout: 5000, proxyEnv }),
);
