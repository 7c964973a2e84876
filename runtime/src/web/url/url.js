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
const SHOWN = ['href', 'origin', ...PARTS.slice(1, SEARCH + 1), 'searchParams', 'hash'];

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

  // A loop over a URL finds the members in this order.
  static {
    const { prototype } = this;
    const { searchParams, toJSON } = Object.getOwnPropertyDescriptors(prototype);
    delete prototype.searchParams;
    delete prototype.toJSON;
    for (const name of SHOWN) {
      const index = PARTS.indexOf(name);
      const hasQuery = name === 'href' || name === 'search';
      const read = (url) => (hasQuery ? url.#current() : url.#parts)[index];
      const write = (url, text) => {
        const [href] = url.#isBehind ? url.#current() : url.#parts;
        url.#parts = name === 'href' ? parse(text) : natives.change(href, name, text);
        if (url.#params && hasQuery) url.#resetParams();
      };
      const accessors = {
        get [name]() {
          return read(this);
        },
        set [name](value) {
          write(this, `${value}`);
        },
      };
      const descriptor = index < 0 ? searchParams : Object.getOwnPropertyDescriptor(accessors, name);
      Object.defineProperty(prototype, name, name === 'origin' ? { ...descriptor, set: undefined } : descriptor);
    }
    Object.defineProperty(prototype, 'toJSON', toJSON);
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

defineInterface(URL);
for (const name of ['canParse', 'parse', 'createObjectURL', 'revokeObjectURL']) {
  Object.defineProperty(URL, name, { enumerable: true });
}
refuseCloning(URL);
showFields(URL, (url) => Object.fromEntries(SHOWN.map((name) => [name, url[name]])));

module.exports = { URL, domainToASCII: natives.domainToASCII, domainToUnicode: natives.domainToUnicode };
