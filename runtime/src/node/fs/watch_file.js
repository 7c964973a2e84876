// @ts-check
'use strict';
// `fs.watchFile`, which asks for a file's stats at intervals.

const { EventEmitter } = require('events');
const { nextTick } = require('host/loop');
const { checkInteger, checkType } = require('host/validate');
const { toTextPath } = require('node/fs/arguments');
const { runAsync, runSync } = require('node/fs/drive');
const { statsFrom } = require('node/fs/entries');
const operations = require('node/fs/operations');
const { resolve } = require('path');
const { clearTimeout, setTimeout } = require('timers');

const COMPARED = ['dev', 'ino', 'mode', 'uid', 'gid', 'size', 'mtimeMs', 'ctimeMs', 'birthtimeMs'];

/** @type {Map<string, StatWatcher>} */
const watchers = new Map();

/**
 * The stats of a file, or `undefined` if the system gives none.
 * @param {string} path
 * @param {boolean} bigint
 */
function* look(path, bigint) {
  try {
    return yield* operations.stat(path, { bigint });
  } catch (/** @type {any} */ error) {
    if (error.syscall === undefined) throw error;
  }
}

class StatWatcher extends EventEmitter {
  #path;
  /** @type {any} */
  #timer;
  /** Each call of `watchFile` for the path adds one, and the program waits while any is left. */
  #references = 1;
  #isStopped = false;

  /**
   * @param {string} path
   * @param {{ bigint?: boolean, interval?: number, persistent?: boolean }} options
   */
  constructor(path, { bigint = false, interval = 5007, persistent = true }) {
    super();
    checkInteger(interval, 'interval', 0, 2 ** 32 - 1);
    this.#path = path;
    const zeros = () => statsFrom(Array.from({ length: 14 }, () => (bigint ? 0n : 0)));
    let latest = runSync(look(path, bigint));
    let isMissing = latest === undefined;
    const onLook = (/** @type {any} */ stats) => {
      if (this.#isStopped) return;
      this.#timer.refresh();
      const previous = latest;
      const isSame = stats ? !isMissing && COMPARED.every((name) => stats[name] === previous[name]) : isMissing;
      latest = stats ?? latest;
      isMissing = stats === undefined;
      if (!isSame) this.emit('change', stats ?? zeros(), previous ?? zeros());
    };
    const onError = (/** @type {unknown} */ error) => this.emit('error', error);
    this.#timer = setTimeout(() => runAsync(look(path, bigint), onLook, onError), Math.min(interval, 2 ** 31 - 1));
    if (isMissing) nextTick(() => this.#isStopped || this.emit('change', zeros(), zeros()));
    if (!persistent) this.unref();
  }

  stop() {
    if (this.#isStopped) return;
    this.#isStopped = true;
    clearTimeout(this.#timer);
    watchers.delete(this.#path);
    nextTick(() => this.emit('stop'));
  }

  ref() {
    this.#references = Math.min(this.#references + 1, Math.max(this.listenerCount('change'), 1));
    this.#timer.ref();
    return this;
  }

  unref() {
    this.#references = Math.max(Math.min(this.#references, this.listenerCount('change')) - 1, 0);
    if (this.#references === 0) this.#timer.unref();
    return this;
  }
}

/**
 * @param {unknown} given
 * @param {any} options
 * @param {unknown} [listener]
 * @returns {StatWatcher}
 */
function watchFile(given, options, listener) {
  if (options === null || typeof options !== 'object') return watchFile(given, {}, options ?? listener);
  const path = resolve(toTextPath(given));
  checkType(listener, 'listener', 'function');
  const known = watchers.get(path);
  const watcher = known ?? new StatWatcher(path, options);
  watchers.set(path, watcher);
  watcher.on('change', listener);
  if (known && options.persistent !== false) known.ref();
  return watcher;
}

/**
 * @param {unknown} given
 * @param {unknown} [listener]
 */
function unwatchFile(given, listener) {
  const watcher = watchers.get(resolve(toTextPath(given)));
  if (!watcher) return;
  if (typeof listener === 'function') watcher.removeListener('change', listener);
  else watcher.removeAllListeners('change');
  if (watcher.listenerCount('change') === 0) watcher.stop();
}

module.exports = { unwatchFile, watchFile };
