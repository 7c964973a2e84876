// @ts-check
'use strict';
// The `readline` module.

const { clearLine, clearScreenDown, cursorTo, moveCursor } = require('node/readline/cursor');
const { Interface } = require('node/readline/interface');

module.exports = {
  Interface,
  clearLine,
  clearScreenDown,
  createInterface: (/** @type {unknown[]} */ ...args) => new Interface(...args),
  cursorTo,
  emitKeypressEvents: (/** @type {unknown[]} */ ...args) => require('node/readline/keys').emitKeypressEvents(...args),
  moveCursor,
  get promises() {
    return require('readline/promises');
  },
};
