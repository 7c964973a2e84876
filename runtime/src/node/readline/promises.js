'use strict';
// The `readline/promises` module.

const readline = require('readline');

class Interface extends readline.Interface {
  question(query, options) {
    return super.question[Symbol.for('nodejs.util.promisify.custom')].call(this, query, options);
  }
}

module.exports = { Interface, createInterface: (input, output) => new Interface(input, output) };
