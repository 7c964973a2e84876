'use strict';
// The `util` module.

const { format, formatWithOptions, inspect, stripVTControlCharacters } = require('inspect');
const { defineLazily, forwardLazily } = require('host/lazy');
const { checkInteger, checkSignal, checkType, codedError, invalidType } = require('host/validate');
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
    original.apply(this, args).then(
      (value) => nextTick(() => callback.call(this, null, value)),
      (reason) => nextTick(() => callback.call(this, reason || falsyRejection(reason))),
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

function deprecate(original, message, code, { modifyPrototype = true } = {}) {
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
  Object.defineProperty(deprecated, 'length', { value: original.length });
  if (!modifyPrototype) return deprecated;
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

const scriptIds = new Map();

function getCallSites(count = 10, options = undefined) {
  if (options === undefined && typeof count === 'object') [count, options] = [10, count];
  if (options !== undefined) checkType(options, 'options', 'object');
  if (options?.sourceMap !== undefined) checkType(options.sourceMap, 'options.sourceMap', 'boolean');
  checkInteger(count, 'frameCount', 1, 200);
  const { findSourceMap, getSourceMapsSupport } = require('node/source_maps/source_maps');
  const isMapped = options?.sourceMap ?? getSourceMapsSupport().enabled;
  return natives.callSites(count).map(([name, file, ...place]) => {
    if (!scriptIds.has(file)) scriptIds.set(file, `${scriptIds.size + 1}`);
    const origin = isMapped ? findSourceMap(file)?.findOrigin(...place) : undefined;
    const { fileName: scriptName = file, lineNumber = place[0], columnNumber: column = place[1] } = origin ?? {};
    const functionName = name.slice(name.lastIndexOf('.') + 1).replace('<anonymous>', '');
    const scriptId = scriptIds.get(file);
    return { __proto__: null, functionName, scriptId, scriptName, lineNumber, columnNumber: column, column };
  });
}

function isDeepStrictEqual(a, b, skipPrototype) {
  return require('node/util/deep_equal').isDeepEqual(a, b, skipPrototype ? 'classless' : 'strict');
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
  getCallSites,
  inherits,
  inspect,
  isArray: Array.isArray,
  isDeepStrictEqual,
  markPromiseAsHandled: natives.markPromiseAsHandled,
  parseArgs: (config) => require('node/util/parse_args')(config),
  promisify,
  stripVTControlCharacters,
  styleText: (styles, text, options) => require('node/util/style_text')(styles, text, options),
  toUSVString: (text) => `${text}`.toWellFormed(),
  types: require('util/types'),
};

defineLazily(module.exports, () => require('web/encoding/text_codec'), ['TextDecoder', 'TextEncoder']);
defineLazily(module.exports, () => require('node/util/mime'), ['MIMEType', 'MIMEParams']);
forwardLazily(module.exports, () => require('node/process/members'), ['parseEnv']);
forwardLazily(module.exports, () => require('node/util/diff'), ['diff']);
forwardLazily(module.exports, () => require('node/util/system'), [
  '_errnoException',
  '_exceptionWithHostPort',
  'convertProcessSignalToExitCode',
  'getSystemErrorMap',
  'getSystemErrorMessage',
  'getSystemErrorName',
]);
