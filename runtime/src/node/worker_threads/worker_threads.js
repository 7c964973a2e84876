// @ts-check
'use strict';
// `node:worker_threads`.

const identity = require('node/worker_threads/identity');
const { SHARE_ENV } = require('node/worker_threads/options');
const { postMessageToThread } = require('node/worker_threads/requests');
const { Worker } = require('node/worker_threads/worker');
const broadcasting = require('web/messaging/broadcast_channel');
const { MessageChannel, MessagePort, endpointOf, wrongType } = require('web/messaging/ports');

/**
 * @param {unknown} port
 * @returns {{ message: unknown } | undefined}
 */
function receiveMessageOnPort(port) {
  const endpoint = endpointOf(port) ?? broadcasting.endpointOf(port);
  if (!endpoint) throw wrongType('The "port" argument must be a MessagePort instance');
  const taken = endpoint.take();
  return taken && { message: taken[0] };
}

/**
 * @param {unknown} key
 * @param {unknown} [value]
 */
function setEnvironmentData(key, value) {
  if (value === undefined) identity.environmentData.delete(key);
  else identity.environmentData.set(key, value);
}

/** @param {unknown} key */
function getEnvironmentData(key) {
  return identity.environmentData.get(key);
}

module.exports = {
  isInternalThread: false,
  isMainThread: identity.threadId === 0,
  MessagePort,
  MessageChannel,
  markAsUncloneable: natives.markAsUncloneable,
  markAsUntransferable: natives.markAsUntransferable,
  isMarkedAsUntransferable: natives.isMarkedAsUntransferable,
  receiveMessageOnPort,
  resourceLimits: identity.resourceLimits,
  postMessageToThread,
  threadId: identity.threadId,
  threadName: identity.threadName,
  SHARE_ENV,
  Worker,
  parentPort: identity.parentPort,
  workerData: identity.workerData,
  BroadcastChannel: broadcasting.BroadcastChannel,
  setEnvironmentData,
  getEnvironmentData,
};
