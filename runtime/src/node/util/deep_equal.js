'use strict';
// Deep equality, for `assert` and `util.isDeepStrictEqual`.

const { asBytes } = require('host/encodings');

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

/** Whether each of `part` matches one of `whole`, in order. */
function isSubsequence(whole, part, matches) {
  let found = 0;
  for (let at = 0; found < part.length && whole.length - at >= part.length - found; at++) {
    if (matches(whole[at], part[found])) found++;
  }
  return found === part.length;
}

/** The elements of an array without its holes. */
function elementsOf(array) {
  const values = Object.values(array);
  return values.slice(0, values.length - shownKeys(array, false).length);
}

class Comparison {
  #strict;
  #mode;
  // For each object on the left that is being compared now, those on the right that it is being compared with.
  #open = new Map();

  constructor(mode) {
    this.#mode = mode;
    this.#strict = mode !== 'loose';
  }

  equal(a, b) {
    if (Object.is(a, b)) return true;
    if (!isObject(a) || !isObject(b)) return !this.#strict && !isObject(a) && !isObject(b) && a == b;
    if (this.#mode === 'strict' && Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false;
    const kind = kindOf(a);
    if (kind !== kindOf(b) || toString.call(a) !== toString.call(b)) return false;
    const partners = this.#open.get(a) ?? [];
    if (partners.includes(b)) return true;
    this.#open.set(a, [...partners, b]);
    const hasContents = this.#mode === 'partial' ? this.#holdsContents(kind, a, b) : this.#sameContents(kind, a, b);
    const result = hasContents && this.#sameProperties(a, b);
    if (partners.length > 0) this.#open.set(a, partners);
    else this.#open.delete(a);
    return result;
  }

  #holdsContents(kind, whole, part) {
    switch (kind) {
      case 'Array':
        if (whole.length < part.length) return false;
        return isSubsequence(elementsOf(whole), elementsOf(part), (a, b) => this.equal(a, b));
      case 'TypedArray':
        return isSubsequence(whole, part, Object.is);
      case 'Bytes':
        return isSubsequence(asBytes(whole), asBytes(part), Object.is);
      case 'Set':
        return whole.size >= part.size && this.#sameEntries(whole, part, () => undefined);
      case 'Map':
        return whole.size >= part.size && this.#sameEntries(whole, part, (map, key) => map.get(key));
      default:
        return this.#sameContents(kind, whole, part);
    }
  }

  #sameErrors(a, b) {
    const hasCause = Object.hasOwn(b, 'cause');
    if (Object.hasOwn(a, 'cause') !== hasCause && (hasCause || this.#mode !== 'partial')) return false;
    const isLeftOpen = (key) => this.#mode === 'partial' && (b[key] === undefined || (key === 'message' && !b[key]));
    return ['message', 'name', 'cause', 'errors'].every((key) => isLeftOpen(key) || this.equal(a[key], b[key]));
  }

  #sameContents(kind, a, b) {
    switch (kind) {
      case 'Opaque':
        return false;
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
        return Object.is(Date.prototype.getTime.call(a), Date.prototype.getTime.call(b));
      case 'RegExp':
        return a.source === b.source && a.flags === b.flags && a.lastIndex === b.lastIndex;
      case 'Set':
        return a.size === b.size && this.#sameEntries(a, b, () => undefined);
      case 'Map':
        return a.size === b.size && this.#sameEntries(a, b, (map, key) => map.get(key));
      default:
        if (kind === 'Error' || a instanceof Error) return this.#sameErrors(a, b);
        return this.#sameState(a[Symbol.toStringTag], a, b);
    }
  }

  #sameState(tag, a, b) {
    if (tag === 'URL') return a.href === b.href;
    if (tag === 'KeyObject' || tag === 'CryptoKey') return this.#sameKeys(a, b);
    const keys = this.#strict && typeof tag === 'string' ? STATE_BY_TAG[tag] : undefined;
    return keys === undefined || keys.every((key) => this.equal(a[key], b[key]));
  }

  #sameKeys(a, b) {
    const { cryptoKeys, keyObjects } = require('web/crypto/key_slots');
    const [ours, theirs] = [a, b].map((key) => cryptoKeys.get(key) ?? { key: keyObjects.get(key) });
    if (!ours.key || !theirs.key) return ours.key === theirs.key;
    const isSame = require('web/crypto/keys').areSameKeys(ours.key, theirs.key);
    return isSame && this.equal({ ...ours, key: null }, { ...theirs, key: null });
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
    if (ours.length !== theirs.length && this.#mode !== 'partial') return false;
    for (const key of theirs) {
      if (!propertyIsEnumerable.call(a, key) || !this.equal(a[key], b[key])) return false;
    }
    return true;
  }

  // Keys that both hold are paired at once. Each other key of `b` must find a partner of its own.
  #sameEntries(a, b, valueAt) {
    const unpaired = [];
    const free = new Set(a.keys());
    for (const key of b.keys()) {
      if (a.has(key) && this.equal(valueAt(a, key), valueAt(b, key))) free.delete(key);
      else if (this.#strict && !isObject(key)) return false;
      else unpaired.push(key);
    }
    return unpaired.every((key) => {
      for (const other of free) {
        if (this.equal(other, key) && this.equal(valueAt(a, other), valueAt(b, key))) return free.delete(other);
      }
      return false;
    });
  }
}

/** `mode` is `loose`, `strict`, `classless` (strict but for prototypes) or `partial` (`a` may have more than `b`). */
exports.isDeepEqual = (a, b, mode) => new Comparison(mode).equal(a, b);
