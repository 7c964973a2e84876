// @ts-check
'use strict';
// `node:vm`: scripts and functions from text, which run in this realm or in another.

const { checkInteger, checkType, invalidType, invalidValue } = require('host/validate');
const { DONT_CONTEXTIFY, anchorOf, contextOptionsOf, createContext, isContext } = require('node/vm/contexts');
const { USE_MAIN_CONTEXT_DEFAULT_LOADER, importerFor } = require('node/vm/importing');

const MOST_OFFSET = 2 ** 31 - 1;
const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$\u200c\u200d]*$/u;

/**
 * The options that scripts and functions share.
 * @param {any} options
 * @param {string} defaultName
 */
function readCompileOptions(options, defaultName) {
  const { filename = defaultName, lineOffset = 0, columnOffset = 0, cachedData, produceCachedData = false } = options;
  checkType(filename, 'options.filename', 'string');
  checkInteger(lineOffset, 'options.lineOffset', -MOST_OFFSET - 1, MOST_OFFSET);
  checkInteger(columnOffset, 'options.columnOffset', -MOST_OFFSET - 1, MOST_OFFSET);
  if (cachedData !== undefined && !ArrayBuffer.isView(cachedData)) {
    throw invalidType('options.cachedData', 'an instance of Buffer, TypedArray, or DataView', cachedData);
  }
  checkType(produceCachedData, 'options.produceCachedData', 'boolean');
  /** @type {{ compiled?: unknown }} */
  const referrer = {};
  const importer = importerFor(options.importModuleDynamically, filename, referrer);
  return { origin: { filename, lineOffset, columnOffset, importer }, referrer, cachedData, produceCachedData };
}

/**
 * Gives a new script or function the properties that its options ask for.
 * @param {any} compiled
 * @param {string} text
 * @param {ReturnType<typeof readCompileOptions>} options
 */
function finishCompiling(compiled, text, { referrer, cachedData, produceCachedData }) {
  referrer.compiled = compiled;
  if (cachedData !== undefined) {
    compiled.cachedDataRejected = !require('node/vm/cached_data').isMadeFor(cachedData, text);
  } else if (produceCachedData) {
    compiled.cachedData = require('node/vm/cached_data').cachedDataOf(text);
    compiled.cachedDataProduced = true;
  }
}

/**
 * The value of the last comment of the form `//# name=value`.
 * @param {string} text
 * @param {string} name
 */
function magicComment(text, name) {
  const at = text.lastIndexOf(` ${name}=`);
  if (at < 3) return undefined;
  return /^\/\/[#@] \w+=[ \t]*([^\s'"]+)[ \t]*(?:[\r\n]|$)/.exec(text.slice(at - 3))?.[1];
}

/** @param {unknown} context */
function checkContext(context) {
  if (!isContext(context)) throw invalidType('contextifiedObject', 'an vm.Context', context);
}

class Script {
  #parsed;
  #text;

  /**
   * @param {unknown} code
   * @param {any} [options]
   */
  constructor(code, options = {}) {
    this.#text = `${code}`;
    if (typeof options !== 'string') checkType(options, 'options', 'object');
    const read = readCompileOptions(withFilename(options), 'evalmachine.<anonymous>');
    this.#parsed = natives.parseScript(this.#text, read.origin);
    finishCompiling(this, this.#text, read);
    this.sourceURL = magicComment(this.#text, 'sourceURL');
    this.sourceMapURL = magicComment(this.#text, 'sourceMappingURL');
  }

  /** @param {any} [options] */
  runInThisContext(options) {
    return this.#run(undefined, options);
  }

  /**
   * @param {object} contextifiedObject
   * @param {any} [options]
   */
  runInContext(contextifiedObject, options) {
    checkContext(contextifiedObject);
    return this.#run(anchorOf(contextifiedObject), options);
  }

  /**
   * @param {any} [contextObject]
   * @param {any} [options]
   */
  runInNewContext(contextObject, options) {
    return this.runInContext(createContext(contextObject, contextOptionsOf(options)), options);
  }

  createCachedData() {
    return require('node/vm/cached_data').cachedDataOf(this.#text);
  }

  /**
   * @param {Function | undefined} anchor
   * @param {any} [options]
   * @returns {unknown}
   */
  #run(anchor, options = {}) {
    checkType(options, 'options', 'object');
    const { timeout, displayErrors = true, breakOnSigint = false } = options;
    if (timeout !== undefined) checkInteger(timeout, 'options.timeout', 1, 2 ** 32 - 1);
    checkType(displayErrors, 'options.displayErrors', 'boolean');
    checkType(breakOnSigint, 'options.breakOnSigint', 'boolean');
    const run = () => natives.runScript(this.#parsed, anchor, timeout, displayErrors);
    return breakOnSigint ? untilSigint(run) : run();
  }
}

/**
 * The listeners of `process` do not hear the signal that stops the run.
 * @param {() => unknown} run
 */
function untilSigint(run) {
  const process = require('process');
  const listeners = process.rawListeners('SIGINT');
  process.removeAllListeners('SIGINT');
  try {
    return natives.untilSigint(run);
  } finally {
    for (const listener of listeners) process.on('SIGINT', listener);
  }
}

/** @param {any} options */
function withFilename(options) {
  return typeof options === 'string' ? { filename: options } : options;
}

/**
 * @param {unknown} code
 * @param {any} [options]
 */
function createScript(code, options) {
  return new Script(code, options);
}

/**
 * @param {unknown} code
 * @param {object} contextifiedObject
 * @param {any} [options]
 */
function runInContext(code, contextifiedObject, options) {
  checkContext(contextifiedObject);
  const given = { ...withFilename(options) };
  return new Script(code, given).runInContext(contextifiedObject, given);
}

/**
 * @param {unknown} code
 * @param {any} [contextObject]
 * @param {any} [options]
 */
function runInNewContext(code, contextObject, options) {
  return runInContext(code, createContext(contextObject, contextOptionsOf(withFilename(options))), options);
}

/**
 * @param {unknown} code
 * @param {any} [options]
 */
function runInThisContext(code, options) {
  return new Script(code, options).runInThisContext(withFilename(options));
}

/**
 * @param {unknown} list
 * @param {string} name
 * @param {(item: any, name: string) => void} checkItem
 */
function checkList(list, name, checkItem) {
  if (!Array.isArray(list)) throw invalidType(name, 'an instance of Array', list);
  for (const [at, item] of list.entries()) checkItem(item, `${name}[${at}]`);
}

/**
 * @param {string} code
 * @param {string[]} [params]
 * @param {any} [options]
 * @returns {Function}
 */
function compileFunction(code, params = [], options = {}) {
  checkType(code, 'code', 'string');
  checkType(options, 'options', 'object');
  checkList(params, 'params', (param, name) => {
    checkType(param, name, 'string');
    if (!IDENTIFIER.test(param)) throw invalidValue(name, param, 'must be an identifier');
  });
  const read = readCompileOptions(options, '');
  const { parsingContext, contextExtensions = [] } = options;
  if (parsingContext !== undefined && !anchorOf(parsingContext)) {
    throw invalidType('options.parsingContext', 'an instance of Context', parsingContext);
  }
  checkList(contextExtensions, 'options.contextExtensions', (scope, name) => checkType(scope, name, 'object'));
  const compiled = natives.compileFunction(code, read.origin, params, anchorOf(parsingContext), contextExtensions);
  finishCompiling(compiled, code, read);
  return compiled;
}

module.exports = {
  Script,
  createContext,
  createScript,
  runInContext,
  runInNewContext,
  runInThisContext,
  isContext,
  compileFunction,
  constants: Object.freeze({ __proto__: null, USE_MAIN_CONTEXT_DEFAULT_LOADER, DONT_CONTEXTIFY }),
};

if (require('host/flags').isOn('experimental-vm-modules')) {
  const { lackingFunction } = require('host/lacking');
  for (const name of ['Module', 'SourceTextModule', 'SyntheticModule']) {
    Object.assign(module.exports, { [name]: lackingFunction(`vm.${name}`) });
  }
}
