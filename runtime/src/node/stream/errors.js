// @ts-check
'use strict';
// The errors of streams.

const { AbortError, codedError, describe } = require('host/validate');

/**
 * With no `signal`, it has no cause.
 * @param {{ reason?: unknown }} [signal]
 */
function abortError(signal) {
  const error = new AbortError(signal ?? {});
  if (signal === undefined) delete error.cause;
  return error;
}

/**
 * One error for a failure (`first`) and another that arose while cleaning up after it. Either may be missing.
 * @param {any} second
 * @param {any} first
 */
function bothErrors(second, first) {
  if (!second || !first || second === first) return second || first;
  if (Array.isArray(first.errors)) {
    first.errors.push(second);
    return first;
  }
  return Object.assign(new AggregateError([first, second], first.message), { code: first.code });
}

module.exports = {
  abortError,
  /** @param {string} name */
  afterDestroy: (name) => codedError(Error, 'ERR_STREAM_DESTROYED', `Cannot call ${name} after a stream was destroyed`),
  /** @type {(expected: string, name: string, value: unknown) => Error} */
  badReturn: (expected, name, value) =>
    codedError(
      TypeError,
      'ERR_INVALID_RETURN_VALUE',
      `Expected ${expected} to be returned from the "${name}" function but got ${describe(value)}.`,
    ),
  bothErrors,
  multipleCallback: () => codedError(Error, 'ERR_MULTIPLE_CALLBACK', 'Callback called multiple times'),
  /** @param {string} name */
  notImplemented: (name) => codedError(Error, 'ERR_METHOD_NOT_IMPLEMENTED', `The ${name}() method is not implemented`),
  nullValue: () => codedError(TypeError, 'ERR_STREAM_NULL_VALUES', 'May not write null values to stream'),
  prematureClose: () => codedError(Error, 'ERR_STREAM_PREMATURE_CLOSE', 'Premature close'),
};
