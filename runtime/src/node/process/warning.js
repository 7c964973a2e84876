// @ts-check
'use strict';
// `process.emitWarning`, and the listener that prints warnings.

const process = require('process');
const { nextTick } = require('host/loop');
const { checkType, invalidType } = require('host/validate');

/**
 * @param {string} message
 * @param {any[]} rest The options; or the type, the code and the function at which the stack ends, each optional.
 */
function createWarning(message, [first, second, third]) {
  const isOptions = typeof first === 'object' && first !== null && !Array.isArray(first);
  const given = isOptions ? first : { type: first, code: second, ctor: third };
  const lastFrame = [given.type, given.code, given.ctor].find((value) => typeof value === 'function');
  const type = lastFrame && given.type === lastFrame ? undefined : given.type;
  const code = lastFrame && given.code === lastFrame ? undefined : given.code;
  if (type !== undefined) checkType(type, 'type', 'string');
  if (code !== undefined) checkType(code, 'code', 'string');
  const warning = Object.assign(new Error(message), { name: type || 'Warning' });
  if (code !== undefined) Object.assign(warning, { code });
  if (typeof given.detail === 'string') Object.assign(warning, { detail: given.detail });
  /** @type {any} */ (Error).captureStackTrace(warning, lastFrame ?? emitWarning);
  return warning;
}

/**
 * @param {unknown} given
 * @param {...unknown} rest
 */
function emitWarning(given, ...rest) {
  const warning = typeof given === 'string' ? createWarning(given, rest) : given;
  if (!isError(warning)) throw invalidType('warning', 'of type string or an instance of Error', warning);
  const isDeprecation = warning.name === 'DeprecationWarning';
  if (isDeprecation && process.noDeprecation) return;
  const isFatal = isDeprecation && process.throwDeprecation;
  nextTick(() => {
    if (isFatal) throw warning;
    process.emit('warning', warning);
  });
}

/**
 * @param {unknown} value
 * @returns {value is Error}
 */
const isError = (value) => value instanceof Error || Object.prototype.toString.call(value) === '[object Error]';

/** @param {Error} warning */
function headline(warning) {
  try {
    return warning.toString();
  } catch {
    return Error.prototype.toString.call(warning);
  }
}

/** @param {any} warning */
function print(warning) {
  if (!isError(warning) || process.noProcessWarnings || process.env.NODE_NO_WARNINGS === '1') return;
  const isDeprecation = warning.name === 'DeprecationWarning';
  if (isDeprecation && process.noDeprecation) return;
  const { code, detail, stack } = /** @type {any} */ (warning);
  const disabled = require('host/flags').values('disable-warning');
  if (disabled.includes(code) || disabled.includes(warning.name)) return;
  const isTraced = process.traceProcessWarnings || (isDeprecation && process.traceDeprecation);
  const text = `(espalier:${process.pid}) ${code ? `[${code}] ` : ''}${(isTraced && stack) || headline(warning)}\n`;
  natives.complain(typeof detail === 'string' ? `${text}${detail}\n` : text);
}

module.exports = { emitWarning, print };
