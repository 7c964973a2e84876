'use strict';
// Timers that give promises, and that an AbortSignal can cancel.

const timers = require('timers');

function invalid(name, expected) {
  const error = new TypeError(`The "${name}" ${name.includes('.') ? 'property' : 'argument'} must be ${expected}`);
  return Object.assign(error, { code: 'ERR_INVALID_ARG_TYPE' });
}

class AbortError extends Error {
  constructor(signal) {
    super('The operation was aborted', { cause: signal.reason });
    this.code = 'ABORT_ERR';
    this.name = 'AbortError';
  }
}

function check(options) {
  if (typeof options !== 'object' || options === null) throw invalid('options', 'of type object');
  const { signal, ref = true } = options;
  if (signal !== undefined && !(typeof signal === 'object' && signal !== null && 'aborted' in signal)) {
    throw invalid('options.signal', 'an instance of AbortSignal');
  }
  if (typeof ref !== 'boolean') throw invalid('options.ref', 'of type boolean');
  if (signal?.aborted) throw new AbortError(signal);
  return { signal, ref };
}

function wait(start, clear, value, options) {
  return new Promise((resolve, reject) => {
    const { signal, ref } = check(options);
    const abort = () => {
      clear(timer);
      reject(new AbortError(signal));
    };
    const timer = start(() => {
      signal?.removeEventListener('abort', abort);
      resolve(value);
    });
    if (!ref) timer.unref();
    signal?.addEventListener('abort', abort, { once: true });
  });
}

function setTimeout(delay, value, options = {}) {
  return wait((done) => timers.setTimeout(done, delay), timers.clearTimeout, value, options);
}

function setImmediate(value, options = {}) {
  return wait(timers.setImmediate, timers.clearImmediate, value, options);
}

async function* setInterval(delay, value, options = {}) {
  const { signal, ref } = check(options);
  let beats = 0;
  let wake;
  const timer = timers.setInterval(() => {
    beats++;
    wake?.();
  }, delay);
  const abort = () => {
    timers.clearInterval(timer);
    wake?.();
  };
  if (!ref) timer.unref();
  signal?.addEventListener('abort', abort, { once: true });
  try {
    while (!signal?.aborted) {
      if (beats === 0) await new Promise((resolve) => (wake = resolve));
      for (; beats > 0; beats--) yield value;
    }
    throw new AbortError(signal);
  } finally {
    timers.clearInterval(timer);
    signal?.removeEventListener('abort', abort);
  }
}

const scheduler = {
  wait: (delay, options) => setTimeout(delay, undefined, options),
  yield: () => setImmediate(),
};

module.exports = { setTimeout, setImmediate, setInterval, scheduler };
