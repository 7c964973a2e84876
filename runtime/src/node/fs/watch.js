// @ts-check
'use strict';
// `fs.watch`, with events and as an iterator.

const { EventEmitter } = require('events');
const { emitWarning, nextTick } = require('host/loop');
const { AbortError, checkInteger, checkType, codedError, invalidType, invalidValue } = require('host/validate');
const { encodeName, toOptions, toPath, toTextPath } = require('node/fs/arguments');
const { runSync } = require('node/fs/drive');
const operations = require('node/fs/operations');
const { basename, join, resolve } = require('path');

/**
 * Serves the option `ignore`. A pattern without a slash is for the last part of a name.
 * @param {any} given
 * @returns {(name: string) => boolean}
 */
function toFilter(given, option = 'options.ignore') {
  if (typeof given === 'function') return given;
  if (given instanceof RegExp) return (name) => name.search(given) >= 0;
  if (Array.isArray(given)) {
    const filters = given.map((item, at) => toFilter(item, `${option}[${at}]`));
    return (name) => filters.some((filter) => filter(name));
  }
  if (typeof given !== 'string')
    throw invalidType(option, 'of type string or function or an instance of RegExp', given);
  if (given === '') throw invalidValue(option, given, 'must be a non-empty string');
  const { matchesPath, readPatterns } = require('node/path/patterns');
  const patterns = readPatterns(given.includes('/') ? given : `**/${given}`);
  return (name) => patterns.some((/** @type {unknown} */ pattern) => matchesPath(pattern, name));
}

/** What lies in `path`, if that is a folder. @param {string} path */
function listTree(path) {
  try {
    return runSync(operations.lstat(path)).isDirectory() ? runSync(operations.readdir(path, { recursive: true })) : [];
  } catch {
    return [];
  }
}

class FSWatcher extends EventEmitter {
  /** @type {number | undefined} */
  #handle;
  /** @type {Disposable | undefined} */
  #abortListener;

  /**
   * @param {unknown} given
   * @param {any} options
   */
  constructor(given, { encoding, ignore, persistent = true, recursive, signal }) {
    super();
    const path = toPath(given, 'filename');
    checkType(recursive ?? false, 'options.recursive', 'boolean');
    const isIgnored = toFilter(ignore ?? []);
    const ownName = basename(toTextPath(path));
    const root = recursive ? resolve(toTextPath(path)) : undefined;
    /** @type {(type: string, name: string | ArrayBuffer) => void} */
    const report = (type, name) => {
      if (this.#handle === undefined || isIgnored(encodeName(name))) return;
      this.emit('change', type, encodeName(name, encoding));
    };
    /** @type {(type: string, detail: any, isNewFolder: boolean) => void} */
    const onChange = (type, detail, isNewFolder) => {
      if (type === 'error') {
        this.#stop();
        this.emit('error', Object.assign(detail, { filename: detail.path }));
        return;
      }
      const name = encodeName(detail);
      report(type, name === '' ? ownName : detail);
      if (root === undefined || !isNewFolder || name === '') return;
      // What was put into a new folder before that was watched has had no event.
      for (const inner of listTree(join(root, name))) report(type, join(name, inner));
    };
    try {
      this.#handle = natives.open(path, Boolean(recursive), onChange);
    } catch (/** @type {any} */ error) {
      throw error.syscall ? Object.assign(error, { filename: error.path }) : error;
    }
    if (!persistent) this.unref();
    if (signal?.aborted) nextTick(() => this.close());
    else if (signal) this.#abortListener = EventEmitter.addAbortListener(signal, () => this.close());
  }

  close() {
    if (this.#handle === undefined) return;
    this.#stop();
    nextTick(() => this.emit('close'));
  }

  ref() {
    if (this.#handle !== undefined) natives.keepAlive(this.#handle, true);
    return this;
  }

  unref() {
    if (this.#handle !== undefined) natives.keepAlive(this.#handle, false);
    return this;
  }

  #stop() {
    natives.close(this.#handle);
    this.#handle = undefined;
    this.#abortListener?.[Symbol.dispose]();
  }
}

/**
 * @param {unknown} path
 * @param {unknown} [options]
 * @param {unknown} [listener]
 * @returns {FSWatcher}
 */
function watch(path, options, listener) {
  if (typeof options === 'function') return watch(path, undefined, options);
  if (listener) checkType(listener, 'listener', 'function');
  const watcher = new FSWatcher(path, toOptions(options));
  if (listener) watcher.on('change', listener);
  return watcher;
}

/**
 * @param {unknown} path
 * @param {any} [options]
 */
async function* watchEach(path, options = {}) {
  toPath(path);
  checkType(options, 'options', 'object');
  const { maxQueue = 2048, overflow = 'ignore', persistent = true, signal } = toOptions(options);
  checkType(persistent, 'options.persistent', 'boolean');
  checkInteger(maxQueue, 'options.maxQueue', Number.MIN_SAFE_INTEGER);
  if (!['ignore', 'error', 'throw'].includes(overflow)) {
    throw invalidValue('options.overflow', overflow, "must be one of: 'ignore', 'error'");
  }
  if (signal?.aborted) throw new AbortError(signal);
  /** @type {object[]} */
  const queue = [];
  /** @type {unknown} */
  let failure;
  let wake = () => {};
  const watcher = new FSWatcher(path, options);
  watcher.on('change', (/** @type {string} */ eventType, /** @type {unknown} */ filename) => {
    if (queue.length < maxQueue) queue.push({ __proto__: null, eventType, filename });
    else if (overflow === 'ignore') emitWarning('fs.watch maxQueue exceeded');
    else failure = codedError(Error, 'ERR_FS_WATCH_QUEUE_OVERFLOW', `fs.watch() queued more than ${maxQueue} events`);
    wake();
  });
  watcher.on('close', () => wake());
  watcher.on('error', (/** @type {unknown} */ error) => {
    failure = error;
    wake();
  });
  try {
    while (!signal?.aborted) {
      if (failure) throw failure;
      if (queue.length > 0) yield queue.shift();
      else await new Promise((resume) => (wake = () => resume(undefined)));
    }
    throw new AbortError(signal);
  } finally {
    watcher.close();
  }
}

module.exports = { watch, watchEach };
