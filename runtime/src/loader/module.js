// @ts-check
'use strict';
// The class that `node:module` is. `steps.rs` adds the steps of `require` to it.

/**
 * @this {object}
 * @param {string} [id]
 * @param {object} [parent]
 */
function Module(id = '', parent = undefined) {
  natives.initialize(this, id, parent);
}

const WRAPPER = ['(function (exports, require, module, __filename, __dirname) { ', '\n});'];
const compileCacheStatus = Object.freeze({ __proto__: null, FAILED: 0, ENABLED: 1, ALREADY_ENABLED: 2, DISABLED: 3 });

/** @type {any} */
const members = Module;

/** @param {string} script */
const wrap = (script) => members.wrapper[0] + script + members.wrapper[1];

const hasOwnWrapper = () => members.wrap !== wrap || WRAPPER.some((part, at) => members.wrapper[at] !== part);

/**
 * @param {string | URL} specifier
 * @param {string | URL} [base]
 */
function findPackageJSON(specifier, base = undefined) {
  const { invalidType, missingArguments } = require('host/validate');
  const { URL, fileURLToPath, pathToFileURL } = require('url');
  if (arguments.length === 0) throw missingArguments('specifier');
  if (typeof specifier === 'symbol') throw invalidType('specifier', 'of type string', specifier);
  if (base !== undefined && typeof base !== 'string' && !(base instanceof URL)) {
    throw invalidType('base', 'of type string or an instance of URL', base);
  }
  const text = `${specifier}`;
  const start = base === undefined || URL.canParse(base) ? base : pathToFileURL(base);
  const folderOf = (/** @type {unknown} */ url) => fileURLToPath(new URL('.', url));
  if (URL.canParse(text)) return natives.findManifest(folderOf(text));
  if (text.startsWith('/')) return natives.findManifest(folderOf(pathToFileURL(text)));
  if (start === undefined) throw invalidType('base', 'of type string or an instance of URL', base);
  if (/^\.\.?(\/|$)/.test(text)) return natives.findManifest(folderOf(new URL(text, start)));
  return natives.findManifest(folderOf(start), text);
}

Object.defineProperties(Module, {
  _stat: { value: natives.stat },
  wrap: { value: wrap, writable: true, configurable: true },
  wrapper: { value: [...WRAPPER], writable: true, configurable: true },
});

Object.assign(Module, {
  Module,
  // Tools remove entries from it to make `require` look again, which it does here anyway.
  _pathCache: { __proto__: null },
  builtinModules: natives.builtinModules(),
  constants: Object.freeze({ __proto__: null, compileCacheStatus }),
  createRequire: natives.createRequire,
  findPackageJSON,
  globalPaths: natives.globalFolders(),
  isBuiltin: natives.isBuiltin,
  syncBuiltinESMExports: natives.syncBuiltinESMExports,
  _initPaths() {
    const { env } = require('process');
    natives.resetGlobalFolders(env.NODE_PATH, env.HOME);
    members.globalPaths = natives.globalFolders();
  },
  /** @param {string[]} [requests] */
  _preloadModules(requests) {
    if (Array.isArray(requests)) for (const request of requests) natives.preload(request);
  },
  enableCompileCache: () => ({ status: compileCacheStatus.FAILED, message: 'Espalier has no compile cache' }),
  flushCompileCache() {},
  getCompileCacheDir() {},
  /** @param {object} hooks */
  registerHooks: (hooks) => require('loader/hooks').register(hooks),
});

module.exports = { Module, hasOwnWrapper };
