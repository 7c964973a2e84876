// @ts-check
'use strict';
// Classes that Node has in its native code, which refuse a wrong call with a coded error.

const { codedError } = require('host/validate');

/**
 * A function that stands for the class, and shares its prototype.
 * @template {Function} T
 * @param {T} Class
 * @param {Function} standIn
 * @returns {T}
 */
function replace(Class, standIn) {
  Object.defineProperties(standIn, { name: { value: Class.name }, prototype: { value: Class.prototype } });
  Class.prototype.constructor = Object.setPrototypeOf(standIn, Object.getPrototypeOf(Class));
  return Class.prototype.constructor;
}

/**
 * @template {Function} T
 * @param {T} Class
 */
function requiringNew(Class) {
  return replace(Class, function (/** @type {unknown[]} */ ...values) {
    if (new.target) return Reflect.construct(Class, values, new.target);
    const message = `Class constructor ${Class.name} cannot be invoked without 'new'`;
    throw Object.assign(new TypeError(message), { code: 'ERR_CONSTRUCT_CALL_REQUIRED' });
  });
}

/**
 * Only the host, which keeps the class itself, makes instances.
 * @template {Function} T
 * @param {T} Class
 */
function withoutConstructor(Class) {
  return replace(Class, function () {
    throw codedError(TypeError, 'ERR_CONSTRUCT_CALL_INVALID', 'Constructor cannot be called');
  });
}

module.exports = { requiringNew, withoutConstructor };
