// @ts-check
'use strict';
// Finds and imports test files.

const fs = require('fs');
const path = require('path');
const { pathToFileURL } = require('url');

const STEMS = ['**/test', '**/test/**/*', '**/test-*', '**/*[._-]test'];
const USUAL_PATTERNS = STEMS.map((stem) => `${stem}.{js,cjs,mjs}`);

/** @type {(specifier: string, folder: string) => Promise<any>} */
const importFrom = (specifier, folder) => natives.importFrom(specifier, path.join(folder, '[test]'));

/** @param {string} file */
const importFile = (file) => importFrom(pathToFileURL(file).href, path.dirname(file));

/** @param {string} pattern */
const isGlob = (pattern) => /[*?[{]|[+@!]\(/.test(pattern);

/**
 * The files that the patterns match, in order, and the plain names among those that name nothing.
 * @param {string[]} patterns With none, the usual ones. A file's own name needs no escapes.
 * @param {string} cwd
 */
function findFiles(patterns, cwd) {
  /** @type {Set<string>} */
  const files = new Set();
  const missing = [];
  for (const pattern of patterns.length > 0 ? patterns : USUAL_PATTERNS) {
    if (fs.existsSync(path.resolve(cwd, pattern))) files.add(path.normalize(pattern));
    else if (!isGlob(pattern)) missing.push(pattern);
    else if (path.isAbsolute(pattern) || fs.statSync(cwd, { throwIfNoEntry: false })?.isDirectory()) {
      const asksForPackages = pattern.includes('node_modules');
      const exclude = (/** @type {string} */ name) => !asksForPackages && path.basename(name) === 'node_modules';
      for (const file of fs.globSync(pattern, { cwd, exclude })) files.add(file);
    }
  }
  return { files: [...files].sort(), missing };
}

module.exports = { findFiles, importFile, importFrom };
