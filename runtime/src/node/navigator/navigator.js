// @ts-check
'use strict';
// The global `navigator`. What it tells of the machine comes from `os`, and so needs the same grant.

const { codedError } = require('host/validate');
const { defineInterface } = require('web/webidl/interface');

const BY_HOST = Symbol('made by the host');

class Navigator {
  /** @type {readonly string[] | undefined} */
  #languages;
  /** @type {number | undefined} */
  #hardwareConcurrency;
  /** @type {string | undefined} */
  #platform;
  /** @type {string | undefined} */
  #userAgent;

  /** @param {unknown[]} values */
  constructor(...values) {
    if (values[0] !== BY_HOST) throw codedError(TypeError, 'ERR_ILLEGAL_CONSTRUCTOR', 'Illegal constructor');
  }

  get hardwareConcurrency() {
    return (this.#hardwareConcurrency ??= require('os').availableParallelism());
  }

  get language() {
    return this.#knownLanguages()[0];
  }

  get languages() {
    return this.#knownLanguages();
  }

  #knownLanguages() {
    return (this.#languages ??= Object.freeze([natives.defaultLocale()]));
  }

  get userAgent() {
    return (this.#userAgent ??= `Node.js/${Number.parseInt(require('process').versions.node, 10)}`);
  }

  get platform() {
    return (this.#platform ??= platformName());
  }
}

/** As browsers word it. */
function platformName() {
  const os = require('os');
  const system = os.type();
  if (system === 'Darwin') return 'MacIntel';
  return system === 'Windows_NT' ? 'Win32' : `${system} ${os.machine()}`;
}

defineInterface(Navigator);
// Node's has no tag of its own.
Reflect.deleteProperty(Navigator.prototype, Symbol.toStringTag);

module.exports = { Navigator, navigator: new Navigator(BY_HOST) };
