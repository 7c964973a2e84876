'use strict';
// `URL`: https://url.spec.whatwg.org/#url-class

const { codedError, missingArguments } = require('host/validate');
const { defineInterface, refuseCloning, showFields } = require('web/webidl/interface');

// In the order in which the parser gives them.
const PARTS = [
  'href',
  'protocol',
  'username',
  'password',
  'host',
  'hostname',
  'port',
  'pathname',
  'search',
  'hash',
  'origin',
];
const SEARCH = PARTS.indexOf('search');

function parse(input, base) {
  const [text, baseText] = [`${input}`, base === undefined ? undefined : `${base}`];
  const parts = natives.parse(text, baseText);
  if (parts) return parts;
  const error = Object.assign(codedError(TypeError, 'ERR_INVALID_URL', 'Invalid URL'), { input: text });
  if (baseText !== undefined) error.base = baseText;
  throw error;
}

class URL {
  #parts;
  #params;
  // Whether `#params` has changed since `#parts` was made. Catching up late keeps a run of `append` calls linear.
  #isBehind = false;

  static {
    PARTS.forEach((name, index) => {
      function get() {
        return this.#current()[index];
      }
      function set(value) {
        const text = `${value}`;
        const [href] = this.#current();
        this.#parts = name === 'href' ? parse(text) : natives.change(href, name, text);
        if (this.#params && (name === 'href' || name === 'search')) this.#resetParams();
      }
      Object.defineProperty(URL.prototype, name, { get, set: name === 'origin' ? undefined : set, configurable: true });
    });
  }

  constructor(url, base = undefined) {
    if (arguments.length === 0) throw missingArguments('url');
    this.#parts = parse(url, base);
  }

  static canParse(url, base = undefined) {
    if (arguments.length === 0) throw missingArguments('url');
    return natives.parse(url, base) !== undefined;
  }

  static parse(url, base = undefined) {
    if (arguments.length === 0) throw missingArguments('url');
    return URL.canParse(url, base) ? new URL(url, base) : null;
  }

  static createObjectURL(obj) {
    return require('web/blob/object_urls').createObjectURL(obj);
  }

  static revokeObjectURL(url) {
    if (arguments.length === 0) throw missingArguments('url');
    require('web/blob/object_urls').revokeObjectURL(url);
  }

  get searchParams() {
    if (!this.#params) {
      this.#params = new (require('web/url/search_params').URLSearchParams)();
      this.#resetParams();
    }
    return this.#params;
  }

  toString() {
    return this.#current()[0];
  }

  toJSON() {
    return this.#current()[0];
  }

  #resetParams() {
    require('web/url/search_params').follow(this.#params, this.#parts[SEARCH], () => (this.#isBehind = true));
  }

  #current() {
    if (this.#isBehind) this.#parts = natives.change(this.#parts[0], 'search', this.#params.toString());
    this.#isBehind = false;
    return this.#parts;
  }
}

const SHOWN = ['href', 'origin', ...PARTS.slice(1, SEARCH + 1), 'searchParams', 'hash'];

defineInterface(URL);
refuseCloning(URL);
showFields(URL, (url) => Object.fromEntries(SHOWN.map((name) => [name, url[name]])));

module.exports = { URL, domainToASCII: natives.domainToASCII, domainToUnicode: natives.domainToUnicode };
