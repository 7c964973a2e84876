// @ts-check
'use strict';
// `util.diff`, which also finds the lines that `assert` marks.

const { checkType } = require('host/validate');

/** @typedef {[1 | 0 | -1, string]} Edit 1 is an item of `actual` alone, -1 one of `expected` alone, and 0 one of both. */

/**
 * @param {ArrayLike<string>} actual
 * @param {ArrayLike<string>} expected
 * @param {(item: string) => string} keyOf Items with the same key are alike, and the longer one is shown.
 * @returns {Edit[]}
 */
function findEdits(actual, expected, keyOf = (item) => item) {
  const numbers = new Map();
  /** @param {ArrayLike<string>} items */
  const numbered = (items) =>
    Uint32Array.from({ length: items.length }, (_, at) => {
      const key = keyOf(items[at]);
      if (!numbers.has(key)) numbers.set(key, numbers.size);
      return numbers.get(key);
    });
  let ours = 0;
  let theirs = 0;
  return natives.shortestEdit(numbered(actual), numbered(expected)).map((/** @type {number} */ side) => {
    const own = side >= 0 ? actual[ours++] : '';
    const other = side <= 0 ? expected[theirs++] : '';
    return [side, own.length >= other.length ? own : other];
  });
}

/**
 * @param {unknown} value
 * @param {string} name
 */
function checkItems(value, name) {
  if (!Array.isArray(value)) checkType(value, name, 'string');
  else for (const [at, item] of value.entries()) checkType(item, `${name}[${at}]`, 'string');
}

/**
 * @param {string | string[]} actual
 * @param {string | string[]} expected
 */
function diff(actual, expected) {
  if (actual === expected) return [];
  checkItems(actual, 'actual');
  checkItems(expected, 'expected');
  return findEdits(actual, expected);
}

module.exports = { diff, findEdits };
