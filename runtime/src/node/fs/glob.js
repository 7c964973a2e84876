// @ts-check
'use strict';
// Finds the files that match glob patterns.

const { toTextPath } = require('node/fs/arguments');
const { runPromise } = require('node/fs/drive');
const operations = require('node/fs/operations');
const { matchesPath, readPatterns } = require('node/path/patterns');
const { checkInteger, checkType, invalidType } = require('host/validate');
const { Dirent, direntType } = require('node/fs/entries');
const { basename, dirname, isAbsolute, join, relative, resolve } = require('path');

/**
 * A place in the tree, and the part of a pattern that is left for it.
 * @typedef {{ path: string, segments: any[], at: number, entry?: any, links: string[] }} Visit
 */

/** @type {(given: any, name: string) => any[]} */
function toPatterns(given, name) {
  if (Array.isArray(given)) return given.flatMap((text, at) => toPatterns(text, `${name}[${at}]`));
  checkType(given, name, 'string');
  return readPatterns(given);
}

/**
 * What is missing or closed matches nothing. A missing grant is still an error.
 * @param {Generator<any, any, any>} operation
 */
function* orNothing(operation) {
  try {
    return yield* operation;
  } catch (/** @type {any} */ error) {
    if (error.syscall === undefined) throw error;
  }
}

class Search {
  /** @type {Visit[]} */
  #unvisited = [];
  #found = new Set();
  #root;
  #exclude;
  #withFileTypes;
  #followSymlinks;
  #maxDepth;

  /**
   * @param {unknown} patterns
   * @param {any} options
   */
  constructor(patterns, options = {}) {
    checkType(options, 'options', 'object');
    const { cwd, exclude, followSymlinks = false, maxDepth, withFileTypes } = options;
    checkType(followSymlinks, 'options.followSymlinks', 'boolean');
    if (exclude !== undefined && exclude !== null && typeof exclude !== 'function' && !Array.isArray(exclude)) {
      throw invalidType('options.exclude', 'of type function or string[]', exclude);
    }
    this.#root = toTextPath(cwd ?? '.', 'options.cwd');
    this.#exclude = Array.isArray(exclude) ? toPatterns(exclude, 'options.exclude') : exclude;
    this.#withFileTypes = Boolean(withFileTypes);
    this.#followSymlinks = followSymlinks;
    this.#maxDepth =
      maxDepth === undefined || maxDepth === Infinity ? Infinity : checkInteger(maxDepth, 'options.maxDepth');
    for (const { isAbsolute, segments } of toPatterns(patterns, 'patterns').reverse()) {
      if (segments.length > 0) this.#unvisited.push({ path: isAbsolute ? '/' : '.', segments, at: 0, links: [] });
    }
  }

  get isOver() {
    return this.#unvisited.length === 0;
  }

  /** Visits one place, and gives the match that it is, if any. */
  *step() {
    const visit = /** @type {Visit} */ (this.#unvisited.pop());
    const { path, segments, at } = visit;
    const segment = segments[at];
    if (!segment) return yield* this.#accept(visit);
    if (typeof segment === 'string' && segment !== '**') {
      const next = join(path, segment);
      if (this.#isNearEnough(next)) this.#unvisited.push({ ...visit, path: next, at: at + 1, entry: undefined });
      return undefined;
    }
    const isDeep = segment === '**';
    const entries = yield* orNothing(operations.readdir(this.#locate(path), { withFileTypes: true }));
    for (const entry of entries?.reverse() ?? []) {
      if (isDeep ? entry.name[0] === '.' : !segment(entry.name)) continue;
      const child = { ...visit, path: join(path, entry.name), at: isDeep ? at : at + 1, entry };
      const isFolder = entry.isDirectory() || (yield* this.#entersLink(child));
      if (!isFolder && at + 1 < segments.length) continue;
      if (!this.#isNearEnough(child.path) || this.#excludes(child.path, entry, isDeep)) continue;
      this.#unvisited.push(isFolder ? child : { ...child, at: at + 1 });
    }
    if (isDeep) this.#unvisited.push({ ...visit, at: at + 1 });
    return undefined;
  }

  /** @param {string} path */
  #locate(path) {
    return isAbsolute(path) ? path : join(this.#root, path);
  }

  /** @param {string} path */
  #isNearEnough(path) {
    if (this.#maxDepth === Infinity) return true;
    const steps = isAbsolute(path) ? relative(this.#root, path) : path;
    return (
      steps.split('/').filter((/** @type {string} */ name) => name !== '.' && name !== '').length <= this.#maxDepth
    );
  }

  /**
   * Whether it is a link to a folder, to be followed. One that leads back to the way here is not.
   * @param {Visit} visit
   */
  *#entersLink(visit) {
    if (!this.#followSymlinks || !visit.entry.isSymbolicLink()) return false;
    const real = yield* orNothing(operations.nativeRealpath(`${this.#locate(visit.path)}/`));
    if (real === undefined || visit.links.includes(real)) return false;
    const here = yield* orNothing(operations.realpath(dirname(this.#locate(visit.path))));
    visit.links = [...visit.links, real];
    return !`${here}/`.startsWith(`${real}/`);
  }

  /**
   * @param {string} path
   * @param {unknown} entry
   * @param {boolean} isDeep Under `**`, Node also offers a function the bare name.
   */
  #excludes(path, entry, isDeep) {
    const exclude = this.#exclude;
    if (typeof exclude === 'function') {
      if (this.#withFileTypes) return exclude(entry);
      return (isDeep && path.includes('/') && exclude(basename(path))) || exclude(path);
    }
    return exclude?.some((/** @type {any} */ pattern) => {
      if (pattern.isAbsolute) return matchesPath(pattern, resolve(this.#root, path));
      return matchesPath(pattern, isAbsolute(path) ? relative(this.#root, path) : path);
    });
  }

  /** @param {Visit} visit */
  *#accept({ path, segments, at, entry }) {
    if (this.#found.has(path)) return undefined;
    if (!entry) {
      const place = this.#locate(path);
      const stats = yield* orNothing(operations.lstat(segments[at] === '' ? `${place}/` : place));
      if (!stats) return undefined;
      entry = new Dirent(basename(place), direntType(stats.mode), dirname(place));
      if (this.#excludes(path, entry, false)) return undefined;
    }
    this.#found.add(path);
    return this.#withFileTypes ? entry : path;
  }
}

/**
 * @param {unknown} patterns
 * @param {unknown} [options]
 */
function* findAll(patterns, options) {
  const matches = [];
  for (const search = new Search(patterns, options); !search.isOver;) {
    const match = yield* search.step();
    if (match !== undefined) matches.push(match);
  }
  return matches;
}

/**
 * @param {unknown} patterns
 * @param {unknown} [options]
 */
async function* findEach(patterns, options) {
  for (const search = new Search(patterns, options); !search.isOver;) {
    const match = await runPromise(search.step());
    if (match !== undefined) yield match;
  }
}

module.exports = { findAll, findEach };
