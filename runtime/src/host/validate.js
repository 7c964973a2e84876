'use strict';
// Errors with Node's codes, and the checks of arguments that throw them.

const { addCode, show } = natives;

function codedError(Class, code, message, options) {
  const error = new Class(message, options);
  addCode(error, code);
  return error;
}

function describe(value) {
  if (value === null || value === undefined) return String(value);
  if (typeof value === 'function') return `function ${value.name}`;
  if (typeof value === 'object') {
    return value.constructor?.name ? `an instance of ${value.constructor.name}` : show(value, { depth: -1 });
  }
  const shortened = typeof value === 'string' && value.length > 28 ? `${value.slice(0, 25)}...` : value;
  return `type ${typeof value} (${show(shortened)})`;
}

const role = (name) => (name.includes('.') ? 'property' : 'argument');

/** `expected` follows "must be", as in "of type string". */
function invalidType(name, expected, value) {
  const message = `The "${name}" ${role(name)} must be ${expected}. Received ${describe(value)}`;
  return codedError(TypeError, 'ERR_INVALID_ARG_TYPE', message);
}

function invalidValue(name, value, reason = 'is invalid') {
  return codedError(
    TypeError,
    'ERR_INVALID_ARG_VALUE',
    `The ${role(name)} '${name}' ${reason}. Received ${show(value)}`,
  );
}

function outOfRange(name, range, value) {
  const isLarge = (Number.isInteger(value) || typeof value === 'bigint') && (value > 2 ** 32 || value < -(2 ** 32));
  const shown = show(value, { numericSeparator: isLarge });
  const message = `The value of "${name}" is out of range. It must be ${range}. Received ${shown}`;
  return codedError(RangeError, 'ERR_OUT_OF_RANGE', message);
}

function missingArguments(...names) {
  const list = names.map((name) => `"${name}"`).join(' and ');
  return codedError(
    TypeError,
    'ERR_MISSING_ARGS',
    `The ${list} argument${names.length > 1 ? 's' : ''} must be specified`,
  );
}

class AbortError extends Error {
  constructor(signal) {
    super('The operation was aborted', { cause: signal.reason });
    this.code = 'ABORT_ERR';
    this.name = 'AbortError';
  }
}

/** `type` is what `typeof` gives. Neither `null` nor an array counts as an object. */
function checkType(value, name, type) {
  if (typeof value !== type || (type === 'object' && (value === null || Array.isArray(value)))) {
    throw invalidType(name, `of type ${type}`, value);
  }
}

function checkInteger(value, name, min = 0, max = Number.MAX_SAFE_INTEGER) {
  checkType(value, name, 'number');
  if (!Number.isInteger(value)) throw outOfRange(name, 'an integer', value);
  if (value < min || value > max) throw outOfRange(name, `>= ${min} && <= ${max}`, value);
  return value;
}

function checkOneOf(value, name, choices) {
  if (choices.includes(value)) return;
  throw invalidValue(name, value, `must be one of: ${choices.map((choice) => show(choice)).join(', ')}`);
}

function checkSignal(signal, name) {
  if (signal !== undefined && !(typeof signal === 'object' && signal !== null && 'aborted' in signal)) {
    throw invalidType(name, 'an instance of AbortSignal', signal);
  }
}

module.exports = {
  AbortError,
  checkInteger,
  checkOneOf,
  checkSignal,
  checkType,
  codedError,
  describe,
  invalidType,
  invalidValue,
  missingArguments,
  outOfRange,
};
