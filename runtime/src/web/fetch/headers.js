'use strict';
// `Headers`: https://fetch.spec.whatwg.org/#headers-class

const { defineInterface, definePairIteration, refuseCloning } = require('web/webidl/interface');

const isToken = (text) => /^[!#$%&'*+.^`|~\w-]+$/.test(text);

function toName(given, method) {
  const name = `${given}`;
  if (!isToken(name)) throw new TypeError(`Headers.${method}: "${name}" is an invalid header name.`);
  return name;
}

function toValue(given, method) {
  const text = `${given}`;
  const wide = text.search(/[\u0100-\uffff]/);
  if (wide >= 0) {
    const cause = `the character at index ${wide} has a value of ${text.charCodeAt(wide)} which is greater than 255`;
    throw new TypeError(`Cannot convert argument to a ByteString because ${cause}.`);
  }
  const value = /[^\t\n\r ](?:.*[^\t\n\r ])?/s.exec(text)?.[0] ?? '';
  if (/[\n\r]/.test(value) || value.includes('\0'))
    throw new TypeError(`Headers.${method}: "${value}" is an invalid header value.`);
  return value;
}

let fieldsOf;
let freeze;
let headersOf;
let pairsOf;

class Headers {
  // From the name in lower case to the name as it was first given, and the values.
  #fields = new Map();
  #sorted;
  #isFrozen = false;

  static {
    /** Pairs in the order and the spelling in which they were given. */
    fieldsOf = (headers) => headers.#fields.values().map(({ name }) => [name, headers.get(name)]);
    /** From names and values by turns, which a parser has checked. */
    headersOf = (parts) => {
      const headers = new Headers();
      for (let at = 0; at < parts.length; at += 2) headers.#add(parts[at].toLowerCase(), parts[at + 1]);
      return headers;
    };
    freeze = (headers) => (headers.#isFrozen = true);
    pairsOf = (headers) =>
      (headers.#sorted ??= [...headers.#fields.keys()].sort().flatMap((key) => {
        return key === 'set-cookie' ? headers.getSetCookie().map((cookie) => [key, cookie]) : [[key, headers.get(key)]];
      }));
  }

  constructor(init = {}) {
    if (Object(init) !== init)
      throw new TypeError('Headers constructor: init must be a record or a sequence of pairs.');
    const own =
      #fields in init && init.#fields.values().flatMap(({ name, values }) => values.map((value) => [name, value]));
    for (const item of own || (init[Symbol.iterator] ? init : Object.entries(init))) {
      const pair = typeof item === 'string' ? [item] : [...item];
      if (pair.length !== 2)
        throw new TypeError(`Headers constructor: expected name/value pair to be length 2, found ${pair.length}.`);
      this.append(pair[0], pair[1]);
    }
  }

  append(givenName, givenValue) {
    this.#add(toName(givenName, 'append'), toValue(givenValue, 'append'));
  }

  #add(name, value) {
    const field = this.#change().get(name.toLowerCase());
    if (field) field.values.push(value);
    else this.#fields.set(name.toLowerCase(), { name, values: [value] });
  }

  delete(name) {
    this.#change().delete(toName(name, 'delete').toLowerCase());
  }

  get(name) {
    const key = toName(name, 'get').toLowerCase();
    return this.#fields.get(key)?.values.join(key === 'cookie' ? '; ' : ', ') ?? null;
  }

  getSetCookie() {
    return [...(this.#fields.get('set-cookie')?.values ?? [])];
  }

  has(name) {
    return this.#fields.has(toName(name, 'has').toLowerCase());
  }

  set(givenName, givenValue) {
    const [name, value] = [toName(givenName, 'set'), toValue(givenValue, 'set')];
    this.#change().set(name.toLowerCase(), { name, values: [value] });
  }

  #change() {
    if (this.#isFrozen) throw new TypeError('immutable');
    this.#sorted = undefined;
    return this.#fields;
  }

  [Symbol.for('nodejs.util.inspect.custom')](_depth, options, inspect) {
    return `Headers ${inspect(Object.fromEntries(this.#fields.values().map(({ name }) => [name, this.get(name)])), options)}`;
  }
}

definePairIteration(Headers, pairsOf);
defineInterface(Headers);
refuseCloning(Headers);

module.exports = { Headers, fieldsOf, freeze, headersOf, isToken };
