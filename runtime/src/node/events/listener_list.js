// @ts-check
'use strict';
// Finds and removes a listener in a long list without reading the whole list.
//
// The list stays a plain array, which packages may change. So the index beside it is only a hint, and is checked.

/** @typedef {Function & { listener?: Function }} Listener */

/**
 * Where `rank` is or would be among the ascending `ranks`.
 * @param {number[]} ranks
 * @param {number} rank
 */
function placeOf(ranks, rank) {
  let low = 0;
  let high = ranks.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ranks[middle] < rank) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * The functions by which an entry can be removed: itself, and the one that it wraps for `once`.
 * @param {Listener} entry
 */
const namesOf = (entry) => (entry.listener && entry.listener !== entry ? [entry, entry.listener] : [entry]);

/** Gives each entry a rank, which keeps the order of the list and does not change when others leave. */
class Index {
  /** @type {number[]} */
  #ranks = [];
  /** @type {Map<Function, number[]>} */
  #ranksByName = new Map();

  /** @param {Listener[]} list */
  constructor(list) {
    for (const entry of list) this.append(entry);
  }

  get length() {
    return this.#ranks.length;
  }

  /** @param {Listener} entry */
  append(entry) {
    this.#insert(entry, (this.#ranks.at(-1) ?? 0) + 1);
  }

  /** @param {Listener} entry */
  prepend(entry) {
    this.#insert(entry, (this.#ranks[0] ?? 0) - 1);
  }

  /**
   * The last position of `name`, or -1.
   * @param {Function} name
   */
  find(name) {
    const rank = this.#ranksByName.get(name)?.at(-1);
    return rank === undefined ? -1 : placeOf(this.#ranks, rank);
  }

  /**
   * @param {Listener} entry
   * @param {number} at
   */
  remove(entry, at) {
    const [rank] = this.#ranks.splice(at, 1);
    for (const name of namesOf(entry)) {
      const ranks = this.#ranksByName.get(name) ?? [];
      ranks.splice(placeOf(ranks, rank), 1);
      if (ranks.length === 0) this.#ranksByName.delete(name);
    }
  }

  /**
   * @param {Listener} entry
   * @param {number} rank
   */
  #insert(entry, rank) {
    this.#ranks.splice(placeOf(this.#ranks, rank), 0, rank);
    for (const name of namesOf(entry)) {
      const ranks = this.#ranksByName.get(name);
      if (ranks) ranks.splice(placeOf(ranks, rank), 0, rank);
      else this.#ranksByName.set(name, [rank]);
    }
  }
}

/** @type {WeakMap<Listener[], Index>} */
const indexes = new WeakMap();

/**
 * Notes that `entry` has just been put at one end of `list`.
 * @param {Listener[]} list
 * @param {Listener} entry
 * @param {boolean} isFirst
 */
function noteAdded(list, entry, isFirst) {
  if (isFirst) indexes.get(list)?.prepend(entry);
  else indexes.get(list)?.append(entry);
}

/**
 * Removes the last entry that is or wraps `listener`, and gives it.
 * @param {Listener[]} list
 * @param {Function} listener
 * @param {number} shortLength At this length the list loses its index, since the caller stops reporting its changes.
 */
function removeLast(list, listener, shortLength) {
  /** @param {Listener | undefined} entry */
  const matches = (entry) => entry === listener || entry?.listener === listener;
  let index = indexes.get(list);
  if (index?.length !== list.length) indexes.set(list, (index = new Index(list)));
  let at = index.find(listener);
  if (matches(list[at])) {
    index.remove(list[at], at);
  } else {
    at = list.findLastIndex(matches);
    if (at < 0) return undefined;
    indexes.delete(list);
  }
  if (list.length - 1 <= shortLength) indexes.delete(list);
  return list.splice(at, 1)[0];
}

module.exports = { noteAdded, removeLast };
