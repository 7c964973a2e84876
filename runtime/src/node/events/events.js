'use strict';
// The `events` module. Packages reach into `_events`, so it has Node's layout: a listener, or an array of them, by name.

const {
  AbortError,
  checkInteger,
  checkSignal,
  checkType,
  codedError,
  invalidType,
  outOfRange,
} = require('host/validate');
const { defineLazily } = require('host/lazy');
const { emitWarning, nextTick, queueMicrotask } = require('host/loop');

const errorMonitor = Symbol('events.errorMonitor');
const captureRejectionSymbol = Symbol.for('nodejs.rejection');
const SHAPE_MODE = Symbol('shapeMode');
const CAPTURE = Symbol('kCapture');
// EventTarget keeps its listeners and its limit behind this.
const TARGET = Symbol.for('espalier.eventTarget');
// With this option, a listener of an EventTarget runs even after `stopImmediatePropagation`.
const RESISTS_STOPPING = Symbol.for('espalier.resistsStopping');

// A list of listeners that is longer than this gets an index.
const SHORT_LIST = 64;

let defaultMaxListeners = 10;

const show = (value, options) => require('inspect').inspect(value, options);
const asList = (entry) => (entry === undefined ? [] : typeof entry === 'function' ? [entry] : [...entry]);
const unwrap = (listener) => listener.listener ?? listener;

function showSafely(value) {
  try {
    return show(value);
  } catch {
    return `${value}`;
  }
}

function checkLimit(limit, name) {
  checkType(limit, name, 'number');
  if (!(limit >= 0)) throw outOfRange(name, '>= 0', limit);
}

function EventEmitter(options) {
  EventEmitter.init.call(this, options);
}

EventEmitter.init = function (options) {
  if (this._events === undefined || this._events === Object.getPrototypeOf(this)._events) {
    this._events = { __proto__: null };
    this._eventsCount = 0;
  }
  this._maxListeners ||= undefined;
  this[SHAPE_MODE] = false;
  if (options?.captureRejections) checkType(options.captureRejections, 'options.captureRejections', 'boolean');
  this[CAPTURE] = options?.captureRejections || EventEmitter.prototype[CAPTURE];
};

function add(emitter, name, listener, isFirst) {
  checkType(listener, 'listener', 'function');
  if (emitter._events === undefined) {
    emitter._events = { __proto__: null };
    emitter._eventsCount = 0;
  }
  if (emitter._events.newListener !== undefined) emitter.emit('newListener', name, unwrap(listener));
  const events = emitter._events;
  if (events[name] === undefined) {
    events[name] = listener;
    emitter._eventsCount++;
    return emitter;
  }
  const list = typeof events[name] === 'function' ? (events[name] = [events[name]]) : events[name];
  if (isFirst) list.unshift(listener);
  else list.push(listener);
  if (list.length > SHORT_LIST) require('node/events/listener_list').noteAdded(list, listener, isFirst);
  const limit = emitter._maxListeners ?? defaultMaxListeners;
  if (limit > 0 && list.length > limit && !list.warned) {
    list.warned = true;
    const warning = new Error(
      `Possible EventEmitter memory leak detected. ${list.length} ${String(name)} listeners added to ` +
        `${show(emitter, { depth: -1 })}. MaxListeners is ${limit}. Use emitter.setMaxListeners() to increase limit`,
    );
    emitWarning(
      Object.assign(warning, { name: 'MaxListenersExceededWarning', emitter, type: name, count: list.length }),
    );
  }
  return emitter;
}

function selfRemoving(emitter, name, listener) {
  checkType(listener, 'listener', 'function');
  let hasFired = false;
  function onceWrapper(...args) {
    if (hasFired) return undefined;
    hasFired = true;
    emitter.removeListener(name, onceWrapper);
    return listener.apply(emitter, args);
  }
  onceWrapper.listener = listener;
  return onceWrapper;
}

function removeLast(list, listener) {
  if (list.length > SHORT_LIST) return require('node/events/listener_list').removeLast(list, listener, SHORT_LIST);
  const at = list.findLastIndex((other) => other === listener || other.listener === listener);
  return at < 0 ? undefined : list.splice(at, 1)[0];
}

function forget(emitter, name) {
  delete emitter._events[name];
  emitter._eventsCount--;
}

function reportRejection(emitter, error, name, args) {
  if (typeof emitter[captureRejectionSymbol] === 'function') {
    emitter[captureRejectionSymbol](error, name, ...args);
    return;
  }
  // A listener for errors that itself rejects must not go round for ever.
  const wasCapturing = emitter[CAPTURE];
  emitter[CAPTURE] = false;
  try {
    emitter.emit('error', error);
  } finally {
    emitter[CAPTURE] = wasCapturing;
  }
}

function notify(emitter, listener, name, args) {
  const result = listener.apply(emitter, args);
  if (result !== undefined && emitter[CAPTURE]) capture(emitter, result, name, args);
}

function capture(emitter, result, name, args) {
  try {
    const then = result?.then;
    if (typeof then !== 'function') return;
    then.call(result, undefined, (error) => nextTick(reportRejection, emitter, error, name, args));
  } catch (error) {
    emitter.emit('error', error);
  }
}

const methods = {
  _events: undefined,
  _eventsCount: 0,
  _maxListeners: undefined,

  setMaxListeners(limit) {
    checkLimit(limit, 'setMaxListeners');
    this._maxListeners = limit;
    return this;
  },

  getMaxListeners() {
    return this._maxListeners ?? defaultMaxListeners;
  },

  emit(name, ...args) {
    if (name === 'error') {
      if (this._events?.[errorMonitor] !== undefined) this.emit(errorMonitor, ...args);
      if (this._events?.error === undefined) {
        const [context] = args;
        if (context instanceof Error) throw context;
        throw Object.assign(codedError(Error, 'ERR_UNHANDLED_ERROR', `Unhandled error. (${showSafely(context)})`), {
          context,
        });
      }
    }
    const entry = this._events?.[name];
    if (entry === undefined) return false;
    if (typeof entry === 'function') notify(this, entry, name, args);
    else for (const listener of entry.slice()) notify(this, listener, name, args);
    return true;
  },

  addListener(name, listener) {
    return add(this, name, listener, false);
  },

  prependListener(name, listener) {
    return add(this, name, listener, true);
  },

  once(name, listener) {
    this.on(name, selfRemoving(this, name, listener));
    return this;
  },

  prependOnceListener(name, listener) {
    this.prependListener(name, selfRemoving(this, name, listener));
    return this;
  },

  removeListener(name, listener) {
    checkType(listener, 'listener', 'function');
    const entry = this._events?.[name];
    const list = Array.isArray(entry) ? entry : asList(entry);
    const removed = removeLast(list, listener);
    if (removed === undefined) return this;
    if (list.length === 0) forget(this, name);
    else if (list.length === 1) this._events[name] = list[0];
    if (this._events.removeListener !== undefined) this.emit('removeListener', name, unwrap(removed));
    return this;
  },

  removeAllListeners(...names) {
    if (this._events === undefined) return this;
    // Those who watch removals go last, so that they see all the others.
    const all = () => [...Reflect.ownKeys(this._events).filter((name) => name !== 'removeListener'), 'removeListener'];
    for (const name of names.length === 0 ? all() : [names[0]]) {
      if (this._events.removeListener !== undefined) {
        for (const listener of asList(this._events[name]).reverse()) this.removeListener(name, listener);
      } else if (this._events[name] !== undefined) {
        forget(this, name);
      }
    }
    return this;
  },

  listeners(name) {
    return asList(this._events?.[name]).map(unwrap);
  },

  rawListeners(name) {
    return asList(this._events?.[name]);
  },

  listenerCount(name, listener) {
    const entry = this._events?.[name];
    if (listener) return asList(entry).filter((other) => other === listener || other.listener === listener).length;
    return typeof entry === 'function' ? 1 : (entry?.length ?? 0);
  },

  eventNames() {
    return this._eventsCount > 0 ? Reflect.ownKeys(this._events) : [];
  },
};

Object.assign(EventEmitter.prototype, methods, { on: methods.addListener, off: methods.removeListener });
Object.defineProperty(EventEmitter.prototype, CAPTURE, { value: false, writable: true });

/** Listens to an emitter or an EventTarget, and gives the function that stops it. */
function listen(source, name, listener) {
  if (typeof source?.on === 'function') {
    source.on(name, listener);
    return () => source.removeListener(name, listener);
  }
  if (typeof source?.addEventListener !== 'function')
    throw invalidType('emitter', 'an instance of EventEmitter', source);
  source.addEventListener(name, listener, { [RESISTS_STOPPING]: true });
  return () => source.removeEventListener(name, listener);
}

/** Listens for `name`, and for the errors and the abort that end the wait. Gives the functions that stop each. */
function watch(source, name, options, onEvent, onFailure) {
  checkType(options, 'options', 'object');
  const { signal } = options;
  checkSignal(signal, 'options.signal');
  if (signal?.aborted) throw new AbortError(signal);
  const stops = [listen(source, name, (...args) => onEvent(args))];
  if (name !== 'error' && typeof source.on === 'function') stops.push(listen(source, 'error', onFailure));
  if (signal) stops.push(listen(signal, 'abort', () => onFailure(new AbortError(signal))));
  return stops;
}

async function once(source, name, options = {}) {
  return new Promise((resolve, reject) => {
    const ending = (settle) => (result) => {
      for (const stop of stops) stop();
      settle(result);
    };
    const stops = watch(source, name, options, ending(resolve), ending(reject));
  });
}

function on(source, name, options = {}) {
  const events = [];
  const readers = [];
  let failure;
  let isOver = false;
  let isPaused = false;
  const done = () => ({ value: undefined, done: true });

  function push(value) {
    if (readers.length > 0) {
      readers.shift().resolve({ value, done: false });
    } else if (events.push(value) > (options.highWaterMark ?? Infinity) && !isPaused) {
      isPaused = true;
      source.pause();
    }
  }
  function close() {
    isOver = true;
    for (const stop of stops.splice(0)) stop();
    for (const reader of readers.splice(0)) reader.resolve(done());
    return Promise.resolve(done());
  }
  function fail(error) {
    if (readers.length > 0) readers.shift().reject(error);
    else failure = { error };
    close();
  }
  function next() {
    if (events.length > 0) {
      const value = events.shift();
      if (isPaused && events.length < (options.lowWaterMark ?? 1)) {
        isPaused = false;
        source.resume();
      }
      return Promise.resolve({ value, done: false });
    }
    const unreported = failure;
    failure = undefined;
    if (unreported) return Promise.reject(unreported.error);
    return isOver ? close() : new Promise((resolve, reject) => readers.push({ resolve, reject }));
  }

  for (const mark of ['highWaterMark', 'lowWaterMark']) {
    if (options?.[mark] !== undefined) checkInteger(options[mark], `options.${mark}`, 1);
  }
  const stops = watch(source, name, options, push, fail);
  for (const ending of options.close ?? []) stops.push(listen(source, ending, close));
  return {
    next,
    return: close,
    throw(error) {
      if (!(error instanceof Error)) throw invalidType('EventEmitter.AsyncIterator', 'an instance of Error', error);
      fail(error);
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}

function emitterLike(source, name = 'emitter') {
  const emitter = source?.[TARGET] ?? source;
  if (typeof emitter?.listeners !== 'function')
    throw invalidType(name, 'an instance of EventEmitter or EventTarget', source);
  return emitter;
}

function setMaxListeners(limit = defaultMaxListeners, ...sources) {
  checkLimit(limit, 'setMaxListeners');
  if (sources.length === 0) defaultMaxListeners = limit;
  for (const source of sources) emitterLike(source, 'eventTargets').setMaxListeners(limit);
}

function addAbortListener(signal, listener) {
  checkSignal(signal ?? null, 'signal');
  checkType(listener, 'listener', 'function');
  if (signal.aborted) queueMicrotask(() => listener());
  else signal.addEventListener('abort', listener, { once: true, [RESISTS_STOPPING]: true });
  return { __proto__: null, [Symbol.dispose]: () => signal.removeEventListener('abort', listener) };
}

Object.defineProperties(EventEmitter, {
  captureRejections: {
    get: () => EventEmitter.prototype[CAPTURE],
    set(value) {
      checkType(value, 'EventEmitter.captureRejections', 'boolean');
      EventEmitter.prototype[CAPTURE] = value;
    },
    enumerable: true,
  },
  defaultMaxListeners: {
    get: () => defaultMaxListeners,
    set(limit) {
      checkLimit(limit, 'defaultMaxListeners');
      defaultMaxListeners = limit;
    },
    enumerable: true,
  },
});

defineLazily(EventEmitter, () => require('node/events/async_resource'), ['EventEmitterAsyncResource']);

module.exports = Object.assign(EventEmitter, {
  EventEmitter,
  addAbortListener,
  captureRejectionSymbol,
  errorMonitor,
  getEventListeners: (source, name) => emitterLike(source).listeners(name),
  getMaxListeners: (source) => emitterLike(source).getMaxListeners() ?? defaultMaxListeners,
  listenerCount(source, name) {
    if (source[TARGET]) return source[TARGET].listeners(name).length;
    return (source.listenerCount ?? methods.listenerCount).call(source, name);
  },
  on,
  once,
  setMaxListeners,
  usingDomains: false,
});
