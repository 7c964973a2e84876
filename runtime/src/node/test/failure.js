// @ts-check
'use strict';
// The error that stands for a test's failure, and the advice on it.

const { codedError } = require('host/validate');
const { inspect } = require('util');

/** @typedef {{ line: number, column: number, file: string }} Place */
/** @typedef {Error & { code: string, failureType: string }} Failure */

/** @type {WeakMap<object, string[]>} The advice on errors that have come from another process. */
const receivedAdvice = new WeakMap();

/**
 * @param {any} cause What was thrown, or a message.
 * @param {string} failureType
 * @param {string} [message]
 * @returns {Failure}
 */
function failure(cause, failureType, message) {
  const error = codedError(Error, 'ERR_TEST_FAILURE', message ?? messageOf(cause));
  const value = `Error [ERR_TEST_FAILURE]: ${error.message}`;
  Object.defineProperty(error, 'stack', { value, writable: true, configurable: true });
  return Object.assign(error, { failureType, cause });
}

/** @param {any} thrown */
function messageOf(thrown) {
  try {
    const message = thrown?.message ?? thrown;
    return typeof message === 'string' ? message : inspect(message);
  } catch {
    return inspect(thrown, { customInspect: false });
  }
}

/** @type {(value: any) => value is Failure} */
const isFailure = (value) => Error.isError(value) && 'failureType' in value && 'cause' in value;

/**
 * The `help:` lines that the report of an uncaught error would have.
 * @param {any} error
 * @returns {string[]}
 */
const adviceOn = (error) => receivedAdvice.get(error) ?? natives.advice(error);

module.exports = { adviceOn, failure, isFailure, receivedAdvice };
