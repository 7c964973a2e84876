// @ts-check
'use strict';
// The `http` module. Each part is loaded when it is first used.

const { assignLazily, later } = require('host/lazy');
const { checkInteger } = require('host/validate');

const agents = () => require('node/http/agent');
const client = () => require('node/http/request');
const fields = () => require('node/http/fields');
const server = () => require('node/http/server');

/** @type {(url: unknown, options?: unknown, callback?: unknown) => any} */
function request(url, options, callback) {
  return new (client().ClientRequest)(url, options, callback);
}

/** @type {(url: unknown, options?: unknown, callback?: unknown) => any} */
function get(url, options, callback) {
  const started = request(url, options, callback);
  started.end();
  return started;
}

/** @type {(options?: unknown, onRequest?: unknown) => any} */
function createServer(options, onRequest) {
  return new (server().Server)(options, onRequest);
}

/** @param {number} most */
function setMaxIdleHTTPParsers(most) {
  require('node/http/common').parsers.max = checkInteger(most, 'max', 1);
}

assignLazily(exports, {
  _connectionListener: later(() => server()._connectionListener),
  METHODS: later(() => require('node/http/parser').methods.toSorted()),
  STATUS_CODES: later(() => require('node/http/status_codes').STATUS_CODES),
  Agent: later(() => agents().Agent),
  ClientRequest: later(() => client().ClientRequest),
  IncomingMessage: later(() => require('node/http/incoming').IncomingMessage),
  OutgoingMessage: later(() => require('node/http/outgoing').OutgoingMessage),
  Server: later(() => server().Server),
  ServerResponse: later(() => require('node/http/response').ServerResponse),
  createServer,
  validateHeaderName: later(() => fields().validateHeaderName),
  validateHeaderValue: later(() => fields().validateHeaderValue),
  get,
  request,
  setMaxIdleHTTPParsers,
  setGlobalProxyFromEnv: later(() => require('node/http/proxy').setGlobalProxyFromEnv),
  get maxHeaderSize() {
    return require('node/http/parser').maxHeaderSize;
  },
  get globalAgent() {
    return agents().globalAgent;
  },
  set globalAgent(agent) {
    agents().globalAgent = agent;
  },
});
