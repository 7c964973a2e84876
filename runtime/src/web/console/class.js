// @ts-check
'use strict';
// The `Console` class: the global console's methods, over streams that a script chooses.

const { checkInteger, checkType, codedError, invalidValue } = require('host/validate');

/** @typedef {Record<string | symbol, any>} Fields */

const METHODS = Symbol('methods');
const NAMES = Object.keys(natives.createMethods({}));

/**
 * The options for `inspect` on one stream.
 * @param {Fields} options
 * @param {unknown} stream
 */
function inspectOptionsFor({ inspectOptions, colorMode }, stream) {
  if (inspectOptions === undefined) return undefined;
  checkType(inspectOptions, 'options.inspectOptions', 'object');
  const own = inspectOptions instanceof Map ? inspectOptions.get(stream) : inspectOptions;
  if (own?.colors !== undefined && colorMode !== undefined) {
    const message = 'Option "options.inspectOptions.color" cannot be used in combination with option "colorMode"';
    throw codedError(TypeError, 'ERR_INCOMPATIBLE_OPTION_PAIR', message);
  }
  return own;
}

/**
 * @this {Fields}
 * @param {any} first The options, or the stream for output.
 * @param {any} [second]
 * @param {boolean} [third]
 * @returns {any}
 */
function Console(first, second, third) {
  if (!new.target) return Reflect.construct(Console, [first, second, third]);
  const isPositional = !first || typeof first.write === 'function';
  const options = isPositional ? { stdout: first, stderr: second, ignoreErrors: third } : first;
  const { stdout, stderr = stdout, ignoreErrors = true, colorMode = 'auto', groupIndentation = 2 } = options;
  for (const [name, stream] of Object.entries({ stdout, stderr })) {
    if (typeof stream?.write !== 'function') {
      const message = `Console expects a writable stream instance for ${name}`;
      throw codedError(TypeError, 'ERR_CONSOLE_WRITABLE_STREAM', message);
    }
  }
  if (![true, false, 'auto'].includes(colorMode)) {
    throw invalidValue('colorMode', colorMode, "must be one of: 'auto', true, false");
  }
  checkInteger(groupIndentation, 'groupIndentation', 0, 1000);
  /** @type {Fields} */
  const record = { __proto__: null, owner: this, stdout, stderr, colorMode, groupIndentation };
  record.stdoutOptions = inspectOptionsFor(options, stdout);
  record.stderrOptions = inspectOptionsFor(options, stderr);
  Object.defineProperty(this, METHODS, { value: natives.createMethods(record) });
  Object.defineProperty(this, '_ignoreErrors', { value: Boolean(ignoreErrors), configurable: true, writable: true });
  for (const name of ['stdout', 'stderr']) {
    const set = (/** @type {unknown} */ stream) => (record[name] = stream);
    Object.defineProperty(this, `_${name}`, { get: () => record[name], set, configurable: true });
  }
  for (const name of NAMES) this[name] = Object.defineProperty(this[name].bind(this), 'name', { value: name });
  return this;
}

for (const name of NAMES) {
  Object.assign(Console.prototype, {
    /**
     * @this {Fields}
     * @param {...unknown} values
     */
    [name](...values) {
      this[METHODS][name](...values);
    },
  });
}

Object.defineProperty(Console, Symbol.hasInstance, {
  /** @param {object} object */
  value(object) {
    return (
      (this === Console && object === require('console')) || Object.prototype.isPrototypeOf.call(this.prototype, object)
    );
  },
});

module.exports = Console;
