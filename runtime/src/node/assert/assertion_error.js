'use strict';
// `AssertionError`, and the messages that compare two values.

const { inspect } = require('inspect');
const { checkType } = require('host/validate');

const LONGEST_LISTING = 50;
const CONTEXT = 5;
const HEADINGS = {
  __proto__: null,
  strictEqual: 'Expected values to be strictly equal:',
  deepStrictEqual: 'Expected values to be strictly deep-equal:',
  partialDeepStrictEqual: 'Expected values to be partially and strictly deep-equal:',
};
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
const paint = (code, text) => (natives.hasColors(2) ? `\x1b[${code}m${text}\x1b[39m` : text);

function listing(lines, diff) {
  return (lines.length > LONGEST_LISTING && diff !== 'full' ? [...lines.slice(0, 46), '...'] : lines).join('\n');
}

/** Marks the lines that differ. Of a long run of others, it shows the start, and the last if a change follows. */
function compareLines(actual, expected, keyOf) {
  const lines = [];
  let unchanged = [];
  for (const [side, line] of require('node/util/diff').findEdits(actual, expected, keyOf)) {
    if (side === 0) {
      if (unchanged.push(`  ${line}`) <= CONTEXT) lines.push(`  ${line}`);
      continue;
    }
    lines.push(...(unchanged.length > CONTEXT + 2 ? [paint(34, '...'), unchanged.at(-1)] : unchanged.slice(CONTEXT)));
    unchanged = [];
    lines.push(side > 0 ? `${paint(32, '+')} ${line}` : `${paint(31, '-')} ${line}`);
  }
  return lines;
}

function difference({ actual, expected, operator, message, diff }) {
  const isByIdentity =
    operator === 'strictEqual' && Object(actual) === actual && typeof actual === typeof expected && expected !== null;
  const heading =
    message || (isByIdentity ? 'Expected "actual" to be reference-equal to "expected":' : HEADINGS[operator]);
  const legend = `${paint(32, '+ actual')} ${paint(31, '- expected')}`;
  const [ours, theirs] = [show(actual), show(expected)];
  if (!ours.includes('\n') && !theirs.includes('\n') && !(isObject(actual) && isObject(expected))) {
    const length = ours.length + theirs.length;
    const quotes = 2 * [actual, expected].filter((value) => typeof value === 'string').length;
    if (length - quotes <= 12 && !(actual === 0 && expected === 0)) return `${heading}\n\n${ours} !== ${theirs}\n`;
    let at = 0;
    while (at < ours.length && ours[at] === theirs[at]) at++;
    const pointer = length <= 80 && at > 2 && at < ours.length ? `\n  ${' '.repeat(at)}^` : '';
    return `${heading}\n${legend}\n\n${paint(32, '+')} ${ours}\n${paint(31, '-')} ${theirs}${pointer}\n`;
  }
  if (ours === theirs) {
    const alike = message || 'Values have same structure but are not reference-equal:';
    return `${alike}\n\n${listing(ours.split('\n'), diff)}\n`;
  }
  const withoutComma = (line) => (line.endsWith(',') ? line.slice(0, -1) : line);
  const lines = compareLines(ours.split('\n'), theirs.split('\n'), isObject(actual) ? withoutComma : undefined);
  const skipped = lines.includes(paint(34, '...')) ? `\n${paint(34, '...')} Skipped lines` : '';
  return `${heading}\n${legend}${skipped}\n\n${lines.join('\n')}\n`;
}

function unwantedLikeness({ actual, operator, diff }) {
  let heading = 'Expected "actual" not to be strictly deep-equal to:';
  if (operator === 'notStrictEqual') {
    heading =
      Object(actual) === actual
        ? 'Expected "actual" not to be reference-equal to "expected":'
        : 'Expected "actual" to be strictly unequal to:';
  }
  const lines = show(actual).split('\n');
  if (lines.length > 1) return `${heading}\n\n${listing(lines, diff)}\n`;
  return `${heading}${lines[0].length > 5 ? '\n\n' : ' '}${lines[0]}`;
}

function explain(failure) {
  const { actual, expected, operator, message, diff } = failure;
  if (operator in HEADINGS) return difference(failure);
  if (message !== undefined) return message;
  if (operator === 'notStrictEqual' || operator === 'notDeepStrictEqual') return unwantedLikeness(failure);
  const cut = (text, limit) => (diff === 'full' ? text : clip(text, limit, limit - 3));
  const [fullOurs, fullTheirs] = [show(actual), show(expected)];
  if (operator === 'notDeepEqual' && fullOurs === fullTheirs) {
    return cut(`Expected "actual" not to be loosely deep-equal to:\n\n${fullOurs}`, 1024);
  }
  const [ours, theirs] = [cut(fullOurs, 512), cut(fullTheirs, 512)];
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
  if (lines.length > 10) return `${lines.slice(0, 10).join('\n')}\n...`;
  return value.length > 512 ? `${value.slice(512)}...` : value;
}

class AssertionError extends Error {
  constructor(options) {
    checkType(options, 'options', 'object');
    const { message, actual, expected, operator, stackStartFn = options.stackStartFunction, diff = 'simple' } = options;
    const [ours, theirs] =
      actual instanceof Error && expected instanceof Error ? [actual, expected].map(withoutStack) : [actual, expected];
    const text = message === undefined || message === null ? undefined : String(message);
    super(explain({ actual: ours, expected: theirs, operator, message: text, diff }));
    // The stack's first line has the code in it.
    Object.defineProperty(this, 'name', {
      __proto__: null,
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
      diff,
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
