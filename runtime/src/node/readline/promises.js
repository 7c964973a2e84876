// @ts-check
'use strict';
// The `readline/promises` module.

const { nextTick } = require('host/loop');
const { checkInteger, checkType, invalidType } = require('host/validate');
const { sequences } = require('node/readline/cursor');
const { Interface: CallbackInterface, question } = require('node/readline/interface');

class Interface extends CallbackInterface {
  /**
   * @param {string} query
   * @param {object} [options]
   */
  question(query, options) {
    return question.call(this, query, options);
  }
}

/** @type {(value: unknown, name: string) => number} */
const checkOffset = (value, name) => checkInteger(value, name, Number.MIN_SAFE_INTEGER);

/** Gathers changes to a terminal, and writes them at once. */
class Readline {
  #stream;
  #autoCommit;
  #pending = '';

  /**
   * @param {any} stream
   * @param {{ autoCommit?: boolean }} [options]
   */
  constructor(stream, options) {
    if (typeof stream?.write !== 'function' || !stream.writable) {
      throw invalidType('stream', 'an instance of Writable', stream);
    }
    this.#stream = stream;
    this.#autoCommit = options?.autoCommit ?? false;
    checkType(this.#autoCommit, 'options.autoCommit', 'boolean');
  }

  /** @param {string} sequence */
  #add(sequence) {
    if (!this.#autoCommit) this.#pending += sequence;
    else if (sequence) nextTick(() => this.#stream.write(sequence));
    return this;
  }

  /**
   * @param {number} x
   * @param {number} [y]
   */
  cursorTo(x, y) {
    return this.#add(sequences.cursorTo(checkOffset(x, 'x'), y === undefined || y === null ? y : checkOffset(y, 'y')));
  }

  /**
   * @param {number} dx
   * @param {number} dy
   */
  moveCursor(dx, dy) {
    return dx || dy ? this.#add(sequences.moveCursor(checkOffset(dx, 'dx'), checkOffset(dy, 'dy'))) : this;
  }

  /** @param {number} dir */
  clearLine(dir) {
    return this.#add(sequences.clearLine(checkInteger(dir, 'dir', -1, 1)));
  }

  clearScreenDown() {
    return this.#add(sequences.clearScreenDown());
  }

  commit() {
    const text = this.#pending;
    this.#pending = '';
    return new Promise((resolve) => this.#stream.write(text, resolve));
  }

  rollback() {
    this.#pending = '';
    return this;
  }
}

module.exports = {
  Interface,
  Readline,
  createInterface: (/** @type {unknown[]} */ ...args) => Reflect.construct(Interface, args),
};
