// @ts-check
'use strict';
// `node:worker_threads`.

const { assignLazily, later } = require('host/lazy');
const identity = require('node/worker_threads/identity');

const broadcasting = () => require('web/messaging/broadcast_channel');
const ports = () => require('web/messaging/ports');

/**
 * @param {unknown} port
 * @returns {{ message: unknown } | undefined}
 */
function receiveMessageOnPort(port) {
  const endpoint = ports().endpointOf(port) ?? broadcasting().endpointOf(port);
  if (!endpoint) throw ports().wrongType('The "port" argument must be a MessagePort instance');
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

assignLazily(exports, {
  isInternalThread: false,
  isMainThread: identity.threadId === 0,
  MessagePort: later(() => ports().MessagePort),
  MessageChannel: later(() => ports().MessageChannel),
  markAsUncloneable: natives.markAsUncloneable,
  markAsUntransferable: natives.markAsUntransferable,
  isMarkedAsUntransferable: natives.isMarkedAsUntransferable,
  receiveMessageOnPort,
  resourceLimits: identity.resourceLimits,
  postMessageToThread: later(() => require('node/worker_threads/requests').postMessageToThread),
  threadId: identity.threadId,
  threadName: identity.threadName,
  SHARE_ENV: later(() => require('node/worker_threads/options').SHARE_ENV),
  Worker: later(() => require('node/worker_threads/worker').Worker),
  parentPort: identity.parentPort,
  workerData: identity.workerData,
  BroadcastChannel: later(() => broadcasting().BroadcastChannel),
  setEnvironmentData,
  getEnvironmentData,
});
