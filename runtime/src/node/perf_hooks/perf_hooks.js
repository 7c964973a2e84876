// @ts-check
'use strict';
// The `perf_hooks` module, with `PerformanceObserver`.

const { defineLazily, forwardLazily } = require('host/lazy');
const { checkType, missingArguments } = require('host/validate');
const { setImmediate } = require('timers');
const performance = require('web/performance');
const { PerformanceEntry, PerformanceMark, PerformanceMeasure } = require('web/performance/user_timing');
const { TYPES, observers, queries, userTiming } = require('web/performance/user_timing');

class PerformanceObserverEntryList {
  #queries;

  /** @param {object[]} entries */
  constructor(entries) {
    this.#queries = queries(() => entries);
  }

  getEntries() {
    return this.#queries.getEntries();
  }

  /** @type {(name: string, type?: string) => object[]} */
  getEntriesByName(name, type) {
    return this.#queries.getEntriesByName(name, type);
  }

  /** @param {string} type */
  getEntriesByType(type) {
    return this.#queries.getEntriesByType(type);
  }
}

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
      if (records.length > 0) this.#callback(new PerformanceObserverEntryList(records), this);
    });
  }
}

// The numbers in the entries of garbage collections, which packages read while they load.
const constants = {
  NODE_PERFORMANCE_GC_MAJOR: 4,
  NODE_PERFORMANCE_GC_MINOR: 1,
  NODE_PERFORMANCE_GC_INCREMENTAL: 8,
  NODE_PERFORMANCE_GC_WEAKCB: 16,
  NODE_PERFORMANCE_GC_FLAGS_NO: 0,
  NODE_PERFORMANCE_GC_FLAGS_CONSTRUCT_RETAINED: 2,
  NODE_PERFORMANCE_GC_FLAGS_FORCED: 4,
  NODE_PERFORMANCE_GC_FLAGS_SYNCHRONOUS_PHANTOM_PROCESSING: 8,
  NODE_PERFORMANCE_GC_FLAGS_ALL_AVAILABLE_GARBAGE: 16,
  NODE_PERFORMANCE_GC_FLAGS_ALL_EXTERNAL_MEMORY: 32,
  NODE_PERFORMANCE_GC_FLAGS_SCHEDULE_IDLE: 64,
};

module.exports = {
  Performance: performance.constructor,
  PerformanceEntry,
  PerformanceMark,
  PerformanceMeasure,
  PerformanceObserver,
  PerformanceObserverEntryList,
  constants,
  performance,
};

forwardLazily(module.exports, () => require('node/perf_hooks/histogram'), ['createHistogram', 'monitorEventLoopDelay']);
forwardLazily(module.exports, () => require('web/performance/node_timing'), ['eventLoopUtilization', 'timerify']);
defineLazily(module.exports, () => require('web/performance/node_timing'), ['PerformanceResourceTiming']);
