// @ts-check
'use strict';
// The contexts of `vm`: which object stands for which realm.

const { checkOneOf, checkType, invalidType } = require('host/validate');
const { checkImportOption } = require('node/vm/importing');

const DONT_CONTEXTIFY = Symbol('vm_context_no_contextify');

/** @type {WeakMap<object, Function>} For each context, a function of its realm, which keeps that alive. */
const anchors = new WeakMap();
/** @type {boolean} */
let hasCollector = require('host/flags').isOn('expose-gc');

/** @param {unknown} object */
function isContext(object) {
  if (typeof object !== 'object' || object === null) throw invalidType('object', 'of type object', object);
  return anchors.has(object);
}

/**
 * @param {any} codeGeneration
 * @param {string} name
 * @returns {{ allowsStrings: boolean, allowsWasm: boolean }} The first is for `eval` and its like.
 */
function checkCodeGeneration(codeGeneration, name) {
  if (codeGeneration === undefined) return { allowsStrings: true, allowsWasm: true };
  checkType(codeGeneration, name, 'object');
  const { strings = true, wasm = true } = codeGeneration;
  checkType(strings, `${name}.strings`, 'boolean');
  checkType(wasm, `${name}.wasm`, 'boolean');
  return { allowsStrings: strings, allowsWasm: wasm };
}

/**
 * @param {any} [contextObject]
 * @param {any} [options]
 * @returns {object}
 */
function createContext(contextObject = {}, options = {}) {
  if (contextObject !== DONT_CONTEXTIFY && isContext(contextObject)) return contextObject;
  checkType(options, 'options', 'object');
  const { name = '', origin = '', codeGeneration, microtaskMode, importModuleDynamically } = options;
  checkType(name, 'options.name', 'string');
  checkType(origin, 'options.origin', 'string');
  const allowed = checkCodeGeneration(codeGeneration, 'options.codeGeneration');
  checkOneOf(microtaskMode, 'options.microtaskMode', ['afterEvaluate', undefined]);
  // Each `import()` here is in a script or a function, whose own option decides; that of the context is never needed.
  checkImportOption(importModuleDynamically);
  const backing = contextObject === DONT_CONTEXTIFY ? undefined : contextObject;
  const hasOwnJobs = microtaskMode !== undefined;
  const [anchor, realmGlobal] = natives.createRealm(backing, { ...allowed, hasOwnJobs, hasCollector });
  const context = backing ?? realmGlobal;
  anchors.set(context, anchor);
  return context;
}

/**
 * The options of `createContext` among those of `runInNewContext`.
 * @param {any} options
 */
function contextOptionsOf(options) {
  if (!options) return {};
  const { contextName: name, contextOrigin: origin, contextCodeGeneration: codeGeneration, microtaskMode } = options;
  if (name !== undefined) checkType(name, 'options.contextName', 'string');
  if (origin !== undefined) checkType(origin, 'options.contextOrigin', 'string');
  if (microtaskMode !== undefined) checkType(microtaskMode, 'options.microtaskMode', 'string');
  checkCodeGeneration(codeGeneration, 'options.contextCodeGeneration');
  return { name, origin, codeGeneration, microtaskMode };
}

/** @param {any} context */
const anchorOf = (context) => anchors.get(context);

/**
 * Says whether later contexts have a global `gc`.
 * @param {boolean} isExposed
 */
function exposeCollector(isExposed) {
  hasCollector = isExposed;
}

module.exports = { DONT_CONTEXTIFY, anchorOf, contextOptionsOf, createContext, exposeCollector, isContext };
