'use strict';
// The `Console` class: the global console's methods, over streams that a script chooses.

const { checkType, codedError, invalidValue, outOfRange } = require('host/validate');

const METHODS = Symbol('methods');
const NAMES = Object.keys(natives.createMethods({}));

function Console(first, second) {
  if (!new.target) return new Console(first, second);
  const options = !first || typeof first.write === 'function' ? { stdout: first, stderr: second } : first;
  const { stdout, stderr = stdout, colorMode = 'auto', inspectOptions, groupIndentation = 2 } = options;
  for (const [name, stream] of Object.entries({ stdout, stderr })) {
    if (typeof stream?.write !== 'function') {
      throw codedError(
        TypeError,
        'ERR_CONSOLE_WRITABLE_STREAM',
        `Console expects a writable stream instance for ${name}`,
      );
    }
  }
  if (![true, false, 'auto'].includes(colorMode)) {
    throw invalidValue('colorMode', colorMode, "must be one of: 'auto', true, false");
  }
  if (inspectOptions !== undefined) checkType(inspectOptions, 'options.inspectOptions', 'object');
  checkType(groupIndentation, 'groupIndentation', 'number');
  if (!Number.isInteger(groupIndentation)) throw outOfRange('groupIndentation', 'an integer', groupIndentation);
  if (groupIndentation < 0 || groupIndentation > 1000) {
    throw outOfRange('groupIndentation', '>= 0 && <= 1000', groupIndentation);
  }
  const record = { __proto__: null, owner: this, stdout, stderr, colorMode, inspectOptions, groupIndentation };
  Object.defineProperty(this, METHODS, { value: natives.createMethods(record) });
  for (const name of NAMES) this[name] = Object.defineProperty(this[name].bind(this), 'name', { value: name });
}

for (const name of NAMES) {
  Console.prototype[name] = function (...values) {
    this[METHODS][name](...values);
  };
}

Object.defineProperty(Console, Symbol.hasInstance, {
  value(object) {
    return (
      (this === Console && object === require('console')) || Object.prototype.isPrototypeOf.call(this.prototype, object)
    );
  },
});

module.exports = Console;
