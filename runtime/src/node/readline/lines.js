// @ts-check
'use strict';
// Async iteration over the lines of an `Interface`.

const { Queue } = require('host/queue');

/** A reader that is this many lines behind makes the input wait. */
const MOST_LINES_AHEAD = 1024;

/**
 * It listens from now on, not from the first `next`, so no line is lost in between.
 * @param {any} reader
 * @param {() => void} onFinish
 */
function iterateLines(reader, onFinish) {
  const lines = new Queue();
  /** @type {PromiseWithResolvers<void> | undefined} */
  let change;
  /** @type {unknown[]} */
  const failures = [];
  let isFinished = false;
  const wake = () => {
    change?.resolve();
    change = undefined;
  };
  const listeners = Object.entries({
    line(/** @type {string} */ line) {
      lines.push(line);
      if (lines.length === MOST_LINES_AHEAD) reader.pause();
      wake();
    },
    error(/** @type {unknown} */ error) {
      failures.push(error);
      wake();
    },
    close: wake,
  });
  for (const [name, listener] of listeners) reader.on(name, listener);
  return {
    async next() {
      while (lines.length === 0) {
        if (failures.length > 0) throw failures[0];
        if (reader.closed || isFinished) return this.return();
        reader.resume();
        await (change ??= Promise.withResolvers()).promise;
      }
      const value = lines.shift();
      if (lines.length === 0 && !reader.closed) reader.resume();
      return { value, done: false };
    },
    async return() {
      for (const [name, listener] of listeners) reader.off(name, listener);
      if (!isFinished) onFinish();
      isFinished = true;
      lines.takeAll();
      wake();
      return { value: undefined, done: true };
    },
    [Symbol.asyncIterator]() {
      return this;
    },
    [Symbol.for('nodejs.watermarkData')]: {
      low: 1,
      high: MOST_LINES_AHEAD,
      get size() {
        return lines.length;
      },
    },
  };
}

module.exports = { iterateLines };
