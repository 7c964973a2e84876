'use strict';
// Marks and measures. `performance` takes its methods for them from here on first use.

const performance = require('web/performance');
const { DOMException } = require('web/webidl/dom_exception');

const TYPES = ['function', 'mark', 'measure', 'resource'];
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

const select = (entries, name, type) =>
  entries
    .filter((entry) => name === undefined || entry.name === `${name}`)
    .filter((entry) => type === undefined || entry.entryType === type)
    .sort((a, b) => a.startTime - b.startTime);

const queries = (entries) => ({
  getEntries: () => select(entries()),
  getEntriesByName: (name, type) => select(entries(), name, type),
  getEntriesByType: (type) => select(entries(), undefined, `${type}`),
});

function record(entry) {
  timeline.push(entry);
  return announce(entry);
}

function announce(entry) {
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

module.exports = {
  PerformanceEntry,
  PerformanceMark,
  PerformanceMeasure,
  TYPES,
  announce,
  clear,
  observers,
  queries,
  record,
  userTiming,
};
