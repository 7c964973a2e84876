// @ts-check
'use strict';
// Stand-ins for what Node has and Espalier lacks. Each throws an error that names it when it is used.

/** @type {(what: string) => Error} `what` is such as `fs.statfs`, or `the option "x" of spawn`. */
const lackingError = natives.lackingError;

/**
 * It can be extended and tested with `instanceof`, but neither called nor constructed.
 * @param {string} what
 */
function lackingFunction(what) {
  const standIn = function () {
    throw lackingError(what);
  };
  return Object.defineProperty(standIn, 'name', { value: what.slice(what.lastIndexOf('.') + 1) });
}

/**
 * It can be passed on, awaited and printed, but has no member to read or set.
 * @param {string} what
 */
function lackingObject(what) {
  /** @type {ProxyHandler<object>} */
  const handler = {
    get(target, key) {
      if (typeof key === 'symbol' || key in target || key === 'then' || key === 'toJSON') {
        return Reflect.get(target, key);
      }
      throw lackingError(`${what}.${key}`);
    },
    set(_target, key) {
      throw lackingError(`${what}.${String(key)}`);
    },
  };
  return new Proxy({}, handler);
}

/**
 * Throws if `options` asks for one of the named options.
 * @param {Record<string, unknown> | null | undefined} options
 * @param {string[]} names
 * @param {string} owner
 */
function refuseOptions(options, names, owner) {
  for (const name of names) {
    const value = options?.[name];
    if (value !== undefined && value !== null && value !== false) throw lackingError(`the option "${name}" of ${owner}`);
  }
}

module.exports = { lackingError, lackingFunction, lackingObject, refuseOptions };
