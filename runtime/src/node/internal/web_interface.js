'use strict';
// What the classes of the web's standards have in common.

/** Gives a class its tag, enumerable members, and constants on both itself and its prototype. */
function defineInterface(Class, constants = {}) {
  for (const name of Object.getOwnPropertyNames(Class.prototype)) {
    if (name !== 'constructor') Object.defineProperty(Class.prototype, name, { enumerable: true });
  }
  Object.defineProperty(Class.prototype, Symbol.toStringTag, { value: Class.name, configurable: true });
  for (const [name, value] of Object.entries(constants)) {
    for (const holder of [Class, Class.prototype]) Object.defineProperty(holder, name, { value, enumerable: true });
  }
}

/** Makes inspection show an instance as its class's name and the record that `fields` gives. */
function showFields(Class, fields) {
  function show(depth, options, inspect) {
    const { name } = this.constructor;
    if (depth < 0) return `[${name}]`;
    return `${name} ${inspect(fields(this), { ...options, depth: options.depth === null ? null : options.depth - 1 })}`;
  }
  Object.defineProperty(Class.prototype, Symbol.for('nodejs.util.inspect.custom'), {
    value: show,
    writable: true,
    configurable: true,
  });
}

module.exports = { defineInterface, showFields };
