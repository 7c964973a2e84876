'use strict';
// `URLSearchParams`: https://url.spec.whatwg.org/#interface-urlsearchparams

const { codedError, missingArguments } = require('host/validate');
const { defineInterface, definePairIteration, invalidThis, refuseCloning } = require('web/webidl/interface');

const usv = (value) => `${value}`.toWellFormed();
const parse = (query) => natives.parse(query.startsWith('?') ? query.slice(1) : query);

function need(params, count, ...names) {
  pairsOf(params);
  if (count < names.length) throw missingArguments(...names);
}

function toPair(item) {
  const pair = typeof item === 'object' && typeof item?.[Symbol.iterator] === 'function' ? [...item] : [];
  if (pair.length !== 2)
    throw codedError(TypeError, 'ERR_INVALID_TUPLE', 'Each query pair must be an iterable [name, value] tuple');
  return pair.map(usv);
}

let follow;
let pairsOf;

class URLSearchParams {
  #pairs;
  #onChange;

  static {
    pairsOf = (params) => {
      if (!(#pairs in Object(params))) throw invalidThis('URLSearchParams');
      return params.#pairs;
    };
    follow = (params, query, onChange) => {
      params.#pairs = parse(query);
      params.#onChange = onChange;
    };
  }

  constructor(init = '') {
    if (Object(init) !== init) this.#pairs = parse(usv(init));
    else this.#pairs = Array.from(init[Symbol.iterator] === undefined ? Object.entries(init) : init, toPair);
  }

  get size() {
    return pairsOf(this).length;
  }

  append(name, value) {
    need(this, arguments.length, 'name', 'value');
    this.#pairs.push([usv(name), usv(value)]);
    this.#onChange?.();
  }

  delete(name, value = undefined) {
    need(this, arguments.length, 'name');
    const matches = matcher(name, value);
    this.#pairs = this.#pairs.filter((pair) => !matches(pair));
    this.#onChange?.();
  }

  get(name) {
    need(this, arguments.length, 'name');
    return this.#pairs.find(matcher(name))?.[1] ?? null;
  }

  getAll(name) {
    need(this, arguments.length, 'name');
    return this.#pairs.filter(matcher(name)).map((pair) => pair[1]);
  }

  has(name, value = undefined) {
    need(this, arguments.length, 'name');
    return this.#pairs.some(matcher(name, value));
  }

  set(name, value) {
    need(this, arguments.length, 'name', 'value');
    const fresh = [usv(name), usv(value)];
    const first = this.#pairs.findIndex((pair) => pair[0] === fresh[0]);
    if (first >= 0) this.#pairs = this.#pairs.filter((pair, at) => at <= first || pair[0] !== fresh[0]);
    this.#pairs[first < 0 ? this.#pairs.length : first] = fresh;
    this.#onChange?.();
  }

  sort() {
    pairsOf(this).sort(([a], [b]) => (a < b ? -1 : a > b ? 1 : 0));
    this.#onChange?.();
  }

  toString() {
    return pairsOf(this)
      .map(([name, value]) => `${natives.escape(name)}=${natives.escape(value)}`)
      .join('&');
  }

  [Symbol.for('nodejs.util.inspect.custom')](depth, options, inspect) {
    const pairs = pairsOf(this);
    if (depth < 0) return options.stylize('[Object]', 'special');
    const fields = pairs.map((pair) => pair.map((text) => inspect(text, options)).join(' => '));
    const { name } = this.constructor;
    if (fields.length === 0) return `${name} {}`;
    const line = fields.join(', ');
    return line.length > options.breakLength ? `${name} {\n  ${fields.join(',\n  ')} }` : `${name} { ${line} }`;
  }
}

function matcher(name, value) {
  const [wantedName, wantedValue] = [usv(name), value === undefined ? undefined : usv(value)];
  return (pair) => pair[0] === wantedName && (wantedValue === undefined || pair[1] === wantedValue);
}

definePairIteration(URLSearchParams, pairsOf);
defineInterface(URLSearchParams);
refuseCloning(URLSearchParams);

/** `follow(params, query, onChange)` resets `params` to the query of a URL, which wants to hear of changes. */
module.exports = { URLSearchParams, follow };
