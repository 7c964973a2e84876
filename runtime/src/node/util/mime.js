// @ts-check
'use strict';
// `MIMEType` and `MIMEParams`: https://mimesniff.spec.whatwg.org/#parsing-a-mime-type

const { codedError } = require('host/validate');

const NOT_TOKEN = /[^!#$%&'*+\-.^_`|~A-Za-z0-9]/;
const NOT_QUOTABLE = /[^\t -~\u0080-\u00ff]/;
const PARAMETER = /[\r\n\t ]*([^;=]*)(?:=(?:"((?:[^"\\]|\\[^]?)*)[^;]*|([^;]*)))?;?/gy;

/** @param {string} text */
const isToken = (text) => text !== '' && !NOT_TOKEN.test(text);
/** @param {string} text */
const lowerAscii = (text) => text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());

/** @param {string} text */
function trimEnd(text) {
  let end = text.length;
  while (end > 0 && '\r\n\t '.includes(text[end - 1])) end--;
  return text.slice(0, end);
}

/**
 * @param {string} part
 * @param {string} text
 * @param {number} at
 */
function syntaxError(part, text, at) {
  const message = `The MIME syntax for a ${part} in "${text}" is invalid${at < 0 ? '' : ` at ${at}`}`;
  return codedError(TypeError, 'ERR_INVALID_MIME_SYNTAX', message);
}

/**
 * @param {string} part
 * @param {string} text
 * @param {string} whole
 */
function token(part, text, whole = text) {
  if (!isToken(text)) throw syntaxError(part, whole, text.search(NOT_TOKEN));
  return text.toLowerCase();
}

class MIMEParams {
  /** @type {Map<string, string>} */
  #values = new Map();

  /** @param {string} name */
  delete(name) {
    this.#values.delete(lowerAscii(`${name}`));
  }

  /** @param {string} name */
  get(name) {
    return this.#values.get(lowerAscii(`${name}`)) ?? null;
  }

  /** @param {string} name */
  has(name) {
    return this.#values.has(lowerAscii(`${name}`));
  }

  /**
   * @param {string} name
   * @param {string} value
   */
  set(name, value) {
    const key = token('parameter name', `${name}`);
    const text = `${value}`;
    if (NOT_QUOTABLE.test(text)) throw syntaxError('parameter value', text, text.search(NOT_QUOTABLE));
    this.#values.set(key, text);
  }

  entries() {
    return this.#values.entries();
  }

  keys() {
    return this.#values.keys();
  }

  values() {
    return this.#values.values();
  }

  [Symbol.iterator]() {
    return this.#values.entries();
  }

  toString() {
    /** @param {string} value */
    const quoted = (value) => (isToken(value) ? value : `"${value.replace(/["\\]/g, '\\$&')}"`);
    return Array.from(this.#values, ([name, value]) => `${name}=${quoted(value)}`).join(';');
  }

  toJSON() {
    return this.toString();
  }
}

class MIMEType {
  #type;
  #subtype;
  #params = new MIMEParams();

  /** @param {string} input */
  constructor(input) {
    const whole = `${input}`;
    const text = trimEnd(whole.replace(/^[\r\n\t ]+/, ''));
    const slash = text.indexOf('/');
    this.#type = token('type', slash < 0 ? text : text.slice(0, slash), whole);
    if (slash < 0) throw syntaxError('type', whole, -1);
    const end = `${text};`.indexOf(';', slash);
    this.#subtype = token('subtype', trimEnd(text.slice(slash + 1, end)), whole);
    for (const [, name, quoted, bare = ''] of text.slice(end + 1).matchAll(PARAMETER)) {
      const value = quoted?.replace(/\\([^])/g, '$1') ?? (trimEnd(bare) || undefined);
      if (value === undefined || !isToken(name) || NOT_QUOTABLE.test(value)) continue;
      if (!this.#params.has(name)) this.#params.set(name, value);
    }
  }

  get type() {
    return this.#type;
  }

  set type(text) {
    this.#type = token('type', `${text}`);
  }

  get subtype() {
    return this.#subtype;
  }

  set subtype(text) {
    this.#subtype = token('subtype', `${text}`);
  }

  get essence() {
    return `${this.#type}/${this.#subtype}`;
  }

  get params() {
    return this.#params;
  }

  toString() {
    const params = `${this.#params}`;
    return params ? `${this.essence};${params}` : this.essence;
  }

  toJSON() {
    return this.toString();
  }
}

module.exports = { MIMEParams, MIMEType };
