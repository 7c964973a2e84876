// @ts-check
'use strict';
// What the Tab key does.

const { inspect, stringWidth } = require('inspect');

/** @typedef {Record<string, any>} Reader */

/** @param {string[]} words */
function commonPrefix(words) {
  const [first, ...others] = words.map((word) => [...word]);
  const end = first.findIndex((character, at) => others.some((other) => other[at] !== character));
  return (end < 0 ? first : first.slice(0, end)).join('');
}

/**
 * The words in columns. An empty word leaves a line between two groups.
 * @param {string[]} words
 * @param {number} columns
 */
function tabulate(words, columns) {
  const cell = words.reduce((widest, word) => Math.max(widest, stringWidth(word)), 0) + 2;
  const perRow = Number.isFinite(columns) ? Math.max(Math.floor(columns / cell), 1) : 1;
  /** @type {string[][]} */
  const rows = [[]];
  for (const word of words) {
    const row = rows[rows.length - 1];
    if (word === '') rows.push([], []);
    else if (row.length === perRow) rows.push([word]);
    else row.push(word);
  }
  const pad = (/** @type {string} */ word) => word + ' '.repeat(cell - stringWidth(word));
  const lines = rows.map((row) => row.slice(0, -1).map(pad).join('') + (row.at(-1) ?? ''));
  return `\r\n${lines.join('\r\n')}\r\n\r\n`;
}

/**
 * @param {Reader} reader
 * @param {[string[], string]} found The words, and the text that they would replace.
 * @param {boolean} showsAll
 */
function apply(reader, [words, typed], showsAll) {
  const candidates = words?.filter((word) => word !== '') ?? [];
  if (candidates.length === 0) return;
  const prefix = commonPrefix(candidates);
  if (prefix.startsWith(typed) && prefix.length > typed.length) {
    reader._insertString(prefix.slice(typed.length));
  } else if (!typed.startsWith(prefix)) {
    const before = reader.line.slice(0, reader.cursor - typed.length) + prefix;
    reader.line = before + reader.line.slice(reader.cursor);
    reader.cursor = before.length;
    reader._refreshLine();
  } else if (showsAll) {
    reader._writeToOutput(tabulate(words, reader.columns));
    reader.prevRows = 0;
    reader._refreshLine();
  }
}

/**
 * Asks the completer, which takes a callback or else returns its answer or a promise. Input waits meanwhile.
 * @param {Reader} reader
 * @param {boolean} showsAll Whether to list the words if none can be chosen.
 */
function complete(reader, showsAll) {
  /**
   * @param {unknown} error
   * @param {any} [found]
   */
  const finish = (error, found) => {
    if (!reader.closed) reader.resume();
    if (error) reader._writeToOutput(`Tab completion error: ${inspect(error)}`);
    else apply(reader, found, showsAll);
  };
  const text = reader.line.slice(0, reader.cursor);
  reader.pause();
  if (reader.completer.length === 2) return reader.completer(text, finish);
  let found;
  try {
    found = reader.completer(text);
  } catch (error) {
    return finish(error);
  }
  return typeof found?.then === 'function' ? found.then(finish.bind(undefined, null), finish) : finish(null, found);
}

module.exports = { complete };
