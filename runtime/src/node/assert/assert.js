'use strict';
// The `assert` module.

const { assignLazily, later } = require('host/lazy');
const { format, inspect } = require('inspect');
const { checkOneOf, codedError, describe, invalidType, invalidValue, missingArguments } = require('host/validate');
const { isNativeError, isRegExp } = require('util/types');

const errorClass = later(() => require('node/assert/assertion_error'));
const isDeepEqual = (a, b, mode) => require('node/util/deep_equal').isDeepEqual(a, b, mode);

const NOTHING_THROWN = Symbol('nothing thrown');
const isError = (value) => isNativeError(value) || value instanceof Error;
const isThenable = (value) =>
  typeof value === 'object' && typeof value?.then === 'function' && typeof value.catch === 'function';

// The options of each `Assert`. An assertion finds them through its `this`.
const settings = new WeakMap();

/** Throws the caller's `message` if that is an error. `fallback` stands in when there is no message. */
function raise(stackStartFn, { message, fallback, operator = stackStartFn.name, actual, expected, owner }) {
  if (isError(message)) throw message;
  const { diff } = settings.get(owner) ?? {};
  const error = new (errorClass())({ message: message || fallback, actual, expected, operator, stackStartFn, diff });
  error.generatedMessage = !message;
  throw error;
}

/** The message that an assertion's last arguments give: a format and its values, a function, or an error. */
function messageFrom([message, ...values], actual, expected) {
  if (typeof message === 'string') return values.length > 0 ? format(message, ...values) : message;
  if (typeof message !== 'function') return message;
  try {
    const text = message(actual, expected);
    return typeof text === 'string' ? text : undefined;
  } catch {
    return undefined;
  }
}

/** The call that the line `text` starts with, up to its closing parenthesis if that is on the line. */
function firstCall(text) {
  let depth = 0;
  for (const token of text.matchAll(/[()]|(["'`])(?:\\.|(?!\1)[^\\])*\1/gs)) {
    if (token[0] === '(') depth++;
    else if (token[0] === ')' && --depth === 0) return text.slice(0, token.index + 1);
  }
  return text;
}

function failTruth(owner, caller, args) {
  let fallback = 'No value argument passed to `assert.ok()`';
  if (args.length > 0) {
    const [before, rest] = natives.callerLine();
    // A method call's position is that of its last name.
    const callee = /(?:[\p{ID_Continue}$](?:[\p{ID_Continue}$.]|\[[^\]]*\])*\[?)?$/u.exec(before)[0];
    const escape = (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`;
    const call = firstCall(callee + rest).replace(/[^\t -\uffff]/g, escape);
    fallback = call ? `The expression evaluated to a falsy value:\n\n  ${call}\n` : undefined;
  }
  const message = messageFrom(args.slice(1), args[0], true);
  raise(caller, { message, fallback, actual: args[0], expected: true, operator: '==', owner });
}

function truthAssertion(name) {
  function holds(...args) {
    if (!args[0]) failTruth(this, holds, args);
  }
  return Object.defineProperty(holds, 'name', { value: name });
}

const ok = truthAssertion('ok');
const strict = truthAssertion('strict');

function fail(message) {
  raise(fail, { message, fallback: 'Failed', owner: this });
}

function ifError(value) {
  if (value === null || value === undefined) return;
  const hasMessage = typeof value === 'object' && typeof value.message === 'string';
  const text = hasMessage ? value.message || (value.constructor?.name ?? '') : inspect(value);
  raise(ifError, { message: `ifError got unwanted exception: ${text}`, actual: value, expected: null, owner: this });
}

function comparison(name, holds, operator = name) {
  function compare(actual, expected, ...words) {
    if (arguments.length < 2) throw missingArguments('actual', 'expected');
    if (holds(actual, expected, this)) return;
    raise(compare, { message: messageFrom(words, actual, expected), actual, expected, operator, owner: this });
  }
  return Object.defineProperty(compare, 'name', { value: name });
}

function checkMatch(owner, caller, text, pattern, words) {
  if (!isRegExp(pattern)) throw invalidType('regexp', 'an instance of RegExp', pattern);
  let fallback;
  if (typeof text !== 'string') {
    fallback = `The "string" argument must be of type string. Received type ${typeof text} (${inspect(text)})`;
  } else if (pattern.test(text) !== (caller === match)) {
    const verb = caller === match ? 'did not match' : 'was expected to not match';
    fallback = `The input ${verb} the regular expression ${inspect(pattern)}. Input:\n\n${inspect(text)}\n`;
  }
  if (!fallback) return;
  raise(caller, { message: messageFrom(words, text, pattern), fallback, actual: text, expected: pattern, owner });
}

function match(text, pattern, ...words) {
  checkMatch(this, match, text, pattern, words);
}

function doesNotMatch(text, pattern, ...words) {
  checkMatch(this, doesNotMatch, text, pattern, words);
}

// Its name shows in the difference between an error's properties and those expected.
class Comparison {}

const deepDifference = (actual, expected, message) =>
  new (errorClass())({ actual, expected, message, operator: 'deepStrictEqual' }).message;

function propertyMismatch(actual, expected) {
  const keys = Object.keys(expected);
  if (expected instanceof Error) keys.push('name', 'message');
  if (keys.length === 0) throw invalidValue('error', expected, 'may not be an empty object');
  const [ours, theirs] = [new Comparison(), new Comparison()];
  for (const key of keys) {
    const isMatched = typeof actual[key] === 'string' && isRegExp(expected[key]) && expected[key].test(actual[key]);
    if (key in actual) ours[key] = actual[key];
    theirs[key] = isMatched ? actual[key] : expected[key];
  }
  return isDeepEqual(ours, theirs, 'strict') ? undefined : deepDifference(ours, theirs);
}

/** Why `actual` is not what a pattern, an object, a class or a function expects, if it is not. */
function mismatch(actual, expected) {
  if (isRegExp(expected)) {
    const text = String(actual);
    if (expected.test(text)) return undefined;
    return `The input did not match the regular expression ${inspect(expected)}. Input:\n\n${inspect(text)}\n`;
  }
  if (typeof expected !== 'function') return propertyMismatch(actual, expected);
  if (expected.prototype !== undefined && actual instanceof expected) return undefined;
  if (Object.prototype.isPrototypeOf.call(Error, expected) || expected === Error) {
    const heading = `The error is expected to be an instance of "${expected.name}". Received`;
    if (!isError(actual)) return `${heading} "${inspect(actual, { depth: -1 })}"`;
    const name = actual.constructor?.name || actual.name;
    const which = name === expected.name ? 'an error with identical name but a different prototype.' : `"${name}"`;
    return `${heading} ${which}${actual.message ? `\n\nError message:\n\n${actual.message}` : ''}`;
  }
  const verdict = expected.call({}, actual);
  if (verdict === true) return undefined;
  const name = expected.name ? `"${expected.name}" ` : '';
  const caught = isError(actual) ? `\n\nCaught error:\n\n${actual}` : '';
  return `The ${name}validation function is expected to return "true". Received ${inspect(verdict)}${caught}`;
}

const EXPECTATION = 'of type function or an instance of Error, RegExp, or Object';

function expectError(owner, caller, actual, expected, message) {
  if (typeof expected === 'string') {
    if (message !== undefined) throw invalidType('error', EXPECTATION, expected);
    if (expected === actual || expected === actual?.message) {
      const what = expected === actual ? 'error' : 'error message';
      const text = `The "error/message" argument is ambiguous. The ${what} "${expected}" is identical to the message.`;
      throw codedError(TypeError, 'ERR_AMBIGUOUS_ARGUMENT', text);
    }
    [expected, message] = [undefined, expected];
  } else if (expected !== undefined && expected !== null && Object(expected) !== expected) {
    throw invalidType('error', EXPECTATION, expected);
  }
  if (actual === NOTHING_THROWN) {
    const what = `${caller === rejects ? 'rejection' : 'exception'}${expected?.name ? ` (${expected.name})` : ''}`;
    raise(caller, { message: `Missing expected ${what}${message ? `: ${message}` : '.'}`, expected, owner });
  }
  if (expected && typeof expected === 'object' && !isRegExp(expected) && (typeof actual !== 'object' || !actual)) {
    const fallback = deepDifference(actual, expected, message);
    raise(caller, { message: message && (isError(message) ? message : fallback), fallback, actual, expected, owner });
  }
  const fallback = expected && mismatch(actual, expected);
  if (fallback) raise(caller, { message, fallback, actual, expected, owner });
}

function expectNoError(owner, caller, actual, expected, message) {
  if (actual === NOTHING_THROWN) return;
  if (typeof expected === 'string') [expected, message] = [undefined, expected];
  if (expected && typeof expected !== 'function' && !isRegExp(expected)) {
    throw invalidType('expected', 'of type function or an instance of RegExp', expected);
  }
  if (expected && mismatch(actual, expected)) throw actual;
  const heading = `Got unwanted ${caller === doesNotReject ? 'rejection' : 'exception'}${message ? `: ${message}` : '.'}`;
  raise(caller, { message: `${heading}\nActual message: "${actual?.message}"`, actual, expected, owner });
}

function thrownBy(action) {
  if (typeof action !== 'function') throw invalidType('fn', 'of type function', action);
  try {
    action();
    return NOTHING_THROWN;
  } catch (error) {
    return error;
  }
}

/** The reason is boxed, since it may itself be a thenable. */
async function rejectionOf(source) {
  const promise = typeof source === 'function' ? source() : source;
  if (!isThenable(promise)) {
    if (promise === source) throw invalidType('promiseFn', 'of type function or an instance of Promise', source);
    const message = `Expected instance of Promise to be returned from the "promiseFn" function but got ${describe(promise)}.`;
    throw codedError(TypeError, 'ERR_INVALID_RETURN_VALUE', message);
  }
  try {
    await promise;
    return [NOTHING_THROWN];
  } catch (error) {
    return [error];
  }
}

function throws(action, expected, message) {
  expectError(this, throws, thrownBy(action), expected, message);
}

function doesNotThrow(action, expected, message) {
  expectNoError(this, doesNotThrow, thrownBy(action), expected, message);
}

async function rejects(source, expected, message) {
  expectError(this, rejects, ...(await rejectionOf(source)), expected, message);
}

async function doesNotReject(source, expected, message) {
  expectNoError(this, doesNotReject, ...(await rejectionOf(source)), expected, message);
}

const isLooselyEqual = (a, b) => a == b || Object.is(a, b);
const isStrictlyAlike = (a, b, owner) => isDeepEqual(a, b, settings.get(owner)?.skipPrototype ? 'classless' : 'strict');

const assertions = {
  fail,
  equal: comparison('equal', isLooselyEqual, '=='),
  notEqual: comparison('notEqual', (a, b) => !isLooselyEqual(a, b), '!='),
  deepEqual: comparison('deepEqual', (a, b) => isDeepEqual(a, b, 'loose')),
  notDeepEqual: comparison('notDeepEqual', (a, b) => !isDeepEqual(a, b, 'loose')),
  deepStrictEqual: comparison('deepStrictEqual', isStrictlyAlike),
  notDeepStrictEqual: comparison('notDeepStrictEqual', (a, b, owner) => !isStrictlyAlike(a, b, owner)),
  strictEqual: comparison('strictEqual', Object.is),
  notStrictEqual: comparison('notStrictEqual', (a, b) => !Object.is(a, b)),
  partialDeepStrictEqual: comparison('partialDeepStrictEqual', (a, b) => isDeepEqual(a, b, 'partial')),
  match,
  doesNotMatch,
  throws,
  rejects,
  doesNotThrow,
  doesNotReject,
  ifError,
};

const strictForms = {
  equal: assertions.strictEqual,
  notEqual: assertions.notStrictEqual,
  deepEqual: assertions.deepStrictEqual,
  notDeepEqual: assertions.notDeepStrictEqual,
};

function Assert(options) {
  if (!new.target) {
    const message = 'Class constructor Assert cannot be invoked without `new`';
    throw codedError(TypeError, 'ERR_CONSTRUCT_CALL_REQUIRED', message);
  }
  const { diff = 'simple', strict: isStrict = true, skipPrototype = false } = options ?? {};
  checkOneOf(diff, 'options.diff', ['simple', 'full']);
  settings.set(this, { diff, skipPrototype });
  Object.assign(this, { AssertionError: errorClass() }, isStrict ? strictForms : {});
}

Object.assign(Assert.prototype, assertions, { ok: truthAssertion('ok') });

const members = { AssertionError: errorClass, ok, ...assertions, strict, Assert };
module.exports = assignLazily(ok, members);
assignLazily(strict, { ...members, ...strictForms });
