// @ts-check
'use strict';
// The sequences that move a terminal's cursor and clear its text, and the functions that write them.

const { nextTick } = require('host/loop');
const { checkType, codedError, invalidValue } = require('host/validate');

/** @typedef {{ write(text: string, callback?: Function): boolean } | null | undefined} Output */

/**
 * @param {number} count
 * @param {string} back
 * @param {string} forth
 */
const step = (count, back, forth) => (count < 0 ? `\x1b[${-count}${back}` : count > 0 ? `\x1b[${count}${forth}` : '');

const sequences = {
  clearLine: (/** @type {number} */ direction) => `\x1b[${direction < 0 ? 1 : direction > 0 ? 0 : 2}K`,
  clearScreenDown: () => '\x1b[0J',
  cursorTo: (/** @type {number} */ x, /** @type {unknown} */ y) =>
    typeof y === 'number' ? `\x1b[${y + 1};${x + 1}H` : `\x1b[${x + 1}G`,
  moveCursor: (/** @type {number} */ dx, /** @type {number} */ dy) => step(dx, 'D', 'C') + step(dy, 'A', 'B'),
};

/**
 * @param {Output} stream
 * @param {string} text
 * @param {Function} [callback]
 */
function send(stream, text, callback) {
  if (callback !== undefined) checkType(callback, 'callback', 'function');
  if (stream && text) return stream.write(text, callback);
  if (callback) nextTick(callback, null);
  return true;
}

/**
 * @param {Output} stream
 * @param {any} x
 * @param {any} [y]
 * @param {Function} [callback]
 * @returns {boolean}
 */
function cursorTo(stream, x, y, callback) {
  if (typeof y === 'function') return cursorTo(stream, x, undefined, y);
  if (Number.isNaN(x)) throw invalidValue('x', x);
  if (Number.isNaN(y)) throw invalidValue('y', y);
  if (stream && typeof x !== 'number' && typeof y === 'number') {
    throw codedError(TypeError, 'ERR_INVALID_CURSOR_POS', 'Cannot set cursor row without setting its column');
  }
  return send(stream, typeof x === 'number' ? sequences.cursorTo(x, y) : '', callback);
}

/** @type {(stream: Output, direction: number, callback?: Function) => boolean} */
const clearLine = (stream, direction, callback) => send(stream, sequences.clearLine(direction), callback);

/** @type {(stream: Output, callback?: Function) => boolean} */
const clearScreenDown = (stream, callback) => send(stream, sequences.clearScreenDown(), callback);

/** @type {(stream: Output, dx: number, dy: number, callback?: Function) => boolean} */
const moveCursor = (stream, dx, dy, callback) => send(stream, sequences.moveCursor(dx, dy), callback);

module.exports = { clearLine, clearScreenDown, cursorTo, moveCursor, sequences };
