'use strict';
// Marks, measures and their observers. `performance` takes its methods for them from here on first use.

const performance = require('internal/performance');
const { setImmediate } = require('timers');

const TYPES = ['mark', 'measure'];
const observers = new Map();
let timeline = [];

class PerformanceEntry {
  constructor(name, entryType, startTime, duration, detail) {
    Object.assign(this, { name: `${name}`, entryType, startTime, duration, detail: detail ?? null });
  }

  toJSON() {
    return { ...this };
  }
}

class PerformanceMark extends PerformanceEntry {
  constructor(name, options) {
    super(name, 'mark', options?.startTime ?? performance.now(), 0, options?.detail);
  }
}

class PerformanceMeasure extends PerformanceEntry {}

const select = (entries, name, type) => entries
  .filter((entry) => name === undefined || entry.name === `${name}`)
  .filter((entry) => type === undefined || entry.entryType === type)
  .sort((a, b) => a.startTime - b.startTime);

const queries = (entries) => ({
  getEntries: () => select(entries()),
  getEntriesByName: (name, type) => select(entries(), name, type),
  getEntriesByType: (type) => select(entries(), undefined, `${type}`),
});

class PerformanceObserver {
  static supportedEntryTypes = Object.freeze([...TYPES]);
  #callback;
  #types = new Set();
  #records = [];

  constructor(callback) {
    if (typeof callback !== 'function') {
      const message = 'The "callback" argument must be of type function';
      throw Object.assign(new TypeError(message), { code: 'ERR_INVALID_ARG_TYPE' });
    }
    this.#callback = callback;
  }

  observe({ entryTypes, type, buffered } = {}) {
    if (entryTypes === undefined && type === undefined) {
      const message = 'The "options.entryTypes" and "options.type" arguments must be specified';
      throw Object.assign(new TypeError(message), { code: 'ERR_MISSING_ARGS' });
    }
    this.#types = new Set(entryTypes ?? [...this.#types, type]);
    observers.set(this, (entry) => this.#take(entry));
    if (buffered && type !== undefined) select(timeline, undefined, type).forEach((entry) => this.#take(entry));
  }

  disconnect() {
    observers.delete(this);
    this.#types.clear();
    this.#records = [];
  }

  takeRecords() {
    return this.#records.splice(0);
  }

  #take(entry) {
    if (!this.#types.has(entry.entryType) || this.#records.push(entry) > 1) return;
    setImmediate(() => {
      const records = this.takeRecords();
      if (records.length > 0) this.#callback(queries(() => records), this);
    });
  }
}

function record(entry) {
  timeline.push(entry);
  for (const take of observers.values()) take(entry);
  return entry;
}

function timeOf(mark) {
  if (mark === undefined || typeof mark === 'number') return mark;
  const found = timeline.findLast((entry) => entry.entryType === 'mark' && entry.name === `${mark}`);
  if (!found) throw new DOMException(`The "${mark}" performance mark has not been set`, 'SyntaxError');
  return found.startTime;
}

function clear(type, name) {
  timeline = timeline.filter((entry) => entry.entryType !== type || (name !== undefined && entry.name !== `${name}`));
}

const userTiming = {
  ...queries(() => timeline),
  mark: (name, options) => record(new PerformanceMark(name, options)),
  measure(name, from, to) {
    const options = typeof from === 'object' && from !== null ? from : { start: from };
    const { duration, detail } = options;
    let start = timeOf(options.start);
    let end = timeOf(to ?? options.end);
    end ??= start !== undefined && duration !== undefined ? start + duration : performance.now();
    start ??= duration === undefined ? 0 : end - duration;
    return record(new PerformanceMeasure(name, 'measure', start, end - start, detail));
  },
  clearMarks: (name) => clear('mark', name),
  clearMeasures: (name) => clear('measure', name),
};

module.exports = { performance, PerformanceEntry, PerformanceMark, PerformanceMeasure, PerformanceObserver };
Object.defineProperty(module.exports, '_userTiming', { value: userTiming });
