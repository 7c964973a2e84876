// @ts-check
'use strict';
// The lines that were entered before, newest first.

/** @typedef {{ history: string[], historyIndex: number, line: string } & Record<string, any>} Reader */

/**
 * Adds the present line. Listeners may change the list.
 * @param {Reader} reader
 */
function remember(reader) {
  const { history, line } = reader;
  if (line.trim() === '' || reader.historySize === 0) return;
  if (history[0] !== line) {
    const duplicate = reader.removeHistoryDuplicates ? history.indexOf(line) : -1;
    if (duplicate >= 0) history.splice(duplicate, 1);
    history.unshift(line);
    if (history.length > reader.historySize) history.pop();
  }
  reader.historyIndex = -1;
  reader.emit('history', history);
}

/**
 * Steps to the next entry that starts with `prefix` and differs from the line, and gives it. Beyond either end it gives
 * the prefix, and nothing if it was there already.
 * @param {Reader} reader
 * @param {1 | -1} direction 1 is towards the older.
 * @param {string} prefix
 */
function recall(reader, direction, prefix) {
  const { history, line } = reader;
  const end = direction > 0 ? history.length : -1;
  if (history.length === 0 || (end - reader.historyIndex) * direction <= 0) return undefined;
  let at = Math.min(reader.historyIndex, history.length) + direction;
  while (at !== end && (!history[at].startsWith(prefix) || history[at] === line)) at += direction;
  reader.historyIndex = at;
  return at === end ? prefix : history[at];
}

module.exports = { recall, remember };
