// @ts-check
'use strict';
// The arguments of `test()` and its like, and the settings of a whole run.

const flags = require('host/flags');
const {
  checkInteger,
  checkSignal,
  checkType,
  codedError,
  invalidType,
  invalidValue,
  outOfRange,
} = require('host/validate');

const LONGEST_DELAY = 2 ** 31 - 1;

/**
 * @typedef {object} Settings
 * @property {number} concurrency How many top-level tests run at once.
 * @property {number} timeout
 * @property {boolean} only Whether tests without `only` are left out even if none has it.
 * @property {boolean} heedsOnly
 * @property {boolean} forceExit
 * @property {boolean} updateSnapshots
 * @property {RegExp[]} namePatterns
 * @property {RegExp[]} skipPatterns
 */

/** @typedef {{ label?: string, match?: any }} Expectation */

/**
 * Each of the three may be left out.
 * @param {any} name
 * @param {any} options
 * @param {any} body
 */
function sortArguments(name, options, body) {
  if (typeof name === 'function') body = name;
  else if (name !== null && typeof name === 'object') [body, options] = [options, name];
  else if (typeof options === 'function') body = options;
  if (options === null || typeof options !== 'object') options = {};
  body ??= options.fn;
  if (typeof body !== 'function') body = undefined;
  if (typeof name !== 'string' || name === '') name = options.name;
  return { ...options, name: (typeof name === 'string' && name) || body?.name || '<anonymous>', body };
}

/** @type {(delay: any, name: string) => number} */
function checkDelay(delay, name) {
  checkType(delay, name, 'number');
  if (!(delay >= 0 && delay <= LONGEST_DELAY)) throw outOfRange(name, `>= 0 && <= ${LONGEST_DELAY}`, delay);
  return delay;
}

/** @type {(timeout: any, inherited: number) => number} */
function readTimeout(timeout, inherited) {
  if (timeout === undefined || timeout === null) return inherited;
  return timeout === Infinity ? timeout : checkDelay(timeout, 'options.timeout');
}

/** @type {(concurrency: any, inherited: number, most?: number) => number} */
function readConcurrency(concurrency, inherited, most = Infinity) {
  if (concurrency === undefined || concurrency === null) return inherited;
  if (typeof concurrency === 'boolean') return concurrency ? most : 1;
  if (typeof concurrency === 'number') return checkInteger(concurrency, 'options.concurrency', 1, 2 ** 32 - 1);
  throw invalidType('options.concurrency', 'one of type boolean or number', concurrency);
}

/** @type {(signal: any) => any} */
function readSignal(signal) {
  checkSignal(signal, 'options.signal');
  return signal;
}

/** @type {(given: any) => Expectation | undefined} */
function readExpectation(given) {
  if (given === undefined || given === null || given === false) return undefined;
  if (typeof given === 'string') return { label: given };
  if (typeof given === 'function' || given instanceof RegExp) return { match: given };
  if (typeof given !== 'object') return {};
  const keys = Object.keys(given);
  if (keys.length === 0) throw invalidValue('options.expectFailure', given, 'must not be an empty object');
  return keys.every((key) => key === 'label' || key === 'match') ? given : { match: given };
}

/** @type {(list: any, name: string) => string[]} */
function checkStrings(list, name) {
  if (!Array.isArray(list)) throw invalidType(name, 'an instance of Array', list);
  list.forEach((item, index) => checkType(item, `${name}[${index}]`, 'string'));
  return list;
}

/** @type {(tags: any, inherited: readonly string[]) => readonly string[]} */
function readTags(tags, inherited) {
  if (tags === undefined) return inherited;
  if (checkStrings(tags, 'options.tags').includes('')) throw invalidValue('options.tags', tags, 'must not hold ""');
  return Object.freeze([...new Set([...inherited, ...tags.map((/** @type {string} */ tag) => tag.toLowerCase())])]);
}

/**
 * A string is the text of a pattern, with or without slashes and flags.
 * @param {any} given
 * @param {string} name
 * @returns {RegExp[]}
 */
function readPatterns(given, name) {
  return [given ?? []].flat().map((pattern, index) => {
    if (pattern instanceof RegExp) return pattern;
    if (typeof pattern !== 'string') {
      throw invalidType(`${name}[${index}]`, 'of type string or an instance of RegExp', pattern);
    }
    const [, source = pattern, letters] = /^\/(.*)\/([a-z]*)$/s.exec(pattern) ?? [];
    try {
      return new RegExp(source, letters);
    } catch (error) {
      throw invalidValue(name, pattern, `is an invalid regular expression. ${/** @type {Error} */ (error).message}`);
    }
  });
}

/** @returns {Settings} */
function settingsFromFlags() {
  return {
    concurrency: 1,
    timeout: readTimeout(Number(flags.value('test-timeout')) || undefined, Infinity),
    only: flags.isOn('test-only'),
    heedsOnly: true,
    forceExit: flags.isOn('test-force-exit'),
    updateSnapshots: flags.isOn('test-update-snapshots'),
    namePatterns: readPatterns(flags.values('test-name-pattern'), '--test-name-pattern'),
    skipPatterns: readPatterns(flags.values('test-skip-pattern'), '--test-skip-pattern'),
  };
}

/** @type {(message: string, more?: object) => Error} */
function invalidState(message, more) {
  return Object.assign(codedError(Error, 'ERR_INVALID_STATE', `Invalid state: ${message}`), more);
}

module.exports = {
  LONGEST_DELAY,
  checkDelay,
  checkStrings,
  invalidState,
  readConcurrency,
  readExpectation,
  readPatterns,
  readSignal,
  readTags,
  readTimeout,
  settingsFromFlags,
  sortArguments,
};
