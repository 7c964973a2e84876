// @ts-check
'use strict';
// What the reporters share.

const { adviceOn } = require('node/test/failure');
const process = require('process');
const { inspect } = require('util');

/**
 * Turns events into pieces of text.
 * @typedef {object} Formatter
 * @property {string} [opening]
 * @property {(type: string, data: any) => string[]} format
 * @property {() => string[]} close
 */

const CODES = { red: 31, green: 32, yellow: 33, blue: 34, gray: 90 };

/** @typedef {(color: keyof typeof CODES, text: string) => string} Paint */

/** @param {any} stream With none, the text goes to a file. */
function hasColors(stream) {
  const { FORCE_COLOR, NO_COLOR, NODE_DISABLE_COLORS, TERM } = process.env;
  if (!stream) return false;
  if (FORCE_COLOR !== undefined) return ['', '1', '2', '3', 'true'].includes(FORCE_COLOR);
  return Boolean(stream.isTTY) && !NO_COLOR && !NODE_DISABLE_COLORS && TERM !== 'dumb';
}

/** @type {(colors: boolean) => Paint} */
const painter = (colors) => (color, text) => (colors ? `\x1b[${CODES[color]}m${text}\x1b[39m` : text);

/** @param {import('../failure').Place} place */
function showPlace({ file, line, column }) {
  try {
    return `${require('path').relative(process.cwd(), file)}:${line}:${column}`;
  } catch {
    // A test may have removed the working folder, or the embedder may keep it secret.
    return `${file}:${line}:${column}`;
  }
}

// oxlint-disable-next-line no-control-regex
const OWN_FRAME = /\n[^\n]* at [^\n]*node:internal\/node\/(?:test|async_hooks)\/[\w/:]+\)?(?:\x1b\[39m)?/g;

/** @type {(text: string) => string} The runner's own frames would bury those of the test. */
const withoutOwnFrames = (text) => text.replace(OWN_FRAME, '');

/** @type {(value: unknown, options: object) => string} */
function show(value, options) {
  try {
    return inspect(value, { breakLength: Infinity, ...options });
  } catch {
    return inspect(value, { breakLength: Infinity, ...options, customInspect: false });
  }
}

/** @param {any} error What a test has thrown, without the runner's wrapping. */
const unwrap = (error) => (error?.code === 'ERR_TEST_FAILURE' ? error.cause : error);

/** @type {(error: unknown) => string[]} */
const helpLines = (error) => adviceOn(unwrap(error)).map((/** @type {string} */ line) => `= help: ${line}`);

/** @type {(error: unknown, colors: boolean) => string} */
function showError(error, colors) {
  const text = [withoutOwnFrames(show(unwrap(error), { colors })), ...helpLines(error)].join('\n');
  return `  ${text.split(/\r?\n/).join('\n  ')}`;
}

/** @type {(type: string, data: any, paint: Paint) => string} The line that says how a test has ended. */
function showResult(type, { name, details, skip, todo, expectFailure }, paint) {
  const duration = details.duration_ms ? ` ${paint('gray', `(${details.duration_ms}ms)`)}` : '';
  /** @type {(reason: unknown, word: string) => string} */
  const noted = (reason, word) => ` # ${typeof reason === 'string' ? reason : word}`;
  if (skip) return paint('gray', `﹣ ${name}`) + duration + paint('gray', noted(skip, 'SKIP'));
  const note = todo ? noted(todo, 'TODO') : expectFailure ? ' # EXPECTED FAILURE' : '';
  const [color, symbol] = /** @type {[keyof typeof CODES, string]} */ (
    type === 'test:pass' ? ['green', '✔'] : todo ? ['yellow', '⚠'] : ['red', '✖']
  );
  return paint(color, `${symbol} ${name}`) + duration + (note && paint(color, note));
}

module.exports = { hasColors, helpLines, painter, show, showError, showPlace, showResult, unwrap, withoutOwnFrames };
