'use strict';
// `process.stdin`. It keeps the program alive only while something wants its data.

const { Buffer } = require('buffer');
const { Readable } = require('node/stream/readable');

class ReadStream extends Readable {
  #task;
  #isReferenced = true;
  #isWanted = true;
  fd = 0;

  constructor() {
    super({ highWaterMark: 65536 });
    if (natives.isTerminal()) this.isTTY = true;
    this.on('pause', () => this.#want(false)).on('resume', () => this.#want(this.readableFlowing));
    this.on('newListener', (name) => name === 'readable' && this.#want(true));
  }

  _read() {
    this.#task = natives.read((error, bytes) => {
      this.#task = undefined;
      if (error) this.destroy(error);
      else this.push(bytes.byteLength > 0 ? Buffer.from(bytes) : null);
    });
    this.#want(this.#isWanted);
  }

  _destroy(error, done) {
    this.#want(false);
    done(error);
  }

  ref() {
    this.#isReferenced = true;
    return this.#want(this.#isWanted);
  }

  unref() {
    this.#isReferenced = false;
    return this.#want(this.#isWanted);
  }

  #want(isWanted) {
    this.#isWanted = isWanted;
    if (this.#task !== undefined) natives.keepAlive(this.#task, isWanted && this.#isReferenced);
    return this;
  }
}

module.exports = new ReadStream();
