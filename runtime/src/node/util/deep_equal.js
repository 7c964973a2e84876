'use strict';
// Deep equality, strict and loose, for `assert` and `util.isDeepStrictEqual`.

const { kindOf, primitiveOf, sameBytes, shownKeys } = natives;
const { propertyIsEnumerable, toString } = Object.prototype;
const isObject = (value) => typeof value === 'object' && value !== null;

// What tells apart the instances of the web's classes, which have no properties of their own.
const STATE_BY_TAG = {
  __proto__: null,
  AbortController: ['signal'],
  AbortSignal: ['aborted', 'reason'],
  Blob: ['size', 'type'],
  CustomEvent: ['type', 'detail'],
  Event: ['type'],
  File: ['size', 'type', 'name', 'lastModified'],
  TextDecoder: ['encoding', 'fatal', 'ignoreBOM'],
};

class Comparison {
  #strict;
  // For each object on the left that is being compared now, those on the right that it is being compared with.
  #open = new Map();

  constructor(strict) {
    this.#strict = strict;
  }

  equal(a, b) {
    if (Object.is(a, b)) return true;
    if (!isObject(a) || !isObject(b)) return !this.#strict && !isObject(a) && !isObject(b) && a == b;
    if (this.#strict && Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false;
    const kind = kindOf(a);
    if (kind !== kindOf(b) || toString.call(a) !== toString.call(b)) return false;
    const partners = this.#open.get(a) ?? [];
    if (partners.includes(b)) return true;
    this.#open.set(a, [...partners, b]);
    const result = this.#sameContents(kind, a, b) && this.#sameProperties(a, b);
    if (partners.length > 0) this.#open.set(a, partners);
    else this.#open.delete(a);
    return result;
  }

  #sameContents(kind, a, b) {
    switch (kind) {
      case 'Array':
        return a.length === b.length && this.#sameElements(a, b);
      case 'TypedArray':
        if (this.#strict || !a[Symbol.toStringTag].startsWith('Float')) return sameBytes(a, b);
        return a.length === b.length && a.every((element, at) => element === b[at]);
      case 'Bytes':
        return sameBytes(a, b);
      case 'Wrapper':
        return Object.is(primitiveOf(a), primitiveOf(b));
      case 'Date':
        return Date.prototype.getTime.call(a) === Date.prototype.getTime.call(b);
      case 'RegExp':
        return a.source === b.source && a.flags === b.flags && a.lastIndex === b.lastIndex;
      case 'Set':
        return a.size === b.size && this.#sameEntries(a, b, () => undefined);
      case 'Map':
        return a.size === b.size && this.#sameEntries(a, b, (map, key) => map.get(key));
      default:
        if (kind === 'Error' || a instanceof Error) {
          return ['message', 'name', 'cause', 'errors'].every((key) => this.equal(a[key], b[key]));
        }
        return this.#sameState(a[Symbol.toStringTag], a, b);
    }
  }

  #sameState(tag, a, b) {
    if (tag === 'URL') return a.href === b.href;
    const keys = this.#strict && typeof tag === 'string' ? STATE_BY_TAG[tag] : undefined;
    return keys === undefined || keys.every((key) => this.equal(a[key], b[key]));
  }

  #sameElements(a, b) {
    for (let at = 0; at < a.length; at++) {
      // A sparse array may be far longer than it is full.
      if (!Object.hasOwn(a, at)) return this.#sameAt(a, b, Object.keys(a), Object.keys(b));
      if (!Object.hasOwn(b, at) || !this.equal(a[at], b[at])) return false;
    }
    return true;
  }

  #sameProperties(a, b) {
    return this.#sameAt(a, b, shownKeys(a, this.#strict), shownKeys(b, this.#strict));
  }

  #sameAt(a, b, ours, theirs) {
    if (ours.length !== theirs.length) return false;
    for (const key of ours) {
      if (!propertyIsEnumerable.call(b, key) || !this.equal(a[key], b[key])) return false;
    }
    return true;
  }

  // Keys that both hold are paired at once. Each of the others must find a partner of its own.
  #sameEntries(a, b, valueAt) {
    const ours = [];
    const theirs = new Set(b.keys());
    for (const key of a.keys()) {
      if (b.has(key) && this.equal(valueAt(a, key), valueAt(b, key))) theirs.delete(key);
      else if (this.#strict && !isObject(key)) return false;
      else ours.push(key);
    }
    return ours.every((key) => {
      for (const other of theirs) {
        if (this.equal(key, other) && this.equal(valueAt(a, key), valueAt(b, other))) return theirs.delete(other);
      }
      return false;
    });
  }
}

exports.isDeepEqual = (a, b, strict) => new Comparison(strict).equal(a, b);
