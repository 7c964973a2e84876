// @ts-check
'use strict';
// The `readline` module.

const { later } = require('host/lazy');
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
};
Object.defineProperty(module.exports, 'promises', {
  get: later(() => require('readline/promises')),
  enumerable: true,
  configurable: true,
});
