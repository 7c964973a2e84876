// @ts-check
'use strict';
// Carries what a worker throws to its parent. Unlike a clone, an error keeps its name and its own properties.

const { codedError } = require('host/validate');
const { inspect } = require('inspect');

/** @typedef {{ className: string, properties: [string, unknown, boolean][] }} PackedError */
/** @typedef {{ value: unknown } | { symbol: string } | PackedError} Packed */

/** @type {Record<string, ErrorConstructor>} */
const CLASSES = { EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError };
/** A longer chain of causes is cut off, as one in a circle has to be. */
const MOST_CAUSES = 100;

/**
 * A value as it is if it can be cloned, and else as text.
 * @param {unknown} value
 * @returns {Packed}
 */
function packValue(value) {
  const key = typeof value === 'symbol' ? Symbol.keyFor(value) : undefined;
  if (key !== undefined) return { symbol: key };
  try {
    return { value: natives.structuredClone(value) };
  } catch {
    return { value: inspect(value) };
  }
}

/**
 * @param {any} thrown
 * @param {number} [depth]
 * @returns {Packed}
 */
function pack(thrown, depth = 0) {
  if (!Error.isError(thrown) || depth > MOST_CAUSES) return packValue(thrown);
  /** @type {[string, Packed, boolean][]} */
  const properties = [];
  const className = Object.keys(CLASSES).find((name) => thrown instanceof CLASSES[name]) ?? 'Error';
  const inherited = ['stack', 'message', 'name', 'code'].filter((name) => name in thrown);
  for (const name of new Set([...Object.getOwnPropertyNames(thrown), ...inherited])) {
    try {
      const value = Reflect.get(thrown, name);
      if (typeof value === 'function' || (name === 'name' && value === className)) continue;
      const isEnumerable = Object.prototype.propertyIsEnumerable.call(thrown, name);
      properties.push([name, name === 'cause' ? pack(value, depth + 1) : packValue(value), isEnumerable]);
    } catch {
      // A property whose getter throws is left out.
    }
  }
  return { className, properties };
}

/**
 * @param {any} packed
 * @returns {unknown}
 */
function unpack(packed) {
  if (!packed) return codedError(Error, 'ERR_WORKER_UNSERIALIZABLE_ERROR', 'Serializing an uncaught exception failed');
  if ('value' in packed) return packed.value;
  if ('symbol' in packed) return Symbol.for(packed.symbol);
  const error = new (CLASSES[packed.className] ?? Error)();
  delete error.stack;
  for (const [name, value, enumerable] of packed.properties) {
    Object.defineProperty(error, name, { value: unpack(value), enumerable, writable: true, configurable: true });
  }
  return error;
}

module.exports = { pack, unpack };
