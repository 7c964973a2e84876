// @ts-check
'use strict';
// The stream of a run's events, which `run()` gives and reporters read.

const { Readable } = require('stream');

class TestsStream extends Readable {
  constructor() {
    super({ objectMode: true, highWaterMark: Number.MAX_SAFE_INTEGER });
  }

  _read() {}

  /** @type {(type: string, data: unknown) => void} */
  send(type, data) {
    try {
      this.emit(type, data);
    } catch (error) {
      // A listener's error must not leave the run half reported.
      require('host/loop').nextTick(() => {
        throw error;
      });
    }
    this.push({ type, data });
  }
}

module.exports = { TestsStream };
