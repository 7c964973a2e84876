// @ts-check
'use strict';
// How a test file's process sends its events to the runner. Each is a line of standard output, so that it keeps its
// place among what the tests print: a mark that the runner has chosen at random, and then JSON.

const { adviceOn, receivedAdvice } = require('node/test/failure');
const process = require('process');
const { inspect, types } = require('util');

/** Deeper objects are sent as their text. */
const DEEPEST = 32;

/** @type {Record<string, ErrorConstructor>} */
const ERRORS = { Error, EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError };

/**
 * A value as JSON. All but strings, booleans, `null` and most numbers become an array that starts with their kind.
 * @param {any} value
 * @param {Map<object, number>} seen
 * @param {number} depth
 * @returns {unknown}
 */
function encode(value, seen, depth) {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value === 'number')
    return Number.isFinite(value) && !Object.is(value, -0) ? value : ['number', inspect(value)];
  if (value === undefined) return ['undefined'];
  if (typeof value === 'bigint') return ['bigint', String(value)];
  if (seen.has(value)) return ['seen', seen.get(value)];
  if (types.isDate(value)) return ['date', String(value.getTime())];
  if (types.isRegExp(value)) return ['regexp', value.source, value.flags];
  const kind = depth < DEEPEST && kindOf(value);
  if (!kind) return ['text', textOf(value)];
  const id = seen.size;
  seen.set(value, id);
  /** @param {unknown} inner */
  const nested = (inner) => encode(inner, seen, depth + 1);
  if (kind === 'map' || kind === 'set') return [kind, id, Array.from(value.entries(), (pair) => pair.map(nested))];
  const shown = Object.keys(value);
  const hidden =
    kind === 'error' ? ['name', 'message', 'stack', 'cause', 'errors'] : kind === 'array' ? ['length'] : [];
  const keys = [...shown, ...hidden.filter((key) => key in value && !shown.includes(key))];
  const members = keys.map((key, index) => [key, nested(read(value, key)), index < shown.length]);
  if (kind !== 'error') return [kind, id, members];
  const base = Object.keys(ERRORS).findLast((name) => value instanceof ERRORS[name]) ?? 'Error';
  return [kind, id, members, base, String(read(value, 'constructor')?.name ?? base), adviceOn(value)];
}

/** @param {any} value */
function kindOf(value) {
  if (typeof value !== 'object' || types.isProxy(value)) return undefined;
  if (types.isNativeError(value) || value instanceof Error) return 'error';
  const prototype = Object.getPrototypeOf(value);
  if (inspect.custom in value) return undefined;
  if (prototype === Array.prototype && Array.isArray(value)) return 'array';
  if (prototype === Map.prototype && types.isMap(value)) return 'map';
  if (prototype === Set.prototype && types.isSet(value)) return 'set';
  return prototype === Object.prototype || prototype === null ? 'object' : undefined;
}

/** @type {(object: any, key: string) => any} A getter that throws must not cost the event. */
function read(object, key) {
  try {
    return object[key];
  } catch {
    return undefined;
  }
}

/** @param {unknown} value */
function textOf(value) {
  try {
    return inspect(value);
  } catch {
    return inspect(value, { customInspect: false });
  }
}

/** A value of which only the text has come. */
class Shown {
  #text;

  /** @param {string} text */
  constructor(text) {
    this.#text = text;
  }

  toString() {
    return this.#text;
  }

  [inspect.custom]() {
    return this.#text;
  }
}

/** @type {(base: string, name: string, advice: string[]) => Error} */
function makeError(base, name, advice) {
  const Class =
    name === base ? ERRORS[base] : Object.defineProperty(class extends ERRORS[base] {}, 'name', { value: name });
  const error = new Class();
  receivedAdvice.set(error, advice);
  return error;
}

/** @type {(json: any, seen: unknown[]) => any} */
function decode(json, seen) {
  if (!Array.isArray(json)) return json;
  const [kind, first, members, base, name, advice] = json;
  if (kind === 'undefined') return undefined;
  if (kind === 'number') return Number(first);
  if (kind === 'bigint') return BigInt(first);
  if (kind === 'seen') return seen[first];
  if (kind === 'date') return new Date(Number(first));
  if (kind === 'regexp') return new RegExp(first, members);
  if (kind === 'text') return new Shown(first);
  if (kind === 'map' || kind === 'set') {
    const collection = (seen[first] = kind === 'map' ? new Map() : new Set());
    for (const [key, value] of members) {
      if (collection instanceof Map) collection.set(decode(key, seen), decode(value, seen));
      else collection.add(decode(key, seen));
    }
    return collection;
  }
  /** @type {any} */
  const object = (seen[first] = kind === 'error' ? makeError(base, name, advice) : kind === 'array' ? [] : {});
  for (const [key, member, enumerable] of members) {
    const value = decode(member, seen);
    if (kind === 'array') object[key] = value;
    else Object.defineProperty(object, key, { value, enumerable, writable: true, configurable: true });
  }
  return object;
}

/** @returns {import('./output').Output} */
function openToRunner() {
  const mark = process.env.ESPALIER_TEST_MARK;
  // The programs that this one starts report for themselves.
  delete process.env.ESPALIER_TEST_MARK;
  const { stringify } = JSON;
  return {
    emit: (type, data) => natives.print(`${mark}${stringify([type, encode(data, new Map(), 0)])}\n`),
    close() {},
  };
}

/**
 * Splits a line of a test file's output into what the file has printed and the event that follows, if any.
 * @param {string} line
 * @param {string} mark
 * @returns {{ printed: string, type?: string, data?: any }}
 */
function readLine(line, mark) {
  const at = line.indexOf(mark);
  if (at < 0) return { printed: line };
  try {
    const [type, json] = JSON.parse(line.slice(at + mark.length));
    return { printed: line.slice(0, at), type, data: decode(json, []) };
  } catch {
    // The process was ended in the middle of the line, or another wrote into it.
    return { printed: line };
  }
}

module.exports = { openToRunner, readLine };
