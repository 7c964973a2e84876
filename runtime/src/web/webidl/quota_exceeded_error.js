// @ts-check
'use strict';
// `QuotaExceededError`: https://webidl.spec.whatwg.org/#quotaexceedederror

const { DOMException } = require('web/webidl/dom_exception');
const { defineInterface, defineSerializable } = require('web/webidl/interface');

/**
 * @param {unknown} value
 * @param {string} name
 */
function amount(value, name) {
  if (value === undefined) return null;
  const number = Number(value);
  if (!Number.isFinite(number))
    throw new TypeError(`Cannot convert options.${name} to a double: the value is ${number}`);
  if (number < 0) throw new RangeError(`options.${name} must not be negative`);
  return number;
}

class QuotaExceededError extends DOMException {
  #quota;
  #requested;

  static {
    defineSerializable(QuotaExceededError, 'web/webidl/quota_exceeded_error', {
      is: (/** @type {object} */ error) => #quota in error,
      pack: (/** @type {QuotaExceededError} */ error) => [
        error.message,
        error.stack,
        error.#quota ?? undefined,
        error.#requested ?? undefined,
      ],
      unpack: (/** @type {any[]} */ [message, stack, quota, requested]) =>
        Object.assign(new QuotaExceededError(message, { quota, requested }), { stack }),
    });
  }

  /** @param {{ quota?: number, requested?: number }} [options] */
  constructor(message = '', options = undefined) {
    super(message, 'QuotaExceededError');
    this.#quota = amount(options?.quota, 'quota');
    this.#requested = amount(options?.requested, 'requested');
    if ((this.#requested ?? Infinity) < (this.#quota ?? 0)) {
      throw new RangeError('options.requested must not be less than options.quota');
    }
  }

  get quota() {
    return this.#quota;
  }

  get requested() {
    return this.#requested;
  }
}

defineInterface(QuotaExceededError);

module.exports = { QuotaExceededError };
