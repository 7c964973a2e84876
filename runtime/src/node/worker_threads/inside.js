// @ts-check
'use strict';
// The first code that a worker runs: it takes what its parent has sent, and puts it in place.

const environment = require('node/worker_threads/environment');
const identity = require('node/worker_threads/identity');
const { listen } = require('node/worker_threads/requests');
const process = require('process');
const { portOf } = require('web/messaging/ports');

/**
 * @typedef {object} Start
 * @property {object} own The worker's `identity`, without its port.
 * @property {Record<string, string> | undefined} variables Nothing, if they are shared.
 * @property {object} port
 * @property {object} mailbox
 * @property {object | undefined} input
 */

/** @param {Start} start */
function begin({ own, variables, port, mailbox, input }) {
  Object.assign(identity, own, { parentPort: portOf(port) });
  if (variables) environment.setEnvironment(variables);
  else environment.followShared();
  listen(mailbox);
  /** @type {object | undefined} */
  let stdin;
  delete process.stdin;
  Object.defineProperty(process, 'stdin', {
    get: () => (stdin ??= require('node/worker_threads/input').readingEnd(input)),
    enumerable: true,
    configurable: true,
  });
}

module.exports = { begin };
