// @ts-check
'use strict';
// What one thread asks of another by its id, without a port between them: `postMessageToThread`, and a worker's figures.

const { checkType, codedError, outOfRange } = require('host/validate');
const identity = require('node/worker_threads/identity');
const process = require('process');
const { Endpoint, joinGroup, newPair, sendToGroup } = require('web/messaging/endpoint');
const { transferListOf } = require('web/messaging/ports');

/** @typedef {{ result: unknown } | { failure: 'FAILED' | 'ERRORED' | 'TIMEOUT' }} Answer */
/** @typedef {{ kind: string, value: unknown, source: number, claim: Int32Array, reply: object }} Request */

const FAILURES = {
  FAILED: 'Cannot find the destination thread or listener',
  ERRORED: 'The destination thread threw an error while processing the message',
  TIMEOUT: 'Sending a message to another thread timed out',
  SAME_THREAD: 'Cannot send a message to the same thread',
};

let isListening = false;

/** @param {keyof FAILURES} failure */
const messagingError = (failure) => codedError(Error, `ERR_WORKER_MESSAGING_${failure}`, FAILURES[failure]);

/**
 * Either the receiver takes a request up or the sender gives it up, whichever is first.
 * @param {Int32Array} claim
 */
const isFirstTo = (claim) => Atomics.exchange(claim, 0, 1) === 0;

/**
 * @param {Request} request
 * @returns {Answer}
 */
function answerTo({ kind, value, source }) {
  try {
    if (kind === 'heap') return { result: require('v8').getHeapStatistics() };
    if (kind === 'cpu') return { result: process.threadCpuUsage() };
    return process.emit('workerMessage', value, source) ? { result: undefined } : { failure: 'FAILED' };
  } catch {
    return { failure: 'ERRORED' };
  }
}

/**
 * The end that requests for a thread wait in. A parent makes its worker's, so that none is lost while that starts.
 * @param {number} threadId
 * @returns {object}
 */
const newMailbox = (threadId) => joinGroup(`thread ${threadId}`);

/**
 * Answers requests from now on, for as long as other things keep the thread alive.
 * @param {object} [mailbox]
 */
function listen(mailbox) {
  if (isListening) return;
  isListening = true;
  const serve = (/** @type {string} */ type, /** @type {Request} */ request) => {
    if (type !== 'message') return;
    const reply = new Endpoint(request.reply, () => {});
    if (isFirstTo(request.claim)) reply.send(answerTo(request));
    reply.close();
  };
  new Endpoint(mailbox ?? newMailbox(identity.threadId), serve).setReceiving(true);
}

/**
 * @param {number} threadId
 * @param {{ kind: string, value?: unknown, transfer?: unknown[], timeout?: number }} what
 * @returns {Promise<Answer>}
 */
function ask(threadId, { kind, value, transfer = [], timeout = Infinity }) {
  return new Promise((resolve) => {
    const [own, reply] = newPair();
    const claim = new Int32Array(new SharedArrayBuffer(4));
    sendToGroup(`thread ${threadId}`, { kind, value, source: identity.threadId, claim, reply }, [reply, ...transfer]);
    /** @type {unknown} */
    let timer;
    const settle = (/** @type {Answer} */ answer) => {
      require('timers').clearTimeout(timer);
      endpoint.close();
      resolve(answer);
    };
    // The channel closes with no answer if there is no such thread, or if it ends first.
    const endpoint = new Endpoint(own, (/** @type {string} */ type, /** @type {Answer} */ answer) =>
      settle(type === 'message' ? answer : { failure: 'FAILED' }),
    );
    endpoint.setReceiving(true);
    endpoint.setRef(true);
    if (timeout < 2 ** 31) {
      timer = require('timers').setTimeout(() => isFirstTo(claim) && settle({ failure: 'TIMEOUT' }), timeout);
    }
  });
}

/**
 * @param {number} threadId
 * @param {unknown} value
 * @param {unknown} [transferList]
 * @param {number} [timeout]
 */
async function postMessageToThread(threadId, value, transferList, timeout) {
  if (typeof transferList === 'number' && timeout === undefined) [transferList, timeout] = [[], transferList];
  if (timeout !== undefined) checkType(timeout, 'timeout', 'number');
  if (timeout !== undefined && !(timeout >= 0)) throw outOfRange('timeout', '>= 0', timeout);
  if (threadId === identity.threadId) throw messagingError('SAME_THREAD');
  const answer = await ask(threadId, { kind: 'message', value, transfer: transferListOf(transferList), timeout });
  if ('failure' in answer) throw messagingError(answer.failure);
}

module.exports = { ask, listen, newMailbox, postMessageToThread };
