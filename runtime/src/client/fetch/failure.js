// @ts-check
'use strict';
// The ways in which `fetch` fails.

const { codedError } = require('host/validate');

/** @type {(cause: unknown, message?: string) => TypeError} */
const failure = (cause, message = 'fetch failed') =>
  new TypeError(message, { cause: typeof cause === 'string' ? new Error(cause) : cause });

/**
 * What `fetch` gives as the cause, for an error of the HTTP client.
 * @param {any} error
 */
function causeOf(error) {
  // Each of a name's addresses has failed.
  if (error instanceof AggregateError) return error.errors.at(-1);
  if (error.code === 'ECONNRESET' && !error.syscall) return codedError(Error, 'UND_ERR_SOCKET', 'other side closed');
  return error;
}

/**
 * Waits for `promise`, unless `signal` aborts first.
 * @template T
 * @param {Promise<T>} promise
 * @param {any} signal
 * @returns {Promise<T>}
 */
function unlessAborted(promise, signal) {
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    if (signal.aborted) abort();
    else signal.addEventListener('abort', abort);
    promise.finally(() => signal.removeEventListener('abort', abort)).then(resolve, reject);
  });
}

module.exports = { causeOf, failure, unlessAborted };
