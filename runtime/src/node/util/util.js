'use strict';
// The `util` module.

const { format, formatWithOptions, inspect, stripVTControlCharacters } = require('inspect');
const { checkSignal, checkType, codedError, invalidType, invalidValue } = require('host/validate');
const { nextTick } = require('host/loop');
const process = require('process');

const CUSTOM_PROMISE = Symbol.for('nodejs.util.promisify.custom');
// A function whose callback gets several results lists their names under this key.
const RESULT_NAMES = Symbol.for('nodejs.util.promisify.customArgs');

function markPromisified(promisified) {
  return Object.defineProperty(promisified, CUSTOM_PROMISE, { value: promisified, configurable: true });
}

function promisify(original) {
  checkType(original, 'original', 'function');
  const { [CUSTOM_PROMISE]: custom, [RESULT_NAMES]: names } = original;
  if (custom) {
    checkType(custom, 'util.promisify.custom', 'function');
    return markPromisified(custom);
  }
  function promisified(...args) {
    return new Promise((resolve, reject) => {
      original.call(this, ...args, (error, ...results) => {
        if (error) reject(error);
        else resolve(names ? Object.fromEntries(names.map((name, at) => [name, results[at]])) : results[0]);
      });
    });
  }
  Object.setPrototypeOf(markPromisified(promisified), Object.getPrototypeOf(original));
  return Object.defineProperties(promisified, Object.getOwnPropertyDescriptors(original));
}
promisify.custom = CUSTOM_PROMISE;

function falsyRejection(reason) {
  return Object.assign(codedError(Error, 'ERR_FALSY_VALUE_REJECTION', 'Promise was rejected with falsy value'), {
    reason,
  });
}

function callbackify(original) {
  checkType(original, 'original', 'function');
  function callbackified(...args) {
    const callback = args.pop();
    if (typeof callback !== 'function') {
      const error = invalidType('last', 'of type function', callback);
      throw Object.assign(error, { message: error.message.replace('"last"', 'last') });
    }
    // The callback runs outside the promise, so that what it throws is an uncaught exception.
    const finish = (...results) => nextTick(() => callback.apply(this, results));
    original.apply(this, args).then(
      (value) => finish(null, value),
      (reason) => finish(reason || falsyRejection(reason)),
    );
  }
  const properties = Object.getOwnPropertyDescriptors(original);
  if (typeof properties.length?.value === 'number') properties.length.value++;
  if (typeof properties.name?.value === 'string') properties.name.value += 'Callbackified';
  return Object.defineProperties(callbackified, properties);
}

function inherits(child, parent) {
  if (child === undefined || child === null) throw invalidType('ctor', 'of type function', child);
  if (parent === undefined || parent === null) throw invalidType('superCtor', 'of type function', parent);
  if (parent.prototype === undefined) throw invalidType('superCtor.prototype', 'of type object', undefined);
  Object.defineProperty(child, 'super_', { value: parent, writable: true, configurable: true });
  Object.setPrototypeOf(child.prototype, parent.prototype);
}

const warnedCodes = new Set();

function deprecate(original, message, code) {
  if (code !== undefined) checkType(code, 'code', 'string');
  let hasWarned = false;
  function deprecated(...args) {
    if (!hasWarned && !warnedCodes.has(code) && !process.noDeprecation) {
      hasWarned = true;
      if (code !== undefined) warnedCodes.add(code);
      process.emitWarning(message, 'DeprecationWarning', code);
    }
    return new.target ? Reflect.construct(original, args, new.target) : original.apply(this, args);
  }
  if (original.prototype) deprecated.prototype = original.prototype;
  return Object.setPrototypeOf(deprecated, original);
}

function isDebugged(section) {
  const patterns = (process.env.NODE_DEBUG ?? '').replace(/[^\w*,]/g, '\\$&').replaceAll('*', '.*');
  return patterns !== '' && new RegExp(`^(?:${patterns.replaceAll(',', '|')})$`, 'i').test(section);
}

function debuglog(section, onFirstUse) {
  const name = section.toUpperCase();
  const enabled = isDebugged(name);
  const write = (...values) => {
    if (enabled) process.stderr.write(`${name} ${process.pid}: ${format(...values)}\n`);
  };
  function logger(...values) {
    const notify = onFirstUse;
    onFirstUse = undefined;
    if (typeof notify === 'function') notify(write);
    write(...values);
  }
  return Object.assign(logger, { enabled });
}

function styleText(styles, text, { validateStream = true, stream } = {}) {
  checkType(text, 'text', 'string');
  checkType(validateStream, 'options.validateStream', 'boolean');
  let [before, after] = ['', ''];
  for (const style of Array.isArray(styles) ? styles : [styles]) {
    const codes = inspect.colors[style];
    if (!codes) {
      const names = Object.keys(inspect.colors).map((name) => `'${name}'`);
      throw invalidValue('format', style, `must be one of: ${names.join(', ')}`);
    }
    before += `\x1b[${codes[0]}m`;
    after = `\x1b[${codes[1]}m${after}`;
  }
  const hasColors = () => natives.hasColors(stream ? stream.fd : 1) ?? Boolean(stream.isTTY);
  return !validateStream || hasColors() ? before + text + after : text;
}

async function aborted(signal, resource) {
  checkSignal(signal ?? null, 'signal');
  if (Object(resource) !== resource) throw invalidType('resource', 'of type object', resource);
  if (!signal.aborted) await new Promise((resolve) => signal.addEventListener('abort', resolve, { once: true }));
}

module.exports = {
  _extend: (target, source) => (typeof source === 'object' ? Object.assign(target, source) : target),
  aborted,
  callbackify,
  debug: debuglog,
  debuglog,
  deprecate,
  format,
  formatWithOptions,
  inherits,
  inspect,
  isArray: Array.isArray,
  isDeepStrictEqual: (a, b) => require('node/util/deep_equal').isDeepEqual(a, b, true),
  parseArgs: (config) => require('node/util/parse_args')(config),
  promisify,
  stripVTControlCharacters,
  styleText,
  toUSVString: (text) => `${text}`.toWellFormed(),
  types: require('util/types'),
};

for (const name of ['TextDecoder', 'TextEncoder']) {
  Object.defineProperty(module.exports, name, {
    get: () => require('web/encoding/text_codec')[name],
    enumerable: true,
    configurable: true,
  });
}
