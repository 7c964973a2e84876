// @ts-check
'use strict';
// The two queuing strategies: https://streams.spec.whatwg.org/#qs

const { checkType, codedError } = require('host/validate');
const { defineInterface, showFields } = require('web/webidl/interface');

/** @param {any} init */
function markOf(init) {
  checkType(init, 'init', 'object');
  const { highWaterMark } = init;
  if (highWaterMark === undefined) throw codedError(TypeError, 'ERR_MISSING_OPTION', 'init.highWaterMark is required');
  return +highWaterMark;
}

// Both functions are to be named `size`.
const byBytes = { size: (/** @type {ArrayBufferView} */ chunk) => chunk.byteLength };
const byCount = { size: () => 1 };

class ByteLengthQueuingStrategy {
  #highWaterMark;
  #size = byBytes.size;

  /** @param {unknown} init */
  constructor(init) {
    this.#highWaterMark = markOf(init);
  }

  get highWaterMark() {
    return this.#highWaterMark;
  }

  get size() {
    return this.#size;
  }
}

class CountQueuingStrategy {
  #highWaterMark;
  #size = byCount.size;

  /** @param {unknown} init */
  constructor(init) {
    this.#highWaterMark = markOf(init);
  }

  get highWaterMark() {
    return this.#highWaterMark;
  }

  get size() {
    return this.#size;
  }
}

for (const Class of [ByteLengthQueuingStrategy, CountQueuingStrategy]) {
  defineInterface(Class);
  showFields(Class, (/** @type {CountQueuingStrategy} */ { highWaterMark }) => ({ highWaterMark }));
}

module.exports = { ByteLengthQueuingStrategy, CountQueuingStrategy };
