'use strict';
// `AssertionError`, and the messages that compare two values.

const { inspect } = require('inspect');
const { checkType } = require('host/validate');

const LONGEST_LISTING = 50;
const SHOWN = {
  compact: false,
  customInspect: false,
  depth: 1000,
  maxArrayLength: Infinity,
  sorted: true,
  getters: true,
};

const show = (value) => inspect(value, SHOWN);
const isObject = (value) => typeof value === 'object' && value !== null;
const clip = (text, limit, kept) => (text.length > limit ? `${text.slice(0, kept)}...` : text);
const listing = (lines) => (lines.length > LONGEST_LISTING ? [...lines.slice(0, 46), '...'] : lines).join('\n');
const paint = (code, text) => (natives.hasColors(2) ? `\x1b[${code}m${text}\x1b[39m` : text);

/** Takes the lines that both end with off them, and gives those that are shown. */
function takeSharedEnd(actual, expected) {
  const shared = [];
  while (actual.length > 0 && actual.at(-1) === expected.at(-1)) {
    shared.push(`  ${actual.pop()}`);
    expected.pop();
  }
  shared.reverse();
  return shared.length > 4 ? [shared[0], paint(34, '...'), ...shared.slice(-3)] : shared;
}

/** Compares line for line. A run of changes shows all that was added, then all that was removed. */
function compareLines(actual, expected) {
  const gap = paint(34, '...');
  const end = takeSharedEnd(actual, expected);
  const total = Math.max(actual.length, expected.length);
  const lines = [];
  let removed = [];
  let unchanged = [];
  for (let at = 0; at < total; at++) {
    const [ours, theirs] = [actual[at], expected[at]];
    if (ours === theirs || ours === `${theirs},` || theirs === `${ours},`) {
      const line = `  ${ours.length > theirs.length ? ours : theirs}`;
      lines.push(...removed);
      removed = [];
      if (unchanged.push(line) <= 2) lines.push(line);
    } else {
      lines.push(...(unchanged.length > 5 ? [gap, ...unchanged.slice(-2)] : unchanged.slice(2)));
      unchanged = [];
      if (ours !== undefined) lines.push(`${paint(32, '+')} ${ours}`);
      if (theirs !== undefined) removed.push(`${paint(31, '-')} ${theirs}`);
    }
    if (at < total - 2 && lines.filter((line) => line !== gap).length + removed.length > LONGEST_LISTING) {
      return [...lines, gap, ...removed, gap];
    }
  }
  return [...lines, ...removed, ...end];
}

function difference(actual, expected, operator) {
  const isByIdentity =
    operator === 'strictEqual' && Object(actual) === actual && typeof actual === typeof expected && expected !== null;
  let heading = `Expected values to be strictly ${operator === 'strictEqual' ? 'equal' : 'deep-equal'}:`;
  if (isByIdentity) heading = 'Expected "actual" to be reference-equal to "expected":';
  const [ours, theirs] = [show(actual), show(expected)];
  if (ours === theirs)
    return `Values have same structure but are not reference-equal:\n\n${listing(ours.split('\n'))}\n`;

  let pointer = '';
  const length = ours.length + theirs.length;
  if (!ours.includes('\n') && !theirs.includes('\n')) {
    if (length <= 12 && !isObject(actual) && !isObject(expected) && !(actual === 0 && expected === 0)) {
      return `${heading}\n\n${ours} !== ${theirs}\n`;
    }
    let at = 0;
    while (ours[at] === theirs[at]) at++;
    if (length > 12 && length < 80 && at > 2 && !isByIdentity) pointer = `\n  ${' '.repeat(at)}^`;
  }
  const lines = compareLines(ours.split('\n'), theirs.split('\n'));
  const skipped = lines.includes(paint(34, '...')) ? ` ${paint(34, '...')} Lines skipped` : '';
  return `${heading}\n${paint(32, '+ actual')} ${paint(31, '- expected')}${skipped}\n\n${lines.join('\n')}${pointer}`;
}

function unwantedLikeness(actual, operator) {
  let heading = 'Expected "actual" not to be strictly deep-equal to:';
  if (operator === 'notStrictEqual') {
    heading =
      Object(actual) === actual
        ? 'Expected "actual" not to be reference-equal to "expected":'
        : 'Expected "actual" to be strictly unequal to:';
  }
  const lines = show(actual).split('\n');
  if (lines.length > 1) return `${heading}\n\n${listing(lines)}\n`;
  return `${heading}${lines[0].length > 5 ? '\n\n' : ' '}${lines[0]}`;
}

function explain(actual, expected, operator) {
  if (operator === 'strictEqual' || operator === 'deepStrictEqual') return difference(actual, expected, operator);
  if (operator === 'notStrictEqual' || operator === 'notDeepStrictEqual') return unwantedLikeness(actual, operator);
  const [fullOurs, fullTheirs] = [show(actual), show(expected)];
  if (operator === 'notDeepEqual' && fullOurs === fullTheirs) {
    return clip(`Expected "actual" not to be loosely deep-equal to:\n\n${fullOurs}`, 1024, 1021);
  }
  const [ours, theirs] = [clip(fullOurs, 512, 509), clip(fullTheirs, 512, 509)];
  if (operator !== 'deepEqual' && operator !== 'notDeepEqual') return `${ours} ${operator} ${theirs}`;
  const not = operator === 'deepEqual' ? '' : 'not ';
  return `Expected values ${not}to be loosely deep-equal:\n\n${ours}\n\nshould ${not}loosely deep-equal\n\n${theirs}`;
}

/** A copy whose stack, which would always differ, is not shown. */
function withoutStack(error) {
  const copy = Object.assign(Object.create(Object.getPrototypeOf(error)), error);
  Object.defineProperty(copy, 'message', { value: error.message });
  if (Object.hasOwn(error, 'cause')) {
    Object.defineProperty(copy, 'cause', {
      value: error.cause instanceof Error ? withoutStack(error.cause) : error.cause,
    });
  }
  return copy;
}

function shortened(value) {
  if (typeof value !== 'string') return value;
  const lines = value.split('\n', 11);
  return lines.length > 10 ? `${lines.slice(0, 10).join('\n')}\n...` : clip(value, 512, 512);
}

class AssertionError extends Error {
  constructor(options) {
    checkType(options, 'options', 'object');
    const { message, actual, expected, operator, stackStartFn } = options;
    const compared =
      actual instanceof Error && expected instanceof Error ? [actual, expected].map(withoutStack) : [actual, expected];
    super(String(message || explain(...compared, operator)));
    // The stack's first line has the code in it.
    Object.defineProperty(this, 'name', {
      value: 'AssertionError [ERR_ASSERTION]',
      writable: true,
      configurable: true,
    });
    Error.captureStackTrace(this, stackStartFn ?? new.target);
    void this.stack;
    Object.assign(this, {
      name: 'AssertionError',
      generatedMessage: !message,
      code: 'ERR_ASSERTION',
      actual,
      expected,
      operator,
    });
  }

  toString() {
    return `${this.name} [${this.code}]: ${this.message}`;
  }

  // The message already shows both values in full.
  [inspect.custom](depth, options) {
    const { actual, expected } = this;
    Object.assign(this, { actual: shortened(actual), expected: shortened(expected) });
    const text = inspect(this, { ...options, customInspect: false, depth: 0 });
    Object.assign(this, { actual, expected });
    return text;
  }
}

module.exports = AssertionError;
