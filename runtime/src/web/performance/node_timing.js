// @ts-check
'use strict';
// What Node adds to `performance`: the loop's load, timed functions, and the timings that HTTP clients report.

const { checkType, invalidType } = require('host/validate');
const performance = require('web/performance');
const { PerformanceEntry, announce, clear, record, userTiming } = require('web/performance/user_timing');

/** @typedef {{ idle: number, active: number }} Load */

let mostResources = 250;

/**
 * The load since the start, since `first`, or between `second` and `first`.
 * @param {Load} [first]
 * @param {Load} [second]
 */
function eventLoopUtilization(first, second) {
  const asleep = natives.idleTime();
  const now = { idle: asleep, active: performance.now() - asleep };
  const [later, earlier] = first && second ? [first, second] : [now, first];
  const idle = later.idle - (earlier?.idle ?? 0);
  const active = later.active - (earlier?.active ?? 0);
  return { idle, active, utilization: active / (idle + active) };
}

/**
 * @param {Function} original
 * @param {{ histogram?: { record(nanoseconds: number): void } }} options
 */
function timerify(original, options = {}) {
  checkType(original, 'fn', 'function');
  checkType(options, 'options', 'object');
  const { histogram } = options;
  if (histogram !== undefined && typeof histogram?.record !== 'function') {
    throw invalidType('options.histogram', 'an instance of RecordableHistogram', histogram);
  }
  /** @type {(this: unknown, ...values: unknown[]) => unknown} */
  const timed = function (...values) {
    const start = performance.now();
    const finish = () => {
      const duration = performance.now() - start;
      histogram?.record(Math.ceil(duration * 1e6) || 1);
      announce(Object.assign(new PerformanceEntry(original.name, 'function', start, duration, values), values));
    };
    const result = new.target ? Reflect.construct(original, values) : Reflect.apply(original, this, values);
    if (!new.target && typeof result?.finally === 'function') return result.finally(finish);
    finish();
    return result;
  };
  return Object.defineProperties(timed, {
    length: { value: original.length },
    name: { value: `timerified ${original.name}` },
  });
}

class PerformanceResourceTiming extends PerformanceEntry {}

/**
 * https://w3c.github.io/resource-timing/#marking-resource-timing
 * @param {Record<string, any>} timing
 * @param {string} url
 * @param {string} initiatorType
 * @param {any[]} rest
 */
function markResourceTiming(timing, url, initiatorType, ...[, cacheMode, , responseStatus, deliveryType = '']) {
  const { startTime, endTime, encodedBodySize, decodedBodySize, finalConnectionTimingInfo: connection } = timing;
  const entry = Reflect.construct(PerformanceResourceTiming, [url, 'resource', startTime, endTime - startTime]);
  Object.assign(entry, {
    initiatorType,
    nextHopProtocol: connection?.ALPNNegotiatedProtocol,
    workerStart: timing.finalServiceWorkerStartTime,
    redirectStart: timing.redirectStartTime,
    redirectEnd: timing.redirectEndTime,
    fetchStart: timing.postRedirectStartTime,
    domainLookupStart: connection?.domainLookupStartTime,
    domainLookupEnd: connection?.domainLookupEndTime,
    connectStart: connection?.connectionStartTime,
    connectEnd: connection?.connectionEndTime,
    secureConnectionStart: connection?.secureConnectionStartTime,
    requestStart: timing.finalNetworkRequestStartTime,
    responseStart: timing.finalNetworkResponseStartTime,
    responseEnd: endTime,
    // The standard counts 300 bytes for the headers.
    transferSize: cacheMode === 'local' ? 0 : 300 + (cacheMode === 'validated' ? 0 : encodedBodySize),
    encodedBodySize,
    decodedBodySize,
    deliveryType,
    responseStatus,
  });
  return userTiming.getEntriesByType('resource').length < mostResources ? record(entry) : announce(entry);
}

const nodeTiming = {
  name: 'node',
  entryType: 'node',
  startTime: 0,
  get duration() {
    return performance.now();
  },
  get idleTime() {
    return natives.idleTime();
  },
};

module.exports = {
  PerformanceResourceTiming,
  /** @param {string} [name] */
  clearResourceTimings: (name) => clear('resource', name),
  eventLoopUtilization,
  markResourceTiming,
  nodeTiming,
  /** @param {number} count */
  setResourceTimingBufferSize(count) {
    mostResources = count >>> 0;
  },
  timerify,
  toJSON: () => ({ nodeTiming, timeOrigin: performance.timeOrigin, eventLoopUtilization: eventLoopUtilization() }),
};
