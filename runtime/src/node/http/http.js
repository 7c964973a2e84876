// @ts-check
'use strict';
// The `http` module.

const { checkInteger } = require('host/validate');
const agents = require('node/http/agent');
const { methods, parsers } = require('node/http/common');
const { validateHeaderName, validateHeaderValue } = require('node/http/fields');
const { IncomingMessage } = require('node/http/incoming');
const { OutgoingMessage } = require('node/http/outgoing');
const { maxHeaderSize } = require('node/http/parser');
const { setGlobalProxyFromEnv } = require('node/http/proxy');
const { ClientRequest } = require('node/http/request');
const { STATUS_CODES, Server, ServerResponse, _connectionListener } = require('node/http/server');

/** @type {(url: unknown, options?: unknown, callback?: unknown) => any} */
function request(url, options, callback) {
  return new ClientRequest(url, options, callback);
}

/** @type {(url: unknown, options?: unknown, callback?: unknown) => any} */
function get(url, options, callback) {
  const started = request(url, options, callback);
  started.end();
  return started;
}

/** @type {(options?: unknown, onRequest?: unknown) => any} */
function createServer(options, onRequest) {
  return new Server(options, onRequest);
}

/** @param {number} most */
function setMaxIdleHTTPParsers(most) {
  parsers.max = checkInteger(most, 'max', 1);
}

module.exports = {
  _connectionListener,
  METHODS: methods.toSorted(),
  STATUS_CODES,
  Agent: agents.Agent,
  ClientRequest,
  IncomingMessage,
  OutgoingMessage,
  Server,
  ServerResponse,
  createServer,
  validateHeaderName,
  validateHeaderValue,
  get,
  request,
  setMaxIdleHTTPParsers,
  setGlobalProxyFromEnv,
  get maxHeaderSize() {
    return maxHeaderSize;
  },
  get globalAgent() {
    return agents.globalAgent;
  },
  set globalAgent(agent) {
    agents.globalAgent = agent;
  },
};
