// @ts-check
'use strict';
// Watches a growing set of files and folders, and tells of changes once they have come to rest.

const fs = require('fs');
const path = require('path');
const { clearTimeout, setTimeout } = require('timers');

/** An editor saves in several steps. In milliseconds. */
const REST = 100;

class FileWatcher {
  /** @type {Map<string, any>} The watcher of each folder. A file's own would not survive a save that replaces it. */
  #folders = new Map();
  /** @type {Set<string>} */
  #files = new Set();
  /** @type {Map<string, string[]>} The folders in which everything counts, with the names to stay out of. */
  #trees = new Map();
  /** @type {Set<string>} */
  #changed = new Set();
  /** @type {unknown} */
  #timer;
  #onChange;

  /** @param {(changed: Set<string>) => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
  }

  /** @param {string} file It need not exist yet. */
  addFile(file) {
    this.#files.add(file);
    this.#watch(path.dirname(file));
    // A folder that is deleted and made again, as a build does, shows in the one above it.
    this.#watch(path.dirname(path.dirname(file)));
  }

  /** @type {(folder: string, shunned?: string[]) => void} */
  addTree(folder, shunned = []) {
    this.#trees.set(folder, shunned);
    if (!this.#watch(folder)) return;
    for (const entry of this.#list(folder)) {
      if (entry.isDirectory() && !shunned.includes(entry.name)) this.addTree(path.join(folder, entry.name), shunned);
    }
  }

  /** Forgets the single files. */
  clearFiles() {
    this.#files.clear();
  }

  /** @type {(folder: string) => any[]} */
  #list(folder) {
    try {
      return fs.readdirSync(folder, { withFileTypes: true });
    } catch {
      return [];
    }
  }

  /** @param {string} folder */
  #watch(folder) {
    if (this.#folders.has(folder)) return true;
    try {
      const notice = (/** @type {string} */ event, /** @type {string | null} */ name) =>
        name && this.#notice(folder, name, event);
      this.#folders.set(
        folder,
        fs.watch(folder, notice).on('error', () => this.#unwatch(folder)),
      );
      return true;
    } catch (error) {
      if (['ENOENT', 'ENOTDIR', 'EACCES'].includes(/** @type {any} */ (error).code)) return false;
      throw error;
    }
  }

  /** @param {string} folder */
  #unwatch(folder) {
    this.#folders.get(folder)?.close();
    this.#folders.delete(folder);
  }

  /** @type {(folder: string, name: string, event: string) => void} */
  #notice(folder, name, event) {
    const file = path.join(folder, name);
    const shunned = this.#trees.get(folder);
    const isInTree = shunned !== undefined && !shunned.includes(name);
    const changed = isInTree || this.#files.has(file) ? [file] : [];
    if (event === 'rename' && this.#list(folder).some((entry) => entry.name === name && entry.isDirectory())) {
      const inside = [...this.#files].filter((known) => path.dirname(known) === file);
      if (isInTree || inside.length > 0) this.#unwatch(file);
      if (isInTree) this.addTree(file, shunned);
      if (inside.length > 0) this.#watch(file);
      changed.push(...inside);
    }
    if (changed.length === 0) return;
    for (const each of changed) this.#changed.add(each);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      const all = this.#changed;
      this.#changed = new Set();
      this.#onChange(all);
    }, REST);
  }

  close() {
    clearTimeout(this.#timer);
    for (const folder of this.#folders.keys()) this.#unwatch(folder);
  }
}

module.exports = { FileWatcher };
