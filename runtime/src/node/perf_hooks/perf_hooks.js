// @ts-check
'use strict';
// The `perf_hooks` module, with `PerformanceObserver`.

const { checkType, missingArguments } = require('host/validate');
const { setImmediate } = require('timers');
const performance = require('web/performance');
const { PerformanceEntry, PerformanceMark, PerformanceMeasure } = require('web/performance/user_timing');
const { TYPES, observers, queries, userTiming } = require('web/performance/user_timing');

class PerformanceObserver {
  static supportedEntryTypes = Object.freeze([...TYPES]);
  #callback;
  #types = new Set();
  /** @type {object[]} */
  #records = [];

  /** @param {(list: object, observer: PerformanceObserver) => void} callback */
  constructor(callback) {
    checkType(callback, 'callback', 'function');
    this.#callback = callback;
  }

  /** @param {{ entryTypes?: string[], type?: string, buffered?: boolean }} [options] */
  observe({ entryTypes, type, buffered } = {}) {
    if (entryTypes === undefined && type === undefined) throw missingArguments('options.entryTypes', 'options.type');
    this.#types = new Set(entryTypes ?? [...this.#types, type]);
    const take = this.#take.bind(this);
    observers.set(this, take);
    if (buffered && type !== undefined) userTiming.getEntriesByType(type).forEach(take);
  }

  disconnect() {
    observers.delete(this);
    this.#types.clear();
    this.#records = [];
  }

  takeRecords() {
    return this.#records.splice(0);
  }

  /** @param {{ entryType: string }} entry */
  #take(entry) {
    if (!this.#types.has(entry.entryType) || this.#records.push(entry) > 1) return;
    setImmediate(() => {
      const records = this.takeRecords();
      if (records.length > 0) this.#callback(queries(() => records), this);
    });
  }
}

module.exports = { performance, PerformanceEntry, PerformanceMark, PerformanceMeasure, PerformanceObserver };
