'use strict';
// Timers that give promises, and that an AbortSignal can cancel.

const { AbortError, checkSignal, checkType, codedError } = require('host/validate');
const timers = require('timers');

const ONCE_AND_SURELY = { once: true, [Symbol.for('espalier.resistsStopping')]: true };

function check(options) {
  checkType(options, 'options', 'object');
  const { signal, ref = true } = options;
  checkSignal(signal, 'options.signal');
  checkType(ref, 'options.ref', 'boolean');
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
    signal?.addEventListener('abort', abort, ONCE_AND_SURELY);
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
  signal?.addEventListener('abort', abort, ONCE_AND_SURELY);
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

class Scheduler {
  constructor() {
    throw codedError(TypeError, 'ERR_ILLEGAL_CONSTRUCTOR', 'Illegal constructor');
  }

  wait(delay, options) {
    return setTimeout(delay, undefined, options);
  }

  yield() {
    return setImmediate();
  }
}

const scheduler = Object.create(Scheduler.prototype);

module.exports = { setTimeout, setImmediate, setInterval, scheduler };
