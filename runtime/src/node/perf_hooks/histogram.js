// @ts-check
'use strict';
// Histograms, whose buckets widen with their values so as to keep a number of figures, and the loop's delay.

const { checkInteger, checkType, invalidType, outOfRange } = require('host/validate');
const { clearInterval, setInterval } = require('timers');
const performance = require('web/performance');

const LEAST_WHEN_EMPTY = 2n ** 63n - 1n;

const nanoseconds = () => Math.round(performance.now() * 1e6);
/** @type {(value: unknown, name: string, least: number) => number} */
const toInteger = (value, name, least) => checkInteger(typeof value === 'bigint' ? Number(value) : value, name, least);

/** @type {(histogram: Histogram, value: number, times?: number) => void} */
let tally;
/** @type {(histogram: Histogram) => [number, number][]} */
let bucketsOf;

class Histogram {
  /** @type {Map<number, number>} How many values each bucket has, by its least value. */
  #buckets = new Map();
  #count = 0;
  #exceeds = 0;
  #unit;
  #highest;
  #bits;

  static {
    bucketsOf = (histogram) => [...histogram.#buckets].sort(([a], [b]) => a - b);
    tally = (histogram, value, times = 1) => {
      if (value > histogram.#highest) {
        histogram.#exceeds += times;
        return;
      }
      const least = value - (value % histogram.#width(value));
      histogram.#buckets.set(least, (histogram.#buckets.get(least) ?? 0) + times);
      histogram.#count += times;
    };
  }

  constructor(lowest = 1, highest = Number.MAX_SAFE_INTEGER, figures = 3) {
    this.#unit = 2 ** Math.floor(Math.log2(lowest));
    this.#highest = highest;
    this.#bits = Math.ceil(Math.log2(2 * 10 ** figures));
  }

  /** @param {number} value */
  #width(value) {
    return Math.max(this.#unit, 2 ** (Math.floor(Math.log2(value)) + 1 - this.#bits));
  }

  /** @param {(value: number) => number} measure */
  #average(measure) {
    let sum = 0;
    for (const [least, times] of this.#buckets) sum += times * measure(least + Math.floor(this.#width(least) / 2));
    return sum / this.#count;
  }

  get count() {
    return this.#count;
  }

  get exceeds() {
    return this.#exceeds;
  }

  get min() {
    return bucketsOf(this)[0]?.[0] ?? Number(LEAST_WHEN_EMPTY);
  }

  get max() {
    return this.percentile(100);
  }

  get mean() {
    return this.#average((value) => value);
  }

  get stddev() {
    const { mean } = this;
    return Math.sqrt(this.#average((value) => (value - mean) ** 2));
  }

  /** At 0, 50, 75, 87.5 and so on, as far as there are values, and at 100. */
  get percentiles() {
    const found = new Map();
    let seen = 0;
    let rest = 100;
    let last = 0;
    for (const [least, times] of bucketsOf(this)) {
      last = least;
      seen += times;
      for (; 100 - rest <= (100 * seen) / this.#count; rest /= 2) {
        found.set(100 - rest, least);
        if (seen === this.#count) break;
      }
    }
    return found.set(100, last);
  }

  get countBigInt() {
    return BigInt(this.#count);
  }

  get exceedsBigInt() {
    return BigInt(this.#exceeds);
  }

  get minBigInt() {
    return this.#count > 0 ? BigInt(this.min) : LEAST_WHEN_EMPTY;
  }

  get maxBigInt() {
    return BigInt(this.max);
  }

  get percentilesBigInt() {
    return new Map(Array.from(this.percentiles, ([percentile, value]) => [percentile, BigInt(value)]));
  }

  /** @param {number} percentile */
  percentile(percentile) {
    checkType(percentile, 'percentile', 'number');
    if (!(percentile > 0 && percentile <= 100)) throw outOfRange('percentile', '> 0 && <= 100', percentile);
    let wanted = Math.round((percentile / 100) * this.#count);
    for (const [least, times] of bucketsOf(this)) {
      if ((wanted -= times) <= 0) return least + this.#width(least) - 1;
    }
    return 0;
  }

  /** @param {number} percentile */
  percentileBigInt(percentile) {
    return BigInt(this.percentile(percentile));
  }

  reset() {
    this.#buckets.clear();
    this.#count = 0;
    this.#exceeds = 0;
  }

  toJSON() {
    const { count, min, max, mean, exceeds, stddev, percentiles } = this;
    return { count, min, max, mean, exceeds, stddev, percentiles: Object.fromEntries(percentiles) };
  }

  /** @type {(depth: number, options: object, inspect: Function) => string} */
  [Symbol.for('nodejs.util.inspect.custom')](_depth, options, inspect) {
    const { min, max, mean, exceeds, stddev, count, percentiles } = this;
    return `Histogram ${inspect({ min, max, mean, exceeds, stddev, count, percentiles }, options)}`;
  }
}

class RecordableHistogram extends Histogram {
  /** @type {number | undefined} */
  #previous;

  /** @param {number | bigint} value */
  record(value) {
    tally(this, toInteger(value, 'val', 1));
  }

  recordDelta() {
    const now = nanoseconds();
    if (this.#previous !== undefined) tally(this, now - this.#previous);
    this.#previous = now;
  }

  /** @param {RecordableHistogram} other */
  add(other) {
    if (!(other instanceof RecordableHistogram))
      throw invalidType('other', 'an instance of RecordableHistogram', other);
    for (const [value, times] of bucketsOf(other)) tally(this, value, times);
  }
}

/** It records the times between the beats of a timer, which a busy loop delays. */
class ELDHistogram extends Histogram {
  #resolution;
  /** @type {unknown} */
  #timer;

  /** @param {number} resolution */
  constructor(resolution) {
    super(1000);
    this.#resolution = resolution;
  }

  enable() {
    if (this.#timer) return false;
    let previous = nanoseconds();
    const beat = () => {
      const now = nanoseconds();
      tally(this, now - previous);
      previous = now;
    };
    this.#timer = setInterval(beat, this.#resolution).unref();
    return true;
  }

  disable() {
    if (!this.#timer) return false;
    clearInterval(this.#timer);
    this.#timer = undefined;
    return true;
  }

  [Symbol.dispose]() {
    this.disable();
  }
}

/** @param {{ lowest?: number | bigint, highest?: number | bigint, figures?: number }} options */
function createHistogram(options = {}) {
  checkType(options, 'options', 'object');
  const { lowest = 1, highest = Number.MAX_SAFE_INTEGER, figures = 3 } = options;
  const least = toInteger(lowest, 'options.lowest', 1);
  const most = toInteger(highest, 'options.highest', 2 * least);
  return new RecordableHistogram(least, most, checkInteger(figures, 'options.figures', 1, 5));
}

/** @param {{ resolution?: number }} options */
function monitorEventLoopDelay(options = {}) {
  checkType(options, 'options', 'object');
  const { resolution = 10 } = options;
  return new ELDHistogram(checkInteger(resolution, 'options.resolution', 1));
}

module.exports = { createHistogram, monitorEventLoopDelay };
